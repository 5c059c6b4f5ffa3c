//! The limits of the running thread, and changing them for a while.

use std::cell::Cell;
use std::time::{Duration, Instant};
use std::{io, panic, thread};

use crate::table::DEFAULTS;
use crate::{Limit, Stop};

/// Several times what the deepest recursion takes for a level, in a build with no optimisation.
const STACK_PER_LEVEL: usize = 32 << 10;
const STACK_BESIDES: usize = 8 << 20;

type Values = [u64; Limit::ALL.len()];

thread_local! {
    static VALUES: Cell<Values> = const { Cell::new(DEFAULTS) };
}

impl Limit {
    /// Its value on this thread.
    #[inline]
    pub fn get(self) -> u64 {
        VALUES.with(|values| values.as_array_of_cells()[self as usize].get())
    }
}

/// Other limits than the usual ones, for all that a closure reads, builds and solves.
///
/// ```
/// # use tenon_limits::{Limit, Limits};
/// let limits = Limits::new().with(Limit::Nesting, 5_000);
/// assert_eq!(limits.apply(|| Limit::Nesting.get())?, 5_000);
/// assert_eq!(Limit::Nesting.get(), 400);
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Limits {
    changes: Vec<(Limit, u64)>,
    time_limit: Option<Duration>,
}

impl Limits {
    /// No change.
    pub fn new() -> Self {
        Self::default()
    }

    /// Raises or lowers `limit` to `value`, or to its [`max_value`](Limit::max_value) if that is less.
    pub fn with(mut self, limit: Limit, value: u64) -> Self {
        self.changes.push((limit, value.min(limit.max_value())));
        self
    }

    /// Gives the closure this much time in all. After that, a search ends with what it has, and a call that has no
    /// partial result fails. The closure's own code is not stopped.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Runs `work` under these limits. They do not reach threads that `work` starts itself.
    ///
    /// If [`Limit::Nesting`] is raised, `work` runs on a new thread whose stack is large enough. Build and use there
    /// whatever nests deeper than usual. A network can move between threads but not be shared, so `work` owns one or
    /// borrows it mutably.
    ///
    /// # Errors
    ///
    /// If that thread cannot be started.
    pub fn apply<T: Send>(&self, work: impl FnOnce() -> T + Send) -> io::Result<T> {
        let mut values = VALUES.get();
        self.changes.iter().for_each(|&(limit, value)| values[limit as usize] = value);
        let deadline = self.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        let (work, nesting) = (under(values, Stop { deadline, cancel: None }, work), values[Limit::Nesting as usize]);
        if nesting <= Limit::Nesting.get().max(Limit::Nesting.default_value()) {
            return Ok(work());
        }
        thread::scope(|scope| {
            let thread = thread::Builder::new().stack_size(stack_for(nesting)).spawn_scoped(scope, work)?;
            Ok(thread.join().unwrap_or_else(|payload| panic::resume_unwind(payload)))
        })
    }
}

/// `work` with the limits of this thread, for another one that has [`stack_bytes`].
pub fn inheriting<T>(work: impl FnOnce() -> T) -> impl FnOnce() -> T {
    under(VALUES.get(), Stop::default(), work)
}

/// The stack that a thread needs for the nesting that this one allows.
pub fn stack_bytes() -> usize {
    stack_for(Limit::Nesting.get())
}

fn stack_for(nesting: u64) -> usize {
    STACK_BESIDES + STACK_PER_LEVEL * nesting as usize
}

fn under<T>(values: Values, stop: Stop, work: impl FnOnce() -> T) -> impl FnOnce() -> T {
    struct Restore(Values);

    impl Drop for Restore {
        fn drop(&mut self) {
            VALUES.set(self.0);
        }
    }

    let stop = stop.or_current();
    move || {
        let _outer = Restore(VALUES.replace(values));
        stop.during(work)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::should_stop;

    #[test]
    fn an_inner_scope_keeps_what_it_does_not_change_and_leaves_no_trace() {
        let seen = || (Limit::ArraySize.get(), Limit::Nesting.get(), should_stop());
        let (usual, outer) = (seen(), Limits::new().with(Limit::ArraySize, 7).time_limit(Duration::ZERO));
        let inner = Limits::new().with(Limit::Nesting, 900).time_limit(Duration::MAX);
        assert_eq!(outer.apply(|| (inner.apply(seen).unwrap(), seen())).unwrap(), ((7, 900, true), (7, 400, true)));
        assert!(panic::catch_unwind(|| outer.apply(|| panic!("on purpose"))).is_err());
        assert_eq!(seen(), usual);
    }
}
