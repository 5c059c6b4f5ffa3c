//! The types that a call takes and gives.

use crate::{Argument, Expr, Object, Real, Type, Var};

/// A type that a plugin's function can have: `i64`, `bool`, `f64`, `String` or [`Object`].
pub trait Scalar: Type {}

impl Scalar for i64 {}
impl Scalar for bool {}
impl Scalar for f64 {}
impl Scalar for String {}
impl Scalar for Object {}

/// The arguments of a [`call`](crate::Network::call): a tuple of up to eight variables, expressions and constants, or
/// a `Vec` of any number of [`Argument`]s.
#[diagnostic::on_unimplemented(note = "pass a tuple; one argument is written `(x,)`")]
pub trait Arguments {
    /// The arguments, in order.
    fn into_list(self) -> Vec<Argument>;
}

impl Arguments for Vec<Argument> {
    fn into_list(self) -> Self {
        self
    }
}

impl Arguments for () {
    fn into_list(self) -> Vec<Argument> {
        Vec::new()
    }
}

macro_rules! tuples {
    () => {};
    ($first:ident $($rest:ident)*) => {
        impl<$first: Into<Argument>, $($rest: Into<Argument>),*> Arguments for ($first, $($rest),*) {
            #[expect(non_snake_case, reason = "each value is named after its type")]
            fn into_list(self) -> Vec<Argument> {
                let ($first, $($rest),*) = self;
                vec![$first.into(), $($rest.into()),*]
            }
        }
        tuples!($($rest)*);
    };
}

tuples!(A B C D E F G H);

macro_rules! conversions {
    ($variant:ident: $($type:ty),*) => {$(
        impl From<$type> for Argument {
            fn from(x: $type) -> Self {
                Self::$variant(x.into())
            }
        }
    )*};
}

conversions!(Int: i64, Var<i64>, Expr<i64>, &Expr<i64>);
conversions!(Real: f64, Real, Var<f64>, Expr<f64>, &Expr<f64>);
conversions!(String: &str, String, Var<String>, Expr<String>, &Expr<String>);
conversions!(Object: Var<Object>, Expr<Object>, &Expr<Object>);
conversions!(Bool: bool, Var<bool>, Expr<bool>, &Expr<bool>);
