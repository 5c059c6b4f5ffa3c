//! `result` is `then` if `condition` is true, and else `otherwise`: an element of two entries.

use tenon_kernel::{Lit, Solver, View};

use crate::{Definition, Kind, element, function};

inventory::submit! {
    Definition {
        name: "if_then_else",
        summary: "`result` is `then` if `condition` is true, and `otherwise` if it is false.",
        parameters: &[
            Kind::Bool.named("condition"),
            Kind::Int.named("then"),
            Kind::Int.named("otherwise"),
            Kind::Int.named("result"),
        ],
        validate: None,
        holds: |values| values.one(3) == values.one(if values.one(0) == 1 { 1 } else { 2 }),
        post: |solver, condition, views| {
            let test = solver.literal(views.one(0).ge(1));
            post(solver, condition, test, views.one(1), views.one(2), views.one(3));
        },
        post_negation: |solver, condition, views| {
            let test = solver.literal(views.one(0).ge(1));
            let value = define(solver, test, views.one(1), views.one(2));
            function::post_differs(solver, condition, (value, Lit::TRUE), views.one(3));
        },
    }
}

/// Posts that `condition` implies that `result` is `then` if `test` is true, and else `otherwise`.
pub fn post(solver: &mut Solver, condition: Lit, test: Lit, then: View, otherwise: View, result: View) {
    element::post(solver, condition, index(solver, test), &[otherwise, then], result);
}

/// A view that is `then` if `test` is true, and else `otherwise`.
pub fn define(solver: &mut Solver, test: Lit, then: View, otherwise: View) -> View {
    element::define(solver, index(solver, test), &[otherwise, then]).0
}

fn index(solver: &Solver, test: Lit) -> View {
    solver.shifted(test.into(), 1).expect("1 and 2 are in range")
}
