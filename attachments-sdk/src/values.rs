//! The types that methods take and return.

use std::ops::Deref;

use crate::Language;

/// All values from `min` to `max`, both included.
///
/// As an argument it is never empty; integer ends lie within ±(2⁶² − 1), and real ones may be infinite. In a result,
/// `i64::MIN`, `i64::MAX` and the infinities stand for "no bound", and `min > max` means [`Answer::NoValue`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Interval<T> {
    /// The least value.
    pub min: T,
    /// The greatest value.
    pub max: T,
}

impl<T> Interval<T> {
    /// The values from `min` to `max`.
    pub const fn new(min: T, max: T) -> Self {
        Self { min, max }
    }
}

impl<T: PartialOrd> Interval<T> {
    /// Whether `value` lies in the interval.
    pub fn contains(&self, value: T) -> bool {
        self.min <= value && value <= self.max
    }

    /// Whether no value lies in the interval.
    pub fn is_empty(&self) -> bool {
        self.min > self.max
    }
}

/// The result of a method that does not always have one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Answer<T> {
    /// The result.
    Value(T),
    /// The relation cannot hold with these arguments. The engine rules them out.
    NoValue,
    /// This method says nothing about these arguments. Nothing is ruled out.
    CannotTell,
}

impl<T> Answer<T> {
    /// The value in `option`, or else [`NoValue`](Self::NoValue).
    pub fn or_no_value(option: Option<T>) -> Self {
        option.map_or(Self::NoValue, Self::Value)
    }

    /// Changes the result, if there is one.
    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Answer<U> {
        match self {
            Self::Value(value) => Answer::Value(change(value)),
            Self::NoValue => Answer::NoValue,
            Self::CannotTell => Answer::CannotTell,
        }
    }
}

/// A result that is a lower bound, included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct AtLeast<T>(pub T);

/// A result that is an upper bound, included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct AtMost<T>(pub T);

/// Finitely many values. A result may be in any order and have repeats; an empty one means [`Answer::NoValue`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Set<T>(Vec<T>);

impl<T> Default for Set<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Deref for Set<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T> From<Vec<T>> for Set<T> {
    fn from(values: Vec<T>) -> Self {
        Self(values)
    }
}

impl<T, const N: usize> From<[T; N]> for Set<T> {
    fn from(values: [T; N]) -> Self {
        Self(values.into())
    }
}

impl<T> FromIterator<T> for Set<T> {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        Self(values.into_iter().collect())
    }
}

impl<T> IntoIterator for Set<T> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a, T> IntoIterator for &'a Set<T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

/// A result that is a set of integers, too many to list: all that lie in any of the intervals.
pub type Ranges = Set<Interval<i64>>;

/// Whatever is known of a variable, which may be nothing. A method never waits for such an argument.
///
/// Each field that is present holds for all the values that the variable has left. To test a method, make one
/// with [`between`](Self::between), [`among`](Self::among) or `default`, and set the other fields.
///
/// ```
/// use tenon_sdk::Known;
///
/// let mut floor = Known::among([2, 3, 5]);
/// floor.max = Some(4);
/// assert!(floor.allows(&3) && !floor.allows(&5));
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Known<T> {
    /// A lower bound, included.
    pub min: Option<T>,
    /// An upper bound, included.
    pub max: Option<T>,
    /// The values, if they are few.
    pub values: Option<Vec<T>>,
    /// What is known of a string.
    pub language: Option<Language>,
}

impl<T> Default for Known<T> {
    fn default() -> Self {
        Self { min: None, max: None, values: None, language: None }
    }
}

impl<T> Known<T> {
    /// That the value lies from `min` to `max`, and no more.
    pub fn between(min: T, max: T) -> Self {
        Self { min: Some(min), max: Some(max), ..Self::default() }
    }

    /// That the value is one of `values`, and no more.
    pub fn among(values: impl IntoIterator<Item = T>) -> Self {
        Self { values: Some(values.into_iter().collect()), ..Self::default() }
    }

    /// The value, if only one is left.
    pub fn one(&self) -> Option<&T> {
        match self.values.as_deref() {
            Some([only]) => Some(only),
            _ => None,
        }
    }

    /// Whether nothing is known. Only then may an attribute have no value.
    pub fn is_anything(&self) -> bool {
        self.min.is_none() && self.max.is_none() && self.values.is_none() && self.language.is_none()
    }
}

impl<T: Plain> Known<T> {
    /// Whether `value` agrees with all that is known.
    pub fn allows(&self, value: &T) -> bool {
        self.min.as_ref().is_none_or(|min| min <= value)
            && self.max.as_ref().is_none_or(|max| value <= max)
            && self.values.as_ref().is_none_or(|values| values.contains(value))
            && self.language.as_ref().zip(value.as_text()).is_none_or(|(language, text)| language.matches(text))
    }
}

/// A value that is not an object.
pub trait Plain: PartialOrd {
    fn as_text(&self) -> Option<&str> {
        None
    }
}

impl Plain for bool {}

impl Plain for i64 {}

impl Plain for f64 {}

impl Plain for String {
    fn as_text(&self) -> Option<&str> {
        Some(self)
    }
}

impl Plain for &str {
    fn as_text(&self) -> Option<&str> {
        Some(self)
    }
}
