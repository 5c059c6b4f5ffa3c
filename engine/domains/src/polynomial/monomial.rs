//! Products of variables, and their orders.

use std::cmp::Ordering;

use smallvec::{SmallVec, smallvec};

/// A monomial order. In each, a variable with a lower number ranks higher.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Order {
    /// By the exponent of the first variable, then of the second, and so on. Its bases eliminate variables.
    Lex,
    /// By total degree, then as [`Order::Lex`].
    GradedLex,
    /// By total degree, then the lower exponent of the last variable ranks higher. It is usually the fastest.
    #[default]
    GradedReverseLex,
}

impl Order {
    /// How `a` ranks against `b`.
    pub fn compare(self, a: &Monomial, b: &Monomial) -> Ordering {
        let lex = || {
            let key = |&(variable, exponent): &(u32, u32)| (!variable, exponent);
            a.powers.iter().map(key).cmp(b.powers.iter().map(key))
        };
        match self {
            Self::Lex => lex(),
            Self::GradedLex => a.degree.cmp(&b.degree).then_with(lex),
            Self::GradedReverseLex => {
                a.degree.cmp(&b.degree).then_with(|| b.powers.iter().rev().cmp(a.powers.iter().rev()))
            }
        }
    }
}

/// A product of powers of variables. The default is the empty product, 1.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Monomial {
    powers: SmallVec<[(u32, u32); 5]>,
    degree: u32,
}

impl Monomial {
    /// The variables in ascending order, each with its positive exponent.
    pub fn powers(&self) -> &[(u32, u32)] {
        &self.powers
    }

    /// The sum of the exponents.
    pub fn degree(&self) -> u32 {
        self.degree
    }

    pub(super) fn variable(variable: u32) -> Self {
        Self { powers: smallvec![(variable, 1)], degree: 1 }
    }

    pub(super) fn variables(&self) -> impl Iterator<Item = u32> {
        self.powers.iter().map(|&(variable, _)| variable)
    }

    /// A summary of the variables: a divisor has no bit that its multiple lacks.
    pub(super) fn mask(&self) -> u64 {
        self.variables().fold(0, |mask, variable| mask | 1 << (variable % 64))
    }

    pub(super) fn divides(&self, other: &Self) -> bool {
        let mut theirs = other.powers.iter();
        self.degree <= other.degree
            && self.powers.iter().all(|&(variable, exponent)| {
                theirs.find(|power| power.0 >= variable).is_some_and(|power| power.0 == variable && power.1 >= exponent)
            })
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a + b)
    }

    /// The quotient by a monomial that divides this one.
    pub(super) fn over(&self, divisor: &Self) -> Self {
        self.combine(divisor, |a, b| a - b)
    }

    pub(super) fn lcm(&self, other: &Self) -> Self {
        self.combine(other, u32::max)
    }

    /// The product with every exponent lowered to 1.
    pub(super) fn union(&self, other: &Self) -> Self {
        self.combine(other, |_, _| 1)
    }

    /// Applies `exponent` to the two exponents of every variable that occurs in either monomial.
    fn combine(&self, other: &Self, exponent: impl Fn(u32, u32) -> u32) -> Self {
        let mut result = Self::default();
        let mut push = |variable, exponent| {
            if exponent > 0 {
                result.powers.push((variable, exponent));
                result.degree += exponent;
            }
        };
        let mut theirs = other.powers.iter().peekable();
        for &(variable, mine) in &self.powers {
            while let Some(power) = theirs.next_if(|power| power.0 < variable) {
                push(power.0, exponent(0, power.1));
            }
            push(variable, exponent(mine, theirs.next_if(|power| power.0 == variable).map_or(0, |power| power.1)));
        }
        theirs.for_each(|power| push(power.0, exponent(0, power.1)));
        result
    }
}
