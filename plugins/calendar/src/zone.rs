//! Exact bounds between instants and what the clocks of a time zone show.
//!
//! A *local time* is the instant at which a clock in UTC shows the same. It is not monotonic: it jumps over a *gap*
//! when clocks go forward, and repeats a *fold* when they go back.

use std::iter::successors;

use jiff::Timestamp;
use jiff::tz::TimeZone;
use tenon_sdk::Interval;

use crate::civil::DAYS_IN_400_YEARS;
use crate::field::{MILLIS_PER_DAY, overlap};

/// No clock is this far from UTC.
const MAX_OFFSET: i64 = 2 * MILLIS_PER_DAY;

/// The calendar, and so each rule for daylight saving, repeats after this long.
const PERIOD: i64 = DAYS_IN_400_YEARS * MILLIS_PER_DAY;

/// The years 370 to 3570. Clocks never changed before them, and only follow their rules in the last period.
const LOOKED_UP: Interval<i64> = Interval::new(-4 * PERIOD, 4 * PERIOD);

/// The instants that have a local time: 73 million years each way, so that it is within the engine's integers.
const ZONED: Interval<i64> = Interval::new(-1 << 61, 1 << 61);

pub struct Zone(TimeZone);

/// Instants during which the clocks are not changed.
#[derive(Clone, Copy)]
struct Stretch {
    instants: Interval<i64>,
    offset: i64,
}

impl Zone {
    /// The zone with this name in the IANA database, or with a fixed offset such as `+05:30`.
    pub fn named(name: &str) -> Result<Self, String> {
        let zone = jiff::fmt::temporal::DateTimeParser::new().parse_time_zone(name);
        zone.map(Self)
            .map_err(|_| format!("there is no time zone {name:?}: use one like \"Europe/Paris\" or \"+05:30\""))
    }

    pub fn local(&self, instant: i64) -> Option<i64> {
        ZONED.contains(instant).then(|| instant + self.stretch_from(instant).offset)
    }

    /// The least and the greatest local time of `instants`.
    pub fn range(&self, instants: Interval<i64>) -> Option<Interval<i64>> {
        hull(self.stretches_near_ends(instants).map(|stretch| shifted(stretch.instants, stretch.offset)))
    }

    /// The first and the last of `instants` whose local time is within `locals`.
    pub fn instants(&self, instants: Interval<i64>, locals: Interval<i64>) -> Option<Interval<i64>> {
        let near = Interval::new(locals.min.saturating_sub(MAX_OFFSET), locals.max.saturating_add(MAX_OFFSET));
        hull(self.matching(overlap(instants, near), locals))
    }

    /// All instants that have this local time: none in a gap, and two in a fold.
    pub fn instants_showing(&self, local: i64) -> Vec<i64> {
        let near = Interval::new(local.saturating_sub(MAX_OFFSET), local.saturating_add(MAX_OFFSET));
        let mut instants: Vec<i64> = self.matching(near, Interval::new(local, local)).map(|run| run.min).collect();
        instants.sort_unstable();
        instants.dedup();
        instants
    }

    /// The runs near the ends of `instants` whose local time is within `locals`.
    fn matching(&self, instants: Interval<i64>, locals: Interval<i64>) -> impl Iterator<Item = Interval<i64>> {
        let matching = move |stretch: Stretch| overlap(stretch.instants, shifted(locals, -stretch.offset));
        self.stretches_near_ends(instants).map(matching).filter(|run| !run.is_empty())
    }

    /// Instants that are further apart than two offsets have their local times in order, so only the ends of a long
    /// interval bear on bounds.
    fn stretches_near_ends(&self, instants: Interval<i64>) -> impl Iterator<Item = Stretch> {
        let instants = overlap(instants, ZONED);
        let start = Interval::new(instants.min, instants.min.saturating_add(4 * MAX_OFFSET));
        let end = Interval::new(instants.max.saturating_sub(4 * MAX_OFFSET), instants.max);
        let ends = [start, end].map(|end| overlap(end, instants));
        ends.into_iter().filter(|end| !end.is_empty()).flat_map(|end| self.stretches(end))
    }

    fn stretches(&self, instants: Interval<i64>) -> impl Iterator<Item = Stretch> {
        let next =
            move |last: &Stretch| (last.instants.max < instants.max).then(|| self.stretch_from(last.instants.max + 1));
        successors(Some(self.stretch_from(instants.min)), next)
            .map(move |stretch| Stretch { instants: overlap(stretch.instants, instants), ..stretch })
    }

    /// From `instant` until the clocks next change. One that is beyond the database borrows a like one within it.
    fn stretch_from(&self, instant: i64) -> Stretch {
        let like = match instant {
            _ if LOOKED_UP.contains(instant) => instant,
            ..0 => LOOKED_UP.min,
            _ => LOOKED_UP.max - PERIOD + instant % PERIOD,
        };
        // Clocks change on whole seconds.
        let second = Timestamp::from_second(like.div_euclid(1000)).expect("the years that are looked up are in range");
        let change = self.0.following(second).next().map(|change| change.timestamp().as_millisecond());
        let last = change.map_or(i64::MAX, |change| instant.saturating_add(change - 1 - like));
        Stretch { instants: Interval::new(instant, last), offset: 1000 * i64::from(self.0.to_offset(second).seconds()) }
    }
}

fn shifted(interval: Interval<i64>, by: i64) -> Interval<i64> {
    Interval::new(interval.min.saturating_add(by), interval.max.saturating_add(by))
}

fn hull(intervals: impl Iterator<Item = Interval<i64>>) -> Option<Interval<i64>> {
    intervals.reduce(|left, right| Interval::new(left.min.min(right.min), left.max.max(right.max)))
}
