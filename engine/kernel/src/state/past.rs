//! Reading the domains as they were, and finding the event behind an atom.

use super::domains::Domains;
use super::trail::{Change, Meaning, Reason};
use crate::view::Base;
use crate::{Atom, Lit, Side, Var, View};

/// The domains just before one event: what a lazy reason reads.
#[derive(Clone, Copy)]
pub struct Past<'a> {
    domains: &'a Domains,
    position: u32,
}

impl Past<'_> {
    /// Whether `lit` was true.
    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.domains.is_true(lit) && self.domains.trail.booleans[lit.variable()].position < self.position
    }

    /// What the least value of `x` was.
    #[inline]
    pub fn min(&self, x: View) -> i64 {
        x.offset
            + match x.base {
                Base::Lit(lit) => i64::from(self.is_true(lit)),
                Base::Side(side) => self.lower(side),
            }
    }

    /// What the greatest value of `x` was.
    #[inline]
    pub fn max(&self, x: View) -> i64 {
        -self.min(-x)
    }

    /// The least value of `x` at the root. An atom that holds there costs a nogood nothing.
    #[inline]
    pub fn root_min(&self, x: View) -> i64 {
        self.domains.before(1).min(x)
    }

    /// The value of `x`, if it was fixed.
    #[inline]
    pub fn value(&self, x: View) -> Option<i64> {
        Some(self.min(x)).filter(|&min| min == self.max(x))
    }

    /// Whether `x` could be `value`.
    #[inline]
    pub fn contains(&self, x: View, value: i64) -> bool {
        !self.holds(x.ne(value))
    }

    /// Whether `atom` held.
    pub fn holds(&self, atom: Atom) -> bool {
        match atom {
            Atom::Lit(lit) => self.is_true(lit),
            Atom::AtLeast(side, value) => self.lower(side) >= value,
            Atom::Equal(var, value) => self.lower(var.plus()) == value && -self.lower(var.minus()) == value,
            Atom::NotEqual(var, value) => {
                let encoding = self.domains.encoding(var);
                encoding.and_then(|encoding| encoding.value_literal(value)).is_some_and(|lit| self.is_true(!lit))
                    || value < self.lower(var.plus())
                    || value > -self.lower(var.minus())
                    || encoding.is_some_and(|encoding| encoding.gap_at(value).is_some())
            }
        }
    }

    /// Adds atoms that together give the whole domain that `x` had: its bounds and its holes.
    pub fn describe(&self, x: View, reason: &mut Vec<Atom>) {
        if let Some(value) = self.value(x) {
            return reason.push(x.eq(value));
        }
        let Base::Side(side) = x.base else { return };
        let var = side.var();
        let (min, max) = (self.lower(var.plus()), -self.lower(var.minus()));
        reason.extend([Atom::AtLeast(var.plus(), min), Atom::AtLeast(var.minus(), -max)]);
        let literals = self.domains.encoding(var).into_iter().flat_map(|encoding| encoding.value_literals(min, max));
        reason.extend(literals.filter(|entry| self.is_true(!entry.1)).map(|entry| Atom::Lit(!entry.1)));
    }

    #[inline]
    fn lower(&self, side: Side) -> i64 {
        let trail = &self.domains.trail;
        let (mut bound, mut event) = (trail.lower[side.index()], &trail.bounds[trail.latest[side.index()] as usize]);
        while event.position >= self.position {
            bound = event.old;
            event = &trail.bounds[event.previous as usize];
        }
        bound
    }
}

/// A true atom, in the form that one event gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Premise {
    /// A literal that is no threshold.
    Literal(Lit),
    Bound(Side, i64),
}

impl From<Premise> for Atom {
    fn from(premise: Premise) -> Self {
        match premise {
            Premise::Literal(lit) => Self::Lit(lit),
            Premise::Bound(side, value) => Self::AtLeast(side, value),
        }
    }
}

impl Domains {
    /// The domains as they are now, for code that serves both stored and lazy reasons.
    pub fn now(&self) -> Past<'_> {
        self.before(self.trail.end())
    }

    #[inline]
    pub(crate) fn before(&self, position: u32) -> Past<'_> {
        Past { domains: self, position }
    }

    /// The position of the event that made `lit` true, and what is needed of that event.
    #[inline]
    pub(crate) fn locate_literal(&self, lit: Lit) -> (u32, Premise) {
        let boolean = &self.trail.booleans[lit.variable()];
        let Meaning::AtLeast(var) = boolean.meaning() else { return (boolean.position, Premise::Literal(lit)) };
        let (side, value) = self.trail.bound_of(lit, var);
        (boolean.position, Premise::Bound(side, value))
    }

    /// Passes the events that make `atom` true, at most two, to `found`.
    #[inline]
    pub(crate) fn locate(&self, atom: Atom, mut found: impl FnMut(u32, Premise)) {
        debug_assert!(self.holds(atom), "a reason holds {atom:?}, which is not true");
        let bound = |side, value| (self.trail.position_of_bound(side, value), Premise::Bound(side, value));
        let literal = |var: Var, value| self.encoding(var).and_then(|encoding| encoding.value_literal(value));
        let (position, premise) = match atom {
            Atom::Lit(lit) => self.locate_literal(lit),
            Atom::AtLeast(side, value) => bound(side, value),
            Atom::Equal(var, value) => match literal(var, value) {
                Some(lit) => self.locate_literal(lit),
                None => {
                    let (position, premise) = bound(var.plus(), value);
                    found(position, premise);
                    bound(var.minus(), -value)
                }
            },
            Atom::NotEqual(var, value) => match literal(var, value) {
                Some(lit) => self.locate_literal(!lit),
                None if self.encoding(var).is_some_and(|encoding| encoding.gap_at(value).is_some()) => return,
                None if value < self.lower(var.plus()) => bound(var.plus(), value + 1),
                None => bound(var.minus(), 1 - value),
            },
        };
        found(position, premise);
    }

    /// All that the event at `position` made true.
    pub(crate) fn effect(&self, position: u32) -> Premise {
        match self.trail.events[position as usize].change {
            Change::Literal(lit) | Change::Removal(lit) => Premise::Literal(lit),
            Change::Bound(index) => {
                let event = &self.trail.bounds[index as usize];
                Premise::Bound(event.side, event.new)
            }
        }
    }

    /// Explains an event that only kept the bounds and the value literals of one variable in step.
    pub(crate) fn explain_channel(&self, position: u32, needed: Premise, reason: &mut Vec<Atom>) {
        let event = &self.trail.events[position as usize];
        match (event.change, needed) {
            (Change::Bound(index), Premise::Bound(side, needed)) => {
                let old = self.trail.bounds[index as usize].old;
                let (first, last) = if side.is_minus() { (1 - needed, -old) } else { (old, needed - 1) };
                reason.push(Atom::AtLeast(side, old));
                if let Some(encoding) = self.encoding(side.var()) {
                    reason.extend(encoding.value_literals(first, last).map(|(_, lit)| Atom::Lit(!lit)));
                }
            }
            _ => match (event.reason, needed) {
                (Reason::Passed(side), Premise::Literal(lit)) => {
                    reason.push(Atom::AtLeast(side, side.orient(self.trail.booleans[lit.variable()].value) + 1));
                }
                (Reason::BoundsMet, Premise::Literal(lit)) => {
                    if let Atom::Equal(var, value) = self.meaning(lit) {
                        reason.extend([Atom::AtLeast(var.plus(), value), Atom::AtLeast(var.minus(), -value)]);
                    }
                }
                _ => unreachable!("{event:?} is no channelling event"),
            },
        }
    }
}
