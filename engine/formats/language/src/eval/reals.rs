//! Operators and functions on reals. On constants they are exact, or else keep their formula.

use std::cmp::Ordering;
use std::sync::Arc;

use tenon_network::{Expr, MAX_INT, Real, real_constant};

use super::Evaluator;
use crate::fault::{Result, fault};
use crate::syntax::{Node, Operator};
use crate::value::{Formula, MAX_FORMULA_DEPTH, RealConstant, Value};

/// A formula that is longer is left to the network.
const MAX_FORMULA_TEXT: usize = 100_000;

impl<'a> Evaluator<'a> {
    /// Both operands are defined [numbers](Value::number), and one at least is a real.
    pub(super) fn apply_to_reals(&mut self, left: Value, operator: Operator, right: Value, at: usize) -> Result<Value> {
        let whole_exponent = right.as_integer().and_then(|exponent| i32::try_from(exponent).ok());
        let integer_exponent = if let Value::IntTerm(exponent) = &right {
            Some(exponent.clone())
        } else {
            right.as_integer().map(Expr::from)
        };
        let operands = [left.promoted(), right.promoted()];
        let [x, y] = [operands[0].clone().real_term(at)?, operands[1].clone().real_term(at)?];
        let (sign, term) = match (operator, sign_of(&operands[0]), sign_of(&operands[1])) {
            (Operator::Divide, _, Some(Ordering::Equal))
            | (Operator::Power, Some(Ordering::Equal), Some(Ordering::Less)) => {
                return Ok(self.undefined(fault(at, "this divides by zero")));
            }
            (Operator::Add, ..) => (" + ", x + y),
            (Operator::Subtract, ..) => (" - ", x - y),
            (Operator::Multiply, ..) => (" * ", x * y),
            (Operator::Divide, ..) => (" / ", x / y),
            (Operator::Power, ..) if let Some(exponent) = whole_exponent => (" ^ ", x.powi(exponent)),
            (Operator::Power, None | Some(Ordering::Less | Ordering::Equal), _)
                if let Some(exponent) = integer_exponent =>
            {
                return Ok(Value::RealTerm(integer_power(&x, &exponent)));
            }
            (Operator::Power, ..) => (" ^ ", x.pow(y)),
            _ => return Err(fault(at, "`%` takes integers").mend("for reals, write `x - y * floor(x / y)`")),
        };
        Ok(folded(term, "", sign, &operands))
    }

    /// `sqrt`, `exp`, `log`, `sin`, `cos` or `tan`.
    pub(super) fn real_function(&mut self, name: &str, argument: &'a Node, at: usize) -> Result<Value> {
        let operand = match self.number(argument)? {
            undefined @ Value::Undefined(_) => return Ok(undefined),
            number => number.promoted(),
        };
        let x = operand.clone().real_term(at)?;
        let term = match (name, sign_of(&operand)) {
            ("sqrt" | "log", Some(Ordering::Less)) | ("log", Some(Ordering::Equal)) => {
                return Ok(self.undefined(fault(at, format!("`{name}` is not defined for {operand}"))));
            }
            ("sqrt", _) => x.sqrt(),
            ("exp", _) => x.exp(),
            ("log", _) => x.ln(),
            ("sin", _) => x.sin(),
            ("cos", _) => x.cos(),
            _ => x.tan(),
        };
        Ok(folded(term, name, "", &[operand]))
    }

    /// `floor` or `ceil`.
    pub(super) fn rounded(&mut self, argument: &'a Node, is_upward: bool, at: usize) -> Result<Value> {
        let operand = self.number(argument)?;
        let (Value::Real(_) | Value::RealTerm(_)) = operand else { return Ok(operand) };
        let (is_constant, x) = (operand.is_constant(), operand.real_term(at)?);
        let term = if is_upward { x.ceil() } else { x.floor() };
        match is_constant.then(|| real_constant(&term.to_real())).flatten() {
            Some(whole) if whole.is_exact() => Value::from(whole).as_integer().map(Value::Int).ok_or_else(|| {
                fault(at, format!("the result is outside the supported range of integers, -{MAX_INT}..{MAX_INT}"))
            }),
            _ => Ok(Value::IntTerm(term)),
        }
    }
}

/// `operand` is a real, as are those of the functions below.
pub(super) fn negated(operand: Value, at: usize) -> Result<Value> {
    match &operand {
        Value::Real(constant) if let Some(exact) = constant.exact() => Ok((-exact.clone()).into()),
        _ => Ok(folded(-operand.clone().real_term(at)?, "-", "", &[operand])),
    }
}

pub(super) fn magnitude(operand: Value, at: usize) -> Result<Value> {
    Ok(folded(operand.clone().real_term(at)?.abs(), "abs", "", &[operand]))
}

pub(super) fn sum(addends: &[Value], at: usize) -> Result<Value> {
    Ok(folded(terms(addends, at)?.into_iter().sum(), "", " + ", addends))
}

/// There is at least one operand.
pub(super) fn extremum(operands: &[Value], is_maximum: bool, at: usize) -> Result<Value> {
    /// By halves, so that the depth of the result is logarithmic.
    fn among(terms: &[Expr<f64>], is_maximum: bool) -> Expr<f64> {
        if let [only] = terms {
            return only.clone();
        }
        let (left, right) = terms.split_at(terms.len() / 2);
        let (left, right) = (among(left, is_maximum), among(right, is_maximum));
        if is_maximum { left.max_with(right) } else { left.min_with(right) }
    }
    Ok(folded(among(&terms(operands, at)?, is_maximum), if is_maximum { "max" } else { "min" }, ", ", operands))
}

/// Unlike a real power, it is defined for a negative base, and for `0 ^ 0`.
fn integer_power(base: &Expr<f64>, exponent: &Expr<i64>) -> Expr<f64> {
    let magnitude = base.abs().pow(exponent.to_real());
    let signed = (base.lt(0.0) & (exponent % 2).ne(0)).if_else::<f64>(-magnitude.clone(), magnitude);
    exponent.eq(0).if_else(base.powi(0), signed)
}

fn terms(operands: &[Value], at: usize) -> Result<Vec<Expr<f64>>> {
    operands.iter().map(|operand| operand.clone().real_term(at)).collect()
}

fn sign_of(operand: &Value) -> Option<Ordering> {
    if let Value::Real(constant) = operand { constant.order(&Real::from(0).into()) } else { None }
}

/// `term`, as a constant if its operands are. It is written as `function`, and then the operands with `separator`.
fn folded(term: Expr<f64>, function: &str, separator: &str, operands: &[Value]) -> Value {
    let constants =
        operands.iter().map(|operand| if let Value::Real(constant) = operand { Some(constant) } else { None });
    let Some(constants) = constants.collect::<Option<Vec<_>>>() else { return Value::RealTerm(term) };
    let value = match real_constant(&term) {
        Some(value) if value.is_exact() => return value.into(),
        Some(enclosure) => enclosure,
        None => return Value::RealTerm(term),
    };
    let depth = 1 + constants.iter().filter_map(|x| x.formula.as_ref()).map(|formula| formula.depth).max().unwrap_or(0);
    let mut text = format!("{function}(");
    for (index, constant) in constants.iter().enumerate() {
        text += &format!("{}({constant})", if index == 0 { "" } else { separator });
        if depth > MAX_FORMULA_DEPTH || text.len() > MAX_FORMULA_TEXT {
            return Value::RealTerm(term);
        }
    }
    Value::Real(Arc::new(RealConstant { value, formula: Some(Formula { term, text: text + ")", depth }) }))
}
