//! Quantifying over integers.

use std::ops::Bound as End;

use tenon_constraints::linear::Relation;
use tenon_domains::{IntSet, MAX_INT, MIN_INT};

use super::bounds::{Addend, Bound, Factor, Numbers, comparison, membership, overlap};
use super::cases::{self, Analysis, Case, Cases, Theory};
use super::reals::{Reals, on_integers};
use crate::expr::{Arithmetic, Node, Op, Term};

pub(super) struct Integers;

impl Theory for Integers {
    type Set = IntSet;
    type Test = Bound;

    fn intersection(left: IntSet, right: &IntSet) -> IntSet {
        left.intersection(right)
    }

    fn union(sets: Vec<IntSet>) -> IntSet {
        IntSet::from_ranges(sets.iter().flat_map(IntSet::ranges).copied())
    }

    fn atom(analysis: &mut Analysis, node: &Node, holds: bool) -> Option<Cases<Self>> {
        match (&node.op, &node.arguments[..]) {
            (&Op::Compare(relation), [left, right]) => comparison(analysis, [left, right], relation, 0, holds),
            (&Op::Precedes(delay), [left, right]) => comparison(analysis, [left, right], Relation::Le, -delay, holds),
            (Op::In(set), [term]) => membership(analysis, term, intervals(set), holds),
            (Op::Real(_), _) => Reals::atom(analysis, node, holds).and_then(|cases| on_integers(analysis, cases)),
            _ => None,
        }
    }

    fn exists(set: &IntSet, tests: &[Bound]) -> Option<Term> {
        overlap::<Self>(intervals(set), tests, meet)
    }

    fn member(x: Term, set: &IntSet) -> Term {
        Term::apply(Op::In(Box::new(set.clone())), [x])
    }

    fn members(set: &IntSet, limit: usize) -> Option<Vec<Term>> {
        (set.len() <= limit as u64).then(|| set.iter().map(Term::Constant).collect())
    }
}

impl Numbers for Integers {
    fn constant(value: i64) -> Term {
        Term::Constant(value)
    }

    fn sum(left: Term, right: Term) -> Term {
        match (left, right) {
            (Term::Constant(0), term) | (term, Term::Constant(0)) => term,
            (Term::Constant(a), Term::Constant(b)) if let Some(sum) = in_range(a.checked_add(b)) => sum,
            (left, right) => left.join(Op::Add, right),
        }
    }

    fn product(left: Term, right: Term) -> Term {
        match (left, right) {
            (Term::Constant(0), _) | (_, Term::Constant(0)) => Term::Constant(0),
            (Term::Constant(1), term) | (term, Term::Constant(1)) => term,
            (Term::Constant(a), Term::Constant(b)) if let Some(product) = in_range(a.checked_mul(b)) => product,
            (Term::Constant(weight), term) | (term, Term::Constant(weight)) => {
                Term::apply(Op::Weighted([weight].into()), [term])
            }
            (left, right) => Arithmetic::Product.of([left, right]).term,
        }
    }

    fn compare(left: Term, relation: Relation, right: Term) -> Term {
        cases::compare(left, relation, right)
    }

    fn addends(node: &Node) -> Option<Vec<Addend<'_>>> {
        let times = |(term, weight)| Addend { term, factor: Factor::Constant(weight) };
        Some(match (&node.op, &node.arguments[..]) {
            (Op::Add, terms) => terms.iter().map(|term| times((term, 1))).collect(),
            (Op::Negate, [term]) => vec![times((term, -1))],
            (Op::Weighted(weights), terms) => terms.iter().zip(weights.iter().copied()).map(times).collect(),
            (Op::Arithmetic(Arithmetic::Product), [term, other]) => {
                vec![Addend { term, factor: Factor::Term(other) }]
            }
            _ => return None,
        })
    }

    /// The bounds that it makes are never strict.
    fn bounded(Bound { slope, limit, is_lower, is_strict }: Bound) -> Cases<Self> {
        let step = if is_lower { i64::from(is_strict) } else { -i64::from(is_strict) };
        let (&Term::Constant(slope), &Term::Constant(limit)) = (&slope, &limit) else {
            let limit = Self::sum(limit, Term::Constant(step));
            return Case::passing(Bound { slope, limit, is_lower, is_strict: false });
        };
        let limit = limit.saturating_add(step);
        let floor = limit.div_euclid(slope);
        let values = if is_lower { floor + i64::from(limit % slope != 0)..=MAX_INT } else { MIN_INT..=floor };
        Case::within(values.into())
    }
}

fn in_range(value: Option<i64>) -> Option<Term> {
    value.filter(|value| (MIN_INT..=MAX_INT).contains(value)).map(Term::Constant)
}

fn intervals(set: &IntSet) -> Vec<(End<Term>, End<Term>)> {
    let end = |value: i64| End::Included(Term::Constant(value));
    // An end beyond the supported range is no end.
    let unless = |value: i64, none: bool| if none { End::Unbounded } else { end(value) };
    set.ranges().iter().map(|&(first, last)| (unless(first, first < MIN_INT), unless(last, last > MAX_INT))).collect()
}

/// Whether an integer keeps both. Unless a slope is 1, that takes rounding.
pub(super) fn meet(lower: &Bound, upper: &Bound) -> Term {
    let (slope, limit) = (lower.slope.clone(), lower.limit.clone());
    let (least, scale) = if matches!(slope, Term::Constant(1)) || matches!(upper.slope, Term::Constant(1)) {
        (limit, slope)
    } else {
        let [quotient, rest] =
            [Arithmetic::Quotient, Arithmetic::Remainder].map(|part| part.of([limit.clone(), slope.clone()]));
        ((quotient + rest.gt(0).to_int()).term, Term::Constant(1))
    };
    let product = Integers::product;
    cases::compare(product(upper.slope.clone(), least), Relation::Le, product(scale, upper.limit.clone()))
}
