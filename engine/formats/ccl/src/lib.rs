//! The FIPA Constraint Choice Language: documents in, a network out, and answers back.
//!
//! [`read`] turns XML into an [`Expression`], which may hold a [`Problem`]. [`Lowered`] solves that as a network. A
//! [`Checker`] judges each solution by the definition, and an [`AnswerWriter`] writes solutions as CCL.

mod check;
mod document;
mod lower;
mod order;
mod problem;
mod read;
mod terms;
mod write;

pub use check::{Checker, Violation};
pub use document::{Action, Assignment, Expression, Function, Object, Proposition, Solution, Subject};
pub use lower::Lowered;
pub use problem::{Exclusion, Offer, Problem, Relation, RelationKind, Values, Variable};
pub use read::read;
pub use terms::{Term, TermId, Terms};
pub use write::AnswerWriter;
