//! Rewriting a polynomial by rules, without fractions.

use std::mem::take;
use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::arithmetic::{Term, cancel, degree, sort};
use super::gcd::gcd;
use super::{Budget, Monomial, Order, Polynomial, Unknown};

/// Where coefficients live.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Field {
    Rationals,
    /// The integers modulo 2: every coefficient is 1, and like terms cancel.
    Bits,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Ring {
    pub field: Field,
    pub order: Order,
}

/// An equation, read as a way to rewrite its highest monomial.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Rule {
    /// In descending order and not empty. The coefficients share no factor, and the first is positive.
    pub terms: Vec<Term>,
    /// The mask of the head.
    pub mask: u64,
}

impl Rule {
    pub fn head(&self) -> &Monomial {
        &self.terms[0].monomial
    }

    /// The polynomial whose highest term has the coefficient 1.
    pub fn monic(&self) -> Polynomial {
        let mut terms = self.terms.clone();
        sort(&mut terms, Order::Lex);
        Polynomial { terms, denominator: self.terms[0].coefficient.clone() }
    }
}

/// The first rule that rewrites `monomial`, with its index. Older rules tend to have shorter coefficients.
pub(super) fn rule_for<'a>(rules: &'a [Arc<Rule>], monomial: &Monomial) -> Option<(usize, &'a Arc<Rule>)> {
    let absent = !monomial.mask();
    rules.iter().enumerate().find(|(_, rule)| rule.mask & absent == 0 && rule.head().divides(monomial))
}

/// A polynomial while it is rewritten.
pub(super) struct Reduction {
    ring: Ring,
    /// In descending order.
    terms: Vec<Term>,
    /// Zero when only the roots matter, so that any common factor cancels.
    denominator: BigInt,
}

impl Reduction {
    /// Starts from a polynomial whose value is to be kept.
    pub fn exact(ring: Ring, polynomial: &Polynomial, budget: &mut Budget) -> Result<Self, Unknown> {
        budget.admit_terms(polynomial.terms.len())?;
        budget.admit_degree(polynomial.degree())?;
        polynomial.terms.iter().try_for_each(|term| budget.admit_coefficient(&term.coefficient))?;
        let mut terms = polynomial.terms.clone();
        sort(&mut terms, ring.order);
        Ok(Self { ring, terms, denominator: polynomial.denominator.clone() })
    }

    /// Starts from the equation `rule · factor = 0`.
    pub fn multiple(ring: Ring, rule: &Rule, factor: &Monomial, budget: &mut Budget) -> Result<Self, Unknown> {
        let shifted =
            |term: &Term| Term { monomial: term.monomial.times(factor), coefficient: term.coefficient.clone() };
        let terms: Vec<_> = rule.terms.iter().map(shifted).collect();
        budget.admit_degree(degree(&terms))?;
        Ok(Self { ring, terms, denominator: BigInt::zero() })
    }

    /// Rewrites the terms from position `at` on until no rule applies. `applied` hears the index of every rule that is
    /// used, and the degree of the monomial that it is multiplied by.
    pub fn reduce(
        &mut self,
        mut at: usize,
        rules: &[Arc<Rule>],
        mut applied: impl FnMut(usize, u32),
        budget: &mut Budget,
    ) -> Result<(), Unknown> {
        // Common factors are dear to find, so they are sought only after the coefficients have grown.
        let mut growth = 0;
        while let Some(term) = self.terms.get(at) {
            budget.work(1 + rules.len() as u64 / 16)?;
            let Some((index, rule)) = rule_for(rules, &term.monomial) else {
                at += 1;
                continue;
            };
            applied(index, term.monomial.degree() - rule.head().degree());
            let bits = term.coefficient.bits();
            growth += self.eliminate(at, rule, budget)?;
            if growth > 256 + bits / 2 {
                cancel(&mut self.terms, &mut self.denominator, budget)?;
                growth = 0;
            }
        }
        Ok(())
    }

    /// Removes the term at position `at` by a rule whose head divides it. Returns the bits that the others grew by.
    pub fn eliminate(&mut self, at: usize, rule: &Rule, budget: &mut Budget) -> Result<u64, Unknown> {
        let Ring { field, order } = self.ring;
        let mut lower = self.terms.split_off(at).into_iter().peekable();
        let Some(target) = lower.next() else { return Ok(0) };
        let shift = target.monomial.over(rule.head());
        let common = gcd(&target.coefficient, &rule.terms[0].coefficient);
        let scale = &rule.terms[0].coefficient / &common;
        let factor = if field == Field::Bits { BigInt::one() } else { -target.coefficient / &common };

        let rescale = |coefficient: &mut BigInt, budget: &mut Budget| {
            if !scale.is_one() {
                *coefficient *= &scale;
            }
            budget.admit_coefficient(coefficient)
        };
        if !scale.is_one() {
            rescale(&mut self.denominator, budget)?;
            self.terms.iter_mut().try_for_each(|term| rescale(&mut term.coefficient, budget))?;
        }
        for added in &rule.terms[1..] {
            let monomial = added.monomial.times(&shift);
            budget.admit_degree(monomial.degree())?;
            while let Some(mut term) = lower.next_if(|term| order.compare(&term.monomial, &monomial).is_gt()) {
                rescale(&mut term.coefficient, budget)?;
                self.terms.push(term);
            }
            let mut coefficient = &added.coefficient * &factor;
            if let Some(mut like) = lower.next_if(|term| term.monomial == monomial) {
                if field == Field::Bits {
                    continue;
                }
                rescale(&mut like.coefficient, budget)?;
                coefficient += like.coefficient;
            }
            budget.admit_coefficient(&coefficient)?;
            if !coefficient.is_zero() {
                self.terms.push(Term { monomial, coefficient });
            }
        }
        for mut term in lower {
            rescale(&mut term.coefficient, budget)?;
            self.terms.push(term);
        }
        budget.admit_terms(self.terms.len())?;
        Ok(scale.bits() - 1)
    }

    /// The value of a reduction that began with [`Reduction::exact`].
    pub fn into_polynomial(self) -> Polynomial {
        Polynomial::new(self.terms, self.denominator)
    }

    /// The equation as a rule, unless it is `0 = 0`.
    pub fn into_rule(self, budget: &mut Budget) -> Result<Option<Arc<Rule>>, Unknown> {
        let mut terms = self.terms;
        cancel(&mut terms, &mut BigInt::zero(), budget)?;
        let Some(first) = terms.first() else { return Ok(None) };
        let mask = first.monomial.mask();
        if first.coefficient.is_negative() {
            terms.iter_mut().for_each(|term| term.coefficient = -take(&mut term.coefficient));
        }
        terms.shrink_to_fit();
        Ok(Some(Arc::new(Rule { terms, mask })))
    }
}
