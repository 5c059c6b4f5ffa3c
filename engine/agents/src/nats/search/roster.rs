//! Who is working on which open part, as far as the coordinator can tell. No answer depends on it.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use super::queue::ACK_WAIT;

/// A worker that has been silent for this long may lose its part to one that has its ticket.
const LEASE: Duration = Duration::from_secs(1);
/// By then the queue should have delivered the ticket again, so the server may have lost it.
const OVERDUE: Duration = ACK_WAIT.saturating_add(LEASE);

#[derive(Default)]
pub(super) struct Roster(HashMap<u64, Post>);

struct Post {
    worker: Option<String>,
    /// When it was last offered or heard of.
    heard: Instant,
    can_split: bool,
}

impl Roster {
    pub fn offered(&mut self, part: u64) {
        let post = self.0.entry(part).or_insert(Post { worker: None, heard: Instant::now(), can_split: false });
        post.heard = post.heard.max(Instant::now() - LEASE);
    }

    pub fn closed(&mut self, part: u64) {
        self.0.remove(&part);
    }

    pub fn was_begun(&self, part: u64) -> bool {
        self.0.get(&part).is_some_and(|post| post.worker.is_some())
    }

    /// Lets `worker` have or keep `part`, unless that is closed or another is at work on it.
    pub fn claim(&mut self, part: u64, worker: &str, can_split: bool) -> bool {
        let is_free =
            |post: &&mut Post| post.heard.elapsed() >= LEASE || post.worker.as_ref().is_none_or(|it| it == worker);
        let post = self.0.get_mut(&part).filter(is_free);
        post.map(|post| *post = Post { worker: Some(worker.into()), heard: Instant::now(), can_split }).is_some()
    }

    /// The parts that are being searched and could be split.
    pub fn splittable(&self) -> impl Iterator<Item = u64> {
        self.0.iter().filter(|(_, post)| post.can_split && post.heard.elapsed() < LEASE).map(|(&part, _)| part)
    }

    pub fn overdue(&self) -> Vec<u64> {
        self.0.iter().filter(|(_, post)| post.heard.elapsed() >= OVERDUE).map(|(&part, _)| part).collect()
    }
}
