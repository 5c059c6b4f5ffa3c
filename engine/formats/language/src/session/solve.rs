//! Solving a session's network.

use std::ops::ControlFlow;

use tenon_network::{Answer, Error, Explain, Options, Status, filtered};

use super::outputs::objective_of;
use super::{Because, Found, Session, Solved};
use crate::fault::{Faults, Located, fault};
use crate::syntax::{Amount, Quoted};

/// A reply is kept in memory, so its list of solutions stops at this many values.
const MAX_VALUES: u64 = 5_000_000;

impl Session {
    /// Shows each solution to `found`, told apart by the outputs. `options` is asked once for each search.
    ///
    /// With an objective, each solution is better than the one before. With `lists_optima`, the optimal ones follow
    /// once that value is proved, and the answer is about them. That takes an integer objective.
    pub fn solve(
        &mut self,
        options: impl Fn() -> Options,
        lists_optima: bool,
        found: impl FnMut(Found) -> ControlFlow<()>,
    ) -> tenon_network::Result<Answer> {
        if let Some(cause) = &self.state.scope.names.undecided {
            return Ok(tenon_network::undecided(cause.to_string()));
        }
        if self.state.scope.names.outputs.iter().all(|output| output.attributes.is_empty()) {
            return self.search(options, lists_optima, found);
        }
        self.temporarily(|session| session.search(options, lists_optima, found))
    }

    fn search(
        &mut self,
        options: impl Fn() -> Options,
        lists_optima: bool,
        mut found: impl FnMut(Found) -> ControlFlow<()>,
    ) -> tenon_network::Result<Answer> {
        let outputs = &self.outputs().map_err(|fault| Error::Invalid(fault.cause))?;
        let wishes = &self.wishes();
        let is_projected = !self.state.scope.names.outputs.is_empty();
        let options = || {
            if is_projected {
                options().outputs(outputs.variables()).output_components(outputs.components())
            } else {
                options()
            }
        };
        let answer = self.network.for_each_solution(&options(), |solution| {
            let objective = objective_of(solution);
            (self.observer)(objective.as_ref());
            found(Found { outputs, wishes, solution, objective })
        })?;
        match (answer.status(), answer.objective(), self.network.objective()) {
            (Status::Optimal, Some(best), Some(objective)) if lists_optima => {
                let optima = filtered(options(), objective.eq(best)).ignore_objective().explain(Explain::No);
                self.network.for_each_solution(&optima, |solution| {
                    (self.observer)(None);
                    found(Found { outputs, wishes, solution, objective: None })
                })
            }
            _ => Ok(answer),
        }
    }

    /// Whether there is an objective, and it is a real.
    pub fn has_real_objective(&self) -> bool {
        self.network.has_objective() && self.network.objective().is_none()
    }

    pub(super) fn answer(&mut self, amount: Amount, assumptions: &[Quoted], at: usize) -> Result<Solved, Faults> {
        let conditions = assumptions.iter().map(|assumption| self.condition(&assumption.node));
        let conditions = conditions.collect::<Result<Vec<_>, _>>()?;
        let limit = match amount {
            Amount::One => 1,
            Amount::UpTo(limit) => limit,
            Amount::Count => u64::MAX,
        };
        let (limits, effort) = (self.options(), self.settings.conflict);
        let options = || conditions.iter().fold(limits().solutions(limit).explain(effort), Options::assume);
        if amount == Amount::Count && self.has_real_objective() {
            Err(fault(at, "the optima of a real objective have no count").mend("first `retract objective;`"))?;
        }
        let lists_optima = amount != Amount::One && !self.has_real_objective();
        let mut solutions = (amount != Amount::Count).then(Vec::new);
        let (mut count, mut values, mut objective, mut is_optimal) = (0, 0, None, false);
        let (mut violated, mut bases) = (None, Vec::new());
        let answer = self.solve(options, lists_optima, |found| {
            let is_first_optimum = found.objective.is_none() && objective.is_some() && !is_optimal;
            if found.objective.is_some() || is_first_optimum {
                (count, values, objective, is_optimal) =
                    (0, 0, found.objective.clone().or(objective.take()), is_first_optimum);
                solutions.iter_mut().for_each(Vec::clear);
                bases.clear();
            }
            count += 1;
            if count == 1 {
                violated = found.violated();
            }
            if let Some(solutions) = &mut solutions {
                let bindings = found.bindings();
                values += bindings.iter().map(|(_, value)| value.leaves().count() as u64).sum::<u64>() + 1;
                solutions.push(bindings);
                bases.push(found.solution.basis().to_vec());
            }
            if values > MAX_VALUES && count > 1 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        let answer = answer.at(at)?;
        let status = match answer.status() {
            Status::Approximate => Status::Approximate,
            _ if is_optimal => Status::Optimal,
            // The optimum was proved, and then a limit stopped the listing at once.
            Status::Unknown if count > 0 => Status::Optimal,
            status => status,
        };
        let conflict = self.because(&answer, assumptions);
        let (gap, cause) = (answer.gap(), answer.cause().map(str::to_owned));
        Ok(Solved {
            status,
            complete: answer.is_complete(),
            count,
            objective,
            gap,
            cause,
            lists_optima,
            solutions,
            bases,
            violated,
            conflict,
        })
    }

    pub(super) fn because(&self, answer: &Answer, assumptions: &[Quoted]) -> Option<Because> {
        let conflict = answer.conflict()?;
        // One that is gone only defined an output, and so ruled nothing out.
        let name = |&constraint| self.network.constraint_name(constraint).ok().map(str::to_owned);
        let assumed = conflict.assumptions().iter().filter_map(|&index| assumptions.get(index));
        Some(Because {
            constraints: conflict.constraints().iter().filter_map(name).collect(),
            assumptions: assumed.map(|assumption| assumption.text.to_owned()).collect(),
            minimal: conflict.is_minimal(),
        })
    }
}
