//! What a database says of its tables, and how a stored value becomes a cell.

use rusqlite::Connection;
use rusqlite::types::ValueRef;

use super::database::{OPENING_STEPS, cause, limit, unless_interrupted};
use crate::csv::read_cell;
use crate::settings::Settings;
use crate::table::{Cell, Column, Kind, Result, identifiers};

/// The kind of a column whose declaration does not tell is that of its values in this many rows.
const SAMPLE: usize = 100;

/// The tables and views, without SQLite's own, and whether each is a view.
pub fn tables(connection: &Connection) -> rusqlite::Result<Vec<(String, bool)>> {
    let sql = r"SELECT name, type = 'view' FROM pragma_table_list
                WHERE schema = 'main' AND type != 'shadow' AND name NOT LIKE 'sqlite\_%' ESCAPE '\' ORDER BY name";
    connection.prepare(sql)?.query_map([], |row| Ok((row.get(0)?, row.get(1)?)))?.collect()
}

pub fn quoted(identifier: &str) -> String {
    format!("\"{}\"", identifier.replace('"', "\"\""))
}

/// A column of the table that every query calls `t`. Unqualified, one that has gone would be taken for a string.
fn qualified(title: &str) -> String {
    format!("t.{}", quoted(title))
}

/// What SQLite converts a column's values to where it can, and the values that it is compared with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Affinity {
    Number,
    Text,
    None,
}

/// How a column is stored.
pub struct Storage {
    /// The column in SQL.
    pub sql: String,
    pub affinity: Affinity,
    /// The `types` setting asks for a conversion, so SQLite cannot compare the cells.
    pub is_converted: bool,
}

pub enum Key {
    /// A column, by its position, and whether the schema keeps it unique.
    Column(usize, bool),
    /// The rowid, or the columns of a primary key that is not one attribute, in SQL.
    Parts(Vec<String>),
    /// The row's number.
    Position,
}

pub struct Schema {
    pub title: String,
    pub is_view: bool,
    pub columns: Vec<Column>,
    pub storage: Vec<Storage>,
    pub key: Key,
}

struct Declared {
    title: String,
    /// Its type, in capitals.
    declared: String,
    /// Its place in the primary key from 1, or else 0.
    rank: u32,
}

impl Schema {
    pub fn read(connection: &mut Connection, title: &str, is_view: bool, settings: &Settings) -> Result<Self> {
        let all = declared(connection, title).map_err(cause)?;
        let names = identifiers("column", all.iter().map(|column| &*column.title).enumerate())?;
        let (mut columns, mut storage) = (Vec::new(), Vec::new());
        for (column, name) in all.iter().zip(names) {
            let (sql, (affinity, declared)) = (qualified(&column.title), meaning(&column.declared));
            let asked = settings.kind_of(&column.title, &name);
            let kind = match asked.or(declared) {
                Some(kind) => Some(kind),
                // A view calls whatever it cannot give a type a BLOB.
                None if column.declared.contains("BLOB") && !is_view => None,
                None => sampled_kind(connection, title, &sql, column).map_err(cause)?,
            };
            let Some(kind) = kind else { continue };
            let natural = if kind == Kind::Text { Affinity::Text } else { Affinity::Number };
            let is_converted = asked.is_some() && (affinity != natural || kind == Kind::Bool);
            storage.push(Storage { sql, affinity, is_converted });
            columns.push(Column { title: column.title.clone(), name, kind });
        }
        let key = match columns.iter().position(|column| settings.is_key(&column.title, &column.name)) {
            Some(key) => {
                let is_unique = is_unique(connection, title, &columns[key].title).map_err(cause)?;
                Key::Column(key, is_unique)
            }
            None => natural_key(&all, &columns, is_view),
        };
        Ok(Self { title: title.into(), is_view, columns, storage, key })
    }

    /// The cell of a stored value, or what is wrong with it.
    pub fn cell(&self, position: usize, value: ValueRef<'_>) -> Result<Option<Cell>> {
        let (Column { name, kind, .. }, is_converted) = (&self.columns[position], self.storage[position].is_converted);
        let cell = match (value, kind) {
            (ValueRef::Null, _) => return Ok(None),
            (ValueRef::Text(bytes), _) => match str::from_utf8(bytes) {
                Err(_) => return Err(format!("{} is not UTF-8", shown(value))),
                Ok(text) if *kind == Kind::Text => Some(Cell::Text(text.into())),
                // An import from CSV leaves these for empty cells.
                Ok("") => return Ok(None),
                Ok(text) => read_cell(text.trim(), *kind, '.').filter(|_| is_converted && !text.contains(',')),
            },
            (ValueRef::Integer(value @ (0 | 1)), Kind::Bool) => Some(Cell::Bool(value == 1)),
            (ValueRef::Integer(value), Kind::Int) => Some(Cell::Int(value)),
            (ValueRef::Integer(value), Kind::Real) => {
                (value as f64 as i128 == i128::from(value)).then_some(Cell::Real(value as f64))
            }
            (ValueRef::Real(value), Kind::Int) => {
                (value.fract() == 0.0 && value.abs() < i64::MAX as f64).then_some(Cell::Int(value as i64))
            }
            (ValueRef::Real(value), Kind::Real) => value.is_finite().then_some(Cell::Real(value)),
            (ValueRef::Integer(_) | ValueRef::Real(_), Kind::Text) => is_converted.then(|| Cell::Text(shown(value))),
            _ => None,
        };
        cell.map(Some).ok_or_else(|| {
            let other = if matches!((value, kind), (ValueRef::Real(_), Kind::Int)) { "real" } else { "string" };
            format!("{} is not {kind}; mend it, or set types = \"{name}: {other}\"", shown(value))
        })
    }
}

/// A stored value, in a message.
pub fn shown(value: ValueRef<'_>) -> String {
    match value {
        ValueRef::Null => "NULL".into(),
        ValueRef::Integer(value) => value.to_string(),
        ValueRef::Real(value) => format!("{value:?}"),
        ValueRef::Text(bytes) => format!("{:?}", String::from_utf8_lossy(bytes)),
        ValueRef::Blob(_) => "a blob".into(),
    }
}

fn declared(connection: &Connection, table: &str) -> rusqlite::Result<Vec<Declared>> {
    let mut query = connection.prepare("SELECT name, upper(type), pk FROM pragma_table_xinfo(?) WHERE hidden != 1")?;
    query
        .query_map([table], |row| Ok(Declared { title: row.get(0)?, declared: row.get(1)?, rank: row.get(2)? }))?
        .collect()
}

/// The affinity that SQLite's rules give a declared type, and the kind if the type tells.
fn meaning(declared: &str) -> (Affinity, Option<Kind>) {
    let has = |parts: &[&str]| parts.iter().any(|part| declared.contains(part));
    if has(&["INT"]) {
        (Affinity::Number, Some(Kind::Int))
    } else if has(&["CHAR", "CLOB", "TEXT"]) {
        (Affinity::Text, Some(Kind::Text))
    } else if has(&["BLOB"]) || matches!(declared, "" | "ANY") {
        (Affinity::None, None)
    } else if has(&["REAL", "FLOA", "DOUB", "DEC", "NUMERIC", "MONEY"]) {
        (Affinity::Number, Some(Kind::Real))
    } else {
        (Affinity::Number, has(&["BOOL"]).then_some(Kind::Bool))
    }
}

/// None for blobs.
fn sampled_kind(
    connection: &mut Connection,
    table: &str,
    sql: &str,
    column: &Declared,
) -> rusqlite::Result<Option<Kind>> {
    limit(connection, OPENING_STEPS)?;
    let mut query = connection.prepare(&format!("SELECT typeof({sql}) FROM {} AS t LIMIT {SAMPLE}", quoted(table)))?;
    let types: Option<Vec<String>> = unless_interrupted(query.query_map([], |row| row.get(0))?.collect())?;
    drop(query);
    limit(connection, u64::MAX)?;
    let has = |wanted: &str| types.iter().flatten().any(|found| found == wanted);
    Ok(if has("real") {
        Some(Kind::Real)
    } else if has("integer") {
        Some(Kind::Int)
    } else if has("text") {
        Some(Kind::Text)
    } else {
        (!has("blob") && !column.declared.contains("BLOB")).then_some(Kind::Text)
    })
}

fn is_unique(connection: &Connection, table: &str, column: &str) -> rusqlite::Result<bool> {
    let sql = "SELECT (SELECT count(*) = 1 AND min(name) = ?2 FROM pragma_table_info(?1) WHERE pk) OR EXISTS (
                   SELECT 1 FROM pragma_index_list(?1) AS list WHERE list.\"unique\" AND NOT list.partial
                   AND (SELECT count(*) = 1 AND min(name) IS ?2 FROM pragma_index_info(list.name)))";
    connection.query_row(sql, [table, column], |row| row.get(0))
}

fn natural_key(all: &[Declared], columns: &[Column], is_view: bool) -> Key {
    let mut primary: Vec<_> = all.iter().filter(|column| column.rank > 0).collect();
    primary.sort_by_key(|column| column.rank);
    if let [only] = primary[..]
        && let Some(position) = columns.iter().position(|column| column.title == only.title)
    {
        return Key::Column(position, true);
    }
    if !primary.is_empty() {
        return Key::Parts(primary.iter().map(|column| qualified(&column.title)).collect());
    }
    let is_free = |alias: &&str| !is_view && all.iter().all(|column| !column.title.eq_ignore_ascii_case(alias));
    ["rowid", "_rowid_", "oid"].into_iter().find(is_free).map_or(Key::Position, |id| Key::Parts(vec![qualified(id)]))
}
