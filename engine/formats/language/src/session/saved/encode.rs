//! From a session's names to its section of a file.

use std::path::Path;
use std::sync::Arc;

use serde::{Serialize, Serializer};

use super::attachments;
use super::format::{self, Compound, Constant, Meaning, Name, Output, Section, Values};
use crate::names::{Base, Entry, Names, Selection};
use crate::value::{Axis, Set, Sort, Value};

/// The section for the file at `path`.
pub fn section<'a>(names: &'a Names, path: &Path) -> impl Serialize + use<'a> {
    let (mut attached, mut entries): (Vec<_>, Vec<_>) =
        names.entries.iter().partition(|(_, entry)| entry.plugin().is_some());
    attached.sort_unstable_by_key(|&(name, _)| name);
    entries.sort_unstable_by_key(|&(name, _)| name);
    let outputs = names.outputs.iter().map(|Selection { path, attributes }| Output {
        name: path.name.to_string(),
        indices: path.indices.iter().map(constant).collect(),
        attributes: attributes.clone(),
    });
    let attachments = attachments::encode(&attached, path);
    let rules = names.rules.iter().map(|rule| format::Rule {
        text: rule.text.to_string(),
        file: rule.file.to_string(),
        line: rule.start.line,
        column: rule.start.column,
    });
    Section {
        attachments,
        rules: rules.collect(),
        names: Entries { entries, attached },
        outputs: outputs.collect::<Vec<_>>(),
    }
}

pub type Named<'a> = (&'a Arc<str>, &'a Entry);

/// Encodes one entry at a time, as it is written.
struct Entries<'a> {
    entries: Vec<Named<'a>>,
    /// The plugins and functions, which have a list of their own.
    attached: Vec<Named<'a>>,
}

impl Serialize for Entries<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let name = |(name, entry): &Named| Name { name: name.to_string(), meaning: meaning(entry, &self.attached) };
        serializer.collect_seq(self.entries.iter().map(name))
    }
}

fn meaning(entry: &Entry, attached: &[Named]) -> Meaning {
    match entry {
        Entry::Plugin(_) | Entry::Function(_) => unreachable!("these have a list of their own"),
        Entry::Constant(value) => Meaning::Constant(constant(value)),
        Entry::Type(kind) => Meaning::Type {
            values: match &kind.values {
                Base::Bool => Values::Bool,
                Base::Algebraic => Values::Algebraic,
                Base::AlgebraicBool => Values::AlgebraicBool,
                Base::Set(set) => values(set),
                Base::Objects(objects) => {
                    let used = attached.iter().find(|(_, entry)| entry.plugin() == Some(&objects.plugin));
                    let (alias, _) = used.expect("a plugin is in use for as long as a later type is there");
                    Values::Object(alias.to_string(), objects.declaration().name.clone())
                }
            },
            conditions: strings(&kind.conditions),
        },
        Entry::Array(axes, sort) => Meaning::Variables {
            axes: axes.iter().map(axis).collect(),
            sort: match sort {
                Sort::Bool => format::Sort::Bool,
                Sort::Int => format::Sort::Int,
                Sort::Symbol => format::Sort::Symbol,
                Sort::String => format::Sort::String,
                Sort::Real => format::Sort::Real,
                Sort::Algebraic => format::Sort::Algebraic,
                Sort::AlgebraicBool => format::Sort::AlgebraicBool,
                Sort::Object => format::Sort::Object,
                Sort::Event => format::Sort::Event,
                Sort::Array => format::Sort::Slots,
                Sort::Set | Sort::Instance => unreachable!("no variable is a set or an instance"),
            },
        },
    }
}

pub fn constant(value: &Value) -> Constant {
    match value {
        Value::Int(value) => Constant::Int(*value),
        Value::Bool(value) => Constant::Bool(*value),
        Value::Symbol(name) => Compound::Symbol(name.to_string()).into(),
        Value::String(text) => Compound::String(text.to_string()).into(),
        Value::Real(real) => Compound::Real(real.to_string()).into(),
        Value::Set(set) => Compound::Set(values(set)).into(),
        Value::Array(array) => {
            Compound::Array { axis: axis(&array.axis), items: array.items.iter().map(constant).collect() }.into()
        }
        Value::IntTerm(_)
        | Value::BoolTerm(_)
        | Value::SymbolTerm(_)
        | Value::RealTerm(_)
        | Value::StringTerm(_)
        | Value::Polynomial(_)
        | Value::Formula(_)
        | Value::Object(_)
        | Value::Event(_)
        | Value::Instance(_)
        | Value::Undefined(_) => {
            unreachable!("names hold only constants")
        }
    }
}

fn values(set: &Set) -> Values {
    match set {
        Set::Ints(set) => Values::Int(set.ranges().into()),
        Set::Symbols(names) => Values::Symbol(strings(names)),
        Set::Strings(_) | Set::Pattern(_) => Values::String(set.to_string()),
        Set::Reals(_) | Set::AllReals => Values::Real(set.to_string()),
    }
}

fn axis(axis: &Axis) -> format::Axis {
    match axis {
        &Axis::Range { first, length } => format::Axis::Int { first, length: length as u32 },
        Axis::Symbols(names) => format::Axis::Symbol(strings(names)),
    }
}

fn strings(texts: &[Arc<str>]) -> Vec<String> {
    texts.iter().map(|text| text.to_string()).collect()
}
