//! Judging boxes while the same comparisons are in force.

use tenon_domains::interval::Interval;
use tenon_domains::real::{Number, Rational, Span, nearest, power_of_ten};
use tenon_kernel::{Atom, Domains, Limits, View};

use super::bisection::Bisection;
use super::explorer::Task;
use super::formula::magnitude;
use super::grid;
use super::ideal::Ideal;
use super::newton::{Newton, THIN_MARGIN};
use super::proof::Proof;
use super::reduction::Problem;
use super::roots::{self, Pins};
use super::simplex::Failure;
use super::system::{Relaxation, System, bounds};

/// A linear solution is made readable if it has at most this many variables.
const MAX_ROUNDED: usize = 50;
/// Newton's method is dense, and is not tried on more free variables than this.
const MAX_DENSE: usize = 300;
/// Room to leave around a solution, relative to its size, so that a short decimal fits.
const WIDE_MARGINS: [f64; 2] = [0.05, 1e-4];

pub(super) enum Verdict {
    Refuted(Vec<Atom>),
    /// A solution, which may lie outside the box.
    Proved(Proof),
    /// The same, and the objective has no lower bound.
    Unbounded(Proof),
    /// A decision that closes in on a rational root.
    Narrow(Atom),
    Open,
}

/// Spaces out the attempts at something that keeps failing.
#[derive(Default)]
struct Pace {
    failures: u32,
    skipped: u32,
}

impl Pace {
    /// Whether to try now. The attempt counts as a failure until `failures` is reset.
    fn is_due(&mut self) -> bool {
        let is_due = self.skipped >= (self.failures / 4).isqrt();
        (self.failures, self.skipped) = if is_due { (self.failures + 1, 0) } else { (self.failures, self.skipped + 1) };
        is_due
    }
}

pub(super) struct Stage {
    pub system: System,
    bisection: Option<Bisection>,
    /// Made when it is first needed. It holds nothing if elimination refuted the system.
    problem: Option<Option<Problem>>,
    ideal: Ideal,
    /// The last cases that rational roots left, and the problems of those that elimination did not refute.
    pinned: (Vec<Pins>, Vec<Problem>),
    relaxing: Pace,
    guessing: Pace,
}

impl Stage {
    pub fn new(system: System) -> Self {
        let bisection = Some(&system).filter(|system| !system.terms.is_empty()).map(Bisection::new);
        Self {
            system,
            bisection,
            problem: None,
            ideal: Ideal::default(),
            pinned: Default::default(),
            relaxing: Pace::default(),
            guessing: Pace::default(),
        }
    }

    /// A decision that splits the box, unless it is within `precision`. A linear system needs none.
    pub fn split(&self, domains: &Domains, precision: f64) -> Option<Atom> {
        self.bisection.as_ref()?.split(&self.system, domains, precision)
    }

    /// Whether `outputs` seem unable to move along the solutions near `proof`.
    pub fn seems_isolated(&mut self, proof: &Proof, outputs: &[View], limits: &Limits) -> bool {
        outputs.is_empty()
            || (self.problem.get_or_insert_with(|| Problem::new(&self.system, limits)).as_ref())
                .is_some_and(|problem| problem.free.len() <= MAX_DENSE && problem.seems_isolated(proof, outputs))
    }

    /// Tries to refute the box, and then to find a solution. With `is_last_chance` it leaves out nothing.
    pub fn judge(&mut self, task: &Task, domains: &Domains, is_last_chance: bool, limits: &Limits) -> Verdict {
        if let Some(reason) = self.ideal.refutation(&self.system, domains) {
            return Verdict::Refuted(reason);
        }
        match self.judge_by_intervals(task, domains, is_last_chance, limits) {
            Verdict::Proved(proof) => Verdict::Proved(self.exact_proof(&proof, task, domains, limits).unwrap_or(proof)),
            Verdict::Open if !self.system.terms.is_empty() => {
                self.ideal.note_open_box(&self.system, is_last_chance, limits);
                self.judge_by_roots(task, domains, is_last_chance, limits)
            }
            verdict => verdict,
        }
    }

    /// A solution with rational roots in the place of the enclosures of `proof` that hold one.
    fn exact_proof(&mut self, proof: &Proof, task: &Task, domains: &Domains, limits: &Limits) -> Option<Proof> {
        proof.values.values().any(|value| matches!(value, Number::Within(_))).then_some(())?;
        self.ideal.start(&self.system, limits);
        let pins = self.ideal.roots.iter().filter_map(|roots| {
            roots.rational_in(&proof.values[&roots.variable]).map(|value| (roots.variable, value.clone()))
        });
        let pins = Some(pins.collect::<Pins>()).filter(|pins| !pins.is_empty())?;
        let problem = Problem::with_values(&self.system, &pins, limits)?;
        let ranges: Vec<Interval> = problem.free.iter().map(|x| proof.values[x].enclosure()).collect();
        guess(&problem, &ranges, ceiling(&self.system, task, domains), 0, task, limits)
    }

    /// Closes in on the rational roots in the box, and then judges what is left with their exact values.
    fn judge_by_roots(&mut self, task: &Task, domains: &Domains, is_last_chance: bool, limits: &Limits) -> Verdict {
        if let Some(reason) = self.ideal.refutation(&self.system, domains) {
            return Verdict::Refuted(reason);
        }
        if let Some(decision) = self.ideal.roots.iter().find_map(|roots| roots.decision(domains)) {
            return Verdict::Narrow(decision);
        }
        let cases = roots::cases(&self.ideal.roots, domains);
        if cases[0].is_empty() {
            return Verdict::Open;
        }
        let is_new = self.pinned.0 != cases;
        if is_new {
            let problems = cases.iter().filter_map(|pins| Problem::with_values(&self.system, pins, limits)).collect();
            self.pinned = (cases, problems);
        }
        let (cases, problems) = &self.pinned;
        if problems.is_empty() {
            let mut reason = self.system.premises(domains);
            reason.extend(cases[0].iter().flat_map(|pin| bounds(domains, pin.0)));
            return Verdict::Refuted(reason);
        }
        let is_due = is_new || is_last_chance || self.guessing.skipped == 0;
        let proofs =
            problems.iter().filter(|_| is_due).filter_map(|problem| self.guess(problem, task, domains, limits));
        proofs.min_by(|a, b| a.objective.total_cmp(&b.objective)).map_or(Verdict::Open, Verdict::Proved)
    }

    fn judge_by_intervals(&mut self, task: &Task, domains: &Domains, is_last_chance: bool, limits: &Limits) -> Verdict {
        let is_linear = self.system.terms.is_empty();
        if self.relaxing.is_due() || is_last_chance {
            let mut relaxation = self.system.relax(domains, !is_linear || !task.listed.is_empty());
            match relaxation.simplex.solve(limits) {
                Ok(()) if is_linear => return self.linear_solution(relaxation, task, limits).unwrap_or(Verdict::Open),
                Ok(()) => {}
                Err(Failure::Interrupted) => return Verdict::Open,
                Err(Failure::Infeasible(tags)) => {
                    self.relaxing.failures = 0;
                    return Verdict::Refuted(self.system.explain(&relaxation, &tags, domains));
                }
            }
        }
        self.problem.get_or_insert_with(|| Problem::new(&self.system, limits));
        let Some(Some(problem)) = &self.problem else {
            return Verdict::Refuted(self.system.premises(domains));
        };
        if !self.guessing.is_due() && !is_last_chance {
            return Verdict::Open;
        }
        self.guess(problem, task, domains, limits).map_or(Verdict::Open, Verdict::Proved)
    }

    fn guess(&self, problem: &Problem, task: &Task, domains: &Domains, limits: &Limits) -> Option<Proof> {
        let ranges: Vec<Interval> = problem.free.iter().map(|&x| grid::current(domains, x)).collect();
        guess(problem, &ranges, ceiling(&self.system, task, domains), self.guessing.failures, task, limits)
    }

    fn linear_solution(&self, mut relaxation: Relaxation, task: &Task, limits: &Limits) -> Option<Verdict> {
        let (simplex, variables) = (&mut relaxation.simplex, &self.system.variables);
        let slack = power_of_ten((task.tolerance(0.0) / 4.0).log10().floor() as i32);
        let is_bounded = relaxation.goal.map_or(Ok(true), |goal| simplex.minimise(goal, &slack, limits)).ok()?;
        let is_least = is_bounded && relaxation.goal.is_some_and(|goal| simplex.is_attained(goal));
        if variables.len() <= MAX_ROUNDED {
            (0..variables.len()).for_each(|column| simplex.round(column, limits));
        }
        let values = simplex.solution();
        let constant = self.system.objective.as_ref().map(|objective| self.system.builder.terms(objective.0).1);
        let objective = relaxation.goal.zip(constant).map_or(Rational::default(), |(goal, rest)| &values[goal] + rest);
        let proof = Proof {
            values: variables.iter().zip(values).map(|(variable, value)| (variable.0, Number::Exact(value))).collect(),
            objective: Number::Exact(objective).enclosure().supremum(),
            is_least,
        };
        Some(if is_bounded { Verdict::Proved(proof) } else { Verdict::Unbounded(proof) })
    }
}

/// The greatest objective that a solution may have to be of use.
fn ceiling(system: &System, task: &Task, domains: &Domains) -> f64 {
    let bound = system.objective.as_ref().map(|objective| grid::current(domains, objective.1).supremum());
    bound.map_or(f64::INFINITY, |bound| bound + task.tolerance(bound) / 4.0)
}

/// Looks for a solution from the simplest point of a box, and from one that differs with each `attempt`.
fn guess(
    problem: &Problem,
    ranges: &[Interval],
    ceiling: f64,
    attempt: u32,
    task: &Task,
    limits: &Limits,
) -> Option<Proof> {
    let simplest = problem.try_simplest(ranges, ceiling);
    if (simplest.is_some() && problem.objective.is_none()) || ranges.is_empty() || ranges.len() > MAX_DENSE {
        return simplest;
    }
    let unit = ranges.iter().map(|&range| magnitude(range)).fold(0.0, f64::max).min(1.0);
    let mut newton = Newton { problem, limits, unit, margin: THIN_MARGIN, ceiling, basis: None };
    let Some(x) = newton.project(&scattered(ranges, attempt)) else { return simplest };
    let x = newton.descend(x, |value| task.tolerance(value));
    newton.ceiling = newton.ceiling.min(ceiling);
    let margins = if problem.objective.is_some() || !task.listed.is_empty() { &[][..] } else { &WIDE_MARGINS };
    let roomy = margins.iter().filter_map(|&margin| Newton { margin, ..newton }.project(&x));
    let proof = roomy.chain([x.clone()]).find_map(|x| newton.prove(&x));
    simplest.into_iter().chain(proof).min_by(|a, b| a.objective.total_cmp(&b.objective))
}

/// A point of the box that is unlikely to be special. Every other attempt, and on an unbounded side, it stays near
/// the simplest point.
fn scattered(ranges: &[Interval], attempt: u32) -> Vec<f64> {
    let golden_ratio = (1.0 + 5f64.sqrt()) / 2.0;
    let coordinate = |(range, place): (&Interval, u32)| {
        let anchor = Span::from(*range).simplest().map_or(0.0, |simplest| nearest(&simplest));
        let is_local = attempt % 2 == 1 || range.width().is_infinite();
        let reach = if is_local { 2.0 * anchor.abs().max(1.0) } else { f64::INFINITY };
        let (low, high) = (range.infimum().max(anchor - reach), range.supremum().min(anchor + reach));
        let share = (golden_ratio * (f64::from(attempt) + f64::from(place).sqrt())).fract();
        low + (0.1 + 0.8 * share) * (high - low)
    };
    ranges.iter().zip(0..).map(coordinate).collect()
}
