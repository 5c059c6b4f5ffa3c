//! Errors that say where and why.

use std::error::Error;
use std::{fmt, io};

/// A place in a text. Lines and columns count from 1, and columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    /// The line.
    pub line: u32,
    /// The column.
    pub column: u32,
}

impl Position {
    /// The place of a text's first character.
    #[doc(hidden)]
    pub const START: Self = Self { line: 1, column: 1 };

    /// The place that follows `text`, which is UTF-8 with `\n` line ends and begins here.
    #[must_use]
    #[doc(hidden)]
    pub fn after(mut self, mut text: &[u8]) -> Self {
        let add = |start: u32, count: usize| start.saturating_add(count.try_into().unwrap_or(u32::MAX));
        if let Some(last) = memchr::memrchr(b'\n', text) {
            self = Self { line: add(self.line, memchr::memchr_iter(b'\n', text).count()), column: 1 };
            text = &text[last + 1..];
        }
        let characters =
            if text.is_ascii() { text.len() } else { text.iter().filter(|&&byte| byte & 0xC0 != 0x80).count() };
        Self { line: self.line, column: add(self.column, characters) }
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}

/// A fault in a user's input.
///
/// ```text
/// hats.ccl:3:17: no variable is named `Skirt`
///   3 |   <CSP-relation Variables="Skirt Hat"/>
///     |                 ^
///   help: did you mean `Shirt`?
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The input's name, as the user gave it.
    pub file: String,
    /// Where the fault is, unless it concerns the whole file.
    pub position: Option<Position>,
    /// What is wrong.
    pub cause: String,
    /// What would put it right.
    pub mend: Option<String>,
    /// The text of the line at `position`.
    pub source_line: Option<String>,
    /// The next fault that the same reading found.
    next: Option<Box<Self>>,
}

impl Diagnostic {
    /// A fault of `file` as a whole.
    #[doc(hidden)]
    pub fn new(file: impl Into<String>, cause: impl Into<String>) -> Self {
        Self { file: file.into(), position: None, cause: cause.into(), mend: None, source_line: None, next: None }
    }

    /// The first of `faults`, which carries the others with it.
    #[doc(hidden)]
    pub fn together(faults: impl IntoIterator<Item = Self>) -> Option<Self> {
        faults.into_iter().reduce(Self::followed_by)
    }

    fn followed_by(mut self, later: Self) -> Self {
        self.next = Some(Box::new(match self.next.take() {
            Some(next) => next.followed_by(later),
            None => later,
        }));
        self
    }

    /// The other faults that were found together with this one.
    pub fn further(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(self.next.as_deref(), |fault| fault.next.as_deref())
    }

    /// Gives the fault a place.
    #[must_use]
    #[doc(hidden)]
    pub fn at(self, position: Position) -> Self {
        Self { position: Some(position), ..self }
    }

    /// Says what would put the fault right.
    #[must_use]
    #[doc(hidden)]
    pub fn with_mend(self, mend: impl Into<String>) -> Self {
        Self { mend: Some(mend.into()), ..self }
    }

    /// Suggests the known name that `written` is probably a slip for. Changes nothing if there is none.
    #[must_use]
    #[doc(hidden)]
    pub fn suggesting<'a>(self, written: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        match crate::closest(written, known) {
            Some(name) => self.with_mend(format!("did you mean `{name}`?")),
            None => self,
        }
    }

    /// Takes the line to show from `source`, the file read anew. Changes nothing if it does not get that far.
    #[must_use]
    #[doc(hidden)]
    pub fn with_source(self, source: impl io::BufRead) -> Self {
        let line = |at: Position| source.lines().map_while(Result::ok).nth((at.line as usize).saturating_sub(1));
        Self { source_line: self.position.and_then(line), ..self }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.position {
            Some(position) => write!(f, "{}:{position}: {}", self.file, self.cause)?,
            None => write!(f, "{}: {}", self.file, self.cause)?,
        }
        if let (Some(position), Some(line)) = (self.position, &self.source_line) {
            let (excerpt, indent) = excerpt(line, (position.column as usize).saturating_sub(1));
            let number = position.line.to_string();
            write!(f, "\n  {number} | {excerpt}\n  {:gutter$} | {:indent$}^", "", "", gutter = number.len())?;
        }
        self.mend.iter().try_for_each(|mend| write!(f, "\n  help: {mend}"))?;
        self.next.iter().try_for_each(|next| write!(f, "\nerror: {next}"))
    }
}

impl Error for Diagnostic {}

/// As much of `line` around its character number `focus` as fits a terminal, and where the focus lies in that.
fn excerpt(line: &str, focus: usize) -> (String, usize) {
    const WIDTH: usize = 110;
    const LEAD: usize = 70;
    let length = line.chars().count();
    let skipped = if length <= WIDTH { 0 } else { focus.saturating_sub(LEAD) };
    let shown = line.chars().skip(skipped).take(WIDTH).map(|c| if c.is_control() { ' ' } else { c });
    let (before, after) = ((skipped > 0).then_some('…'), (length > skipped + WIDTH).then_some('…'));
    (before.into_iter().chain(shown).chain(after).collect(), (focus - skipped + usize::from(skipped > 0)).min(WIDTH))
}

/// Why an input could not be read.
#[derive(Debug)]
pub enum ReadError {
    /// The input is at fault.
    Invalid(Diagnostic),
    /// The disk or the pipe is at fault.
    Io(io::Error),
}

impl From<Diagnostic> for ReadError {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Invalid(diagnostic)
    }
}

/// Recovers the [`Diagnostic`] that an [`Input`](crate::Input) had to pass through [`io::BufRead`].
impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        error.downcast().map_or_else(Self::Io, Self::Invalid)
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Invalid(diagnostic) => diagnostic.fmt(f),
            Self::Io(error) => error.fmt(f),
        }
    }
}

impl Error for ReadError {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_caret_stands_under_the_fault() {
        let position = Position::START.after("first\n\tcafé ".as_bytes());
        let diagnostic = Diagnostic::new("a.txt", "no such word").at(position).suggesting("Lait", ["thé", "lait"]);
        assert_eq!(
            diagnostic.with_source("first\n\tcafé Lait\n".as_bytes()).to_string(),
            "a.txt:2:7: no such word\n  2 |  café Lait\n    |       ^\n  help: did you mean `lait`?"
        );
    }

    #[test]
    fn a_long_line_is_cut_around_the_fault() {
        let (shown, focus) = excerpt(&format!("{0}!{0}", "x".repeat(100_000)), 100_000);
        assert_eq!(shown.chars().nth(focus), Some('!'));
        assert_eq!(shown.chars().count(), 112);
    }
}
