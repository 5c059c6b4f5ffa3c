//! Directed rounding of operations on single doubles, without changing the processor's rounding mode.
//!
//! Each operation is done to nearest, and the sign of its exact error tells on which side the true value lies. An
//! infinite operand stands for a limit, and the result is that limit.

use std::cmp::Ordering;

use super::End;

/// One real number: equal to both fields if they are equal, and otherwise strictly between them.
#[derive(Clone, Copy)]
pub(super) struct Enclosure {
    pub below: f64,
    pub above: f64,
}

impl Enclosure {
    pub const fn exact(value: f64) -> Self {
        Self { below: value, above: value }
    }

    /// The number that lies on the given side of `nearest`, short of the next double.
    pub fn beside(nearest: f64, side: Ordering) -> Self {
        match side {
            Ordering::Less => Self { below: nearest.next_down(), above: nearest },
            Ordering::Equal => Self::exact(nearest),
            Ordering::Greater => Self { below: nearest, above: nearest.next_up() },
        }
    }

    /// A finite number that was rounded to `infinity`.
    fn overflowed(infinity: f64) -> Self {
        Self::beside(infinity, sign(-infinity))
    }

    /// The number that `estimate` misses by less than `ulps` units in the number's last place.
    pub fn around(estimate: f64, ulps: u32) -> Self {
        let binade = |value: f64| value.abs().to_bits() >> 52;
        let widen = |step: fn(f64) -> f64| {
            let advance = |from: f64| (0..ulps).fold(from, |value, _| step(value));
            let end = advance(estimate);
            // Past a power of two, the unit is twice the size of the steps taken so far.
            if binade(end) > binade(estimate) { advance(end) } else { end }
        };
        Self { below: widen(f64::next_down), above: widen(f64::next_up) }
    }

    /// The same number, given that it lies strictly between `below` and `above`.
    pub fn within(self, below: f64, above: f64) -> Self {
        Self { below: self.below.max(below), above: self.above.min(above) }
    }

    pub fn is_exact(self) -> bool {
        self.below == self.above
    }

    /// A lower end at this number, which is itself left out if `open`.
    pub fn low(self, open: bool) -> End {
        End { value: self.below, open: open || !self.is_exact() }
    }

    /// An upper end at this number, which is itself left out if `open`.
    pub fn high(self, open: bool) -> End {
        End { value: self.above, open: open || !self.is_exact() }
    }
}

fn sign(value: f64) -> Ordering {
    if value == 0.0 { Ordering::Equal } else { value.total_cmp(&0.0) }
}

/// 2 to the power `exponent`, which must give a normal double.
pub(super) const fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}

/// Compares the exact `a × b` with `c`. The product must be zero, or within a small factor of `c`.
fn compare_product(a: f64, b: f64, c: f64) -> Ordering {
    const TINY: f64 = power_of_two(-900);
    const SCALE: f64 = power_of_two(200);
    if c.abs() >= TINY {
        return sign(a.mul_add(b, -c));
    }
    // The difference may be as small as 2⁻¹⁰⁶ of the product, and would underflow to zero unscaled.
    let (small, large) = if a.abs() < b.abs() { (a, b) } else { (b, a) };
    sign((small * SCALE).mul_add(large, -c * SCALE))
}

/// `a + b`, unless they are opposite infinities.
pub(super) fn sum(a: f64, b: f64) -> Enclosure {
    let nearest = a + b;
    if nearest.is_infinite() {
        return if a.is_finite() && b.is_finite() { Enclosure::overflowed(nearest) } else { Enclosure::exact(nearest) };
    }
    // Dekker's two-sum: with the larger operand first, neither subtraction rounds or overflows.
    let (small, large) = if a.abs() < b.abs() { (a, b) } else { (b, a) };
    Enclosure::beside(nearest, sign(small - (nearest - large)))
}

/// `a × b`, where zero times infinity is zero.
pub(super) fn product(a: f64, b: f64) -> Enclosure {
    let nearest = a * b;
    if a == 0.0 || b == 0.0 {
        Enclosure::exact(0.0)
    } else if a.is_infinite() || b.is_infinite() {
        Enclosure::exact(nearest)
    } else if nearest.is_infinite() {
        Enclosure::overflowed(nearest)
    } else if nearest == 0.0 {
        Enclosure::beside(0.0, sign(nearest.signum()))
    } else {
        Enclosure::beside(nearest, compare_product(a, b, nearest))
    }
}

/// `a / b` for `b ≥ 0`, unless both are infinite. Zero divided by anything is zero.
pub(super) fn quotient(a: f64, b: f64) -> Enclosure {
    let nearest = a / b;
    if a == 0.0 {
        Enclosure::exact(0.0)
    } else if a.is_infinite() || b.is_infinite() || b == 0.0 {
        Enclosure::exact(nearest)
    } else if nearest.is_infinite() {
        Enclosure::overflowed(nearest)
    } else {
        Enclosure::beside(nearest, compare_product(nearest, b, a).reverse())
    }
}

/// The square root of `a ≥ 0`.
pub(super) fn square_root(a: f64) -> Enclosure {
    let nearest = a.sqrt();
    if a.is_infinite() {
        return Enclosure::exact(a);
    }
    Enclosure::beside(nearest, compare_product(nearest, nearest, a).reverse())
}
