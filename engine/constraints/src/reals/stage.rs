//! Judging boxes while the same comparisons are in force.

use tenon_domains::interval::Interval;
use tenon_domains::real::{Number, Rational, Span, nearest, power_of_ten};
use tenon_kernel::{Atom, Domains, Limits, View};

use super::bisection::Bisection;
use super::explorer::Task;
use super::formula::magnitude;
use super::grid;
use super::newton::{Newton, THIN_MARGIN};
use super::proof::Proof;
use super::reduction::Problem;
use super::simplex::Failure;
use super::system::{Relaxation, System};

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
    relaxing: Pace,
    guessing: Pace,
}

impl Stage {
    pub fn new(system: System) -> Self {
        let bisection = Some(&system).filter(|system| !system.terms.is_empty()).map(Bisection::new);
        Self { system, bisection, problem: None, relaxing: Pace::default(), guessing: Pace::default() }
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
        let Some(problem) = self.problem.get_or_insert_with(|| Problem::new(&self.system, limits)) else {
            return Verdict::Refuted(self.system.premises(domains));
        };
        if !self.guessing.is_due() && !is_last_chance {
            return Verdict::Open;
        }
        let bound = self.system.objective.as_ref().map(|objective| grid::current(domains, objective.1).supremum());
        let ceiling = bound.map_or(f64::INFINITY, |bound| bound + task.tolerance(bound) / 4.0);
        let ranges: Vec<Interval> = problem.free.iter().map(|&x| grid::current(domains, x)).collect();
        guess(problem, &ranges, ceiling, self.guessing.failures, task, limits).map_or(Verdict::Open, Verdict::Proved)
    }

    fn linear_solution(&self, mut relaxation: Relaxation, task: &Task, limits: &Limits) -> Option<Verdict> {
        let (simplex, variables) = (&mut relaxation.simplex, &self.system.variables);
        let slack = power_of_ten((task.tolerance(0.0) / 4.0).log10().floor() as i32);
        let is_bounded = relaxation.goal.map_or(Ok(true), |goal| simplex.minimise(goal, &slack, limits)).ok()?;
        if variables.len() <= MAX_ROUNDED {
            (0..variables.len()).for_each(|column| simplex.round(column, limits));
        }
        let values = simplex.solution();
        let constant = self.system.objective.as_ref().map(|objective| self.system.builder.terms(objective.0).1);
        let objective = relaxation.goal.zip(constant).map_or(Rational::default(), |(goal, rest)| &values[goal] + rest);
        let proof = Proof {
            values: variables.iter().zip(values).map(|(variable, value)| (variable.0, Number::Exact(value))).collect(),
            objective: Number::Exact(objective).enclosure().supremum(),
        };
        Some(if is_bounded { Verdict::Proved(proof) } else { Verdict::Unbounded(proof) })
    }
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
    if (simplest.is_some() && problem.objective.is_none()) || ranges.len() > MAX_DENSE {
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
