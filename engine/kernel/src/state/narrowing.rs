//! Narrowing domains, and undoing it.

use super::domains::Domains;
use super::trail::{Change, Meaning, News, ROOT, Reason};
use crate::{Atom, Lit, Side, Var};

impl Domains {
    /// Makes `atom` true. It must be neither true nor false yet.
    #[inline]
    pub(crate) fn apply(&mut self, atom: Atom, reason: Reason) {
        match atom {
            Atom::Lit(lit) => self.assign(lit, reason),
            Atom::AtLeast(side, value) => self.raise(side, value, reason),
            Atom::Equal(var, value) | Atom::NotEqual(var, value) => {
                let lit = self.value_literal(var, value);
                self.assign_value(lit.is(matches!(atom, Atom::Equal(..))), var, value, reason);
            }
        }
    }

    /// Makes the unassigned `lit` true.
    #[inline]
    pub(crate) fn assign(&mut self, lit: Lit, reason: Reason) {
        let boolean = self.trail.booleans[lit.variable()];
        match boolean.meaning() {
            Meaning::Plain | Meaning::Passive => self.trail.push_literal(lit, Change::Literal, reason),
            Meaning::Equal(var) => self.assign_value(lit, var, boolean.value, reason),
            Meaning::AtLeast(var) => {
                let (side, value) = self.trail.bound_of(lit, var);
                self.raise(side, value, reason);
            }
        }
    }

    fn assign_value(&mut self, lit: Lit, var: Var, value: i64, reason: Reason) {
        let encoding = self.integers[var.index()].encoding.get_or_insert_default();
        if lit.is_negated() {
            encoding.remove(&mut self.trail, var, value, lit, reason);
        } else {
            self.trail.push_literal(lit, Change::Literal, reason);
            encoding.close_in(&mut self.trail, var, value, lit);
        }
    }

    fn raise(&mut self, side: Side, value: i64, reason: Reason) {
        match &mut self.integers[side.var().index()].encoding {
            None => self.trail.push_bound(side, value, reason),
            Some(encoding) => encoding.raise(&mut self.trail, side, value, reason, Reason::Passed(side)),
        }
    }

    /// Brings the bounds and the value literals of `var` back in step, after a retraction or a new literal.
    pub(crate) fn realign(&mut self, var: Var) {
        let declared = [var.plus(), var.minus()].map(|side| (side, self.declared_lower(side)));
        let Some(encoding) = &mut self.integers[var.index()].encoding else { return };
        let chosen = encoding.value_literals(i64::MIN, i64::MAX).find(|entry| self.trail.truth(entry.1) > 0);
        if let Some((value, lit)) = chosen {
            encoding.close_in(&mut self.trail, var, value, lit);
        }
        for (side, bound) in declared {
            encoding.remove_passed(&mut self.trail, side, bound, Reason::Passed(side));
            encoding.settle(&mut self.trail, side);
        }
    }

    /// Undoes the events from `position` on, and passes each literal that stops being true to `released`.
    #[inline]
    pub(crate) fn undo_to(&mut self, position: u32, mut released: impl FnMut(Lit)) {
        self.drop_news();
        for index in (position as usize..self.trail.events.len()).rev() {
            match self.trail.events[index].change {
                Change::Literal(lit) => {
                    self.trail.clear_truth(lit);
                    released(lit);
                }
                Change::Removal(lit) => {
                    self.unassign(lit);
                    released(lit);
                }
                Change::Bound(index) => {
                    let event = self.trail.bounds[index as usize];
                    self.trail.bounds.truncate(index as usize);
                    self.trail.latest[event.side.index()] = event.previous;
                    self.lower_bound(event.side, event.old, &mut released);
                }
            }
        }
        self.trail.events.truncate(position as usize);
    }

    /// Takes back the true literal `lit`, which is no threshold.
    #[inline]
    pub(crate) fn unassign(&mut self, lit: Lit) {
        self.trail.clear_truth(lit);
        let boolean = self.trail.booleans[lit.variable()];
        if let Meaning::Equal(var) = boolean.meaning()
            && lit.is_negated()
            && let Some(dense) = &mut self.encoding_mut(var).dense
        {
            dense.restore(boolean.value);
        }
    }

    /// Puts the bound of `side` back to `bound`, and passes each threshold that stops being true to `released`.
    #[inline]
    pub(crate) fn lower_bound(&mut self, side: Side, bound: i64, released: impl FnMut(Lit)) {
        self.trail.lower[side.index()] = bound;
        if let Some(encoding) = &mut self.integers[side.var().index()].encoding {
            encoding.lower_thresholds(&mut self.trail, side, released);
        }
    }

    /// Makes all events on the trail part of the root.
    pub(crate) fn commit(&mut self) {
        for event in self.trail.bounds[1..].iter().filter(|event| event.previous == 0) {
            let Some(encoding) = &self.integers[event.side.var().index()].encoding else { continue };
            for lit in encoding.passed_thresholds(event.side, event.old) {
                self.trail.booleans[lit.variable()].position = ROOT;
            }
        }
        self.trail.forget_events();
    }

    /// Notes that watchers have heard of the change of `var`, so that the next one is news again.
    #[inline]
    pub(crate) fn change_was_heard(&mut self, var: Var) {
        self.encoding_mut(var).change_is_queued = false;
    }

    fn drop_news(&mut self) {
        while let Some(news) = self.trail.news.pop() {
            if let News::Changed(var) = news {
                self.change_was_heard(var);
            }
        }
    }
}
