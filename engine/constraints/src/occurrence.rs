//! What the constraints that count values share.

use tenon_domains::IntSet;
use tenon_kernel::{Lit, Solver, View};

/// A decomposition may have a literal for this many pairs of a variable and a value. Beyond, a propagator takes over.
const MAX_PAIRS: u64 = 1 << 18;

/// Whether a literal for each pair of a variable and a value is affordable.
pub(crate) fn is_decomposable(variables: usize, values: u64) -> bool {
    values.saturating_mul(variables as u64) <= MAX_PAIRS
}

/// The values that some of `xs` may take.
pub(crate) fn all_values(solver: &Solver, xs: &[View]) -> IntSet {
    let mut ranges = Vec::new();
    xs.iter().for_each(|&x| ranges.extend_from_slice(solver.values(x).ranges()));
    IntSet::from_ranges(ranges)
}

/// New literals of which `condition` implies one. A negation uses them to pick the place that is at fault.
pub(crate) fn choice(solver: &mut Solver, condition: Lit, count: usize) -> Vec<Lit> {
    let picks: Vec<Lit> = (0..count).map(|_| solver.new_bool()).collect();
    crate::clause::post_any(solver, condition, picks.iter().copied());
    picks
}
