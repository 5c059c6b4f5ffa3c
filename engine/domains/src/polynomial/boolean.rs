//! Boolean equations, as polynomials modulo 2 in which every variable equals its square.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::One;

use super::arithmetic::Term;
use super::reduction::{Field, Ring, Rule};
use super::{Basis, Budget, Monomial, Order, Polynomial, Unknown, print};

/// A Boolean function as an exclusive or of conjunctions. Equal functions compare equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct BooleanPolynomial(Polynomial);

impl BooleanPolynomial {
    /// The variable of this number.
    pub fn variable(variable: u32) -> Self {
        Self(Polynomial::variable(variable))
    }

    fn modulo_two(mut polynomial: Polynomial) -> Self {
        polynomial.terms.retain(|term| term.coefficient.bit(0));
        polynomial.terms.iter_mut().for_each(|term| term.coefficient.set_one());
        Self(polynomial)
    }

    /// The value, if it does not depend on any variable.
    pub fn as_constant(&self) -> Option<bool> {
        (self.0.degree() == 0).then(|| !self.0.is_zero())
    }

    /// The conjunctions of which this is the exclusive or, in descending lexicographic order.
    pub fn conjunctions(&self) -> impl ExactSizeIterator<Item = &Monomial> {
        self.0.terms.iter().map(|term| &term.monomial)
    }

    /// The exclusive or. The equation `a = b` is `a.xor(b) = false`.
    #[must_use]
    pub fn xor(&self, other: &Self) -> Self {
        Self::modulo_two(&self.0 + &other.0)
    }

    /// The negation.
    #[must_use]
    pub fn negated(&self) -> Self {
        self.xor(&true.into())
    }

    /// The conjunction.
    pub fn and(&self, other: &Self, budget: &mut Budget) -> Result<Self, Unknown> {
        self.0.product(&other.0, Monomial::union, budget).map(Self::modulo_two)
    }

    /// The disjunction.
    pub fn or(&self, other: &Self, budget: &mut Budget) -> Result<Self, Unknown> {
        Ok(self.and(other, budget)?.xor(self).xor(other))
    }
}

impl From<bool> for BooleanPolynomial {
    fn from(value: bool) -> Self {
        Self(i64::from(value).into())
    }
}

/// The canonical form of Boolean equations `p = false`.
///
/// Two bases in one order are equal exactly when they have the same solutions. A clone takes constant time.
#[derive(Clone, Debug)]
pub struct BooleanBasis(Basis);

impl BooleanBasis {
    /// The basis of no equations.
    pub fn new(order: Order) -> Self {
        Self(Basis { ring: Ring { field: Field::Bits, order }, rules: Arc::default() })
    }

    /// Adds the equation `p = false` for each polynomial. After an error the basis is as it was.
    pub fn add(&mut self, equations: &[BooleanPolynomial], budget: &mut Budget) -> Result<(), Unknown> {
        let variables: BTreeSet<_> = equations.iter().flat_map(|equation| equation.0.variables()).collect();
        let idempotence = variables.into_iter().map(Monomial::variable).map(|variable| {
            let terms =
                [variable.times(&variable), variable].map(|monomial| Term { monomial, coefficient: BigInt::one() });
            Polynomial::new(terms.into(), BigInt::one())
        });
        let all: Vec<_> = idempotence.chain(equations.iter().map(|equation| equation.0.clone())).collect();
        self.0.add(&all, budget)
    }

    /// Whether the equations have no solution.
    pub fn is_inconsistent(&self) -> bool {
        self.0.is_inconsistent()
    }

    /// The members, in descending order of their leading monomials.
    pub fn polynomials(&self) -> impl Iterator<Item = BooleanPolynomial> {
        self.rules().map(|rule| BooleanPolynomial(rule.monic()))
    }

    /// The members as equations such as `(a and b) = (a xor c xor true)`, each solved for its leading monomial.
    pub fn equations<N: Display>(&self, name: impl Fn(u32) -> N) -> Vec<String> {
        self.rules().map(|rule| print::boolean_equation(rule, &name)).collect()
    }

    /// The remainder by the basis. Two functions have the same one exactly when they agree on every solution.
    pub fn normal_form(&self, function: &BooleanPolynomial, budget: &mut Budget) -> Result<BooleanPolynomial, Unknown> {
        self.0.normal_form(&function.0, budget).map(BooleanPolynomial)
    }

    /// Whether the equations imply `function = false`.
    pub fn implies(&self, function: &BooleanPolynomial, budget: &mut Budget) -> Result<bool, Unknown> {
        self.0.contains(&function.0, budget)
    }

    /// The variables that have the same value in every solution, in ascending order; none if there is no solution.
    pub fn values(&self) -> Vec<(u32, bool)> {
        let value = |rule: &Rule| match (rule.head().powers(), &rule.terms[1..]) {
            (&[(variable, _)], []) => Some((variable, false)),
            (&[(variable, _)], [term]) if term.monomial.degree() == 0 => Some((variable, true)),
            _ => None,
        };
        self.rules().filter_map(value).collect()
    }

    /// The rules, without those that only say `x^2 = x`.
    fn rules(&self) -> impl Iterator<Item = &Rule> {
        self.0.rules.iter().map(Arc::as_ref).filter(|rule| rule.head().powers().iter().all(|power| power.1 == 1))
    }
}

impl PartialEq for BooleanBasis {
    fn eq(&self, other: &Self) -> bool {
        self.0.ring == other.0.ring && self.rules().eq(other.rules())
    }
}

impl Eq for BooleanBasis {}
