//! The greatest or the least of `xs` is `result`, on the bounds. An empty list has neither.
//!
//! That the result is at least each entry is a difference of its own, so a rising entry costs constant time.

use tenon_kernel::{Atom, Context, Lazy, Lit, Outcome, Past, Priority, Propagator, Solver, Subscriptions, View};

use crate::clause::{implying, post_all, post_any};
use crate::function;
use crate::linear::Relation;
use crate::{Definition, Kind, comparison};

macro_rules! register {
    ($name:literal, $summary:literal, $exact:ident, $post:ident, $define:ident) => {
        inventory::submit! {
            Definition {
                name: $name,
                summary: $summary,
                parameters: &[Kind::Ints.named("xs"), Kind::Int.named("result")],
                validate: None,
                holds: |values| values.many(0).iter().$exact() == Some(&values.one(1)),
                post: |solver, condition, views| $post(solver, condition, views.many(0), views.one(1)),
                post_negation: |solver, condition, views| {
                    let value = $define(solver, views.many(0));
                    function::post_differs(solver, condition, value, views.one(1));
                },
            }
        }
    };
}

register!("maximum", "The greatest of `xs` is `result`.", max, post_maximum, define_maximum);
register!("minimum", "The least of `xs` is `result`.", min, post_minimum, define_minimum);

/// Posts that `condition` implies that the greatest of `xs` is `result`.
pub fn post_maximum(solver: &mut Solver, condition: Lit, xs: &[View], result: View) {
    let xs = contenders(solver, xs);
    let (floor, ceiling) = match xs[..] {
        [] => return solver.add_clause([!condition]),
        [x] => return comparison::post(solver, condition, x, Relation::Eq, result),
        _ => bounds(solver, &xs),
    };
    post_all(solver, condition, [result.ge(floor), result.le(ceiling)]);
    if floor + 1 == ceiling {
        xs.iter().for_each(|x| post_any(solver, condition, [x.le(floor), result.ge(ceiling)]));
        return post_any(solver, condition, xs.iter().map(|x| x.ge(ceiling)).chain([result.le(floor)]));
    }
    xs.iter().for_each(|&x| comparison::post(solver, condition, x, Relation::Le, result));
    let is_wide = ceiling.abs_diff(floor) > function::MAX_CREEPING_SPAN && function::is_wide(solver, result);
    if is_wide {
        let reaches = |&x| implying(solver, |solver, chosen| comparison::post(solver, chosen, result, Relation::Le, x));
        let choices: Vec<Lit> = xs.iter().map(reaches).collect();
        post_any(solver, condition, choices);
    }
    solver.post_if(condition, Reached { xs: xs.into(), result, highest: 0, second: 1, is_wide });
}

/// Posts that `condition` implies that the least of `xs` is `result`.
pub fn post_minimum(solver: &mut Solver, condition: Lit, xs: &[View], result: View) {
    post_maximum(solver, condition, &negated(xs), -result);
}

/// A view of the greatest of `xs`, and a literal that tells whether there is one.
pub fn define_maximum(solver: &mut Solver, xs: &[View]) -> (View, Lit) {
    let xs = contenders(solver, xs);
    match xs[..] {
        [] => (View::constant(0), Lit::FALSE),
        [x] => (x, Lit::TRUE),
        _ => {
            let (floor, ceiling) = bounds(solver, &xs);
            let result = solver.new_int(&(floor..=ceiling).into());
            post_maximum(solver, Lit::TRUE, &xs, result);
            (result, Lit::TRUE)
        }
    }
}

/// A view of the least of `xs`, and a literal that tells whether there is one.
pub fn define_minimum(solver: &mut Solver, xs: &[View]) -> (View, Lit) {
    let (greatest, defined) = define_maximum(solver, &negated(xs));
    (-greatest, defined)
}

fn negated(xs: &[View]) -> Vec<View> {
    xs.iter().map(|&x| -x).collect()
}

/// Bounds of the greatest of `xs`.
fn bounds(solver: &Solver, xs: &[View]) -> (i64, i64) {
    xs.iter().map(|&x| solver.bounds(x)).fold((i64::MIN, i64::MIN), |a, b| (a.0.max(b.0), a.1.max(b.1)))
}

/// Leaves out repeats, and the entries that can never exceed the one with the highest floor.
fn contenders(solver: &Solver, xs: &[View]) -> Vec<View> {
    let Some(&leader) = xs.iter().max_by_key(|&&x| solver.bounds(x)) else { return Vec::new() };
    let floor = solver.bounds(leader).0;
    let mut kept: Vec<View> = xs.iter().copied().filter(|&x| x == leader || solver.bounds(x).1 > floor).collect();
    kept.sort_unstable();
    kept.dedup();
    kept
}

/// One of `xs`, which are at least two, is at least `result`.
struct Reached {
    xs: Box<[View]>,
    result: View,
    /// The two entries that could go highest at the last scan. While they still suffice, there is nothing to do.
    highest: usize,
    second: usize,
    is_wide: bool,
}

/// The hint for the result's upper bound. Any other hint is the entry that was raised.
const LOWERS_RESULT: u32 = u32::MAX;

impl Reached {
    fn scan(&mut self, context: &Context<'_>) {
        let mut best = [(i64::MIN, 0); 2];
        for (index, &x) in self.xs.iter().enumerate() {
            let max = context.max(x);
            if max > best[0].0 {
                best = [(max, index), best[0]];
            } else if max > best[1].0 {
                best[1] = (max, index);
            }
        }
        (self.highest, self.second) = (best[0].1, best[1].1);
    }
}

impl Propagator for Reached {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.xs.iter().for_each(|&x| on.max(x));
        on.min(self.result);
        on.priority(if self.xs.len() <= 3 { Priority::Instant } else { Priority::Linear });
        on.cells(self.is_wide.into());
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        if self.is_wide && context.is_fresh() {
            context.set_cell(0, 0);
        }
        let (min, max) = (context.min(self.result), context.max(self.result));
        if context.max(self.xs[self.highest]) >= max && context.max(self.xs[self.second]) >= min {
            return Ok(());
        }
        self.scan(context);
        let ceiling = context.max(self.xs[self.highest]);
        if ceiling < max && (!self.is_wide || function::take_wide_step(context)) {
            context.set(self.result.le(ceiling), Lazy(LOWERS_RESULT))?;
        }
        if context.max(self.xs[self.second]) < min {
            context.set(self.xs[self.highest].ge(min), Lazy(self.highest as u32))?;
        }
        Ok(())
    }

    fn explain(&self, past: Past<'_>, atom: Atom, hint: u32, reason: &mut Vec<Atom>) {
        let others = || self.xs.iter().enumerate().filter(|entry| entry.0 != hint as usize).map(|entry| *entry.1);
        let highest = || others().map(|x| past.max(x)).max().expect("there are two entries");
        let ceiling = match self.xs.get(hint as usize) {
            None => (-self.result).bound_in(atom).map_or_else(highest, |bound| -bound),
            Some(raised) => {
                let floor = raised.bound_in(atom).unwrap_or_else(|| past.min(self.result)).max(highest() + 1);
                reason.push(self.result.ge(floor));
                floor - 1
            }
        };
        reason.extend(others().map(|x| x.le(ceiling)));
    }

    fn is_difference(&self, conclusion: Atom, premise: Atom) -> bool {
        let is_among = |atom, sign: fn(View) -> View| self.xs.iter().any(|&x| sign(x).bound_in(atom).is_some());
        self.result.bound_in(premise).is_some()
            && (-self.result).bound_in(conclusion).is_none()
            && !is_among(premise, |x| -x)
            && is_among(conclusion, |x| x)
    }
}
