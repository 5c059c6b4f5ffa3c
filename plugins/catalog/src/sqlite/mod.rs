//! The tables and views of a SQLite database, queried as they are needed.

mod database;
mod query;
mod schema;
mod search;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use self::database::{cause, connect};
use self::schema::{Key, Schema};
use self::search::Reader;
use crate::settings::Settings;
use crate::table::{Column, Filter, Result, Row, Table, identifier};

pub fn open(path: &Path, settings: &Settings) -> Result<Vec<Box<dyn Table>>> {
    let mut connection = connect(path).map_err(cause)?;
    let mut tables = schema::tables(&connection).map_err(cause)?;
    if tables.is_empty() {
        return Err("the database has no tables".into());
    }
    if let Some(wanted) = &settings.table {
        let by_title = tables.iter().position(|(title, _)| title.eq_ignore_ascii_case(wanted));
        let Some(position) = by_title.or_else(|| tables.iter().position(|(title, _)| identifier(title) == *wanted))
        else {
            let titles = tables.iter().map(|(title, _)| &**title).collect::<Vec<_>>().join(", ");
            return Err(format!("there is no table or view {wanted:?}; there are: {titles}"));
        };
        tables = vec![tables.swap_remove(position)];
    }
    let mend = if tables.len() > 1 { " (to read another table alone, set `table`)" } else { "" };
    let open = |(title, is_view): &(String, bool)| {
        let schema = Schema::read(&mut connection, title, *is_view, settings);
        let schema = schema.map_err(|cause| format!("table {title:?}: {cause}{mend}"))?;
        Ok(Box::new(Stored { path: path.into(), schema, reader: Mutex::new(None) }) as _)
    };
    tables.iter().map(open).collect()
}

struct Stored {
    path: PathBuf,
    schema: Schema,
    /// Made by the first query, so that a table that no model uses costs nothing.
    reader: Mutex<Option<Reader>>,
}

impl Stored {
    fn reader(&self) -> MutexGuard<'_, Option<Reader>> {
        self.reader.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Table for Stored {
    fn name(&self) -> &str {
        &self.schema.title
    }

    fn columns(&self) -> &[Column] {
        &self.schema.columns
    }

    fn key(&self) -> Option<usize> {
        if let Key::Column(position, _) = self.schema.key { Some(position) } else { None }
    }

    fn find(&self, filters: &[Filter]) -> Result<Option<Vec<Arc<Row>>>> {
        let found = match &mut *self.reader() {
            Some(reader) => reader.find(&self.schema, filters),
            empty => {
                Reader::new(&self.path, &self.schema).and_then(|new| empty.insert(new).find(&self.schema, filters))
            }
        };
        found.map_err(|cause| format!("table {:?}: {cause}", self.schema.title))
    }

    fn refresh(&self) -> Result<()> {
        // The path may lead to another file by now.
        *self.reader() = None;
        Reader::new(&self.path, &self.schema)
            .map(drop)
            .map_err(|cause| format!("table {:?}: {cause}", self.schema.title))
    }
}
