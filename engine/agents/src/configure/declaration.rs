//! What agents declare, and who owns what.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use serde::{Deserialize, Serialize};
use tenon_network::{MAX_INT, MIN_INT};

use super::assignment::{Assignment, Datum, ranges};
use super::joined;

/// The declared values of a variable or an attribute.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Values {
    Bools(Vec<bool>),
    /// Ascending ranges.
    Ints(Vec<(i64, i64)>),
    /// In alphabetical order.
    Symbols(Vec<String>),
    /// The instances of this type.
    Port(String),
    /// A sort that cannot be shared, by name.
    Unshared(String),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Declaration {
    Variable(Values),
    Component { limit: i64, attributes: Vec<(String, Values)> },
}

/// A name that several agents declare, as its owner does.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shared {
    pub owner: usize,
    pub declaration: Declaration,
}

/// All that is shared in a run.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Directory(pub BTreeMap<String, Shared>);

/// An agent's name, and its types and variables.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Introduction {
    pub agent: String,
    pub declarations: Vec<(String, Declaration)>,
}

impl Values {
    /// The least and the greatest, if they are integers.
    pub fn span(&self) -> Option<(i64, i64)> {
        let Self::Ints(ranges) = self else { return None };
        Some((ranges.first()?.0, ranges.last()?.1))
    }

    fn contains(&self, datum: &Datum) -> bool {
        match (self, datum) {
            (Self::Bools(values), Datum::Bool(value)) => values.contains(value),
            (Self::Ints(ranges), Datum::Int(value)) => ranges.iter().any(|range| (range.0..=range.1).contains(value)),
            (Self::Symbols(names), Datum::Symbol(name)) => names.contains(name),
            (Self::Port(_), Datum::Int(index)) => (1..=MAX_INT).contains(index),
            _ => false,
        }
    }
}

impl fmt::Display for Values {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bools(values) if values.len() == 2 => f.write_str("bool"),
            Self::Bools(values) => write!(f, "{{{}}}", joined(values, ", ")),
            Self::Ints(all) => match all[..] {
                [(MIN_INT, MAX_INT)] => f.write_str("int"),
                [(min, max)] => write!(f, "{min}..{max}"),
                _ => write!(f, "{{{}}}", ranges(all)),
            },
            Self::Symbols(names) => write!(f, "{{{}}}", names.join(", ")),
            Self::Port(name) | Self::Unshared(name) => f.write_str(name),
        }
    }
}

impl Declaration {
    /// None for a variable.
    pub fn attributes(&self) -> &[(String, Values)] {
        if let Self::Component { attributes, .. } = self { attributes } else { &[] }
    }

    /// Each port, and the type that it points at.
    pub fn ports(&self) -> impl Iterator<Item = (&String, &String)> {
        self.attributes().iter().filter_map(|(port, values)| match values {
            Values::Port(target) => Some((port, target)),
            _ => None,
        })
    }

    pub fn admits(&self, assignment: &Assignment) -> bool {
        match (self, assignment) {
            (Self::Variable(values), Assignment::Value(value)) => values.contains(value),
            (Self::Component { limit, attributes }, Assignment::Instances(instances)) => {
                instances.count() <= *limit
                    && instances.attributes.iter().eq(attributes.iter().map(|attribute| &attribute.0))
                    && attributes.iter().all(|(name, values)| instances.column(name).all(|it| values.contains(it)))
            }
            _ => false,
        }
    }

    /// The order of attributes makes no difference.
    pub fn agrees_with(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Component { limit, attributes }, Self::Component { limit: same, attributes: others }) => {
                limit == same && attributes.len() == others.len() && attributes.iter().all(|it| others.contains(it))
            }
            _ => self == other,
        }
    }

    /// In the model language.
    fn written(&self, name: &str) -> String {
        match self {
            Self::Variable(values) => format!("var {name}: {values};"),
            Self::Component { limit, attributes } => {
                let attributes = attributes.iter().map(|(name, values)| format!("var {name}: {values}; "));
                format!("component {name} limit {limit} {{ {}}}", joined(attributes, ""))
            }
        }
    }
}

/// What one agent declares under one name: a type, a variable, or the entries of an array.
type Family<'a> = Vec<&'a (String, Declaration)>;

fn families(introduction: &Introduction) -> BTreeMap<&str, Family<'_>> {
    let mut families: BTreeMap<&str, Family<'_>> = BTreeMap::new();
    for entry in &introduction.declarations {
        families.entry(entry.0.split('[').next().unwrap_or_default()).or_default().push(entry);
    }
    families
}

fn written(family: &Family<'_>) -> String {
    match family[..] {
        [(first, declaration), .., (last, _)] if family.iter().all(|entry| entry.1 == *declaration) => {
            declaration.written(&format!("{first} to {last}"))
        }
        _ => joined(family.iter().map(|(name, declaration)| declaration.written(name)), " "),
    }
}

/// Why two agents cannot share `name`, if they cannot.
fn objection(name: &str, first: &Family<'_>, second: &Family<'_>) -> Option<String> {
    let entries: BTreeMap<&String, &Declaration> = first.iter().map(|entry| (&entry.0, &entry.1)).collect();
    let agrees = |entry: &&(String, Declaration)| entries.get(&entry.0).is_some_and(|it| it.agrees_with(&entry.1));
    if first.len() != second.len() || !second.iter().all(agrees) {
        return Some(format!("two agents declare `{name}` differently"));
    }
    let is_unshared = first.iter().any(|entry| matches!(entry.1, Declaration::Variable(Values::Unshared(_))));
    is_unshared.then(|| format!("two agents declare `{name}`, but can share only integers, Booleans and symbols"))
}

impl Directory {
    /// From the introductions of all agents, by position. The error shows two declarations that do not go together.
    pub fn of<'a>(introductions: impl IntoIterator<Item = &'a Introduction>) -> Result<Self, String> {
        let (mut shared, mut first) = (BTreeMap::new(), BTreeMap::<&str, (usize, &str, Family<'_>)>::new());
        for (position, introduction) in introductions.into_iter().enumerate() {
            for (name, family) in families(introduction) {
                let Some((owner, agent, owned)) = first.get(name) else {
                    first.insert(name, (position, &introduction.agent, family));
                    continue;
                };
                if let Some(cause) = objection(name, owned, &family) {
                    let (one, other) = (written(owned), written(&family));
                    return Err(format!("{cause}\n  {agent}: {one}\n  {}: {other}", introduction.agent));
                }
                let entry = |(name, declaration): (String, _)| (name, Shared { owner: *owner, declaration });
                shared.extend(owned.iter().copied().cloned().map(entry));
            }
        }
        Ok(Self(shared))
    }

    pub fn owner(&self, name: &str) -> Option<usize> {
        Some(self.0.get(name)?.owner)
    }

    pub fn declaration(&self, name: &str) -> Option<&Declaration> {
        Some(&self.0.get(name)?.declaration)
    }

    /// How many instances a type may have. Anything else has none.
    pub fn limit(&self, name: &str) -> i64 {
        if let Some(Declaration::Component { limit, .. }) = self.declaration(name) { *limit } else { 0 }
    }

    pub fn attribute(&self, component: &str, name: &str) -> Option<&Values> {
        self.declaration(component)?.attributes().iter().find(|attribute| attribute.0 == name).map(|found| &found.1)
    }

    pub fn target(&self, component: &str, port: &str) -> Option<&str> {
        if let Values::Port(target) = self.attribute(component, port)? { Some(target) } else { None }
    }

    /// `names`, and all the types that their ports lead to.
    pub fn closure<'a>(&'a self, names: impl IntoIterator<Item = &'a str>) -> BTreeSet<&'a str> {
        let (mut reached, mut pending) = (BTreeSet::new(), Vec::from_iter(names));
        while let Some(name) = pending.pop() {
            if reached.insert(name) {
                pending.extend(self.declaration(name).into_iter().flat_map(Declaration::ports).map(|port| &**port.1));
            }
        }
        reached
    }
}
