//! What a rule can say.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};
use tenon_domains::language::{Language, Store};
use tenon_kernel::View;

/// A relation between strings, each a constant or a node. Lengths are tied by linear constraints beside it.
#[derive(Clone)]
pub(super) enum Relation {
    Member(View, Language),
    Equal(View, View),
    Differ(View, View),
    Concat {
        whole: View,
        parts: Arc<[View]>,
    },
    Has(Occurrence),
    /// Its place is never [`Place::At`].
    Lacks(Occurrence),
    Decimal {
        text: View,
        number: View,
        width: u64,
    },
}

#[derive(Clone, Copy)]
pub(super) struct Occurrence {
    pub whole: View,
    pub part: View,
    pub place: Place,
}

/// Where in a whole a part lies.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Start,
    End,
    Anywhere,
    /// After this many characters.
    At(View),
}

impl Relation {
    pub fn strings(&self) -> SmallVec<[View; 4]> {
        match self {
            Self::Member(text, _) | Self::Decimal { text, .. } => smallvec![*text],
            Self::Equal(x, y) | Self::Differ(x, y) => smallvec![*x, *y],
            Self::Concat { whole, parts } => [*whole].into_iter().chain(parts.iter().copied()).collect(),
            Self::Has(occurrence) | Self::Lacks(occurrence) => smallvec![occurrence.whole, occurrence.part],
        }
    }

    pub fn integer(&self) -> Option<View> {
        match *self {
            Self::Decimal { number, .. } | Self::Has(Occurrence { place: Place::At(number), .. }) => Some(number),
            _ => None,
        }
    }
}

impl Place {
    /// Whether `part` lies here in `whole`. An index is not checked: it counts as anywhere.
    pub fn finds<T: PartialEq>(self, whole: &[T], part: &[T]) -> bool {
        match self {
            Self::Start => whole.starts_with(part),
            Self::End => whole.ends_with(part),
            Self::Anywhere | Self::At(_) => part.is_empty() || whole.windows(part.len()).any(|window| window == part),
        }
    }

    /// The strings that have `part` here.
    pub fn wholes_with(self, store: &mut Store, part: &str) -> Language {
        let part = store.literal(part);
        let from_part = if self == Self::End { part } else { store.concat(part, Language::ALL) };
        if self == Self::Start { from_part } else { store.concat(Language::ALL, from_part) }
    }

    /// The strings that `whole` has here.
    pub fn parts_of(self, store: &mut Store, whole: &str) -> Language {
        let mut from_here = Language::EMPTY_STRING;
        let mut parts = vec![from_here];
        for character in whole.chars().rev() {
            let head = store.class([character..=character]);
            from_here = store.concat(head, from_here);
            if self != Self::End {
                from_here = store.repeat(from_here, 0..=1);
            }
            parts.push(from_here);
        }
        if self == Self::Start { from_here } else { store.union(parts) }
    }
}
