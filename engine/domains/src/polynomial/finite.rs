//! Linear algebra for systems with finitely many solutions, after Faugère, Gianni, Lazard and Mora (1993).

use std::collections::BTreeSet;

use num_bigint::BigInt;
use num_rational::BigRational;

use super::arithmetic::ratio;
use super::{Basis, Budget, Monomial, Order, Polynomial, Unknown};

/// The variables of which a power is a head. Every other variable takes all but finitely many values.
pub(super) fn bounded_variables(basis: &Basis) -> BTreeSet<u32> {
    let heads = basis.rules.iter().map(|rule| rule.head().powers());
    heads.filter(|powers| powers.len() == 1).map(|powers| powers[0].0).collect()
}

/// A variable of the basis that takes infinitely many values, if there is one.
pub(super) fn unbounded_variable(basis: &Basis) -> Option<u32> {
    basis.variables().difference(&bounded_variables(basis)).last().copied()
}

/// A basis for finitely many of the solutions of a consistent basis, and at least one.
pub(super) fn sample(basis: &Basis, budget: &mut Budget) -> Result<Basis, Unknown> {
    let mut sample = basis.clone();
    // Fixing one variable can make another drop out of the basis, and that one needs a value too.
    let variables = basis.variables();
    let mut value = 0;
    while let Some(&variable) = variables.difference(&bounded_variables(&sample)).last() {
        value += 1;
        let mut narrower = sample.clone();
        narrower.add(&[&Polynomial::variable(variable) - &Polynomial::from(value)], budget)?;
        if !narrower.is_inconsistent() {
            (sample, value) = (narrower, 0);
        }
    }
    Ok(sample)
}

/// The value of a variable, if it has only one in the finitely many solutions of a consistent basis.
pub(super) fn only_value(basis: &Basis, variable: u32, budget: &mut Budget) -> Result<Option<BigRational>, Unknown> {
    let minimal = relations(basis, &BTreeSet::from([variable]), budget)?.swap_remove(0);
    let degree = minimal.degree();
    let second = minimal.terms().find(|(_, monomial)| monomial.degree() + 1 == degree);
    let mean = -second.map(|(coefficient, _)| coefficient).unwrap_or_default() / BigInt::from(degree);
    // Compares with the binomial coefficients of (x − mean)^degree one by one, as most differ early.
    let mut expected = BigRational::from_integer(1.into());
    let mut terms = minimal.terms().peekable();
    for exponent in (0..=degree).rev() {
        budget.work(1 + expected.numer().bits())?;
        let actual = terms.next_if(|(_, monomial)| monomial.degree() == exponent);
        if actual.map(|(coefficient, _)| coefficient).unwrap_or_default() != expected {
            return Ok(None);
        }
        expected = -expected * &mean * BigInt::from(exponent) / BigInt::from(degree - exponent + 1);
    }
    Ok(Some(mean))
}

/// The least polynomial in `variable` alone that a consistent basis implies. Where the solutions are infinitely many
/// there may be none, and it looks only up to twice the degree of the basis.
pub(super) fn eliminant(basis: &Basis, variable: u32, budget: &mut Budget) -> Result<Option<Polynomial>, Unknown> {
    if !bounded_variables(basis).contains(&variable) {
        return Ok(None);
    }
    let highest = basis.rules.iter().map(|rule| rule.head().degree()).max().unwrap_or(0);
    let max_degree = if unbounded_variable(basis).is_some() { 2 * highest } else { u32::MAX };
    let (unknown, mut rows) = (Polynomial::variable(variable), Vec::new());
    let (mut power, mut remainder) = (Polynomial::from(1), Polynomial::from(1));
    loop {
        let mut row = Row { combination: power.clone(), remainder: remainder.clone() };
        rows.iter().try_for_each(|pivot| row.eliminate(pivot, budget))?;
        if row.remainder.is_zero() || power.degree() == max_degree {
            return Ok(row.remainder.is_zero().then_some(row.combination));
        }
        rows.push(row);
        power = power.times(&unknown, budget)?;
        remainder = basis.normal_form(&remainder.times(&unknown, budget)?, budget)?;
    }
}

/// A combination of monomials, and its normal form.
struct Row {
    combination: Polynomial,
    remainder: Polynomial,
}

impl Row {
    /// Subtracts the multiple of `pivot` that removes its first monomial from the remainder.
    fn eliminate(&mut self, pivot: &Self, budget: &mut Budget) -> Result<(), Unknown> {
        let lead = &pivot.remainder.terms[0];
        let found = self.remainder.terms.binary_search_by(|term| Order::Lex.compare(&lead.monomial, &term.monomial));
        let Ok(at) = found else { return budget.work(1) };
        let numerator = -&self.remainder.terms[at].coefficient * &pivot.remainder.denominator;
        let factor = ratio(&numerator, &(&self.remainder.denominator * &lead.coefficient));
        for (mine, theirs) in [(&mut self.combination, &pivot.combination), (&mut self.remainder, &pivot.remainder)] {
            *mine = &*mine + &theirs.scaled(&factor);
            mine.terms.iter().try_for_each(|term| budget.admit_coefficient(&term.coefficient))?;
        }
        Ok(())
    }
}

/// The reduced lexicographic basis, lowest member first, of the relations among some variables of a system with
/// finitely many solutions. Each is a linear dependence among the normal forms of monomials.
pub(super) fn relations(
    basis: &Basis,
    variables: &BTreeSet<u32>,
    budget: &mut Budget,
) -> Result<Vec<Polynomial>, Unknown> {
    let mut relations: Vec<Polynomial> = Vec::new();
    let mut rows: Vec<Row> = Vec::new();
    let mut terms = 0;
    // Monomials in descending order, each with a polynomial that has the same normal form.
    let mut pending = vec![(Monomial::default(), Polynomial::from(1))];
    while let Some((monomial, equivalent)) = pending.pop() {
        if relations.iter().any(|relation| relation.terms[0].monomial.divides(&monomial)) {
            continue;
        }
        budget.admit_degree(monomial.degree())?;
        let remainder = basis.normal_form(&equivalent, budget)?;
        let mut row = Row { combination: Polynomial::monomial(monomial.clone()), remainder: remainder.clone() };
        rows.iter().try_for_each(|pivot| row.eliminate(pivot, budget))?;
        terms += row.combination.terms.len() + row.remainder.terms.len();
        budget.admit_terms(terms + pending.len())?;
        if row.remainder.is_zero() {
            relations.push(row.combination);
            continue;
        }
        rows.push(row);
        for &variable in variables {
            let next = monomial.times(&Monomial::variable(variable));
            if let Err(at) = pending.binary_search_by(|(other, _)| Order::Lex.compare(&next, other)) {
                pending.insert(at, (next, remainder.times(&Polynomial::variable(variable), budget)?));
            }
        }
    }
    Ok(relations)
}
