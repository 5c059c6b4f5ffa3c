//! The use of a resource over time, in a size that does not depend on the horizon.

/// The use from `begin` until just before `end`. No part begins or ends inside it.
#[derive(Clone, Copy)]
pub(super) struct Segment {
    pub begin: i64,
    pub end: i64,
    pub height: i128,
}

#[derive(Default)]
pub(super) struct Profile {
    /// Ascending. Times that no part covers are left out.
    pub segments: Vec<Segment>,
    /// A time, and the change in height then.
    changes: Vec<(i64, i64)>,
}

impl Profile {
    /// Stacks up parts, each a beginning, a later end and a positive height, and returns a highest segment.
    pub fn build(&mut self, parts: impl Iterator<Item = (i64, i64, i64)>) -> Option<Segment> {
        self.changes.clear();
        parts.for_each(|(begin, end, height)| self.changes.extend([(begin, height), (end, -height)]));
        self.changes.sort_unstable_by_key(|change| change.0);
        self.segments.clear();
        let mut height = 0;
        for pair in self.changes.windows(2) {
            height += i128::from(pair[0].1);
            if pair[0].0 < pair[1].0 && height > 0 {
                self.segments.push(Segment { begin: pair[0].0, end: pair[1].0, height });
            }
        }
        self.segments.iter().max_by_key(|segment| segment.height).copied()
    }

    /// The segments that end after `time`.
    pub fn after(&self, time: i64) -> &[Segment] {
        &self.segments[self.segments.partition_point(|segment| segment.end <= time)..]
    }

    /// The segments that begin before `time`.
    pub fn before(&self, time: i64) -> &[Segment] {
        &self.segments[..self.segments.partition_point(|segment| segment.begin < time)]
    }
}
