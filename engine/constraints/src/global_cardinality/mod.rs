//! How often each of several values occurs: a count for each, and the sums that tie the counts together.

mod tally;

use std::collections::BTreeMap;

use tenon_domains::IntSet;
use tenon_kernel::{Lit, Solver, View};

use crate::clause::{implying, post_all, post_any};
use crate::linear::{self, Relation, Sum};
use crate::occurrence::{choice, is_decomposable};
use crate::{Arguments, Definition, Kind, comparison, count};

inventory::submit! {
    Definition {
        name: "global_cardinality",
        summary: "Exactly `counts[i]` of `xs` equal `values[i]`.",
        parameters: &[Kind::Ints.named("xs"), Kind::Constants.named("values"), Kind::Ints.named("counts").as_long_as(1)],
        validate: None,
        holds,
        post: |solver, condition, views| post(solver, condition, views.many(0), views.constants(1), views.many(2)),
        post_negation: |solver, condition, views| {
            post_negation(solver, condition, views.many(0), views.constants(1), views.many(2));
        },
    }
}

fn holds(arguments: &Arguments<i64>) -> bool {
    let mut found = BTreeMap::new();
    arguments.many(0).iter().for_each(|x| *found.entry(x).or_insert(0) += 1);
    arguments.constants(1).iter().zip(arguments.many(2)).all(|(value, count)| found.get(value).unwrap_or(&0) == count)
}

/// Posts that `condition` implies that exactly `counts[i]` of `xs` equal `values[i]`. Other values are free.
pub fn post(solver: &mut Solver, condition: Lit, xs: &[View], values: &[i64], counts: &[View]) {
    let mut cover = BTreeMap::new();
    for (&value, &count) in values.iter().zip(counts) {
        post_all(solver, condition, [count.ge(0), count.le(xs.len() as i64)]);
        if let Some(earlier) = cover.insert(value, count) {
            comparison::post(solver, condition, earlier, Relation::Eq, count);
        }
    }
    if is_decomposable(xs.len(), cover.len() as u64) {
        for (&value, &count) in &cover {
            count::post_relation(solver, condition, xs, View::constant(value), Relation::Eq, count);
        }
    } else {
        solver.post_if(condition, tally::Tally::new(xs, &cover));
    }
    post_implied_sums(solver, condition, xs, &cover);
}

/// Posts the sums that hold if each value of `cover` occurs in `xs` as often as its view says.
pub fn post_implied_sums(solver: &mut Solver, condition: Lit, xs: &[View], cover: &BTreeMap<i64, View>) {
    let covered: IntSet = cover.keys().copied().collect();
    let certain = xs.iter().filter(|&&x| solver.values(x).is_subset(&covered)).count();
    let total = Sum::of(cover.values().copied());
    linear::post(solver, condition, total.clone().offset(-(xs.len() as i64)), Relation::Le);
    linear::post(solver, condition, total.offset(-(certain as i64)), Relation::Ge);

    // The values add up too. Where all counts are constants, that seldom pays for a sum over all the variables.
    if certain == xs.len() && cover.values().any(|&count| solver.constant(count).is_none()) {
        let weighted = Sum::weighted(cover.iter().map(|(&value, &count)| (value, count)));
        let excess = xs.iter().fold(weighted, |sum, &x| sum.plus(-1, x));
        if excess.fits(solver) {
            linear::post(solver, condition, excess, Relation::Eq);
        }
    }
}

/// Posts that `condition` implies that some `counts[i]` is not the number of `xs` that equal `values[i]`.
pub fn post_negation(solver: &mut Solver, condition: Lit, xs: &[View], values: &[i64], counts: &[View]) {
    if is_decomposable(xs.len(), values.len() as u64) {
        let faults = values.iter().zip(counts).map(|(&value, &count)| {
            implying(solver, |solver, wrong| {
                count::post_relation(solver, wrong, xs, View::constant(value), Relation::Ne, count);
            })
        });
        let faults: Vec<Lit> = faults.collect();
        return post_any(solver, condition, faults);
    }
    let miscounted = solver.new_int(&values.iter().copied().collect());
    let actual = solver.new_int(&(0..=xs.len() as i64).into());
    count::post_relation(solver, Lit::TRUE, xs, miscounted, Relation::Eq, actual);
    for ((pick, &value), &count) in choice(solver, condition, values.len()).into_iter().zip(values).zip(counts) {
        post_all(solver, pick, [miscounted.eq(value)]);
        comparison::post(solver, pick, actual, Relation::Ne, count);
    }
}
