//! What can be told of generic terms before any instance is made.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use tenon_constraints::linear::Relation;
use tenon_domains::MAX_INT;

use super::{Binder, Fold, Generic};
use crate::expr::{Arithmetic, Node, Op, Term};
use crate::model::Model;

pub(super) fn address(node: &Arc<Node>) -> usize {
    Arc::as_ptr(node).addr()
}

/// What the context of a term needs of it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Polarity {
    /// It only helps by being true, so a relaxation may make it true more often.
    Positive,
    Negative,
    /// Its value counts.
    Both,
}

impl Polarity {
    /// That of the arguments of `op`.
    pub fn under(self, op: &Op) -> Self {
        match (op, self) {
            (Op::Not, Self::Positive) => Self::Negative,
            (Op::Not, Self::Negative) => Self::Positive,
            (Op::And | Op::Or, _) => self,
            (Op::Generic(op), _) if matches!(**op, Generic::Over(Fold::All | Fold::Any, _)) => self,
            _ => Self::Both,
        }
    }

    /// Whether one instance can decide `fold` in the way that this context needs.
    pub fn needs_witness(self, fold: Fold) -> bool {
        !matches!((fold, self), (Fold::All, Self::Positive) | (Fold::Any, Self::Negative))
    }
}

/// The binders that terms leave open. The terms must outlive it.
#[derive(Default)]
pub(super) struct FreeBinders(FxHashMap<usize, SmallVec<[Binder; 2]>>);

impl FreeBinders {
    pub fn of(&mut self, term: &Term) -> SmallVec<[Binder; 2]> {
        let (Term::Node(node), true) = (term, term.is_generic()) else { return SmallVec::new() };
        if let Some(known) = self.0.get(&address(node)) {
            return known.clone();
        }
        let mut free = SmallVec::new();
        for binder in node.arguments.iter().flat_map(|argument| self.of(argument)) {
            if !free.contains(&binder) {
                free.push(binder);
            }
        }
        match term.as_generic() {
            Some((Generic::Bound(binder), _)) => free.push(binder),
            Some((Generic::Over(_, binder), _)) => free.retain(|other| *other != binder),
            _ => {}
        }
        self.0.insert(address(node), free.clone());
        free
    }
}

/// What is known of the value of an integer term.
#[derive(Clone, Copy)]
pub(super) struct Range {
    /// Absent if it may leave the range of integers.
    pub bounds: Option<(i64, i64)>,
    /// Whether it may be undefined.
    pub is_partial: bool,
}

/// The least and the greatest of `values`, unless one is out of range.
pub(super) fn hull(values: impl IntoIterator<Item = i128>) -> Option<(i64, i64)> {
    let (min, max) = values.into_iter().fold((i128::MAX, i128::MIN), |(min, max), x| (min.min(x), max.max(x)));
    (min <= max && -i128::from(MAX_INT) <= min && max <= MAX_INT.into()).then_some((min as i64, max as i64))
}

pub(super) fn product((a, b): (i64, i64), (c, d): (i64, i64)) -> Option<(i64, i64)> {
    hull([(a, c), (a, d), (b, c), (b, d)].map(|(x, y)| i128::from(x) * i128::from(y)))
}

/// A binder that one instance can decide, or bound.
pub(super) struct Need {
    pub node: usize,
    pub fold: Fold,
    pub kind: usize,
    /// The types of the binders that it leaves open.
    pub context: Vec<usize>,
}

/// The terms that it is given must outlive it.
pub(super) struct Survey<'a> {
    model: &'a Model,
    pub free: FreeBinders,
    /// By type: how many of its first instances the terms tell apart by their indices.
    pub pinned: Vec<i64>,
    pub is_mentioned: Vec<bool>,
    pub needs: Vec<Need>,
    visited: FxHashSet<(usize, Polarity)>,
    needy: FxHashSet<usize>,
    ranges: FxHashMap<usize, Range>,
}

impl<'a> Survey<'a> {
    pub fn new(model: &'a Model) -> Self {
        let kinds = model.catalog.kinds.len();
        let (free, needs, visited, needy, ranges) = Default::default();
        Self { model, free, pinned: vec![0; kinds], is_mentioned: vec![false; kinds], needs, visited, needy, ranges }
    }

    /// Of all the constraints, the preferences and the objective.
    pub fn of_model(model: &'a Model) -> Self {
        let mut survey = Self::new(model);
        model.constraints.keys().iter().for_each(|key| survey.add_value(&model.constraints[key.index].term));
        model.objective.iter().for_each(|objective| survey.add_value(&objective.term));
        survey
    }

    pub fn add_value(&mut self, term: &Term) {
        self.add(term, Polarity::Both);
    }

    pub fn add(&mut self, term: &Term, polarity: Polarity) {
        let (Term::Node(node), true) = (term, term.is_generic()) else { return };
        if !self.visited.insert((address(node), polarity)) {
            return;
        }
        node.arguments.iter().for_each(|argument| self.add(argument, polarity.under(&node.op)));
        let (Some((op, arguments)), catalog) = (term.as_generic(), &self.model.catalog) else { return };
        let component = match op {
            Generic::Count(component) | Generic::Over(_, Binder { component, .. }) => Ok(component),
            Generic::Index => catalog.type_of(&arguments[0]),
            _ => catalog.type_of(term),
        };
        let Ok(kind) = component.map(|component| catalog.position(component)) else { return };
        self.is_mentioned[kind] = true;
        match (op, arguments) {
            (Generic::At(_), &[Term::Constant(index)]) => self.pinned[kind] = self.pinned[kind].max(index),
            (Generic::At(_) | Generic::Index, _) => self.pinned[kind] = MAX_INT,
            (Generic::Over(fold, _), _) if polarity.needs_witness(fold) && self.needy.insert(address(node)) => {
                let context = self.free.of(term).iter().map(|binder| catalog.position(binder.component)).collect();
                self.needs.push(Need { node: address(node), fold, kind, context });
            }
            _ => {}
        }
    }

    pub fn range(&mut self, term: &Term) -> Range {
        let bounds = match term {
            &Term::Constant(value) => Some((value, value)),
            Term::Variable(index, _) => {
                self.model.variables[*index].domain.codes().and_then(|codes| codes.min().zip(codes.max()))
            }
            Term::Node(node) if node.op.is_boolean() => Some((0, 1)),
            Term::Node(node) => {
                if let Some(&known) = self.ranges.get(&address(node)) {
                    return known;
                }
                let range = self.node_range(node);
                self.ranges.insert(address(node), range);
                return range;
            }
        };
        Range { bounds, is_partial: false }
    }

    /// The exact bounds of a weighted sum of `tests` that all compare one attribute with constants. That is how a symbol
    /// indexes an array, and with looser bounds the entry would seem to be undefined at times.
    fn position_bounds(&mut self, weights: &[i64], tests: &[Term]) -> Option<(i64, i64)> {
        let (mut subject, mut by_value) = (None, FxHashMap::<i64, i128>::default());
        for (&weight, test) in weights.iter().zip(tests) {
            let Term::Node(test) = test else { return None };
            let (Op::Compare(Relation::Eq), [term @ Term::Node(node), value]) = (&test.op, &test.arguments[..]) else {
                return None;
            };
            let value = match value {
                &Term::Constant(value) => value,
                Term::Node(value) if let Op::Symbol(symbol) = &value.op => self.model.interned.code(symbol)?,
                _ => return None,
            };
            if subject.get_or_insert((address(node), term)).0 != address(node) {
                return None;
            }
            *by_value.entry(value).or_default() += i128::from(weight);
        }
        let (_, subject) = subject?;
        let (Generic::Get(field), _) = subject.as_generic()? else { return None };
        let values = &self.model.catalog.column(field).ok()?.values;
        by_value.retain(|&value, _| values.contains(value));
        let may_miss = values.len() > by_value.len() as u64 || self.range(subject).is_partial;
        hull(by_value.into_values().chain(may_miss.then_some(0)))
    }

    fn node_range(&mut self, node: &Node) -> Range {
        let ranges: Vec<Range> = node.arguments.iter().map(|argument| self.range(argument)).collect();
        let all = |skipped: usize| ranges[skipped..].iter().map(|range| range.bounds).collect::<Option<Vec<_>>>();
        let union = |skipped: usize| hull(all(skipped)?.into_iter().flat_map(|(min, max)| [min.into(), max.into()]));
        let sum = |weight: &dyn Fn(usize) -> i64| {
            let (mut least, mut most) = (0, 0);
            for (at, bounds) in all(0)?.into_iter().enumerate() {
                let (min, max) = product(bounds, (weight(at), weight(at)))?;
                (least, most) = (least + i128::from(min), most + i128::from(max));
            }
            hull([least, most])
        };
        let magnitude = || ranges[0].bounds.map(|(min, max)| min.abs().max(max.abs()));
        let catalog = &self.model.catalog;
        let limit = |component| catalog.kinds[catalog.position(component)].limit;
        let (bounds, is_partial) = match &node.op {
            Op::Add => (sum(&|_| 1), false),
            Op::Negate => (sum(&|_| -1), false),
            Op::Weighted(weights) => {
                (self.position_bounds(weights, &node.arguments).or_else(|| sum(&|at| weights[at])), false)
            }
            Op::Element => (union(1), ranges[0].bounds.is_none_or(|(min, max)| min < 1 || max >= ranges.len() as i64)),
            Op::Arithmetic(Arithmetic::Product) => (all(0).and_then(|xs| product(xs[0], xs[1])), false),
            Op::Arithmetic(Arithmetic::Minimum | Arithmetic::Maximum) => (union(0), ranges.is_empty()),
            Op::Arithmetic(Arithmetic::Magnitude) => (magnitude().map(|most| (0, most)), false),
            Op::Arithmetic(Arithmetic::Quotient | Arithmetic::Remainder) => {
                let is_natural = all(0).is_some_and(|xs| xs.iter().all(|bounds| bounds.0 >= 0));
                let bounds = magnitude().map(|most| (if is_natural { 0 } else { -most }, most));
                (bounds, ranges[1].bounds.is_none_or(|(min, max)| min <= 0 && 0 <= max))
            }
            Op::Symbol(_) | Op::Slot(..) => (None, false),
            Op::Generic(op) => match **op {
                Generic::Count(component) => (Some((0, limit(component))), false),
                Generic::Bound(binder) => (Some((1, limit(binder.component).max(1))), false),
                Generic::At(component) => (Some((1, limit(component).max(1))), true),
                Generic::Get(field) => {
                    let values = catalog.column(field).ok().map(|column| &column.values);
                    (values.and_then(|values| values.min().zip(values.max())).or(Some((0, 0))), false)
                }
                Generic::Over(Fold::Sum, binder) => {
                    (ranges[1].bounds.and_then(|each| product(each, (0, limit(binder.component)))), false)
                }
                Generic::Over(..) => (union(1), true),
                Generic::Index | Generic::Same => (ranges[0].bounds, false),
            },
            _ => (None, true),
        };
        Range { bounds, is_partial: is_partial || ranges.iter().any(|range| range.is_partial) }
    }
}
