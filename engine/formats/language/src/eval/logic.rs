//! Logical operators and `if`. A constant that settles the result leaves the rest unevaluated.

use tenon_network::{Argument, Expr, constraint};

use super::Evaluator;
use super::index::choose;
use crate::fault::{Located, Result, fault};
use crate::syntax::{Link, Node, Operator};
use crate::value::{Sort, Value};

/// A conjunction or a disjunction in the making.
pub(super) struct Junction {
    /// The value of a part that settles it: true for a disjunction.
    decisive: bool,
    is_settled: bool,
    terms: Vec<Expr<bool>>,
}

impl Junction {
    pub fn new(is_disjunction: bool) -> Self {
        Self { decisive: is_disjunction, is_settled: false, terms: Vec::new() }
    }

    /// Adds a [condition](Value::condition).
    pub fn add(&mut self, part: Value) {
        match part {
            Value::BoolTerm(term) => self.terms.push(term),
            known => self.is_settled |= matches!(known, Value::Bool(value) if value == self.decisive),
        }
    }

    pub fn finish(mut self) -> Value {
        match self.terms.len() {
            _ if self.is_settled => Value::Bool(self.decisive),
            0 => Value::Bool(!self.decisive),
            1 => Value::BoolTerm(self.terms.remove(0)),
            _ if self.decisive => Value::BoolTerm(Expr::any(self.terms)),
            _ => Value::BoolTerm(Expr::all(self.terms)),
        }
    }

    fn of(mut self, parts: impl IntoIterator<Item = Value>) -> Value {
        parts.into_iter().for_each(|part| self.add(part));
        self.finish()
    }
}

pub(super) fn all(conditions: impl IntoIterator<Item = Value>) -> Value {
    Junction::new(false).of(conditions)
}

pub(super) fn any(conditions: impl IntoIterator<Item = Value>) -> Value {
    Junction::new(true).of(conditions)
}

pub(super) fn not(condition: Value) -> Value {
    match condition {
        Value::BoolTerm(term) => Value::BoolTerm(!term),
        known => Value::Bool(matches!(known, Value::Bool(false))),
    }
}

impl Value {
    /// Checks that it is a `Bool` or a `BoolTerm`.
    pub(super) fn condition(self, at: usize) -> Result<Self> {
        if let Self::Bool(_) = self { Ok(self) } else { self.bool_term(at).map(Self::BoolTerm) }
    }
}

impl<'a> Evaluator<'a> {
    pub fn condition(&mut self, node: &'a Node) -> Result<Value> {
        self.value(node)?.condition(node.at)
    }

    /// `a -> b -> c` groups to the right, so it is `not a or not b or c`.
    pub(super) fn junction(&mut self, first: &'a Node, links: &'a [Link]) -> Result<Value> {
        let operator = links[0].operator;
        let premises = if operator == Operator::Implies { links.len() } else { 0 };
        let mut junction = Junction::new(operator != Operator::And);
        for (index, operand) in operands(first, links).enumerate() {
            let part = self.condition(operand)?;
            junction.add(if index < premises { not(part) } else { part });
            if junction.is_settled {
                break;
            }
        }
        Ok(junction.finish())
    }

    /// Each `<->` is an `xor` and a negation.
    pub(super) fn parity(&mut self, first: &'a Node, links: &'a [Link]) -> Result<Value> {
        let (mut is_flipped, mut terms) = (links[0].operator == Operator::Iff && links.len() % 2 == 1, Vec::new());
        for operand in operands(first, links) {
            match self.condition(operand)? {
                Value::BoolTerm(term) => terms.push(term),
                known => is_flipped ^= matches!(known, Value::Bool(true)),
            }
        }
        let odd = match &terms[..] {
            [] => Value::Bool(false),
            [only] => Value::BoolTerm(only.clone()),
            [left, right] if is_flipped => return Ok(Value::BoolTerm(left.eq(right))),
            [left, right] => Value::BoolTerm(left.ne(right)),
            _ => Value::BoolTerm(constraint("xor", [Argument::Bools(terms)]).at(first.at)?),
        };
        Ok(if is_flipped { not(odd) } else { odd })
    }

    pub(super) fn conditional(
        &mut self,
        arms: &'a [[Node; 2]],
        otherwise: Option<&'a Node>,
        at: usize,
    ) -> Result<Value> {
        let (mut open, mut last) = (Vec::new(), otherwise);
        for [condition, result] in arms {
            match self.condition(condition)? {
                Value::BoolTerm(condition) => open.push((condition, self.branch(result, otherwise.is_some())?)),
                Value::Bool(true) => {
                    last = Some(result);
                    break;
                }
                _ => {}
            }
        }
        let last = last.map_or(Ok(Value::Bool(true)), |node| self.branch(node, otherwise.is_some()))?;
        open.into_iter().rev().try_fold(last, |rest, (condition, result)| if_else(condition, result, rest, at))
    }

    fn branch(&mut self, node: &'a Node, has_else: bool) -> Result<Value> {
        match self.value(node)? {
            value if has_else || value.sort() == Some(Sort::Bool) => Ok(value),
            _ => Err(fault(node.at, "only a condition can follow an `if` that has no `else`").mend("add an `else`")),
        }
    }
}

pub(super) fn if_else(condition: Expr<bool>, then: Value, otherwise: Value, at: usize) -> Result<Value> {
    if then.sort() == Some(Sort::Bool) && otherwise.sort() == Some(Sort::Bool) {
        let condition = Value::BoolTerm(condition);
        return Ok(all([any([not(condition.clone()), then]), any([condition, otherwise])]));
    }
    choose(&(condition.to_int() + 1), vec![otherwise, then], at)
}

fn operands<'a, 's>(first: &'a Node<'s>, links: &'a [Link<'s>]) -> impl Iterator<Item = &'a Node<'s>> {
    [first].into_iter().chain(links.iter().map(|link| &link.operand))
}
