//! The windows and the end points of events, and Allen's relations between them.

use tenon_network::{Allen, Event, Window};
use tenon_text::quoted;

use super::Evaluator;
use super::index::choose;
use crate::fault::{Fault, Faults, Result, fault};
use crate::syntax::{Form, Name, Node, WindowSyntax};
use crate::value::{EventTerm, Sort, Value};

const ATTRIBUTES: [&str; 3] = ["start", "end", "duration"];

impl<'a> Evaluator<'a> {
    /// Fails with each name in a window that means nothing, and is not one of `indices`.
    pub fn resolve_window(mut self, syntax: &'a WindowSyntax, indices: &'a [Option<Name>]) -> Result<(), Faults> {
        self.locals.extend(indices.iter().flatten().map(|name| (&*name.text, Value::Int(0))));
        self.resolve(syntax.span.iter().chain(&syntax.step), None)
    }

    /// The window of the entry whose indices, where they have `names`, are `values`.
    pub fn window(mut self, syntax: &'a WindowSyntax, names: &'a [Option<Name>], values: &[Value]) -> Result<Window> {
        let named = names.iter().zip(values).filter_map(|(name, value)| Some((&*name.as_ref()?.text, value.clone())));
        self.locals.extend(named);
        let mut integer = |node: &'a Node| self.value(node)?.constant_int(node.at);
        let [start, end, duration] = &syntax.span;
        let window = Window::new(integer(start)?, integer(end)?, integer(duration)?);
        syntax.step.as_ref().map_or(Ok(window), |step| Ok(window.step(integer(step)?)))
    }

    /// The one event that `node` names.
    pub fn event(&mut self, node: &'a Node) -> Result<Event> {
        match self.value(node)? {
            Value::Event(term) if let EventTerm::One(event) = *term => Ok(event),
            Value::Event(_) => Err(fault(node.at, "expected one event, but this depends on a variable")),
            other => Err(other.mismatch(Sort::Event, node.at)),
        }
    }

    /// `allen(first, relations, second)`.
    pub(super) fn allen(&mut self, first: &'a Node, relations: &Node, second: &'a Node, at: usize) -> Result<Value> {
        let relations = relations_in(relations)?;
        let mut event = |node: &'a Node| match self.value(node)? {
            value @ (Value::Event(_) | Value::Undefined(_)) => Ok(value),
            other => Err(other.mismatch(Sort::Event, node.at)),
        };
        let (first, second) = (event(first)?, event(second)?);
        let related = self.of_event(&first, at, &|this, first| {
            this.of_event(&second, at, &|_, second| Ok(Value::BoolTerm(first.relates(relations, second))))
        })?;
        Ok(if related.sort().is_some() { related } else { Value::Bool(false) })
    }

    /// `event.start`, `event.end` or `event.duration`.
    pub(super) fn event_attribute(&mut self, event: &Value, name: &Name) -> Result<Value> {
        let attribute: fn(Event) -> Value = match &*name.text {
            "start" => |event| Value::IntTerm(event.start()),
            "end" => |event| Value::IntTerm(event.end()),
            "duration" => |event| Value::Int(event.duration()),
            other => {
                return Err(fault(name.at, format!("an event has no attribute {}", quoted(other)))
                    .mend("its attributes are `start`, `end` and `duration`")
                    .suggesting(other, ATTRIBUTES));
            }
        };
        self.of_event(event, name.at, &|_, event| Ok(attribute(event)))
    }

    /// What `ask` gives for the event that `value` stands for, which may be undefined.
    fn of_event(&mut self, value: &Value, at: usize, ask: &dyn Fn(&mut Self, Event) -> Result<Value>) -> Result<Value> {
        let Value::Event(term) = value else { return Ok(value.clone()) };
        match &**term {
            EventTerm::One(event) => ask(self, *event),
            EventTerm::Chosen(position, entries) => {
                self.effort.step(entries.len() as u64, at)?;
                let answers = entries.iter().map(|entry| self.of_event(entry, at, ask));
                choose(position, answers.collect::<Result<_>>()?, at)
            }
        }
    }
}

/// The relations that `node` lists. Their names mean nothing else here, and nothing of the kind anywhere else.
pub(super) fn relations_in(node: &Node) -> Result<Allen> {
    let members = if let Form::Set(members) = &node.form { &members[..] } else { std::slice::from_ref(node) };
    members.iter().try_fold(Allen::NONE, |relations, member| match &member.form {
        Form::Name(name) => name.parse().map(|relation: Allen| relations | relation).map_err(|_| {
            listing_relations(fault(member.at, format!("{} is not one of Allen's relations", quoted(name))))
        }),
        _ => Err(listing_relations(fault(member.at, "expected the names of Allen's relations, as in `{b, m}`"))),
    })
}

fn listing_relations(fault: Box<Fault>) -> Box<Fault> {
    fault.mend("they are b (before), m (meets), o (overlaps), s (starts), d (during), f (finishes), their inverses bi, mi, oi, si, di and fi, and eq")
}
