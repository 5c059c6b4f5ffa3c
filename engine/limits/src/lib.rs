//! The limits that users can change. This crate is internal: applications use `tenon`, which re-exports its stable part.
//!
//! A limit belongs to a thread, and not to a reader or a network. Expressions, patterns and quantifiers are built before
//! any network sees them, and the depth that is safe depends on the thread's stack.
//!
//! A further limit is one line in `table.rs`, and a [`Limit::check`] where it applies.

mod scope;
mod table;
mod time;

use std::fmt;
use std::io::{self, Read};

pub use scope::{Limits, inheriting, stack_bytes};
pub use table::Limit;
pub use time::{Stop, TIME_IS_UP, should_stop};

/// Input is larger than a [`Limit`] allows. The message names the limit, and the flag that raises it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LimitError {
    limit: Limit,
    value: u64,
    what: &'static str,
}

impl LimitError {
    /// The limit that was passed.
    pub fn limit(&self) -> Limit {
        self.limit
    }

    /// The value that it had.
    pub fn value(&self) -> u64 {
        self.value
    }
}

impl fmt::Display for LimitError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} more than {} {} ({})", self.what, self.value, self.limit.unit(), self.limit.advice())
    }
}

impl std::error::Error for LimitError {}

#[doc(hidden)]
impl Limit {
    /// Fails if `size` is above this limit. `what` starts the message: "the array has".
    #[inline]
    pub fn check(self, size: u64, what: &'static str) -> Result<(), LimitError> {
        if size <= self.get() { Ok(()) } else { Err(self.passed(what)) }
    }

    /// The error that [`check`](Self::check) gives.
    #[cold]
    pub fn passed(self, what: &'static str) -> LimitError {
        LimitError { limit: self, value: self.get(), what }
    }

    /// How to raise it, for a message that a [`LimitError`] does not fit.
    pub fn advice(self) -> String {
        format!("raise the limit with --limit {}=N", self.name())
    }
}

/// Fails if a file of so many bytes is too large.
pub fn check_file_size(bytes: u64) -> Result<(), LimitError> {
    Limit::FileSize.check(bytes, "the file has")
}

/// All of `source`, unless it is larger than a file may be.
pub fn read_whole(source: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(Limit::FileSize.get().saturating_add(1)).read_to_end(&mut bytes)?;
    check_file_size(bytes.len() as u64).map_err(|error| io::Error::new(io::ErrorKind::FileTooLarge, error))?;
    Ok(bytes)
}
