//! Booleans by how active they have been in recent conflicts, and the value that each last had.

use crate::Lit;

/// In no conflict so far, and so never in the heap.
const IDLE: u32 = u32::MAX;
/// Out of the heap until it is unassigned.
const TAKEN: u32 = u32::MAX - 1;
const DECAY: f64 = 0.9;

#[derive(Clone, Copy)]
struct Entry {
    activity: f64,
    /// Its index in the heap, `IDLE` or `TAKEN`.
    place: u32,
    was_true: bool,
}

pub(crate) struct Order {
    /// By Boolean variable.
    entries: Vec<Entry>,
    /// A binary heap of activities and variables, greatest first.
    heap: Vec<(f64, u32)>,
    increment: f64,
}

impl Order {
    pub fn new() -> Self {
        Self { entries: Vec::new(), heap: Vec::new(), increment: 1.0 }
    }

    #[inline]
    pub fn grow(&mut self, booleans: usize) {
        if self.entries.len() < booleans {
            self.entries.resize(booleans, Entry { activity: 0.0, place: IDLE, was_true: false });
        }
    }

    /// Counts a conflict for the assigned `lit`.
    #[inline]
    pub fn bump(&mut self, lit: Lit) {
        let entry = &mut self.entries[lit.variable()];
        entry.activity += self.increment;
        if entry.place >= TAKEN {
            entry.place = TAKEN;
        } else {
            let (place, activity) = (entry.place as usize, entry.activity);
            self.sift_up(place, (activity, lit.variable() as u32));
        }
    }

    /// Makes all past conflicts count a little less than the next.
    pub fn decay(&mut self) {
        self.increment /= DECAY;
        if self.increment > 1e200 {
            self.increment *= 1e-200;
            self.entries.iter_mut().for_each(|entry| entry.activity *= 1e-200);
            self.heap.iter_mut().for_each(|item| item.0 *= 1e-200);
        }
    }

    /// Notes that `lit`, which was true, is unassigned again.
    #[inline]
    pub fn release(&mut self, lit: Lit) {
        let Some(entry) = self.entries.get_mut(lit.variable()) else { return };
        entry.was_true = !lit.is_negated();
        if entry.place == TAKEN {
            let item = (entry.activity, lit.variable() as u32);
            self.heap.push(item);
            self.sift_up(self.heap.len() - 1, item);
        }
    }

    /// The most active variable that `is_open` accepts, with the sign that it last had. Rejected ones leave the heap.
    pub fn most_active(&mut self, is_open: impl Fn(Lit) -> bool) -> Option<Lit> {
        loop {
            let lit = Lit::positive(self.heap.first()?.1 as usize);
            if is_open(lit) {
                return Some(lit.is(self.entries[lit.variable()].was_true));
            }
            self.entries[lit.variable()].place = TAKEN;
            let last = self.heap.pop()?;
            if !self.heap.is_empty() {
                self.sift_down(last);
            }
        }
    }

    #[inline]
    fn sift_up(&mut self, mut place: usize, item: (f64, u32)) {
        while place > 0 && self.heap[(place - 1) / 2].0 < item.0 {
            self.put(place, self.heap[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        self.put(place, item);
    }

    fn sift_down(&mut self, item: (f64, u32)) {
        let mut place = 0;
        while let Some(&left) = self.heap.get(2 * place + 1) {
            let child = 2 * place + 1 + usize::from(self.heap.get(2 * place + 2).is_some_and(|right| right.0 > left.0));
            if self.heap[child].0 <= item.0 {
                break;
            }
            self.put(place, self.heap[child]);
            place = child;
        }
        self.put(place, item);
    }

    #[inline]
    fn put(&mut self, place: usize, item: (f64, u32)) {
        self.heap[place] = item;
        self.entries[item.1 as usize].place = place as u32;
    }
}
