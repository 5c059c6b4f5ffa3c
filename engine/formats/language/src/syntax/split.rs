//! Cutting text into statements as it arrives.

use tenon_text::{Diagnostic, Position};

use super::lexer::{Kind, Lexer, script_end, string_end, words};
use crate::fault::Fault;

/// How many bytes before a statement are kept, to show its line in an error.
const CONTEXT: usize = 512;

/// Text goes in, in pieces of any size, and whole statements come out. It only reads: a
/// [`Session`](crate::Session) runs them.
pub struct Statements {
    file: String,
    buffer: String,
    /// Where the pending statement starts, in the buffer and in the file.
    start: usize,
    position: Position,
    /// Up to here, the pending statement has no end.
    scanned: usize,
    /// Whether it ends with a block in braces and not with `;`, once that matters.
    has_block: Option<bool>,
    open_braces: usize,
}

/// The text of one statement, with its place.
pub struct Source<'a> {
    file: &'a str,
    /// The statement and what is known of its surroundings.
    context: &'a str,
    start: usize,
    end: usize,
    position: Position,
}

impl Statements {
    /// Statements from the input that errors and the names of constraints will call `file`.
    pub fn new(file: impl Into<String>) -> Self {
        let (file, buffer) = (file.into(), String::new());
        Self { file, buffer, start: 0, position: Position::START, scanned: 0, has_block: None, open_braces: 0 }
    }

    /// Adds text, whose lines end with `\n`.
    pub fn push(&mut self, text: &str) {
        let spent = self.buffer.floor_char_boundary(self.start.saturating_sub(CONTEXT));
        self.buffer.drain(..spent);
        (self.start, self.scanned) = (self.start - spent, self.scanned - spent);
        self.buffer.push_str(text);
    }

    /// The next statement, as soon as its end has arrived.
    pub fn take(&mut self) -> Option<Source<'_>> {
        self.find_end().map(|end| self.cut(end))
    }

    /// Whether a statement has begun that [`take`](Self::take) has not given out.
    pub fn is_pending(&self) -> bool {
        !Lexer::new(&self.buffer[self.start..]).token().is_ok_and(|token| token.kind == Kind::End)
    }

    /// The statement that has begun, without its end. Running it says what is missing.
    pub fn take_rest(&mut self) -> Option<Source<'_>> {
        self.is_pending().then(|| self.cut(self.buffer.len()))
    }

    fn cut(&mut self, end: usize) -> Source<'_> {
        let (start, position) = (self.start, self.position);
        self.position = position.after(&self.buffer.as_bytes()[start..end]);
        (self.start, self.scanned, self.has_block, self.open_braces) = (end, end, None, 0);
        Source { file: &self.file, context: &self.buffer, start, end, position }
    }

    /// A comment, a string or a script that has not arrived in full is scanned again with the next piece.
    fn find_end(&mut self) -> Option<usize> {
        loop {
            let at = self.scanned;
            self.scanned = match self.buffer.as_bytes()[at..] {
                [] | [b'/'] => return None,
                [b';', ..] if self.open_braces == 0 => return Some(at + 1),
                [b'/', b'/', ..] => self.after(at, "\n")?,
                [b'/', b'*', ..] => self.after(at + 2, "*/")?,
                [b'"', ..] => match string_end(&self.buffer, at) {
                    Ok(end) => end,
                    // A lost quote must not swallow the `;`, or the sender would wait for a reply for ever.
                    Err(Some(end)) if self.buffer[at..end].contains(';') => return Some(end),
                    Err(end) => end?,
                },
                [sign @ (b'{' | b'}' | b'$'), ..] => match (sign, self.has_block()) {
                    (_, false) => at + 1,
                    (b'$', _) => script_end(&self.buffer, at)?,
                    (b'}', _) if self.open_braces <= 1 => {
                        return Some(at + 1 + usize::from(self.buffer[at + 1..].starts_with(';')));
                    }
                    _ => {
                        self.open_braces = if sign == b'{' { self.open_braces + 1 } else { self.open_braces - 1 };
                        at + 1
                    }
                },
                _ => at + 1,
            };
        }
    }

    fn after(&self, from: usize, closer: &str) -> Option<usize> {
        self.buffer[from..].find(closer).map(|length| from + length + closer.len())
    }

    fn has_block(&mut self) -> bool {
        let first = || words(&self.buffer[self.start..]).next();
        *self.has_block.get_or_insert_with(|| first().is_some_and(|word| word == "component" || word == "function"))
    }
}

impl Source<'_> {
    /// The statement as it was written, with the blanks and comments before it.
    pub fn text(&self) -> &str {
        &self.context[self.start..self.end]
    }

    pub(crate) fn file(&self) -> &str {
        self.file
    }

    pub(crate) fn position(&self, at: usize) -> Position {
        self.position.after(&self.text().as_bytes()[..at])
    }

    pub(crate) fn diagnostic(&self, fault: &Fault) -> Diagnostic {
        let position = self.position(fault.at);
        let (before, after) = self.context.split_at(self.start + fault.at);
        let before = before.rsplit('\n').next().unwrap_or_default();
        let after = after.split('\n').next().unwrap_or_default();
        let forgotten = (position.column as usize - 1).saturating_sub(before.chars().count());
        let mut diagnostic = Diagnostic::new(self.file, &fault.cause).at(position);
        diagnostic.source_line = Some(" ".repeat(forgotten) + before + after);
        diagnostic.mend.clone_from(&fault.mend);
        diagnostic
    }
}
