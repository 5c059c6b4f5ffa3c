//! Greatest common divisors by Lehmer's method, which takes many of Euclid's steps on the leading words alone.
//!
//! The binary method of `num-bigint` passes over both numbers once for every bit.

use std::mem::{replace, swap};

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};

/// The greatest common divisor, which is never negative.
pub(super) fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (mut large, mut small) = (a.abs(), b.abs());
    if large < small {
        swap(&mut large, &mut small);
    }
    while !small.is_zero() {
        if let (Some(mut x), Some(mut y)) = (large.to_u64(), small.to_u64()) {
            while y != 0 {
                (x, y) = (y, x % y);
            }
            return x.into();
        }
        let shift = large.bits() - 61;
        let leading = |number: &BigInt| (number >> shift).to_i64().expect("61 bits are left");
        let [p, q, r, s] = certain_steps(leading(&large), leading(&small));
        if q == 0 {
            let remainder = &large % &small;
            large = replace(&mut small, remainder);
        } else {
            (large, small) = (&large * p + &small * q, &large * r + &small * s);
        }
    }
    large
}

/// The matrix of those steps of Euclid's algorithm that are the same whatever bits follow `x` and `y`.
fn certain_steps(mut x: i64, mut y: i64) -> [i64; 4] {
    let [mut p, mut q, mut r, mut s] = [1, 0, 0, 1];
    while y + r > 0 && y + s > 0 {
        let quotient = (x + p) / (y + r);
        if quotient != (x + q) / (y + s) {
            break;
        }
        [p, q, r, s] = [r, s, p - quotient * r, q - quotient * s];
        (x, y) = (y, x - quotient * y);
    }
    [p, q, r, s]
}
