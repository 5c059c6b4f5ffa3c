//! Choosing the doubles that are arguments of code which may know nothing but single points.
//!
//! The brancher takes turns at splitting the box, which lets intervals refute parts of it, and at trying a point in
//! what is left. Runs of splits follow Luby's sequence, so points are spread widely, and now and then a long run
//! exhausts a region. A point is one decision, on a variable of the brancher's own: if the first coordinate were a
//! decision, search would stay on its line.

use std::sync::{Arc, Mutex};

use rustc_hash::FxHashSet;
use tenon_domains::MAX_INT;
use tenon_domains::interval::Interval;
use tenon_domains::real::{Span, nearest};
use tenon_kernel::{
    Atom, Branch, Context, Domains, Limits, Outcome, Priority, Propagator, Solver, Subscriptions, Turn, View,
};

use super::bisection::{VAST, split_point};
use super::comparison::Sign;
use super::findings::Findings;
use super::formula::Formula;
use super::leaf::Leaf;
use super::{Theory, doubles, lock};

/// Arguments are chosen after objects and before strings, unless they hang on a result that is still open.
const RANK: u8 = 15;
const LAST_RANK: u8 = 22;
/// The splits before a point, for each unit of Luby's sequence.
const SPLITS_PER_UNIT: u64 = 2;
/// The decisions that it makes after the last solution. Past that, each leaf gets one part in `LATER_SHARE`.
const MAX_STEPS: u64 = 60_000;
const LATER_SHARE: u64 = 400;
/// A range of so few doubles is as good as a point.
const FEW_RANKS: u64 = 16;
/// A range that is within this of zero is split by ranks: halving it would take a thousand steps.
const TINY: f64 = 1e-20;

/// Posts the branchers for one search, if there are arguments.
pub(super) fn post(solver: &mut Solver, findings: &Findings) {
    let theory = solver.shared::<Theory>();
    let arguments = lock(&theory).arguments.clone();
    for rank in [RANK, LAST_RANK].into_iter().filter(|_| !arguments.is_empty()) {
        let point = solver.new_passive(&(0..=MAX_INT).into());
        solver.post(Sampler {
            rank,
            arguments: arguments.clone(),
            theory: theory.clone(),
            findings: findings.clone(),
            point,
            last_point: 0,
            coordinates: Vec::new(),
            effort: Effort::default(),
            rng: fastrand::Rng::with_seed(rank.into()),
        });
    }
}

/// What has been spent since the last solution.
#[derive(Default)]
struct Effort {
    solutions: u64,
    steps: u64,
    points: u64,
    splits_due: u64,
}

struct Sampler {
    rank: u8,
    arguments: Vec<(View, Arc<Formula>)>,
    theory: Arc<Mutex<Theory>>,
    findings: Findings,
    /// The number of the point that is being tried. Its greatest value means none, so what is learned loses nothing.
    point: View,
    last_point: i64,
    /// The arguments that the last point fixes, in order.
    coordinates: Vec<View>,
    effort: Effort,
    rng: fastrand::Rng,
}

impl Sampler {
    /// The open arguments whose turn it is, those that hang on a result last.
    fn open(&self, domains: &Domains) -> Vec<View> {
        let mut open: Vec<_> = self.arguments.iter().filter(|argument| !domains.is_fixed(argument.0)).collect();
        let waiting = if open.is_empty() { FxHashSet::default() } else { self.waiting(domains) };
        let hangs = |formula: &Formula| formula.leaves.iter().any(|leaf| waits(leaf, &waiting, domains));
        open.retain(|argument| self.rank == LAST_RANK || !hangs(&argument.1));
        open.sort_by_key(|argument| hangs(&argument.1));
        open.into_iter().map(|argument| argument.0).collect()
    }

    /// The real variables that equations tie to an open result or integer.
    fn waiting(&self, domains: &Domains) -> FxHashSet<View> {
        let (theory, mut waiting) = (lock(&self.theory), FxHashSet::default());
        loop {
            let count = waiting.len();
            for equation in
                theory.comparisons.values().filter(|of| of.sign == Sign::Zero && domains.is_true(of.condition))
            {
                let leaves = &equation.formula.leaves;
                if leaves.iter().any(|leaf| waits(leaf, &waiting, domains)) {
                    waiting.extend(leaves.iter().filter(|leaf| leaf.scale.is_none()).map(|leaf| leaf.view));
                }
            }
            if waiting.len() == count {
                return waiting;
            }
        }
    }

    /// Halves the widest range, and takes a side by chance. A vast range is mostly searched at its near end.
    fn split(&mut self, domains: &Domains, open: &[View]) -> Option<Atom> {
        let width = |x: &View| range(domains, *x).width();
        let widest = open.iter().copied().max_by(|x, y| width(x).total_cmp(&width(y)))?;
        let x = if domains.max(widest) < -domains.min(widest) { -widest } else { widest };
        let (min, max, range) = (domains.min(x), domains.max(x), range(domains, x));
        let middle = if range.supremum() < TINY { min.midpoint(max) } else { doubles::rank(split_point(range)) };
        let lower = x.le(middle.clamp(min, max - 1));
        let is_vast = range.supremum() > VAST * range.infimum().max(1.0) && range.infimum() >= -VAST;
        Some(if self.rng.bool() || (is_vast && self.rng.bool()) { lower } else { !lower })
    }

    /// The rank of a short decimal in the range of `x`: the simplest at first, and then one near a random place.
    fn sample(&mut self, domains: &Domains, x: View) -> i64 {
        let (min, max, range) = (domains.min(x), domains.max(x), range(domains, x));
        let simplest = |range: Interval| Span::from(range).simplest().map_or(0.0, |simplest| nearest(&simplest));
        let mut value = simplest(range);
        if self.effort.points > 1 && max.abs_diff(min) > FEW_RANKS {
            let reach =
                value.abs().max(1.0) * VAST.powf(if range.width() > VAST * VAST { self.rng.f64() } else { 2.0 });
            let (low, high) = (range.infimum().max(value - reach), range.supremum().min(value + reach));
            // A wide window has a shorter decimal, and a narrow one reaches more of the range.
            let slack = (high - low) / (4.0 * (self.effort.points as f64).powf(self.rng.f64()));
            let start = low + self.rng.f64() * (high - low - slack);
            value = Interval::closed(start, start + slack).map_or(value, simplest);
        }
        doubles::rank(value).clamp(min, max)
    }
}

fn waits(leaf: &Leaf, waiting: &FxHashSet<View>, domains: &Domains) -> bool {
    (leaf.scale.is_some() && !domains.is_fixed(leaf.view)) || waiting.contains(&leaf.view)
}

/// The doubles between the bounds of the rank `x`.
fn range(domains: &Domains, x: View) -> Interval {
    Interval::closed(doubles::least(domains.min(x)), doubles::greatest(domains.max(x))).expect("no double is NaN")
}

/// 1, 1, 2, 1, 1, 2, 4 and so on, from the index 1.
fn luby(mut index: u64) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}

impl Propagator for Sampler {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.fixed(self.point);
        self.arguments.iter().for_each(|argument| on.fixed(argument.0));
        on.priority(Priority::Last);
        on.branches(Turn::Late(self.rank));
    }

    /// Fixes one coordinate in each run, so that the next is chosen from what that leaves.
    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        let is_trying = context.value(self.point) == Some(self.last_point);
        let Some(&x) = self.coordinates.iter().find(|&&x| is_trying && !context.is_fixed(x)) else { return Ok(()) };
        let (rank, why) = (self.sample(context, x), [self.point.eq(self.last_point)]);
        context.set(x.ge(rank), why)?;
        context.set(x.le(rank), why)
    }

    fn branch(&mut self, domains: &Domains, _: &Limits) -> Branch {
        let (open, solutions) = (self.open(domains), lock(&self.findings.0).solutions);
        if open.is_empty() || (self.rank != LAST_RANK && domains.is_fixed(self.point)) {
            return Branch::Settled;
        }
        if self.effort.solutions != solutions {
            self.effort = Effort { solutions, ..Effort::default() };
        }
        self.effort.steps += 1;
        if self.effort.steps > MAX_STEPS {
            self.effort.steps = MAX_STEPS - MAX_STEPS / LATER_SHARE;
            return Branch::Stuck("too many reals were tried in vain as arguments of a function".into());
        }
        let fresh = domains.next_value(self.point, self.last_point + 1).filter(|&next| next < domains.max(self.point));
        if let Some(fresh) = fresh.filter(|_| self.effort.splits_due == 0) {
            self.effort.points += 1;
            self.effort.splits_due = SPLITS_PER_UNIT * luby(self.effort.points);
            (self.last_point, self.coordinates) = (fresh, open);
            return Branch::Decide(self.point.eq(fresh));
        }
        self.effort.splits_due = self.effort.splits_due.saturating_sub(1);
        self.split(domains, &open).map_or(Branch::Settled, Branch::Decide)
    }
}
