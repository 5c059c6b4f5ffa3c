//! The number of different values: a literal for each value that is used, and bounds from disjoint ranges.
//!
//! The lower bound is from Beldiceanu, "Pruning for the minimum constraint family and for the number of distinct
//! values constraint family" (2001).

use std::collections::BTreeSet;

use tenon_kernel::{Atom, Context, Domains, Lazy, Lit, Outcome, Priority, Propagator, Solver, Subscriptions, View};

use crate::clause::{any, post_all};
use crate::linear::{self, Relation, Sum};
use crate::occurrence::{all_values, is_decomposable};
use crate::{Definition, Kind, comparison};

inventory::submit! {
    Definition {
        name: "n_value",
        summary: "`xs` take exactly `total` different values.",
        parameters: &[Kind::Ints.named("xs"), Kind::Int.named("total")],
        validate: None,
        holds: |values| values.many(0).iter().collect::<BTreeSet<_>>().len() as i64 == values.one(1),
        post: |solver, condition, views| post(solver, condition, views.many(0), views.one(1)),
        post_negation: |solver, condition, views| post_negation(solver, condition, views.many(0), views.one(1)),
    }
}

/// With more values than this for each variable, a literal for each value says too little to pay.
const MAX_VALUES_PER_VARIABLE: u64 = 64;

/// Posts that `condition` implies that `xs` take exactly `total` different values.
pub fn post(solver: &mut Solver, condition: Lit, xs: &[View], total: View) {
    let values = all_values(solver, xs);
    let most = values.len().min(xs.len() as u64);
    post_all(solver, condition, [total.ge(xs.len().min(1) as i64), total.le(most as i64)]);
    if is_decomposable(xs.len(), values.len()) && values.len() <= MAX_VALUES_PER_VARIABLE * xs.len() as u64 {
        xs.iter().for_each(|&x| solver.encode_values(x));
        let used = Sum::of(values.iter().map(|value| any(solver, xs.iter().map(|x| x.eq(value)))));
        linear::post(solver, condition, used.plus(-1, total), Relation::Eq);
    }
    solver
        .post_if(condition, Ranges { xs: xs.into(), total, apart: Vec::new(), repeats: Vec::new(), taken: Vec::new() });
}

/// Posts that `condition` implies that `xs` do not take exactly `total` different values.
pub fn post_negation(solver: &mut Solver, condition: Lit, xs: &[View], total: View) {
    let actual = solver.new_int(&(0..=xs.len() as i64).into());
    post(solver, Lit::TRUE, xs, actual);
    comparison::post(solver, condition, actual, Relation::Ne, total);
}

/// Variables whose ranges are disjoint each add a value, and one that is fixed to another's value adds none.
struct Ranges {
    /// By rising maximum, and then by falling minimum, as of the last run.
    xs: Box<[View]>,
    total: View,
    /// Variables with disjoint ranges, ascending, each with its maximum.
    apart: Vec<(View, i64)>,
    /// The atoms that fix variables to the same values.
    repeats: Vec<Atom>,
    /// The values of fixed variables, ascending.
    taken: Vec<i64>,
}

impl Ranges {
    /// Adds that the variables of `apart` lie in disjoint ranges.
    fn separate(apart: &[(View, i64)], reason: &mut Vec<Atom>) {
        reason.extend(apart.windows(2).flat_map(|pair| [pair[0].0.le(pair[0].1), pair[1].0.ge(pair[0].1 + 1)]));
    }

    fn bound_below(&mut self, context: &mut Context<'_>) -> Outcome {
        self.apart.clear();
        for &x in &self.xs {
            if self.apart.last().is_none_or(|&(_, max)| max < context.min(x)) {
                self.apart.push((x, context.max(x)));
            }
        }
        let (apart, least) = (&self.apart, self.apart.len() as i64);
        context.set(self.total.ge(least), |_: &Domains, reason: &mut Vec<Atom>| Self::separate(apart, reason))?;
        if context.max(self.total) > least {
            return Ok(());
        }
        // No value is left to spare, so each variable shares its value with one of those that are apart.
        let (Some(&(first, _)), Some(&(last, max))) = (apart.first(), apart.last()) else { return Ok(()) };
        let min = context.min(first);
        for (side, edge, bound) in self.xs.iter().flat_map(|&x| [(x, first, min), (-x, -last, -max)]) {
            if context.min(side) < bound {
                context.check_limits()?;
                context.set(side.ge(bound), |_: &Domains, reason: &mut Vec<Atom>| {
                    reason.extend([self.total.le(least), edge.ge(bound)]);
                    Self::separate(apart, reason);
                })?;
            }
        }
        Ok(())
    }

    fn bound_above(&mut self, context: &mut Context<'_>) -> Outcome {
        self.repeats.clear();
        let mut most = self.xs.len() as i64;
        for pair in self.xs.windows(2) {
            if let Some(value) = context.value(pair[0]).filter(|&value| context.value(pair[1]) == Some(value)) {
                self.repeats.extend([pair[0].eq(value), pair[1].eq(value)]);
                most -= 1;
            }
        }
        self.repeats.dedup();
        self.taken.clear();
        self.taken.extend(self.xs.iter().filter_map(|&x| context.value(x)));
        context.set(self.total.le(most), &self.repeats[..])?;
        if context.min(self.total) < most {
            return Ok(());
        }
        // No more repeats are allowed, so bounds step off the values that are taken.
        for (side, sign) in self.xs.iter().flat_map(|&x| [(x, 1), (-x, -1)]) {
            let (min, max) = (context.min(side), context.max(side));
            let is_taken = |bound: &i64| min < max && self.taken.binary_search(&(sign * bound)).is_ok();
            if let Some(last) = (min..=max).take_while(is_taken).last() {
                context.check_limits()?;
                context.set(side.ge(last + 1), Lazy(0))?;
            }
        }
        Ok(())
    }
}

impl Propagator for Ranges {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.xs.iter().for_each(|&x| on.bounds(x));
        on.bounds(self.total);
        on.priority(Priority::Slow);
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        self.xs.sort_unstable_by_key(|&x| (context.max(x), -context.min(x)));
        self.bound_above(context)?;
        self.bound_below(context)
    }
}
