//! Backward narrowing: the step by which HC4 carries what is known of a result down to the arguments.
//!
//! Each function takes the interval that an operation's `result` must lie in, and its arguments. It returns subsets
//! of the arguments that keep every point at which the operation is defined and gives a member of `result`. If it
//! finds that there is no such point, every interval returned is empty.
//!
//! ```
//! use tenon_domains::interval::{Interval, backward};
//!
//! let (x, y) = backward::mul(Interval::point(6.0)?, Interval::closed(-1.0, 10.0)?, Interval::closed(-2.0, 3.0)?);
//! assert_eq!(format!("{x} {y}"), "[2.0, 10.0] (0.6, 3.0]");
//! assert_eq!(backward::sqr(Interval::point(9.0)?, x), Interval::point(3.0)?);
//! # Ok::<(), tenon_domains::interval::IntervalError>(())
//! ```

use super::rounding::sum;
use super::{End, Interval};

const NO_SOLUTION: (Interval, Interval) = (Interval::EMPTY, Interval::EMPTY);

fn both(x: Interval, y: Interval) -> (Interval, Interval) {
    if x.is_empty() || y.is_empty() { NO_SOLUTION } else { (x, y) }
}

/// The hull of what `x` shares with either piece, which may be much less than it shares with their hull.
fn meet_either(x: Interval, [first, second]: [Interval; 2]) -> Interval {
    x.intersection(first).hull(x.intersection(second))
}

/// Narrows `x` by `-x ∈ result`.
pub fn neg(result: Interval, x: Interval) -> Interval {
    x.intersection(-result)
}

/// Narrows `x` and `y` by `x + y ∈ result`.
pub fn add(result: Interval, x: Interval, y: Interval) -> (Interval, Interval) {
    both(x.intersection(result - y), y.intersection(result - x))
}

/// Narrows `x` and `y` by `x - y ∈ result`.
pub fn sub(result: Interval, x: Interval, y: Interval) -> (Interval, Interval) {
    both(x.intersection(result + y), y.intersection(x - result))
}

/// The numbers whose product with some member of `other` is in `result`, in the form of [`Interval::div_pieces`].
///
/// Unlike a quotient, that is every number when both hold zero.
pub fn factors(result: Interval, other: Interval) -> [Interval; 2] {
    if result.contains(0.0) && other.contains(0.0) {
        [Interval::ENTIRE, Interval::EMPTY]
    } else {
        result.div_pieces(other)
    }
}

/// Narrows `x` and `y` by `x × y ∈ result`.
pub fn mul(result: Interval, x: Interval, y: Interval) -> (Interval, Interval) {
    both(meet_either(x, factors(result, y)), meet_either(y, factors(result, x)))
}

/// Narrows `x` and `y` by `x / y ∈ result`, which implies `y ≠ 0`.
pub fn div(result: Interval, x: Interval, y: Interval) -> (Interval, Interval) {
    let divisors = [y.intersection(Interval::NEGATIVE), y.intersection(Interval::POSITIVE)];
    let allowed = factors(x, result);
    let [negative, positive] = divisors.map(|part| meet_either(part, allowed));
    both(meet_either(x, divisors.map(|part| result * part)), negative.hull(positive))
}

/// Narrows `x` by `|x| ∈ result`.
pub fn abs(result: Interval, x: Interval) -> Interval {
    let magnitudes = result.intersection(Interval::NON_NEGATIVE);
    meet_either(x, [-magnitudes, magnitudes])
}

/// Narrows `x` by `x² ∈ result`.
pub fn sqr(result: Interval, x: Interval) -> Interval {
    abs(result.sqrt(), x)
}

/// Narrows `x` by `√x ∈ result`, which implies `x ≥ 0`.
pub fn sqrt(result: Interval, x: Interval) -> Interval {
    x.intersection(result.intersection(Interval::NON_NEGATIVE).sqr())
}

/// Narrows `x` by `x^exponent ∈ result`, as [`Interval::powi`] defines it.
pub fn powi(result: Interval, x: Interval, exponent: i32) -> Interval {
    if exponent == 0 {
        if result.contains(1.0) { x } else { Interval::EMPTY }
    } else if exponent % 2 == 0 {
        abs(result.roots(exponent), x)
    } else {
        meet_either(x, [-(-result).roots(exponent), result.roots(exponent)])
    }
}

/// Narrows `x` and `y` by `x^y ∈ result`, as [`Interval::pow`] defines it.
pub fn pow(result: Interval, x: Interval, y: Interval) -> (Interval, Interval) {
    let (logarithms, exponents) = mul(result.log(), x.log(), y);
    let (bases, exponents) = both(log(logarithms, x), exponents);
    let (zero, exponents_of_zero) = if result.contains(0.0) {
        both(x.intersection(Interval::ZERO), y.intersection(Interval::POSITIVE))
    } else {
        NO_SOLUTION
    };
    (bases.hull(zero), exponents.hull(exponents_of_zero))
}

/// Narrows `x` by `exp x ∈ result`.
pub fn exp(result: Interval, x: Interval) -> Interval {
    x.intersection(result.log())
}

/// Narrows `x` by `log x ∈ result`, which implies `x > 0`.
pub fn log(result: Interval, x: Interval) -> Interval {
    x.intersection(result.exp())
}

/// Narrows `x` by `sin x ∈ result`. An end beyond ±2⁵⁰ stays, unless all of `x` is refuted.
pub fn sin(result: Interval, x: Interval) -> Interval {
    if x.sin().intersects(result) { x.with_sine(result) } else { Interval::EMPTY }
}

/// Narrows `x` by `cos x ∈ result`. An end beyond ±2⁵⁰ stays, unless all of `x` is refuted.
pub fn cos(result: Interval, x: Interval) -> Interval {
    if x.cos().intersects(result) { x.with_cosine(result) } else { Interval::EMPTY }
}

/// Narrows `x` by `tan x ∈ result`. An end beyond ±2⁵⁰ stays, unless all of `x` is refuted.
pub fn tan(result: Interval, x: Interval) -> Interval {
    if x.tan().intersects(result) { x.with_tangent(result) } else { Interval::EMPTY }
}

/// Narrows `x` and `y` by `min(x, y) ∈ result`.
pub fn min(result: Interval, x: Interval, y: Interval) -> (Interval, Interval) {
    let narrow = |this: Interval, other: Interval| {
        let as_lesser = result.intersection(Interval::between(End::BOTTOM, other.high));
        let as_greater = Interval::between(result.intersection(other).low, End::TOP);
        meet_either(this, [as_lesser, as_greater])
    };
    both(narrow(x, y), narrow(y, x))
}

/// Narrows `x` and `y` by `max(x, y) ∈ result`.
pub fn max(result: Interval, x: Interval, y: Interval) -> (Interval, Interval) {
    let (x, y) = min(-result, -x, -y);
    (-x, -y)
}

/// Narrows `x` by `⌊x⌋ ∈ result`.
pub fn floor(result: Interval, x: Interval) -> Interval {
    let (first, last) = (result.low.value.ceil(), result.high.value.floor());
    let low = if result.low == End::open(first) { sum(first, 1.0).low(false) } else { End::closed(first) };
    let high = if result.high == End::open(last) { result.high } else { sum(last, 1.0).high(true) };
    x.intersection(Interval::between(low, high))
}

/// Narrows `x` by `⌈x⌉ ∈ result`.
pub fn ceil(result: Interval, x: Interval) -> Interval {
    -floor(-result, -x)
}
