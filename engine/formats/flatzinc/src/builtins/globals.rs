//! The global constraints that `mznlib` passes on whole.
//!
//! A `fzn_` predicate has the standard library's signature. A `tenon_` one has flat arrays, and since FlatZinc's
//! arrays all start at 1, it is told the first index of those that a variable points into.

use tenon_network::Argument::{self, Bool, Constants, Int, Ints, Set};
use tenon_network::Expr;

use super::call::from_one;
use super::{Builtin, Call, Strength};
use crate::fault::Result;
use crate::value::Value;

pub(super) const BUILTINS: &[Builtin] = &[
    ("fzn_all_different_int", 1, all_different),
    ("all_different_int", 1, all_different),
    ("fzn_count_eq", 3, |c| c.library("count", [Ints(c.ints(0)?), Int(c.int(1)?), Int(c.int(2)?)])),
    ("fzn_global_cardinality", 3, |c| {
        c.library("global_cardinality", [Ints(c.ints(0)?), Constants(c.constants(1)?), Ints(c.ints(2)?)])
    }),
    ("fzn_nvalue", 2, |c| c.library("n_value", [Ints(c.ints(1)?), Int(c.int(0)?)])),
    ("fzn_lex_less_int", 2, |c| on_arrays(c, "lex_less")),
    ("fzn_lex_lesseq_int", 2, |c| on_arrays(c, "lex_less_equal")),
    ("fzn_lex_less_bool", 2, |c| c.library("lex_less", [Ints(c.bits(0)?), Ints(c.bits(1)?)])),
    ("fzn_lex_lesseq_bool", 2, |c| c.library("lex_less_equal", [Ints(c.bits(0)?), Ints(c.bits(1)?)])),
    ("fzn_value_precede_chain_int", 2, |c| {
        c.library("value_precede_chain", [Constants(c.constants(0)?), Ints(c.ints(1)?)])
    }),
    ("fzn_disjunctive", 2, |c| on_arrays(c, "disjunctive")),
    ("fzn_disjunctive_strict", 2, |c| on_arrays(c, "disjunctive_strict")),
    ("fzn_cumulative", 4, |c| {
        c.library("cumulative", [Ints(c.ints(0)?), Ints(c.ints(1)?), Ints(c.ints(2)?), Int(c.int(3)?)])
    }),
    ("fzn_diffn", 4, |c| on_arrays(c, "no_overlap_2d")),
    ("fzn_diffn_nonstrict", 4, |c| on_arrays(c, "no_overlap_2d_nonstrict")),
    ("tenon_table_int", 2, |c| c.library("table", [Ints(c.ints(0)?), Constants(c.constants(1)?)])),
    ("tenon_table_bool", 2, |c| {
        let cells = c.elements(1, "an array of constant Booleans", Value::constant_bit)?;
        c.library("table", [Ints(c.bits(0)?), Constants(cells.collect())])
    }),
    ("tenon_regular", 7, |c| {
        let (states, symbols, start) = (Int(c.constant(2)?.into()), Int(c.constant(3)?.into()), c.constant(5)?);
        let (transitions, accepting) = (Constants(c.constants(4)?), Set(c.constant_set(6)?.clone()));
        c.library("regular", [indices(c, 0)?, states, symbols, transitions, Int(start.into()), accepting])
    }),
    ("tenon_circuit", 2, |c| c.library("circuit", [indices(c, 0)?])),
    ("tenon_subcircuit", 2, |c| c.library("subcircuit", [indices(c, 0)?])),
    ("tenon_inverse", 4, |c| c.library("inverse", [indices(c, 0)?, indices(c, 2)?])),
    ("tenon_bin_packing", 4, |c| {
        c.library("bin_packing", [Ints(c.ints(0)?), indices(c, 1)?, Constants(c.constants(3)?)])
    }),
    ("tenon_if_then_else", 4, |c| {
        c.library("if_then_else", [Bool(c.bool(0)?), Int(c.int(1)?), Int(c.int(2)?), Int(c.int(3)?)])
    }),
];

fn all_different(c: &mut Call) -> Result<Expr<bool>> {
    let name = match c.strength {
        Strength::Default => "all_different",
        Strength::Bounds => "all_different_bounds",
        Strength::Domain => "all_different_domain",
    };
    on_arrays(c, name)
}

/// A constraint whose arguments are all arrays of integers, in the same order.
fn on_arrays(c: &Call, name: &str) -> Result<Expr<bool>> {
    let arrays = (0..c.predicate.builtin.1).map(|index| c.ints(index).map(Ints));
    c.library(name, arrays.collect::<Result<Vec<_>>>()?)
}

/// The array at `index`, counted from 1. The next argument says what it counts from.
fn indices(c: &Call, index: usize) -> Result<Argument> {
    let (xs, first) = (c.ints(index)?, c.constant(index + 1)?);
    Ok(Argument::ints(xs.into_iter().map(|x| from_one(x, first))))
}
