//! The functions of real numbers: their values, their domains, their slopes and their inverses.

use num_traits::{One, Signed, ToPrimitive, Zero};

use super::{MAX_BITS, Number, Rational, bits, integer};
use crate::interval::{Interval, backward};

/// A function of one real number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    /// To this power. `0⁰` is 1, and zero has no negative power.
    Power(i32),
    /// The square root of a number that is not negative.
    Sqrt,
    /// `e` to the power of the argument.
    Exp,
    /// The natural logarithm of a positive number.
    Ln,
    /// The sine, in radians.
    Sin,
    /// The cosine, in radians.
    Cos,
    /// The tangent, in radians, away from its poles.
    Tan,
    /// The magnitude.
    Abs,
}

/// A function of two real numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    /// `x × y`.
    Product,
    /// `x / y`, where `y` is not zero.
    Quotient,
    /// `x^y`, where `x` is positive, or zero with a positive `y`.
    Power,
    /// The lesser.
    Min,
    /// The greater.
    Max,
}

fn constant(value: f64) -> Interval {
    Interval::point(value).expect("the constant is finite")
}

fn is_positive(x: Interval) -> bool {
    x.infimum() >= 0.0 && !x.contains(0.0)
}

impl Unary {
    /// Holds the value at each member of `x` where there is one.
    pub fn image(self, x: Interval) -> Interval {
        match self {
            Self::Power(2) => x.sqr(),
            Self::Power(exponent) => x.powi(exponent),
            Self::Sqrt => x.sqrt(),
            Self::Exp => x.exp(),
            Self::Ln => x.log(),
            Self::Sin => x.sin(),
            Self::Cos => x.cos(),
            Self::Tan => x.tan(),
            Self::Abs => x.abs(),
        }
    }

    /// Holds the members of `x` whose value lies in `result`.
    pub fn preimage(self, result: Interval, x: Interval) -> Interval {
        match self {
            Self::Power(2) => backward::sqr(result, x),
            Self::Power(exponent) => backward::powi(result, x, exponent),
            Self::Sqrt => backward::sqrt(result, x),
            Self::Exp => backward::exp(result, x),
            Self::Ln => backward::log(result, x),
            Self::Sin => backward::sin(result, x),
            Self::Cos => backward::cos(result, x),
            Self::Tan => backward::tan(result, x),
            Self::Abs => backward::abs(result, x),
        }
    }

    /// Whether it surely has a value at every member of `x`. It is then continuous there.
    pub fn is_defined_on(self, x: Interval) -> bool {
        match self {
            Self::Power(..0) => !x.contains(0.0),
            Self::Sqrt => x.infimum() >= 0.0,
            Self::Ln => is_positive(x),
            Self::Tan => !x.cos().contains(0.0),
            _ => true,
        }
    }

    /// Holds the slope between any two members of `x`, on which it must be defined.
    pub fn slope(self, x: Interval) -> Interval {
        let slope = match self {
            Self::Power(0) => constant(0.0),
            Self::Power(i32::MIN) => Interval::ENTIRE,
            Self::Power(exponent) => constant(exponent.into()) * x.powi(exponent - 1),
            Self::Sqrt => constant(0.5) / x.sqrt(),
            Self::Exp => x.exp(),
            Self::Ln => constant(1.0) / x,
            Self::Sin => x.cos(),
            Self::Cos => -x.sin(),
            Self::Tan => constant(1.0) + x.tan().sqr(),
            Self::Abs if x.infimum() >= 0.0 => constant(1.0),
            Self::Abs if x.supremum() <= 0.0 => constant(-1.0),
            Self::Abs => constant(-1.0).hull(constant(1.0)),
        };
        if slope.is_empty() { Interval::ENTIRE } else { slope }
    }

    /// The value at `x`, if it is defined, and a rational of moderate size.
    pub fn exact(self, x: &Rational) -> Option<Rational> {
        match self {
            Self::Power(..0) if x.is_zero() => None,
            Self::Power(exponent) => {
                let is_small = bits(x).saturating_sub(1) * u64::from(exponent.unsigned_abs()) <= MAX_BITS;
                is_small.then(|| x.pow(exponent))
            }
            Self::Sqrt => root(x, 2),
            Self::Exp | Self::Cos => x.is_zero().then(Rational::one),
            Self::Sin | Self::Tan => x.is_zero().then(Rational::zero),
            Self::Ln => x.is_one().then(Rational::zero),
            Self::Abs => Some(x.abs()),
        }
    }

    /// The value at `x`, if it is surely defined.
    pub fn of(self, x: &Number) -> Option<Number> {
        if let Number::Exact(x) = x
            && let Some(value) = self.exact(x)
        {
            return Some(Number::Exact(value));
        }
        let x = x.enclosure();
        self.is_defined_on(x).then(|| Number::within(self.image(x)))
    }
}

/// The root of a number that is not negative, if it is rational.
fn root(x: &Rational, degree: u32) -> Option<Rational> {
    let root = |n: &num_bigint::BigInt| Some(n.nth_root(degree)).filter(|root| root.pow(degree) == *n);
    if x.is_negative() { None } else { Some(Rational::new_raw(root(x.numer())?, root(x.denom())?)) }
}

impl Binary {
    /// Holds the value at each pair of members where there is one.
    pub fn image(self, x: Interval, y: Interval) -> Interval {
        match self {
            Self::Product => x * y,
            Self::Quotient => x / y,
            Self::Power => x.pow(y),
            Self::Min => x.min(y),
            Self::Max => x.max(y),
        }
    }

    /// Holds the pairs of members whose value lies in `result`.
    pub fn preimage(self, result: Interval, x: Interval, y: Interval) -> (Interval, Interval) {
        match self {
            Self::Product => backward::mul(result, x, y),
            Self::Quotient => backward::div(result, x, y),
            Self::Power => backward::pow(result, x, y),
            Self::Min => backward::min(result, x, y),
            Self::Max => backward::max(result, x, y),
        }
    }

    /// Whether it surely has a value at every pair of members. It is then continuous there.
    pub fn is_defined_on(self, x: Interval, y: Interval) -> bool {
        match self {
            Self::Quotient => !y.contains(0.0),
            Self::Power => is_positive(x) || (x.infimum() >= 0.0 && is_positive(y)),
            _ => true,
        }
    }

    /// Holds the slopes along each argument, over a box on which it must be defined.
    pub fn slopes(self, x: Interval, y: Interval) -> (Interval, Interval) {
        let (zero, one) = (constant(0.0), constant(1.0));
        match self {
            Self::Product => (y, x),
            Self::Quotient => (one / y, -x / y.sqr()),
            Self::Power if is_positive(x) => (y * x.pow(y - one), x.pow(y) * x.log()),
            Self::Power => (Interval::ENTIRE, Interval::ENTIRE),
            Self::Min if x.supremum() <= y.infimum() => (one, zero),
            Self::Min if y.supremum() <= x.infimum() => (zero, one),
            Self::Min => (zero.hull(one), zero.hull(one)),
            Self::Max => Self::Min.slopes(-x, -y),
        }
    }

    /// The value, if it is defined, and a rational of moderate size.
    pub fn exact(self, x: &Rational, y: &Rational) -> Option<Rational> {
        match self {
            _ if bits(x) + bits(y) > MAX_BITS => None,
            Self::Product => Some(x * y),
            Self::Quotient => (!y.is_zero()).then(|| x / y),
            Self::Power if x.is_zero() => y.is_positive().then(|| integer(0)),
            Self::Power => {
                let degree = y.denom().to_u32().filter(|&degree| degree <= 1000)?;
                Unary::Power(y.numer().to_i32()?).exact(&root(x, degree)?)
            }
            Self::Min => Some(x.min(y).clone()),
            Self::Max => Some(x.max(y).clone()),
        }
    }

    /// The value, if it is surely defined.
    pub fn of(self, x: &Number, y: &Number) -> Option<Number> {
        if let (Number::Exact(x), Number::Exact(y)) = (x, y)
            && let Some(value) = self.exact(x, y)
        {
            return Some(Number::Exact(value));
        }
        let (a, b) = (x.enclosure(), y.enclosure());
        match self {
            Self::Min | Self::Max if a.supremum() <= b.infimum() || b.supremum() <= a.infimum() => {
                Some(if (a.supremum() <= b.infimum()) == (self == Self::Min) { x.clone() } else { y.clone() })
            }
            _ => self.is_defined_on(a, b).then(|| Number::within(self.image(a, b))),
        }
    }
}
