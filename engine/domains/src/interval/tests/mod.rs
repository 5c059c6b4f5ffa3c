//! Seeded comparisons with exact rationals, and the generators that they share.

mod algebraic;
mod exact;
mod narrowing;
mod sets;
mod transcendental;

use std::ops::Bound;

use fastrand::Rng;

use super::Interval;

/// A finite double, often one at which rounding is delicate.
fn double(rng: &mut Rng) -> f64 {
    let with_exponent = |rng: &mut Rng, exponent: u64| f64::from_bits(exponent << 52 | rng.u64(..1 << 52));
    let magnitude = match rng.u8(..10) {
        0..=2 => f64::from(rng.u8(..9)) / 2.0,
        3 => [5e-324, 1.5e-323, f64::MIN_POSITIVE, f64::MAX, 1f64.next_up(), 1f64.next_down()][rng.usize(..6)],
        4 => libm::scalbn(f64::from(rng.u8(1..8)), rng.i32(-1074..1021)),
        5 => f64::from_bits(rng.u64(..f64::INFINITY.to_bits())),
        6 => {
            let exponent = [0, 1, 53, 486, 511, 1075, 1076, 1535, 2046][rng.usize(..9)];
            with_exponent(rng, exponent)
        }
        _ => {
            let exponent = rng.u64(1017..1029);
            with_exponent(rng, exponent)
        }
    };
    if rng.bool() { magnitude } else { -magnitude }
}

/// An interval of any kind with ends from `number`: empty, a point, unbounded, open or closed.
fn interval_of(rng: &mut Rng, number: impl Fn(&mut Rng) -> f64) -> Interval {
    let (a, b) = (number(rng), number(rng));
    if rng.u8(..5) == 0 {
        return point(a);
    }
    let mut bound = |value| match rng.u8(..9) {
        0 => Bound::Unbounded,
        1..=4 => Bound::Excluded(value),
        _ => Bound::Included(value),
    };
    Interval::new(bound(a.min(b)), bound(a.max(b))).unwrap()
}

fn interval(rng: &mut Rng) -> Interval {
    interval_of(rng, double)
}

fn point(value: f64) -> Interval {
    Interval::point(value).unwrap()
}

fn closed(low: f64, high: f64) -> Interval {
    Interval::closed(low, high).unwrap()
}

/// Whether the ends are at most `count` doubles apart.
fn is_within_ulps(interval: Interval, count: u32) -> bool {
    (0..count).fold(interval.infimum(), |value, _| value.next_up()) >= interval.supremum()
}
