//! What a FlatZinc expression stands for.

use std::cell::OnceCell;
use std::rc::Rc;

use tenon_network::{AnyVar, Expr, IntSet, Var};

#[derive(Clone)]
pub(crate) enum Value {
    Int(i64),
    Bool(bool),
    IntVar(Var<i64>),
    BoolVar(Var<bool>),
    /// Empty until the universe of a `var set of int` is known.
    Set(Rc<OnceCell<Set>>),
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
