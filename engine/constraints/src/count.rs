//! How often a value occurs: a linear constraint over one literal for each variable.

use tenon_kernel::{Lit, Solver, View};

use crate::linear::{self, Relation, Sum};
use crate::{Arguments, Definition, Kind, comparison};

inventory::submit! {
    Definition {
        name: "count",
        summary: "Exactly `total` of `xs` equal `value`.",
        parameters: &[Kind::Ints.named("xs"), Kind::Int.named("value"), Kind::Int.named("total")],
        validate: None,
        holds: |values| values.many(0).iter().filter(|&&x| x == values.one(1)).count() as i64 == values.one(2),
        post: |solver, condition, views| post_arguments(solver, condition, views, Relation::Eq),
        post_negation: |solver, condition, views| post_arguments(solver, condition, views, Relation::Ne),
    }
}

fn post_arguments(solver: &mut Solver, condition: Lit, views: &Arguments<View>, relation: Relation) {
    post_relation(solver, condition, views.many(0), views.one(1), relation, views.one(2));
}

/// Posts that `condition` implies that the number of `xs` that equal `value` is in `relation` to `total`.
pub fn post_relation(solver: &mut Solver, condition: Lit, xs: &[View], value: View, relation: Relation, total: View) {
    let constant = solver.constant(value);
    let matches = xs.iter().map(|&x| match constant {
        Some(value) => solver.literal(x.eq(value)),
        None => comparison::reify(solver, x, Relation::Eq, value),
    });
    let excess = Sum::of(matches.filter(|&lit| lit != Lit::FALSE)).plus(-1, total);
    linear::post(solver, condition, excess, relation);
}
