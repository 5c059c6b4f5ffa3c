//! One search: from the options to the kernel's terms, and from the kernel's assignments to checked solutions.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Instant;

use rustc_hash::FxHashSet;
use tenon_kernel::{Domains, Ending, Goal, Limits, Lit, Search, Solver, View};

use super::answer::Legend;
use super::{Answer, Options, Phase, Solution, Statistics, Status, Strategy};
use crate::check::{Evaluator, narrow};
use crate::expr::Term;
use crate::lower::{Compiled, Lowering, conjuncts, strings, suitable_strategy};
use crate::model::{Model, Objective};
use crate::slab::Key;
use crate::value::Sort;
use crate::values::Values;
use crate::{Error, Result, Value};

pub(super) struct Request<'a> {
    pub model: &'a Model,
    pub options: &'a Options,
    variables: Vec<Key>,
    pub constraints: Vec<Key>,
    /// The constraints and the assumptions, taken apart.
    pub conjuncts: Vec<&'a Term>,
    objective: Option<&'a Objective>,
    pub limits: Limits,
    pub max_work: Option<u64>,
    began: Instant,
}

impl<'a> Request<'a> {
    pub fn new(model: &'a Model, options: &'a Options) -> Result<Self> {
        let (began, limits) = (Instant::now(), options.limits());
        options.outputs.iter().flatten().try_for_each(|var| model.variable(var.0).map(drop))?;
        let constraints = model.constraints.keys();
        let stated = constraints.iter().map(|key| &model.constraints[key.index].term);
        let conjuncts = conjuncts(stated.chain(options.assumptions.iter().map(|assumption| &assumption.term)));
        let objective = model.objective.as_ref().filter(|_| !options.ignores_objective);
        Ok(Self {
            model,
            options,
            variables: model.variables.keys(),
            constraints,
            conjuncts,
            objective,
            limits,
            max_work: None,
            began,
        })
    }

    /// Whether any one of several symmetric solutions will do.
    pub fn one_is_enough(&self) -> bool {
        let is_free = self.options.strategy != Strategy::Guided && self.options.hints.is_empty();
        is_free && (self.options.solutions == 1 || self.objective.is_some())
    }

    /// Searches a presolved copy of the model.
    pub fn run_presolved(
        &self,
        one_is_enough: bool,
        found: &mut dyn FnMut(&Solution) -> ControlFlow<()>,
    ) -> Result<Answer> {
        match Compiled::new(self.model, &self.conjuncts, one_is_enough, &self.limits) {
            Some(mut compiled) => self.run(&mut compiled.solver, &compiled.views, found),
            None => Ok(self.unanswered()),
        }
    }

    fn unanswered(&self) -> Answer {
        let statistics = Statistics { time: self.began.elapsed(), ..Statistics::default() };
        Answer {
            status: Status::Unknown,
            complete: false,
            count: 0,
            objective: None,
            solutions: Vec::new(),
            statistics,
            conflict: None,
        }
    }

    pub fn run(
        &self,
        solver: &mut Solver,
        views: &[View],
        found: &mut dyn FnMut(&Solution) -> ControlFlow<()>,
    ) -> Result<Answer> {
        let mut answer = self.unanswered();
        if self.options.solutions == 0 {
            return Ok(answer);
        }
        let before = solver.statistics();
        let (group, search) = solver.group(|solver| self.prepare(solver, views));
        let (mut solution, mut error) = (self.blank_solution(), None);
        let text = strings::reader(solver);
        let ending = solver.solve(&search, &mut |domains| {
            if let Err(cause) = self.read_and_check(domains, views, &text, &mut solution) {
                error = Some(cause);
                return ControlFlow::Break(());
            }
            (answer.count, answer.objective) = (answer.count + 1, solution.objective);
            found(&solution)?;
            let is_enough = solution.objective.is_none() && answer.count >= self.options.solutions;
            if is_enough { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        if solver.is_editable() {
            solver.retract(group);
        }
        answer.complete = matches!(ending.map_err(Error::from_fault)?, Ending::Exhausted { .. });
        answer.status = match (answer.count, answer.complete) {
            (0, true) => Status::Unsatisfiable,
            (0, false) => Status::Unknown,
            (_, true) if answer.objective.is_some() => Status::Optimal,
            _ => Status::Satisfiable,
        };
        let after = solver.statistics();
        answer.statistics = Statistics {
            decisions: after.decisions - before.decisions,
            conflicts: after.conflicts - before.conflicts,
            propagations: after.propagations - before.propagations,
            restarts: after.restarts - before.restarts,
            nogoods: after.nogoods - before.nogoods,
            time: self.began.elapsed(),
            work: after.work - before.work,
        };
        error.map_or(Ok(answer), Err)
    }

    fn prepare(&self, solver: &mut Solver, views: &[View]) -> Search {
        let options = self.options;
        let mut seen = FxHashSet::default();
        let stated = self.variables.iter().map(|key| views[key.index as usize]);
        let focus: Vec<View> = stated.filter(|&x| solver.constant(x).is_none() && seen.insert(x.split().1)).collect();
        let outputs = match &options.outputs {
            _ if options.solutions == 1 || self.objective.is_some() => Vec::new(),
            Some(outputs) => self.telling_apart(outputs.iter().map(|var| var.0), solver, views),
            None => self.telling_apart(self.variables.iter().copied(), solver, views),
        };
        let mut lowering = Lowering::new(solver, views, &self.model.interned);
        if !options.presolve {
            options.assumptions.iter().for_each(|assumption| lowering.post(Lit::TRUE, &assumption.term));
        }
        let goal = match self.objective {
            Some(objective) => {
                let view = lowering.objective(&objective.term);
                Goal::Minimize(if objective.maximize { -view } else { view })
            }
            None => Goal::Enumerate(outputs),
        };
        let phase = |phase: &Phase| tenon_kernel::Phase {
            views: phase.xs.iter().map(|x| lowering.unchecked_view(&x.term)).collect(),
            variable: phase.variable,
            value: phase.value,
        };
        Search {
            goal,
            focus,
            guide: options.guide.iter().map(phase).collect(),
            hints: options.hints.iter().map(|(x, value)| (lowering.unchecked_view(&x.term), *value)).collect(),
            restarts: options.restarts,
            strategy: self.strategy(),
            seed: options.seed,
            limits: self.limits.clone(),
            max_work: self.max_work,
            ..Search::default()
        }
    }

    /// The views that tell the values of `variables` apart.
    fn telling_apart(&self, variables: impl Iterator<Item = Key>, solver: &mut Solver, views: &[View]) -> Vec<View> {
        let (mut outputs, mut seen) = (Vec::new(), FxHashSet::default());
        for key in variables {
            let x = views[key.index as usize];
            match self.model.variables[key.index].sort {
                _ if solver.constant(x).is_some() || !seen.insert(x.split().1) => {}
                Sort::Text => outputs.extend(strings::outputs(solver, x)),
                _ => outputs.push(x),
            }
        }
        outputs
    }

    fn strategy(&self) -> tenon_kernel::Strategy {
        match self.options.strategy {
            Strategy::Learning => tenon_kernel::Strategy::Learning,
            Strategy::WeightedDegree => tenon_kernel::Strategy::Weighted,
            Strategy::Guided => tenon_kernel::Strategy::Guided,
            Strategy::Auto => suitable_strategy(&self.conjuncts),
        }
    }

    fn blank_solution(&self) -> Solution {
        let mut variables = vec![(0, Sort::Int); self.model.variables.places()];
        for key in &self.variables {
            variables[key.index as usize] = (key.stamp, self.model.variables[key.index].sort.clone());
        }
        let values = vec![0; variables.len()];
        Solution {
            values,
            extras: Vec::new(),
            objective: None,
            legend: Arc::new(Legend { variables, interned: self.model.interned.clone() }),
        }
    }

    fn read_and_check(
        &self,
        domains: &Domains,
        views: &[View],
        text: &impl Fn(i64) -> Option<String>,
        solution: &mut Solution,
    ) -> Result<()> {
        solution.extras.clear();
        for key in &self.variables {
            let value = domains.min(views[key.index as usize]);
            solution.values[key.index as usize] = match &self.model.variables[key.index].domain {
                Values::Codes(codes) if codes.contains(value) => value,
                Values::Strings(language)
                    if let Some(text) = text(value)
                        && language.contains(&text)? =>
                {
                    solution.extras.push(Value::String(text));
                    solution.extras.len() as i64 - 1
                }
                _ => return Err(Error::WrongSolution("a declared domain".into())),
            };
        }
        let mut evaluator = Evaluator::new(&solution.values, &solution.extras, &self.model.interned);
        let stated = self.constraints.iter().map(|key| (&self.model.constraints[key.index].term, Some(key.index)));
        for (term, index) in stated.chain(self.options.assumptions.iter().map(|assumption| (&assumption.term, None))) {
            if !evaluator.holds(term)? {
                let violated = index.map_or("an assumption".into(), |index| self.model.describe(index));
                return Err(evaluator.overflow().unwrap_or(Error::WrongSolution(violated)));
            }
        }
        if let Some(objective) = self.objective {
            let value =
                evaluator.value(&objective.term)?.ok_or_else(|| Error::WrongSolution("the objective".into()))?;
            solution.objective = Some(narrow(value)?);
        }
        Ok(())
    }
}
