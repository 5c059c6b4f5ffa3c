//! The types that methods take and return.

/// All values from `min` to `max`, both included.
///
/// As an argument it is never empty, and its ends lie within ±(2⁶² − 1). As a result it may reach further, so
/// `i64::MIN` and `i64::MAX` stand for "no bound"; with `min > max` it is empty, which means [`Answer::NoValue`].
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
