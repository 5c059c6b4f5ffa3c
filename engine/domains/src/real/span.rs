//! Intervals with exact ends.

use std::ops::Bound;

use num_traits::Zero;

use super::{Rational, around, integer, nearest, power_of_ten};
use crate::interval::Interval;

/// A place that splits the real line in two. Places have their order on the line.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Cut {
    /// Below every number.
    Bottom,
    /// Just after the number if the flag is set, and otherwise just before it.
    At(Rational, bool),
    /// Above every number.
    Top,
}

impl Cut {
    /// Where the numbers that satisfy a lower bound start.
    pub fn starting(bound: Bound<Rational>) -> Self {
        match bound {
            Bound::Included(value) => Self::At(value, false),
            Bound::Excluded(value) => Self::At(value, true),
            Bound::Unbounded => Self::Bottom,
        }
    }

    /// Where the numbers that satisfy an upper bound end.
    pub fn ending(bound: Bound<Rational>) -> Self {
        match bound {
            Bound::Included(value) => Self::At(value, true),
            Bound::Excluded(value) => Self::At(value, false),
            Bound::Unbounded => Self::Top,
        }
    }

    fn mirrored(&self) -> Self {
        match self {
            Self::Bottom => Self::Top,
            Self::At(value, is_after) => Self::At(-value, !is_after),
            Self::Top => Self::Bottom,
        }
    }
}

/// The real numbers between two [`Cut`]s.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Span {
    /// Where it starts.
    pub low: Cut,
    /// Where it ends.
    pub high: Cut,
}

impl Span {
    /// Every real number.
    pub const ENTIRE: Self = Self { low: Cut::Bottom, high: Cut::Top };

    /// One number.
    pub fn point(value: Rational) -> Self {
        Self { low: Cut::At(value.clone(), false), high: Cut::At(value, true) }
    }

    /// Whether there is no member.
    pub fn is_empty(&self) -> bool {
        self.low >= self.high
    }

    /// The member, if there is exactly one.
    pub fn as_point(&self) -> Option<&Rational> {
        match (&self.low, &self.high) {
            (Cut::At(low, false), Cut::At(high, true)) if low == high => Some(low),
            _ => None,
        }
    }

    /// Whether every member is also one of `other`. `self` must not be empty.
    pub fn is_subset(&self, other: &Self) -> bool {
        other.low <= self.low && self.high <= other.high
    }

    /// The members of both.
    #[must_use]
    pub fn intersection(&self, other: &Self) -> Self {
        Self { low: (&self.low).max(&other.low).clone(), high: (&self.high).min(&other.high).clone() }
    }

    /// The negations of the members.
    #[must_use]
    pub fn mirrored(&self) -> Self {
        Self { low: self.high.mirrored(), high: self.low.mirrored() }
    }

    /// The `x` for which `factor × x + offset` is a member. `factor` is not zero.
    #[must_use]
    pub fn solved_for(&self, factor: &Rational, offset: &Rational) -> Self {
        let is_falling = *factor < Rational::zero();
        let moved = |cut: &Cut| match cut {
            Cut::At(value, is_after) => Cut::At((value - offset) / factor, *is_after != is_falling),
            infinite if is_falling => infinite.mirrored(),
            infinite => infinite.clone(),
        };
        let (low, high) = if is_falling { (&self.high, &self.low) } else { (&self.low, &self.high) };
        Self { low: moved(low), high: moved(high) }
    }

    /// The tightest interval of doubles that holds it.
    pub fn enclosure(&self) -> Interval {
        if self.is_empty() {
            return Interval::EMPTY;
        }
        let lower = |cut: &Cut| match cut {
            Cut::At(value, false) => around(value).bounds().map_or(Bound::Unbounded, |bounds| bounds.0),
            Cut::At(value, true) => Bound::Excluded(around(value).infimum()),
            Cut::Bottom | Cut::Top => Bound::Unbounded,
        };
        Interval::new(lower(&self.low), lower(&self.high.mirrored()).map(|end| -end)).expect("no end is NaN")
    }

    /// A member that is easy to read: the integer nearest to zero, or else one with the fewest decimal places.
    pub fn simplest(&self) -> Option<Rational> {
        let zero = Self::point(Rational::zero());
        match &self.low {
            _ if self.is_empty() => None,
            _ if zero.is_subset(self) => Some(Rational::zero()),
            _ if let Some(only) = self.as_point() => Some(only.clone()),
            Cut::At(low, is_open) if self.low >= zero.high => {
                let magnitude = |value: &Rational| nearest(value).log10().clamp(-330.0, 310.0) as i32;
                let first_place = match &self.high {
                    Cut::At(high, _) if magnitude(high) < 0 => -magnitude(high),
                    _ => (12 - magnitude(low)).min(0),
                };
                (first_place..).find_map(|places| {
                    let unit = power_of_ten(-places);
                    let steps = if *is_open { (low / &unit).floor() + integer(1) } else { (low / &unit).ceil() };
                    Some(steps * unit).filter(|value| Cut::At(value.clone(), true) <= self.high)
                })
            }
            _ => self.mirrored().simplest().map(|value| -value),
        }
    }
}

impl From<Interval> for Span {
    fn from(interval: Interval) -> Self {
        let exact = |bound: Bound<f64>| bound.map(|end| Rational::from_float(end).expect("a bounded end is finite"));
        match interval.bounds() {
            Some((low, high)) => Self { low: Cut::starting(exact(low)), high: Cut::ending(exact(high)) },
            None => Self { low: Cut::Top, high: Cut::Bottom },
        }
    }
}
