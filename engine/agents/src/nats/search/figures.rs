//! The sizes and times of a shared search.

use std::collections::HashSet;

/// What a [`Coordinator`](super::Coordinator) has seen, over all its jobs.
#[derive(Clone, Debug, Default)]
pub struct Figures {
    /// The names of the workers that finished a part.
    pub workers: HashSet<String>,
    /// The time that each part took to search.
    pub part_seconds: Vec<f32>,
    /// How often a part was begun that some worker had begun before.
    pub repeated_parts: u64,
    /// The size of the largest network.
    pub model_bytes: usize,
    /// The longest time that a worker took to fetch, read and lower a network.
    pub loading_seconds: f32,
    /// The size of all parts, as they were sent.
    pub part_bytes: usize,
    /// The size of all reports on them.
    pub report_bytes: usize,
    /// How many requests of workers were served.
    pub requests: u64,
    /// The time that this took, with checking and printing solutions.
    pub serving_seconds: f32,
}
