//! Overload checking and edge finding in O(n log n), explained by time windows as in Vilím, "Computing Explanations
//! for the Unary Resource Constraint" (2005).
//!
//! The orders of pairs enforce the constraint without it, so it runs less often while it finds nothing.

use tenon_kernel::{Atom, Context, Domains, Outcome, Priority, Propagator, Subscriptions, View};

use super::tree::Tree;
use crate::backoff::Backoff;
use crate::boxes::Span;

/// A task takes part while its start, and its duration times the number of tasks, are within this.
const MAX_TIME: i64 = 1 << 59;
/// After each so many runs in a row that find nothing, it sits out one more call between runs.
const PATIENCE: u32 = 16;

/// A task cut to its least duration, in time that runs forwards or backwards.
#[derive(Clone, Copy)]
struct Task {
    span: Span,
    is_mirrored: bool,
    duration: i64,
    release: i64,
    deadline: i64,
}

impl Task {
    /// Its start as a view and an offset.
    fn start(&self) -> (View, i64) {
        if self.is_mirrored { (-self.span.start, -self.duration) } else { (self.span.start, 0) }
    }

    fn starts_from(&self, time: i64) -> Atom {
        let (view, offset) = self.start();
        view.ge(time - offset)
    }

    fn ends_by(&self, time: i64) -> Atom {
        !self.starts_from(time - self.duration + 1)
    }

    fn lasts(&self) -> Atom {
        self.span.length.ge(self.duration)
    }
}

pub(super) struct EdgeFinding {
    spans: Vec<Span>,
    /// By release.
    tasks: Vec<Task>,
    /// The deadline and the index of each task, ascending. Θ is always a prefix of it.
    deadlines: Vec<(i64, usize)>,
    tree: Tree,
    backoff: Backoff,
}

impl EdgeFinding {
    pub fn new(spans: Vec<Span>) -> Self {
        Self { spans, tasks: Vec::new(), deadlines: Vec::new(), tree: Tree::default(), backoff: Backoff::new(PATIENCE) }
    }

    fn load(&mut self, domains: &Domains, is_mirrored: bool) {
        let durations = 1..MAX_TIME / self.spans.len() as i64;
        self.tasks.clear();
        for &span in &self.spans {
            let (min, max, duration) = (domains.min(span.start), domains.max(span.start), domains.min(span.length));
            if durations.contains(&duration) && min > -MAX_TIME && max < MAX_TIME {
                let (release, deadline) = if is_mirrored { (-max - duration, -min) } else { (min, max + duration) };
                self.tasks.push(Task { span, is_mirrored, duration, release, deadline });
            }
        }
        self.tasks.sort_unstable_by_key(|task| task.release);
        self.deadlines.clear();
        self.deadlines.extend(self.tasks.iter().enumerate().map(|(index, task)| (task.deadline, index)));
        self.deadlines.sort_unstable();
        self.tree.fill(self.tasks.iter().map(|task| (task.release, task.duration)));
    }

    fn raise_starts(&mut self, context: &mut Context<'_>) -> Outcome {
        for &last @ (deadline, leaf) in self.deadlines.iter().rev() {
            let end = self.tree.end();
            if end > deadline {
                self.backoff.note_find();
                return context.fail(|_: &Domains, reason: &mut Vec<Atom>| self.explain_window(last, None, reason));
            }
            while let Some(late) = self.tree.late_candidate(deadline) {
                if end > self.tasks[late].release {
                    self.backoff.note_find();
                    context.set(self.tasks[late].starts_from(end), |_: &Domains, reason: &mut Vec<Atom>| {
                        self.explain_window(last, Some(late), reason);
                    })?;
                }
                self.tree.remove(late);
            }
            self.tree.make_candidate(leaf);
        }
        Ok(())
    }

    /// The fewest of the tasks that `is_chosen`, taken from the latest release, that cannot be done before `time`: the
    /// first one's index, and the earliest release for which that is still so.
    fn block(&self, time: i64, is_chosen: impl Fn(usize) -> bool) -> (usize, i64) {
        let mut release = time;
        let first = (0..self.tasks.len()).rev().filter(|&index| is_chosen(index)).find(|&index| {
            release -= self.tasks[index].duration;
            self.tasks[index].release >= release
        });
        (first.expect("the tree has found such tasks"), release)
    }

    /// Adds why Θ, which ends with `last`, overruns its deadline; or why it would with `late`, and when it ends.
    fn explain_window(&self, last: (i64, usize), late: Option<usize>, reason: &mut Vec<Atom>) {
        let is_in_set = |index: usize| (self.tasks[index].deadline, index) <= last;
        let overload = self.block(last.0 + 1, |index| is_in_set(index) || Some(index) == late);
        let mut blocks = [overload; 2];
        if let Some(late) = late {
            reason.extend([self.tasks[late].starts_from(overload.1), self.tasks[late].lasts()]);
            blocks[1] = self.block(self.tree.end(), is_in_set);
        }
        for (index, task) in self.tasks.iter().enumerate().filter(|entry| is_in_set(entry.0)) {
            if let Some(release) = blocks.iter().filter(|block| index >= block.0).map(|block| block.1).max() {
                reason.extend([task.starts_from(release), task.ends_by(last.0), task.lasts()]);
            }
        }
    }
}

impl Propagator for EdgeFinding {
    fn subscribe(&self, on: &mut Subscriptions) {
        for span in &self.spans {
            on.bounds(span.start);
            on.min(span.length);
        }
        on.priority(Priority::Slow);
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        if self.backoff.sits_out(context) {
            return Ok(());
        }
        for is_mirrored in [false, true] {
            self.load(context, is_mirrored);
            self.raise_starts(context)?;
        }
        Ok(())
    }
}
