//! The numbers of a set or a domain, which are all integers or else floats.

use tenon_network::IntSet;

use crate::value::Value;

#[derive(Clone, Copy)]
pub(super) enum Number {
    Int(i64),
    Float(f64),
}

impl Number {
    fn float(self) -> f64 {
        match self {
            Self::Int(value) => value as f64,
            Self::Float(value) => value,
        }
    }
}

/// The first and the last number of each range, as the file has them.
#[derive(Default)]
pub(super) struct Ranges(pub Vec<(Number, Number)>);

impl Ranges {
    pub fn integers(&self) -> Option<IntSet> {
        let ends = |range: &(Number, Number)| match *range {
            (Number::Int(first), Number::Int(last)) => Some((first, last)),
            _ => None,
        };
        self.0.iter().all(|range| ends(range).is_some()).then(|| IntSet::from_ranges(self.0.iter().filter_map(ends)))
    }

    pub fn floats(&self) -> Vec<(f64, f64)> {
        self.0.iter().map(|(first, last)| (first.float(), last.float())).collect()
    }
}

impl From<Ranges> for Value {
    fn from(ranges: Ranges) -> Self {
        ranges.integers().map_or_else(|| Self::FloatSet(ranges.floats().into()), Self::from)
    }
}

impl From<Number> for Value {
    fn from(number: Number) -> Self {
        match number {
            Number::Int(value) => Self::Int(value),
            Number::Float(value) => Self::Float(value),
        }
    }
}
