//! Choosing one of several expressions. Those that are not chosen may be undefined.

use super::{Expr, Op, terms};
use crate::Var;
use crate::reals::RealOp;
use crate::strings::TextOp;

impl<T: 'static> Expr<T> {
    /// The entry of `xs` at `index`, counted from 1.
    ///
    /// With an index out of range it is undefined, or false if the entries are conditions.
    pub fn element(index: impl Into<Expr<i64>>, xs: impl IntoIterator<Item: Into<Self>>) -> Self {
        let chosen = Expr::<i64>::apply(Self::choice(), [index.into().term].into_iter().chain(terms::<T>(xs)));
        Self::new(if Self::is::<bool>() { chosen.eq(1).term } else { chosen.term })
    }

    fn choice() -> Op {
        match (Self::is::<f64>(), Self::is::<String>()) {
            (true, _) => Op::Real(RealOp::Element),
            (_, true) => Op::Text(TextOp::Element),
            _ => Op::Element,
        }
    }
}

impl Expr<bool> {
    /// `then` if `self` is true, and else `otherwise`.
    pub fn if_else<T: 'static>(&self, then: impl Into<Expr<T>>, otherwise: impl Into<Expr<T>>) -> Expr<T> {
        let index = self.to_int() + 1;
        Expr::apply(Expr::<T>::choice(), [index.term, otherwise.into().term, then.into().term])
    }
}

impl Var<bool> {
    /// `then` if `self` is true, and else `otherwise`.
    pub fn if_else<T: 'static>(&self, then: impl Into<Expr<T>>, otherwise: impl Into<Expr<T>>) -> Expr<T> {
        Expr::<bool>::from(self).if_else(then, otherwise)
    }
}
