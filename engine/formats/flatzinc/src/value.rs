//! What a FlatZinc expression stands for.

use std::cell::OnceCell;
use std::rc::Rc;

use tenon_network::{AnyVar, Expr, IntSet, Real, Result, Var};

use crate::literal::meaning;

#[derive(Clone)]
pub(crate) enum Value {
    Int(i64),
    Bool(bool),
    /// As the file has it. [`meaning`] tells what it stands for.
    Float(f64),
    IntVar(Var<i64>),
    FloatVar(Var<f64>),
    BoolVar(Var<bool>),
    /// Empty until the universe of a `var set of int` is known.
    Set(Rc<OnceCell<Set>>),
    /// The first and the last literal of each range.
    FloatSet(Rc<[(f64, f64)]>),
    /// Its elements are no arrays.
    Array(Rc<[Value]>),
}

pub(crate) enum Set {
    Constant(IntSet),
    /// Each possible element, in ascending order, and whether it is in the set.
    Variable(Vec<(i64, Var<bool>)>),
}

impl Value {
    pub fn int(&self) -> Option<Expr<i64>> {
        match *self {
            Self::Int(value) => Some(value.into()),
            Self::IntVar(var) => Some(var.into()),
            _ => None,
        }
    }

    pub fn bool(&self) -> Option<Expr<bool>> {
        match *self {
            Self::Bool(value) => Some(value.into()),
            Self::BoolVar(var) => Some(var.into()),
            _ => None,
        }
    }

    /// JSON need not tell 1.0 from 1, so a constant integer will do.
    pub fn float(&self) -> Option<Result<Expr<f64>>> {
        match *self {
            Self::Float(literal) => Some(meaning(literal).map(Expr::from)),
            Self::Int(value) => Some(Ok(Real::from(value).into())),
            Self::FloatVar(var) => Some(Ok(var.into())),
            _ => None,
        }
    }

    /// A constant number.
    pub fn literal(&self) -> Option<f64> {
        match *self {
            Self::Float(literal) => Some(literal),
            Self::Int(value) => Some(value as f64),
            _ => None,
        }
    }

    pub fn float_set(&self) -> Option<&[(f64, f64)]> {
        match self {
            Self::FloatSet(ranges) => Some(ranges),
            _ => self.constant_set()?.is_empty().then_some(&[]),
        }
    }

    /// A Boolean as 0 or 1.
    pub fn bit(&self) -> Option<Expr<i64>> {
        self.bool().map(|condition| condition.to_int())
    }

    pub fn constant(&self) -> Option<i64> {
        if let Self::Int(value) = *self { Some(value) } else { None }
    }

    pub fn constant_bit(&self) -> Option<i64> {
        if let Self::Bool(value) = *self { Some(value.into()) } else { None }
    }

    pub fn set(&self) -> Option<&Set> {
        if let Self::Set(set) = self { set.get() } else { None }
    }

    pub fn constant_set(&self) -> Option<&IntSet> {
        if let Set::Constant(values) = self.set()? { Some(values) } else { None }
    }

    pub fn array(&self) -> Option<&[Self]> {
        if let Self::Array(elements) = self { Some(elements) } else { None }
    }

    /// The elements of an array, or else the value itself.
    pub fn scalars(&self) -> &[Self] {
        self.array().unwrap_or(std::slice::from_ref(self))
    }

    /// The network's variables that make up a scalar.
    pub fn variables(&self) -> Vec<AnyVar> {
        match (self, self.set()) {
            (Self::IntVar(var), _) => vec![var.into()],
            (Self::FloatVar(var), _) => vec![var.into()],
            (Self::BoolVar(var), _) => vec![var.into()],
            (_, Some(Set::Variable(members))) => members.iter().map(|member| member.1.into()).collect(),
            _ => Vec::new(),
        }
    }

    /// Its type, for a message.
    pub fn describe(&self) -> &'static str {
        match self {
            Self::Int(_) => "an integer",
            Self::Bool(_) => "a Boolean",
            Self::Float(_) => "a float",
            Self::FloatVar(_) => "a float variable",
            Self::FloatSet(_) => "a set of floats",
            Self::IntVar(_) => "an integer variable",
            Self::BoolVar(_) => "a Boolean variable",
            Self::Set(_) if self.constant_set().is_some() => "a set",
            Self::Set(_) => "a set variable",
            Self::Array(_) => "an array",
        }
    }
}

impl From<IntSet> for Value {
    fn from(values: IntSet) -> Self {
        Self::Set(Rc::new(Set::Constant(values).into()))
    }
}

impl Set {
    pub fn contains(&self, element: i64) -> Expr<bool> {
        match self {
            Self::Constant(values) => values.contains(element).into(),
            Self::Variable(members) => members
                .binary_search_by_key(&element, |member| member.0)
                .map_or(false.into(), |index| members[index].1.into()),
        }
    }
}
