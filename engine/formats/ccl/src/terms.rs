//! Terms, each spelled once.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::order::Kind;

/// No range reaches beyond this or its negation. That leaves a solver's integers room for every other term.
pub(crate) const LARGEST_WHOLE: i64 = 4_000_000_000_000_000_000;

/// `text` as the reader takes a name: trimmed, with ordinary spaces, and with its accents composed.
pub(crate) fn normalised(text: &str) -> String {
    tenon_text::composed(tenon_text::plain_spaces(text).trim()).into_owned()
}

/// A spelling that occurs in a problem: an index into its [`Terms`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TermId(u32);

impl TermId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// What one slot of a value holds. Two are equal exactly when they are spelled alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Term {
    /// A whole number spelled as a range spells it, such as `7` but not `07`.
    Whole(i64),
    /// Anything else.
    Spelled(TermId),
}

/// The spellings in a problem.
#[derive(Clone, Debug, Default)]
pub struct Terms {
    entries: Vec<Entry>,
    by_text: FxHashMap<Arc<str>, TermId>,
    by_whole: FxHashMap<i64, TermId>,
}

#[derive(Clone, Debug)]
struct Entry {
    text: Arc<str>,
    term: Term,
    kind: Kind,
}

impl Terms {
    /// The id of `text` once it is trimmed and its accents are composed.
    pub(crate) fn intern(&mut self, text: &str) -> TermId {
        let text = tenon_text::composed(text.trim());
        if let Some(&id) = self.by_text.get(&*text) {
            return id;
        }
        let id = TermId(u32::try_from(self.entries.len()).expect("memory runs out long before 2³² terms"));
        let whole =
            text.parse().ok().filter(|n: &i64| n.unsigned_abs() <= LARGEST_WHOLE as u64 && n.to_string() == text);
        self.by_whole.extend(whole.map(|whole| (whole, id)));
        let text: Arc<str> = text.into();
        self.by_text.insert(text.clone(), id);
        self.entries.push(Entry { term: whole.map_or(Term::Spelled(id), Term::Whole), kind: Kind::of(&text), text });
        id
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    /// The term that `id` spells.
    pub fn term(&self, id: TermId) -> Term {
        self.entries[id.index()].term
    }

    /// The id of `term`, unless it is a number that only a range offers.
    pub(crate) fn id(&self, term: Term) -> Option<TermId> {
        match term {
            Term::Whole(whole) => self.by_whole.get(&whole).copied(),
            Term::Spelled(id) => Some(id),
        }
    }

    /// The spelling of `term`.
    pub fn text(&self, term: Term) -> Cow<'_, str> {
        match term {
            Term::Whole(whole) => whole.to_string().into(),
            Term::Spelled(id) => self.spelling(id).into(),
        }
    }

    /// The spelling that `id` stands for.
    pub fn spelling(&self, id: TermId) -> &str {
        &self.entries[id.index()].text
    }

    pub(crate) fn kind(&self, term: Term) -> Kind {
        match term {
            Term::Whole(_) => Kind::Number,
            Term::Spelled(id) => self.entries[id.index()].kind,
        }
    }
}
