//! Best-first search for a string: emptiness, inclusion and shortest strings.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::boolean::{Terms, has_all};
use super::class::Class;
use super::store::{Node, Run};
use super::{Budget, Language, Store, Unknown};

/// How many of the oldest, and of the newest, comparable states are asked whether they include a new one.
const STATES_COMPARED: usize = 12;

/// A shorter string is always searched for, which also prefers the best characters among alternatives.
const LONG: u64 = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    /// Any state that is known to have a string. The distance from the start is ignored.
    AnyString,
    /// The nearest state that has the empty string, by A* with the terms' lower bounds on length.
    Shortest,
}

/// How a state was reached.
#[derive(Clone, Copy)]
struct Arrival {
    from: Language,
    character: char,
    distance: u64,
}

/// A reached state, without the required terms under which it is filed.
struct Reached {
    run: Run,
    excluded: Terms,
    distance: u64,
}

/// Reached states, filed so that a state that lies within one of them can be skipped, as antichain algorithms do.
#[derive(Default)]
struct Antichain(FxHashMap<Terms, Vec<Reached>>);

impl Antichain {
    /// Files the state and returns `true`, unless it lies within one that is no farther from the start.
    fn admit(&mut self, store: &mut Store, state: Language, distance: u64, budget: &mut Budget) -> bool {
        if !matches!(store.node(state), Node::Intersection(_) | Node::Complement(_)) {
            return true;
        }
        let parts = store.conjunction([state]);
        let bytes = 256 + size_of::<Language>() * (parts.required.len() + parts.excluded.len());
        let peers = self.0.entry(parts.required).or_insert_with(|| Vec::with_capacity(1));
        let (oldest, rest) = peers.split_at(peers.len().min(STATES_COMPARED));
        let included = oldest.iter().chain(rest.iter().rev().take(STATES_COMPARED)).any(|peer| {
            peer.distance <= distance
                && store.run_includes(peer.run, parts.run)
                && has_all(&parts.excluded, &peer.excluded)
        });
        if !included {
            budget.scratch += bytes;
            peers.push(Reached { run: parts.run, excluded: parts.excluded, distance });
        }
        !included
    }
}

impl Store {
    /// Whether the language has no string.
    pub fn is_empty(&mut self, language: Language, budget: &mut Budget) -> Result<bool, Unknown> {
        self.query(budget, |store, budget| Ok(!store.inhabited(language, budget)?))
    }

    /// Whether every string of `inner` is in `outer`.
    pub fn is_subset(&mut self, inner: Language, outer: Language, budget: &mut Budget) -> Result<bool, Unknown> {
        self.query(budget, |store, budget| {
            let outside = store.complement(outer);
            let stray = store.intersection([inner, outside]);
            Ok(!store.inhabited(stray, budget)?)
        })
    }

    /// A shortest string, or `None` if the language is empty.
    ///
    /// If one of that length is all printable ASCII then so is the result; failing that, if one has no control
    /// character then the result has none. The preference is dropped if it alone would exhaust the budget.
    pub fn shortest(&mut self, language: Language, budget: &mut Budget) -> Result<Option<String>, Unknown> {
        if let Some(found) = self.query(budget, |store, budget| store.spelled_out(language, budget))? {
            return Ok(Some(found));
        }
        let Some(found) = self.query(budget, |store, budget| store.search(language, Goal::Shortest, budget))? else {
            return Ok(None);
        };
        let length = found.chars().count() as u64;
        for alphabet in [&[' '..='~'][..], &[' '..='~', '\u{A0}'..=char::MAX]] {
            let class = self.classes.of_ranges(alphabet.iter().cloned());
            if found.chars().all(|character| self.classes.contains(class, character)) {
                break;
            }
            let readable = self.query(budget, |store, budget| {
                let run = store.run(Run { class, min: length, max: length });
                let readable = store.intersection([language, run]);
                store.search(readable, Goal::Shortest, budget)
            });
            match readable {
                Ok(None) => {}
                Err(Unknown::States | Unknown::Memory) => break,
                Ok(Some(_)) | Err(Unknown::Interrupted) => return readable,
            }
        }
        Ok(Some(found))
    }

    /// A long shortest string of printable ASCII, if the shape of the term shows one. That needs no derivatives.
    fn spelled_out(&mut self, language: Language, budget: &mut Budget) -> Result<Option<String>, Unknown> {
        let bounds = self.bounds(language);
        if !bounds.exact || bounds.min < LONG {
            return Ok(None);
        }
        // Terms, each with how often it is still to be written.
        let (mut text, mut pending) = (String::new(), vec![(language, 1)]);
        while let Some((term, count)) = pending.pop() {
            budget.step(self.memory() + text.capacity())?;
            let least = self.bounds(term).min;
            if least == 0 {
                continue;
            }
            pending.extend((count > 1).then(|| (term, count - 1)));
            match *self.node(term) {
                Node::Concat(head, tail) => pending.extend([(tail, 1), (head, 1)]),
                Node::Loop(body, min, _) => pending.push((body, min)),
                Node::Union(ref members) => {
                    pending.extend(members.iter().find(|&&one| self.bounds(one).min == least).map(|&one| (one, 1)));
                }
                Node::Class(class) => match self.classes.preferred(class, None) {
                    Some(best) if (' '..='~').contains(&best.character) => text.push(best.character),
                    _ => return Ok(None),
                },
                _ => return Ok(None),
            }
        }
        Ok(Some(text))
    }

    pub(super) fn with_length(&mut self, language: Language, length: u64) -> Language {
        let window = self.run(Run { class: Class::ANY, min: length, max: length });
        self.intersection([language, window])
    }

    pub(super) fn inhabited(&mut self, term: Language, budget: &mut Budget) -> Result<bool, Unknown> {
        match self.entry(term).inhabited {
            Some(known) => Ok(known),
            None => Ok(self.search(term, Goal::AnyString, budget)?.is_some()),
        }
    }

    pub(super) fn shortest_length(&mut self, term: Language, budget: &mut Budget) -> Result<Option<u64>, Unknown> {
        let bounds = self.bounds(term);
        if bounds.exact {
            return Ok(Some(bounds.min));
        }
        Ok(self.search(term, Goal::Shortest, budget)?.map(|text| text.chars().count() as u64))
    }

    /// The characters that lead from `start` to the goal. Records which states this proves to be empty or not.
    fn search(&mut self, start: Language, goal: Goal, budget: &mut Budget) -> Result<Option<String>, Unknown> {
        let scratch = budget.scratch;
        let mut arrivals = FxHashMap::default();
        let end = self.explore(start, goal, &mut arrivals, budget)?;
        budget.scratch = scratch;
        let Some(mut state) = end else {
            arrivals.into_keys().for_each(|state| self.set_inhabited(state, false));
            return Ok(None);
        };
        let mut backwards = Vec::new();
        while state != start {
            let Arrival { from, character, .. } = arrivals[&state];
            self.set_inhabited(from, true);
            backwards.push(character);
            state = from;
        }
        Ok(Some(backwards.into_iter().rev().collect()))
    }

    fn explore(
        &mut self,
        start: Language,
        goal: Goal,
        arrivals: &mut FxHashMap<Language, Arrival>,
        budget: &mut Budget,
    ) -> Result<Option<Language>, Unknown> {
        let mut antichain = Antichain::default();
        antichain.admit(self, start, 0, budget);
        arrivals.insert(start, Arrival { from: start, character: '\0', distance: 0 });
        // Least estimate first; then the deepest, the one that excludes least, and the one by the best character.
        let mut queue = BinaryHeap::from([Reverse((0, Reverse(0_u64), 0, None, start))]);
        let mut successors = Vec::new();
        while let Some(Reverse((estimate, Reverse(depth), _, _, from))) = queue.pop() {
            if self.nullable(from) || (goal == Goal::AnyString && self.entry(from).inhabited == Some(true)) {
                return Ok(Some(from));
            }
            if goal == Goal::Shortest && arrivals[&from].distance < depth {
                continue;
            }
            let distance = if goal == Goal::Shortest { depth + 1 } else { 0 };
            for edge in &*self.edges(from, budget)? {
                let is_new = arrivals.get(&edge.target).is_none_or(|earlier| distance < earlier.distance);
                if is_new
                    && self.entry(edge.target).inhabited != Some(false)
                    && let Some(by) = self.classes.preferred(edge.class, None)
                {
                    successors.push((self.exclusions(edge.target), by, edge.target));
                }
            }
            successors.sort_unstable();
            for (exclusions, by, state) in successors.drain(..) {
                budget.step(self.memory())?;
                if !antichain.admit(self, state, distance, budget) {
                    continue;
                }
                budget.visit()?;
                arrivals.insert(state, Arrival { from, character: by.character, distance });
                let estimate = match goal {
                    Goal::Shortest => distance.saturating_add(self.bounds(state).min).max(estimate),
                    Goal::AnyString if self.entry(state).inhabited == Some(true) => 0,
                    Goal::AnyString => self.bounds(state).min,
                };
                queue.push(Reverse((estimate, Reverse(depth + 1), exclusions, Some(by), state)));
            }
        }
        Ok(None)
    }

    /// How many terms the state excludes. The fewer, the likelier it is to have a string.
    pub(super) fn exclusions(&self, state: Language) -> usize {
        let count = |&conjunct: &Language| match self.node(conjunct) {
            Node::Complement(inner) => self.alternatives(inner).len(),
            _ => 0,
        };
        self.conjuncts(&state).iter().map(count).sum()
    }
}
