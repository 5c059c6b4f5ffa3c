//! The rows of a SQLite table or a CSV file as objects, and the columns as their attributes.

mod charset;
mod csv;
mod declare;
mod file;
mod settings;
mod sqlite;
mod table;
#[cfg(test)]
mod tests;

pub use catalog::builder;

/// The rows of a SQLite table or a CSV file as objects, and the columns as their attributes.
#[tenon_sdk::plugin]
mod catalog {
    use std::path::PathBuf;

    use tenon_sdk::Builder;

    use crate::settings::{self, Settings};

    #[open]
    #[expect(clippy::too_many_arguments, reason = "each is a setting")]
    fn open(
        /// A SQLite database, which gives a type for each table and view, or a CSV file, which gives `Row`.
        file: PathBuf,
        /// The one table or view of a database to read. It also gives the type `Row`.
        table: Option<String>,
        /// The column that identifies a row. By default: the primary key, the rowid or the row's number.
        key: Option<String>,
        /// Types of columns, as in "zip: string, price: real, stock: int, sold: bool".
        types: Option<String>,
        /// The encoding of a CSV file, such as "windows-1250" or "cp850".
        encoding: Option<String>,
        /// The character between the cells of a CSV file, or "tab".
        separator: Option<String>,
        /// The decimal mark of a CSV file: "." or ",".
        decimal: Option<String>,
        /// The line of a CSV file that names the columns, from 1; or 0 if none does.
        header: Option<i64>,
        /// The last line of a CSV file to read, if totals or notes follow it.
        last: Option<i64>,
        /// What stands for no value in a CSV file besides an empty cell, such as "n/a".
        missing: Option<String>,
        plugin: &mut Builder,
    ) -> Result<(), String> {
        let settings = Settings {
            table,
            key,
            types: settings::types(&types.unwrap_or_default())?,
            encoding: encoding.as_deref().map(settings::encoding).transpose()?,
            separator: separator.as_deref().map(settings::separator).transpose()?,
            decimal: decimal.as_deref().map(settings::decimal).transpose()?,
            header: header.map(|line| settings::line("header", line)).transpose()?,
            last: last.map(|line| settings::line("last", line)).transpose()?,
            missing,
        };
        crate::declare::types(plugin, &file, &settings)
    }
}
