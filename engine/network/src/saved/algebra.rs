//! Algebra in a file: the names of its operators and orders.

use super::format::{Order, Polynomial as Name};
use crate::MonomialOrder;
use crate::algebra::AlgebraOp;

/// The name of an operator that has arguments, and is no equation.
pub fn name(op: &AlgebraOp) -> Name {
    match op {
        AlgebraOp::Add => Name::Add,
        AlgebraOp::Negate => Name::Negate,
        AlgebraOp::Multiply => Name::Multiply,
        &AlgebraOp::Power(exponent) => Name::Power(exponent),
        AlgebraOp::And => Name::And,
        AlgebraOp::Or => Name::Or,
        AlgebraOp::Xor => Name::Xor,
        _ => unreachable!("the others have keys of their own"),
    }
}

pub fn operator(name: Name) -> AlgebraOp {
    match name {
        Name::Add => AlgebraOp::Add,
        Name::Negate => AlgebraOp::Negate,
        Name::Multiply => AlgebraOp::Multiply,
        Name::Power(exponent) => AlgebraOp::Power(exponent),
        Name::And => AlgebraOp::And,
        Name::Or => AlgebraOp::Or,
        Name::Xor => AlgebraOp::Xor,
    }
}

impl From<MonomialOrder> for Order {
    fn from(order: MonomialOrder) -> Self {
        match order {
            MonomialOrder::Lex => Self::Lex,
            MonomialOrder::GradedLex => Self::GradedLex,
            MonomialOrder::GradedReverseLex => Self::GradedReverseLex,
        }
    }
}

impl Order {
    pub fn decode(self) -> MonomialOrder {
        match self {
            Self::Lex => MonomialOrder::Lex,
            Self::GradedLex => MonomialOrder::GradedLex,
            Self::GradedReverseLex => MonomialOrder::GradedReverseLex,
        }
    }
}
