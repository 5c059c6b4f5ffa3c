//! Opening a file as what its content says that it is.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::settings::Settings;
use crate::table::{Result, Table};
use crate::{csv, sqlite};

const SQLITE_MARK: &[u8] = b"SQLite format 3\0";
const SQLITE_EXTENSIONS: [&str; 4] = ["db", "db3", "sqlite", "sqlite3"];

/// The tables of a file, at least one. No error names the file.
pub fn open(path: &Path, settings: &Settings) -> Result<Vec<Box<dyn Table>>> {
    // SQLite would take a relative path that begins with `file:` for a URI, and the process may change its folder.
    let path = std::path::absolute(path).map_err(unreadable)?;
    if !path.metadata().map_err(unreadable)?.is_file() {
        return Err("it is not a file".into());
    }
    let mut start = Vec::new();
    File::open(&path)
        .and_then(|file| file.take(SQLITE_MARK.len() as u64).read_to_end(&mut start))
        .map_err(unreadable)?;
    let has_extension = |extension: &&str| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension));
    let tables = if start.is_empty() {
        return Err("the file is empty".into());
    } else if start == SQLITE_MARK {
        if let Some(setting) = settings.only_for_csv() {
            return Err(format!("`{setting}` is for CSV files, and this is a SQLite database"));
        }
        sqlite::open(&path, settings)?
    } else if SQLITE_EXTENSIONS.iter().any(has_extension) {
        return Err("it is not a SQLite database, or it is encrypted".into());
    } else if settings.table.is_some() {
        return Err("`table` is for SQLite databases, and this is not one".into());
    } else {
        vec![Box::new(csv::Sheet::open(&path, settings)?) as _]
    };
    settings.check_columns(&tables)?;
    Ok(tables)
}

pub fn unreadable(error: std::io::Error) -> String {
    format!("cannot read the file: {error}")
}
