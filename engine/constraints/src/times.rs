//! `x * y = result`, on the bounds. A constant factor makes it linear, and a Boolean one makes it a choice.

use tenon_kernel::{Context, HUGE, Lit, Outcome, Propagator, Solver, Subscriptions, View};

use crate::function::{self, clamp, is_boolean};
use crate::linear::{self, Relation, Sum, saturate};
use crate::{Definition, Kind, if_then_else, pow};

inventory::submit! {
    Definition {
        name: "times",
        summary: "`x * y` is `result`.",
        parameters: &[Kind::Int.named("x"), Kind::Int.named("y"), Kind::Int.named("result")],
        validate: None,
        holds: |values| values.one(0).checked_mul(values.one(1)) == Some(values.one(2)),
        post: |solver, condition, views| post(solver, condition, views.one(0), views.one(1), views.one(2)),
        post_negation: |solver, condition, views| {
            let product = define(solver, views.one(0), views.one(1));
            function::post_differs(solver, condition, (product, Lit::TRUE), views.one(2));
        },
    }
}

/// Posts that `condition` implies `x * y = result`.
pub fn post(solver: &mut Solver, condition: Lit, x: View, y: View, result: View) {
    let (min, max) = solver.bounds(result);
    if let Some(sum) = as_sum(solver, x, y).filter(|_| -HUGE < min && max < HUGE) {
        linear::post(solver, condition, sum.plus(-1, result), Relation::Eq);
    } else if let Some((flag, other)) = [(x, y), (y, x)].into_iter().find(|pair| is_boolean(solver, pair.0)) {
        let flag = solver.literal(flag.ge(1));
        if_then_else::post(solver, condition, flag, other, View::constant(0), result);
    } else if x == y || x == -y {
        pow::post(solver, condition, x, View::constant(2), if x == y { result } else { -result });
    } else {
        solver.post_if(condition, Times { x, y, result });
    }
}

/// A view of `x * y`.
pub fn define(solver: &mut Solver, x: View, y: View) -> View {
    if let Some(sum) = as_sum(solver, x, y) {
        return sum.into_view(solver);
    }
    if x == y {
        return pow::define(solver, x, View::constant(2)).0;
    }
    let ((x_min, x_max), (y_min, y_max)) = (solver.bounds(x), solver.bounds(y));
    let corners = [(x_min, y_min), (x_min, y_max), (x_max, y_min), (x_max, y_max)];
    let values = function::hull(solver, corners.map(|(a, b)| View::constant(clamp(product(a, b)))));
    function::define(solver, &values, Lit::TRUE, |solver, condition, result| post(solver, condition, x, y, result)).0
}

fn as_sum(solver: &Solver, x: View, y: View) -> Option<Sum> {
    [(x, y), (y, x)].into_iter().find_map(|(factor, other)| Some(Sum::default().plus(solver.constant(factor)?, other)))
}

#[inline]
pub(crate) fn product(a: i64, b: i64) -> i128 {
    i128::from(a) * i128::from(b)
}

struct Times {
    x: View,
    y: View,
    result: View,
}

/// Raises the least values of `x` and `z`, where `x * y = z` and `y` is not negative.
#[inline]
fn raise(context: &mut Context<'_>, x: View, y: View, z: View) -> Outcome {
    let (x_min, y_min, y_max) = (context.min(x), context.min(y), context.max(y));
    if x_min >= 0 {
        context.set(z.ge(clamp(product(x_min, y_min))), [x.ge(x_min), y.ge(y_min)])?;
    } else {
        context.set(z.ge(clamp(product(x_min, y_max))), [x.ge(x_min), y.ge(0), y.le(y_max)])?;
    }
    let z_min = context.min(z);
    let factor = if z_min > 0 { y_max } else { y_min };
    if z_min == -HUGE || factor == 0 || product(x_min, factor) >= z_min.into() {
        return Ok(());
    }
    let too_small = (z_min - 1).div_euclid(factor);
    let exceeds = z.ge(clamp(product(too_small, factor)) + 1);
    if z_min > 0 {
        context.set(x.ge(too_small + 1), [exceeds, y.ge(0), y.le(y_max)])
    } else {
        context.set(x.ge(too_small + 1), [exceeds, y.ge(y_min)])
    }
}

/// Narrows `x`, where `x * y = z` and the sign of `y` is open: a factor of a number other than zero is no larger.
fn bound_by_product(context: &mut Context<'_>, x: View, z: View) -> Outcome {
    let Some(z) = [z, -z].into_iter().find(|&z| context.min(z) > 0) else { return Ok(()) };
    context.set(x.ne(0), [z.ge(1)])?;
    let max = context.max(z);
    if max < HUGE {
        context.set(x.le(max), [z.ge(1), z.le(max)])?;
        context.set(x.ge(-max), [z.ge(1), z.le(max)])?;
    }
    Ok(())
}

impl Propagator for Times {
    fn subscribe(&self, on: &mut Subscriptions) {
        [self.x, self.y, self.result].into_iter().for_each(|x| on.bounds(x));
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        let mut knows_a_sign = false;
        for (x, y) in [(self.x, self.y), (self.y, self.x)] {
            let (y, z) = if context.min(y) >= 0 { (y, self.result) } else { (-y, -self.result) };
            if context.min(y) >= 0 {
                knows_a_sign = true;
                raise(context, x, y, z)?;
                raise(context, -x, y, -z)?;
            } else {
                bound_by_product(context, x, z)?;
            }
        }
        if !knows_a_sign {
            for (x, y, z) in [(self.x, self.y, self.result), (-self.x, self.y, -self.result)] {
                let (x_min, x_max, y_min, y_max) = (context.min(x), context.max(x), context.min(y), context.max(y));
                let max = product(x_min, y_min).max(product(x_max, y_max)).max(product(x_min, y_max));
                let max = saturate(max.max(product(x_max, y_min))).max(-HUGE);
                context.set(z.le(max), [x.ge(x_min), x.le(x_max), y.ge(y_min), y.le(y_max)])?;
            }
        }
        Ok(())
    }
}
