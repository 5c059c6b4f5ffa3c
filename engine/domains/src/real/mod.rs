//! Real numbers: exact where they are rational, and enclosed in an [`Interval`] elsewhere.

mod function;
mod span;

pub use function::{Binary, Unary};
use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};
pub use span::{Cut, Span};

use crate::interval::Interval;

/// A fraction of integers of any size.
pub type Rational = num_rational::BigRational;

/// A result with more bits than this is enclosed instead, so that repeated squaring cannot fill the memory.
const MAX_BITS: u64 = 1 << 14;

/// What is known of one real number.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Number {
    /// It is this.
    Exact(Rational),
    /// It lies in here.
    Within(Interval),
}

impl Number {
    /// The number in `interval`, which is exact if that is a point.
    pub fn within(interval: Interval) -> Self {
        match Rational::from_float(interval.infimum()) {
            Some(value) if interval.infimum() == interval.supremum() => Self::Exact(value),
            _ => Self::Within(interval),
        }
    }

    /// The tightest interval that holds it.
    pub fn enclosure(&self) -> Interval {
        match self {
            Self::Exact(value) => around(value),
            Self::Within(interval) => *interval,
        }
    }

    /// The values that it may have.
    pub fn span(&self) -> Span {
        match self {
            Self::Exact(value) => Span::point(value.clone()),
            Self::Within(interval) => (*interval).into(),
        }
    }

    /// `self + other`.
    #[must_use]
    pub fn plus(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Exact(a), Self::Exact(b)) if bits(a) + bits(b) <= MAX_BITS => Self::Exact(a + b),
            _ => Self::Within(self.enclosure() + other.enclosure()),
        }
    }

    /// `self × other`.
    #[must_use]
    pub fn times(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Exact(a), Self::Exact(b)) if bits(a) + bits(b) <= MAX_BITS => Self::Exact(a * b),
            _ => Self::within(self.enclosure() * other.enclosure()),
        }
    }

    /// `-self`.
    #[must_use]
    pub fn negated(&self) -> Self {
        match self {
            Self::Exact(value) => Self::Exact(-value),
            Self::Within(interval) => Self::Within(-*interval),
        }
    }
}

fn bits(value: &Rational) -> u64 {
    value.numer().bits().max(value.denom().bits())
}

/// An integer as a rational.
pub fn integer(value: impl Into<BigInt>) -> Rational {
    Rational::from_integer(value.into())
}

/// `10^exponent`.
pub fn power_of_ten(exponent: i32) -> Rational {
    let power = integer(BigInt::from(10).pow(exponent.unsigned_abs()));
    if exponent < 0 { power.recip() } else { power }
}

/// The double nearest to `value`, which may be infinite.
pub fn nearest(value: &Rational) -> f64 {
    value.to_f64().expect("a fraction is never NaN")
}

/// The tightest interval that holds `value`: a point, or the open gap between two doubles.
pub fn around(value: &Rational) -> Interval {
    use std::ops::Bound::Excluded;
    let near = nearest(value);
    let side = match Rational::from_float(near) {
        _ if value.is_integer() && value.numer().bits() <= 53 => std::cmp::Ordering::Equal,
        Some(other) => (value.numer() * other.denom()).cmp(&(other.numer() * value.denom())),
        None => 0.0f64.total_cmp(&near),
    };
    let interval = match side {
        std::cmp::Ordering::Less => Interval::new(Excluded(near.next_down()), Excluded(near)),
        std::cmp::Ordering::Equal => Interval::point(near),
        std::cmp::Ordering::Greater => Interval::new(Excluded(near), Excluded(near.next_up())),
    };
    interval.expect("a fraction is never NaN")
}

/// The largest power of ten that a literal may be scaled by.
pub const MAX_EXPONENT: u32 = 2000;

/// The exact value of a literal such as `12`, `-.5` or `1.5e-3`, unless it is malformed or needs a power of ten
/// beyond [`MAX_EXPONENT`].
pub fn from_decimal(text: &str) -> Option<Rational> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let unsigned = mantissa.strip_prefix(['+', '-']).unwrap_or(mantissa);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let digits = [whole, fraction].concat();
    if digits.len() > MAX_EXPONENT as usize || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let exponent = exponent.parse::<i32>().ok()?.checked_sub(fraction.len() as i32)?;
    let digits: BigInt = digits.parse().ok().filter(|_| exponent.unsigned_abs() <= MAX_EXPONENT)?;
    let magnitude = integer(digits) * power_of_ten(exponent);
    Some(if mantissa.starts_with('-') { -magnitude } else { magnitude })
}

/// The shortest decimal that reads back as `value`, unless that is infinite or NaN.
pub fn shortest(value: f64) -> Option<Rational> {
    from_decimal(&format!("{value:e}"))
}

/// The digits of `value`, with a point or an exponent, if there are finitely many.
pub fn to_decimal(value: &Rational) -> Option<String> {
    let twos = value.denom().trailing_zeros().unwrap_or(0);
    let (mut rest, mut fives) = (value.denom() >> twos, 0);
    while (&rest % 5u8).is_zero() {
        (rest, fives) = (rest / 5u8, fives + 1);
    }
    let places = rest.is_one().then_some(twos.max(fives) as i32)?;
    let all = (value.abs() * power_of_ten(places)).to_integer().to_string();
    let (sign, whole) = (if value.is_negative() { "-" } else { "" }, all.len() as i32 - places);
    Some(match whole {
        ..=-6 | 22.. => {
            let (first, rest) = all.trim_end_matches('0').split_at(1);
            format!("{sign}{first}{}{rest}e{}", if rest.is_empty() { "" } else { "." }, whole - 1)
        }
        -5..=0 => format!("{sign}0.{}{all}", "0".repeat(whole.unsigned_abs() as usize)),
        _ if places == 0 => format!("{sign}{all}.0"),
        _ => format!("{sign}{}.{}", &all[..whole as usize], &all[whole as usize..]),
    })
}
