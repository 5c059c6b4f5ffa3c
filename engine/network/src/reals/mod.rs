//! Reals: their values and sets, expressions over them, and the checking of those.

mod check;
mod expr;
mod real;
mod set;

pub(crate) use check::Reading;
pub use check::real_constant;
pub use real::Real;
pub use set::RealSet;
use tenon_constraints::linear::Relation;
use tenon_domains::real::{Binary, Unary};

use crate::expr::Term;
use crate::model::Objective;
use crate::value::Sort;
use crate::{Domain, Error, Expr, Network, Result, Var};

/// An operator that takes or gives reals.
#[derive(Clone)]
pub(crate) enum RealOp {
    Constant(Real),
    /// A NaN or an infinity, which is refused when it is posted.
    NotFinite(f64),
    /// The value of an integer.
    FromInt,
    Add,
    Negate,
    Unary(Unary),
    Binary(Binary),
    /// The first argument picks one of the others, from 1.
    Element,
    /// An integer.
    Floor,
    /// An integer.
    Ceil,
    Compare(Relation),
}

impl RealOp {
    pub fn is_boolean(&self) -> bool {
        matches!(self, Self::Compare(_))
    }

    /// Refuses what can be built but not posted.
    pub fn admit(&self) -> Result<()> {
        if let Self::NotFinite(value) = self { Err(not_finite(*value)) } else { Ok(()) }
    }
}

/// The name under which search makes its claim about the double nearest to a real term.
pub(crate) fn origin_of(term: &Term) -> usize {
    match term {
        Term::Node(node) => std::ptr::from_ref::<crate::expr::Node>(node).addr(),
        Term::Variable(index, _) => usize::MAX - *index as usize,
        Term::Constant(_) => unreachable!("expressions are typed"),
    }
}

fn not_finite(value: f64) -> Error {
    Error::Invalid(format!("{} is not a real number", if value.is_nan() { "NaN" } else { "infinity" }))
}

impl Network {
    /// Adds a real variable. A double in `values` means the shortest decimal that reads back as it, so `0.1` is one
    /// tenth, and `..` is the whole line.
    pub fn real(&mut self, name: &str, values: impl Domain<f64>) -> Result<Var<f64>> {
        self.declare(name, Sort::Real, values.listing())
    }

    /// Makes search look for the least value of `objective`, to within [`Options::gap`](crate::Options::gap), in place
    /// of any earlier objective.
    pub fn minimize_real(&mut self, objective: impl Into<Expr<f64>>) -> Result<()> {
        self.set_objective(Objective { term: objective.into().term, maximize: false, is_real: true })
    }

    /// Makes search look for the greatest value of `objective`, to within [`Options::gap`](crate::Options::gap), in
    /// place of any earlier objective.
    pub fn maximize_real(&mut self, objective: impl Into<Expr<f64>>) -> Result<()> {
        self.set_objective(Objective { term: objective.into().term, maximize: true, is_real: true })
    }
}
