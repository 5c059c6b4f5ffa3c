mod csv;
mod sqlite;

use crate::settings::Settings;
use crate::table::{Cell, Filter, Result, Table, identifier};

/// A table as text: its columns, and then its rows that pass `filters`, each with its key.
fn shown(table: &dyn Table, filters: &[Filter]) -> Result<String> {
    let columns: Vec<_> = table.columns().iter().map(|column| format!("{}:{:?}", column.name, column.kind)).collect();
    let mut lines = vec![columns.join(" ")];
    for row in table.find(filters)?.ok_or("cannot tell")? {
        let cells: Vec<_> = row.cells.iter().map(|cell| cell.as_ref().map_or("-".into(), Cell::to_string)).collect();
        lines.push(format!("{}={}", row.key, cells.join("|")));
    }
    Ok(lines.join("; "))
}

fn keyed(key: &str) -> Settings {
    Settings { key: Some(key.into()), ..Settings::default() }
}

fn typed(types: &str) -> Settings {
    Settings { types: crate::settings::types(types).unwrap(), ..Settings::default() }
}

#[track_caller]
fn assert_fails<T>(result: Result<T>, cause: &str) {
    let error = result.err().unwrap_or_else(|| panic!("no error says {cause:?}"));
    assert!(error.contains(cause), "{error}");
}

#[test]
fn titles_become_identifiers() {
    let titles = ["Unit price (€)", "2nd", "Gro\u{308}ße", "a_b-c", " # ", "重量"];
    assert_eq!(titles.map(identifier), ["Unit_price", "_2nd", "Größe", "a_b_c", "", "重量"]);
}
