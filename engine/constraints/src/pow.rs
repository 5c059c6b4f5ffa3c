//! `x` to the power of `y` is `result`. For `y < 0` that is `1 / x^-y`, rounded toward zero and undefined for `x = 0`.
//!
//! Each exponent below 63 is a case of its own. Beyond those, only its sign and its parity matter.

use tenon_domains::IntSet;
use tenon_kernel::{Context, HUGE, Lit, Outcome, Propagator, Solver, Subscriptions, View};

use crate::clause::{self, post_all, post_any};
use crate::function::{self, Mapping, clamp};
use crate::linear::Relation;
use crate::{Definition, Kind, abs, comparison, division};

inventory::submit! {
    Definition {
        name: "pow",
        summary: "`x` to the power of `y` is `result`. A negative `y` gives `1 / pow(x, -y)`, rounded toward zero.",
        parameters: &[Kind::Int.named("x"), Kind::Int.named("y"), Kind::Int.named("result")],
        validate: None,
        holds: |values| holds(values.one(0), values.one(1), values.one(2)),
        post: |solver, condition, views| post(solver, condition, views.one(0), views.one(1), views.one(2)),
        post_negation: |solver, condition, views| {
            let value = define(solver, views.one(0), views.one(1));
            function::post_differs(solver, condition, value, views.one(2));
        },
    }
}

fn holds(x: i64, y: i64, result: i64) -> bool {
    match (x, y) {
        (_, 0) | (1, _) => result == 1,
        (0, _) => y > 0 && result == 0,
        (-1, _) => result == if y % 2 == 0 { 1 } else { -1 },
        (_, ..0) => result == 0,
        _ => y.try_into().ok().and_then(|y| x.checked_pow(y)) == Some(result),
    }
}

/// Past this exponent, every base but -1, 0 and 1 is out of range.
const MAX_EXPONENT: i64 = 62;

fn power(base: i64, exponent: i64) -> Option<i64> {
    let steps = exponent.unsigned_abs().min(64 + exponent.unsigned_abs() % 2);
    let value = clamp(base.saturating_pow(steps as u32).into());
    if exponent < 0 { 1i64.checked_div(value) } else { Some(value) }
}

/// Posts that `condition` implies that `x` to the power of `y` is `result`.
pub fn post(solver: &mut Solver, condition: Lit, x: View, y: View, result: View) {
    if let Some(mapping) = Mapping::of_pair(solver, x, y, power) {
        return mapping.post(solver, condition, result);
    }
    let (exponents, ordinary) = (solver.values(y), IntSet::from(0..=MAX_EXPONENT));
    let mut magnitude = None;
    for exponent in exponents.intersection(&ordinary).iter() {
        let case = clause::all(solver, [condition.into(), y.eq(exponent)]);
        if let Some(value) = solver.constant(x).and_then(|base| power(base, exponent)) {
            post_all(solver, case, [result.eq(value)]);
        } else if exponent == 0 {
            post_all(solver, case, [result.eq(1)]);
        } else if exponent == 1 {
            comparison::post(solver, case, x, Relation::Eq, result);
        } else {
            let base = if exponent % 2 == 1 { x } else { *magnitude.get_or_insert_with(|| abs::define(solver, x)) };
            solver.post_if(case, Power { base, exponent: exponent as u32, result });
        }
    }
    if !exponents.is_subset(&ordinary) {
        post_extreme_exponents(solver, condition, x, y, result);
    }
}

fn post_extreme_exponents(solver: &mut Solver, condition: Lit, x: View, y: View, result: View) {
    let (is_negative, is_large) = (y.le(-1), y.ge(MAX_EXPONENT + 1));
    post_any(solver, condition, [x.ne(1), result.eq(1)]);
    post_any(solver, condition, [x.ne(0), !is_negative]);
    post_any(solver, condition, [x.ne(0), !is_large, result.eq(0)]);
    post_any(solver, condition, [x.le(1), !is_negative, result.eq(0)]);
    post_any(solver, condition, [x.le(1), !is_large, result.ge(HUGE)]);
    if solver.bounds(x).0 < 0 {
        let is_even = division::define_remainder(solver, y, View::constant(2)).0.eq(0);
        post_any(solver, condition, [x.ge(-1), !is_negative, result.eq(0)]);
        post_any(solver, condition, [x.ge(-1), !is_large, result.ge(HUGE), result.le(-HUGE)]);
        for (parity, signed) in [(is_even, result), (!is_even, -result)] {
            post_any(solver, condition, [x.ne(-1), !parity, signed.eq(1)]);
            post_any(solver, condition, [x.ge(-1), !is_large, !parity, signed.ge(HUGE)]);
        }
    }
}

/// A view of `x` to the power of `y`, and a literal that tells whether that is defined.
pub fn define(solver: &mut Solver, x: View, y: View) -> (View, Lit) {
    let values = Mapping::of_pair(solver, x, y, power).map_or_else(|| range(solver, x, y), |mapping| mapping.results());
    let defined = clause::any(solver, [x.ne(0), y.ge(0)]);
    function::define(solver, &values, defined, |solver, defined, result| post(solver, defined, x, y, result))
}

/// The extremes are at the bounds, next to them for the other parity, or around zero.
fn range(solver: &Solver, x: View, y: View) -> IntSet {
    let [bases, exponents] = [x, y].map(|x| {
        let (min, max) = solver.bounds(x);
        [min, min + 1, -1, 0, 1, max - 1, max].map(|value| value.clamp(min, max))
    });
    let powers = bases.into_iter().flat_map(|base| exponents.map(|exponent| power(base, exponent)));
    function::hull(solver, powers.flatten().map(View::constant))
}

/// `base^exponent = result`, where the exponent is odd or the base is never negative.
struct Power {
    base: View,
    exponent: u32,
    result: View,
}

impl Power {
    /// The power with the sign of `base`, which rises with it and is the same for both bounds.
    fn signed(&self, base: i64) -> i64 {
        base.signum() * base.abs().saturating_pow(self.exponent).min(HUGE)
    }
}

impl Propagator for Power {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.bounds(self.base);
        on.bounds(self.result);
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        for (base, result) in [(self.base, self.result), (-self.base, -self.result)] {
            let (mut too_small, target) = (context.min(base), context.min(result));
            let least = self.signed(too_small);
            if least >= target {
                context.set(result.ge(least), [base.ge(too_small)])?;
                continue;
            }
            let mut enough = context.max(base) + 1;
            while too_small + 1 < enough {
                let middle = too_small.midpoint(enough);
                *(if self.signed(middle) < target { &mut too_small } else { &mut enough }) = middle;
            }
            context.set(base.ge(enough), [result.ge(self.signed(too_small) + 1)])?;
        }
        Ok(())
    }
}
