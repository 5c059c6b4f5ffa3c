//! Tasks that share a resource: a time-table, and a `disjunctive` for the tasks of which no two fit together.

mod overload;
mod profile;
mod time_table;

use std::cmp::Reverse;

use tenon_kernel::{Lit, Solver, View};

use crate::clause::{all, implying, post_all, post_any};
use crate::disjunctive::{self, Empty};
use crate::linear::{self, Relation, Sum};
use crate::{Arguments, Definition, Kind};

inventory::submit! {
    Definition {
        name: "cumulative",
        summary: "Tasks with these `starts`, and non-negative `durations` and `demands`, never need more than `capacity` at once.",
        parameters: &[
            Kind::Ints.named("starts"),
            Kind::Ints.named("durations").as_long_as(0),
            Kind::Ints.named("demands").as_long_as(0),
            Kind::Int.named("capacity"),
        ],
        validate: None,
        holds,
        post: |solver, condition, views| post(solver, condition, tasks(views), views.one(3)),
        post_negation: |solver, condition, views| post_negation(solver, condition, tasks(views), views.one(3)),
    }
}

/// A task that takes `demand` from `start` until just before `start + duration`.
#[derive(Clone, Copy, Debug)]
pub struct Task {
    /// When it starts.
    pub start: View,
    /// How long it runs.
    pub duration: View,
    /// How much of the resource it takes.
    pub demand: View,
}

fn tasks(views: &Arguments<View>) -> Vec<Task> {
    let parts = views.many(0).iter().zip(views.many(1)).zip(views.many(2));
    parts.map(|((&start, &duration), &demand)| Task { start, duration, demand }).collect()
}

fn holds(values: &Arguments<i64>) -> bool {
    let mut changes: Vec<(i128, i128)> = Vec::new();
    for ((&start, &duration), &demand) in values.many(0).iter().zip(values.many(1)).zip(values.many(2)) {
        if duration < 0 || demand < 0 || values.one(3) < 0 {
            return false;
        }
        changes.extend([(start.into(), demand.into()), (i128::from(start) + i128::from(duration), (-demand).into())]);
    }
    changes.sort_unstable();
    let mut used = 0;
    changes.iter().all(|change| {
        used += change.1;
        used <= values.one(3).into()
    })
}

/// Posts that `condition` implies that the tasks never need more than `capacity`. With no tasks, any capacity will do.
pub fn post(solver: &mut Solver, condition: Lit, mut tasks: Vec<Task>, capacity: View) {
    post_all(solver, condition, tasks.iter().flat_map(|task| [task.duration, task.demand, capacity]).map(|x| x.ge(0)));
    tasks.retain(|task| solver.bounds(task.duration).1 > 0 && solver.bounds(task.demand).1 > 0);
    let (least_capacity, most_capacity) = solver.bounds(capacity);
    if tasks.is_empty() || Sum::of(tasks.iter().map(|task| task.demand)).bounds(solver).1 <= least_capacity.into() {
        return;
    }
    for task in &tasks {
        if solver.bounds(task.demand).1 > least_capacity {
            let runs = all(solver, [condition.into(), task.duration.ge(1)]);
            linear::post(solver, runs, Sum::of([task.demand, -capacity]), Relation::Le);
        }
    }

    tasks.sort_by_key(|task| Reverse(solver.bounds(task.demand).0));
    let clash = |pair: &&[Task]| Sum::of([pair[0].demand, pair[1].demand]).bounds(solver).0 > most_capacity.into();
    let exclusive = &tasks[..1 + tasks.windows(2).take_while(clash).count()];
    let (starts, durations): (Vec<View>, Vec<View>) = exclusive.iter().map(|task| (task.start, task.duration)).unzip();
    disjunctive::post(solver, condition, &starts, &durations, Empty::Anywhere);
    if exclusive.len() < tasks.len() {
        solver.post_if(condition, time_table::TimeTable::new(tasks, capacity));
    }
}

fn post_negation(solver: &mut Solver, condition: Lit, tasks: Vec<Task>, capacity: View) {
    let signed = tasks.iter().flat_map(|task| [task.duration, task.demand]);
    let mut ways: Vec<_> = signed.map(|x| x.le(-1)).collect();
    if !tasks.is_empty() {
        let overload = overload::Overload::new(tasks, capacity);
        ways.push(implying(solver, |solver, is_overloaded| solver.post_if(is_overloaded, overload)).into());
    }
    post_any(solver, condition, ways);
}
