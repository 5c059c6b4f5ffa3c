//! The comparisons that are in force once all integers are fixed, and their linear relaxation.
//!
//! Each term that is not linear is a column of its own. Over a box it is held by its range and by a band around its
//! tangent, whose thickness falls with the square of the box's width.

use std::cmp::Ordering;
use std::sync::Arc;

use num_traits::{Signed, Zero};
use rustc_hash::FxHashMap;
use tenon_domains::interval::Interval;
use tenon_domains::real::{Rational, Span, integer};
use tenon_kernel::{Atom, Domains, View};

use super::builder::{Builder, Id, Node};
use super::comparison::Comparison;
use super::formula::{Formula, middle, point};
use super::grid;
use super::leaf::Leaf;
use super::simplex::Simplex;

/// With more terms than this there are no bands: products of their slopes would make huge fractions.
const MAX_BANDS: usize = 40;
/// A term with more variables than this gets a wider band, which takes one evaluation and not two for each.
const MAX_STEPWISE: usize = 8;

/// What a bound of the relaxation rests on.
#[derive(Clone, Copy)]
enum Source {
    /// A comparison in force, and whether this is its upper end.
    Comparison(usize, bool),
    /// The objective must be within its bound.
    Objective,
    Bound(Atom),
    /// The bounds of the variables of a term.
    Term(usize),
}

pub(super) struct System {
    pub builder: Builder,
    active: Vec<Arc<Comparison>>,
    /// By comparison: an expression, and where it must lie.
    pub constraints: Vec<(Id, Span)>,
    /// The value of the objective, and the passive variable that bounds it from above.
    pub objective: Option<(Id, View, Arc<Comparison>)>,
    /// The real variables, each with the run of its declared cells that it lies in. Their columns come first.
    pub variables: Vec<(View, (i64, i64))>,
    /// The terms that are not variables, with their columns.
    pub terms: Vec<(Formula, usize)>,
    columns: FxHashMap<View, usize>,
    /// The part of the relaxation that holds in any box.
    exact: Relaxation,
}

#[derive(Clone, Default)]
pub(super) struct Relaxation {
    pub simplex: Simplex,
    /// By tag.
    sources: Vec<Source>,
    /// The column of the objective, without its constant.
    pub goal: Option<usize>,
}

impl Relaxation {
    fn restrict(&mut self, column: usize, span: &Span, sources: [Source; 2]) {
        self.simplex.restrict(column, span, [self.sources.len(), self.sources.len() + 1]);
        self.sources.extend(sources);
    }
}

impl Builder {
    /// `x ∈ span` as `form ∈ span`, where all multiples and shifts of `x` have the same form; and whether the form
    /// falls as `x` rises. The form of a constant is zero.
    pub(super) fn normalised(&mut self, x: Id, span: &Span) -> (Id, Span, bool) {
        let (terms, constant) = self.terms(x);
        let leading = terms.first().map_or(integer(1), |term| term.1.clone());
        let form = self.sum(terms.into_iter().map(|(x, weight)| (x, weight / &leading)), Rational::zero());
        (form, span.solved_for(&leading, &constant), leading.is_negative())
    }
}

impl System {
    pub fn new(
        active: Vec<Arc<Comparison>>,
        objective: Option<(View, Arc<Comparison>)>,
        variables: Vec<(View, (i64, i64))>,
        domains: &Domains,
    ) -> Self {
        let (mut builder, mut exact) = (Builder::default(), Relaxation::default());
        let mut columns: FxHashMap<Id, usize> =
            variables.iter().map(|variable| (builder.real(variable.0), exact.simplex.add_column())).collect();
        let mut instantiate = |of: &Comparison| of.formula.instantiate(&mut builder, |x| domains.min(x));
        let constraints: Vec<_> = active.iter().map(|of| (instantiate(of), of.sign.span())).collect();
        let objective = objective.map(|(bound, value)| (instantiate(&value), bound, value));

        let mut terms = Vec::new();
        for root in constraints.iter().map(|row| row.0).chain(objective.iter().map(|objective| objective.0)) {
            for (term, _) in builder.terms(root).0 {
                columns.entry(term).or_insert_with(|| {
                    terms.push((builder.formula(term), exact.simplex.add_column()));
                    terms[terms.len() - 1].1
                });
            }
        }
        let row = |builder: &Builder, columns: &FxHashMap<Id, usize>, x: Id| {
            builder.terms(x).0.into_iter().map(|(term, weight)| (columns[&term], weight)).collect()
        };
        for (index, (x, span)) in constraints.iter().enumerate() {
            let (form, span, falls) = builder.normalised(*x, span);
            if matches!(builder.node(form), Node::Sum(..)) && !columns.contains_key(&form) {
                columns.insert(form, exact.simplex.add_row(row(&builder, &columns, form)));
            }
            exact.restrict(columns[&form], &span, [falls, !falls].map(|is_upper| Source::Comparison(index, is_upper)));
        }
        exact.goal = objective.as_ref().map(|objective| exact.simplex.add_row(row(&builder, &columns, objective.0)));
        let columns = variables.iter().enumerate().map(|(column, variable)| (variable.0, column)).collect();
        Self { builder, active, constraints, objective, variables, terms, columns, exact }
    }

    /// The values that the comparisons give to expressions of the caller's.
    pub fn claims(&self, domains: &Domains) -> FxHashMap<usize, i64> {
        self.active.iter().filter_map(|of| of.claim).map(|claim| (claim.origin, domains.min(claim.value))).collect()
    }

    /// The relaxation over the current box, or else over the declared one.
    pub fn relax(&self, domains: &Domains, in_current_box: bool) -> Relaxation {
        let mut relaxation = self.exact.clone();
        for (column, &(x, declared)) in self.variables.iter().enumerate() {
            let (min, max) = if in_current_box { (domains.min(x), domains.max(x)) } else { declared };
            relaxation.restrict(column, &grid::interval(min, max).into(), [x.ge(min), x.le(max)].map(Source::Bound));
        }
        if let Some(((value, bound, _), goal)) = self.objective.as_ref().zip(relaxation.goal) {
            let allowed = Span::from(grid::interval(-grid::LAST, domains.max(*bound)));
            let allowed = allowed.solved_for(&integer(1), &self.builder.terms(*value).1);
            relaxation.restrict(goal, &allowed, [Source::Objective; 2]);
        }
        let mut values = Vec::new();
        for (index, (formula, column)) in self.terms.iter().enumerate() {
            let range = formula.forward(|leaf| grid::current(domains, leaf.view), &mut values);
            relaxation.restrict(*column, &range.into(), [Source::Term(index); 2]);
            if self.terms.len() <= MAX_BANDS
                && let Some((slopes, band)) = tangent(formula, &mut values, domains)
            {
                let terms = formula.leaves.iter().zip(slopes).map(|(leaf, slope)| (self.columns[&leaf.view], -slope));
                let row = relaxation.simplex.add_row(terms.chain([(*column, integer(1))]).collect());
                relaxation.restrict(row, &band.into(), [Source::Term(index); 2]);
            }
        }
        relaxation
    }

    /// The atoms behind the bounds of `relaxation` that have these tags.
    pub fn explain(&self, relaxation: &Relaxation, tags: &[usize], domains: &Domains) -> Vec<Atom> {
        let mut reason = Vec::new();
        for &tag in tags {
            match relaxation.sources[tag] {
                Source::Comparison(index, is_upper) => {
                    in_force(&self.active[index], Some(is_upper), domains, &mut reason)
                }
                Source::Objective => {
                    let (_, bound, value) = self.objective.as_ref().expect("only an objective has this source");
                    reason.push(bound.le(domains.max(*bound)));
                    in_force(value, Some(true), domains, &mut reason);
                }
                Source::Bound(atom) => reason.push(atom),
                Source::Term(index) => {
                    reason.extend(self.terms[index].0.leaves.iter().flat_map(|leaf| bounds(domains, leaf.view)));
                }
            }
        }
        reason
    }

    /// The atoms that put all its comparisons and declared ranges in force.
    pub fn premises(&self, domains: &Domains) -> Vec<Atom> {
        let mut reason: Vec<Atom> = self.variables.iter().flat_map(|&(x, (min, max))| [x.ge(min), x.le(max)]).collect();
        self.active.iter().for_each(|comparison| in_force(comparison, None, domains, &mut reason));
        reason
    }

    /// Whether it is in force whatever search decides.
    pub fn holds_at_root(&self, domains: &Domains) -> bool {
        let is_within =
            |x: View, (min, max): (i64, i64)| domains.now().root_min(x) >= min && domains.now().root_min(-x) >= -max;
        let is_settled = |x: View| is_within(x, (domains.min(x), domains.min(x)));
        self.variables.iter().all(|&(x, declared)| is_within(x, declared))
            && self.active.iter().chain(self.objective.iter().map(|goal| &goal.2)).all(|comparison| {
                let mut integers = comparison.formula.leaves.iter().filter(|leaf| leaf.scale.is_some());
                is_settled(comparison.condition.into()) && integers.all(|leaf| is_settled(leaf.view))
            })
    }

    /// The atoms that put the comparisons at these places in force.
    pub fn premises_of(&self, places: &[usize], domains: &Domains) -> Vec<Atom> {
        let mut reason = Vec::new();
        places.iter().for_each(|&place| in_force(&self.active[place], None, domains, &mut reason));
        reason
    }
}

/// The current bounds of `x`.
pub(super) fn bounds(domains: &Domains, x: View) -> [Atom; 2] {
    [x.ge(domains.min(x)), x.le(domains.max(x))]
}

fn in_force(comparison: &Comparison, from_below: Option<bool>, domains: &Domains, reason: &mut Vec<Atom>) {
    reason.push(comparison.condition.into());
    reason.extend(comparison.bounds(domains, from_below).filter(|bound| bound.0.scale.is_some()).map(|bound| bound.1));
}

/// Slopes, and an interval that holds `formula - slopes · x` over the current box, by the mean value theorem.
///
/// It goes from the centre to a point one variable at a time, and to each side apart (Hansen, "On solving systems of
/// equations using interval arithmetic"). The band of a convex function of one variable then ends at its tangent.
fn tangent(formula: &Formula, values: &mut Vec<Interval>, domains: &Domains) -> Option<(Vec<Rational>, Interval)> {
    let whole = formula.gradient(values).filter(|gradient| !gradient.is_empty())?;
    let centre = |leaf: &Leaf| point(middle(grid::current(domains, leaf.view)));
    formula.leaves.iter().all(|leaf| centre(leaf).is_subset(grid::current(domains, leaf.view))).then_some(())?;
    let mut band = formula.forward(centre, values);
    let (at_centre, mut slopes) = (formula.gradient(values)?, Vec::new());
    for (index, leaf) in formula.leaves.iter().enumerate() {
        // A short mantissa keeps the fractions of the simplex small.
        let slope = f64::from_bits(middle(at_centre[index]).to_bits() & !0 << 24);
        let (range, mut error) = (grid::current(domains, leaf.view), Interval::EMPTY);
        for half in [range.infimum(), range.supremum()].map(|end| point(end).hull(centre(leaf))) {
            let along = |other: &Leaf| match other.node.cmp(&leaf.node) {
                Ordering::Less => grid::current(domains, other.view),
                Ordering::Equal => half,
                Ordering::Greater => centre(other),
            };
            let closer = (whole.len() <= MAX_STEPWISE).then(|| formula.forward(along, values));
            let own = closer.and_then(|_| formula.gradient(values)).map_or(whole[index], |gradient| gradient[index]);
            error = error.hull((own - point(slope)) * (half - centre(leaf)));
        }
        band = band + error - point(slope) * centre(leaf);
        slopes.push(Rational::from_float(slope)?);
    }
    (!band.is_empty() && band.width().is_finite()).then_some((slopes, band))
}
