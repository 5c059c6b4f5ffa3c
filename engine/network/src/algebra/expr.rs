//! Algebraic expressions.

use std::iter::Sum;
use std::ops::{Add, BitAnd, BitOr, BitXor, Div, Mul, Neg, Not, Sub};

use num_traits::Zero;
use tenon_domains::real::Number;

use super::{AlgebraOp, Algebraic, AlgebraicBool};
use crate::expr::{Op, Term, methods, terms};
use crate::{Expr, Operand, Real, Var};

const INEXACT: &str = "a coefficient of an algebraic equation must be an exact rational number";

impl AlgebraOp {
    pub fn of<T>(self, arguments: impl IntoIterator<Item = Term>) -> Expr<T> {
        Expr::apply(Op::Algebra(self), arguments)
    }

    fn join<T>(self, left: impl Into<Expr<T>>, right: impl Operand<T>) -> Expr<T> {
        Expr::new(left.into().term.join(Op::Algebra(self), right.into_expr().term))
    }
}

fn number(value: &Real) -> AlgebraOp {
    match value.number() {
        Number::Exact(value) => AlgebraOp::Number(Box::new(value.clone())),
        Number::Within(_) => AlgebraOp::Refused(INEXACT),
    }
}

macro_rules! constants {
    ($($(#[$meta:meta])* $type:ty => $sort:ty: |$value:ident| $op:expr;)*) => {$(
        $(#[$meta])*
        impl Operand<$sort> for $type {
            fn into_expr(self) -> Expr<$sort> {
                let $value = self;
                $op.of([])
            }
        }
    )*};
}

constants! {
    /// Posting a number that is not exact fails.
    Real => Algebraic: |value| number(&value);
    i64 => Algebraic: |value| number(&value.into());
    /// The shortest decimal that reads back as the double, so `0.1` is one tenth. Posting a NaN or an infinity fails.
    f64 => Algebraic: |value| Real::try_from(value).map_or(AlgebraOp::Refused(INEXACT), |value| number(&value));
    bool => AlgebraicBool: |value| AlgebraOp::Truth(value);
}

impl Algebraic {
    /// An `i64`, an `f64` or a [`Real`] as an expression. An operand needs no such conversion.
    pub fn constant(value: impl Operand<Self>) -> Expr<Self> {
        value.into_expr()
    }
}

impl AlgebraicBool {
    /// `value` as an expression. An operand needs no such conversion.
    pub fn constant(value: bool) -> Expr<Self> {
        AlgebraOp::Truth(value).of([])
    }
}

impl<X: Into<Expr<Algebraic>>> Sum<X> for Expr<Algebraic> {
    fn sum<I: Iterator<Item = X>>(addends: I) -> Self {
        AlgebraOp::Add.of(terms::<Algebraic>(addends))
    }
}

methods! {
    impl for Algebraic {
        /// `self` to the power of `exponent`. Everything to the power 0 is 1.
        fn pow(this, exponent: u32) -> Expr<Algebraic> {
            AlgebraOp::Power(exponent).of([this.term.clone()])
        }
    }
}

fn reciprocal(divisor: &Real) -> Expr<Algebraic> {
    match divisor.number() {
        Number::Exact(value) if value.is_zero() => AlgebraOp::Refused("an algebraic equation divides by zero").of([]),
        Number::Exact(value) => AlgebraOp::Number(Box::new(value.recip())).of([]),
        Number::Within(_) => AlgebraOp::Refused(INEXACT).of([]),
    }
}

/// Implements operators that are associative and commutative.
macro_rules! joining {
    ($type:ty, $sort:ty: $($operator:ident $method:ident $op:ident),*) => {$(
        impl<Other: Operand<$sort>> $operator<Other> for $type {
            type Output = Expr<$sort>;

            fn $method(self, other: Other) -> Expr<$sort> {
                AlgebraOp::$op.join(self, other)
            }
        }
    )*};
}

macro_rules! numeric_operators {
    ($($type:ty),*) => {$(
        joining!($type, Algebraic: Add add Add, Mul mul Multiply);

        impl Neg for $type {
            type Output = Expr<Algebraic>;

            fn neg(self) -> Expr<Algebraic> {
                AlgebraOp::Negate.of([Expr::<Algebraic>::from(self).term])
            }
        }

        impl<Other: Operand<Algebraic>> Sub<Other> for $type {
            type Output = Expr<Algebraic>;

            fn sub(self, other: Other) -> Expr<Algebraic> {
                self.add(other.into_expr().neg())
            }
        }

        /// Posting a division by zero fails.
        impl<Divisor: Into<Real>> Div<Divisor> for $type {
            type Output = Expr<Algebraic>;

            fn div(self, divisor: Divisor) -> Expr<Algebraic> {
                self.mul(reciprocal(&divisor.into()))
            }
        }

        constant_on_the_left!($type: Add add, Sub sub, Mul mul);
    )*};
}

macro_rules! constant_on_the_left {
    ($type:ty: $($operator:ident $method:ident),*) => {$(
        impl $operator<$type> for i64 {
            type Output = Expr<Algebraic>;

            fn $method(self, other: $type) -> Expr<Algebraic> {
                Algebraic::constant(self).$method(other)
            }
        }
    )*};
}

macro_rules! boolean_operators {
    ($($type:ty),*) => {$(
        joining!($type, AlgebraicBool: BitAnd bitand And, BitOr bitor Or, BitXor bitxor Xor);

        impl Not for $type {
            type Output = Expr<AlgebraicBool>;

            fn not(self) -> Expr<AlgebraicBool> {
                self.bitxor(true)
            }
        }
    )*};
}

numeric_operators!(Expr<Algebraic>, &Expr<Algebraic>, Var<Algebraic>);
boolean_operators!(Expr<AlgebraicBool>, &Expr<AlgebraicBool>, Var<AlgebraicBool>);
