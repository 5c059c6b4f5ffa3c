//! Arithmetic and comparisons.

use std::ops::{Add, Mul, Neg, Sub};

use tenon_constraints::linear::Relation;
use tenon_domains::IntSet;

use super::{Expr, Op, Term, methods, terms};
use crate::Var;

impl From<i64> for Expr<i64> {
    fn from(value: i64) -> Self {
        Self::new(Term::Constant(value))
    }
}

impl Expr<i64> {
    /// The sum of `addends`.
    pub fn sum(addends: impl IntoIterator<Item: Into<Self>>) -> Self {
        Self::apply(Op::Add, terms(addends))
    }

    /// The sum of `weight * x`.
    pub fn weighted_sum<X: Into<Self>>(pairs: impl IntoIterator<Item = (i64, X)>) -> Self {
        let (weights, xs): (Vec<i64>, Vec<Term>) = pairs.into_iter().map(|(weight, x)| (weight, x.into().term)).unzip();
        Self::apply(Op::Weighted(weights.into()), xs)
    }
}

methods! {
    impl for i64 {
        /// `self < other`.
        fn lt(this, other: impl Into<Expr<i64>>) -> Expr<bool> {
            this.compare(Relation::Lt, other)
        }

        /// `self ≤ other`.
        fn le(this, other: impl Into<Expr<i64>>) -> Expr<bool> {
            this.compare(Relation::Le, other)
        }

        /// `self > other`.
        fn gt(this, other: impl Into<Expr<i64>>) -> Expr<bool> {
            this.compare(Relation::Gt, other)
        }

        /// `self ≥ other`.
        fn ge(this, other: impl Into<Expr<i64>>) -> Expr<bool> {
            this.compare(Relation::Ge, other)
        }

        /// `self` is one of `values`.
        fn is_in(this, values: impl Into<IntSet>) -> Expr<bool> {
            Expr::apply(Op::In(Box::new(values.into())), [this.term.clone()])
        }
    }
}

macro_rules! operators {
    ($($type:ty),*) => {$(
        impl Neg for $type {
            type Output = Expr<i64>;

            fn neg(self) -> Expr<i64> {
                Expr::apply(Op::Negate, [Expr::<i64>::from(self).term])
            }
        }

        impl<Other: Into<Expr<i64>>> Add<Other> for $type {
            type Output = Expr<i64>;

            fn add(self, other: Other) -> Expr<i64> {
                Expr::new(Expr::<i64>::from(self).term.join(Op::Add, other.into().term))
            }
        }

        impl<Other: Into<Expr<i64>>> Sub<Other> for $type {
            type Output = Expr<i64>;

            fn sub(self, other: Other) -> Expr<i64> {
                self.add(-other.into())
            }
        }

        impl Mul<i64> for $type {
            type Output = Expr<i64>;

            fn mul(self, weight: i64) -> Expr<i64> {
                Expr::weighted_sum([(weight, self)])
            }
        }
    )*};
}

operators!(Expr<i64>, &Expr<i64>, Var<i64>);
