//! Propagating and solving a network.

mod answer;
mod bases;
mod classic;
mod conflict;
mod domain_of;
mod options;
mod oracle;
mod packed;
mod portfolio;
mod possible;
mod ranking;
mod reading;
mod search;
pub mod splitting;
pub(crate) mod steps;

use std::ops::ControlFlow;

pub(crate) use answer::Legend;
pub use answer::{Answer, Consistency, Solution, Statistics, Status};
pub use conflict::Conflict;
pub(crate) use options::thread_limits;
pub use options::{Cancel, Explain, Options, Phase, Strategy, interruptibly};
pub use possible::Possible;
pub(crate) use ranking::MAX_SETS;
use search::Request;
use tenon_kernel::Halt;

use crate::components::Configurator;
use crate::live::Live;
use crate::model::Model;
use crate::slab::Key;
use crate::{Error, Expr, Network, Result, Type, Var};

impl Network {
    /// Narrows the domains until no constraint removes another value. It does not search, so a consistent network may
    /// still have no solution.
    pub fn propagate(&mut self) -> Result<Consistency> {
        self.propagate_with(&Options::new())
    }

    /// [`propagate`](Self::propagate), within the time limit of `options` and until it is cancelled.
    pub fn propagate_with(&mut self, options: &Options) -> Result<Consistency> {
        self.model.check_stack()?;
        let limits = options.limits();
        let plain = if self.model.ring.is_used {
            self.propagate_equations(options)?.0
        } else {
            let Some(live) = Live::ensure(&mut self.live, &self.model, &limits) else {
                return Ok(Consistency::Unknown);
            };
            consistency(live.solver.propagate(&limits))?
        };
        if self.model.catalog.is_empty() || plain == Consistency::Unsatisfiable {
            return Ok(plain);
        }
        match self.relaxation(None, &options.within(&limits))? {
            Some((ground, _)) => ground.propagate_with(&options.within(&limits)),
            None => Ok(Consistency::Unknown),
        }
    }

    /// The values that `var` has left after [`propagate`](Self::propagate); none if the network is unsatisfiable.
    ///
    /// For an algebraic variable they are the members of the [`basis`](Self::basis) that mention it.
    pub fn domain<T: Type>(&mut self, var: Var<T>) -> Result<T::Set> {
        self.model.variable(var.key)?;
        if self.model.rank(var.key.index).is_some()
            && let Some(values) = self.basis(&Options::new())?.domain(&self.model, var.key.index)
        {
            return Ok(T::set(values, &self.model.interned));
        }
        let (consistency, declared) = (self.propagate()?, &self.model.variables[var.key.index].domain);
        let values =
            match (consistency, self.ground.as_mut().and_then(|ground| ground.live()).or(self.live.as_deref_mut())) {
                (Consistency::Unsatisfiable, _) | (_, None) => declared.none(),
                (_, Some(live)) => declared.report(&mut live.solver, live.views[var.key.index as usize]),
            };
        Ok(T::set(values, &self.model.interned))
    }

    /// Finds one solution, or a best one if there is an objective.
    pub fn solve(&mut self) -> Result<Answer> {
        self.solve_with(&Options::new())
    }

    /// Finds the solutions that `options` asks for, and keeps them in the answer. With an objective, it keeps the best.
    pub fn solve_with(&mut self, options: &Options) -> Result<Answer> {
        let (mut solutions, is_optimising) = (Vec::new(), self.model.objective.is_some() && !options.ignores_objective);
        let answer = self.for_each_solution(options, |solution| {
            if is_optimising {
                solutions.clear();
            }
            solutions.push(solution.clone());
            ControlFlow::Continue(())
        })?;
        Ok(Answer { solutions, ..answer })
    }

    /// Counts all solutions, or the most preferred ones, and ignores the objective. The other settings of `options` apply.
    pub fn count(&mut self, options: &Options) -> Result<Answer> {
        self.for_each_solution(&options.clone().all().ignore_objective(), |_| ControlFlow::Continue(()))
    }

    /// Asks why `claim` holds in every solution.
    ///
    /// If it does, the answer is unsatisfiable, and its [`conflict`](Answer::conflict) is a minimal set of constraints
    /// that forces the claim. If not, its solution is a counter-example.
    pub fn why(&mut self, claim: impl Into<Expr<bool>>, options: &Options) -> Result<Answer> {
        self.solve_with(
            &options
                .clone()
                .solutions(1)
                .ignore_objective()
                .ignore_preferences()
                .assume(!claim.into())
                .explain(Explain::Minimal),
        )
    }

    /// Shows each solution to `found` as it comes, and keeps none, so that memory stays flat. With an objective, each
    /// is better than the one before, and their number is not limited.
    pub fn for_each_solution(
        &mut self,
        options: &Options,
        mut found: impl FnMut(&Solution) -> ControlFlow<()>,
    ) -> Result<Answer> {
        self.admit(options)?;
        if let Some(delegate) = &options.delegate {
            return self.solve_through(&**delegate, options, &mut found);
        }
        let limits = options.limits();
        let mut answer = if !self.model.catalog.is_empty() {
            Configurator::new(&self.model, &mut self.ground, options)?.solve(&mut found)?
        } else if self.model.preferences > 0 && !options.ignores_preferences {
            self.solve_preferring(options, &mut found)?
        } else if options.presolve {
            let request = Request::new(&self.model, options)?;
            match request.suits_portfolio() {
                true => request.run_portfolio(&mut found)?,
                false => request.run_presolved(request.one_is_enough(), &mut found)?,
            }
        } else {
            let request = Request::new(&self.model, options)?;
            match Live::ensure(&mut self.live, &self.model, &limits) {
                Some(live) => request.run(&mut live.solver, &live.views, &mut found)?,
                None => request.unanswered(),
            }
        };
        if answer.status == Status::Unsatisfiable && options.explain != Explain::No {
            answer.conflict =
                Some(conflict::find(&Request::new(&self.model, &options.within(&limits))?, answer.statistics.work)?);
        }
        Ok(answer)
    }

    /// Checks that the expressions in `options` make sense in this network.
    fn admit(&mut self, options: &Options) -> Result<()> {
        self.model.check_stack()?;
        let guided = options.guide.iter().flat_map(|phase| &phase.xs).chain(options.hints.iter().map(|hint| &hint.0));
        guided.clone().try_for_each(|x| crate::algebra::refuse(&x.term))?;
        for term in guided.map(|x| &x.term).chain(options.assumptions.iter().map(|assumption| &assumption.term)) {
            self.model.admit(term)?;
        }
        Ok(())
    }
}

/// The variables that tell solutions apart.
pub(crate) fn outputs(model: &Model, options: &Options) -> Result<Vec<Key>> {
    Request::new(model, options).map(|request| request.outputs())
}

pub(crate) fn consistency(outcome: Result<(), Halt>) -> Result<Consistency> {
    match outcome {
        Ok(()) => Ok(Consistency::Consistent),
        Err(Halt::Conflict) => Ok(Consistency::Unsatisfiable),
        Err(Halt::Interrupted) => Ok(Consistency::Unknown),
        Err(Halt::Fault(fault)) => Err(Error::from_fault(fault)),
    }
}
