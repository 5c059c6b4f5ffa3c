//! Exact bounds between instants and one field of their dates or times of day.
//!
//! A field changes at most once a *tick*, which is a day for the fields of a date. It only rises during a *cycle*, and
//! then starts again: the month's cycle is a year, the hour's a day, and the year's is all time. A few cycles in a row
//! hold every value, so no loop here is long.

use std::iter::successors;

use tenon_sdk::{Answer, Interval};

use crate::civil::{Date, first_of};

pub const MILLIS_PER_DAY: i64 = 86_400_000;

/// No instant is this many years from the year 0.
const YEAR_LIMIT: i64 = 300_000_000;

/// So many cycles, of which the first may be cut short, hold every value: leap years can be eight years apart.
const ENOUGH_CYCLES: usize = 9;

/// Counted from the start of 1970.
type Ticks = Interval<i64>;

#[derive(Clone, Copy, Debug)]
pub enum Field {
    Year,
    Month,
    Day,
    DayOfYear,
    Weekday,
    Hour,
    Minute,
    Second,
}

impl Field {
    pub fn at(self, instant: i64) -> i64 {
        self.on(instant.div_euclid(self.tick()))
    }

    /// The least and the greatest value that the field takes during `instants`.
    pub fn range(self, instants: Interval<i64>) -> Interval<i64> {
        let ticks = self.ticks_of(instants);
        let mut range = Interval::new(i64::MAX, i64::MIN);
        for part in self.cycles_forward(ticks).take(ENOUGH_CYCLES).map(|cycle| overlap(cycle, ticks)) {
            range = Interval::new(range.min.min(self.on(part.min)), range.max.max(self.on(part.max)));
        }
        range
    }

    /// The first and the last of `instants` at which the field is within `values`.
    pub fn instants(self, instants: Interval<i64>, values: Interval<i64>) -> Answer<Interval<i64>> {
        let values = overlap(values, self.values());
        if values.is_empty() {
            return Answer::NoValue;
        }
        let ticks = self.ticks_of(instants);
        let matching = |cycle| {
            let run = Ticks::new(self.reaches(cycle, values.min), self.reaches(cycle, values.max + 1) - 1);
            Some(overlap(run, ticks)).filter(|run| !run.is_empty())
        };
        let first = self.cycles_forward(ticks).find_map(matching);
        let last = self.cycles_backward(ticks).find_map(matching);
        let Some((first, last)) = first.zip(last) else {
            return Answer::NoValue;
        };
        Answer::Value(Interval::new(
            if first.min == ticks.min { instants.min } else { first.min * self.tick() },
            if last.max == ticks.max { instants.max } else { (last.max + 1) * self.tick() - 1 },
        ))
    }

    /// The milliseconds in a tick.
    fn tick(self) -> i64 {
        match self {
            Self::Year | Self::Month | Self::Day | Self::DayOfYear | Self::Weekday => MILLIS_PER_DAY,
            Self::Hour => 3_600_000,
            Self::Minute => 60_000,
            Self::Second => 1000,
        }
    }

    fn ticks_of(self, instants: Interval<i64>) -> Ticks {
        Ticks::new(instants.min.div_euclid(self.tick()), instants.max.div_euclid(self.tick()))
    }

    fn on(self, tick: i64) -> i64 {
        match self {
            Self::Year => Date::of(tick).year,
            Self::Month => Date::of(tick).month,
            Self::Day => Date::of(tick).day,
            Self::DayOfYear => tick - first_of(Date::of(tick).year, 1) + 1,
            // 1970-01-01 was a Thursday.
            Self::Weekday => (tick + 3).rem_euclid(7) + 1,
            Self::Hour => tick.rem_euclid(24),
            Self::Minute | Self::Second => tick.rem_euclid(60),
        }
    }

    fn values(self) -> Interval<i64> {
        match self {
            Self::Year => Interval::new(-YEAR_LIMIT, YEAR_LIMIT),
            Self::Month => Interval::new(1, 12),
            Self::Day => Interval::new(1, 31),
            Self::DayOfYear => Interval::new(1, 366),
            Self::Weekday => Interval::new(1, 7),
            Self::Hour => Interval::new(0, 23),
            Self::Minute | Self::Second => Interval::new(0, 59),
        }
    }

    /// The cycle that holds `tick`.
    fn cycle(self, tick: i64) -> Ticks {
        let (first, next) = match self {
            Self::Year => (first_of(-YEAR_LIMIT, 1), first_of(YEAR_LIMIT + 1, 1)),
            Self::Month | Self::DayOfYear => {
                let year = Date::of(tick).year;
                (first_of(year, 1), first_of(year + 1, 1))
            }
            Self::Day => {
                let date = Date::of(tick);
                (tick - date.day + 1, first_of(date.year, date.month + 1))
            }
            Self::Weekday | Self::Hour | Self::Minute | Self::Second => {
                let (values, zero) = (self.values(), tick - self.on(tick));
                (zero + values.min, zero + values.max + 1)
            }
        };
        Ticks::new(first, next - 1)
    }

    fn cycles_forward(self, ticks: Ticks) -> impl Iterator<Item = Ticks> {
        successors(Some(self.cycle(ticks.min)), move |cycle| (cycle.max < ticks.max).then(|| self.cycle(cycle.max + 1)))
    }

    fn cycles_backward(self, ticks: Ticks) -> impl Iterator<Item = Ticks> {
        successors(Some(self.cycle(ticks.max)), move |cycle| (cycle.min > ticks.min).then(|| self.cycle(cycle.min - 1)))
    }

    /// The first tick of `cycle` on which the field is at least `value`, or else the tick after the cycle.
    fn reaches(self, cycle: Ticks, value: i64) -> i64 {
        match self {
            Self::Year => first_of(value, 1),
            Self::Month => first_of(Date::of(cycle.min).year, value),
            _ => (cycle.min + value - self.values().min).min(cycle.max + 1),
        }
    }
}

pub fn overlap(left: Interval<i64>, right: Interval<i64>) -> Interval<i64> {
    Interval::new(left.min.max(right.min), left.max.min(right.max))
}
