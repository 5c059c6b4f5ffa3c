//! No two of many boxes overlap. A box that changes is compared with each other one, and a pair that has one way left
//! to be apart takes it.

use tenon_kernel::{Atom, Context, Domains, Outcome, Priority, Propagator, Subscriptions};

use super::{Boxes, Span};
use crate::linear::saturate;

pub(super) struct Apart<const D: usize> {
    boxes: Boxes<D>,
    changed: Vec<usize>,
}

/// How much room `first` has, at most, to end by the start of `second`.
fn room(domains: &Domains, (first, second): (Span, Span)) -> i128 {
    i128::from(domains.max(second.start)) - i128::from(domains.min(first.start)) - i128::from(domains.min(first.length))
}

impl<const D: usize> Apart<D> {
    pub fn new(boxes: Boxes<D>) -> Self {
        Self { boxes, changed: Vec::new() }
    }

    /// Adds why each way for `pair` to be apart that is closed is so.
    fn explain_closed(&self, domains: &Domains, pair: (usize, usize), reason: &mut Vec<Atom>) {
        for length in self.boxes.exempting_lengths(pair) {
            reason.extend([length.ge(1), length.le(-1)].into_iter().find(|&atom| domains.holds(atom)));
        }
        for (first, second) in self.boxes.orders(pair).filter(|&order| room(domains, order) < 0) {
            let (start, length) = (domains.min(first.start), domains.min(first.length));
            let too_early = saturate(i128::from(start) + i128::from(length) - 1);
            reason.extend([first.start.ge(start), first.length.ge(length), second.start.le(too_early)]);
        }
    }

    fn separate(&self, context: &mut Context<'_>, pair: (usize, usize)) -> Outcome {
        let (order, has_choice) = {
            let mut open = self.boxes.orders(pair).filter(|&order| room(context, order) >= 0);
            (open.next(), open.next().is_some())
        };
        if has_choice || self.boxes.exempting_lengths(pair).any(|x| context.min(x) <= 0 && context.max(x) >= 0) {
            return Ok(());
        }
        let Some((first, second)) = order else {
            return context
                .fail(|domains: &Domains, reason: &mut Vec<Atom>| self.explain_closed(domains, pair, reason));
        };
        // These add up to at most 0.
        let terms = [first.start, first.length, -second.start];
        for index in 0..3 {
            let others = [terms[(index + 1) % 3], terms[(index + 2) % 3]];
            let limit = -others.iter().map(|&x| i128::from(context.min(x))).sum::<i128>();
            context.set(terms[index].le(saturate(limit)), |domains: &Domains, reason: &mut Vec<Atom>| {
                self.explain_closed(domains, pair, reason);
                reason.extend(others.map(|x| x.ge(domains.min(x))));
            })?;
        }
        Ok(())
    }
}

impl<const D: usize> Propagator for Apart<D> {
    fn subscribe(&self, on: &mut Subscriptions) {
        (0..self.boxes.spans.len()).for_each(|index| on.tagged(index, |on| self.boxes.subscribe_to(index, on)));
        on.priority(Priority::Linear);
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        let count = self.boxes.spans.len();
        self.changed.clear();
        self.changed.extend(std::iter::from_fn(|| context.next_tag()));
        if context.is_fresh() {
            self.changed.extend(0..count);
        }
        self.changed.sort_unstable();
        self.changed.dedup();
        for &moved in &self.changed {
            context.check_limits()?;
            (0..count).filter(|&other| other != moved).try_for_each(|other| self.separate(context, (moved, other)))?;
        }
        Ok(())
    }
}
