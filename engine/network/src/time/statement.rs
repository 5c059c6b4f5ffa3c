//! What constraints say about the relations between events, however they are written.

use tenon_constraints::linear::Relation;

use super::{Allen, Pair};
use crate::expr::{Op, Term};
use crate::model::Model;

/// Deeper conditions are not looked into.
const MAX_DEPTH: u32 = 5;

/// The first event stands in one of the relations to the second. Both are indices of variables, and they differ.
#[derive(Clone, Copy)]
pub(crate) struct Fact {
    pub events: [u32; 2],
    pub relations: Allen,
}

impl Fact {
    fn new([first, second]: [u32; 2], relations: Allen) -> Option<Self> {
        match first.cmp(&second) {
            std::cmp::Ordering::Less => Some(Self { events: [first, second], relations }),
            std::cmp::Ordering::Equal => None,
            std::cmp::Ordering::Greater => Some(Self { events: [second, first], relations: relations.inverse() }),
        }
    }
}

/// What follows from those of `conjuncts` that are about two events alone.
pub(crate) fn facts<'t>(model: &Model, conjuncts: impl IntoIterator<Item = &'t Term>) -> impl Iterator<Item = Fact> {
    conjuncts.into_iter().filter(|term| term.depth() <= MAX_DEPTH).filter_map(|term| implied(model, term, true))
}

/// What follows from `term` if it `holds`, and otherwise from its negation.
fn implied(model: &Model, term: &Term, holds: bool) -> Option<Fact> {
    let Term::Node(node) = term else { return None };
    let compared = |left, relation: Relation, right, delay| {
        comparison(model, left, if holds { relation } else { !relation }, right, delay)
    };
    match (&node.op, &node.arguments[..]) {
        (&Op::Allen(relations, _), &[Term::Variable(first, _), Term::Variable(second, _)]) => {
            Fact::new([first, second], if holds { relations } else { !relations })
        }
        (&Op::Precedes(delay), [left, right]) => compared(left, Relation::Le, right, delay),
        (&Op::Compare(relation), [left, right]) => compared(left, relation, right, 0),
        (Op::Not, [inner]) => implied(model, inner, !holds),
        // There are thirteen relations, so no longer list is worth the time.
        (Op::And | Op::Or, [first, rest @ ..]) if rest.len() < 13 => {
            rest.iter().try_fold(implied(model, first, holds)?, |Fact { events, relations }, part| {
                let other = implied(model, part, holds).filter(|other| other.events == events)?.relations;
                let needs_all = matches!(node.op, Op::And) == holds;
                Some(Fact { events, relations: if needs_all { relations & other } else { relations | other } })
            })
        }
        _ => None,
    }
}

/// What follows from `left + delay relation right`.
fn comparison(model: &Model, left: &Term, relation: Relation, right: &Term, delay: i64) -> Option<Fact> {
    let ((first, ahead), (second, behind)) = (point(left)?, point(right)?);
    let pair = Pair(model.window(first)?, model.window(second)?);
    let (tie, (least, most)) = (ahead + i128::from(delay) - behind, pair.lags());
    let relations = match relation {
        Relation::Eq => pair.relations((tie, tie)),
        Relation::Ne => pair.relations((least, tie - 1)) | pair.relations((tie + 1, most)),
        Relation::Le => pair.relations((tie, most)),
        Relation::Lt => pair.relations((tie + 1, most)),
        Relation::Ge => pair.relations((least, tie)),
        Relation::Gt => pair.relations((least, tie - 1)),
    };
    Fact::new([first, second], relations)
}

/// The variable and the amount, if `term` is a variable plus constants.
fn point(term: &Term) -> Option<(u32, i128)> {
    match term {
        Term::Variable(index, _) => Some((*index, 0)),
        Term::Node(node) if matches!(node.op, Op::Add) => {
            let (first, amounts) = node.arguments.split_first()?;
            amounts.iter().try_fold(point(first)?, |(index, sum), amount| match amount {
                Term::Constant(amount) => Some((index, sum + i128::from(*amount))),
                _ => None,
            })
        }
        _ => None,
    }
}
