//! Arguments for the constraints that random ones would seldom put to work. Half the cases come from here.

mod arithmetic;
mod counting;
mod scheduling;

use tenon_constraints::{Argument, Rows};

use crate::case::{Operand, Sampler};

pub fn special(name: &str, sampler: &mut Sampler<'_>) -> Option<Vec<Argument<Operand>>> {
    match name {
        "table" | "forbidden" => Some(wide_matrix(sampler)),
        "times" | "div" | "mod" | "pow" | "element" | "xor" => arithmetic::special(name, sampler),
        "bin_packing" => Some(scheduling::bin_packing(sampler)),
        "circuit" | "subcircuit" => Some(scheduling::successors(sampler)),
        "cumulative" => Some(scheduling::cumulative(sampler)),
        "disjunctive" | "disjunctive_strict" => Some(scheduling::boxes(sampler, 1)),
        "no_overlap_2d" | "no_overlap_2d_nonstrict" => Some(scheduling::boxes(sampler, 2)),
        "regular" => Some(scheduling::regular(sampler)),
        _ => counting::special(name, sampler),
    }
}

/// A variable of more than one word, which takes the path of residual supports.
fn wide_matrix(sampler: &mut Sampler<'_>) -> Vec<Argument<Operand>> {
    let xs = vec![sampler.over((-5..=90).into()), sampler.over((0..=4).into())];
    let cells = (0..sampler.rng.usize(..200)).flat_map(|_| [sampler.rng.i64(-5..=90), sampler.small()]).collect();
    vec![Argument::Many(xs), Argument::Rows(Rows::new(2, cells))]
}
