//! Constant sets: listed ones, regular languages, and intervals of reals.

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use tenon_network::{IntSet, Language, Real, RealSet};

use super::real::real_literal;
use super::{MAX_FORMULA_DEPTH, Sort, Value};
use crate::fault::{Located, Result, fault};
use crate::syntax::string_literal;

/// The most strings of a pattern that are listed.
const MAX_LISTED: usize = 100_000;
/// The longest text that operations on patterns may add up to.
const MAX_PATTERN_TEXT: usize = 1 << 24;

/// The empty set is of integers.
#[derive(Clone, Debug)]
pub(crate) enum Set {
    Ints(Arc<IntSet>),
    /// Each once, in the order in which they were written.
    Symbols(Arc<[Arc<str>]>),
    /// Likewise.
    Strings(Arc<[Arc<str>]>),
    Pattern(Arc<Pattern>),
    /// Closed intervals with exact ends, in order and apart.
    Reals(Arc<[(Real, Real)]>),
    AllReals,
}

#[derive(Debug)]
pub(crate) struct Pattern {
    pub language: Language,
    /// As the language writes it, with no names but those of functions.
    text: String,
    depth: usize,
}

/// The number of members of a set, and each of them.
pub(crate) type Members<'a> = (u64, Box<dyn Iterator<Item = Value> + 'a>);

impl From<IntSet> for Set {
    fn from(set: IntSet) -> Self {
        Self::Ints(Arc::new(set))
    }
}

impl Set {
    /// The set of these constants, and of the members of those that are sets.
    pub fn of(members: impl IntoIterator<Item = Value>, at: usize) -> Result<Self> {
        let (mut ranges, mut intervals, mut texts, mut patterns) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let (mut sort, mut has_all_reals) = (None, false);
        for member in members {
            let member = member.constant(at)?;
            let own = match &member {
                Value::Set(set) if set.is_empty() => continue,
                Value::Set(set) => set.sort(),
                single => single.sort().unwrap_or(Sort::Int),
            };
            match member {
                Value::Int(value) => ranges.push((value, value)),
                Value::Real(_) => intervals.push(member.exact_real(at).map(|value| (value.clone(), value))?),
                Value::Symbol(text) | Value::String(text) => texts.push(text),
                Value::Set(Self::Ints(set)) => ranges.extend(set.ranges()),
                Value::Set(Self::Symbols(listed) | Self::Strings(listed)) => texts.extend(listed.iter().cloned()),
                Value::Set(pattern @ Self::Pattern(_)) => patterns.push(pattern),
                Value::Set(Self::Reals(listed)) => intervals.extend(listed.iter().cloned()),
                Value::Set(Self::AllReals) => has_all_reals = true,
                other => return Err(other.mismatch("a number, a string or a symbol in a set", at)),
            }
            let earlier = sort.unwrap_or(own);
            let mixed = || {
                fault(at, format!("this set mixes {} with {}", earlier.min(own).plural(), earlier.max(own).plural()))
            };
            sort = Some(earlier.common(own).ok_or_else(mixed)?);
        }
        let mut seen = FxHashSet::default();
        texts.retain(|text| seen.insert(text.clone()));
        match sort {
            Some(Sort::Symbol) => Ok(Self::Symbols(texts.into())),
            Some(Sort::String) if patterns.is_empty() => Ok(Self::Strings(texts.into())),
            Some(Sort::String) => {
                patterns.extend((!texts.is_empty()).then(|| Self::Strings(texts.into())));
                Self::combined(Language::union(patterns.iter().map(Self::language)), ["{", "}"], &patterns, at)
            }
            Some(Sort::Real) if has_all_reals => Ok(Self::AllReals),
            Some(Sort::Real) if ranges.iter().any(|range| range.0 != range.1) => {
                Err(fault(at, "this set mixes a range of integers with reals").mend("write its ends as in `1.0..5.0`"))
            }
            Some(Sort::Real) => {
                intervals.extend(ranges.into_iter().map(|(first, last)| (first.into(), last.into())));
                Ok(Self::reals(intervals))
            }
            _ => Ok(IntSet::from_ranges(ranges).into()),
        }
    }

    /// The union of closed intervals with exact ends.
    pub fn reals(mut intervals: Vec<(Real, Real)>) -> Self {
        intervals.retain(|(low, high)| low <= high);
        intervals.sort();
        intervals.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1;
            if touches && next.1 > kept.1 {
                kept.1 = next.1.clone();
            }
            touches
        });
        Self::Reals(intervals.into())
    }

    pub fn all_strings() -> Self {
        Self::Pattern(Arc::new(Pattern { language: Language::all(), text: "string".into(), depth: 0 }))
    }

    /// The strings that match `pattern`.
    pub fn matching(pattern: &str) -> tenon_network::Result<Self> {
        let (language, text) = (Language::pattern(pattern)?, format!("pattern({})", string_literal(pattern)));
        Ok(Self::Pattern(Arc::new(Pattern { language, text, depth: 0 })))
    }

    /// `language`, which is written as `parts` within `brackets`.
    pub fn combined(language: Language, [open, close]: [&str; 2], parts: &[Self], at: usize) -> Result<Self> {
        let depth_of = |part: &Self| if let Self::Pattern(pattern) = part { pattern.depth } else { 0 };
        let depth = 1 + parts.iter().map(depth_of).max().unwrap_or(0);
        let mut text = open.to_owned();
        for (index, part) in parts.iter().enumerate() {
            text += &format!("{}{part}", if index == 0 { "" } else { ", " });
            if depth > MAX_FORMULA_DEPTH || text.len() > MAX_PATTERN_TEXT {
                return Err(fault(at, "this set is built from too many operations on patterns"));
            }
        }
        Ok(Self::Pattern(Arc::new(Pattern { language, text: text + close, depth })))
    }

    /// The sort of its members.
    pub fn sort(&self) -> Sort {
        match self {
            Self::Ints(_) => Sort::Int,
            Self::Symbols(_) => Sort::Symbol,
            Self::Strings(_) | Self::Pattern(_) => Sort::String,
            Self::Reals(_) | Self::AllReals => Sort::Real,
        }
    }

    /// Whether it is empty on the face of it, which a pattern never is.
    pub fn is_empty(&self) -> bool {
        match self {
            Self::Ints(set) => set.is_empty(),
            Self::Reals(intervals) => intervals.is_empty(),
            _ => false,
        }
    }

    /// Fails if they are too many to list.
    pub fn members(&self, at: usize) -> Result<Members<'_>> {
        let unlisted = |cause: String| fault(at, cause).mend("only `forall` and `exists` can run through such a set");
        Ok(match self {
            Self::Ints(set) => (set.len(), Box::new(set.iter().map(Value::Int))),
            Self::Symbols(names) => (names.len() as u64, Box::new(names.iter().cloned().map(Value::Symbol))),
            Self::Strings(texts) => (texts.len() as u64, Box::new(texts.iter().cloned().map(Value::String))),
            Self::Pattern(pattern) => match pattern.language.strings(MAX_LISTED).at(at)? {
                Some(texts) => (texts.len() as u64, Box::new(texts.into_iter().map(|text| Value::String(text.into())))),
                None => return Err(unlisted(format!("this set has more than {MAX_LISTED} strings, too many to list"))),
            },
            Self::Reals(intervals) if intervals.iter().all(|(low, high)| low == high) => {
                (intervals.len() as u64, Box::new(intervals.iter().map(|point| point.0.clone().into())))
            }
            Self::Reals(_) | Self::AllReals => return Err(unlisted("a range of reals cannot be listed".into())),
        })
    }

    /// The strings among its members.
    pub fn language(&self) -> Language {
        match self {
            Self::Strings(texts) => Language::one_of(texts.iter().map(|text| &**text)),
            Self::Pattern(pattern) => pattern.language.clone(),
            _ => Language::empty(),
        }
    }

    /// The reals among its members.
    pub fn real_set(&self) -> RealSet {
        fn union(intervals: &[(Real, Real)]) -> RealSet {
            match intervals {
                [] => RealSet::default(),
                [(low, high)] => (low.clone()..=high.clone()).into(),
                _ => union(&intervals[..intervals.len() / 2]).union(&union(&intervals[intervals.len() / 2..])),
            }
        }
        match self {
            Self::AllReals => (..).into(),
            Self::Reals(intervals) => union(intervals),
            _ => RealSet::default(),
        }
    }
}

impl fmt::Display for Set {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let interval = |(low, high): &(Real, Real)| match low == high {
            true => real_literal(low),
            false => format!("{}..{}", real_literal(low), real_literal(high)),
        };
        let members: Vec<String> = match self {
            Self::Ints(set) => return set.fmt(f),
            Self::Pattern(pattern) => return f.write_str(&pattern.text),
            Self::AllReals => return f.write_str("real"),
            Self::Reals(intervals) if intervals.is_empty() => return f.write_str("1.0..0.0"),
            Self::Reals(intervals) => intervals.iter().map(interval).collect(),
            Self::Symbols(names) => names.iter().map(|name| name.to_string()).collect(),
            Self::Strings(texts) => texts.iter().map(|text| string_literal(text)).collect(),
        };
        write!(f, "{{{}}}", members.join(", "))
    }
}
