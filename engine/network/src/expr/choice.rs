//! Choosing one of several expressions. Those that are not chosen may be undefined.

use std::any::TypeId;

use super::{Expr, Op, terms};
use crate::Var;

impl<T: 'static> Expr<T> {
    /// The entry of `xs` at `index`, counted from 1.
    ///
    /// With an index out of range it is undefined, or false if the entries are conditions.
    pub fn element(index: impl Into<Expr<i64>>, xs: impl IntoIterator<Item: Into<Self>>) -> Self {
        let chosen = Expr::<i64>::apply(Op::Element, [index.into().term].into_iter().chain(terms::<T>(xs)));
        Self::new(if TypeId::of::<T>() == TypeId::of::<bool>() { chosen.eq(1).term } else { chosen.term })
    }
}

impl Expr<bool> {
    /// `then` if `self` is true, and else `otherwise`.
    pub fn if_else<T>(&self, then: impl Into<Expr<T>>, otherwise: impl Into<Expr<T>>) -> Expr<T> {
        let index = self.to_int() + 1;
        Expr::apply(Op::Element, [index.term, otherwise.into().term, then.into().term])
    }
}

impl Var<bool> {
    /// `then` if `self` is true, and else `otherwise`.
    pub fn if_else<T>(&self, then: impl Into<Expr<T>>, otherwise: impl Into<Expr<T>>) -> Expr<T> {
        Expr::<bool>::from(self).if_else(then, otherwise)
    }
}
