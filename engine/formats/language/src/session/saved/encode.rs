//! From a session's names to its section of a file.

use std::sync::Arc;

use serde::{Serialize, Serializer};

use super::format::{self, Compound, Constant, Meaning, Name, Output, Section, Values};
use crate::names::{Entry, Names};
use crate::value::{Axis, Set, Sort, Value};

pub fn section(names: &Names) -> impl Serialize {
    let mut entries: Vec<_> = names.entries.iter().collect();
    entries.sort_unstable_by_key(|&(name, _)| name);
    let outputs = (names.outputs.iter())
        .map(|path| Output { name: path.name.to_string(), indices: path.indices.iter().map(constant).collect() });
    Section { names: Entries(entries), outputs: outputs.collect::<Vec<_>>() }
}

/// Encodes one entry at a time, as it is written.
struct Entries<'a>(Vec<(&'a Arc<str>, &'a Entry)>);

impl Serialize for Entries<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer
            .collect_seq(self.0.iter().map(|(name, entry)| Name { name: name.to_string(), meaning: meaning(entry) }))
    }
}

fn meaning(entry: &Entry) -> Meaning {
    match entry {
        Entry::Constant(value) => Meaning::Constant(constant(value)),
        Entry::Type(kind) => Meaning::Type {
            values: kind.values.as_ref().map_or(Values::Bool, values),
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
                Sort::Set | Sort::Array => unreachable!("no variable is of these sorts"),
            },
        },
    }
}

fn constant(value: &Value) -> Constant {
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
