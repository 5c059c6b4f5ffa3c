//! Tables of allowed or forbidden rows. Two columns make a bit matrix, and more a compact table.

mod compact;
mod matrix;

use tenon_domains::IntSet;
use tenon_kernel::{Lit, Solver, View};

pub use matrix::Matrices;

use crate::clause::post_any;
use crate::{Definition, Kind, Parameter, Rows, member};

const PARAMETERS: &[Parameter] = &[Kind::Ints.named("xs"), Kind::Rows.named("rows")];

inventory::submit! {
    Definition {
        name: "table",
        summary: "`xs` is one of `rows`.",
        parameters: PARAMETERS,
        validate: None,
        holds: |values| values.rows(1).contains(values.many(0)),
        post: |solver, condition, views| post(solver, condition, views.many(0), views.rows(1)),
        post_negation: |solver, condition, views| post_forbidden(solver, condition, views.many(0), views.rows(1)),
    }
}

inventory::submit! {
    Definition {
        name: "forbidden",
        summary: "`xs` is none of `rows`.",
        parameters: PARAMETERS,
        validate: None,
        holds: |values| !values.rows(1).contains(values.many(0)),
        post: |solver, condition, views| post_forbidden(solver, condition, views.many(0), views.rows(1)),
        post_negation: |solver, condition, views| post(solver, condition, views.many(0), views.rows(1)),
    }
}

/// Posts that `condition` implies that `xs` is one of `rows`.
pub fn post(solver: &mut Solver, condition: Lit, xs: &[View], rows: &Rows) {
    if let [x, y] = *xs {
        let mut matrices = Matrices::default();
        if matrices.add(solver, x, y, rows, true) {
            return matrices.post(solver, condition);
        }
    }
    let rows = possible_rows(solver, xs, rows);
    if rows.is_empty() {
        return solver.add_clause([!condition]);
    }
    for (column, &x) in xs.iter().enumerate() {
        member::post(solver, condition, x, &rows.iter().map(|row| row[column]).collect());
    }
    if xs.len() > 1 {
        solver.post_if(condition, compact::Compact::new(xs, &rows));
    }
}

/// Posts that `condition` implies that `xs` is none of `rows`.
pub fn post_forbidden(solver: &mut Solver, condition: Lit, xs: &[View], rows: &Rows) {
    if let [x, y] = *xs {
        let mut matrices = Matrices::default();
        if matrices.add(solver, x, y, rows, false) {
            return matrices.post(solver, condition);
        }
    }
    xs.iter().for_each(|&x| solver.encode_values(x));
    for row in rows.iter() {
        post_any(solver, condition, xs.iter().zip(row).map(|(x, &value)| x.ne(value)));
    }
}

/// The rows that the lasting domains allow.
fn possible_rows<'a>(solver: &Solver, xs: &[View], rows: &'a Rows) -> Vec<&'a [i64]> {
    let domains: Vec<IntSet> = xs.iter().map(|&x| solver.values(x)).collect();
    rows.iter().filter(|row| domains.iter().zip(*row).all(|(domain, &value)| domain.contains(value))).collect()
}
