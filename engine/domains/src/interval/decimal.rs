//! The exact meaning of a decimal literal.

use std::cmp::Ordering;

use super::rounding::Enclosure;
use super::{Interval, IntervalError};

/// No double has more significant decimal digits than this.
const MOST_DIGITS: usize = 767;
/// A decimal exponent well outside the range of doubles.
const EXTREME_EXPONENT: i64 = 400;

impl Interval {
    /// The tightest interval around a decimal number such as `12`, `-.5` or `1.5e-3`, of any length.
    ///
    /// That is a point if the number is a double, and otherwise the open interval between its two neighbours, of
    /// which one may be infinite.
    pub fn from_decimal(text: &str) -> Result<Self, IntervalError> {
        let (negative, unsigned) = split_sign(text);
        let decimal = Decimal::parse(unsigned).ok_or_else(|| IntervalError::NotADecimal(text.to_owned()))?;
        let magnitude = Self::spanning([(decimal.enclosure(), false)]);
        Ok(if negative { -magnitude } else { magnitude })
    }
}

/// The number `0.digits × 10^exponent`. Between positive numbers, the derived order is that of their values.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Decimal {
    exponent: i64,
    /// With no zero at either end, and so empty for zero.
    digits: String,
}

impl Decimal {
    fn parse(text: &str) -> Option<Self> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let (negative, exponent) = split_sign(exponent);
        let digits = [whole, fraction].concat();
        let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        if !is_number(&digits) || !is_number(exponent) {
            return None;
        }
        // An exponent too long for an integer is as far out of range as the largest one.
        let exponent = exponent.parse().unwrap_or(i64::MAX) * if negative { -1 } else { 1 };
        let significant = digits.trim_start_matches('0');
        Some(Self {
            exponent: exponent.saturating_add(significant.len() as i64 - fraction.len() as i64),
            digits: significant.trim_end_matches('0').to_owned(),
        })
    }

    fn enclosure(&self) -> Enclosure {
        if self.digits.is_empty() {
            return Enclosure::exact(0.0);
        }
        // Neither cutting the digits nor clamping the exponent moves the number past a double.
        let digits = &self.digits[..self.digits.len().min(MOST_DIGITS)];
        let exponent = self.exponent.clamp(-EXTREME_EXPONENT, EXTREME_EXPONENT);
        let neighbour: f64 = format!("0.{digits}e{exponent}").parse().expect("digits and an exponent make a float");
        let side = if neighbour == 0.0 {
            Ordering::Greater
        } else if neighbour.is_infinite() {
            Ordering::Less
        } else {
            self.cmp(&Self::parse(&format!("{neighbour:.MOST_DIGITS$e}")).expect("a finite double prints as a decimal"))
        };
        Enclosure::beside(neighbour, side)
    }
}

/// Whether the text starts with a minus, and what follows its sign if it has one.
fn split_sign(text: &str) -> (bool, &str) {
    (text.starts_with('-'), text.strip_prefix(['+', '-']).unwrap_or(text))
}
