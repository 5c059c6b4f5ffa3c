//! What a propagator can do while it runs.

use std::ops::Deref;

use super::scheduler::Scheduler;
use crate::state::{Meaning, Reason};
use crate::{Atom, Domains, Limits, Lit, View};

/// An error of a propagator's own, such as a failure of the user code that it calls. Nothing is learned from it.
pub type Fault = Box<dyn std::error::Error + Send + Sync>;

/// Tells a propagator to return at once. Only a [`Context`] makes one; pass it on with `?`.
#[derive(Debug)]
pub struct Stop(());

/// The result of a propagator's run.
pub type Outcome = Result<(), Stop>;

/// Why a run stopped.
pub(super) enum Cause {
    /// The atom was inferred for this reason, and is false.
    Failed(Atom, Reason),
    /// The constraint cannot hold, and its condition is now false.
    Refuted,
    Fault(Fault),
    Interrupted,
}

/// A reason that [`Propagator::explain`](crate::Propagator::explain) gives later, if at all, from this hint.
#[derive(Clone, Copy, Debug)]
pub struct Lazy(pub u32);

/// The reason for an inference: an array or slice of true atoms, a closure that adds such atoms to a list (and is
/// called only if they are needed), or [`Lazy`]. The propagator's condition is added for it.
pub trait Why {
    /// Adds the atoms to `reason`, which already holds others.
    fn write(self, domains: &Domains, reason: &mut Vec<Atom>);

    /// The hint, if the reason is lazy.
    #[inline]
    fn hint(&self) -> Option<u32> {
        None
    }
}

impl Why for Lazy {
    fn write(self, _: &Domains, _: &mut Vec<Atom>) {}

    #[inline]
    fn hint(&self) -> Option<u32> {
        Some(self.0)
    }
}

impl<const N: usize> Why for [Atom; N] {
    #[inline]
    fn write(self, _: &Domains, reason: &mut Vec<Atom>) {
        reason.extend(self);
    }
}

impl Why for &[Atom] {
    #[inline]
    fn write(self, _: &Domains, reason: &mut Vec<Atom>) {
        reason.extend_from_slice(self);
    }
}

impl<F: FnOnce(&Domains, &mut Vec<Atom>)> Why for F {
    #[inline]
    fn write(self, domains: &Domains, reason: &mut Vec<Atom>) {
        self(domains, reason);
    }
}

/// A running propagator's access to the kernel. It dereferences to the current [`Domains`].
pub struct Context<'a> {
    pub(super) domains: &'a mut Domains,
    pub(super) scheduler: &'a mut Scheduler,
    pub(super) limits: &'a Limits,
    pub(super) propagator: u32,
    pub(super) condition: Lit,
    pub(super) fresh: bool,
    pub(super) keeps_reasons: bool,
    pub(super) cause: Option<Cause>,
}

impl Deref for Context<'_> {
    type Target = Domains;

    #[inline]
    fn deref(&self) -> &Domains {
        self.domains
    }
}

impl Context<'_> {
    /// Makes `atom` true because of `why`, or stops with a conflict if it is false.
    #[inline(always)]
    pub fn set(&mut self, atom: Atom, why: impl Why) -> Outcome {
        debug_assert!(self.is_enforced(), "a propagator narrows while its condition is undecided");
        let (truth, direct) = self.domains.judge(atom);
        if truth > 0 {
            return Ok(());
        }
        let reason = self.record(why, self.keeps_reasons || truth < 0);
        if truth < 0 {
            return self.stop(Cause::Failed(atom, reason));
        }
        self.domains.apply(direct, reason);
        Ok(())
    }

    /// Stops because the constraint cannot hold under `why`: a conflict, unless the condition can still be false.
    pub fn fail(&mut self, why: impl Why) -> Outcome {
        if self.is_enforced() {
            let reason = self.record(why, true);
            return self.stop(Cause::Failed(Atom::FALSE, reason));
        }
        let reason = self.record(why, self.keeps_reasons);
        self.domains.assign(!self.condition, reason);
        self.stop(Cause::Refuted)
    }

    /// Wakes the propagators that wait for [notices](crate::Subscriptions::notices) of `x`.
    pub fn notify(&mut self, x: View) {
        self.scheduler.notify(self.domains, x);
    }

    /// A new Boolean that search neither decides nor needs fixed, and that lasts as long as the solver.
    pub fn new_passive_bool(&mut self) -> Lit {
        self.domains.new_boolean(Meaning::Passive, 0)
    }

    /// Stops all propagation and search with an error. The solver stays usable.
    pub fn abort(&mut self, fault: Fault) -> Outcome {
        self.stop(Cause::Fault(fault))
    }

    /// Stops if a limit is reached. Call it now and then in a run that may take more than a few milliseconds.
    pub fn check_limits(&mut self) -> Outcome {
        if self.limits.reached() { self.stop(Cause::Interrupted) } else { Ok(()) }
    }

    /// The limits, for code that polls them itself.
    pub fn limits(&self) -> &Limits {
        self.limits
    }

    /// Whether the condition is true. It always is, unless the propagator asked to run while it is undecided.
    #[inline]
    pub fn is_enforced(&self) -> bool {
        self.domains.is_true(self.condition)
    }

    /// Whether cells, slack and tags say nothing in this run, because it is the first, or domains have grown since.
    #[inline]
    pub fn is_fresh(&self) -> bool {
        self.fresh
    }

    /// Whether a costly propagator may leave out a run that is unlikely to find anything. It may during search, and
    /// not at the root, where users see the domains.
    #[inline]
    pub fn may_skip(&self) -> bool {
        !self.fresh && self.domains.trail.level > 0
    }

    /// Says that the constraint holds for all values left, so that nothing wakes it until they grow.
    #[inline]
    pub fn retire(&mut self) -> Outcome {
        self.scheduler.retire(self.propagator);
        Ok(())
    }

    /// The tag of a subscription that fired since the last run. A tag may come more than once.
    #[inline]
    pub fn next_tag(&mut self) -> Option<usize> {
        self.scheduler.next_tag(self.propagator)
    }

    /// A word of the propagator's own state, which backtracking restores.
    #[inline]
    pub fn cell(&self, index: usize) -> u64 {
        self.scheduler.cells(self.propagator)[index]
    }

    /// All of the propagator's cells.
    #[inline]
    pub fn cells(&self) -> &[u64] {
        self.scheduler.cells(self.propagator)
    }

    /// Changes a [`cell`](Self::cell).
    #[inline]
    pub fn set_cell(&mut self, index: usize, value: u64) {
        self.scheduler.set_cell(self.propagator, index, value);
    }

    /// The running total that [`Subscriptions::weighted_min`](crate::Subscriptions::weighted_min) takes from, as of
    /// the start of this run.
    #[inline]
    pub fn slack(&self) -> i64 {
        self.scheduler.slack(self.propagator)
    }

    /// Sets the [`slack`](Self::slack), as of the start of this run, and the `alarm` below which it wakes.
    #[inline]
    pub fn set_slack(&mut self, slack: i64, alarm: i64) {
        self.scheduler.set_slack(self.propagator, slack, alarm);
    }

    #[inline]
    fn record(&mut self, why: impl Why, needed: bool) -> Reason {
        if let Some(hint) = why.hint() {
            return Reason::Lazy { propagator: self.propagator, hint };
        }
        if !needed {
            return Reason::None;
        }
        let mut stored = std::mem::take(&mut self.domains.trail.stored);
        why.write(self.domains, &mut stored);
        self.domains.trail.stored = stored;
        Reason::Stored { propagator: self.propagator, index: self.domains.trail.close_stored() }
    }

    fn stop(&mut self, cause: Cause) -> Outcome {
        self.cause = Some(cause);
        Err(Stop(()))
    }
}
