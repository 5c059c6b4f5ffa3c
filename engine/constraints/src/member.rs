//! `x ∈ set`. Narrow gaps become holes; wide ones are jumped by the bounds.

use tenon_domains::IntSet;
use tenon_kernel::{Context, Domains, Lit, Outcome, Propagator, Solver, Subscriptions, View};

use crate::clause::{post_all, post_any};
use crate::{Definition, Kind};

inventory::submit! {
    Definition {
        name: "member",
        summary: "`x` is one of `values`.",
        parameters: &[Kind::Int.named("x"), Kind::Set.named("values")],
        validate: None,
        holds: |values| values.set(1).contains(values.one(0)),
        post: |solver, condition, views| post(solver, condition, views.one(0), views.set(1)),
        post_negation: |solver, condition, views| post_negation(solver, condition, views.one(0), views.set(1)),
    }
}

/// Up to this many values between the bounds of the set are removed one by one.
const MAX_HOLES: u64 = 2048;
/// Up to this many allowed values make a clause, which finds out when none of them is left.
const MAX_SUPPORTS: u64 = 64;

/// Posts that `condition` implies that `x` is not in `set`.
pub fn post_negation(solver: &mut Solver, condition: Lit, x: View, set: &IntSet) {
    post(solver, condition, x, &solver.values(x).difference(set));
}

/// Posts that `condition` implies that `x` is in `set`.
pub fn post(solver: &mut Solver, condition: Lit, x: View, set: &IntSet) {
    let values = solver.values(x);
    let allowed = values.intersection(set);
    let (Some(min), Some(max)) = (allowed.min(), allowed.max()) else { return solver.add_clause([!condition]) };
    if min == max {
        return post_all(solver, condition, [x.eq(min)]);
    }
    post_all(solver, condition, [x.ge(min), x.le(max)]);
    let holes = values.intersection(&(min..=max).into()).difference(&allowed);
    if holes.is_empty() {
        return;
    }
    if holes.len() > MAX_HOLES {
        return solver.post_if(condition, Gaps { x, gaps: holes });
    }
    solver.encode_values(x);
    post_all(solver, condition, holes.iter().map(|value| x.ne(value)));
    if allowed.len() <= MAX_SUPPORTS && solver.truth(condition).is_none() {
        post_any(solver, condition, allowed.iter().map(|value| x.eq(value)));
    }
}

struct Gaps {
    x: View,
    gaps: IntSet,
}

impl Gaps {
    fn around(&self, value: i64) -> Option<(i64, i64)> {
        let gaps = self.gaps.ranges();
        gaps.get(gaps.partition_point(|gap| gap.1 < value)).copied().filter(|gap| gap.0 <= value)
    }
}

impl Propagator for Gaps {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.bounds(self.x);
        on.while_undecided();
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        let x = self.x;
        if let Some((first, last)) = self.around(context.min(x)) {
            if context.max(x) <= last {
                return context.fail([x.ge(first), x.le(last)]);
            } else if context.is_enforced() {
                context.set(x.ge(last + 1), [x.ge(first)])?;
            }
        }
        match self.around(context.max(x)) {
            Some((first, last)) if context.is_enforced() => context.set(x.le(first - 1), [x.le(last)]),
            _ => Ok(()),
        }
    }

    fn ruled_out(&self, _: &Domains, x: View) -> IntSet {
        if x == self.x { self.gaps.clone() } else { IntSet::new() }
    }
}
