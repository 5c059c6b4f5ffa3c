//! The cells that a real variable ranges over.
//!
//! An even cell is a point, which is a double, and an odd cell is the open gap between two points. Cells have the
//! order of the line, and `-cell` is the mirror image of `cell`. So `x ≤ c` is a bound on an integer, and its negation
//! is exactly `x > c`. Every double between 2⁻¹⁹² and 2¹⁹² is a point, and one in sixteen beyond: all would not fit.

use std::ops::Bound;

use tenon_domains::interval::Interval;
use tenon_kernel::{Domains, View};

/// The bits of the doubles at which the fine part of the grid starts and ends.
pub(super) const FINE_START: u64 = (1023 - 192) << 52;
pub(super) const FINE_END: u64 = (1023 + 192) << 52;
/// How many bits of the mantissa the coarse parts drop.
const DROPPED: u32 = 4;
/// The numbers of the points there.
const START_RANK: u64 = FINE_START >> DROPPED;
const END_RANK: u64 = START_RANK + (FINE_END - FINE_START);

/// The cell of the numbers beyond the last point. The first cell is `-LAST`.
pub const LAST: i64 = cell(f64::INFINITY) - 1;

/// The cell that holds `value`. An infinity gives the point just beyond the grid.
pub const fn cell(value: f64) -> i64 {
    let bits = value.abs().to_bits();
    let rank = match bits {
        ..FINE_START => bits >> DROPPED,
        FINE_START..FINE_END => START_RANK + (bits - FINE_START),
        FINE_END.. => END_RANK + ((bits - FINE_END) >> DROPPED),
    };
    let is_between = !matches!(bits, FINE_START..FINE_END) && bits.trailing_zeros() < DROPPED;
    let magnitude = 2 * rank as i64 + is_between as i64;
    if value < 0.0 { -magnitude } else { magnitude }
}

/// The double of an even cell.
pub(super) fn point(cell: i64) -> f64 {
    let bits = match cell.unsigned_abs() / 2 {
        rank @ ..START_RANK => rank << DROPPED,
        rank @ START_RANK..END_RANK => FINE_START + (rank - START_RANK),
        rank @ END_RANK.. => FINE_END + ((rank - END_RANK) << DROPPED),
    };
    f64::from_bits(bits).copysign(cell as f64)
}

/// The first and the last cell that meet `interval`, unless it is empty.
pub fn cells(interval: Interval) -> Option<(i64, i64)> {
    let first = |bound: Bound<f64>| match bound {
        Bound::Included(value) => cell(value),
        Bound::Excluded(value) => cell(value) | 1,
        Bound::Unbounded => -LAST,
    };
    interval.bounds().map(|(low, high)| (first(low), -first(high.map(|value| -value))))
}

/// The numbers in the cells from `first` to `last`.
pub fn interval(first: i64, last: i64) -> Interval {
    let lower = |cell: i64| if cell % 2 == 0 { Bound::Included(point(cell)) } else { Bound::Excluded(point(cell - 1)) };
    Interval::new(lower(first), lower(-last).map(|value| -value)).expect("no point is NaN")
}

/// The numbers between the current bounds of the real variable `x`.
pub fn current(domains: &Domains, x: View) -> Interval {
    interval(domains.min(x), domains.max(x))
}

/// The tightest interval that holds the integers from `min` to `max`.
pub fn of_integers(min: i64, max: i64) -> Interval {
    let below = |n: i64| if n as f64 as i128 > n.into() { (n as f64).next_down() } else { n as f64 };
    Interval::closed(below(min), -below(-max)).expect("no integer is NaN")
}

/// The least and the greatest integer in `interval`, as far as an `i64` reaches. They cross if there is none.
pub fn integers(interval: Interval) -> (i64, i64) {
    let first = |x: Interval| {
        let ceiling = x.infimum().ceil();
        (ceiling as i64).saturating_add(i64::from(ceiling == x.infimum() && !x.contains(ceiling)))
    };
    (first(interval), first(-interval).saturating_neg())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_keep_order_and_hold_their_numbers() {
        const { assert!(LAST < tenon_domains::MAX_INT) };
        assert_eq!(interval(-LAST, LAST), Interval::ENTIRE);
        let mut rng = fastrand::Rng::with_seed(1);
        let edges = [0, 1, FINE_START - 1, FINE_START, FINE_END - 1, FINE_END, f64::MAX.to_bits() - 1];
        let samples = edges.into_iter().chain(std::iter::repeat_with(|| rng.u64(..f64::MAX.to_bits())).take(10_000));
        for x in samples.map(f64::from_bits).flat_map(|x| [x, -x]) {
            let own = interval(cell(x), cell(x));
            assert!(own.contains(x) && cell(x) <= cell(x.next_up()), "{x:e}");
            assert_eq!(cells(own), Some((cell(x), cell(x))));
        }
    }
}
