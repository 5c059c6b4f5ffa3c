//! The functions from `libm`, against power series in fixed point.

use std::f64::consts::{FRAC_PI_2, PI};
use std::sync::LazyLock;

use fastrand::Rng;
use num_bigint::BigInt;
use num_rational::BigRational as Exact;

use super::exact::{self, exact, holds};
use super::{Interval, closed, double, interval_of, is_within_ulps, point};
use crate::interval::backward;

/// Binary places enough for the square of the least double, and for reducing the greatest by π.
const PLACES: usize = 2300;

static HALF_PI: LazyLock<BigInt> =
    LazyLock::new(|| odd_series(&(one() / 5), -1, 300) * 8 - odd_series(&(one() / 239), -1, 100) * 2);
static LOG_TWO: LazyLock<BigInt> = LazyLock::new(|| odd_series(&(one() / 3), 1, 60) * 2);

fn one() -> BigInt {
    BigInt::from(1) << PLACES
}

fn fixed(value: f64) -> BigInt {
    let value = exact(value);
    (value.numer() << PLACES) / value.denom()
}

fn rational(value: BigInt) -> Exact {
    Exact::new_raw(value, one())
}

/// The arctangent if `sign` is −1, and its hyperbolic twin if it is 1.
fn odd_series(x: &BigInt, sign: i32, terms: u32) -> BigInt {
    let ratio = ((x * x) >> PLACES) * sign;
    let powers = std::iter::successors(Some(x.clone()), |power| Some((power * &ratio) >> PLACES));
    powers.zip(0..terms).map(|(power, index)| power / (2 * index + 1)).sum()
}

/// The terms `xⁿ / n!`, for a small `x`.
fn taylor_terms(x: BigInt) -> impl Iterator<Item = BigInt> {
    (1..50).scan(one(), move |term, n| {
        let next = ((&*term * &x) >> PLACES) / n;
        Some(std::mem::replace(term, next))
    })
}

fn exp(x: BigInt) -> Exact {
    let doublings = i32::try_from(&x / &*LOG_TWO).unwrap();
    exact::mul(&rational(taylor_terms(x - &*LOG_TWO * doublings).sum()), &exact(2.0).pow(doublings))
}

fn log(x: f64) -> BigInt {
    let doublings = libm::log2(x).round() as i32;
    let rest = fixed(libm::scalbn(x, -doublings));
    odd_series(&(((&rest - one()) << PLACES) / (rest + one())), 1, 40) * 2 + &*LOG_TWO * doublings
}

/// The sine of `x` plus a number of quarter turns.
fn sine(x: f64, quarter_turns: u32) -> Exact {
    let x = fixed(x);
    let quarters = &x / &*HALF_PI;
    let phase = u32::try_from(&quarters & BigInt::from(3)).unwrap() + quarter_turns;
    let terms = taylor_terms(x - quarters * &*HALF_PI).zip(phase as usize..);
    rational(terms.map(|(term, derivative)| term * [0, 1, 0, -1][derivative % 4]).sum())
}

/// A double that is often next to a multiple of π/2.
fn angle(rng: &mut Rng) -> f64 {
    match rng.u8(..4) {
        0 => f64::from(rng.i8(-9..=9)) * FRAC_PI_2,
        1 => (rng.i64(..) >> rng.u8(8..60)) as f64 * FRAC_PI_2,
        _ => double(rng),
    }
}

type Function = (&'static str, fn(Interval) -> Interval, fn(Interval, Interval) -> Interval, fn(f64) -> Option<Exact>);

const FUNCTIONS: [Function; 5] = [
    ("exp", Interval::exp, backward::exp, |x| (x.abs() < 2000.0).then(|| exp(fixed(x)))),
    ("log", Interval::log, backward::log, |x| (x > 0.0).then(|| rational(log(x)))),
    ("sin", Interval::sin, backward::sin, |x| Some(sine(x, 0))),
    ("cos", Interval::cos, backward::cos, |x| Some(sine(x, 1))),
    ("tan", Interval::tan, backward::tan, |x| exact::div(&sine(x, 0), &sine(x, 1))),
];

/// The tightest interval around `value`, found within one that holds it.
fn tighten(mut interval: Interval, value: &Exact) -> Interval {
    while let Some(cut) = interval.bisection_point() {
        let parts = [Interval::NEGATIVE, Interval::ZERO, Interval::POSITIVE].map(|side| side + point(cut));
        interval = interval.intersection(parts.into_iter().find(|&part| holds(part, value)).unwrap());
    }
    interval
}

#[test]
fn values_are_enclosed_and_their_arguments_survive_narrowing() {
    let mut rng = Rng::with_seed(1);
    // The first is the double closest to a multiple of π/2.
    let hard = [libm::scalbn(6381956970095103.0, 797), 1e22, f64::MAX, 709.78, 709.79, -745.1, -745.2, -720.0];
    for a in (0..200).map(|_| angle(&mut rng)).chain(hard) {
        for (name, forward, narrow, reference) in FUNCTIONS {
            let Some(value) = reference(a) else { continue };
            let result = forward(point(a));
            assert!(holds(result, &value) && is_within_ulps(result, 6), "{name} {a:?} = {result}");
            let tightest = tighten(result, &value);
            for x in [point(a), closed(a - 1.0, a), closed(a, a + 9.0), Interval::ENTIRE] {
                assert!(holds(forward(x), &value), "{name} {a:?} in {x}");
                assert!(narrow(tightest, x).contains(a), "{name} {a:?} in {x}");
            }
        }
    }
}

#[test]
fn intervals_hold_the_values_of_their_members_and_narrow_soundly() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..10_000 {
        let a = angle(&mut rng);
        let x = interval_of(&mut rng, |rng| if rng.bool() { a + rng.f64() * 14.0 - 7.0 } else { a }).hull(point(a));
        for (name, forward, narrow, _) in FUNCTIONS {
            let value = forward(point(a));
            if !value.is_empty() {
                let narrowed = narrow(value, x);
                assert!(forward(x).intersects(value), "{name} {a:?} in {x}");
                assert!(narrowed.contains(a) && narrowed.is_subset(x), "{name} {a:?} in {x}: {narrowed}");
            }
        }
    }
}

#[test]
fn ends_are_approached_forward_and_backward() {
    let mut rng = Rng::with_seed(3);
    let near = |a: f64, b: f64, margin: f64| a == b || (a - b).abs() <= margin * (1.0 + a.abs());
    for _ in 0..200 {
        let (start, width) = (rng.f64() * 40.0 - 20.0, rng.f64() * 8.0);
        let (x, z) = (closed(start, start + width), point(rng.f64() - 0.5) + closed(0.0, rng.f64() / 2.0));
        for (name, forward, narrow, _) in FUNCTIONS {
            let cut = |step: i32| start + width * f64::from(step) / 200.0;
            let slices = (0..200).map(|step| closed(cut(step), cut(step + 1)));
            let whole = slices.clone().map(forward).fold(Interval::EMPTY, Interval::hull);
            let result = forward(x);
            assert!(near(result.infimum(), whole.infimum(), 1e-9), "{name} {x} = {result}");
            assert!(near(result.supremum(), whole.supremum(), 1e-9), "{name} {x} = {result}");
            let narrowed = narrow(z, x);
            for end in [narrowed.infimum(), narrowed.supremum()].into_iter().filter(|_| !narrowed.is_empty()) {
                assert!(forward(closed(end - 1e-12, end + 1e-12)).intersects(z), "{name} {x} in {z}: {narrowed}");
            }
        }
    }
}

#[test]
fn real_powers_are_enclosed() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..300 {
        // A base near 1 with a huge exponent is the hardest case.
        let base = if rng.bool() { double(&mut rng).abs() } else { 1.0 + libm::scalbn(rng.f64(), -rng.i32(15..30)) };
        if base == 0.0 || base == 1.0 {
            continue;
        }
        let exponent = (rng.f64() * 1500.0 - 750.0) / libm::log(base);
        let result = point(base).pow(point(exponent));
        let value = exp((log(base) * fixed(exponent)) >> PLACES);
        let ulps = if exponent.abs() > 2e9 { 5000 } else { 6 };
        assert!(holds(result, &value) && is_within_ulps(result, ulps), "{base:?}^{exponent:?} = {result}");
    }
}

#[test]
fn special_points_are_exact_and_limits_are_open() {
    let (zero, one) = (point(0.0), point(1.0));
    assert_eq!([zero.exp(), zero.cos(), one.log(), zero.sin(), zero.tan()], [one, one, zero, zero, zero]);
    assert_eq!(point(81.0).pow(point(0.75)), point(27.0));
    assert_eq!(point(4.0).pow(point(-1.5)), point(0.125));
    assert_eq!(zero.pow(zero), Interval::EMPTY);
    assert_eq!(Interval::ENTIRE.exp(), Interval::POSITIVE);
    assert_eq!(Interval::POSITIVE.pow(zero), one);
    assert_eq!(closed(2.0, 4.0).pow(Interval::NEGATIVE).to_string(), "(0.0, 1.0)");
    assert_eq!(closed(1.0, 4.0).pow(Interval::NEGATIVE).to_string(), "(0.0, 1.0]");
    assert_eq!(closed(0.0, PI).cos().to_string(), "(-1.0, 1.0]");
    assert!(!closed(-1.0, 0.0).intersection(Interval::NEGATIVE).cos().contains(1.0));
    assert_eq!(backward::cos(one, closed(-1.0, 1.0)), zero);
    assert_eq!(backward::sin(point(2.0), Interval::ENTIRE), Interval::EMPTY);
    let (base, _) = backward::pow(point(8.0), Interval::ENTIRE, point(1.5));
    let (_, exponent) = backward::pow(point(8.0), point(4.0), Interval::ENTIRE);
    assert!(base.contains(4.0) && exponent.contains(1.5) && base.width() + exponent.width() < 1e-13);
}
