//! Terms and their unification. They lie in one vector, so that no depth of a term costs stack.

use std::fmt::Write;
use std::rc::Rc;
use std::time::Instant;

use tenon_limits::{Limit, should_stop};
use tenon_network::Cancel;

use super::Stop;
use crate::fault::{Result, fault};
use crate::value::{MAX_DIMENSIONS, Value, too_many_dimensions};

pub(super) const OUT_OF_TIME: &str = "the query reached the time limit";
/// A reply shows about this many bytes of a term.
const MAX_SHOWN: usize = 10_000;
const EMPTY: &str = "[]";
const PAIR: &str = "|";

/// A position among the cells.
pub(super) type Term = usize;

#[derive(Clone)]
enum Cell<'p> {
    Free,
    Bound(Term),
    Value(Value),
    Compound { name: &'p str, parts: Rc<[Term]>, is_ground: bool },
}

pub(super) struct Budget {
    /// The goals, clauses and parts of terms that it has visited.
    pub steps: u64,
    pub deadline: Option<Instant>,
    pub cancel: Cancel,
}

impl Budget {
    pub fn spend(&mut self, steps: usize) -> Result<(), Stop> {
        self.steps += steps as u64;
        Err(Stop::Limit(match () {
            () if self.cancel.is_triggered() => "the query was interrupted".into(),
            () if self.deadline.is_some_and(|end| Instant::now() >= end) || should_stop() => OUT_OF_TIME.into(),
            () if let Err(error) = Limit::QuerySteps.check(self.steps, "the query takes") => error.to_string(),
            () => return Ok(()),
        }))
    }
}

#[derive(Default)]
pub(super) struct Terms<'p> {
    cells: Vec<Cell<'p>>,
    /// The cells that were bound, oldest first.
    trail: Vec<Term>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    cells: usize,
    trail: usize,
}

impl<'p> Terms<'p> {
    pub fn mark(&self) -> Mark {
        Mark { cells: self.cells.len(), trail: self.trail.len() }
    }

    pub fn restore(&mut self, mark: Mark) {
        self.trail.drain(mark.trail..).for_each(|term| self.cells[term] = Cell::Free);
        self.cells.truncate(mark.cells);
    }

    /// The first of `count` new variables.
    pub fn fresh(&mut self, count: usize) -> Term {
        let first = self.cells.len();
        self.cells.resize(first + count, Cell::Free);
        first
    }

    pub fn value(&mut self, value: Value) -> Term {
        self.cells.push(Cell::Value(value));
        self.cells.len() - 1
    }

    pub fn compound(&mut self, name: &'p str, parts: &[Term]) -> Term {
        let is_ground = parts.iter().all(|&part| {
            matches!(self.cells[self.resolved(part)], Cell::Value(_) | Cell::Compound { is_ground: true, .. })
        });
        self.cells.push(Cell::Compound { name, parts: parts.into(), is_ground });
        self.cells.len() - 1
    }

    pub fn list(&mut self, items: &[Term], tail: Option<Term>) -> Term {
        let tail = tail.unwrap_or_else(|| self.compound(EMPTY, &[]));
        items.iter().rev().fold(tail, |tail, &item| self.compound(PAIR, &[item, tail]))
    }

    /// Whether it is a polynomial, an array with one, or a list that starts with one.
    pub fn is_algebraic(&self, term: Term) -> bool {
        let first = match &self.cells[self.resolved(term)] {
            Cell::Compound { name: PAIR, parts, .. } => parts[0],
            _ => term,
        };
        matches!(&self.cells[self.resolved(first)], Cell::Value(value) if value.is_algebraic())
    }

    fn resolved(&self, mut term: Term) -> Term {
        while let Cell::Bound(next) = self.cells[term] {
            term = next;
        }
        term
    }

    /// Gives the pairs of values that have to be equal as well, or `None` if the terms do not match.
    pub fn unify(&mut self, pair: [Term; 2], budget: &mut Budget) -> Result<Option<Vec<[Value; 2]>>, Stop> {
        let (mut pending, mut equations) = (vec![pair], Vec::new());
        while let Some(pair) = pending.pop() {
            budget.spend(1)?;
            // The newer variable is bound to the older, which keeps chains short.
            let [one, other] = pair.map(|term| self.resolved(term));
            let (newer, older) = (one.max(other), one.min(other));
            match [(newer, self.cells[newer].clone()), (older, self.cells[older].clone())] {
                _ if newer == older => {}
                [(variable, Cell::Free), (term, _)] | [(term, _), (variable, Cell::Free)] => {
                    if self.contains(term, variable, budget)? {
                        return Ok(None);
                    }
                    self.cells[variable] = Cell::Bound(term);
                    self.trail.push(variable);
                }
                [(_, Cell::Value(Value::Array(array))), (term, _)]
                | [(term, _), (_, Cell::Value(Value::Array(array)))] => {
                    budget.spend(array.items.len())?;
                    let items: Vec<Term> = array.items.iter().map(|item| self.value(item.clone())).collect();
                    pending.push([self.list(&items, None), term]);
                }
                [(_, Cell::Value(one)), (_, Cell::Value(other))] => equations.push([one, other]),
                [(_, Cell::Compound { name, parts, .. }), (_, Cell::Compound { name: other, parts: others, .. })]
                    if name == other && parts.len() == others.len() =>
                {
                    pending.extend(parts.iter().zip(others.iter()).rev().map(|(&one, &other)| [one, other]));
                }
                _ => return Ok(None),
            }
        }
        Ok(Some(equations))
    }

    fn contains(&self, term: Term, variable: Term, budget: &mut Budget) -> Result<bool, Stop> {
        let mut pending = vec![term];
        while let Some(term) = pending.pop().map(|term| self.resolved(term)) {
            if term == variable {
                return Ok(true);
            } else if let Cell::Compound { parts, is_ground: false, .. } = &self.cells[term] {
                budget.spend(parts.len())?;
                pending.extend(parts.iter());
            }
        }
        Ok(false)
    }

    /// The items of a list, and what it ends in. Any other term is the end of a list of none.
    fn items(&self, mut term: Term) -> (Vec<Term>, Term) {
        let mut items = Vec::new();
        while let Cell::Compound { name: PAIR, parts, .. } = &self.cells[self.resolved(term)] {
            items.push(parts[0]);
            term = parts[1];
        }
        (items, self.resolved(term))
    }

    /// What the variable `name`, which is `term`, stands for in an expression. A list is an array there.
    pub fn evaluated(&self, term: Term, (name, at): (&str, usize), depth: usize) -> Result<Value> {
        let (items, end) = self.items(term);
        let rest = match &self.cells[end] {
            Cell::Value(value) if items.is_empty() => return Ok(value.clone()),
            Cell::Value(Value::Array(array)) => &array.items[..],
            Cell::Compound { name: EMPTY, .. } => &[],
            Cell::Free => {
                return Err(fault(at, format!("`{name}` has no value yet, or a part of it has none"))
                    .mend(format!("first bind it, as in `{name} = 1`, or declare it, as in `var {name}: int`")));
            }
            _ => return Err(fault(at, format!("`{name}` holds a compound term, which has no value in an expression"))),
        };
        if depth > MAX_DIMENSIONS {
            return Err(too_many_dimensions(at));
        }
        let items = items.into_iter().map(|item| self.evaluated(item, (name, at), depth + 1));
        Value::list(items.chain(rest.iter().cloned().map(Ok)).collect::<Result<_>>()?, at)
    }

    /// Appends `term` as it is written, with `…` for what is too long or too deep.
    pub fn show(&self, term: Term, depth: usize, text: &mut String) {
        let listed = |parts: &[Term], text: &mut String| {
            for (position, &part) in parts.iter().enumerate() {
                text.push_str(if position == 0 { "" } else { ", " });
                if depth > MAX_DIMENSIONS || text.len() > MAX_SHOWN {
                    return text.push('…');
                }
                self.show(part, depth + 1, text);
            }
        };
        let (items, end) = self.items(term);
        match &self.cells[end] {
            cell if !items.is_empty() => {
                text.push('[');
                listed(&items, text);
                if !matches!(cell, Cell::Compound { name: EMPTY, .. }) {
                    text.push_str(" | ");
                    listed(&[end], text);
                }
                text.push(']');
            }
            Cell::Value(value) => _ = write!(text, "{value}"),
            Cell::Compound { name: EMPTY, .. } => text.push_str(EMPTY),
            Cell::Compound { name, parts, .. } => {
                _ = write!(text, "{name}(");
                listed(parts, text);
                text.push(')');
            }
            Cell::Free | Cell::Bound(_) => text.push('_'),
        }
    }
}
