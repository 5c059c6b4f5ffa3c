//! Running a query on one table.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use rusqlite::types::ValueRef;
use rusqlite::{Connection, OptionalExtension};

use super::database::{QUERY_STEPS, cause, connect, limit, unless_interrupted};
use super::query::Query;
use super::schema::{Key, Schema, quoted, shown};
use crate::table::{Filter, MAX_ROWS, Result, Row};

/// Once a query has given this many rows, the rest are counted before they are read, which is far cheaper.
const COUNT_AFTER: usize = 2_000;

pub struct Reader {
    connection: Connection,
    is_utf8: bool,
    /// `SELECT … FROM …`, for the attributes and then any parts of the key.
    select: String,
    from: String,
    are_keys_checked: bool,
}

/// Why a search ended early.
enum Stop {
    TooMuch,
    Fault(String),
}

impl From<rusqlite::Error> for Stop {
    fn from(error: rusqlite::Error) -> Self {
        unless_interrupted::<()>(Err(error)).map_or_else(|error| Self::Fault(cause(error)), |_| Self::TooMuch)
    }
}

type Outcome<T> = std::result::Result<T, Stop>;

impl Reader {
    pub fn new(path: &Path, schema: &Schema) -> Result<Self> {
        let connection = connect(path).map_err(cause)?;
        let encoding: String = connection.query_row("PRAGMA encoding", [], |row| row.get(0)).map_err(cause)?;
        let mut selected: Vec<&str> = schema.storage.iter().map(|storage| &*storage.sql).collect();
        match &schema.key {
            Key::Parts(parts) => selected.extend(parts.iter().map(String::as_str)),
            Key::Position if selected.is_empty() => selected.push("NULL"),
            _ => {}
        }
        let from = format!("FROM {} AS t", quoted(&schema.title));
        let select = format!("SELECT {} {from}", selected.join(", "));
        connection.prepare(&select).map_err(cause)?;
        Ok(Self { connection, is_utf8: encoding == "UTF-8", select, from, are_keys_checked: false })
    }

    pub fn find(&mut self, schema: &Schema, filters: &[Filter]) -> Result<Option<Vec<Arc<Row>>>> {
        match self.search(schema, filters) {
            Ok(rows) => Ok(Some(rows)),
            Err(Stop::TooMuch) => Ok(None),
            Err(Stop::Fault(fault)) => Err(fault),
        }
    }

    fn search(&mut self, schema: &Schema, filters: &[Filter]) -> Outcome<Vec<Arc<Row>>> {
        limit(&mut self.connection, QUERY_STEPS)?;
        let query = Query::new(schema, filters, self.is_utf8);
        let (wanted, mut found) = (query.wanted(), Vec::new());
        self.each_row(schema, &query, &wanted, |row| {
            if row.passes(filters) {
                found.push(Arc::new(row));
                let should_count = found.len() == COUNT_AFTER && !query.is_partial;
                if found.len() > MAX_ROWS || should_count && self.is_too_many(&query, &wanted)? {
                    return Err(Stop::TooMuch);
                }
            }
            Ok(())
        })?;
        // Reading a cell of the wrong type is what reports it.
        for suspects in query.suspects(schema, &query.plan(&self.connection, schema, &wanted)?) {
            self.each_row(schema, &query, &suspects, |_| Ok(()))?;
        }
        self.check_keys(schema, &found)?;
        Ok(found)
    }

    fn each_row(
        &self,
        schema: &Schema,
        query: &Query,
        condition: &str,
        mut take: impl FnMut(Row) -> Outcome<()>,
    ) -> Outcome<()> {
        let mut statement = self.connection.prepare(&format!("{} WHERE {condition}", self.select))?;
        let parameters = query.parameters(&statement);
        let (mut rows, mut number) = (statement.query(parameters)?, 0);
        while let Some(stored) = rows.next()? {
            number += 1;
            take(read(schema, stored, number).map_err(Stop::Fault)?)?;
        }
        Ok(())
    }

    fn is_too_many(&self, query: &Query, condition: &str) -> Outcome<bool> {
        let sql = format!("SELECT 1 {} WHERE {condition} LIMIT 1 OFFSET {MAX_ROWS}", self.from);
        let mut statement = self.connection.prepare(&sql)?;
        let parameters = query.parameters(&statement);
        Ok(statement.exists(parameters)?)
    }

    /// Rows with one key would pass for one object, even if no single query gives them both.
    fn check_keys(&mut self, schema: &Schema, found: &[Arc<Row>]) -> Outcome<()> {
        let mut seen = HashSet::with_capacity(found.len());
        let mut repeated = found.iter().find(|row| !seen.insert(&row.key)).map(|row| format!("{:?}", row.key));
        if let (None, Key::Column(position, false), false) = (&repeated, &schema.key, self.are_keys_checked) {
            let (key, from) = (&schema.storage[*position].sql, &self.from);
            let sql = format!("SELECT {key} {from} GROUP BY {key} COLLATE BINARY HAVING count({key}) > 1");
            repeated = self.connection.query_row(&sql, [], |row| row.get_ref(0).map(shown)).optional()?;
            self.are_keys_checked = repeated.is_none();
        }
        repeated.map_or(Ok(()), |key| Err(Stop::Fault(format!("duplicate key {key}; set `key` to a unique column"))))
    }
}

fn read(schema: &Schema, stored: &rusqlite::Row<'_>, number: usize) -> Result<Row> {
    let (width, value) = (schema.columns.len(), |position: usize| stored.get_ref_unwrap(position));
    let key = match &schema.key {
        &Key::Column(position, _) => {
            let place = || format!("column {:?}", schema.columns[position].title);
            let cell = schema.cell(position, value(position)).map_err(|cause| format!("{}: {cause}", place()))?;
            cell.map(|cell| cell.to_string())
        }
        Key::Parts(parts) => {
            let parts: Option<Vec<_>> =
                (width..width + parts.len()).map(|position| key_part(value(position))).collect();
            parts.map(|parts| parts.join("/"))
        }
        Key::Position => Some(number.to_string()),
    };
    let Some(key) = key else {
        let cells: Vec<_> = (0..width).map(|position| shown(value(position))).collect();
        return Err(format!("the row ({}) has no key; set `key` to a column that every row fills", cells.join(", ")));
    };
    let cell = |position: usize| {
        let place = |cause| format!("row {key}, column {:?}: {cause}", schema.columns[position].title);
        schema.cell(position, value(position)).map_err(place)
    };
    let cells = (0..width).map(cell).collect::<Result<_>>()?;
    Ok(Row { key, cells })
}

fn key_part(value: ValueRef<'_>) -> Option<String> {
    match value {
        ValueRef::Null => None,
        ValueRef::Text(bytes) => Some(String::from_utf8_lossy(bytes).replace('\\', "\\\\").replace('/', "\\/")),
        ValueRef::Blob(bytes) => Some(bytes.iter().map(|byte| format!("{byte:02x}")).collect()),
        number => Some(shown(number)),
    }
}
