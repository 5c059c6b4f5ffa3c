//! Where equations and algebraic values may stand.

use rustc_hash::FxHashSet;

use super::AlgebraOp;
use crate::expr::{Op, Term};
use crate::{Error, Result};

const NEGATED: &str = "an equation over algebraic variables cannot be negated, nor stand on the left of an \
    implication, since a basis holds only equations; to say that `a` is not zero, add a variable `t` with `a*t == 1`";
const MISPLACED: &str = "an equation over algebraic variables has no truth value to compute with, since a basis \
    may leave it open; it can stand in `and`, `or`, a preference, or on the right of an implication";
const CHOSEN: &str = "an algebraic value cannot be chosen by a condition or an index; choose among equations";

/// Checks a condition that has algebra in it.
pub(crate) fn admit(condition: &Term) -> Result<()> {
    visit(condition, Place::Condition(true), &mut FxHashSet::default()).map_err(|cause| Error::Invalid(cause.into()))
}

/// Refuses a term with algebra in it, where its value is needed.
pub(crate) fn refuse(term: &Term) -> Result<()> {
    if term.has_algebra() { Err(Error::Invalid(MISPLACED.into())) } else { Ok(()) }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    /// One that must hold, or else fail.
    Condition(bool),
    /// Inside an equation.
    Operand,
}

fn visit(term: &Term, place: Place, seen: &mut FxHashSet<(usize, Place)>) -> Result<(), &'static str> {
    let Term::Node(node) = term else { return Ok(()) };
    if term.shared().is_some_and(|identity| !seen.insert((identity, place))) {
        return Ok(());
    }
    let inner = match (&node.op, place) {
        (Op::Algebra(AlgebraOp::Refused(cause)), _) => return Err(cause),
        (Op::Algebra(_), Place::Operand | Place::Condition(true)) => Place::Operand,
        (Op::Algebra(_), Place::Condition(false)) => return Err(NEGATED),
        (_, Place::Operand) => return Err(CHOSEN),
        _ if !node.has_algebra => return Ok(()),
        (Op::Not, Place::Condition(holds)) => Place::Condition(!holds),
        (Op::And | Op::Or | Op::Prefer(_), _) => place,
        _ => return Err(MISPLACED),
    };
    node.arguments.iter().try_for_each(|argument| visit(argument, inner, seen))
}
