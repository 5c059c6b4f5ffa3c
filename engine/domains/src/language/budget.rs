//! What a query may spend, and why it gave up.

/// Why a query has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Unknown {
    /// It needs more states than its budget has left.
    #[error("the language has too many states to explore")]
    States,
    /// It needs more memory than its budget allows.
    #[error("the language needs too much memory to explore")]
    Memory,
    /// The function given to [`Budget::interrupted_by`] asked it to stop.
    #[error("the exploration of the language was interrupted")]
    Interrupted,
}

/// Limits on queries. The default is a million states and 256 MiB.
///
/// States add up over all the queries that share a budget. Memory is that of the whole store and of the query's own
/// tables, by an estimate. A query that runs out of either gives back the terms that it made, so the store stays usable.
pub struct Budget<'a> {
    max_states: usize,
    max_bytes: usize,
    max_steps: usize,
    interrupt: Option<&'a mut dyn FnMut() -> bool>,
    states: usize,
    steps: usize,
    /// Bytes that the running query holds outside the store.
    pub(super) scratch: usize,
}

const STEPS_BETWEEN_POLLS: usize = 256;

/// What a search keeps for a state: its place in a queue, a map and a trail, with room for their growth.
const BYTES_PER_STATE: usize = 128;

impl Default for Budget<'_> {
    fn default() -> Self {
        Self::new(1_000_000, 256 << 20)
    }
}

impl<'a> Budget<'a> {
    /// A budget of so many states and bytes.
    pub fn new(max_states: usize, max_bytes: usize) -> Self {
        Self { max_states, max_bytes, max_steps: usize::MAX, interrupt: None, states: 0, steps: 0, scratch: 0 }
    }

    /// Also bounds the time: a step of work takes some tens of nanoseconds, and one state may take any number of them.
    /// Running out counts as [`Unknown::States`].
    #[must_use]
    pub fn with_steps(self, max_steps: usize) -> Self {
        Self { max_steps, ..self }
    }

    /// Calls `interrupt` at the first step of work and every few hundred steps after it. `true` stops the query.
    #[must_use]
    pub fn interrupted_by(self, interrupt: &'a mut dyn FnMut() -> bool) -> Self {
        Self { interrupt: Some(interrupt), ..self }
    }

    /// How many states the queries have reached so far.
    #[cfg(test)]
    pub(super) fn states_explored(&self) -> usize {
        self.states
    }

    /// Pays for reaching a state.
    pub(super) fn visit(&mut self) -> Result<(), Unknown> {
        if self.states >= self.max_states {
            return Err(Unknown::States);
        }
        self.states += 1;
        self.scratch += BYTES_PER_STATE;
        Ok(())
    }

    /// Pays for a step of work while `bytes` are in use besides the scratch.
    pub(super) fn step(&mut self, bytes: usize) -> Result<(), Unknown> {
        if bytes.saturating_add(self.scratch) > self.max_bytes {
            return Err(Unknown::Memory);
        }
        if self.steps >= self.max_steps {
            return Err(Unknown::States);
        }
        if self.steps.is_multiple_of(STEPS_BETWEEN_POLLS) && self.interrupt.as_mut().is_some_and(|stop| stop()) {
            return Err(Unknown::Interrupted);
        }
        self.steps = self.steps.wrapping_add(1);
        Ok(())
    }
}
