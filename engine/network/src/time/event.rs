//! Declaring events, and stating things about them.

use std::sync::Arc;

use super::{Allen, Pair, Window};
use crate::expr::{Op, Term};
use crate::model::Model;
use crate::slab::Key;
use crate::value::Sort;
use crate::{AnyVar, Error, Expr, Network, Result};

/// A variable whose value is an interval of time of a fixed length. A solution gives it as a
/// [`Value::Event`](crate::Value::Event).
///
/// ```
/// # use tenon_network::*;
/// let mut net = Network::new();
/// let (dig, pour) = (net.event("dig", Window::new(0, 10, 4))?, net.event("pour", Window::new(0, 10, 3))?);
/// net.post(dig.relates(Allen::BEFORE | Allen::MEETS, pour))?;
/// assert_eq!(net.starts(pour)?.ranges(), [(4, 7)]);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Event {
    pub(crate) key: Key,
    window: Window,
}

impl Event {
    /// When it starts.
    pub fn start(&self) -> Expr<i64> {
        Expr::new(Term::variable(self.key))
    }

    /// When it ends: its start plus its duration.
    pub fn end(&self) -> Expr<i64> {
        self.start() + self.duration()
    }

    /// How long it lasts.
    pub fn duration(&self) -> i64 {
        self.window.duration
    }

    /// The window that it was declared with.
    pub fn window(&self) -> Window {
        self.window
    }

    /// True when this event stands in one of `relations` to `other`.
    pub fn relates(&self, relations: Allen, other: Self) -> Expr<bool> {
        let pair = Box::new(Pair(self.window, other.window));
        Expr::apply(Op::Allen(relations, pair), [self.key, other.key].map(Term::variable))
    }
}

impl From<Event> for AnyVar {
    fn from(event: Event) -> Self {
        Self(event.key)
    }
}

impl From<&Event> for AnyVar {
    fn from(event: &Event) -> Self {
        Self(event.key)
    }
}

impl Network {
    /// Adds an event. It is an error if its duration or its step is below 1, or if it is longer than its window.
    pub fn event(&mut self, name: &str, window: Window) -> Result<Event> {
        window.check(name)?;
        let start = self.add_variable::<i64>(name, Sort::Event(Arc::new(window)), window.values())?;
        Ok(Event { key: start.key, window })
    }

    /// The event called `name`.
    pub fn event_named(&self, name: &str) -> Option<Event> {
        self.as_event(self.variable_named(name)?).ok()
    }

    /// The event that `var` is. It is an error if it is another kind of variable.
    pub fn as_event(&self, var: AnyVar) -> Result<Event> {
        let variable = self.model.variable(var.0)?;
        self.model.window(var.0.index).map(|window| Event { key: var.0, window }).ok_or_else(|| {
            let subject = variable.name.as_ref().map_or("the variable".into(), |name| format!("`{name}`"));
            Error::Invalid(format!("{subject} holds {}, and is no event", variable.sort.plural()))
        })
    }
}

impl Model {
    /// The window of the variable at `index`, if that is an event.
    pub(crate) fn window(&self, index: u32) -> Option<Window> {
        if let Sort::Event(window) = &self.variables[index].sort { Some(**window) } else { None }
    }
}
