//! The values that variables take, and the integers that stand for them inside.

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use tenon_domains::{IntSet, MAX_INT, MIN_INT};

use crate::values::Values;
use crate::{Algebraic, AlgebraicBool, Error, Language, Object, Real, RealSet, Result, Window};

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
    /// A real number, exact or enclosed.
    Real(Real),
    /// A string.
    String(String),
    /// An object of a plugin.
    Object(Object),
    /// For an algebraic variable with more than one value: the members of the basis that mention it.
    Equations(Vec<String>),
    /// When an event happens.
    Event {
        /// When it starts.
        start: i64,
        /// When it ends.
        end: i64,
    },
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
            Self::Real(value) => value.fmt(f),
            Self::Object(object) => object.key().fmt(f),
            Self::Equations(equations) if equations.is_empty() => f.pad("any"),
            Self::Equations(equations) => write!(f, "{{{}}}", equations.join(", ")),
            Self::Event { start, end } => write!(f, "{start}..{end}"),
            Self::Symbol(text) | Self::String(text) => text.fmt(f),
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
    Real,
    Text,
    Object,
    Algebraic,
    AlgebraicBool,
    /// The integer is the start.
    Event(Arc<Window>),
}

impl Sort {
    /// What messages call its values.
    pub(crate) fn plural(&self) -> &'static str {
        match self {
            Self::Bool => bool::PLURAL,
            Self::Int => i64::PLURAL,
            Self::Symbol => Symbol::PLURAL,
            Self::Tuple(_) => Tuple::PLURAL,
            Self::Real => f64::PLURAL,
            Self::Text => String::PLURAL,
            Self::Object => Object::PLURAL,
            Self::Algebraic => Algebraic::PLURAL,
            Self::AlgebraicBool => AlgebraicBool::PLURAL,
            Self::Event(_) => "intervals of time",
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
            Value::Real(_) | Value::String(_) | Value::Object(_) | Value::Equations(_) | Value::Event { .. } => None,
        }
    }

    /// The integer for one slot of the tuple with this code.
    ///
    /// In a solver that has failed, a variable with an empty domain holds a code that means nothing. That gives 0.
    pub(crate) fn slot(&self, tuple: i64, slot: usize) -> i64 {
        let Some(Value::Tuple(slots)) = self.values.get(tuple as usize) else { return 0 };
        slots.get(slot).map_or(0, |slot| self.code(slot).expect("the slots of a tuple are interned with it"))
    }

    fn list<T: Type>(&self, codes: &IntSet) -> Vec<T::Value> {
        codes.iter().map(|code| T::value(self.values[code as usize].clone())).collect()
    }

    /// The code of a real, a string, an object or an algebraic value is its position in `extras`.
    pub(crate) fn decode(&self, sort: &Sort, code: i64, extras: &[Value]) -> Value {
        match sort {
            Sort::Real | Sort::Text | Sort::Object | Sort::Algebraic | Sort::AlgebraicBool => {
                extras[code as usize].clone()
            }
            Sort::Bool => Value::Bool(code == 1),
            Sort::Int => Value::Int(code),
            Sort::Event(window) => Value::Event { start: code, end: code + window.duration },
            Sort::Symbol | Sort::Tuple(_) => self.values[code as usize].clone(),
        }
    }
}

mod sealed {
    pub trait Sealed {}
    impl Sealed for bool {}
    impl Sealed for i64 {}
    impl Sealed for f64 {}
    impl Sealed for super::Object {}
    impl Sealed for super::Algebraic {}
    impl Sealed for super::AlgebraicBool {}
    impl Sealed for String {}
    impl Sealed for super::Symbol {}
    impl Sealed for super::Tuple {}
}

/// A type that variables range over. No other crate can add one.
///
/// | Type | Declared by `Network::` | `Value` | `Set` |
/// | --- | --- | --- | --- |
/// | `i64` | `int` | `i64` | [`IntSet`] |
/// | `bool` | `bool` | `bool` | `Vec<bool>` |
/// | `f64` | `real` | [`Real`] | [`RealSet`] |
/// | `String` | `string` | `String` | [`Language`] |
/// | [`Symbol`] | `symbol` | `String` | `Vec<String>` |
/// | [`Tuple`] | `tuple` | `Vec<Value>` | `Vec<Vec<Value>>` |
/// | [`Object`] | `object` | [`Object`] | The keys, or `None` while the domain is open |
/// | [`Algebraic`] | `algebraic` | `Option<Real>` | The equations that mention it |
/// | [`AlgebraicBool`] | `algebraic_bool` | `Option<bool>` | The same |
pub trait Type: sealed::Sealed + 'static {
    /// One value.
    type Value;
    /// A set of values.
    type Set;

    #[doc(hidden)]
    const PLURAL: &'static str;

    #[doc(hidden)]
    fn value(value: Value) -> Self::Value;

    #[doc(hidden)]
    fn set(values: Values, interned: &Interned) -> Self::Set;
}

/// Implements [`Type`]. `$pattern` takes apart the [`Values`] of the type, and `$convert` makes its set from the parts.
macro_rules! types {
    ($($type:ty: $variant:ident($value:ty), $plural:literal, |$pattern:pat_param, $interned:pat_param| -> $set:ty $convert:block)*) => {$(
        impl Type for $type {
            type Value = $value;
            type Set = $set;
            const PLURAL: &'static str = $plural;

            fn value(value: Value) -> $value {
                let Value::$variant(value) = value else { unreachable!("handles are typed") };
                value
            }

            fn set(values: Values, $interned: &Interned) -> $set {
                let $pattern = values else { unreachable!("handles are typed") };
                $convert
            }
        }
    )*};
}

types! {
    i64: Int(i64), "integers", |Values::Codes(codes), _| -> IntSet { codes }
    bool: Bool(bool), "Booleans", |Values::Codes(codes), _| -> Vec<bool> { codes.iter().map(|code| code == 1).collect() }
    Symbol: Symbol(String), "symbols", |Values::Codes(codes), interned| -> Vec<String> { interned.list::<Self>(&codes) }
    Tuple: Tuple(Vec<Value>), "tuples", |Values::Codes(codes), interned| -> Vec<Vec<Value>> { interned.list::<Self>(&codes) }
    Object: Object(Object), "objects", |Values::Objects(objects), _| -> Option<Vec<String>> { objects.keys.clone() }
    f64: Real(Real), "reals", |Values::Reals(set), _| -> RealSet { *set }
    String: String(String), "strings", |Values::Strings(language), _| -> Language { language }
}

/// Implements [`Type`] for variables that may have no one value. Their set is the equations that mention them.
macro_rules! algebraic_types {
    ($($type:ty: $variant:ident($value:ty), $plural:literal;)*) => {$(
        impl Type for $type {
            type Value = Option<$value>;
            type Set = Vec<String>;
            const PLURAL: &'static str = $plural;

            fn value(value: Value) -> Option<$value> {
                if let Value::$variant(value) = value { Some(value) } else { None }
            }

            fn set(values: Values, _: &Interned) -> Vec<String> {
                let Values::Algebraic(_, equations) = values else { unreachable!("handles are typed") };
                Arc::unwrap_or_clone(equations)
            }
        }
    )*};
}

algebraic_types! {
    Algebraic: Real(Real), "algebraic numbers";
    AlgebraicBool: Bool(bool), "algebraic Booleans";
}

/// Values for a variable of type `T`, as the caller writes them: a range, an array or an [`IntSet`] of integers; a
/// range or a [`RealSet`] of reals; a [`Language`]; or any list of Booleans, names, strings, or rows of [`Value`]s.
///
/// It is not for other crates to implement.
pub trait Domain<T> {
    #[doc(hidden)]
    fn listing(self) -> Listing;
}

/// A [`Domain`] with its type erased.
pub enum Listing {
    Ints(IntSet),
    Values(Vec<Value>),
    /// An error waits here, since turning a range into a domain cannot fail.
    Reals(Result<RealSet>),
    Strings(Language),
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

impl Domain<String> for Language {
    fn listing(self) -> Listing {
        Listing::Strings(self)
    }
}

impl Domain<String> for &Language {
    fn listing(self) -> Listing {
        Listing::Strings(self.clone())
    }
}

impl<I: IntoIterator<Item: AsRef<str>>> Domain<String> for I {
    fn listing(self) -> Listing {
        Listing::Strings(Language::one_of(self))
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

    /// The values as a variable keeps them. They must suit `sort`.
    pub(crate) fn encode(self, sort: &Sort, interned: &mut Arc<Interned>) -> Result<Values> {
        let values = match self {
            Self::Ints(set) => {
                return set.min().into_iter().chain(set.max()).try_for_each(check_range).map(|()| Values::Codes(set));
            }
            Self::Reals(set) => return Ok(Values::Reals(Box::new(set?))),
            Self::Strings(language) => return language.check_depth().map(|()| Values::Strings(language)),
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
        Ok(Values::Codes(values.into_iter().map(|value| Arc::make_mut(interned).intern(value)).collect()))
    }
}

pub(crate) fn check_range(value: i64) -> Result<()> {
    if (MIN_INT..=MAX_INT).contains(&value) { Ok(()) } else { Err(Error::OutOfRange(value.to_string())) }
}
