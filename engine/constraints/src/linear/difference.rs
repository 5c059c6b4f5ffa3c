//! `x ≤ y`. With the offsets of views, that is any precedence `x + d ≤ y`.

use tenon_kernel::{Atom, Context, Lazy, Outcome, Past, Propagator, Subscriptions, View};

pub(super) struct Difference {
    pub x: View,
    pub y: View,
}

const RAISES_Y: u32 = 0;
const LOWERS_X: u32 = 1;

impl Propagator for Difference {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.min(self.x);
        on.max(self.y);
        on.while_undecided();
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        let (min, max) = (context.min(self.x), context.max(self.y));
        if context.is_enforced() {
            context.set(self.y.ge(min), Lazy(RAISES_Y))?;
            context.set(self.x.le(max), Lazy(LOWERS_X))
        } else if min > max {
            context.fail([self.x.ge(min), self.y.le(min - 1)])
        } else {
            Ok(())
        }
    }

    fn explain(&self, past: Past<'_>, atom: Atom, hint: u32, reason: &mut Vec<Atom>) {
        let (from, to) = if hint == RAISES_Y { (self.x, self.y) } else { (-self.y, -self.x) };
        reason.push(from.ge(to.bound_in(atom).unwrap_or_else(|| past.min(from))));
    }

    fn is_difference(&self, _: Atom, _: Atom) -> bool {
        true
    }
}
