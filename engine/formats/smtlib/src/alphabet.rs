//! SMT-LIB's characters, as Rust's.
//!
//! SMT-LIB has the code points up to U+2FFFF, surrogates included. A `char` cannot be a surrogate, so each of those
//! has a stand-in from U+30000 on. The map is one to one, and every variable is kept to its image.

use std::fmt::Write;
use std::ops::RangeInclusive;

use tenon_network::Language;

pub(crate) const LAST_CODE: u32 = 0x2FFFF;
const SURROGATES: RangeInclusive<u32> = 0xD800..=0xDFFF;
const SHIFT: u32 = LAST_CODE + 1 - *SURROGATES.start();

/// The `char` for `code`, unless that is past [`LAST_CODE`].
pub(crate) fn character(code: u32) -> Option<char> {
    (code <= LAST_CODE).then(|| stand_in(code))
}

fn stand_in(code: u32) -> char {
    char::from_u32(if SURROGATES.contains(&code) { code + SHIFT } else { code }).expect("it is no surrogate")
}

fn code(character: char) -> u32 {
    let code = u32::from(character);
    if code > LAST_CODE { code - SHIFT } else { code }
}

/// The characters from `first` to `last` in SMT-LIB's order.
pub(crate) fn range(first: char, last: char) -> Language {
    let (first, last) = (code(first), code(last));
    if first <= last && last < *SURROGATES.start() {
        return Language::range(stand_in(first), stand_in(last));
    }
    let stretches = [0..=SURROGATES.start() - 1, SURROGATES, SURROGATES.end() + 1..=LAST_CODE];
    let parts = stretches.map(|stretch| (first.max(*stretch.start()), last.min(*stretch.end())));
    let parts = parts.into_iter().filter(|(first, last)| first <= last);
    Language::union(parts.map(|(first, last)| Language::range(stand_in(first), stand_in(last))))
}

/// All of SMT-LIB's strings.
pub(crate) fn strings() -> Language {
    Language::range('\0', stand_in(*SURROGATES.end())).repeat(..)
}

/// The string that a literal means, given the text between its quotes. The error is the offset of a character that
/// SMT-LIB does not have.
pub(crate) fn unescape(written: &str) -> Result<String, usize> {
    let (mut text, mut rest) = (String::with_capacity(written.len()), written);
    while let Some(next) = rest.chars().next() {
        let (meant, length) = match next {
            '"' => ('"', 2),
            '\\' => escape(rest).unwrap_or(('\\', 1)),
            _ => (character(next.into()).ok_or(written.len() - rest.len())?, next.len_utf8()),
        };
        text.push(meant);
        rest = &rest[length..];
    }
    Ok(text)
}

/// The character of the escape that starts `text`, and its length. Any other backslash stands for itself.
fn escape(text: &str) -> Option<(char, usize)> {
    let rest = text.strip_prefix("\\u")?;
    let (digits, length) = match rest.strip_prefix('{') {
        Some(braced) => {
            let count = braced.bytes().take(6).position(|byte| byte == b'}')?;
            (&braced[..count], count + 4)
        }
        None => (rest.get(..4)?, 6),
    };
    let code = u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))?;
    Some((character(code)?, length))
}

/// `text` as a literal, in printable ASCII.
pub(crate) fn literal(text: &str) -> String {
    let mut written = String::from('"');
    for character in text.chars() {
        match character {
            '"' => written.push_str("\"\""),
            ' '..='~' if character != '\\' => written.push(character),
            _ => _ = write!(written, "\\u{{{:x}}}", code(character)),
        }
    }
    written + "\""
}

/// `text` as Unicode, which has no room for a surrogate: that is written as its escape.
pub(crate) fn unicode(text: &str) -> String {
    let mut written = String::with_capacity(text.len());
    for character in text.chars() {
        match code(character) {
            code if SURROGATES.contains(&code) => _ = write!(written, "\\u{{{code:x}}}"),
            _ => written.push(character),
        }
    }
    written
}
