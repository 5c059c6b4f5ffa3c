//! Sine, cosine and tangent, and the angles at which they take given values.
//!
//! `libm` reduces an argument of any size with as many digits of π as it needs. The signs of its sine and cosine are
//! therefore always right, and they alone decide which peaks and poles an interval holds.

use std::f64::consts::{FRAC_PI_2, PI};

use super::rounding::{Enclosure, power_of_two};
use super::{End, Interval};

/// `libm` calls these functions nearly rounded, which is no figure, so they get a margin.
const ULPS: u32 = 2;
/// Up to this angle, a floating-point division counts the periods with an error well below a half.
const LARGEST_COUNTED_ANGLE: f64 = power_of_two(50);

/// Sets of the four directions on the axes, as bits: those at 0, π/2, π and 3π/2.
const EAST: u8 = 1;
const NORTH: u8 = 2;
const WEST: u8 = 4;
const SOUTH: u8 = 8;

impl Interval {
    const PI: Self = Self { low: End::open(PI), high: End::open(PI.next_up()) };
    const UNIT: Self = Self { low: End::closed(-1.0), high: End::closed(1.0) };

    /// The sines of the members, in radians.
    pub fn sin(self) -> Self {
        self.wave(libm::sin, NORTH, SOUTH)
    }

    /// The cosines of the members, in radians.
    pub fn cos(self) -> Self {
        self.wave(libm::cos, EAST, WEST)
    }

    /// The tangents of the members, in radians: every number if there is a pole among them.
    pub fn tan(self) -> Self {
        if self.axes_crossed() & (NORTH | SOUTH) != 0 {
            return Self::ENTIRE;
        }
        self.map_monotonic(|angle| enclose(libm::tan, angle, 0.0))
    }

    fn wave(self, function: fn(f64) -> f64, peak: u8, trough: u8) -> Self {
        let crossed = self.axes_crossed();
        if crossed & peak != 0 && crossed & trough != 0 {
            return Self::UNIT;
        }
        if self.is_empty() {
            return self;
        }
        let ends = [self.low, self.high].map(|end| (enclose(function, end.value, 0.0).within(-1.0, 1.0), end.open));
        let turns = [(peak, 1.0), (trough, -1.0)].into_iter().filter(|(axis, _)| crossed & axis != 0);
        Self::spanning(turns.map(|(_, value)| (Enclosure::exact(value), false)).chain(ends))
    }

    /// The directions of the multiples of π/2 that lie strictly between the ends.
    fn axes_crossed(self) -> u8 {
        let (low, high) = (self.low.value, self.high.value);
        if low >= high {
            return 0;
        }
        let every_axis = EAST | NORTH | WEST | SOUTH;
        if high - low > 7.0 {
            return every_axis;
        }
        // Zero is the only double on an axis. As an end, it belongs to the quadrant that the interval is in.
        let first = quadrant(low);
        let last = if high == 0.0 { 3 } else { quadrant(high) };
        let crossings = (last + 4 - first) % 4;
        // The width is below `crossings + 1` quarter turns, or with a whole turn more, above `crossings + 3`.
        if high - low > f64::from(crossings + 2) * FRAC_PI_2 {
            return every_axis;
        }
        (1..=crossings).fold(0, |axes, step| axes | 1 << ((first + step) % 4))
    }

    /// Narrows to the members whose sine is in `values`.
    pub(super) fn with_sine(self, values: Self) -> Self {
        let angles = values.intersection(Self::UNIT).map_monotonic(|value| enclose(libm::asin, value, 0.0));
        self.meet_periodic(&[(angles, 0.0), (-angles, 1.0)], 2.0)
    }

    /// Narrows to the members whose cosine is in `values`.
    pub(super) fn with_cosine(self, values: Self) -> Self {
        let angles = values.intersection(Self::UNIT).map_monotonic(|value| enclose(libm::acos, value, 1.0));
        self.meet_periodic(&[(angles, 0.0), (-angles, 0.0)], 2.0)
    }

    /// Narrows to the members whose tangent is in `values`.
    pub(super) fn with_tangent(self, values: Self) -> Self {
        self.meet_periodic(&[(values.map_monotonic(|value| enclose(libm::atan, value, 0.0)), 0.0)], 1.0)
    }

    /// Narrows to the members that lie in `angles + (offset + k × period) × π` for some branch and some integer `k`.
    ///
    /// With `k = 0`, a branch must lie between −½ and ¾ of a period, so that the four periods around an end hold the
    /// nearest such member.
    fn meet_periodic(self, branches: &[(Self, f64)], period: f64) -> Self {
        let members_near = |end: End| {
            if end.value.abs() > LARGEST_COUNTED_ANGLE {
                return self;
            }
            let turns = (end.value / (period * PI)).floor();
            let mut members = Self::EMPTY;
            for k in [turns - 1.0, turns, turns + 1.0, turns + 2.0] {
                for &(angles, offset) in branches {
                    let shift = Self::exactly(offset + k * period) * Self::PI;
                    members = members.hull(self.intersection(angles + shift));
                }
            }
            members
        };
        Self::between(members_near(self.low).low, members_near(self.high).high)
    }
}

/// The value of a function that is exact at `rational_at`, and irrational at every other double.
fn enclose(function: fn(f64) -> f64, argument: f64, rational_at: f64) -> Enclosure {
    let estimate = function(argument);
    if argument == rational_at { Enclosure::exact(estimate) } else { Enclosure::around(estimate, ULPS) }
}

/// `⌊angle / (π/2)⌋` modulo 4.
fn quadrant(angle: f64) -> u8 {
    match (libm::sin(angle) >= 0.0, libm::cos(angle) >= 0.0) {
        (true, true) => 0,
        (true, false) => 1,
        (false, false) => 2,
        (false, true) => 3,
    }
}
