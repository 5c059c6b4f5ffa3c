//! Generators over component types. They cannot be unrolled, so each entry stands for all that its binders reach.

use tenon_network::{Binder, Component, Expr, MAX_INT};

use super::Evaluator;
use super::comparison::{compare, defined};
use super::generators::Sink;
use super::logic::{all, any, if_else};
use super::quantifiers::guarded;
use crate::fault::{Fault, Result, fault};
use crate::syntax::{Clause, Form, Node, Operator};
use crate::value::{Sort, Value};

/// Where an entry of a generator counts.
#[derive(Clone, Default)]
pub(crate) struct Reach {
    /// The instances that it runs through, outermost first.
    pub binders: Vec<Binder>,
    /// Its `where` conditions that depend on variables.
    pub guards: Vec<Expr<bool>>,
}

impl Reach {
    /// That `verdict` holds wherever it counts, or with `is_existential` somewhere.
    pub fn quantify(&self, verdict: Value, is_existential: bool, at: usize) -> Result<Value> {
        let guards = self.guards.iter().cloned().map(Value::BoolTerm);
        let verdict = if self.guards.is_empty() { verdict } else { guarded(guards, verdict, is_existential) };
        if self.binders.is_empty() {
            return Ok(verdict);
        }
        let close = |body, binder: &Binder| if is_existential { binder.any(body) } else { binder.all(body) };
        Ok(Value::BoolTerm(self.binders.iter().rev().fold(verdict.bool_term(at)?, close)))
    }

    /// The sum of `addend`, a number or a condition, over where it counts.
    pub fn total(&self, addend: Value, at: usize) -> Result<Value> {
        let filter = self.filter();
        let Some((innermost, outer)) = self.binders.split_last() else {
            return Ok(match (addend, filter) {
                (Value::Int(weight), Value::BoolTerm(guard)) => Value::IntTerm(guard.to_int() * weight),
                (counted @ (Value::Bool(_) | Value::BoolTerm(_)), guard @ Value::BoolTerm(_)) => all([guard, counted]),
                (addend, Value::BoolTerm(guard)) => if_else(guard, addend, Value::Int(0), at)?,
                (addend, _) => addend,
            });
        };
        let inner = match (addend, filter) {
            (Value::Int(1), Value::Bool(true)) => innermost.instance().component().count(),
            (Value::Int(1), filter) => innermost.count(filter.bool_term(at)?),
            (counted @ (Value::Bool(_) | Value::BoolTerm(_)), filter) => {
                innermost.count(all([filter, counted]).bool_term(at)?)
            }
            (addend, filter) => innermost.sum(filter.bool_term(at)?, whole(addend, at)?),
        };
        Ok(Value::IntTerm(outer.iter().rev().fold(inner, |inner, binder| binder.sum(true, inner))))
    }

    /// Whether it counts anywhere, and if so the extreme of `value` there.
    fn extreme(&self, value: Expr<i64>, is_maximum: bool, at: usize) -> Result<(Expr<bool>, Expr<i64>)> {
        let close = |(filter, value): (Expr<bool>, Expr<i64>), binder: &Binder| {
            (binder.any(filter.clone()), if is_maximum { binder.max(filter, value) } else { binder.min(filter, value) })
        };
        Ok(self.binders.iter().rev().fold((self.filter().bool_term(at)?, value), close))
    }

    fn filter(&self) -> Value {
        all(self.guards.iter().cloned().map(Value::BoolTerm))
    }
}

impl<'a> Evaluator<'a> {
    /// The type, with its name, whose instances `node` runs through without a generator, as `Card.rack.slots` does.
    pub(super) fn spread_over(&self, node: &'a Node) -> Option<(&'a str, Component)> {
        match &node.form {
            Form::Member(member) => self.spread_over(&member.base),
            Form::Index(array, _) if !matches!(array.form, Form::Name(_)) => self.spread_over(array),
            _ => self.component(node),
        }
    }

    /// Gives `sink` the entries of `node`, in which `name` stands for each instance of `component`.
    pub(super) fn spread(
        &mut self,
        node: &'a Node,
        name: &'a str,
        component: Component,
        sink: &mut Sink,
    ) -> Result<()> {
        let binder = component.bind();
        self.locals.push((name, binder.instance().into()));
        let (value, reach) = (self.value(node)?, Reach { binders: vec![binder], guards: Vec::new() });
        self.locals.pop();
        value.entries().into_iter().try_for_each(|entry| sink(entry, &reach))
    }

    /// Whether the entries of `node` run through instances.
    pub fn is_generic(&self, node: &'a Node) -> bool {
        let binds = |clause: &'a Clause| matches!(clause, Clause::For(_, source) if self.component(source).is_some());
        match &node.form {
            Form::Comprehension(_, clauses) => clauses.iter().any(binds),
            _ => self.spread_over(node).is_some(),
        }
    }

    /// Each entry of `node`, which may be any single value too, with where it counts.
    pub fn reached(&mut self, node: &'a Node) -> Result<Vec<(Value, Reach)>> {
        if !self.is_generic(node) {
            return Ok(self.value(node)?.entries().into_iter().map(|entry| (entry, Reach::default())).collect());
        }
        let mut entries = Vec::new();
        self.for_each_entry(node, &mut |entry, reach| {
            entries.push((entry, reach.clone()));
            Ok(())
        })?;
        Ok(entries)
    }

    /// `min` or `max`, of arguments of which some are [generic](Self::is_generic).
    pub(super) fn generic_extremum(&mut self, arguments: &'a [Node], is_maximum: bool, at: usize) -> Result<Value> {
        let mut parts = Vec::new();
        for argument in arguments {
            for (entry, reach) in self.reached(argument)? {
                parts.push(reach.extreme(whole(entry, argument.at)?, is_maximum, at)?);
            }
        }
        match &parts[..] {
            [] => return Ok(self.undefined(fault(at, "there are no values to choose from"))),
            [(_, only)] => return Ok(Value::IntTerm(only.clone())),
            _ => {}
        }
        // A part that counts nowhere is left out, by giving it a value that decides nothing.
        let neutral = Expr::from(if is_maximum { -MAX_INT } else { MAX_INT });
        let padded = (parts.iter())
            .map(|(counts, value)| Expr::<i64>::element(counts.to_int() + 1, [neutral.clone(), value.clone()]));
        let extreme = if is_maximum { Expr::<i64>::max(padded) } else { Expr::<i64>::min(padded) };
        let has_any = Expr::any(parts.iter().map(|(counts, _)| counts.clone()));
        Ok(Value::IntTerm(Expr::element(has_any.to_int(), [extreme])))
    }

    /// `all_different` of what is [generic](Self::is_generic).
    pub(super) fn generic_difference(&mut self, node: &'a Node, at: usize) -> Result<Value> {
        // Each evaluation has binders of its own.
        let (firsts, seconds) = (self.reached(node)?, self.reached(node)?);
        self.effort.step((firsts.len() as u64).pow(2) * 2, at)?;
        let mut verdicts = Vec::new();
        for (position, (first, outer)) in firsts.iter().enumerate() {
            verdicts.push(outer.quantify(all(defined(std::slice::from_ref(first), at)?), false, at)?);
            for (distance, (second, inner)) in seconds[position..].iter().enumerate() {
                let mut pairs = outer.clone();
                pairs.binders.extend(&inner.binders);
                pairs.guards.extend(inner.guards.iter().cloned());
                if distance == 0 {
                    let twins = outer.binders.iter().zip(&inner.binders);
                    let apart = any(twins.map(|(a, b)| Value::BoolTerm(a.instance().ne(&b.instance()))));
                    pairs.guards.push(apart.bool_term(at)?);
                }
                verdicts.push(pairs.quantify(compare(first.clone(), Operator::Ne, second.clone(), at)?, false, at)?);
            }
        }
        Ok(all(verdicts))
    }
}

fn whole(value: Value, at: usize) -> Result<Expr<i64>> {
    match value.sort() {
        Some(Sort::Real) => Err(fault(at, "`sum`, `min` and `max` over instances take integers, but this is a real")
            .mend("use a smaller unit, or move the real factor out, as in `0.5 * sum(…)`")),
        _ => value.int_term(at),
    }
}

/// The fault of listing what runs through instances.
pub(super) fn unlisted(at: usize) -> Box<Fault> {
    fault(at, "this cannot be listed, as the number of instances is not known").mend(
        "`forall`, `exists`, `count`, `sum`, `min`, `max` and `all_different` run through instances; `T[1]` is the first of `T`",
    )
}
