//! Time-table propagation with the pointwise explanations of Schutt, Feydy, Stuckey and Wallace, "Explaining the
//! cumulative propagator" (2011).
//!
//! A task moves past a segment in steps of its duration, each explained by one point in time. Where that would take
//! many steps, one step is explained by an interval, so that the cost does not grow with the horizon.

use tenon_kernel::{Atom, Context, Domains, Outcome, Priority, Propagator, Subscriptions, View};

use super::Task;
use super::profile::{Profile, Segment};
use crate::linear::saturate;

const MAX_POINTWISE_STEPS: i64 = 8;
/// Limits are checked once in so many tasks.
const POLL_INTERVAL: usize = 256;

/// A task with its bounds at the start of the run. It surely runs from `latest_start` to `earliest_end`.
#[derive(Clone, Copy)]
struct Part {
    index: usize,
    latest_start: i64,
    earliest_end: i64,
    duration: i64,
    demand: i64,
}

impl Part {
    fn covers(&self, first: i64, last: i64) -> bool {
        self.latest_start <= first && last < self.earliest_end
    }

    /// The height of `segment` without this task.
    fn others_in(&self, segment: &Segment) -> i128 {
        segment.height - i128::from(if self.covers(segment.begin, segment.begin) { self.demand } else { 0 })
    }
}

pub(super) struct TimeTable {
    /// By falling demand, so that reasons name few of them.
    tasks: Vec<Task>,
    capacity: View,
    /// The greatest capacity at the start of the run.
    limit: i64,
    /// The tasks that make up the profile.
    compulsory: Vec<Part>,
    /// The tasks that are not fixed.
    open: Vec<Part>,
    profile: Profile,
}

impl TimeTable {
    pub fn new(tasks: Vec<Task>, capacity: View) -> Self {
        Self { tasks, capacity, limit: 0, compulsory: Vec::new(), open: Vec::new(), profile: Profile::default() }
    }

    fn load(&mut self, domains: &Domains) {
        self.limit = domains.max(self.capacity);
        self.compulsory.clear();
        self.open.clear();
        for (index, task) in self.tasks.iter().enumerate() {
            let (earliest_start, latest_start) = (domains.min(task.start), domains.max(task.start));
            let (duration, demand) = (domains.min(task.duration).max(0), domains.min(task.demand).max(0));
            let earliest_end = earliest_start.saturating_add(duration);
            let part = Part { index, latest_start, earliest_end, duration, demand };
            if latest_start < earliest_end && demand > 0 {
                self.compulsory.push(part);
            }
            if earliest_start < latest_start || !domains.is_fixed(task.duration) || !domains.is_fixed(task.demand) {
                self.open.push(part);
            }
        }
    }

    /// Adds why tasks besides `except` take at least `amount` at all times from `first` to `last`.
    fn explain_use(&self, (first, last): (i64, i64), mut amount: i128, except: Option<usize>, reason: &mut Vec<Atom>) {
        for part in self.compulsory.iter().filter(|part| part.covers(first, last) && Some(part.index) != except) {
            if amount <= 0 {
                break;
            }
            let task = &self.tasks[part.index];
            reason.extend([task.start.le(first), task.start.ge(last - part.duration + 1)]);
            let sizes = [task.duration.ge(part.duration), task.demand.ge(amount.min(part.demand.into()) as i64)];
            reason.extend(sizes.into_iter().filter(|&atom| atom != Atom::TRUE));
            amount -= i128::from(part.demand);
        }
    }

    /// Sets `atom`, since otherwise `premises` would have the task take `demand` at one of `times`, with no room.
    fn keep_out(
        &self,
        context: &mut Context<'_>,
        (part, demand): (&Part, i64),
        times: (i64, i64),
        atom: Atom,
        premises: [Atom; 3],
    ) -> Outcome {
        context.set(atom, |_: &Domains, reason: &mut Vec<Atom>| {
            reason
                .extend(premises.into_iter().chain([self.capacity.le(self.limit)]).filter(|&atom| atom != Atom::TRUE));
            self.explain_use(times, i128::from(self.limit) - i128::from(demand) + 1, Some(part.index), reason);
        })
    }

    fn blocks(&self, segment: &Segment, part: &Part) -> bool {
        part.others_in(segment) + i128::from(part.demand) > self.limit.into()
    }

    fn raise_start(&self, context: &mut Context<'_>, part: &Part) -> Outcome {
        let Task { start, duration, demand } = self.tasks[part.index];
        let mut earliest = context.min(start);
        for segment in self.profile.after(earliest) {
            if segment.begin >= earliest.saturating_add(part.duration) {
                break;
            }
            while earliest < segment.end && self.blocks(segment, part) {
                let first = segment.end.min(earliest.saturating_add(part.duration)) - 1;
                let is_far = segment.end.saturating_sub(first) / MAX_POINTWISE_STEPS > part.duration;
                let last = if is_far { segment.end - 1 } else { first };
                let premises =
                    [start.ge(first - part.duration + 1), duration.ge(part.duration), demand.ge(part.demand)];
                self.keep_out(context, (part, part.demand), (first, last), start.ge(last + 1), premises)?;
                earliest = context.min(start);
            }
        }
        Ok(())
    }

    fn lower_start(&self, context: &mut Context<'_>, part: &Part) -> Outcome {
        let Task { start, duration, demand } = self.tasks[part.index];
        let mut latest = context.max(start);
        for segment in self.profile.before(latest.saturating_add(part.duration)).iter().rev() {
            if segment.end <= latest {
                break;
            }
            while segment.begin < latest.saturating_add(part.duration) && self.blocks(segment, part) {
                let last = segment.begin.max(latest);
                let is_far = last.saturating_sub(segment.begin) / MAX_POINTWISE_STEPS > part.duration;
                let first = if is_far { segment.begin } else { last };
                let premises = [start.le(last), duration.ge(part.duration), demand.ge(part.demand)];
                self.keep_out(context, (part, part.demand), (first, last), start.le(first - part.duration), premises)?;
                latest = context.max(start);
            }
        }
        Ok(())
    }

    /// The task ends by the first time without room that it cannot start after.
    fn lower_duration(&self, context: &mut Context<'_>, part: &Part) -> Outcome {
        let Task { start, duration, demand } = self.tasks[part.index];
        let (earliest, latest) = (context.min(start), context.max(start));
        let reach = earliest.saturating_add(context.max(duration));
        let mut reached = self.profile.after(latest).iter().take_while(|segment| segment.begin < reach);
        let Some(segment) = reached.find(|segment| self.blocks(segment, part)) else { return Ok(()) };
        let time = segment.begin.max(latest);
        let premises = [start.le(time), start.ge(earliest), demand.ge(part.demand)];
        self.keep_out(context, (part, part.demand), (time, time), duration.le(time.saturating_sub(earliest)), premises)
    }

    /// The task takes no more than is left where it surely runs.
    fn lower_demand(&self, context: &mut Context<'_>, part: &Part) -> Outcome {
        let Task { start, duration, demand } = self.tasks[part.index];
        let covered = self.profile.after(part.latest_start).iter().take_while(|next| next.begin < part.earliest_end);
        let Some(segment) = covered.max_by_key(|segment| part.others_in(segment)) else { return Ok(()) };
        let time = segment.begin.max(part.latest_start);
        let left = saturate(i128::from(self.limit) - part.others_in(segment));
        let premises = [start.le(time), start.ge(time - part.duration + 1), duration.ge(part.duration)];
        self.keep_out(context, (part, left + 1), (time, time), demand.le(left), premises)
    }
}

impl Propagator for TimeTable {
    fn subscribe(&self, on: &mut Subscriptions) {
        for task in &self.tasks {
            on.bounds(task.start);
            on.min(task.duration);
            on.min(task.demand);
        }
        on.max(self.capacity);
        on.priority(Priority::Slow);
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        self.load(context);
        let parts = self.compulsory.iter().map(|part| (part.latest_start, part.earliest_end, part.demand));
        let Some(peak) = self.profile.build(parts) else { return Ok(()) };
        let needed = saturate(peak.height).min(self.limit + 1);
        context.set(self.capacity.ge(needed), |_: &Domains, reason: &mut Vec<Atom>| {
            let middle = peak.begin.midpoint(peak.end - 1);
            self.explain_use((middle, middle), needed.into(), None, reason);
        })?;

        let always_free = self.limit - needed;
        for (count, part) in self.open.iter().enumerate() {
            let task = &self.tasks[part.index];
            if part.demand > always_free {
                if part.duration > 0 && !context.is_fixed(task.start) {
                    self.raise_start(context, part)?;
                    self.lower_start(context, part)?;
                }
                if !context.is_fixed(task.duration) {
                    self.lower_duration(context, part)?;
                }
            }
            if part.latest_start < part.earliest_end && context.max(task.demand) > always_free.max(part.demand) {
                self.lower_demand(context, part)?;
            }
            if (count + 1) % POLL_INTERVAL == 0 {
                context.check_limits()?;
            }
        }
        Ok(())
    }
}
