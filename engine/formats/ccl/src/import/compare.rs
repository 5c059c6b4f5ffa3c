//! A relation between two slots, as a comparison of integers.

use rustc_hash::FxHashMap;
use tenon_network::Expr;

use super::column::Column;
use crate::order::{Kind, Magnitude, Rule};
use crate::{RelationKind, Term};

/// The whole numbers at or next below a term, and at or next above it, on a scale that both slots share. For at least
/// one of the two slots they are the same.
type Bounds = [Expr<i64>; 2];

pub(super) fn related(left: &Column, kind: RelationKind, right: &Column) -> Expr<bool> {
    let mut alternatives: Vec<_> = [left, right].into_iter().filter_map(Column::is_unused).collect();
    let is_exact = left.listing.is_some() == right.listing.is_some();
    let [[left_floor, left_ceiling], [right_floor, right_ceiling]] = bounds(left, kind, right);
    let holds = match kind {
        RelationKind::Equal if is_exact => left_floor.eq(right_floor),
        RelationKind::NotEqual if is_exact => left_floor.ne(right_floor),
        RelationKind::Equal => left_ceiling.le(right_floor) & left_floor.ge(right_ceiling),
        RelationKind::NotEqual => left_ceiling.gt(right_floor) | left_floor.lt(right_ceiling),
        RelationKind::Less => left_floor.lt(right_ceiling),
        RelationKind::LessOrEqual => left_ceiling.le(right_floor),
        RelationKind::Greater => left_ceiling.gt(right_floor),
        RelationKind::GreaterOrEqual => left_floor.ge(right_ceiling),
        RelationKind::Empty => false.into(),
    };
    alternatives.push(holds);
    <[_; 1]>::try_from(alternatives).map_or_else(Expr::any, |[only]| only)
}

fn bounds(left: &Column, kind: RelationKind, right: &Column) -> [Bounds; 2] {
    let (terms, columns) = (left.terms, [left, right]);
    let exactly = |key: Expr<i64>| [key.clone(), key];
    if let Some(order) = left.slot.order_with(right.slot, kind) {
        // Only `*` has no rank.
        return columns.map(|column| exactly(keyed(column, |term| order.rank(&terms.text(term)).unwrap_or(0))));
    }
    let rule = left.slot.kinds.union(right.slot.kinds).rule();
    if let (Some(own), Some(others)) = (&left.listing, &right.listing) {
        let mut sorted: Vec<Term> =
            own.iter().chain(others).copied().filter(|&term| terms.kind(term) != Kind::Unused).collect();
        sorted.sort_by(|&a, &b| rule.compare(terms, a, b));
        let alike = sorted.chunk_by(|&a, &b| rule.compare(terms, a, b).is_eq());
        let ranks: FxHashMap<Term, i64> =
            alike.zip(1..).flat_map(|(group, rank)| group.iter().map(move |&term| (term, rank))).collect();
        return columns.map(|column| exactly(keyed(column, |term| ranks.get(&term).copied().unwrap_or(0))));
    }
    // A word is never ordered among whole numbers, so all that matters is that it equals none.
    let around = |term| match (term, Magnitude::of(&terms.text(term))) {
        (Term::Whole(whole), _) => [whole; 2],
        (_, Magnitude::Number(number)) if rule == Rule::Number => {
            number.as_whole().map_or([number.floor(), number.floor() + 1], |whole| [whole; 2])
        }
        _ => [0, 1],
    };
    columns.map(|column| match column.listing {
        Some(_) => [0, 1].map(|side| keyed(column, |term| around(term)[side])),
        None => exactly(column.code.into()),
    })
}

/// The `key` of the term in `column`. If that holds whole numbers, they are few: an order lists them all.
fn keyed(column: &Column, key: impl Fn(Term) -> i64) -> Expr<i64> {
    let Some(listing) = &column.listing else {
        let listed = column.slot.listed.iter().map(|&id| column.code_of(id));
        let wholes = column.slot.ranged.union(&listed.collect());
        return Expr::weighted_sum(wholes.iter().map(|n| (key(Term::Whole(n)), column.code.eq(n).to_int())));
    };
    let keys: Vec<i64> = listing.iter().map(|&term| key(term)).collect();
    if keys.iter().copied().eq(1..=keys.len() as i64) { column.code.into() } else { Expr::element(column.code, keys) }
}
