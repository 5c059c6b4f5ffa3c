//! What a session knows beyond its network. Variables and constraints are not here: the network has their names.

use std::fmt::{self, Write};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use tenon_network::Plugin;
use tenon_text::Diagnostic;

use crate::script::{Function, Origin};
use crate::syntax::written_member;
use crate::value::{Axis, ObjectKind, Set, Sort, Value};

/// No part of it is a handle into the network.
#[derive(Default)]
pub(crate) struct Names {
    pub entries: FxHashMap<Arc<str>, Entry>,
    /// With none, every variable is an output.
    pub outputs: Vec<Selection>,
    /// The clauses of all rules, oldest first.
    pub rules: Vec<Origin>,
    /// Why a query of a model was stopped. The network then lacks what that stands for, and has no answers.
    pub undecided: Option<Arc<str>>,
    /// The fields of component types that the network does not have yet, oldest first.
    pub waiting: Vec<Waiting>,
}

/// A field, or an array of them, that waits for the declaration of a later component type.
#[derive(Clone)]
pub(crate) struct Waiting {
    pub owner: Arc<str>,
    pub name: Arc<str>,
    pub axes: Arc<[Axis]>,
    pub kind: Pending,
}

#[derive(Clone)]
pub(crate) enum Pending {
    /// `label` is what the conditions of its type are called.
    Attribute {
        kind: Type,
        label: Arc<str>,
    },
    Port {
        target: Arc<str>,
        if_missing: Arc<Diagnostic>,
    },
}

#[derive(Clone)]
pub(crate) enum Entry {
    /// Its value [is constant](Value::is_constant). A symbol is a constant that stands for itself.
    Constant(Value),
    Type(Type),
    /// An array of variables of one sort, which the network knows as `m[1,2]`. The slots of an imported tuple,
    /// which may differ in sort, have [`Sort::Array`].
    Array(Arc<[Axis]>, Sort),
    /// It is open.
    Plugin(Plugin),
    Function(Arc<Function>),
}

impl Entry {
    /// The plugin that it is, or that runs it.
    pub fn plugin(&self) -> Option<&Plugin> {
        match self {
            Self::Plugin(plugin) => Some(plugin),
            Self::Function(function) => Some(&function.plugin),
            _ => None,
        }
    }
}

impl fmt::Display for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Constant(Value::Symbol(_)) => "a symbol",
            Self::Constant(_) => "a constant",
            Self::Type(_) => "a type",
            Self::Array(..) => "an array of variables",
            Self::Plugin(_) => "a plugin",
            Self::Function(_) => "a function",
        })
    }
}

#[derive(Clone)]
pub(crate) struct Type {
    pub values: Base,
    /// The text of each `where`, those of the types that it builds on included.
    pub conditions: Vec<Arc<str>>,
}

/// The values of a type, before its conditions.
#[derive(Clone)]
pub(crate) enum Base {
    Bool,
    Algebraic,
    AlgebraicBool,
    Set(Set),
    Objects(ObjectKind),
}

/// Variables, or what a chain of attributes leads to from each of them.
#[derive(Clone)]
pub(crate) struct Selection {
    pub path: Path,
    pub attributes: Vec<String>,
}

impl fmt::Display for Selection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.path.fmt(f)?;
        self.attributes.iter().try_for_each(|name| write!(f, ".{}", written_member(name)))
    }
}

/// A variable, an array of them, or a part of one. It displays as the network's name for a variable.
#[derive(Clone)]
pub(crate) struct Path {
    pub name: Arc<str>,
    /// Constants, for the first dimensions.
    pub indices: Vec<Value>,
}

impl Path {
    /// Whether `other` is this, or a part of it.
    pub fn contains(&self, other: &Self) -> bool {
        let agree = |(own, others): (&Value, &Value)| own.to_string() == others.to_string();
        self.name == other.name
            && self.indices.len() <= other.indices.len()
            && self.indices.iter().zip(&other.indices).all(agree)
    }
}

impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&element_name(&self.name, &self.indices))
    }
}

pub(crate) fn element_name(array: &str, indices: &[Value]) -> String {
    let mut name = String::with_capacity(array.len() + 16) + array;
    for (dimension, index) in indices.iter().enumerate() {
        _ = write!(name, "{}{index}", if dimension == 0 { '[' } else { ',' });
    }
    name + if indices.is_empty() { "" } else { "]" }
}

/// Names, with a journal of their edits, so that going back costs as much as those did.
#[derive(Default)]
pub(crate) struct Scope {
    pub names: Names,
    journal: Vec<Undo>,
}

enum Undo {
    Entry(Arc<str>, Option<Entry>),
    AddedOutput,
    AddedRule,
    Undecided(Option<Arc<str>>),
    Outputs(Vec<Selection>),
    Waiting(Vec<Waiting>),
}

impl Scope {
    pub fn get(&self, name: &str) -> Option<&Entry> {
        self.names.entries.get(name)
    }

    pub fn declare(&mut self, name: &str, entry: Entry) {
        let name = Arc::<str>::from(name);
        self.journal.push(Undo::Entry(name.clone(), self.names.entries.insert(name, entry)));
    }

    pub fn remove(&mut self, name: &str) {
        self.journal.extend(self.names.entries.remove_entry(name).map(|(name, entry)| Undo::Entry(name, Some(entry))));
    }

    pub fn add_output(&mut self, output: Selection) {
        self.names.outputs.push(output);
        self.journal.push(Undo::AddedOutput);
    }

    pub fn add_rule(&mut self, rule: Origin) {
        self.names.rules.push(rule);
        self.journal.push(Undo::AddedRule);
    }

    pub fn set_undecided(&mut self, cause: Option<Arc<str>>) {
        self.journal.push(Undo::Undecided(std::mem::replace(&mut self.names.undecided, cause)));
    }

    pub fn set_waiting(&mut self, waiting: Vec<Waiting>) {
        self.journal.push(Undo::Waiting(std::mem::replace(&mut self.names.waiting, waiting)));
    }

    pub fn remove_outputs(&mut self, goes: impl Fn(&Path) -> bool) {
        if self.names.outputs.iter().any(|output| goes(&output.path)) {
            self.journal.push(Undo::Outputs(self.names.outputs.clone()));
            self.names.outputs.retain(|output| !goes(&output.path));
        }
    }

    /// The present, to [go back](Self::restore) to.
    pub fn mark(&self) -> usize {
        self.journal.len()
    }

    pub fn restore(&mut self, mark: usize) {
        for undo in self.journal.drain(mark..).rev() {
            match undo {
                Undo::Entry(name, Some(entry)) => _ = self.names.entries.insert(name, entry),
                Undo::Entry(name, None) => _ = self.names.entries.remove(&name),
                Undo::AddedOutput => _ = self.names.outputs.pop(),
                Undo::AddedRule => _ = self.names.rules.pop(),
                Undo::Undecided(cause) => self.names.undecided = cause,
                Undo::Outputs(outputs) => self.names.outputs = outputs,
                Undo::Waiting(waiting) => self.names.waiting = waiting,
            }
        }
    }

    /// Gives up all marks.
    pub fn commit(&mut self) {
        self.journal.clear();
    }
}
