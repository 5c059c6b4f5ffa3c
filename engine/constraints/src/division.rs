//! `x / y = result`, rounded toward zero, and `x % y = result`, with the sign of `x`. Neither is defined for `y = 0`.
//!
//! Both work on the magnitudes of `x` and `y`, which cost nothing where the signs are known.

use tenon_domains::IntSet;
use tenon_kernel::{Context, Lit, Outcome, Propagator, Solver, Subscriptions, View};

use crate::clause::post_all;
use crate::function::{self, Mapping};
use crate::linear::{self, Relation, Sum, saturate};
use crate::times::product;
use crate::{Definition, Kind, abs, comparison, if_then_else, times, xor};

macro_rules! register {
    ($name:literal, $summary:literal, $exact:ident, $post:ident, $define:ident) => {
        inventory::submit! {
            Definition {
                name: $name,
                summary: $summary,
                parameters: &[Kind::Int.named("x"), Kind::Int.named("y"), Kind::Int.named("result")],
                validate: None,
                holds: |values| values.one(0).$exact(values.one(1)) == Some(values.one(2)),
                post: |solver, condition, views| $post(solver, condition, views.one(0), views.one(1), views.one(2)),
                post_negation: |solver, condition, views| {
                    let value = $define(solver, views.one(0), views.one(1));
                    function::post_differs(solver, condition, value, views.one(2));
                },
            }
        }
    };
}

register!("div", "`x / y`, rounded toward zero, is `result`.", checked_div, post_quotient, define_quotient);
register!("mod", "`x % y`, which has the sign of `x`, is `result`.", checked_rem, post_remainder, define_remainder);

/// Posts that `condition` implies `x / y = result`.
pub fn post_quotient(solver: &mut Solver, condition: Lit, x: View, y: View, result: View) {
    if let Some(mapping) = Mapping::of_pair(solver, x, y, i64::checked_div) {
        return mapping.post(solver, condition, result);
    }
    let signs = [x, y].map(|x| is_negative(solver, x));
    let is_negative = xor::define(solver, signs[0], signs[1]);
    let (dividend, divisor) = magnitudes(solver, condition, x, y);
    let quotient = unsigned(solver, condition, is_negative, largest_quotient(solver, x, y), result);
    solver.post_if(condition, Quotient { dividend, divisor, quotient });
}

/// Posts that `condition` implies `x % y = result`.
pub fn post_remainder(solver: &mut Solver, condition: Lit, x: View, y: View, result: View) {
    if let Some(mapping) = Mapping::of_pair(solver, x, y, i64::checked_rem) {
        return mapping.post(solver, condition, result);
    }
    let is_negative = is_negative(solver, x);
    let (dividend, divisor) = magnitudes(solver, condition, x, y);
    let remainder = unsigned(solver, condition, is_negative, largest_remainder(solver, x, y), result);
    comparison::post(solver, condition, remainder, Relation::Lt, divisor);
    let quotient = solver.new_int(&(0..=largest_quotient(solver, x, y)).into());
    post_all(solver, !condition, [quotient.le(0)]);
    let multiple = match solver.constant(divisor) {
        Some(divisor) => Sum::default().plus(divisor, quotient),
        None => {
            solver.post_if(condition, Quotient { dividend, divisor, quotient });
            let multiple = solver.new_int(&(0..=solver.bounds(dividend).1).into());
            post_all(solver, !condition, [multiple.le(0)]);
            times::post(solver, condition, quotient, divisor, multiple);
            multiple.into()
        }
    };
    linear::post(solver, condition, multiple.plus(1, remainder).plus(-1, dividend), Relation::Eq);
}

/// A view of `x / y`, and a literal that tells whether that is defined.
pub fn define_quotient(solver: &mut Solver, x: View, y: View) -> (View, Lit) {
    let values = Mapping::of_pair(solver, x, y, i64::checked_div).map_or_else(
        || signed_range(largest_quotient(solver, x, y), sign(solver, x) * sign(solver, y)),
        |mapping| mapping.results(),
    );
    let defined = solver.literal(y.ne(0));
    function::define(solver, &values, defined, |solver, defined, result| post_quotient(solver, defined, x, y, result))
}

/// A view of `x % y`, and a literal that tells whether that is defined.
pub fn define_remainder(solver: &mut Solver, x: View, y: View) -> (View, Lit) {
    let values = Mapping::of_pair(solver, x, y, i64::checked_rem)
        .map_or_else(|| signed_range(largest_remainder(solver, x, y), sign(solver, x)), |mapping| mapping.results());
    let defined = solver.literal(y.ne(0));
    function::define(solver, &values, defined, |solver, defined, result| post_remainder(solver, defined, x, y, result))
}

/// 1 if `x` is never negative, -1 if it is never positive, and otherwise 0.
fn sign(solver: &Solver, x: View) -> i64 {
    match solver.bounds(x) {
        (0.., _) => 1,
        (_, ..=0) => -1,
        _ => 0,
    }
}

/// A literal that is true where `x < 0` and false where `x > 0`.
fn is_negative(solver: &mut Solver, x: View) -> Lit {
    match sign(solver, x) {
        0 => solver.literal(x.le(-1)),
        sign => (sign < 0).into(),
    }
}

fn signed_range(largest: i64, sign: i64) -> IntSet {
    (if sign > 0 { 0 } else { -largest }..=if sign < 0 { 0 } else { largest }).into()
}

fn largest_quotient(solver: &Solver, x: View, y: View) -> i64 {
    abs::bounds(solver, x).1 / abs::bounds(solver, y).0.max(1)
}

fn largest_remainder(solver: &Solver, x: View, y: View) -> i64 {
    abs::bounds(solver, x).1.min(abs::bounds(solver, y).1 - 1).max(0)
}

fn magnitudes(solver: &mut Solver, condition: Lit, x: View, y: View) -> (View, View) {
    post_all(solver, condition, [y.ne(0)]);
    let (dividend, divisor) = (abs::define(solver, x), abs::define(solver, y));
    post_all(solver, condition, [divisor.ge(1)]);
    (dividend, divisor)
}

/// A view from 0 to `largest` that, under `condition`, is `-result` if `is_negative` and otherwise `result`.
fn unsigned(solver: &mut Solver, condition: Lit, is_negative: Lit, largest: i64, result: View) -> View {
    if let Some(is_negative) = solver.truth(is_negative) {
        let magnitude = if is_negative { -result } else { result };
        post_all(solver, condition, [magnitude.ge(0), magnitude.le(largest)]);
        return magnitude;
    }
    let magnitude = solver.new_int(&(0..=largest).into());
    post_all(solver, !condition, [magnitude.le(0)]);
    if_then_else::post(solver, condition, is_negative, -magnitude, magnitude, result);
    abs::post(solver, condition, result, magnitude);
    magnitude
}

/// `quotient * divisor ≤ dividend < (quotient + 1) * divisor`, for a dividend that is never negative.
struct Quotient {
    dividend: View,
    divisor: View,
    quotient: View,
}

impl Propagator for Quotient {
    fn subscribe(&self, on: &mut Subscriptions) {
        [self.dividend, self.divisor, self.quotient].into_iter().for_each(|x| on.bounds(x));
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        let Self { dividend: x, divisor: y, quotient: q } = *self;
        context.set(y.ge(1), [])?;
        context.set(q.ge(0), [])?;
        let [(x_min, x_max), (y_min, y_max), (q_min, q_max)] = [x, y, q].map(|x| (context.min(x), context.max(x)));
        let reaches = |a: i64, b: i64| x.ge(saturate(product(a, b)));
        context.set(reaches(q_min, y_min), [q.ge(q_min), y.ge(y_min)])?;
        context.set(!reaches(q_max + 1, y_max), [q.le(q_max), y.le(y_max)])?;
        if product(q_min + 1, y_max) <= x_min.into() {
            let least = x_min / y_max;
            context.set(q.ge(least), [reaches(least, y_max), y.le(y_max)])?;
        }
        if product(q_max, y_min) > x_max.into() {
            let most = x_max / y_min;
            context.set(q.le(most), [!reaches(most + 1, y_min), y.ge(y_min)])?;
        }
        if product(q_max + 1, y_min) <= x_min.into() {
            let too_small = x_min / (q_max + 1);
            context.set(y.ge(too_small + 1), [reaches(q_max + 1, too_small), q.le(q_max)])?;
        }
        if product(q_min, y_max) > x_max.into() {
            let most = x_max / q_min;
            context.set(y.le(most), [!reaches(q_min, most + 1), q.ge(q_min)])?;
        }
        Ok(())
    }
}
