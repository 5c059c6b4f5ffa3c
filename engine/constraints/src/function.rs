//! What the constraints of the form `result = f(arguments)` share.
//!
//! Each has a `post`, which ties a given result to the arguments under a condition, and a `define`, which makes a
//! result and restricts nothing. A result stops at ±[`HUGE`] where the exact value is beyond that. No variable of a
//! user gets that far, so for those the constraint is exact.

use tenon_domains::IntSet;
use tenon_kernel::{Atom, Context, HUGE, Lit, Solver, View};

use crate::clause::{post_all, post_any};
use crate::linear::Relation;
use crate::{comparison, member};

/// A function of one variable with at most this many values becomes clauses.
const MAX_TABULATED: u64 = 128;
/// A result loses the values in its gaps one by one if there are at most this many for each value that it keeps.
const MAX_HOLES_PER_VALUE: u64 = 16;
/// Bounds that span more than this cannot be left to creep from one end to the other.
pub(crate) const MAX_CREEPING_SPAN: u64 = 1 << 20;
/// How often on one branch a wide result follows the loosest of several candidates. Such steps are no differences, so
/// the kernel cannot refute a cycle of them. Search then picks a candidate, and the steps become differences.
const MAX_WIDE_STEPS: u64 = 256;

pub(crate) fn clamp(value: i128) -> i64 {
    value.clamp((-HUGE).into(), HUGE.into()) as i64
}

pub(crate) fn is_wide(solver: &Solver, x: View) -> bool {
    let (min, max) = solver.bounds(x);
    max.abs_diff(min) > MAX_CREEPING_SPAN
}

/// Counts one of [`MAX_WIDE_STEPS`] in the propagator's first cell, unless they are used up.
pub(crate) fn take_wide_step(context: &mut Context<'_>) -> bool {
    let steps = context.cell(0);
    context.set_cell(0, steps + 1);
    steps < MAX_WIDE_STEPS
}

pub(crate) fn is_boolean(solver: &Solver, x: View) -> bool {
    matches!(solver.bounds(x), (0..=1, 0..=1))
}

/// The least range that holds all of `xs`.
pub(crate) fn hull(solver: &Solver, xs: impl IntoIterator<Item = View>) -> IntSet {
    let bounds = xs.into_iter().map(|x| solver.bounds(x)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
    IntSet::from_ranges(bounds)
}

/// A new result over `values`, which `post` ties to the arguments where it is `defined`. Elsewhere it takes its
/// value nearest to zero, so that it neither adds solutions nor looks like an overflow.
pub(crate) fn define(
    solver: &mut Solver,
    values: &IntSet,
    defined: Lit,
    post: impl FnOnce(&mut Solver, Lit, View),
) -> (View, Lit) {
    let nearest = values.ranges().iter().map(|&(first, last)| 0.clamp(first, last)).min_by_key(|value| value.abs());
    let Some(nearest) = nearest else { return (View::constant(0), Lit::FALSE) };
    let result = solver.new_int(values);
    if values.len() > 1 {
        post(solver, defined, result);
        post_all(solver, !defined, [result.ge(nearest), result.le(nearest)]);
    }
    (result, defined)
}

/// Posts that `condition` implies that `value` is not `defined`, or is not `result`.
pub(crate) fn post_differs(solver: &mut Solver, condition: Lit, (value, defined): (View, Lit), result: View) {
    let condition = crate::clause::all(solver, [condition, defined]);
    comparison::post(solver, condition, value, Relation::Ne, result);
}

/// A function of one variable, value by value. Its clauses keep both domains consistent.
pub(crate) struct Mapping {
    x: View,
    /// Each result and its argument, ascending.
    pairs: Vec<(i64, i64)>,
}

impl Mapping {
    /// The function on `values`. It is undefined elsewhere.
    pub fn new(x: View, values: &IntSet, function: impl Fn(i64) -> Option<i64>) -> Self {
        let mut pairs: Vec<(i64, i64)> = values.iter().filter_map(|value| Some((function(value)?, value))).collect();
        pairs.sort_unstable();
        Self { x, pairs }
    }

    /// For a function of which one argument is constant and the other has few values.
    pub fn of_pair(solver: &Solver, x: View, y: View, function: impl Fn(i64, i64) -> Option<i64>) -> Option<Self> {
        let few = |x: View| Some(solver.values(x)).filter(|values| values.len() <= MAX_TABULATED);
        match (solver.constant(x), solver.constant(y)) {
            (_, Some(second)) => Some(Self::new(x, &few(x)?, |first| function(first, second))),
            (Some(first), _) => Some(Self::new(y, &few(y)?, |second| function(first, second))),
            _ => None,
        }
    }

    pub fn results(&self) -> IntSet {
        self.pairs.iter().map(|pair| pair.0).collect()
    }

    /// Posts that `condition` implies that the function is defined, and is `result`.
    pub fn post(&self, solver: &mut Solver, condition: Lit, result: View) {
        let (x, possible) = (self.x, solver.values(result));
        let pairs: Vec<(i64, i64)> = self.pairs.iter().copied().filter(|pair| possible.contains(pair.0)).collect();
        restrict(solver, condition, x, &pairs.iter().map(|pair| pair.1).collect());
        restrict(solver, condition, result, &pairs.iter().map(|pair| pair.0).collect());
        for group in pairs.chunk_by(|a, b| a.0 == b.0) {
            let is_result = result.eq(group[0].0);
            group.iter().for_each(|pair| post_any(solver, condition, [x.ne(pair.1), is_result]));
            post_any(solver, condition, group.iter().map(|pair| x.eq(pair.1)).chain([!is_result]));
        }
    }
}

/// Posts that `condition` implies that `x` is one of `values`, at a cost that is linear in their number.
fn restrict(solver: &mut Solver, condition: Lit, x: View, values: &IntSet) {
    let (Some(min), Some(max)) = (values.min(), values.max()) else { return solver.add_clause([!condition]) };
    post_all(solver, condition, [x.ge(min), x.le(max)]);
    if solver.values(x).intersection(&(min..=max).into()).len() <= values.len() * MAX_HOLES_PER_VALUE {
        member::post(solver, condition, x, values);
        if solver.values(x).len() <= values.len() * MAX_HOLES_PER_VALUE {
            solver.encode_values(x);
        }
    } else {
        let jumps = values.gaps().map(|(first, last)| -> [Atom; 2] { [x.le(first - 1), x.ge(last + 1)] });
        jumps.for_each(|jump| post_any(solver, condition, jump));
    }
}
