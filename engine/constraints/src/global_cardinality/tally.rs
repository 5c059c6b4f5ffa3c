//! Global cardinality in linear memory. It counts by the bounds: a variable may take any value between them.

use std::collections::BTreeMap;

use tenon_kernel::{Atom, Context, Lazy, Outcome, Past, Priority, Propagator, Subscriptions, View};

pub(super) struct Tally {
    xs: Box<[View]>,
    /// Ascending.
    values: Box<[i64]>,
    counts: Box<[View]>,
    /// By value: how many variables are fixed to it.
    fixed: Vec<i64>,
    /// By value: how many more variables span it than span the value before.
    steps: Vec<i64>,
}

/// A hint is twice the index of a value, plus one of these: whether the reason is who has taken it or who cannot.
const TAKEN: u32 = 0;
const MISSED: u32 = 1;

impl Tally {
    pub fn new(xs: &[View], cover: &BTreeMap<i64, View>) -> Self {
        Self {
            xs: xs.into(),
            values: cover.keys().copied().collect(),
            counts: cover.values().copied().collect(),
            fixed: vec![0; cover.len()],
            steps: vec![0; cover.len() + 1],
        }
    }

    fn recount(&mut self, context: &Context<'_>) {
        self.fixed.fill(0);
        self.steps.fill(0);
        for &x in &self.xs {
            let (min, max) = (context.min(x), context.max(x));
            let first = self.values.partition_point(|&value| value < min);
            let end = self.values.partition_point(|&value| value <= max);
            self.steps[first] += 1;
            self.steps[end] -= 1;
            if min == max && first < end {
                self.fixed[first] += 1;
            }
        }
    }
}

impl Propagator for Tally {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.xs.iter().chain(&self.counts).for_each(|&x| on.bounds(x));
        on.priority(Priority::Slow);
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        self.recount(context);
        let mut possible = 0;
        for (index, (&value, &count)) in self.values.iter().zip(&self.counts).enumerate() {
            possible += self.steps[index];
            let fixed = self.fixed[index];
            let [taken, missed] = [TAKEN, MISSED].map(|kind| Lazy(2 * index as u32 + kind));
            context.set(count.ge(fixed), taken)?;
            context.set(count.le(possible), missed)?;
            if fixed < possible && context.min(count) == possible {
                context.check_limits()?;
                for &x in &self.xs {
                    if (context.min(x)..=context.max(x)).contains(&value) {
                        context.set(x.eq(value), missed)?;
                    }
                }
            }
        }
        // A full value leaves a variable only at a bound, since holes would take quadratic memory.
        for &x in &self.xs {
            for sign in [1, -1] {
                let side = if sign > 0 { x } else { -x };
                let bound = context.min(side);
                if let Ok(index) = self.values.binary_search(&(sign * bound))
                    && context.max(self.counts[index]) == self.fixed[index]
                    && !context.is_fixed(x)
                {
                    context.set(x.ne(sign * bound), Lazy(2 * index as u32 + TAKEN))?;
                }
            }
        }
        Ok(())
    }

    fn explain(&self, past: Past<'_>, _: Atom, hint: u32, reason: &mut Vec<Atom>) {
        let (value, count) = (self.values[hint as usize / 2], self.counts[hint as usize / 2]);
        if hint % 2 == TAKEN {
            reason.push(count.le(past.max(count)));
            reason.extend(self.xs.iter().map(|x| x.eq(value)).filter(|&atom| past.holds(atom)));
        } else {
            reason.push(count.ge(past.min(count)));
            reason.extend(self.xs.iter().map(|x| x.ne(value)).filter(|&atom| past.holds(atom)));
        }
    }
}
