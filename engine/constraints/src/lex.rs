//! Lexicographic order, as a chain of literals that each say that the arrays are equal so far.

use tenon_kernel::{Lit, Solver, View};

use crate::clause::all;
use crate::linear::Relation;
use crate::{Definition, Kind, comparison};

macro_rules! register {
    ($name:literal, $summary:literal, $operator:tt, $post:ident, $converse:ident) => {
        inventory::submit! {
            Definition {
                name: $name,
                summary: $summary,
                parameters: &[Kind::Ints.named("xs"), Kind::Ints.named("ys")],
                validate: None,
                holds: |values| values.many(0) $operator values.many(1),
                post: |solver, condition, views| $post(solver, condition, views.many(0), views.many(1)),
                post_negation: |solver, condition, views| $converse(solver, condition, views.many(1), views.many(0)),
            }
        }
    };
}

register!("lex_less", "`xs` comes before `ys` in dictionary order.", <, post_less, post_less_equal);
register!("lex_less_equal", "`xs` equals `ys` or comes before it in dictionary order.", <=, post_less_equal, post_less);

/// Posts that `condition` implies that `xs` comes before `ys`. An array comes before the longer ones that it starts.
pub fn post_less(solver: &mut Solver, condition: Lit, xs: &[View], ys: &[View]) {
    post(solver, condition, xs, ys, xs.len() < ys.len());
}

/// Posts that `condition` implies that `xs` does not come after `ys`.
pub fn post_less_equal(solver: &mut Solver, condition: Lit, xs: &[View], ys: &[View]) {
    post(solver, condition, xs, ys, xs.len() <= ys.len());
}

fn post(solver: &mut Solver, condition: Lit, xs: &[View], ys: &[View], allows_tie: bool) {
    let pairs: Vec<(View, View)> = xs.iter().copied().zip(ys.iter().copied()).filter(|(x, y)| x != y).collect();
    let Some((&(last_x, last_y), earlier)) = pairs.split_last() else {
        return solver.add_clause([!condition, allows_tie.into()]);
    };
    let mut is_tied = condition;
    for &(x, y) in earlier {
        if solver.truth(is_tied) == Some(false) {
            return;
        }
        comparison::post(solver, is_tied, x, Relation::Le, y);
        let is_less = comparison::reify(solver, x, Relation::Lt, y);
        is_tied = all(solver, [is_tied, !is_less]);
    }
    comparison::post(solver, is_tied, last_x, if allows_tie { Relation::Le } else { Relation::Lt }, last_y);
}
