//! What a method said, as a set of values that can be compared with another.

use std::collections::HashSet;
use std::fmt;

use tenon_network::declaration::{Datum, Kind, Verdict};
use tenon_network::{IntSet, Language, MAX_INT, MIN_INT};

/// No more members of a set than this are shown.
const MAX_SHOWN: usize = 6;

#[derive(Clone)]
pub(super) enum Claim {
    CannotTell,
    NoValue,
    /// Not empty.
    Values(Vec<Datum>),
    Integers(IntSet),
    Reals(f64, f64),
    Language(String, Language),
}

impl Claim {
    /// The claim of `verdict` about a variable of `kind`. An error is the fault in its pattern.
    pub fn new(verdict: Verdict, kind: Kind) -> Result<Self, String> {
        Ok(match verdict {
            Verdict::CannotTell => Self::CannotTell,
            Verdict::NoValue => Self::NoValue,
            Verdict::One(Datum::Int(value)) => Self::Integers(IntSet::from(value..=value)),
            Verdict::One(value) => Self::Values(vec![value]),
            Verdict::Set(members) => Self::Values(members),
            Verdict::Integers(set) => Self::Integers(set),
            Verdict::Within(min, max) => Self::within(min, max, kind),
            Verdict::Language(pattern) => match Language::pattern(&pattern) {
                Ok(language) => Self::Language(pattern, language),
                Err(cause) => return Err(format!("gave the pattern {pattern:?}, which cannot be used: {cause}")),
            },
        })
    }

    fn within(min: Option<Datum>, max: Option<Datum>, kind: Kind) -> Self {
        let integer = |end: &Option<Datum>, absent| if let Some(Datum::Int(end)) = end { *end } else { absent };
        let real = |end: &Option<Datum>, absent| if let Some(Datum::Real(end)) = end { *end } else { absent };
        match kind {
            Kind::Int => Self::Integers(IntSet::from(integer(&min, i64::MIN)..=integer(&max, i64::MAX))),
            Kind::Real => Self::Reals(real(&min, f64::NEG_INFINITY), real(&max, f64::INFINITY)),
            _ => {
                let mut ends = vec![min.unwrap_or(Datum::Bool(false)), max.unwrap_or(Datum::Bool(true))];
                ends.dedup();
                Self::Values(ends)
            }
        }
    }

    /// Whether it leaves some values and may rule out others.
    pub fn is_answer(&self) -> bool {
        !matches!(self, Self::CannotTell | Self::NoValue)
    }

    /// The value, if it leaves exactly one.
    pub fn only(&self) -> Option<Datum> {
        match self {
            Self::Values(members) if members.iter().all(|member| *member == members[0]) => members.first().cloned(),
            Self::Integers(set) if set.min() == set.max() => set.min().map(Datum::Int),
            Self::Reals(min, max) if min == max => Some(Datum::Real(*min)),
            _ => None,
        }
    }

    /// False only if `value` is certainly ruled out.
    pub fn allows(&self, value: &Datum) -> bool {
        match (self, value) {
            (Self::NoValue, _) => false,
            (Self::Values(members), _) => members.contains(value),
            (Self::Integers(set), Datum::Int(value)) => set.contains(*value),
            (Self::Reals(min, max), Datum::Real(value)) => (min..=max).contains(&value),
            (Self::Language(_, language), Datum::Text(text)) => language.contains(text).unwrap_or(true),
            _ => true,
        }
    }

    /// A value that a variable can have, which this claim leaves and `other` rules out.
    pub fn beyond(&self, other: &Self) -> Option<Datum> {
        let candidates = match (self, other) {
            (Self::CannotTell | Self::NoValue, _) | (_, Self::CannotTell) => Vec::new(),
            (Self::Values(members), Self::Values(others)) => {
                let others: HashSet<&Datum> = others.iter().collect();
                return members.iter().find(|member| !others.contains(member)).cloned();
            }
            (Self::Values(members), _) => members.clone(),
            (Self::Integers(set), _) => {
                let set = set.intersection(&IntSet::from(MIN_INT..=MAX_INT));
                let left = if let Self::Integers(others) = other { set.difference(others) } else { set };
                left.min().map(Datum::Int).into_iter().collect()
            }
            (&Self::Reals(min, max), _) => [min, max].map(|end| Datum::Real(end.clamp(f64::MIN, f64::MAX))).into(),
            (Self::Language(_, language), _) => {
                let left = match other {
                    Self::Language(_, others) => Language::intersection([language.clone(), others.complement()]),
                    _ => language.clone(),
                };
                left.shortest().ok().flatten().map(|text| Datum::Text(text.into())).into_iter().collect()
            }
        };
        candidates.into_iter().find(|value| !other.allows(value))
    }

    /// Whether both leave the same values, in whatever order or words.
    pub fn agrees_with(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Language(pattern, _), Self::Language(same, _)) if pattern == same => true,
            (Self::Values(members), Self::Values(same)) if members == same => true,
            (Self::CannotTell, Self::CannotTell) => true,
            (Self::CannotTell, _) | (_, Self::CannotTell) => false,
            _ => self.beyond(other).is_none() && other.beyond(self).is_none(),
        }
    }

    /// One of its values, with a liking for the ends.
    pub fn pick(&self, random: &mut fastrand::Rng) -> Option<Datum> {
        let value = match self {
            Self::CannotTell | Self::NoValue => return None,
            Self::Values(members) => random.choice(members)?.clone(),
            Self::Integers(set) => {
                let &(min, max) = random.choice(set.ranges())?;
                let inside = random.i64(min..=max);
                Datum::Int(random.choice([min, max, inside, inside])?)
            }
            &Self::Reals(min, max) => {
                let inside = min + (max - min) * random.f64();
                Datum::Real(random.choice([min, max, inside, inside])?)
            }
            Self::Language(_, language) => {
                let character = random.alphanumeric();
                let before = Language::any_character().repeat(random.u64(..12)..);
                let varied = Language::concat([before, Language::range(character, character), Language::all()]);
                let text = Language::intersection([language.clone(), varied]).shortest().ok().flatten();
                Datum::Text(text.filter(|_| random.bool()).or_else(|| language.shortest().ok().flatten())?.into())
            }
        };
        Some(value).filter(is_possible)
    }
}

/// Whether a variable can have `value`.
pub(super) fn is_possible(value: &Datum) -> bool {
    match value {
        Datum::Int(value) => (MIN_INT..=MAX_INT).contains(value),
        Datum::Real(value) => value.is_finite(),
        _ => true,
    }
}

/// The first members of a set, in braces.
pub(super) fn braced(members: impl ExactSizeIterator<Item = impl ToString>) -> String {
    let more = members.len().saturating_sub(MAX_SHOWN);
    let shown: Vec<String> = members.take(MAX_SHOWN).map(|member| member.to_string()).collect();
    if more > 0 { format!("{{{}, and {more} more}}", shown.join(", ")) } else { format!("{{{}}}", shown.join(", ")) }
}

impl fmt::Display for Claim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let run = |&(min, max): &(i64, i64)| match (min, max) {
            _ if min == max => min.to_string(),
            (i64::MIN, _) => format!("..{max}"),
            (_, i64::MAX) => format!("{min}.."),
            _ => format!("{min}..{max}"),
        };
        match self {
            Self::CannotTell => f.write_str("\"cannot tell\""),
            Self::NoValue => f.write_str("\"no value\""),
            Self::Values(members) if members.len() == 1 => members[0].fmt(f),
            Self::Values(members) => f.write_str(&braced(members.iter())),
            Self::Integers(set) if set.ranges().len() == 1 => f.write_str(&run(&set.ranges()[0])),
            Self::Integers(set) => f.write_str(&braced(set.ranges().iter().map(run))),
            Self::Reals(min, max) => write!(f, "{min:?}..{max:?}"),
            Self::Language(pattern, _) => write!(f, "/{pattern}/"),
        }
    }
}
