//! Arithmetic and comparisons.

use std::ops::{Add, Div, Mul, Neg, Rem, Sub};

use tenon_constraints::linear::Relation;
use tenon_domains::IntSet;

use super::arithmetic::Arithmetic;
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

    /// How many of `xs` equal `value`.
    pub fn count<T: 'static>(xs: impl IntoIterator<Item: Into<Expr<T>>>, value: impl Into<Expr<T>>) -> Self {
        let value = value.into();
        Self::sum(xs.into_iter().map(|x| x.into().eq(&value).to_int()))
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

        impl<Other: Into<Expr<i64>>> Mul<Other> for $type {
            type Output = Expr<i64>;

            fn mul(self, other: Other) -> Expr<i64> {
                match (Expr::<i64>::from(self).term, other.into().term) {
                    (x, Term::Constant(weight)) | (Term::Constant(weight), x) => {
                        Expr::apply(Op::Weighted([weight].into()), [x])
                    }
                    (x, y) => Arithmetic::Product.of([x, y]),
                }
            }
        }

        /// Rounds toward zero. It is undefined for a divisor of zero.
        impl<Other: Into<Expr<i64>>> Div<Other> for $type {
            type Output = Expr<i64>;

            fn div(self, divisor: Other) -> Expr<i64> {
                Arithmetic::Quotient.of([Expr::<i64>::from(self).term, divisor.into().term])
            }
        }

        /// Has the sign of the dividend. It is undefined for a divisor of zero.
        impl<Other: Into<Expr<i64>>> Rem<Other> for $type {
            type Output = Expr<i64>;

            fn rem(self, divisor: Other) -> Expr<i64> {
                Arithmetic::Remainder.of([Expr::<i64>::from(self).term, divisor.into().term])
            }
        }

        constant_on_the_left!($type: Add add, Sub sub, Mul mul, Div div, Rem rem);
    )*};
}

macro_rules! constant_on_the_left {
    ($type:ty: $($operator:ident $method:ident),*) => {$(
        impl $operator<$type> for i64 {
            type Output = Expr<i64>;

            fn $method(self, other: $type) -> Expr<i64> {
                Expr::<i64>::from(self).$method(other)
            }
        }
    )*};
}

operators!(Expr<i64>, &Expr<i64>, Var<i64>);
