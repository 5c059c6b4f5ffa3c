//! A problem as a network, and the network's solutions as terms.
//!
//! Each slot of each variable is an integer variable over the codes of its terms (`line`). Slots that are tied by an
//! equality may share one (`layout`), as do the slots of a tuple that nothing looks at (`catalog`). Each source is a
//! Boolean (`sources`), which solutions are not told apart by.

mod builder;
mod catalog;
mod layout;
mod line;
mod part;
mod sources;

use std::ops::ControlFlow;

use tenon_network::{Answer, Error, Network, Options, Result, Solution, Var};

use self::builder::Builder;
use self::layout::Layout;
pub(crate) use self::part::Part;
pub(crate) use self::sources::Sources;
use crate::{Checker, Problem, Term};

/// Finds out whether `part` has a solution, unless that takes more than about `max_work`.
pub(crate) fn decide(part: Part, options: &Options, max_work: u64) -> Result<Answer> {
    let (problem, layout) = (part.problem, Layout::new(part));
    let (network, _) = Builder::new(problem, &layout)?.finish()?;
    tenon_network::decide(&network, &options.clone().solutions(1).presolve(true), max_work)
}

/// A problem with the network that stands for it. The network's constraints are named `FILE:LINE:COLUMN`.
#[derive(Debug)]
pub struct Lowered<'a> {
    problem: &'a Problem,
    layout: Layout<'a>,
    network: Network,
    /// The variable of each slot.
    codes: Vec<Var<i64>>,
}

impl<'a> Lowered<'a> {
    /// Builds the network for `problem`.
    pub fn new(problem: &'a Problem) -> Result<Self> {
        let layout = Layout::new(Part::whole(problem));
        let (network, codes) = Builder::new(problem, &layout)?.finish()?;
        Ok(Self { problem, layout, network, codes })
    }

    /// Shows each solution to `found` once: the values of all variables, laid end to end.
    ///
    /// Each has passed the [`Checker`]. One that does not is withheld, and ends the search with an error.
    pub fn for_each_solution(
        &mut self,
        options: Options,
        mut found: impl FnMut(&[Term]) -> ControlFlow<()>,
    ) -> Result<Answer> {
        let Self { problem, layout, network, codes } = self;
        let mut outputs: Vec<tenon_network::AnyVar> = codes.iter().map(Into::into).collect();
        outputs.sort_unstable();
        outputs.dedup();

        let (mut checker, mut terms, mut error) = (Checker::new(problem), Vec::new(), None);
        let mut decode = |solution: &Solution, terms: &mut Vec<Term>| {
            terms.clear();
            for (slot, &code) in codes.iter().enumerate() {
                terms.push(layout.line(slot).term(&problem.terms, solution.get(code)?));
            }
            for (&variable, catalog) in &layout.catalogs {
                let first = layout.starts[variable];
                catalog.complete(&problem.terms, &mut terms[first..], solution.get(codes[first + catalog.free[0]])?);
            }
            checker.check(terms).map_err(|violation| Error::WrongSolution(format!("{} ({violation})", problem.file)))
        };
        let answer =
            network.for_each_solution(&options.outputs(outputs), |solution| match decode(solution, &mut terms) {
                Ok(()) => found(&terms),
                Err(cause) => {
                    error = Some(cause);
                    ControlFlow::Break(())
                }
            })?;
        error.map_or(Ok(answer), Err)
    }
}
