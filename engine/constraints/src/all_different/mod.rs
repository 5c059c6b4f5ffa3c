//! All different, at three strengths. Each removes the values of fixed variables, which is what makes it correct.

mod bounds;
mod domain;
mod graph;
mod value;

use std::cmp::Ordering;
use std::collections::BTreeSet;

use tenon_kernel::{Lit, Solver, View};

use crate::clause::{implying, post_any};
use crate::linear::Relation;
use crate::occurrence::{all_values, is_decomposable};
use crate::{Definition, Kind, comparison, count};

macro_rules! register {
    ($name:literal, $summary:literal, $post:ident) => {
        inventory::submit! {
            Definition {
                name: $name,
                summary: $summary,
                parameters: &[Kind::Ints.named("xs")],
                validate: None,
                holds: |values| are_distinct(values.many(0)),
                post: |solver, condition, views| $post(solver, condition, views.many(0)),
                post_negation: |solver, condition, views| post_negation(solver, condition, views.many(0)),
            }
        }
    };
}

register!("all_different", "No two of `xs` are equal.", post);
register!("all_different_bounds", "No two of `xs` are equal, with reasoning on ranges of values.", post_bounds);
register!("all_different_domain", "No two of `xs` are equal, with reasoning on sets of values.", post_domain);

/// The negation lists the pairs of up to this many variables.
const MAX_PAIRED: usize = 24;
/// With more variables than this, the limits are checked before each pass over them.
const LONG_PASS: usize = 512;
/// A variable with more values than this stays out of the matching.
const MAX_MATCHED_VALUES: u64 = 1024;
/// With more edges than this, there is no matching.
const MAX_EDGES: u64 = 1 << 20;

fn are_distinct(values: &[i64]) -> bool {
    let mut sorted = values.to_vec();
    sorted.sort_unstable();
    sorted.is_sorted_by(|a, b| a < b)
}

/// Posts that `condition` implies that no two of `xs` are equal.
///
/// This is the default: [`post_bounds`], except that in a fixed solver it looks at ranges seldom while that finds
/// nothing. An editable solver always looks, since its domains must not depend on the edits that came before.
pub fn post(solver: &mut Solver, condition: Lit, xs: &[View]) {
    post_values(solver, condition, xs);
    if xs.len() > 2 {
        solver.post_if(condition, bounds::HallIntervals::new(xs, !solver.is_editable()));
    }
}

/// A fixed variable's value leaves the others. With too few values it fails at once, and with none to spare each
/// value must be used.
fn post_values(solver: &mut Solver, condition: Lit, xs: &[View]) {
    if xs.iter().collect::<BTreeSet<_>>().len() < xs.len() {
        return solver.add_clause([!condition]);
    }
    match *xs {
        [] | [_] => return,
        [x, y] => return comparison::post(solver, condition, x, Relation::Ne, y),
        _ => {}
    }
    let values = all_values(solver, xs);
    let is_small = is_decomposable(xs.len(), values.len());
    if is_small {
        xs.iter().for_each(|&x| solver.encode_values(x));
    }
    match values.len().cmp(&(xs.len() as u64)) {
        Ordering::Less => return solver.add_clause([!condition]),
        Ordering::Equal if is_small => {
            values.iter().for_each(|value| post_any(solver, condition, xs.iter().map(|x| x.eq(value))));
        }
        _ => {}
    }
    solver.post_if(condition, value::DistinctValues { xs: xs.into() });
}

/// Posts that `condition` implies that no two of `xs` are equal. Bounds leave the ranges that other variables fill.
pub fn post_bounds(solver: &mut Solver, condition: Lit, xs: &[View]) {
    post_values(solver, condition, xs);
    if xs.len() > 2 {
        solver.post_if(condition, bounds::HallIntervals::new(xs, false));
    }
}

/// Like [`post`], and every value that is left is part of a solution. Huge domains get [`post_bounds`] instead.
pub fn post_domain(solver: &mut Solver, condition: Lit, xs: &[View]) {
    let size = |x: &View| solver.values(*x).len();
    let (narrow, wide): (Vec<View>, Vec<View>) = xs.iter().partition(|x| size(x) <= MAX_MATCHED_VALUES);
    let is_affordable = narrow.iter().map(size).sum::<u64>() <= MAX_EDGES;
    if is_affordable && wide.is_empty() {
        post_values(solver, condition, xs)
    } else {
        post_bounds(solver, condition, xs)
    }
    if is_affordable && xs.len() > 2 && narrow.len() > 1 {
        let values = all_values(solver, &narrow).iter().collect();
        solver.post_if(condition, domain::Matching::new(narrow, wide, values));
    }
}

/// Posts that `condition` implies that two of `xs` are equal.
pub fn post_negation(solver: &mut Solver, condition: Lit, xs: &[View]) {
    if xs.len() > MAX_PAIRED {
        let repeated = solver.new_int(&all_values(solver, xs));
        return count::post_relation(solver, condition, xs, repeated, Relation::Ge, View::constant(2));
    }
    let pairs = xs.iter().enumerate().flat_map(|(index, &x)| xs[..index].iter().map(move |&y| (x, y)));
    let equalities: Vec<Lit> = pairs
        .map(|(x, y)| implying(solver, |solver, equal| comparison::post(solver, equal, x, Relation::Eq, y)))
        .collect();
    post_any(solver, condition, equalities);
}
