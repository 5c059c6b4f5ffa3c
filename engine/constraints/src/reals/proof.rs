//! From a guess to a proof that a solution exists: a point that satisfies everything exactly, or a box in which
//! Krawczyk's test finds a root of the equations and the inequalities hold throughout.

use rustc_hash::FxHashMap;
use tenon_domains::interval::Interval;
use tenon_domains::real::{Number, Rational, Span, from_decimal, nearest};
use tenon_kernel::View;

use super::formula::{Formula, inflated, magnitude, middle, point};
use super::matrix;
use super::newton::Newton;
use super::reduction::Problem;

/// Decimal places to round a guess to, before all its digits are tried.
const PLACES: [usize; 9] = [0, 1, 2, 3, 4, 6, 8, 10, 12];
/// A coordinate this close to a short decimal, relative to its size, is probably that decimal.
const SNAP: f64 = 1e-13;
/// How far a guess may be from a fraction, relative to its size: at a simple root, and at ones that only touch.
const FRACTION_ERRORS: [f64; 3] = [1e-13, 1e-7, 1e-4];
/// How often the box of Krawczyk's test grows before it gives up.
const MAX_INFLATIONS: usize = 6;

/// A solution that is proved to exist.
pub(super) struct Proof {
    pub values: FxHashMap<View, Number>,
    /// An upper bound of the objective there, or zero if there is none.
    pub objective: f64,
    /// Whether no solution of the system is better, by however little.
    pub is_least: bool,
}

fn rounded(x: f64, places: Option<usize>) -> Option<Rational> {
    from_decimal(&match places {
        Some(places) if x.abs() < 1e15 => format!("{x:.places$}"),
        Some(places) => format!("{x:.places$e}"),
        None => format!("{x:e}"),
    })
}

/// The first convergent of the continued fraction of `x` that is within `error` of it, if it has few digits.
fn fraction(x: f64, error: f64) -> Option<Rational> {
    let (mut last, mut before, mut rest) = ((1.0, 0.0), (0.0, 1.0), x);
    loop {
        let whole = rest.round();
        (last, before) = ((whole * last.0 + before.0, whole * last.1 + before.1), last);
        // An irrational number is also this near to a fraction, but only to a longer one.
        (last.1 * last.1 * error < 0.1).then_some(())?;
        if (last.0 / last.1 - x).abs() <= error {
            return Some(Rational::from_float(last.0)? / Rational::from_float(last.1)?);
        }
        rest = (rest - whole).recip();
    }
}

/// From the coarsest rounding to none.
fn roundings() -> impl Iterator<Item = Option<usize>> {
    PLACES.into_iter().map(Some).chain([None])
}

impl Problem {
    /// The solution that the free variables give, if every row surely holds and the objective is at most `ceiling`.
    /// With `has_root`, the equations are known to hold.
    pub fn verify(&self, free: &[Number], has_root: bool, ceiling: f64) -> Option<Proof> {
        let enclosures: Vec<Interval> = free.iter().map(Number::enclosure).collect();
        let rows = || self.rows.iter().filter(|row| !(has_root && row.is_equation));
        rows().all(|row| self.range(&row.formula, |place| enclosures[place]).intersects(row.allowed)).then_some(())?;
        let value = |formula: &Formula| formula.evaluate(|x| free[self.places[&x]].clone());
        let objective = match &self.objective {
            Some(objective) => Some(value(objective)?.enclosure().supremum()).filter(|&value| value <= ceiling)?,
            None => 0.0,
        };
        rows().all(|row| value(&row.formula).is_some_and(|value| value.span().is_subset(&row.span))).then_some(())?;
        let values = self.definitions.iter().map(|(x, formula)| Some((*x, value(formula)?)));
        Some(Proof { values: values.collect::<Option<_>>()?, objective, is_least: false })
    }

    /// The solution at the simplest point of a box, if it is one.
    pub fn try_simplest(&self, ranges: &[Interval], ceiling: f64) -> Option<Proof> {
        let simplest = ranges.iter().map(|&range| Span::from(range).simplest().map(Number::Exact));
        self.verify(&simplest.collect::<Option<Vec<_>>>()?, false, ceiling)
    }

    /// Whether `outputs` seem unable to move along the solutions near `proof`.
    pub fn seems_isolated(&self, proof: &Proof, outputs: &[View]) -> bool {
        let x: Vec<f64> = self.free.iter().map(|x| middle(proof.values[x].enclosure())).collect();
        let mut slopes = self.jacobian(&x);
        let rank = matrix::basis(slopes.clone()).len();
        let listed = self.definitions.iter().filter(|definition| outputs.contains(&definition.0));
        slopes.extend(listed.map(|definition| self.slopes(&definition.1, &x)));
        matrix::basis(slopes).len() == rank
    }

    /// Encloses a root of the equations near `x` in `free`, in which only the variables of `basis` change. There are
    /// as many of them as equations (Krawczyk, "Newton-Algorithmen zur Bestimmung von Nullstellen mit Fehlerschranken").
    fn enclose_root(&self, x: &[f64], basis: &[usize], free: &mut [Number]) -> Option<()> {
        let equations = || self.rows.iter().filter(|row| row.is_equation);
        let mut ranges: Vec<Interval> = free.iter().map(Number::enclosure).collect();
        basis.iter().for_each(|&place| ranges[place] = point(x[place]));
        let residuals: Vec<Interval> =
            equations().map(|row| self.range(&row.formula, |place| ranges[place]) - row.allowed).collect();
        let with_identity = self.jacobian(x).into_iter().enumerate().map(|(row, slopes)| {
            let identity = (0..basis.len()).map(|column| f64::from(row == column));
            basis.iter().map(|&place| slopes[place]).chain(identity).collect()
        });
        let inverse = matrix::solve(with_identity.collect())?;
        let combine = |weights: &[f64], term: &dyn Fn(usize) -> Interval| {
            weights.iter().enumerate().fold(point(0.0), |sum, (row, &weight)| sum + point(weight) * term(row))
        };
        let steps: Vec<Interval> = inverse.iter().map(|weights| -combine(weights, &|row| residuals[row])).collect();
        let mut offsets = steps.clone();
        for _ in 0..MAX_INFLATIONS {
            for (&place, &offset) in basis.iter().zip(&offsets) {
                let radius = 2.0 * magnitude(offset) + f64::EPSILON * x[place].abs() + f64::MIN_POSITIVE;
                ranges[place] = inflated(point(x[place]), radius);
            }
            let gradients = equations().map(|row| self.differentiate(&row.formula, |place| ranges[place]).1);
            let gradients: Vec<Vec<Interval>> = gradients.collect::<Option<_>>()?;
            for ((offset, weights), (&step, &own)) in offsets.iter_mut().zip(&inverse).zip(steps.iter().zip(basis)) {
                *offset = basis.iter().fold(step, |sum, &place| {
                    let contraction = point(f64::from(place == own)) - combine(weights, &|row| gradients[row][place]);
                    sum + contraction * (ranges[place] - point(x[place]))
                });
            }
            let roots = || basis.iter().zip(&offsets).map(|(&place, &offset)| (place, point(x[place]) + offset));
            let is_inside = |(place, root): (usize, Interval)| {
                !root.is_empty()
                    && ranges[place].infimum() < root.infimum()
                    && root.supremum() < ranges[place].supremum()
            };
            if roots().all(is_inside) {
                roots().for_each(|(place, root)| free[place] = Number::within(root));
                return Some(());
            }
        }
        None
    }
}

impl Newton<'_> {
    /// A solution near `x` with as few digits as it can find.
    pub fn prove(&self, x: &[f64]) -> Option<Proof> {
        let exact = |places| x.iter().map(|&x| rounded(x, places).map(Number::Exact)).collect::<Option<Vec<_>>>();
        let mut points = roundings().take_while(|_| !self.limits.reached()).filter_map(exact);
        points
            .find_map(|free| self.problem.verify(&free, false, self.ceiling))
            .or_else(|| self.prove_fractions(x))
            .or_else(|| self.prove_snapped(x))
            .or_else(|| self.prove_root(x))
            .or_else(|| {
                let problem = self.problem.on_one_piece(x, self.limits)?;
                Newton { problem: &problem, ..*self }.prove(&self.restricted(x, &problem))
            })
    }

    /// Takes all coordinates to be short fractions.
    fn prove_fractions(&self, x: &[f64]) -> Option<Proof> {
        FRACTION_ERRORS.into_iter().find_map(|error| {
            let fractions = x.iter().map(|&x| fraction(x, error * x.abs().max(1.0)).map(Number::Exact));
            self.problem.verify(&fractions.collect::<Option<Vec<_>>>()?, false, self.ceiling)
        })
    }

    /// The coordinates of `x` that are still free in `problem`.
    fn restricted(&self, x: &[f64], problem: &Problem) -> Vec<f64> {
        problem.free.iter().map(|view| x[self.problem.places[view]]).collect()
    }

    /// Takes the coordinates that look like short decimals to be those. The rest may then be solved for exactly, or be
    /// a root of fewer equations, which no longer touches the edge of an inequality.
    fn prove_snapped(&self, x: &[f64]) -> Option<Proof> {
        let short = self.problem.free.iter().zip(x).filter_map(|(&view, &x)| {
            let reach = (SNAP + 4.0 * self.margin) * x.abs().max(self.unit);
            rounded(x, Some(4)).filter(|short| (nearest(short) - x).abs() <= reach).map(|short| (view, short))
        });
        let problem =
            self.problem.pinned(Some(short.collect::<Vec<_>>()).filter(|pins| !pins.is_empty())?, self.limits)?;
        Newton { problem: &problem, ..*self }.prove_root(&self.restricted(x, &problem))
    }

    /// Rounds the variables that the equations leave free, and encloses the others.
    fn prove_root(&self, x: &[f64]) -> Option<Proof> {
        let jacobian = self.problem.jacobian(x);
        let count = jacobian.len();
        let basis = Some(matrix::basis(jacobian)).filter(|basis| basis.len() == count)?;
        let attempts = if count == x.len() { 1 } else { usize::MAX };
        roundings().take(attempts).take_while(|_| !self.limits.reached()).find_map(|places| {
            let values: Vec<Rational> = x.iter().map(|&x| rounded(x, places)).collect::<Option<_>>()?;
            let mut start: Vec<f64> = values.iter().map(nearest).collect();
            basis.iter().for_each(|&place| start[place] = x[place]);
            let root = Newton { basis: Some(&basis), unit: 0.0, ..*self }.project(&start).unwrap_or(start);
            let mut free: Vec<Number> = values.into_iter().map(Number::Exact).collect();
            self.problem.enclose_root(&root, &basis, &mut free)?;
            self.problem.verify(&free, true, self.ceiling)
        })
    }
}
