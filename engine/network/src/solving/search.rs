//! One search: from the options to the kernel's terms, and from the kernel's assignments to checked solutions.

use std::borrow::Cow;
use std::ops::ControlFlow;
use std::time::Instant;

use rustc_hash::FxHashSet;
use tenon_constraints::reals::{self, Findings, Task};
use tenon_domains::polynomial::Unknown;
use tenon_kernel::{Algorithm, Atom, Ending, Goal, Limits, Lit, Member, Search, Solver, View};

use super::bases::Bases;
use super::packed::Packed;
use super::reading::Reader;
use super::{Answer, Options, Phase, Solution, Statistics, Status, Strategy, classic};
use crate::expr::Term;
use crate::lower::{Compiled, Lowering, conjuncts, strings, suitable_strategy};
use crate::model::{Model, Objective};
use crate::slab::Key;
use crate::value::Sort;
use crate::{Error, Result};

#[derive(Clone)]
pub(super) struct Request<'a> {
    pub model: &'a Model,
    pub options: &'a Options,
    pub variables: Vec<Key>,
    pub constraints: Vec<Key>,
    /// The constraints and the assumptions, taken apart.
    pub conjuncts: Vec<&'a Term>,
    pub objective: Option<&'a Objective>,
    pub limits: Limits,
    pub max_work: Option<u64>,
    /// Atoms of the solver that hold for one run.
    pub assumed: Vec<Atom>,
    /// Its place in a portfolio.
    pub member: Option<Member>,
    pub began: Instant,
}

impl<'a> Request<'a> {
    pub fn new(model: &'a Model, options: &'a Options) -> Result<Self> {
        let (began, limits) = (Instant::now(), options.limits());
        options.admit()?;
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
            max_work: options.max_work,
            assumed: Vec::new(),
            member: None,
            began,
        })
    }

    /// Whether any one of several symmetric solutions will do.
    pub fn one_is_enough(&self) -> bool {
        let is_free = self.options.strategy != Strategy::Guided && self.options.hints.is_empty();
        is_free && (self.options.solutions == 1 || self.objective.is_some())
    }

    /// The variables that tell solutions apart. By default, those are all but the hidden ones, whose names start with `?`.
    pub fn outputs(&self) -> Vec<Key> {
        let is_hidden =
            |key: &Key| self.model.variables[key.index].name.as_ref().is_some_and(|name| name.starts_with('?'));
        match &self.options.outputs {
            Some(outputs) => outputs.iter().map(|var| var.0).collect(),
            None => self.variables.iter().copied().filter(|key| !is_hidden(key)).collect(),
        }
    }

    /// Searches a presolved copy of the model.
    pub fn run_presolved(
        &self,
        one_is_enough: bool,
        found: &mut dyn FnMut(&Solution) -> ControlFlow<()>,
    ) -> Result<Answer> {
        if let Some(algorithm) = self.algorithm() {
            return classic::solve(self, algorithm, found);
        }
        match Compiled::new(self.model, &self.conjuncts, one_is_enough, &self.limits) {
            Some(mut compiled) => self.run(&mut compiled.solver, &compiled.views, found),
            None => Ok(self.unanswered()),
        }
    }

    /// A search with a budget of work serves an explanation, and is never a classic one.
    fn algorithm(&self) -> Option<Algorithm> {
        self.options.algorithm.filter(|_| self.max_work.is_none())
    }

    pub fn unanswered(&self) -> Answer {
        let statistics = Statistics { time: self.began.elapsed(), ..Statistics::default() };
        Answer { statistics, ..Answer::unknown() }
    }

    pub fn run(
        &self,
        solver: &mut Solver,
        views: &[View],
        found: &mut dyn FnMut(&Solution) -> ControlFlow<()>,
    ) -> Result<Answer> {
        if let Some(algorithm) = self.algorithm() {
            return classic::solve(self, algorithm, found);
        }
        let mut answer = self.unanswered();
        if self.options.solutions == 0 {
            return Ok(answer);
        }
        let before = solver.statistics();
        let mut views = Cow::from(views);
        let (group, (mut search, findings, bases)) = solver.group(|solver| self.prepare(solver, &mut views));
        let views = &*views;
        let (mut reader, mut error) = (Reader::new(self, strings::reader(solver), solver, views), None);
        reader.bases = bases;
        let mut report = |answer: &mut Answer, solution: &Solution| {
            (answer.count, answer.objective) = (answer.count + 1, solution.objective);
            answer.real_objective.clone_from(&solution.real_objective);
            found(solution)?;
            let is_enough = self.objective.is_none() && answer.count >= self.options.solutions;
            if is_enough { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let mut take = |code: &dyn Fn(usize) -> i64| {
            let witness = findings.as_ref().map(Findings::witness);
            match reader.read(views, code, witness.as_ref(), false) {
                Ok(Some(solution)) => report(&mut answer, solution),
                Ok(None) => reader.unknown.map_or(ControlFlow::Continue(()), |_| ControlFlow::Break(())),
                Err(cause) => {
                    error = Some(cause);
                    ControlFlow::Break(())
                }
            }
        };
        let mut packed = Packed::new(self, solver, views, &search);
        search.takes_subtrees = packed.is_some();
        let ending = solver.solve(&search, &mut |domains| match &mut packed {
            Some(packed) if packed.is_open(domains) => packed.list(domains, &mut |values| take(&|index| values[index])),
            _ => take(&|index| domains.min(views[index])),
        });
        let (proved, summary) = (answer.count, findings.as_ref().map(Findings::summary).unwrap_or_default());
        let mut is_whole = matches!(ending, Ok(Ending::Exhausted { .. })) && summary.cause.is_none();
        if !matches!(ending, Ok(Ending::Stopped) | Err(_)) && (proved == 0 || self.objective.is_none()) {
            for (codes, witness) in &summary.approximations {
                // The checker's enclosures may refute a box that those of search did not.
                let solution = reader.read(views, |index| codes[index], Some(witness), true);
                if solution.ok().flatten().is_some_and(|solution| report(&mut answer, solution).is_break())
                    || reader.unknown.is_some()
                {
                    is_whole = false;
                    break;
                }
            }
        }
        if solver.is_editable() {
            solver.retract(group);
        }
        let is_in_doubt = summary.has_doubt && (self.objective.is_some() || answer.count == 0);
        answer.complete = is_whole && !is_in_doubt;
        if let Ok(Ending::Exhausted { core }) = &ending {
            answer.core.clone_from(core);
        }
        answer.cause = match ending.map_err(Error::from_fault)? {
            _ if let Some(cause) = reader.unknown => (cause != Unknown::Interrupted).then(|| cause.to_string()),
            _ if summary.cause.is_some() => summary.cause.map(String::from),
            Ending::Undecided(cause) => Some(cause),
            _ => (is_whole && is_in_doubt).then(|| reals::UNPROVED.into()),
        };
        answer.status = match answer.count {
            1.. if proved == 0 => Status::Approximate,
            count => Status::of(count, answer.complete, self.objective.is_some()),
        };
        answer.gap = summary.gap.filter(|_| answer.status == Status::Optimal);
        let after = solver.statistics();
        answer.statistics = Statistics {
            decisions: after.decisions - before.decisions,
            conflicts: after.conflicts - before.conflicts,
            propagations: after.propagations - before.propagations,
            restarts: after.restarts - before.restarts,
            nogoods: after.nogoods - before.nogoods,
            time: self.began.elapsed(),
            work: after.work - before.work,
            ..Statistics::default()
        };
        error.map_or(Ok(answer), Err)
    }

    /// Adds to the `watched` views, which are those of the variables, any others that reading a solution needs.
    pub(super) fn prepare(
        &self,
        solver: &mut Solver,
        watched: &mut Cow<'_, [View]>,
    ) -> (Search, Option<Findings>, Option<Bases<'_>>) {
        let (options, views) = (self.options, &**watched);
        let mut seen = FxHashSet::default();
        let stated = self.variables.iter().map(|key| views[key.index as usize]);
        let focus: Vec<View> = stated.filter(|&x| solver.constant(x).is_none() && seen.insert(x.split().1)).collect();
        let is_listing = options.solutions != 1 && self.objective.is_none();
        let outputs =
            if is_listing { self.telling_apart(self.outputs().into_iter(), solver, views) } else { Vec::new() };
        let mut lowering = Lowering::new(solver, views, &self.model.interned);
        if !options.presolve {
            options.assumptions.iter().for_each(|assumption| lowering.post(Lit::TRUE, &assumption.term));
        }
        let mut real_objective = None;
        let goal = match self.objective {
            Some(Objective { term, maximize, is_real: true }) => {
                Goal::Minimize(real_objective.insert(lowering.real_objective(term, *maximize)).view())
            }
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
        let mut search = Search {
            goal,
            focus,
            guide: options.guide.iter().map(phase).collect(),
            hints: options.hints.iter().map(|(x, value)| (lowering.unchecked_view(&x.term), *value)).collect(),
            restarts: options.restarts,
            strategy: self.strategy(),
            seed: options.seed ^ (self.member.as_ref().map_or(0, |member| member.index() as u64) << 32),
            member: self.member.clone(),
            takes_subtrees: false,
            limits: self.limits.clone(),
            max_work: self.max_work,
            assumptions: self.assumed.clone(),
        };
        let bases = self.model.ring.is_used.then(|| {
            let listed = if let (Goal::Enumerate(outputs), true) = (&mut search.goal, is_listing) {
                Some(outputs)
            } else {
                None
            };
            Bases::new(self, solver, watched.to_mut(), listed)
        });
        let findings =
            reals::are_in(solver).then(|| reals::explore(solver, self.task(&search, watched, real_objective)));
        (search, findings, bases)
    }

    fn task(&self, search: &Search, views: &[View], objective: Option<reals::Objective>) -> Task {
        let real_keys = self.variables.iter().filter(|key| self.model.variables[key.index].sort == Sort::Real);
        let real_views: FxHashSet<View> = real_keys.map(|key| views[key.index as usize]).collect();
        let outputs = if let Goal::Enumerate(outputs) = &search.goal { &outputs[..] } else { &[] };
        let (listed, key) = outputs.iter().partition(|x| real_views.contains(x));
        Task {
            precision: self.options.precision,
            gap: self.options.gap,
            objective,
            is_optimising: self.objective.is_some(),
            listed,
            key,
            wants_all: self.options.solutions == u64::MAX,
            watched: Some(views.to_vec()),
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
            // One member of a portfolio is enough to follow the guide.
            Strategy::Guided if self.member.as_ref().is_none_or(|member| member.index() == 0) => {
                tenon_kernel::Strategy::Guided
            }
            Strategy::Auto | Strategy::Guided => suitable_strategy(&self.conjuncts),
        }
    }
}
