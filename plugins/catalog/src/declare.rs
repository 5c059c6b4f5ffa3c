//! Tables as the types of a plugin.

use std::path::Path;
use std::sync::Arc;

use tenon_sdk::dynamic::{Handle, Input, Output, Value};
use tenon_sdk::{Builder, Form, Method};

use crate::file;
use crate::settings::Settings;
use crate::table::{Cell, Filter, Kind, Result, Row, Table, identifiers};

/// A table whose errors name its file.
struct Located {
    table: Box<dyn Table>,
    path: Arc<Path>,
}

fn locate<T>(path: &Path, result: Result<T>) -> Result<T> {
    result.map_err(|cause| format!("{}: {cause}", path.display()))
}

/// Opens a file, and declares a type for each of its tables.
pub fn types(plugin: &mut Builder, path: &Path, settings: &Settings) -> Result<()> {
    let tables = locate(path, file::open(path, settings))?;
    let names = locate(path, identifiers("table", tables.iter().map(|table| table.name()).enumerate()))?;
    for (table, name) in tables.into_iter().zip(names) {
        let located = Arc::new(Located { table, path: path.into() });
        declare(plugin, &name, &located);
        if settings.table.is_some() && name != "Row" {
            declare(plugin, "Row", &located);
        }
        plugin.on_refresh(move || locate(&located.path, located.table.refresh()));
    }
    Ok(())
}

fn declare(plugin: &mut Builder, name: &str, located: &Arc<Located>) {
    let (object, columns) = (plugin.object_type(name), located.table.columns());
    object.doc(&format!("A row of {}.", located.path.display()));
    for (position, column) in columns.iter().enumerate() {
        let read = move |object: &Handle| -> Result<Option<Value>> {
            let row = object.get::<Arc<Row>>().ok_or("the object is not a row")?;
            Ok(row.cells[position].as_ref().map(value))
        };
        object.dynamic_attribute(&column.name, kind(column.kind), read).doc(&format!("The column {:?}.", column.title));
    }
    if let Some(key) = located.table.key().map(|position| &columns[position])
        && matches!(key.kind, Kind::Int | Kind::Text)
    {
        object.key(&key.name);
    }
    let ports: Vec<String> = columns.iter().map(|column| format!("this.{}", column.name)).collect();
    let reads: Vec<(&str, Form)> = ports.iter().map(|port| (&**port, Form::Known)).collect();
    let (name, located) = (name.to_owned(), located.clone());
    let find = move |inputs: &[Input]| -> Result<Output> {
        let filters: Vec<Filter> = inputs.iter().map(filter).collect();
        let object = |row: Arc<Row>| Value::Object(Handle::new(&name, row.key.clone(), row));
        Ok(match locate(&located.path, located.table.find(&filters))? {
            None => Output::CannotTell,
            Some(rows) if rows.is_empty() => Output::NoValue,
            Some(rows) => Output::Set(rows.into_iter().map(object).collect()),
        })
    };
    object.method(Method::dynamic("find", &reads, ("this", Form::Set), find));
}

fn filter(input: &Input) -> Filter {
    let Input::Known(known) = input else { return Filter::default() };
    Filter {
        min: known.min.as_ref().and_then(cell),
        max: known.max.as_ref().and_then(cell),
        values: known.values.as_ref().map(|values| values.iter().filter_map(cell).collect()),
        prefix: known.language.as_ref().map(|language| language.prefix().to_owned()),
    }
}

fn kind(kind: Kind) -> tenon_sdk::Kind {
    match kind {
        Kind::Bool => tenon_sdk::Kind::Bool,
        Kind::Int => tenon_sdk::Kind::Int,
        Kind::Real => tenon_sdk::Kind::Real,
        Kind::Text => tenon_sdk::Kind::String,
    }
}

fn value(cell: &Cell) -> Value {
    match cell {
        &Cell::Bool(value) => Value::Bool(value),
        &Cell::Int(value) => Value::Int(value),
        &Cell::Real(value) => Value::Real(value),
        Cell::Text(text) => Value::String(text.clone()),
    }
}

fn cell(value: &Value) -> Option<Cell> {
    match value {
        &Value::Bool(value) => Some(Cell::Bool(value)),
        &Value::Int(value) => Some(Cell::Int(value)),
        &Value::Real(value) => Some(Cell::Real(value)),
        Value::String(text) => Some(Cell::Text(text.clone())),
        _ => None,
    }
}
