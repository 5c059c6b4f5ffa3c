//! `xs[index] = result` over variables.
//!
//! A change to one entry looks at that entry alone. Each bound of the result remembers an entry that supports it, and
//! the array is scanned only when that fails.

use tenon_domains::IntSet;
use tenon_kernel::{Atom, Context, Lazy, Lit, Outcome, Past, Priority, Propagator, Solver, Subscriptions, View};

use super::entry;
use crate::linear::Relation;
use crate::{clause, comparison, equal, function};

/// Holes are watched in variables that span less than this. Each of their values then needs a literal.
const MAX_WATCHED_SPAN: u64 = 128;

pub(super) fn post(solver: &mut Solver, condition: Lit, index: View, xs: &[View], positions: &IntSet, result: View) {
    let is_small = |x: View| {
        let (min, max) = solver.bounds(x);
        max.abs_diff(min) < MAX_WATCHED_SPAN
    };
    let watches_holes = is_small(result) && positions.iter().all(|position| is_small(entry(xs, position)));
    let is_wide = function::is_wide(solver, result)
        && positions.iter().any(|position| function::is_wide(solver, entry(xs, position)));
    if is_wide {
        // Each case is an equation of its own, so that the kernel sees its steps as differences.
        for position in positions.iter() {
            let chosen = clause::all(solver, [condition.into(), index.eq(position)]);
            comparison::post(solver, chosen, entry(xs, position), Relation::Eq, result);
        }
    }
    let (xs, positions) = (xs.into(), positions.clone());
    solver.post_if(condition, Element { index, xs, positions, result, supports: [1; 2], watches_holes, is_wide });
}

struct Element {
    index: View,
    xs: Box<[View]>,
    /// The values that the index can ever have.
    positions: IntSet,
    result: View,
    /// The positions of entries that could reach the least and the greatest value of the result.
    supports: [i64; 2],
    watches_holes: bool,
    is_wide: bool,
}

/// The tag of the result. An entry has its position.
const RESULT: usize = 0;

/// A hint is a side, 0 for lower bounds and 1 for upper ones, plus this if the chosen entry was narrowed.
const NARROWS_ENTRY: u32 = 2;

#[inline]
fn oriented(x: View, side: u32) -> View {
    if side & 1 == 0 { x } else { -x }
}

impl Element {
    /// Removes `position` from the index if its entry cannot be the result.
    #[inline]
    fn check(&self, context: &mut Context<'_>, position: i64) -> Outcome {
        let (x, result, elsewhere) = (entry(&self.xs, position), self.result, self.index.ne(position));
        let [(x_min, x_max), (min, max)] = [x, result].map(|x| (context.min(x), context.max(x)));
        if x_min > max {
            context.set(elsewhere, [x.ge(x_min), result.le(x_min - 1)])
        } else if x_max < min {
            context.set(elsewhere, [x.le(x_max), result.ge(x_max + 1)])
        } else if min == max && !context.contains(x, min) {
            context.set(elsewhere, [result.eq(min), x.ne(min)])
        } else if x_min == x_max && !context.contains(result, x_min) {
            context.set(elsewhere, [x.eq(x_min), result.ne(x_min)])
        } else {
            Ok(())
        }
    }

    fn prune_index(&self, context: &mut Context<'_>) -> Outcome {
        let mut checks_all = context.is_fresh();
        while let Some(tag) = context.next_tag() {
            checks_all |= tag == RESULT;
            if !checks_all && context.contains(self.index, tag as i64) {
                self.check(context, tag as i64)?;
            }
        }
        let mut from = 1;
        while checks_all && let Some(position) = context.next_value(self.index, from) {
            self.check(context, position)?;
            from = position + 1;
        }
        Ok(())
    }

    fn bound_result(&mut self, context: &mut Context<'_>, side: u32) -> Outcome {
        let (result, support) = (oriented(self.result, side), &mut self.supports[side as usize]);
        let (min, floor_at) = (context.min(result), |position| context.min(oriented(entry(&self.xs, position), side)));
        if context.contains(self.index, *support) && floor_at(*support) <= min {
            return Ok(());
        }
        let mut lowest = i64::MAX;
        for position in context.values(self.index) {
            let floor = floor_at(position);
            if floor < lowest {
                (lowest, *support) = (floor, position);
                if floor <= min {
                    return Ok(());
                }
            }
        }
        if !self.is_wide || function::take_wide_step(context) {
            context.set(result.ge(lowest), Lazy(side))?;
        }
        Ok(())
    }

    fn equate(&self, context: &mut Context<'_>, position: i64) -> Outcome {
        let (x, result, chosen) = (entry(&self.xs, position), self.result, self.index.eq(position));
        for (from, to) in [(x, result), (result, x)] {
            if let Some(value) = context.value(from).filter(|_| self.watches_holes) {
                context.set(to.eq(value), [chosen, from.eq(value)])?;
                return context.retire();
            }
        }
        for side in 0..2 {
            let (x, result) = (oriented(x, side), oriented(result, side));
            context.set(result.ge(context.min(x)), Lazy(side))?;
            context.set(x.ge(context.min(result)), Lazy(side + NARROWS_ENTRY))?;
        }
        if self.watches_holes {
            equal::share_holes(context, x, result, |hole| [chosen, hole])?;
        }
        Ok(())
    }
}

impl Propagator for Element {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.change(self.index);
        let entries = self.positions.iter().map(|position| (position as usize, entry(&self.xs, position)));
        for (tag, x) in entries.chain([(RESULT, self.result)]) {
            on.tagged(tag, |on| if self.watches_holes { on.change(x) } else { on.bounds(x) });
        }
        on.priority(if self.xs.len() <= 3 { Priority::Instant } else { Priority::Linear });
        on.cells(self.is_wide.into());
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        if self.is_wide && context.is_fresh() {
            context.set_cell(0, 0);
        }
        context.set(self.index.ge(1), [])?;
        context.set(self.index.le(self.xs.len() as i64), [])?;
        if !context.is_fixed(self.index) {
            self.prune_index(context)?;
        }
        match context.value(self.index) {
            Some(_) if self.is_wide => Ok(()),
            Some(position) => self.equate(context, position),
            None => (0..2).try_for_each(|side| self.bound_result(context, side)),
        }
    }

    fn explain(&self, past: Past<'_>, atom: Atom, hint: u32, reason: &mut Vec<Atom>) {
        let (index, result) = (self.index, oriented(self.result, hint));
        let at = |position| oriented(entry(&self.xs, position), hint);
        let (first, last) = (past.min(index), past.max(index));
        if first == last {
            let (from, to) = if hint >= NARROWS_ENTRY { (result, at(first)) } else { (at(first), result) };
            return reason.extend([index.eq(first), from.ge(to.bound_in(atom).unwrap_or_else(|| past.min(from)))]);
        }
        let floor = result.bound_in(atom).unwrap_or_else(|| {
            let open = (first..=last).filter(|&position| past.contains(index, position));
            open.map(|position| past.min(at(position))).min().expect("the index has values")
        });
        reason.extend([index.ge(first), index.le(last)]);
        for position in first..=last {
            if past.root_min(at(position)) >= floor || past.contains(index, position) {
                reason.push(at(position).ge(floor));
            } else {
                reason.push(index.ne(position));
            }
        }
    }
}
