//! The holes and the literals of one integer variable, kept in step with its bounds.

use smallvec::SmallVec;

use super::trail::{Change, News, Reason, Trail};
use crate::{Lit, Side, Var};

/// What a variable has beyond two bounds. Most variables of a large plan need none of it.
///
/// Between calls, both bounds are values of the domain, and every literal here agrees with them.
#[derive(Default)]
pub(super) struct Encoding {
    /// The runs of values that the declaration leaves out, ascending.
    pub gaps: Vec<(i64, i64)>,
    /// The literals `x ≥ value`, ascending. Those before `first_open` are true, those from `first_false` on false.
    pub thresholds: Vec<(i64, Lit)>,
    pub first_open: usize,
    pub first_false: usize,
    /// The literals `x = value`, ascending, unless the variable is dense.
    pub sparse: Vec<(i64, Lit)>,
    pub dense: Option<Dense>,
    /// Whether a propagator has asked to hear of fixing or of any change.
    pub announced: bool,
    /// Whether `News::Changed` is already queued.
    pub change_is_queued: bool,
}

/// A literal `x = value` for every value from `base` on, and a bitset of those that are not false.
pub(super) struct Dense {
    pub base: i64,
    pub literals: Vec<Lit>,
    pub bits: SmallVec<[u64; 2]>,
    pub size: u32,
}

impl Dense {
    #[inline]
    fn clear(&mut self, value: i64) {
        let index = (value - self.base) as usize;
        self.bits[index / 64] &= !(1 << (index % 64));
        self.size -= 1;
    }

    #[inline]
    pub fn restore(&mut self, value: i64) {
        let index = (value - self.base) as usize;
        self.bits[index / 64] |= 1 << (index % 64);
        self.size += 1;
    }

    /// The nearest value at `value` or beyond it in the direction of `side`. There must be one.
    #[inline]
    fn nearest(&self, side: Side, value: i64) -> i64 {
        let index = (value - self.base) as usize;
        let mut word = index / 64;
        if side.is_minus() {
            let mut bits = self.bits[word] & (u64::MAX >> (63 - index % 64));
            while bits == 0 {
                word -= 1;
                bits = self.bits[word];
            }
            self.base + (word * 64 + 63 - bits.leading_zeros() as usize) as i64
        } else {
            let mut bits = self.bits[word] & (u64::MAX << (index % 64));
            while bits == 0 {
                word += 1;
                bits = self.bits[word];
            }
            self.base + (word * 64 + bits.trailing_zeros() as usize) as i64
        }
    }
}

impl Encoding {
    /// The literal `x = value`, if there is one.
    #[inline]
    pub fn value_literal(&self, value: i64) -> Option<Lit> {
        match &self.dense {
            Some(dense) => dense.literals.get(value.wrapping_sub(dense.base) as usize).copied(),
            None => self.sparse.binary_search_by_key(&value, |entry| entry.0).ok().map(|index| self.sparse[index].1),
        }
    }

    /// The literals `x = value` for the values in `first..=last`, ascending.
    pub fn value_literals(&self, first: i64, last: i64) -> impl Iterator<Item = (i64, Lit)> + '_ {
        let dense = self.dense.iter().flat_map(move |dense| {
            let values = first.max(dense.base)..=last.min(dense.base + dense.literals.len() as i64 - 1);
            values.map(|value| (value, dense.literals[(value - dense.base) as usize]))
        });
        let start = self.sparse.partition_point(|entry| entry.0 < first);
        dense.chain(self.sparse[start..].iter().copied().take_while(move |entry| entry.0 <= last))
    }

    /// The declared gap that holds `value`, if any.
    #[inline]
    pub fn gap_at(&self, value: i64) -> Option<(i64, i64)> {
        self.gaps.get(self.gaps.partition_point(|gap| gap.1 < value)).copied().filter(|gap| gap.0 <= value)
    }

    /// Whether `value`, which lies within the bounds, is in the domain.
    #[inline]
    pub fn has(&self, trail: &Trail, value: i64) -> bool {
        match self.value_literal(value) {
            Some(lit) => trail.truth(lit) >= 0,
            None => self.gap_at(value).is_none(),
        }
    }

    /// The least value of `side` from `bound` on. There must be one.
    #[inline]
    pub fn least_from(&self, trail: &Trail, side: Side, bound: i64) -> i64 {
        let mut value = side.orient(bound);
        if let Some(dense) = &self.dense {
            return side.orient(dense.nearest(side, value));
        }
        while !self.has(trail, value) {
            let (first, last) = self.gap_at(value).unwrap_or((value, value));
            value = if side.is_minus() { first - 1 } else { last + 1 };
        }
        side.orient(value)
    }

    /// Raises the bound of `side`. The values that it passes are removed for the reason `passing`.
    pub fn raise(&mut self, trail: &mut Trail, side: Side, bound: i64, reason: Reason, passing: Reason) {
        let old = trail.lower[side.index()];
        self.move_bound(trail, side, bound, reason);
        self.remove_passed(trail, side, old, passing);
        self.settle(trail, side);
    }

    /// Makes the literal `lit`, which is `var ≠ value`, true.
    #[inline]
    pub fn remove(&mut self, trail: &mut Trail, var: Var, value: i64, lit: Lit, reason: Reason) {
        trail.push_literal(lit, Change::Removal, reason);
        if let Some(dense) = &mut self.dense {
            dense.clear(value);
        }
        self.announce_change(trail, var);
        if value == trail.lower[var.plus().index()] {
            self.settle(trail, var.plus());
        } else if -value == trail.lower[var.minus().index()] {
            self.settle(trail, var.minus());
        }
    }

    /// Moves both bounds to `value`, because the literal `lit`, which is `var = value`, is true.
    pub fn close_in(&mut self, trail: &mut Trail, var: Var, value: i64, lit: Lit) {
        for (side, bound) in [(var.plus(), value), (var.minus(), -value)] {
            if trail.lower[side.index()] < bound {
                self.raise(trail, side, bound, Reason::Implied(lit), Reason::Implied(lit));
            }
        }
    }

    /// Removes the values from `old` up to the bound of `side`.
    pub fn remove_passed(&mut self, trail: &mut Trail, side: Side, old: i64, reason: Reason) {
        let bound = trail.lower[side.index()];
        let (first, last) = if side.is_minus() { (1 - bound, -old) } else { (old, bound - 1) };
        let Some(dense) = &mut self.dense else {
            let start = self.sparse.partition_point(|entry| entry.0 < first);
            for &(_, lit) in self.sparse[start..].iter().take_while(|entry| entry.0 <= last) {
                if trail.truth(lit) == 0 {
                    trail.push_literal(!lit, Change::Removal, reason);
                }
            }
            return;
        };
        if first > last {
            return;
        }
        let (first, last) = ((first - dense.base) as usize, (last - dense.base) as usize);
        for word in first / 64..=last / 64 {
            let from = if word == first / 64 { u64::MAX << (first % 64) } else { u64::MAX };
            let upto = if word == last / 64 { u64::MAX >> (63 - last % 64) } else { u64::MAX };
            let mut passed = dense.bits[word] & from & upto;
            dense.bits[word] ^= passed;
            while passed != 0 {
                let lit = dense.literals[word * 64 + passed.trailing_zeros() as usize];
                trail.push_literal(!lit, Change::Removal, reason);
                dense.size -= 1;
                passed &= passed - 1;
            }
        }
    }

    /// Moves the bound of `side` off any missing values, and notices if that fixes the variable.
    pub fn settle(&mut self, trail: &mut Trail, side: Side) {
        let bound = self.least_from(trail, side, trail.lower[side.index()]);
        if bound > trail.lower[side.index()] {
            self.move_bound(trail, side, bound, Reason::Skipped);
        }
        if bound == -trail.lower[(!side).index()] {
            if let Some(lit) = self.value_literal(side.orient(bound)).filter(|&lit| trail.truth(lit) == 0) {
                trail.push_literal(lit, Change::Literal, Reason::BoundsMet);
            }
            if self.announced {
                trail.news.push(News::Fixed(side.var()));
            }
        }
    }

    #[inline]
    fn move_bound(&mut self, trail: &mut Trail, side: Side, bound: i64, reason: Reason) {
        let position = trail.end();
        trail.push_bound(side, bound, reason);
        self.announce_change(trail, side.var());
        while self.first_open < self.first_false {
            let lit = if side.is_minus() {
                let (value, lit) = self.thresholds[self.first_false - 1];
                if value <= -bound {
                    break;
                }
                self.first_false -= 1;
                !lit
            } else {
                let (value, lit) = self.thresholds[self.first_open];
                if value > bound {
                    break;
                }
                self.first_open += 1;
                lit
            };
            trail.set_truth(lit, position);
            trail.news.push(News::Literal(lit));
        }
    }

    /// Unassigns the thresholds that the bound of `side` no longer reaches, and passes each to `released`.
    #[inline]
    pub fn lower_thresholds(&mut self, trail: &mut Trail, side: Side, mut released: impl FnMut(Lit)) {
        let bound = trail.lower[side.index()];
        if side.is_minus() {
            while let Some(&(_, lit)) = self.thresholds.get(self.first_false).filter(|entry| entry.0 <= -bound) {
                self.first_false += 1;
                trail.clear_truth(lit);
                released(!lit);
            }
        } else {
            while let Some(&(_, lit)) = self.thresholds[..self.first_open].last().filter(|entry| entry.0 > bound) {
                self.first_open -= 1;
                trail.clear_truth(lit);
                released(lit);
            }
        }
    }

    /// The assigned thresholds that `side` passed on its way up from `old`.
    pub fn passed_thresholds(&self, side: Side, old: i64) -> impl Iterator<Item = Lit> + '_ {
        let passed = if side.is_minus() {
            &self.thresholds[self.first_false..self.thresholds.partition_point(|entry| entry.0 <= -old)]
        } else {
            &self.thresholds[self.thresholds.partition_point(|entry| entry.0 <= old)..self.first_open]
        };
        passed.iter().map(|entry| entry.1)
    }

    #[inline]
    fn announce_change(&mut self, trail: &mut Trail, var: Var) {
        if self.announced && !self.change_is_queued {
            self.change_is_queued = true;
            trail.news.push(News::Changed(var));
        }
    }
}
