//! Comparisons of two integers, by name. They are linear constraints with two terms.

use tenon_kernel::{Lit, Solver, View};

use crate::linear::{self, Relation, Sum};
use crate::{Definition, Kind};

/// Posts that `condition` implies `x relation y`.
pub fn post(solver: &mut Solver, condition: Lit, x: View, relation: Relation, y: View) {
    linear::post(solver, condition, Sum::from(x).plus(-1, y), relation);
}

/// A literal that is true exactly when `x relation y` holds.
pub fn reify(solver: &mut Solver, x: View, relation: Relation, y: View) -> Lit {
    linear::reify(solver, Sum::from(x).plus(-1, y), relation)
}

macro_rules! register {
    ($name:literal, $operator:tt, $relation:expr) => {
        inventory::submit! {
            Definition {
                name: $name,
                summary: concat!("`x ", stringify!($operator), " y`."),
                parameters: &[Kind::Int.named("x"), Kind::Int.named("y")],
                validate: None,
                holds: |values| values.one(0) $operator values.one(1),
                post: |solver, condition, views| post(solver, condition, views.one(0), $relation, views.one(1)),
                post_negation: |solver, condition, views| post(solver, condition, views.one(0), !$relation, views.one(1)),
            }
        }
    };
}

register!("equal", ==, Relation::Eq);
register!("not_equal", !=, Relation::Ne);
register!("less", <, Relation::Lt);
register!("less_equal", <=, Relation::Le);
