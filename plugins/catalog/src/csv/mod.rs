//! A CSV file, read whole.

mod code_page;
mod decode;
mod layout;
mod records;
mod typing;
mod values;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, PoisonError, RwLock};

use self::layout::Layout;
use self::records::Record;
use self::typing::{Entry, Mark};
pub use self::values::read as read_cell;
use crate::file::unreadable;
use crate::settings::Settings;
use crate::table::{Cell, Column, Filter, Kind, MAX_ROWS, Result, Row, Table, identifiers};

pub struct Sheet {
    path: PathBuf,
    settings: Settings,
    columns: Vec<Column>,
    /// After a refresh that failed, its error: the old rows are no longer true.
    rows: RwLock<Result<Vec<Arc<Row>>>>,
}

impl Sheet {
    pub fn open(path: &Path, settings: &Settings) -> Result<Self> {
        let (columns, rows) = read(path, settings)?;
        // Attributes keep their types, whatever the cells suggest later.
        let types = columns.iter().map(|column| (column.name.clone(), column.kind)).collect();
        let settings = Settings { types, ..settings.clone() };
        Ok(Self { path: path.into(), settings, columns, rows: RwLock::new(Ok(shared(rows))) })
    }

    fn reread(&self) -> Result<Vec<Arc<Row>>> {
        let (columns, mut rows) = read(&self.path, &self.settings)?;
        let position = |old: &Column| {
            let position = columns.iter().position(|new| new.name == old.name);
            position.ok_or_else(|| format!("the column {:?} has gone", old.title))
        };
        let positions = self.columns.iter().map(position).collect::<Result<Vec<_>>>()?;
        for row in &mut rows {
            row.cells = positions.iter().map(|&position| row.cells[position].take()).collect();
        }
        Ok(shared(rows))
    }
}

impl Table for Sheet {
    fn name(&self) -> &str {
        "Row"
    }

    fn columns(&self) -> &[Column] {
        &self.columns
    }

    fn key(&self) -> Option<usize> {
        self.columns.iter().position(|column| self.settings.is_key(&column.title, &column.name))
    }

    fn find(&self, filters: &[Filter]) -> Result<Option<Vec<Arc<Row>>>> {
        let rows = self.rows.read().unwrap_or_else(PoisonError::into_inner);
        let found: Vec<_> = rows.as_ref()?.iter().filter(|row| row.passes(filters)).take(MAX_ROWS + 1).collect();
        Ok((found.len() <= MAX_ROWS).then(|| found.into_iter().cloned().collect()))
    }

    fn refresh(&self) -> Result<()> {
        let mut rows = self.rows.write().unwrap_or_else(PoisonError::into_inner);
        *rows = self.reread();
        rows.as_ref().map(|_| ()).map_err(Clone::clone)
    }
}

fn shared(rows: Vec<Row>) -> Vec<Arc<Row>> {
    rows.into_iter().map(Arc::new).collect()
}

fn read(path: &Path, settings: &Settings) -> Result<(Vec<Column>, Vec<Row>)> {
    let text = decode::text(&std::fs::read(path).map_err(unreadable)?, settings.encoding)?;
    let layout = Layout::of(&text, settings)?;
    let fields = fields(&layout, settings)?;
    let key = fields.iter().position(|field| settings.is_key(&field.column.title, &field.column.name));
    let mut lines_of_keys = HashMap::new();
    let row = |(index, record): (usize, &Record<'_>)| {
        let cells = fields.iter().map(|field| field.cell(record, settings)).collect::<Result<Vec<_>>>()?;
        let Some(key) = key else { return Ok(Row { key: (index + 1).to_string(), cells }) };
        let place = || format!("line {}, column {:?}", record.line, fields[key].column.title);
        let key = cells[key].as_ref().ok_or_else(|| format!("{}: the key is empty", place()))?.to_string();
        match lines_of_keys.insert(key.clone(), record.line) {
            Some(line) => Err(format!("{}: duplicate key {key:?}, which line {line} has too", place())),
            None => Ok(Row { key, cells }),
        }
    };
    let rows = layout.records.iter().enumerate().map(row).collect::<Result<_>>()?;
    Ok((fields.into_iter().map(|field| field.column).collect(), rows))
}

/// A column, and how to read it from a record.
struct Field {
    column: Column,
    position: usize,
    decimal: char,
}

fn fields(layout: &Layout<'_>, settings: &Settings) -> Result<Vec<Field>> {
    let names = identifiers("column", layout.columns.iter().map(|(position, title)| (*position, &**title)))?;
    let (mut fields, mut marks) = (Vec::new(), Vec::new());
    for (&(position, ref title), name) in layout.columns.iter().zip(names) {
        let entries = || layout.records.iter().filter_map(|record| entry(record, position, settings));
        let mark = settings.decimal.map_or_else(|| typing::mark(entries()), Mark::Shown);
        // Until an ambiguous mark is settled, only whether these are numbers matters.
        let decimal = if let Mark::Shown(decimal) = mark { decimal } else { '.' };
        let guess = || typing::kind(entries(), decimal, settings.is_key(title, &name));
        let kind = settings.kind_of(title, &name).unwrap_or_else(guess);
        let are_numbers = matches!(kind, Kind::Int | Kind::Real);
        if are_numbers {
            typing::check_currency(entries(), title)?;
        }
        marks.push(if are_numbers { mark } else { Mark::Irrelevant });
        let title = if title.is_empty() { name.clone() } else { title.clone() };
        fields.push(Field { column: Column { title, name, kind }, position, decimal });
    }
    for (Field { column, position, decimal }, &mark) in fields.iter_mut().zip(&marks) {
        *decimal = typing::settle(mark, &marks, layout.separator, &column.title)?;
        if matches!(mark, Mark::Ambiguous(_)) && settings.kind_of(&column.title, &column.name).is_none() {
            let entries = layout.records.iter().filter_map(|record| entry(record, *position, settings));
            column.kind = typing::kind(entries, *decimal, false);
        }
    }
    Ok(fields)
}

fn entry<'r>(record: &'r Record<'_>, position: usize, settings: &Settings) -> Option<Entry<'r>> {
    let text = record.cell(position);
    (!text.is_empty() && settings.missing.as_deref() != Some(text)).then_some((record.line, text))
}

impl Field {
    fn cell(&self, record: &Record<'_>, settings: &Settings) -> Result<Option<Cell>> {
        let Some((line, text)) = entry(record, self.position, settings) else { return Ok(None) };
        let Column { title, name, kind } = &self.column;
        read_cell(text, *kind, self.decimal).map(Some).ok_or_else(|| {
            let mend = if values::is_number(text) && read_cell(text, Kind::Real, self.decimal).is_none() {
                format!("the column's decimal mark is \"{}\"", self.decimal)
            } else {
                format!("mend it, or set missing = {text:?} or types = \"{name}: string\"")
            };
            format!("line {line}, column {title:?}: {text:?} is not {kind}; {mend}")
        })
    }
}
