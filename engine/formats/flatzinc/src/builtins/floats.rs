//! Floats, as real numbers. A function that the network lacks is stated by an identity that holds exactly.

use tenon_network::Expr;

use super::call::from_one;
use super::{Builtin, Call};
use crate::fault::{At, Result};
use crate::literal::meaning;
use crate::value::Value;

type Float = Expr<f64>;

pub(super) const BUILTINS: &[Builtin] = &[
    ("float_eq", 2, |c| Ok(c.float(0)?.eq(c.float(1)?))),
    ("float_ne", 2, |c| Ok(c.float(0)?.ne(c.float(1)?))),
    ("float_le", 2, |c| Ok(c.float(0)?.le(c.float(1)?))),
    ("float_lt", 2, |c| Ok(c.float(0)?.lt(c.float(1)?))),
    ("float_ge", 2, |c| Ok(c.float(0)?.ge(c.float(1)?))),
    ("float_gt", 2, |c| Ok(c.float(0)?.gt(c.float(1)?))),
    ("float_lin_eq", 3, |c| Ok(sum(c)?.eq(c.float(2)?))),
    ("float_lin_ne", 3, |c| Ok(sum(c)?.ne(c.float(2)?))),
    ("float_lin_le", 3, |c| Ok(sum(c)?.le(c.float(2)?))),
    ("float_lin_lt", 3, |c| Ok(sum(c)?.lt(c.float(2)?))),
    ("float_lin_ge", 3, |c| Ok(sum(c)?.ge(c.float(2)?))),
    ("float_lin_gt", 3, |c| Ok(sum(c)?.gt(c.float(2)?))),
    ("float_in", 3, |c| Ok(c.float(0)?.ge(c.float(1)?) & c.float(0)?.le(c.float(2)?))),
    ("float_set_in", 2, |c| within(c, c.float_set(1)?)),
    ("float_dom", 2, listed_domain),
    ("float_plus", 3, |c| binary(c, |x, y| x + y)),
    ("float_minus", 3, |c| binary(c, |x, y| x - y)),
    ("float_times", 3, times),
    ("float_div", 3, |c| binary(c, |x, y| x / y)),
    ("float_pow", 3, power),
    ("float_min", 3, |c| binary(c, |x, y| x.min_with(y))),
    ("float_max", 3, |c| binary(c, |x, y| x.max_with(y))),
    ("float_abs", 2, |c| unary(c, |x| x.abs())),
    ("float_sqrt", 2, |c| unary(c, |x| x.sqrt())),
    ("float_exp", 2, |c| unary(c, |x| x.exp())),
    ("float_ln", 2, |c| unary(c, |x| x.ln())),
    ("float_log2", 2, |c| unary(c, |x| x.ln() / Float::from(2.0).ln())),
    ("float_log10", 2, |c| unary(c, |x| x.ln() / Float::from(10.0).ln())),
    ("float_sin", 2, |c| unary(c, |x| x.sin())),
    ("float_cos", 2, |c| unary(c, |x| x.cos())),
    ("float_tan", 2, |c| unary(c, |x| x.tan())),
    // No literal is π, so a sign picks the principal value from a range that is a little too wide.
    ("float_asin", 2, |c| inverse(c, |y| (y.sin(), y.is_in(-2.0..=2.0) & y.cos().ge(0.0)))),
    ("float_acos", 2, |c| inverse(c, |y| (y.cos(), y.is_in(0.0..=4.0) & y.sin().ge(0.0)))),
    ("float_atan", 2, |c| inverse(c, |y| (y.tan(), y.is_in(-2.0..=2.0) & y.cos().gt(0.0)))),
    ("float_sinh", 2, |c| unary(c, |x| (x.exp() - (-x).exp()) / 2.0)),
    ("float_cosh", 2, |c| unary(c, |x| (x.exp() + (-x).exp()) / 2.0)),
    ("float_tanh", 2, |c| unary(c, |x| 1.0 - 2.0 / ((x * 2.0).exp() + 1.0))),
    ("float_asinh", 2, |c| unary(c, asinh)),
    ("float_acosh", 2, |c| unary(c, |x| ((x.powi(2) - 1.0).sqrt() + x).ln())),
    ("float_atanh", 2, |c| unary(c, |x| (2.0 / (1.0 - x) - 1.0).ln() / 2.0)),
    ("int2float", 2, |c| Ok(c.float(1)?.eq(c.int(0)?.to_real()))),
    ("float_floor", 2, |c| Ok(c.int(1)?.eq(c.float(0)?.floor()))),
    ("float_ceil", 2, |c| Ok(c.int(1)?.eq(c.float(0)?.ceil()))),
    ("float_round", 2, |c| Ok(c.int(1)?.eq(round(&c.float(0)?)))),
    ("array_float_minimum", 2, |c| extremum(c, |x, y| x.min_with(y))),
    ("array_float_maximum", 2, |c| extremum(c, |x, y| x.max_with(y))),
    ("array_float_element", 3, |c| element(c, 1)),
    ("array_var_float_element", 3, |c| element(c, 1)),
    ("array_var_float_element_nonshifted", 3, |c| element(c, 1)),
    ("tenon_float_element", 4, |c| element(c, c.constant(3)?)),
];

fn constant(c: &Call, literal: f64) -> Result<Float> {
    meaning(literal).map(Float::from).at(c.at)
}

fn unary(c: &Call, function: fn(Float) -> Float) -> Result<Expr<bool>> {
    Ok(c.float(1)?.eq(function(c.float(0)?)))
}

fn binary(c: &Call, function: fn(Float, Float) -> Float) -> Result<Expr<bool>> {
    Ok(c.float(2)?.eq(function(c.float(0)?, c.float(1)?)))
}

/// `undo` gives the argument that has this result, and whether the result is the principal value.
fn inverse(c: &Call, undo: fn(Float) -> (Float, Expr<bool>)) -> Result<Expr<bool>> {
    let (argument, is_principal) = undo(c.float(1)?);
    Ok(c.float(0)?.eq(argument) & is_principal)
}

fn sum(c: &Call) -> Result<Float> {
    let (weights, xs) = (c.elements(0, "an array of constant floats", Value::literal)?, c.floats(1)?);
    if weights.len() != xs.len() {
        return Err(c.fault(&format!("has arrays of different lengths: {} and {}", weights.len(), xs.len())));
    }
    let addend = |(weight, x): (f64, Float)| match weight {
        1.0 => Ok(x),
        -1.0 => Ok(-x),
        _ => Ok(constant(c, weight)? * x),
    };
    weights.zip(xs).map(addend).sum::<Result<Float>>()
}

/// A square narrows better than a product of two factors that are not known to be equal.
fn times(c: &mut Call) -> Result<Expr<bool>> {
    match (&c.arguments[0].0, &c.arguments[1].0) {
        (Value::FloatVar(x), Value::FloatVar(y)) if x == y => binary(c, |x, _| x.powi(2)),
        _ => binary(c, |x, y| x * y),
    }
}

fn power(c: &mut Call) -> Result<Expr<bool>> {
    match c.arguments[1].0.literal() {
        Some(exponent) if f64::from(exponent as i32) == exponent => {
            Ok(c.float(2)?.eq(c.float(0)?.powi(exponent as i32)))
        }
        Some(exponent) if exponent.fract() != 0.0 => binary(c, |x, y| x.pow(y)),
        // The network's power leaves out 0⁰ and the integer powers of a negative number.
        _ => {
            let (x, y, result) = (c.float(0)?, c.float(1)?, c.float(2)?);
            let (whole, magnitude) = (y.floor(), (-&x).pow(&y));
            let signed = (&whole % 2).eq(0).if_else::<f64>(&magnitude, -&magnitude);
            let of_negative = x.lt(0.0) & y.eq(whole.to_real()) & result.eq(signed);
            Ok(Expr::any([result.eq(x.pow(&y)), x.eq(0.0) & y.eq(0.0) & result.eq(1.0), of_negative]))
        }
    }
}

/// By its symmetry, because the formula cancels for a negative argument.
fn asinh(x: Float) -> Float {
    let magnitude = ((x.powi(2) + 1.0).sqrt() + x.abs()).ln();
    x.ge(0.0).if_else::<f64>(&magnitude, -&magnitude)
}

/// Halves go away from zero.
fn round(x: &Float) -> Expr<i64> {
    x.ge(0.0).if_else((x + 0.5).floor(), (x - 0.5).ceil())
}

fn within(c: &Call, ranges: &[(f64, f64)]) -> Result<Expr<bool>> {
    let x = c.float(0)?;
    let range = |&(first, last): &(f64, f64)| {
        if first == last {
            return Ok(x.eq(constant(c, first)?));
        }
        let above = if first == f64::NEG_INFINITY { true.into() } else { x.ge(constant(c, first)?) };
        Ok(if last == f64::INFINITY { above } else { above & x.le(constant(c, last)?) })
    };
    ranges.iter().map(range).collect::<Result<Vec<_>>>().map(Expr::any)
}

/// The array holds the two ends of each range.
fn listed_domain(c: &mut Call) -> Result<Expr<bool>> {
    let ends: Vec<f64> = c.elements(1, "an array of constant floats", Value::literal)?.collect();
    let (ranges, []) = ends.as_chunks::<2>() else { return Err(c.fault("needs two ends for each range")) };
    within(c, &ranges.iter().map(|&range| range.into()).collect::<Vec<_>>())
}

fn extremum(c: &Call, choose: fn(&Float, &Float) -> Float) -> Result<Expr<bool>> {
    /// A balanced tree, so that a long array does not nest deeply.
    fn among(xs: &[Float], choose: fn(&Float, &Float) -> Float) -> Float {
        let (left, right) = xs.split_at(xs.len() / 2);
        if left.is_empty() { right[0].clone() } else { choose(&among(left, choose), &among(right, choose)) }
    }
    let (result, xs) = (c.float(0)?, c.floats(1)?);
    Ok(if xs.is_empty() { false.into() } else { result.eq(among(&xs, choose)) })
}

fn element(c: &Call, first: i64) -> Result<Expr<bool>> {
    Ok(c.float(2)?.eq(Float::element(from_one(c.int(0)?, first), c.floats(1)?)))
}
