//! The operations whose result is always the tightest interval.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::rounding::{Enclosure, product, quotient, square_root, sum};
use super::{End, Interval};

impl Neg for Interval {
    type Output = Self;

    fn neg(self) -> Self {
        Self::between(self.high.negated(), self.low.negated())
    }
}

impl Add for Interval {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        Self::between(
            sum(self.low.value, other.low.value).low(self.low.open || other.low.open),
            sum(self.high.value, other.high.value).high(self.high.open || other.high.open),
        )
    }
}

impl Sub for Interval {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        self.map_corners(other, (0.0, 0.0), product)
    }
}

/// The hull of [`Interval::div_pieces`].
impl Div for Interval {
    type Output = Self;

    fn div(self, divisor: Self) -> Self {
        let [first, second] = self.div_pieces(divisor);
        first.hull(second)
    }
}

impl Interval {
    /// The image under a function whose extremes over any box lie at the corners.
    ///
    /// The function must be strictly monotonic in each argument, except that it is constant where the other one has
    /// its `absorbing` value. It must give its limit at an open corner.
    pub(super) fn map_corners(
        self,
        other: Self,
        absorbing: (f64, f64),
        function: impl Fn(f64, f64) -> Enclosure,
    ) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        let corners = [(self.low, other.low), (self.low, other.high), (self.high, other.low), (self.high, other.high)];
        Self::spanning(corners.map(|(a, b)| {
            let absorbed = a == End::closed(absorbing.0) || b == End::closed(absorbing.1);
            (function(a.value, b.value), (a.open || b.open) && !absorbed)
        }))
    }

    /// The quotients by every divisor but zero, as two disjoint intervals in ascending order.
    ///
    /// The second is empty unless the divisor spans zero and that leaves a gap.
    ///
    /// ```
    /// # use tenon_domains::interval::Interval;
    /// let pieces = Interval::point(1.0)?.div_pieces(Interval::closed(-2.0, 4.0)?);
    /// assert_eq!(format!("{pieces:?}"), "[(-inf, -0.5], [0.25, inf)]");
    /// # Ok::<(), tenon_domains::interval::IntervalError>(())
    /// ```
    pub fn div_pieces(self, divisor: Self) -> [Self; 2] {
        let a = self.div_by_positive_part(divisor);
        let b = -self.div_by_positive_part(-divisor);
        if a.is_empty() || b.is_empty() || a.intersects(b) {
            [a.hull(b), Self::EMPTY]
        } else if a.low.starts_before(b.low) {
            [a, b]
        } else {
            [b, a]
        }
    }

    fn div_by_positive_part(self, divisor: Self) -> Self {
        let divisor = divisor.intersection(Self::POSITIVE);
        if self.is_empty() || divisor.is_empty() {
            return Self::EMPTY;
        }
        let least = |dividend: End| {
            let by = if dividend.value < 0.0 { divisor.low } else { divisor.high };
            quotient(dividend.value, by.value).low(dividend.open || (by.open && dividend.value != 0.0))
        };
        Self::between(least(self.low), least(self.high.negated()).negated())
    }

    /// The squares. Tighter than `self * self`, whose factors vary independently.
    pub fn sqr(self) -> Self {
        self.abs().map_monotonic(|x| product(x, x))
    }

    /// The square roots of the members that are not negative.
    pub fn sqrt(self) -> Self {
        self.intersection(Self::NON_NEGATIVE).map_monotonic(square_root)
    }

    /// The absolute values.
    pub fn abs(self) -> Self {
        self.intersection(Self::NON_NEGATIVE).hull((-self).intersection(Self::NON_NEGATIVE))
    }

    /// The lesser of a member of each.
    pub fn min(self, other: Self) -> Self {
        Self::between(self.hull(other).low, if self.high.stops_after(other.high) { other.high } else { self.high })
    }

    /// The greater of a member of each.
    pub fn max(self, other: Self) -> Self {
        -(-self).min(-other)
    }

    /// The members rounded down to integers.
    pub fn floor(self) -> Self {
        let top = self.high.value.floor();
        let high = if self.high == End::open(top) { sum(top, -1.0).high(false) } else { End::closed(top) };
        Self::between(End::closed(self.low.value.floor()), high)
    }

    /// The members rounded up to integers.
    pub fn ceil(self) -> Self {
        -(-self).floor()
    }
}
