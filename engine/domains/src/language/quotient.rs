//! Quotients: what is left of a concatenation when one side is taken away.

use rustc_hash::FxHashSet;

use super::class::Class;
use super::store::Run;
use super::{Budget, Language, Store, Unknown};

impl Store {
    /// The strings `y` for which some `x` of `prefixes` puts `xy` in `whole`.
    pub fn left_quotient(
        &mut self,
        whole: Language,
        prefixes: Language,
        budget: &mut Budget,
    ) -> Result<Language, Unknown> {
        self.query(budget, |store, budget| store.remainders(whole, prefixes, budget))
    }

    /// The strings `x` for which some `y` of `suffixes` puts `xy` in `whole`.
    pub fn right_quotient(
        &mut self,
        whole: Language,
        suffixes: Language,
        budget: &mut Budget,
    ) -> Result<Language, Unknown> {
        self.query(budget, |store, budget| {
            let (whole, prefixes) = (store.reverse(whole), store.reverse(suffixes));
            let remainders = store.remainders(whole, prefixes, budget)?;
            Ok(store.reverse(remainders))
        })
    }

    /// Walks both languages in step, and unites the states of `whole` at which a prefix ends.
    fn remainders(&mut self, whole: Language, prefixes: Language, budget: &mut Budget) -> Result<Language, Unknown> {
        let mut pending = vec![(whole, prefixes)];
        let mut seen = FxHashSet::from_iter([(whole, prefixes)]);
        let mut remainders = Vec::new();
        while let Some((rest, prefix)) = pending.pop() {
            if rest == Language::ALL && self.inhabited(prefix, budget)? {
                return Ok(Language::ALL);
            }
            if self.nullable(prefix) && self.inhabited(rest, budget)? {
                remainders.push(rest);
            }
            let prefix_edges = self.edges(prefix, budget)?;
            if prefix_edges.is_empty() {
                continue;
            }
            for left in &*self.edges(rest, budget)? {
                for right in &*prefix_edges {
                    budget.step(self.memory())?;
                    if self.bounds(right.target).min <= self.bounds(left.target).max
                        && self.classes.intersection(left.class, right.class) != Class::NONE
                        && seen.insert((left.target, right.target))
                    {
                        budget.visit()?;
                        pending.push((left.target, right.target));
                    }
                }
            }
        }
        Ok(self.union_joining_runs(remainders))
    }

    /// A union in which runs of one class that touch are joined, so that a counted loop's remainders stay counted.
    fn union_joining_runs(&mut self, mut terms: Vec<Language>) -> Language {
        let mut runs: Vec<Run> = terms.iter().filter_map(|&term| self.as_run(term)).collect();
        terms.retain(|&term| self.as_run(term).is_none());
        runs.sort_unstable();
        runs.dedup_by(|next, kept| {
            let touches = next.class == kept.class && next.min <= kept.max.saturating_add(1);
            if touches {
                kept.max = kept.max.max(next.max);
            }
            touches
        });
        let has_empty_string = terms.contains(&Language::EMPTY_STRING);
        for run in runs {
            terms.push(self.run(if has_empty_string && run.min == 1 { Run { min: 0, ..run } } else { run }));
        }
        self.union(terms)
    }
}
