//! One real number.

use std::cmp::Ordering;
use std::fmt;
use std::ops::Neg;
use std::str::FromStr;
use std::sync::Arc;

use tenon_domains::interval::Interval;
use tenon_domains::real::{self, MAX_EXPONENT, Number, Rational};

use super::not_finite;
use crate::{Error, Result, Value};

/// A real number: a fraction that is known exactly, or a number that is only known to lie between two doubles.
///
/// Exact numbers have their numeric order, and enclosures that of their ends.
///
/// ```
/// # use tenon_network::Real;
/// let tenth: Real = "0.1".parse()?;
/// assert_eq!(tenth, Real::ratio(1, 10)?);
/// assert_eq!((tenth.lower(), tenth.upper()), (0.09999999999999999, 0.1));
/// assert_eq!(Real::ratio(1, 3)?.to_string(), "1/3");
/// # Ok::<(), tenon_network::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Real(Arc<Number>);

impl Real {
    pub(crate) fn new(number: Number) -> Self {
        Self(Arc::new(number))
    }

    pub(crate) fn exact(value: Rational) -> Self {
        Self::new(Number::Exact(value))
    }

    pub(crate) fn number(&self) -> &Number {
        &self.0
    }

    /// `numerator / denominator`, exactly.
    pub fn ratio(numerator: i64, denominator: i64) -> Result<Self> {
        if denominator == 0 {
            return Err(Error::Invalid(format!("{numerator}/0 is not a real number")));
        }
        Ok(Self::exact(real::integer(numerator) / real::integer(denominator)))
    }

    /// Some number from `min` to `max`, such as a constant that was rounded. Equal enclosures stand for one number.
    pub fn between(min: f64, max: f64) -> Result<Self> {
        match Interval::closed(min, max).map_err(|_| not_finite(f64::NAN))? {
            interval if interval.is_empty() => Err(Error::Invalid(format!("no real number lies from {min} to {max}"))),
            interval => Ok(Self::new(Number::within(interval))),
        }
    }

    /// The greatest double that it is surely not below.
    pub fn lower(&self) -> f64 {
        self.0.enclosure().infimum()
    }

    /// The least double that it is surely not above.
    pub fn upper(&self) -> f64 {
        self.0.enclosure().supremum()
    }

    /// The nearest double, or the middle of an enclosure.
    pub fn to_f64(&self) -> f64 {
        match self.number() {
            Number::Exact(value) => real::nearest(value),
            Number::Within(interval) => interval.infimum().midpoint(interval.supremum()),
        }
    }

    /// Whether it is known exactly.
    pub fn is_exact(&self) -> bool {
        matches!(self.number(), Number::Exact(_))
    }

    /// Its digits, such as `2.0`, `0.25` or `1e-30`, if it is exact and has finitely many.
    pub fn decimal(&self) -> Option<String> {
        if let Number::Exact(value) = self.number() { real::to_decimal(value) } else { None }
    }

    /// It as `p/q` in lowest terms, or as `p` for an integer, if it is exact.
    pub fn fraction(&self) -> Option<String> {
        if let Number::Exact(value) = self.number() { Some(value.to_string()) } else { None }
    }
}

/// Reads a decimal such as `-1.5e-3`, or a fraction such as `1/3`, exactly.
impl FromStr for Real {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if let Some(value) = real::from_decimal(text).or_else(|| text.contains('/').then(|| text.parse().ok())?) {
            return Ok(Self::exact(value));
        }
        Err(Error::Invalid(match Interval::from_decimal(text) {
            Ok(_) => {
                format!("a decimal may have at most {MAX_EXPONENT} digits, and an exponent within ±{MAX_EXPONENT}")
            }
            Err(malformed) => malformed.to_string(),
        }))
    }
}

impl From<i64> for Real {
    fn from(value: i64) -> Self {
        Self::exact(real::integer(value))
    }
}

/// The shortest decimal that reads back as the double, so `0.1` is one tenth. NaN and the infinities are refused.
impl TryFrom<f64> for Real {
    type Error = Error;

    fn try_from(value: f64) -> Result<Self> {
        real::shortest(value).map(Self::exact).ok_or_else(|| not_finite(value))
    }
}

impl From<Real> for Value {
    fn from(value: Real) -> Self {
        Self::Real(value)
    }
}

impl Neg for Real {
    type Output = Self;

    fn neg(self) -> Self {
        Self::new(self.0.negated())
    }
}

impl Ord for Real {
    fn cmp(&self, other: &Self) -> Ordering {
        let key = |real: &Self| {
            let span = real.0.span();
            (span.low, span.high)
        };
        key(self).cmp(&key(other))
    }
}

impl PartialOrd for Real {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A decimal, a fraction, or the ends of an enclosure as `[min, max]`.
impl fmt::Display for Real {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.decimal().or_else(|| self.fraction()) {
            Some(digits) => f.pad(&digits),
            None => f.pad(&format!("[{:?}, {:?}]", self.lower(), self.upper())),
        }
    }
}

impl fmt::Debug for Real {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
