//! What the Gröbner basis of the equations in force says: that there is no solution, or which values a variable has.

use std::collections::BTreeSet;

use tenon_domains::polynomial::{Basis, Budget, Order, Polynomial, Unknown};
use tenon_domains::real::Span;
use tenon_kernel::{Atom, Domains, Limits};

use super::builder::{Id, Node};
use super::expansion::Expansion;
use super::roots::Roots;
use super::system::System;

const MAX_TERMS: usize = 5_000;
const MAX_DEGREE: u32 = 64;
const MAX_BITS: u64 = 8_192;
/// The boxes that are judged before the first attempt. Each later one waits for this many times as many.
const BOXES_BETWEEN: u64 = 4;
/// The effort of an attempt, in thousands of steps, is this and one more for each box so far, so that it stays a
/// fraction of the time of search.
const LEAST_EFFORT: u64 = 16;
/// The effort that is spent before a box is left without a proof.
const LAST_EFFORT: u64 = 512;
/// After an attempt with this effort there is no other.
const MAX_EFFORT: u64 = 16_384;

/// What is known so far. An attempt that runs out of its budget adds what it had found by then.
#[derive(Default)]
pub(super) struct Ideal {
    /// Comparisons, by their places in the system, that cannot hold together.
    conflict: Option<Vec<usize>>,
    /// Of the variables that have finitely many values.
    pub roots: Vec<Roots>,
    boxes: u64,
    /// That of the last attempt, or the greatest if more would not help.
    effort: u64,
}

/// Equations that share unknowns.
#[derive(Default)]
struct Component {
    places: Vec<usize>,
    polynomials: Vec<Polynomial>,
    unknowns: BTreeSet<u32>,
}

impl Ideal {
    /// Counts a box that was left open, and makes an attempt if one is due.
    pub fn note_open_box(&mut self, system: &System, is_last_chance: bool, limits: &Limits) {
        self.boxes += 1;
        if is_last_chance {
            self.attempt(system, LAST_EFFORT, limits);
        }
        if self.boxes > 1 && BOXES_BETWEEN.pow(self.boxes.ilog(BOXES_BETWEEN)) == self.boxes {
            self.attempt(system, LEAST_EFFORT + self.boxes, limits);
        }
    }

    /// Makes the first attempt, unless there has been one.
    pub fn start(&mut self, system: &System, limits: &Limits) {
        self.attempt(system, LEAST_EFFORT, limits);
    }

    /// Why the box has no solution, if that follows.
    pub fn refutation(&self, system: &System, domains: &Domains) -> Option<Vec<Atom>> {
        let of_conflict = self.conflict.as_ref().map(|places| system.premises_of(places, domains));
        of_conflict.or_else(|| self.roots.iter().find_map(|roots| roots.refutation(system, domains)))
    }

    fn attempt(&mut self, system: &System, effort: u64, limits: &Limits) {
        if effort <= self.effort || self.effort >= MAX_EFFORT {
            return;
        }
        let mut spent = 0;
        let mut is_spent = || {
            spent += 1;
            spent > effort || limits.reached()
        };
        let budget = &mut Budget::new(MAX_TERMS, MAX_DEGREE, MAX_BITS).interrupted_by(&mut is_spent);
        self.effort = if self.deduce(system, budget).is_ok() { MAX_EFFORT } else { effort };
    }

    /// Leaves out what is too large, and fails only when the effort or the time is spent.
    fn deduce(&mut self, system: &System, budget: &mut Budget) -> Result<(), Unknown> {
        let mut bases = Vec::new();
        for Component { places, polynomials, .. } in components(system, budget)? {
            let mut basis = Basis::new(Order::GradedReverseLex);
            if unless_too_large(basis.add(&polynomials, budget))?.is_none() {
                continue;
            }
            let is_linear = polynomials.iter().all(|polynomial| polynomial.degree() <= 1);
            if basis.is_inconsistent() || (!is_linear && !self.find_roots(system, &basis, &places, budget)?) {
                self.conflict = Some(places);
                return Ok(());
            }
            bases.push((basis, places));
        }
        for (place, (x, span)) in system.constraints.iter().enumerate().filter(|(_, row)| row.1.as_point().is_none()) {
            if let Some(places) = unless_too_large(contradiction(system, *x, span, &bases, budget))?.flatten() {
                self.conflict = Some(places.into_iter().chain([place]).collect());
                break;
            }
        }
        Ok(())
    }

    /// Notes the values of the variables that have finitely many, and returns whether each unknown may have a real one.
    fn find_roots(
        &mut self,
        system: &System,
        basis: &Basis,
        places: &[usize],
        budget: &mut Budget,
    ) -> Result<bool, Unknown> {
        for unknown in basis.variables().into_iter().rev() {
            let node = system.builder.node(Id(unknown as usize));
            if self.roots.iter().any(|roots| *node == Node::Real(roots.variable)) {
                continue;
            }
            match (unless_too_large(basis.real_values(unknown, budget))?.flatten(), node) {
                (Some(values), _) if values.is_empty() => return Ok(false),
                (Some(values), &Node::Real(x)) => self.roots.push(Roots::new(x, values, places.to_vec())),
                _ => {}
            }
        }
        Ok(true)
    }
}

/// The equations of `system`, in groups that share no unknown, the smallest first.
fn components(system: &System, budget: &mut Budget) -> Result<Vec<Component>, Unknown> {
    let mut components: Vec<Component> = Vec::new();
    for (place, (x, _)) in system.constraints.iter().enumerate().filter(|(_, row)| row.1.as_point().is_some()) {
        let Some(expansion) = unless_too_large(Expansion::new(&system.builder, *x, budget))?.flatten() else {
            continue;
        };
        let polynomials: Vec<_> = expansion.ties.into_iter().chain([expansion.value]).collect();
        let unknowns: BTreeSet<u32> = polynomials.iter().flat_map(Polynomial::variables).collect();
        let mut touched = components.extract_if(.., |other| !other.unknowns.is_disjoint(&unknowns));
        let mut joined = touched.next().unwrap_or_default();
        let rest: Vec<_> = touched.collect();
        for other in rest.into_iter().chain([Component { places: vec![place], polynomials, unknowns }]) {
            joined.places.extend(other.places);
            joined.polynomials.extend(other.polynomials);
            joined.unknowns.extend(other.unknowns);
        }
        components.push(joined);
    }
    components.sort_by_key(|component| component.unknowns.len());
    Ok(components)
}

/// The places of equations that make `x` a constant outside `span`, if there are any.
fn contradiction(
    system: &System,
    x: Id,
    span: &Span,
    bases: &[(Basis, Vec<usize>)],
    budget: &mut Budget,
) -> Result<Option<Vec<usize>>, Unknown> {
    let Some(Expansion { mut value, .. }) = Expansion::new(&system.builder, x, budget)? else { return Ok(None) };
    let mut used = Vec::new();
    for (basis, places) in bases {
        let remainder = basis.normal_form(&value, budget)?;
        if remainder != value {
            used.extend(places);
            value = remainder;
        }
    }
    Ok(value.as_constant().is_some_and(|constant| !Span::point(constant).is_subset(span)).then_some(used))
}

fn unless_too_large<T>(result: Result<T, Unknown>) -> Result<Option<T>, Unknown> {
    match result {
        Err(Unknown::Interrupted) => Err(Unknown::Interrupted),
        other => Ok(other.ok()),
    }
}
