//! All the lengths of a language at once. From some point on they repeat.

use rustc_hash::FxHashMap;

use super::{Budget, Language, Store, Unknown};

/// The lengths that the strings of a language have.
#[derive(Clone, Debug)]
pub struct LengthSet {
    /// The lengths below `end`, ascending.
    lengths: Vec<u64>,
    /// What holds from `start` up to `end` repeats for ever.
    start: u64,
    end: u64,
}

impl LengthSet {
    /// The least length that is `from` or more. It stops at `u64::MAX`.
    pub fn next(&self, from: u64) -> Option<u64> {
        let period = self.end - self.start;
        let skipped = from.saturating_sub(self.start) / period * period;
        let first_from = |from| self.lengths.get(self.lengths.partition_point(|&length| length < from)).copied();
        let found = first_from(from - skipped).or_else(|| Some(first_from(self.start)? + period))?;
        Some(found.saturating_add(skipped))
    }
}

impl Store {
    /// Every length of the language. It explores all states, and then answers for any length at once.
    pub fn length_set(&mut self, language: Language, budget: &mut Budget) -> Result<LengthSet, Unknown> {
        self.query(budget, |store, budget| {
            let (mut seen, mut lengths) = (FxHashMap::default(), Vec::new());
            // The states that strings of `end` characters lead to.
            let (mut layer, mut end) = (vec![language], 0);
            loop {
                if let Some(&start) = seen.get(&layer) {
                    return Ok(LengthSet { lengths, start, end });
                }
                if layer.iter().any(|&state| store.nullable(state)) {
                    lengths.push(end);
                }
                let mut next = Vec::new();
                for &state in &layer {
                    budget.visit()?;
                    next.extend(store.edges(state, budget)?.iter().map(|edge| edge.target));
                }
                next.sort_unstable();
                next.dedup();
                next.shrink_to_fit();
                seen.insert(std::mem::replace(&mut layer, next), end);
                end += 1;
            }
        })
    }
}
