//! Doubles as integers, for code outside the engine, which takes and gives nothing finer.
//!
//! The *rank* of a double is the number of its point on the [`grid`]. Ranks have the order of the line, and `-rank` is
//! the mirror image of `rank`. Where the grid is coarse, a rank stands for all the doubles from its point outward to
//! the next, and the rank 1 also for those between it and zero.

use std::cmp::Ordering;

use tenon_domains::real::{Rational, nearest};
use tenon_kernel::{Atom, Solver, View};

use super::grid;
use super::leaf::Scale;

/// The greatest rank.
pub(super) const LAST: i64 = grid::LAST / 2;
const FINE: std::ops::Range<i64> = rank(f64::from_bits(grid::FINE_START))..rank(f64::from_bits(grid::FINE_END));

/// The rank of `value`. An infinity has the first or the last.
pub const fn rank(value: f64) -> i64 {
    let magnitude = match grid::cell(value.abs()) {
        1 => 1,
        grid::LAST.. => LAST,
        cell => cell / 2,
    };
    if value < 0.0 { -magnitude } else { magnitude }
}

/// A double that has this rank.
pub fn value(rank: i64) -> f64 {
    grid::point(2 * rank.clamp(-LAST, LAST))
}

/// Whether only one double has this rank.
pub fn is_exact(rank: i64) -> bool {
    rank == 0 || FINE.contains(&rank.saturating_abs())
}

/// The least double that has this rank or a higher one.
pub fn least(rank: i64) -> f64 {
    match rank {
        _ if rank <= -LAST => f64::NEG_INFINITY,
        1 => 0f64.next_up(),
        0.. => value(rank),
        _ => value(rank - 1).next_up(),
    }
}

/// The greatest double that has this rank or a lower one.
pub(super) fn greatest(rank: i64) -> f64 {
    -least(-rank)
}

/// A new passive variable over all ranks.
pub fn variable(solver: &mut Solver) -> View {
    solver.new_passive(&(-LAST..=LAST).into())
}

/// The atoms that say that the decimal of the rank `x` is below `bound`, and above it, unless the grid is coarse there.
pub(super) fn sides(x: View, bound: &Rational) -> Option<[Atom; 2]> {
    let near = Some(rank(nearest(bound))).filter(|&near| is_exact(near))?;
    let order = Scale::Decimal.exact(near).cmp(bound);
    Some([x.le(near - i64::from(order != Ordering::Less)), x.ge(near + i64::from(order != Ordering::Greater))])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranks_keep_order_and_hold_their_doubles() {
        let mut rng = fastrand::Rng::with_seed(1);
        let edges = [0, grid::FINE_START - 20, grid::FINE_END - 20, f64::MAX.to_bits() - 39];
        let near_edges = edges.into_iter().flat_map(|bits| bits..bits + 41);
        let samples = near_edges.chain(std::iter::repeat_with(|| rng.u64(..f64::MAX.to_bits())).take(10_000));
        for x in samples.map(f64::from_bits).flat_map(|x| [x, -x]) {
            let own = rank(x);
            assert!(least(own) <= x && x <= greatest(own), "{x:e}");
            assert_eq!([rank(least(own)), rank(value(own)), rank(greatest(own))], [own; 3], "{x:e}");
            assert_eq!(is_exact(own), least(own) == greatest(own), "{x:e}");
        }
    }
}
