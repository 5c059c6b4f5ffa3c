//! Turning the reason of an event into atoms.

use crate::propagation::ClauseRef;
use crate::state::{Premise, Reason};
use crate::{Atom, Solver};

/// The constraint behind an inference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    /// Nothing that can be retracted.
    Domains,
    Clause(ClauseRef),
    Propagator(u32),
    /// A leaf that was left without a proof. What follows from it lasts for one search.
    Abandoned,
}

/// True atoms that cannot hold together, given some constraints.
#[derive(Default)]
pub(crate) struct Conflict {
    pub atoms: Vec<Atom>,
    pub sources: Vec<Source>,
}

impl Conflict {
    /// Starts a new conflict, and returns its list of atoms to fill.
    pub fn reset(&mut self, source: Source) -> &mut Vec<Atom> {
        self.sources.clear();
        self.sources.push(source);
        self.atoms.clear();
        &mut self.atoms
    }
}

impl Solver {
    /// Adds the atoms from which the event at `position` drew `needed`. A decision has none, and no source.
    pub(crate) fn explain(&self, position: u32, needed: Premise, atoms: &mut Vec<Atom>) -> Option<Source> {
        let reason = self.domains.trail.events[position as usize].reason;
        match reason {
            Reason::None => return None,
            Reason::Implied(lit) => atoms.push(Atom::Lit(lit)),
            Reason::Passed(_) | Reason::BoundsMet | Reason::Skipped => {
                self.domains.explain_channel(position, needed, atoms);
            }
            Reason::Clause(clause) => {
                let premises = self.clauses.literals(clause).iter().filter(|&&lit| self.domains.is_false(lit));
                atoms.extend(premises.map(|&lit| Atom::Lit(!lit)));
                return Some(Source::Clause(clause));
            }
            Reason::Stored { propagator, .. } | Reason::Lazy { propagator, .. } => {
                let atom = match needed {
                    Premise::Literal(lit) => self.domains.meaning(lit),
                    Premise::Bound(..) => needed.into(),
                };
                self.explain_inference(position, atom, reason, atoms);
                return Some(Source::Propagator(propagator));
            }
        }
        Some(Source::Domains)
    }

    /// Adds a propagator's reason for `atom`, which it inferred when the trail ended at `position`.
    pub(crate) fn explain_inference(&self, position: u32, atom: Atom, reason: Reason, atoms: &mut Vec<Atom>) {
        let (Reason::Stored { propagator, .. } | Reason::Lazy { propagator, .. }) = reason else { return };
        let past = self.domains.before(position);
        let condition = self.scheduler.condition(propagator);
        // A propagator whose condition is undecided only ever infers that the condition is false.
        let was_enforced = past.is_true(condition);
        if was_enforced && condition != crate::Lit::TRUE {
            atoms.push(Atom::Lit(condition));
        }
        match (reason, &self.propagators[propagator as usize]) {
            (Reason::Stored { index, .. }, _) => atoms.extend_from_slice(self.domains.trail.stored_reason(index)),
            (Reason::Lazy { hint, .. }, Some(posted)) => {
                posted.propagator.explain(past, if was_enforced { atom } else { Atom::FALSE }, hint, atoms);
            }
            _ => unreachable!("events leave the trail before their propagator is retracted"),
        }
    }
}
