//! Stating preferences. `solving/ranking` finds the solutions that keep them best.

use crate::expr::{Op, Term};
use crate::history::Edit;
use crate::{Constraint, Error, Expr, MAX_INT, Network, Result};

/// How two solutions are compared, at the strongest level where they differ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Comparator {
    /// One wins if it keeps every preference that the other keeps, and more. So several may be best.
    #[default]
    Superset,
    /// One wins if the preferences that it gives up weigh less.
    Weighted,
}

/// How much a preference counts.
#[derive(Clone, Copy)]
pub(crate) struct Strength {
    pub level: u32,
    pub weight: u64,
}

impl Term {
    /// Its strength and its condition, if this is a preference.
    pub(crate) fn as_preference(&self) -> Option<(Strength, &Self)> {
        let Self::Node(node) = self else { return None };
        if let Op::Prefer(strength) = node.op { Some((strength, &node.arguments[0])) } else { None }
    }
}

impl Network {
    /// Adds a constraint that may be given up. Level 0 is the strongest, and an objective ranks below all levels.
    ///
    /// A preference is named and retracted like any constraint. It narrows no domain, and is in no conflict.
    ///
    /// ```
    /// # use tenon_network::*;
    /// let mut net = Network::new();
    /// let day = net.int("day", 1..=5)?;
    /// net.prefer("late", 0, day.ge(4))?;
    /// let early = net.prefer("early", 1, day.le(2))?;
    /// net.prefer("odd", 1, (day % 2).eq(1))?;
    ///
    /// let answer = net.solve()?;
    /// assert_eq!(answer.solutions()[0].get(day)?, 5);
    /// assert_eq!(answer.solutions()[0].violated(), [early]);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn prefer(&mut self, name: &str, level: u32, condition: impl Into<Expr<bool>>) -> Result<Constraint> {
        self.prefer_weighted(name, level, 1, condition)
    }

    /// [`prefer`](Self::prefer), with a weight for [`Comparator::Weighted`].
    pub fn prefer_weighted(
        &mut self,
        name: &str,
        level: u32,
        weight: u64,
        condition: impl Into<Expr<bool>>,
    ) -> Result<Constraint> {
        if !(1..=MAX_INT as u64).contains(&weight) {
            return Err(Error::Invalid(format!("a weight must be from 1 to {MAX_INT}, and this is {weight}")));
        }
        self.post_named(name, Expr::apply(Op::Prefer(Strength { level, weight }), [condition.into().term]))
    }

    /// Sets how solutions are compared by their preferences.
    pub fn set_comparator(&mut self, comparator: Comparator) {
        self.edit(Edit::SetComparator(comparator));
    }

    /// The constraints that are preferences, oldest first.
    pub fn preferences(&self) -> Vec<Constraint> {
        let mut all = if self.model.preferences > 0 { self.constraints() } else { Vec::new() };
        all.retain(|constraint| self.model.constraints[constraint.0.index].term.as_preference().is_some());
        all
    }
}
