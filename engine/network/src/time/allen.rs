//! The algebra of intervals (Allen, "Maintaining knowledge about temporal intervals").

use std::cmp::Ordering::{Equal, Greater, Less};
use std::fmt;
use std::ops::{BitAnd, BitOr, Not};
use std::str::FromStr;
use std::sync::LazyLock;

use crate::Error;

/// By the position of the relation's bit. Each of the first six pairs is a relation and its inverse.
const NAMES: [&str; 13] = ["b", "bi", "m", "mi", "o", "oi", "d", "di", "s", "si", "f", "fi", "eq"];

/// A set of Allen's thirteen relations. Exactly one of the thirteen holds between any two events.
///
/// It displays as `{b, m}`, and parses from that, with or without the braces.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Allen(u16);

impl Allen {
    /// `b`: the first ends before the second starts.
    pub const BEFORE: Self = Self(1);
    /// `bi`: the first starts after the second ends.
    pub const AFTER: Self = Self(1 << 1);
    /// `m`: the first ends as the second starts.
    pub const MEETS: Self = Self(1 << 2);
    /// `mi`: the first starts as the second ends.
    pub const MET_BY: Self = Self(1 << 3);
    /// `o`: the first starts earlier, and ends within the second.
    pub const OVERLAPS: Self = Self(1 << 4);
    /// `oi`: the first starts within the second, and ends later.
    pub const OVERLAPPED_BY: Self = Self(1 << 5);
    /// `d`: the first starts later and ends earlier.
    pub const DURING: Self = Self(1 << 6);
    /// `di`: the first starts earlier and ends later.
    pub const CONTAINS: Self = Self(1 << 7);
    /// `s`: they start together, and the first ends earlier.
    pub const STARTS: Self = Self(1 << 8);
    /// `si`: they start together, and the first ends later.
    pub const STARTED_BY: Self = Self(1 << 9);
    /// `f`: they end together, and the first starts later.
    pub const FINISHES: Self = Self(1 << 10);
    /// `fi`: they end together, and the first starts earlier.
    pub const FINISHED_BY: Self = Self(1 << 11);
    /// `eq`: they start together and end together.
    pub const EQUALS: Self = Self(1 << 12);
    /// No relation.
    pub const NONE: Self = Self(0);
    /// `{b, bi, m, mi}`: they share no time.
    pub const APART: Self = Self(0b1111);
    /// All thirteen.
    pub const ALL: Self = Self((1 << 13) - 1);

    /// The one relation between two intervals, each a start and a later end.
    pub(crate) fn between<T: Ord>(a: (T, T), b: (T, T)) -> Self {
        match (a.1.cmp(&b.0), a.0.cmp(&b.1), a.0.cmp(&b.0), a.1.cmp(&b.1)) {
            (Less, ..) => Self::BEFORE,
            (Equal, ..) => Self::MEETS,
            (_, Greater, ..) => Self::AFTER,
            (_, Equal, ..) => Self::MET_BY,
            (.., Less, Less) => Self::OVERLAPS,
            (.., Less, Equal) => Self::FINISHED_BY,
            (.., Less, Greater) => Self::CONTAINS,
            (.., Equal, Less) => Self::STARTS,
            (.., Equal, Equal) => Self::EQUALS,
            (.., Equal, Greater) => Self::STARTED_BY,
            (.., Greater, Less) => Self::DURING,
            (.., Greater, Equal) => Self::FINISHES,
            (.., Greater, Greater) => Self::OVERLAPPED_BY,
        }
    }

    /// Whether it has no relation.
    pub fn is_empty(self) -> bool {
        self == Self::NONE
    }

    /// Whether it has every relation of `other`.
    pub fn contains(self, other: Self) -> bool {
        self & other == other
    }

    /// Its relations, each as a set of one, in the order b bi m mi o oi d di s si f fi eq.
    pub fn iter(self) -> impl Iterator<Item = Self> {
        self.positions().map(|position| Self(1 << position))
    }

    /// How the second event relates to the first.
    pub fn inverse(self) -> Self {
        const FORWARD: u16 = 0b0101_0101_0101;
        Self((self.0 & FORWARD) << 1 | (self.0 >> 1) & FORWARD) | self & Self::EQUALS
    }

    /// How `a` can relate to `c`, if `a` relates to `b` by `self`, and `b` to `c` by `next`.
    pub fn compose(self, next: Self) -> Self {
        let table = &*COMPOSITION;
        self.positions().flat_map(|first| next.positions().map(move |second| table[first][second])).collect()
    }

    fn positions(self) -> impl Iterator<Item = usize> {
        let mut bits = self.0;
        std::iter::from_fn(move || {
            let position = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
            bits &= bits - 1;
            Some(position)
        })
    }
}

/// Three intervals have six ends, so six points show every way in which they can lie.
static COMPOSITION: LazyLock<[[Allen; 13]; 13]> = LazyLock::new(|| {
    let intervals = || (0..6).flat_map(|end| (0..end).map(move |start| (start, end)));
    let position = |a, b| Allen::between(a, b).0.trailing_zeros() as usize;
    let mut table = [[Allen::NONE; 13]; 13];
    for (a, b) in intervals().flat_map(|a| intervals().map(move |b| (a, b))) {
        intervals().for_each(|c| table[position(a, b)][position(b, c)].0 |= Allen::between(a, c).0);
    }
    table
});

impl BitOr for Allen {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for Allen {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

/// The other relations.
impl Not for Allen {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ Self::ALL.0)
    }
}

/// The union.
impl FromIterator<Self> for Allen {
    fn from_iter<I: IntoIterator<Item = Self>>(sets: I) -> Self {
        sets.into_iter().fold(Self::NONE, BitOr::bitor)
    }
}

impl FromStr for Allen {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let text = text.trim();
        let list = text.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).unwrap_or(text);
        let relation = |name: &str| {
            NAMES.iter().position(|&known| known == name).map(|position| Self(1 << position)).ok_or_else(|| {
                Error::Invalid(format!("`{name}` is none of Allen's relations, which are {}", NAMES.join(", ")))
            })
        };
        list.split(',').flat_map(str::split_whitespace).map(relation).collect()
    }
}

impl fmt::Display for Allen {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{{{}}}", self.positions().map(|position| NAMES[position]).collect::<Vec<_>>().join(", "))
    }
}

impl fmt::Debug for Allen {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
