//! Whether the engine's range of integers can stand in for SMT-LIB's, which has no end.

use rustc_hash::FxHashMap;
use tenon_network::MAX_INT;

use crate::id_map::IdMap;
use crate::terms::{Id, Op, Sort, Terms};
use crate::translate::Translation;
use crate::walk::Walk;

/// Whether the least solution may lie past the range, so that finding none within it proves nothing.
///
/// It is an estimate, as the proven bounds are too large for any but the smallest problems. Each unknown can take a
/// value up from another by one coefficient, so the estimate is the sum of the constants times the largest
/// coefficients, one for each unknown.
pub(crate) fn may_be_too_small(terms: &Terms, walk: &Walk, translation: &Translation) -> bool {
    let size = |id: Id| translation.constant(id).map(|value| value.abs() as f64);
    let (mut unknowns, mut constants, mut coefficients) = (0, 1.0, Vec::new());
    // The largest coefficient of an unknown in each term.
    let mut gains = IdMap::<f64>::default();
    for id in walk.order().filter(|&id| terms[id].varies) {
        let (term, mut shares) = (&terms[id], FxHashMap::<Id, f64>::default());
        walk.operands(id).for_each(|x| *shares.entry(x).or_default() += gains.get(&x).unwrap_or(&0.0));
        let gain = shares.into_values().fold(1.0, f64::max);
        let own: f64 = walk.operands(id).filter_map(size).sum();
        match term.op {
            Op::Variable(_) | Op::ToInt | Op::Length => unknowns += usize::from(term.sort == Sort::Int),
            Op::Multiply | Op::Divide => {}
            _ => constants += own,
        }
        match term.op {
            Op::Multiply | Op::Divide => _ = gains.insert(id, gain * own.max(1.0)),
            _ if term.sort == Sort::Int => _ = gains.insert(id, gain),
            _ => coefficients.push(gain),
        }
    }
    coefficients.sort_unstable_by(|x, y| y.total_cmp(x));
    unknowns > 0 && constants * coefficients.into_iter().take(unknowns).product::<f64>() >= MAX_INT as f64
}
