//! Sets of strings.

use std::fmt;
use std::ops::{Bound, RangeBounds};
use std::sync::Arc;

use tenon_domains::language::{self, Budget, Store, Unknown};
use tenon_limits::{Limit, should_stop};

use super::tree::{Node, Tree};
use crate::{Error, Result};

/// A regular language: a set of strings of Unicode characters. Cloning is cheap, and building explores nothing.
///
/// A question about a language explores it, and is an error if that takes over a million states or 256 MiB.
///
/// It displays as a pattern, in which `a&b` is an intersection and `~(a)` a complement. `==` compares how two
/// languages were built; [`is_subset`](Self::is_subset) compares their strings.
///
/// ```
/// # use tenon_network::*;
/// let images = Language::pattern(r"[a-z]+\.(png|jpeg)")?;
/// let shown = Language::intersection([images.clone(), Language::pattern("a.*")?.complement()]);
/// assert_eq!(shown.shortest()?.as_deref(), Some("b.png"));
/// assert!(shown.is_subset(&images)?);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
pub struct Language(pub(super) Arc<Node>);

/// A question is not interrupted for this many polls or strings, so that a small one always has its answer.
const QUICK: usize = 256;

impl Language {
    /// The strings that `pattern` matches as a whole. The syntax is that of the `regex` crate, without word boundaries.
    pub fn pattern(pattern: &str) -> Result<Self> {
        Limit::PatternSize.check(pattern.len() as u64, "the pattern has")?;
        match Store::new().parse(pattern) {
            Ok(_) => Ok(Self::new(Tree::Pattern(pattern.into()))),
            Err(error) => Err(Error::Pattern { span: error.span, cause: error.message }),
        }
    }

    /// Just this string.
    pub fn literal(text: &str) -> Self {
        Self::new(Tree::Literal(text.into()))
    }

    /// Just these strings.
    pub fn one_of(texts: impl IntoIterator<Item: AsRef<str>>) -> Self {
        Self::union(texts.into_iter().map(|text| Self::literal(text.as_ref())))
    }

    /// The strings of one character from `first` to `last`, both included.
    pub fn range(first: char, last: char) -> Self {
        Self::new(Tree::Class(if first <= last { vec![first..=last] } else { Vec::new() }))
    }

    /// Every string of one character.
    pub fn any_character() -> Self {
        Self::range(char::MIN, char::MAX)
    }

    /// Every string.
    pub fn all() -> Self {
        Self::new(Tree::Intersection(Vec::new()))
    }

    /// No string at all.
    pub fn empty() -> Self {
        Self::new(Tree::Union(Vec::new()))
    }

    /// A string of each of `parts`, one after the other.
    pub fn concat(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::joined(Tree::Concat, parts)
    }

    /// The strings that any of `parts` has.
    pub fn union(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::joined(Tree::Union, parts)
    }

    /// The strings that all of `parts` have.
    pub fn intersection(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::joined(Tree::Intersection, parts)
    }

    /// Takes apart the parts that the same operator made and nothing else holds, so that a long chain stays shallow.
    fn joined(operator: fn(Vec<Self>) -> Tree, parts: impl IntoIterator<Item = Self>) -> Self {
        let kind = std::mem::discriminant(&operator(Vec::new()));
        let mut flat = Vec::new();
        for part in parts {
            let is_own = std::mem::discriminant(part.tree()) == kind && Arc::strong_count(&part.0) == 1;
            if is_own { flat.extend_from_slice(part.tree().parts()) } else { flat.push(part) }
        }
        if flat.len() == 1 { flat.remove(0) } else { Self::new(operator(flat)) }
    }

    /// All other strings.
    #[must_use]
    pub fn complement(&self) -> Self {
        if let Tree::Complement(inner) = self.tree() {
            inner.clone()
        } else {
            Self::new(Tree::Complement(self.clone()))
        }
    }

    /// A number of its strings in a row, for each number in `counts`: `0..` is the star. It is never unrolled.
    #[must_use]
    pub fn repeat(&self, counts: impl RangeBounds<u64>) -> Self {
        let min = match counts.start_bound() {
            Bound::Included(&min) => min,
            Bound::Excluded(&below) => below.saturating_add(1),
            Bound::Unbounded => 0,
        };
        let max = match counts.end_bound() {
            Bound::Included(&max) => Some(max),
            Bound::Excluded(&above) => above.checked_sub(1),
            Bound::Unbounded => Some(u64::MAX),
        };
        max.filter(|&max| min <= max).map_or_else(Self::empty, |max| Self::new(Tree::Repeat(self.clone(), min, max)))
    }

    /// Whether `text` is one of its strings.
    pub fn contains(&self, text: &str) -> Result<bool> {
        self.check_depth().map(|()| super::matching::matches(self, text))
    }

    /// Whether it has no string.
    pub fn is_empty(&self) -> Result<bool> {
        self.explore(Store::is_empty)
    }

    /// Whether `other` has all of its strings.
    pub fn is_subset(&self, other: &Self) -> Result<bool> {
        Self::intersection([self.clone(), other.complement()]).is_empty()
    }

    /// One of its shortest strings, of printable characters where there is a choice.
    pub fn shortest(&self) -> Result<Option<String>> {
        self.explore(Store::shortest)
    }

    /// All of its strings, shortest first, unless there are more than `limit`.
    pub fn strings(&self, limit: usize) -> Result<Option<Vec<String>>> {
        self.explore(|store, language, budget| {
            if !store.is_finite(language, budget)? {
                return Ok(None);
            }
            let mut strings: Vec<String> = Vec::new();
            while let Some(next) =
                store.next_string(language, strings.last().map(String::as_str), &mut Budget::default())?
            {
                if strings.len() == limit {
                    return Ok(None);
                } else if strings.len() > QUICK && should_stop() {
                    return Err(Unknown::Interrupted);
                }
                strings.push(next);
            }
            Ok(Some(strings))
        })
    }

    pub(crate) fn explore<T>(
        &self,
        question: impl FnOnce(&mut Store, language::Language, &mut Budget<'_>) -> Result<T, Unknown>,
    ) -> Result<T> {
        let mut store = Store::new();
        let language = self.build(&mut store);
        let mut polls = 0;
        let is_late = &mut || {
            polls += 1;
            polls > QUICK && should_stop()
        };
        question(&mut store, language, &mut Budget::default().interrupted_by(is_late)).map_err(|cause| match cause {
            Unknown::Interrupted => Error::Interrupted,
            cause => Error::Invalid(cause.to_string()),
        })
    }

    /// The members of this union, or of this intersection. Any other language is its own one member.
    pub(crate) fn operands(&self, of_union: bool) -> &[Self] {
        match (self.tree(), of_union) {
            (Tree::Union(parts), true) | (Tree::Intersection(parts), false) => parts,
            _ => std::slice::from_ref(self),
        }
    }

    /// Matching recurses, so a deeper language is refused.
    pub(crate) fn check_depth(&self) -> Result<()> {
        Ok(Limit::Nesting.check(self.0.depth as u64, "a language nests")?)
    }
}

impl PartialEq for Language {
    fn eq(&self, other: &Self) -> bool {
        let mut store = Store::new();
        Arc::ptr_eq(&self.0, &other.0) || self.build(&mut store) == other.build(&mut store)
    }
}

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.tree() {
            Tree::Pattern(pattern) if !pattern.is_empty() && !pattern.contains(['&', '~']) => f.write_str(pattern),
            _ => f.write_str(self.explore(Store::pattern).as_deref().unwrap_or("(a pattern too long to show)")),
        }
    }
}

impl fmt::Debug for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Language({self})")
    }
}
