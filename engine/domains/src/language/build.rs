//! Constructors of sequences: classes, literals, concatenations, loops and reversals.

use std::ops::{Bound, RangeBounds, RangeInclusive};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::class::Class;
use super::store::{Node, Run, UNBOUNDED};
use super::{Language, Store};

/// A concatenation is nested to the right if its left side has at most this many factors. A longer one is left for
/// derivatives to rotate, so that building from the left takes linear time.
const MOST_FACTORS_MOVED: usize = 16;

impl Store {
    /// The strings of one character from any of the ranges.
    pub fn class(&mut self, ranges: impl IntoIterator<Item = RangeInclusive<char>>) -> Language {
        let class = self.classes.of_ranges(ranges);
        self.one_of(class)
    }

    pub(super) fn one_of(&mut self, class: Class) -> Language {
        if class == Class::NONE { Language::EMPTY } else { self.intern(Node::Class(class)) }
    }

    /// The language of just this string.
    pub fn literal(&mut self, text: &str) -> Language {
        text.chars().rev().fold(Language::EMPTY_STRING, |tail, character| {
            let class = self.classes.of_character(character);
            let head = self.one_of(class);
            self.prepend(head, tail)
        })
    }

    /// All strings whose number of characters is in the range.
    pub fn lengths(&mut self, range: impl RangeBounds<u64>) -> Language {
        self.repeat(Language::ANY_CHARACTER, range)
    }

    /// Each string of `left` followed by each string of `right`.
    pub fn concat(&mut self, left: Language, right: Language) -> Language {
        if right == Language::EMPTY_STRING {
            return left;
        }
        let mut factors = SmallVec::<[Language; MOST_FACTORS_MOVED]>::new();
        let mut last = left;
        while let Node::Concat(head, tail) = *self.node(last) {
            if factors.len() == MOST_FACTORS_MOVED {
                return self.prepend(left, right);
            }
            factors.push(head);
            last = tail;
        }
        let end = self.prepend(last, right);
        factors.into_iter().rev().fold(end, |tail, head| self.prepend(head, tail))
    }

    fn prepend(&mut self, head: Language, tail: Language) -> Language {
        match (head, tail) {
            (Language::EMPTY, _) | (_, Language::EMPTY) => return Language::EMPTY,
            (Language::EMPTY_STRING, other) | (other, Language::EMPTY_STRING) => return other,
            (Language::ALL, other) | (other, Language::ALL) if self.nullable(other) => return Language::ALL,
            _ => {}
        }
        let is_star = matches!(self.node(head), Node::Loop(_, 0, UNBOUNDED));
        if is_star && (head == tail || matches!(*self.node(tail), Node::Concat(next, _) if next == head)) {
            return tail;
        }
        self.intern(Node::Concat(head, tail))
    }

    /// A number of strings of `body` in a row, for each number in `counts`: `0..` is the star. It is never unrolled.
    pub fn repeat(&mut self, body: Language, counts: impl RangeBounds<u64>) -> Language {
        let min = match counts.start_bound() {
            Bound::Included(&min) => min,
            Bound::Excluded(&below) => below.saturating_add(1),
            Bound::Unbounded => 0,
        };
        let max = match counts.end_bound() {
            Bound::Included(&max) => max,
            Bound::Excluded(0) => return Language::EMPTY,
            Bound::Excluded(&above) => above - 1,
            Bound::Unbounded => UNBOUNDED,
        };
        self.counted(body, min, max)
    }

    pub(super) fn counted(&mut self, mut body: Language, mut min: u64, mut max: u64) -> Language {
        if min > max || (body == Language::EMPTY && min > 0) {
            return Language::EMPTY;
        }
        if max == 0 || body == Language::EMPTY || body == Language::EMPTY_STRING {
            return Language::EMPTY_STRING;
        }
        if self.nullable(body) {
            min = 0;
        }
        if max == 1 && (min == 1 || self.nullable(body)) {
            return body;
        }
        if let Node::Loop(inner, least, most) = *self.node(body)
            && let Some(counts) = merged_counts((least, most), (min, max))
        {
            (body, (min, max)) = (inner, counts);
        }
        self.intern(Node::Loop(body, min, max))
    }

    pub(super) fn run(&mut self, run: Run) -> Language {
        let body = self.one_of(run.class);
        self.counted(body, run.min, run.max)
    }

    /// The strings of the language, each written backwards.
    pub fn reverse(&mut self, language: Language) -> Language {
        let mut reversed: FxHashMap<Language, Language> = FxHashMap::default();
        let mut pending = vec![(language, false)];
        while let Some((term, ready)) = pending.pop() {
            if reversed.contains_key(&term) {
                continue;
            }
            let node = self.node(term).clone();
            if !ready {
                pending.push((term, true));
                match node {
                    Node::Empty | Node::EmptyString | Node::Class(_) => {}
                    Node::Concat(head, tail) => pending.extend([(head, false), (tail, false)]),
                    Node::Loop(inner, ..) | Node::Complement(inner) => pending.push((inner, false)),
                    Node::Union(members) | Node::Intersection(members) => {
                        pending.extend(members.iter().map(|&member| (member, false)));
                    }
                }
                continue;
            }
            let result = match node {
                Node::Empty | Node::EmptyString | Node::Class(_) => term,
                Node::Concat(head, tail) => self.concat(reversed[&tail], reversed[&head]),
                Node::Loop(body, min, max) => self.counted(reversed[&body], min, max),
                Node::Union(members) => self.union(members.iter().map(|member| reversed[member])),
                Node::Intersection(members) => self.intersection(members.iter().map(|member| reversed[member])),
                Node::Complement(inner) => self.complement(reversed[&inner]),
            };
            reversed.insert(term, result);
        }
        reversed[&language]
    }
}

/// The counts of the one loop that equals a loop of loops, if the possible totals have no gap and fit.
fn merged_counts((least, most): (u64, u64), (min, max): (u64, u64)) -> Option<(u64, u64)> {
    // The first gap is the widest: between `min` and `min + 1` rounds.
    let gapless = min == max || min.checked_add(1)?.checked_mul(least)? <= min.saturating_mul(most).saturating_add(1);
    let total =
        if most.max(max) == UNBOUNDED { UNBOUNDED } else { most.checked_mul(max).filter(|&n| n < UNBOUNDED)? };
    gapless.then_some((least.checked_mul(min)?, total))
}
