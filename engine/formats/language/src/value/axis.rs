//! The indices of arrays.

use std::sync::Arc;

use tenon_network::IntSet;

use super::{Set, Sort, Value};
use crate::fault::{Fault, fault};

/// The indices of one dimension.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Axis {
    Range { first: i64, length: usize },
    Symbols(Arc<[Arc<str>]>),
}

impl Axis {
    pub fn len(&self) -> usize {
        match self {
            Self::Range { length, .. } => *length,
            Self::Symbols(names) => names.len(),
        }
    }

    /// The index at `offset`, counted from 0.
    pub fn index(&self, offset: usize) -> Value {
        match self {
            Self::Range { first, .. } => Value::Int(first + offset as i64),
            Self::Symbols(names) => Value::Symbol(names[offset].clone()),
        }
    }

    /// The offset of a constant index, if it is in range.
    pub fn offset(&self, index: &Value) -> Option<usize> {
        match (self, index) {
            (Self::Range { first, length }, Value::Int(index)) => {
                usize::try_from(index - first).ok().filter(|offset| offset < length)
            }
            (Self::Symbols(names), Value::Symbol(name)) => names.iter().position(|known| known == name),
            _ => None,
        }
    }

    pub fn indices(&self) -> Set {
        match self {
            &Self::Range { first, length } => IntSet::from(first..=first + length as i64 - 1).into(),
            Self::Symbols(names) => Set::Symbols(names.clone()),
        }
    }

    pub fn sort(&self) -> Sort {
        if let Self::Range { .. } = self { Sort::Int } else { Sort::Symbol }
    }

    pub fn out_of_range(&self, index: &Value, at: usize) -> Box<Fault> {
        fault(at, format!("the index {index} is out of range: the indices are {}", Value::Set(self.indices())))
    }
}
