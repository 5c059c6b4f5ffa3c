//! Deciding many subsets of one list of constraints.

use std::ops::ControlFlow;

use tenon_constraints::algebra::{Algebra, Sizes};
use tenon_constraints::reals::{self, Task};
use tenon_kernel::{Atom, Ending, Limits, Lit, Search, Solver, View};

use crate::expr::Term;
use crate::lower::{Compiled, Lowering, conjuncts, suitable_strategy};
use crate::model::{Model, variables_of};
use crate::{Error, Options, Result};

/// The work after which a check first turns from one way of solving to the other.
const FIRST_TURN: u64 = 30_000;
/// What lowering one conjunct counts as.
const WORK_PER_CONJUNCT: u64 = 40;

pub(super) enum Verdict {
    Satisfiable,
    /// By these terms, ascending.
    Refuted(Vec<usize>),
    Unknown,
}

/// Decides subsets of the terms. One solver with a guard on each term gives cores and learns from check to check; a
/// fresh one with presolve sees cliques and matrices. They take turns, with ever more work for each.
pub(super) struct Oracle<'a> {
    model: &'a Model,
    terms: &'a [&'a Term],
    limits: &'a Limits,
    sizes: Sizes,
    budget: u64,
    /// The solver, and the guards of the terms that it holds, by ascending term.
    guarded: Option<(Solver, Vec<(usize, Lit)>)>,
    prefers_presolve: bool,
}

impl<'a> Oracle<'a> {
    /// All checks together do about `budget` work at most.
    pub fn new(model: &'a Model, terms: &'a [&'a Term], limits: &'a Limits, sizes: Sizes, budget: u64) -> Self {
        Self { model, terms, limits, sizes, budget, guarded: None, prefers_presolve: false }
    }

    /// `subset` lists terms by index, ascending.
    pub fn check(&mut self, subset: &[usize]) -> Result<Verdict> {
        let mut work = FIRST_TURN + WORK_PER_CONJUNCT * subset.len() as u64;
        while self.budget > 0 && !self.limits.reached() {
            let search =
                Search { limits: self.limits.clone(), max_work: Some(work.min(self.budget)), ..Search::default() };
            let verdict = if self.prefers_presolve {
                self.ask_presolved(subset, search)
            } else {
                self.ask_guarded(subset, search)
            }?;
            if !matches!(verdict, Verdict::Unknown) {
                return Ok(verdict);
            }
            self.prefers_presolve = !self.prefers_presolve;
            work = work.saturating_mul(2);
        }
        Ok(Verdict::Unknown)
    }

    fn ask_guarded(&mut self, subset: &[usize], search: Search) -> Result<Verdict> {
        let guard = |guards: &[(usize, Lit)], index: &usize| {
            Some(guards[guards.binary_search_by_key(index, |entry| entry.0).ok()?].1)
        };
        let holds_all = |(_, guards): &(_, Vec<_>)| subset.iter().all(|index| guard(guards, index).is_some());
        let (mut solver, guards) = self.guarded.take().filter(holds_all).unwrap_or_else(|| self.guard(subset));
        if self.limits.reached() {
            return Ok(Verdict::Unknown);
        }
        let assumptions = subset.iter().filter_map(|index| guard(&guards, index)).map(Atom::Lit).collect();
        let verdict = match self.run(&mut solver, &Search { assumptions, ..search })? {
            Ending::Exhausted { core } => Verdict::Refuted(core.into_iter().map(|at| subset[at]).collect()),
            Ending::Stopped => Verdict::Satisfiable,
            Ending::Interrupted | Ending::Undecided(_) => Verdict::Unknown,
        };
        // Each solution assigns every variable, so a solver that is much larger than the conflict is not worth keeping.
        self.guarded = Some(match &verdict {
            Verdict::Refuted(core) if 4 * core.len() < guards.len() => self.guard(core),
            _ => (solver, guards),
        });
        Ok(verdict)
    }

    /// A solver with these terms and their variables alone.
    fn guard(&mut self, subset: &[usize]) -> (Solver, Vec<(usize, Lit)>) {
        let mut solver = Solver::fixed();
        let views = declare(self.model, subset.iter().map(|&index| self.terms[index]), &mut solver);
        let guards: Vec<(usize, Lit)> = subset.iter().map(|&index| (index, solver.new_bool())).collect();
        let mut lowering = Lowering::new(&mut solver, &views, &self.model.interned);
        for batch in guards.chunks(16).take_while(|_| !self.limits.reached()) {
            batch.iter().for_each(|&(index, guard)| lowering.post(guard, self.terms[index]));
        }
        judge_reals(&mut solver);
        self.budget = self.budget.saturating_sub(WORK_PER_CONJUNCT * subset.len() as u64);
        (solver, guards)
    }

    fn ask_presolved(&mut self, subset: &[usize], search: Search) -> Result<Verdict> {
        let conjuncts = conjuncts(subset.iter().map(|&index| self.terms[index]));
        let Some(Compiled { mut solver, views }) = Compiled::new(self.model, &conjuncts, true, self.limits) else {
            return Ok(Verdict::Unknown);
        };
        judge_reals(&mut solver);
        self.budget = self.budget.saturating_sub(WORK_PER_CONJUNCT * (conjuncts.len() + views.len()) as u64);
        Ok(
            match self.run(&mut solver, &Search { focus: views, strategy: suitable_strategy(&conjuncts), ..search })? {
                Ending::Exhausted { .. } => Verdict::Refuted(subset.to_vec()),
                Ending::Stopped => Verdict::Satisfiable,
                Ending::Interrupted | Ending::Undecided(_) => Verdict::Unknown,
            },
        )
    }

    fn run(&mut self, solver: &mut Solver, search: &Search) -> Result<Ending> {
        if self.model.ring.is_used {
            Algebra::of(solver).begin(self.sizes);
        }
        let before = solver.statistics().work;
        let ending = solver.solve(search, &mut |_| ControlFlow::Break(())).map_err(Error::from_fault)?;
        self.budget = self.budget.saturating_sub(1 + solver.statistics().work - before);
        // More work would not help.
        self.budget *= u64::from(!matches!(ending, Ending::Undecided(_)));
        Ok(ending)
    }
}

/// Makes a solution of the fixed `solver` need a proof that its reals have values. All constraints must be posted.
pub(super) fn judge_reals(solver: &mut Solver) {
    if reals::are_in(solver) {
        reals::explore(solver, Task { precision: Options::new().precision, ..Task::default() });
    }
}

/// Views for the variables of `terms`, by index.
pub(super) fn declare<'t>(model: &Model, terms: impl Iterator<Item = &'t Term>, solver: &mut Solver) -> Vec<View> {
    let mut indices: Vec<u32> = terms.flat_map(variables_of).collect();
    indices.sort_unstable();
    indices.dedup();
    let mut views = vec![View::constant(0); model.variables.places()];
    indices.into_iter().for_each(|index| views[index as usize] = model.variables[index].domain.declare(solver));
    views
}
