//! Arguments for the constraints that count values. Long arrays, mostly of constants, reach the propagators that
//! stand in for large decompositions.

use tenon_constraints::Argument;

use crate::case::{Operand, Sampler};

/// An array this long has too many pairs with as many values to be decomposed.
const LONG: i64 = 520;

pub fn special(name: &str, sampler: &mut Sampler<'_>) -> Option<Vec<Argument<Operand>>> {
    let is_long = sampler.rng.u8(..12) == 0;
    let length = if is_long { LONG } else { sampler.rng.i64(2..=6) };
    match name {
        "all_different" | "all_different_bounds" | "all_different_domain" => Some(crowd(sampler, is_long)),
        "inverse" => Some(inverse(sampler, length)),
        "global_cardinality" => Some(cardinality(sampler, length, is_long)),
        "value_precede_chain" => Some(precedence(sampler, length, is_long)),
        _ => None,
    }
}

/// The values as constants, except at `places`, where a variable has the value and a few others.
fn loosen(sampler: &mut Sampler<'_>, values: &[i64], places: &[usize]) -> Argument<Operand> {
    let mut operands: Vec<Operand> = values.iter().map(|&value| Operand::Constant(value)).collect();
    for &place in places {
        let other = values[sampler.rng.choice(places).copied().unwrap()];
        let near = values[place] + sampler.rng.i64(-1..=1);
        operands[place] = sampler.over([values[place], other, near].into());
    }
    Argument::Many(operands)
}

fn places(sampler: &mut Sampler<'_>, length: i64, count: usize) -> Vec<usize> {
    sampler.rng.choose_multiple(0..length as usize, count)
}

/// Few values to spare, so that Hall sets form.
fn crowd(sampler: &mut Sampler<'_>, is_long: bool) -> Vec<Argument<Operand>> {
    let length = sampler.rng.i64(3..=6);
    let mut xs: Vec<Operand> = (0..length)
        .map(|_| {
            let values = (0..sampler.rng.usize(2..=4)).map(|_| sampler.rng.i64(0..=length)).collect();
            sampler.over(values)
        })
        .collect();
    xs.extend((length..length + 25).filter(|_| is_long).map(Operand::Constant));
    vec![Argument::Many(xs)]
}

fn inverse(sampler: &mut Sampler<'_>, length: i64) -> Vec<Argument<Operand>> {
    let mut f: Vec<i64> = (1..=length).collect();
    sampler.rng.shuffle(&mut f);
    let mut g = f.clone();
    f.iter().zip(1..).for_each(|(&j, i)| g[j as usize - 1] = i);
    let sources = places(sampler, length, if length == LONG { 2 } else { 3 });
    let targets: Vec<usize> = sources.iter().map(|&i| f[i] as usize - 1).collect();
    vec![loosen(sampler, &f, &sources), loosen(sampler, &g, &targets)]
}

fn cardinality(sampler: &mut Sampler<'_>, length: i64, is_long: bool) -> Vec<Argument<Operand>> {
    let xs: Vec<i64> = (0..length).map(|at| if at < 6 { sampler.rng.i64(0..=2) } else { at }).collect();
    let values: Vec<i64> = (sampler.rng.i64(0..=1)..if is_long { length } else { 3 }).collect();
    let counts: Vec<i64> = values.iter().map(|value| xs.iter().filter(|&x| x == value).count() as i64).collect();
    let open = places(sampler, length.min(6), 3);
    vec![loosen(sampler, &xs, &open), Argument::Constants(values.into()), loosen(sampler, &counts, &[0, 1])]
}

fn precedence(sampler: &mut Sampler<'_>, length: i64, is_long: bool) -> Vec<Argument<Operand>> {
    let mut values: Vec<i64> = (0..if is_long { length } else { 4 }).collect();
    sampler.rng.shuffle(&mut values[..4]);
    if sampler.rng.u8(..4) == 0 {
        values.push(sampler.small());
    }
    let xs: Vec<i64> =
        (0..length as usize).map(|at| values[sampler.rng.usize(..=at.min(3)) * usize::from(at < 6)]).collect();
    let open = places(sampler, length.min(6), 4);
    vec![Argument::Constants(values.into()), loosen(sampler, &xs, &open)]
}
