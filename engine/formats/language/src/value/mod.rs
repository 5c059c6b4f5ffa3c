//! What an expression evaluates to: a constant where that is possible, and otherwise an expression of the network.

mod axis;
mod boolean;
mod event;
mod instance;
mod object;
mod real;
mod set;

use std::fmt;
use std::sync::Arc;

pub(crate) use axis::Axis;
pub(crate) use boolean::BooleanFormula;
pub(crate) use event::EventTerm;
pub(crate) use instance::{InstanceTerm, Layout};
pub(crate) use object::{ObjectKind, ObjectTerm, Which, declared};
pub(crate) use real::{Formula, RealConstant};
pub(crate) use set::Set;
use tenon_limits::Limit;
use tenon_network::{Algebraic, Expr, MAX_INT, Real, Symbol};

use crate::fault::{Fault, Result, fault};
use crate::syntax::string_literal;

/// Walks over arrays recurse.
pub(crate) const MAX_DIMENSIONS: usize = 32;
/// A constant that is saved as its formula must be read again within the parser's limit on nesting.
pub(crate) const MAX_FORMULA_DEPTH: usize = 48;

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Int(i64),
    Bool(bool),
    Symbol(Arc<str>),
    Real(Arc<RealConstant>),
    String(Arc<str>),
    Set(Set),
    Array(Arc<Array>),
    IntTerm(Expr<i64>),
    BoolTerm(Expr<bool>),
    SymbolTerm(Expr<Symbol>),
    RealTerm(Expr<f64>),
    StringTerm(Expr<String>),
    Polynomial(Expr<Algebraic>),
    Formula(BooleanFormula),
    Object(Arc<ObjectTerm>),
    Event(Arc<EventTerm>),
    Instance(Arc<InstanceTerm>),
    /// A constant that has no value, and why. It makes the nearest comparison false.
    Undefined(Arc<Fault>),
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
    /// The sort of the numbers among its entries, which is the same for all.
    numbers: Option<Sort>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Sort {
    Int,
    Real,
    Bool,
    Symbol,
    String,
    Algebraic,
    AlgebraicBool,
    Object,
    Event,
    Instance,
    Set,
    Array,
}

impl Sort {
    /// The sort that both fit. An integer becomes a real where it meets one, and either becomes algebraic.
    pub fn common(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::Int, Self::Real) | (Self::Real, Self::Int) => Some(Self::Real),
            (Self::Int | Self::Real, Self::Algebraic) | (Self::Algebraic, Self::Int | Self::Real) => {
                Some(Self::Algebraic)
            }
            (Self::Bool, Self::AlgebraicBool) | (Self::AlgebraicBool, Self::Bool) => Some(Self::AlgebraicBool),
            _ => (self == other).then_some(self),
        }
    }

    pub fn plural(self) -> String {
        self.to_string().split_once(' ').map_or_else(String::new, |(_, noun)| format!("{noun}s"))
    }
}

impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Int => "an integer",
            Self::Real => "a real",
            Self::Bool => "a condition",
            Self::Symbol => "a symbol",
            Self::String => "a string",
            Self::Algebraic => "an algebraic number",
            Self::AlgebraicBool => "an algebraic Boolean",
            Self::Object => "an object",
            Self::Event => "an event",
            Self::Instance => "an instance",
            Self::Set => "a set",
            Self::Array => "an array",
        })
    }
}

/// The real is exact.
impl From<Real> for Value {
    fn from(value: Real) -> Self {
        Self::Real(Arc::new(value.into()))
    }
}

impl Value {
    /// An array indexed from 1.
    pub fn list(items: Vec<Self>, at: usize) -> Result<Self> {
        Self::array(Axis::Range { first: 1, length: items.len() }, items, at)
    }

    /// Integers become reals if there is a real among the entries.
    pub fn array(axis: Axis, mut items: Vec<Self>, at: usize) -> Result<Self> {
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
        } else if items.len() as u64 > Limit::ArraySize.get() || size > 2 * Limit::ArraySize.get() {
            return Err(too_many_entries(at));
        }
        let is_constant = items.iter().all(Self::is_constant);
        let numbers = items.iter().filter_map(Self::numbers).max();
        if numbers == Some(Sort::Real) {
            items = items.into_iter().map(Self::promoted).collect();
        }
        Ok(Self::Array(Arc::new(Array { axis, items, dimensions, size, is_constant, numbers })))
    }

    fn numbers(&self) -> Option<Sort> {
        match self {
            Self::Array(array) => array.numbers,
            _ => self.sort().filter(|sort| matches!(sort, Sort::Int | Sort::Real)),
        }
    }

    /// With a real in the place of each integer.
    pub fn promoted(self) -> Self {
        match self {
            Self::Int(value) => Real::from(value).into(),
            Self::IntTerm(term) => Self::RealTerm(term.to_real()),
            Self::Array(array) if array.numbers == Some(Sort::Int) => {
                let (axis, items) = (array.axis.clone(), array.items.iter().cloned().map(Self::promoted).collect());
                Self::Array(Arc::new(Array { axis, items, numbers: Some(Sort::Real), ..*array }))
            }
            other => other,
        }
    }

    /// An undefined value fits any sort.
    pub fn sort(&self) -> Option<Sort> {
        Some(match self {
            Self::Int(_) | Self::IntTerm(_) => Sort::Int,
            Self::Bool(_) | Self::BoolTerm(_) => Sort::Bool,
            Self::Symbol(_) | Self::SymbolTerm(_) => Sort::Symbol,
            Self::Real(_) | Self::RealTerm(_) => Sort::Real,
            Self::String(_) | Self::StringTerm(_) => Sort::String,
            Self::Polynomial(_) => Sort::Algebraic,
            Self::Formula(_) => Sort::AlgebraicBool,
            Self::Object(_) => Sort::Object,
            Self::Event(_) => Sort::Event,
            Self::Instance(_) => Sort::Instance,
            Self::Set(_) => Sort::Set,
            Self::Array(_) => Sort::Array,
            Self::Undefined(_) => return None,
        })
    }

    pub fn is_constant(&self) -> bool {
        match self {
            Self::Int(_) | Self::Bool(_) | Self::Symbol(_) | Self::Real(_) | Self::String(_) | Self::Set(_) => true,
            Self::Array(array) => array.is_constant,
            _ => false,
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
        if let Self::Set(set) = self { Ok(set) } else { Err(self.not_a_set("a set, such as `1..9` or `{1, 3}`", at)) }
    }

    /// The fault of standing where a set could.
    pub fn not_a_set(&self, wanted: &str, at: usize) -> Box<Fault> {
        match self.sort() {
            Some(Sort::String) => {
                self.mismatch(wanted, at).mend(r#"write `{"…"}` for one string, or `r"…"` for a pattern"#)
            }
            _ => self.mismatch(wanted, at),
        }
    }

    /// A constant number that is rational.
    pub fn exact_real(self, at: usize) -> Result<Real> {
        match self.constant(at)?.promoted() {
            Self::Real(constant) => constant.exact().cloned().ok_or_else(|| {
                fault(at, "a set holds decimals and fractions, and this is not known to be one")
                    .mend("compare with it instead, as in `real where this <= sqrt(2)`")
            }),
            other => Err(other.mismatch("a number", at)),
        }
    }

    /// The integer in the supported range that it is equal to, if it is such a constant.
    pub fn as_integer(&self) -> Option<i64> {
        match self {
            Self::Int(value) => Some(*value),
            Self::Real(constant) => {
                constant.exact()?.fraction()?.parse().ok().filter(|value: &i64| value.unsigned_abs() <= MAX_INT as u64)
            }
            _ => None,
        }
    }

    /// An integer or a real, perhaps undefined. A condition counts as 0 or 1.
    pub fn number(self, at: usize) -> Result<Self> {
        match self.sort() {
            Some(Sort::Real) => Ok(self),
            Some(Sort::Int | Sort::Bool) | None => self.integer(at),
            Some(Sort::Event) => Err(self.mismatch("a number", at).mend("take its `.start`, `.end` or `.duration`")),
            Some(Sort::Instance) => Err(self.mismatch("a number", at).mend("take an attribute, or its `index(…)`")),
            Some(Sort::Algebraic) => Err(self.mismatch("an integer or a real", at).mend(
                "an algebraic variable is a complex number, with no order, and takes only `+ - * / ^` and `sum`; else use `real`",
            )),
            Some(Sort::AlgebraicBool) => Err(self
                .mismatch("a number", at)
                .mend("an `algebraic bool` need not have a value to count; declare it as `bool`")),
            _ => Err(self.mismatch("a number", at)),
        }
    }

    /// A [number](Self::number) or a polynomial.
    pub fn operand(self, at: usize) -> Result<Self> {
        if let Self::Polynomial(_) = self { Ok(self) } else { self.number(at) }
    }

    /// A [number](Self::number) that is no real.
    pub fn integer(self, at: usize) -> Result<Self> {
        match self {
            Self::Real(_) | Self::RealTerm(_) => {
                Err(self.mismatch(Sort::Int, at).mend("round it with `floor` or `ceil`"))
            }
            Self::Int(_) | Self::IntTerm(_) | Self::Undefined(_) => Ok(self),
            Self::Bool(value) => Ok(Self::Int(value.into())),
            Self::BoolTerm(condition) => Ok(Self::IntTerm(condition.to_int())),
            _ => Err(self.mismatch(Sort::Int, at)),
        }
    }

    pub fn int_term(self, at: usize) -> Result<Expr<i64>> {
        Ok(match self.integer(at)? {
            Self::Int(value) => value.into(),
            Self::IntTerm(term) => term,
            _ => Expr::from(0) / 0,
        })
    }

    pub fn real_term(self, at: usize) -> Result<Expr<f64>> {
        match self.number(at)?.promoted() {
            Self::Real(constant) => Ok(constant.term()),
            Self::RealTerm(term) => Ok(term),
            undefined => Err(undefined.mismatch(Sort::Real, at)),
        }
    }

    pub fn string_term(self, at: usize) -> Result<Expr<String>> {
        match self {
            Self::String(text) => Ok(Expr::from(&*text)),
            Self::StringTerm(term) => Ok(term),
            _ => Err(self.mismatch(Sort::String, at)),
        }
    }

    pub fn bool_term(self, at: usize) -> Result<Expr<bool>> {
        match self {
            Self::Bool(value) => Ok(value.into()),
            Self::BoolTerm(term) => Ok(term),
            Self::Formula(formula) => Ok(formula.equations()),
            Self::Polynomial(_) => Err(self.mismatch(Sort::Bool, at).mend("make it an equation, as in `x^2 - 2 == 0`")),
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

    /// Fails unless it is an object of this type, or undefined.
    pub fn check_object(&self, kind: &ObjectKind, at: usize) -> Result<()> {
        match self {
            Self::Undefined(_) => Ok(()),
            Self::Object(object) if object.kind == *kind => Ok(()),
            Self::Object(object) if object.kind.to_string() == kind.to_string() => {
                Err(fault(at, format!("this `{kind}` belongs to another `use` of its plugin")))
            }
            Self::Object(object) => Err(fault(at, format!("expected a `{kind}`, but this is a `{}`", object.kind))),
            _ => Err(self.mismatch(format_args!("a `{kind}`"), at)),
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
    fault(at, Limit::ArraySize.passed("the array has").to_string())
}

/// A constant as the language writes it.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(value) => value.fmt(f),
            Self::Bool(value) => value.fmt(f),
            Self::Symbol(name) => name.fmt(f),
            Self::Real(constant) => constant.fmt(f),
            Self::String(text) => f.write_str(&string_literal(text)),
            Self::Set(set) => set.fmt(f),
            Self::Array(array) => {
                write!(f, "[{}]", array.items.iter().map(Self::to_string).collect::<Vec<_>>().join(", "))
            }
            _ => f.write_str("?"),
        }
    }
}
