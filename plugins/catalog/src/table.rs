//! What both kinds of file are read into: typed columns, rows with keys, and filters on them.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

use unicode_normalization::UnicodeNormalization;

/// An error is the place and the cause, for people.
pub type Result<T> = std::result::Result<T, String>;

/// A query that matches more rows than this gets no answer.
pub const MAX_ROWS: usize = 200_000;

/// A table, a view or a sheet.
pub trait Table: Send + Sync {
    /// Its name in the file.
    fn name(&self) -> &str;

    fn columns(&self) -> &[Column];

    /// The position of the column that is the key, if one is.
    fn key(&self) -> Option<usize>;

    /// The rows that pass `filters`, of which there is one for each column. `None` if that is too much to ask.
    fn find(&self, filters: &[Filter]) -> Result<Option<Vec<Arc<Row>>>>;

    /// Reads the file anew. It is an error if a column has gone.
    fn refresh(&self) -> Result<()>;
}

#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    /// Its name in the file.
    pub title: String,
    /// Its name in a model.
    pub name: String,
    pub kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Bool,
    Int,
    Real,
    Text,
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Bool => "a Boolean",
            Self::Int => "an integer",
            Self::Real => "a real",
            Self::Text => "a string",
        })
    }
}

/// Cells are only ever compared with others of their kind.
#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub enum Cell {
    Bool(bool),
    Int(i64),
    Real(f64),
    Text(String),
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(value) => value.fmt(f),
            Self::Int(value) => value.fmt(f),
            Self::Real(value) => (value + 0.0).fmt(f),
            Self::Text(text) => f.write_str(text),
        }
    }
}

#[derive(Debug, PartialEq)]
pub struct Row {
    pub key: String,
    pub cells: Vec<Option<Cell>>,
}

/// What is asked of one column. If anything is, an empty cell fails.
#[derive(Clone, Debug, Default)]
pub struct Filter {
    /// Bounds are included, and are not for strings.
    pub min: Option<Cell>,
    pub max: Option<Cell>,
    pub values: Option<Vec<Cell>>,
    pub prefix: Option<String>,
}

impl Filter {
    pub fn asks_nothing(&self) -> bool {
        self.min.is_none() && self.max.is_none() && self.values.is_none() && self.prefix.is_none()
    }

    fn admits(&self, cell: Option<&Cell>) -> bool {
        let Some(cell) = cell else { return self.asks_nothing() };
        let is = |order, bound: &Option<Cell>| bound.as_ref().and_then(|bound| cell.partial_cmp(bound)) == Some(order);
        !is(Ordering::Less, &self.min)
            && !is(Ordering::Greater, &self.max)
            && self.values.as_ref().is_none_or(|values| values.contains(cell))
            && self.prefix.as_ref().is_none_or(|prefix| matches!(cell, Cell::Text(text) if text.starts_with(prefix)))
    }
}

impl Row {
    pub fn passes(&self, filters: &[Filter]) -> bool {
        filters.iter().zip(&self.cells).all(|(filter, cell)| filter.admits(cell.as_ref()))
    }
}

/// The words of `title`, joined by `_`, with a `_` before a leading digit. Empty if it has no words.
pub fn identifier(title: &str) -> String {
    let composed: String = title.nfc().collect();
    let words = composed.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty());
    let name = words.collect::<Vec<_>>().join("_");
    if name.starts_with(|c: char| !c.is_alphabetic() && c != '_') { format!("_{name}") } else { name }
}

/// Distinct identifiers for the titles of columns or tables, as `what` says. Each title comes with its position from 0.
pub fn identifiers<'a>(what: &str, titles: impl IntoIterator<Item = (usize, &'a str)>) -> Result<Vec<String>> {
    let mut taken = HashMap::new();
    let name_of = |(position, title): (usize, &'a str)| {
        let mut name = identifier(title);
        if name.is_empty() {
            name = format!("{what}_{}", position + 1);
        }
        match taken.insert(name.clone(), title) {
            Some(other) => {
                Err(format!("the {what}s {other:?} and {title:?} would both be called `{name}`: rename one"))
            }
            None => Ok(name),
        }
    };
    titles.into_iter().map(name_of).collect()
}

/// Whether a setting that says `wanted` means the column or table with this title and name.
pub fn is_called(wanted: &str, title: &str, name: &str) -> bool {
    wanted == name || wanted.nfc().eq(title.nfc())
}
