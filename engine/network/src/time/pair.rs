//! Between relations and numbers.
//!
//! The lag of two events is the second one's start minus the first one's. Each relation holds for one range of lags.

use num_integer::Integer;

use super::{Allen, Window};

/// The windows of two events.
#[derive(Clone, Copy)]
pub(crate) struct Pair(pub Window, pub Window);

/// The least and the greatest lag.
pub(crate) type Lags = (i128, i128);

impl Pair {
    /// The relation when the events have these starts.
    pub fn relation_at(&self, first: i128, second: i128) -> Allen {
        Allen::between((first, first + i128::from(self.0.duration)), (second, second + i128::from(self.1.duration)))
    }

    /// The lags that the windows allow.
    pub fn lags(&self) -> Lags {
        let lag = |first: i64, second: i64| i128::from(second) - i128::from(first);
        (lag(self.0.last_start(), self.1.earliest_start), lag(self.0.earliest_start, self.1.last_start()))
    }

    /// The numeric-to-symbolic conversion: the relations that durations, windows and steps allow at these lags.
    pub fn relations(&self, lags: Lags) -> Allen {
        self.pieces(lags).map(|piece| piece.0).collect()
    }

    /// The lag at which one relation holds, if there is just one.
    pub fn only_lag(&self, relation: Allen) -> Option<i128> {
        let (_, (least, most)) = self.pieces(self.lags()).find(|piece| piece.0 == relation)?;
        (least == most).then_some(least)
    }

    /// The relations that are possible at these lags, each with its own lags, ascending.
    pub fn pieces(&self, lags: Lags) -> impl Iterator<Item = (Allen, Lags)> {
        let (first, second) = (i128::from(self.0.duration), i128::from(self.1.duration));
        let (origin, last) = self.lags();
        let (least, most) = (lags.0.max(origin), lags.1.min(last));
        // Any two lags differ by a multiple of this.
        let unit = i128::from(self.0.step.gcd(&self.1.step));
        // The relation changes only where two end points coincide.
        let [p, q, r, s] = [-second, (first - second).min(0), (first - second).max(0), first];
        let ranges = [
            (least, p - 1),
            (p, p),
            (p + 1, q - 1),
            (q, q),
            (q + 1, r - 1),
            (r.max(q + 1), r),
            (r + 1, s - 1),
            (s, s),
            (s + 1, most),
        ];
        ranges.into_iter().filter_map(move |(from, to)| {
            let (mut from, mut to) = (from.max(least), to.min(most));
            if unit > 1 && from <= to {
                (from, to) = (from + (origin - from).rem_euclid(unit), to - (to - origin).rem_euclid(unit));
            }
            (from <= to).then(|| (self.relation_at(0, from), (from, to)))
        })
    }
}
