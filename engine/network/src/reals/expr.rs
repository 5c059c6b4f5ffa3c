//! Real expressions.

use std::iter::Sum;
use std::ops::{Add, Bound, Div, Mul, Neg, Sub};

use tenon_constraints::linear::Relation;
use tenon_domains::real::{Binary, Unary};

use super::{Real, RealOp, RealSet};
use crate::expr::{Op, Term, methods, terms};
use crate::{Expr, Var};

impl RealOp {
    pub fn of<T>(self, arguments: impl IntoIterator<Item = Term>) -> Expr<T> {
        Expr::apply(Op::Real(self), arguments)
    }
}

impl From<Real> for Expr<f64> {
    fn from(value: Real) -> Self {
        RealOp::Constant(value).of([])
    }
}

/// The shortest decimal that reads back as the double, so `0.1` is one tenth. Posting a NaN or an infinity fails.
impl From<f64> for Expr<f64> {
    fn from(value: f64) -> Self {
        Real::try_from(value).map_or(RealOp::NotFinite(value), RealOp::Constant).of([])
    }
}

impl<X: Into<Expr<f64>>> Sum<X> for Expr<f64> {
    fn sum<I: Iterator<Item = X>>(addends: I) -> Self {
        RealOp::Add.of(terms::<f64>(addends))
    }
}

impl Expr<f64> {
    fn unary(&self, function: Unary) -> Self {
        RealOp::Unary(function).of([self.term.clone()])
    }

    fn binary(&self, function: Binary, other: impl Into<Self>) -> Self {
        RealOp::Binary(function).of([self.term.clone(), other.into().term])
    }

    fn is_between(&self, (low, high): (Bound<Real>, Bound<Real>)) -> Term {
        let ends = match (low, high) {
            (Bound::Included(low), Bound::Included(high)) if low == high => return self.eq(low).term,
            // This holds wherever `self` is defined.
            (Bound::Unbounded, Bound::Unbounded) => return self.eq(self).term,
            (low, high) => [(low, Relation::Ge, Relation::Gt), (high, Relation::Le, Relation::Lt)],
        };
        let comparisons = ends.into_iter().filter_map(|(bound, closed, open)| match bound {
            Bound::Included(end) => Some(self.compare(closed, end).term),
            Bound::Excluded(end) => Some(self.compare(open, end).term),
            Bound::Unbounded => None,
        });
        Term::apply(Op::And, comparisons)
    }
}

methods! {
    impl for i64 {
        /// `self` as a real.
        fn to_real(this) -> Expr<f64> {
            RealOp::FromInt.of([this.term.clone()])
        }
    }
}

methods! {
    impl for f64 {
        /// `self < other`.
        fn lt(this, other: impl Into<Expr<f64>>) -> Expr<bool> {
            this.compare(Relation::Lt, other)
        }

        /// `self ≤ other`.
        fn le(this, other: impl Into<Expr<f64>>) -> Expr<bool> {
            this.compare(Relation::Le, other)
        }

        /// `self > other`.
        fn gt(this, other: impl Into<Expr<f64>>) -> Expr<bool> {
            this.compare(Relation::Gt, other)
        }

        /// `self ≥ other`.
        fn ge(this, other: impl Into<Expr<f64>>) -> Expr<bool> {
            this.compare(Relation::Ge, other)
        }

        /// `self` is one of `values`.
        fn is_in(this, values: impl Into<RealSet>) -> Expr<bool> {
            match values.into() {
                values if values.has_nan => this.eq(f64::NAN),
                values if values.is_empty() => this.ne(this),
                values => Expr::apply(Op::Or, values.exact_intervals().into_iter().map(|ends| this.is_between(ends))),
            }
        }

        /// `self` to an integer power. Zero to the power 0 is 1, and to a negative power undefined.
        fn powi(this, exponent: i32) -> Expr<f64> {
            this.unary(Unary::Power(exponent))
        }

        /// `self` to a real power. It is defined for a positive `self`, and for zero with a positive exponent.
        fn pow(this, exponent: impl Into<Expr<f64>>) -> Expr<f64> {
            this.binary(Binary::Power, exponent)
        }

        /// The square root. It is undefined for a negative number.
        fn sqrt(this) -> Expr<f64> {
            this.unary(Unary::Sqrt)
        }

        /// `e` to the power of `self`.
        fn exp(this) -> Expr<f64> {
            this.unary(Unary::Exp)
        }

        /// The natural logarithm. It is defined for a positive number.
        fn ln(this) -> Expr<f64> {
            this.unary(Unary::Ln)
        }

        /// The sine of `self` radians.
        fn sin(this) -> Expr<f64> {
            this.unary(Unary::Sin)
        }

        /// The cosine of `self` radians.
        fn cos(this) -> Expr<f64> {
            this.unary(Unary::Cos)
        }

        /// The tangent of `self` radians. It is undefined where the cosine is zero.
        fn tan(this) -> Expr<f64> {
            this.unary(Unary::Tan)
        }

        /// The magnitude of `self`.
        fn abs(this) -> Expr<f64> {
            this.unary(Unary::Abs)
        }

        /// The lesser of `self` and `other`.
        fn min_with(this, other: impl Into<Expr<f64>>) -> Expr<f64> {
            this.binary(Binary::Min, other)
        }

        /// The greater of `self` and `other`.
        fn max_with(this, other: impl Into<Expr<f64>>) -> Expr<f64> {
            this.binary(Binary::Max, other)
        }

        /// The greatest integer that is not above `self`.
        fn floor(this) -> Expr<i64> {
            RealOp::Floor.of([this.term.clone()])
        }

        /// The least integer that is not below `self`.
        fn ceil(this) -> Expr<i64> {
            RealOp::Ceil.of([this.term.clone()])
        }
    }
}

macro_rules! operators {
    ($($type:ty),*) => {$(
        impl Neg for $type {
            type Output = Expr<f64>;

            fn neg(self) -> Expr<f64> {
                RealOp::Negate.of([Expr::<f64>::from(self).term])
            }
        }

        impl<Other: Into<Expr<f64>>> Add<Other> for $type {
            type Output = Expr<f64>;

            fn add(self, other: Other) -> Expr<f64> {
                Expr::new(Expr::<f64>::from(self).term.join(Op::Real(RealOp::Add), other.into().term))
            }
        }

        impl<Other: Into<Expr<f64>>> Sub<Other> for $type {
            type Output = Expr<f64>;

            fn sub(self, other: Other) -> Expr<f64> {
                self.add(-other.into())
            }
        }

        impl<Other: Into<Expr<f64>>> Mul<Other> for $type {
            type Output = Expr<f64>;

            fn mul(self, other: Other) -> Expr<f64> {
                Expr::<f64>::from(self).binary(Binary::Product, other)
            }
        }

        /// It is undefined for a divisor of zero.
        impl<Other: Into<Expr<f64>>> Div<Other> for $type {
            type Output = Expr<f64>;

            fn div(self, divisor: Other) -> Expr<f64> {
                Expr::<f64>::from(self).binary(Binary::Quotient, divisor)
            }
        }

        constant_on_the_left!($type: Add add, Sub sub, Mul mul, Div div);
    )*};
}

macro_rules! constant_on_the_left {
    ($type:ty: $($operator:ident $method:ident),*) => {$(
        impl $operator<$type> for f64 {
            type Output = Expr<f64>;

            fn $method(self, other: $type) -> Expr<f64> {
                Expr::<f64>::from(self).$method(other)
            }
        }
    )*};
}

operators!(Expr<f64>, &Expr<f64>, Var<f64>);
