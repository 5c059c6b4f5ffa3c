//! Decisions that propagators make, for variables whose values the kernel cannot choose.
//!
//! A *passive* variable stands for a string, a real or an object. Search does not decide it, and does not need it
//! fixed. A propagator that [`branches`](crate::Subscriptions::branches) has the last word on it.

use std::collections::BTreeSet;

use crate::learning::Source;
use crate::{Atom, Halt, Lit, Solver, View};

/// After this many leaves that could not be judged, a search gives up.
const MAX_STUCK_LEAVES: u32 = 200;
/// An ordinary variable with more values than this is unlikely to be guessed, and may follow from a passive one.
const VAST: u64 = 1 << 40;
/// The last turn that is asked ahead of a decision on such a variable.
const LAST_AHEAD: Turn = Turn::Late(20);

/// When a propagator is asked to [`branch`](crate::Propagator::branch).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Turn {
    /// Before each of the kernel's own decisions.
    Early,
    /// Once all ordinary variables are fixed, lowest rank first. Up to rank 20 it is also
    /// [asked ahead](crate::Propagator::branch_ahead) of a decision on a variable with over 2⁴⁰ values left.
    Late(u8),
}

/// What a propagator wants of search at a fixed point.
#[derive(Debug)]
pub enum Branch {
    /// Nothing: as far as it is concerned, this is a solution.
    Settled,
    /// A decision on this atom, which is open.
    Decide(Atom),
    /// These true atoms cannot hold together. The propagator's condition is added for it.
    Fail(Vec<Atom>),
    /// It cannot tell, for this cause. Search leaves the leaf, and can then no longer be exhaustive.
    Stuck(String),
    /// An error or a limit. It is never [`Halt::Conflict`].
    Halt(Halt),
}

/// What search does next.
pub(super) enum Move {
    Decide(Atom),
    /// `Solver::conflict` holds it.
    Conflict,
}

/// The moments at which branchers are asked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Round {
    Early,
    Ahead,
    Late,
}

#[derive(Default)]
pub(crate) struct Branchers {
    /// The propagators that branch, in the order in which they are asked.
    pub queue: BTreeSet<(Turn, u32)>,
    /// Why the first leaf was left without a proof. The nogoods that it leads to last as long as this does.
    pub(super) doubt: Option<String>,
    pub(super) stuck_leaves: u32,
}

impl Solver {
    /// Whether `decision` would guess among a vast number of values.
    pub(super) fn is_blind(&self, decision: Atom) -> bool {
        self.domains.subject(decision).is_some_and(|var| self.domains.rough_size(View::from(var.plus())) > VAST)
    }

    /// Asks the branchers of a round until one wants something.
    pub(super) fn ask_branchers(&mut self, round: Round) -> Result<Option<Move>, Halt> {
        let (first, last) = match round {
            Round::Early => (Turn::Early, Turn::Early),
            Round::Ahead => (Turn::Late(0), LAST_AHEAD),
            Round::Late => (Turn::Late(0), Turn::Late(u8::MAX)),
        };
        for &(_, id) in self.branchers.queue.range((first, 0)..=(last, u32::MAX)) {
            let condition = self.scheduler.condition(id);
            let (Some(posted), true) = (&mut self.propagators[id as usize], self.domains.is_true(condition)) else {
                continue;
            };
            self.work += 1;
            let branch = match round {
                Round::Ahead => posted.propagator.branch_ahead(&self.domains, &self.limits),
                _ => posted.propagator.branch(&self.domains, &self.limits),
            };
            match branch {
                Branch::Settled => {}
                Branch::Stuck(_) if round == Round::Ahead => {}
                Branch::Decide(atom) => {
                    assert!(!self.domains.holds(atom) && !self.domains.holds(!atom), "a decision must be open");
                    return Ok(Some(Move::Decide(atom)));
                }
                Branch::Fail(atoms) => {
                    debug_assert!(atoms.iter().all(|&atom| self.domains.holds(atom)), "a reason must be true");
                    let condition = Some(condition).filter(|&lit| lit != Lit::TRUE).map(Atom::Lit);
                    self.conflict.reset(Source::Propagator(id)).extend(atoms.into_iter().chain(condition));
                    return Ok(Some(Move::Conflict));
                }
                Branch::Stuck(cause) => return self.abandon_leaf(cause),
                Branch::Halt(halt) => return Err(halt),
            }
        }
        Ok(None)
    }

    /// Treats the decisions that led here as a conflict, for this search alone.
    fn abandon_leaf(&mut self, cause: String) -> Result<Option<Move>, Halt> {
        self.branchers.doubt.get_or_insert(cause);
        self.branchers.stuck_leaves += 1;
        if self.branchers.stuck_leaves > MAX_STUCK_LEAVES {
            return Err(Halt::Conflict);
        }
        self.conflict.reset(Source::Abandoned).extend(self.levels.iter().map(|level| level.decision));
        Ok(Some(Move::Conflict))
    }
}
