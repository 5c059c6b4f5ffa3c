//! The canonical form of polynomial equations, and what it answers.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::sync::Arc;

use num_rational::BigRational;

use super::buchberger::complete;
use super::reduction::{Field, Reduction, Ring, Rule};
use super::{Budget, Order, Polynomial, Unknown, finite, print, roots};
use crate::real::Number;

/// The terms and bits past which a lexicographic basis is sought by way of a graded one.
const DIRECT_LEX_LIMITS: (usize, u64) = (2_000, 512);

/// The reduced Gröbner basis of equations `p = 0` over the complex numbers.
///
/// Two bases in one order are equal exactly when their equations generate the same ideal. A clone takes constant time,
/// so the way to retract equations is to keep the basis from before they were added.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Basis {
    pub(super) ring: Ring,
    /// The highest head comes first.
    pub(super) rules: Arc<[Arc<Rule>]>,
}

impl Basis {
    /// The basis of no equations.
    pub fn new(order: Order) -> Self {
        Self { ring: Ring { field: Field::Rationals, order }, rules: Arc::default() }
    }

    /// The monomial order.
    pub fn order(&self) -> Order {
        self.ring.order
    }

    /// Adds the equation `p = 0` for each polynomial. After an error the basis is as it was.
    pub fn add(&mut self, equations: &[Polynomial], budget: &mut Budget) -> Result<(), Unknown> {
        if !self.is_inconsistent() {
            self.rules = match self.ring {
                Ring { field: Field::Rationals, order: Order::Lex } => self.complete_lex(equations, budget)?,
                ring => complete(ring, &self.rules, equations, budget)?,
            }
            .into();
        }
        Ok(())
    }

    /// Buchberger's algorithm swells in the lexicographic order, so all but easy systems take the graded way round.
    fn complete_lex(&self, equations: &[Polynomial], budget: &mut Budget) -> Result<Vec<Arc<Rule>>, Unknown> {
        let direct = |budget: &mut Budget| complete(self.ring, &self.rules, equations, budget);
        let (terms, bits) = DIRECT_LEX_LIMITS;
        let held: usize = self.rules.iter().map(|rule| rule.terms.len()).sum();
        unless_too_large(budget.tightened(held + terms, bits, direct))
            .or_else(|| unless_too_large(self.complete_by_way_of_graded(equations, budget)))
            .unwrap_or_else(|| direct(budget))
    }

    fn complete_by_way_of_graded(
        &self,
        equations: &[Polynomial],
        budget: &mut Budget,
    ) -> Result<Vec<Arc<Rule>>, Unknown> {
        let mut graded = Self::new(Order::GradedReverseLex);
        graded.add(&self.polynomials().chain(equations.iter().cloned()).collect::<Vec<_>>(), budget)?;
        if finite::unbounded_variable(&graded).is_some() {
            return complete(self.ring, &[], &graded.polynomials().collect::<Vec<_>>(), budget);
        }
        let relations = finite::relations(&graded, &graded.variables(), budget)?;
        let rule = |relation| Reduction::exact(self.ring, relation, budget)?.into_rule(budget);
        relations.iter().rev().map(rule).filter_map(Result::transpose).collect()
    }

    /// Whether the equations have no solution, so that the basis is {1}.
    pub fn is_inconsistent(&self) -> bool {
        self.rules.first().is_some_and(|rule| rule.head().degree() == 0)
    }

    /// The members, each with the leading coefficient 1, in descending order of their leading monomials.
    pub fn polynomials(&self) -> impl ExactSizeIterator<Item = Polynomial> {
        self.rules.iter().map(|rule| rule.monic())
    }

    /// The variables that occur in the members.
    pub fn variables(&self) -> BTreeSet<u32> {
        self.rules.iter().flat_map(|rule| &rule.terms).flat_map(|term| term.monomial.variables()).collect()
    }

    /// The members as equations such as `x^2 = 1/2*y - 3`, each solved for its leading monomial.
    pub fn equations<N: Display>(&self, name: impl Fn(u32) -> N) -> Vec<String> {
        self.rules.iter().map(|rule| print::equation(rule, &name)).collect()
    }

    /// The remainder by the basis. Two polynomials have the same one exactly when their difference is in the ideal.
    pub fn normal_form(&self, polynomial: &Polynomial, budget: &mut Budget) -> Result<Polynomial, Unknown> {
        let mut reduction = Reduction::exact(self.ring, polynomial, budget)?;
        reduction.reduce(0, &self.rules, |_, _| {}, budget)?;
        Ok(reduction.into_polynomial())
    }

    /// Whether the polynomial is in the ideal.
    pub fn contains(&self, polynomial: &Polynomial, budget: &mut Budget) -> Result<bool, Unknown> {
        Ok(self.normal_form(polynomial, budget)?.is_zero())
    }

    /// Whether the polynomial is zero at every solution, that is, in the radical: `x^2 = 0` implies `x = 0`.
    pub fn implies(&self, polynomial: &Polynomial, budget: &mut Budget) -> Result<bool, Unknown> {
        let remainder = self.normal_form(polynomial, budget)?;
        if remainder.degree() == 0 {
            return Ok(remainder.is_zero());
        }
        // It has no inverse at any solution exactly when it is zero at all of them.
        let used = &self.variables() | &remainder.variables();
        let inverse =
            (0..=u32::MAX).rev().find(|variable| !used.contains(variable)).ok_or(Unknown::Terms(used.len()))?;
        let mut inverted = self.clone();
        inverted.add(&[&remainder.times(&Polynomial::variable(inverse), budget)? - &Polynomial::from(1)], budget)?;
        Ok(inverted.is_inconsistent())
    }

    /// The variables that have the same value in every solution, in ascending order; none if there is no solution.
    ///
    /// Such a value is always rational. It is found also where the basis only holds a power, as in `x^2 = 2*x - 1`.
    pub fn values(&self, budget: &mut Budget) -> Result<Vec<(u32, BigRational)>, Unknown> {
        let mut values = Vec::new();
        let mut sample = None;
        for variable in finite::bounded_variables(self) {
            let unknown = Polynomial::variable(variable);
            if let Some(value) = self.normal_form(&unknown, budget)?.as_constant() {
                values.push((variable, value));
            } else {
                let sample = match &sample {
                    Some(sample) => sample,
                    None => &*sample.insert(finite::sample(self, budget)?),
                };
                if let Some(value) = finite::only_value(sample, variable, budget)?
                    && (sample == self || self.implies(&(&unknown - &value.clone().into()), budget)?)
                {
                    values.push((variable, value));
                }
            }
        }
        Ok(values)
    }

    /// The real numbers, ascending, outside which the variable has no value in any real solution. The rational ones are
    /// exact. Where the complex solutions are infinitely many, it may miss that there is such a list.
    pub fn real_values(&self, variable: u32, budget: &mut Budget) -> Result<Option<Vec<Number>>, Unknown> {
        if self.is_inconsistent() {
            return Ok(Some(Vec::new()));
        }
        finite::eliminant(self, variable, budget)?.map(|eliminant| roots::real_roots(&eliminant, budget)).transpose()
    }
}

/// Drops the result of an attempt that passed a limit on size, as another way may stay within it.
fn unless_too_large<T>(result: Result<T, Unknown>) -> Option<Result<T, Unknown>> {
    matches!(result, Ok(_) | Err(Unknown::Interrupted)).then_some(result)
}
