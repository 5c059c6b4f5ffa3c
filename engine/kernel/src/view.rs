//! Integers as constraints see them.

use std::ops::Neg;

use crate::{Atom, Lit, Side};

/// No view has a value beyond ±2⁶². That is one past the largest integer that users may write, so that a variable
/// for an intermediate result can take ±`HUGE` to mean "out of range".
pub const HUGE: i64 = 1 << 62;

/// Keeps `value - offset` exact for every value that matters, and on the right side of the domain for the others.
const MAX_OFFSET: u64 = 1 << 61;

/// An integer: `±x + offset`, a Boolean counted as 0 or 1 plus an offset, or a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct View {
    pub(crate) base: Base,
    pub(crate) offset: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Base {
    Lit(Lit),
    Side(Side),
}

impl View {
    /// The view that is always `value`, which must lie within ±[`HUGE`].
    pub fn constant(value: i64) -> Self {
        Self { base: Base::Lit(Lit::FALSE), offset: value }
    }

    /// `self ≥ value`. Like its siblings, it takes any `i64`, so a saturated result is safe to pass.
    #[inline]
    pub fn ge(&self, value: i64) -> Atom {
        let value = value.saturating_sub(self.offset);
        match self.base {
            Base::Side(side) => Atom::AtLeast(side, value),
            Base::Lit(lit) if value == 1 => Atom::Lit(lit),
            Base::Lit(_) => Atom::Lit(Lit::from(value < 1)),
        }
    }

    /// `self ≤ value`.
    #[inline]
    pub fn le(&self, value: i64) -> Atom {
        (-*self).ge(value.saturating_neg())
    }

    /// `self = value`.
    #[inline]
    pub fn eq(&self, value: i64) -> Atom {
        match (self.base, value.saturating_sub(self.offset)) {
            (Base::Side(side), value) => Atom::Equal(side.var(), side.orient(value)),
            (Base::Lit(lit), value @ (0 | 1)) => Atom::Lit(lit.is(value == 1)),
            (Base::Lit(_), _) => Atom::FALSE,
        }
    }

    /// `self ≠ value`.
    #[inline]
    pub fn ne(&self, value: i64) -> Atom {
        !self.eq(value)
    }

    /// The `value` for which `atom` is `self ≥ value`, if there is one.
    ///
    /// [`Propagator::explain`](crate::Propagator::explain) uses it to learn which bound it is asked about.
    #[inline]
    pub fn bound_in(self, atom: Atom) -> Option<i64> {
        match (self.base, atom) {
            (Base::Side(side), Atom::AtLeast(other, value)) if side == other => Some(value.saturating_add(self.offset)),
            (Base::Lit(lit), Atom::Lit(other)) if lit == other => Some(self.offset + 1),
            _ => None,
        }
    }

    /// The literal and the offset, if this is a view of a Boolean or a constant.
    #[inline]
    pub fn as_lit(self) -> Option<(Lit, i64)> {
        match self.base {
            Base::Lit(lit) => Some((lit, self.offset)),
            Base::Side(_) => None,
        }
    }

    /// Splits the view into `sign * plain + offset`, where `plain` is the same for all views of one variable.
    pub fn split(self) -> (i64, Self, i64) {
        let negated = match self.base {
            Base::Lit(lit) => lit.is_negated(),
            Base::Side(side) => side.is_minus(),
        };
        let (sign, upright) = if negated { (-1, -self) } else { (1, self) };
        (sign, Self { offset: 0, ..upright }, sign * upright.offset)
    }

    /// `self + amount`, unless the offset grows too large. The caller keeps the values within ±[`HUGE`].
    pub(crate) fn shifted(self, amount: i64) -> Option<Self> {
        let offset = self.offset.checked_add(amount)?;
        (self.as_lit().is_some() || offset.unsigned_abs() <= MAX_OFFSET).then_some(Self { offset, ..self })
    }
}

impl From<Lit> for View {
    #[inline]
    fn from(lit: Lit) -> Self {
        Self { base: Base::Lit(lit), offset: 0 }
    }
}

impl From<Side> for View {
    #[inline]
    fn from(side: Side) -> Self {
        Self { base: Base::Side(side), offset: 0 }
    }
}

impl Neg for View {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        match self.base {
            Base::Lit(lit) => Self { base: Base::Lit(!lit), offset: -self.offset - 1 },
            Base::Side(side) => Self { base: Base::Side(!side), offset: -self.offset },
        }
    }
}
