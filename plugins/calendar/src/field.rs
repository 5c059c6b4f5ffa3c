//! Exact bounds between instants and one field of their dates.
//!
//! A field only rises during a *cycle*, and then starts again: the month's cycle is a year, the day's a month, the
//! weekday's a week, and the year's is all time. Any three cycles in a row hold every value, so no loop here is long.

use std::iter::successors;

use tenon_sdk::{Answer, Interval};

use crate::civil::{Date, first_of};

pub const MILLIS_PER_DAY: i64 = 86_400_000;

/// No instant is this many years from the year 0.
const YEAR_LIMIT: i64 = 300_000_000;

/// Days since 1970-01-01.
type Days = Interval<i64>;

#[derive(Clone, Copy, Debug)]
pub enum Field {
    Year,
    Month,
    Day,
    Weekday,
}

impl Field {
    pub fn at(self, instant: i64) -> i64 {
        self.on(instant.div_euclid(MILLIS_PER_DAY))
    }

    /// The least and the greatest value that the field takes during `instants`.
    pub fn range(self, instants: Interval<i64>) -> Interval<i64> {
        let days = days_of(instants);
        let mut range = Interval::new(i64::MAX, i64::MIN);
        for part in self.cycles_forward(days).take(4).map(|cycle| overlap(cycle, days)) {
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
        let days = days_of(instants);
        let matching = |cycle| {
            let run = Days::new(self.reaches(cycle, values.min), self.reaches(cycle, values.max + 1) - 1);
            Some(overlap(run, days)).filter(|run| !run.is_empty())
        };
        let first = self.cycles_forward(days).find_map(matching);
        let last = self.cycles_backward(days).find_map(matching);
        let Some((first, last)) = first.zip(last) else {
            return Answer::NoValue;
        };
        Answer::Value(Interval::new(
            if first.min == days.min { instants.min } else { first.min * MILLIS_PER_DAY },
            if last.max == days.max { instants.max } else { (last.max + 1) * MILLIS_PER_DAY - 1 },
        ))
    }

    fn on(self, day: i64) -> i64 {
        match self {
            Self::Year => Date::of(day).year,
            Self::Month => Date::of(day).month,
            Self::Day => Date::of(day).day,
            // 1970-01-01 was a Thursday.
            Self::Weekday => (day + 3).rem_euclid(7) + 1,
        }
    }

    fn values(self) -> Interval<i64> {
        match self {
            Self::Year => Interval::new(-YEAR_LIMIT, YEAR_LIMIT),
            Self::Month => Interval::new(1, 12),
            Self::Day => Interval::new(1, 31),
            Self::Weekday => Interval::new(1, 7),
        }
    }

    /// The cycle that holds `day`.
    fn cycle(self, day: i64) -> Days {
        let (first, next) = match self {
            Self::Year => (first_of(-YEAR_LIMIT, 1), first_of(YEAR_LIMIT + 1, 1)),
            Self::Month => {
                let year = Date::of(day).year;
                (first_of(year, 1), first_of(year + 1, 1))
            }
            Self::Day => {
                let date = Date::of(day);
                (day - date.day + 1, first_of(date.year, date.month + 1))
            }
            Self::Weekday => {
                let monday = day - self.on(day) + 1;
                (monday, monday + 7)
            }
        };
        Days::new(first, next - 1)
    }

    fn cycles_forward(self, days: Days) -> impl Iterator<Item = Days> {
        successors(Some(self.cycle(days.min)), move |cycle| (cycle.max < days.max).then(|| self.cycle(cycle.max + 1)))
    }

    fn cycles_backward(self, days: Days) -> impl Iterator<Item = Days> {
        successors(Some(self.cycle(days.max)), move |cycle| (cycle.min > days.min).then(|| self.cycle(cycle.min - 1)))
    }

    /// The first day of `cycle` on which the field is at least `value`, or else the day after the cycle.
    fn reaches(self, cycle: Days, value: i64) -> i64 {
        match self {
            Self::Year => first_of(value, 1),
            Self::Month => first_of(Date::of(cycle.min).year, value),
            Self::Day | Self::Weekday => (cycle.min + value - 1).min(cycle.max + 1),
        }
    }
}

fn days_of(instants: Interval<i64>) -> Days {
    Days::new(instants.min.div_euclid(MILLIS_PER_DAY), instants.max.div_euclid(MILLIS_PER_DAY))
}

fn overlap(left: Interval<i64>, right: Interval<i64>) -> Interval<i64> {
    Interval::new(left.min.max(right.min), left.max.min(right.max))
}
