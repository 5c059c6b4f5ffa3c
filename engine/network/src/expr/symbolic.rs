//! Symbols, and the slots of tuples.

use super::{Expr, Op, Term};
use crate::{Symbol, Tuple, Var};

impl From<&str> for Expr<Symbol> {
    fn from(name: &str) -> Self {
        Self::apply(Op::Symbol(Box::new(name.into())), [])
    }
}

impl Var<Tuple> {
    /// The integer in slot `slot`, counted from 0.
    pub fn int(&self, slot: usize) -> Expr<i64> {
        self.slot(slot, false)
    }

    /// The symbol in slot `slot`, counted from 0.
    pub fn symbol(&self, slot: usize) -> Expr<Symbol> {
        self.slot(slot, true)
    }

    fn slot<T>(&self, slot: usize, is_symbol: bool) -> Expr<T> {
        Expr::apply(Op::Slot(slot.try_into().unwrap_or(u32::MAX), is_symbol), [Term::variable(self.key)])
    }
}
