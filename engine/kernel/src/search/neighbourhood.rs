//! Large-neighbourhood search within the one tree (Shaw, "Using constraint programming and local search methods to
//! solve vehicle routing problems"). What is kept of the best solution is decided and not assumed, so every nogood
//! holds outside the neighbourhood too, and search leaves a neighbourhood as soon as that proves to be empty.

use std::ops::Range;

use super::run::Run;
use crate::{Atom, Solver, View};

/// The percentage of the variables that keep their values.
const KEPT_SHARE: Range<usize> = 40..90;

impl Run<'_> {
    /// Draws the variables that keep their values: by turns any, and a run of those that were stated together.
    pub(super) fn draw_neighbourhood(&mut self, objective: View) {
        let guided = self.search.guide.iter().flat_map(|phase| &phase.views).copied();
        self.kept = if self.search.guide.is_empty() { self.focus.to_vec() } else { guided.collect() };
        self.kept.retain(|x| x.base != objective.base && x.base != (-objective).base);
        let count = self.kept.len();
        if self.rng.bool() {
            self.rng.shuffle(&mut self.kept);
        } else {
            self.kept.rotate_left(self.rng.usize(..=count));
        }
        self.kept.truncate(count * self.rng.usize(KEPT_SHARE) / 100);
        self.rng.shuffle(&mut self.kept);
    }
}

impl Solver {
    /// Leads the next of `kept` that still can to its value in the best solution.
    pub(super) fn kept_decision(&self, kept: &[View], cursor: &mut u32) -> Option<Atom> {
        loop {
            let x = *kept.get(*cursor as usize)?;
            let is_possible = |&value: &i64| !self.domains.is_fixed(x) && self.domains.contains(x, value);
            match self.preferences.of(x).value.filter(is_possible) {
                Some(value) => return Some(self.towards(x, value)),
                None => *cursor += 1,
            }
        }
    }
}
