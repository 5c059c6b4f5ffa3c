//! Where to split a box.

use rustc_hash::{FxHashMap, FxHashSet};
use tenon_domains::interval::Interval;
use tenon_kernel::{Atom, Domains, View};

use super::builder::Node;
use super::formula::{Formula, magnitude, middle};
use super::grid;
use super::system::System;

/// An interval that reaches this many times as far as its near end is split near that end, where answers usually are.
pub(super) const VAST: f64 = 1e4;

pub(super) struct Bisection {
    /// The constraints that are not linear, and the objective.
    formulas: Vec<Formula>,
    /// The variables within terms. Splitting any other tells the relaxation nothing.
    nested: FxHashSet<View>,
}

impl Bisection {
    pub fn new(system: &System) -> Self {
        let nested: FxHashSet<View> =
            system.terms.iter().flat_map(|term| &term.0.leaves).map(|leaf| leaf.view).collect();
        let roots = system.constraints.iter().map(|row| row.0).chain(system.objective.iter().map(|goal| goal.0));
        let formulas = roots.map(|root| system.builder.formula(root));
        let is_curved = |node: &Node| matches!(node, Node::Unary(..) | Node::Binary(..));
        Self { formulas: formulas.filter(|formula| formula.nodes.iter().any(is_curved)).collect(), nested }
    }

    /// A decision on a variable that is wider than `precision`: an unbounded one, or the one with the largest share in
    /// the widths of the constraints (the "relative smear" of Trombettoni, Araya, Neveu and Chabert).
    pub fn split(&self, system: &System, domains: &Domains, precision: f64) -> Option<Atom> {
        let (mut shares, mut values): (FxHashMap<View, f64>, _) = (FxHashMap::default(), Vec::new());
        for formula in &self.formulas {
            formula.forward(|leaf| grid::current(domains, leaf.view), &mut values);
            let slopes =
                formula.gradient(&values).filter(|slopes| slopes.iter().all(|slope| slope.width().is_finite()));
            let smear = |index: usize| {
                values[formula.leaves[index].node].width()
                    * slopes.as_ref().map_or(1.0, |slopes| magnitude(slopes[index]))
            };
            let total: f64 = (0..formula.leaves.len()).map(smear).sum();
            for (index, leaf) in formula.leaves.iter().enumerate().filter(|_| total.is_normal()) {
                *shares.entry(leaf.view).or_default() += smear(index) / total;
            }
        }
        let candidates = system.variables.iter().filter_map(|&(x, _)| {
            let width = grid::current(domains, x).width();
            let share = if width.is_finite() { shares.get(&x).copied().unwrap_or(0.0) } else { f64::INFINITY };
            (width > precision && !domains.is_fixed(x)).then_some(((self.nested.contains(&x), share, width), x))
        });
        let (_, x) = candidates.max_by(|a, b| a.0.partial_cmp(&b.0).expect("no share is NaN"))?;
        let range = grid::current(domains, x);
        let (x, range) = if range.supremum() < -range.infimum() { (-x, -range) } else { (x, range) };
        let cell = grid::cell(split_point(range)).clamp(domains.min(x), domains.max(x) - 1);
        Some(x.le(cell))
    }
}

/// Where to split `range`, which reaches at least as far above zero as below.
pub(super) fn split_point(range: Interval) -> f64 {
    let (low, high) = (range.infimum(), range.supremum());
    match high > VAST * low.max(1.0) || high.is_infinite() {
        true if low < -VAST => 0.0,
        true => (16.0 * low.max(1.0)).max(low.max(0.0).powf(1.5)).min(high / 2.0),
        false => middle(range),
    }
}
