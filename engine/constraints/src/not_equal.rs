//! `x ≠ y`: a fixed variable's value leaves the other's domain.

use tenon_kernel::{Context, Lit, Outcome, Propagator, Solver, Subscriptions, View};

/// Posts that `condition` implies `x ≠ y`.
pub(crate) fn post(solver: &mut Solver, condition: Lit, x: View, y: View) {
    solver.encode_values(x);
    solver.encode_values(y);
    solver.post_if(condition, NotEqual { x, y });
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
}

impl Propagator for NotEqual {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.fixed(self.x);
        on.fixed(self.y);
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
