//! The settings of `use catalog(…)`.

use crate::charset::Charset;
use crate::table::{Kind, Result, Table, is_called};

#[derive(Clone, Default)]
pub struct Settings {
    pub table: Option<String>,
    pub key: Option<String>,
    pub types: Vec<(String, Kind)>,
    pub encoding: Option<Charset>,
    pub separator: Option<char>,
    pub decimal: Option<char>,
    pub header: Option<usize>,
    pub last: Option<usize>,
    pub missing: Option<String>,
}

impl Settings {
    /// The name of a setting that is given and only suits a CSV file.
    pub fn only_for_csv(&self) -> Option<&'static str> {
        let settings = [
            ("encoding", self.encoding.is_some()),
            ("separator", self.separator.is_some()),
            ("decimal", self.decimal.is_some()),
            ("header", self.header.is_some()),
            ("last", self.last.is_some()),
            ("missing", self.missing.is_some()),
        ];
        settings.into_iter().find_map(|(name, is_given)| is_given.then_some(name))
    }

    pub fn kind_of(&self, title: &str, name: &str) -> Option<Kind> {
        self.types.iter().rfind(|(wanted, _)| is_called(wanted, title, name)).map(|&(_, kind)| kind)
    }

    pub fn is_key(&self, title: &str, name: &str) -> bool {
        self.key.as_ref().is_some_and(|wanted| is_called(wanted, title, name))
    }

    /// Checks that each column that a setting names is in one of `tables`.
    pub fn check_columns(&self, tables: &[Box<dyn Table>]) -> Result<()> {
        let columns = || tables.iter().flat_map(|table| table.columns());
        let named = self.key.iter().map(|key| ("key", key)).chain(self.types.iter().map(|(name, _)| ("types", name)));
        for (setting, wanted) in named {
            if !columns().any(|column| is_called(wanted, &column.title, &column.name)) {
                let names = columns().map(|column| &*column.name).collect::<Vec<_>>().join(", ");
                return Err(format!("`{setting}` names {wanted:?}, which is not a column; there are: {names}"));
            }
        }
        Ok(())
    }
}

pub fn types(text: &str) -> Result<Vec<(String, Kind)>> {
    let entry = |entry: &str| {
        let (column, kind) = entry.rsplit_once(':')?;
        let kind = match kind.trim() {
            "bool" => Kind::Bool,
            "int" => Kind::Int,
            "real" => Kind::Real,
            "string" => Kind::Text,
            _ => return None,
        };
        Some((column.trim().to_owned(), kind))
    };
    let types: Option<_> = text.split(',').filter(|entry| !entry.trim().is_empty()).map(entry).collect();
    types.ok_or_else(|| wrong("types", text, "a list such as \"a: int, b: real, c: bool, d: string\""))
}

pub fn encoding(text: &str) -> Result<Charset> {
    Charset::labelled(text)
        .ok_or_else(|| wrong("encoding", text, "a name such as \"utf-8\", \"windows-1252\" or \"cp850\""))
}

pub fn separator(text: &str) -> Result<char> {
    let separator = if text == "tab" { Some('\t') } else { text.parse().ok() };
    separator
        .filter(|c| !matches!(c, '"' | '\n' | '\r'))
        .ok_or_else(|| wrong("separator", text, "a character or \"tab\""))
}

pub fn decimal(text: &str) -> Result<char> {
    text.parse().ok().filter(|mark| matches!(mark, '.' | ',')).ok_or_else(|| wrong("decimal", text, "\".\" or \",\""))
}

pub fn line(setting: &str, line: i64) -> Result<usize> {
    line.try_into().map_err(|_| wrong(setting, line, "the number of a line"))
}

fn wrong(setting: &str, value: impl std::fmt::Debug, form: &str) -> String {
    format!("`{setting}` is {value:?}, but must be {form}")
}
