//! Comparisons that are linear in the bound variable, as bounds on it.

use std::ops::Bound as End;

use tenon_constraints::linear::Relation;

use super::cases::{Analysis, Case, Cases, Theory, all, any, either, not};
use crate::expr::{Node, Term};

/// `slope * x` is at least, or at most, `limit`. The slope is positive, and both are defined.
#[derive(Clone)]
pub(super) struct Bound {
    pub slope: Term,
    pub limit: Term,
    pub is_lower: bool,
    pub is_strict: bool,
}

impl Bound {
    /// The bound that one end of an interval sets, if any.
    pub fn at<N: Numbers>(end: End<Term>, is_lower: bool) -> Option<Self> {
        let is_strict = matches!(end, End::Excluded(_));
        let (End::Included(limit) | End::Excluded(limit)) = end else { return None };
        Some(Self { slope: N::constant(1), limit, is_lower, is_strict })
    }
}

/// `slope * x + offset`, wherever all of `defined` hold.
pub(super) struct Line {
    slope: Term,
    offset: Term,
    defined: Vec<Term>,
}

/// Integers or reals. Their operations fold constants.
pub(super) trait Numbers: Theory<Test = Bound> {
    fn constant(value: i64) -> Term;

    fn sum(left: Term, right: Term) -> Term;

    fn product(left: Term, right: Term) -> Term;

    fn compare(left: Term, relation: Relation, right: Term) -> Term;

    /// `node` as a sum of products, if it is one.
    fn addends(node: &Node) -> Option<Vec<Addend<'_>>>;

    /// The cases in which `bound` holds.
    fn bounded(bound: Bound) -> Cases<Self>;
}

/// A part of the condition, and what it is multiplied by.
pub(super) struct Addend<'a> {
    pub term: &'a Term,
    pub factor: Factor<'a>,
}

pub(super) enum Factor<'a> {
    Constant(i64),
    Term(&'a Term),
    /// One over the first, which the second states.
    Inverse(&'a Term, Term),
}

/// The sum of `addends`, if it is linear in the bound variable, or in its length.
pub(super) fn line<N: Numbers>(analysis: &mut Analysis, addends: Vec<Addend>) -> Option<Line> {
    let mut sum = Line { slope: N::constant(0), offset: N::constant(0), defined: Vec::new() };
    for Addend { mut term, factor } in addends {
        analysis.spend(1)?;
        let factor = match factor {
            Factor::Constant(value) => N::constant(value),
            Factor::Term(mut other) => {
                if analysis.uses(other).bound {
                    std::mem::swap(&mut term, &mut other);
                }
                sum.take_in::<N>(analysis, other)?
            }
            Factor::Inverse(divisor, inverse) => {
                (!analysis.uses(divisor).bound).then_some(())?;
                sum.defined.push(N::compare(divisor.clone(), Relation::Ne, N::constant(0)));
                inverse
            }
        };
        let (slope, offset) = match term {
            _ if analysis.is_unknown(term) => (N::constant(1), N::constant(0)),
            Term::Node(node) if analysis.uses(term).bound || is_scaled_constant::<N>(node) => {
                let inner = line::<N>(analysis, N::addends(node)?)?;
                sum.defined.extend(inner.defined);
                (inner.slope, inner.offset)
            }
            _ => (N::constant(0), sum.take_in::<N>(analysis, term)?),
        };
        sum.slope = N::sum(sum.slope, N::product(factor.clone(), slope));
        sum.offset = N::sum(sum.offset, N::product(factor, offset));
    }
    Some(sum)
}

impl Line {
    /// Notes where `term` is defined, unless it mentions the bound variable.
    fn take_in<N: Numbers>(&mut self, analysis: &mut Analysis, term: &Term) -> Option<Term> {
        let uses = analysis.uses(term);
        if uses.is_partial {
            self.defined.push(N::compare(term.clone(), Relation::Eq, term.clone()));
        }
        (!uses.bound).then(|| term.clone())
    }

    /// The cases of a comparison that is false where the line is undefined. `cases` are those where it is defined.
    fn guard<N: Numbers>(self, analysis: &mut Analysis, cases: Cases<N>, holds: bool) -> Option<Cases<N>> {
        let defined = all(self.defined);
        let undefined = if holds { Vec::new() } else { Case::when(not(defined.clone())) };
        Some(either([undefined, analysis.both(cases, &Case::when(defined))?]))
    }

    /// The cases in which the line is in this relation to `value`, given that it is defined.
    fn reaches<N: Numbers>(&self, analysis: &mut Analysis, relation: Relation, value: Term) -> Option<Cases<N>> {
        let (is_lower, is_strict) = match relation {
            Relation::Eq | Relation::Ne => {
                let sides =
                    if relation == Relation::Eq { [Relation::Le, Relation::Ge] } else { [Relation::Lt, Relation::Gt] };
                let [below, above] = sides.map(|side| self.reaches(analysis, side, value.clone()));
                return if relation == Relation::Eq {
                    analysis.both(below?, &above?)
                } else {
                    Some(either([below?, above?]))
                };
            }
            Relation::Le => (false, false),
            Relation::Lt => (false, true),
            Relation::Ge => (true, false),
            Relation::Gt => (true, true),
        };
        let minus = |term: &Term| N::product(N::constant(-1), term.clone());
        let sign = |sign| N::compare(self.slope.clone(), sign, N::constant(0));
        let limit = N::sum(value.clone(), minus(&self.offset));
        let falling = Bound { slope: minus(&self.slope), limit: minus(&limit), is_lower: !is_lower, is_strict };
        let rising = Bound { slope: self.slope.clone(), limit, is_lower, is_strict };
        let mut ways = vec![Case::when(all([sign(Relation::Eq), N::compare(self.offset.clone(), relation, value)]))];
        for (when, bound) in [(Case::when(sign(Relation::Gt)), rising), (Case::when(sign(Relation::Lt)), falling)] {
            if !when.is_empty() {
                ways.push(analysis.both(when, &N::bounded(bound))?);
            }
        }
        Some(either(ways))
    }
}

/// The cases in which `left relation right + shift` is as `holds` says.
pub(super) fn comparison<N: Numbers>(
    analysis: &mut Analysis,
    [left, right]: [&Term; 2],
    relation: Relation,
    shift: i64,
    holds: bool,
) -> Option<Cases<N>> {
    let sides = [(left, 1), (right, -1)].map(|(term, sign)| Addend { term, factor: Factor::Constant(sign) });
    let line = line::<N>(analysis, sides.into())?;
    let cases = line.reaches(analysis, if holds { relation } else { !relation }, N::constant(shift))?;
    line.guard(analysis, cases, holds)
}

/// The cases in which it is as `holds` says that `term` lies in one of `intervals`, which are apart and ascend.
pub(super) fn membership<N: Numbers>(
    analysis: &mut Analysis,
    term: &Term,
    intervals: Vec<(End<Term>, End<Term>)>,
    holds: bool,
) -> Option<Cases<N>> {
    let line = line::<N>(analysis, vec![Addend { term, factor: Factor::Constant(1) }])?;
    let mut ways = Vec::new();
    for (first, last) in if holds { intervals } else { gaps(intervals) } {
        let mut side = |end, closed, open| match end {
            End::Included(value) => line.reaches(analysis, closed, value),
            End::Excluded(value) => line.reaches(analysis, open, value),
            End::Unbounded => Some(vec![Case::always()]),
        };
        let (above, below) = (side(first, Relation::Ge, Relation::Gt)?, side(last, Relation::Le, Relation::Lt)?);
        ways.push(analysis.both(above, &below)?);
    }
    line.guard(analysis, either(ways), holds)
}

fn gaps(intervals: Vec<(End<Term>, End<Term>)>) -> Vec<(End<Term>, End<Term>)> {
    let beyond = |end| match end {
        End::Included(value) => Some(End::Excluded(value)),
        End::Excluded(value) => Some(End::Included(value)),
        End::Unbounded => None,
    };
    let (mut gaps, mut start) = (Vec::new(), Some(End::Unbounded));
    for (first, last) in intervals {
        gaps.extend(std::mem::replace(&mut start, beyond(last)).zip(beyond(first)));
    }
    gaps.extend(start.map(|start| (start, End::Unbounded)));
    gaps
}

/// The condition that some `x` within one of `intervals` keeps all `bounds`. Intervals of a line have a common point
/// when each two do, so it is enough that `meet` holds for each lower bound with each upper one.
pub(super) fn overlap<N: Numbers>(
    intervals: Vec<(End<Term>, End<Term>)>,
    bounds: &[Bound],
    meet: fn(&Bound, &Bound) -> Term,
) -> Option<Term> {
    /// The most comparisons that one case becomes.
    const MAX_PAIRS: usize = 1 << 20;
    let (lower, upper): (Vec<&Bound>, Vec<&Bound>) = bounds.iter().partition(|bound| bound.is_lower);
    (lower.len() * upper.len() + intervals.len() * bounds.len() <= MAX_PAIRS).then_some(())?;
    // With bounds on one side alone, the interval at the other end decides.
    let skipped = if upper.is_empty() { intervals.len().saturating_sub(1) } else { 0 };
    let taken = if lower.is_empty() { 1 } else { intervals.len() };
    let fits = intervals.into_iter().skip(skipped).take(taken).map(|(first, last)| {
        let (first, last) = (Bound::at::<N>(first, true), Bound::at::<N>(last, false));
        let starts_in_time = first.iter().flat_map(|first| upper.iter().map(|upper| meet(first, upper)));
        all(starts_in_time.chain(last.iter().flat_map(|last| lower.iter().map(|lower| meet(lower, last)))))
    });
    let pairs = lower.iter().flat_map(|lower| upper.iter().map(|upper| meet(lower, upper)));
    Some(all(pairs.chain([any(fits)])))
}

/// A difference holds its constant negated, and that should still fold.
fn is_scaled_constant<N: Numbers>(node: &Node) -> bool {
    node.depth <= 2 && node.arguments.len() == 1 && N::addends(node).is_some()
}
