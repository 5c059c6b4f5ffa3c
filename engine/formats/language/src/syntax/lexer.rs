//! The tokens of one statement.

use std::borrow::Cow;

use tenon_text::{composed, quoted, survives_reading};

use crate::fault::{Fault, Result, fault};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Word,
    Int,
    Real,
    String,
    /// Rhai, with the `$` on each side.
    Script,
    Sign,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'s> {
    pub kind: Kind,
    pub at: usize,
    pub text: &'s str,
}

/// The tokens up to the first fault, if there is one.
pub(super) struct Lexer<'s> {
    text: &'s str,
    at: usize,
    /// Whether `|` is a sign, as it is in the lists of rules.
    pub has_bars: bool,
}

impl<'s> Lexer<'s> {
    pub fn new(text: &'s str) -> Self {
        Self { text, at: 0, has_bars: false }
    }

    pub fn token(&mut self) -> Result<Token<'s>> {
        // The end lies just after the last token, which is where something is missing.
        let end = Token { kind: Kind::End, at: self.at, text: "" };
        self.skip_blanks()?;
        let (at, rest) = (self.at, &self.text[self.at..]);
        let Some(first) = rest.chars().next() else { return Ok(end) };
        let (kind, length) = match first {
            '0'..='9' => number(rest, at)?,
            '"' | 'r' if let Some(quote) = opening_quote(rest) => match string_end(rest, quote) {
                Ok(end) => (Kind::String, end),
                Err(_) => return Err(fault(at, "this string is not closed on its line").mend("end it with `\"`")),
            },
            '$' => match script_end(rest, 0) {
                Some(end) => (Kind::Script, end),
                None => return Err(fault(at, "this script is never closed").mend("end it with `$`")),
            },
            '|' if self.has_bars => (Kind::Sign, 1),
            _ if first.is_alphabetic() || first == '_' => (Kind::Word, word_length(rest)),
            _ => (Kind::Sign, sign_length(rest).ok_or_else(|| stray(rest, first, at))?),
        };
        if matches!(kind, Kind::String | Kind::Script)
            && let Some(offset) = rest[..length].find(char::REPLACEMENT_CHARACTER)
        {
            return Err(undecoded(at + offset));
        }
        self.at += length;
        Ok(Token { kind, at, text: &rest[..length] })
    }

    fn skip_blanks(&mut self) -> Result<()> {
        loop {
            let rest = self.text[self.at..].trim_start_matches(|c: char| c.is_whitespace() || c == '\u{FEFF}');
            self.at = self.text.len() - rest.len();
            self.at += match rest.as_bytes() {
                [b'/', b'/', ..] => rest.find('\n').unwrap_or(rest.len()),
                [b'/', b'*', ..] => {
                    let unclosed = || fault(self.at, "this comment is never closed").mend("end it with `*/`");
                    rest[2..].find("*/").ok_or_else(unclosed)? + 4
                }
                _ => return Ok(()),
            };
        }
    }
}

/// The words of `text`, as far as it can be read.
pub(crate) fn words(text: &str) -> impl Iterator<Item = Cow<'_, str>> {
    let mut lexer = Lexer::new(text);
    let tokens = std::iter::from_fn(move || lexer.token().ok().filter(|token| token.kind != Kind::End));
    tokens.filter(|token| token.kind == Kind::Word).map(|token| composed(token.text))
}

fn word_length(text: &str) -> usize {
    let is_accent = |c| matches!(c, '\u{300}'..='\u{36F}' | '\u{3099}' | '\u{309A}');
    text.find(|c: char| !(c.is_alphanumeric() || c == '_' || is_accent(c))).unwrap_or(text.len())
}

fn number(text: &str, at: usize) -> Result<(Kind, usize)> {
    let bytes = text.as_bytes();
    let digits = |from: usize| from + bytes[from..].iter().take_while(|c| matches!(c, b'0'..=b'9' | b'_')).count();
    let whole = digits(0);
    let fraction = if let [b'.', b'0'..=b'9', ..] = bytes[whole..] { digits(whole + 1) } else { whole };
    let end = match bytes[fraction..] {
        [b'e' | b'E', b'0'..=b'9', ..] => digits(fraction + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => digits(fraction + 2),
        _ => fraction,
    };
    match word_length(&text[end..]) {
        0 => Ok((if end == whole { Kind::Int } else { Kind::Real }, end)),
        tail => Err(fault(at, format!("{} is neither a number nor a name", quoted(&text[..end + tail])))
            .mend("a product needs its `*`, as in `2 * x`")),
    }
}

fn sign_length(text: &str) -> Option<usize> {
    match text.as_bytes() {
        [b'<', b'-', b'>', ..] => Some(3),
        [b'=' | b'!' | b'<' | b'>', b'=', ..] | [b'-', b'>', ..] | [b'.', b'.', ..] | [b'+', b'+', ..] => Some(2),
        [b'/', b'\\', ..] => None,
        [first, ..] if b"()[]{},:;=<>+-*/%^.".contains(first) => Some(1),
        _ => None,
    }
}

/// U+FFFD is what is left of a byte that could not be decoded.
fn undecoded(at: usize) -> Box<Fault> {
    fault(at, "the text is not valid UTF-8").mend("it may come from a legacy code page: send it as UTF-8")
}

fn stray(rest: &str, first: char, at: usize) -> Box<Fault> {
    let meant = match first {
        '\u{FFFD}' => return undecoded(at),
        '&' | '∧' | '/' => "and",
        '|' | '∨' | '\\' => "or",
        '!' | '¬' | '~' => "not",
        '#' => "//",
        '\'' | '“' | '”' | '‘' | '’' => "\"",
        '−' | '–' | '—' => "-",
        '×' | '·' => "*",
        '≤' => "<=",
        '≥' => ">=",
        '≠' => "!=",
        '→' => "->",
        '…' => "..",
        _ => "",
    };
    let shown = match first {
        '/' => quoted(&rest[..2]),
        _ if first.is_ascii_graphic() => format!("`{first}`"),
        _ => format!("{} (U+{:04X})", quoted(&first.to_string()), u32::from(first)),
    };
    let stray = fault(at, format!("{shown} has no meaning here"));
    if meant.is_empty() { stray } else { stray.mend(format!("did you mean `{meant}`?")) }
}

/// Where the quote is, if `text` starts with a string: `"…"`, `r"…"` or `r#"…"#`.
fn opening_quote(text: &str) -> Option<usize> {
    let rest = text.strip_prefix('r').map_or(text, |raw| raw.trim_start_matches('#'));
    rest.starts_with('"').then(|| text.len() - rest.len())
}

/// The end of the string that opens at `quote`, or else the end of its line if `text` reaches that far.
pub(super) fn string_end(text: &str, quote: usize) -> Result<usize, Option<usize>> {
    let before = text[..quote].trim_end_matches('#');
    let is_raw =
        before.strip_suffix('r').is_some_and(|lead| !lead.ends_with(|c: char| c.is_alphanumeric() || c == '_'));
    let fence = if is_raw { &text.as_bytes()[before.len()..quote] } else { &[] };
    let mut is_escaped = false;
    for (index, byte) in text.bytes().enumerate().skip(quote + 1) {
        match byte {
            b'\n' => return Err(Some(index)),
            b'"' if !is_escaped && text.as_bytes()[index + 1..].starts_with(fence) => {
                return Ok(index + 1 + fence.len());
            }
            _ => is_escaped = byte == b'\\' && !is_raw && !is_escaped,
        }
    }
    Err(None)
}

/// The end of the script whose `$` is at `start`, if `text` reaches that far. A `$` in a string does not end it.
pub(super) fn script_end(text: &str, start: usize) -> Option<usize> {
    let (bytes, mut at) = (text.as_bytes(), start + 1);
    let after = |from: usize, closer: &str| text[from..].find(closer).map(|length| from + length + closer.len());
    loop {
        at = match bytes[at..] {
            [] => return None,
            [b'$', ..] => return Some(at + 1),
            [b'/', b'/', ..] => at + text[at..].find(['\n', '$'])?,
            [b'/', b'*', ..] => after(at + 2, "*/")?,
            [b'`', ..] => after(at + 1, "`")?,
            [b'\'', _, b'\'', ..] => at + 3,
            [b'\'', b'\\', _, b'\'', ..] => at + 4,
            [b'"', ..] => match string_end(text, at) {
                Ok(end) => end,
                // Rhai will say that the quote is not closed.
                Err(line_end) => line_end.map(|_| at + 1)?,
            },
            _ => at + 1,
        };
    }
}

impl<'s> Token<'s> {
    pub fn end(&self) -> usize {
        self.at + self.text.len()
    }

    /// What a string stands for.
    pub fn unquoted(&self) -> Result<Cow<'s, str>> {
        let inside = |text: &'s str| &text[1..text.len() - 1];
        if let Some(raw) = self.text.strip_prefix('r') {
            return Ok(inside(raw.trim_matches('#')).into());
        }
        let (mut text, mut rest) = (String::new(), inside(self.text));
        while let Some((plain, escape)) = rest.split_once('\\') {
            let (character, length) = escaped(escape).ok_or_else(|| {
                fault(self.end() - escape.len() - 2, "this is not an escape that strings have")
                    .mend(r#"write `\\` for a backslash, or use a raw string: r"…""#)
            })?;
            text.push_str(plain);
            text.push(character);
            rest = &escape[length..];
        }
        Ok((text + rest).into())
    }
}

/// The character that is meant by what follows a backslash, and the length of that.
fn escaped(text: &str) -> Option<(char, usize)> {
    match text.chars().next()? {
        'n' => Some(('\n', 1)),
        'r' => Some(('\r', 1)),
        't' => Some(('\t', 1)),
        same @ ('\\' | '"') => Some((same, 1)),
        _ => {
            let (digits, _) = text.strip_prefix("u{")?.split_once('}')?;
            Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, digits.len() + 3))
        }
    }
}

/// Where in the string literal `written` the byte at `offset` of what it stands for is.
pub(crate) fn offset_in_literal(written: &str, offset: usize) -> usize {
    let start = written.find('"').map_or(0, |quote| quote + 1);
    let (mut at, mut meant) = (start, 0);
    while meant < offset
        && let Some(next) = written[at..].chars().next()
    {
        let escape = (next == '\\' && start == 1).then(|| escaped(&written[at + 1..])).flatten();
        at += next.len_utf8() + escape.map_or(0, |(_, length)| length);
        meant += escape.map_or(next, |(character, _)| character).len_utf8();
    }
    at
}

/// The literal that stands for `text`.
pub(crate) fn string_literal(text: &str) -> String {
    let (mut literal, is_plain) = (String::from('"'), survives_reading(text));
    for character in text.chars() {
        match character {
            '\0' => literal += "\\u{0}",
            '\'' => literal.push(character),
            _ if character == char::REPLACEMENT_CHARACTER || !is_plain && !character.is_ascii() => {
                literal.extend(character.escape_unicode());
            }
            _ => literal.extend(character.escape_debug()),
        }
    }
    literal + "\""
}

/// Whether all of `text` is one word.
pub(crate) fn is_name(text: &str) -> bool {
    Lexer::new(text).token().is_ok_and(|token| token.kind == Kind::Word && token.text == text)
}

/// The name of an attribute as it follows a point: in quotes, unless it is one word.
pub(crate) fn written_member(name: &str) -> Cow<'_, str> {
    if is_name(name) { name.into() } else { string_literal(name).into() }
}
