//! Walks along single strings: membership, the common prefix, and enumeration.

use super::class::{Class, Ranked};
use super::store::Node;
use super::{Budget, Language, Store, Unknown};

impl Store {
    /// Whether the whole of `text` is in the language. It spends memory and time, but none of the budget's states.
    pub fn contains(&mut self, language: Language, text: &str, budget: &mut Budget) -> Result<bool, Unknown> {
        let length = text.chars().count() as u64;
        self.query(budget, |store, budget| {
            // Conjuncts are matched one by one, which spares their product.
            for conjunct in store.conjuncts(&language).to_vec() {
                let (term, wanted) = match *store.node(conjunct) {
                    Node::Complement(inner) => (inner, false),
                    _ => (conjunct, true),
                };
                if store.accepts(term, text, length, budget)? != wanted {
                    return Ok(false);
                }
            }
            Ok(true)
        })
    }

    fn accepts(&mut self, term: Language, text: &str, mut left: u64, budget: &mut Budget) -> Result<bool, Unknown> {
        let (mut states, mut next) = (vec![term], Vec::new());
        for character in text.chars() {
            left -= 1;
            for state in states.drain(..) {
                for edge in &*self.edges(state, budget)? {
                    let bounds = self.bounds(edge.target);
                    if (bounds.min..=bounds.max).contains(&left) && self.classes.contains(edge.class, character) {
                        next.push(edge.target);
                    }
                }
            }
            next.sort_unstable();
            next.dedup();
            if next.is_empty() {
                return Ok(false);
            }
            std::mem::swap(&mut states, &mut next);
        }
        Ok(states.into_iter().any(|state| self.nullable(state)))
    }

    /// The longest string that all strings of the language start with, or `None` if the language is empty.
    pub fn prefix(&mut self, language: Language, budget: &mut Budget) -> Result<Option<String>, Unknown> {
        self.query(budget, |store, budget| {
            if !store.inhabited(language, budget)? {
                return Ok(None);
            }
            let (mut prefix, mut state) = (String::new(), language);
            while !store.nullable(state) {
                budget.visit()?;
                let mut first = Class::NONE;
                for edge in &*store.edges(state, budget)? {
                    if store.inhabited(edge.target, budget)? {
                        first = store.classes.union(first, edge.class);
                        if store.classes.single(first).is_none() {
                            break;
                        }
                    }
                }
                let Some(character) = store.classes.single(first) else { break };
                prefix.push(character);
                state = store.after(state, character, budget)?;
            }
            Ok(Some(prefix))
        })
    }

    /// The first string of the language that comes after `previous`, or its very first. `None` if there is no more.
    ///
    /// Shorter strings come first. Those of one length are in dictionary order, with the characters ordered `a-z`,
    /// `0-9`, `A-Z`, ASCII punctuation, space, the rest of Unicode, and control characters last. Passing each result
    /// back in enumerates the language, every string once. `previous` need not be in the language, so an enumeration
    /// can go on after the language was narrowed.
    ///
    /// ```
    /// # use tenon_domains::language::{Budget, Store};
    /// let mut store = Store::new();
    /// let language = store.parse("ab|a|1")?;
    /// let mut all: Vec<String> = Vec::new();
    /// while let Some(next) = store.next_string(language, all.last().map(String::as_str), &mut Budget::default())? {
    ///     all.push(next);
    /// }
    /// assert_eq!(all, ["a", "1", "ab"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn next_string(
        &mut self,
        language: Language,
        previous: Option<&str>,
        budget: &mut Budget,
    ) -> Result<Option<String>, Unknown> {
        self.query(budget, |store, budget| {
            if let Some(previous) = previous
                && let Some(next) = store.next_of_same_length(language, previous, budget)?
            {
                return Ok(Some(next));
            }
            let from = previous.map_or(0, |previous| previous.chars().count() as u64 + 1);
            let Some(length) = store.length_from(language, from, budget)? else { return Ok(None) };
            let state = store.with_length(language, length);
            store.completed(String::new(), state, budget).map(Some)
        })
    }

    fn next_of_same_length(
        &mut self,
        language: Language,
        previous: &str,
        budget: &mut Budget,
    ) -> Result<Option<String>, Unknown> {
        let mut state = self.with_length(language, previous.chars().count() as u64);
        let mut path = Vec::new();
        for (offset, character) in previous.char_indices() {
            budget.visit()?;
            path.push((state, offset, character));
            state = self.after(state, character, budget)?;
        }
        for (state, offset, character) in path.into_iter().rev() {
            if let Some(next) = self.next_character(state, Some(Ranked::new(character)), budget)? {
                let rest = self.after(state, next, budget)?;
                return self.completed(format!("{}{next}", &previous[..offset]), rest, budget).map(Some);
            }
        }
        Ok(None)
    }

    /// Appends the first string of `state`, which has some, all of one length.
    fn completed(&mut self, mut text: String, mut state: Language, budget: &mut Budget) -> Result<String, Unknown> {
        while let Some(character) = self.next_character(state, None, budget)? {
            budget.visit()?;
            text.push(character);
            state = self.after(state, character, budget)?;
        }
        Ok(text)
    }

    /// The first character after `after` that some string of `state` starts with.
    fn next_character(
        &mut self,
        state: Language,
        after: Option<Ranked>,
        budget: &mut Budget,
    ) -> Result<Option<char>, Unknown> {
        let edges = self.edges(state, budget)?;
        let mut choices: Vec<_> =
            edges.iter().filter_map(|edge| Some((self.classes.preferred(edge.class, after)?, edge.target))).collect();
        choices.sort_unstable();
        for (choice, target) in choices {
            if self.inhabited(target, budget)? {
                return Ok(Some(choice.character));
            }
        }
        Ok(None)
    }
}
