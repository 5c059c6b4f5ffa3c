//! The tokens of both syntaxes. No token spans two lines, so only a window of whole lines is in memory.

use std::io::{self, BufRead, Read};

use tenon_network::MAX_INT;
use tenon_text::{Input, Position, quoted};

use super::ranges::Number;
use crate::fault::{Fault, Result};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Token {
    Word,
    /// In double quotes.
    Text,
    /// Within the supported range.
    Int(i64),
    /// Infinite if it is beyond the doubles.
    Float(f64),
    Sign(u8),
    /// `..`
    Dots,
    /// `::`
    Colons,
    End,
}

/// A place to come back to, once the whole file is in the window.
#[derive(Clone, Copy)]
pub(super) struct Mark(usize, Position);

pub(super) struct Lexer<'a> {
    input: Input<'a>,
    window: String,
    pub token: Token,
    /// Where the token starts and ends in the window.
    start: usize,
    end: usize,
    line: u32,
    /// The column of the window's byte `i` on this line is `i - origin`, with wrapping.
    origin: usize,
}

const IS_WORD: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0);
    while byte < 128 {
        table[byte] = (byte as u8).is_ascii_alphanumeric() || byte as u8 == b'_';
        byte += 1;
    }
    table
};

impl<'a> Lexer<'a> {
    pub fn new(input: Input<'a>) -> Result<Self> {
        let mut lexer =
            Self { input, window: String::new(), token: Token::End, start: 0, end: 0, line: 1, origin: usize::MAX };
        lexer.advance()?;
        Ok(lexer)
    }

    /// The token as it is written.
    #[inline]
    pub fn text(&self) -> &str {
        &self.window[self.start..self.end]
    }

    #[inline]
    pub fn position(&self) -> Position {
        Position { line: self.line, column: self.start.wrapping_sub(self.origin).try_into().unwrap_or(u32::MAX) }
    }

    /// The fault of finding this token where `what` belongs.
    #[cold]
    pub fn expected(&self, what: &str) -> Fault {
        let found = if self.token == Token::End { "the end of the file".into() } else { quoted(self.text()) };
        Fault::new(self.position(), format!("expected {what}, and found {found}"))
    }

    /// Passes the token if it is this one.
    #[inline]
    pub fn eat(&mut self, token: Token) -> Result<bool> {
        if self.token == token { self.advance().map(|()| true) } else { Ok(false) }
    }

    #[inline]
    pub fn eat_word(&mut self, word: &str) -> Result<bool> {
        if self.token == Token::Word && self.text() == word { self.advance().map(|()| true) } else { Ok(false) }
    }

    #[inline]
    pub fn expect(&mut self, sign: u8) -> Result<()> {
        if self.eat(Token::Sign(sign))? { Ok(()) } else { Err(self.expected(&format!("`{}`", sign as char))) }
    }

    pub fn integer(&mut self) -> Result<i64> {
        match self.token {
            Token::Int(value) => self.advance().map(|()| value),
            _ => Err(self.expected("an integer")),
        }
    }

    #[inline]
    pub fn number(&mut self) -> Result<Number> {
        match self.token {
            Token::Int(value) => self.advance().map(|()| Number::Int(value)),
            Token::Float(value) => self.advance().map(|()| Number::Float(value)),
            _ => Err(self.expected("a number")),
        }
    }

    /// Passes the comma after an item of a list, or checks that the list ends here.
    #[inline]
    pub fn separator(&mut self, close: u8) -> Result<()> {
        match self.token {
            Token::Sign(b',') => self.advance(),
            Token::Sign(sign) if sign == close => Ok(()),
            _ => Err(self.expected(&format!("`,` or `{}`", close as char))),
        }
    }

    /// Passes one token, or an opening bracket with all up to its match.
    pub fn skip(&mut self) -> Result<()> {
        let mut closers = Vec::new();
        let mut innermost = None;
        loop {
            match self.token {
                Token::Sign(open @ (b'(' | b'[' | b'{')) => {
                    closers.extend(innermost.replace(if open == b'(' { b')' } else { open + 2 }));
                }
                Token::Sign(sign) if Some(sign) == innermost => innermost = closers.pop(),
                Token::Sign(b')' | b']' | b'}' | b';') | Token::End => {
                    let what = innermost.map_or("a value".into(), |sign| format!("`{}`", sign as char));
                    return Err(self.expected(&what));
                }
                _ => {}
            }
            self.advance()?;
            if innermost.is_none() {
                return Ok(());
            }
        }
    }

    /// Brings the rest of the file into the window.
    pub fn load_all(&mut self) -> Result<()> {
        self.input.read_to_string(&mut self.window)?;
        Ok(())
    }

    pub fn mark(&self) -> Mark {
        Mark(self.start, self.position())
    }

    pub fn rewind(&mut self, Mark(start, position): Mark) -> Result<()> {
        (self.token, self.end) = (Token::End, start);
        (self.line, self.origin) = (position.line, start.wrapping_sub(position.column as usize));
        self.advance()
    }

    pub fn advance(&mut self) -> Result<()> {
        if self.token == Token::Text {
            self.origin = self.origin.wrapping_add(self.text().len() - self.text().chars().count());
        }
        loop {
            self.start = self.end;
            let rest = &self.window.as_bytes()[self.start..];
            let (token, length) = match *rest {
                [b' ' | b'\t' | b'\x0C', ..] => {
                    self.end += 1;
                    continue;
                }
                [b'\n', ..] => {
                    (self.line, self.origin) = (self.line.saturating_add(1), self.start);
                    self.end += 1;
                    continue;
                }
                [b'%', ..] => {
                    self.end += memchr::memchr(b'\n', rest).unwrap_or(rest.len());
                    continue;
                }
                [b'A'..=b'Z' | b'a'..=b'z' | b'_', ..] => (Token::Word, word_length(rest)),
                [b'0'..=b'9', ..] | [b'-' | b'+', b'0'..=b'9', ..] => self.numeral(rest)?,
                [b':', b':', ..] => (Token::Colons, 2),
                [b'.', b'.', ..] => (Token::Dots, 2),
                [sign @ (b',' | b';' | b':' | b'=' | b'(' | b')' | b'[' | b']' | b'{' | b'}'), ..] => {
                    (Token::Sign(sign), 1)
                }
                [b'"', ..] => (Token::Text, self.text_length(rest)?),
                [] => match self.refill()? {
                    true => continue,
                    false => (Token::End, 0),
                },
                _ => {
                    self.skip_other_space()?;
                    continue;
                }
            };
            (self.token, self.end) = (token, self.start + length);
            return Ok(());
        }
    }

    /// Replaces the window by the next lines, unless the file has ended.
    #[cold]
    fn refill(&mut self) -> Result<bool> {
        if self.input.fill_buf()?.is_empty() {
            return Ok(false);
        }
        self.origin = self.origin.wrapping_sub(self.window.len());
        let mut lines = std::mem::take(&mut self.window).into_bytes();
        lines.clear();
        loop {
            let chunk = self.input.fill_buf()?;
            let line_end = memchr::memrchr(b'\n', chunk);
            let length = line_end.map_or(chunk.len(), |last| last + 1);
            lines.extend_from_slice(&chunk[..length]);
            self.input.consume(length);
            if line_end.is_some() || length == 0 {
                break;
            }
        }
        (self.window, self.start, self.end) = (String::from_utf8(lines).map_err(io::Error::other)?, 0, 0);
        Ok(true)
    }

    /// Passes white space beyond ASCII, such as a no-break space. Any other character is a fault.
    #[cold]
    fn skip_other_space(&mut self) -> Result<()> {
        let character = self.window[self.start..].chars().next().unwrap_or_default();
        if !character.is_whitespace() {
            return Err(Fault::new(self.position(), format!("unexpected character `{}`", character.escape_debug())));
        }
        self.end += character.len_utf8();
        self.origin = self.origin.wrapping_add(character.len_utf8() - 1);
        Ok(())
    }

    fn text_length(&self, rest: &[u8]) -> Result<usize> {
        let mut length = 1;
        loop {
            match rest[length..] {
                [b'"', ..] => return Ok(length + 1),
                [] | [b'\n', ..] => return Err(Fault::new(self.position(), "the string does not end on its line")),
                [b'\\', b'"' | b'\\', ..] => length += 2,
                _ => length += 1,
            }
        }
    }

    #[inline]
    fn numeral(&self, rest: &[u8]) -> Result<(Token, usize)> {
        /// So many digits are always in range.
        const SAFE_DIGITS: usize = 18;
        let sign = usize::from(!rest[0].is_ascii_digit());
        let (mut length, mut value) = (sign, 0_i64);
        while let Some(digit @ b'0'..=b'9') = rest.get(length) {
            (length, value) = (length + 1, value.wrapping_mul(10).wrapping_add((digit - b'0').into()));
        }
        match rest[length..] {
            [b'.', b'0'..=b'9', ..] => self.unusual_number(rest, sign),
            [next, ..] if IS_WORD[next as usize] => self.unusual_number(rest, sign),
            _ if length - sign > SAFE_DIGITS => self.unusual_number(rest, sign),
            _ => Ok((Token::Int(if rest[0] == b'-' { -value } else { value }), length)),
        }
    }

    /// A float, a long integer, or one in another base.
    #[cold]
    fn unusual_number(&self, rest: &[u8], sign: usize) -> Result<(Token, usize)> {
        let mut length = sign + word_length(&rest[sign..]);
        if let [b'.', b'0'..=b'9', ..] = rest[length..] {
            length += 1 + word_length(&rest[length + 1..]);
        }
        if let [b'e' | b'E', b'-' | b'+', b'0'..=b'9', ..] = rest[length - 1..] {
            length += 1 + word_length(&rest[length + 1..]);
        }
        let written = &self.window[self.start..][..length];
        let (digits, radix) = match written[sign..].split_at_checked(2) {
            Some(("0x", digits)) => (digits, 16),
            Some(("0o", digits)) => (digits, 8),
            _ => (&written[sign..], 10),
        };
        let fault = |complaint: &str| Fault::new(self.position(), format!("{} {complaint}", quoted(written)));
        if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
            return Ok((Token::Float(written.parse().map_err(|_| fault("is not a number"))?), length));
        }
        match i64::from_str_radix(digits, radix) {
            Ok(value @ ..=MAX_INT) => Ok((Token::Int(if rest[0] == b'-' { -value } else { value }), length)),
            _ => Err(fault(&format!("is outside the supported range of integers, -{MAX_INT}..{MAX_INT}"))),
        }
    }
}

#[inline]
fn word_length(text: &[u8]) -> usize {
    text.iter().position(|&byte| !IS_WORD[byte as usize]).unwrap_or(text.len())
}
