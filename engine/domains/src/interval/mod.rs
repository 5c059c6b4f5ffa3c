//! Intervals of real numbers whose ends are doubles, rounded outward.
//!
//! An operation returns an interval that holds its exact value at every point of its arguments where it is defined.
//! Points where it is not, such as a zero divisor or the logarithm of a negative number, contribute nothing. An end
//! that had to be rounded is open, since the exact value lies strictly inside. [`backward`] goes the other way, from
//! a result to the arguments.

mod arithmetic;
pub mod backward;
mod decimal;
mod power;
mod rounding;
#[cfg(test)]
mod tests;
mod trigonometry;

use std::fmt;
use std::ops::Bound;

use rounding::Enclosure;

/// Why an [`Interval`] could not be made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum IntervalError {
    /// An end is NaN.
    #[error("NaN is not a real number")]
    NotANumber,
    /// A single point is infinite.
    #[error("infinity is not a real number")]
    InfinitePoint,
    /// The text is not a decimal literal.
    #[error("`{0}` is not a decimal number such as 12, -0.5 or 1.5e-3")]
    NotADecimal(String),
}

/// A connected set of real numbers, each end open or closed. Infinity is never a member.
///
/// ```
/// # use tenon_domains::interval::Interval;
/// let tenth = Interval::from_decimal("0.1")?;
/// assert_eq!(tenth.to_string(), "(0.09999999999999999, 0.1)");
/// assert!((tenth * Interval::point(3.0)?).intersects(Interval::from_decimal("0.3")?));
/// assert_eq!(Interval::closed(-1.0, 9.0)?.sqrt().to_string(), "[0.0, 3.0]");
/// # Ok::<(), tenon_domains::interval::IntervalError>(())
/// ```
#[derive(Clone, Copy, PartialEq)]
pub struct Interval {
    // Each set has one form: no NaN, no negative zero, infinite ends open, and `EMPTY` alone has no member.
    low: End,
    high: End,
}

impl Eq for Interval {}

#[derive(Clone, Copy, PartialEq)]
struct End {
    value: f64,
    open: bool,
}

impl End {
    const BOTTOM: Self = Self::open(f64::NEG_INFINITY);
    const TOP: Self = Self::open(f64::INFINITY);

    const fn open(value: f64) -> Self {
        Self { value, open: true }
    }

    const fn closed(value: f64) -> Self {
        Self { value, open: false }
    }

    fn negated(self) -> Self {
        Self { value: -self.value, ..self }
    }

    /// As lower ends, whether this one admits a number that `other` does not.
    fn starts_before(self, other: Self) -> bool {
        self.value < other.value || (self.value == other.value && !self.open && other.open)
    }

    /// As upper ends, whether this one admits a number that `other` does not.
    fn stops_after(self, other: Self) -> bool {
        self.negated().starts_before(other.negated())
    }
}

impl Interval {
    /// No number.
    pub const EMPTY: Self = Self { low: End::TOP, high: End::BOTTOM };
    /// Every real number.
    pub const ENTIRE: Self = Self { low: End::BOTTOM, high: End::TOP };

    const ZERO: Self = Self::exactly(0.0);
    const ONE: Self = Self::exactly(1.0);
    const POSITIVE: Self = Self { low: End::open(0.0), high: End::TOP };
    const NEGATIVE: Self = Self { low: End::BOTTOM, high: End::open(0.0) };
    const NON_NEGATIVE: Self = Self { low: End::closed(0.0), high: End::TOP };

    /// The real numbers that satisfy both bounds, which may be none. Fails on NaN.
    pub fn new(low: Bound<f64>, high: Bound<f64>) -> Result<Self, IntervalError> {
        let end = |bound, unbounded| match bound {
            Bound::Included(value) | Bound::Excluded(value) if f64::is_nan(value) => Err(IntervalError::NotANumber),
            Bound::Included(value) => Ok(End::closed(value)),
            Bound::Excluded(value) => Ok(End::open(value)),
            Bound::Unbounded => Ok(unbounded),
        };
        Ok(Self::between(end(low, End::BOTTOM)?, end(high, End::TOP)?))
    }

    /// The real numbers `x` with `low ≤ x ≤ high`. Fails on NaN.
    pub fn closed(low: f64, high: f64) -> Result<Self, IntervalError> {
        Self::new(Bound::Included(low), Bound::Included(high))
    }

    /// The one number `value`, which must be finite. For a number written in decimal, see [`Self::from_decimal`].
    pub fn point(value: f64) -> Result<Self, IntervalError> {
        if value.is_infinite() { Err(IntervalError::InfinitePoint) } else { Self::closed(value, value) }
    }

    const fn exactly(value: f64) -> Self {
        Self { low: End::closed(value), high: End::closed(value) }
    }

    fn between(low: End, high: End) -> Self {
        debug_assert!(!low.value.is_nan() && !high.value.is_nan());
        // Adding zero turns a negative zero into a positive one.
        let normal = |end: End| End { value: end.value + 0.0, open: end.open || end.value.is_infinite() };
        let (low, high) = (normal(low), normal(high));
        let inhabited = low.value < high.value || (low.value == high.value && !low.open && !high.open);
        if inhabited { Self { low, high } } else { Self::EMPTY }
    }

    /// The interval from the least to the greatest of some values, each with whether it is only approached.
    fn spanning(extremes: impl IntoIterator<Item = (Enclosure, bool)>) -> Self {
        let (mut low, mut high) = (End::TOP, End::BOTTOM);
        for (value, open) in extremes {
            if value.low(open).starts_before(low) {
                low = value.low(open);
            }
            if value.high(open).stops_after(high) {
                high = value.high(open);
            }
        }
        Self::between(low, high)
    }

    /// The image under a strictly monotonic function, which must give its limit at an open end.
    fn map_monotonic(self, function: impl Fn(f64) -> Enclosure) -> Self {
        if self.is_empty() {
            return self;
        }
        Self::spanning([self.low, self.high].map(|end| (function(end.value), end.open)))
    }

    /// The lower and the upper bound, unless the interval is empty.
    pub fn bounds(self) -> Option<(Bound<f64>, Bound<f64>)> {
        let bound = |end: End| match end {
            End { value, .. } if value.is_infinite() => Bound::Unbounded,
            End { value, open: true } => Bound::Excluded(value),
            End { value, open: false } => Bound::Included(value),
        };
        (!self.is_empty()).then(|| (bound(self.low), bound(self.high)))
    }

    /// The greatest lower bound, a member or not; +∞ for the empty interval.
    pub fn infimum(self) -> f64 {
        self.low.value
    }

    /// The least upper bound, a member or not; −∞ for the empty interval.
    pub fn supremum(self) -> f64 {
        self.high.value
    }

    /// Whether there is no member. An open interval between neighbouring doubles has members, though none is a double.
    pub fn is_empty(self) -> bool {
        self.low.value > self.high.value
    }

    /// Whether `value` is a member. NaN and the infinities never are.
    pub fn contains(self, value: f64) -> bool {
        value.is_finite() && Self::exactly(value).is_subset(self)
    }

    /// Whether every member is also one of `other`.
    pub fn is_subset(self, other: Self) -> bool {
        !self.low.starts_before(other.low) && !self.high.stops_after(other.high)
    }

    /// Whether the two share a member.
    pub fn intersects(self, other: Self) -> bool {
        !self.intersection(other).is_empty()
    }

    /// The members of both.
    pub fn intersection(self, other: Self) -> Self {
        Self::between(
            if self.low.starts_before(other.low) { other.low } else { self.low },
            if self.high.stops_after(other.high) { other.high } else { self.high },
        )
    }

    /// The smallest interval that holds both.
    pub fn hull(self, other: Self) -> Self {
        Self {
            low: if self.low.starts_before(other.low) { self.low } else { other.low },
            high: if self.high.stops_after(other.high) { self.high } else { other.high },
        }
    }

    /// The distance between the ends, rounded up; zero for the empty interval.
    pub fn width(self) -> f64 {
        if self.is_empty() { 0.0 } else { rounding::sum(self.high.value, -self.low.value).above }
    }

    /// A double strictly between the ends, if there is one.
    ///
    /// It is the middle of a bounded interval. An unbounded one is cut at zero, then at ±1, ±2, ±4 and so on, so that
    /// bisection meets small numbers first.
    #[cfg(test)]
    fn bisection_point(self) -> Option<f64> {
        let (low, high) = (self.low.value, self.high.value);
        let beyond = |end: f64| if end < 0.0 { 0.0 } else { (2.0 * end).clamp(1.0, f64::MAX) };
        let point = match (low.is_finite(), high.is_finite()) {
            (true, true) => low.midpoint(high),
            (true, false) => beyond(low),
            (false, true) => -beyond(-high),
            (false, false) => 0.0,
        };
        (low < point && point < high).then_some(point + 0.0)
    }
}

/// Each end is the shortest decimal that reads back as the same double, so different intervals never print alike.
impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            return f.write_str("{}");
        }
        let left = if self.low.open { '(' } else { '[' };
        let right = if self.high.open { ')' } else { ']' };
        write!(f, "{left}{:?}, {:?}{right}", self.low.value, self.high.value)
    }
}

impl fmt::Debug for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::hash::Hash for Interval {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        [self.low, self.high].map(|end| (end.value.to_bits(), end.open)).hash(state);
    }
}
