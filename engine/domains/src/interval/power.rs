//! Powers, roots, the exponential and the logarithm.

use super::Interval;
use super::rounding::{Enclosure, power_of_two, product, quotient, square_root};

/// `libm` states an error below one unit in the last place for `exp` and `log`.
const EXP_LOG_ULPS: u32 = 1;
/// It calls `pow` nearly rounded, which is no figure, so that gets a margin.
const POW_ULPS: u32 = 2;
/// Beyond this exponent `libm::pow` turns to a series whose error exceeds that margin.
const LARGEST_ACCURATE_EXPONENT: f64 = power_of_two(31);

impl Interval {
    /// `e` to the power of each member.
    pub fn exp(self) -> Self {
        self.map_monotonic(exp)
    }

    /// The natural logarithms of the positive members.
    pub fn log(self) -> Self {
        self.intersection(Self::POSITIVE).map_monotonic(log)
    }

    /// The members to an integer power. `0⁰` is 1, and zero has no negative power.
    pub fn powi(self, exponent: i32) -> Self {
        if exponent == 0 {
            return if self.is_empty() { self } else { Self::ONE };
        }
        let raise = |bases: Self| {
            bases.intersection(Self::magnitudes(exponent)).map_monotonic(|base| integer_power(base, exponent))
        };
        if exponent % 2 == 0 { raise(self.abs()) } else { raise(self).hull(-raise(-self)) }
    }

    /// The members to a real power, which is defined for a positive base, and for zero with a positive exponent.
    ///
    /// A negative base needs [`Self::powi`].
    pub fn pow(self, exponent: Self) -> Self {
        let positive = self.intersection(Self::POSITIVE).map_corners(exponent, (1.0, 0.0), real_power);
        if self.contains(0.0) && exponent.intersects(Self::POSITIVE) { positive.hull(Self::ZERO) } else { positive }
    }

    /// The numbers, none negative, whose power `exponent ≠ 0` is a member.
    pub(super) fn roots(self, exponent: i32) -> Self {
        self.intersection(Self::magnitudes(exponent)).map_monotonic(|power| root(power, exponent))
    }

    /// The half-line that the power `exponent ≠ 0` maps onto itself.
    fn magnitudes(exponent: i32) -> Self {
        if exponent < 0 { Self::POSITIVE } else { Self::NON_NEGATIVE }
    }
}

fn exp(x: f64) -> Enclosure {
    if x == 0.0 || x.is_infinite() {
        return Enclosure::exact(libm::exp(x));
    }
    beside_one(Enclosure::around(libm::exp(x), EXP_LOG_ULPS), x > 0.0)
}

fn log(x: f64) -> Enclosure {
    if x == 0.0 || x == 1.0 || x.is_infinite() {
        return Enclosure::exact(libm::log(x));
    }
    Enclosure::around(libm::log(x), EXP_LOG_ULPS)
}

/// Tightens a positive number that is known to be above 1, or else below it.
fn beside_one(number: Enclosure, is_above: bool) -> Enclosure {
    if is_above { number.within(1.0, f64::INFINITY) } else { number.within(0.0, 1.0) }
}

/// `base ≥ 0` to an integer power, exact whenever that is a double.
fn integer_power(base: f64, exponent: i32) -> Enclosure {
    let times = |a: Enclosure, b: Enclosure| Enclosure {
        below: product(a.below, b.below).below,
        above: product(a.above, b.above).above,
    };
    let factor = match exponent {
        0.. => Enclosure::exact(base),
        _ => quotient(1.0, base),
    };
    let count = exponent.unsigned_abs();
    let mut power = Enclosure::exact(1.0);
    for bit in (0..u32::BITS - count.leading_zeros()).rev() {
        power = times(power, power);
        if count >> bit & 1 == 1 {
            power = times(power, factor);
        }
    }
    if power.above <= power.below.next_up() {
        return power;
    }
    // The error of repeated squaring grows with the exponent, and that of `pow` does not.
    Enclosure::around(libm::pow(base, exponent.into()), POW_ULPS).within(power.below, power.above)
}

/// `base ≥ 0` to any power, exact whenever that is a double.
fn real_power(base: f64, exponent: f64) -> Enclosure {
    if base == 0.0 || base == 1.0 || base.is_infinite() || exponent == 0.0 || exponent.is_infinite() {
        return Enclosure::exact(libm::pow(base, exponent));
    }
    if f64::from(exponent as i32) == exponent {
        return integer_power(base, exponent as i32);
    }
    if exponent.abs() > LARGEST_ACCURATE_EXPONENT {
        let power = (Interval::exactly(base).log() * Interval::exactly(exponent)).exp();
        return Enclosure { below: power.infimum(), above: power.supremum() };
    }
    // A fractional exponent has a power of two as its denominator, so the result is rational only for a square base.
    let root = square_root(base);
    if exponent == 0.5 {
        root
    } else if root.is_exact() && exponent.fract() != 0.0 {
        real_power(root.below, 2.0 * exponent)
    } else {
        beside_one(Enclosure::around(libm::pow(base, exponent), POW_ULPS), (base > 1.0) == (exponent > 0.0))
    }
}

/// The number whose power `exponent ≠ 0` is `power ≥ 0`. Each end is proved by raising it again.
fn root(power: f64, exponent: i32) -> Enclosure {
    match exponent {
        1 => return Enclosure::exact(power),
        -1 => return quotient(1.0, power),
        2 => return square_root(power),
        _ => {}
    }
    let guess = libm::pow(power, 1.0 / f64::from(exponent));
    if power == 0.0 || power == 1.0 || power.is_infinite() {
        return Enclosure::exact(guess);
    }
    if power.is_subnormal() && exponent.unsigned_abs() <= 512 {
        // A subnormal has too few digits to tell neighbouring roots apart.
        let shift = exponent.signum() * (1 + 64 / exponent.abs());
        let scaled = root(power * power_of_two(shift * exponent), exponent);
        return Enclosure { below: scaled.below * power_of_two(-shift), above: scaled.above * power_of_two(-shift) };
    }
    let gives_at_most = |base| integer_power(base, exponent).above <= power;
    let gives_at_least = |base| integer_power(base, exponent).below >= power;
    let (below, above) = if exponent > 0 {
        (boundary(guess, gives_at_most).0, boundary(guess, |base| !gives_at_least(base)).1)
    } else {
        (boundary(guess, gives_at_least).0, boundary(guess, |base| !gives_at_most(base)).1)
    };
    let exact_root = [below, above].into_iter().find(|&base| gives_at_most(base) && gives_at_least(base));
    exact_root.map_or(Enclosure { below, above }, Enclosure::exact)
}

/// Two neighbouring doubles near `guess`, of which `holds` accepts the lower and not the upper.
///
/// It must accept zero and not infinity.
fn boundary(guess: f64, holds: impl Fn(f64) -> bool) -> (f64, f64) {
    // Doubles that are not negative have the order of their bits.
    let holds = |bits| holds(f64::from_bits(bits));
    let (mut low, mut high) = (guess.to_bits(), guess.to_bits());
    let mut step = 1;
    while !holds(low) {
        (low, high) = (low.saturating_sub(step), low);
        step *= 2;
    }
    while holds(high) {
        (low, high) = (high, (high + step).min(f64::INFINITY.to_bits()));
        step *= 2;
    }
    while high - low > 1 {
        let middle = low.midpoint(high);
        if holds(middle) { low = middle } else { high = middle }
    }
    (f64::from_bits(low), f64::from_bits(high))
}
