//! A fixed variable's value leaves all the others, in one pass for each variable that is fixed.

use tenon_kernel::{Context, Outcome, Propagator, Subscriptions, View};

use super::LONG_PASS;

pub(super) struct DistinctValues {
    pub xs: Box<[View]>,
}

impl DistinctValues {
    fn spread(&self, context: &mut Context<'_>, index: usize) -> Outcome {
        let x = self.xs[index];
        let Some(value) = context.value(x) else { return Ok(()) };
        if self.xs.len() > LONG_PASS {
            context.check_limits()?;
        }
        let mut others = self.xs[..index].iter().chain(&self.xs[index + 1..]);
        others.try_for_each(|other| context.set(other.ne(value), [x.eq(value)]))
    }
}

impl Propagator for DistinctValues {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.xs.iter().enumerate().for_each(|(index, &x)| on.tagged(index, |on| on.fixed(x)));
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        if context.is_fresh() {
            return (0..self.xs.len()).try_for_each(|index| self.spread(context, index));
        }
        while let Some(index) = context.next_tag() {
            self.spread(context, index)?;
        }
        Ok(())
    }
}
