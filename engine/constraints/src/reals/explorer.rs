//! The brancher that has the last word on the reals.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use tenon_domains::interval::Interval;
use tenon_domains::real::{Number, Span, integer};
use tenon_kernel::{
    Atom, Branch, Context, Domains, Halt, Limits, Lit, Outcome, Propagator, Solver, Subscriptions, Turn, View,
};

use super::builder::{Builder, Id};
use super::comparison::{Comparison, Sign};
use super::findings::{Findings, Witness, touch};
use super::formula::{inflated, magnitude, point};
use super::leaf::Scale;
use super::proof::Proof;
use super::sampling;
use super::stage::{Stage, Verdict};
use super::system::{System, bounds};
use super::{Test, Theory, grid, lock, variable};
use crate::linear::Relation;

/// Reals are judged after objects and strings.
const RANK: u8 = 30;
/// How many boxes are left without a proof in the hope of one elsewhere. Each may be twice as wide as the last.
const PATIENCE: u32 = 64;
/// The same when reals are listed, and boxes keep to the precision.
const PATIENCE_WHEN_LISTING: u32 = 2000;
/// Asked for all solutions, it lists this many points of a continuum.
const MAX_SAMPLES: usize = 10;
/// A smaller relative gap would not move the objective to another cell.
const MIN_GAP: f64 = 1e-13;
/// An objective that has come this low, with no bound below it, is taken to have none.
const BOTTOMLESS: f64 = -1e100;

/// The cause of an answer that rests on a box without a proof.
pub const UNPROVED: &str = "a box of reals could be neither refuted nor proved to hold a solution";
const BEYOND_DOUBLES: &str = "a real would have to be beyond the range of doubles";
const OPEN_DOUBLE: &str = "a real that a function takes or gives is not known, or is very large or small";
const CONTINUUM: &str = "the solutions form a continuum, and only some of them are listed";
const UNBOUNDED: &str = "the objective is unbounded";
const SEEMS_UNBOUNDED: &str = "the objective seems to be unbounded";

/// A real expression to minimise.
pub struct Objective {
    bound: View,
    value: Arc<Comparison>,
}

impl Objective {
    /// The objective `x`. The caller sees to it that `x` is defined.
    pub fn new(solver: &mut Solver, builder: &mut Builder, x: Id) -> Self {
        let bound = variable(solver, &[Span::ENTIRE]);
        let above = builder.real(bound);
        let excess = builder.sum([(x, integer(1)), (above, integer(-1))], integer(0));
        Test::new(builder, excess).post(solver, Lit::TRUE, Relation::Le, None);
        // That comparison only narrows. The brancher judges the objective itself.
        lock(&solver.shared::<Theory>()).comparisons.pop_last();
        Self {
            bound,
            value: Arc::new(Comparison::new(Lit::TRUE, Arc::new(builder.formula(x)), Sign::NotPositive, None)),
        }
    }

    /// What the kernel is to minimise.
    pub fn view(&self) -> View {
        self.bound
    }
}

/// What one search wants of the reals.
#[derive(Default)]
pub struct Task {
    /// A box whose sides are no longer than this is not split.
    pub precision: f64,
    /// A better objective is better by this much, times its magnitude if that is above 1.
    pub gap: f64,
    /// The objective, if it is real.
    pub objective: Option<Objective>,
    /// Whether there is an objective of either kind.
    pub is_optimising: bool,
    /// The outputs of the enumeration that are reals.
    pub listed: Vec<View>,
    /// Its other outputs.
    pub key: Vec<View>,
    /// Whether nothing but a limit would end the listing of a continuum.
    pub wants_all: bool,
    /// What to note the values of with each box that is left without a proof. The caller must then weigh the kernel's
    /// ending against the [`Summary`](super::Summary). Without these, such a box leaves the search undecided.
    pub watched: Option<Vec<View>>,
}

impl Task {
    /// By how much the objective must improve on `value`.
    pub(super) fn tolerance(&self, value: f64) -> f64 {
        self.gap.max(MIN_GAP) * value.abs().max(1.0)
    }
}

/// Posts the brancher for one search. What it infers holds only while all comparisons stay, so in an editable solver
/// it goes into a group that is retracted before any other.
pub fn explore(solver: &mut Solver, task: Task) -> Findings {
    let (findings, theory) = (Findings::default(), solver.shared());
    sampling::post(solver, &findings);
    solver.post(Explorer { task, theory, findings: findings.clone(), stage: None, found: None });
    findings
}

struct Explorer {
    task: Task,
    theory: Arc<Mutex<Theory>>,
    findings: Findings,
    /// For the comparisons, integers and declared ranges that the numbers identify.
    stage: Option<(Vec<i64>, Stage)>,
    found: Option<Found>,
}

/// A solution on its way to being reported.
struct Found {
    proof: Proof,
    /// What must be true first, since the kernel leaves the whole box behind, or improves on its lowest objective.
    atoms: Vec<Atom>,
    cut: Option<(i64, f64)>,
    is_isolated: bool,
    /// Why the search ends with it.
    cause: Option<&'static str>,
}

impl Propagator for Explorer {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.task.objective.iter().for_each(|objective| on.max(objective.bound));
        on.branches(Turn::Late(RANK));
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        let cut = self.task.objective.as_ref().zip(lock(&self.findings.0).cut);
        cut.map_or(Ok(()), |(objective, (cut, _))| context.set(objective.bound.le(cut), []))
    }

    fn branch(&mut self, domains: &Domains, limits: &Limits) -> Branch {
        if lock(&self.findings.0).cause.is_some() {
            return Branch::Halt(Halt::Interrupted);
        }
        match self.enter_stage(domains) {
            Ok((signature, mut stage)) => {
                let branch = self.judge(&mut stage, domains, limits);
                self.stage = Some((signature, stage));
                branch
            }
            Err(branch) => branch,
        }
    }
}

impl Explorer {
    /// The stage for what is in force, or a decision if a variable still spans a hole of its declared domain.
    fn enter_stage(&mut self, domains: &Domains) -> Result<(Vec<i64>, Stage), Branch> {
        let theory = lock(&self.theory);
        let active = || theory.comparisons.iter().filter(|(_, comparison)| domains.is_true(comparison.condition));
        let mut signature: Vec<i64> = active().map(|(&key, _)| key as i64).chain([-1]).collect();
        let mut reals: BTreeSet<View> = self.task.listed.iter().copied().collect();
        let objective = self.task.objective.as_ref();
        for comparison in active().map(|entry| entry.1).chain(objective.map(|objective| &objective.value)) {
            for leaf in &comparison.formula.leaves {
                match leaf.scale {
                    None => _ = reals.insert(leaf.view),
                    Some(Scale::Whole) => signature.push(domains.min(leaf.view)),
                    Some(scale) => match domains.value(leaf.view).filter(|&rank| scale.is_exact(rank)) {
                        Some(rank) => signature.push(rank),
                        None => return Err(Branch::Stuck(OPEN_DOUBLE.into())),
                    },
                }
            }
        }
        let mut variables = Vec::new();
        for x in reals {
            let runs = theory.declared[&x].ranges();
            let [first, last] = [domains.min(x), domains.max(x)].map(|cell| runs.partition_point(|run| run.1 < cell));
            if first < last {
                return Err(Branch::Decide(x.le(runs[first.midpoint(last)].1)));
            }
            signature.push(first as i64);
            variables.push((x, runs[first]));
        }
        Ok(self.stage.take().filter(|stage| stage.0 == signature).unwrap_or_else(|| {
            self.found = None;
            let objective = objective.map(|objective| (objective.bound, objective.value.clone()));
            let system = System::new(active().map(|entry| entry.1.clone()).collect(), objective, variables, domains);
            (signature, Stage::new(system))
        }))
    }

    fn judge(&mut self, stage: &mut Stage, domains: &Domains, limits: &Limits) -> Branch {
        if let Some(branch) = self.approach(stage, domains) {
            return branch;
        }
        let key: Vec<i64> = self.task.key.iter().map(|&x| domains.min(x)).collect();
        let unproved = lock(&self.findings.0).slices.get(&key).map_or(0, |slice| slice.unproved);
        let coarsening = if self.task.listed.is_empty() { f64::from(unproved).exp2() } else { 1.0 };
        let split = stage.split(domains, self.task.precision * coarsening);
        match stage.judge(&self.task, domains, split.is_none(), limits) {
            Verdict::Refuted(reason) => return Branch::Fail(reason),
            Verdict::Proved(proof) => self.found = self.prepare(proof, None, stage, &key, domains, limits),
            Verdict::Unbounded(proof) => {
                self.found = self.prepare(proof, Some(UNBOUNDED), stage, &key, domains, limits)
            }
            Verdict::Narrow(decision) => return Branch::Decide(decision),
            Verdict::Open => {}
        }
        match (self.approach(stage, domains), split) {
            (Some(branch), _) => branch,
            _ if limits.reached() => Branch::Halt(Halt::Interrupted),
            (None, Some(decision)) => Branch::Decide(decision),
            (None, None) => self.set_aside(&stage.system, key, domains),
        }
    }

    /// What it takes to report `proof`, if it is new or better.
    fn prepare(
        &self,
        proof: Proof,
        mut cause: Option<&'static str>,
        stage: &mut Stage,
        key: &[i64],
        domains: &Domains,
        limits: &Limits,
    ) -> Option<Found> {
        let (mut atoms, mut cut) = (Vec::new(), None);
        if let Some(Objective { bound, .. }) = self.task.objective {
            let gap = Some(self.task.tolerance(proof.objective)).filter(|gap| gap.is_finite())?;
            let (_, cell) = grid::cells(point(proof.objective) - point(gap))?;
            cut = Some((cell, if self.is_unbeatable(&proof, bound, &stage.system, domains) { 0.0 } else { gap }));
            atoms.push(bound.ge(cell + 1));
            let is_bottomless = proof.objective < BOTTOMLESS && domains.min(bound) == -grid::LAST;
            cause = cause.or(is_bottomless.then_some(SEEMS_UNBOUNDED));
        }
        let ranges = self.listed(&proof);
        let notes = lock(&self.findings.0);
        if notes.slices.get(key).is_some_and(|slice| slice.reported.iter().any(|other| touch(&ranges, other, 0.0))) {
            return None;
        }
        for (&x, range) in self.task.listed.iter().zip(ranges) {
            let (first, last) = grid::cells(inflated(range, self.task.precision * magnitude(range).min(1.0)))?;
            atoms.extend([x.ge(first), x.le(last)]);
        }
        let is_isolated = !self.task.wants_all || stage.seems_isolated(&proof, &self.task.listed, limits);
        Some(Found { proof, atoms, cut, is_isolated, cause })
    }

    /// Whether `proof` reaches the objective's lower bound at the root, or is the least of a system that holds there.
    fn is_unbeatable(&self, proof: &Proof, bound: View, system: &System, domains: &Domains) -> bool {
        let meets_bound = proof.objective <= grid::interval(domains.now().root_min(bound), grid::LAST).infimum();
        // What holds at the root may rest on a box that was set aside.
        lock(&self.findings.0).doubt.is_none() && (meets_bound || (proof.is_least && system.holds_at_root(domains)))
    }

    fn listed(&self, proof: &Proof) -> Vec<Interval> {
        self.task.listed.iter().map(|x| proof.values[x].enclosure()).collect()
    }

    /// The next step towards reporting what was found, unless the box has moved away from it.
    fn approach(&mut self, stage: &Stage, domains: &Domains) -> Option<Branch> {
        let found = self.found.take().filter(|found| !found.atoms.iter().any(|&atom| domains.holds(!atom)))?;
        if let Some(&atom) = found.atoms.iter().find(|&&atom| !domains.holds(atom)) {
            self.found = Some(found);
            return Some(Branch::Decide(atom));
        }
        let (mut notes, ranges) = (lock(&self.findings.0), self.listed(&found.proof));
        let key: Vec<i64> = self.task.key.iter().map(|&x| domains.min(x)).collect();
        if ranges.is_empty() {
            notes.slices.remove(&key);
        } else {
            let slice = notes.slices.entry(key).or_default();
            (slice.not_isolated, slice.unproved) = (slice.not_isolated + usize::from(!found.is_isolated), 0);
            slice.reported.push(ranges.clone());
            slice.add(ranges, None, self.task.precision);
            if slice.not_isolated > MAX_SAMPLES {
                notes.cause = Some(CONTINUUM);
                return Some(Branch::Halt(Halt::Interrupted));
            }
        }
        (notes.cut, notes.cause, notes.solutions) = (found.cut, found.cause, notes.solutions + 1);
        notes.witness = Witness { values: found.proof.values, claims: stage.system.claims(domains) };
        Some(Branch::Settled)
    }

    /// Notes a box that is too small to split, and keeps this search from coming back to it.
    fn set_aside(&self, system: &System, key: Vec<i64>, domains: &Domains) -> Branch {
        let sides = || system.variables.iter().map(|&(x, _)| (x, grid::current(domains, x)));
        let Some(watched) = &self.task.watched else { return Branch::Stuck(UNPROVED.into()) };
        if sides().any(|side| side.1.width().is_infinite()) {
            return Branch::Stuck(BEYOND_DOUBLES.into());
        }
        let values = sides().map(|(x, range)| (x, Number::within(range))).collect();
        let approximation =
            (watched.iter().map(|&x| domains.min(x)).collect(), Witness { values, claims: system.claims(domains) });
        let ranges = self.task.listed.iter().map(|&x| grid::current(domains, x)).collect();
        let mut notes = lock(&self.findings.0);
        if self.task.is_optimising {
            let least = self.task.objective.as_ref().map_or(i64::MIN, |objective| domains.min(objective.bound));
            notes.doubt = Some(notes.doubt.map_or(least, |doubt| doubt.min(least)));
        }
        let slice = notes.slices.entry(key).or_default();
        slice.add(ranges, Some(approximation), self.task.precision);
        slice.unproved += 1;
        let mut reason: Vec<Atom> = self.task.key.iter().flat_map(|&x| bounds(domains, x)).collect();
        let patience = if self.task.listed.is_empty() { PATIENCE } else { PATIENCE_WHEN_LISTING };
        if slice.unproved < patience {
            reason.extend(system.premises(domains));
            let objective = system.objective.iter().flat_map(|goal| &goal.2.formula.leaves).map(|leaf| leaf.view);
            reason.extend(sides().map(|side| side.0).chain(objective).flat_map(|x| bounds(domains, x)));
        } else if self.task.is_optimising || !self.task.listed.is_empty() {
            notes.cause = Some(UNPROVED);
            return Branch::Halt(Halt::Interrupted);
        }
        Branch::Fail(reason)
    }
}
