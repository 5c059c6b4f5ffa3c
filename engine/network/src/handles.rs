//! Handles to the variables and constraints of a network.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;

use crate::slab::Key;

/// A variable whose values are of the [`Type`](crate::Type) `T`. It has the methods and operators of an
/// [`Expr`](crate::Expr), so `x.eq(y)` is a condition, while `x == y` asks whether two handles are the same.
///
/// Using it after its variable was removed, or with another network, is an error.
pub struct Var<T> {
    pub(crate) key: Key,
    kind: PhantomData<fn() -> T>,
}

impl<T> Var<T> {
    pub(crate) fn new(key: Key) -> Self {
        Self { key, kind: PhantomData }
    }
}

impl<T> Clone for Var<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Var<T> {}

impl<T> PartialEq for Var<T> {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

impl<T> Eq for Var<T> {}

impl<T> Hash for Var<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key.hash(state);
    }
}

impl<T> fmt::Debug for Var<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Var#{}", self.key.stamp)
    }
}

/// A variable of any type. Handles sort by age.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AnyVar(pub(crate) Key);

impl<T> From<Var<T>> for AnyVar {
    fn from(var: Var<T>) -> Self {
        Self(var.key)
    }
}

impl<T> From<&Var<T>> for AnyVar {
    fn from(var: &Var<T>) -> Self {
        Self(var.key)
    }
}

/// A posted constraint, by which it can be retracted. Handles sort by age.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Constraint(pub(crate) Key);
