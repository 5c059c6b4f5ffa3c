//! An odd number of Booleans is true. Long lists are folded pair by pair, so the clauses stay linear in number.

use tenon_kernel::{Lit, Solver, View};

use crate::clause::post_any;
use crate::{Definition, Kind};

inventory::submit! {
    Definition {
        name: "xor",
        summary: "An odd number of `xs` is true.",
        parameters: &[Kind::Bools.named("xs")],
        validate: None,
        holds: |values| values.many(0).iter().sum::<i64>() % 2 == 1,
        post: |solver, condition, views| post(solver, condition, views.many(0), true),
        post_negation: |solver, condition, views| post(solver, condition, views.many(0), false),
    }
}

/// Up to this many literals get a clause for each assignment of the wrong parity.
const MAX_DIRECT: usize = 4;

/// Posts that `condition` implies that the number of true `xs` is odd if `is_odd`, and otherwise even.
pub fn post(solver: &mut Solver, condition: Lit, xs: &[View], mut is_odd: bool) {
    let mut open = Vec::with_capacity(xs.len());
    for x in xs {
        match solver.truth(x.ge(1)) {
            Some(truth) => is_odd ^= truth,
            None => open.push(solver.literal(x.ge(1))),
        }
    }
    let mut first = 0;
    while open.len() - first > MAX_DIRECT {
        open.push(define(solver, open[first], open[first + 1]));
        first += 2;
    }
    post_direct(solver, condition, &open[first..], is_odd);
}

/// A literal that is true exactly when `a` and `b` differ.
pub(crate) fn define(solver: &mut Solver, a: Lit, b: Lit) -> Lit {
    match (solver.truth(a), solver.truth(b)) {
        (Some(truth), _) => b.is(!truth),
        (_, Some(truth)) => a.is(!truth),
        _ => {
            let differ = solver.new_bool();
            post_direct(solver, Lit::TRUE, &[a, b, differ], false);
            differ
        }
    }
}

fn post_direct(solver: &mut Solver, condition: Lit, lits: &[Lit], is_odd: bool) {
    for wrong in (0..1u32 << lits.len()).filter(|bits| (bits.count_ones() % 2 == 1) != is_odd) {
        post_any(solver, condition, lits.iter().enumerate().map(|(bit, lit)| lit.is(wrong >> bit & 1 == 0)));
    }
}
