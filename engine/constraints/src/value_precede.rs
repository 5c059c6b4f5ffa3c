//! Value precedence, which breaks the symmetry of interchangeable values.
//!
//! The constraint is from Law and Lee, "Global constraints for integer and set value precedence" (2004).

use std::collections::{BTreeMap, BTreeSet};

use tenon_kernel::{Atom, Context, Lazy, Lit, Outcome, Past, Priority, Propagator, Solver, Subscriptions, View};

use crate::clause::{any, post_all, post_any};
use crate::linear::Relation;
use crate::occurrence::{choice, is_decomposable};
use crate::{Arguments, Definition, Kind, comparison};

inventory::submit! {
    Definition {
        name: "value_precede_chain",
        summary: "Each of `values` occurs in `xs` only after the one before it has occurred.",
        parameters: &[Kind::Constants.named("values"), Kind::Ints.named("xs")],
        validate: None,
        holds,
        post: |solver, condition, views| post(solver, condition, views.constants(0), views.many(1)),
        post_negation: |solver, condition, views| post_negation(solver, condition, views.constants(0), views.many(1)),
    }
}

fn holds(arguments: &Arguments<i64>) -> bool {
    let first: BTreeMap<i64, usize> = arguments.many(1).iter().enumerate().rev().map(|(at, &x)| (x, at)).collect();
    let precedes = |a, b| first.get(&b).is_none_or(|later| first.get(&a).is_some_and(|earlier| earlier < later));
    arguments.constants(0).windows(2).all(|pair| precedes(pair[0], pair[1]))
}

/// Posts that `condition` implies that each of `values` occurs in `xs` only after the one before it.
pub fn post(solver: &mut Solver, condition: Lit, values: &[i64], xs: &[View]) {
    // A value that is listed twice would have to precede itself, so neither it nor what follows it can occur.
    let last: BTreeMap<i64, usize> = values.iter().enumerate().map(|(at, &value)| (value, at)).collect();
    let usable = values.iter().enumerate().take_while(|&(at, value)| last[value] == at).count();
    if !is_decomposable(xs.len(), values.len() as u64) {
        return solver.post_if(condition, Precedence::new(values, usable, xs));
    }
    for &value in values[usable..].iter().collect::<BTreeSet<_>>() {
        post_all(solver, condition, xs.iter().map(|x| x.ne(value)));
    }
    // By value: whether it has occurred so far.
    let mut seen = vec![Lit::FALSE; usable.saturating_sub(1)];
    for x in xs {
        for rank in (0..seen.len()).rev() {
            post_any(solver, condition, [seen[rank].into(), x.ne(values[rank + 1])]);
            let earlier = seen[rank];
            // Before the first `rank` places, the constraint itself rules the value out.
            if rank == 0 || seen[rank - 1] != Lit::FALSE {
                seen[rank] = any(solver, [earlier.into(), x.eq(values[rank])]);
            }
            if let Some(&next) = seen.get(rank + 1) {
                post_any(solver, condition, [!next, earlier]);
            }
        }
    }
}

/// Posts that `condition` implies that one of `values` occurs in `xs` before the one that should precede it.
pub fn post_negation(solver: &mut Solver, condition: Lit, values: &[i64], xs: &[View]) {
    if values.len() < 2 {
        return solver.add_clause([!condition]);
    }
    let [skipped, premature] =
        [&values[..values.len() - 1], &values[1..]].map(|part| solver.new_int(&part.iter().copied().collect()));
    for (pick, pair) in choice(solver, condition, values.len() - 1).into_iter().zip(values.windows(2)) {
        post_all(solver, pick, [skipped.eq(pair[0]), premature.eq(pair[1])]);
    }
    let mut is_ahead = condition;
    for &x in xs {
        let (is_here, is_later) = (solver.new_bool(), solver.new_bool());
        post_any(solver, is_ahead, [is_here, is_later]);
        comparison::post(solver, is_here, x, Relation::Eq, premature);
        comparison::post(solver, is_later, x, Relation::Ne, skipped);
        is_ahead = is_later;
    }
    solver.add_clause([!is_ahead]);
}

/// Precedence in linear memory: a bound leaves a value that the variables before it cannot have led up to.
struct Precedence {
    xs: Box<[View]>,
    /// The values that can occur, in order.
    chain: Box<[i64]>,
    /// The place of each listed value. One that cannot occur has a place beyond the chain.
    ranks: BTreeMap<i64, usize>,
}

impl Precedence {
    fn new(values: &[i64], usable: usize, xs: &[View]) -> Self {
        let rank = |at| if at < usable { at } else { usize::MAX };
        let ranks = values.iter().enumerate().map(|(at, &value)| (value, rank(at))).collect();
        Self { xs: xs.into(), chain: values[..usable].into(), ranks }
    }
}

impl Propagator for Precedence {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.xs.iter().for_each(|&x| on.bounds(x));
        on.priority(Priority::Slow);
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        let mut reached = 0;
        for (index, &x) in self.xs.iter().enumerate() {
            for (side, sign) in [(x, 1), (-x, -1)] {
                let is_premature = |bound: &i64| self.ranks.get(&(sign * bound)).is_some_and(|&rank| rank > reached);
                if let Some(last) = (context.min(side)..=context.max(side)).take_while(is_premature).last() {
                    context.check_limits()?;
                    context.set(side.ge(last + 1), Lazy(2 * index as u32 + u32::from(sign < 0)))?;
                }
            }
            reached += usize::from(self.chain.get(reached).is_some_and(|&next| context.contains(x, next)));
        }
        Ok(())
    }

    fn explain(&self, past: Past<'_>, _: Atom, hint: u32, reason: &mut Vec<Atom>) {
        let index = hint as usize / 2;
        let side = if hint % 2 == 1 { -self.xs[index] } else { self.xs[index] };
        reason.push(side.ge(past.min(side)));
        let mut chain = self.chain.iter().peekable();
        for &x in &self.xs[..index] {
            if chain.next_if(|&&next| past.contains(x, next)).is_none() {
                reason.extend(chain.peek().map(|&&next| x.ne(next)));
            }
        }
    }
}
