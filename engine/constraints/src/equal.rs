//! `x = y`, on the bounds, and on the holes too when the domains are small.

use std::ops::RangeInclusive;

use tenon_kernel::{Atom, Context, Lazy, Lit, Outcome, Past, Propagator, Solver, Subscriptions, View};

use crate::bits::ones;

/// Holes are copied between domains that share at most this many values.
const MAX_COMPARED_SPAN: u64 = 1024;
const MAX_SPAN_OF_CLAUSES: u64 = 16;

/// Posts that `condition` implies `x = y`.
pub(crate) fn post(solver: &mut Solver, condition: Lit, x: View, y: View) {
    if let Some(values) = few_values(solver, x, y) {
        solver.encode_values(x);
        solver.encode_values(y);
        for value in values {
            crate::clause::post_any(solver, condition, [x.ne(value), y.eq(value)]);
            crate::clause::post_any(solver, condition, [x.eq(value), y.ne(value)]);
        }
        return;
    }
    let ((x_min, x_max), (y_min, y_max)) = (solver.bounds(x), solver.bounds(y));
    let copies_holes = x_max.min(y_max).abs_diff(x_min.max(y_min)) < MAX_COMPARED_SPAN;
    solver.post_if(condition, Equal { x, y, copies_holes });
}

/// The values from the least of `x` and `y` to the greatest, if a clause for each is better than a propagator.
pub(crate) fn few_values(solver: &Solver, x: View, y: View) -> Option<RangeInclusive<i64>> {
    let ((x_min, x_max), (y_min, y_max)) = (solver.bounds(x), solver.bounds(y));
    let (min, max) = (x_min.min(y_min), x_max.max(y_max));
    (max.abs_diff(min) <= MAX_SPAN_OF_CLAUSES).then_some(min..=max)
}

/// Removes from each of `x` and `y` the values that the other lacks, between the bounds of `x`. `why` makes the reason
/// from the other's hole.
pub(crate) fn share_holes<const N: usize>(
    context: &mut Context<'_>,
    x: View,
    y: View,
    why: impl Fn(Atom) -> [Atom; N],
) -> Outcome {
    for first in (context.min(x)..=context.max(x)).step_by(64) {
        for value in ones(context.word(x, first) ^ context.word(y, first)).map(|bit| first + bit as i64) {
            let (from, to) = if context.contains(x, value) { (y, x) } else { (x, y) };
            context.set(to.ne(value), why(from.ne(value)))?;
        }
    }
    Ok(())
}

struct Equal {
    x: View,
    y: View,
    copies_holes: bool,
}

impl Equal {
    /// Each bound of the first view is a bound of the second.
    fn directions(&self) -> [(View, View); 4] {
        [(self.x, self.y), (self.y, self.x), (-self.x, -self.y), (-self.y, -self.x)]
    }

    fn refute(&self, context: &mut Context<'_>) -> Outcome {
        for (x, y) in [(self.x, self.y), (self.y, self.x)] {
            let min = context.min(x);
            if min > context.max(y) {
                return context.fail([x.ge(min), y.le(min - 1)]);
            }
            if min == context.max(x) && !context.contains(y, min) {
                return context.fail([x.eq(min), y.ne(min)]);
            }
        }
        Ok(())
    }
}

impl Propagator for Equal {
    fn subscribe(&self, on: &mut Subscriptions) {
        for x in [self.x, self.y] {
            if self.copies_holes { on.change(x) } else { on.bounds(x) }
        }
        on.while_undecided();
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        if !context.is_enforced() {
            return self.refute(context);
        }
        for (from, to) in [(self.x, self.y), (self.y, self.x)] {
            if let Some(value) = context.value(from).filter(|_| self.copies_holes) {
                context.set(to.eq(value), [from.eq(value)])?;
                return context.retire();
            }
        }
        for (index, (from, to)) in self.directions().into_iter().enumerate() {
            context.set(to.ge(context.min(from)), Lazy(index as u32))?;
        }
        if self.copies_holes {
            share_holes(context, self.x, self.y, |hole| [hole])?;
        }
        Ok(())
    }

    fn explain(&self, past: Past<'_>, atom: Atom, hint: u32, reason: &mut Vec<Atom>) {
        let (from, to) = self.directions()[hint as usize];
        reason.push(from.ge(to.bound_in(atom).unwrap_or_else(|| past.min(from))));
    }

    fn is_difference(&self, _: Atom, _: Atom) -> bool {
        true
    }
}
