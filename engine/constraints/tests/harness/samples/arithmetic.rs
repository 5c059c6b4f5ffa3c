//! Arguments of both signs whose results are seldom out of reach, and longer arrays.

use tenon_constraints::Argument;
use tenon_domains::IntSet;

use crate::case::{Operand, Sampler};

pub fn special(name: &str, sampler: &mut Sampler<'_>) -> Option<Vec<Argument<Operand>>> {
    let one = |sampler: &mut Sampler<'_>, reach| Argument::One(scattered(sampler, reach));
    Some(match name {
        "times" => vec![one(sampler, 5), one(sampler, 5), one(sampler, 12)],
        "div" | "mod" => vec![one(sampler, 20), one(sampler, 6), one(sampler, 5)],
        "pow" => {
            let reach = sampler.rng.choice([3, 4, 70]).unwrap();
            vec![one(sampler, 3), one(sampler, reach), one(sampler, 9)]
        }
        "element" => {
            let (index, result) = (sampler.over((0..=6).into()), sampler.int());
            let (kind, length) = (sampler.rng.u8(..3), sampler.rng.usize(4..=7));
            let entry = |_| match kind {
                0 => sampler.boolean(),
                1 => sampler.int(),
                _ => Operand::Constant(sampler.constant()),
            };
            let xs = (0..length).map(entry).collect();
            vec![Argument::One(index), Argument::Many(xs), Argument::One(result)]
        }
        "xor" => vec![Argument::Many((0..sampler.rng.usize(5..=9)).map(|_| sampler.boolean()).collect())],
        _ => return None,
    })
}

fn scattered(sampler: &mut Sampler<'_>, reach: i64) -> Operand {
    let count = sampler.rng.choice([1, 6, 8, 8]).unwrap();
    let values: IntSet = (0..count).map(|_| sampler.rng.i64(-reach..=reach)).collect();
    sampler.over(values)
}
