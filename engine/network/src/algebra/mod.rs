//! Algebraic variables, whose solutions are reduced Gröbner bases.

mod admit;
mod basis;
mod check;
mod expand;
mod expr;

use std::sync::Arc;

pub(crate) use admit::{admit, refuse};
pub use basis::Basis;
pub(crate) use basis::Presented;
pub(crate) use check::Checker;
pub(crate) use expand::expand;
use tenon_domains::polynomial::Order;
use tenon_domains::real::Rational;

use crate::history::Edit;
use crate::model::Model;
use crate::value::Sort;
use crate::values::Values;
use crate::{Error, Network, Result, Var};

/// Elimination needs a second number for each variable.
const MAX_RANKS: u32 = 1 << 30;

/// The type of a variable over the complex numbers, which takes polynomial equations with rational coefficients.
///
/// A solution gives its value if it has only one.
#[derive(Debug)]
pub enum Algebraic {}

/// The type of a Boolean variable that is solved for symbolically: the answer is a canonical form of its equations.
///
/// A solution gives its value if it has only one.
#[derive(Debug)]
pub enum AlgebraicBool {}

/// Which term of a polynomial leads. In each order, an older variable ranks higher.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MonomialOrder {
    /// By the exponent of the first variable, then of the second, and so on. It solves for the older variables in
    /// terms of the newer ones.
    Lex,
    /// By total degree, then as [`Lex`](Self::Lex).
    GradedLex,
    /// By total degree, then the lower exponent of the last variable ranks higher. It is the fastest.
    #[default]
    GradedReverseLex,
}

impl MonomialOrder {
    fn order(self) -> Order {
        match self {
            Self::Lex => Order::Lex,
            Self::GradedLex => Order::GradedLex,
            Self::GradedReverseLex => Order::GradedReverseLex,
        }
    }
}

/// An operator on algebraic values.
#[derive(Clone)]
pub(crate) enum AlgebraOp {
    Number(Box<Rational>),
    /// A constant that is refused when it is posted, and why.
    Refused(&'static str),
    Add,
    Negate,
    Multiply,
    Power(u32),
    Truth(bool),
    And,
    Or,
    Xor,
    /// The condition that two numbers are equal.
    Equal,
    /// The condition that two Booleans are equal.
    Equivalent,
}

impl AlgebraOp {
    pub fn is_equation(&self) -> bool {
        matches!(self, Self::Equal | Self::Equivalent)
    }
}

/// What a model keeps for algebra.
#[derive(Clone, Copy, Default)]
pub(crate) struct Ring {
    pub order: MonomialOrder,
    /// Whether there has ever been an algebraic variable or an equation. Until then, nothing looks for them.
    pub is_used: bool,
    /// The number in polynomials of the next variable. Unlike indices, these grow with every declaration.
    next_rank: u32,
}

impl Model {
    /// The number in polynomials of the variable at `index`, if it is algebraic.
    pub fn rank(&self, index: u32) -> Option<u32> {
        if let Values::Algebraic(rank, _) = self.variables[index].domain { Some(rank) } else { None }
    }
}

impl Network {
    /// Adds a variable over the complex numbers. Equations over such variables are solved to a reduced Gröbner basis.
    ///
    /// An equation may stand in a conjunction, a disjunction, a preference, or on the right of an implication. It
    /// cannot be negated.
    ///
    /// ```
    /// # use tenon_network::*;
    /// let mut net = Network::new();
    /// let (x, y) = (net.algebraic("x")?, net.algebraic("y")?);
    /// net.post((x * y).eq(2))?;
    /// net.post(x.eq(y))?;
    /// assert_eq!(net.solve()?.solutions()[0].basis(), ["y^2 == 2", "x == y"]);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn algebraic(&mut self, name: &str) -> Result<Var<Algebraic>> {
        self.add_algebraic(name, Sort::Algebraic)
    }

    /// Adds a Boolean variable whose equations are solved to a canonical form, and not by trying its values.
    pub fn algebraic_bool(&mut self, name: &str) -> Result<Var<AlgebraicBool>> {
        self.add_algebraic(name, Sort::AlgebraicBool)
    }

    fn add_algebraic<T>(&mut self, name: &str, sort: Sort) -> Result<Var<T>> {
        let (ring, exhausted) = (&mut self.model.ring, || Error::Invalid("there are too many variables".into()));
        let rank = ring.next_rank;
        (ring.next_rank, ring.is_used) = ((rank < MAX_RANKS).then_some(rank + 1).ok_or_else(exhausted)?, true);
        self.add_variable(name, sort, Values::Algebraic(rank, Arc::default()))
    }

    /// Sets the order in which bases are given.
    pub fn set_monomial_order(&mut self, order: MonomialOrder) {
        self.edit(Edit::SetMonomialOrder(order));
    }

    /// The order in which bases are given.
    pub fn monomial_order(&self) -> MonomialOrder {
        self.model.ring.order
    }
}
