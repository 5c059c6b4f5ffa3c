use std::collections::BTreeSet;
use std::path::Path;

use rusqlite::Connection;
use tenon::{Expr, Network, Object, Options, Plugin, Result, Status, Var};

fn catalog(folder: &Path, settings: &[(&str, &str)]) -> Result<Plugin> {
    Plugin::build(tenon_catalog::builder())?.with_settings(settings.iter().copied(), folder)
}

fn execute(folder: &Path, sql: &str) {
    Connection::open(folder.join("parts.db")).unwrap().execute_batch(sql).unwrap();
}

fn keys(net: &mut Network, part: Var<Object>) -> Vec<String> {
    let answer = net.solve_with(&Options::new().all()).unwrap();
    assert!(answer.is_complete(), "{:?}", answer.cause());
    let mut keys: Vec<_> =
        answer.solutions().iter().map(|solution| solution.get(part).unwrap().key().to_owned()).collect();
    keys.sort();
    keys
}

/// A condition on two parts, and the same in SQL on `a` and `b`, where it is never NULL.
fn condition(rng: &mut fastrand::Rng, net: &Network, parts: [Var<Object>; 2]) -> Result<(Expr<bool>, String)> {
    let (part, alias) = rng.choice([(parts[0], "a"), (parts[1], "b")]).unwrap();
    let (size, name) = (|part| net.attribute::<i64>(part, "size"), |part| net.attribute::<String>(part, "name"));
    let (bound, text) = (rng.i64(0..5), rng.choice(["a", "A", "ab", "b"]).unwrap());
    let (condition, sql) = match rng.u8(..8) {
        0 => (size(part)?.le(bound), format!("{alias}.size <= {bound}")),
        1 => (size(part)?.ne(bound), format!("{alias}.size != {bound}")),
        2 => (net.attribute::<f64>(part, "weight")?.ge(bound as f64 / 2.0), format!("{alias}.weight >= {bound} / 2.0")),
        3 => (net.attribute::<bool>(part, "sold")?, format!("{alias}.sold")),
        4 => (name(part)?.eq(text), format!("{alias}.name = '{text}' COLLATE BINARY")),
        5 => (name(part)?.starts_with(text), format!("instr({alias}.name, '{text}') = 1")),
        6 => (size(parts[0])?.lt(size(parts[1])?), "a.size < b.size".into()),
        _ => (name(parts[0])?.eq(name(parts[1])?), "a.name = b.name COLLATE BINARY".into()),
    };
    Ok(if rng.u8(..4) == 0 { (!condition, format!("({sql}) IS NOT 1")) } else { (condition, format!("({sql}) IS 1")) })
}

#[test]
fn solutions_are_those_of_a_join_as_constraints_come_and_go() -> Result<()> {
    for seed in 0..30 {
        let (mut rng, folder) = (fastrand::Rng::with_seed(seed), tempfile::tempdir().unwrap());
        let columns: [&[&str]; 4] =
            [&["0", "1", "3", "4"], &["0.5", "1", "1.75"], &["0", "1"], &["'a'", "'A'", "'ab'", "'b'", "''"]];
        let mut row =
            |_| columns.map(|values| values.get(rng.usize(..=values.len())).copied().unwrap_or("NULL")).join(",");
        let rows = (0..8).map(&mut row).collect::<Vec<_>>().join("), (");
        let table = "CREATE TABLE parts (size INT, weight REAL, sold BOOL, name TEXT COLLATE NOCASE)";
        execute(folder.path(), &format!("{table}; INSERT INTO parts VALUES ({rows})"));
        let oracle = Connection::open(folder.path().join("parts.db")).unwrap();

        let (mut net, catalog) = (Network::new(), catalog(folder.path(), &[("file", "parts.db")])?);
        let parts = [net.object("a", &catalog, "parts")?, net.object("b", &catalog, "parts")?];
        let mut posted = Vec::new();
        for _ in 0..8 {
            if posted.len() > rng.usize(1..4) {
                let (constraint, _) = posted.swap_remove(rng.usize(..posted.len()));
                net.retract(constraint)?;
            } else {
                let (condition, sql) = condition(&mut rng, &net, parts)?;
                posted.push((net.post(condition)?, sql));
            }
            let conditions = posted.iter().map(|(_, sql)| &**sql).collect::<Vec<_>>().join(" AND ");
            let sql = format!("SELECT a.rowid || ' ' || b.rowid FROM parts AS a, parts AS b WHERE {conditions}");
            let mut join = oracle.prepare(&sql).unwrap();
            let expected: BTreeSet<String> =
                join.query_map([], |row| row.get(0)).unwrap().map(|row| row.unwrap()).collect();
            let answer = net.solve_with(&Options::new().all())?;
            let pairs = answer
                .solutions()
                .iter()
                .map(|found| parts.map(|part| found.get(part).unwrap().key().to_owned()).join(" "));
            assert_eq!(answer.solutions().len(), expected.len(), "seed {seed}: {sql}: ({rows}) {:?}", answer.cause());
            assert_eq!(pairs.collect::<BTreeSet<_>>(), expected, "seed {seed}: {sql}");
        }
    }
    Ok(())
}

#[test]
fn a_refresh_shows_new_rows_and_survives_a_bad_cell() -> Result<()> {
    let folder = tempfile::tempdir().unwrap();
    execute(
        folder.path(),
        "CREATE TABLE parts (sku TEXT PRIMARY KEY, price INT); INSERT INTO parts VALUES ('a', 1), ('b', 9)",
    );
    let (mut net, catalog) = (Network::new(), catalog(folder.path(), &[("file", "parts.db"), ("table", "parts")])?);
    let part = net.object("part", &catalog, "Row")?;
    net.post(net.attribute::<i64>(part, "price")?.le(5))?;
    assert_eq!(keys(&mut net, part), ["a"]);

    execute(folder.path(), "UPDATE parts SET price = 'ask' WHERE sku = 'b'");
    net.refresh(&catalog)?;
    let error = net.solve().unwrap_err().to_string();
    assert!(error.contains("parts.db: table \"parts\": row b, column \"price\": \"ask\" is not an integer"), "{error}");

    execute(folder.path(), "UPDATE parts SET price = iif(sku = 'a', 7, 2); INSERT INTO parts VALUES ('c', 5)");
    net.refresh(&catalog)?;
    assert_eq!(keys(&mut net, part), ["b", "c"]);
    Ok(())
}

#[test]
fn an_endless_view_leaves_the_answer_unknown() -> Result<()> {
    let folder = tempfile::tempdir().unwrap();
    execute(
        folder.path(),
        "CREATE VIEW v AS WITH RECURSIVE c(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c) SELECT n FROM c",
    );
    let mut net = Network::new();
    net.object("counter", &catalog(folder.path(), &[("file", "parts.db")])?, "v")?;
    let answer = net.solve()?;
    assert_eq!(answer.status(), Status::Unknown);
    assert!(answer.cause().unwrap().contains("counter"), "{:?}", answer.cause());
    Ok(())
}

#[test]
fn bad_settings_are_errors_that_name_them() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.csv"), "a\n1\n").unwrap();
    for (name, value) in
        [("types", "a"), ("encoding", "x"), ("separator", ";;"), ("decimal", ";"), ("header", "-1"), ("table", "t")]
    {
        let error = catalog(folder.path(), &[("file", "a.csv"), (name, value)]).unwrap_err().to_string();
        assert!(error.contains(&format!("`{name}` is")), "{error}");
    }
    let error = catalog(folder.path(), &[("file", "gone.db")]).unwrap_err().to_string();
    assert!(error.contains("gone.db: cannot read the file"), "{error}");
    assert!(!folder.path().join("gone.db").exists());
}
