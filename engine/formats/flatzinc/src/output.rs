//! The values of the output variables.

use std::fmt;

use tenon_network::{AnyVar, IntSet, Real, Type, Var};

use crate::literal::meaning;
use crate::value::{Set, Value};

pub(crate) struct Output {
    pub name: Box<str>,
    /// The first and last index of each dimension; none for a scalar.
    pub index_sets: Vec<(i64, i64)>,
    pub value: Value,
}

impl Output {
    pub fn variables(&self) -> Vec<AnyVar> {
        self.value.scalars().iter().flat_map(Value::variables).collect()
    }
}

/// A checked solution. It displays as the assignments that MiniZinc expects, one a line.
#[derive(Clone, Copy)]
pub struct Solution<'a> {
    pub(crate) outputs: &'a [Output],
    pub(crate) values: &'a tenon_network::Solution,
}

/// The value of an output variable. It displays as FlatZinc.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Assigned {
    /// An integer.
    Int(i64),
    /// A Boolean.
    Bool(bool),
    /// A real number. It displays as the nearest double, or as the middle of its enclosure.
    Float(Real),
    /// A set of integers.
    Set(IntSet),
    /// The first and last index of each dimension, and the elements, row after row.
    Array(Vec<(i64, i64)>, Vec<Assigned>),
}

impl<'a> Solution<'a> {
    /// Whether its floats only fit within the precision, with no proof that a solution lies there.
    pub fn is_approximate(self) -> bool {
        self.values.is_approximate()
    }

    /// The value of the objective, if that is a float.
    pub fn real_objective(self) -> Option<Real> {
        self.values.real_objective()
    }

    /// The value of the objective, if that is an integer.
    pub fn objective(self) -> Option<i64> {
        self.values.objective()
    }

    /// The output variables, in the order of the file, with their values.
    pub fn assignments(self) -> impl Iterator<Item = (&'a str, Assigned)> {
        self.outputs.iter().map(move |output| (&*output.name, self.evaluate(&output.value, &output.index_sets)))
    }

    fn get<T: Type>(self, var: Var<T>) -> T::Value {
        self.values.get(var).expect("a model's variables stay in its network")
    }

    fn evaluate(self, value: &Value, index_sets: &[(i64, i64)]) -> Assigned {
        match value {
            &Value::Int(value) => Assigned::Int(value),
            &Value::Bool(value) => Assigned::Bool(value),
            &Value::IntVar(var) => Assigned::Int(self.get(var)),
            &Value::BoolVar(var) => Assigned::Bool(self.get(var)),
            &Value::Float(literal) => Assigned::Float(meaning(literal).expect("reading refuses an infinite output")),
            &Value::FloatVar(var) => Assigned::Float(self.get(var)),
            Value::FloatSet(_) => unreachable!("reading refuses such an output"),
            Value::Set(set) => Assigned::Set(match set.get().expect("reading gives each set a universe") {
                Set::Constant(elements) => elements.clone(),
                Set::Variable(members) => members.iter().filter(|pair| self.get(pair.1)).map(|pair| pair.0).collect(),
            }),
            Value::Array(elements) => {
                Assigned::Array(index_sets.into(), elements.iter().map(|element| self.evaluate(element, &[])).collect())
            }
        }
    }
}

impl fmt::Display for Solution<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.assignments().try_for_each(|(name, value)| writeln!(f, "{name} = {value};"))
    }
}

impl fmt::Display for Assigned {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(value) => value.fmt(f),
            Self::Bool(value) => value.fmt(f),
            // Unlike `Display`, `Debug` always writes a point or an exponent. Adding zero drops the sign of a zero.
            Self::Float(value) => write!(f, "{:?}", value.to_f64().clamp(f64::MIN, f64::MAX) + 0.0),
            Self::Set(set) => match *set.ranges() {
                [(first, last)] if first < last => write!(f, "{first}..{last}"),
                // Only a constant can be this large, and MiniZinc reads a union.
                ref ranges if set.len() > 1 << 22 => {
                    list(f, "", ranges.iter().map(|(first, last)| format!("{first}..{last}")), " union ", "")
                }
                _ => list(f, "{", set.iter(), ", ", "}"),
            },
            Self::Array(index_sets, elements) => {
                write!(f, "array{}d(", index_sets.len())?;
                index_sets.iter().try_for_each(|(first, last)| write!(f, "{first}..{last}, "))?;
                list(f, "[", elements.iter(), ", ", "])")
            }
        }
    }
}

fn list(
    f: &mut fmt::Formatter<'_>,
    open: &str,
    items: impl Iterator<Item: fmt::Display>,
    separator: &str,
    close: &str,
) -> fmt::Result {
    f.write_str(open)?;
    for (index, item) in items.enumerate() {
        f.write_str(if index == 0 { "" } else { separator })?;
        fmt::Display::fmt(&item, f)?;
    }
    f.write_str(close)
}
