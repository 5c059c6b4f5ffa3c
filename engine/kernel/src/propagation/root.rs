//! Propagation at the root, as a transaction: its work is committed, or undone and put back on the agenda.
//!
//! So a conflict, an error or a time limit at the root leaves a state that can be edited and propagated again.

use super::ClauseRef;
use crate::state::Reason;
use crate::{Domains, Halt, Limits, Solver, Var};

/// Root work that is due, beside the queued propagators.
#[derive(Default)]
pub(crate) struct Agenda {
    /// Clauses that are new, or whose true watch was taken back.
    pub clauses: Vec<ClauseRef>,
    /// Variables whose bounds and value literals may be out of step.
    pub variables: Vec<Var>,
}

/// Bounds that creep in a way that no cycle explains end propagation at this many facts, rather than the memory.
const SPARE_FACTS: usize = 1 << 21;
const FACTS_PER_VARIABLE: usize = 32;
/// A sweep that follows this many others looks for a cycle first, as does each later one numbered by a power of two.
const SWEEPS_BEFORE_SUSPICION: u64 = 8;

/// The events between two commits of a long propagation, which so runs in flat memory.
#[derive(Default)]
struct Batch {
    number: u32,
    /// How many bound events have been looked at, and how many different sides those moved.
    seen: usize,
    sides: usize,
}

impl Batch {
    const EVENTS: u32 = 1 << 16;
    /// Batches double after this many, up to a point, so that at last even a long cycle fits into one.
    const PER_DOUBLING: u32 = 32;
    const MAX_DOUBLINGS: u32 = 6;
    /// Explaining an event walks back over the later ones of the same sides, so those must stay few.
    const EVENTS_PER_SIDE: usize = 32;

    fn after(last: &Self) -> Self {
        Self { number: last.number.saturating_add(1), ..Self::default() }
    }

    fn is_full(&mut self, domains: &Domains) -> bool {
        let bounds = &domains.trail.bounds[1..];
        self.sides += bounds[self.seen..].iter().filter(|event| event.previous == 0).count();
        self.seen = bounds.len();
        self.seen > Self::EVENTS_PER_SIDE * self.sides
            || domains.trail.end() > Self::EVENTS << (self.number / Self::PER_DOUBLING).min(Self::MAX_DOUBLINGS)
    }
}

impl Solver {
    /// Runs all clauses and propagators to a fixed point.
    pub fn propagate(&mut self, limits: &Limits) -> Result<(), Halt> {
        self.limits.clone_from(limits);
        self.propagate_root()
    }

    pub(crate) fn propagate_root(&mut self) -> Result<(), Halt> {
        if self.failed {
            return Err(Halt::Conflict);
        }
        if !self.is_editable() {
            // What was made true while posting has no clause to bring it back after a roll-back.
            self.failed = self.spread::<true>().is_err();
            if self.failed {
                return Err(Halt::Conflict);
            }
            self.commit_trail();
        }
        let keeps_reasons = std::mem::replace(&mut self.keeps_reasons, true);
        let mut due: Vec<u32> = self.scheduler.queued().collect();
        let result = self.sweep(&mut due);
        self.keeps_reasons = keeps_reasons;
        self.failed = matches!(result, Err(Halt::Conflict));
        if result.is_ok() {
            self.commit();
        } else {
            self.undo_to(1, 1, 0);
            due.into_iter().for_each(|propagator| self.scheduler.refresh(propagator));
        }
        result
    }

    /// Runs the propagators in sweeps, oldest first and newest first by turns: along a chain of precedences, lower
    /// bounds travel one way and upper bounds the other. `due` holds the propagators queued at the last commit.
    fn sweep(&mut self, due: &mut Vec<u32>) -> Result<(), Halt> {
        self.work_off_agenda()?;
        let mut batch = Batch::default();
        for sweep in 0u64.. {
            self.spread::<false>()?;
            if sweep >= SWEEPS_BEFORE_SUSPICION && sweep.is_power_of_two() {
                self.refute_cycle()?;
            }
            let waiting = self.scheduler.sort(sweep % 2 == 0);
            if waiting == 0 {
                break;
            }
            for _ in 0..waiting {
                self.step::<false>()?;
                if batch.is_full(&self.domains) {
                    self.commit_midway(due)?;
                    batch = Batch::after(&batch);
                }
            }
        }
        Ok(())
    }

    fn commit_midway(&mut self, due: &mut Vec<u32>) -> Result<(), Halt> {
        self.spread::<false>()?;
        self.refute_cycle()?;
        self.commit();
        *due = self.scheduler.queued().collect();
        let allowed = SPARE_FACTS + FACTS_PER_VARIABLE * self.variable_count();
        if self.facts.as_ref().is_some_and(|facts| facts.count() > allowed) { Err(Halt::Interrupted) } else { Ok(()) }
    }

    fn work_off_agenda(&mut self) -> Result<(), Halt> {
        self.watches.grow(&self.domains);
        let Agenda { clauses, variables } = &mut self.agenda;
        variables.sort_unstable();
        variables.dedup();
        variables.iter().for_each(|&var| self.domains.realign(var));
        clauses.retain(|&clause| !self.clauses.is_deleted(clause));
        clauses.sort_unstable();
        clauses.dedup();
        (0..clauses.len()).try_for_each(|index| self.rewatch(self.agenda.clauses[index]))
    }

    /// Lets `clause` watch its two best literals, and propagates it if it is unit.
    fn rewatch(&mut self, clause: ClauseRef) -> Result<(), Halt> {
        let literals = self.clauses.literals(clause);
        if literals[..2].iter().any(|&lit| self.domains.is_true(lit)) {
            return Ok(());
        }
        if literals[..2].iter().any(|&lit| self.domains.is_false(lit)) && literals.len() > 2 {
            self.watches.detach(&self.clauses, clause);
            self.clauses.open(clause).0.sort_by_key(|&lit| -self.domains.trail.truth(lit));
            self.watches.attach(&self.clauses, clause);
        }
        let watched = &self.clauses.literals(clause)[..2];
        match (self.domains.trail.truth(watched[0]), self.domains.trail.truth(watched[1])) {
            (-1, -1) => return Err(Halt::Conflict),
            (0, -1) => self.domains.assign(watched[0], Reason::Clause(clause)),
            (-1, 0) => self.domains.assign(watched[1], Reason::Clause(clause)),
            _ => {}
        }
        Ok(())
    }

    /// Commits the trail, and with it the agenda that was worked off.
    fn commit(&mut self) {
        self.commit_trail();
        self.agenda.clauses.clear();
        self.agenda.variables.clear();
    }

    /// Makes the trail part of the root. No news may be waiting.
    fn commit_trail(&mut self) {
        self.has_new_facts |= self.domains.trail.end() > 1;
        self.record_facts();
        self.domains.commit();
        self.scheduler.commit();
    }
}
