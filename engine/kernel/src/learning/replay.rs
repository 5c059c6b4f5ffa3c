//! Handing out explanations, so that tests can check every one of them.

use crate::state::{Change, Premise};
use crate::{Atom, Halt, Solver};

/// One explained step of propagation: the constraints and the premises imply the conclusion.
#[derive(Clone, Debug)]
pub struct Inference {
    /// The reason.
    pub premises: Vec<Atom>,
    /// What was inferred; [`Atom::FALSE`] for a conflict.
    pub conclusion: Atom,
    /// Whether every premise was true before the conclusion was drawn, as it must be.
    pub premises_held: bool,
}

impl Solver {
    /// Takes those of `decisions` that are open in turn, until a conflict, and returns the explanations of all that
    /// follows. A bound is explained both in full and at its weakest. The root must be at a fixed point.
    pub fn replay(&mut self, decisions: &[Atom]) -> Vec<Inference> {
        let mut inferences = Vec::new();
        self.keeps_reasons = true;
        for &decision in decisions {
            if self.domains.holds(decision) || self.domains.holds(!decision) {
                continue;
            }
            self.decide(decision, false);
            if let Err(halt) = self.propagate_in_search() {
                if matches!(halt, Halt::Conflict) {
                    inferences.push(self.inference(self.domains.trail.end(), self.conflict.atoms.clone(), Atom::FALSE));
                }
                break;
            }
        }
        for position in 1..self.domains.trail.end() {
            let mut conclusions = vec![self.domains.effect(position)];
            if let Change::Bound(index) = self.domains.trail.events[position as usize].change {
                let event = self.domains.trail.bounds[index as usize];
                conclusions.push(Premise::Bound(event.side, event.old + 1));
            }
            for conclusion in conclusions {
                let mut premises = Vec::new();
                if self.explain(position, conclusion, &mut premises).is_some() {
                    inferences.push(self.inference(position, premises, conclusion.into()));
                }
            }
        }
        self.backtrack(0);
        inferences
    }

    /// Spells out literals as the atoms that they stand for, since a later search may free them.
    fn inference(&self, position: u32, premises: Vec<Atom>, conclusion: Atom) -> Inference {
        let spelled = |atom| if let Atom::Lit(lit) = atom { self.domains.meaning(lit) } else { atom };
        let premises_held = premises.iter().all(|&atom| self.domains.before(position).holds(atom));
        Inference {
            premises: premises.into_iter().map(spelled).collect(),
            conclusion: spelled(conclusion),
            premises_held,
        }
    }
}
