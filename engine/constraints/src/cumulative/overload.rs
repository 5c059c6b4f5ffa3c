//! At some time the tasks need more than the capacity, which is so below the peak of all that they may cover.

use tenon_kernel::{Context, Lazy, Outcome, Priority, Propagator, Subscriptions, View};

use super::Task;
use super::profile::Profile;
use crate::linear::saturate;

pub(super) struct Overload {
    tasks: Vec<Task>,
    capacity: View,
    profile: Profile,
}

impl Overload {
    pub fn new(tasks: Vec<Task>, capacity: View) -> Self {
        Self { tasks, capacity, profile: Profile::default() }
    }
}

impl Propagator for Overload {
    fn subscribe(&self, on: &mut Subscriptions) {
        for task in &self.tasks {
            on.bounds(task.start);
            on.max(task.duration);
            on.max(task.demand);
        }
        on.min(self.capacity);
        on.priority(Priority::Slow);
        on.while_undecided();
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        let parts = self.tasks.iter().filter_map(|task| {
            let (duration, demand) = (context.max(task.duration), context.max(task.demand));
            let end = context.max(task.start).saturating_add(duration);
            (duration > 0 && demand > 0).then(|| (context.min(task.start), end, demand))
        });
        let peak = saturate(self.profile.build(parts).map_or(0, |peak| peak.height));
        if peak <= context.min(self.capacity) {
            context.fail(Lazy(0))
        } else if context.is_enforced() {
            context.set(self.capacity.le(peak - 1), Lazy(0))
        } else {
            Ok(())
        }
    }
}
