//! Which tags are sources.

use rustc_hash::FxHashMap;

use crate::{Problem, TermId};

/// The sources of a problem, numbered from 0.
pub(crate) struct Sources {
    by_tag: FxHashMap<TermId, usize>,
    pub count: usize,
}

impl Sources {
    /// Starts with all tags as one group, and lets each offer split the tags that it carries off from the rest.
    pub fn new(problem: &Problem) -> Self {
        let offers = || problem.variables.iter().flat_map(|variable| &variable.offers);
        let mut groups: FxHashMap<TermId, usize> = FxHashMap::default();
        let mut created = 0;
        for offer in offers() {
            let mut split = FxHashMap::default();
            for &tag in &offer.tags {
                let group = groups.entry(tag).or_default();
                *group = *split.entry(*group).or_insert_with(|| {
                    created += 1;
                    created
                });
            }
        }
        let (mut by_tag, mut numbers) = (FxHashMap::default(), FxHashMap::default());
        for &tag in offers().flat_map(|offer| &offer.tags) {
            let next = numbers.len();
            by_tag.insert(tag, *numbers.entry(groups[&tag]).or_insert(next));
        }
        Self { by_tag, count: numbers.len() }
    }

    /// The sources among `tags`, each once.
    pub fn among(&self, tags: &[TermId]) -> Vec<usize> {
        let mut sources: Vec<usize> = tags.iter().filter_map(|tag| self.by_tag.get(tag).copied()).collect();
        sources.sort_unstable();
        sources.dedup();
        sources
    }
}
