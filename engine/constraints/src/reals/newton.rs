//! Moving a point towards a solution, in floating point. What it finds is only a guess.

use tenon_domains::interval::Interval;
use tenon_kernel::Limits;

use super::formula::{Formula, middle, point};
use super::matrix::{self, Matrix, dot};
use super::reduction::Problem;

const MAX_STEPS: usize = 60;
/// It gives up after this many steps in a row that came no closer.
const MAX_IDLE_STEPS: usize = 6;
/// An equation counts as solved at this distance, relative to the size of the point.
const TOLERANCE: f64 = 2e-15;
/// The least relative distance that it keeps from the edge of an inequality, so that rounding stays inside.
pub(super) const THIN_MARGIN: f64 = 1e-12;
/// Keeps the equations of a step solvable when constraints depend on each other.
const DAMPING: f64 = 1e-13;
/// How many values of the objective one descent aims at.
const MAX_TARGETS: usize = 80;

pub(super) struct Newton<'a> {
    pub problem: &'a Problem,
    pub limits: &'a Limits,
    /// The size that a point counts as having when it is near zero.
    pub unit: f64,
    pub margin: f64,
    /// The objective must be at most this.
    pub ceiling: f64,
    /// If given, only these variables move, and only the equations count.
    pub basis: Option<&'a [usize]>,
}

/// `normal · step = distance`, or `≤` for an inequality. The normal has length 1.
struct Plane {
    normal: Vec<f64>,
    distance: f64,
    is_equation: bool,
}

impl Problem {
    /// Encloses the value of `formula` over a box of the free variables, and its slope along each if it is continuous.
    pub fn differentiate(
        &self,
        formula: &Formula,
        at: impl Fn(usize) -> Interval,
    ) -> (Interval, Option<Vec<Interval>>) {
        let mut values = Vec::new();
        let value = formula.forward(|leaf| at(self.places[&leaf.view]), &mut values);
        let gradient = formula.gradient(&values).map(|slopes| {
            let mut dense = vec![point(0.0); self.free.len()];
            formula.leaves.iter().zip(slopes).for_each(|(leaf, slope)| dense[self.places[&leaf.view]] = slope);
            dense
        });
        (value, gradient)
    }

    /// Encloses the value of `formula` over a box of the free variables.
    pub fn range(&self, formula: &Formula, at: impl Fn(usize) -> Interval) -> Interval {
        formula.forward(|leaf| at(self.places[&leaf.view]), &mut Vec::new())
    }

    /// About the slopes of `formula` at `x`. One that cannot be told from zero is zero.
    pub fn slopes(&self, formula: &Formula, x: &[f64]) -> Vec<f64> {
        let gradient = self.differentiate(formula, |place| point(x[place])).1;
        let guess = |slope: &Interval| if slope.contains(0.0) { 0.0 } else { middle(*slope) };
        gradient.map_or(vec![0.0; x.len()], |gradient| gradient.iter().map(guess).collect())
    }

    /// The slopes of the equations at `x`.
    pub fn jacobian(&self, x: &[f64]) -> Matrix {
        self.rows.iter().filter(|row| row.is_equation).map(|row| self.slopes(&row.formula, x)).collect()
    }
}

impl Newton<'_> {
    /// A point near `start` that seems to satisfy everything. Each step is the shortest that satisfies the tangents.
    pub fn project(&self, start: &[f64]) -> Option<Vec<f64>> {
        let (mut x, mut closest, mut idle) = (start.to_vec(), f64::INFINITY, 0);
        for _ in (0..MAX_STEPS).take_while(|_| !self.limits.reached()) {
            let (planes, is_solved) = self.linearise(&x);
            if is_solved {
                return Some(x);
            }
            let step = shortest_step(&planes, x.len())?;
            let length = dot(&step, &step);
            (closest, idle) = if length < 0.9 * closest { (length, 0) } else { (closest, idle + 1) };
            x.iter_mut().zip(step).for_each(|(x, step)| *x += step);
            if idle > MAX_IDLE_STEPS || !x.iter().all(|x| x.is_finite()) {
                break;
            }
        }
        None
    }

    /// The tangents at `x`, and whether it seems to be a solution.
    fn linearise(&self, x: &[f64]) -> (Vec<Plane>, bool) {
        let problem = self.problem;
        let rows = problem
            .rows
            .iter()
            .map(|row| (&row.formula, row.allowed.infimum(), row.allowed.supremum(), row.is_equation));
        let ceiling = problem.objective.iter().map(|objective| (objective, f64::NEG_INFINITY, self.ceiling, false));
        let (mut planes, mut is_solved) = (Vec::new(), true);
        for (formula, low, high, is_equation) in rows.chain(ceiling).filter(|row| row.3 || self.basis.is_none()) {
            let (range, gradient) = problem.differentiate(formula, |place| point(x[place]));
            let (value, noise) = (middle(range), 2.0 * range.width());
            let mut normal: Vec<f64> = gradient.into_iter().flatten().map(middle).collect();
            let is_frozen = |place: usize| self.basis.is_some_and(|basis| !basis.contains(&place));
            normal.iter_mut().enumerate().filter(|entry| is_frozen(entry.0)).for_each(|entry| *entry.1 = 0.0);
            let Some(length) = matrix::normalise(&mut normal).filter(|_| value.is_finite()) else {
                is_solved &= !range.is_empty() && low <= range.supremum() && range.infimum() <= high;
                continue;
            };
            let size = normal.iter().zip(x).map(|(share, x)| (share * x).abs()).fold(self.unit, f64::max);
            if is_equation {
                let distance = (low.midpoint(high) - value) / length;
                is_solved &= distance.abs() <= TOLERANCE * size + noise / length;
                planes.push(Plane { normal, distance, is_equation });
                continue;
            }
            let margin = (self.margin * size + 2.0 * noise / length).min((high - low) / length / 4.0);
            for (sign, room) in [(-1.0, value - low), (1.0, high - value)].into_iter().filter(|end| end.1.is_finite()) {
                is_solved &= room / length >= margin / 2.0;
                let normal = normal.iter().map(|share| sign * share).collect();
                planes.push(Plane { normal, distance: room / length - margin, is_equation });
            }
        }
        (planes, is_solved)
    }

    /// From a solution `x`, aims at ever lower values of the objective, until it is within `tolerance` of one that it
    /// missed. Leaves the ceiling just above the value at the point that it returns.
    pub fn descend(&mut self, mut x: Vec<f64>, tolerance: impl Fn(f64) -> f64) -> Vec<f64> {
        let Some(objective) = &self.problem.objective else { return x };
        let problem = self.problem;
        let value = |x: &[f64]| problem.range(objective, |place| point(x[place])).supremum();
        let (mut best, mut missed) = (value(&x), None);
        let mut stride = best.abs().max(1.0);
        for _ in 0..MAX_TARGETS {
            self.ceiling = missed.map_or(best - stride, |missed| best.midpoint(missed));
            if !(best - self.ceiling > tolerance(best) / 64.0 && self.ceiling.is_finite()) {
                break;
            }
            match self.project(&x) {
                Some(better) => (best, x, stride) = (value(&better), better, (4.0 * stride).powf(1.5)),
                None => missed = Some(self.ceiling),
            }
            missed.take_if(|missed| *missed >= best);
        }
        self.ceiling = best + tolerance(best) / 16.0;
        x
    }
}

/// The shortest step that satisfies `planes`, by an active set: the most violated inequality joins it, and one that
/// pulls the wrong way leaves.
fn shortest_step(planes: &[Plane], dimension: usize) -> Option<Vec<f64>> {
    let mut active: Vec<&Plane> = planes.iter().filter(|plane| plane.is_equation).collect();
    let mut step = vec![0.0; dimension];
    for _ in 0..2 * dimension + 4 {
        let products = active.iter().enumerate().map(|(row, plane)| {
            let mut entries: Vec<f64> = active.iter().map(|other| dot(&plane.normal, &other.normal)).collect();
            entries[row] += DAMPING;
            entries.push(plane.distance);
            entries
        });
        let pulls = matrix::solve(products.collect())?.concat();
        let wrong = (0..active.len()).filter(|&row| !active[row].is_equation && pulls[row] > 0.0);
        if let Some(row) = wrong.max_by(|&a, &b| pulls[a].total_cmp(&pulls[b])) {
            active.swap_remove(row);
            continue;
        }
        for (place, entry) in step.iter_mut().enumerate() {
            *entry = active.iter().zip(&pulls).map(|(plane, pull)| pull * plane.normal[place]).sum();
        }
        let excess = |plane: &Plane| dot(&plane.normal, &step) - plane.distance;
        let is_idle = |plane: &Plane| !active.iter().any(|other| std::ptr::eq(*other, plane));
        let violated = planes.iter().filter(|plane| excess(plane) > 0.0 && is_idle(plane));
        let Some(worst) = violated.max_by(|a, b| excess(a).total_cmp(&excess(b))) else { break };
        active.push(worst);
    }
    Some(step)
}
