//! The FIPA Constraint Choice Language: documents in, a network out, and answers back.
//!
//! [`read`] turns XML into an [`Expression`], which may hold a [`Problem`]. [`Lowered`] solves that as a network. A
//! [`Checker`] judges each solution by the definition, and an [`AnswerWriter`] writes solutions as CCL. If there
//! is none, [`explain`] says why.
//!
//! [`write()`] turns any expression back into XML. A [`ProblemBuilder`] makes problems, and an [`Ontology`] gives types
//! their orders and ranges their names.

mod build;
mod check;
mod conflict;
mod document;
mod export;
mod fuse;
mod import;
mod lower;
mod ontology;
mod order;
mod problem;
mod read;
mod slots;
mod terms;
mod write;

pub use build::ProblemBuilder;
pub use check::{Checker, Violation};
pub use conflict::{Budget, Conflict, explain};
pub use document::{Action, Assignment, Expression, Function, Object, Proposition, Solution, Subject};
pub use export::export;
pub use fuse::Fusion;
pub use import::{Imported, Naming, import, import_named};
pub use lower::Lowered;
pub use ontology::Ontology;
pub use problem::{Exclusion, Offer, Problem, Relation, RelationKind, Stated, Values, Variable};
pub use read::{read, read_with};
pub use terms::{Term, TermId, Terms};
pub use write::{AnswerWriter, DTD, write};
