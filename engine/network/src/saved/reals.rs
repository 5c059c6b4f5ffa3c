//! Reals in a file: numbers as exact text, sets, and the names of the operators.

use std::ops::Bound;

use tenon_domains::real::{Binary, Unary};

use super::format::{End, RealFunction as Name};
use crate::reals::RealOp;
use crate::{Real, RealSet, Result};

/// Decimals with more digits than this are written as fractions, which can be read at any length.
const MAX_DIGITS: usize = 100;

/// The exact text of `value`, if it is exact.
pub fn text(value: &Real) -> Option<String> {
    let fraction = || value.fraction().map(|text| if text.contains('/') { text } else { format!("{text}/1") });
    value.decimal().filter(|digits| digits.len() <= MAX_DIGITS).or_else(fraction)
}

pub fn encode_set(set: &RealSet) -> Vec<[Option<End>; 2]> {
    let end = |end: Bound<Real>| match end {
        Bound::Included(value) => text(&value).map(End::Closed),
        Bound::Excluded(value) => text(&value).map(End::Open),
        Bound::Unbounded => None,
    };
    set.exact_intervals().into_iter().map(|(low, high)| [end(low), end(high)]).collect()
}

pub fn decode_set(intervals: Vec<[Option<End>; 2]>) -> Result<RealSet> {
    let end = |end: Option<End>| -> Result<Bound<Real>> {
        Ok(match end {
            Some(End::Closed(text)) => Bound::Included(text.parse()?),
            Some(End::Open(text)) => Bound::Excluded(text.parse()?),
            None => Bound::Unbounded,
        })
    };
    let mut spans = Vec::new();
    for [low, high] in intervals {
        spans.extend_from_slice(RealSet::from((end(low)?, end(high)?)).spans());
    }
    spans.sort_by(|a, b| a.low.cmp(&b.low));
    Ok(RealSet::from_spans(spans))
}

/// The name of an operator whose arguments are all reals, and that is no comparison.
pub fn name(op: &RealOp) -> Name {
    match op {
        RealOp::Add => Name::Add,
        RealOp::Negate => Name::Negate,
        &RealOp::Unary(Unary::Power(exponent)) => Name::WholePower(exponent),
        RealOp::Unary(Unary::Sqrt) => Name::Sqrt,
        RealOp::Unary(Unary::Exp) => Name::Exp,
        RealOp::Unary(Unary::Ln) => Name::Ln,
        RealOp::Unary(Unary::Sin) => Name::Sin,
        RealOp::Unary(Unary::Cos) => Name::Cos,
        RealOp::Unary(Unary::Tan) => Name::Tan,
        RealOp::Unary(Unary::Abs) => Name::Abs,
        RealOp::Binary(Binary::Product) => Name::Product,
        RealOp::Binary(Binary::Quotient) => Name::Quotient,
        RealOp::Binary(Binary::Power) => Name::Power,
        RealOp::Binary(Binary::Min) => Name::Min,
        RealOp::Binary(Binary::Max) => Name::Max,
        RealOp::Floor => Name::Floor,
        RealOp::Ceil => Name::Ceil,
        _ => unreachable!("the others have keys of their own"),
    }
}

/// The operator of this name, and how many arguments it takes if that is fixed.
pub fn operator(name: Name) -> (RealOp, Option<usize>) {
    let unary = |function| (RealOp::Unary(function), Some(1));
    let binary = |function| (RealOp::Binary(function), Some(2));
    match name {
        Name::Add => (RealOp::Add, None),
        Name::Negate => (RealOp::Negate, Some(1)),
        Name::WholePower(exponent) => unary(Unary::Power(exponent)),
        Name::Sqrt => unary(Unary::Sqrt),
        Name::Exp => unary(Unary::Exp),
        Name::Ln => unary(Unary::Ln),
        Name::Sin => unary(Unary::Sin),
        Name::Cos => unary(Unary::Cos),
        Name::Tan => unary(Unary::Tan),
        Name::Abs => unary(Unary::Abs),
        Name::Product => binary(Binary::Product),
        Name::Quotient => binary(Binary::Quotient),
        Name::Power => binary(Binary::Power),
        Name::Min => binary(Binary::Min),
        Name::Max => binary(Binary::Max),
        Name::Floor => (RealOp::Floor, Some(1)),
        Name::Ceil => (RealOp::Ceil, Some(1)),
    }
}
