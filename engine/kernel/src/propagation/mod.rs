//! Clauses and propagators, run to a fixed point.

mod clauses;
mod context;
mod cycles;
mod fixpoint;
mod propagator;
mod root;
mod scheduler;
mod simplification;
mod watches;

pub(crate) use clauses::{ClauseRef, Clauses};
pub use context::{Context, Fault, Lazy, Outcome, Stop, Why};
pub use fixpoint::Halt;
pub(crate) use propagator::Trigger;
pub use propagator::{Priority, Propagator, Subscriptions};
pub(crate) use root::Agenda;
pub(crate) use scheduler::{Posted, Scheduler};
pub(crate) use watches::Watches;
