//! The lengths that a language's strings can have.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::store::UNBOUNDED;
use super::{Budget, Language, Store, Unknown};

/// How long the strings of a language get.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GreatestLength {
    /// The language is empty.
    NoString,
    /// The longest string has so many characters.
    Finite(u64),
    /// There is no longest string.
    Infinite,
}

/// A state on the path of a depth-first search.
struct Frame {
    state: Language,
    /// The successors still to be measured, the most promising last.
    successors: Vec<Language>,
    longest: u64,
}

impl Store {
    /// Bounds on the lengths of the language's strings, from its shape alone. They need not be tight.
    pub fn length_bounds(&self, language: Language) -> (u64, u64) {
        let bounds = self.bounds(language);
        (bounds.min, bounds.max)
    }

    /// The length of a shortest string, or `None` if the language is empty.
    pub fn least_length(&mut self, language: Language, budget: &mut Budget) -> Result<Option<u64>, Unknown> {
        self.next_length(language, 0, budget)
    }

    /// The least length, `from` or more, that a string of the language has.
    pub fn next_length(&mut self, language: Language, from: u64, budget: &mut Budget) -> Result<Option<u64>, Unknown> {
        self.query(budget, |store, budget| store.length_from(language, from, budget))
    }

    pub(super) fn length_from(
        &mut self,
        term: Language,
        from: u64,
        budget: &mut Budget,
    ) -> Result<Option<u64>, Unknown> {
        let window = self.lengths(from..);
        let long_enough = self.intersection([term, window]);
        self.shortest_length(long_enough, budget)
    }

    /// Whether the language has finitely many strings.
    pub fn is_finite(&mut self, language: Language, budget: &mut Budget) -> Result<bool, Unknown> {
        Ok(self.bounds(language).max < UNBOUNDED || self.greatest_length(language, budget)? != GreatestLength::Infinite)
    }

    /// The length of a longest string. One that does not fit below `u64::MAX` is [`Unknown`].
    pub fn greatest_length(&mut self, language: Language, budget: &mut Budget) -> Result<GreatestLength, Unknown> {
        self.query(budget, |store, budget| {
            if !store.inhabited(language, budget)? {
                return Ok(GreatestLength::NoString);
            }
            Ok(store.longest_path(language, budget)?.map_or(GreatestLength::Infinite, GreatestLength::Finite))
        })
    }

    /// Enters only states that have a string, so the first cycle proves the language infinite, which gives `None`.
    fn longest_path(&mut self, start: Language, budget: &mut Budget) -> Result<Option<u64>, Unknown> {
        // A state that is on the path has no length yet.
        let mut longest: FxHashMap<Language, Option<u64>> = FxHashMap::default();
        let mut path: Vec<Frame> = Vec::new();
        let mut state = start;
        loop {
            let bounds = self.bounds(state);
            let mut measured = match longest.get(&state) {
                Some(&Some(length)) => Some(length),
                Some(None) => return Ok(None),
                None if bounds.exact && bounds.max == UNBOUNDED => return Ok(None),
                None if bounds.exact => Some(bounds.max),
                None if !self.inhabited(state, budget)? => None,
                None => {
                    budget.visit()?;
                    longest.insert(state, None);
                    let mut successors: Vec<_> = self.edges(state, budget)?.iter().map(|edge| edge.target).collect();
                    budget.scratch += size_of_val(&*successors);
                    successors.sort_by_cached_key(|next| {
                        (longest.get(next) == Some(&None), self.bounds(*next).max, Reverse(self.exclusions(*next)))
                    });
                    path.push(Frame { state, successors, longest: 0 });
                    None
                }
            };
            state = loop {
                budget.step(self.memory())?;
                let Some(frame) = path.last_mut() else { return Ok(measured) };
                if let Some(length) = measured {
                    frame.longest = frame.longest.max(length + 1);
                }
                if frame.longest == UNBOUNDED {
                    return Err(Unknown::States);
                }
                let may_grow = frame.longest < self.bounds(frame.state).max;
                if let Some(next) =
                    frame.successors.pop().filter(|&next| may_grow && self.bounds(next).max >= frame.longest)
                {
                    break next;
                }
                measured = Some(frame.longest);
                longest.insert(frame.state, measured);
                path.pop();
            };
        }
    }
}
