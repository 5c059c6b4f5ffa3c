//! What solving tells.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use crate::components::Configuration;
use crate::model::Model;
use crate::slab::Key;
use crate::value::{Interned, Sort};
use crate::{AnyVar, Conflict, Constraint, Error, Real, Result, Type, Value, Var};

/// What propagation found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Consistency {
    /// No constraint removes another value, and no domain is empty.
    Consistent,
    /// There is no solution. The network can still be edited back to health.
    Unsatisfiable,
    /// A limit came first, or bounds crept through millions of steps with no end in sight.
    Unknown,
}

/// What search found. It displays as its name in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// There is a solution.
    Satisfiable,
    /// The last solution is proved to be the best; with a real objective, to within [`Answer::gap`]. Under
    /// preferences and no objective, each solution is among the most preferred.
    Optimal,
    /// It is proved that there is no solution.
    Unsatisfiable,
    /// A limit came before any solution, or there is a [`cause`](Answer::cause).
    Unknown,
    /// There are boxes of reals within the precision that could not be refuted, and no proof that any holds a solution.
    Approximate,
}

impl Status {
    /// The status of a search that found `count` proved solutions.
    pub(super) fn of(count: u64, is_complete: bool, has_objective: bool) -> Self {
        match (count, is_complete) {
            (0, true) => Self::Unsatisfiable,
            (0, false) => Self::Unknown,
            (_, true) if has_objective => Self::Optimal,
            _ => Self::Satisfiable,
        }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Satisfiable => "satisfiable",
            Self::Optimal => "optimal",
            Self::Unsatisfiable => "unsatisfiable",
            Self::Unknown => "unknown",
            Self::Approximate => "approximate",
        })
    }
}

/// The work of one search.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Statistics {
    /// Decisions made.
    pub decisions: u64,
    /// Conflicts met.
    pub conflicts: u64,
    /// Runs of propagators.
    pub propagations: u64,
    /// Restarts made.
    pub restarts: u64,
    /// Nogoods learned.
    pub nogoods: u64,
    /// Values that a classic [`Algorithm`](crate::Algorithm) tried for a variable.
    pub nodes: u64,
    /// Tests of one constraint on one tuple of values that a classic [`Algorithm`](crate::Algorithm) made.
    pub checks: u64,
    /// Instances of components that were made, whether or not a solution has them.
    pub instances: u64,
    /// Time taken, presolve included.
    pub time: Duration,
    pub(crate) work: u64,
}

impl Statistics {
    /// Adds the counts of another search.
    pub(crate) fn add(&mut self, other: &Self) {
        self.decisions += other.decisions;
        self.conflicts += other.conflicts;
        self.propagations += other.propagations;
        self.restarts += other.restarts;
        self.nogoods += other.nogoods;
        self.work += other.work;
    }
}

/// The result of a search.
///
/// ```
/// # use tenon_network::*;
/// let mut net = Network::new();
/// let side = net.int("side", -9..=9)?;
/// net.post((side * side).eq(49))?;
///
/// let answer = net.solve_with(&Options::new().all())?;
/// assert_eq!((answer.status(), answer.is_complete(), answer.count()), (Status::Satisfiable, true, 2));
/// for solution in answer.solutions() {
///     assert_eq!(solution.get(side)?.abs(), 7);
/// }
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Answer {
    pub(crate) status: Status,
    pub(crate) complete: bool,
    pub(crate) count: u64,
    pub(crate) objective: Option<i64>,
    pub(crate) real_objective: Option<Real>,
    pub(crate) gap: Option<f64>,
    pub(crate) cause: Option<String>,
    pub(crate) solutions: Vec<Solution>,
    pub(crate) statistics: Statistics,
    pub(crate) conflict: Option<Conflict>,
    /// With no solution: positions of assumed atoms that cannot hold together.
    pub(crate) core: Vec<usize>,
}

impl Answer {
    /// The answer that nothing is known.
    pub(crate) fn unknown() -> Self {
        Self {
            status: Status::Unknown,
            complete: false,
            count: 0,
            objective: None,
            real_objective: None,
            gap: None,
            cause: None,
            solutions: Vec::new(),
            statistics: Statistics::default(),
            conflict: None,
            core: Vec::new(),
        }
    }

    /// What was found.
    pub fn status(&self) -> Status {
        self.status
    }

    /// Whether the search was exhausted, so that there are no further solutions, or no better ones.
    pub fn is_complete(&self) -> bool {
        self.complete
    }

    /// How many solutions were found.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// Why the answer is unknown or incomplete, unless a limit or the number of solutions asked for ended the search.
    pub fn cause(&self) -> Option<&str> {
        self.cause.as_deref()
    }

    /// The best value found for a real objective.
    pub fn real_objective(&self) -> Option<Real> {
        self.real_objective.clone()
    }

    /// For an optimal real objective: it is proved that no solution is better by this much or more.
    pub fn gap(&self) -> Option<f64> {
        self.gap
    }

    /// The best value found for an integer objective.
    pub fn objective(&self) -> Option<i64> {
        self.objective
    }

    /// The first of [`solutions`](Self::solutions).
    pub fn solution(&self) -> Option<&Solution> {
        self.solutions.first()
    }

    /// The solutions that were kept. Each was checked against the constraints as they were stated.
    pub fn solutions(&self) -> &[Solution] {
        &self.solutions
    }

    /// Why there is no solution, if there is none and [`Options::explain`](crate::Options::explain) asked.
    pub fn conflict(&self) -> Option<&Conflict> {
        self.conflict.as_ref()
    }

    /// The work that it took.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }
}

/// What the solutions of one search share.
pub(crate) struct Legend {
    /// By the index of the variable: its stamp, or 0, and its sort.
    pub variables: Vec<(u64, Sort)>,
    pub interned: Arc<Interned>,
}

impl Legend {
    pub fn of(model: &Model) -> Self {
        let mut variables = vec![(0, Sort::Int); model.variables.places()];
        for key in model.variables.keys() {
            variables[key.index as usize] = (key.stamp, model.variables[key.index].sort.clone());
        }
        Self { variables, interned: model.interned.clone() }
    }
}

/// A value for each variable. It stays valid when the network changes.
#[derive(Clone)]
pub struct Solution {
    /// By the index of the variable.
    pub(crate) values: Vec<i64>,
    /// The values of reals and strings, whose entries in `values` are positions here.
    pub(crate) extras: Vec<Value>,
    pub(crate) objective: Option<i64>,
    pub(crate) real_objective: Option<Real>,
    pub(crate) is_approximate: bool,
    pub(crate) violated: Vec<Constraint>,
    pub(crate) basis: Option<Arc<[String]>>,
    pub(crate) legend: Arc<Legend>,
    pub(crate) configuration: Option<Arc<Configuration>>,
}

impl Solution {
    /// The value of `var`, which must have been in the network when it was solved.
    pub fn get<T: Type>(&self, var: Var<T>) -> Result<T::Value> {
        self.value(var).map(T::value)
    }

    /// The value of a variable of any type.
    pub fn value(&self, var: impl Into<AnyVar>) -> Result<Value> {
        let key = var.into().0;
        Ok(self.legend.interned.decode(self.sort(key)?, self.values[key.index as usize], &self.extras))
    }

    /// Whether its reals are only a box that could not be refuted. Otherwise a solution is proved to lie within them.
    pub fn is_approximate(&self) -> bool {
        self.is_approximate
    }

    /// The value of a real objective, if there is one.
    pub fn real_objective(&self) -> Option<Real> {
        self.real_objective.clone()
    }

    /// The value of an integer objective, if there is one.
    pub fn objective(&self) -> Option<i64> {
        self.objective
    }

    /// The reduced Gröbner basis of its equations over algebraic variables, in the model language: `y^2 == 2`.
    ///
    /// Each member is solved for its leading monomial. The highest comes first, and Boolean members follow the others.
    /// Variables that are no [outputs](crate::Options::outputs) are eliminated.
    pub fn basis(&self) -> &[String] {
        self.basis.as_deref().unwrap_or_default()
    }

    /// The preferences that it gives up, oldest first.
    pub fn violated(&self) -> &[Constraint] {
        &self.violated
    }

    fn sort(&self, key: Key) -> Result<&Sort> {
        let known = self.legend.variables.get(key.index as usize).filter(|known| known.0 == key.stamp);
        known.map(|known| &known.1).ok_or(Error::UnknownVariable)
    }
}

impl fmt::Debug for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let variables = self.legend.variables.iter().zip(&self.values).filter(|(known, _)| known.0 != 0);
        f.debug_list()
            .entries(variables.map(|(known, &code)| self.legend.interned.decode(&known.1, code, &self.extras)))
            .finish()
    }
}
