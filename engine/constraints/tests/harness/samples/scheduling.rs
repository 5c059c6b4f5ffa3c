//! Tasks, rectangles, bins, tours and automata that are neither surely right nor surely wrong.

use tenon_constraints::Argument;

use crate::case::{Operand, Sampler};

/// More boxes than get a Boolean for each pair.
const CROWD: i64 = 161;

fn start(sampler: &mut Sampler<'_>, horizon: i64) -> Operand {
    let first = sampler.rng.i64(0..=horizon);
    let values = (0..3).map(|_| first + sampler.rng.i64(-2..=3)).collect();
    sampler.over(values)
}

fn size(sampler: &mut Sampler<'_>) -> Operand {
    let least = sampler.rng.i64(0..=2);
    if sampler.rng.u8(..4) == 0 { sampler.over((least..=least + 2).into()) } else { Operand::Constant(least + 1) }
}

pub fn cumulative(sampler: &mut Sampler<'_>) -> Vec<Argument<Operand>> {
    let capacity = if sampler.rng.bool() { sampler.over((2..=4).into()) } else { Operand::Constant(4) };
    let mut tasks: Vec<[Operand; 3]> = Vec::new();
    if sampler.rng.u8(..4) == 0 {
        // A short task that can jump a long one.
        tasks.push([Operand::Constant(5), Operand::Constant(60), size(sampler)]);
        tasks.push([sampler.over([3, 6, 30, 63, 66].into_iter().collect()), size(sampler), size(sampler)]);
    }
    tasks.extend((0..sampler.rng.usize(3..=5)).map(|_| [start(sampler, 3), size(sampler), size(sampler)]));
    let columns = (0..3).map(|column| Argument::Many(tasks.iter().map(|task| task[column]).collect()));
    columns.chain([Argument::One(capacity)]).collect()
}

/// The starts along each axis, and then the lengths.
pub fn boxes(sampler: &mut Sampler<'_>, axes: usize) -> Vec<Argument<Operand>> {
    let is_crowded = sampler.rng.u8(..30) == 0;
    let mut columns = vec![Vec::new(); 2 * axes];
    for _ in 0..if is_crowded { 2 } else { sampler.rng.usize(3..=5) } {
        for axis in 0..axes {
            let is_open = !is_crowded || axis == 0;
            let horizon = if axes == 1 && !is_crowded { 7 } else { 1 };
            columns[axis].push(if is_open { start(sampler, horizon) } else { Operand::Constant(3) });
            columns[axes + axis].push(size(sampler));
        }
    }
    for place in (0..CROWD).filter(|_| is_crowded) {
        columns[..axes].iter_mut().for_each(|starts| starts.push(Operand::Constant(3 + place)));
        columns[axes..].iter_mut().for_each(|lengths| lengths.push(Operand::Constant(1)));
    }
    columns.into_iter().map(Argument::Many).collect()
}

pub fn regular(sampler: &mut Sampler<'_>) -> Vec<Argument<Operand>> {
    let (states, symbols) = (sampler.rng.i64(1..=5), sampler.rng.i64(1..=3));
    let symbol = |sampler: &mut Sampler<'_>| match sampler.rng.u8(..4) {
        0 => sampler.int(),
        _ => sampler.over((1..=symbols).into()),
    };
    vec![
        Argument::Many((0..sampler.length()).map(|_| symbol(sampler)).collect()),
        Argument::Constant(states),
        Argument::Constant(symbols),
        Argument::Constants((0..states * symbols).map(|_| sampler.rng.i64(0..=states)).collect()),
        Argument::Constant(sampler.rng.i64(1..=states)),
        Argument::Set((1..=states).filter(|_| sampler.rng.u8(..3) > 0).collect()),
    ]
}

/// A graph around a permutation, so that it often has cycles.
pub fn successors(sampler: &mut Sampler<'_>) -> Vec<Argument<Operand>> {
    let count = sampler.rng.i64(2..=7);
    let mut order: Vec<i64> = (1..=count).collect();
    sampler.rng.shuffle(&mut order);
    let successors = order.into_iter().map(|next| {
        let others = (0..sampler.rng.usize(..4)).map(|_| sampler.rng.i64(1..=count));
        let values = others.chain([next]).collect();
        sampler.over(values)
    });
    vec![Argument::Many(successors.collect())]
}

pub fn bin_packing(sampler: &mut Sampler<'_>) -> Vec<Argument<Operand>> {
    let mut weights: Vec<i64> = (0..sampler.rng.usize(2..=4)).map(|_| sampler.rng.i64(0..=3)).collect();
    let share = weights.iter().sum::<i64>() / 2;
    let mut loads: Vec<Operand> = (0..2).map(|_| sampler.over((share - 1..=share + 2).into())).collect();
    let mut bins: Vec<Operand> = weights.iter().map(|_| sampler.over((1..=2).into())).collect();
    if sampler.rng.u8(..8) == 0 {
        // Too many items and bins for linear sums.
        loads.extend([Operand::Constant(1); 362]);
        bins.extend((3..365).map(Operand::Constant));
        weights.extend([1; 362]);
    }
    vec![Argument::Many(loads), Argument::Many(bins), Argument::Constants(weights.into())]
}
