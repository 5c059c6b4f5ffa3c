//! When an event may happen.

use tenon_domains::IntSet;

use crate::value::check_range;
use crate::values::Values;
use crate::{Error, Result};

/// Up to this many starts are listed, which lets constraints see the holes between them.
const MAX_LISTED: i64 = 256;

/// When an event may happen: it starts at the earliest start or a whole number of steps later, lasts for its duration,
/// and is over by the latest end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Window {
    /// The first start.
    pub earliest_start: i64,
    /// The event ends at this time or before.
    pub latest_end: i64,
    /// How long the event lasts.
    pub duration: i64,
    /// The time from one start to the next.
    pub step: i64,
}

impl Window {
    /// A window with a step of 1. [`Network::event`](crate::Network::event) checks it.
    pub fn new(earliest_start: i64, latest_end: i64, duration: i64) -> Self {
        Self { earliest_start, latest_end, duration, step: 1 }
    }

    /// The same window with another step.
    #[must_use]
    pub fn step(self, step: i64) -> Self {
        Self { step, ..self }
    }

    /// The other methods are for windows that pass.
    pub(crate) fn check(&self, name: &str) -> Result<()> {
        let Self { earliest_start, latest_end, duration, step } = *self;
        [earliest_start, latest_end, duration, step].into_iter().try_for_each(check_range)?;
        let event = if name.is_empty() { "the event".into() } else { format!("the event `{name}`") };
        let cause = if duration < 1 {
            format!("the duration of {event} is {duration}, and must be at least 1")
        } else if step < 1 {
            format!("the step of {event} is {step}, and must be at least 1")
        } else if latest_end < earliest_start {
            format!("the window of {event} ends at {latest_end}, before it starts at {earliest_start}")
        } else if duration > latest_end - earliest_start {
            let room = latest_end - earliest_start;
            format!(
                "{event} is longer than its window: it lasts {duration}, and {earliest_start}..{latest_end} leaves {room}"
            )
        } else {
            return Ok(());
        };
        Err(Error::Invalid(cause))
    }

    pub(crate) fn last_start(&self) -> i64 {
        let slack = self.latest_end - self.duration - self.earliest_start;
        self.earliest_start + slack - slack % self.step
    }

    /// The declared values of its event.
    pub(crate) fn values(&self) -> Values {
        let (first, last) = (self.earliest_start, self.last_start());
        match (last - first) / self.step {
            _ if self.step == 1 => Values::Codes((first..=last).into()),
            steps @ ..MAX_LISTED => Values::Codes((0..=steps).map(|count| first + count * self.step).collect()),
            _ => Values::Starts(Box::new(Starts { ranges: vec![(first, last)], step: self.step })),
        }
    }

    /// Its starts that are among `times`.
    pub(crate) fn starts_in(&self, times: &IntSet) -> Starts {
        Starts { ranges: vec![(self.earliest_start, self.last_start())], step: self.step }.among(times)
    }
}

/// Times at which an event can start: runs of them, each a step apart.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Starts {
    ranges: Vec<(i64, i64)>,
    step: i64,
}

impl Starts {
    /// The first and the last start of each run, ascending. At least one start is missing between two runs.
    pub fn ranges(&self) -> &[(i64, i64)] {
        &self.ranges
    }

    /// The time from one start of a run to the next.
    pub fn step(&self) -> i64 {
        self.step
    }

    /// Whether there is no start.
    pub fn is_empty(&self) -> bool {
        self.ranges.is_empty()
    }

    /// Whether `time` is a start.
    pub fn contains(&self, time: i64) -> bool {
        let run = self.ranges.get(self.ranges.partition_point(|run| run.1 < time));
        run.is_some_and(|run| run.0 <= time && (time - run.0) % self.step == 0)
    }

    /// The starts, and the times between those of one run.
    pub(crate) fn hull(&self) -> IntSet {
        IntSet::from_ranges(self.ranges.iter().copied())
    }

    /// Those that are among `times`.
    pub(crate) fn among(&self, times: &IntSet) -> Self {
        let (origin, step) = (self.ranges.first().map_or(0, |run| run.0), self.step);
        let mut ranges: Vec<(i64, i64)> = Vec::new();
        for &(from, to) in self.hull().intersection(times).ranges() {
            let (first, last) = (from + (origin - from).rem_euclid(step), to - (to - origin).rem_euclid(step));
            match ranges.last_mut() {
                _ if first > last => {}
                Some(run) if first - run.1 == step => run.1 = last,
                _ => ranges.push((first, last)),
            }
        }
        Self { ranges, step }
    }
}
