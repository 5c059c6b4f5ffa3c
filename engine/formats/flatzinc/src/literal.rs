//! Which real number a float literal stands for.
//!
//! MiniZinc folds constants and infers bounds in doubles, rounds to nearest, and prints 16 digits. So the square of
//! a variable up to 0.7 is declared up to 0.4899999999999999, and to take that at its word would lose a solution.

use std::ops::Bound;

use tenon_network::{Real, RealSet, Result};

/// A literal with no more significant digits than this was written or computed exactly.
const EXACT_DIGITS: usize = 12;
/// Up to here, doubles hold every integer.
const EXACT_INTEGERS: f64 = (1_u64 << 53) as f64;
/// The greatest relative distance from a literal to the simple number that it is taken for.
const DRIFT: f64 = 1e-13;
/// A simple number is taken only if one as simple would lie as near by chance this rarely.
const COINCIDENCE: f64 = 1e-6;
/// The relative error of a literal that is near no simple number.
const ROUNDING: f64 = 1e-14;

/// The literal itself if it is short, or else the simple number that it is a rounding of, or else an enclosure.
pub(crate) fn meaning(literal: f64) -> Result<Real> {
    let is_integer = literal.fract() == 0.0 && literal.abs() <= EXACT_INTEGERS;
    if is_integer || !literal.is_finite() || rounded(literal, EXACT_DIGITS) == literal {
        return Real::try_from(literal);
    }
    let is_near = |candidate: f64, rivals: f64| {
        (candidate / literal - 1.0).abs().max(f64::EPSILON) <= DRIFT.min(COINCIDENCE / rivals)
    };
    let mut decimals = (1..EXACT_DIGITS).map(|digits| (rounded(literal, digits), 10_f64.powi(digits as i32)));
    if let Some((decimal, _)) = decimals.find(|&(decimal, rivals)| is_near(decimal, rivals)) {
        return Real::try_from(decimal);
    }
    if let Some((above, below)) =
        convergents(literal).find(|&(above, below)| is_near(above / below, above.abs() * below))
    {
        return Real::ratio(above as i64, below as i64);
    }
    let error = literal.abs() * ROUNDING;
    Real::between((literal - error).max(f64::MIN), (literal + error).min(f64::MAX))
}

/// All that the closed ranges may have been meant to hold. An end beyond the doubles is no end.
pub(crate) fn domain(ranges: &[(f64, f64)]) -> Result<RealSet> {
    let end = |literal: f64, none: f64| {
        if literal == none { Ok(Bound::Unbounded) } else { meaning(literal).map(Bound::Included) }
    };
    match ranges {
        [] => Ok(RealSet::default()),
        &[(first, last)] => Ok((end(first, f64::NEG_INFINITY)?, end(last, f64::INFINITY)?).into()),
        _ => {
            let (left, right) = ranges.split_at(ranges.len() / 2);
            Ok(domain(left)?.union(&domain(right)?))
        }
    }
}

fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// The best fractions for `value`, as numerator and denominator, from the simplest to the last that could be simple.
fn convergents(value: f64) -> impl Iterator<Item = (f64, f64)> {
    let (mut rest, mut earlier, mut latest) = (value.abs(), (0.0, 1.0), (1.0, 0.0));
    std::iter::from_fn(move || {
        let whole = rest.floor();
        (earlier, latest) = (latest, (whole * latest.0 + earlier.0, whole * latest.1 + earlier.1));
        rest = (rest - whole).recip();
        (latest.0 * latest.1 <= COINCIDENCE / f64::EPSILON).then_some((latest.0.copysign(value), latest.1))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rounded_literal_is_the_simple_number_beside_it() {
        for (literal, above, below) in [
            (0.1, 1, 10),
            (-0.0, 0, 1),
            (0.1 * 3.0, 3, 10),
            (0.489_999_999_999_999_9, 49, 100),
            (100.1 - 100.0, 1, 10),
            (-0.142_857_142_857_142_8, -1, 7),
            (1234.0 / 567.0, 1234, 567),
            (0.333_333_333_333, 333_333_333_333, 1_000_000_000_000),
            (9_007_199_254_740_991.0, 9_007_199_254_740_991, 1),
        ] {
            assert_eq!(meaning(literal).unwrap(), Real::ratio(above, below).unwrap(), "{literal}");
        }
    }

    #[test]
    fn an_irrational_number_stays_within_what_its_literal_means() {
        for n in (2..2000).map(f64::from).filter(|n| n.sqrt().fract() != 0.0) {
            let read = meaning(rounded(n.sqrt(), 16)).unwrap();
            assert!(
                read.lower() < n.sqrt() && n.sqrt() < read.upper() && (read.to_f64() - n.sqrt()).abs() < 1e-13,
                "{n}"
            );
        }
    }
}
