//! Unrolling generators.

use tenon_limits::Limit;
use tenon_network::Component;

use super::Evaluator;
use super::binders::{Reach, unlisted};
use super::forecast::Remainder;
use super::quantifiers::{Claim, Source};
use crate::fault::{Result, fault};
use crate::syntax::{Clause, Form, Name, Node};
use crate::value::Value;

/// Takes each value of a body, with where it counts.
pub(super) type Sink<'k> = dyn FnMut(Value, &Reach) -> Result<()> + 'k;

pub(super) struct Unrolling<'a, 'k> {
    body: &'a Node<'a>,
    reach: Reach,
    /// Under a quantifier, whether that is `exists`.
    is_existential: Option<bool>,
    sink: &'k mut Sink<'k>,
}

impl<'a, 'k> Unrolling<'a, 'k> {
    pub fn new(body: &'a Node<'a>, is_existential: Option<bool>, sink: &'k mut Sink<'k>) -> Self {
        Self { body, reach: Reach::default(), is_existential, sink }
    }
}

impl<'a> Evaluator<'a> {
    pub(super) fn comprehension(&mut self, body: &'a Node, clauses: &'a [Clause], at: usize) -> Result<Value> {
        Value::list(self.each(body, clauses)?, at)
    }

    /// The value of `body` for each choice that `clauses` make.
    pub(crate) fn each(&mut self, body: &'a Node, clauses: &'a [Clause]) -> Result<Vec<Value>> {
        let (mut items, at) = (Vec::new(), body.at);
        let mut sink = |item, reach: &Reach| {
            items.push(item);
            if !reach.binders.is_empty() {
                return Err(unlisted(at));
            } else if reach.guards.is_empty() {
                return Ok(());
            }
            Err(fault(at, "the length of this array depends on a variable, through its `where`")
                .mend("only `forall`, `exists`, `sum` and `count` take such a `where`; elsewhere, use `if`"))
        };
        self.unroll(clauses, &mut Unrolling::new(body, None, &mut sink))?;
        Ok(items)
    }

    /// Gives `sink` each entry of a comprehension or an array, or each member of a set.
    pub(super) fn for_each_entry(&mut self, node: &'a Node, sink: &mut Sink) -> Result<()> {
        if let Form::Comprehension(body, clauses) = &node.form {
            let mut flattening = |item, reach: &Reach| match item {
                Value::Array(_) => item.entries().into_iter().try_for_each(|entry| sink(entry, reach)),
                _ => sink(item, reach),
            };
            return self.unroll(clauses, &mut Unrolling::new(body, None, &mut flattening));
        } else if let Some((name, component)) = self.spread_over(node) {
            return self.spread(node, name, component, sink);
        }
        let (value, always) = (self.value(node)?, &Reach::default());
        self.weigh(&value, node.at)?;
        match value {
            Value::Array(_) | Value::Undefined(_) => {
                value.entries().into_iter().try_for_each(|entry| sink(entry, always))
            }
            Value::Set(set) => {
                let (count, mut members) = set.members(node.at)?;
                self.effort.step(count, node.at)?;
                members.try_for_each(|member| sink(member, always))
            }
            other => Err(other.mismatch("an array, or a generator such as `x[i] for i in 1..n`", node.at)),
        }
    }

    pub(super) fn unroll(&mut self, clauses: &'a [Clause], unrolling: &mut Unrolling<'a, '_>) -> Result<()> {
        let at = unrolling.body.at;
        let Some((clause, rest)) = clauses.split_first() else {
            let item = self.value(unrolling.body)?;
            self.weigh(&item, at)?;
            return (unrolling.sink)(item, &unrolling.reach);
        };
        self.effort.descend(at)?;
        match clause {
            Clause::Where(condition) => match self.condition(condition)? {
                Value::BoolTerm(guard) => {
                    unrolling.reach.guards.push(guard);
                    self.unroll(rest, unrolling)?;
                    unrolling.reach.guards.pop();
                }
                Value::Bool(true) => self.unroll(rest, unrolling)?,
                _ => {}
            },
            Clause::For(names, source) if let Some((_, component)) = self.component(source) => {
                self.bind_instances(names, component, rest, unrolling)?;
            }
            Clause::For(names, source) if let Some(is_existential) = unrolling.is_existential => {
                match self.source(source, rest, unrolling.body)? {
                    Source::Listed(values) => self.bind(names, &values, source.at, rest, unrolling)?,
                    Source::Vast(vast) => {
                        let claim = Claim { clauses: rest, body: unrolling.body, is_existential };
                        (unrolling.sink)(self.decide(names, &vast, claim)?, &unrolling.reach)?;
                    }
                }
            }
            Clause::For(names, source) => {
                let values = self.collection(source)?;
                self.bind(names, &values, source.at, rest, unrolling)?;
            }
        }
        self.effort.depth -= 1;
        Ok(())
    }

    /// Makes each of `names` stand for every instance of `component`.
    fn bind_instances(
        &mut self,
        names: &'a [Name],
        component: Component,
        rest: &'a [Clause],
        unrolling: &mut Unrolling<'a, '_>,
    ) -> Result<()> {
        let Some((name, others)) = names.split_first() else { return self.unroll(rest, unrolling) };
        self.effort.descend(name.at)?;
        let binder = component.bind();
        self.locals.push((&name.text, binder.instance().into()));
        unrolling.reach.binders.push(binder);
        self.bind_instances(others, component, rest, unrolling)?;
        unrolling.reach.binders.pop();
        self.locals.pop();
        self.effort.depth -= 1;
        Ok(())
    }

    /// Runs each of `names` through `values`, the last one fastest.
    fn bind(
        &mut self,
        names: &'a [Name],
        values: &Value,
        at: usize,
        rest: &'a [Clause],
        unrolling: &mut Unrolling<'a, '_>,
    ) -> Result<()> {
        let Some((name, others)) = names.split_first() else { return self.unroll(rest, unrolling) };
        let (count, items) = items_of(values, at)?;
        // What is sure to pass the limit is refused at once: each tuple takes a step here, and one to evaluate something.
        let tuples = count.saturating_pow(names.len().try_into().unwrap_or(u32::MAX));
        self.effort.step(
            if tuples.saturating_mul(2) > Limit::Unrolling.get() { tuples.saturating_mul(2) } else { count },
            at,
        )?;
        self.effort.descend(at)?;
        let (start, mut is_foreseen) = (self.effort.steps, false);
        for (done, item) in (1..).zip(items) {
            self.locals.push((&name.text, item));
            self.bind(others, values, at, rest, unrolling)?;
            self.locals.pop();
            if !is_foreseen && self.is_too_slow(start, done, count) {
                self.forecast(Remainder { names, values, done, clauses: rest, body: unrolling.body })?;
                is_foreseen = true;
            }
        }
        self.effort.depth -= 1;
        Ok(())
    }
}

/// What a generator runs through, and how many that are.
pub(super) fn items_of(values: &Value, at: usize) -> Result<(u64, Box<dyn Iterator<Item = Value> + '_>)> {
    match values {
        Value::Set(set) => set.members(at),
        Value::Array(array) => Ok((array.items.len() as u64, Box::new(array.items.iter().cloned()))),
        other => Err(other.not_a_set("a set or an array to run through, such as `1..n`", at)),
    }
}
