//! What to search for, and how.

use super::{Member, Phase};
use crate::{Atom, Limits, View};

/// A request to [`Solver::solve`](crate::Solver::solve).
#[derive(Clone, Debug, Default)]
pub struct Search {
    /// Which solutions to report.
    pub goal: Goal,
    /// How to look for them.
    pub strategy: Strategy,
    /// The variables that the problem was stated in. Search decides them before auxiliary ones.
    pub focus: Vec<View>,
    /// The model's own search.
    pub guide: Vec<Phase>,
    /// When [`Strategy::Guided`] restarts.
    pub restarts: Restarts,
    /// Values to try first.
    pub hints: Vec<(View, i64)>,
    /// Atoms that hold for this search alone.
    pub assumptions: Vec<Atom>,
    /// One seed gives one result.
    pub seed: u64,
    /// When to give up.
    pub limits: Limits,
    /// Give up after this much [`work`](crate::Statistics::work).
    pub max_work: Option<u64>,
    /// Whether the caller can list the solutions within given domains by itself. Once an enumeration has shown many
    /// solutions, it is then also shown whole subtrees that are small.
    pub takes_subtrees: bool,
    /// Its place in a portfolio. That takes a fixed solver, no assumptions, and a goal of one solution or the best.
    pub member: Option<Member>,
}

/// Which solutions a search reports.
#[derive(Clone, Debug)]
pub enum Goal {
    /// One solution for each assignment of these views. With none, that is one solution in all.
    Enumerate(Vec<View>),
    /// Solutions with ever smaller values of this view.
    Minimize(View),
}

impl Default for Goal {
    fn default() -> Self {
        Self::Enumerate(Vec::new())
    }
}

/// How a search decides, and whether it learns.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strategy {
    /// Learn nogoods and decide by activity, by turns with the guide if there is one.
    #[default]
    Learning,
    /// Decide by domain size over weighted degree, and learn nothing from conflicts.
    Weighted,
    /// The two by turns, with this percentage of the time for [`Weighted`](Self::Weighted).
    Alternating(u8),
    /// Follow the guide exactly, and learn nogoods.
    Guided,
}

/// After how many conflicts each restart comes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Restarts {
    /// Never.
    #[default]
    Never,
    /// Always this many.
    Constant(u64),
    /// This many more each time.
    Linear(u64),
    /// This many times a power of the ratio.
    Geometric(u64, f64),
    /// This many times 1, 1, 2, 1, 1, 2, 4, and so on.
    Luby(u64),
}

/// How a search ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    /// There are no further solutions. If there was none, `core` lists assumptions, by index, that cannot hold together.
    Exhausted {
        /// Not always minimal.
        core: Vec<usize>,
    },
    /// There is nothing left to search, but some part was given up without a proof, for this cause.
    Undecided(String),
    /// The caller asked for no more solutions.
    Stopped,
    /// A limit was reached.
    Interrupted,
}
