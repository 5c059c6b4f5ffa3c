//! `x` is a whole number of steps from an origin. It rounds the bounds, so the number of steps does not matter.

use std::collections::BTreeMap;

use num_integer::Integer;
use tenon_kernel::{Atom, Context, HUGE, Lit, Outcome, Priority, Propagator, Solver, Subscriptions, View};

/// `x - origin` is a multiple of `step`.
#[derive(Clone, Copy)]
pub struct Stride {
    /// What is constrained.
    pub x: View,
    /// Any one of the allowed values.
    pub origin: i64,
    /// At least 1, and at most [`HUGE`].
    pub step: i64,
}

/// Posts the strides. Those on views of one variable become one, since they could round its bounds in turn for ever.
pub fn post(solver: &mut Solver, strides: impl IntoIterator<Item = Stride>) {
    let mut merged: BTreeMap<View, Stride> = BTreeMap::new();
    for stride in strides.into_iter().map(Stride::on_plain_view) {
        let known = merged.entry(stride.x).or_insert(stride);
        let [step, other] = [known.step, stride.step].map(i128::from);
        let (euclid, distance) = (step.extended_gcd(&other), i128::from(stride.origin - known.origin));
        let (common, period) = (step / euclid.gcd * other, other / euclid.gcd);
        if distance % euclid.gcd != 0 {
            return solver.add_clause([Lit::FALSE]);
        }
        // The Chinese remainder theorem.
        let origin = i128::from(known.origin) + step * (distance / euclid.gcd * euclid.x).rem_euclid(period);
        if common <= HUGE.into() {
            (known.origin, known.step) = (origin as i64, common as i64);
        } else {
            let values = [origin - common, origin].into_iter().filter(|value| value.abs() <= HUGE.into());
            solver.add_clause(values.map(|value| stride.x.eq(value as i64)));
        }
    }
    merged.into_values().for_each(|stride| solver.post(stride));
}

impl Stride {
    /// The same constraint on the variable behind `x`, with the least origin that is not negative.
    fn on_plain_view(self) -> Self {
        let (sign, x, offset) = self.x.split();
        let origin = i128::from(sign) * (i128::from(self.origin) - i128::from(offset));
        Self { x, origin: origin.rem_euclid(self.step.into()) as i64, ..self }
    }
}

impl Propagator for Stride {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.bounds(self.x);
        // Precedences run first, so that a cycle of them is seen as one, with no rounding in between.
        on.priority(Priority::Linear);
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        for (x, origin) in [(self.x, self.origin), (-self.x, -self.origin)] {
            // A bound that is set may land in a hole, and move on.
            loop {
                let min = context.min(x);
                let past = (min - origin).rem_euclid(self.step);
                if past == 0 {
                    break;
                }
                context.set(x.ge(min - past + self.step), [x.ge(min - past + 1)])?;
            }
        }
        Ok(())
    }

    fn is_difference(&self, _: Atom, _: Atom) -> bool {
        true
    }

    fn period(&self) -> i64 {
        self.step
    }
}
