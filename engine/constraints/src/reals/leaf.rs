//! The variables of a formula, and the numbers that their integers stand for.

use std::ops::Bound::{self, Excluded, Included, Unbounded};

use tenon_domains::interval::Interval;
use tenon_domains::real::{Rational, around, integer, shortest};
use tenon_kernel::View;

use super::{doubles, grid};

/// Below this every whole double is its own shortest decimal.
const EXACT_INTEGERS: f64 = 1e15;

/// A rising map from integers to numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Scale {
    /// The integer itself.
    Whole,
    /// From a rank to the shortest decimal that reads back as its double.
    Decimal,
    /// From a rank to where the numbers that round to it start.
    Start,
    /// From a rank to where they end.
    End,
}

impl Scale {
    /// Whether `n` stands for one number.
    pub fn is_exact(self, n: i64) -> bool {
        match self {
            Self::Whole => true,
            Self::Decimal => doubles::is_exact(n),
            Self::Start | Self::End => n.abs() < doubles::LAST,
        }
    }

    /// The number of `n`, which has only one.
    pub fn exact(self, n: i64) -> Rational {
        let exact = |x: f64| Rational::from_float(x).expect("only the first and the last rank are unbounded");
        match self {
            Self::Whole => integer(n),
            Self::Decimal => shortest(doubles::value(n)).expect("a rank has a finite double"),
            Self::Start => (exact(doubles::greatest(n - 1)) + exact(doubles::least(n))) / integer(2),
            Self::End => -Self::Start.exact(-n),
        }
    }

    /// The scale that has the negated numbers at the negated integers.
    fn mirrored(self) -> Self {
        match self {
            Self::Start => Self::End,
            Self::End => Self::Start,
            other => other,
        }
    }

    /// A bound below the numbers of this rank and of all higher ones.
    fn lower(self, rank: i64) -> Bound<f64> {
        let value = doubles::value(rank);
        match self {
            Self::End => Excluded(doubles::greatest(rank).min(f64::MAX)),
            _ if rank <= -doubles::LAST => Unbounded,
            Self::Decimal if value.fract() == 0.0 && value.abs() < EXACT_INTEGERS => Included(value),
            Self::Decimal if doubles::is_exact(rank) => {
                around(&self.exact(rank)).bounds().map_or(Unbounded, |ends| ends.0)
            }
            _ => Excluded(doubles::greatest(rank - 1)),
        }
    }

    fn enclosure(self, min: i64, max: i64) -> Interval {
        Interval::new(self.lower(min), self.mirrored().lower(-max).map(|end| -end)).expect("no double is NaN")
    }

    /// The least rank whose number may be in `x` or above it.
    fn first(self, x: Interval) -> i64 {
        let near = doubles::rank(x.infimum());
        let from_x = Interval::new(x.bounds().map_or(Unbounded, |ends| ends.0), Unbounded).expect("no end is NaN");
        let candidates = (near - 1).max(-doubles::LAST)..=near;
        candidates.into_iter().find(|&rank| self.enclosure(-doubles::LAST, rank).intersects(from_x)).unwrap_or(near + 1)
    }
}

/// A variable of a formula.
#[derive(Clone, Copy)]
pub(super) struct Leaf {
    pub view: View,
    /// A real variable has none: it ranges over the cells of the grid. Any other is fixed before the reals are judged.
    pub scale: Option<Scale>,
    /// Its place among the nodes.
    pub node: usize,
}

impl Leaf {
    /// The numbers that it can be between these bounds of its view.
    pub fn enclosure(&self, (min, max): (i64, i64)) -> Interval {
        match self.scale {
            None => grid::interval(min, max),
            Some(Scale::Whole) => grid::of_integers(min, max),
            Some(scale) => scale.enclosure(min, max),
        }
    }

    /// The bounds of its view within which it can be in `x`. They cross if it cannot.
    pub fn bounds(&self, x: Interval) -> (i64, i64) {
        match self.scale {
            None => grid::cells(x).unwrap_or((1, 0)),
            Some(Scale::Whole) => grid::integers(x),
            Some(_) if x.is_empty() => (1, 0),
            Some(scale) => (scale.first(x), -scale.mirrored().first(-x)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scales_enclose_their_numbers_and_lose_no_rank() {
        let mut rng = fastrand::Rng::with_seed(2);
        let doubles = [0.0, 1.0, 19.99, 0.1, 0.5, 1e15, 1e22, 1e23, 1e-300, 1e300, 2f64.powi(192), 2f64.powi(-192)];
        let random = std::iter::repeat_with(|| rng.f64() * 10f64.powi(rng.i32(-20..20))).take(100);
        for centre in doubles.into_iter().chain(random).flat_map(|x| [x, -x]).map(doubles::rank) {
            for scale in [Scale::Decimal, Scale::Start, Scale::End] {
                for rank in (centre - 1..=centre + 1).filter(|&rank| scale.is_exact(rank)) {
                    let (leaf, number) =
                        (Leaf { view: View::constant(0), scale: Some(scale), node: 0 }, scale.exact(rank));
                    assert!(around(&number).is_subset(leaf.enclosure((rank, rank))), "{scale:?} {rank}");
                    let (min, max) = leaf.bounds(around(&number));
                    assert!(min <= rank && rank <= max && max - min <= 2, "{scale:?} {rank}");
                }
            }
        }
    }
}
