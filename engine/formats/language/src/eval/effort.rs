//! What one statement may spend.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tenon_limits::{Limit, should_stop};
use tenon_network::Cancel;

use crate::fault::{Fault, Located, Result, fault, interrupted};
use crate::value::Set;

/// The clock is read once in so many steps, and so never for a small statement.
const STEPS_PER_POLL: u64 = 2048;

/// What one statement has spent, and what it has noticed.
#[derive(Default)]
pub(crate) struct Effort {
    /// Evaluation recurses, through operators, generators and the conditions of types.
    pub(super) depth: usize,
    /// One for each operator, operand and value that it has gone through, so they bound both time and memory.
    pub(super) steps: u64,
    pub(super) forecasts: u32,
    /// The steps at the last look at the clock.
    polled: u64,
    /// The patterns that it has read, so that a generator reads each once.
    pub(super) patterns: FxHashMap<Arc<str>, Set>,
    pub cancel: Cancel,
    /// The first constant that turned out to be undefined.
    pub undefined: Option<Arc<Fault>>,
}

impl Effort {
    pub fn reset(&mut self) {
        (self.depth, self.forecasts, self.undefined) = (0, 0, None);
        self.rewind(0);
        self.patterns.clear();
    }

    pub(super) fn rewind(&mut self, steps: u64) {
        (self.steps, self.polled) = (steps, steps);
    }

    /// Pays for work that is about to be done, unless the statement is cancelled.
    pub fn step(&mut self, count: u64, at: usize) -> Result<()> {
        if self.cancel.is_triggered() { Err(fault(at, "the statement was interrupted")) } else { self.count(count, at) }
    }

    /// Lets a limit end a loop whose length [`Limit::ArraySize`] has bounded, and which is at `offset`.
    pub fn poll(&mut self, offset: usize, at: usize) -> Result<()> {
        self.step(0, at)?;
        if (offset as u64 + 1).is_multiple_of(STEPS_PER_POLL) && should_stop() { Err(interrupted(at)) } else { Ok(()) }
    }

    #[inline]
    pub(super) fn count(&mut self, count: u64, at: usize) -> Result<()> {
        self.steps = self.steps.saturating_add(count);
        if self.steps - self.polled < STEPS_PER_POLL && self.steps <= Limit::Unrolling.get() {
            return Ok(());
        }
        self.look(at)
    }

    #[cold]
    fn look(&mut self, at: usize) -> Result<()> {
        self.polled = self.steps;
        let within = Limit::Unrolling.check(self.steps, "unrolling this statement takes").at(at);
        within.map_err(|fault| fault.mend("use smaller ranges, or several statements"))?;
        if should_stop() { Err(interrupted(at)) } else { Ok(()) }
    }

    #[inline]
    pub(super) fn descend(&mut self, at: usize) -> Result<()> {
        self.depth += 1;
        Limit::Nesting.check(self.depth as u64, "operators, generators and types nest").at(at)
    }
}
