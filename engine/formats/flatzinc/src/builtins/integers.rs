//! Comparisons, arithmetic and element.

use tenon_network::Argument::{Int, Ints};
use tenon_network::Expr;

use super::call::from_one;
use super::{Builtin, Call};
use crate::fault::Result;
use crate::value::Value;

pub(super) const BUILTINS: &[Builtin] = &[
    ("int_eq", 2, |c| Ok(c.int(0)?.eq(c.int(1)?))),
    ("int_ne", 2, |c| Ok(c.int(0)?.ne(c.int(1)?))),
    ("int_le", 2, |c| Ok(c.int(0)?.le(c.int(1)?))),
    ("int_lt", 2, |c| Ok(c.int(0)?.lt(c.int(1)?))),
    ("int_ge", 2, |c| Ok(c.int(0)?.ge(c.int(1)?))),
    ("int_gt", 2, |c| Ok(c.int(0)?.gt(c.int(1)?))),
    ("int_lin_eq", 3, |c| Ok(sum(c)?.eq(c.int(2)?))),
    ("int_lin_ne", 3, |c| Ok(sum(c)?.ne(c.int(2)?))),
    ("int_lin_le", 3, |c| Ok(sum(c)?.le(c.int(2)?))),
    ("int_lin_lt", 3, |c| Ok(sum(c)?.lt(c.int(2)?))),
    ("int_lin_ge", 3, |c| Ok(sum(c)?.ge(c.int(2)?))),
    ("int_lin_gt", 3, |c| Ok(sum(c)?.gt(c.int(2)?))),
    ("int_plus", 3, |c| Ok(Expr::weighted_sum([(1, c.int(0)?), (1, c.int(1)?), (-1, c.int(2)?)]).eq(0))),
    ("int_times", 3, |c| operation(c, "times")),
    ("int_div", 3, |c| operation(c, "div")),
    ("int_mod", 3, |c| operation(c, "mod")),
    ("int_pow", 3, |c| operation(c, "pow")),
    ("int_pow_fixed", 3, |c| operation(c, "pow")),
    ("int_abs", 2, |c| c.library("abs", [Int(c.int(0)?), Int(c.int(1)?)])),
    ("int_min", 3, |c| c.library("minimum", [Ints(vec![c.int(0)?, c.int(1)?]), Int(c.int(2)?)])),
    ("int_max", 3, |c| c.library("maximum", [Ints(vec![c.int(0)?, c.int(1)?]), Int(c.int(2)?)])),
    ("array_int_minimum", 2, |c| c.library("minimum", [Ints(c.ints(1)?), Int(c.int(0)?)])),
    ("array_int_maximum", 2, |c| c.library("maximum", [Ints(c.ints(1)?), Int(c.int(0)?)])),
    ("array_int_element", 3, |c| element(c, 1)),
    ("array_var_int_element", 3, |c| element(c, 1)),
    ("array_var_int_element_nonshifted", 3, |c| element(c, 1)),
    ("tenon_int_element", 4, |c| element(c, c.constant(3)?)),
];

fn sum(c: &Call) -> Result<Expr<i64>> {
    weighted_sum(c, c.elements(1, "an array of integers", Value::int)?)
}

/// The sum of `xs`, with the weights in the first argument.
pub(super) fn weighted_sum(c: &Call, xs: impl ExactSizeIterator<Item = Expr<i64>>) -> Result<Expr<i64>> {
    let weights = c.elements(0, "an array of constant integers", Value::constant)?;
    if weights.len() != xs.len() {
        return Err(c.fault(&format!("has arrays of different lengths: {} and {}", weights.len(), xs.len())));
    }
    Ok(Expr::weighted_sum(weights.zip(xs)))
}

fn operation(c: &Call, name: &str) -> Result<Expr<bool>> {
    c.library(name, [Int(c.int(0)?), Int(c.int(1)?), Int(c.int(2)?)])
}

fn element(c: &Call, first: i64) -> Result<Expr<bool>> {
    c.library("element", [Int(from_one(c.int(0)?, first)), Ints(c.ints(1)?), Int(c.int(2)?)])
}
