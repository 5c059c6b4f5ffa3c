//! Polynomials with rational coefficients.

use std::collections::BTreeSet;
use std::iter::Sum;
use std::ops::{Add, Neg, Sub};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};
use rustc_hash::FxHashMap;

use super::gcd::gcd;
use super::{Budget, Monomial, Order, Unknown};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Term {
    pub monomial: Monomial,
    pub coefficient: BigInt,
}

/// Puts the highest term first.
pub(super) fn sort(terms: &mut [Term], order: Order) {
    terms.sort_by(|a, b| order.compare(&b.monomial, &a.monomial));
}

pub(super) fn degree(terms: &[Term]) -> u32 {
    terms.iter().map(|term| term.monomial.degree()).max().unwrap_or(0)
}

/// Divides the coefficients and the denominator by their greatest common divisor.
pub(super) fn cancel(terms: &mut [Term], denominator: &mut BigInt, budget: &mut Budget) -> Result<(), Unknown> {
    let mut common = denominator.abs();
    for term in terms.iter() {
        if common.is_one() {
            break;
        }
        budget.work(1 + term.coefficient.bits() / 8)?;
        common = gcd(&common, &term.coefficient);
    }
    if common > BigInt::one() {
        *denominator /= &common;
        terms.iter_mut().for_each(|term| term.coefficient /= &common);
    }
    Ok(())
}

/// A polynomial with rational coefficients. Equal polynomials compare equal, however they were built.
///
/// References add, subtract and negate with the operators. Products can explode, so they take a [`Budget`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Polynomial {
    /// In descending lexicographic order, with no zero among them.
    pub(super) terms: Vec<Term>,
    /// Positive, and shares no factor with all the coefficients.
    pub(super) denominator: BigInt,
}

impl Polynomial {
    /// The variable of this number.
    pub fn variable(variable: u32) -> Self {
        Self::monomial(Monomial::variable(variable))
    }

    pub(super) fn monomial(monomial: Monomial) -> Self {
        Self { terms: vec![Term { monomial, coefficient: BigInt::one() }], denominator: BigInt::one() }
    }

    /// The sum of any terms, over a denominator that is not zero.
    pub(super) fn new(mut terms: Vec<Term>, mut denominator: BigInt) -> Self {
        sort(&mut terms, Order::Lex);
        terms.dedup_by(|next, kept| {
            let alike = next.monomial == kept.monomial;
            if alike {
                kept.coefficient += &next.coefficient;
            }
            alike
        });
        terms.retain(|term| !term.coefficient.is_zero());
        cancel(&mut terms, &mut denominator, &mut Budget::default()).expect("nothing interrupts the default budget");
        if denominator.is_negative() {
            terms.iter_mut().for_each(|term| term.coefficient *= -1);
        }
        Self { terms, denominator: denominator.abs() }
    }

    /// Whether this is the constant 0.
    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    /// The value, if no variable occurs.
    pub fn as_constant(&self) -> Option<BigRational> {
        (self.degree() == 0).then(|| self.terms().next().map_or_else(BigRational::zero, |(value, _)| value))
    }

    /// The highest total degree of a term, and 0 for every constant.
    pub fn degree(&self) -> u32 {
        degree(&self.terms)
    }

    /// The variables that occur.
    pub fn variables(&self) -> BTreeSet<u32> {
        self.terms.iter().flat_map(|term| term.monomial.variables()).collect()
    }

    /// The coefficients, none of them zero, and their monomials in descending lexicographic order.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (BigRational, &Monomial)> {
        self.terms.iter().map(|term| (ratio(&term.coefficient, &self.denominator), &term.monomial))
    }

    /// The product with a constant.
    #[must_use]
    pub fn scaled(&self, factor: &BigRational) -> Self {
        Self::new(self.terms_times(factor.numer()).collect(), &self.denominator * factor.denom())
    }

    /// The product.
    pub fn times(&self, other: &Self, budget: &mut Budget) -> Result<Self, Unknown> {
        self.product(other, Monomial::times, budget)
    }

    /// The power. Every polynomial to the power 0 is 1.
    pub fn power(&self, exponent: u64, budget: &mut Budget) -> Result<Self, Unknown> {
        let mut result = Self::from(1);
        for bit in (0..u64::BITS - exponent.leading_zeros()).rev() {
            result = result.times(&result, budget)?;
            if exponent >> bit & 1 == 1 {
                result = result.times(self, budget)?;
            }
        }
        Ok(result)
    }

    pub(super) fn product(
        &self,
        other: &Self,
        multiply: impl Fn(&Monomial, &Monomial) -> Monomial,
        budget: &mut Budget,
    ) -> Result<Self, Unknown> {
        let mut sums = FxHashMap::<Monomial, BigInt>::default();
        for a in &self.terms {
            for b in &other.terms {
                let monomial = multiply(&a.monomial, &b.monomial);
                budget.admit_degree(monomial.degree())?;
                let sum = sums.entry(monomial).or_default();
                *sum += &a.coefficient * &b.coefficient;
                budget.admit_coefficient(sum)?;
                budget.admit_terms(sums.len())?;
            }
        }
        let denominator = &self.denominator * &other.denominator;
        budget.admit_coefficient(&denominator)?;
        Ok(Self::new(
            sums.into_iter().map(|(monomial, coefficient)| Term { monomial, coefficient }).collect(),
            denominator,
        ))
    }

    fn terms_times(&self, factor: &BigInt) -> impl Iterator<Item = Term> {
        self.terms
            .iter()
            .map(move |term| Term { monomial: term.monomial.clone(), coefficient: &term.coefficient * factor })
    }
}

/// The fraction in lowest terms. The denominator keeps its sign.
pub(super) fn ratio(numerator: &BigInt, denominator: &BigInt) -> BigRational {
    let common = gcd(numerator, denominator);
    BigRational::new_raw(numerator / &common, denominator / &common)
}

impl From<BigRational> for Polynomial {
    fn from(value: BigRational) -> Self {
        let (coefficient, denominator) = value.into_raw();
        Self::new(vec![Term { monomial: Monomial::default(), coefficient }], denominator)
    }
}

impl From<i64> for Polynomial {
    fn from(value: i64) -> Self {
        BigRational::from_integer(value.into()).into()
    }
}

/// Sorts once, so it is much faster than adding many polynomials one by one.
impl<'a> Sum<&'a Polynomial> for Polynomial {
    fn sum<I: Iterator<Item = &'a Self>>(parts: I) -> Self {
        let parts: Vec<_> = parts.collect();
        let denominator =
            parts.iter().fold(BigInt::one(), |lcm, part| &part.denominator / gcd(&lcm, &part.denominator) * lcm);
        let mut terms = Vec::new();
        for part in parts {
            terms.extend(part.terms_times(&(&denominator / &part.denominator)));
        }
        Self::new(terms, denominator)
    }
}

impl Add for &Polynomial {
    type Output = Polynomial;

    fn add(self, other: Self) -> Polynomial {
        [self, other].into_iter().sum()
    }
}

impl Sub for &Polynomial {
    type Output = Polynomial;

    fn sub(self, other: Self) -> Polynomial {
        [self, &-other].into_iter().sum()
    }
}

impl Neg for &Polynomial {
    type Output = Polynomial;

    fn neg(self) -> Polynomial {
        Polynomial { terms: self.terms_times(&BigInt::from(-1)).collect(), denominator: self.denominator.clone() }
    }
}
