use std::sync::Arc;

use rusqlite::Connection;
use tempfile::NamedTempFile;

use super::*;
use crate::file::open;
use crate::table::{Kind, MAX_ROWS, Row};

fn database(sql: &str) -> (NamedTempFile, Connection) {
    let file = NamedTempFile::new().unwrap();
    let connection = Connection::open(&file).unwrap();
    connection.execute_batch(&format!("PRAGMA synchronous = OFF; {sql}")).unwrap();
    (file, connection)
}

/// The table that comes first by name.
fn read_with(sql: &str, settings: &Settings, filters: &[Filter]) -> Result<String> {
    let (file, _) = database(sql);
    shown(&*open(file.path(), settings)?[0], filters)
}

fn read(sql: &str) -> Result<String> {
    read_with(sql, &Settings::default(), &[])
}

fn at_most(max: i64) -> Filter {
    Filter { max: Some(Cell::Int(max)), ..Filter::default() }
}

fn one(value: Cell) -> Filter {
    Filter { values: Some(vec![value]), ..Filter::default() }
}

#[test]
fn types_and_keys_come_from_the_schema() {
    for (sql, expected) in [
        (
            "CREATE TABLE t(id INTEGER PRIMARY KEY, p DECIMAL(9,2), b BOOLEAN, d DATE, photo BLOB, u, n INT);
             INSERT INTO t VALUES (7, 2, 1, '2024-01-02', x'00', 1.5, '')",
            "id:Int p:Real b:Bool d:Text u:Real n:Int; 7=7|2|true|2024-01-02|1.5|-",
        ),
        (
            r#"CREATE TABLE "a ""b"("x""; y" TEXT, rowid INT); INSERT INTO "a ""b" VALUES ('', 9)"#,
            "x_y:Text rowid:Int; 1=|9",
        ),
        (
            "CREATE TABLE t(a TEXT, b TEXT, PRIMARY KEY (b, a)) WITHOUT ROWID; INSERT INTO t VALUES ('x/y', 'z')",
            r"a:Text b:Text; z/x\/y=x/y|z",
        ),
        ("CREATE TABLE t(id BLOB PRIMARY KEY, n INT); INSERT INTO t VALUES (x'0aff', 1)", "n:Int; 0aff=1"),
        (
            "CREATE TABLE t(n INT); INSERT INTO t VALUES (5), (6); CREATE VIEW a AS SELECT n * 2 AS d, n / 2.0 AS h FROM t",
            "d:Int h:Real; 1=10|2.5; 2=12|3",
        ),
    ] {
        assert_eq!(read(sql).as_deref(), Ok(expected), "{sql}");
    }
    let imported = "CREATE TABLE t(n TEXT, z INT); INSERT INTO t VALUES ('10', 1), ('9', 2)";
    let rows = read_with(imported, &typed("n: int, z: string"), &[at_most(9), one(Cell::Text("2".into()))]);
    assert_eq!(rows.unwrap(), "n:Int z:Text; 2=9|2");
}

#[test]
fn a_cell_of_the_wrong_type_is_an_error_even_where_sqlite_would_pass_over_it() {
    let table =
        |row: &str| format!("CREATE TABLE t(a INT, b INT, c BOOL, d DATE); INSERT INTO t VALUES (1, 1, 1, 'x'), {row}");
    let filters = [at_most(5), at_most(5), one(Cell::Bool(true)), one(Cell::Text("x".into()))];
    for (row, cause) in [
        ("('1,5', 1, 1, 'x')", "table \"t\": row 2, column \"a\": \"1,5\" is not an integer"),
        ("(1, 'x', 'yes', 'x')", "column \"b\""),
        ("('x', 'x', 1, 'x')", "column \"a\""),
        ("(1, 1.5, 1, 'x')", "1.5 is not an integer"),
        ("(1, 1, 2, 'x')", "2 is not a Boolean"),
        ("(1, 1, 1, x'00')", "a blob is not a string"),
    ] {
        assert_fails(read_with(&table(row), &Settings::default(), &filters), cause);
    }
    assert!(read_with(&table("('x', 6, 1, 'x')"), &Settings::default(), &filters).unwrap().ends_with("; 1=1|1|true|x"));
}

#[test]
fn faults_have_a_cause() {
    let twins = "CREATE TABLE t(n INT, k TEXT); INSERT INTO t VALUES (1, 'x'), (2, 'x')";
    assert_fails(read_with(twins, &keyed("k"), &[at_most(1)]), "duplicate key \"x\"");
    assert_fails(read("CREATE TABLE t(k TEXT PRIMARY KEY); INSERT INTO t VALUES (NULL)"), "has no key");
    assert_fails(read(r#"CREATE TABLE t("a b" INT, a_b INT)"#), "would both be called `a_b`");
    assert_fails(read("CREATE TABLE t(n INT); DROP TABLE t"), "no tables");
    assert_fails(read("CREATE TABLE t(n INT); CREATE VIEW v AS SELECT * FROM gone"), "table \"v\": no such table");
    assert_fails(read_with(twins, &Settings { table: Some("u".into()), ..keyed("n") }, &[]), "there are: t");
    assert_fails(read_with(twins, &Settings { header: Some(1), ..keyed("n") }, &[]), "`header` is for CSV files");
}

#[test]
fn too_many_rows_get_no_answer() {
    let view = "CREATE VIEW v AS WITH RECURSIVE c(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c) SELECT n FROM c";
    assert_fails(read(view), "cannot tell");
    let table =
        format!("{view}; CREATE TABLE t(n INTEGER PRIMARY KEY); INSERT INTO t SELECT n FROM v LIMIT {MAX_ROWS} + 1");
    let (file, _) = database(&table);
    let table = open(file.path(), &Settings::default()).unwrap().remove(0);
    assert_eq!(table.find(&[at_most(MAX_ROWS as i64)]).unwrap().map(|rows| rows.len()), Some(MAX_ROWS));
    assert_eq!(table.find(&[Filter::default()]).unwrap(), None);
}

#[test]
fn a_refresh_follows_the_file() {
    let (file, _) = database("CREATE TABLE t(n INT); INSERT INTO t VALUES (1)");
    let table = open(file.path(), &Settings::default()).unwrap().remove(0);
    assert_eq!(shown(&*table, &[]).unwrap(), "n:Int; 1=1");
    database("CREATE TABLE t(m INT, n INT); INSERT INTO t VALUES (0, 2)").0.persist(&file).unwrap();
    table.refresh().unwrap();
    assert_eq!(shown(&*table, &[]).unwrap(), "n:Int; 1=2");
    database("CREATE TABLE t(m INT)").0.persist(&file).unwrap();
    assert_fails(table.refresh(), "no such column");
}

fn random_cell(rng: &mut fastrand::Rng, kind: Kind) -> Cell {
    let pieces = ["a", "A", "z", "Z", "@", "[", "1", "9", " ", "%", "'", "ÿ", "Ā", "\u{D7FF}", "\u{10FFFF}"];
    match kind {
        Kind::Bool => Cell::Bool(rng.bool()),
        Kind::Int => Cell::Int(rng.i64(-3..=3)),
        Kind::Real => Cell::Real(f64::from(rng.i8(-6..=6)) / 2.0),
        Kind::Text => Cell::Text((0..rng.usize(..3)).map(|_| rng.choice(pieces).unwrap()).collect()),
    }
}

fn random_filter(rng: &mut fastrand::Rng, kind: Kind) -> Filter {
    match rng.u8(..10) {
        0 => {
            Filter { values: Some((0..rng.usize(..40)).map(|_| random_cell(rng, kind)).collect()), ..Filter::default() }
        }
        1 | 2 if kind == Kind::Text => Filter { prefix: Some(random_cell(rng, kind).to_string()), ..Filter::default() },
        1 => Filter { min: Some(random_cell(rng, kind)), ..Filter::default() },
        2 => Filter { min: Some(random_cell(rng, kind)), max: Some(random_cell(rng, kind)), ..Filter::default() },
        _ => Filter::default(),
    }
}

#[test]
fn queries_agree_with_a_scan_whatever_the_collation_affinity_and_encoding() {
    let mut rng = fastrand::Rng::with_seed(2);
    for encoding in ["UTF-8", "UTF-16le", "UTF-16be"] {
        let (file, connection) = database(&format!(
            "PRAGMA encoding = '{encoding}';
             CREATE TABLE t(a TEXT, b TEXT COLLATE NOCASE, c TEXT COLLATE RTRIM, d DATE, e INT, f NUMERIC, g BOOL);
             CREATE INDEX ia ON t(a, e); CREATE INDEX ib ON t(b); CREATE INDEX id ON t(d); CREATE INDEX jf ON t(f);
             CREATE VIEW v AS SELECT * FROM t"
        ));
        let kinds = [Kind::Text, Kind::Text, Kind::Text, Kind::Text, Kind::Int, Kind::Real, Kind::Bool];
        for _ in 0..300 {
            let mut cells = kinds.map(|kind| Some(random_cell(&mut rng, kind).to_string()).filter(|_| rng.u8(..8) > 0));
            cells[3] = cells[3].take().map(|date| date + "-x");
            cells[6] = cells[6].take().map(|truth| u8::from(truth == "true").to_string());
            connection.execute("INSERT INTO t VALUES (?, ?, ?, ?, ?, ?, ?)", cells).unwrap();
        }
        for table in open(file.path(), &Settings::default()).unwrap() {
            let all = table.find(&[]).unwrap().unwrap();
            assert_eq!(all.len(), 300);
            for _ in 0..200 {
                let filters = kinds.map(|kind| random_filter(&mut rng, kind));
                let mut found = table.find(&filters).unwrap().unwrap();
                found.sort_by_key(|row| row.key.parse::<u32>().unwrap());
                let expected: Vec<Arc<Row>> = all.iter().filter(|row| row.passes(&filters)).cloned().collect();
                assert_eq!(found, expected, "{filters:?}");
            }
        }
    }
}
