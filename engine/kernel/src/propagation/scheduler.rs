//! Which propagators are due to run, and their state that backtracking restores.

use std::collections::{BTreeSet, VecDeque};

use super::propagator::{NO_PAYLOAD, Payload};
use crate::{Domains, Lit, Priority, Propagator, Subscriptions, View};

/// A propagator, with what the kernel needs only when it runs or explains.
pub(crate) struct Posted {
    pub propagator: Box<dyn Propagator>,
    /// The node of its group among the facts.
    pub owner: u32,
    pub subscriptions: u32,
}

/// What waking a propagator touches.
#[derive(Clone, Copy)]
struct Status {
    slack: i64,
    alarm: i64,
    condition: Lit,
    priority: Priority,
    payload: Payload,
    refutes: bool,
    queued: bool,
    retired: bool,
    fresh: bool,
}

#[derive(Default)]
struct Memory {
    cells: Vec<u64>,
    tags: Vec<u32>,
}

enum Undo {
    Slack { propagator: u32, slack: i64, alarm: i64 },
    Cell { propagator: u32, index: u32, value: u64 },
    Fresh(u32),
    Retired(u32),
}

#[derive(Default)]
pub(crate) struct Scheduler {
    statuses: Vec<Status>,
    memories: Vec<Option<Box<Memory>>>,
    queues: [VecDeque<u32>; 4],
    undo: Vec<Undo>,
    /// The propagators that wait for notices, after what each waits for.
    pub listeners: BTreeSet<(View, u32)>,
}

impl Scheduler {
    /// Sets up a new or reused slot, and queues it.
    pub fn enrol(&mut self, propagator: u32, condition: Lit, on: &Subscriptions) {
        let index = propagator as usize;
        let status = Status {
            slack: 0,
            alarm: 0,
            condition,
            priority: on.priority,
            payload: on.payload,
            refutes: on.refutes,
            queued: self.statuses.get(index).is_some_and(|old| old.queued),
            retired: false,
            fresh: true,
        };
        let memory = (on.cells > 0 || on.payload == Payload::Tag)
            .then(|| Box::new(Memory { cells: vec![0; on.cells], tags: Vec::new() }));
        if index == self.statuses.len() {
            self.statuses.push(status);
            self.memories.push(memory);
        } else {
            self.statuses[index] = status;
            self.memories[index] = memory;
        }
        self.listeners.extend(on.notices.iter().map(|&x| (x, propagator)));
        self.enqueue(propagator);
    }

    pub fn condition(&self, propagator: u32) -> Lit {
        self.statuses[propagator as usize].condition
    }

    /// Whether nothing can wake it until domains grow.
    pub fn is_idle(&self, domains: &Domains, propagator: u32) -> bool {
        let status = &self.statuses[propagator as usize];
        status.retired || domains.is_false(status.condition)
    }

    /// Tells a propagator that a subscription with this payload fired, with a bound that rose by `steps`.
    #[inline]
    pub fn wake(&mut self, domains: &Domains, propagator: u32, payload: u32, steps: i64) {
        let status = &mut self.statuses[propagator as usize];
        if status.retired || domains.is_false(status.condition) {
            return;
        }
        if payload != NO_PAYLOAD {
            if status.payload == Payload::Weight {
                self.undo.push(Undo::Slack { propagator, slack: status.slack, alarm: status.alarm });
                // Only a fresh propagator, which ignores its slack, can get near wrapping.
                status.slack = status.slack.wrapping_sub(steps.wrapping_mul(payload.into()));
                if status.slack >= status.alarm {
                    return;
                }
            } else if let Some(memory) = &mut self.memories[propagator as usize] {
                memory.tags.push(payload);
            }
        }
        self.enqueue(propagator);
    }

    pub fn notify(&mut self, domains: &Domains, x: View) {
        let listeners: Vec<_> = self.listeners.range((x, 0)..=(x, u32::MAX)).map(|entry| entry.1).collect();
        listeners.into_iter().for_each(|propagator| self.wake(domains, propagator, NO_PAYLOAD, 0));
    }

    /// Queues all that wait for notices, since what they read may have grown.
    pub fn refresh_listeners(&mut self) {
        let listeners: Vec<_> = self.listeners.iter().map(|entry| entry.1).collect();
        listeners.into_iter().for_each(|propagator| self.refresh(propagator));
    }

    /// Queues a propagator whose domains have grown at the root.
    pub fn refresh(&mut self, propagator: u32) {
        let status = &mut self.statuses[propagator as usize];
        (status.retired, status.fresh) = (false, true);
        self.enqueue(propagator);
    }

    #[inline]
    fn enqueue(&mut self, propagator: u32) {
        let status = &mut self.statuses[propagator as usize];
        if !status.queued {
            status.queued = true;
            self.queues[status.priority as usize].push_back(propagator);
        }
    }

    #[inline]
    pub fn pop(&mut self) -> Option<(u32, Priority)> {
        let propagator = self.queues.iter_mut().find_map(VecDeque::pop_front)?;
        let status = &mut self.statuses[propagator as usize];
        status.queued = false;
        Some((propagator, status.priority))
    }

    /// The condition and whether the run is fresh, unless the condition keeps the propagator from running.
    #[inline]
    pub fn begin_run(&mut self, domains: &Domains, propagator: u32) -> Option<(Lit, bool)> {
        let status = &mut self.statuses[propagator as usize];
        if domains.trail.truth(status.condition) < i8::from(!status.refutes) {
            return None;
        }
        let fresh = std::mem::take(&mut status.fresh);
        if fresh {
            self.undo.push(Undo::Fresh(propagator));
        }
        Some((status.condition, fresh))
    }

    #[inline]
    pub fn drop_tags(&mut self, propagator: u32) {
        if self.statuses[propagator as usize].payload == Payload::Tag {
            self.memory(propagator).tags.clear();
        }
    }

    pub fn queued(&self) -> impl Iterator<Item = u32> + '_ {
        self.queues.iter().flatten().copied()
    }

    /// Sorts the queues by age, or against it, and returns how many propagators wait.
    pub fn sort(&mut self, oldest_first: bool) -> usize {
        for queue in &mut self.queues {
            queue.make_contiguous().sort_unstable_by_key(|&id| if oldest_first { id } else { !id });
        }
        self.queues.iter().map(VecDeque::len).sum()
    }

    pub fn retire(&mut self, propagator: u32) {
        self.statuses[propagator as usize].retired = true;
        self.undo.push(Undo::Retired(propagator));
    }

    #[inline]
    pub fn next_tag(&mut self, propagator: u32) -> Option<usize> {
        self.memory(propagator).tags.pop().map(|tag| tag as usize)
    }

    #[inline]
    pub fn cells(&self, propagator: u32) -> &[u64] {
        self.memories[propagator as usize].as_ref().map_or(&[], |memory| &memory.cells)
    }

    #[inline]
    pub fn set_cell(&mut self, propagator: u32, index: usize, value: u64) {
        let old = std::mem::replace(&mut self.memory(propagator).cells[index], value);
        if old != value {
            self.undo.push(Undo::Cell { propagator, index: index as u32, value: old });
        }
    }

    #[inline]
    pub fn slack(&self, propagator: u32) -> i64 {
        self.statuses[propagator as usize].slack
    }

    #[inline]
    pub fn set_slack(&mut self, propagator: u32, slack: i64, alarm: i64) {
        let status = &mut self.statuses[propagator as usize];
        self.undo.push(Undo::Slack { propagator, slack: status.slack, alarm: status.alarm });
        (status.slack, status.alarm) = (slack, alarm);
    }

    /// A mark for [`undo_to`](Self::undo_to).
    pub fn mark(&self) -> usize {
        self.undo.len()
    }

    /// Empties the queues, and restores the state of all propagators.
    pub fn undo_to(&mut self, mark: usize) {
        while let Some((propagator, _)) = self.pop() {
            self.drop_tags(propagator);
        }
        for undo in self.undo.drain(mark..).rev() {
            match undo {
                Undo::Slack { propagator, slack, alarm } => {
                    let status = &mut self.statuses[propagator as usize];
                    (status.slack, status.alarm) = (slack, alarm);
                }
                Undo::Cell { propagator, index, value } => {
                    self.memories[propagator as usize].get_or_insert_default().cells[index as usize] = value;
                }
                Undo::Fresh(propagator) => self.statuses[propagator as usize].fresh = true,
                Undo::Retired(propagator) => self.statuses[propagator as usize].retired = false,
            }
        }
    }

    /// Makes the present state that of the root.
    pub fn commit(&mut self) {
        self.undo.clear();
    }

    #[inline]
    fn memory(&mut self, propagator: u32) -> &mut Memory {
        self.memories[propagator as usize].get_or_insert_default()
    }
}
