//! One search, shared among processes.
//!
//! Options with a [`Delegate`] hand it a [`Problem`], which can travel, and a [`Collector`], which checks the solutions
//! that come back. Elsewhere a [`Searcher`] made from that problem solves one [`Part`] after another.

mod collector;
mod part;
mod problem;
mod searcher;

use std::fmt::Debug;
use std::ops::ControlFlow;
use std::sync::Arc;

pub use collector::Collector;
pub use part::Part;
pub use problem::Problem;
pub use searcher::{Finds, Progress, Searcher};
use serde::{Deserialize, Serialize};

use super::search::Request;
use crate::{Answer, Network, Options, Result, Solution};

/// A value for each variable, oldest first. A symbol or a tuple is its position in the declared domain.
pub type Row = Vec<i64>;

/// Has a search done elsewhere.
pub trait Delegate: Debug + Send + Sync {
    /// Gives `collector` solutions of `problem`, each once, until it wants no more or there are none left.
    fn search(&self, problem: Problem, collector: &mut Collector<'_>) -> Result<Outcome>;

    /// Hears that a problem is solved in this process after all, since it has `obstacle`: "reals", for one.
    fn declined(&self, obstacle: &str);
}

/// How a delegated search ended.
#[derive(Debug, Default)]
pub struct Outcome {
    /// Whether every part was searched to its end.
    pub is_complete: bool,
    /// Why some part was given up.
    pub cause: Option<String>,
    /// That of all parts.
    pub effort: Effort,
}

/// Counts of search, as in [`Statistics`](crate::Statistics).
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Effort([u64; 5]);

impl Effort {
    /// Adds the counts of another part.
    pub fn add(&mut self, other: Self) {
        self.0.iter_mut().zip(other.0).for_each(|(sum, count)| *sum = sum.saturating_add(count));
    }
}

/// The same options, with the search left to `delegate`.
pub fn delegated(options: Options, delegate: Arc<dyn Delegate>) -> Options {
    Options { delegate: Some(delegate), ..options }
}

impl Network {
    pub(super) fn solve_through(
        &mut self,
        delegate: &dyn Delegate,
        options: &Options,
        found: &mut dyn FnMut(&Solution) -> ControlFlow<()>,
    ) -> Result<Answer> {
        let options = &Options { delegate: None, ..options.clone() };
        if let Some(obstacle) = problem::obstacle(&Request::new(&self.model, options)?)? {
            delegate.declined(obstacle);
            return self.for_each_solution(options, found);
        }
        let problem = Problem::new(self, options)?;
        let request = Request::new(&self.model, options)?;
        let mut collector = Collector::new(&request, found);
        let outcome = delegate.search(problem, &mut collector)?;
        Ok(collector.answer(outcome))
    }
}
