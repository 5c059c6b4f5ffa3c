//! What a search has learned about the reals: solutions that are proved, and boxes that could not be judged.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;
use tenon_domains::interval::Interval;
use tenon_domains::real::Number;
use tenon_kernel::View;

use super::formula::{inflated, magnitude};
use super::lock;

/// Values for the reals of a solution.
#[derive(Clone, Debug, Default)]
pub struct Witness {
    /// A variable that is missing here may have any of its declared values.
    pub values: FxHashMap<View, Number>,
    /// The value of each [`Claim`](super::Claim) that is in force, by its origin.
    pub claims: FxHashMap<usize, i64>,
}

/// The caller's end of an [`explore`](super::explore).
#[derive(Clone, Default)]
pub struct Findings(pub(super) Arc<Mutex<Notes>>);

/// What is known once the search has ended.
#[derive(Default)]
pub struct Summary {
    /// Boxes that were not refuted and stand for no solution that was reported, each with the values of
    /// [`Task::watched`](super::Task::watched).
    pub approximations: Vec<(Vec<i64>, Witness)>,
    /// Whether a box that was left without a proof could hold a new or a better solution. If so, that the kernel
    /// exhausted the search proves only that there are no others.
    pub has_doubt: bool,
    /// Why the search was ended early.
    pub cause: Option<&'static str>,
    /// By how much the objective was last asked to improve, or zero if it cannot improve at all.
    pub gap: Option<f64>,
}

/// Boxes of the listed variables that touch, and so count as one solution.
pub(super) struct Cluster {
    hull: Vec<Interval>,
    /// The first of the boxes, until a solution is reported for them.
    approximation: Option<(Vec<i64>, Witness)>,
}

/// What was found for one assignment of the outputs that are not reals.
#[derive(Default)]
pub(super) struct Slice {
    clusters: Vec<Cluster>,
    /// The solutions that were reported, and how many of them seemed part of a continuum.
    pub reported: Vec<Vec<Interval>>,
    pub not_isolated: usize,
    /// The boxes left without a proof since the last solution.
    pub unproved: u32,
}

#[derive(Default)]
pub(super) struct Notes {
    /// Of the solution that the kernel is about to report.
    pub witness: Witness,
    /// How many solutions there have been.
    pub solutions: u64,
    pub slices: BTreeMap<Vec<i64>, Slice>,
    /// The last cell that the objective may still be in, and by how much a solution beyond it may beat the best one.
    pub cut: Option<(i64, f64)>,
    /// With an objective: the first cell that it could be in, in any box that was left without a proof.
    pub doubt: Option<i64>,
    pub cause: Option<&'static str>,
}

/// Whether two boxes are within `distance` of each other, or within rounding.
pub(super) fn touch(a: &[Interval], b: &[Interval], distance: f64) -> bool {
    a.iter().zip(b).all(|(&a, &b)| inflated(a, distance + 64.0 * f64::EPSILON * magnitude(a)).intersects(b))
}

impl Slice {
    /// Adds a box, which is a solution unless it comes with an approximation. Around a double root, rounding leaves
    /// boxes unrefuted up to about the square root of the precision away, so that is how far clusters reach.
    pub fn add(&mut self, ranges: Vec<Interval>, approximation: Option<(Vec<i64>, Witness)>, precision: f64) {
        let mut joined = Cluster { hull: ranges.clone(), approximation };
        for other in
            self.clusters.extract_if(.., |cluster| touch(&ranges, &cluster.hull, precision.sqrt().max(precision)))
        {
            joined.hull.iter_mut().zip(other.hull).for_each(|(own, other)| *own = own.hull(other));
            joined.approximation = joined.approximation.and(other.approximation);
        }
        self.clusters.push(joined);
    }
}

impl Findings {
    /// The values of the reals in the solution that the kernel is reporting.
    pub fn witness(&self) -> Witness {
        std::mem::take(&mut lock(&self.0).witness)
    }

    /// Call it once the search has ended.
    pub fn summary(&self) -> Summary {
        let notes = std::mem::take(&mut *lock(&self.0));
        let clusters = notes.slices.into_values().flat_map(|slice| slice.clusters);
        let approximations: Vec<_> = clusters.filter_map(|cluster| cluster.approximation).collect();
        let may_be_better = notes.doubt.is_some_and(|doubt| notes.cut.is_none_or(|(cut, _)| doubt <= cut));
        Summary {
            has_doubt: may_be_better || !approximations.is_empty(),
            approximations,
            cause: notes.cause,
            gap: notes.cut.map(|cut| cut.1),
        }
    }
}
