//! `Σ weight · x ≤ limit` in 64 bits.
//!
//! The kernel keeps the slack up to date as bounds rise, and wakes the propagator only once some term no longer fits
//! in it. A long sum so costs a constant for each change. Reasons are lazy, and spend any surplus on leaving terms out.

use tenon_kernel::{Atom, Context, Lazy, Outcome, Past, Priority, Propagator, Solver, Subscriptions, View};

use super::Sum;

struct Term {
    x: View,
    weight: i64,
    /// The least value that `x` can ever have.
    floor: i64,
    /// The most that the term can ever rise by.
    reach: i64,
}

pub(super) struct AtMost {
    /// By falling reach.
    terms: Box<[Term]>,
    /// The slack with every term at its floor.
    room: i64,
}

const FAILURE: u32 = u32::MAX;

impl AtMost {
    /// For a normalised `sum ≤ 0`, unless its numbers are too large.
    pub fn new(solver: &Solver, sum: &Sum) -> Option<Self> {
        let (min, max) = sum.bounds(solver);
        if max - min >= 1 << 61 || sum.terms.iter().any(|term| term.0 >= u32::MAX.into()) {
            return None;
        }
        let term = |&(weight, x): &(i128, View)| {
            let (floor, ceiling) = solver.bounds(x);
            Term { x, weight: weight as i64, floor, reach: weight as i64 * (ceiling - floor) }
        };
        let mut terms: Box<[Term]> = sum.terms.iter().map(term).collect();
        terms.sort_by_key(|term| -term.reach);
        Some(Self { terms, room: -min as i64 })
    }

    fn weight_of(&self, is_it: impl Fn(View) -> bool) -> Option<i64> {
        self.terms.iter().find(|term| is_it(term.x)).map(|term| term.weight)
    }
}

impl Propagator for AtMost {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.terms.iter().for_each(|term| on.weighted_min(term.x, term.weight as u32));
        on.priority(if self.terms.len() <= 3 { Priority::Instant } else { Priority::Linear });
        on.while_undecided();
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        let slack = if context.is_fresh() {
            self.room - self.terms.iter().map(|term| term.weight * (context.min(term.x) - term.floor)).sum::<i64>()
        } else {
            context.slack()
        };
        if slack < 0 {
            return context.fail(Lazy(FAILURE));
        }
        let mut alarm = 0;
        if context.is_enforced() {
            for (index, term) in self.terms.iter().enumerate() {
                if term.reach <= slack {
                    alarm = alarm.max(term.reach);
                    break;
                }
                let min = context.min(term.x);
                let mut range = context.max(term.x) - min;
                if term.weight * range > slack {
                    range = if term.weight == 1 { slack } else { slack / term.weight };
                    context.set(term.x.le(min + range), Lazy(index as u32))?;
                }
                alarm = alarm.max(term.weight * range);
            }
        }
        context.set_slack(slack, alarm);
        Ok(())
    }

    fn explain(&self, past: Past<'_>, atom: Atom, hint: u32, reason: &mut Vec<Atom>) {
        let others =
            || self.terms.iter().enumerate().rev().filter(|&(index, _)| index != hint as usize).map(|entry| entry.1);
        let mut surplus = -self.room - 1;
        if let Some(term) = self.terms.get(hint as usize) {
            let too_much = (-term.x).bound_in(atom).map_or(term.floor + 1, |bound| 1 - bound);
            surplus += term.weight * (too_much - term.floor);
        }
        let start = reason.len();
        for term in others() {
            let min = past.min(term.x);
            if min > term.floor {
                surplus += term.weight * (min - term.floor);
                reason.push(term.x.ge(min));
            }
        }
        if surplus == 0 {
            return;
        }
        reason.truncate(start);
        for term in others() {
            let mut min = past.min(term.x);
            if min > term.floor && surplus >= term.weight {
                let given_up = (surplus / term.weight).min(min - past.root_min(term.x));
                surplus -= term.weight * given_up;
                min -= given_up;
            }
            if min > term.floor {
                reason.push(term.x.ge(min));
            }
        }
    }

    fn is_difference(&self, conclusion: Atom, premise: Atom) -> bool {
        let lowered = self.weight_of(|x| (-x).bound_in(conclusion).is_some());
        lowered.is_some() && lowered <= self.weight_of(|x| x.bound_in(premise).is_some())
    }
}
