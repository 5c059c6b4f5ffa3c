//! The books of a search that is split into parts, apart from any transport.
//!
//! The open parts and the closed ones always cover the search space exactly once. Only the first report on a part
//! counts: it closes the part, and what it left unsearched becomes new parts, with new numbers. So a report that comes
//! twice, or from a second worker who split the part otherwise, changes nothing.

#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::ops::Range;

/// Which parts have yet to be accounted for.
#[derive(Debug)]
pub(crate) struct Ledger<P> {
    open: BTreeMap<u64, Entry<P>>,
    issued: u64,
    doubt: Option<String>,
}

#[derive(Debug)]
struct Entry<P> {
    part: P,
    /// How many splits led to it.
    depth: u32,
}

/// A worker's account of a part, but for its solutions.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub(crate) struct Account<P> {
    /// What it did not search.
    pub rest: Vec<P>,
    /// It did not look for solutions that cost this much or more.
    pub bound: Option<i64>,
    /// Why it gave some of the part up.
    pub doubt: Option<String>,
}

/// Why an account does not count, and nor do its solutions.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Refusal {
    /// The part is closed already, or was never issued.
    NotOpen,
    /// It rests on a solution that has not arrived. The part stays open.
    UnbackedBound,
}

impl<P> Ledger<P> {
    /// The `whole` space is part 0.
    pub fn new(whole: P) -> Self {
        Self { open: BTreeMap::from([(0, Entry { part: whole, depth: 0 })]), issued: 1, doubt: None }
    }

    /// The part with this number, if it is open.
    pub fn part(&self, number: u64) -> Option<&P> {
        self.open.get(&number).map(|entry| &entry.part)
    }

    /// How many splits led to an open part. The fewer, the more work it is likely to be.
    pub fn depth(&self, number: u64) -> Option<u32> {
        self.open.get(&number).map(|entry| entry.depth)
    }

    /// Closes a part, given the cost of the `best` solution that has arrived. Returns the numbers of the new parts.
    pub fn close(&mut self, number: u64, account: Account<P>, best: Option<i64>) -> Result<Range<u64>, Refusal> {
        let depth = self.depth(number).ok_or(Refusal::NotOpen)? + u32::from(account.rest.len() > 1);
        if account.bound.is_some_and(|bound| best.is_none_or(|best| bound < best)) {
            return Err(Refusal::UnbackedBound);
        }
        self.open.remove(&number);
        self.doubt = self.doubt.take().or(account.doubt);
        let numbers = self.issued..self.issued + account.rest.len() as u64;
        self.issued = numbers.end;
        self.open.extend(numbers.clone().zip(account.rest.into_iter().map(|part| Entry { part, depth })));
        Ok(numbers)
    }

    /// Whether every part is accounted for.
    pub fn is_settled(&self) -> bool {
        self.open.is_empty()
    }

    /// Whether every part was searched to its end, so that there are no further solutions, or no better ones.
    pub fn is_complete(&self) -> bool {
        self.is_settled() && self.doubt.is_none()
    }

    /// Why some part was given up, if one was.
    pub fn doubt(&self) -> Option<&str> {
        self.doubt.as_deref()
    }
}
