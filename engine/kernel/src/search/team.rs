//! What the searches of a portfolio tell each other: their best solution, and their short nogoods.
//!
//! Each member has a fixed solver of its own, built by the same steps, so a variable has one number in all of them.
//! Literals that search makes later do not, and so travel as atoms.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicI64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::run::Run;
use crate::learning::Nogood;
use crate::retraction::Signature;
use crate::state::Meaning;
use crate::{Atom, Halt, Lit, Solver, View};

/// A nogood is shared if it has at most this many literals,
const SHORT: usize = 8;
/// or at most this many, of few decision levels.
const SHORT_WITH_LOW_GLUE: usize = 40;
const LOW_GLUE: u32 = 4;
/// A member that has this many nogoods waiting loses the oldest.
const INBOX_CAPACITY: usize = 20_000;

/// A nogood, and the number of its decision levels.
type Letter = (Arc<[Atom]>, u32);

#[derive(Debug)]
struct Shared {
    inboxes: Vec<Mutex<VecDeque<Letter>>>,
    /// The objective of `solution`.
    best: AtomicI64,
    solution: Mutex<Vec<(View, i64)>>,
}

/// One search's place in a portfolio.
#[derive(Clone, Debug)]
pub struct Member {
    index: usize,
    shared: Arc<Shared>,
}

impl Member {
    /// The members of a new team. Each divides its time among the ways of searching differently.
    pub fn team(size: usize) -> Vec<Self> {
        let inboxes = (0..size).map(|_| Mutex::default()).collect();
        let shared = Arc::new(Shared { inboxes, best: AtomicI64::new(i64::MAX), solution: Mutex::default() });
        (0..size).map(|index| Self { index, shared: shared.clone() }).collect()
    }

    /// Its position in the team, from 0.
    pub fn index(&self) -> usize {
        self.index
    }

    /// The least objective that any member has reached.
    fn best(&self) -> i64 {
        self.shared.best.load(Ordering::Relaxed)
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Run<'_> {
    /// Whether another member has a better solution than any that this one knows.
    pub(super) fn is_behind_team(&self) -> bool {
        self.search.member.as_ref().is_some_and(|member| member.best() < self.schedule.best.unwrap_or(i64::MAX))
    }
}

impl Solver {
    /// Sends `nogood` to the other members, if it is short and means the same to them.
    pub(super) fn share_nogood(&self, run: &Run<'_>, nogood: &Nogood) {
        let Some(member) = &run.search.member else { return };
        let longest = if nogood.glue <= LOW_GLUE { SHORT_WITH_LOW_GLUE } else { SHORT };
        let is_private = |lit: &Lit| self.domains.trail.booleans[lit.variable()].meaning() == Meaning::Passive;
        if nogood.literals.len() > longest || self.has_theory() || nogood.literals.iter().any(is_private) {
            return;
        }
        let atoms: Arc<[Atom]> = nogood.literals.iter().map(|&lit| self.domains.meaning(lit)).collect();
        for (_, inbox) in member.shared.inboxes.iter().enumerate().filter(|entry| entry.0 != member.index) {
            let mut inbox = lock(inbox);
            if inbox.len() == INBOX_CAPACITY {
                inbox.pop_front();
            }
            inbox.push_back((atoms.clone(), nogood.glue));
        }
    }

    /// A theory numbers its values and its literals as it meets them, and may give a branch up without a proof.
    fn has_theory(&self) -> bool {
        !self.branchers.queue.is_empty() || !self.passive.is_empty()
    }

    /// Offers the current solution, which has been reported, as the one to beat.
    pub(super) fn share_solution(&self, run: &Run<'_>, objective: i64) {
        let Some(member) = &run.search.member else { return };
        let mut solution = lock(&member.shared.solution);
        if objective < member.best() {
            *solution = run.all.iter().map(|&x| (x, self.domains.min(x))).collect();
            member.shared.best.store(objective, Ordering::Relaxed);
        }
    }

    /// Takes over, at the root, the best solution of the team and the nogoods that the others have sent.
    pub(super) fn hear_team(&mut self, run: &mut Run<'_>) -> Result<(), Halt> {
        let Some(member) = &run.search.member else { return Ok(()) };
        if let Some(objective) = run.objective().filter(|_| run.is_behind_team()) {
            let solution = lock(&member.shared.solution);
            solution.iter().for_each(|&(x, value)| self.preferences.prefer(x, value));
            run.schedule.best = Some(member.best());
            self.add_clause([objective.le(member.best() - 1)]);
        }
        let letters = std::mem::take(&mut *lock(&member.shared.inboxes[member.index]));
        for (atoms, glue) in letters {
            let mut literals: Vec<Lit> = atoms.iter().map(|&atom| self.unpinned_literal(atom)).collect();
            literals.retain(|&lit| lit != Lit::FALSE);
            if literals.is_empty() {
                return Err(Halt::Conflict);
            }
            if !literals.contains(&Lit::TRUE) {
                self.learn(&Nogood { literals, level: 0, glue, support: Signature::default() });
            }
        }
        Ok(())
    }
}
