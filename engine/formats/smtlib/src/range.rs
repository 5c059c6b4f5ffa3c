//! Whether the engine's range of integers can stand in for SMT-LIB's, which has no end.

use std::ops::{Add, Mul};

use tenon_network::MAX_INT;

use crate::id_map::IdMap;
use crate::terms::{Id, Op, Sort, Terms};
use crate::translate::Translation;
use crate::walk::Walk;

/// The sums of the positive and of the negative coefficients of a term's unknowns. A string stands for its length.
#[derive(Clone, Copy, Default)]
struct Weight {
    positive: f64,
    negative: f64,
}

impl Weight {
    const UNKNOWN: Self = Self { positive: 1.0, negative: 0.0 };

    fn either(self, other: Self) -> Self {
        Self { positive: self.positive.max(other.positive), negative: self.negative.max(other.negative) }
    }

    /// The most that a comparison of this term with a constant can multiply a determinant by.
    fn factor(self) -> f64 {
        self.positive.max(self.negative).max(1.0)
    }
}

impl Add for Weight {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { positive: self.positive + other.positive, negative: self.negative + other.negative }
    }
}

impl Mul<f64> for Weight {
    type Output = Self;

    fn mul(self, by: f64) -> Self {
        let (positive, negative) =
            if by < 0.0 { (self.negative, self.positive) } else { (self.positive, self.negative) };
        Self { positive: positive * by.abs(), negative: negative * by.abs() }
    }
}

/// Whether the least solution may lie past the range, so that finding none within it proves nothing.
///
/// A linear system in `n` integers that has a solution has one within `n + 1` times its largest subdeterminant. By
/// Schinzel's inequality, that is at most the sum of the constants times the `n` largest [`Weight::factor`]s of its
/// rows. What a regular expression or a conversion implies for a length is left out, so with strings it is an estimate.
pub(crate) fn may_be_too_small(terms: &Terms, walk: &Walk, translation: &Translation) -> bool {
    let constant = |id: Id| translation.constant(id).map(|value| value as f64);
    let (mut unknowns, mut constants, mut factors) = (0, 1.0, Vec::new());
    let mut weights = IdMap::<Weight>::default();
    for id in walk.order().filter(|&id| terms[id].varies) {
        let term = &terms[id];
        let operands = || walk.operands(id).map(|operand| weights.get(&operand).copied().unwrap_or_default());
        let sum = operands().fold(Weight::default(), Add::add);
        let own = || walk.operands(id).filter_map(constant);
        if term.op != Op::Multiply {
            constants += own().map(f64::abs).sum::<f64>();
        }
        let weight = match term.op {
            _ if term.sort == Sort::Bool => {
                factors.extend(operands().reduce(|left, right| left + right * -1.0).map(Weight::factor));
                continue;
            }
            Op::Negate => sum * -1.0,
            Op::Multiply => sum * own().product(),
            Op::Magnitude => sum.either(sum * -1.0),
            Op::IfElse => operands().fold(Weight::default(), Weight::either),
            // The quotient is a further unknown, with a row of its own. The remainder is bounded by the divisor.
            Op::Divide | Op::Modulo => {
                unknowns += 1;
                factors.push((sum + Weight::UNKNOWN * -own().product::<f64>()).factor());
                if term.op == Op::Divide { Weight::UNKNOWN } else { Weight::default() }
            }
            Op::Variable(_) | Op::ToInt => {
                unknowns += 1;
                Weight::UNKNOWN
            }
            _ => sum,
        };
        weights.insert(id, weight);
    }
    factors.sort_unstable_by(|x, y| y.total_cmp(x));
    let bound = (unknowns + 1) as f64 * constants * factors.into_iter().take(unknowns).product::<f64>();
    unknowns > 0 && (bound.is_nan() || bound >= MAX_INT as f64)
}
