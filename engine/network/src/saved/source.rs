//! The text of a file, and places in it.

use std::fmt::Display;
use std::fs::File;
use std::path::Path;

use serde::Deserialize;
use serde_json::value::RawValue;
use tenon_text::{Input, Position, ReadError};

use super::FileError;

const ENTRIES_PER_POLL: usize = 1024;

/// The text of the file at `path`, however it was saved.
pub(super) fn text_of(path: &Path) -> Result<String, FileError> {
    let unreadable = |cause| FileError::Read { path: path.into(), cause };
    let input = Input::new(path.display().to_string(), File::open(path).map_err(unreadable)?);
    input.into_string().map_err(|error| match error {
        ReadError::Io(cause) => unreadable(cause),
        ReadError::Invalid(fault) => {
            let Position { line, column } = fault.position.unwrap_or(Position::START);
            FileError::Invalid { path: path.into(), line: line as usize, column: column as usize, cause: fault.cause }
        }
    })
}

/// One JSON value of a file. Its errors have their place in the whole file.
#[derive(Clone, Copy, Debug)]
pub struct Part<'a> {
    path: &'a Path,
    file: &'a str,
    /// A slice of `file`.
    text: &'a str,
}

impl<'a> Part<'a> {
    /// All of a file, less a byte order mark.
    pub(super) fn whole(bytes: &'a [u8], path: &'a Path) -> Result<Self, FileError> {
        let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
        let new = |file| Self { path, file, text: file };
        str::from_utf8(bytes).map(new).map_err(|error| {
            let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
            new(valid).error_at(error.valid_up_to(), "a saved network is UTF-8, and this is not")
        })
    }

    pub(super) fn text(self) -> &'a str {
        self.text
    }

    pub(super) fn path(self) -> &'a Path {
        self.path
    }

    /// A value that [`parse`](Self::parse) left as text.
    pub(super) fn inner(self, value: &'a RawValue) -> Self {
        Self { text: value.get(), ..self }
    }

    /// Reads the value as a `T`.
    pub fn parse<T: Deserialize<'a>>(self) -> Result<T, FileError> {
        serde_json::from_str(self.text).map_err(|error| self.json_error(&error))
    }

    /// Reads each of the `entries` of the list under `key`, which [`parse`](Self::parse) left as text, and gives it to
    /// `add`. An error gets the place of its entry.
    pub fn for_each<T: Deserialize<'a>, E: Display>(
        self,
        key: &str,
        entries: Vec<&'a RawValue>,
        mut add: impl FnMut(T, Self) -> Result<(), E>,
    ) -> Result<(), FileError> {
        entries.into_iter().enumerate().try_for_each(|(position, entry)| {
            let part = self.inner(entry);
            if (position + 1) % ENTRIES_PER_POLL == 0 && tenon_limits::should_stop() {
                return Err(part.error(tenon_limits::TIME_IS_UP));
            }
            add(part.parse()?, part).map_err(|cause| part.error(format!("{key}[{position}]: {cause}")))
        })
    }

    /// An error at the start of the value.
    pub fn error(self, cause: impl Display) -> FileError {
        self.error_at(0, cause)
    }

    pub(super) fn json_error(self, error: &serde_json::Error) -> FileError {
        let lines_before = self.text.split_inclusive('\n').take(error.line().saturating_sub(1));
        let offset = lines_before.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
        if error.is_eof() {
            return self.error_at(self.text.len(), "the file ends too early: it may have been cut short");
        }
        let message = error.to_string();
        let place = format!(" at line {} column {}", error.line(), error.column());
        let cause = message.strip_suffix(&place).unwrap_or(&message);
        // Serde speaks of Rust's types, and the manual of the file's keys.
        match ["unknown variant", "unknown field"].iter().find_map(|words| cause.strip_prefix(words)) {
            Some(rest) => self.error_at(offset, format!("unknown name{rest}")),
            None => self.error_at(offset, cause),
        }
    }

    fn error_at(self, offset: usize, cause: impl Display) -> FileError {
        let Place { line, column, .. } = Place::START.advance(self.file, self.start() + offset);
        FileError::Invalid { path: self.path.into(), line, column, cause: cause.to_string() }
    }

    /// Where the value starts, counted on from an `earlier` place.
    pub(super) fn place_from(self, earlier: Place) -> Place {
        earlier.advance(self.file, self.start())
    }

    fn start(self) -> usize {
        self.text.as_ptr().addr() - self.file.as_ptr().addr()
    }
}

#[derive(Clone, Copy)]
pub(super) struct Place {
    offset: usize,
    pub line: usize,
    pub column: usize,
}

impl Place {
    pub const START: Self = Self { offset: 0, line: 1, column: 1 };

    fn advance(self, file: &str, offset: usize) -> Self {
        let offset = file.floor_char_boundary(offset);
        let passed = &file[self.offset..offset];
        let (column, rest) = passed.rsplit_once('\n').map_or((self.column, passed), |(_, rest)| (1, rest));
        Self { offset, line: self.line + passed.matches('\n').count(), column: column + rest.chars().count() }
    }
}
