//! Sets of integers, stored as ranges.

use std::fmt;
use std::ops::RangeInclusive;

use smallvec::SmallVec;

/// A set of integers. Its cost grows with the number of its gaps, not of its values.
///
/// ```
/// # use tenon_domains::IntSet;
/// let set = IntSet::from(1..=1_000_000_000).difference(&IntSet::from([5]));
/// assert_eq!(set.to_string(), "{1..4, 6..1000000000}");
/// ```
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct IntSet {
    /// Ascending, none empty, and with at least one missing value between neighbours.
    ranges: SmallVec<[(i64, i64); 1]>,
}

impl IntSet {
    /// The empty set.
    pub fn new() -> Self {
        Self::default()
    }

    /// The union of `(first, last)` ranges, which may be empty, overlap and come in any order.
    pub fn from_ranges(ranges: impl IntoIterator<Item = (i64, i64)>) -> Self {
        let mut ranges: SmallVec<[(i64, i64); 1]> = ranges.into_iter().filter(|(first, last)| first <= last).collect();
        ranges.sort_unstable();
        ranges.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1.saturating_add(1);
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        ranges.shrink_to_fit();
        Self { ranges }
    }

    /// The longest runs of consecutive values as `(first, last)`, ascending.
    pub fn ranges(&self) -> &[(i64, i64)] {
        &self.ranges
    }

    /// The runs of missing values between the least and the greatest, as `(first, last)`, ascending.
    pub fn gaps(&self) -> impl Iterator<Item = (i64, i64)> + '_ {
        self.ranges.windows(2).map(|pair| (pair[0].1 + 1, pair[1].0 - 1))
    }

    /// The values, ascending.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = i64> + '_ {
        self.ranges.iter().flat_map(|&(first, last)| first..=last)
    }

    /// Whether there are no values.
    pub fn is_empty(&self) -> bool {
        self.ranges.is_empty()
    }

    /// The number of values, or `u64::MAX` if there are more.
    pub fn len(&self) -> u64 {
        self.ranges
            .iter()
            .fold(0, |sum: u64, &(first, last)| sum.saturating_add(last.abs_diff(first)).saturating_add(1))
    }

    /// The least value.
    pub fn min(&self) -> Option<i64> {
        self.ranges.first().map(|range| range.0)
    }

    /// The greatest value.
    pub fn max(&self) -> Option<i64> {
        self.ranges.last().map(|range| range.1)
    }

    /// Whether `value` is in the set.
    pub fn contains(&self, value: i64) -> bool {
        let index = self.ranges.partition_point(|range| range.1 < value);
        self.ranges.get(index).is_some_and(|range| range.0 <= value)
    }

    /// The values in either set.
    #[must_use]
    pub fn union(&self, other: &Self) -> Self {
        Self::from_ranges(self.ranges.iter().chain(&other.ranges).copied())
    }

    /// The values in both sets.
    #[must_use]
    pub fn intersection(&self, other: &Self) -> Self {
        let mut ranges = SmallVec::new();
        let (mut left, mut right) = (self.ranges(), other.ranges());
        while let (Some(a), Some(b)) = (left.first(), right.first()) {
            let common = (a.0.max(b.0), a.1.min(b.1));
            if common.0 <= common.1 {
                ranges.push(common);
            }
            if a.1 < b.1 {
                left = &left[1..];
            } else {
                right = &right[1..];
            }
        }
        Self { ranges }
    }

    /// The values in this set and not in `other`.
    #[must_use]
    pub fn difference(&self, other: &Self) -> Self {
        let (Some(min), Some(max)) = (other.min(), other.max()) else { return self.clone() };
        let below = min.checked_sub(1).map(|last| (i64::MIN, last));
        let above = max.checked_add(1).map(|first| (first, i64::MAX));
        self.intersection(&Self { ranges: below.into_iter().chain(other.gaps()).chain(above).collect() })
    }

    /// Whether every value is also in `other`.
    pub fn is_subset(&self, other: &Self) -> bool {
        self.intersection(other) == *self
    }
}

impl From<RangeInclusive<i64>> for IntSet {
    fn from(range: RangeInclusive<i64>) -> Self {
        Self::from_ranges([range.into_inner()])
    }
}

impl<const N: usize> From<[i64; N]> for IntSet {
    fn from(values: [i64; N]) -> Self {
        values.into_iter().collect()
    }
}

impl FromIterator<i64> for IntSet {
    fn from_iter<I: IntoIterator<Item = i64>>(values: I) -> Self {
        Self::from_ranges(values.into_iter().map(|value| (value, value)))
    }
}

/// `1..5` for one run of several values, and otherwise `{1, 3..5}`.
impl fmt::Display for IntSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let runs: Vec<String> = self
            .ranges
            .iter()
            .map(|&(first, last)| if first == last { first.to_string() } else { format!("{first}..{last}") })
            .collect();
        match self.ranges() {
            [(first, last)] if first < last => f.write_str(&runs[0]),
            _ => write!(f, "{{{}}}", runs.join(", ")),
        }
    }
}

impl fmt::Debug for IntSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn operations_agree_with_a_plain_set() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let [a, b]: [BTreeSet<i64>; 2] =
                std::array::from_fn(|_| (0..rng.usize(..12)).map(|_| rng.i64(-6..6)).collect());
            let [x, y]: [IntSet; 2] = [&a, &b].map(|set| set.iter().copied().collect());
            assert_eq!(x.union(&y), (&a | &b).into_iter().collect());
            assert_eq!(x.intersection(&y), (&a & &b).into_iter().collect());
            assert_eq!(x.difference(&y), (&a - &b).into_iter().collect());
            assert_eq!(x.is_subset(&y), a.is_subset(&b));
            assert_eq!(x.len(), a.len() as u64);
            assert!((-7..7).all(|value| x.contains(value) == a.contains(&value)));
        }
    }

    #[test]
    fn the_ends_of_i64_do_not_wrap() {
        let all = IntSet::from(i64::MIN..=i64::MAX);
        assert_eq!(all.len(), u64::MAX);
        assert!(all.difference(&all).is_empty());
        assert_eq!(all.union(&IntSet::from([i64::MAX])), all);
    }
}
