//! Splitting text into records. A quote that is not closed is an error, where most readers swallow the rest of the file.

use std::borrow::Cow;

use crate::table::Result;

/// A row that is not empty. Its cells are trimmed.
pub struct Record<'t> {
    /// Where it starts, from 1.
    pub line: usize,
    /// Whether an empty row comes just before it.
    pub follows_gap: bool,
    pub cells: Vec<Cow<'t, str>>,
}

impl Record<'_> {
    /// Empty beyond the record's end.
    pub fn cell(&self, position: usize) -> &str {
        self.cells.get(position).map_or("", |cell| cell)
    }

    pub fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(|cell| &**cell).filter(|cell| !cell.is_empty())
    }
}

/// The records of a text. It ends after an error.
#[derive(Clone)]
pub struct Records<'t> {
    rest: &'t str,
    line: usize,
    /// None if there is one column.
    separator: Option<char>,
}

impl<'t> Records<'t> {
    /// Starts at line `first`, so that what is above it need not be well formed.
    pub fn new(text: &'t str, first: usize, separator: Option<char>) -> Self {
        let skipped: usize = text.split_inclusive('\n').take(first - 1).map(str::len).sum();
        Self { rest: &text[skipped..], line: first, separator }
    }

    fn record(&mut self) -> Result<Vec<Cow<'t, str>>> {
        let mut cells = Vec::new();
        loop {
            cells.push(self.cell()?);
            let mut rest = self.rest.chars();
            let end = rest.next();
            self.rest = rest.as_str();
            if matches!(end, None | Some('\n')) {
                self.line += 1;
                return Ok(cells);
            }
        }
    }

    /// Reads up to the next separator or line end.
    fn cell(&mut self) -> Result<Cow<'t, str>> {
        let separator = self.separator;
        let is_end = |c: char| c == '\n' || Some(c) == separator;
        let is_padding = |c: char| c.is_whitespace() && !is_end(c);
        let start = self.rest.trim_start_matches(is_padding);
        // `="007"` is how exports keep a spreadsheet from dropping zeros.
        let Some(inside) = start.strip_prefix('"').or_else(|| start.strip_prefix("=\"")) else {
            let (cell, rest) = start.split_at(start.find(is_end).unwrap_or(start.len()));
            self.rest = rest;
            return Ok(cell.trim_end().into());
        };
        let (opened, mut end) = (self.line, 0);
        loop {
            end += inside[end..].find('"').ok_or_else(|| format!("line {opened}: a quote is never closed"))?;
            if !inside[end + 1..].starts_with('"') {
                break;
            }
            end += 2;
        }
        self.line += inside[..end].matches('\n').count();
        self.rest = inside[end + 1..].trim_start_matches(is_padding);
        if self.rest.starts_with(|c| !is_end(c)) {
            return Err(format!("line {opened}: a quoted cell goes on after its quote; write a quote in it as \"\""));
        }
        let cell = inside[..end].trim();
        Ok(if cell.contains('"') { cell.replace("\"\"", "\"").into() } else { cell.into() })
    }
}

impl<'t> Iterator for Records<'t> {
    type Item = Result<Record<'t>>;

    fn next(&mut self) -> Option<Self::Item> {
        let first = self.line;
        while !self.rest.is_empty() {
            let line = self.line;
            match self.record() {
                Ok(cells) if cells.iter().all(|cell| cell.is_empty()) => {}
                Ok(cells) => return Some(Ok(Record { line, follows_gap: line > first, cells })),
                Err(error) => {
                    self.rest = "";
                    return Some(Err(error));
                }
            }
        }
        None
    }
}
