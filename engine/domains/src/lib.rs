//! Sets of values, with no solver in them.

mod int_set;
pub mod interval;
pub mod language;
pub mod polynomial;
pub mod real;

pub use int_set::IntSet;

/// The largest integer that a variable can take: 2⁶² − 1.
///
/// The difference of any two values, and the successor of each, therefore fits in an `i64`.
pub const MAX_INT: i64 = (1 << 62) - 1;

/// The smallest integer that a variable can take: −[`MAX_INT`].
pub const MIN_INT: i64 = -MAX_INT;
