//! Sets of strings that are given by patterns.

use std::fmt;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::meta::Regex;
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};
use regex_syntax::hir::{Hir, Look};

/// The strings that match some patterns as a whole. Patterns have the syntax of the `regex` crate.
///
/// As an argument it includes every string that the variable has left, and may include more.
///
/// ```
/// let logs = tenon_sdk::Language::new(r"logs/[0-9]+/.*\.txt");
/// assert!(logs.matches("logs/2003/a.txt") && !logs.matches("logs/2003/a.txt.gz"));
/// assert!(logs.allows_prefix("logs/20") && !logs.allows_prefix("logs/old/"));
/// ```
#[derive(Clone)]
pub struct Language {
    patterns: Vec<String>,
    prefix: String,
    matchers: Arc<OnceLock<Vec<Regex>>>,
    walkers: Arc<OnceLock<Vec<Walker>>>,
}

impl Language {
    /// The strings that match `pattern`.
    pub fn new(pattern: impl Into<String>) -> Self {
        Self::all_of([pattern], "")
    }

    /// The strings that begin with `prefix` and match all the `patterns`. A result has one pattern and no prefix.
    pub fn all_of(patterns: impl IntoIterator<Item = impl Into<String>>, prefix: impl Into<String>) -> Self {
        let patterns = patterns.into_iter().map(Into::into).collect();
        Self { patterns, prefix: prefix.into(), matchers: Arc::default(), walkers: Arc::default() }
    }

    /// The pattern that matches `text` alone.
    pub fn escape(text: &str) -> String {
        regex_syntax::escape(text)
    }

    /// The patterns. Each string matches all of them.
    pub fn patterns(&self) -> &[String] {
        &self.patterns
    }

    /// Literal text that each string begins with.
    pub fn prefix(&self) -> &str {
        &self.prefix
    }

    /// Whether `text` is one of the strings. A pattern that is malformed or too large to compile rules nothing out.
    pub fn matches(&self, text: &str) -> bool {
        let compile = || self.patterns.iter().filter_map(|pattern| whole(pattern)).collect();
        text.starts_with(&self.prefix) && self.matchers.get_or_init(compile).iter().all(|regex| regex.is_match(text))
    }

    /// Whether a string may begin with `start`. If this is false, none does.
    pub fn allows_prefix(&self, start: &str) -> bool {
        let compile = || self.patterns.iter().filter_map(|pattern| Walker::new(pattern)).collect();
        (start.starts_with(&self.prefix) || self.prefix.starts_with(start))
            && self.walkers.get_or_init(compile).iter().all(|walker| walker.dies_on(start) != Some(true))
    }
}

fn whole(pattern: &str) -> Option<Regex> {
    let anchored = Hir::concat(vec![Hir::look(Look::Start), regex_syntax::parse(pattern).ok()?, Hir::look(Look::End)]);
    Regex::builder().build_from_hir(&anchored).ok()
}

/// The automaton of one pattern, built as it is walked.
struct Walker {
    automaton: DFA,
    states: Mutex<Cache>,
}

impl Walker {
    fn new(pattern: &str) -> Option<Self> {
        // With `All` no alternative is dropped in favour of an earlier one, and with `$` no state outlives a match.
        let anchored = Hir::concat(vec![regex_syntax::parse(pattern).ok()?, Hir::look(Look::End)]);
        let config = DFA::config().match_kind(MatchKind::All);
        let automaton = DFA::builder().configure(config).build(&anchored.to_string()).ok()?;
        Some(Self { states: automaton.create_cache().into(), automaton })
    }

    fn dies_on(&self, text: &str) -> Option<bool> {
        let states = &mut *self.states.lock().unwrap_or_else(PoisonError::into_inner);
        let first = self.automaton.start_state(states, &start::Config::new().anchored(Anchored::Yes)).ok()?;
        let last = text.bytes().try_fold(first, |state, byte| self.automaton.next_state(states, state, byte)).ok()?;
        Some(last.is_dead())
    }
}

impl PartialEq for Language {
    fn eq(&self, other: &Self) -> bool {
        (&self.patterns, &self.prefix) == (&other.patterns, &other.prefix)
    }
}

impl fmt::Debug for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Language").field("patterns", &self.patterns).field("prefix", &self.prefix).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// All strings of `a`, `b` and `é` of at most `length` characters.
    fn strings(length: usize) -> Vec<String> {
        let Some(shorter) = length.checked_sub(1).map(strings) else { return vec![String::new()] };
        shorter
            .iter()
            .flat_map(|rest| ['a', 'b', 'é'].map(|first| format!("{first}{rest}")))
            .chain([String::new()])
            .collect()
    }

    #[test]
    fn a_prefix_is_allowed_exactly_if_a_string_has_it() {
        let longer = strings(6);
        for pattern in ["", "a|ab", "a*?b", "(?i)A[^a]", "é+|b{2}", "(?x) a b # two letters"] {
            let language = Language::new(pattern);
            let members: Vec<_> = longer.iter().filter(|text| language.matches(text)).collect();
            assert!(!members.is_empty(), "{pattern}");
            for start in strings(3) {
                let is_prefix = members.iter().any(|member| member.starts_with(&start));
                assert_eq!(language.allows_prefix(&start), is_prefix, "{pattern} {start}");
            }
        }
    }

    #[test]
    fn all_patterns_and_the_prefix_hold() {
        let language = Language::all_of([".*b", "..?", "(malformed"], "a");
        assert_eq!(strings(3).into_iter().filter(|text| language.matches(text)).collect::<Vec<_>>(), ["ab"]);
        assert_eq!(["", "a", "b", "abb"].map(|start| language.allows_prefix(start)), [true, true, false, false]);
    }
}
