//! A formula compared with zero, and the propagator that narrows its variables.

use std::ops::Bound;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use num_traits::{Signed, Zero};
use tenon_domains::interval::Interval;
use tenon_domains::real::{Cut, Rational, Span};
use tenon_kernel::{Atom, Context, Domains, Lit, Outcome, Priority, Propagator, Subscriptions, View};

use super::builder::Node;
use super::formula::Formula;
use super::leaf::{Leaf, Scale};
use super::{Theory, lock};

/// A bound that moves by less than this share of its variable's width makes a small step.
const MIN_GAIN: f64 = 0.05;
/// Small steps may never end. A comparison takes this many at the root after each edit, and none during search.
const MAX_SMALL_STEPS: u32 = 64;

/// How a formula compares with zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sign {
    /// `< 0`.
    Negative,
    /// `≤ 0`.
    NotPositive,
    /// `= 0`.
    Zero,
}

impl Sign {
    pub fn span(self) -> Span {
        let low = if self == Self::Zero { Cut::At(Rational::zero(), false) } else { Cut::Bottom };
        Span { low, high: Cut::At(Rational::zero(), self != Self::Negative) }
    }

    fn interval(self) -> Interval {
        let low = if self == Self::Zero { Bound::Included(0.0) } else { Bound::Unbounded };
        let high = if self == Self::Negative { Bound::Excluded(0.0) } else { Bound::Included(0.0) };
        Interval::new(low, high).expect("zero is a number")
    }
}

/// What a comparison says about an expression of the caller's, which a [`Witness`](super::Witness) hands back.
#[derive(Clone, Copy, Debug)]
pub struct Claim {
    /// The caller's name for the expression.
    pub origin: usize,
    /// The expression's value while the comparison is in force.
    pub value: View,
}

/// Where `condition` is true, `formula` is defined and has this `sign`.
pub(super) struct Comparison {
    pub condition: Lit,
    pub formula: Arc<Formula>,
    pub sign: Sign,
    pub claim: Option<Claim>,
    /// By leaf, if it occurs only as a term of the outermost sum: whether the formula rises with it.
    rises: Vec<Option<bool>>,
}

impl Comparison {
    pub fn new(condition: Lit, formula: Arc<Formula>, sign: Sign, claim: Option<Claim>) -> Self {
        let (root, inner) = formula.nodes.split_last().expect("a formula has a node");
        let mut rises = vec![None; formula.nodes.len()];
        match root {
            Node::Sum(terms, _) => terms.iter().for_each(|(x, weight)| rises[x.0] = Some(weight.is_positive())),
            _ => rises[inner.len()] = Some(true),
        }
        let nonlinear = inner.iter().chain(Some(root).filter(|root| !matches!(root, Node::Sum(..))));
        nonlinear.flat_map(Node::arguments).for_each(|x| rises[x.0] = None);
        let rises = formula.leaves.iter().map(|leaf| rises[leaf.node]).collect();
        Self { condition, formula, sign, claim, rises }
    }

    /// The leaves, each with those of its bounds that keep the formula from falling if `from_below` is `Some(true)`,
    /// from rising if it is `Some(false)`, and from either if it is `None`.
    pub fn bounds(&self, domains: &Domains, from_below: Option<bool>) -> impl Iterator<Item = (&Leaf, Atom)> {
        self.formula.leaves.iter().zip(&self.rises).flat_map(move |(leaf, rises)| {
            let needs_min = rises.zip(from_below).map(|(rises, from_below)| rises == from_below);
            let sides =
                [(needs_min != Some(false)).then_some(leaf.view), (needs_min != Some(true)).then_some(-leaf.view)];
            sides.into_iter().flatten().map(move |side| (leaf, side.ge(domains.min(side))))
        })
    }
}

pub(super) struct Narrowing {
    comparison: Arc<Comparison>,
    theory: Arc<Mutex<Theory>>,
    key: u64,
    /// Counts the edits of the solver's comparisons.
    edits: Arc<AtomicU64>,
    /// The small steps taken, and since which edit.
    small_steps: (u32, u64),
    values: Vec<Interval>,
}

impl Narrowing {
    /// Enters `comparison` in the theory for as long as the propagator lives.
    pub fn new(comparison: Comparison, theory: Arc<Mutex<Theory>>) -> Self {
        let (comparison, edits) = (Arc::new(comparison), lock(&theory).edits.clone());
        let key = edits.fetch_add(1, Ordering::Relaxed);
        lock(&theory).comparisons.insert(key, comparison.clone());
        Self { comparison, theory, key, edits, small_steps: (0, key), values: Vec::new() }
    }

    /// Narrows by `formula ∈ target`, which only the bounds that `from_below` names bear on.
    fn revise(&mut self, context: &mut Context<'_>, target: Interval, from_below: Option<bool>) -> Outcome {
        let comparison = &*self.comparison;
        let value = comparison.formula.forward(|leaf| enclosure(context, leaf), &mut self.values);
        let is_enforced = context.is_enforced();
        if !value.intersects(target) || (is_enforced && !comparison.formula.backward(target, &mut self.values)) {
            return context.fail(|domains: &Domains, reason: &mut Vec<Atom>| {
                reason.extend(comparison.bounds(domains, from_below).map(|bound| bound.1));
            });
        }
        let (mut premises, mut took_small_step) = (None, false);
        let may_take_small_steps = !context.may_skip() && self.small_steps.0 < MAX_SMALL_STEPS;
        for (leaf, rises) in comparison.formula.leaves.iter().zip(&comparison.rises).filter(|_| is_enforced) {
            let (old, new) = (enclosure(context, leaf), self.values[leaf.node]);
            if old == new {
                continue;
            }
            let (min, max) = leaf.bounds(new);
            for (bound, old, new) in [(leaf.view.ge(min), old, new), (leaf.view.le(max), -old, -new)] {
                let is_small = leaf.scale != Some(Scale::Whole) && is_small_step(old, new);
                if context.holds(bound) || (is_small && !may_take_small_steps) {
                    continue;
                }
                took_small_step |= is_small;
                let premises: &Vec<_> = premises.get_or_insert_with(|| {
                    comparison.bounds(context, from_below).map(|(leaf, atom)| (leaf.node, atom)).collect()
                });
                context.set(bound, |_: &Domains, reason: &mut Vec<Atom>| {
                    let others = premises.iter().filter(|premise| premise.0 != leaf.node || rises.is_none());
                    reason.extend(others.map(|premise| premise.1));
                })?;
            }
        }
        self.small_steps.0 += u32::from(took_small_step);
        Ok(())
    }
}

fn enclosure(domains: &Domains, leaf: &Leaf) -> Interval {
    leaf.enclosure((domains.min(leaf.view), domains.max(leaf.view)))
}

/// Whether raising the lower end from that of `old` to that of `new` gains little.
fn is_small_step(old: Interval, new: Interval) -> bool {
    let scale = if old.width().is_finite() { old.width() } else { old.infimum().abs() };
    let settles = new.width() == 0.0 || (old.contains(0.0) && !new.contains(0.0));
    old.infimum().is_finite() && new.infimum() - old.infimum() <= MIN_GAIN * scale && !settles
}

impl Propagator for Narrowing {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.comparison.formula.leaves.iter().for_each(|leaf| on.bounds(leaf.view));
        on.priority(Priority::Linear);
        on.while_undecided();
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        let edits = self.edits.load(Ordering::Relaxed);
        if context.is_fresh() || self.small_steps.1 != edits {
            self.small_steps = (0, edits);
        }
        match self.comparison.sign {
            // Each half of a linear equation has reasons of half the length.
            Sign::Zero if self.comparison.rises.iter().all(Option::is_some) => {
                self.revise(context, Sign::NotPositive.interval(), Some(true))?;
                self.revise(context, -Sign::NotPositive.interval(), Some(false))
            }
            Sign::Zero => self.revise(context, Sign::Zero.interval(), None),
            sign => self.revise(context, sign.interval(), Some(true)),
        }
    }
}

impl Drop for Narrowing {
    fn drop(&mut self) {
        lock(&self.theory).comparisons.remove(&self.key);
        self.edits.fetch_add(1, Ordering::Relaxed);
    }
}
