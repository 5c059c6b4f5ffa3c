//! Expressions: typed for the caller, and untyped [`Term`]s inside.

mod arithmetic;
mod boolean;
mod choice;
mod integer;
mod symbolic;
mod term;

use std::any::TypeId;
use std::fmt;
use std::marker::PhantomData;

pub(crate) use arithmetic::Arithmetic;
use tenon_constraints::linear::Relation;
pub(crate) use term::{Node, Op, SAFE_DEPTH, Term, check_depth};

use crate::algebra::AlgebraOp;
use crate::reals::RealOp;
use crate::strings::TextOp;
use crate::{Algebraic, AlgebraicBool, Var};

/// An expression of type `T` over the variables of a network. An `Expr<bool>` can be posted as a constraint.
///
/// Variables and constants convert into expressions, and have the same methods and operators. Cloning is cheap.
///
/// An integer expression may be undefined, as a division by zero is. That makes the nearest comparison false.
///
/// ```
/// # use tenon_network::*;
/// let mut net = Network::new();
/// let (x, y) = (net.int("x", 0..=3)?, net.int("y", 0..=3)?);
/// let quotient = Expr::<i64>::from(6) / y;
/// net.post(quotient.eq(x) | (x + y).eq(0))?;
/// assert_eq!(net.count(&Options::new())?.count(), 3);
/// # Ok::<(), Error>(())
/// ```
pub struct Expr<T> {
    pub(crate) term: Term,
    kind: PhantomData<fn() -> T>,
}

impl<T> Expr<T> {
    pub(crate) fn new(term: Term) -> Self {
        Self { term, kind: PhantomData }
    }

    pub(crate) fn apply(op: Op, arguments: impl IntoIterator<Item = Term>) -> Self {
        Self::new(Term::apply(op, arguments))
    }
}

impl<T: 'static> Expr<T> {
    fn is<U: 'static>() -> bool {
        TypeId::of::<T>() == TypeId::of::<U>()
    }

    pub(crate) fn compare(&self, relation: Relation, other: impl Into<Self>) -> Expr<bool> {
        let [left, right] = [self.term.clone(), other.into().term];
        if Self::is::<f64>() {
            Expr::apply(Op::Real(RealOp::Compare(relation)), [left, right])
        } else if Self::is::<String>() {
            TextOp::Equal(relation == Relation::Eq).of([left, right])
        } else if Self::is::<crate::Object>() {
            Expr::apply(Op::SameObject(relation == Relation::Eq), [left, right])
        } else if Self::is::<Algebraic>() {
            let equation: Expr<bool> = AlgebraOp::Equal.of([left, right]);
            if relation == Relation::Eq { equation } else { !equation }
        } else if Self::is::<AlgebraicBool>() {
            let right = if relation == Relation::Eq { right } else { (!Expr::<AlgebraicBool>::new(right)).term };
            AlgebraOp::Equivalent.of([left, right])
        } else {
            Expr::new(left.compare(relation, right))
        }
    }
}

impl<T> Clone for Expr<T> {
    fn clone(&self) -> Self {
        Self::new(self.term.clone())
    }
}

impl<T> fmt::Debug for Expr<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Expr").finish_non_exhaustive()
    }
}

impl<T> From<Var<T>> for Expr<T> {
    fn from(var: Var<T>) -> Self {
        Self::new(Term::variable(var.key))
    }
}

impl<T> From<&Var<T>> for Expr<T> {
    fn from(var: &Var<T>) -> Self {
        (*var).into()
    }
}

impl<T> From<&Self> for Expr<T> {
    fn from(expr: &Self) -> Self {
        expr.clone()
    }
}

/// What can stand beside an expression of type `T`: all that converts into one, and constants beside algebraic ones.
///
/// Those constants have no [`From`], since the type of `on.if_else(1, 2)` could then not be inferred. It is not
/// for other crates to implement.
pub trait Operand<T> {
    #[doc(hidden)]
    fn into_expr(self) -> Expr<T>;
}

impl<T, X: Into<Expr<T>>> Operand<T> for X {
    fn into_expr(self) -> Expr<T> {
        self.into()
    }
}

/// Defines methods on both `Expr<$type>` and `Var<$type>`. In each body, `$this` is the receiver as an expression.
macro_rules! methods {
    (impl$(<$generic:ident>)? for $type:ty { $($(#[$meta:meta])* fn $name:ident($this:ident $(, $argument:ident: $kind:ty)*) -> $result:ty $body:block)* }) => {
        impl$(<$generic: 'static>)? $crate::Expr<$type> {$(
            $(#[$meta])*
            pub fn $name(&self $(, $argument: $kind)*) -> $result {
                let $this = self;
                $body
            }
        )*}

        impl$(<$generic: 'static>)? $crate::Var<$type> {$(
            $(#[$meta])*
            pub fn $name(&self $(, $argument: $kind)*) -> $result {
                $crate::Expr::<$type>::from(self).$name($($argument),*)
            }
        )*}
    };
}
pub(crate) use methods;

methods! {
    impl<T> for T {
        /// `self = other`.
        fn eq(this, other: impl Operand<T>) -> Expr<bool> {
            this.compare(Relation::Eq, other.into_expr())
        }

        /// `self ≠ other`.
        fn ne(this, other: impl Operand<T>) -> Expr<bool> {
            this.compare(Relation::Ne, other.into_expr())
        }
    }
}

/// The terms of a list of anything that converts into expressions.
pub(crate) fn terms<T>(items: impl IntoIterator<Item: Into<Expr<T>>>) -> impl Iterator<Item = Term> {
    items.into_iter().map(|item| item.into().term)
}
