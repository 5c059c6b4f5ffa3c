//! Tuple variables with slots that no constraint looks at, such as the number and the name of a flight.

use crate::{Term, TermId, Terms, Values, Variable};

/// The rows of such a variable, grouped by their linked slots.
///
/// The network needs no variable for each free slot, with its many values. One will do for all: the row's *rank* within
/// its group. The linked slots and the rank tell the row, so each solution is still found once.
#[derive(Debug)]
pub(super) struct Catalog<'a> {
    /// The slots that relations compare.
    pub linked: Vec<usize>,
    /// The other slots: at least one.
    pub free: Vec<usize>,
    /// Each once, in the order of their linked slots.
    pub rows: Vec<&'a [TermId]>,
    /// One for each row.
    pub ranks: Vec<i64>,
}

impl<'a> Catalog<'a> {
    /// `None` unless `variable` has a free slot among several, and its values are all listed and untagged.
    pub fn new(variable: &'a Variable, is_linked: &[bool]) -> Option<Self> {
        if variable.arity() == 1 || !is_linked.contains(&false) || variable.offers.is_empty() {
            return None;
        }
        let mut rows = Vec::new();
        for offer in &variable.offers {
            match &offer.values {
                Values::Listed(list) if offer.tags.is_empty() => rows.extend(list.chunks_exact(variable.arity())),
                _ => return None,
            }
        }
        let (linked, free): (Vec<usize>, _) = (0..variable.arity()).partition(|&slot| is_linked[slot]);
        rows.sort_unstable_by(|a, b| project(a, &linked).cmp(project(b, &linked)).then_with(|| a.cmp(b)));
        rows.dedup();
        let groups = rows.chunk_by(|a, b| project(a, &linked).eq(project(b, &linked)));
        let ranks = groups.flat_map(|group| (0..).take(group.len())).collect();
        Some(Self { linked, free, rows, ranks })
    }

    pub fn last_rank(&self) -> i64 {
        self.ranks.iter().copied().max().unwrap_or(0)
    }

    /// Fills the free slots of `value` from the row that has its linked slots and this rank.
    ///
    /// If there is no such row, the value is left for the checker to refuse.
    pub fn complete(&self, terms: &Terms, value: &mut [Term], rank: i64) {
        let wanted = self.linked.iter().map(|&slot| terms.id(value[slot]));
        let group = self.rows.partition_point(|row| project(row, &self.linked).map(Some).lt(wanted.clone()));
        if let Some(row) = usize::try_from(rank).ok().and_then(|rank| self.rows[group..].get(rank)) {
            self.free.iter().for_each(|&slot| value[slot] = terms.term(row[slot]));
        }
    }
}

fn project(row: &[TermId], slots: &[usize]) -> impl Iterator<Item = TermId> {
    slots.iter().map(|&slot| row[slot])
}
