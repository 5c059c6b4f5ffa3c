//! The statements that the kernel reasons with.

use std::ops::Not;

/// A Boolean variable or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lit(pub(crate) u32);

impl Lit {
    /// The literal that always holds.
    pub const TRUE: Self = Self(0);
    /// The literal that never holds.
    pub const FALSE: Self = Self(1);

    pub(crate) fn positive(variable: usize) -> Self {
        Self(variable as u32 * 2)
    }

    #[inline]
    pub(crate) fn variable(self) -> usize {
        (self.0 >> 1) as usize
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub(crate) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// This literal if `holds`, and otherwise its negation.
    #[inline]
    #[must_use]
    pub fn is(self, holds: bool) -> Self {
        Self(self.0 ^ u32::from(!holds))
    }
}

impl From<bool> for Lit {
    fn from(holds: bool) -> Self {
        Self::TRUE.is(holds)
    }
}

impl Not for Lit {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// An integer variable. Constraints see it through a [`View`](crate::View).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(pub(crate) u32);

impl Var {
    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub(crate) fn plus(self) -> Side {
        Side(self.0 * 2)
    }

    #[inline]
    pub(crate) fn minus(self) -> Side {
        Side(self.0 * 2 + 1)
    }
}

/// `x` or `-x`. An upper bound of `x` is a lower bound of `-x`, so the kernel handles lower bounds alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Side(pub(crate) u32);

impl Side {
    #[inline]
    pub(crate) fn var(self) -> Var {
        Var(self.0 >> 1)
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub(crate) fn is_minus(self) -> bool {
        self.0 & 1 == 1
    }

    /// Turns a value of this side into the value of its variable, and back.
    #[inline]
    pub(crate) fn orient(self, value: i64) -> i64 {
        if self.is_minus() { value.saturating_neg() } else { value }
    }
}

impl Not for Side {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// A statement about one variable. Make them with [`View::ge`](crate::View::ge) and its siblings.
///
/// An atom costs nothing to name. It gets a [`Lit`] of its own only when a clause needs one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Atom {
    /// The literal holds.
    Lit(Lit),
    /// `side ≥ value`.
    AtLeast(Side, i64),
    /// `var = value`.
    Equal(Var, i64),
    /// `var ≠ value`.
    NotEqual(Var, i64),
}

impl Atom {
    /// The atom that always holds.
    pub const TRUE: Self = Self::Lit(Lit::TRUE);
    /// The atom that never holds.
    pub const FALSE: Self = Self::Lit(Lit::FALSE);
}

impl From<Lit> for Atom {
    #[inline]
    fn from(lit: Lit) -> Self {
        Self::Lit(lit)
    }
}

impl Not for Atom {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        match self {
            Self::Lit(lit) => Self::Lit(!lit),
            Self::AtLeast(side, value) => Self::AtLeast(!side, 1i64.saturating_sub(value)),
            Self::Equal(var, value) => Self::NotEqual(var, value),
            Self::NotEqual(var, value) => Self::Equal(var, value),
        }
    }
}
