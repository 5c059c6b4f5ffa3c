//! The types of the expressions in a file.

use crate::expr::Op;
use crate::reals::RealOp;
use crate::strings::TextOp;
use crate::{Error, Result};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Type {
    /// Always defined, and 0 or 1. It is an integer too.
    Condition,
    Integer,
    Symbol,
    Tuple,
    Text,
    Real,
    Object,
    Algebraic,
    AlgebraicBool,
    Instance,
    /// An `element` of nothing. It is never defined, so it passes for anything but a condition.
    Undefined,
}

impl Type {
    fn describe(self) -> &'static str {
        match self {
            Self::Condition => "a condition",
            Self::Integer => "an integer",
            Self::Symbol => "a symbol",
            Self::Tuple => "a tuple",
            Self::Real => "a real",
            Self::Object => "an object",
            Self::Algebraic => "an algebraic number",
            Self::AlgebraicBool => "an algebraic Boolean",
            Self::Instance => "an instance",
            Self::Text => "a string",
            Self::Undefined => "an `element` with no entries",
        }
    }

    pub fn expect(self, wanted: Self) -> Result<()> {
        if self == wanted || wanted == Self::Integer && matches!(self, Self::Condition | Self::Undefined) {
            return Ok(());
        }
        Err(Error::Invalid(format!("expected {}, and found {}", wanted.describe(), self.describe())))
    }

    /// The operator that picks one of several expressions of this type.
    pub fn choice(self) -> Op {
        match self {
            Self::Text => Op::Text(TextOp::Element),
            Self::Real => Op::Real(RealOp::Element),
            _ => Op::Element,
        }
    }

    /// The narrowest type that takes in both.
    pub fn join(self, other: Self) -> Result<Self> {
        match (self, other) {
            _ if self == other => Ok(self),
            (Self::Undefined, known @ (Self::Symbol | Self::Tuple)) => Ok(known),
            (known @ (Self::Symbol | Self::Tuple), Self::Undefined) => Ok(known),
            (Self::Condition | Self::Integer | Self::Undefined, Self::Condition | Self::Integer | Self::Undefined) => {
                Ok(Self::Integer)
            }
            _ => Err(Error::Invalid(format!("{} and {} do not go together", self.describe(), other.describe()))),
        }
    }
}
