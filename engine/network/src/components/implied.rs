//! Generic conditions that follow from those stated, and that say something of the instances which are not made.
//!
//! Grounding states an `all` for the made instances only. Without these, the others would hold any number of cards.

use rustc_hash::FxHashSet;
use tenon_constraints::linear::Relation;
use tenon_domains::MAX_INT;

use super::binders::Sum;
use super::survey::{Survey, address};
use super::{Binder, Configuration, FieldId, Fold, Generic};
use crate::check::Evaluator;
use crate::expr::{Arithmetic, Op, Term};
use crate::model::Model;

/// The instances are counted by the value of an attribute that has at most this many.
const MAX_TALLIES: usize = 16;
/// A comparison is taken apart into at most this many addends.
const MAX_ADDENDS: usize = 64;

type Addends = Vec<(i64, Term)>;

/// Calls `visit` once for each node of `terms` that is generic, or that is below one if `is_deep`.
fn walk<'t>(terms: impl IntoIterator<Item = &'t Term>, is_deep: bool, mut visit: impl FnMut(&'t Term)) {
    let (mut pending, mut seen) = (Vec::from_iter(terms), FxHashSet::default());
    while let Some(term) = pending.pop() {
        if let Term::Node(node) = term
            && (is_deep || node.is_generic)
            && seen.insert(address(node))
        {
            visit(term);
            pending.extend(&node.arguments);
        }
    }
}

/// The generic parts of a conjunction.
fn conjuncts(terms: &[Term]) -> Vec<&Term> {
    let (mut pending, mut seen, mut parts) = (Vec::from_iter(terms), FxHashSet::default(), Vec::new());
    while let Some(term) = pending.pop() {
        match term {
            Term::Node(node) if !node.is_generic || !seen.insert(address(node)) => {}
            Term::Node(node) if matches!(node.op, Op::And) => pending.extend(&node.arguments),
            _ => parts.push(term),
        }
    }
    parts
}

fn compare(left: Term, relation: Relation, right: Term) -> Term {
    Term::apply(Op::Compare(relation), [left, right])
}

fn read(field: FieldId, instance: Term) -> Term {
    Generic::Get(field).of([instance])
}

/// That the addends compare so with zero, unless their sum may be undefined or out of range.
fn linear(model: &Model, addends: Addends, relation: Relation) -> Option<Term> {
    let (weights, terms): (Vec<i64>, Vec<Term>) = addends.into_iter().filter(|addend| addend.0 != 0).unzip();
    if weights.is_empty() || weights.iter().any(|weight| weight.unsigned_abs() > MAX_INT as u64) {
        return None;
    }
    let sum = Term::apply(Op::Weighted(weights.into()), terms);
    let range = Survey::new(model).range(&sum);
    (range.bounds.is_some() && !range.is_partial).then(|| compare(sum, relation, Term::Constant(0)))
}

/// Adds `weight * term` to `addends`, in parts.
pub(super) fn expand(weight: i64, term: &Term, addends: &mut Addends) -> Option<()> {
    let Term::Node(node) = term else {
        addends.push((weight, term.clone()));
        return (addends.len() <= MAX_ADDENDS).then_some(());
    };
    match (&node.op, &node.arguments[..]) {
        (Op::Add, parts @ [_, ..]) => parts.iter().try_for_each(|part| expand(weight, part, addends))?,
        (Op::Negate, [part]) => expand(weight.checked_neg()?, part, addends)?,
        (Op::Weighted(weights), parts @ [_, ..]) => {
            weights.iter().zip(parts).try_for_each(|(&own, part)| expand(weight.checked_mul(own)?, part, addends))?;
        }
        (Op::Arithmetic(Arithmetic::Product), [Term::Constant(own), part] | [part, Term::Constant(own)]) => {
            expand(weight.checked_mul(*own)?, part, addends)?;
        }
        _ => addends.push((weight, term.clone())),
    }
    (addends.len() <= MAX_ADDENDS).then_some(())
}

/// If `term` adds up something of the instances whose port points at `target`: its sum over all targets.
fn over_all_targets(model: &Model, term: &Term, target: Binder) -> Option<Term> {
    let Some((Generic::Over(Fold::Sum, binder), [filter, value])) = term.as_generic() else { return None };
    let mut survey = Survey::new(model);
    if survey.range(value).is_partial {
        return None;
    }
    let mut sum = Sum::new(binder, filter, value, true);
    let at = sum.filters.iter().position(|filter| sum.target(filter) == Some(target))?;
    let (_, sides) = sum.filters.remove(at).as_generic()?;
    let port = sides.iter().find(|side| !survey.free.of(side).contains(&target))?;
    let is_apart = sum.filters.iter().chain([&sum.value]).all(|part| !survey.free.of(part).contains(&target));
    let filter = match sum.filters[..] {
        [] => Term::Constant(1),
        _ => Term::apply(Op::And, sum.filters.iter().copied().cloned()),
    };
    (is_apart && !survey.range(port).is_partial)
        .then(|| Generic::Over(Fold::Sum, binder).of([filter, sum.value.clone()]))
}

/// The sum over all instances of `binder` of a comparison that each one meets, if it involves what points at them.
fn added_up(model: &Model, binder: Binder, condition: &Term) -> Option<Term> {
    let (Term::Node(node), mut addends) = (condition, Addends::new()) else { return None };
    let (relation, gap) = match (&node.op, condition.as_generic(), &node.arguments[..]) {
        (_, Some((Generic::Over(Fold::Any, inner), _)), [body]) => {
            addends.push((1, Generic::Over(Fold::Sum, inner).of([body.clone(), Term::Constant(1)])));
            (Relation::Ge, -1)
        }
        (&Op::Compare(relation), _, [left, right]) => {
            expand(1, left, &mut addends)?;
            expand(-1, right, &mut addends)?;
            match relation {
                Relation::Ne => return None,
                Relation::Lt => (Relation::Le, 1),
                Relation::Gt => (Relation::Ge, -1),
                _ => (relation, 0),
            }
        }
        _ => return None,
    };
    let (mut totals, mut constant, mut has_port) = (Addends::new(), gap, false);
    for (weight, term) in addends {
        if let Term::Constant(value) = term {
            constant = weight.checked_mul(value)?.checked_add(constant)?;
        } else if let Some(total) = over_all_targets(model, &term, binder) {
            totals.push((weight, total));
            has_port = true;
        } else {
            totals.push((weight, Generic::Over(Fold::Sum, binder).of([Term::Constant(1), term])));
        }
    }
    totals.push((constant, Generic::Count(binder.component).of([])));
    linear(model, totals, relation).filter(|_| has_port)
}

/// `term` without its outer negations, and whether their number is even.
fn signed(term: &Term) -> (&Term, bool) {
    let (mut term, mut is_positive) = (term, true);
    while let Term::Node(node) = term
        && matches!(node.op, Op::Not)
    {
        (term, is_positive) = (&node.arguments[0], !is_positive);
    }
    (term, is_positive)
}

/// If `condition` says that no other instance has the same target as that of `binder`: there are as many targets.
fn enough_targets(model: &Model, binder: Binder, condition: &Term) -> Option<Term> {
    let Some((Generic::Over(Fold::All, other), [Term::Node(body)])) = condition.as_generic() else { return None };
    let (Op::Or, [first, second]) = (&body.op, &body.arguments[..]) else { return None };
    let (((same, true), (shared, false)) | ((shared, false), (same, true))) = (signed(first), signed(second)) else {
        return None;
    };
    let are_both = |a: &Term, b: &Term| {
        let ops = [a, b].map(|side| side.as_generic().map(|it| it.0));
        binder != other && [binder, other].iter().all(|&each| ops.contains(&Some(Generic::Bound(each))))
    };
    let ((Generic::Same, [a, b]), (Generic::Same, [x, y])) = (same.as_generic()?, shared.as_generic()?) else {
        return None;
    };
    let ((Generic::Get(port), [c]), (Generic::Get(twin), [d])) = (x.as_generic()?, y.as_generic()?) else {
        return None;
    };
    let [sources, targets] =
        [binder.component, model.catalog.column(port).ok()?.target?].map(|it| Generic::Count(it).of([]));
    (port == twin && are_both(a, b) && are_both(c, d)).then(|| compare(sources, Relation::Le, targets))
}

/// If all racks hold their cards, then the cards are no more than all slots.
pub(super) fn capacities(model: &Model, conditions: &[Term]) -> Vec<Term> {
    let mut implied = Vec::new();
    for condition in conjuncts(conditions) {
        if let Some((Generic::Over(Fold::All, binder), body)) = condition.as_generic() {
            implied.extend(
                conjuncts(body)
                    .into_iter()
                    .filter_map(|part| added_up(model, binder, part).or_else(|| enough_targets(model, binder, part))),
            );
        }
    }
    implied
}

/// The attribute of the instance of `binder` that `parts` depend on, if they depend on nothing else.
fn only_attribute(binder: Binder, parts: &[Term]) -> Option<FieldId> {
    let is_variable = |term: &Term| matches!(term, Term::Variable(..));
    let (mut attribute, mut is_plain) = (None, !parts.iter().any(is_variable));
    walk(parts, true, |term| {
        let Term::Node(node) = term else { return };
        is_plain &= !node.arguments.iter().any(is_variable)
            && match (&node.op, term.as_generic()) {
                (_, Some((Generic::Get(field), _))) => *attribute.get_or_insert(field) == field,
                (_, Some((op, _))) => op == Generic::Bound(binder),
                (Op::Add | Op::Negate | Op::Weighted(_) | Op::Arithmetic(_) | Op::Element | Op::Symbol(_), _) => true,
                (op, _) => matches!(op, Op::Compare(_) | Op::In(_) | Op::Not | Op::And | Op::Or),
            };
    });
    attribute.filter(|_| is_plain)
}

/// A sum that depends on one attribute follows from how many instances have each of its values. That ties together
/// the sums of, say, the prices and the channels of the cards.
pub(super) fn tallies<'t>(model: &Model, terms: impl IntoIterator<Item = &'t Term>) -> Vec<Term> {
    let (catalog, mut implied, mut tallied) = (&model.catalog, Vec::new(), FxHashSet::default());
    let mut tie = |sum: &Term| {
        let Some((Generic::Over(Fold::Sum, binder), parts)) = sum.as_generic() else { return None };
        let field = only_attribute(binder, parts)?;
        let (kind, at) = catalog.find_field(field).ok()?;
        let columns = &catalog.kinds[kind].columns;
        let values: Vec<i64> = columns[at].values.iter().take(MAX_TALLIES + 1).collect();
        if columns[at].target.is_some() || values.len() > MAX_TALLIES {
            return None;
        }
        let (mut whole, mut count) = (vec![(-1, sum.clone())], vec![(-1, Generic::Count(binder.component).of([]))]);
        for value in values {
            let mut alone = Configuration { catalog: catalog.clone(), rows: vec![Vec::new(); catalog.kinds.len()] };
            alone.rows[kind].push(vec![value; columns.len()]);
            let mut evaluator = Evaluator::new(&[], &[], &model.interned);
            evaluator.scope.configuration = Some(&alone);
            let has_value = compare(read(field, Generic::Bound(binder).of([])), Relation::Eq, Term::Constant(value));
            let tally = Generic::Over(Fold::Sum, binder).of([has_value, Term::Constant(1)]);
            whole.push((evaluator.value(sum).ok()??.try_into().ok()?, tally.clone()));
            count.push((1, tally));
        }
        implied.push(linear(model, whole, Relation::Eq)?);
        implied.extend(tallied.insert(field).then(|| linear(model, count, Relation::Eq)).flatten());
        Some(())
    };
    walk(terms, false, |term| _ = tie(term));
    implied
}

/// What a port to its own type leads to is no more than the greatest, and no less than the least. Those two can be
/// taken to be made, which refutes a chain that must rise for ever.
pub(super) fn extremes(model: &Model, conditions: &[Term]) -> Vec<Term> {
    let (mut implied, mut bounded) = (Vec::new(), FxHashSet::default());
    walk(conditions, false, |term| {
        if let Some((Generic::Get(field), [target])) = term.as_generic()
            && let Some((Generic::Get(port), _)) = target.as_generic()
            && port.owner == field.owner
            && model.catalog.column(field).is_ok_and(|column| column.target.is_none())
            && bounded.insert((port, field))
        {
            for (fold, relation) in [(Fold::Min, Relation::Ge), (Fold::Max, Relation::Le)] {
                let [each, other] = [(); 2].map(|()| port.owner.bind());
                let values = read(field, Generic::Bound(other).of([]));
                let extreme = Generic::Over(fold, other).of([Term::Constant(1), values]);
                let reached = read(field, read(port, Generic::Bound(each).of([])));
                implied.push(Generic::Over(Fold::All, each).of([compare(reached, relation, extreme)]));
            }
        }
    });
    implied
}
