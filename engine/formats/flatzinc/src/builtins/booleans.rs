//! Logic, and Booleans as 0 and 1.

use tenon_network::Argument::{Bools, Int, Ints};
use tenon_network::Expr;

use super::call::from_one;
use super::integers::weighted_sum;
use super::{Builtin, Call};
use crate::fault::Result;
use crate::value::Value;

pub(super) const BUILTINS: &[Builtin] = &[
    ("bool2int", 2, |c| Ok(c.int(1)?.eq(c.bit(0)?))),
    ("bool_eq", 2, |c| Ok(c.bool(0)?.eq(c.bool(1)?))),
    ("bool_ne", 2, |c| Ok(c.bool(0)?.ne(c.bool(1)?))),
    ("bool_not", 2, |c| Ok(c.bool(0)?.ne(c.bool(1)?))),
    ("bool_le", 2, |c| Ok(Expr::any([!c.bool(0)?, c.bool(1)?]))),
    ("bool_lt", 2, |c| Ok(Expr::all([!c.bool(0)?, c.bool(1)?]))),
    ("bool_ge", 2, |c| Ok(Expr::any([c.bool(0)?, !c.bool(1)?]))),
    ("bool_gt", 2, |c| Ok(Expr::all([c.bool(0)?, !c.bool(1)?]))),
    ("bool_clause", 2, |c| Ok(Expr::any(literals(c, 0)?.chain(literals(c, 1)?.map(|literal| !literal))))),
    ("array_bool_xor", 1, |c| c.library("xor", [Bools(c.bools(0)?)])),
    ("bool_lin_eq", 3, |c| Ok(sum(c)?.eq(c.int(2)?))),
    ("bool_lin_ne", 3, |c| Ok(sum(c)?.ne(c.int(2)?))),
    ("bool_lin_le", 3, |c| Ok(sum(c)?.le(c.int(2)?))),
    ("bool_lin_lt", 3, |c| Ok(sum(c)?.lt(c.int(2)?))),
    ("bool_lin_ge", 3, |c| Ok(sum(c)?.ge(c.int(2)?))),
    ("bool_lin_gt", 3, |c| Ok(sum(c)?.gt(c.int(2)?))),
    ("array_bool_element", 3, |c| element(c, 1)),
    ("array_var_bool_element", 3, |c| element(c, 1)),
    ("array_var_bool_element_nonshifted", 3, |c| element(c, 1)),
    ("tenon_bool_element", 4, |c| element(c, c.constant(3)?)),
];

/// These take their result as a further argument, even without `_reif`.
pub(super) const CONNECTIVES: &[Builtin] = &[
    ("bool_and", 2, |c| Ok(Expr::all([c.bool(0)?, c.bool(1)?]))),
    ("bool_or", 2, |c| Ok(Expr::any([c.bool(0)?, c.bool(1)?]))),
    ("bool_xor", 2, |c| Ok(c.bool(0)?.ne(c.bool(1)?))),
    ("array_bool_and", 1, |c| Ok(Expr::all(literals(c, 0)?))),
    ("array_bool_or", 1, |c| Ok(Expr::any(literals(c, 0)?))),
];

fn literals<'a>(c: &Call<'a>, index: usize) -> Result<impl Iterator<Item = Expr<bool>> + use<'a>> {
    c.elements(index, "an array of Booleans", Value::bool)
}

fn sum(c: &Call) -> Result<Expr<i64>> {
    weighted_sum(c, c.elements(1, "an array of Booleans", Value::bit)?)
}

fn element(c: &Call, first: i64) -> Result<Expr<bool>> {
    c.library("element", [Int(from_one(c.int(0)?, first)), Ints(c.bits(1)?), Int(c.bit(2)?)])
}
