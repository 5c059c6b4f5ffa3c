//! Whether a language has a given string. It checks solutions, so it shares nothing with derivatives.
//!
//! `regex-automata` matches patterns. What was built from parts is matched by following sets of positions.

use std::collections::BTreeSet;

use regex_automata::nfa::thompson::{self, pikevm::PikeVM};
use regex_syntax::hir::{Class, Hir, HirKind, Look};
use rustc_hash::FxHashMap;

use super::{Language, Tree};

/// A pattern whose automaton would be larger, in bytes, is matched by its parts instead.
const MAX_AUTOMATON: usize = 1 << 22;

pub(super) struct Matcher {
    whole: Option<PikeVM>,
    /// The pattern by parts, with its anchors left out.
    parts: Language,
    has_anchors: bool,
}

impl Matcher {
    fn new(pattern: &str) -> Self {
        let hir = regex_syntax::parse(pattern).expect("it parsed when it was made");
        let (parts, has_anchors) = (by_parts(&hir), !hir.properties().look_set().is_empty());
        // Leaving out an anchor that is not at an end would change the language.
        let limit = (!has_anchors || anchors_are_outermost(&hir)).then_some(MAX_AUTOMATON);
        let config = thompson::Config::new().which_captures(thompson::WhichCaptures::None).nfa_size_limit(limit);
        let whole = Hir::concat(vec![Hir::look(Look::Start), hir, Hir::look(Look::End)]);
        let automaton = thompson::Compiler::new().configure(config).build_from_hir(&whole).ok();
        Self { whole: automaton.and_then(|nfa| PikeVM::new_from_nfa(nfa).ok()), parts, has_anchors: limit.is_none() }
    }

    fn matches(&self, text: &str) -> bool {
        match &self.whole {
            Some(machine) => machine.is_match(&mut machine.create_cache(), text),
            None => matches(&self.parts, text),
        }
    }
}

fn anchors_are_outermost(hir: &Hir) -> bool {
    let HirKind::Concat(parts) = hir.kind() else { return false };
    let parts = parts.strip_prefix(&[Hir::look(Look::Start)]).unwrap_or(parts);
    let parts = parts.strip_suffix(&[Hir::look(Look::End)]).unwrap_or(parts);
    parts.iter().all(|part| part.properties().look_set().is_empty())
}

/// The parser bounds the nesting of a pattern, and so this recursion.
fn by_parts(hir: &Hir) -> Language {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => Language::literal(""),
        HirKind::Literal(bytes) => Language::literal(&String::from_utf8_lossy(&bytes.0)),
        HirKind::Class(Class::Unicode(class)) => {
            Language::new(Tree::Class(class.iter().map(|range| range.start()..=range.end()).collect()))
        }
        HirKind::Class(Class::Bytes(class)) => {
            Language::new(Tree::Class(class.iter().map(|range| range.start().into()..=range.end().into()).collect()))
        }
        HirKind::Repetition(loop_) => {
            by_parts(&loop_.sub).repeat(loop_.min.into()..=loop_.max.map_or(u64::MAX, u64::from))
        }
        HirKind::Capture(capture) => by_parts(&capture.sub),
        HirKind::Concat(parts) => Language::concat(parts.iter().map(by_parts)),
        HirKind::Alternation(parts) => Language::union(parts.iter().map(by_parts)),
    }
}

pub(super) fn matches(language: &Language, text: &str) -> bool {
    Walk { text, ..Walk::default() }.matches(language)
}

/// Offsets into the text, ascending.
type Positions = Vec<usize>;

#[derive(Default)]
struct Walk<'a> {
    text: &'a str,
    /// By node and start, for the nodes that are matched from one start at a time.
    ends: FxHashMap<(usize, usize), Positions>,
    verdicts: FxHashMap<usize, bool>,
    /// How often each node has been matched from a set of starts.
    visits: FxHashMap<usize, usize>,
}

impl Walk<'_> {
    fn matches(&mut self, language: &Language) -> bool {
        if let Some(&known) = self.verdicts.get(&language.address()) {
            return known;
        }
        let verdict = match language.tree() {
            Tree::Pattern(pattern) => matcher(language, pattern).matches(self.text),
            Tree::Literal(text) => return **text == *self.text,
            Tree::Union(parts) => parts.iter().any(|part| self.matches(part)),
            Tree::Intersection(parts) => parts.iter().all(|part| self.matches(part)),
            Tree::Complement(inner) => !self.matches(inner),
            _ => self.ends(language, &[0]).last() == Some(&self.text.len()),
        };
        self.verdicts.insert(language.address(), verdict);
        verdict
    }

    /// Where a string of `language` can end, if it begins at one of `starts`.
    ///
    /// Sharing and nested repetition can lead to a node exponentially often. So once it has had several visits for
    /// each position, it is matched from one start at a time, and the results are kept.
    fn ends(&mut self, language: &Language, starts: &[usize]) -> Positions {
        if !language.tree().parts().is_empty() {
            let visits = self.visits.entry(language.address()).or_default();
            *visits += 1;
            if *visits > 4 * (self.text.len() + 1) {
                return merged(starts.iter().flat_map(|&start| self.ends_from(language, start)));
            }
        }
        self.follow(language, starts)
    }

    fn follow(&mut self, language: &Language, starts: &[usize]) -> Positions {
        let (text, after) = (self.text, starts.iter().map(|&start| (start, &self.text[start..])));
        match language.tree() {
            _ if starts.is_empty() => Vec::new(),
            Tree::Literal(word) => {
                after.filter(|(_, rest)| rest.starts_with(&**word)).map(|(start, _)| start + word.len()).collect()
            }
            Tree::Class(ranges) => after
                .filter_map(|(start, rest)| Some((start, rest.chars().next()?)))
                .filter(|(_, next)| ranges.iter().any(|range| range.contains(next)))
                .map(|(start, next)| start + next.len_utf8())
                .collect(),
            Tree::Concat(parts) => parts.iter().fold(starts.to_vec(), |reached, part| self.ends(part, &reached)),
            Tree::Repeat(body, min, max) => self.repeat(body, *min, *max, starts),
            Tree::Union(parts) => merged(parts.iter().flat_map(|part| self.ends(part, starts))),
            Tree::Intersection(parts) if parts.is_empty() => boundaries(text, starts[0]).collect(),
            Tree::Pattern(pattern) if !matcher(language, pattern).has_anchors => {
                self.ends(&matcher(language, pattern).parts, starts)
            }
            _ => merged(starts.iter().flat_map(|&start| self.ends_from(language, start))),
        }
    }

    fn ends_from(&mut self, language: &Language, start: usize) -> Positions {
        if let Some(known) = self.ends.get(&(language.address(), start)) {
            return known.clone();
        }
        let ends = match language.tree() {
            Tree::Concat(_) | Tree::Repeat(..) | Tree::Union(_) => self.follow(language, &[start]),
            _ => self.sift(language, start),
        };
        self.ends.insert((language.address(), start), ends.clone());
        ends
    }

    /// The ends of a pattern, an intersection or a complement: all but those that fail.
    fn sift(&mut self, language: &Language, start: usize) -> Positions {
        let text = self.text;
        let mut ends: Positions = boundaries(text, start).collect();
        if let Tree::Pattern(pattern) = language.tree() {
            ends.retain(|&end| matcher(language, pattern).matches(&text[start..end]));
        }
        for part in language.tree().parts() {
            let (reached, is_wanted) = (self.ends(part, &[start]), !matches!(language.tree(), Tree::Complement(_)));
            ends.retain(|end| reached.binary_search(end).is_ok() == is_wanted);
        }
        ends
    }

    fn repeat(&mut self, body: &Language, min: u64, max: u64, starts: &[usize]) -> Positions {
        let mut frontier = starts.to_vec();
        for _ in 0..min {
            let next = self.ends(body, &frontier);
            if next == frontier {
                break;
            }
            frontier = next;
        }
        let mut reached: BTreeSet<usize> = frontier.iter().copied().collect();
        for _ in min..max {
            frontier = self.ends(body, &frontier);
            frontier.retain(|&end| reached.insert(end));
            if frontier.is_empty() {
                break;
            }
        }
        reached.into_iter().collect()
    }
}

fn matcher<'a>(language: &'a Language, pattern: &str) -> &'a Matcher {
    language.0.matcher.get_or_init(|| Box::new(Matcher::new(pattern)))
}

fn boundaries(text: &str, from: usize) -> impl Iterator<Item = usize> {
    (from..=text.len()).filter(|&offset| text.is_char_boundary(offset))
}

fn merged(positions: impl Iterator<Item = usize>) -> Positions {
    let mut positions: Positions = positions.collect();
    positions.sort_unstable();
    positions.dedup();
    positions
}
