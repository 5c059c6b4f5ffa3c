//! Operators on numbers. On constant integers they are exact, and a result out of range is an error.

use tenon_network::{Error, Expr, MAX_INT};

use super::{Evaluator, reals};
use crate::fault::{Located, Result, fault};
use crate::syntax::{Link, Node, Operator};
use crate::value::{Sort, Value};

impl<'a> Evaluator<'a> {
    pub fn number(&mut self, node: &'a Node) -> Result<Value> {
        self.operand(node)?.number(node.at)
    }

    fn operand(&mut self, node: &'a Node) -> Result<Value> {
        match self.value(node)? {
            text @ (Value::String(_) | Value::StringTerm(_)) => {
                Err(text.mismatch("a number", node.at).mend("`++` joins strings, and `len` measures one"))
            }
            other => other.operand(node.at),
        }
    }

    pub(super) fn integer(&mut self, node: &'a Node) -> Result<Value> {
        self.value(node)?.integer(node.at)
    }

    pub(super) fn negation(&mut self, operand: &'a Node) -> Result<Value> {
        Ok(match self.operand(operand)? {
            Value::Polynomial(term) => Value::Polynomial(-term),
            Value::Int(value) => Value::Int(-value),
            Value::IntTerm(term) => Value::IntTerm(-term),
            undefined @ Value::Undefined(_) => undefined,
            real => reals::negated(real, operand.at)?,
        })
    }

    pub(super) fn arithmetic(&mut self, first: &'a Node, links: &'a [Link]) -> Result<Value> {
        let read = |this: &mut Self| {
            let mut result = this.operand(first)?;
            for link in links {
                let operand = this.operand(&link.operand)?;
                result = this.apply(result, link.operator, operand, link.at)?;
            }
            Ok([result])
        };
        self.exact_if_algebraic(first.at, read).map(|[result]| result)
    }

    /// Both operands are [numbers or polynomials](Value::operand).
    pub(super) fn apply(&mut self, left: Value, operator: Operator, right: Value, at: usize) -> Result<Value> {
        let (left, right) = match (left, right) {
            (undefined @ Value::Undefined(_), _) | (_, undefined @ Value::Undefined(_)) => return Ok(undefined),
            (Value::Int(left), Value::Int(right)) => return self.fold(left, operator, right, at),
            (left, right) if left.is_algebraic() || right.is_algebraic() => {
                return self.apply_to_polynomials(left, operator, right, at);
            }
            (left, right) if [&left, &right].iter().any(|operand| operand.sort() == Some(Sort::Real)) => {
                return self.apply_to_reals(left, operator, right, at);
            }
            (left, Value::Int(right)) if operator == Operator::Subtract => {
                return Ok(Value::IntTerm(left.int_term(at)? + -right));
            }
            (left, right) => (left.int_term(at)?, right.int_term(at)?),
        };
        Ok(Value::IntTerm(match operator {
            Operator::Add => left + right,
            Operator::Subtract => left - right,
            Operator::Multiply => left * right,
            Operator::Divide => left / right,
            Operator::Remainder => left % right,
            _ => left.pow(right),
        }))
    }

    fn fold(&mut self, left: i64, operator: Operator, right: i64, at: usize) -> Result<Value> {
        let (sign, exact) = match operator {
            Operator::Add => ("+", left.checked_add(right)),
            Operator::Subtract => ("-", left.checked_sub(right)),
            Operator::Multiply => ("*", left.checked_mul(right)),
            Operator::Divide if right != 0 => ("/", Some(left / right)),
            Operator::Remainder if right != 0 => ("%", Some(left % right)),
            Operator::Power if left != 0 || right >= 0 => ("^", power(left, right)),
            _ => return Ok(self.undefined(fault(at, "this divides by zero"))),
        };
        let in_range = exact.filter(|value| value.unsigned_abs() <= MAX_INT as u64);
        let is_rounded = match operator {
            Operator::Divide => left % right != 0,
            Operator::Power => right < 0 && left.abs() > 1,
            _ => false,
        };
        if is_rounded || in_range.is_none() {
            self.exactness.would_differ = true;
            if self.exactness.is_exact {
                return self.apply_to_reals(Value::Int(left), operator, Value::Int(right), at);
            }
        }
        in_range.map(Value::Int).ok_or_else(|| Error::OutOfRange(format!("{left} {sign} {right}"))).at(at)
    }

    pub(super) fn sum(&mut self, addends: impl IntoIterator<Item = Value>, at: usize) -> Result<Value> {
        let (mut constant, mut terms, mut real_addends) = (Value::Int(0), Vec::new(), Vec::new());
        let mut polynomials = Vec::new();
        for addend in addends {
            match addend.operand(at)? {
                Value::Polynomial(term) => polynomials.push(term),
                Value::IntTerm(term) => terms.push(term),
                real @ (Value::Real(_) | Value::RealTerm(_)) => real_addends.push(real),
                known => constant = self.apply(constant, Operator::Add, known, at)?,
            }
        }
        let whole = match constant {
            real @ Value::Real(_) if !terms.is_empty() => {
                self.apply(Value::IntTerm(Expr::<i64>::sum(terms)), Operator::Add, real, at)?
            }
            Value::Int(value) if !terms.is_empty() => {
                Value::IntTerm(Expr::<i64>::sum(terms.into_iter().chain((value != 0).then(|| value.into()))))
            }
            known => known,
        };
        let rest = if real_addends.is_empty() || whole.sort().is_none() {
            whole
        } else {
            real_addends.extend((!matches!(whole, Value::Int(0))).then(|| whole.promoted()));
            reals::sum(&real_addends, at)?
        };
        if polynomials.is_empty() {
            return Ok(rest);
        }
        self.apply(Value::Polynomial(polynomials.into_iter().sum()), Operator::Add, rest, at)
    }
}

/// A negative exponent gives `1 / base ^ -exponent`, rounded toward zero.
fn power(base: i64, exponent: i64) -> Option<i64> {
    match base {
        _ if exponent == 0 => Some(1),
        -1 if exponent % 2 == 0 => Some(1),
        -1..=1 => Some(base),
        _ if exponent < 0 => Some(0),
        _ => base.checked_pow(exponent.try_into().ok()?),
    }
}
