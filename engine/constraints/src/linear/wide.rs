//! `sum ≤ 0` in 128 bits, for unbounded variables and huge weights.

use tenon_kernel::{Atom, Context, Lazy, Outcome, Past, Priority, Propagator, Subscriptions, View};

use super::{Sum, saturate};

/// The sum is normalised.
pub(super) struct Wide(pub Sum);

impl Propagator for Wide {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.0.terms.iter().for_each(|term| on.min(term.1));
        on.priority(Priority::Linear);
        on.while_undecided();
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        let terms = &self.0.terms;
        let slack =
            -self.0.constant - terms.iter().map(|&(weight, x)| weight * i128::from(context.min(x))).sum::<i128>();
        if slack < 0 {
            return context.fail(Lazy(u32::MAX));
        }
        if context.is_enforced() {
            for (index, &(weight, x)) in terms.iter().enumerate() {
                context.set(x.le(saturate(i128::from(context.min(x)) + slack / weight)), Lazy(index as u32))?;
            }
        }
        Ok(())
    }

    fn explain(&self, past: Past<'_>, _: Atom, hint: u32, reason: &mut Vec<Atom>) {
        let others = self.0.terms.iter().enumerate().filter(|&(index, _)| index != hint as usize);
        reason.extend(others.map(|(_, &(_, x))| x.ge(past.min(x))));
    }

    fn is_difference(&self, conclusion: Atom, premise: Atom) -> bool {
        let weight_of =
            |is_it: &dyn Fn(View) -> bool| self.0.terms.iter().find(|term| is_it(term.1)).map(|term| term.0);
        let lowered = weight_of(&|x| (-x).bound_in(conclusion).is_some());
        lowered.is_some() && lowered <= weight_of(&|x| x.bound_in(premise).is_some())
    }
}
