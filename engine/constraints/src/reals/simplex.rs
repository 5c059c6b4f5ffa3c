//! Linear constraints in exact arithmetic (Dutertre and de Moura, "A fast linear-arithmetic solver for DPLL(T)").

use num_traits::{One, Signed, Zero};
use tenon_domains::real::{Cut, Rational, Span, integer, nearest, power_of_ten, shortest};
use tenon_kernel::Limits;

/// A value is rounded to at most this many decimal places to make it readable.
const MAX_PLACES: i32 = 6;

/// `self.0 + self.1 × ε` for an infinitesimal ε, which makes a strict bound a weak one.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Value(Rational, Rational);

impl Value {
    fn add(&mut self, other: &Self, factor: &Rational) {
        for (own, other) in [(&mut self.0, &other.0), (&mut self.1, &other.1)] {
            if !other.is_zero() {
                *own += other * factor;
            }
        }
    }

    /// How much to add to a column so that `self`, which moves `rate` times as fast, becomes `target`.
    fn step_to(&self, target: &Self, rate: &Rational) -> Self {
        Self((&target.0 - &self.0) / rate, (&target.1 - &self.1) / rate)
    }

    fn at(&self, epsilon: &Rational) -> Rational {
        &self.0 + &self.1 * epsilon
    }
}

pub(super) enum Failure {
    /// The bounds with these tags cannot hold together.
    Infeasible(Vec<usize>),
    Interrupted,
}

/// Columns with their weights, ascending.
type Terms = Vec<(usize, Rational)>;

fn weight(terms: &Terms, column: usize) -> Option<&Rational> {
    terms.binary_search_by_key(&column, |term| term.0).ok().map(|at| &terms[at].1)
}

#[derive(Clone, Default)]
pub(super) struct Simplex {
    values: Vec<Value>,
    /// By column: its lower and its upper bound, each with the caller's tag.
    bounds: Vec<[Option<(Value, usize)>; 2]>,
    /// Each basic column, as a sum of those that are not.
    rows: Vec<(usize, Terms)>,
}

impl Simplex {
    pub fn add_column(&mut self) -> usize {
        self.values.push(Value::default());
        self.bounds.push([None, None]);
        self.values.len() - 1
    }

    /// A column that equals a sum of columns from [`add_column`](Self::add_column).
    pub fn add_row(&mut self, mut terms: Terms) -> usize {
        terms.retain(|term| !term.1.is_zero());
        terms.sort_by_key(|term| term.0);
        let column = self.add_column();
        self.rows.push((column, terms));
        column
    }

    /// Keeps `column` within `span`, which is not empty. The tags are for its lower and its upper end.
    pub fn restrict(&mut self, column: usize, span: &Span, tags: [usize; 2]) {
        for (side, cut) in [&span.low, &span.high].into_iter().enumerate() {
            if let Cut::At(end, is_after) = cut {
                let value = Value(end.clone(), integer(i64::from(*is_after) - side as i64));
                let bound = &mut self.bounds[column][side];
                if bound.as_ref().is_none_or(|(old, _)| if side == 0 { value > *old } else { value < *old }) {
                    *bound = Some((value, tags[side]));
                }
            }
        }
    }

    /// Finds values within all bounds. Columns and rows are added before it, and not after.
    pub fn solve(&mut self, limits: &Limits) -> Result<(), Failure> {
        for (value, bounds) in self.values.iter_mut().zip(&self.bounds) {
            match bounds {
                [Some(low), Some(high)] if low.0 > high.0 => return Err(Failure::Infeasible(vec![low.1, high.1])),
                [Some((low, _)), _] if low > value => value.clone_from(low),
                [_, Some((high, _))] if high < value => value.clone_from(high),
                _ => {}
            }
        }
        for (basic, terms) in &self.rows {
            let mut sum = Value::default();
            terms.iter().for_each(|(column, weight)| sum.add(&self.values[*column], weight));
            self.values[*basic] = sum;
        }
        self.repair(limits)
    }

    /// The bound that keeps `column` from rising, or else from falling, if it is at that bound or beyond.
    fn blocking(&self, column: usize, rising: bool) -> Option<&(Value, usize)> {
        let value = &self.values[column];
        self.bounds[column][usize::from(rising)]
            .as_ref()
            .filter(|end| if rising { *value >= end.0 } else { *value <= end.0 })
    }

    /// Pivots until each basic column is within its bounds. Always taking the first column rules out cycles.
    fn repair(&mut self, limits: &Limits) -> Result<(), Failure> {
        while !limits.reached() {
            let violations = self.rows.iter().enumerate().flat_map(|(row, &(basic, _))| {
                let violated = |rising: bool| self.blocking(basic, !rising).filter(|end| end.0 != self.values[basic]);
                [true, false].map(|rising| violated(rising).map(|bound| (basic, row, rising, bound)))
            });
            let Some((basic, row, rising, bound)) = violations.flatten().min_by_key(|violation| violation.0) else {
                return Ok(());
            };
            let terms = &self.rows[row].1;
            let blocking = |term: &(usize, Rational)| self.blocking(term.0, rising == term.1.is_positive());
            let Some((entering, rate)) = terms.iter().find(|term| blocking(term).is_none()) else {
                let bounds = terms.iter().filter_map(blocking).chain([bound]);
                return Err(Failure::Infeasible(bounds.map(|bound| bound.1).collect()));
            };
            let (entering, step) = (*entering, self.values[basic].step_to(&bound.0, rate));
            self.shift(entering, &step);
            self.pivot(row, entering);
        }
        Err(Failure::Interrupted)
    }

    /// Moves a column that is not basic.
    fn shift(&mut self, column: usize, step: &Value) {
        self.values[column].add(step, &Rational::one());
        for (basic, terms) in &self.rows {
            weight(terms, column).inspect(|rate| self.values[*basic].add(step, rate));
        }
    }

    fn pivot(&mut self, row: usize, entering: usize) {
        let (leaving, mut solved) = std::mem::replace(&mut self.rows[row], (entering, Vec::new()));
        let factor = -solved.remove(solved.partition_point(|term| term.0 < entering)).1.recip();
        solved.insert(solved.partition_point(|term| term.0 < leaving), (leaving, integer(-1)));
        solved.iter_mut().for_each(|term| term.1 *= &factor);
        for (_, terms) in &mut self.rows {
            if let Ok(at) = terms.binary_search_by_key(&entering, |term| term.0) {
                let factor = terms.remove(at).1;
                terms.extend(solved.iter().map(|(column, weight)| (*column, weight * &factor)));
                terms.sort_by_key(|term| term.0);
                terms.dedup_by(|later, earlier| (later.0 == earlier.0).then(|| earlier.1 += &later.1).is_some());
                terms.retain(|term| !term.1.is_zero());
            }
        }
        self.rows[row].1 = solved;
    }

    /// From a solution, moves to one in which `goal` is least, and returns whether there is one. It then keeps `goal`
    /// there, or within `slack` of there if a strict bound is in the way.
    pub fn minimise(&mut self, goal: usize, slack: &Rational, limits: &Limits) -> Result<bool, Failure> {
        while !limits.reached() {
            let own = vec![(goal, Rational::one())];
            let terms = self.rows.iter().find(|row| row.0 == goal).map_or(&own, |row| &row.1);
            let mut moves = terms.iter().map(|(column, weight)| (*column, weight.is_negative()));
            let Some((entering, rising)) = moves.find(|&(column, rising)| self.blocking(column, rising).is_none())
            else {
                let Value(least, nudge) = &self.values[goal];
                let high = Cut::At(if nudge.is_zero() { least.clone() } else { least + slack }, true);
                self.restrict(goal, &Span { low: Cut::Bottom, high }, [0; 2]);
                return Ok(true);
            };
            let sign = integer(if rising { 1 } else { -1 });
            let rates = self.rows.iter().enumerate().filter_map(|(row, (basic, terms))| {
                weight(terms, entering).map(|rate| (*basic, Some(row), rate * &sign))
            });
            let stops = rates.chain([(entering, None, sign.clone())]).filter_map(|(column, row, rate)| {
                let (end, _) = self.bounds[column][usize::from(rate.is_positive())].as_ref()?;
                Some((self.values[column].step_to(end, &rate), column, row))
            });
            let Some((distance, _, row)) = stops.min() else { return Ok(false) };
            self.shift(entering, &Value(distance.0 * &sign, distance.1 * sign));
            row.inspect(|&row| self.pivot(row, entering));
        }
        Err(Failure::Interrupted)
    }

    /// Whether the value of `column` owes nothing to a strict bound.
    pub fn is_attained(&self, column: usize) -> bool {
        self.values[column].1.is_zero()
    }

    /// From a solution, fixes `column` at a short decimal nearby, if there is a solution with one.
    pub fn round(&mut self, column: usize, limits: &Limits) {
        let (value, bounds) = (self.values[column].0.clone(), self.bounds[column].clone());
        let nearby = (0..=MAX_PLACES).map(|places| power_of_ten(-places)).flat_map(|unit| {
            let nearest = (&value / &unit).round() * &unit;
            [nearest.clone(), &nearest + &unit, nearest - unit]
        });
        // The numbers that round to one double are too few to hold any of those, but hold its own shortest decimal.
        let ends = bounds[0].iter().zip(&bounds[1]).map(|(low, high)| (&low.0.0, &high.0.0));
        let central = ends.filter_map(|(low, high)| shortest(nearest(&((low + high) / integer(2)))));
        for candidate in nearby.chain(central.filter(|central| nearest(&(central - &value)).abs() < 1e-6)) {
            let values = self.values.clone();
            self.restrict(column, &Span::point(candidate.clone()), [0; 2]);
            if values[column] == Value(candidate, Rational::zero()) || self.solve(limits).is_ok() {
                return;
            }
            (self.values, self.bounds[column]) = (values, bounds.clone());
        }
    }

    /// The values of the current solution, with a power of ten for ε that is small enough.
    pub fn solution(&self) -> Vec<Rational> {
        let mut epsilon = Rational::one();
        for (value, [low, high]) in self.values.iter().zip(&self.bounds) {
            let pairs = [low.as_ref().map(|low| (&low.0, value)), high.as_ref().map(|high| (value, &high.0))];
            for (lesser, greater) in pairs.into_iter().flatten() {
                while lesser.1 > greater.1 && lesser.at(&epsilon) > greater.at(&epsilon) {
                    epsilon /= integer(10);
                }
            }
        }
        self.values.iter().map(|value| value.at(&epsilon)).collect()
    }
}
