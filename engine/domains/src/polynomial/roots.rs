//! The real roots of a polynomial in one variable, by Sturm's theorem.

use num_bigint::{BigInt, Sign};
use num_traits::{One, Signed, Zero};

use super::arithmetic::ratio;
use super::gcd::gcd;
use super::{Budget, Polynomial, Unknown};
use crate::real::{Number, around};

/// An irrational root is enclosed to so many leading bits.
const ENCLOSED_BITS: u32 = 24;

/// Coefficients from the constant up. The last is not zero.
type Dense = Vec<BigInt>;

/// The numbers above `low / scale` and up to `high / scale`.
struct Bracket {
    low: BigInt,
    high: BigInt,
    scale: BigInt,
}

impl Bracket {
    fn halves(self) -> [Self; 2] {
        let (middle, scale) = (&self.low + &self.high, self.scale << 1u8);
        [
            Self { low: self.low << 1, high: middle.clone(), scale: scale.clone() },
            Self { low: middle, high: self.high << 1, scale },
        ]
    }
}

/// The distinct real roots, ascending, of a polynomial in exactly one variable. The rational ones are exact.
pub(super) fn real_roots(polynomial: &Polynomial, budget: &mut Budget) -> Result<Vec<Number>, Unknown> {
    let mut dense = vec![BigInt::zero(); polynomial.degree() as usize + 1];
    polynomial.terms.iter().for_each(|term| dense[term.monomial.degree() as usize].clone_from(&term.coefficient));
    let mut chain = sturm_chain(dense, budget)?;
    if let Some(repeated) = chain.last().filter(|last| last.len() > 1) {
        chain = sturm_chain(divide(&chain[0], repeated, budget)?.0, budget)?;
    }
    let changes = |at: &BigInt, scale: &BigInt, budget: &mut Budget| -> Result<usize, Unknown> {
        let mut signs = chain.iter().map(|p| sign(p, at, scale, budget)).collect::<Result<Vec<_>, _>>()?;
        signs.retain(|&sign| sign != Sign::NoSign);
        Ok(signs.windows(2).filter(|pair| pair[0] != pair[1]).count())
    };
    let reach = root_bound(&chain[0]);
    let all = Bracket { low: -&reach, high: reach, scale: BigInt::one() };
    let mut pending = vec![(changes(&all.low, &all.scale, budget)?, changes(&all.high, &all.scale, budget)?, all)];
    let mut roots = Vec::new();
    while let Some((at_low, at_high, bracket)) = pending.pop() {
        match at_low - at_high {
            0 => {}
            1 => roots.push(only_root(&chain[0], bracket, budget)?),
            _ => {
                let [lower, upper] = bracket.halves();
                let at_middle = changes(&lower.high, &lower.scale, budget)?;
                pending.extend([(at_middle, at_high, upper), (at_low, at_middle, lower)]);
            }
        }
    }
    Ok(roots)
}

/// A power of two above the magnitude of every root, after Fujiwara.
fn root_bound(p: &[BigInt]) -> BigInt {
    let leading = p[p.len() - 1].bits();
    let exponents =
        p.iter().rev().zip(0..).skip(1).map(|(c, below)| (c.bits() + 1).saturating_sub(leading).div_ceil(below));
    BigInt::one() << (exponents.max().unwrap_or(0) + 1)
}

/// The one root in `bracket`, which is simple.
fn only_root(p: &[BigInt], mut bracket: Bracket, budget: &mut Budget) -> Result<Number, Unknown> {
    let (leading, at_high) = (p[p.len() - 1].abs(), sign(p, &bracket.high, &bracket.scale, budget)?);
    let mut may_be_rational = true;
    loop {
        let Bracket { low, high, scale } = &bracket;
        let width = high - low;
        // A rational root is a multiple of `1 / leading`, and a bracket this narrow holds at most one of those.
        if may_be_rational && &width * &leading < *scale {
            let multiple = ratio(&(high * &leading), scale).floor().to_integer();
            if &multiple * scale > low * &leading && sign(p, &multiple, &leading, budget)? == Sign::NoSign {
                return Ok(Number::Exact(ratio(&multiple, &leading)));
            }
            may_be_rational = false;
        }
        if !may_be_rational && width << ENCLOSED_BITS < high.abs() {
            return Ok(Number::Within(around(&ratio(low, scale)).hull(around(&ratio(high, scale)))));
        }
        let [lower, upper] = bracket.halves();
        bracket = match sign(p, &lower.high, &lower.scale, budget)? {
            Sign::NoSign => return Ok(Number::Exact(ratio(&lower.high, &lower.scale))),
            at_middle if at_middle == at_high => lower,
            _ => upper,
        };
    }
}

/// The sign of `p` at `numerator / denominator`. The denominator is positive.
fn sign(p: &[BigInt], numerator: &BigInt, denominator: &BigInt, budget: &mut Budget) -> Result<Sign, Unknown> {
    let (mut value, mut power) = (BigInt::zero(), BigInt::one());
    for coefficient in p.iter().rev() {
        value = value * numerator + coefficient * &power;
        power *= denominator;
        budget.work(1 + power.bits() * (1 + denominator.bits() / 256) / 256)?;
    }
    Ok(value.sign())
}

/// `p`, its derivative, and the negated remainders of Euclid's algorithm, each up to a positive factor.
fn sturm_chain(p: Dense, budget: &mut Budget) -> Result<Vec<Dense>, Unknown> {
    let mut next: Dense = p.iter().zip(0u32..).skip(1).map(|(coefficient, exponent)| coefficient * exponent).collect();
    let mut chain = vec![primitive(p, budget)?];
    while !next.is_empty() {
        let divisor = primitive(next, budget)?;
        next = divide(&chain[chain.len() - 1], &divisor, budget)?.1.into_iter().map(|c| -c).collect();
        chain.push(divisor);
    }
    Ok(chain)
}

fn primitive(p: Dense, budget: &mut Budget) -> Result<Dense, Unknown> {
    let mut common = p[p.len() - 1].abs();
    for coefficient in p.iter().filter(|coefficient| !coefficient.is_zero()) {
        budget.work(1 + coefficient.bits() / 8)?;
        common = gcd(&common, coefficient);
    }
    Ok(p.into_iter().map(|coefficient| coefficient / &common).collect())
}

/// The quotient and the remainder of a positive multiple of `p`.
fn divide(p: &[BigInt], divisor: &[BigInt], budget: &mut Budget) -> Result<(Dense, Dense), Unknown> {
    let leading = &divisor[divisor.len() - 1];
    let (mut quotient, mut rest, scale) =
        (vec![BigInt::zero(); p.len() + 1 - divisor.len()], p.to_vec(), leading.abs());
    while let Some(shift) = rest.len().checked_sub(divisor.len()) {
        quotient.iter_mut().for_each(|coefficient| *coefficient *= &scale);
        quotient[shift] = &rest[rest.len() - 1] * leading.signum();
        for (exponent, coefficient) in rest.iter_mut().enumerate() {
            *coefficient *= &scale;
            if let Some(at) = exponent.checked_sub(shift) {
                *coefficient -= &quotient[shift] * &divisor[at];
            }
            budget.admit_coefficient(coefficient)?;
        }
        rest.truncate(rest.iter().rposition(|coefficient| !coefficient.is_zero()).map_or(0, |last| last + 1));
    }
    Ok((quotient, rest))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::real::{Rational, integer, nearest};

    #[test]
    fn finds_the_planted_roots_and_no_others() -> Result<(), Unknown> {
        let (mut rng, budget, x) = (fastrand::Rng::with_seed(8), &mut Budget::default(), Polynomial::variable(0));
        for _ in 0..300 {
            let (mut product, mut planted) = (Polynomial::from(rng.choice([-3, 1, 7]).unwrap()), Vec::new());
            for _ in 0..rng.usize(1..5) {
                let size = rng.choice([3, 20, 1_000_000]).unwrap();
                let centre = Rational::new(rng.i64(-size..=size).into(), rng.i64(1..=size).into());
                let (shifted, square) = (&x - &centre.clone().into(), rng.choice([0, 0, 0, 2, 3, -1]).unwrap());
                let factor = match square {
                    0 => shifted,
                    _ => &shifted.power(2, budget)? - &integer(square).into(),
                };
                product = product.times(&factor.power(rng.u64(1..4), budget)?, budget)?;
                let near = [-1.0, 1.0].map(|side| nearest(&centre) + side * f64::from(square).sqrt());
                planted.extend(near.map(|near| (near, (square == 0).then(|| centre.clone()))));
            }
            planted.retain(|root| !root.0.is_nan());
            planted.sort_by(|a, b| a.0.total_cmp(&b.0));
            planted.dedup();
            let roots = real_roots(&product, budget)?;
            assert_eq!(roots.len(), planted.len(), "{planted:?}");
            for (root, (near, exact)) in roots.into_iter().zip(planted) {
                match exact {
                    Some(exact) => assert_eq!(root, Number::Exact(exact)),
                    None => {
                        let (range, rounding) = (root.enclosure(), 1e-14 * near.abs().max(1.0));
                        assert!(matches!(root, Number::Within(_)) && range.width() <= 1e-6 * near.abs(), "{root:?}");
                        assert!(range.infimum() - rounding <= near && near <= range.supremum() + rounding, "{root:?}");
                    }
                }
            }
        }
        Ok(())
    }
}
