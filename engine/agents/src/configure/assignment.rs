//! The values that agents propose to each other.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};
use tenon_network::{IntSet, Real, Value};

use super::joined;

/// A value that can travel. Only the first three kinds are ever shared; the others are only shown in a solution.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Datum {
    Bool(bool),
    /// For a port, the index of its target.
    Int(i64),
    Symbol(String),
    /// A string, or the key of an object.
    Text(String),
    Tuple(Vec<Self>),
    Event(i64, i64),
    /// A decimal or a fraction.
    Real(String),
    /// The bits of the two doubles that enclose a real.
    Enclosure(u64, u64),
}

impl Datum {
    pub fn of(value: Value) -> Self {
        match value {
            Value::Bool(value) => Self::Bool(value),
            Value::Int(value) => Self::Int(value),
            Value::Symbol(name) => Self::Symbol(name),
            Value::Tuple(slots) => Self::Tuple(slots.into_iter().map(Self::of).collect()),
            Value::Event { start, end } => Self::Event(start, end),
            Value::Real(real) => match real.decimal().or_else(|| real.fraction()) {
                Some(digits) => Self::Real(digits),
                None => Self::Enclosure(real.lower().to_bits(), real.upper().to_bits()),
            },
            other => Self::Text(other.to_string()),
        }
    }

    /// None for a real that is no number.
    pub fn value(&self) -> Option<Value> {
        Some(match self {
            Self::Bool(value) => Value::Bool(*value),
            Self::Int(value) => Value::Int(*value),
            Self::Symbol(name) => Value::Symbol(name.clone()),
            Self::Text(text) => Value::String(text.clone()),
            Self::Tuple(slots) => Value::Tuple(slots.iter().map(Self::value).collect::<Option<_>>()?),
            &Self::Event(start, end) => Value::Event { start, end },
            Self::Real(digits) => Value::Real(digits.parse().ok()?),
            Self::Enclosure(min, max) => Value::Real(Real::between(f64::from_bits(*min), f64::from_bits(*max)).ok()?),
        })
    }

    pub fn int(&self) -> Option<i64> {
        if let Self::Int(value) = self { Some(*value) } else { None }
    }
}

impl fmt::Display for Datum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.value() {
            Some(value) => value.fmt(f),
            None => f.write_str("?"),
        }
    }
}

/// What a variable or a type has been given.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Assignment {
    Value(Datum),
    Instances(Instances),
}

/// The instances of a type. They travel as generic assignments: each set of values once, with its indices.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "Grouped", try_from = "Grouped")]
pub struct Instances {
    pub attributes: Vec<String>,
    /// One value for each attribute.
    pub rows: Vec<Vec<Datum>>,
}

#[derive(Serialize, Deserialize)]
struct Grouped {
    attributes: Vec<String>,
    /// Indices from 1, and the values of those instances.
    groups: Vec<(Vec<usize>, Vec<Datum>)>,
}

impl Instances {
    pub fn count(&self) -> i64 {
        self.rows.len() as i64
    }

    /// The value of `attribute` in the instance with `index`, from 1.
    pub fn get(&self, index: i64, attribute: &str) -> Option<&Datum> {
        let row = self.rows.get(usize::try_from(index).ok()?.checked_sub(1)?)?;
        row.get(self.attributes.iter().position(|name| name == attribute)?)
    }

    pub fn column(&self, attribute: &str) -> impl Iterator<Item = &Datum> {
        let column = self.attributes.iter().position(|name| name == attribute);
        self.rows.iter().filter_map(move |row| row.get(column?))
    }
}

impl From<Instances> for Grouped {
    fn from(Instances { attributes, rows }: Instances) -> Self {
        let mut indices: BTreeMap<Vec<Datum>, Vec<usize>> = BTreeMap::new();
        (1..).zip(rows).for_each(|(index, row)| indices.entry(row).or_default().push(index));
        let mut groups: Vec<_> = indices.into_iter().map(|(row, indices)| (indices, row)).collect();
        groups.sort();
        Self { attributes, groups }
    }
}

impl TryFrom<Grouped> for Instances {
    type Error = &'static str;

    fn try_from(Grouped { attributes, groups }: Grouped) -> Result<Self, Self::Error> {
        let mut rows: Vec<_> =
            groups.iter().flat_map(|(indices, row)| indices.iter().map(move |&index| (index, row))).collect();
        rows.sort_unstable_by_key(|row| row.0);
        if !(1..).zip(&rows).all(|(expected, (index, row))| expected == *index && row.len() == attributes.len()) {
            return Err("instances must be numbered from 1, each once, and have a value for each attribute");
        }
        Ok(Self { attributes, rows: rows.into_iter().map(|row| row.1.clone()).collect() })
    }
}

/// An assignment by its owner. A later one for the same name has a higher version.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Proposal {
    pub version: u64,
    pub assignment: Assignment,
}

/// Proposals, by the name of their variable or type.
pub type View = BTreeMap<String, Proposal>;

pub fn instances<'a>(view: &'a View, component: &str) -> Option<&'a Instances> {
    if let Assignment::Instances(instances) = &view.get(component)?.assignment { Some(instances) } else { None }
}

/// `1..3, 7`.
pub fn ranges(ranges: &[(i64, i64)]) -> String {
    joined(ranges.iter().map(|(min, max)| if min == max { min.to_string() } else { format!("{min}..{max}") }), ", ")
}

impl Assignment {
    /// `x = 3`, or `A[1..2] = {digital: 0}, A[3] = {digital: 1}`.
    pub fn written(&self, name: &str) -> String {
        let Grouped { attributes, groups } = match self {
            Self::Value(value) => return format!("{name} = {value}"),
            Self::Instances(instances) if instances.rows.is_empty() => return format!("{name} = []"),
            Self::Instances(instances) => instances.clone().into(),
        };
        let group = |(indices, row): &(Vec<usize>, Vec<Datum>)| {
            let indices: IntSet = indices.iter().map(|&index| index as i64).collect();
            let values = attributes.iter().zip(row).map(|(attribute, value)| format!("{attribute}: {value}"));
            format!("{name}[{}] = {{{}}}", ranges(indices.ranges()), joined(values, ", "))
        };
        joined(groups.iter().map(group), ", ")
    }
}
