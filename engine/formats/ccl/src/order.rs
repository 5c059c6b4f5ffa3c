//! How terms compare.

use std::cmp::Ordering;

use crate::terms::LARGEST_WHOLE;
use crate::{Term, Terms};

/// What a term looks like.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Number,
    Clock,
    Word,
    /// A date that does not sort rightly as text, such as `3/4/2026`.
    LocalDate,
    /// `*`, which satisfies every relation.
    Unused,
}

impl Kind {
    pub fn of(text: &str) -> Self {
        match Magnitude::of(text) {
            Magnitude::Number(_) => Self::Number,
            Magnitude::Clock(_) => Self::Clock,
            Magnitude::Text(_) if is_local_date(text) => Self::LocalDate,
            Magnitude::Text(_) => Self::Word,
            Magnitude::Unused => Self::Unused,
        }
    }
}

/// A set of [`Kind`]s.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Kinds(u8);

impl Kinds {
    pub fn with(self, kind: Kind) -> Self {
        Self(self.0 | 1 << kind as u8)
    }

    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn has(self, kind: Kind) -> bool {
        self.with(kind) == self
    }

    /// The first rule that fits all terms of these kinds.
    pub fn rule(self) -> Rule {
        let only = |kind| self.0 & !Self::default().with(kind).with(Kind::Unused).0 == 0;
        if only(Kind::Number) {
            Rule::Number
        } else if only(Kind::Clock) {
            Rule::Clock
        } else {
            Rule::Text
        }
    }
}

/// A way to compare terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rule {
    Number,
    Clock,
    Text,
}

impl Rule {
    /// Compares two terms that the rule fits.
    pub fn compare(self, terms: &Terms, a: Term, b: Term) -> Ordering {
        if let (Self::Number, Term::Whole(a), Term::Whole(b)) = (self, a, b) {
            return a.cmp(&b);
        }
        let (a, b) = (terms.text(a), terms.text(b));
        match self {
            Self::Number => Decimal::parse(&a).cmp(&Decimal::parse(&b)),
            Self::Clock => clock_seconds(&a).cmp(&clock_seconds(&b)),
            Self::Text => a.cmp(&b),
        }
    }
}

/// Where a term falls when terms are sorted by kind, and numbers and clock times by value.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Magnitude<'a> {
    Number(Decimal<'a>),
    Clock(u32),
    Text(&'a str),
    Unused,
}

impl<'a> Magnitude<'a> {
    pub fn of(text: &'a str) -> Self {
        let measured = Decimal::parse(text).map(Self::Number).or_else(|| clock_seconds(text).map(Self::Clock));
        measured.unwrap_or(if text == "*" { Self::Unused } else { Self::Text(text) })
    }
}

/// A decimal number of any length, without the zeros that do not count.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Decimal<'a> {
    negative: bool,
    whole: &'a str,
    fraction: &'a str,
}

impl<'a> Decimal<'a> {
    fn parse(text: &'a str) -> Option<Self> {
        let magnitude = text.strip_prefix(['-', '−', '+']).unwrap_or(text);
        let (whole, fraction) = magnitude.split_once('.').unwrap_or((magnitude, ""));
        if !(all_digits(whole) && all_digits(fraction)) || whole.len() + fraction.len() == 0 {
            return None;
        }
        let (whole, fraction) = (whole.trim_start_matches('0'), fraction.trim_end_matches('0'));
        Some(Self { negative: text.starts_with(['-', '−']) && whole.len() + fraction.len() > 0, whole, fraction })
    }

    /// The greatest whole number not above this one, held within one step of what a range can reach.
    pub fn floor(&self) -> i64 {
        let magnitude =
            self.whole.bytes().fold(0_i64, |n, digit| n.saturating_mul(10).saturating_add((digit - b'0').into()));
        let floor = if self.negative { -magnitude - i64::from(!self.fraction.is_empty()) } else { magnitude };
        floor.clamp(-LARGEST_WHOLE - 1, LARGEST_WHOLE + 1)
    }

    /// Its value, if a range can hold that.
    pub fn as_whole(&self) -> Option<i64> {
        Some(self.floor()).filter(|floor| self.fraction.is_empty() && floor.abs() <= LARGEST_WHOLE)
    }
}

impl Ord for Decimal<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        let size = (self.whole.len(), self.whole, self.fraction).cmp(&(other.whole.len(), other.whole, other.fraction));
        other.negative.cmp(&self.negative).then(if self.negative { size.reverse() } else { size })
    }
}

impl PartialOrd for Decimal<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

fn all_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The seconds since midnight of `9:05`, `09:05:30`, `9:05 pm` or `9pm`.
fn clock_seconds(text: &str) -> Option<u32> {
    let (digits, afternoon) = match text.split_at_checked(text.len().checked_sub(2)?) {
        Some((digits, half)) if half.eq_ignore_ascii_case("am") => (digits.trim_end(), Some(false)),
        Some((digits, half)) if half.eq_ignore_ascii_case("pm") => (digits.trim_end(), Some(true)),
        _ => (text, None),
    };
    let mut fields = digits.split(':');
    let hours: u32 = fields.next().filter(|hours| hours.len() <= 2 && all_digits(hours))?.parse().ok()?;
    let hours = match afternoon {
        Some(afternoon) if (1..=12).contains(&hours) => hours % 12 + 12 * u32::from(afternoon),
        None if digits.contains(':') => hours,
        _ => return None,
    };
    let mut sixtieths = || match fields.next() {
        Some(field) => field.parse().ok().filter(|&n: &u32| n < 60 && field.len() == 2 && all_digits(field)),
        None => Some(0),
    };
    let seconds = hours * 3600 + sixtieths()? * 60 + sixtieths()?;
    fields.next().is_none().then_some(seconds)
}

/// Whether `text` starts with a date in figures that has its year last, or its month or day without a leading zero.
fn is_local_date(text: &str) -> bool {
    let date = text.split([' ', 'T', ',']).next().unwrap_or(text);
    ['/', '.', '-'].into_iter().any(|separator| {
        let mut lengths = date.split(separator).map(|field| if all_digits(field) { field.len() } else { 0 });
        match [lengths.next(), lengths.next(), lengths.next(), lengths.next()] {
            [Some(first), Some(second @ 1..=2), Some(third), None] => match (first, third) {
                (1..=2, 4) => true,
                (1..=2, 2) => separator == '/' || (first, second) == (2, 2),
                (4, 1..=2) => (second, third) != (2, 2),
                _ => false,
            },
            _ => false,
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each group is equal within itself, and below the next.
    fn assert_ascending(rule: Rule, groups: &[&[&str]]) {
        let mut terms = Terms::default();
        let ranked = groups.iter().enumerate().flat_map(|(rank, group)| group.iter().map(move |text| (rank, text)));
        let ranked: Vec<_> = ranked.map(|(rank, text)| (rank, terms.intern(text))).collect();
        for &(rank, a) in &ranked {
            assert_eq!(Kinds::default().with(terms.kind(terms.term(a))).rule(), rule, "{}", terms.spelling(a));
            for &(other_rank, b) in &ranked {
                let order = rule.compare(&terms, terms.term(a), terms.term(b));
                assert_eq!(order, rank.cmp(&other_rank), "{} and {}", terms.spelling(a), terms.spelling(b));
            }
        }
    }

    #[test]
    fn numbers_compare_exactly() {
        let huge = "100000000000000000000000";
        let groups: [&[&str]; 9] = [
            &["-10"],
            &["-9.5", "−9.50"],
            &["0", "-0", "+0.0"],
            &["0.1", ".1"],
            &["0.10000000000000000000001"],
            &["1", "01", "1.0"],
            &["9"],
            &["10"],
            &[huge],
        ];
        assert_ascending(Rule::Number, &groups);
    }

    #[test]
    fn clock_times_compare_as_times() {
        assert_ascending(Rule::Clock, &[&["0:00", "12am"], &["9:05", "09:05:00"], &["10:00"], &["13:30", "1:30 PM"]]);
    }

    #[test]
    fn words_and_iso_dates_compare_as_text() {
        assert_ascending(
            Rule::Text,
            &[&["2026-03-04"], &["2026-11-01"], &["9:60"], &["Z"], &["a"], &["é", "e\u{301}"]],
        );
    }

    #[test]
    fn dates_that_do_not_sort_as_text_are_told() {
        for date in ["3/4/2026", "03/04/26", "3.4.2026", "13-04-2026", "2026-3-4", "3/4/2026 9:00"] {
            assert_eq!(Kind::of(date), Kind::LocalDate, "{date}");
        }
        for word in ["2026/03/04", "2026-03-04T09:00", "1.2.3", "a/b/2026"] {
            assert_eq!(Kind::of(word), Kind::Word, "{word}");
        }
    }
}
