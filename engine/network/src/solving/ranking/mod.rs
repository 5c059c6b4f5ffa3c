//! Finding the solutions that keep preferences best: the constraint hierarchies of CHAL.
//!
//! Each preference gets a literal that enforces it. Searches under assumptions on those literals find what can be kept,
//! `maximal` by correction sets and `weighted` by cores. Both leave clauses behind that only the best solutions satisfy,
//! and an ordinary search in the same solver then lists or optimises those.

mod maximal;
mod weighted;

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use tenon_kernel::{Atom, Lit, Solver, View};

use super::search::Request;
use super::{Answer, Explain, Options, Possible, Solution, Statistics, Status, Strategy};
use crate::components::Configurator;
use crate::expr::Op;
use crate::live::Live;
use crate::lower::{Compiled, Lowering};
use crate::model::{Model, has_operator};
use crate::value::Sort;
use crate::{Comparator, Constraint, Error, Network, Result};

/// Listing the sets of preferences that can be kept stops at this many.
pub(crate) const MAX_SETS: u64 = 10_000;

/// A search that takes more work than this may last until the time limit, so a fair solution is secured first.
const QUICK_WORK: u64 = 2_000_000;
/// What that may spend on each preference.
const GREEDY_WORK: u64 = 50_000;

struct Wish {
    constraint: Constraint,
    weight: u64,
    /// Implies the preference.
    kept: Lit,
}

/// Why ranking stopped short.
enum Stop {
    /// There is no solution at all.
    Unsatisfiable,
    /// A limit came first, or else this is the cause.
    Undecided(Option<String>),
    Failed(Error),
}

enum Reply {
    /// A solution, by the preferences that it gives up, oldest first.
    Found(Vec<Constraint>),
    /// Assumptions, by position, that cannot hold together.
    Core(Vec<usize>),
}

struct Ranker<'a> {
    /// A request for any one solution.
    probe: Request<'a>,
    solver: &'a mut Solver,
    views: &'a [View],
    /// The strongest first.
    levels: &'a [Vec<Wish>],
    /// The solution that gives up the least weight so far, level by level.
    best: Option<(Vec<u128>, Solution)>,
    has_been_greedy: bool,
    statistics: Statistics,
}

impl Ranker<'_> {
    /// Searches under `assumed`. It is undecided if that takes more than `max_work`.
    fn ask(&mut self, assumed: Vec<Atom>, max_work: Option<u64>) -> Result<Reply, Stop> {
        (self.probe.assumed, self.probe.max_work) = (assumed, max_work);
        let mut found = None;
        let answer = self.probe.run(self.solver, self.views, &mut |solution| {
            found = Some(solution.clone());
            ControlFlow::Break(())
        });
        let answer = answer.map_err(Stop::Failed)?;
        self.statistics.add(&answer.statistics);
        let Some(solution) = found else {
            return if answer.complete { Ok(Reply::Core(answer.core)) } else { Err(Stop::Undecided(answer.cause)) };
        };
        let (violated, is_proved) = (solution.violated.clone(), !solution.is_approximate);
        let lost = |wish: &&Wish| violated.binary_search(&wish.constraint).is_ok();
        let cost = |level: &Vec<Wish>| level.iter().filter(lost).map(|wish| u128::from(wish.weight)).sum();
        let costs: Vec<u128> = self.levels.iter().map(cost).collect();
        if self.best.as_ref().is_none_or(|(least, best)| (!is_proved, &costs) < (best.is_approximate, least)) {
            self.best = Some((costs, solution));
        }
        if is_proved { Ok(Reply::Found(violated)) } else { Err(Stop::Undecided(answer.cause)) }
    }

    /// Searches under `assumed` for as long as it takes.
    fn settle(&mut self, assumed: Vec<Atom>) -> Result<Reply, Stop> {
        if self.best.is_some() && !self.has_been_greedy {
            match self.ask(assumed.clone(), Some(QUICK_WORK)) {
                Err(Stop::Undecided(_)) => self.be_greedy()?,
                reply => return reply,
            }
        }
        self.ask(assumed, None)
    }

    /// Keeps each preference that a short search can add, the strongest first. It only improves `best`.
    fn be_greedy(&mut self) -> Result<(), Stop> {
        self.has_been_greedy = true;
        let (mut kept, mut violated): (Vec<Atom>, Option<Vec<Constraint>>) = (Vec::new(), None);
        for level in self.levels {
            let mut wishes: Vec<&Wish> = level.iter().collect();
            wishes.sort_by_key(|wish| std::cmp::Reverse(wish.weight));
            for wish in wishes {
                kept.push(wish.kept.into());
                if violated.as_ref().is_some_and(|lost| lost.binary_search(&wish.constraint).is_err()) {
                    continue;
                }
                match self.ask(kept.clone(), Some(GREEDY_WORK)) {
                    Ok(Reply::Found(lost)) => violated = Some(lost),
                    Err(Stop::Undecided(_)) if self.probe.limits.reached() => return Ok(()),
                    Ok(Reply::Core(_)) | Err(Stop::Undecided(_)) => _ = kept.pop(),
                    Err(stop) => return Err(stop),
                }
            }
        }
        Ok(())
    }

    /// Requires a best solution from now on. Returns whether all of those are left, or else why not.
    fn rank(&mut self, comparator: Comparator, wanted_sets: u64) -> Result<bool, Stop> {
        if let Reply::Core(_) = self.settle(Vec::new())? {
            return Err(Stop::Unsatisfiable);
        }
        if comparator == Comparator::Weighted {
            return self.levels.iter().try_for_each(|level| self.minimise_weight(level)).map(|()| true);
        }
        let mut sets = Vec::new();
        let is_whole = self.list_maximal_sets(wanted_sets.min(MAX_SETS), &mut sets)?;
        self.require_one_of(&sets);
        Ok(is_whole)
    }
}

impl Network {
    /// The sets of preferences that can be kept together and are best by [`Comparator::Superset`], whatever the
    /// network's comparator is. Each lists its members oldest first. The list stops at 10,000 sets.
    pub fn compromises(&mut self, options: &Options) -> Result<Possible<Vec<Vec<Constraint>>>> {
        self.admit(options)?;
        if !self.model.catalog.is_empty() {
            let (lost, is_whole) = Configurator::new(&self.model, &mut self.ground, options)?.lost_sets()?;
            let all = self.preferences();
            let kept = |lost: &Vec<Constraint>| all.iter().copied().filter(|wish| !lost.contains(wish)).collect();
            let mut sets: Vec<Vec<Constraint>> = lost.iter().map(kept).collect();
            sets.sort();
            return Ok(Possible::new(sets, is_whole));
        }
        let mut sets = Vec::new();
        let outcome = self.with_ranker(options, |ranker| {
            let outcome = ranker.list_maximal_sets(MAX_SETS, &mut sets);
            let all = || ranker.levels.iter().flatten().map(|wish| wish.constraint);
            for set in &mut sets {
                *set = all().filter(|wish| set.binary_search(wish).is_err()).collect();
                set.sort_unstable();
            }
            outcome
        })?;
        sets.sort();
        match outcome {
            Some(Err(Stop::Failed(error))) => Err(error),
            _ => Ok(Possible::new(sets, matches!(outcome, Some(Ok(true))))),
        }
    }

    /// Shows the most preferred solutions to `found`. If a limit comes before they are known, it shows the best so far.
    pub(super) fn solve_preferring(
        &mut self,
        options: &Options,
        found: &mut dyn FnMut(&Solution) -> ControlFlow<()>,
    ) -> Result<Answer> {
        if options.algorithm.is_some() {
            return Err(Error::Unsuitable("the classic algorithms do not rank preferences".into()));
        }
        let (began, comparator) = (std::time::Instant::now(), self.model.comparator);
        let optimises = self.model.objective.is_some() && !options.ignores_objective;
        // Each set has a solution of its own, unless outputs hide the difference.
        let may_merge = options.solutions > 1 && options.outputs.is_some();
        let wanted_sets = if optimises || options.filters > 0 || may_merge { u64::MAX } else { options.solutions };
        let answer = self.with_ranker(options, |ranker| {
            let mut answer = match ranker.rank(comparator, wanted_sets) {
                Ok(is_whole) => ranker.finish(options, is_whole, wanted_sets, found)?,
                Err(Stop::Unsatisfiable) => {
                    Answer { status: Status::Unsatisfiable, complete: true, ..Answer::unknown() }
                }
                Err(Stop::Undecided(cause)) => Answer { cause, ..Answer::unknown() },
                Err(Stop::Failed(error)) => return Err(error),
            };
            if let (Status::Unknown, Some((_, best)), 0) = (answer.status, &ranker.best, options.filters) {
                answer.status = if best.is_approximate { Status::Approximate } else { Status::Satisfiable };
                answer.count = 1;
                _ = found(best);
            }
            answer.statistics.add(&ranker.statistics);
            answer.statistics.time = began.elapsed();
            Ok(answer)
        })?;
        answer.unwrap_or_else(|| Ok(Answer::unknown()))
    }

    /// Runs `work` on a solver that has the literals of the preferences, unless a limit comes first.
    fn with_ranker<T>(&mut self, options: &Options, work: impl FnOnce(&mut Ranker<'_>) -> T) -> Result<Option<T>> {
        let model = &self.model;
        let mut probing =
            options.clone().solutions(1).ignore_objective().explain(Explain::No).strategy(Strategy::Learning);
        probing.assumptions.truncate(options.assumptions.len() - options.filters);
        probing.presolve &= !has_reals(model, options);
        probing.guide.clear();
        let probe = Request::new(model, &probing)?;
        let mut compiled;
        let (solver, views) = if probing.presolve {
            let Some(fixed) = Compiled::new(model, &probe.conjuncts, false, &probe.limits) else { return Ok(None) };
            compiled = fixed;
            (&mut compiled.solver, &compiled.views)
        } else {
            let Some(live) = Live::ensure(&mut self.live, model, &probe.limits) else { return Ok(None) };
            (&mut live.solver, &live.views)
        };
        let (group, result) = solver.group(|solver| {
            let levels = &wishes(model, &probe, solver, views);
            work(&mut Ranker {
                probe,
                solver,
                views,
                levels,
                best: None,
                has_been_greedy: false,
                statistics: Statistics::default(),
            })
        });
        if solver.is_editable() {
            solver.retract(group);
        }
        Ok(Some(result))
    }
}

impl Ranker<'_> {
    /// The search that the caller asked for, among the solutions that ranking has left.
    fn finish(
        &mut self,
        options: &Options,
        is_whole: bool,
        wanted_sets: u64,
        found: &mut dyn FnMut(&Solution) -> ControlFlow<()>,
    ) -> Result<Answer> {
        let model = self.probe.model;
        let options = options.within(&self.probe.limits).presolve(self.probe.options.presolve);
        if options.presolve {
            let mut lowering = Lowering::new(self.solver, self.views, &model.interned);
            let filters = &options.assumptions[options.assumptions.len() - options.filters..];
            filters.iter().for_each(|filter| lowering.post(Lit::TRUE, &filter.term));
        }
        let request = Request::new(model, &options)?;
        let mut answer = request.run(self.solver, self.views, found)?;
        answer.complete &= is_whole;
        if wanted_sets > MAX_SETS && !is_whole {
            answer.cause = Some("too many different sets of preferences can be kept to list them all".into());
        }
        answer.status = match answer.status {
            Status::Optimal if !is_whole => Status::Satisfiable,
            Status::Unsatisfiable if !is_whole => Status::Unknown,
            Status::Satisfiable if request.objective.is_none() => Status::Optimal,
            status => status,
        };
        Ok(answer)
    }
}

/// A solver with reals serves several searches only if it is editable.
fn has_reals(model: &Model, options: &Options) -> bool {
    let stated = model.constraints.keys().into_iter().map(|key| &model.constraints[key.index].term);
    let others = options.assumptions.iter().map(|x| &x.term).chain(model.objective.iter().map(|x| &x.term));
    model.variables.keys().iter().any(|key| model.variables[key.index].sort == Sort::Real)
        || stated.chain(others).any(|term| has_operator(term, |op| matches!(op, Op::Real(_))))
}

/// Posts that a new literal implies each preference, and groups those by level.
fn wishes(model: &Model, request: &Request<'_>, solver: &mut Solver, views: &[View]) -> Vec<Vec<Wish>> {
    let stated =
        request.constraints.iter().filter_map(|&key| Some((key, model.constraints[key.index].term.as_preference()?)));
    let stated: Vec<_> = stated.map(|preference| (preference, solver.new_bool())).collect();
    let (mut lowering, mut levels) = (Lowering::new(solver, views, &model.interned), BTreeMap::<_, Vec<_>>::new());
    for ((key, (strength, condition)), kept) in stated {
        lowering.post(kept, condition);
        let wish = Wish { constraint: Constraint(key), weight: strength.weight, kept };
        levels.entry(strength.level).or_default().push(wish);
    }
    levels.into_values().collect()
}
