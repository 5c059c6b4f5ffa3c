//! Events.

use std::sync::Arc;

use tenon_network::{Event, Expr};

use super::Value;

/// An expression whose value is an event.
#[derive(Clone, Debug)]
pub(crate) enum EventTerm {
    One(Event),
    /// The entry at a position that counts from 1. Whatever is asked of it is asked of each entry.
    Chosen(Expr<i64>, Arc<[Value]>),
}

impl From<EventTerm> for Value {
    fn from(term: EventTerm) -> Self {
        Self::Event(Arc::new(term))
    }
}
