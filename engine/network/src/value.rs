//! The values that variables take, and the integers that stand for them inside.

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use tenon_domains::{IntSet, MAX_INT, MIN_INT};

use crate::{Error, Result};

/// The type of a variable whose values are names. A solution gives them as `String`s.
#[derive(Debug)]
pub enum Symbol {}

/// The type of a variable whose values are rows of integers and symbols. A solution gives them as `Vec<Value>`s.
#[derive(Debug)]
pub enum Tuple {}

/// A value of any type.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Value {
    /// A Boolean.
    Bool(bool),
    /// An integer.
    Int(i64),
    /// A name.
    Symbol(String),
    /// A row of integers and symbols.
    Tuple(Vec<Value>),
}

impl From<bool> for Value {
    fn from(value: bool) -> Self {
        Self::Bool(value)
    }
}

impl From<i64> for Value {
    fn from(value: i64) -> Self {
        Self::Int(value)
    }
}

impl From<&str> for Value {
    fn from(name: &str) -> Self {
        Self::Symbol(name.into())
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(value) => value.fmt(f),
            Self::Int(value) => value.fmt(f),
            Self::Symbol(name) => name.fmt(f),
            Self::Tuple(slots) => write!(f, "({})", slots.iter().map(Self::to_string).collect::<Vec<_>>().join(", ")),
        }
    }
}

/// What a variable's integers stand for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sort {
    Bool,
    Int,
    Symbol,
    /// For each slot, whether it holds symbols.
    Tuple(Arc<Vec<bool>>),
}

impl Sort {
    /// What messages call its values.
    pub(crate) fn plural(&self) -> &'static str {
        match self {
            Self::Bool => bool::PLURAL,
            Self::Int => i64::PLURAL,
            Self::Symbol => Symbol::PLURAL,
            Self::Tuple(_) => Tuple::PLURAL,
        }
    }
}

/// The symbols and tuples of a network, numbered in the order in which they first appeared.
#[derive(Clone, Default)]
pub struct Interned {
    values: Vec<Value>,
    codes: FxHashMap<Value, i64>,
}

impl Interned {
    pub(crate) fn intern(&mut self, value: Value) -> i64 {
        if let Value::Tuple(slots) = &value {
            slots.iter().for_each(|slot| _ = self.intern(slot.clone()));
        }
        self.code(&value).unwrap_or_else(|| {
            self.values.push(value.clone());
            self.codes.insert(value, self.values.len() as i64 - 1);
            self.values.len() as i64 - 1
        })
    }

    /// The integer for `value`, unless it is a symbol or a tuple that was never interned.
    pub(crate) fn code(&self, value: &Value) -> Option<i64> {
        match value {
            Value::Bool(value) => Some(i64::from(*value)),
            Value::Int(value) => Some(*value),
            Value::Symbol(_) | Value::Tuple(_) => self.codes.get(value).copied(),
        }
    }

    /// The integer for one slot of the tuple with this code.
    ///
    /// In a solver that has failed, a variable with an empty domain holds a code that means nothing. That gives 0.
    pub(crate) fn slot(&self, tuple: i64, slot: usize) -> i64 {
        let Some(Value::Tuple(slots)) = self.values.get(tuple as usize) else { return 0 };
        slots.get(slot).map_or(0, |slot| self.code(slot).expect("the slots of a tuple are interned with it"))
    }

    pub(crate) fn decode(&self, sort: &Sort, code: i64) -> Value {
        match sort {
            Sort::Bool => Value::Bool(code == 1),
            Sort::Int => Value::Int(code),
            Sort::Symbol | Sort::Tuple(_) => self.values[code as usize].clone(),
        }
    }
}

mod sealed {
    pub trait Sealed {}
    impl Sealed for bool {}
    impl Sealed for i64 {}
    impl Sealed for super::Symbol {}
    impl Sealed for super::Tuple {}
}

/// A type that variables range over.
pub trait Type: sealed::Sealed {
    /// One value.
    type Value;
    /// A set of values.
    type Set;

    #[doc(hidden)]
    const PLURAL: &'static str;

    #[doc(hidden)]
    fn value(code: i64, interned: &Interned) -> Self::Value;

    #[doc(hidden)]
    fn set(codes: IntSet, interned: &Interned) -> Self::Set;
}

impl Type for i64 {
    type Value = Self;
    type Set = IntSet;
    const PLURAL: &'static str = "integers";

    fn value(code: i64, _: &Interned) -> Self {
        code
    }

    fn set(codes: IntSet, _: &Interned) -> IntSet {
        codes
    }
}

macro_rules! listed_type {
    ($type:ty, $value:ty, $sort:expr, $variant:ident, $plural:literal) => {
        impl Type for $type {
            type Value = $value;
            type Set = Vec<$value>;
            const PLURAL: &'static str = $plural;

            fn value(code: i64, interned: &Interned) -> $value {
                let Value::$variant(value) = interned.decode(&$sort, code) else { unreachable!("handles are typed") };
                value
            }

            fn set(codes: IntSet, interned: &Interned) -> Self::Set {
                codes.iter().map(|code| Self::value(code, interned)).collect()
            }
        }
    };
}

listed_type!(bool, bool, Sort::Bool, Bool, "Booleans");
listed_type!(Symbol, String, Sort::Symbol, Symbol, "symbols");
listed_type!(Tuple, Vec<Value>, Sort::Symbol, Tuple, "tuples");

/// Values for a variable of type `T`, as the caller writes them: a range, an array or an [`IntSet`] of integers, or
/// any list of Booleans, of names, or of rows of [`Value`]s.
pub trait Domain<T> {
    #[doc(hidden)]
    fn listing(self) -> Listing;
}

/// A [`Domain`] with its type erased.
pub enum Listing {
    Ints(IntSet),
    Values(Vec<Value>),
}

impl<S: Into<IntSet>> Domain<i64> for S {
    fn listing(self) -> Listing {
        Listing::Ints(self.into())
    }
}

impl<I: IntoIterator<Item = bool>> Domain<bool> for I {
    fn listing(self) -> Listing {
        Listing::Ints(self.into_iter().map(i64::from).collect())
    }
}

impl<I: IntoIterator<Item: AsRef<str>>> Domain<Symbol> for I {
    fn listing(self) -> Listing {
        Listing::Values(self.into_iter().map(|name| name.as_ref().into()).collect())
    }
}

impl<I: IntoIterator<Item: IntoIterator<Item: Into<Value>>>> Domain<Tuple> for I {
    fn listing(self) -> Listing {
        Listing::Values(self.into_iter().map(|row| Value::Tuple(row.into_iter().map(Into::into).collect())).collect())
    }
}

impl Listing {
    /// The sort of a tuple variable with these values.
    pub(crate) fn tuple_sort(&self) -> Result<Sort> {
        match self {
            Self::Values(values) if let Some(Value::Tuple(slots)) = values.first() => {
                Ok(Sort::Tuple(Arc::new(slots.iter().map(|slot| matches!(slot, Value::Symbol(_))).collect())))
            }
            _ => Err(Error::Invalid(
                "a tuple variable needs at least one row, which gives the types of its slots".into(),
            )),
        }
    }

    /// The integers for the values, which must suit `sort`.
    pub(crate) fn encode(self, sort: &Sort, interned: &mut Arc<Interned>) -> Result<IntSet> {
        let values = match self {
            Self::Ints(set) => return set.min().into_iter().chain(set.max()).try_for_each(check_range).map(|()| set),
            Self::Values(values) => values,
        };
        for value in &values {
            let (Sort::Tuple(shape), Value::Tuple(slots)) = (sort, value) else { continue };
            let suits =
                |(slot, &is_symbol)| matches!((slot, is_symbol), (&Value::Symbol(_), true) | (&Value::Int(_), false));
            if slots.len() != shape.len() || !slots.iter().zip(shape.iter()).all(suits) {
                let rule = "all rows hold integers and symbols, in the slots where the first row has them";
                return Err(Error::Invalid(format!("the row {value} does not fit its variable: {rule}")));
            }
            slots
                .iter()
                .try_for_each(|slot| if let Value::Int(value) = slot { check_range(*value) } else { Ok(()) })?;
        }
        Ok(values.into_iter().map(|value| Arc::make_mut(interned).intern(value)).collect())
    }
}

pub(crate) fn check_range(value: i64) -> Result<()> {
    if (MIN_INT..=MAX_INT).contains(&value) { Ok(()) } else { Err(Error::OutOfRange(value.to_string())) }
}
