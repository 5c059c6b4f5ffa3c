//! The model language, which serves files, the shell and pipes alike.
//!
//! [`Statements`] cuts text into statements as it arrives, and a [`Session`] runs them one at a time: `syntax` parses
//! one, `eval` turns its expressions into those of a network, and `session` edits or questions that network. No text
//! and no tree outlives its statement, but for the condition of a type, rules, and the functions that `script` runs.
//!
//! ```
//! use tenon_language::{Reply, Session, Statements};
//!
//! let (mut session, mut statements) = (Session::new(), Statements::new("example"));
//! statements.push("var x, y: 1..4; constraint x < y; count;");
//! let mut last = None;
//! while let Some(statement) = statements.take() {
//!     last = Some(session.run(&statement)?);
//! }
//! assert!(matches!(last, Some(Reply::Answer(answer)) if answer.count == 6));
//! # Ok::<(), tenon_text::Diagnostic>(())
//! ```

mod eval;
mod fault;
mod given;
mod names;
mod script;
mod session;
mod syntax;
mod value;

pub use given::Given;
pub use session::{Because, Bindings, Derived, Domain, Found, Reply, Session, Solved, Tree, Verdict, objective_of};
pub use syntax::{Source, Statements};
