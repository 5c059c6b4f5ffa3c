//! The loads of bins: a linear sum for each bin, or one propagator of linear size when items times bins is large.

use tenon_kernel::{
    Atom, Context, Domains, Lazy, Lit, Outcome, Past, Priority, Propagator, Solver, Subscriptions, View,
};

use crate::clause::{implying, post_all, post_any};
use crate::linear::{self, Relation, Sum};
use crate::{Arguments, Definition, Kind};

inventory::submit! {
    Definition {
        name: "bin_packing",
        summary: "Item `i` goes into bin `bins[i]`, and each of `loads` is the sum of the `weights` of its bin's items.",
        parameters: &[Kind::Ints.named("loads"), Kind::Ints.named("bins"), Kind::Constants.named("weights").as_long_as(1)],
        validate: Some(validate),
        holds,
        post: |solver, condition, views| post(solver, condition, views.many(0), &items(views)),
        post_negation: |solver, condition, views| post_negation(solver, condition, views.many(0), &items(views)),
    }
}

/// Up to this many pairs of an item and a bin make linear sums.
const MAX_DECOMPOSED: usize = 1 << 17;

#[derive(Clone, Copy)]
struct Item {
    bin: View,
    weight: i64,
}

fn validate(shape: &Arguments<()>) -> Result<(), String> {
    let weights = shape.constants(2);
    match weights.iter().find(|&&weight| weight < 0) {
        Some(weight) => Err(format!("`weights` must not be negative, but one is {weight}")),
        None if weights.iter().map(|&weight| i128::from(weight)).sum::<i128>() < 1 << 62 => Ok(()),
        None => Err("`weights` must add up to less than 2^62".into()),
    }
}

fn holds(values: &Arguments<i64>) -> bool {
    let mut loads = vec![0; values.many(0).len()];
    let is_placed = values.many(1).iter().zip(values.constants(2)).all(|(&bin, weight)| {
        usize::try_from(bin - 1).ok().and_then(|bin| loads.get_mut(bin)).map(|load| *load += weight).is_some()
    });
    is_placed && loads == values.many(0)
}

/// By falling weight.
fn items(views: &Arguments<View>) -> Vec<Item> {
    let mut items: Vec<Item> =
        views.many(1).iter().zip(views.constants(2)).map(|(&bin, &weight)| Item { bin, weight }).collect();
    items.sort_by_key(|item| -item.weight);
    items
}

fn in_range(items: &[Item], bins: usize) -> impl Iterator<Item = Atom> {
    items.iter().flat_map(move |item| [item.bin.ge(1), item.bin.le(bins as i64)])
}

/// For each bin, the weight of its items less its load.
fn excesses(solver: &mut Solver, loads: &[View], items: &[Item]) -> Vec<Sum> {
    let mut sums: Vec<Sum> = loads.iter().map(|&load| Sum::from(-load)).collect();
    for item in items.iter().filter(|item| item.weight > 0) {
        solver.encode_values(item.bin);
        for bin in solver.values(item.bin).intersection(&(1..=loads.len() as i64).into()).iter() {
            sums[bin as usize - 1].terms.push((item.weight.into(), solver.literal(item.bin.eq(bin)).into()));
        }
    }
    sums
}

fn post(solver: &mut Solver, condition: Lit, loads: &[View], items: &[Item]) {
    let total: i64 = items.iter().map(|item| item.weight).sum();
    post_all(solver, condition, in_range(items, loads.len()));
    post_all(solver, condition, loads.iter().flat_map(|load| [load.ge(0), load.le(total)]));
    linear::post(solver, condition, Sum::of(loads.iter().copied()).offset(-total), Relation::Eq);
    if loads.len() * items.len() > MAX_DECOMPOSED {
        return solver.post_if(condition, Packed { loads: loads.to_vec(), items: items.to_vec(), used: Vec::new() });
    }
    for excess in excesses(solver, loads, items) {
        linear::post(solver, condition, excess, Relation::Eq);
    }
}

fn post_negation(solver: &mut Solver, condition: Lit, loads: &[View], items: &[Item]) {
    let mut ways: Vec<Atom> = in_range(items, loads.len()).map(|atom| !atom).collect();
    for excess in excesses(solver, loads, items) {
        ways.push(linear::as_atom(solver, &excess, Relation::Ne).unwrap_or_else(|| {
            implying(solver, |solver, differs| linear::post(solver, differs, excess, Relation::Ne)).into()
        }));
    }
    post_any(solver, condition, ways);
}

/// Each load is at least the weight of the items that are fixed to its bin. The sum of the loads makes that exact.
struct Packed {
    loads: Vec<View>,
    items: Vec<Item>,
    used: Vec<i64>,
}

impl Packed {
    /// The item's bin, if it is fixed to one.
    fn bin_of(&self, item: &Item, past: Past<'_>) -> Option<usize> {
        usize::try_from(past.value(item.bin)? - 1).ok().filter(|&bin| bin < self.loads.len())
    }

    /// Adds why the items of `bin` weigh at least `weight`.
    fn explain_use(&self, past: Past<'_>, bin: usize, mut weight: i64, reason: &mut Vec<Atom>) {
        for item in self.items.iter().filter(|item| self.bin_of(item, past) == Some(bin)) {
            if weight <= 0 {
                break;
            }
            reason.push(item.bin.eq(bin as i64 + 1));
            weight -= item.weight;
        }
    }
}

impl Propagator for Packed {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.items.iter().for_each(|item| on.fixed(item.bin));
        self.loads.iter().for_each(|&load| on.max(load));
        on.priority(Priority::Slow);
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        self.used.clear();
        self.used.resize(self.loads.len(), 0);
        for item in &self.items {
            if let Some(bin) = self.bin_of(item, context.now()) {
                self.used[bin] += item.weight;
            }
        }
        for (bin, (&load, &used)) in self.loads.iter().zip(&self.used).enumerate() {
            context.set(load.ge(used), Lazy(bin as u32))?;
            let capacity = context.max(load);
            for item in self.items.iter().take_while(|item| item.weight > capacity - used) {
                if !context.is_fixed(item.bin) {
                    context.set(item.bin.ne(bin as i64 + 1), |domains: &Domains, reason: &mut Vec<Atom>| {
                        reason.push(load.le(capacity));
                        self.explain_use(domains.now(), bin, capacity - item.weight + 1, reason);
                    })?;
                }
            }
            if bin % 64 == 63 {
                context.check_limits()?;
            }
        }
        Ok(())
    }

    fn explain(&self, past: Past<'_>, atom: Atom, hint: u32, reason: &mut Vec<Atom>) {
        let bin = hint as usize;
        self.explain_use(past, bin, self.loads[bin].bound_in(atom).unwrap_or(i64::MAX), reason);
    }
}
