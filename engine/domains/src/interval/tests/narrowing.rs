//! Backward narrowing against brute force, on ends so simple that a grid of points shows every difference.

use fastrand::Rng;

use super::algebraic::{BINARY, UNARY};
use super::{Interval, closed, double, interval, interval_of, point};
use crate::interval::backward;

fn simple(rng: &mut Rng) -> Interval {
    interval_of(rng, |rng| [-4.0, -2.0, -1.0, -0.5, 0.0, 0.0, 0.5, 1.0, 2.0, 4.0][rng.usize(..10)])
}

/// Whether `narrowed` has the same points of the grid as the hull of the members of `x` that have a solution.
fn is_hull_of_solutions(narrowed: Interval, x: Interval, has_solution: impl Fn(Interval) -> bool) -> bool {
    let grid = (-40..=40).flat_map(|step| [f64::from(step) / 4.0, f64::from(step) / 64.0, f64::from(step)]);
    let solutions = grid.clone().filter(|&value| x.contains(value)).map(point).filter(|&value| has_solution(value));
    let hull = solutions.fold(Interval::EMPTY, Interval::hull);
    narrowed.is_subset(x)
        && narrowed.is_empty() == hull.is_empty()
        && grid.into_iter().all(|value| narrowed.contains(value) == hull.contains(value))
}

#[test]
fn binary_operations_narrow_to_the_hull_of_the_solutions() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..1000 {
        let (x, y, z) = (simple(&mut rng), simple(&mut rng), simple(&mut rng));
        for (name, forward, narrow, _) in BINARY {
            let meets = |x: Interval, y| match name {
                "/" => x.div_pieces(y).iter().any(|piece| piece.intersects(z)),
                _ => forward(x, y).intersects(z),
            };
            let (new_x, new_y) = narrow(z, x, y);
            assert!(is_hull_of_solutions(new_x, x, |a| meets(a, y)), "{x} {name} {y} in {z}: x in {new_x}");
            assert!(is_hull_of_solutions(new_y, y, |b| meets(x, b)), "{x} {name} {y} in {z}: y in {new_y}");
        }
    }
}

#[test]
fn unary_operations_narrow_to_the_hull_of_the_solutions() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..1000 {
        let (x, z, exponent) = (simple(&mut rng), simple(&mut rng), rng.i32(-4..=4));
        for (name, forward, narrow, _) in UNARY {
            // The square root of an end must be on the grid.
            let z = if name == "sqr" { z.sqr().hull(z.intersection(Interval::NEGATIVE)) } else { z };
            assert!(is_hull_of_solutions(narrow(z, x), x, |a| forward(a).intersects(z)), "{name} {x} in {z}");
        }
        assert!(is_hull_of_solutions(backward::sqrt(z, x), x, |a| a.sqrt().intersects(z)), "sqrt {x} in {z}");
        let z = z.powi(exponent);
        let narrowed = backward::powi(z, x, exponent);
        assert!(is_hull_of_solutions(narrowed, x, |a| a.powi(exponent).intersects(z)), "{x}^{exponent} in {z}");
    }
}

#[test]
fn a_point_survives_narrowing_by_its_own_result() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..20_000 {
        let (a, b) = (double(&mut rng), double(&mut rng));
        let (x, y) = (interval(&mut rng).hull(point(a)), interval(&mut rng).hull(point(b)));
        let operations = BINARY.iter().map(|&(name, forward, narrow, _)| (name, forward(point(a), point(b)), narrow));
        for (name, z, narrow) in operations.chain([("^", point(a).pow(point(b)), backward::pow as _)]) {
            let (new_x, new_y) = narrow(z, x, y);
            assert!(z.is_empty() || (new_x.contains(a) && new_y.contains(b)), "{a:?} {name} {b:?} in {x}, {y}");
            assert!(new_x.is_subset(x) && new_y.is_subset(y));
        }
    }
}

#[test]
fn a_zero_factor_leaves_the_other_free() {
    let (zero, x) = (point(0.0), closed(-3.0, 5.0));
    assert_eq!(backward::mul(zero, x, zero), (x, zero));
    assert_eq!(backward::mul(zero, x, closed(1.0, 2.0)), (zero, closed(1.0, 2.0)));
    assert_eq!(backward::div(zero, x, zero), (Interval::EMPTY, Interval::EMPTY));
    assert_eq!(backward::pow(zero, x, x), (zero, x.intersection(Interval::POSITIVE)));
}
