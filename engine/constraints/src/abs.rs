//! `|x| = result`: the greater of `x` and `-x`. A small domain also passes on its holes.

use tenon_kernel::{Lit, Solver, View};

use crate::clause::post_all;
use crate::function::{self, Mapping};
use crate::linear::Relation;
use crate::{Definition, Kind, comparison, extremum};

inventory::submit! {
    Definition {
        name: "abs",
        summary: "The magnitude of `x` is `result`.",
        parameters: &[Kind::Int.named("x"), Kind::Int.named("result")],
        validate: None,
        holds: |values| values.one(0).abs() == values.one(1),
        post: |solver, condition, views| post(solver, condition, views.one(0), views.one(1)),
        post_negation: |solver, condition, views| {
            let magnitude = define(solver, views.one(0));
            function::post_differs(solver, condition, (magnitude, Lit::TRUE), views.one(1));
        },
    }
}

/// Holes are passed on from a variable with at most this many values.
const MAX_MAPPED: u64 = 64;

/// Posts that `condition` implies `|x| = result`.
pub fn post(solver: &mut Solver, condition: Lit, x: View, result: View) {
    if let Some(magnitude) = as_view(solver, x) {
        return comparison::post(solver, condition, magnitude, Relation::Eq, result);
    }
    post_all(solver, condition, [result.ge(0)]);
    extremum::post_maximum(solver, condition, &[x, -x], result);
    let values = solver.values(x);
    if values.len() <= MAX_MAPPED {
        Mapping::new(x, &values, i64::checked_abs).post(solver, condition, result);
    }
}

/// A view of `|x|`.
pub fn define(solver: &mut Solver, x: View) -> View {
    as_view(solver, x).unwrap_or_else(|| {
        let result = solver.new_int(&(0..=bounds(solver, x).1).into());
        post(solver, Lit::TRUE, x, result);
        result
    })
}

/// Bounds of `|x|` that last.
pub(crate) fn bounds(solver: &Solver, x: View) -> (i64, i64) {
    let (min, max) = solver.bounds(x);
    (min.max(-max).max(0), max.max(-min))
}

fn as_view(solver: &Solver, x: View) -> Option<View> {
    [x, -x].into_iter().find(|&x| solver.bounds(x).0 >= 0)
}
