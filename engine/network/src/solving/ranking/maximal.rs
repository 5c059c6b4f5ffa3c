//! The sets of preferences that nothing beats when a strict superset wins.
//!
//! A solution is improved level by level, until what it gives up is a minimal correction set (Marques-Silva and others,
//! "On computing minimal correction subsets", algorithm CLD). A clause then shuts out all that it beats or equals.

use std::time::Instant;

use tenon_constraints::clause;
use tenon_kernel::{Atom, Lit};

use super::{Ranker, Reply, Stop, Wish};
use crate::Constraint;

/// The literals of the preferences of `level` that are kept, and of those that are in `violated`.
fn split(level: &[Wish], violated: &[Constraint]) -> (Vec<Lit>, Vec<Lit>) {
    let (lost, kept): (Vec<_>, Vec<_>) =
        level.iter().partition(|wish| violated.binary_search(&wish.constraint).is_ok());
    let literals = |wishes: Vec<&Wish>| wishes.iter().map(|wish| wish.kept).collect();
    (literals(kept), literals(lost))
}

impl Ranker<'_> {
    /// Adds up to `wanted` best sets to `sets`, each by what it gives up. Returns whether there is no other.
    pub(super) fn list_maximal_sets(&mut self, wanted: u64, sets: &mut Vec<Vec<Constraint>>) -> Result<bool, Stop> {
        let is_new = self.solver.new_bool();
        let mut is_whole = false;
        // Half of the time is left for the solutions of those sets.
        let half_time = self.probe.limits.deadline.map(|end| end - end.saturating_duration_since(Instant::now()) / 2);
        while !is_whole && (sets.len() as u64) < wanted {
            if !sets.is_empty() && half_time.is_some_and(|half_time| Instant::now() > half_time) {
                break;
            }
            match self.settle(vec![is_new.into()])? {
                Reply::Core(_) => is_whole = true,
                Reply::Found(violated) => {
                    let violated = self.improve(is_new, violated)?;
                    self.shut_out(is_new, &violated);
                    sets.push(violated);
                }
            }
        }
        self.solver.add_clause([!is_new]);
        Ok(is_whole)
    }

    /// What a best solution gives up, starting from one that gives up `violated`.
    fn improve(&mut self, is_new: Lit, mut violated: Vec<Constraint>) -> Result<Vec<Constraint>, Stop> {
        let mut settled: Vec<Atom> = vec![is_new.into()];
        for level in self.levels {
            let with = |settled: &[Atom], more: &[Lit]| {
                settled.iter().copied().chain(more.iter().map(|&lit| lit.into())).collect()
            };
            // Dropping one member of each core comes close to a maximal set in few searches.
            let (kept, mut hoped) = split(level, &violated);
            let firm: Vec<Atom> = with(&settled, &kept);
            while !hoped.is_empty() {
                match self.settle(with(&firm, &hoped))? {
                    Reply::Found(fewer) => (violated, hoped) = (fewer, Vec::new()),
                    Reply::Core(core) => {
                        _ = hoped.remove(core.last().map_or(0, |last| last.saturating_sub(firm.len())))
                    }
                }
            }
            loop {
                let (kept, lost) = split(level, &violated);
                let keeps_more = self.solver.new_bool();
                clause::post_any(self.solver, keeps_more, lost.iter().copied());
                let assumed: Vec<Atom> = with(&settled, &kept);
                let reply = self.settle(with(&assumed, &[keeps_more]))?;
                self.solver.add_clause([!keeps_more]);
                match reply {
                    Reply::Found(fewer) if split(level, &fewer).1.len() < lost.len() => violated = fewer,
                    Reply::Found(_) => return Err(Stop::Undecided(Some("a preference cannot be checked".into()))),
                    Reply::Core(_) => break settled = assumed,
                }
            }
        }
        Ok(violated)
    }

    /// Posts that a new solution keeps something that this set gives up, at the first level where they differ.
    fn shut_out(&mut self, is_new: Lit, violated: &[Constraint]) {
        let mut ties_so_far = is_new;
        for level in self.levels {
            let ((kept, lost), ties) = (split(level, violated), self.solver.new_bool());
            clause::post_any(self.solver, ties_so_far, lost.into_iter().chain([ties]));
            clause::post_all(self.solver, ties, kept);
            ties_so_far = ties;
        }
        self.solver.add_clause([!ties_so_far]);
    }

    /// Posts that a solution keeps all the preferences of one of `sets`.
    pub(super) fn require_one_of(&mut self, sets: &[Vec<Constraint>]) {
        let choices: Vec<Lit> = sets.iter().map(|_| self.solver.new_bool()).collect();
        for (&chosen, violated) in choices.iter().zip(sets) {
            clause::post_all(self.solver, chosen, self.levels.iter().flat_map(|level| split(level, violated).0));
        }
        self.solver.add_clause(choices);
    }
}
