//! Reals.

use std::fmt;

use tenon_constraints::linear::Relation;

/// A real number.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Real;

impl fmt::Display for Real {
    fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        unimplemented!()
    }
}

/// A union of intervals.
#[derive(Clone, Debug, PartialEq)]
pub struct RealSet;

impl RealSet {
    pub(crate) fn is_empty(&self) -> bool {
        unimplemented!()
    }

    pub(crate) fn union(&self, _: &Self) -> Self {
        unimplemented!()
    }

    pub(crate) fn intersection(&self, _: &Self) -> Self {
        unimplemented!()
    }

    pub(crate) fn difference(&self, _: &Self) -> Self {
        unimplemented!()
    }
}

pub(crate) enum RealOp {
    Compare(Relation),
    /// The first argument picks one of the others, from 1.
    Element,
}

impl RealOp {
    pub fn is_boolean(&self) -> bool {
        matches!(self, Self::Compare(_))
    }

    /// Refuses what can be built but not posted.
    pub fn admit(&self) -> crate::Result<()> {
        Ok(())
    }
}
