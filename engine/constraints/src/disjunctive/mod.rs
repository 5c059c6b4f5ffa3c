//! Tasks that run one at a time: an order for each pair, and edge finding over them all.

mod edge_finding;
mod tree;

use tenon_kernel::{Lit, Solver, View};

pub use crate::boxes::Empty;
use crate::boxes::{Boxes, Span};
use crate::clause::{implying, post_all, post_any};
use crate::{Arguments, Definition, Kind};

macro_rules! register {
    ($name:literal, $empty:expr, $summary:literal) => {
        inventory::submit! {
            Definition {
                name: $name,
                summary: $summary,
                parameters: &[Kind::Ints.named("starts"), Kind::Ints.named("durations").as_long_as(0)],
                validate: None,
                holds: |values| holds(values, $empty),
                post: |solver, condition, views| post(solver, condition, views.many(0), views.many(1), $empty),
                post_negation: |solver, condition, views| post_negation(solver, condition, views.many(0), views.many(1), $empty),
            }
        }
    };
}

register!(
    "disjunctive",
    Empty::Anywhere,
    "Tasks with these `starts` and non-negative `durations` do not overlap; one of duration 0 may be anywhere."
);
register!(
    "disjunctive_strict",
    Empty::Outside,
    "Tasks with these `starts` and non-negative `durations` do not overlap; one of duration 0 is not inside another."
);

fn holds(values: &Arguments<i64>, empty: Empty) -> bool {
    let tasks = values.many(0).iter().zip(values.many(1)).filter(|task| *task.1 != 0 || empty == Empty::Outside);
    let mut tasks: Vec<(i128, i128)> = tasks.map(|(&start, &duration)| (start.into(), duration.into())).collect();
    tasks.sort_unstable();
    tasks.iter().all(|task| task.1 >= 0) && tasks.windows(2).all(|pair| pair[0].0 + pair[0].1 <= pair[1].0)
}

/// Posts that `condition` implies that no duration is negative and no two tasks overlap.
pub fn post(solver: &mut Solver, condition: Lit, starts: &[View], durations: &[View], empty: Empty) {
    post_all(solver, condition, durations.iter().map(|duration| duration.ge(0)));
    boxes(starts, durations, empty).post_apart(solver, condition);
    post_edge_finding(solver, condition, starts, durations);
}

/// Posts only the reasoning over all tasks at once, for a caller that keeps each two of them apart itself.
pub fn post_edge_finding(solver: &mut Solver, condition: Lit, starts: &[View], durations: &[View]) {
    let lasting: Vec<Span> = Span::zip(starts, durations).filter(|task| solver.bounds(task.length).1 > 0).collect();
    if lasting.len() > 2 {
        solver.post_if(condition, edge_finding::EdgeFinding::new(lasting));
    }
}

fn post_negation(solver: &mut Solver, condition: Lit, starts: &[View], durations: &[View], empty: Empty) {
    let overlap = implying(solver, |solver, overlap| boxes(starts, durations, empty).post_meeting(solver, overlap));
    post_any(solver, condition, durations.iter().map(|duration| duration.le(-1)).chain([overlap.into()]));
}

fn boxes(starts: &[View], durations: &[View], empty: Empty) -> Boxes<1> {
    Boxes { spans: Span::zip(starts, durations).map(|span| [span]).collect(), empty }
}
