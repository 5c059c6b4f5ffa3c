//! Queries on languages: each has a budget, polls the limits, and is asked of the store only once.

use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use tenon_domains::language::{Budget, GreatestLength, Language, LengthSet, Mark, PatternError, Store, Unknown};
use tenon_kernel::Limits;

use super::patterns;
use super::texts::{MAX_LENGTH, Texts};

/// What the store and one query may hold together.
const MAX_BYTES: usize = 256 << 20;
/// What queries may leave behind, in search and between edits, before it is thrown away.
const SPARE_BYTES: usize = 96 << 20;
const SPARE_BYTES_AT_EDIT: usize = 1 << 20;
/// What one remembered answer takes, with room for its table's growth.
const BYTES_PER_ANSWER: usize = 96;
/// Short of a full effort, time is bounded too.
const STEPS_PER_STATE: usize = 16;
/// After this many queries have used up a full budget, no more get one until there is progress.
const MAX_OVERRUNS: u32 = 3;
/// A length this far past the least one is looked up in the set of all lengths, rather than searched for.
const FAR: u64 = 16;

/// How many states a query may reach.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Effort {
    /// The answer is only nice to have.
    Glance = 1_000,
    /// It prunes.
    Fair = 50_000,
    /// Search cannot go on without it.
    Full = 4_000_000,
}

/// Answers, and the greatest effort that was in vain.
type Memo<K, V> = FxHashMap<K, Result<V, (Effort, Unknown)>>;

type Members = Arc<[Arc<str>]>;

/// The texts of one length in a language, as far as they have been asked for.
#[derive(Default)]
pub(super) struct Listing {
    pub codes: Vec<i64>,
    pub is_complete: bool,
    /// How far the walk in dictionary order has got. The first text is not from it, but is the most readable.
    cursor: Option<String>,
}

#[derive(Default)]
struct Answers {
    empty: Memo<Language, bool>,
    next_length: Memo<(Language, u64), Option<u64>>,
    length_set: Memo<Language, Arc<LengthSet>>,
    greatest_length: Memo<Language, GreatestLength>,
    prefix: Memo<Language, Option<Arc<str>>>,
    after: Memo<(Language, Language), Language>,
    before: Memo<(Language, Language), Language>,
    listings: FxHashMap<(Language, u64), Listing>,
    parsed: FxHashMap<Arc<str>, Language>,
    patterns: FxHashMap<Language, Vec<String>>,
    members: Memo<(Language, u64), Option<Members>>,
    has_code: FxHashMap<(Language, i64), bool>,
}

#[derive(Default)]
struct Explorer {
    store: Store,
    limits: Limits,
    was_interrupted: bool,
    overruns: u32,
    remembered: usize,
}

impl Explorer {
    fn affordable(&self, effort: Effort) -> Effort {
        if self.overruns < MAX_OVERRUNS { effort } else { effort.min(Effort::Fair) }
    }

    fn ask<V>(
        &mut self,
        effort: Effort,
        query: impl FnOnce(&mut Store, &mut Budget) -> Result<V, Unknown>,
    ) -> Result<V, Unknown> {
        let effort = self.affordable(effort);
        let mut stop = || self.limits.reached();
        let steps = if effort == Effort::Full { usize::MAX } else { effort as usize * STEPS_PER_STATE };
        let mut budget = Budget::new(effort as usize, MAX_BYTES).with_steps(steps).interrupted_by(&mut stop);
        let answer = query(&mut self.store, &mut budget);
        match answer {
            Ok(_) => {}
            Err(Unknown::Interrupted) => self.was_interrupted = true,
            Err(_) => self.overruns += u32::from(effort == Effort::Full),
        }
        answer
    }

    fn recall<K: Hash + Eq, V: Clone>(
        &mut self,
        memo: &mut Memo<K, V>,
        key: K,
        effort: Effort,
        query: impl FnOnce(&mut Store, &mut Budget) -> Result<V, Unknown>,
    ) -> Result<V, Unknown> {
        let effort = self.affordable(effort);
        match memo.get(&key) {
            Some(Ok(answer)) => return Ok(answer.clone()),
            Some(&Err((tried, cause))) if tried >= effort => return Err(cause),
            _ => {}
        }
        let answer = self.ask(effort, query);
        if !matches!(answer, Err(Unknown::Interrupted)) {
            self.remembered += BYTES_PER_ANSWER;
            memo.insert(key, answer.clone().map_err(|cause| (effort, cause)));
        }
        answer
    }
}

/// A language made outside [`Oracle::lasting`] is valid only until the next call of that or of [`Oracle::begin`].
pub(super) struct Oracle {
    explorer: Explorer,
    answers: Answers,
    /// The end of the languages that last, and their bytes.
    floor: (Mark, usize),
}

impl Default for Oracle {
    fn default() -> Self {
        let explorer = Explorer::default();
        Self { floor: (explorer.store.mark(), explorer.store.memory()), explorer, answers: Answers::default() }
    }
}

impl Oracle {
    pub fn store(&mut self) -> &mut Store {
        &mut self.explorer.store
    }

    /// Starts a run of a propagator.
    pub fn begin(&mut self, limits: &Limits) {
        self.explorer.limits.clone_from(limits);
        self.explorer.was_interrupted = false;
        self.tidy(SPARE_BYTES);
    }

    /// Runs `make`, with no time limit, and keeps the languages that it makes.
    pub fn lasting<R>(&mut self, make: impl FnOnce(&mut Self) -> R) -> R {
        self.release();
        let result = make(self);
        self.keep();
        result
    }

    /// The first half of [`lasting`](Self::lasting).
    pub fn release(&mut self) {
        self.explorer.limits = Limits::default();
        self.tidy(SPARE_BYTES_AT_EDIT);
    }

    /// The second half of [`lasting`](Self::lasting).
    pub fn keep(&mut self) {
        self.floor = (self.explorer.store.mark(), self.explorer.store.memory());
    }

    pub fn lasting_memory(&self) -> usize {
        self.floor.1
    }

    fn tidy(&mut self, spare: usize) {
        if self.explorer.store.memory() + self.explorer.remembered > self.floor.1 + spare {
            self.explorer.store.rewind(self.floor.0);
            self.explorer.remembered = 0;
            self.answers = Answers::default();
        }
    }

    pub fn was_interrupted(&self) -> bool {
        self.explorer.was_interrupted
    }

    pub fn forgive(&mut self) {
        self.explorer.overruns = 0;
    }

    pub fn contains(&mut self, language: Language, text: &str) -> Result<bool, Unknown> {
        self.explorer.ask(Effort::Full, |store, budget| store.contains(language, text, budget))
    }

    /// Whether the language may have the text with this code.
    pub fn admits(&mut self, language: Language, code: i64, texts: &Texts) -> bool {
        if let Some(&known) = self.answers.has_code.get(&(language, code)) {
            return known;
        }
        let Some(Ok(answer)) = texts.get(code).map(|text| self.contains(language, &text.content)) else { return true };
        self.explorer.remembered += BYTES_PER_ANSWER / 2;
        self.answers.has_code.insert((language, code), answer);
        answer
    }

    pub fn parse(&mut self, pattern: &str) -> Result<Language, PatternError> {
        if let Some(&language) = self.answers.parsed.get(pattern) {
            return Ok(language);
        }
        let language = self.store().parse(pattern)?;
        self.explorer.remembered += BYTES_PER_ANSWER + pattern.len();
        self.answers.parsed.insert(pattern.into(), language);
        Ok(language)
    }

    /// Plain patterns that each string of the language matches.
    pub fn patterns(&mut self, language: Language) -> &[String] {
        self.answers.patterns.entry(language).or_insert_with(|| {
            let all = patterns::all_of(&mut self.explorer.store, language);
            self.explorer.remembered += all.iter().map(|pattern| BYTES_PER_ANSWER + pattern.len()).sum::<usize>();
            all
        })
    }

    /// All the strings of the language, if it is shown to have at most `limit`.
    pub fn members(&mut self, language: Language, limit: u64) -> Option<Members> {
        if self.greatest_length(language) > MAX_LENGTH && !self.is_empty(language, Effort::Fair) {
            return None;
        }
        let mut bytes = 0;
        let query = |store: &mut Store, budget: &mut Budget| {
            let mut all: Vec<Arc<str>> = Vec::new();
            while let Some(next) = store.next_string(language, all.last().map(|last| &**last), budget)? {
                if all.len() as u64 == limit {
                    return Ok(None);
                }
                all.push(next.into());
            }
            bytes = all.iter().map(|text| BYTES_PER_ANSWER + text.len()).sum();
            Ok(Some(all.into()))
        };
        let all = self.explorer.recall(&mut self.answers.members, (language, limit), Effort::Full, query);
        self.explorer.remembered += bytes;
        all.ok()?
    }

    /// Whether the language has no string, if the effort is enough to tell.
    pub fn emptiness(&mut self, language: Language, effort: Effort) -> Option<bool> {
        let query = |store: &mut Store, budget: &mut Budget| store.is_empty(language, budget);
        self.explorer.recall(&mut self.answers.empty, language, effort, query).ok()
    }

    /// Whether the language is shown to have no string.
    pub fn is_empty(&mut self, language: Language, effort: Effort) -> bool {
        self.emptiness(language, effort) == Some(true)
    }

    /// Whether the languages are shown to share no string.
    pub fn are_disjoint(&mut self, first: Language, second: Language, effort: Effort) -> bool {
        let both = self.store().intersection([first, second]);
        self.is_empty(both, effort)
    }

    /// The least length from `from` on that the language may have: `from` itself, if nothing is known.
    pub fn next_length(&mut self, language: Language, from: u64, effort: Effort) -> Option<u64> {
        let Self { explorer, answers, .. } = self;
        let (min, max) = explorer.store.length_bounds(language);
        if from > max {
            return None;
        }
        let mut search = |explorer: &mut Explorer, from| {
            explorer.recall(&mut answers.next_length, (language, from), effort, |store, budget| {
                store.next_length(language, from, budget)
            })
        };
        let Ok(least) = search(explorer, 0) else { return Some(from.max(min)) };
        let least = least?;
        if from <= least {
            return Some(least);
        }
        if from - least > FAR {
            let query = |store: &mut Store, budget: &mut Budget| store.length_set(language, budget).map(Arc::new);
            if let Ok(set) = explorer.recall(&mut answers.length_set, language, effort.min(Effort::Fair), query) {
                return set.next(from);
            }
        }
        if from > MAX_LENGTH { Some(from) } else { search(explorer, from).unwrap_or(Some(from)) }
    }

    /// A length that no string of the language exceeds, or `u64::MAX`.
    pub fn greatest_length(&mut self, language: Language) -> u64 {
        let query = |store: &mut Store, budget: &mut Budget| store.greatest_length(language, budget);
        match self.explorer.recall(&mut self.answers.greatest_length, language, Effort::Glance, query) {
            Ok(GreatestLength::Finite(length)) => length,
            _ => self.store().length_bounds(language).1,
        }
    }

    /// A text that all strings of the language start with.
    pub fn prefix(&mut self, language: Language) -> Option<Arc<str>> {
        let query = |store: &mut Store, budget: &mut Budget| Ok(store.prefix(language, budget)?.map(Arc::from));
        self.explorer.recall(&mut self.answers.prefix, language, Effort::Glance, query).ok()?
    }

    /// At least what can follow one of `prefixes` in `whole`.
    pub fn after(&mut self, whole: Language, prefixes: Language, effort: Effort) -> Language {
        if prefixes == Language::EMPTY_STRING || whole == Language::ALL {
            return whole;
        }
        let query = |store: &mut Store, budget: &mut Budget| store.left_quotient(whole, prefixes, budget);
        self.explorer.recall(&mut self.answers.after, (whole, prefixes), effort, query).unwrap_or(Language::ALL)
    }

    /// At least what can precede one of `suffixes` in `whole`.
    pub fn before(&mut self, whole: Language, suffixes: Language, effort: Effort) -> Language {
        if suffixes == Language::EMPTY_STRING || whole == Language::ALL {
            return whole;
        }
        let query = |store: &mut Store, budget: &mut Budget| store.right_quotient(whole, suffixes, budget);
        self.explorer.recall(&mut self.answers.before, (whole, suffixes), effort, query).unwrap_or(Language::ALL)
    }

    pub fn listing(&mut self, language: Language, length: u64) -> &Listing {
        self.answers.listings.entry((language, length)).or_default()
    }

    /// Adds a text to the listing, or finds it complete.
    pub fn list_another(&mut self, language: Language, length: u64, texts: &mut Texts) -> Result<(), Unknown> {
        let is_least =
            matches!(self.answers.next_length.get(&(language, 0)), Some(&Ok(least)) if least == Some(length));
        let window = self.store().lengths(length..=length);
        let sized = self.store().intersection([language, window]);
        let listing = self.answers.listings.entry((language, length)).or_default();
        let first = listing.codes.first().copied();
        loop {
            let next = self.explorer.ask(Effort::Full, |store, budget| match first {
                // Without the window, it walks the states that finding the least length has made.
                None => store.shortest(if is_least { language } else { sized }, budget),
                Some(_) => store.next_string(sized, listing.cursor.as_deref(), budget),
            })?;
            let Some(text) = next else {
                listing.is_complete = true;
                return Ok(());
            };
            let code = texts.intern(&text);
            listing.cursor = first.is_some().then_some(text);
            if first != Some(code) {
                listing.codes.push(code);
                self.explorer.remembered += if first.is_some() { 2 * size_of::<i64>() } else { BYTES_PER_ANSWER };
                return Ok(());
            }
        }
    }
}
