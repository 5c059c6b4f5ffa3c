//! `x ≠ y`: a fixed variable's value leaves the other's domain.

use tenon_kernel::{Context, Lit, Outcome, Priority, Propagator, Solver, Subscriptions, View};

use crate::linear::Relation;
use crate::{clause, comparison};

/// Posts that `condition` implies `x ≠ y`.
pub(crate) fn post(solver: &mut Solver, condition: Lit, x: View, y: View) {
    let mut priority = Priority::Instant;
    if is_wide(solver, x) && is_wide(solver, y) {
        // Search can then refute a whole side at once, where it would otherwise try every value. The sides go
        // first, so that conflicts name their Boolean and search takes it up.
        priority = Priority::Linear;
        let below = solver.new_bool();
        for (side, relation) in [(below, Relation::Lt), (!below, Relation::Gt)] {
            let applies = clause::all(solver, [condition, side]);
            comparison::post(solver, applies, x, relation, y);
        }
    }
    solver.encode_values(x);
    solver.encode_values(y);
    if let Some(values) = crate::equal::few_values(solver, x, y) {
        return values.for_each(|value| clause::post_any(solver, condition, [x.ne(value), y.ne(value)]));
    }
    solver.post_if(condition, NotEqual { x, y, priority });
}

/// Whether `x` has too many values for search to try them one by one.
pub fn is_wide(solver: &Solver, x: View) -> bool {
    let (min, max) = solver.bounds(x);
    max.abs_diff(min) > 1 << 16
}

/// Posts one half of many disequalities in a fixed solver: once `x` is fixed, its value leaves all of `others`.
/// The caller posts the same for each of those.
pub fn post_outgoing(solver: &mut Solver, x: View, others: Vec<View>) {
    solver.encode_values(x);
    solver.weigh(x, others.len() as f32 - 1.0);
    solver.post(Outgoing { x, others });
}

struct NotEqual {
    x: View,
    y: View,
    priority: Priority,
}

impl Propagator for NotEqual {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.fixed(self.x);
        on.fixed(self.y);
        on.priority(self.priority);
        on.while_undecided();
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        let (value, from, to) = match (context.value(self.x), context.value(self.y)) {
            (Some(a), Some(b)) if a == b => return context.fail([self.x.eq(a), self.y.eq(a)]),
            (Some(value), None) if context.is_enforced() => (value, self.x, self.y),
            (None, Some(value)) if context.is_enforced() => (value, self.y, self.x),
            _ => return Ok(()),
        };
        context.set(to.ne(value), [from.eq(value)])
    }
}

struct Outgoing {
    x: View,
    others: Vec<View>,
}

impl Propagator for Outgoing {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.fixed(self.x);
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        let Some(value) = context.value(self.x) else { return Ok(()) };
        self.others.iter().try_for_each(|other| context.set(other.ne(value), [self.x.eq(value)]))
    }
}
