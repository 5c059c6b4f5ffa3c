//! The FIPA Constraint Choice Language: problems into a live network, and finite networks out as problems.
//! A [`Fusion`] combines problems, and an [`Agent`] answers requests.
//!
//! ```
//! use tenon::{Network, Options, ccl};
//!
//! let mut net = Network::new();
//! let (x, y, z) = (net.int("x", 1..=3)?, net.int("y", 1..=3)?, net.int("z", 1..=3)?);
//! net.post((x + y).eq(z))?;
//! let problem = ccl::export(&net, "sum")?;
//! assert_eq!(problem.reference(), Some("sum"));
//! assert!(problem.variable_names().take(3).eq(["x", "y", "z"]));
//!
//! let mut copy = Network::new();
//! ccl::import(&problem, &mut copy)?;
//! assert_eq!(copy.count(&Options::new().all())?.count(), 3);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::path::Path;

pub use tenon_agents::{Agent, Message, Outcome, Reply};
pub use tenon_ccl::{
    Action, Assignment, Expression, Function, Fusion, Imported, Object, Ontology, Problem, Proposition, Solution,
    Subject, export, import, read, read_with, write,
};
pub use tenon_text::{Diagnostic, Input, Position, ReadError};

/// Reads the problem that the document at `path` spells out.
pub fn open(path: impl AsRef<Path>) -> Result<Problem, ReadError> {
    open_with(path, &Ontology::default())
}

/// [`open`], with an ontology that gives types their orders and ranges their names.
pub fn open_with(path: impl AsRef<Path>, ontology: &Ontology) -> Result<Problem, ReadError> {
    let input = Input::open(path)?;
    let empty = Diagnostic::new(input.name(), "the document spells out no problem");
    Ok(read_with(input, ontology)?.into_problem().ok_or(empty)?)
}
