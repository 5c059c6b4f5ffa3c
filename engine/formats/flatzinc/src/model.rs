//! A FlatZinc file that has been read.

use std::ops::ControlFlow;

use tenon_network::{Answer, Conflict, Network, Options, Result, Strategy};
use tenon_text::Diagnostic;

use crate::annotations::Search;
use crate::origins::{Origins, Outline};
use crate::output::{Output, Solution};

/// A problem, with what it wants shown and how it wants to be searched.
pub struct Model {
    pub(crate) network: Network,
    pub(crate) outputs: Vec<Output>,
    pub(crate) search: Search,
    pub(crate) optimises: bool,
    pub(crate) size: Size,
    pub(crate) origins: Origins,
    pub(crate) warnings: Vec<Diagnostic>,
}

/// How much a file declares.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Size {
    /// Integer variables, without aliases.
    pub integers: u64,
    /// Boolean variables, without aliases.
    pub booleans: u64,
    /// Float variables, without aliases.
    pub floats: u64,
    /// Set variables, without aliases.
    pub sets: u64,
    /// Constraint items.
    pub constraints: u64,
}

impl Size {
    /// Variables of all types.
    pub fn variables(self) -> u64 {
        self.integers + self.booleans + self.floats + self.sets
    }
}

impl Model {
    /// Whether there is an objective.
    pub fn optimises(&self) -> bool {
        self.optimises
    }

    /// How much the file declares.
    pub fn size(&self) -> Size {
        self.size
    }

    /// The annotations that were not understood, each once.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Its variables and constraints as the file has them, if it came from [`read_with_names`](crate::read_with_names).
    pub fn outline(&self) -> Result<Outline> {
        self.origins.outline(&self.network, &self.outputs)
    }

    /// Why there is no solution, as `proof` showed. [`Outline::conflict`] tells it in terms of the file.
    pub fn explain(&self, proof: &Answer, options: &Options) -> Result<Conflict> {
        tenon_network::conflict_of(&self.network, proof, options)
    }

    /// Shows `found` each solution that differs in the output variables, or with an objective each better one.
    ///
    /// Search follows the model's annotations exactly, unless it is `free` to take them as advice.
    pub fn solve(
        &mut self,
        options: Options,
        free: bool,
        mut found: impl FnMut(Solution) -> ControlFlow<()>,
    ) -> Result<Answer> {
        let Search { phases, restarts, hints } = &self.search;
        let options = options
            .presolve(true)
            .outputs(self.outputs.iter().flat_map(Output::variables))
            .strategy(if free || phases.is_empty() { Strategy::Auto } else { Strategy::Guided })
            .guide(phases.iter().cloned())
            .restarts(*restarts);
        let options = hints.iter().fold(options, |options, (x, value)| options.hint(x, *value));
        self.network.for_each_solution(&options, |values| found(Solution { outputs: &self.outputs, values }))
    }
}
