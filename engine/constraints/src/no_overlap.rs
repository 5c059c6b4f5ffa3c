//! Rectangles that do not overlap: a Boolean for each side of each pair, and a `cumulative` along each axis.

use tenon_kernel::{HUGE, Lit, Solver, View};

use crate::boxes::{Boxes, Empty, Span};
use crate::cumulative::{self, Task};
use crate::linear::Sum;
use crate::{Arguments, Definition, Kind};

macro_rules! register {
    ($name:literal, $empty:expr, $summary:literal) => {
        inventory::submit! {
            Definition {
                name: $name,
                summary: $summary,
                parameters: &[
                    Kind::Ints.named("xs"),
                    Kind::Ints.named("ys").as_long_as(0),
                    Kind::Ints.named("widths").as_long_as(0),
                    Kind::Ints.named("heights").as_long_as(0),
                ],
                validate: None,
                holds: |values| holds(values, $empty),
                post: |solver, condition, views| post(solver, condition, rectangles(views, $empty)),
                post_negation: |solver, condition, views| rectangles(views, $empty).post_meeting(solver, condition),
            }
        }
    };
}

register!(
    "no_overlap_2d",
    Empty::Outside,
    "Rectangles at `xs` and `ys` with these `widths` and `heights` do not overlap; one with no area is not inside another."
);
register!(
    "no_overlap_2d_nonstrict",
    Empty::Anywhere,
    "Rectangles at `xs` and `ys` with these `widths` and `heights` do not overlap; one with no area may be anywhere."
);

fn holds(values: &Arguments<i64>, empty: Empty) -> bool {
    let [xs, ys, widths, heights] = [0, 1, 2, 3].map(|index| values.many(index));
    let counts = |&index: &usize| empty == Empty::Outside || (widths[index] != 0 && heights[index] != 0);
    let ends_by = |starts: &[i64], lengths: &[i64], a: usize, b: usize| {
        i128::from(starts[a]) + i128::from(lengths[a]) <= starts[b].into()
    };
    let mut by_x: Vec<usize> = (0..xs.len()).filter(counts).collect();
    by_x.sort_unstable_by_key(|&index| xs[index]);
    by_x.iter().enumerate().all(|(rank, &a)| {
        let mut reached = by_x[rank + 1..].iter().take_while(|&&b| !ends_by(xs, widths, a, b));
        reached.all(|&b| ends_by(xs, widths, b, a) || ends_by(ys, heights, a, b) || ends_by(ys, heights, b, a))
    })
}

fn rectangles(views: &Arguments<View>, empty: Empty) -> Boxes<2> {
    let spans = Span::zip(views.many(0), views.many(2)).zip(Span::zip(views.many(1), views.many(3)));
    Boxes { spans: spans.map(<[Span; 2]>::from).collect(), empty }
}

fn post(solver: &mut Solver, condition: Lit, rectangles: Boxes<2>) {
    let is_proper = |spans: &&[Span; 2]| spans.iter().all(|span| solver.bounds(span.length).0 >= 0);
    let proper: Vec<[Span; 2]> = rectangles.spans.iter().filter(is_proper).copied().collect();
    rectangles.post_apart(solver, condition);
    if proper.len() > 2 {
        post_projection(solver, condition, proper.iter().map(|&[x, y]| (x, y)));
        post_projection(solver, condition, proper.iter().map(|&[x, y]| (y, x)));
    }
}

/// The rectangles that a line across the first axis cuts must fit side by side in the room that the second axis has.
fn post_projection(solver: &mut Solver, condition: Lit, spans: impl Iterator<Item = (Span, Span)>) {
    let (mut low, mut high, mut tasks) = (i128::from(HUGE), i128::from(-HUGE), Vec::new());
    for (along, across) in spans {
        low = low.min(solver.bounds(across.start).0.into());
        high = high.max(Sum::of([across.start, across.length]).bounds(solver).1);
        tasks.push(Task { start: along.start, duration: along.length, demand: across.length });
    }
    if high - low < HUGE.into() {
        cumulative::post(solver, condition, tasks, View::constant((high - low) as i64));
    }
}
