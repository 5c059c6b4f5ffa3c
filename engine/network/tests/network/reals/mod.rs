//! Reals: what is proved, what is listed, what is best, and random formulas against exact rationals.

mod answers;
mod polynomials;
mod random;

use std::time::Duration;

use tenon_network::{Answer, Network, Options, Real, Var};

/// A limit that no test should come near.
fn options() -> Options {
    Options::new().time_limit(Duration::from_secs(20))
}

fn reals<const N: usize>(net: &mut Network, range: impl Into<tenon_network::RealSet> + Clone) -> [Var<f64>; N] {
    std::array::from_fn(|_| net.real("", range.clone()).unwrap())
}

/// The values of `x` in all solutions, ascending.
fn values(answer: &Answer, x: Var<f64>) -> Vec<Real> {
    let mut values: Vec<Real> = answer.solutions().iter().map(|solution| solution.get(x).unwrap()).collect();
    values.sort();
    values
}

fn printed(answer: &Answer, x: Var<f64>) -> Vec<String> {
    values(answer, x).iter().map(Real::to_string).collect()
}

#[track_caller]
fn assert_encloses(value: &Real, expected: f64) {
    assert!(value.lower() <= expected.next_up() && expected.next_down() <= value.upper(), "{value} misses {expected}");
    assert!(value.upper() - value.lower() <= 1e-12 * expected.abs().max(1e-30), "{value} is wide");
}
