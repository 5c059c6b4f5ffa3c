//! Weighted sums of views.

use std::ops::Neg;

use smallvec::SmallVec;
use tenon_domains::IntSet;
use tenon_kernel::{HUGE, Lit, Solver, View};

use super::Relation;

/// `Σ weight · view + constant`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Sum {
    /// The weights and the views.
    pub terms: SmallVec<[(i128, View); 3]>,
    /// The constant.
    pub constant: i128,
}

impl From<View> for Sum {
    fn from(x: View) -> Self {
        Self::default().plus(1, x)
    }
}

impl Neg for Sum {
    type Output = Self;

    fn neg(mut self) -> Self {
        self.terms.iter_mut().for_each(|term| term.0 = -term.0);
        Self { constant: -self.constant, ..self }
    }
}

impl Sum {
    /// A sum with no terms.
    pub fn constant(constant: impl Into<i128>) -> Self {
        Self { terms: SmallVec::new(), constant: constant.into() }
    }

    /// The sum of `views`.
    pub fn of<V: Into<View>>(views: impl IntoIterator<Item = V>) -> Self {
        Self::weighted(views.into_iter().map(|x| (1, x.into())))
    }

    /// The sum of `weight · view`.
    pub fn weighted(terms: impl IntoIterator<Item = (i64, View)>) -> Self {
        Self { terms: terms.into_iter().map(|(weight, x)| (weight.into(), x)).collect(), constant: 0 }
    }

    /// Adds `weight · x`.
    #[must_use]
    pub fn plus(mut self, weight: impl Into<i128>, x: View) -> Self {
        self.terms.push((weight.into(), x));
        self
    }

    /// Adds a constant.
    #[must_use]
    pub fn offset(mut self, amount: impl Into<i128>) -> Self {
        self.constant += amount.into();
        self
    }

    /// Whether no partial sum can come near the end of 128 bits. It holds if the weights add up to less than 2⁶³.
    pub fn fits(&self, solver: &Solver) -> bool {
        let magnitude = self.terms.iter().fold(self.constant.unsigned_abs(), |total, &(weight, x)| {
            let (min, max) = solver.bounds(x);
            total.saturating_add(
                weight.unsigned_abs().saturating_mul(min.unsigned_abs().max(max.unsigned_abs()).max(1).into()),
            )
        });
        magnitude < 5 << 123
    }

    /// Bounds that last.
    pub fn bounds(&self, solver: &Solver) -> (i128, i128) {
        self.terms.iter().fold((self.constant, self.constant), |(low, high), &(weight, x)| {
            let (min, max) = solver.bounds(x);
            let (a, b) = (weight * i128::from(min), weight * i128::from(max));
            (low + a.min(b), high + a.max(b))
        })
    }

    /// Merges the terms of one variable, folds constants, and makes all weights positive.
    pub fn normalise(&mut self, solver: &Solver) {
        let mut constant = self.constant;
        self.terms.retain(|(weight, x)| {
            let (min, max) = solver.bounds(*x);
            let (sign, plain, offset) = if min == max { (0, *x, min) } else { x.split() };
            constant += *weight * i128::from(offset);
            (*weight, *x) = (*weight * i128::from(sign), plain);
            sign != 0
        });
        self.terms.sort_unstable_by_key(|term| term.1);
        self.terms.dedup_by(|next, kept| {
            kept.0 += if next.1 == kept.1 { next.0 } else { 0 };
            next.1 == kept.1
        });
        self.terms.retain(|term| term.0 != 0);
        self.terms.iter_mut().filter(|term| term.0 < 0).for_each(|term| *term = (-term.0, -term.1));
        self.constant = constant;
    }

    /// Divides a normalised sum by the common factor of its weights, and rounds the constant up, which keeps the
    /// meaning of `sum ≤ 0`. Returns whether the division was exact.
    pub(super) fn divide_by_common_factor(&mut self) -> bool {
        let mut factor = 0;
        for &(mut weight, _) in &self.terms {
            while factor != 0 && weight != 1 {
                (weight, factor) = (factor, weight % factor);
            }
            factor = weight;
            if factor == 1 {
                return true;
            }
        }
        if factor == 0 {
            return true;
        }
        self.terms.iter_mut().for_each(|term| term.0 /= factor);
        let is_exact = self.constant % factor == 0;
        self.constant = -(-self.constant).div_euclid(factor);
        is_exact
    }

    /// A view that equals the sum, with a new variable only if need be. Where the sum is beyond ±[`HUGE`], the view
    /// is ±`HUGE`.
    pub fn into_view(mut self, solver: &mut Solver) -> View {
        self.normalise(solver);
        if let [(1, x)] = self.terms[..]
            && let Some(view) = self.constant.try_into().ok().and_then(|amount| solver.shifted(x, amount))
        {
            return view;
        }
        let (min, max) = self.bounds(solver);
        let [low, high] = [min, max].map(|bound| bound.clamp((-HUGE).into(), HUGE.into()) as i64);
        let result = solver.new_int(&IntSet::from(low..=high));
        let excess = self.plus(-1, result);
        if (min, max) == (low.into(), high.into()) {
            super::post(solver, Lit::TRUE, excess, Relation::Eq);
        } else {
            let [below_top, above_bottom] = [result.le(HUGE - 1), result.ge(1 - HUGE)].map(|atom| solver.literal(atom));
            super::post(solver, below_top, excess.clone(), Relation::Le);
            super::post(solver, above_bottom, excess, Relation::Ge);
        }
        result
    }
}
