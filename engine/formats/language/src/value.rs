//! What an expression evaluates to: a constant where that is possible, and otherwise an expression of the network.

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use tenon_network::{Expr, IntSet, Symbol};

use crate::fault::{Fault, Result, fault};

/// Walks over arrays recurse.
pub(crate) const MAX_DIMENSIONS: usize = 32;
/// The most entries in an array, and the most terms that one statement unrolls to.
pub(crate) const MAX_ITEMS: u64 = 10_000_000;

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Int(i64),
    Bool(bool),
    Symbol(Arc<str>),
    Set(Set),
    Array(Arc<Array>),
    IntTerm(Expr<i64>),
    BoolTerm(Expr<bool>),
    SymbolTerm(Expr<Symbol>),
    /// A constant that has no value, and why. It makes the nearest comparison false.
    Undefined(Arc<Fault>),
}

/// The empty set is of integers.
#[derive(Clone, Debug)]
pub(crate) enum Set {
    Ints(Arc<IntSet>),
    /// Each once, in the order in which they were written.
    Symbols(Arc<[Arc<str>]>),
}

/// The indices of one dimension.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Axis {
    Range { first: i64, length: usize },
    Symbols(Arc<[Arc<str>]>),
}

/// One dimension. The items of an array of several are its rows, which may differ in length.
#[derive(Debug)]
pub(crate) struct Array {
    pub axis: Axis,
    pub items: Vec<Value>,
    pub dimensions: usize,
    /// The number of items, those of its rows included.
    pub size: u64,
    pub is_constant: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sort {
    Int,
    Bool,
    Symbol,
    Set,
    Array,
}

impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Int => "an integer",
            Self::Bool => "a condition",
            Self::Symbol => "a symbol",
            Self::Set => "a set",
            Self::Array => "an array",
        })
    }
}

impl Value {
    /// An array indexed from 1.
    pub fn list(items: Vec<Self>, at: usize) -> Result<Self> {
        Self::array(Axis::Range { first: 1, length: items.len() }, items, at)
    }

    pub fn array(axis: Axis, items: Vec<Self>, at: usize) -> Result<Self> {
        let mut sorts = items.iter().filter_map(Self::sort);
        if let Some(first) = sorts.next()
            && let Some(other) = sorts.find(|&sort| sort != first)
            && [first, other].iter().any(|sort| matches!(sort, Sort::Set | Sort::Array))
        {
            return Err(fault(at, format!("this array mixes {first} with {other}")));
        }
        let rows = || items.iter().filter_map(|item| if let Self::Array(row) = item { Some(row) } else { None });
        let dimensions = 1 + rows().map(|row| row.dimensions).max().unwrap_or(0);
        let size = items.len() as u64 + rows().map(|row| row.size).sum::<u64>();
        if dimensions > MAX_DIMENSIONS {
            return Err(too_many_dimensions(at));
        } else if size > 2 * MAX_ITEMS {
            return Err(too_many_entries(at));
        }
        let is_constant = items.iter().all(Self::is_constant);
        Ok(Self::Array(Arc::new(Array { axis, items, dimensions, size, is_constant })))
    }

    /// An undefined value fits any sort.
    pub fn sort(&self) -> Option<Sort> {
        Some(match self {
            Self::Int(_) | Self::IntTerm(_) => Sort::Int,
            Self::Bool(_) | Self::BoolTerm(_) => Sort::Bool,
            Self::Symbol(_) | Self::SymbolTerm(_) => Sort::Symbol,
            Self::Set(_) => Sort::Set,
            Self::Array(_) => Sort::Array,
            Self::Undefined(_) => return None,
        })
    }

    pub fn is_constant(&self) -> bool {
        match self {
            Self::Int(_) | Self::Bool(_) | Self::Symbol(_) | Self::Set(_) => true,
            Self::Array(array) => array.is_constant,
            Self::IntTerm(_) | Self::BoolTerm(_) | Self::SymbolTerm(_) | Self::Undefined(_) => false,
        }
    }

    /// The fault of standing where `wanted` is expected.
    pub fn mismatch(&self, wanted: impl fmt::Display, at: usize) -> Box<Fault> {
        match (self, self.sort()) {
            (Self::Undefined(cause), _) => Box::new((**cause).clone()),
            (_, sort) => fault(at, format!("expected {wanted}, but this is {}", sort.unwrap_or(Sort::Int))),
        }
    }

    pub fn constant(self, at: usize) -> Result<Self> {
        if self.is_constant() {
            return Ok(self);
        }
        Err(match self.entries().into_iter().find(|entry| !entry.is_constant()) {
            Some(Self::Undefined(cause)) => Box::new((*cause).clone()),
            _ => fault(at, "expected a constant, but this depends on a variable"),
        })
    }

    pub fn constant_int(self, at: usize) -> Result<i64> {
        match self.constant(at)? {
            Self::Int(value) => Ok(value),
            other => Err(other.mismatch(Sort::Int, at)),
        }
    }

    pub fn set(self, at: usize) -> Result<Set> {
        if let Self::Set(set) = self { Ok(set) } else { Err(self.mismatch("a set, such as `1..9` or `{1, 3}`", at)) }
    }

    /// An integer, perhaps undefined. A condition counts as 0 or 1.
    pub fn number(self, at: usize) -> Result<Self> {
        match self {
            Self::Int(_) | Self::IntTerm(_) | Self::Undefined(_) => Ok(self),
            Self::Bool(value) => Ok(Self::Int(value.into())),
            Self::BoolTerm(condition) => Ok(Self::IntTerm(condition.to_int())),
            _ => Err(self.mismatch(Sort::Int, at)),
        }
    }

    pub fn int_term(self, at: usize) -> Result<Expr<i64>> {
        Ok(match self.number(at)? {
            Self::Int(value) => value.into(),
            Self::IntTerm(term) => term,
            _ => Expr::from(0) / 0,
        })
    }

    pub fn bool_term(self, at: usize) -> Result<Expr<bool>> {
        match self {
            Self::Bool(value) => Ok(value.into()),
            Self::BoolTerm(term) => Ok(term),
            Self::Int(_) | Self::IntTerm(_) => Err(self.mismatch(Sort::Bool, at).mend("compare it, as in `x != 0`")),
            Self::Array(_) => Err(self.mismatch(Sort::Bool, at).mend("join its entries with `forall` or `exists`")),
            _ => Err(self.mismatch(Sort::Bool, at)),
        }
    }

    pub fn symbol_term(self, at: usize) -> Result<Expr<Symbol>> {
        match self {
            Self::Symbol(name) => Ok(Expr::from(&*name)),
            Self::SymbolTerm(term) => Ok(term),
            _ => Err(self.mismatch(Sort::Symbol, at)),
        }
    }

    /// The entries of an array, row after row. Any other value is its own only entry.
    pub fn entries(&self) -> Vec<Self> {
        fn collect(value: &Value, entries: &mut Vec<Value>) {
            match value {
                Value::Array(array) => array.items.iter().for_each(|item| collect(item, entries)),
                entry => entries.push(entry.clone()),
            }
        }
        let mut entries = Vec::new();
        collect(self, &mut entries);
        entries
    }
}

pub(crate) fn too_many_dimensions(at: usize) -> Box<Fault> {
    fault(at, format!("an array has at most {MAX_DIMENSIONS} dimensions"))
}

pub(crate) fn too_many_entries(at: usize) -> Box<Fault> {
    fault(at, format!("an array has at most {MAX_ITEMS} entries"))
}

/// A constant as the language writes it.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(value) => value.fmt(f),
            Self::Bool(value) => value.fmt(f),
            Self::Symbol(name) => name.fmt(f),
            Self::Set(Set::Ints(set)) => set.fmt(f),
            Self::Set(Set::Symbols(names)) => write!(f, "{{{}}}", names.join(", ")),
            Self::Array(array) => {
                write!(f, "[{}]", array.items.iter().map(Self::to_string).collect::<Vec<_>>().join(", "))
            }
            Self::IntTerm(_) | Self::BoolTerm(_) | Self::SymbolTerm(_) | Self::Undefined(_) => f.write_str("?"),
        }
    }
}

impl From<IntSet> for Set {
    fn from(set: IntSet) -> Self {
        Self::Ints(Arc::new(set))
    }
}

impl Set {
    /// The set of these constants, and of the members of those that are sets.
    pub fn of(members: impl IntoIterator<Item = Value>, at: usize) -> Result<Self> {
        let (mut ranges, mut symbols) = (Vec::new(), Vec::new());
        for member in members {
            match member.constant(at)? {
                Value::Int(value) => ranges.push((value, value)),
                Value::Symbol(name) => symbols.push(name),
                Value::Set(Self::Ints(set)) => ranges.extend(set.ranges()),
                Value::Set(Self::Symbols(names)) => symbols.extend(names.iter().cloned()),
                other => return Err(other.mismatch("an integer or a symbol in a set", at)),
            }
        }
        if symbols.is_empty() {
            return Ok(IntSet::from_ranges(ranges).into());
        } else if !ranges.is_empty() {
            return Err(fault(at, "this set mixes integers with symbols"));
        }
        let mut seen = FxHashSet::default();
        Ok(Self::Symbols(symbols.into_iter().filter(|name| seen.insert(name.clone())).collect()))
    }

    pub fn len(&self) -> u64 {
        match self {
            Self::Ints(set) => set.len(),
            Self::Symbols(names) => names.len() as u64,
        }
    }

    pub fn members(&self) -> Box<dyn Iterator<Item = Value> + '_> {
        match self {
            Self::Ints(set) => Box::new(set.iter().map(Value::Int)),
            Self::Symbols(names) => Box::new(names.iter().cloned().map(Value::Symbol)),
        }
    }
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
