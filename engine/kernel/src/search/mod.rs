//! Decisions, restarts, enumeration and optimisation.

mod branchers;
mod branching;
mod classic;
mod enumeration;
mod guide;
mod levels;
mod neighbourhood;
mod optimisation;
mod options;
mod order;
mod preferences;
mod run;
mod schedule;
mod splitting;
mod team;

pub(crate) use branchers::Branchers;
pub use branchers::{Branch, Turn};
pub use classic::{Algorithm, ArcConsistency, Classic, Effort, Referee};
pub use guide::{Phase, ValueChoice, VariableChoice};
pub(crate) use levels::Level;
pub use options::{Ending, Goal, Restarts, Search, Strategy};
pub(crate) use order::Order;
pub(crate) use preferences::Preferences;
pub use splitting::Fork;
pub use team::Member;
