//! Filters as SQL. No value is ever part of a query's text.
//!
//! A condition may let more rows through than its filter, which is applied again to the cells. It never lets fewer
//! through, whatever the column's affinity and collation, unless a cell is of the wrong type. Those cells are
//! searched for separately, in a way that the same indexes serve.

use rusqlite::types::Value;
use rusqlite::{Connection, Params, Statement, params_from_iter};

use super::schema::{Affinity, Key, Schema, Storage, quoted};
use crate::table::{Cell, Filter, Kind};

/// SQLite takes 32,766 parameters. Sets that come after this many are left to the filters.
const MAX_PARAMETERS: usize = 16_000;

#[derive(Default)]
pub struct Query {
    conditions: Vec<Condition>,
    parameters: Vec<Value>,
    /// Some filter is not in the query at all.
    pub is_partial: bool,
}

/// What SQLite is asked of one column.
struct Condition {
    position: usize,
    wanted: String,
    misfits: Vec<String>,
}

impl Query {
    pub fn new(schema: &Schema, filters: &[Filter], is_utf8: bool) -> Self {
        let mut query = Self::default();
        for (position, filter) in filters.iter().enumerate().filter(|(_, filter)| !filter.asks_nothing()) {
            let (kind, storage) = (schema.columns[position].kind, &schema.storage[position]);
            // Rows that are known by their numbers must all be counted.
            if storage.is_converted || matches!(schema.key, Key::Position) {
                query.is_partial = true;
            } else {
                let wanted = query.condition(storage, kind, filter, is_utf8);
                query.conditions.push(Condition { position, wanted, misfits: misfits(storage, kind, schema.is_view) });
            }
        }
        query
    }

    /// The condition on the rows that are wanted.
    pub fn wanted(&self) -> String {
        all(self.conditions.iter().map(|condition| condition.wanted.clone()).collect())
    }

    /// A statement takes the parameters up to the last that it names.
    pub fn parameters<'q>(&'q self, statement: &Statement<'_>) -> impl Params + use<'q> {
        params_from_iter(&self.parameters[..statement.parameter_count()])
    }

    /// How SQLite would find the rows that meet `condition`, as in "SEARCH t USING INDEX i (kind=? AND price>?)".
    pub fn plan(&self, connection: &Connection, schema: &Schema, condition: &str) -> rusqlite::Result<String> {
        let sql = format!("EXPLAIN QUERY PLAN SELECT * FROM {} AS t WHERE {condition}", quoted(&schema.title));
        let mut statement = connection.prepare(&sql)?;
        let parameters = self.parameters(&statement);
        statement.query_map(parameters, |step| step.get::<_, String>("detail"))?.collect()
    }

    /// Conditions that together find each row that would be wanted but for cells of the wrong type. They go by a
    /// row's first such cell, in the order of the index that `plan` uses, so that this index serves them all.
    pub fn suspects(&self, schema: &Schema, plan: &str) -> Vec<String> {
        let mut order: Vec<&Condition> = self.conditions.iter().collect();
        order.sort_by_cached_key(|condition| {
            let is_key = matches!(schema.key, Key::Column(key, _) if key == condition.position);
            let names = [&*schema.columns[condition.position].title].into_iter().chain(is_key.then_some("rowid"));
            names.filter_map(|name| place_in(plan, name)).min().unwrap_or(usize::MAX)
        });
        let mut suspects = Vec::new();
        for (first, condition) in order.iter().enumerate() {
            let before = order[..first].iter().map(|other| other.wanted.clone());
            let after =
                order[first + 1..].iter().map(|other| format!("({} OR {})", other.wanted, other.misfits.join(" OR ")));
            let others = all(before.chain(after).collect());
            suspects.extend(condition.misfits.iter().map(|misfit| format!("{misfit} AND {others}")));
        }
        suspects
    }

    fn condition(&mut self, storage: &Storage, kind: Kind, filter: &Filter, is_utf8: bool) -> String {
        let (column, mut terms) = (&storage.sql, Vec::new());
        match &filter.values {
            Some(values) if self.parameters.len() + values.len() <= MAX_PARAMETERS => {
                let list = values.iter().map(|value| self.bind(stored(value))).collect::<Vec<_>>().join(", ");
                // An index serves only its own collation, and equal strings are equal in both.
                let collations: &[_] = if kind == Kind::Text { &[" COLLATE BINARY", " COLLATE NOCASE"] } else { &[""] };
                return all(collations.iter().map(|collation| format!("{column}{collation} IN ({list})")).collect());
            }
            Some(_) => self.is_partial = true,
            None => {}
        }
        for (operator, bound) in [(">=", &filter.min), ("<=", &filter.max)] {
            terms.extend(bound.iter().map(|bound| format!("{column} {operator} {}", self.bind(stored(bound)))));
        }
        if let Some(prefix) = filter.prefix.as_deref().filter(|prefix| !prefix.is_empty()) {
            let text = self.bind(Value::Text(prefix.into()));
            terms.push(format!("instr({column}, {text}) = 1"));
            // In a database in UTF-16, strings are not in the order of their characters.
            if is_utf8 {
                terms.push(self.range(column, "BINARY", prefix));
                terms.push(self.range(column, "NOCASE", &prefix.to_ascii_lowercase()));
            }
        }
        if terms.is_empty() { format!("{column} IS NOT NULL") } else { all(terms) }
    }

    /// A range that an index can serve, and that holds all strings that begin with `prefix`.
    fn range(&mut self, column: &str, collation: &str, prefix: &str) -> String {
        let mut terms = vec![format!("{column} COLLATE {collation} >= {}", self.bind(Value::Text(prefix.into())))];
        let next = |(at, last): (usize, char)| Some((&prefix[..at], (last..=char::MAX).nth(1)?));
        if let Some((start, next)) = prefix.char_indices().rev().find_map(next) {
            // The `!` keeps a column such as a DATE from turning the bound into a number, which is below all strings.
            let end = self.bind(Value::Text(format!("{start}{next}!")));
            terms.push(format!("{column} COLLATE {collation} < {end}"));
        }
        all(terms)
    }

    fn bind(&mut self, value: Value) -> String {
        self.parameters.push(value);
        format!("?{}", self.parameters.len())
    }
}

/// Where a plan compares the column of this name.
fn place_in(plan: &str, name: &str) -> Option<usize> {
    let is_compared =
        |&at: &usize| plan[..at].ends_with(['(', ' ']) && plan[at + name.len()..].starts_with(['=', '<', '>']);
    plan.match_indices(name).map(|(at, _)| at).find(is_compared)
}

/// The ranges that hold a column's cells of the wrong type: SQLite orders numbers before strings, and those before blobs.
fn misfits(storage: &Storage, kind: Kind, is_view: bool) -> Vec<String> {
    let ranges: &[_] = match kind {
        Kind::Int | Kind::Real => &["> ''"],
        Kind::Bool => &["< 0", "> 1"],
        Kind::Text if storage.affinity == Affinity::Text && !is_view => &[">= x''"],
        Kind::Text => &["< ''", ">= x''"],
    };
    ranges.iter().map(|range| format!("likelihood({} {range}, 0.000001)", storage.sql)).collect()
}

/// Balanced, as SQLite limits the depth of an expression.
fn all(mut terms: Vec<String>) -> String {
    if terms.len() < 2 {
        return terms.pop().unwrap_or_else(|| "1".into());
    }
    let right = terms.split_off(terms.len() / 2);
    format!("({} AND {})", all(terms), all(right))
}

fn stored(cell: &Cell) -> Value {
    match cell {
        &Cell::Bool(value) => Value::Integer(value.into()),
        &Cell::Int(value) => Value::Integer(value),
        &Cell::Real(value) => Value::Real(value),
        Cell::Text(text) => Value::Text(text.clone()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::settings::Settings;

    #[test]
    fn indexes_serve_every_query() {
        let mut connection = Connection::open_in_memory().unwrap();
        let sql = "CREATE TABLE t(sold BOOL, sku TEXT PRIMARY KEY, name TEXT COLLATE NOCASE, price INT, kind TEXT);
                   CREATE INDEX names ON t(name); CREATE INDEX kinds ON t(kind, price);
                   CREATE VIEW v AS SELECT * FROM t";
        connection.execute_batch(sql).unwrap();
        let any = Filter::default;
        let prefix = || Filter { prefix: Some("Ab".into()), ..any() };
        let text = || Filter { values: Some(vec![Cell::Text("Ab".into())]), ..any() };
        let cheap = || Filter { min: Some(Cell::Int(1)), max: Some(Cell::Int(9)), ..any() };
        let sold = || Filter { values: Some(vec![Cell::Bool(true)]), ..any() };
        for (table, is_view) in [("t", false), ("v", true)] {
            let settings = Settings { key: Some("sku".into()), ..Settings::default() };
            let schema = Schema::read(&mut connection, table, is_view, &settings).unwrap();
            for filters in [
                [sold(), prefix(), any(), cheap(), any()],
                [any(), text(), any(), any(), any()],
                [sold(), any(), prefix(), cheap(), any()],
                [sold(), any(), text(), any(), any()],
                [sold(), any(), any(), cheap(), text()],
            ] {
                let query = Query::new(&schema, &filters, true);
                let plan = query.plan(&connection, &schema, &query.wanted()).unwrap();
                for condition in query.suspects(&schema, &plan).into_iter().chain([query.wanted()]) {
                    let plan = query.plan(&connection, &schema, &condition).unwrap();
                    assert!(plan.contains("SEARCH") && !plan.contains("SCAN"), "{condition}: {plan}");
                }
            }
        }
    }
}
