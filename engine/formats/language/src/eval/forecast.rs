//! Telling that unrolling will pass its limit, before that has taken seconds and gigabytes.

use tenon_limits::Limit;

use super::Evaluator;
use super::generators::items_of;
use super::quantifiers::is_vast;
use crate::fault::Result;
use crate::syntax::{Clause, Form, Name, Node};
use crate::value::Value;

/// A generator's pace is judged once it has taken this many steps.
const SAMPLE: u64 = 200_000;
/// One statement pays for at most this many forecasts.
const MAX_FORECASTS: u32 = 3;

/// What a generator has still to do: the first of `names` runs through `values` from `done` on, and the others
/// through all of them.
#[derive(Clone, Copy)]
pub(super) struct Remainder<'a, 'v> {
    pub names: &'a [Name<'a>],
    pub values: &'v Value,
    pub done: u64,
    pub clauses: &'a [Clause<'a>],
    pub body: &'a Node<'a>,
}

impl<'a> Evaluator<'a> {
    /// Whether a generator that began at the step `start`, and has `done` values of `count`, is heading past the limit.
    #[inline]
    pub(super) fn is_too_slow(&self, start: u64, done: u64, count: u64) -> bool {
        let spent = self.effort.steps - start;
        spent > SAMPLE
            && self.effort.forecasts < MAX_FORECASTS
            && start.saturating_add(spent.saturating_mul(count) / done) > Limit::Unrolling.get()
    }

    /// Runs through `remainder` and builds nothing. Fails if that passes the limit, and otherwise leaves no trace.
    #[cold]
    pub(super) fn forecast(&mut self, remainder: Remainder<'a, '_>) -> Result<()> {
        let (effort, locals) = (&mut *self.effort, self.locals.len());
        let (steps, depth, undefined, forecasts) =
            (effort.steps, effort.depth, effort.undefined.clone(), effort.forecasts);
        let (exactness, polynomials) = (self.exactness, self.polynomials);
        effort.forecasts = MAX_FORECASTS;
        let outcome = self.count_values(remainder);
        if self.effort.steps > Limit::Unrolling.get() {
            return outcome;
        }
        self.effort.rewind(steps);
        (self.effort.depth, self.effort.undefined, self.effort.forecasts) = (depth, undefined, forecasts + 1);
        (self.exactness, self.polynomials) = (exactness, polynomials);
        self.locals.truncate(locals);
        Ok(())
    }

    fn count_values(&mut self, remainder: Remainder<'a, '_>) -> Result<()> {
        let Remainder { names, values, done, clauses, body } = remainder;
        let Some((name, others)) = names.split_first() else { return self.count_clauses(clauses, body) };
        let (count, items) = items_of(values, name.at)?;
        // A generator that has begun has paid for its values.
        self.effort.step(if done == 0 { count } else { 0 }, name.at)?;
        self.effort.descend(name.at)?;
        for item in items.skip(done as usize) {
            self.locals.push((&name.text, item));
            self.count_values(Remainder { names: others, done: 0, ..remainder })?;
            self.locals.pop();
        }
        self.effort.depth -= 1;
        Ok(())
    }

    fn count_clauses(&mut self, clauses: &'a [Clause], body: &'a Node) -> Result<()> {
        let Some((clause, clauses)) = clauses.split_first() else { return self.count_node(body) };
        self.effort.descend(body.at)?;
        match clause {
            Clause::Where(condition) => {
                if !matches!(self.condition(condition)?, Value::Bool(false)) {
                    self.count_clauses(clauses, body)?;
                }
            }
            Clause::For(names, source) => match &self.collection(source)? {
                Value::Set(set) if is_vast(set, body, source.at)? => {}
                values => self.count_values(Remainder { names, values, done: 0, clauses, body })?,
            },
        }
        self.effort.depth -= 1;
        Ok(())
    }

    fn count_node(&mut self, node: &'a Node) -> Result<()> {
        self.effort.count(1, node.at)?;
        match &node.form {
            Form::Comprehension(body, clauses) => self.count_clauses(clauses, body),
            _ => each_operand(node, |operand| self.count_node(operand)),
        }
    }
}

/// The operators and operands of `node`, apart from those under a generator.
pub(super) fn size(node: &Node) -> u64 {
    let mut total = 1;
    _ = each_operand(node, |operand| {
        total += size(operand);
        Ok(())
    });
    total
}

fn each_operand<'a, 's>(node: &'a Node<'s>, mut visit: impl FnMut(&'a Node<'s>) -> Result<()>) -> Result<()> {
    match &node.form {
        Form::Not(operand) | Form::Negate(operand) => visit(operand),
        Form::Chain(first, links) => {
            [&**first].into_iter().chain(links.iter().map(|link| &link.operand)).try_for_each(visit)
        }
        Form::Range(ends) => ends.iter().try_for_each(visit),
        Form::If(arms, otherwise) => arms.iter().flatten().chain(otherwise.as_deref()).try_for_each(visit),
        Form::Array(items) | Form::Set(items) | Form::Call(_, items) => items.iter().try_for_each(visit),
        Form::Index(_, subscripts) => subscripts.iter().flatten().try_for_each(visit),
        Form::Member(member) => member.arguments.iter().flatten().chain([&member.base]).try_for_each(visit),
        _ => Ok(()),
    }
}
