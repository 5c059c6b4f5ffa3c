//! Polynomials over algebraic variables, and the exact constants beside them.

use tenon_network::{Algebraic, Expr, Real};

use super::Evaluator;
use super::logic::any;
use crate::fault::{Fault, Located, Result, fault};
use crate::syntax::{Form, Link, Node, Operator, too_large};
use crate::value::{Sort, Value};

/// What a second reading costs after a fault. It bounds how often nested ones repeat each other.
const RETRY_STEPS: u64 = 1_000;

/// How constant integers are being computed with.
#[derive(Clone, Copy, Default)]
pub(super) struct Exactness {
    /// A quotient is a fraction, and a result may be of any size.
    pub is_exact: bool,
    /// Something was rounded or was too large, so that an exact reading would differ.
    pub would_differ: bool,
}

impl<'a> Evaluator<'a> {
    /// What `read` gives. In a polynomial `1/2` is a half and not 0, but only its value tells that something is a
    /// polynomial. So where that matters, it is read a second time.
    pub(super) fn exact_if_algebraic<T: AsRef<[Value]>>(
        &mut self,
        at: usize,
        read: impl Fn(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let outer = self.exactness;
        if outer.is_exact {
            return read(self);
        }
        let before = (self.effort.depth, self.locals.len(), self.effort.undefined.is_some());
        self.exactness.would_differ = false;
        let rounded = read(self);
        let may_be_algebraic = |value: &Value| value.is_algebraic() || value.sort().is_none();
        if self.exactness.would_differ && rounded.as_ref().map_or(true, |all| all.as_ref().iter().any(may_be_algebraic))
        {
            return self.read_again(rounded, before, at, read);
        }
        self.exactness.would_differ |= outer.would_differ;
        rounded
    }

    #[cold]
    fn read_again<T: AsRef<[Value]>>(
        &mut self,
        rounded: Result<T>,
        (depth, locals, had_warning): (usize, usize, bool),
        at: usize,
        read: impl Fn(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let is_algebraic =
            |values: &Result<T>| values.as_ref().is_ok_and(|all| all.as_ref().iter().any(Value::is_algebraic));
        self.effort.step(if rounded.is_err() { RETRY_STEPS } else { 0 }, at)?;
        self.effort.depth = depth;
        self.locals.truncate(locals);
        let warning = self.effort.undefined.take_if(|_| !had_warning);
        let (outer, met) = (self.exactness, self.polynomials);
        self.exactness.is_exact = true;
        let exact = read(self);
        self.exactness = outer;
        if is_algebraic(&exact) || is_algebraic(&rounded) || exact.is_err() && self.polynomials > met {
            return exact;
        }
        self.effort.depth = depth;
        self.locals.truncate(locals);
        self.effort.undefined = self.effort.undefined.take().filter(|_| had_warning).or(warning);
        rounded
    }

    /// Reads what is no part of a polynomial even where it stands inside one: an index, a range or a comparison.
    pub(super) fn apart<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = std::mem::take(&mut self.exactness);
        let result = read(self);
        self.exactness = outer;
        result
    }

    /// The values of the two sides of a comparison.
    pub(super) fn sides(&mut self, left: &'a Node, right: &'a Node) -> Result<[Value; 2]> {
        self.apart(|this| this.exact_if_algebraic(left.at, |this| Ok([this.value(left)?, this.value(right)?])))
    }

    /// The value of `node` as a term of a rule.
    pub fn argument(&mut self, node: &'a Node) -> Result<Value> {
        self.exact_if_algebraic(node.at, |this| Ok([this.value(node)?])).map(|[value]| value)
    }

    /// The value that `node` has as a coefficient.
    pub fn exact(mut self, node: &'a Node) -> Result<Value> {
        self.exactness.is_exact = true;
        self.value(node)
    }

    /// If `node` is an equation of polynomials, what is zero where it holds.
    pub fn difference(&mut self, node: &'a Node) -> Result<Option<Expr<Algebraic>>> {
        let Form::Chain(left, links) = &node.form else { return Ok(None) };
        let [Link { operator: Operator::Eq, operand: right, at }] = &links[..] else { return Ok(None) };
        let sides = self.sides(left, right)?;
        if !sides.iter().any(|side| matches!(side, Value::Polynomial(_)))
            || sides.iter().any(|side| side.sort().is_none())
        {
            return Ok(None);
        }
        let [left, right] = sides;
        Ok(Some(left.polynomial(*at)? - right.polynomial(*at)?))
    }

    /// An integer literal that no variable could hold.
    pub(super) fn huge(&mut self, digits: &str, at: usize) -> Result<Value> {
        self.exactness.would_differ = true;
        if !self.exactness.is_exact {
            return Err(too_large(digits, at));
        }
        digits.replace('_', "").parse::<Real>().map(Value::from).at(at)
    }

    /// `x in values` for a polynomial `x`: it equals one of them.
    pub(super) fn root_among(&mut self, x: &Value, values: &'a Node) -> Result<Value> {
        self.exactness.is_exact = true;
        let mut equations = Vec::new();
        let mut add = |entry, _: &[Expr<bool>]| {
            equations.push(equation(x.clone(), Operator::Eq, entry, values.at)?);
            Ok(())
        };
        match &values.form {
            Form::Range(_) => return Err(unordered(values.at)),
            Form::Set(members) => self.members(members)?.into_iter().try_for_each(|member| add(member, &[]))?,
            _ => self.value(values).and_then(|listed| match listed {
                Value::Set(set) => {
                    let (count, mut members) = set.members(values.at)?;
                    self.effort.step(count, values.at)?;
                    members.try_for_each(|member| add(member, &[]))
                }
                Value::Array(_) => listed.entries().into_iter().try_for_each(|entry| add(entry, &[])),
                other => Err(other.not_a_set("a set or an array", values.at)),
            })?,
        }
        Ok(any(equations))
    }

    /// Both operands are defined, and one at least is a polynomial.
    pub(super) fn apply_to_polynomials(
        &mut self,
        left: Value,
        operator: Operator,
        right: Value,
        at: usize,
    ) -> Result<Value> {
        self.polynomials += 1;
        let is_by_variable = matches!(right, Value::Polynomial(_));
        Ok(Value::Polynomial(match operator {
            Operator::Add => left.polynomial(at)? + right.polynomial(at)?,
            Operator::Subtract => left.polynomial(at)? - right.polynomial(at)?,
            Operator::Multiply => left.polynomial(at)? * right.polynomial(at)?,
            Operator::Divide if is_by_variable => {
                return Err(fault(at, "a polynomial cannot divide by an algebraic variable")
                    .mend("multiply both sides by the divisor: `x / y == 2` becomes `x == 2 * y`"));
            }
            Operator::Divide => match right.coefficient(at)? {
                divisor if divisor == Real::from(0) => return Ok(self.undefined(fault(at, "this divides by zero"))),
                divisor => left.polynomial(at)? / divisor,
            },
            Operator::Power => match right.as_integer().and_then(|exponent| u32::try_from(exponent).ok()) {
                Some(exponent) => left.polynomial(at)?.pow(exponent),
                None => {
                    return Err(fault(
                        at,
                        format!("an exponent in a polynomial is a constant integer from 0 to {}", u32::MAX),
                    )
                    .mend("give a root or an inverse a variable, as in `r^2 == x` or `r * x == 1`"));
                }
            },
            _ => return Err(fault(at, "`%` takes integers, and has no meaning for an algebraic number")),
        }))
    }
}

impl Value {
    /// Whether it is a polynomial, or an array with one.
    pub fn is_algebraic(&self) -> bool {
        match self {
            Self::Array(array) => !array.is_constant && array.items.iter().any(Self::is_algebraic),
            other => matches!(other, Self::Polynomial(_)),
        }
    }

    pub(super) fn polynomial(self, at: usize) -> Result<Expr<Algebraic>> {
        if let Self::Polynomial(term) = self { Ok(term) } else { self.coefficient(at).map(Algebraic::constant) }
    }

    fn coefficient(self, at: usize) -> Result<Real> {
        match self {
            Self::Int(value) => Ok(value.into()),
            Self::Real(constant) => constant.exact().cloned().ok_or_else(|| {
                fault(at, "the coefficients of a polynomial are rational, and this one is not known to be")
                    .mend("give a root an algebraic variable, as in `r^2 == 2`")
            }),
            Self::IntTerm(_) | Self::RealTerm(_) => {
                let sort = self.sort().unwrap_or(Sort::Int);
                Err(fault(
                    at,
                    format!("a polynomial holds algebraic variables and constants, but not {sort} that varies"),
                )
                .mend("link them by a condition instead, as in `k == 1 -> x^2 == 2`"))
            }
            other => Err(other.mismatch(Sort::Algebraic, at)),
        }
    }
}

/// One side at least is a polynomial.
pub(super) fn equation(left: Value, operator: Operator, right: Value, at: usize) -> Result<Value> {
    match operator {
        Operator::Eq if left.sort().and(right.sort()).is_none() => Ok(Value::Bool(false)),
        Operator::Eq => Ok(Value::BoolTerm(left.polynomial(at)?.eq(right.polynomial(at)?))),
        Operator::Ne => Err(inequation(at)),
        _ => Err(unordered(at)),
    }
}

pub(super) fn inequation(at: usize) -> Box<Fault> {
    fault(at, "algebraic variables take only equations, as a Gröbner basis cannot say that two things differ")
        .mend("for `x != y`, declare `var t: algebraic;` and write `t * (x - y) == 1`; or use `real`")
}

fn unordered(at: usize) -> Box<Fault> {
    fault(at, "algebraic variables take no inequality: they range over the complex numbers, which have no order")
        .mend("declare them as `real` to compare them")
}
