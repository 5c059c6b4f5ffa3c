//! Operations with rational values: sound, strict at the ends, and tight.

use fastrand::Rng;
use num_rational::BigRational as Exact;

use super::exact::{self, compare, exact, extreme_members, holds, is_tightest};
use super::{Interval, closed, double, interval, is_within_ulps, point};
use crate::interval::backward;

type Forward = fn(Interval, Interval) -> Interval;
type Backward = fn(Interval, Interval, Interval) -> (Interval, Interval);
type Reference = fn(&Exact, &Exact) -> Option<Exact>;

pub const BINARY: [(&str, Forward, Backward, Reference); 6] = [
    ("+", |x, y| x + y, backward::add, |x, y| Some(exact::add(x, y))),
    ("-", |x, y| x - y, backward::sub, |x, y| Some(exact::add(x, &-y))),
    ("*", |x, y| x * y, backward::mul, |x, y| Some(exact::mul(x, y))),
    ("/", |x, y| x / y, backward::div, exact::div),
    ("min", Interval::min, backward::min, |x, y| Some(x.min(y).clone())),
    ("max", Interval::max, backward::max, |x, y| Some(x.max(y).clone())),
];

type Unary = (&'static str, fn(Interval) -> Interval, fn(Interval, Interval) -> Interval, fn(&Exact) -> Exact);

pub const UNARY: [Unary; 5] = [
    ("neg", |x| -x, backward::neg, |x| -x),
    ("abs", Interval::abs, backward::abs, exact::abs),
    ("sqr", Interval::sqr, backward::sqr, |x| exact::mul(x, x)),
    ("floor", Interval::floor, backward::floor, Exact::floor),
    ("ceil", Interval::ceil, backward::ceil, Exact::ceil),
];

fn extreme_values(x: Interval, y: Interval, reference: Reference) -> Vec<Exact> {
    let others = extreme_members(y);
    extreme_members(x).iter().flat_map(|a| others.iter().filter_map(move |b| reference(a, b))).collect()
}

#[test]
fn operations_on_points_round_to_the_neighbouring_doubles() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..3000 {
        let (a, b) = (double(&mut rng), double(&mut rng));
        for (name, forward, _, reference) in BINARY {
            let result = forward(point(a), point(b));
            assert!(is_tightest(result, reference(&exact(a), &exact(b)).as_slice()), "{a:?} {name} {b:?} = {result}");
        }
    }
}

#[test]
fn binary_operations_are_tightest() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..300 {
        let (x, y) = (interval(&mut rng), interval(&mut rng));
        for (name, forward, _, reference) in BINARY {
            let result = forward(x, y);
            assert!(is_tightest(result, &extreme_values(x, y, reference)), "{x} {name} {y} = {result}");
        }
    }
}

#[test]
fn each_piece_of_a_quotient_is_tightest() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..300 {
        let (x, y) = (interval(&mut rng), interval(&mut rng));
        let [first, second] = x.div_pieces(y);
        let (inside, outside): (Vec<_>, Vec<_>) =
            extreme_values(x, y, exact::div).into_iter().partition(|value| holds(first, value));
        assert!(is_tightest(first, &inside) && is_tightest(second, &outside), "{x} / {y} = {first}, {second}");
        assert!(first.supremum() <= second.infimum() && !first.intersects(second), "{x} / {y}");
    }
}

#[test]
fn unary_operations_are_tightest() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..200 {
        let x = interval(&mut rng);
        for (name, forward, _, reference) in UNARY {
            let values: Vec<_> = extreme_members(x).iter().map(reference).collect();
            assert!(is_tightest(forward(x), &values), "{name} {x} = {}", forward(x));
        }
    }
}

#[test]
fn square_roots_are_tightest() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..3000 {
        let a = double(&mut rng).abs();
        let root = point(a).sqrt();
        let sides = [root.infimum(), root.supremum()].map(|end| compare(&exact(end).pow(2), a));
        let is_right = if root.width() == 0.0 {
            sides[0].is_eq()
        } else {
            sides[0].is_lt() && sides[1].is_gt() && !root.contains(root.infimum()) && !root.contains(root.supremum())
        };
        assert!(is_right && is_within_ulps(root, 1), "sqrt {a:?} = {root}");
    }
}

#[test]
fn integer_powers_and_roots_are_sound_and_narrow() {
    let mut rng = Rng::with_seed(6);
    for _ in 0..1500 {
        let (a, exponent) = (double(&mut rng), rng.i32(-9..=9));
        let (result, value) = (point(a).powi(exponent), exact::powi(&exact(a), exponent));
        let Some(value) = value else {
            assert!(result.is_empty());
            continue;
        };
        assert!(holds(result, &value) && is_within_ulps(result, 6), "{a:?}^{exponent} = {result}");
        let ends = std::iter::successors(Some(result.infimum()), |end| Some(end.next_up()));
        if let Some(end) = ends.take(7).find(|&end| compare(&value, end).is_eq()) {
            assert_eq!(result, point(end), "{a:?}^{exponent}");
            if exponent != 0 && a > 0.0 {
                assert_eq!(backward::powi(result, Interval::POSITIVE, exponent), point(a), "{a:?}^{exponent}");
            }
        }
        if exponent != 0 && a > 0.0 {
            let root = backward::powi(point(a), Interval::POSITIVE, exponent);
            let side = |end: f64| end.is_finite().then(|| compare(&exact(end).pow(exponent), a));
            let (low, high) = (side(root.infimum()), side(root.supremum()));
            let brackets = if root.width() == 0.0 { low.unwrap().is_eq() } else { low != high };
            assert!(brackets && is_within_ulps(root, 8), "root {exponent} of {a:?} = {root}");
        }
    }
}

#[test]
fn backward_narrowing_keeps_every_solution() {
    let mut rng = Rng::with_seed(7);
    let mut solutions = 0;
    for _ in 0..150 {
        let (x, y, z) = (interval(&mut rng), interval(&mut rng), interval(&mut rng));
        let exponent = rng.i32(-3..=3);
        for a in extreme_members(x) {
            for (name, _, narrow, reference) in UNARY {
                assert!(!holds(z, &reference(&a)) || holds(narrow(z, x), &a), "{name} {x} in {z}");
            }
            if let Some(power) = exact::powi(&a, exponent) {
                assert!(holds(x.powi(exponent), &power), "{x}^{exponent}");
                assert!(!holds(z, &power) || holds(backward::powi(z, x, exponent), &a), "{x}^{exponent} in {z}");
            }
            for b in extreme_members(y) {
                for (name, _, narrow, reference) in BINARY {
                    if reference(&a, &b).is_some_and(|value| holds(z, &value)) {
                        let (new_x, new_y) = narrow(z, x, y);
                        assert!(holds(new_x, &a) && holds(new_y, &b), "{x} {name} {y} in {z}: {new_x}, {new_y}");
                        solutions += 1;
                    }
                }
            }
        }
    }
    assert!(solutions > 1000);
}

#[test]
fn extreme_exponents_end_quickly_and_soundly() {
    for exponent in [i32::MIN, i32::MIN + 1, -1074, 513, i32::MAX] {
        for base in [5e-324, 0.5, 1f64.next_down(), 1.0, 1f64.next_up(), -2.0, f64::MAX] {
            let power = point(base).powi(exponent);
            assert!(backward::powi(power, Interval::ENTIRE, exponent).contains(base), "{base:?}^{exponent}");
        }
    }
    assert_eq!(point(2.0).powi(-1074), point(5e-324));
    assert_eq!(closed(-1.0, 1.0).powi(i32::MIN), closed(1.0, f64::INFINITY));
}
