//! Truth values and bounds, with the stack of events that set them.

use crate::propagation::ClauseRef;
use crate::{Atom, Lit, Side, Var};

/// The position of everything that holds at the root. Root events leave the trail once they are committed.
pub(crate) const ROOT: u32 = 0;

/// Why an event happened.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    /// A decision, or an inference made while no reasons were kept.
    None,
    /// This literal alone implies it.
    Implied(Lit),
    /// All other literals of the clause are false.
    Clause(ClauseRef),
    /// A propagator gave its reason at once; `index` finds it in [`Trail::stored`].
    Stored { propagator: u32, index: u32 },
    /// A propagator will give its reason when asked.
    Lazy { propagator: u32, hint: u32 },
    /// A value is gone because this side's bound passed it.
    Passed(Side),
    /// A variable has a value because its bounds met.
    BoundsMet,
    /// A bound moved on because it stood on missing values.
    Skipped,
}

/// What an event did.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Change {
    /// The literal became true.
    Literal(Lit),
    /// The literal `x ≠ v` became true, which left a hole.
    Removal(Lit),
    /// A bound rose; the index is into [`Trail::bounds`].
    Bound(u32),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Event {
    pub change: Change,
    pub level: u32,
    pub reason: Reason,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct BoundEvent {
    pub side: Side,
    /// The side's previous entry in [`Trail::bounds`], or 0.
    pub previous: u32,
    pub position: u32,
    pub old: i64,
    pub new: i64,
}

/// What a Boolean variable stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    Plain,
    /// `var ≥ value`. It mirrors the bounds, and has no event of its own.
    AtLeast(Var),
    /// `var = value`. When false, it is the record of a hole.
    Equal(Var),
    /// Search leaves it alone: a propagator made it, or it is not in use.
    Passive,
}

/// A Boolean variable, packed so that one load serves an assignment.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Boolean {
    /// The event that assigned it. Meaningless while it is unassigned.
    pub position: u32,
    meaning: u32,
    pub value: i64,
}

impl Boolean {
    pub fn new(meaning: Meaning, value: i64) -> Self {
        let meaning = match meaning {
            Meaning::Plain => 0,
            Meaning::AtLeast(var) => var.0 << 2 | 1,
            Meaning::Equal(var) => var.0 << 2 | 2,
            Meaning::Passive => 3,
        };
        Self { position: ROOT, meaning, value }
    }

    #[inline]
    pub fn meaning(&self) -> Meaning {
        match self.meaning & 3 {
            0 => Meaning::Plain,
            1 => Meaning::AtLeast(Var(self.meaning >> 2)),
            2 => Meaning::Equal(Var(self.meaning >> 2)),
            _ => Meaning::Passive,
        }
    }
}

/// A change that watchers have not heard of yet.
#[derive(Clone, Copy, Debug)]
pub(crate) enum News {
    Literal(Lit),
    /// An index into [`Trail::bounds`].
    Bound(u32),
    Fixed(Var),
    Changed(Var),
}

pub(crate) struct Trail {
    /// By literal: 1 true, -1 false, 0 unassigned.
    pub truth: Vec<i8>,
    pub booleans: Vec<Boolean>,
    /// By side.
    pub lower: Vec<i64>,
    /// By side: its last entry in `bounds`, or 0.
    pub latest: Vec<u32>,
    /// Entry 0 stands for the root, here and in `bounds`.
    pub events: Vec<Event>,
    pub bounds: Vec<BoundEvent>,
    pub level: u32,
    pub news: Vec<News>,
    /// Stored reasons, end to end: reason `i` spans `stored_ends[i - 1]..stored_ends[i]`.
    pub stored: Vec<Atom>,
    pub stored_ends: Vec<u32>,
}

impl Trail {
    pub fn new() -> Self {
        Self {
            truth: vec![1, -1],
            booleans: vec![Boolean::new(Meaning::Plain, 0)],
            lower: Vec::new(),
            latest: Vec::new(),
            events: vec![Event { change: Change::Literal(Lit::TRUE), level: 0, reason: Reason::None }],
            bounds: vec![BoundEvent { side: Side(0), previous: 0, position: ROOT, old: i64::MIN, new: i64::MIN }],
            level: 0,
            news: Vec::new(),
            stored: Vec::new(),
            stored_ends: vec![0],
        }
    }

    /// The position that the next event will have.
    #[inline]
    pub fn end(&self) -> u32 {
        self.events.len() as u32
    }

    #[inline]
    pub fn truth(&self, lit: Lit) -> i8 {
        self.truth[lit.index()]
    }

    /// Makes `lit` true as of `position`, and tells nobody.
    #[inline]
    pub fn set_truth(&mut self, lit: Lit, position: u32) {
        self.truth[lit.index()] = 1;
        self.truth[(!lit).index()] = -1;
        self.booleans[lit.variable()].position = position;
    }

    #[inline]
    pub fn clear_truth(&mut self, lit: Lit) {
        self.truth[lit.index()] = 0;
        self.truth[(!lit).index()] = 0;
    }

    #[inline]
    pub fn push_literal(&mut self, lit: Lit, change: fn(Lit) -> Change, reason: Reason) {
        self.set_truth(lit, self.end());
        self.events.push(Event { change: change(lit), level: self.level, reason });
        self.news.push(News::Literal(lit));
    }

    #[inline]
    pub fn push_bound(&mut self, side: Side, new: i64, reason: Reason) {
        let index = self.bounds.len() as u32;
        let previous = std::mem::replace(&mut self.latest[side.index()], index);
        let old = std::mem::replace(&mut self.lower[side.index()], new);
        self.bounds.push(BoundEvent { side, previous, position: self.end(), old, new });
        self.events.push(Event { change: Change::Bound(index), level: self.level, reason });
        self.news.push(News::Bound(index));
    }

    /// The position of the event that made `side ≥ value` true, as it must be.
    #[inline]
    pub fn position_of_bound(&self, side: Side, value: i64) -> u32 {
        let mut index = self.latest[side.index()];
        loop {
            let event = &self.bounds[index as usize];
            if index == 0 || event.old < value {
                return event.position;
            }
            index = event.previous;
        }
    }

    /// Closes the reason whose atoms were just pushed on `stored`, and returns its index.
    #[inline]
    pub fn close_stored(&mut self) -> u32 {
        self.stored_ends.push(self.stored.len() as u32);
        self.stored_ends.len() as u32 - 1
    }

    pub fn stored_reason(&self, index: u32) -> &[Atom] {
        &self.stored[self.stored_ends[index as usize - 1] as usize..self.stored_ends[index as usize] as usize]
    }

    /// Keeps the first `count` entries of `stored_ends`.
    pub fn truncate_stored(&mut self, count: usize) {
        self.stored_ends.truncate(count);
        self.stored.truncate(self.stored_ends[count - 1] as usize);
    }

    /// The bound that a literal of meaning `AtLeast(var)` states.
    #[inline]
    pub fn bound_of(&self, lit: Lit, var: Var) -> (Side, i64) {
        let value = self.booleans[lit.variable()].value;
        if lit.is_negated() { (var.minus(), 1 - value) } else { (var.plus(), value) }
    }

    /// Empties the trail and keeps its effects, which then hold at [`ROOT`].
    pub fn forget_events(&mut self) {
        for event in self.events.drain(1..) {
            if let Change::Literal(lit) | Change::Removal(lit) = event.change {
                self.booleans[lit.variable()].position = ROOT;
            }
        }
        for event in self.bounds.drain(1..) {
            self.latest[event.side.index()] = 0;
        }
        self.truncate_stored(1);
    }
}
