//! Making and freeing variables, and the literals that stand for their atoms.

use tenon_domains::IntSet;

use super::domains::{Domains, Integer};
use super::encoding::{Dense, Encoding};
use super::trail::{Boolean, Meaning};
use crate::{Atom, Lit, Var};

impl Domains {
    pub(crate) fn boolean_count(&self) -> usize {
        self.trail.booleans.len()
    }

    pub(crate) fn integer_count(&self) -> usize {
        self.integers.len()
    }

    pub(crate) fn new_boolean(&mut self, meaning: Meaning, value: i64) -> Lit {
        let boolean = Boolean::new(meaning, value);
        if let Some(variable) = self.free_booleans.pop() {
            self.trail.booleans[variable as usize] = boolean;
            return Lit::positive(variable as usize);
        }
        self.trail.booleans.push(boolean);
        self.trail.truth.extend([0, 0]);
        Lit::positive(self.trail.booleans.len() - 1)
    }

    /// `values` must have two or more values.
    pub(crate) fn new_integer(&mut self, values: &IntSet) -> Var {
        let (min, max) = (values.ranges()[0].0, values.ranges()[values.ranges().len() - 1].1);
        let gaps: Vec<_> = values.gaps().collect();
        let encoding = (!gaps.is_empty()).then(|| Box::new(Encoding { gaps, ..Encoding::default() }));
        let integer = Integer { declared: (min, max), encoding };
        if let Some(var) = self.free_integers.pop() {
            self.integers[var.index()] = integer;
            self.trail.lower[var.plus().index()] = min;
            self.trail.lower[var.minus().index()] = -max;
            return var;
        }
        self.integers.push(integer);
        self.trail.lower.extend([min, -max]);
        self.trail.latest.extend([0, 0]);
        Var(self.integers.len() as u32 - 1)
    }

    /// Nothing may mention the variable any more.
    pub(crate) fn free_boolean(&mut self, lit: Lit) {
        self.trail.clear_truth(lit);
        self.trail.booleans[lit.variable()] = Boolean::new(Meaning::Passive, 0);
        self.free_booleans.push(lit.variable() as u32);
    }

    /// Nothing may mention the variable or its literals any more. It is left fixed, so that search passes it by.
    pub(crate) fn free_integer(&mut self, var: Var) {
        let integer = std::mem::replace(&mut self.integers[var.index()], Integer { declared: (0, 0), encoding: None });
        if let Some(encoding) = integer.encoding {
            let literals = encoding.thresholds.iter().copied().chain(encoding.value_literals(i64::MIN, i64::MAX));
            literals.filter(|entry| entry.1.variable() != 0).for_each(|(_, lit)| self.free_boolean(lit));
        }
        self.trail.lower[var.plus().index()] = 0;
        self.trail.lower[var.minus().index()] = 0;
        self.free_integers.push(var);
    }

    /// Frees the thresholds and the unassigned value literals of sparse variables that `is_needed` rejects.
    /// The trail must be empty.
    pub(crate) fn free_literals(&mut self, is_needed: impl Fn(Lit) -> bool) {
        let mut freed = Vec::new();
        for (index, integer) in self.integers.iter_mut().enumerate() {
            let Some(encoding) = &mut integer.encoding else { continue };
            let unassigned = |lit: Lit| self.trail.truth(lit) == 0;
            freed.extend(encoding.thresholds.extract_if(.., |entry| !is_needed(entry.1)));
            freed.extend(encoding.sparse.extract_if(.., |entry| !is_needed(entry.1) && unassigned(entry.1)));
            let (min, max) = (self.trail.lower[2 * index], -self.trail.lower[2 * index + 1]);
            encoding.first_open = encoding.thresholds.partition_point(|entry| entry.0 <= min);
            encoding.first_false = encoding.thresholds.partition_point(|entry| entry.0 <= max);
        }
        freed.into_iter().for_each(|(_, lit)| self.free_boolean(lit));
    }

    /// How many Boolean variables are in use.
    pub(crate) fn booleans_in_use(&self) -> usize {
        self.trail.booleans.len() - self.free_booleans.len()
    }

    /// The literal for `atom`, made if need be.
    ///
    /// A new `x = v` is unassigned: if the domain of `x` already decides it, call [`realign`](Self::realign).
    pub(crate) fn literal(&mut self, atom: Atom) -> Lit {
        match atom {
            Atom::Lit(lit) => lit,
            Atom::AtLeast(side, value) if side.is_minus() => !self.threshold(side.var(), 1i64.saturating_sub(value)),
            Atom::AtLeast(side, value) => self.threshold(side.var(), value),
            Atom::Equal(var, value) => self.value_literal(var, value),
            Atom::NotEqual(var, value) => !self.value_literal(var, value),
        }
    }

    /// The literal of `side ≥ value` or of its negation, if there is one.
    #[inline]
    pub(crate) fn known_threshold(&self, side: crate::Side, value: i64) -> Option<Lit> {
        let value = if side.is_minus() { 1 - value } else { value };
        let thresholds = &self.encoding(side.var())?.thresholds;
        thresholds.binary_search_by_key(&value, |entry| entry.0).ok().map(|index| thresholds[index].1)
    }

    fn threshold(&mut self, var: Var, value: i64) -> Lit {
        let (min, max) = self.integers[var.index()].declared;
        if value <= min || value > max {
            return Lit::from(value <= min);
        }
        let encoding = self.encoding_mut(var);
        let value = encoding.gap_at(value).map_or(value, |gap| gap.1 + 1);
        let index = match encoding.thresholds.binary_search_by_key(&value, |entry| entry.0) {
            Ok(index) => return encoding.thresholds[index].1,
            Err(index) => index,
        };
        let lit = self.new_boolean(Meaning::AtLeast(var), value);
        let (is_true, is_false) = (self.lower(var.plus()) >= value, -self.lower(var.minus()) < value);
        if is_true || is_false {
            let (side, bound) = self.trail.bound_of(lit.is(is_true), var);
            self.trail.set_truth(lit.is(is_true), self.trail.position_of_bound(side, bound));
        }
        let encoding = self.encoding_mut(var);
        encoding.thresholds.insert(index, (value, lit));
        encoding.first_open += usize::from(is_true);
        encoding.first_false += usize::from(!is_false);
        lit
    }

    #[inline]
    pub(super) fn value_literal(&mut self, var: Var, value: i64) -> Lit {
        let known = self.encoding(var).and_then(|encoding| encoding.value_literal(value));
        known.unwrap_or_else(|| self.new_value_literal(var, value))
    }

    #[cold]
    fn new_value_literal(&mut self, var: Var, value: i64) -> Lit {
        let (min, max) = self.integers[var.index()].declared;
        if value < min || value > max || self.is_dense(var) || self.encoding_mut(var).gap_at(value).is_some() {
            return Lit::FALSE;
        }
        let lit = self.new_boolean(Meaning::Equal(var), value);
        let sparse = &mut self.encoding_mut(var).sparse;
        sparse.insert(sparse.partition_point(|entry| entry.0 < value), (value, lit));
        lit
    }

    /// Gives `var` a bitset, and a literal for each of `values`: all that it can ever take, two or more.
    /// If its domain is smaller at present, call [`realign`](Self::realign).
    pub(crate) fn make_dense(&mut self, var: Var, values: &IntSet) {
        let base = values.ranges()[0].0;
        let width = (values.ranges()[values.ranges().len() - 1].1 - base + 1) as usize;
        let bits = smallvec::smallvec![0; width.div_ceil(64)];
        let mut dense = Dense { base, literals: vec![Lit::FALSE; width], bits, size: 0 };
        let sparse = std::mem::take(&mut self.encoding_mut(var).sparse);
        for value in values.iter() {
            let lit = match sparse.binary_search_by_key(&value, |entry| entry.0) {
                Ok(index) => sparse[index].1,
                Err(_) => self.new_boolean(Meaning::Equal(var), value),
            };
            dense.literals[(value - base) as usize] = lit;
            if !self.is_false(lit) {
                dense.restore(value);
            }
        }
        self.encoding_mut(var).dense = Some(dense);
    }

    /// From now on, fixing and any change of `var` are news.
    pub(crate) fn announce(&mut self, var: Var) {
        self.encoding_mut(var).announced = true;
    }

    pub(super) fn encoding_mut(&mut self, var: Var) -> &mut Encoding {
        self.integers[var.index()].encoding.get_or_insert_default()
    }
}
