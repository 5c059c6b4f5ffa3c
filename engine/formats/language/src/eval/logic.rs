//! Logical operators and `if`. A constant that settles the result leaves the rest unevaluated.

use tenon_network::{Argument, Expr, constraint};

use super::Evaluator;
use super::index::choose;
use crate::fault::{Located, Result, fault};
use crate::syntax::{Link, Node, Operator};
use crate::value::{BooleanFormula, Sort, Value};

/// A conjunction or a disjunction in the making.
pub(super) struct Junction {
    /// The value of a part that settles it: true for a disjunction.
    decisive: bool,
    is_settled: bool,
    terms: Vec<Expr<bool>>,
    /// The parts over algebraic Booleans, which make one formula together.
    formulas: Vec<BooleanFormula>,
}

impl Junction {
    pub fn new(is_disjunction: bool) -> Self {
        Self { decisive: is_disjunction, is_settled: false, terms: Vec::new(), formulas: Vec::new() }
    }

    /// Adds a [condition or a formula](Value::logical).
    pub fn add(&mut self, part: Value) {
        match part {
            Value::BoolTerm(term) => self.terms.push(term),
            Value::Formula(formula) => self.formulas.push(formula),
            known => self.is_settled |= matches!(known, Value::Bool(value) if value == self.decisive),
        }
    }

    pub fn finish(mut self) -> Value {
        if !self.is_settled && !self.formulas.is_empty() {
            let formula =
                if self.decisive { BooleanFormula::any(&self.formulas) } else { BooleanFormula::all(self.formulas) };
            if self.terms.is_empty() {
                return Value::Formula(formula);
            }
            self.terms.push(formula.equations());
        }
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
        Value::Formula(formula) => Value::Formula(formula.negated()),
        known => Value::Bool(matches!(known, Value::Bool(false))),
    }
}

/// That an odd number of `parts` holds, or with `is_flipped` an even number.
pub(super) fn differ(parts: Vec<Value>, mut is_flipped: bool, at: usize) -> Result<Value> {
    let (mut terms, mut formulas) = (Vec::new(), Vec::new());
    for part in parts {
        match part {
            Value::BoolTerm(term) => terms.push(term),
            Value::Formula(formula) => formulas.push(formula),
            known => is_flipped ^= matches!(known, Value::Bool(true)),
        }
    }
    let odd = match &terms[..] {
        _ if !formulas.is_empty() => {
            let formula = Value::Formula(BooleanFormula::odd(&formulas));
            match differ(terms.into_iter().map(Value::BoolTerm).collect(), is_flipped, at)? {
                Value::Bool(is_flipped) => return Ok(if is_flipped { not(formula) } else { formula }),
                ordinary => return Ok(either(ordinary, not(formula.clone()), formula)),
            }
        }
        [] => Value::Bool(false),
        [only] => Value::BoolTerm(only.clone()),
        [left, right] if is_flipped => return Ok(Value::BoolTerm(left.eq(right))),
        [left, right] => Value::BoolTerm(left.ne(right)),
        _ => Value::BoolTerm(constraint("xor", [Argument::Bools(terms)]).at(at)?),
    };
    Ok(if is_flipped { not(odd) } else { odd })
}

impl Value {
    pub(super) fn is_logical(&self) -> bool {
        matches!(self.sort(), Some(Sort::Bool | Sort::AlgebraicBool))
    }

    /// Checks that it is a [condition](Self::condition), or a formula that further operators may still take in.
    pub(super) fn logical(self, at: usize) -> Result<Self> {
        if let Self::Formula(_) = self { Ok(self) } else { self.condition(at) }
    }

    /// Checks that it is a `Bool` or a `BoolTerm`.
    pub(super) fn condition(self, at: usize) -> Result<Self> {
        if let Self::Bool(_) = self { Ok(self) } else { self.bool_term(at).map(Self::BoolTerm) }
    }
}

impl<'a> Evaluator<'a> {
    pub fn condition(&mut self, node: &'a Node) -> Result<Value> {
        self.value(node)?.condition(node.at)
    }

    pub fn logical(&mut self, node: &'a Node) -> Result<Value> {
        self.value(node)?.logical(node.at)
    }

    /// `a -> b -> c` groups to the right, so it is `not a or not b or c`.
    pub(super) fn junction(&mut self, first: &'a Node, links: &'a [Link]) -> Result<Value> {
        let operator = links[0].operator;
        let premises = if operator == Operator::Implies { links.len() } else { 0 };
        let mut junction = Junction::new(operator != Operator::And);
        for (index, operand) in operands(first, links).enumerate() {
            let part = self.logical(operand)?;
            junction.add(if index < premises { not(part) } else { part });
            if junction.is_settled {
                break;
            }
        }
        Ok(junction.finish())
    }

    /// Each `<->` is an `xor` and a negation.
    pub(super) fn parity(&mut self, first: &'a Node, links: &'a [Link]) -> Result<Value> {
        let parts = operands(first, links).map(|operand| self.logical(operand)).collect::<Result<_>>()?;
        differ(parts, links[0].operator == Operator::Iff && links.len() % 2 == 1, first.at)
    }

    pub(super) fn conditional(
        &mut self,
        arms: &'a [[Node; 2]],
        otherwise: Option<&'a Node>,
        at: usize,
    ) -> Result<Value> {
        let (mut open, mut last) = (Vec::new(), otherwise);
        for [condition, result] in arms {
            match self.logical(condition)? {
                Value::Bool(true) => {
                    last = Some(result);
                    break;
                }
                Value::Bool(false) => {}
                varying => open.push((varying, self.branch(result, otherwise.is_some())?)),
            }
        }
        let last = last.map_or(Ok(Value::Bool(true)), |node| self.branch(node, otherwise.is_some()))?;
        open.into_iter().rev().try_fold(last, |rest, (condition, result)| match condition {
            Value::BoolTerm(condition) => if_else(condition, result, rest, at),
            formula => Ok(either(formula, result.logical(at)?, rest.logical(at)?)),
        })
    }

    fn branch(&mut self, node: &'a Node, has_else: bool) -> Result<Value> {
        match self.value(node)? {
            value if has_else || value.is_logical() => Ok(value),
            _ => Err(fault(node.at, "only a condition can follow an `if` that has no `else`").mend("add an `else`")),
        }
    }
}

pub(super) fn if_else(condition: Expr<bool>, then: Value, otherwise: Value, at: usize) -> Result<Value> {
    if then.is_logical() && otherwise.is_logical() {
        return Ok(either(Value::BoolTerm(condition), then, otherwise));
    }
    choose(&(condition.to_int() + 1), vec![otherwise, then], at)
}

fn either(condition: Value, then: Value, otherwise: Value) -> Value {
    all([any([not(condition.clone()), then]), any([condition, otherwise])])
}

fn operands<'a, 's>(first: &'a Node<'s>, links: &'a [Link<'s>]) -> impl Iterator<Item = &'a Node<'s>> {
    [first].into_iter().chain(links.iter().map(|link| &link.operand))
}
