//! Agents that answer requests in the FIPA Constraint Choice Language.
//!
//! An [`Agent`] is a plain value: a request goes in, a [`Reply`] comes out, and carrying them is up to the caller. A
//! [`Message`] is the FIPA ACL envelope in which they may travel.

mod acl;
mod agent;
pub mod configure;
mod conversation;
mod knowledge;
mod limits;
#[cfg(feature = "nats")]
pub mod nats;
#[cfg(any(feature = "nats", test))]
mod split;

pub use acl::Message;
pub use agent::{Agent, Outcome, Reply};
