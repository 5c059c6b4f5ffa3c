//! Evaluating real expressions as they were stated: exactly where they are rational, and by enclosures elsewhere.
//!
//! An enclosure cannot show that an equation holds. Where it leaves a comparison or a rounding open, the claim that
//! search proved, or for an approximate solution assumed, stands.

use num_traits::{Signed, ToPrimitive, Zero};
use tenon_constraints::linear::Relation;
use tenon_constraints::reals::doubles;
use tenon_domains::real::{Binary, Cut, Number, Span, Unary, integer, nearest};

use super::{Real, RealOp, origin_of};
use crate::attachments::declaration::Datum;
use crate::check::Evaluator;
use crate::expr::{Node, Op, Term};
use crate::model::variables_of;
use crate::value::Interned;
use crate::{Error, Expr, Result, Value};

/// The value of a real expression.
#[derive(Clone)]
pub(crate) enum Reading {
    Defined(Number),
    /// It has this value if it has any.
    Doubtful(Number),
    Undefined,
}

/// The value of an expression, if it has no variables and is surely defined.
pub fn real_constant(expr: &Expr<f64>) -> Option<Real> {
    if crate::expr::check_depth(expr.term.depth()).is_err() || !variables_of(&expr.term).is_empty() {
        return None;
    }
    let interned = Interned::default();
    let mut evaluator = Evaluator::new(&[], &[], &interned);
    match evaluator.real(&expr.term) {
        Ok(Reading::Defined(value)) if !evaluator.has_guessed => Some(Real::new(value)),
        _ => None,
    }
}

impl Evaluator<'_> {
    pub fn real(&mut self, term: &Term) -> Result<Reading> {
        let node = match term {
            Term::Node(node) => node,
            &Term::Variable(index, _) if let Value::Real(value) = self.extra(index) => {
                return Ok(Reading::Defined(value.number().clone()));
            }
            _ => unreachable!("expressions are typed"),
        };
        let Some(identity) = term.shared() else { return self.real_node(node) };
        if let Some(known) = self.shared_reals.get(&identity) {
            return Ok(known.clone());
        }
        self.real_node(node).inspect(|reading| _ = self.shared_reals.insert(identity, reading.clone()))
    }

    fn real_node(&mut self, node: &Node) -> Result<Reading> {
        if let Op::Call(call) = &node.op {
            let Some(Datum::Real(value)) = self.call(call, &node.arguments)? else { return Ok(Reading::Undefined) };
            return Ok(Reading::Defined(Real::try_from(value)?.number().clone()));
        }
        let Op::Real(op) = &node.op else { unreachable!("expressions are typed") };
        match op {
            RealOp::Constant(value) => return Ok(Reading::Defined(value.number().clone())),
            RealOp::NotFinite(_) => return Ok(Reading::Undefined),
            RealOp::FromInt => {
                let value = self.value(&node.arguments[0])?;
                return Ok(value.map_or(Reading::Undefined, |value| Reading::Defined(Number::Exact(integer(value)))));
            }
            RealOp::Element => {
                return self.chosen(&node.arguments)?.map_or(Ok(Reading::Undefined), |entry| self.real(entry));
            }
            _ => {}
        }
        let Some((xs, is_sure)) = self.reals(&node.arguments)? else { return Ok(Reading::Undefined) };
        let value = match op {
            RealOp::Add => Some(xs.iter().fold(Number::Exact(integer(0)), |sum, x| sum.plus(x))),
            RealOp::Negate => Some(xs[0].negated()),
            RealOp::Unary(function) => function.of(&xs[0]),
            RealOp::Binary(function) => function.of(&xs[0], &xs[1]),
            _ => unreachable!("expressions are typed"),
        };
        Ok(match value {
            Some(value) if is_sure => Reading::Defined(value),
            Some(value) => Reading::Doubtful(value),
            None => outside_domain(op, &xs),
        })
    }

    /// The values of `terms` and whether all are surely defined, unless one is surely not.
    fn reals(&mut self, terms: &[Term]) -> Result<Option<(Vec<Number>, bool)>> {
        let (mut values, mut is_sure) = (Vec::with_capacity(terms.len()), true);
        for term in terms {
            let reading = self.real(term)?;
            is_sure &= matches!(reading, Reading::Defined(_));
            let (Reading::Defined(value) | Reading::Doubtful(value)) = reading else { return Ok(None) };
            values.push(value);
        }
        Ok(Some((values, is_sure)))
    }

    /// The double nearest to the value of `term`, unless that is undefined.
    pub fn nearest_double(&mut self, term: &Term) -> Result<Option<f64>> {
        let enclosure = match self.real(term)? {
            Reading::Undefined => return Ok(None),
            Reading::Defined(Number::Exact(value)) => return Ok(Some(nearest(&value))),
            Reading::Defined(value) | Reading::Doubtful(value) => value.enclosure(),
        };
        self.has_guessed = true;
        let claimed = self.claims.and_then(|claims| claims.get(&origin_of(term))).map(|&rank| doubles::value(rank));
        Ok(claimed.or(Some(enclosure.infimum().midpoint(enclosure.supremum())).filter(|middle| middle.is_finite())))
    }

    /// The value of a comparison or a rounding.
    pub fn of_reals(&mut self, op: &RealOp, node: &Node) -> Result<Option<i128>> {
        let Some((xs, is_sure)) = self.reals(&node.arguments)? else { return Ok(op.is_boolean().then_some(0)) };
        let known = match op {
            RealOp::Compare(relation) => {
                compare(&xs[0], *relation, &xs[1]).filter(|&holds| is_sure || !holds).map(i128::from)
            }
            RealOp::Floor => floor(&xs[0].span())?.filter(|_| is_sure),
            _ => floor(&xs[0].span().mirrored())?.filter(|_| is_sure).map(|floor| -floor),
        };
        self.has_guessed |= known.is_none();
        let claimed = || self.claims?.get(&std::ptr::from_ref(node).addr()).map(|&value| value.into());
        Ok(known.or_else(claimed).or(op.is_boolean().then_some(0)))
    }
}

/// The reading of a function whose arguments are not surely in its domain.
fn outside_domain(op: &RealOp, xs: &[Number]) -> Reading {
    let image = match (op, xs) {
        (RealOp::Unary(Unary::Sqrt | Unary::Ln), [Number::Exact(x)]) if !x.is_positive() => return Reading::Undefined,
        (RealOp::Binary(Binary::Quotient), [_, Number::Exact(y)]) if y.is_zero() => return Reading::Undefined,
        (RealOp::Unary(function), [x]) => function.image(x.enclosure()),
        (RealOp::Binary(function), [x, y]) => function.image(x.enclosure(), y.enclosure()),
        _ => unreachable!("other operators are defined everywhere"),
    };
    if image.is_empty() { Reading::Undefined } else { Reading::Doubtful(Number::Within(image)) }
}

/// Whether the relation holds, if it is the same for all the values that the two may have.
fn compare(left: &Number, relation: Relation, right: &Number) -> Option<bool> {
    let (a, b) = (left.span(), right.span());
    let below = |a: &Span, b: &Span| a.high <= b.low;
    let at_most =
        |a: &Span, b: &Span| below(a, b) || matches!((&a.high, &b.low), (Cut::At(x, _), Cut::At(y, _)) if x == y);
    let decide = |holds: bool, fails: bool| (holds || fails).then_some(holds);
    match relation {
        Relation::Lt => decide(below(&a, &b), at_most(&b, &a)),
        Relation::Le => decide(at_most(&a, &b), below(&b, &a)),
        Relation::Eq => decide(at_most(&a, &b) && at_most(&b, &a), below(&a, &b) || below(&b, &a)),
        Relation::Ne | Relation::Ge | Relation::Gt => compare(left, !relation, right).map(|holds| !holds),
    }
}

/// The members rounded down, if that is the same for all.
fn floor(span: &Span) -> Result<Option<i128>> {
    let Cut::At(low, _) = &span.low else { return Ok(None) };
    let floor = low.floor();
    let value = floor.to_i128().filter(|&value| value > i128::MIN);
    let value = value.ok_or_else(|| Error::OutOfRange("a rounded real".into()))?;
    Ok((span.high <= Cut::At(floor + integer(1), false)).then_some(value))
}
