//! What each root fact and nogood rests on, and taking it back.
//!
//! Constraints are posted in [`Group`]s. When root propagation is committed, each of its events becomes a node of a
//! graph, with edges from its group and from the facts in its reason. Retracting a group removes all that is reachable
//! from it, and wakes the constraints on the variables that grew. Nogoods are too many for edges: each carries a
//! [`Signature`] instead. A fixed solver keeps none of this.

mod changes;
mod edges;
mod facts;
mod groups;
mod recording;
mod retract;
mod signature;

pub(crate) use changes::Changes;
pub(crate) use facts::Facts;
pub use groups::Group;
pub(crate) use groups::{Groups, Part};
pub(crate) use signature::Signature;
