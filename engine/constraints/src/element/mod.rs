//! `xs[index] = result`, counted from 1. Constants and Booleans become clauses.

mod variable;

use tenon_domains::IntSet;
use tenon_kernel::{Lit, Solver, View};

use crate::clause::{self, post_all, post_any};
use crate::function::{self, Mapping, is_boolean};
use crate::linear::Relation;
use crate::{Definition, Kind, comparison};

inventory::submit! {
    Definition {
        name: "element",
        summary: "`xs[index]` is `result`, where the first entry has the index 1.",
        parameters: &[Kind::Int.named("index"), Kind::Ints.named("xs"), Kind::Int.named("result")],
        validate: None,
        holds: |values| (1..).zip(values.many(1)).any(|entry| entry == (values.one(0), &values.one(2))),
        post: |solver, condition, views| post(solver, condition, views.one(0), views.many(1), views.one(2)),
        post_negation: |solver, condition, views| {
            let value = define(solver, views.one(0), views.many(1));
            function::post_differs(solver, condition, value, views.one(2));
        },
    }
}

/// Posts that `condition` implies `xs[index] = result`.
pub fn post(solver: &mut Solver, condition: Lit, index: View, xs: &[View], result: View) {
    post_all(solver, condition, [index.ge(1), index.le(xs.len() as i64)]);
    let positions = positions(solver, index, xs);
    let entries = || positions.iter().map(|position| entry(xs, position));
    if let Some(mapping) = as_mapping(solver, index, xs, &positions) {
        mapping.post(solver, condition, result);
    } else if let Some(only) = only_entry(xs, &positions) {
        comparison::post(solver, condition, only, Relation::Eq, result);
    } else if entries().all(|x| is_boolean(solver, x)) {
        post_all(solver, condition, [result.ge(0), result.le(1)]);
        for (position, x) in positions.iter().zip(entries()) {
            post_any(solver, condition, [index.ne(position), x.le(0), result.ge(1)]);
            post_any(solver, condition, [index.ne(position), x.ge(1), result.le(0)]);
        }
        post_any(solver, condition, entries().map(|x| x.ge(1)).chain([result.le(0)]));
        post_any(solver, condition, entries().map(|x| x.le(0)).chain([result.ge(1)]));
    } else {
        variable::post(solver, condition, index, xs, &positions, result);
    }
}

/// A view of `xs[index]`, and a literal that tells whether the index is in range.
pub fn define(solver: &mut Solver, index: View, xs: &[View]) -> (View, Lit) {
    let positions = positions(solver, index, xs);
    let defined = clause::all(solver, [index.ge(1), index.le(xs.len() as i64)]);
    if let Some(only) = only_entry(xs, &positions) {
        return (only, defined);
    }
    let values = match as_mapping(solver, index, xs, &positions) {
        Some(mapping) => mapping.results(),
        None => {
            let domains: Vec<IntSet> = positions.iter().map(|position| solver.values(entry(xs, position))).collect();
            IntSet::from_ranges(domains.iter().flat_map(IntSet::ranges).copied())
        }
    };
    function::define(solver, &values, defined, |solver, defined, result| post(solver, defined, index, xs, result))
}

fn entry(xs: &[View], position: i64) -> View {
    xs[position as usize - 1]
}

/// The values of `index` that are in range.
fn positions(solver: &Solver, index: View, xs: &[View]) -> IntSet {
    solver.values(index).intersection(&(1..=xs.len() as i64).into())
}

/// The entry that is at all of `positions`, if there is one.
fn only_entry(xs: &[View], positions: &IntSet) -> Option<View> {
    let first = entry(xs, positions.min()?);
    positions.iter().all(|position| entry(xs, position) == first).then_some(first)
}

fn as_mapping(solver: &Solver, index: View, xs: &[View], positions: &IntSet) -> Option<Mapping> {
    let constant = |position| solver.constant(entry(xs, position));
    positions.iter().all(|position| constant(position).is_some()).then(|| Mapping::new(index, positions, constant))
}
