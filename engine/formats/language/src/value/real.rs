//! Real constants.

use std::cmp::Ordering;
use std::fmt;

use tenon_network::{Expr, Real};

/// A rational number, or an irrational one that is known by its formula.
#[derive(Debug)]
pub(crate) struct RealConstant {
    /// Exact, or else an enclosure of the formula's value.
    pub value: Real,
    pub formula: Option<Formula>,
}

#[derive(Debug)]
pub(crate) struct Formula {
    pub term: Expr<f64>,
    /// As the language writes it, with no names but those of functions.
    pub text: String,
    pub depth: usize,
}

impl From<Real> for RealConstant {
    fn from(value: Real) -> Self {
        Self { value, formula: None }
    }
}

impl RealConstant {
    pub fn exact(&self) -> Option<&Real> {
        self.formula.is_none().then_some(&self.value)
    }

    pub fn term(&self) -> Expr<f64> {
        self.formula.as_ref().map_or_else(|| self.value.clone().into(), |formula| formula.term.clone())
    }

    /// `None` if their enclosures do not tell.
    pub fn order(&self, other: &Self) -> Option<Ordering> {
        match (self.exact(), other.exact()) {
            (Some(left), Some(right)) => Some(left.cmp(right)),
            _ if self.value.upper() < other.value.lower() => Some(Ordering::Less),
            _ if self.value.lower() > other.value.upper() => Some(Ordering::Greater),
            _ => None,
        }
    }
}

impl fmt::Display for RealConstant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.formula {
            Some(formula) => f.write_str(&formula.text),
            None => f.write_str(&real_literal(&self.value)),
        }
    }
}

/// An exact real, written so that it reads back as a real and not as an integer.
pub(super) fn real_literal(value: &Real) -> String {
    let digits = value.decimal().or_else(|| value.fraction()).expect("the value is exact");
    let pointed = |digits: &str| if digits.contains(['.', 'e']) { digits.into() } else { format!("{digits}.0") };
    digits.split('/').map(pointed).collect::<Vec<String>>().join(" / ")
}
