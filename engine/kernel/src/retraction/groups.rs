//! What was posted together, and goes together.

use smallvec::SmallVec;

use crate::propagation::ClauseRef;
use crate::{Lit, Var};

/// Clauses, propagators and auxiliary variables that are retracted as one. See [`Solver::group`](crate::Solver::group).
#[derive(Debug, PartialEq, Eq)]
pub struct Group {
    pub(super) index: u32,
    /// Its node among the facts.
    pub(crate) node: u32,
}

#[derive(Clone, Copy)]
pub(crate) enum Part {
    Clause(ClauseRef),
    Propagator(u32),
    /// The literal of an atom, which must not be freed while the group lasts.
    Pin(Lit),
    Boolean(Lit),
    Integer(Var),
}

#[derive(Default)]
pub(crate) struct Groups {
    parts: Vec<SmallVec<[Part; 2]>>,
    free: Vec<u32>,
    /// The index and the node of the group that new parts join.
    pub(super) open: Option<(u32, u32)>,
    /// By Boolean variable: how many times it is pinned.
    pins: Vec<u32>,
}

impl Groups {
    pub fn len(&self) -> usize {
        self.parts.len()
    }

    pub(super) fn create(&mut self, node: u32) -> Group {
        let index = self.free.pop().unwrap_or_else(|| {
            self.parts.push(SmallVec::new());
            self.parts.len() as u32 - 1
        });
        Group { index, node }
    }

    /// Adds `part` to the open group. With none open, the part lasts as long as the solver.
    pub fn add(&mut self, part: Part) {
        if let Part::Pin(lit) = part {
            self.pins.resize(self.pins.len().max(lit.variable() + 1), 0);
            self.pins[lit.variable()] += 1;
        }
        if let Some((index, _)) = self.open {
            self.parts[index as usize].push(part);
        }
    }

    /// The node of the open group, or a node that is no group's.
    pub fn open_node(&self) -> u32 {
        self.open.map_or(Self::PERMANENT, |(_, node)| node)
    }

    /// The owner of what was posted outside any group.
    pub const PERMANENT: u32 = u32::MAX;

    pub fn is_pinned(&self, lit: Lit) -> bool {
        self.pins.get(lit.variable()).is_some_and(|&count| count > 0)
    }

    /// Ends a group and its pins, and returns its parts.
    pub(super) fn dissolve(&mut self, group: &Group) -> SmallVec<[Part; 2]> {
        self.free.push(group.index);
        let parts = std::mem::take(&mut self.parts[group.index as usize]);
        for part in &parts {
            if let Part::Pin(lit) = part {
                self.pins[lit.variable()] -= 1;
            }
        }
        parts
    }

    pub fn relocate(&mut self, moved: impl Fn(ClauseRef) -> Option<ClauseRef>) {
        for part in self.parts.iter_mut().flatten() {
            if let Part::Clause(clause) = part {
                *clause = moved(*clause).expect("a stated clause is deleted only with its group");
            }
        }
    }
}
