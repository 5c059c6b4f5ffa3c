//! Some two of many boxes overlap. It watches a pair that still can, and fails when there is none.

use tenon_kernel::{Context, Domains, Lazy, Outcome, Priority, Propagator, Subscriptions};

use super::Boxes;

pub(super) struct Meeting<const D: usize> {
    boxes: Boxes<D>,
    watched: (usize, usize),
}

impl<const D: usize> Meeting<D> {
    /// There are at least two boxes.
    pub fn new(boxes: Boxes<D>) -> Self {
        Self { boxes, watched: (0, 1) }
    }

    fn can_meet(&self, domains: &Domains, pair: (usize, usize)) -> bool {
        let max = |x| i128::from(domains.max(x));
        self.boxes.orders(pair).all(|(a, b)| max(a.start) + max(a.length) + max(-b.start) > 0)
            && self.boxes.exempting_lengths(pair).all(|length| domains.value(length) != Some(0))
    }
}

impl<const D: usize> Propagator for Meeting<D> {
    fn subscribe(&self, on: &mut Subscriptions) {
        (0..self.boxes.spans.len()).for_each(|index| self.boxes.subscribe_to(index, on));
        on.priority(Priority::Slow);
        on.while_undecided();
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        if self.can_meet(context, self.watched) {
            return Ok(());
        }
        for second in (self.watched.1..self.boxes.spans.len()).chain(1..self.watched.1) {
            if let Some(first) = (0..second).find(|&first| self.can_meet(context, (first, second))) {
                self.watched = (first, second);
                return Ok(());
            }
            context.check_limits()?;
        }
        context.fail(Lazy(0))
    }
}
