//! Reading the current domains.

use tenon_domains::IntSet;

use super::encoding::Encoding;
use super::trail::{Meaning, Trail};
use crate::view::Base;
use crate::{Atom, Lit, Side, Var, View};

pub(super) struct Integer {
    /// The bounds as declared. They never change: a wider domain is a new variable.
    pub declared: (i64, i64),
    pub encoding: Option<Box<Encoding>>,
}

/// The values that each variable can still take. No domain is ever empty: emptying one is a conflict instead.
pub struct Domains {
    pub(crate) trail: Trail,
    pub(super) integers: Vec<Integer>,
    pub(super) free_booleans: Vec<u32>,
    pub(super) free_integers: Vec<Var>,
}

impl Domains {
    pub(crate) fn new() -> Self {
        Self { trail: Trail::new(), integers: Vec::new(), free_booleans: Vec::new(), free_integers: Vec::new() }
    }

    /// Whether `lit` is true.
    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.trail.truth(lit) > 0
    }

    /// Whether `lit` is false.
    #[inline]
    pub fn is_false(&self, lit: Lit) -> bool {
        self.trail.truth(lit) < 0
    }

    /// The least value of `x`.
    #[inline]
    pub fn min(&self, x: View) -> i64 {
        x.offset
            + match x.base {
                Base::Lit(lit) => i64::from(self.is_true(lit)),
                Base::Side(side) => self.lower(side),
            }
    }

    /// The greatest value of `x`.
    #[inline]
    pub fn max(&self, x: View) -> i64 {
        x.offset
            + match x.base {
                Base::Lit(lit) => i64::from(!self.is_false(lit)),
                Base::Side(side) => -self.lower(!side),
            }
    }

    /// Whether `x` has one value left.
    #[inline]
    pub fn is_fixed(&self, x: View) -> bool {
        match x.base {
            Base::Lit(lit) => self.trail.truth(lit) != 0,
            Base::Side(side) => self.lower(side) == -self.lower(!side),
        }
    }

    /// The value of `x`, if it is fixed.
    #[inline]
    pub fn value(&self, x: View) -> Option<i64> {
        self.is_fixed(x).then(|| self.min(x))
    }

    /// Whether `x` can still be `value`.
    #[inline]
    pub fn contains(&self, x: View, value: i64) -> bool {
        !self.holds(x.ne(value))
    }

    /// Whether `atom` is true for every value left.
    #[inline(always)]
    pub fn holds(&self, atom: Atom) -> bool {
        match atom {
            Atom::Lit(lit) => self.is_true(lit),
            Atom::AtLeast(side, value) => self.lower(side) >= value,
            Atom::Equal(var, value) => self.lower(var.plus()) == value && -self.lower(var.minus()) == value,
            Atom::NotEqual(var, value) => match self.dense_literal(var, value) {
                Some(lit) => self.is_false(lit),
                None => self.lacks(var, value),
            },
        }
    }

    /// 1 if `atom` is true, -1 if it is false and otherwise 0; and the form of it that is quickest to apply.
    #[inline(always)]
    pub(crate) fn judge(&self, atom: Atom) -> (i8, Atom) {
        match atom {
            Atom::Lit(lit) => (self.trail.truth(lit), atom),
            Atom::AtLeast(side, value) if self.lower(side) >= value => (1, atom),
            Atom::AtLeast(side, value) => (-i8::from(-self.lower(!side) < value), atom),
            Atom::Equal(var, value) | Atom::NotEqual(var, value) => match self.dense_literal(var, value) {
                Some(lit) => {
                    let lit = lit.is(matches!(atom, Atom::Equal(..)));
                    (self.trail.truth(lit), Atom::Lit(lit))
                }
                None => (i8::from(self.holds(atom)) - i8::from(self.holds(!atom)), atom),
            },
        }
    }

    /// The literal `var = value`, if `var` has a bitset.
    #[inline(always)]
    fn dense_literal(&self, var: Var, value: i64) -> Option<Lit> {
        let dense = self.encoding(var)?.dense.as_ref()?;
        Some(dense.literals.get(value.wrapping_sub(dense.base) as usize).copied().unwrap_or(Lit::FALSE))
    }

    fn lacks(&self, var: Var, value: i64) -> bool {
        value < self.lower(var.plus())
            || value > -self.lower(var.minus())
            || self.encoding(var).is_some_and(|encoding| !encoding.has(&self.trail, value))
    }

    /// The number of values of `x`: in constant time, unless it has holes and no bitset.
    #[inline]
    pub fn size(&self, x: View) -> u64 {
        let Base::Side(side) = x.base else { return 2 - u64::from(self.is_fixed(x)) };
        let (min, max) = (self.lower(side.var().plus()), -self.lower(side.var().minus()));
        match self.encoding(side.var()) {
            None => max.abs_diff(min) + 1,
            Some(Encoding { dense: Some(dense), .. }) => dense.size.into(),
            Some(encoding) => {
                let missing: u64 = self.holes(encoding, min, max).map(|(first, last)| last.abs_diff(first) + 1).sum();
                max.abs_diff(min) + 1 - missing
            }
        }
    }

    /// [`size`](Self::size) for a heuristic: in constant time, and too high if `x` has many holes and no bitset.
    #[inline]
    pub(crate) fn rough_size(&self, x: View) -> u64 {
        let is_ragged = |side: Side| {
            self.encoding(side.var()).is_some_and(|e| e.dense.is_none() && e.gaps.len() + e.sparse.len() > 32)
        };
        match x.base {
            Base::Side(side) if is_ragged(side) => self.max(x).abs_diff(self.min(x)) + 1,
            _ => self.size(x),
        }
    }

    /// The least value of `x` that is at least `from`. It lets a loop walk a domain while it removes values.
    #[inline]
    pub fn next_value(&self, x: View, from: i64) -> Option<i64> {
        let from = from.max(self.min(x));
        if from > self.max(x) {
            return None;
        }
        let Base::Side(side) = x.base else { return Some(from) };
        let encoding = self.encoding(side.var());
        Some(encoding.map_or(from, |encoding| encoding.least_from(&self.trail, side, from - x.offset) + x.offset))
    }

    /// The values of `x`, ascending. Check [`size`](Self::size) first: there may be 2⁶³ of them.
    #[inline]
    pub fn values(&self, x: View) -> impl Iterator<Item = i64> + '_ {
        std::iter::successors(Some(self.min(x)), move |value| self.next_value(x, value + 1))
    }

    /// Bit `i` tells whether `x` can be `first + i`.
    #[inline]
    pub fn word(&self, x: View, first: i64) -> u64 {
        if let Base::Side(side) = x.base
            && !side.is_minus()
            && let Some(Encoding { dense: Some(dense), .. }) = self.encoding(side.var())
            && let Ok(index) = usize::try_from(first.saturating_sub(x.offset + dense.base))
        {
            let bits = |word: usize| dense.bits.get(word).copied().unwrap_or(0);
            return match index % 64 {
                0 => bits(index / 64),
                shift => bits(index / 64) >> shift | bits(index / 64 + 1) << (64 - shift),
            };
        }
        std::iter::successors(self.next_value(x, first), |value| self.next_value(x, value + 1))
            .take_while(|value| value.abs_diff(first) < 64)
            .fold(0, |word, value| word | 1 << (value - first))
    }

    /// The values of `x`, at a cost that grows with the number of its holes.
    pub fn domain(&self, x: View) -> IntSet {
        let span = IntSet::from(self.min(x)..=self.max(x));
        let Base::Side(side) = x.base else { return span };
        let Some(encoding) = self.encoding(side.var()) else { return span };
        let holes = self.holes(encoding, self.lower(side.var().plus()), -self.lower(side.var().minus()));
        span.difference(&seen_through(side, x.offset, holes))
    }

    /// The bounds that `x` was declared with.
    pub(crate) fn declared_bounds(&self, x: View) -> (i64, i64) {
        let (min, max) = match x.base {
            Base::Lit(lit) => (i64::from(lit == Lit::TRUE), i64::from(lit != Lit::FALSE)),
            Base::Side(side) => (self.declared_lower(side), -self.declared_lower(!side)),
        };
        (min + x.offset, max + x.offset)
    }

    /// The values that `x` was declared with.
    pub(crate) fn declared_set(&self, x: View) -> IntSet {
        let (min, max) = self.declared_bounds(x);
        let Base::Side(side) = x.base else { return IntSet::from(min..=max) };
        let gaps = self.encoding(side.var()).into_iter().flat_map(|encoding| encoding.gaps.iter().copied());
        IntSet::from(min..=max).difference(&seen_through(side, x.offset, gaps))
    }

    /// Whether `var` was declared with `value`.
    pub(crate) fn declares(&self, var: Var, value: i64) -> bool {
        let (min, max) = self.integers[var.index()].declared;
        (min..=max).contains(&value) && self.encoding(var).is_none_or(|encoding| encoding.gap_at(value).is_none())
    }

    pub(crate) fn declared_lower(&self, side: Side) -> i64 {
        let (min, max) = self.integers[side.var().index()].declared;
        if side.is_minus() { -max } else { min }
    }

    /// The atom that `lit` stands for.
    pub(crate) fn meaning(&self, lit: Lit) -> Atom {
        let boolean = &self.trail.booleans[lit.variable()];
        let atom = match boolean.meaning() {
            Meaning::Plain | Meaning::Passive => return Atom::Lit(lit),
            Meaning::AtLeast(var) => Atom::AtLeast(var.plus(), boolean.value),
            Meaning::Equal(var) => Atom::Equal(var, boolean.value),
        };
        if lit.is_negated() { !atom } else { atom }
    }

    /// The integer variable that `atom` speaks of, directly or through a literal.
    #[inline]
    pub(crate) fn subject(&self, atom: Atom) -> Option<Var> {
        match atom {
            Atom::AtLeast(side, _) => Some(side.var()),
            Atom::Equal(var, _) | Atom::NotEqual(var, _) => Some(var),
            Atom::Lit(lit) => match self.trail.booleans[lit.variable()].meaning() {
                Meaning::AtLeast(var) | Meaning::Equal(var) => Some(var),
                Meaning::Plain | Meaning::Passive => None,
            },
        }
    }

    pub(crate) fn is_dense(&self, var: Var) -> bool {
        self.encoding(var).is_some_and(|encoding| encoding.dense.is_some())
    }

    #[inline]
    pub(crate) fn lower(&self, side: Side) -> i64 {
        self.trail.lower[side.index()]
    }

    #[inline]
    pub(super) fn encoding(&self, var: Var) -> Option<&Encoding> {
        self.integers[var.index()].encoding.as_deref()
    }

    /// The runs of missing values between `min` and `max`, in no order. They overlap only in a dense variable.
    fn holes<'a>(&'a self, encoding: &'a Encoding, min: i64, max: i64) -> impl Iterator<Item = (i64, i64)> + 'a {
        let removed = encoding.value_literals(min, max).filter(|entry| self.is_false(entry.1));
        let gaps = &encoding.gaps[encoding.gaps.partition_point(|gap| gap.1 < min)..];
        gaps.iter().copied().take_while(move |gap| gap.0 <= max).chain(removed.map(|(value, _)| (value, value)))
    }
}

/// Runs of a variable's values, as the view `side + offset` sees them.
fn seen_through(side: Side, offset: i64, runs: impl Iterator<Item = (i64, i64)>) -> IntSet {
    IntSet::from_ranges(runs.map(|(first, last)| {
        let (first, last) = if side.is_minus() { (-last, -first) } else { (first, last) };
        (first + offset, last + offset)
    }))
}
