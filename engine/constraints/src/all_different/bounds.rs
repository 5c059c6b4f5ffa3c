//! Bounds leave Hall intervals: ranges that hold as many variables as values.
//!
//! The sweep follows López-Ortiz, Quimper, Tromp and van Beek, "A fast and simple algorithm for bounds consistency of
//! the alldifferent constraint" (2003), and the reasons Downing, Feydy and Stuckey, "Explaining alldifferent" (2012).

use tenon_kernel::{Atom, Context, Domains, Outcome, Priority, Propagator, Stop, Subscriptions, View};

use super::LONG_PASS;
use crate::backoff::Backoff;

/// So many runs that find nothing lengthen the pause between runs by one.
const PATIENCE: u32 = 4;

pub(super) struct HallIntervals {
    /// One for the variables, and one for their negations.
    sweeps: [Sweep; 2],
    backoff: Option<Backoff>,
}

impl HallIntervals {
    pub fn new(xs: &[View], backs_off: bool) -> Self {
        let sweeps = [Sweep::new(xs.iter().copied()), Sweep::new(xs.iter().map(|&x| -x))];
        Self { sweeps, backoff: backs_off.then(|| Backoff::new(PATIENCE)) }
    }
}

impl Propagator for HallIntervals {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.sweeps[0].items.iter().for_each(|item| on.bounds(item.x));
        on.priority(Priority::Slow);
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        if self.backoff.as_mut().is_some_and(|backoff| backoff.sits_out(context)) {
            return Ok(());
        }
        let has_raised =
            self.sweeps.iter_mut().try_fold(false, |raised, sweep| Ok(raised | sweep.raise_minima(context)?));
        if !matches!(has_raised, Ok(false)) {
            self.backoff.iter_mut().for_each(Backoff::note_find);
        }
        has_raised.map(drop)
    }
}

/// A variable, with its bounds as of the start of the sweep.
struct Item {
    x: View,
    min: i64,
    max: i64,
    /// The slot whose value is `min`.
    home: usize,
}

/// A value that the sweep will give to a variable, or a spacer that ends a run of such values.
struct Slot {
    value: i64,
    /// Leads to the first free slot from here on. A free slot leads to itself.
    next: usize,
    /// For a free slot: where the taken slots just before it start.
    block: usize,
    /// For a taken slot: its item.
    owner: usize,
}

/// Gives each variable the least free value, by rising maximum. A block of taken values that reaches that maximum is
/// a Hall interval.
struct Sweep {
    items: Vec<Item>,
    /// These orders are kept between runs, since they change little.
    by_min: Vec<usize>,
    by_max: Vec<usize>,
    slots: Vec<Slot>,
    /// The first and last slots of the widest Hall intervals so far, ascending.
    halls: Vec<(usize, usize)>,
}

impl Sweep {
    fn new(xs: impl Iterator<Item = View>) -> Self {
        let items: Vec<Item> = xs.map(|x| Item { x, min: 0, max: 0, home: 0 }).collect();
        let order: Vec<usize> = (0..items.len()).collect();
        Self { items, by_min: order.clone(), by_max: order, slots: Vec::new(), halls: Vec::new() }
    }

    /// Returns whether it raised any.
    fn raise_minima(&mut self, context: &mut Context<'_>) -> Result<bool, Stop> {
        self.items.iter_mut().for_each(|item| (item.min, item.max) = (context.min(item.x), context.max(item.x)));
        self.by_min.sort_unstable_by_key(|&index| self.items[index].min);
        self.by_max.sort_unstable_by_key(|&index| self.items[index].max);
        self.lay_out_slots();
        self.halls.clear();
        let mut has_raised = false;
        for position in 0..self.by_max.len() {
            let index = self.by_max[position];
            let Item { x, min, max, home } = self.items[index];
            let slot = self.first_free(home);
            let hall = self.halls.get(self.halls.partition_point(|hall| hall.1 < home));
            if let Some(&(_, last)) = hall.filter(|hall| hall.0 <= home) {
                if self.items.len() > LONG_PASS {
                    context.check_limits()?;
                }
                let why = |_: &Domains, reason: &mut Vec<Atom>| self.explain(x, min, last, reason);
                context.set(x.ge(self.slots[last].value + 1), why)?;
                has_raised = true;
            }
            let (first, end) = (self.slots[slot].block, self.first_free(slot + 1));
            (self.slots[slot].next, self.slots[slot].owner, self.slots[end].block) = (end, index, first);
            if self.slots[end - 1].value == max {
                self.halls.truncate(self.halls.partition_point(|hall| hall.0 < first));
                self.halls.push((first, end - 1));
            }
        }
        Ok(has_raised)
    }

    /// Which values get taken does not depend on the order of taking, so however wide the domains are, there is one
    /// slot for each variable, besides the spacers.
    fn lay_out_slots(&mut self) {
        let push = |slots: &mut Vec<Slot>, value| {
            slots.push(Slot { value, next: slots.len(), block: slots.len(), owner: 0 });
        };
        self.slots.clear();
        let mut free = i64::MIN;
        for &index in &self.by_min {
            let item = &mut self.items[index];
            if item.min > free {
                push(&mut self.slots, free);
                free = item.min;
            }
            item.home = self.slots.len() - (free - item.min) as usize;
            push(&mut self.slots, free);
            free += 1;
        }
        push(&mut self.slots, free);
    }

    fn first_free(&mut self, mut slot: usize) -> usize {
        while self.slots[slot].next != slot {
            self.slots[slot].next = self.slots[self.slots[slot].next].next;
            slot = self.slots[slot].next;
        }
        slot
    }

    /// The narrowest Hall interval that ends at the slot `last` and holds `min`.
    fn explain(&self, x: View, min: i64, last: usize, reason: &mut Vec<Atom>) {
        let (mut low, high, mut first) = (min, self.slots[last].value, last + 1);
        while high - low >= (last + 1 - first) as i64 {
            first -= 1;
            low = low.min(self.items[self.slots[first].owner].min);
        }
        reason.push(x.ge(low));
        let members = self.slots[first..=last].iter().map(|slot| self.items[slot.owner].x);
        reason.extend(members.flat_map(|y| [y.ge(low), y.le(high)]));
    }
}
