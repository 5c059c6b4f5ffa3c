//! Quantifying over reals, and comparing a quantified integer with a real.

use std::ops::Bound as End;

use num_traits::{One, Signed, ToPrimitive, Zero};
use tenon_constraints::linear::Relation;
use tenon_domains::real::{Binary, Number, Rational, Unary};

use super::bounds::{Addend, Bound, Factor, Numbers, comparison, overlap};
use super::cases::{Analysis, Case, Cases, Theory, either, truth};
use super::integers::Integers;
use crate::expr::{Node, Op, Term};
use crate::reals::RealOp;
use crate::{Expr, Real, RealSet};

pub(super) struct Reals;

impl Theory for Reals {
    type Set = RealSet;
    type Test = Bound;

    fn intersection(left: RealSet, right: &RealSet) -> RealSet {
        left.intersection(right)
    }

    fn union(sets: Vec<RealSet>) -> RealSet {
        RealSet::from_spans(sets.iter().flat_map(RealSet::spans).cloned())
    }

    fn atom(analysis: &mut Analysis, node: &Node, holds: bool) -> Option<Cases<Self>> {
        let (&Op::Real(RealOp::Compare(relation)), [left, right]) = (&node.op, &node.arguments[..]) else {
            return None;
        };
        comparison(analysis, [left, right], relation, 0, holds)
    }

    fn exists(set: &RealSet, tests: &[Bound]) -> Option<Term> {
        overlap::<Self>(intervals(set), tests, |lower, upper| {
            let scaled = |bound: &Bound, other: &Bound| Self::product(other.slope.clone(), bound.limit.clone());
            let relation = if lower.is_strict || upper.is_strict { Relation::Lt } else { Relation::Le };
            Self::compare(scaled(lower, upper), relation, scaled(upper, lower))
        })
    }

    fn member(x: Term, set: &RealSet) -> Term {
        Expr::<f64>::new(x).is_in(set).term
    }

    fn members(set: &RealSet, limit: usize) -> Option<Vec<Term>> {
        let point = |ends| match ends {
            (End::Included(first), End::Included(last)) if first == last => Some(Expr::<f64>::from(first).term),
            _ => None,
        };
        (set.spans().len() <= limit).then(|| set.exact_intervals().into_iter().map(point).collect())?
    }
}

impl Numbers for Reals {
    fn constant(value: i64) -> Term {
        Expr::<f64>::from(Real::from(value)).term
    }

    fn sum(left: Term, right: Term) -> Term {
        match (exact(&left), exact(&right)) {
            (Some(a), Some(b)) => constant(a + b),
            (Some(a), _) if a.is_zero() => right,
            (_, Some(b)) if b.is_zero() => left,
            _ => left.join(Op::Real(RealOp::Add), right),
        }
    }

    fn product(left: Term, right: Term) -> Term {
        match (exact(&left), exact(&right)) {
            (Some(a), Some(b)) if is_moderate(a) && is_moderate(b) => constant(a * b),
            (Some(a), _) | (_, Some(a)) if a.is_zero() => Self::constant(0),
            (Some(a), _) if a.is_one() => right,
            (_, Some(b)) if b.is_one() => left,
            _ => (Expr::<f64>::new(left) * Expr::<f64>::new(right)).term,
        }
    }

    fn compare(left: Term, relation: Relation, right: Term) -> Term {
        match exact(&left).zip(exact(&right)) {
            Some((a, b)) => truth(a.cmp(b), relation),
            None => RealOp::Compare(relation).of::<bool>([left, right]).term,
        }
    }

    fn addends(node: &Node) -> Option<Vec<Addend<'_>>> {
        let Op::Real(op) = &node.op else { return None };
        Some(match (op, &node.arguments[..]) {
            (RealOp::Add, terms) => terms.iter().map(|term| Addend { term, factor: Factor::Constant(1) }).collect(),
            (RealOp::Negate, [term]) => vec![Addend { term, factor: Factor::Constant(-1) }],
            (RealOp::Binary(Binary::Product), [term, other]) => vec![Addend { term, factor: Factor::Term(other) }],
            (RealOp::Binary(Binary::Quotient), [term, divisor]) => {
                vec![Addend { term, factor: Factor::Inverse(divisor, inverse(divisor)) }]
            }
            _ => return None,
        })
    }

    fn bounded(bound: Bound) -> Cases<Self> {
        let Some((slope, limit)) = exact(&bound.slope).zip(exact(&bound.limit)) else { return Case::passing(bound) };
        let end = if bound.is_strict { End::Excluded } else { End::Included }(Real::exact(limit / slope));
        Case::within(if bound.is_lower { (end, End::Unbounded) } else { (End::Unbounded, end) }.into())
    }
}

/// Whether `op` may be undefined for arguments that are defined.
pub(super) fn is_partial(op: &RealOp) -> bool {
    match op {
        RealOp::Unary(function) => {
            !matches!(function, Unary::Abs | Unary::Exp | Unary::Sin | Unary::Cos | Unary::Power(0..))
        }
        RealOp::Binary(function) => matches!(function, Binary::Quotient | Binary::Power),
        _ => matches!(op, RealOp::Element | RealOp::NotFinite(_)),
    }
}

/// What cases say of a real, said of an integer, if their slopes are constant.
pub(super) fn on_integers(analysis: &mut Analysis, cases: Cases<Reals>) -> Option<Cases<Integers>> {
    let mut ways = Vec::new();
    for case in cases {
        case.tests.iter().all(|bound| exact(&bound.slope).is_some()).then_some(())?;
        for (first, last) in intervals(&case.set.unwrap_or_else(|| (..).into())) {
            let ends = [Bound::at::<Reals>(first, true), Bound::at::<Reals>(last, false)].into_iter().flatten();
            let start = vec![Case { conditions: case.conditions.clone(), ..Case::always() }];
            let mut bounds = ends.chain(case.tests.iter().cloned());
            ways.push(
                bounds.try_fold(start, |so_far, bound| analysis.both(so_far, &Integers::bounded(rounded(bound))))?,
            );
        }
    }
    Some(either(ways))
}

/// The bound with integers for its parts, that the same integers keep.
fn rounded(bound: Bound) -> Bound {
    let (end, goes_up) = (Reals::product(inverse(&bound.slope), bound.limit), bound.is_lower != bound.is_strict);
    let limit = match exact(&end) {
        Some(end) => {
            let whole = if goes_up { end.ceil() } else { end.floor() }.to_i64();
            Term::Constant(whole.unwrap_or(if end.is_positive() { i64::MAX } else { i64::MIN }))
        }
        None => if goes_up { RealOp::Ceil } else { RealOp::Floor }.of::<i64>([end]).term,
    };
    Bound { slope: Term::Constant(1), limit, ..bound }
}

fn exact(term: &Term) -> Option<&Rational> {
    let Term::Node(node) = term else { return None };
    let Op::Real(RealOp::Constant(value)) = &node.op else { return None };
    if let Number::Exact(value) = value.number() { Some(value) } else { None }
}

fn constant(value: Rational) -> Term {
    Expr::<f64>::from(Real::exact(value)).term
}

/// Folding larger ones would let a chain of products take any time.
fn is_moderate(value: &Rational) -> bool {
    value.numer().bits() + value.denom().bits() <= 1 << 12
}

fn inverse(term: &Term) -> Term {
    match exact(term) {
        Some(value) if !value.is_zero() => constant(value.recip()),
        _ => (1.0 / Expr::<f64>::new(term.clone())).term,
    }
}

fn intervals(set: &RealSet) -> Vec<(End<Term>, End<Term>)> {
    let term = |end: End<Real>| end.map(|end| Expr::<f64>::from(end).term);
    set.exact_intervals().into_iter().map(|(first, last)| (term(first), term(last))).collect()
}
