//! What a quantifier may spend. Those inside it draw on the same, so that nesting does not multiply it.

use std::cell::Cell;
use std::time::{Duration, Instant};

use crate::{Network, Options, Status, decide};

/// The most values for which a condition is stated.
pub(super) const MAX_VALUES: usize = 100_000;
/// What one search for a counter-example may do. It usually ends a search before the clock does, and alike in each run.
const SEARCH_WORK: u64 = 2_000_000;
const SEARCH_TIME: Duration = Duration::from_secs(2);

// A body reaches the quantifiers inside it through the caller's code, so the budget cannot be passed along.
thread_local! {
    static DEPTH: Cell<usize> = const { Cell::new(0) };
    static VALUES: Cell<usize> = const { Cell::new(0) };
    static TIME: Cell<Duration> = const { Cell::new(Duration::ZERO) };
}

pub(super) struct Budget(());

impl Budget {
    /// That of the outermost quantifier that is being stated.
    pub fn enter() -> Self {
        if DEPTH.replace(DEPTH.get() + 1) == 0 {
            VALUES.set(MAX_VALUES);
            TIME.set(SEARCH_TIME);
        }
        Self(())
    }

    pub fn values(&self) -> usize {
        VALUES.get()
    }

    pub fn spend_values(&self, count: usize) {
        VALUES.set(VALUES.get() - count);
    }

    pub fn search(&self, network: &Network) -> Option<Status> {
        let (start, left) = (Instant::now(), Some(TIME.get()).filter(|left| !left.is_zero())?);
        let answer = decide(network, &Options::new().presolve(true).time_limit(left), SEARCH_WORK);
        TIME.set(left.saturating_sub(start.elapsed()));
        answer.ok().map(|answer| answer.status())
    }
}

impl Drop for Budget {
    fn drop(&mut self) {
        DEPTH.set(DEPTH.get() - 1);
    }
}
