//! A read-only connection whose queries are bounded.

use std::path::Path;

use rusqlite::{Connection, ErrorCode, OpenFlags};

/// The steps of SQLite's machine that a look at the first rows of a view may take.
pub const OPENING_STEPS: u64 = 5_000_000;
/// Those that a query may take: enough to scan tens of millions of rows. A recursive view may never end.
pub const QUERY_STEPS: u64 = 500_000_000;
const STEPS_BETWEEN_CHECKS: u16 = 10_000;

pub fn connect(path: &Path) -> rusqlite::Result<Connection> {
    Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_NO_MUTEX)
}

/// Interrupts whatever runs once `steps` more have been taken, or the search's time is up.
pub fn limit(connection: &mut Connection, mut steps: u64) -> rusqlite::Result<()> {
    let is_spent = move || {
        steps = steps.saturating_sub(STEPS_BETWEEN_CHECKS.into());
        steps == 0 || tenon_sdk::should_stop()
    };
    connection.progress_handler(STEPS_BETWEEN_CHECKS.into(), Some(is_spent))
}

pub fn unless_interrupted<T>(result: rusqlite::Result<T>) -> rusqlite::Result<Option<T>> {
    match result {
        Err(error) if error.sqlite_error_code() == Some(ErrorCode::OperationInterrupted) => Ok(None),
        other => other.map(Some),
    }
}

/// SQLite's message, without the query, which the user did not write.
pub fn cause(error: rusqlite::Error) -> String {
    match error {
        rusqlite::Error::SqlInputError { msg, .. } => msg,
        other => other.to_string(),
    }
}
