//! The current domains, and the trail that tells how they came about.

mod domains;
mod encoding;
mod narrowing;
mod past;
mod trail;
mod variables;

pub use domains::Domains;
pub use past::Past;
pub(crate) use past::Premise;
pub(crate) use trail::{Change, Meaning, News, ROOT, Reason};
