//! Numbers and Booleans as spreadsheets write them.

use crate::table::{Cell, Kind};

/// Tenon's largest integer. Longer runs of digits are codes.
const MAX_INT: u64 = (1 << 62) - 1;

/// True and false in the languages of spreadsheets.
const TRUTHS: [(&str, &str); 7] = [
    ("true", "false"),
    ("wahr", "falsch"),
    ("vrai", "faux"),
    ("verdadero", "falso"),
    ("verdadeiro", "falso"),
    ("vero", "falso"),
    ("waar", "onwaar"),
];
/// These are Booleans only in a column that is said to hold Booleans.
const ANSWERS: [(&str, &str); 4] = [("1", "0"), ("yes", "no"), ("y", "n"), ("t", "f")];

const CURRENCIES: [char; 10] = ['$', '€', '£', '¥', '₹', '₩', '₽', '₺', '₪', '₴'];

/// `text` as a value of a column of this kind, with `decimal` as the decimal mark.
pub fn read(text: &str, kind: Kind, decimal: char) -> Option<Cell> {
    match kind {
        Kind::Text => Some(Cell::Text(text.into())),
        Kind::Bool => truth(text, &TRUTHS).or_else(|| truth(text, &ANSWERS)).map(Cell::Bool),
        Kind::Real => plain(text, decimal)?.parse().ok().filter(|value: &f64| value.is_finite()).map(Cell::Real),
        Kind::Int => {
            let plain = plain(text, decimal)?;
            let (whole, fraction) = plain.split_once('.').unwrap_or((&plain, ""));
            let is_whole = fraction.bytes().all(|digit| digit == b'0');
            whole.parse().ok().filter(|value: &i64| is_whole && value.unsigned_abs() <= MAX_INT).map(Cell::Int)
        }
    }
}

/// The kind that `text` suggests, or none if it is digits that only a string keeps: `007`, or too many.
pub fn kind(text: &str, decimal: char) -> Option<Kind> {
    let Some(plain) = plain(text, decimal) else {
        return Some(if truth(text, &TRUTHS).is_some() { Kind::Bool } else { Kind::Text });
    };
    match plain.trim_start_matches('-').as_bytes() {
        [b'0', b'0'..=b'9', ..] => None,
        _ if plain.contains(['.', 'e']) => Some(Kind::Real),
        digits if digits.len() < 19 => Some(Kind::Int),
        _ => read(text, Kind::Int, decimal).map(|_| Kind::Int),
    }
}

/// Whether `text` is a number with either decimal mark.
pub fn is_number(text: &str) -> bool {
    plain(text, '.').is_some() || plain(text, ',').is_some()
}

fn truth(text: &str, words: &[(&str, &str)]) -> Option<bool> {
    let is = |word: &str| text.eq_ignore_ascii_case(word);
    words.iter().find(|(yes, no)| is(yes) || is(no)).map(|(yes, _)| is(yes))
}

/// The number in Rust's syntax, if it is one.
pub fn plain(text: &str, decimal: char) -> Option<String> {
    let (sign, unsigned) = match signed(text) {
        ("", rest) => signed(without_currency(rest)),
        (sign, rest) => (sign, without_currency(rest)),
    };
    let (mantissa, exponent) = split(unsigned, &['e', 'E']);
    let (whole, fraction) = split(mantissa, &[decimal]);
    let is_sound = (are_digits(whole) || is_grouped(whole) || whole.is_empty() && fraction.is_some())
        && fraction.is_none_or(are_digits)
        && exponent.is_none_or(|exponent| are_digits(exponent.strip_prefix(['+', '-']).unwrap_or(exponent)));
    is_sound.then(|| {
        let mut plain = String::from(sign);
        plain.extend(whole.chars().filter(char::is_ascii_digit));
        plain.extend(fraction.into_iter().flat_map(|digits| [".", digits]));
        plain.extend(exponent.into_iter().flat_map(|digits| ["e", digits]));
        plain
    })
}

/// The currency sign of a number that has one.
pub fn currency(number: &str) -> Option<char> {
    number.chars().find(|c| CURRENCIES.contains(c))
}

fn without_currency(text: &str) -> &str {
    text.strip_prefix(CURRENCIES).or_else(|| text.strip_suffix(CURRENCIES)).map_or(text, str::trim)
}

fn signed(text: &str) -> (&'static str, &str) {
    match text.strip_prefix(['-', '\u{2212}']) {
        Some(rest) => ("-", rest),
        None => ("", text.strip_prefix('+').unwrap_or(text)),
    }
}

fn split<'t>(text: &'t str, marks: &[char]) -> (&'t str, Option<&'t str>) {
    text.split_once(marks).map_or((text, None), |(before, after)| (before, Some(after)))
}

fn are_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether it is digits in groups of three, as in `1 234 567`, or in the Indian way, `12,34,567`.
fn is_grouped(text: &str) -> bool {
    let Some(mark) = text.chars().find(|c| matches!(c, '.' | ',' | ' ' | '\'' | '’')) else { return false };
    let groups: Vec<&str> = text.split(mark).collect();
    let [first, middle @ .., last] = &groups[..] else { return false };
    let have = |size: usize| first.len() <= size && middle.iter().all(|group| group.len() == size);
    groups.iter().all(|group| are_digits(group))
        && !first.starts_with('0')
        && last.len() == 3
        && (have(3) || mark == ',' && have(2))
}
