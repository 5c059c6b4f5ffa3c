//! Exact rationals as the reference. Fractions are left unreduced, since reducing would take most of the time.

use std::cmp::Ordering;
use std::ops::Bound;

use num_bigint::{BigInt, Sign};
use num_rational::BigRational as Exact;

use super::Interval;

/// A step of 2 to the minus this is too small for any operation on doubles to carry it across a double.
const INFINITESIMAL_BITS: usize = 5500;

pub fn exact(value: f64) -> Exact {
    Exact::from_float(value).unwrap()
}

pub fn add(a: &Exact, b: &Exact) -> Exact {
    Exact::new_raw(a.numer() * b.denom() + b.numer() * a.denom(), a.denom() * b.denom())
}

pub fn mul(a: &Exact, b: &Exact) -> Exact {
    Exact::new_raw(a.numer() * b.numer(), a.denom() * b.denom())
}

pub fn div(a: &Exact, b: &Exact) -> Option<Exact> {
    (b.numer().sign() != Sign::NoSign).then(|| mul(a, &b.recip()))
}

pub fn abs(a: &Exact) -> Exact {
    if a.numer().sign() == Sign::Minus { -a } else { a.clone() }
}

pub fn powi(a: &Exact, exponent: i32) -> Option<Exact> {
    (exponent >= 0 || a.numer().sign() != Sign::NoSign).then(|| a.pow(exponent))
}

/// Compares with a double that may be infinite.
pub fn compare(a: &Exact, b: f64) -> Ordering {
    if b.is_infinite() { 0f64.total_cmp(&b) } else { a.cmp(&exact(b)) }
}

pub fn holds(interval: Interval, value: &Exact) -> bool {
    let passes = |bound, inward: Ordering| match bound {
        Bound::Unbounded => true,
        Bound::Included(end) => compare(value, end) != inward.reverse(),
        Bound::Excluded(end) => compare(value, end) == inward,
    };
    interval.bounds().is_some_and(|(low, high)| passes(low, Ordering::Greater) && passes(high, Ordering::Less))
}

/// The members where an algebraic operation can be extreme: at each end and at zero, or all but at them.
pub fn extreme_members(interval: Interval) -> Vec<Exact> {
    let Some((low, high)) = interval.bounds() else { return Vec::new() };
    let step = Exact::new_raw(1.into(), BigInt::from(1) << INFINITESIMAL_BITS);
    let member = |bound, inward: &Exact| match bound {
        Bound::Unbounded => -inward.recip(),
        Bound::Included(end) => exact(end),
        Bound::Excluded(end) => add(&exact(end), inward),
    };
    let mut members = vec![member(low, &step), member(high, &-&step)];
    members.extend([exact(0.0), -&step, step].into_iter().filter(|value| holds(interval, value)));
    members
}

/// Whether `interval` holds all the values, and no smaller interval of doubles does.
pub fn is_tightest(interval: Interval, values: &[Exact]) -> bool {
    let reaches_low = |interval: Interval, value: &Exact| match interval.bounds() {
        Some((Bound::Included(end), _)) => compare(value, end).is_eq(),
        _ => compare(value, interval.infimum().next_up()).is_lt(),
    };
    let is_reached = || {
        values.iter().any(|value| reaches_low(interval, value))
            && values.iter().any(|value| reaches_low(-interval, &-value))
    };
    values.iter().all(|value| holds(interval, value)) && (interval.is_empty() || is_reached())
}
