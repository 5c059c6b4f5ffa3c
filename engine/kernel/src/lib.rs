//! The kernel of Tenon: domains on a trail, propagation, conflict learning, search and retraction.
//!
//! A [`Solver`] holds Booleans ([`Lit`]) and integers ([`View`]), clauses and [`Propagator`]s. All that it knows, it
//! says in [`Atom`]s. This crate is internal: applications use the `tenon` crate, whose interface is stable.
//!
//! | Module | Job |
//! | --- | --- |
//! | `state` | The current domains, and the trail that tells how they came about |
//! | `propagation` | Clauses and propagators, run to a fixed point |
//! | `learning` | From a conflict to a nogood |
//! | `search` | Decisions, restarts, enumeration and optimisation |
//! | `retraction` | What each root fact and nogood rests on, and taking it back |

mod atom;
mod learning;
mod limits;
mod propagation;
mod retraction;
mod search;
mod shared;
mod solver;
mod state;
mod view;

pub use atom::{Atom, Lit, Side, Var};
pub use learning::Inference;
pub use limits::Limits;
pub use propagation::{Context, Fault, Halt, Lazy, Outcome, Priority, Propagator, Stop, Subscriptions, Why};
pub use retraction::Group;
pub use search::{
    Algorithm, ArcConsistency, Branch, Classic, Effort, Ending, Fork, Goal, Member, Phase, Referee, Restarts, Search,
    Strategy, Turn, ValueChoice, VariableChoice,
};
pub use solver::{Solver, Statistics};
pub use state::{Domains, Past};
pub use view::{HUGE, View};
