//! The loop that runs clauses and propagators until nothing changes.

use super::context::Cause;
use super::watches::Falsified;
use crate::learning::Source;
use crate::state::Reason;
use crate::{Atom, Context, Fault, Priority, Solver};

/// Why propagation ended short of a fixed point.
#[derive(Debug)]
pub enum Halt {
    /// The constraints cannot hold together.
    Conflict,
    /// A limit was reached.
    Interrupted,
    /// A propagator reported an error.
    Fault(Fault),
}

/// The clock is read once in this many units of work.
const WORK_PER_POLL: u64 = 4096;
/// Bounds that move this often in one fixed point may be creeping around a cycle.
const SUSPICIOUS_BOUND_COUNT: usize = 256;
/// Bounds that creep in a way that no cycle explains end the search here, rather than the memory.
const MAX_TRAIL: u32 = 1 << 24;

impl Solver {
    /// Propagates below the root. After a conflict, `self.conflict` holds it.
    pub(crate) fn propagate_in_search(&mut self) -> Result<(), Halt> {
        let start = self.domains.trail.bounds.len();
        let mut next_check = SUSPICIOUS_BOUND_COUNT;
        while self.step::<true>()? {
            if self.domains.trail.bounds.len() - start > next_check {
                next_check *= 2;
                self.refute_cycle()?;
                if next_check > MAX_TRAIL as usize {
                    return Err(Halt::Interrupted);
                }
            }
        }
        Ok(())
    }

    /// Spreads the news and runs one propagator. Returns whether there was one to run.
    #[inline]
    pub(super) fn step<const TRUST_BLOCKERS: bool>(&mut self) -> Result<bool, Halt> {
        self.spread::<TRUST_BLOCKERS>()?;
        let Some((propagator, priority)) = self.scheduler.pop() else { return Ok(false) };
        let result = self.run(propagator, priority);
        self.scheduler.drop_tags(propagator);
        result.map(|()| true)
    }

    #[inline]
    pub(super) fn spread<const TRUST_BLOCKERS: bool>(&mut self) -> Result<(), Halt> {
        if self.domains.trail.news.is_empty() {
            return Ok(());
        }
        match self.watches.spread::<TRUST_BLOCKERS>(&mut self.domains, &mut self.clauses, &mut self.scheduler) {
            Ok(count) => {
                self.work += count as u64;
                return Ok(());
            }
            Err(Falsified::Implication(premise, conclusion)) => {
                self.conflict.reset(Source::Domains).extend([Atom::Lit(premise), Atom::Lit(!conclusion)]);
            }
            Err(Falsified::Clause(clause)) => {
                let literals = self.clauses.literals(clause);
                self.conflict.reset(Source::Clause(clause)).extend(literals.iter().map(|&lit| Atom::Lit(!lit)));
            }
        }
        Err(Halt::Conflict)
    }

    /// Reads the clock if enough work was done since the last time.
    #[inline]
    pub(crate) fn poll(&mut self) -> Result<(), Halt> {
        if self.work >= self.next_poll {
            self.next_poll = self.work + WORK_PER_POLL;
            if self.limits.reached() {
                return Err(Halt::Interrupted);
            }
        }
        Ok(())
    }

    #[inline]
    fn run(&mut self, propagator: u32, priority: Priority) -> Result<(), Halt> {
        let Some(posted) = &mut self.propagators[propagator as usize] else { return Ok(()) };
        let Some((condition, fresh)) = self.scheduler.begin_run(&self.domains, propagator) else { return Ok(()) };
        self.statistics.propagations += 1;
        self.work += match priority {
            Priority::Instant => 1,
            Priority::Linear => 1 + u64::from(posted.subscriptions) / 4,
            Priority::Slow => 4 * u64::from(posted.subscriptions),
            Priority::Last => WORK_PER_POLL,
        };
        let mut context = Context {
            domains: &mut self.domains,
            scheduler: &mut self.scheduler,
            limits: &self.limits,
            propagator,
            condition,
            fresh,
            keeps_reasons: self.keeps_reasons,
            cause: None,
        };
        if posted.propagator.propagate(&mut context).is_ok() {
            return self.poll();
        }
        match context.cause {
            None | Some(Cause::Refuted) => Ok(()),
            Some(Cause::Interrupted) => Err(Halt::Interrupted),
            Some(Cause::Fault(fault)) => Err(Halt::Fault(fault)),
            Some(Cause::Failed(atom, reason)) => {
                self.explain_failure(propagator, atom, reason);
                Err(Halt::Conflict)
            }
        }
    }

    fn explain_failure(&mut self, propagator: u32, atom: Atom, reason: Reason) {
        // A lazy reason can be for the weakest bound that still fails.
        let atom = match (atom, reason) {
            (Atom::AtLeast(side, _), Reason::Lazy { .. }) => Atom::AtLeast(side, 1 - self.domains.lower(!side)),
            _ => atom,
        };
        let mut atoms = std::mem::take(self.conflict.reset(Source::Propagator(propagator)));
        atoms.push(!atom);
        self.explain_inference(self.domains.trail.end(), atom, reason, &mut atoms);
        self.conflict.atoms = atoms;
    }
}
