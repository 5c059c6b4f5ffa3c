//! All that some equations imply, over the complex numbers and over the Booleans.

use std::collections::BTreeSet;

use tenon_domains::polynomial::{Basis, BooleanBasis, BooleanPolynomial, Budget, Monomial, Order, Polynomial, Unknown};

/// An equation, by the side that must vanish.
#[derive(Clone, Debug)]
pub enum Equation {
    /// The polynomial is zero.
    Numeric(Polynomial),
    /// The function is false.
    Boolean(BooleanPolynomial),
}

/// The reduced bases of some equations. A clone takes constant time.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ideal {
    /// Of those over the complex numbers.
    pub numeric: Basis,
    /// Of the Boolean ones.
    pub boolean: BooleanBasis,
}

impl Default for Ideal {
    fn default() -> Self {
        Self::new(Order::default())
    }
}

impl Ideal {
    fn new(order: Order) -> Self {
        Self { numeric: Basis::new(order), boolean: BooleanBasis::new(order) }
    }

    /// The same with `equations` too.
    pub(super) fn with(
        mut self,
        equations: impl IntoIterator<Item = Equation>,
        budget: &mut Budget,
    ) -> Result<Self, Unknown> {
        let (mut numeric, mut boolean) = (Vec::new(), Vec::new());
        for equation in equations {
            match equation {
                Equation::Numeric(polynomial) => numeric.push(polynomial),
                Equation::Boolean(function) => boolean.push(function),
            }
        }
        let first = if numeric.is_empty() { Ok(()) } else { self.numeric.add(&numeric, budget) };
        let is_open = !boolean.is_empty() && !self.is_inconsistent();
        let second = if is_open { self.boolean.add(&boolean, budget) } else { Ok(()) };
        if self.is_inconsistent() { Ok(self) } else { first.and(second).map(|()| self) }
    }

    /// The bases of the same equations in another order.
    pub fn in_order(&self, order: Order, budget: &mut Budget) -> Result<Self, Unknown> {
        if order == self.numeric.order() {
            return Ok(self.clone());
        }
        let numeric = self.numeric.polynomials().map(Equation::Numeric);
        Self::new(order).with(numeric.chain(self.boolean.polynomials().map(Equation::Boolean)), budget)
    }

    /// What these equations imply of the variables that are `kept`, in `order`. All variables are below 2³¹.
    ///
    /// The members of a lexicographic basis that lack its highest variables are a basis for the others.
    pub fn projected(&self, kept: &dyn Fn(u32) -> bool, order: Order, budget: &mut Budget) -> Result<Self, Unknown> {
        const LOW: u32 = 1 << 31;
        let lowered = self.renamed(&|x| Some(if kept(x) { x + LOW } else { x }), budget)?;
        let relations = Self::new(Order::Lex).with(lowered, budget)?.renamed(&|x| x.checked_sub(LOW), budget)?;
        Self::new(order).with(relations, budget)
    }

    /// The members whose variables all have new numbers, in those.
    fn renamed(&self, number: &dyn Fn(u32) -> Option<u32>, budget: &mut Budget) -> Result<Vec<Equation>, Unknown> {
        let powers = |monomial: &Monomial| -> Option<Vec<(u32, u32)>> {
            monomial.powers().iter().map(|&(x, exponent)| Some((number(x)?, exponent))).collect()
        };
        let mut members = Vec::new();
        for member in self.numeric.polynomials().filter(|all| all.variables().into_iter().all(|x| number(x).is_some()))
        {
            let term = |(coefficient, monomial)| {
                powers(monomial).into_iter().flatten().try_fold(Polynomial::from(coefficient), |term, (x, exponent)| {
                    term.times(&Polynomial::variable(x).power(exponent.into(), budget)?, budget)
                })
            };
            members.push(Equation::Numeric(member.terms().map(term).collect::<Result<Vec<_>, _>>()?.iter().sum()));
        }
        for member in self.boolean.polynomials() {
            let Some(conjunctions) = member.conjunctions().map(powers).collect::<Option<Vec<_>>>() else { continue };
            let mut sum = BooleanPolynomial::from(false);
            for conjunction in conjunctions {
                let mut factors = conjunction.into_iter().map(|power| BooleanPolynomial::variable(power.0));
                sum = sum.xor(&factors.try_fold(BooleanPolynomial::from(true), |all, x| all.and(&x, budget))?);
            }
            members.push(Equation::Boolean(sum));
        }
        Ok(members)
    }

    /// The variables of each member, those over the complex numbers first.
    pub fn scopes(&self) -> impl Iterator<Item = BTreeSet<u32>> {
        let boolean = self
            .boolean
            .polynomials()
            .map(|member| member.conjunctions().flat_map(|all| all.powers().iter().map(|power| power.0)).collect());
        self.numeric.polynomials().map(|member| member.variables()).chain(boolean)
    }

    /// Whether the equations have no solution.
    pub fn is_inconsistent(&self) -> bool {
        self.numeric.is_inconsistent() || self.boolean.is_inconsistent()
    }

    /// Whether `equation` reduces to zero.
    pub fn contains(&self, equation: &Equation, budget: &mut Budget) -> Result<bool, Unknown> {
        match equation {
            Equation::Numeric(polynomial) => self.numeric.contains(polynomial, budget),
            Equation::Boolean(function) => self.boolean.implies(function, budget),
        }
    }
}
