//! Events, and the relations between them.
//!
//! An event is one variable, whose integer is its start. Durations are fixed, so a set of Allen's relations is a set of
//! differences of two starts (`pair`). `graph` reasons on the relations alone, and `lower::time` posts what it finds.

mod allen;
mod event;
mod graph;
mod pair;
mod queries;
mod statement;
mod window;

pub use allen::Allen;
pub use event::Event;
pub(crate) use graph::Graph;
pub(crate) use pair::Pair;
pub(crate) use statement::{Fact, facts};
pub use window::{Starts, Window};
