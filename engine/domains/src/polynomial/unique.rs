//! The variables that have only one value.
//!
//! Deciding that exactly takes each variable's minimal polynomial, which can cost far more than the basis did. Most
//! variables have several values, and that can be proved modulo a prime: a variable has one value only if multiplying
//! by it, less the mean of its values, is nilpotent.

use num_integer::Integer;
use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

use super::{Basis, Budget, Monomial, Polynomial, Unknown};
use crate::real::Rational;

const PRIME: u64 = 4_294_967_291;
/// The proof takes time cubic in the number of solutions, so it is tried up to this many.
const MAX_SOLUTIONS: usize = 300;

/// The variables with the same value in all solutions of a consistent basis, ascending.
pub fn unique_values(basis: &Basis, budget: &mut Budget) -> Result<Vec<(u32, Rational)>, Unknown> {
    let Some(monomials) = irreducible_monomials(basis, budget)? else { return basis.values(budget) };
    let positions: FxHashMap<&Monomial, usize> =
        monomials.iter().flat_map(|monomial| monomial.terms().map(|term| term.1)).zip(0..).collect();
    let mut values = Vec::new();
    for variable in basis.variables() {
        let unknown = Polynomial::variable(variable);
        if let Some(value) = basis.normal_form(&unknown, budget)?.as_constant() {
            values.push((variable, value));
            continue;
        }
        let mut columns = Vec::new();
        for monomial in &monomials {
            let image = basis.normal_form(&monomial.times(&unknown, budget)?, budget)?;
            let entries = image.terms().map(|(coefficient, row)| Some((positions[row], residue(&coefficient)?)));
            columns.push(entries.collect::<Option<Vec<_>>>());
        }
        if columns.into_iter().collect::<Option<Vec<_>>>().is_none_or(|columns| may_have_one_value(&columns)) {
            return basis.values(budget);
        }
    }
    Ok(values)
}

/// The monomials that no member rewrites, with 1 first, if they are few.
fn irreducible_monomials(basis: &Basis, budget: &mut Budget) -> Result<Option<Vec<Polynomial>>, Unknown> {
    let head =
        |member: Polynomial| member.terms().map(|term| term.1).max_by(|a, b| basis.order().compare(a, b)).cloned();
    let heads: Vec<Monomial> = basis.polynomials().filter_map(head).collect();
    let divides = |head: &Monomial, monomial: &Monomial| {
        head.powers().iter().all(|low| monomial.powers().iter().any(|high| low.0 == high.0 && low.1 <= high.1))
    };
    let mut monomials = vec![Polynomial::from(1)];
    for variable in basis.variables() {
        let mut next = 0;
        while let Some(known) = monomials.get(next) {
            let multiple = known.times(&Polynomial::variable(variable), budget)?;
            if multiple.terms().all(|(_, monomial)| !heads.iter().any(|head| divides(head, monomial))) {
                monomials.push(multiple);
            }
            if monomials.len() > MAX_SOLUTIONS {
                return Ok(None);
            }
            next += 1;
        }
    }
    Ok(Some(monomials))
}

/// `columns` are those of the matrix that multiplies by a variable, as rows and entries.
fn may_have_one_value(columns: &[Vec<(usize, u64)>]) -> bool {
    let diagonal = columns.iter().enumerate().flat_map(|(at, column)| column.iter().filter(move |entry| entry.0 == at));
    let mean = diagonal.map(|entry| entry.1).sum::<u64>() % PRIME * inverse(columns.len() as u64) % PRIME;
    let mut power = vec![0; columns.len()];
    power[0] = 1;
    for _ in columns {
        let mut next: Vec<u64> = power.iter().map(|entry| entry * (PRIME - mean) % PRIME).collect();
        for (column, factor) in columns.iter().zip(power) {
            column.iter().for_each(|&(row, entry)| next[row] = (next[row] + factor * entry) % PRIME);
        }
        power = next;
    }
    power.iter().all(|&entry| entry == 0)
}

/// It has none if the prime divides the denominator.
fn residue(value: &Rational) -> Option<u64> {
    let [numerator, denominator] = [value.numer(), value.denom()].map(|part| part.mod_floor(&PRIME.into()).to_u64());
    Some(numerator? * inverse(denominator.filter(|&denominator| denominator != 0)?) % PRIME)
}

fn inverse(value: u64) -> u64 {
    (value as i64).extended_gcd(&(PRIME as i64)).x.rem_euclid(PRIME as i64) as u64
}
