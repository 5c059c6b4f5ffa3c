//! From a conflict to a nogood.

mod analysis;
mod explanation;
mod minimisation;
mod nogoods;
mod replay;

pub(crate) use analysis::{Analysis, Nogood};
pub(crate) use explanation::{Conflict, Source};
pub(crate) use nogoods::Nogoods;
pub use replay::Inference;
