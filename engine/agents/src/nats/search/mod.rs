//! One search on many machines. `docs/workers.md` describes it.
//!
//! A [`Coordinator`] keeps the ledger of its job, and puts a ticket for each open part on the work `queue` that all jobs
//! share. A [`Worker`] takes a ticket, and from then on talks to that coordinator by requests (`protocol`).

mod coordinator;
mod figures;
mod line;
mod protocol;
mod queue;
mod roster;
mod store;
mod worker;

pub use self::coordinator::Coordinator;
pub use self::figures::Figures;
pub use self::worker::{Permit, Worker};
