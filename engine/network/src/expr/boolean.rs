//! Logical operators: `!`, `&`, `|` and `^`, and methods for the rest.

use std::ops::{BitAnd, BitOr, BitXor, Not};

use super::{Expr, Op, Term, methods, terms};
use crate::Var;

impl From<bool> for Expr<bool> {
    fn from(value: bool) -> Self {
        Self::new(Term::Constant(value.into()))
    }
}

impl Expr<bool> {
    /// True when each of `conditions` is.
    pub fn all(conditions: impl IntoIterator<Item: Into<Self>>) -> Self {
        Self::apply(Op::And, terms(conditions))
    }

    /// True when at least one of `conditions` is.
    pub fn any(conditions: impl IntoIterator<Item: Into<Self>>) -> Self {
        Self::apply(Op::Or, terms(conditions))
    }
}

methods! {
    impl for bool {
        /// If `self`, then `consequence`.
        fn implies(this, consequence: impl Into<Expr<bool>>) -> Expr<bool> {
            !this.clone() | consequence
        }

        /// 1 if `self` is true, and otherwise 0.
        fn to_int(this) -> Expr<i64> {
            Expr::new(this.term.clone())
        }
    }
}

macro_rules! operators {
    ($($type:ty),*) => {$(
        impl Not for $type {
            type Output = Expr<bool>;

            fn not(self) -> Expr<bool> {
                match Expr::<bool>::from(self).term {
                    Term::Constant(value) => Expr::from(value == 0),
                    term => Expr::apply(Op::Not, [term]),
                }
            }
        }

        impl<Other: Into<Expr<bool>>> BitAnd<Other> for $type {
            type Output = Expr<bool>;

            fn bitand(self, other: Other) -> Expr<bool> {
                Expr::new(Expr::<bool>::from(self).term.join(Op::And, other.into().term))
            }
        }

        impl<Other: Into<Expr<bool>>> BitOr<Other> for $type {
            type Output = Expr<bool>;

            fn bitor(self, other: Other) -> Expr<bool> {
                Expr::new(Expr::<bool>::from(self).term.join(Op::Or, other.into().term))
            }
        }

        impl<Other: Into<Expr<bool>>> BitXor<Other> for $type {
            type Output = Expr<bool>;

            fn bitxor(self, other: Other) -> Expr<bool> {
                Expr::<bool>::from(self).ne(other)
            }
        }
    )*};
}

operators!(Expr<bool>, &Expr<bool>, Var<bool>);
