//! Union, intersection and complement, in a normal form that shows many dead states to be empty at sight.

use smallvec::SmallVec;

use super::class::Class;
use super::store::{Lengths, Node, Run, UNBOUNDED};
use super::{Language, Store};

pub(super) type Terms = SmallVec<[Language; 8]>;

/// An intersection taken apart: the strings in the run and in all that is required, and in nothing that is excluded.
pub(super) struct Conjunction {
    pub run: Run,
    /// Sorted.
    pub required: Terms,
    /// Sorted.
    pub excluded: Terms,
}

impl Store {
    /// The strings that are in any of the languages.
    pub fn union(&mut self, languages: impl IntoIterator<Item = Language>) -> Language {
        let mut members = Terms::new();
        for language in languages {
            members.extend_from_slice(self.alternatives(&language));
        }
        let mut characters = Class::NONE;
        members.retain(|member| {
            let Node::Class(class) = *self.node(*member) else { return true };
            characters = self.classes.union(characters, class);
            false
        });
        if characters != Class::NONE {
            members.push(self.one_of(characters));
        }
        sort(&mut members);
        let completes = |&member: &Language| match self.node(member) {
            Node::Complement(inner) => has_all(&members, self.alternatives(inner)),
            _ => member == Language::ALL,
        };
        if members.iter().any(completes) {
            return Language::ALL;
        }
        if members.first() == Some(&Language::EMPTY_STRING) && members[1..].iter().any(|&other| self.nullable(other)) {
            members.remove(0);
        }
        match *members {
            [] => Language::EMPTY,
            [only] => only,
            _ => self.intern(Node::Union(members.as_slice().into())),
        }
    }

    /// The strings that are not in the language.
    pub fn complement(&mut self, language: Language) -> Language {
        match (self.node(language), self.as_run(language)) {
            (Node::Empty, _) => Language::ALL,
            (Node::EmptyString, _) => self.lengths(1..),
            (&Node::Complement(inner), _) => inner,
            (_, Some(Run { class: Class::ANY, min, max: UNBOUNDED })) => self.lengths(..min),
            (_, Some(Run { class: Class::ANY, min: 0, max })) => self.lengths(max + 1..),
            _ => self.intern(Node::Complement(language)),
        }
    }

    /// The strings that are in all of the languages.
    pub fn intersection(&mut self, languages: impl IntoIterator<Item = Language>) -> Language {
        let mut parts = self.conjunction(languages);
        let run = self.run(parts.run);
        let others = self.common_bounds(&parts.required);
        let bounds = Lengths {
            min: others.min.max(self.bounds(run).min),
            max: others.max.min(self.bounds(run).max),
            exact: false,
        };
        if bounds.min > bounds.max || self.contradicts_itself(&parts, bounds) {
            return Language::EMPTY;
        }
        let (required, excluded) = (&mut parts.required, &mut parts.excluded);
        excluded.retain(|term| self.may_overlap(*term, bounds));
        if bounds.max == 0 {
            return if excluded.is_empty() { Language::EMPTY_STRING } else { Language::EMPTY };
        }
        if parts.run.class != Class::ANY || parts.run.min > others.min || parts.run.max < others.max {
            required.push(run);
        }
        if !excluded.is_empty() {
            let excluded = self.union(excluded.iter().copied());
            if excluded == Language::ALL {
                return Language::EMPTY;
            }
            required.push(self.intern(Node::Complement(excluded)));
        }
        sort(required);
        match **required {
            [] => Language::ALL,
            [only] => only,
            _ => self.intern(Node::Intersection(required.as_slice().into())),
        }
    }

    pub(super) fn conjunction(&mut self, languages: impl IntoIterator<Item = Language>) -> Conjunction {
        let mut run = Run { class: Class::ANY, min: 0, max: UNBOUNDED };
        let (mut required, mut excluded) = (Terms::new(), Terms::new());
        for language in languages {
            required.extend_from_slice(self.conjuncts(&language));
        }
        required.retain(|term| {
            if let Some(other) = self.as_run(*term) {
                let class = self.classes.intersection(run.class, other.class);
                run = Run { class, min: run.min.max(other.min), max: run.max.min(other.max) };
            } else if let Node::Complement(inner) = self.node(*term) {
                excluded.extend_from_slice(self.alternatives(inner));
            } else {
                return true;
            }
            false
        });
        sort(&mut required);
        sort(&mut excluded);
        Conjunction { run, required, excluded }
    }

    fn may_overlap(&self, term: Language, bounds: Lengths) -> bool {
        self.bounds(term).min <= bounds.max && bounds.min <= self.bounds(term).max
    }

    /// Whether the shapes of the terms show that all that is required is also excluded.
    fn contradicts_itself(&mut self, parts: &Conjunction, bounds: Lengths) -> bool {
        if parts.excluded.is_empty() {
            return false;
        }
        let ruled_out = |store: &Self, term: &Language| {
            let is_out = |one: &Language| parts.excluded.binary_search(one).is_ok() || !store.may_overlap(*one, bounds);
            store.alternatives(term).iter().all(is_out)
        };
        if parts.required.iter().any(|term| ruled_out(self, term)) {
            return true;
        }
        let known = Run { class: parts.run.class, min: bounds.min, max: bounds.max };
        parts.excluded.iter().any(|term| {
            Terms::from_slice(self.conjuncts(term)).iter().all(|conjunct| {
                match (self.as_run(*conjunct), self.node(*conjunct)) {
                    (Some(run), _) => self.run_includes(run, known),
                    (_, Node::Complement(inner)) => ruled_out(self, inner),
                    _ => parts.required.binary_search(conjunct).is_ok(),
                }
            })
        })
    }

    pub(super) fn run_includes(&mut self, outer: Run, inner: Run) -> bool {
        outer.min <= inner.min
            && inner.max <= outer.max
            && self.classes.intersection(outer.class, inner.class) == inner.class
    }
}

fn sort(terms: &mut Terms) {
    terms.sort_unstable();
    terms.dedup();
}

/// Whether every one of `wanted` is among `sorted`.
pub(super) fn has_all(sorted: &[Language], wanted: &[Language]) -> bool {
    wanted.len() <= sorted.len() && wanted.iter().all(|term| sorted.binary_search(term).is_ok())
}
