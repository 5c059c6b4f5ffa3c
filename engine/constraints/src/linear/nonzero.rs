//! `sum ≠ 0`: once one term is left open, it loses the value that would make the sum zero.

use tenon_kernel::{Context, Lazy, Lit, Outcome, Priority, Propagator, Solver, Subscriptions};

use super::{Sum, saturate};

/// The sum is normalised.
pub(super) fn post(solver: &mut Solver, condition: Lit, sum: Sum) {
    sum.terms.iter().for_each(|term| solver.encode_values(term.1));
    solver.post_if(condition, NonZero(sum));
}

struct NonZero(Sum);

impl Propagator for NonZero {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.0.terms.iter().for_each(|term| on.fixed(term.1));
        on.priority(Priority::Linear);
        on.while_undecided();
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        let terms = &mut self.0.terms;
        // Two open terms stay at the front, so that most runs look no further.
        let mut open = 0;
        for index in 0..terms.len() {
            if !context.is_fixed(terms[index].1) {
                terms.swap(open, index);
                open += 1;
                if open == 2 {
                    return Ok(());
                }
            }
        }
        let rest = self.0.constant
            + terms[open..].iter().map(|&(weight, x)| weight * i128::from(context.min(x))).sum::<i128>();
        match terms[..open] {
            [] if rest == 0 => context.fail(Lazy(0)),
            [(weight, x)] if context.is_enforced() && rest % weight == 0 => {
                context.set(x.ne(saturate(-rest / weight)), Lazy(0))
            }
            _ => Ok(()),
        }
    }
}
