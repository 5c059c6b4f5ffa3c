//! Trying classes of characters in place of characters, for a string that occurs more than once in a concatenation.
//!
//! Its language then forgets that the occurrences agree, so it has texts that fail, and often in their millions. Most
//! differ only in characters that no rule tells apart, and one deduction refutes all of those together.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use rustc_hash::FxHashSet;
use tenon_domains::language::{Language, Shape, Store};
use tenon_kernel::View;

use super::deduction::Deduction;
use super::oracle::{Effort, Oracle};
use super::premises::{Fact, Premise, spell};
use super::relation::Relation;

const MAX_DEDUCTIONS: usize = 4_000;
/// Classes are told apart by no more than this many sets of characters, found among so many terms.
const MAX_SETS: usize = 64;
const MAX_TERMS: usize = 2_000;

/// What trying words of classes has shown.
pub(super) enum Sifted {
    /// No text of that length meets the premises.
    Refuted,
    /// The texts of this word may.
    Promising(Language),
    Unknown,
}

/// Looks for a word of `length` classes for `string` that `premises` do not refute.
pub(super) fn sift(oracle: &mut Oracle, premises: &[Premise], string: View, length: u64) -> Sifted {
    let classes = partition(oracle.store(), premises);
    // Each is the first few classes of a word, and their number.
    let mut pending = vec![(Language::EMPTY_STRING, 0)];
    for _ in 0..MAX_DEDUCTIONS {
        let Some((start, taken)) = pending.pop() else { return Sifted::Refuted };
        let rest = oracle.store().lengths(length - taken..=length - taken);
        let word = oracle.store().concat(start, rest);
        let guess = Premise { fact: Fact::Among(string, word), atoms: Default::default() };
        match Deduction::new(oracle, premises.iter().chain([&guess]), Effort::Glance) {
            _ if oracle.was_interrupted() => break,
            Err(_) => {}
            Ok(_) if taken == length => return Sifted::Promising(word),
            Ok(_) => {
                pending.extend(classes.iter().rev().map(|&class| (oracle.store().concat(start, class), taken + 1)))
            }
        }
    }
    Sifted::Unknown
}

/// Classes that hold each character once, the small and printable ones first.
fn partition(store: &mut Store, premises: &[Premise]) -> Vec<Language> {
    let sets = sets_in(store, premises);
    let after = |last: char| (last..=char::MAX).nth(1);
    let edges = sets.iter().flatten().flat_map(|range| [Some(*range.start()), after(*range.end())]);
    let starts: Vec<char> = edges.flatten().chain(['\0']).collect::<BTreeSet<_>>().into_iter().collect();
    let mut classes: BTreeMap<Vec<bool>, Vec<RangeInclusive<char>>> = BTreeMap::new();
    for (index, &first) in starts.iter().enumerate() {
        let last = starts.get(index + 1).and_then(|&next| (first..next).next_back()).unwrap_or(char::MAX);
        let has = |set: &Vec<RangeInclusive<char>>| {
            set.get(set.partition_point(|range| *range.end() < first)).is_some_and(|range| range.contains(&first))
        };
        classes.entry(sets.iter().map(has).collect()).or_default().push(first..=last);
    }
    let mut classes: Vec<_> = classes.into_values().collect();
    classes.sort_by_key(|ranges| (ranges[ranges.len() - 1].end().is_control(), *ranges[ranges.len() - 1].end()));
    classes.into_iter().map(|ranges| store.class(ranges)).collect()
}

/// Sets of characters that the premises name.
fn sets_in(store: &mut Store, premises: &[Premise]) -> Vec<Vec<RangeInclusive<char>>> {
    let named = premises.iter().filter_map(|premise| match &premise.fact {
        &Fact::Holds(Relation::Member(_, language)) | &Fact::Among(_, language) => Some(language),
        Fact::Text(_, text) => Some(spell(store, text)),
        _ => None,
    });
    let (mut pending, mut seen, mut sets): (Vec<_>, _, _) = (named.collect(), FxHashSet::default(), Vec::new());
    while let Some(term) = pending.pop().filter(|_| sets.len() < MAX_SETS && seen.len() < MAX_TERMS) {
        match seen.insert(term).then(|| store.shape(term)) {
            Some(Shape::Class(ranges)) => sets.push(ranges),
            Some(Shape::Concat(parts) | Shape::Union(parts) | Shape::Intersection(parts)) => pending.extend(parts),
            Some(Shape::Repeat(part, ..) | Shape::Complement(part)) => pending.push(part),
            None => {}
        }
    }
    sets
}
