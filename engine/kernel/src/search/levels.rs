//! Making and undoing decisions.

use crate::state::Reason;
use crate::{Atom, Solver};

/// How far each scan for an open variable has got. All before a cursor is fixed.
#[derive(Clone, Copy, Default)]
pub(super) struct Cursors {
    pub phase: u32,
    pub in_phase: u32,
    pub outputs: u32,
    pub focus: u32,
    pub all: u32,
    pub kept: u32,
}

/// One decision, and what is needed to undo it.
pub(crate) struct Level {
    pub(super) decision: Atom,
    /// Whether the decision's negation has been searched already.
    pub(super) is_last_branch: bool,
    pub(super) cursors: Cursors,
    position: u32,
    stored: usize,
    undo: usize,
}

impl Solver {
    /// Opens a level, in which `decision` holds. It must not be false.
    pub(crate) fn decide(&mut self, decision: Atom, is_last_branch: bool) {
        let trail = &self.domains.trail;
        self.levels.push(Level {
            decision,
            is_last_branch,
            cursors: self.cursors(),
            position: trail.end(),
            stored: trail.stored_ends.len(),
            undo: self.scheduler.mark(),
        });
        self.domains.trail.level += 1;
        self.statistics.decisions += 1;
        self.work += 1;
        if !self.domains.holds(decision) {
            self.domains.apply(decision, Reason::None);
        }
    }

    pub(super) fn cursors(&self) -> Cursors {
        self.levels.last().map(|level| level.cursors).unwrap_or_default()
    }

    /// Undoes all levels above `level`.
    pub(crate) fn backtrack(&mut self, level: usize) {
        if let Some(&Level { position, stored, undo, .. }) = self.levels.get(level) {
            self.undo_to(position, stored, undo);
            self.levels.truncate(level);
            self.domains.trail.level = level as u32;
        }
    }

    pub(crate) fn undo_to(&mut self, position: u32, stored: usize, undo: usize) {
        let order = &mut self.order;
        self.domains.undo_to(position, |lit| order.release(lit));
        self.domains.trail.truncate_stored(stored);
        self.scheduler.undo_to(undo);
    }

    /// Leaves the current branch, which is done with, for the next one in depth-first order. Returns whether there is
    /// one above `floor`.
    pub(super) fn next_branch(&mut self, floor: usize) -> bool {
        while let Some(open) = self.levels[floor..].iter().rposition(|level| !level.is_last_branch) {
            let (mut level, other) = (floor + open, !self.levels[floor + open].decision);
            // A walk through a huge domain then needs one level, not one for each value.
            if let (Atom::AtLeast(side, _), Some(below)) = (other, self.levels[floor..level].last())
                && below.is_last_branch
                && matches!(below.decision, Atom::AtLeast(same, _) if same == side)
            {
                level -= 1;
            }
            self.backtrack(level);
            if !self.domains.holds(!other) {
                self.decide(other, true);
                return true;
            }
        }
        false
    }
}
