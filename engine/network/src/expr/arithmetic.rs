//! The integer functions that are not linear.

use tenon_constraints::{abs, division, extremum, pow, times};
use tenon_kernel::{Lit, Solver, View};

use super::{Expr, Op, Term, methods, terms};
use crate::{Error, Result};

impl Expr<i64> {
    /// The least of `xs`. It is undefined if there are none.
    pub fn min(xs: impl IntoIterator<Item: Into<Self>>) -> Self {
        Arithmetic::Minimum.of(terms::<i64>(xs))
    }

    /// The greatest of `xs`. It is undefined if there are none.
    pub fn max(xs: impl IntoIterator<Item: Into<Self>>) -> Self {
        Arithmetic::Maximum.of(terms::<i64>(xs))
    }
}

methods! {
    impl for i64 {
        /// The magnitude of `self`.
        fn abs(this) -> Expr<i64> {
            Arithmetic::Magnitude.of([this.term.clone()])
        }

        /// `self` to the power of `exponent`. A negative exponent gives `1 / self.pow(-exponent)`.
        fn pow(this, exponent: impl Into<Expr<i64>>) -> Expr<i64> {
            Arithmetic::Power.of([this.term.clone(), exponent.into().term])
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Arithmetic {
    Product,
    Quotient,
    Remainder,
    Power,
    Magnitude,
    Minimum,
    Maximum,
}

impl Arithmetic {
    pub fn of(self, arguments: impl IntoIterator<Item = Term>) -> Expr<i64> {
        Expr::apply(Op::Arithmetic(self), arguments)
    }

    /// The value, if it is defined. It checks solutions, so it shares no code with [`lower`](Self::lower).
    pub fn evaluate(self, xs: &[i128]) -> Result<Option<i128>> {
        let value = match self {
            Self::Minimum => return Ok(xs.iter().copied().min()),
            Self::Maximum => return Ok(xs.iter().copied().max()),
            Self::Quotient | Self::Remainder if xs[1] == 0 => return Ok(None),
            Self::Power if xs[0] == 0 && xs[1] < 0 => return Ok(None),
            Self::Product => xs[0].checked_mul(xs[1]),
            Self::Quotient => xs[0].checked_div(xs[1]),
            Self::Remainder => xs[0].checked_rem(xs[1]),
            Self::Magnitude => xs[0].checked_abs(),
            Self::Power => match (xs[0], xs[1]) {
                (_, 0) => Some(1),
                (-1, exponent) if exponent % 2 == 0 => Some(1),
                (base @ -1..=1, _) => Some(base),
                (_, ..0) => Some(0),
                (base, exponent) => exponent.try_into().ok().and_then(|exponent| base.checked_pow(exponent)),
            },
        };
        value.map(Some).ok_or_else(|| Error::OutOfRange("an intermediate result".into()))
    }

    /// A view that equals the value wherever that is defined, and a literal that is true exactly there.
    pub fn lower(self, solver: &mut Solver, xs: &[View]) -> (View, Lit) {
        match self {
            Self::Product => (times::define(solver, xs[0], xs[1]), Lit::TRUE),
            Self::Quotient => division::define_quotient(solver, xs[0], xs[1]),
            Self::Remainder => division::define_remainder(solver, xs[0], xs[1]),
            Self::Power => pow::define(solver, xs[0], xs[1]),
            Self::Magnitude => (abs::define(solver, xs[0]), Lit::TRUE),
            Self::Minimum => extremum::define_minimum(solver, xs),
            Self::Maximum => extremum::define_maximum(solver, xs),
        }
    }

    /// Whether the view is still right when the argument at `position` has stopped at the end of the range.
    pub fn tolerates_overflow(self, position: usize) -> bool {
        match self {
            Self::Product | Self::Magnitude | Self::Minimum | Self::Maximum => true,
            Self::Power => position == 0,
            Self::Quotient | Self::Remainder => false,
        }
    }
}
