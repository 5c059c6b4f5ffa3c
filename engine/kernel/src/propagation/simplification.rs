//! Taking what holds at the root out of the clauses, in a fixed solver, where it holds for good.

use super::ClauseRef;
use crate::{Lit, Solver};

/// Between two passes, search does at least this much work for each word that a pass reads.
const WORK_PER_WORD: u64 = 4;

impl Solver {
    /// The root must be at a fixed point.
    pub(crate) fn simplify(&mut self) {
        if self.is_editable() || !self.has_new_facts || self.work < self.next_simplification {
            return;
        }
        self.has_new_facts = false;
        self.watches.grow(&self.domains);
        let is_affected =
            |&clause: &ClauseRef| self.clauses.literals(clause).iter().any(|&lit| self.domains.trail.truth(lit) != 0);
        for clause in self.clauses.iter().filter(is_affected).collect::<Vec<_>>() {
            self.clauses.delete(clause);
            let literals = self.clauses.literals(clause);
            if !literals.iter().any(|&lit| self.domains.is_true(lit)) {
                let open: Vec<Lit> = literals.iter().copied().filter(|&lit| !self.domains.is_false(lit)).collect();
                self.replace(clause, &open);
            }
        }
        self.watches.purge(&self.domains, &self.clauses, &self.scheduler);
        self.nogoods.clauses.retain(|&clause| !self.clauses.is_deleted(clause));
        self.compact_clauses();
        let words = self.clauses.usage().0 + 2 * self.domains.boolean_count() + self.propagators.len();
        self.next_simplification = self.work + WORK_PER_WORD * words as u64;
    }

    /// Adds the open `literals` of the deleted `old` as a clause of the same standing.
    fn replace(&mut self, old: ClauseRef, literals: &[Lit]) {
        if let [a, b] = *literals {
            return self.watches.add_implications(a, b);
        }
        let glue = self.clauses.is_learned(old).then(|| self.clauses.glue(old));
        let new = self.clauses.add(literals, glue, self.clauses.support(old));
        self.clauses.set_activity(new, self.clauses.activity(old));
        self.watches.attach(&self.clauses, new);
        self.nogoods.clauses.extend(glue.map(|_| new));
        if literals.len() < 2 {
            self.agenda.clauses.push(new);
        }
    }
}
