//! Searching among the instances that are made, and making more when the relaxation needs them.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Instant;

use tenon_constraints::linear::Relation;
use tenon_kernel::Limits;
use tenon_limits::Limit;

use super::Ground;
use super::ground::Problem;
use super::grounding::Stop;
use super::listing::Listing;
use super::reading::{Places, place};
use crate::expr::Term;
use crate::model::{Model, Objective};
use crate::solving::Legend;
use crate::{Answer, Error, Explain, Expr, Options, Result, Solution, Statistics, Status};

/// The work after which search first asks whether more instances would help.
const FIRST_TURN: u64 = 1_000_000;
/// A type whose counter must be far higher grows by this factor at a time, since fewer may already contradict.
const STRIDE: i64 = 8;

pub(super) type Found<'a> = &'a mut dyn FnMut(&Solution) -> ControlFlow<()>;

/// What the relaxation says of the configurations with more instances than are made.
enum Beyond {
    Refuted,
    /// There may be one, with more of these types.
    Needs(Vec<usize>),
    /// The turn ended first.
    Unknown,
}

/// The searches of one call on a model with components.
pub(crate) struct Configurator<'a> {
    pub(super) model: &'a Model,
    ground: &'a mut Ground,
    pub(super) options: &'a Options,
    pub(super) limits: Limits,
    /// The work that is left for all searches together.
    pub budget: u64,
    statistics: Statistics,
    began: Instant,
    legend: Arc<Legend>,
}

/// One search, as far as it has come.
struct Progress<'a> {
    conditions: &'a [Term],
    objective: Option<&'a Objective>,
    wanted: u64,
    listing: Option<Listing>,
    /// The settings of the searches in the ground network.
    settings: Options,
    answer: Answer,
    is_stopped: bool,
}

impl<'a> Configurator<'a> {
    pub fn new(model: &'a Model, slot: &'a mut Option<Box<Ground>>, options: &'a Options) -> Result<Self> {
        let (began, limits) = (Instant::now(), options.limits());
        crate::solving::outputs(model, options)?;
        options
            .output_components
            .iter()
            .flatten()
            .try_for_each(|&component| model.catalog.find(component).map(drop))?;
        if options.algorithm.is_some() {
            return Err(Error::Unsuitable("the classic algorithms do not generate components".into()));
        }
        let (ground, legend) = (Ground::ensure(slot, model)?, Arc::new(Legend::of(model)));
        let (budget, statistics) = (options.max_work.unwrap_or(u64::MAX), Statistics::default());
        Ok(Self { model, ground, options, limits, budget, statistics, began, legend })
    }

    /// Any one solution of `conditions`, which is kept in the answer.
    pub fn decide(&mut self, conditions: &[Term]) -> Result<Answer> {
        self.best(conditions, None)
    }

    pub(super) fn best(&mut self, conditions: &[Term], objective: Option<&Objective>) -> Result<Answer> {
        let mut solutions = Vec::new();
        let answer = self.search(conditions, objective, 1, &mut |solution| {
            solutions = vec![solution.clone()];
            ControlFlow::Continue(())
        })?;
        Ok(Answer { solutions, ..answer })
    }

    /// `answer`, with the work of all searches so far.
    pub(super) fn conclude(&self, answer: Answer) -> Answer {
        Answer { statistics: Statistics { time: self.began.elapsed(), ..self.statistics }, ..answer }
    }

    /// Shows `wanted` solutions of `conditions` to `found`, or with an objective ever better ones.
    pub(super) fn search(
        &mut self,
        conditions: &[Term],
        objective: Option<&Objective>,
        wanted: u64,
        found: Found<'_>,
    ) -> Result<Answer> {
        let mut problem = Problem::new(self.model, conditions, objective.iter().map(|it| &it.term).collect());
        let guided = self.options.guide.iter().flat_map(|phase| &phase.xs);
        problem.advice = guided.chain(self.options.hints.iter().map(|hint| &hint.0)).map(|x| &x.term).collect();
        let is_listing = wanted > 1 && objective.is_none();
        let listing =
            is_listing.then(|| Listing::new(self.model, self.options, &mut problem.survey.pinned)).transpose()?;
        let (settings, answer) = (Options::new(), Answer::unknown());
        let mut progress = Progress { conditions, objective, wanted, listing, settings, answer, is_stopped: false };
        let is_complete = wanted > 0
            && match self.grow_and_search(&mut problem, &mut progress, found) {
                Ok(is_complete) => is_complete,
                Err(Stop::Interrupted) => false,
                Err(Stop::Failed(error)) => return Err(error),
                Err(Stop::TooLarge) => {
                    let what = "more instances of components are needed, and their constraints would have";
                    progress.answer.cause = Some(Limit::ComponentTerms.passed(what).to_string());
                    false
                }
            };
        let mut answer = progress.answer;
        answer.complete = is_complete;
        answer.status = match (answer.status, is_complete) {
            (Status::Unknown, true) => Status::Unsatisfiable,
            (Status::Satisfiable, true) if objective.is_some() => Status::Optimal,
            (status, _) => status,
        };
        answer.gap = answer.gap.filter(|_| answer.status == Status::Optimal);
        Ok(self.conclude(answer))
    }

    /// Returns whether the search is complete.
    fn grow_and_search(
        &mut self,
        problem: &mut Problem<'_>,
        progress: &mut Progress<'_>,
        found: Found<'_>,
    ) -> Result<bool, Stop> {
        // The instances of earlier searches get one chance. If they do not settle it, a few may refute it sooner.
        let first = problem.first_sizes();
        let kept: Vec<i64> = first.iter().zip(self.ground.sizes()).map(|(&first, kept)| first.max(kept)).collect();
        let mut is_inherited = !kept.is_empty() && kept != first && progress.listing.is_none();
        let mut stated = self.state(problem, progress, if is_inherited { &kept } else { &first });
        if is_inherited && matches!(stated, Err(Stop::TooLarge)) {
            (is_inherited, stated) = (false, self.state(problem, progress, &first));
        }
        stated?;
        let (mut turn, mut is_exhausted, mut failures) = (FIRST_TURN, false, 0);
        loop {
            let before = progress.answer.count;
            let is_whole = self.growable().is_empty();
            is_exhausted = is_exhausted || self.search_made(progress, if is_whole { u64::MAX } else { turn }, found)?;
            if progress.is_stopped || is_whole {
                return Ok(is_exhausted);
            }
            if !is_exhausted {
                turn = turn.saturating_mul(2);
                if progress.answer.count > before {
                    continue;
                }
            }
            let kinds = match self.look_beyond(progress, turn)? {
                Beyond::Refuted => return Ok(is_exhausted || self.search_made(progress, u64::MAX, found)?),
                Beyond::Needs(kinds) => kinds,
                Beyond::Unknown => {
                    (turn, failures) = (turn.saturating_mul(2), failures + 1);
                    if !is_exhausted || failures % 4 != 0 {
                        continue;
                    }
                    self.growable()
                }
            };
            let old = self.ground.sizes();
            let sizes = if std::mem::take(&mut is_inherited) { first.clone() } else { self.grown(&kinds)? };
            progress.listing.iter_mut().for_each(|listing| listing.cover(&old));
            match self.state(problem, progress, &sizes) {
                Err(Stop::TooLarge) if !is_exhausted => {
                    self.state(problem, progress, &old)?;
                    self.search_made(progress, u64::MAX, found)?;
                    return if progress.is_stopped { Ok(false) } else { Err(Stop::TooLarge) };
                }
                outcome => outcome?,
            }
            is_exhausted = false;
        }
    }

    /// Grounds the problem, its objective and the advice of the options.
    fn state(&mut self, problem: &mut Problem<'_>, progress: &mut Progress<'_>, sizes: &[i64]) -> Result<(), Stop> {
        let mut values = self.ground.state(problem, sizes, &self.limits)?.into_iter();
        self.budget = self.budget.saturating_sub(self.ground.store.size as u64);
        self.statistics.instances = sizes.iter().sum::<i64>() as u64;
        if let Some((objective, term)) = progress.objective.and_then(|objective| Some((objective, values.next()?))) {
            self.ground.store.network.set_objective(Objective { term, ..objective.clone() })?;
        }
        let mut settings = Options { assumptions: Vec::new(), filters: 0, ..self.options.clone() };
        let guided = settings.guide.iter_mut().flat_map(|phase| &mut phase.xs);
        guided.chain(settings.hints.iter_mut().map(|hint| &mut hint.0)).zip(values).for_each(|(x, term)| x.term = term);
        settings.hints.splice(..0, (0..sizes.len()).map(|kind| (self.counter(kind), 0)));
        settings.ignores_objective = false;
        progress.settings = settings.presolve(false).explain(Explain::No).solutions(1);
        Ok(())
    }

    fn counter(&self, kind: usize) -> Expr<i64> {
        Expr::new(self.ground.made[kind].counter.term.clone())
    }

    /// "No more instances" of this type.
    fn is_closed(&self, kind: usize) -> Expr<bool> {
        self.counter(kind).le(self.ground.made[kind].size())
    }

    fn growable(&self) -> Vec<usize> {
        let kinds = self.model.catalog.kinds.iter().zip(&self.ground.made).enumerate();
        kinds.filter(|(_, (kind, made))| made.size() < kind.limit).map(|(at, _)| at).collect()
    }

    /// The next sizes. If some of `kinds` must grow whatever search does, only those do.
    fn grown(&mut self, kinds: &[usize]) -> Result<Vec<i64>, Stop> {
        let mut sizes = self.ground.sizes();
        self.ground.store.network.propagate_with(&self.options.within(&self.limits))?;
        let counters: Vec<usize> = kinds.iter().map(|&kind| place(&self.ground.made[kind].counter.term)).collect();
        let live = self.ground.live().ok_or(Stop::Interrupted)?;
        let bounds: Vec<(i64, i64)> = counters.iter().map(|&counter| live.solver.bounds(live.views[counter])).collect();
        let is_forced = kinds.iter().zip(&bounds).any(|(&kind, bounds)| bounds.0 > sizes[kind]);
        let is_stuck = kinds.iter().zip(&bounds).all(|(&kind, bounds)| bounds.1 <= sizes[kind]);
        for (&kind, &(least, most)) in kinds.iter().zip(&bounds) {
            let size = sizes[kind];
            if least > size || !is_forced && most > size || is_stuck {
                let next = least.clamp(size + (size + 1) / 2, STRIDE * size);
                let next = if least > size { next } else { 2 * size };
                sizes[kind] = next.min(most.max(size + 1)).min(self.model.catalog.kinds[kind].limit);
            }
        }
        Ok(sizes)
    }

    /// The settings for a search that finds only what is new or better.
    fn settings(&self, progress: &Progress<'_>) -> Options {
        let mut settings = progress.settings.clone();
        settings.assumptions.extend(progress.listing.iter().flat_map(|listing| listing.novelty(&self.ground.made)));
        let Some(Objective { term, maximize, .. }) = self.ground.store.network.model.objective.clone() else {
            return settings;
        };
        let better = if maximize { Relation::Gt } else { Relation::Lt };
        settings.assume(match (progress.answer.objective, &progress.answer.real_objective) {
            (Some(best), _) => Expr::<i64>::new(term).compare(better, best),
            (_, Some(best)) => {
                let gap = progress.answer.gap.unwrap_or(0.0);
                Expr::<f64>::new(term).compare(better, if maximize { best.upper() + gap } else { best.lower() - gap })
            }
            _ if progress.objective.is_some_and(|objective| objective.is_real) => true.into(),
            _ => Expr::<i64>::new(term.clone()).eq(Expr::new(term)),
        })
    }

    fn run(&mut self, settings: &Options, turn: u64, found: Found<'_>) -> Result<Answer, Stop> {
        if self.budget == 0 || self.limits.reached() {
            return Err(Stop::Interrupted);
        }
        let work = turn.saturating_add(8 * self.ground.store.size as u64).min(self.budget);
        let settings = Options { max_work: (work < u64::MAX / 2).then_some(work), ..settings.within(&self.limits) };
        let answer = self.ground.store.network.for_each_solution(&settings, found)?;
        self.statistics.add(&answer.statistics);
        self.budget = self.budget.saturating_sub(1 + answer.statistics.work);
        Ok(answer)
    }

    /// Searches the configurations of the instances that are made. Returns whether it got to the end.
    fn search_made(&mut self, progress: &mut Progress<'_>, mut turn: u64, found: Found<'_>) -> Result<bool, Stop> {
        let mut settings = self.settings(progress);
        settings.assumptions.extend(self.growable().into_iter().map(|kind| self.is_closed(kind)));
        if let Some(listing) = &mut progress.listing {
            (settings, turn) = (settings.all().outputs(listing.outputs(&self.ground.made)), u64::MAX);
        }
        let (model, legend, limits) = (self.model, self.legend.clone(), self.limits.clone());
        let places = Places::of(self.ground);
        let mut error = None;
        let answer = self.run(&settings, turn, &mut |ground| {
            let flow = match places.read(model, &legend, ground, progress.conditions, progress.objective) {
                Ok(solution) => progress.report(&solution, ground, &limits, found),
                Err(cause) => {
                    error = Some(cause);
                    ControlFlow::Break(())
                }
            };
            progress.is_stopped = flow.is_break();
            flow
        })?;
        error.map_or(Ok(()), Err)?;
        progress.answer.gap = answer.gap.or(progress.answer.gap);
        progress.is_stopped |= answer.cause.is_some() || answer.status == Status::Approximate;
        progress.answer.cause = answer.cause;
        Ok(answer.complete && !progress.is_stopped)
    }

    /// Finds types whose growth may give something new. It names types from each of several disjoint ways to get there,
    /// so that one which only the relaxation allows does not hide the others.
    fn look_beyond(&mut self, progress: &Progress<'_>, turn: u64) -> Result<Beyond, Stop> {
        let (settings, mut needed) = (self.settings(progress).ignore_objective(), Vec::new());
        let mut open = self.growable();
        while !open.is_empty() {
            let mut kinds = match self.relax(&settings, &open, if needed.is_empty() { turn } else { 0 })? {
                Beyond::Needs(kinds) => kinds,
                verdict if needed.is_empty() => return Ok(verdict),
                _ => break,
            };
            for kind in kinds.clone() {
                let others: Vec<usize> = kinds.iter().copied().filter(|&other| other != kind).collect();
                if (1..kinds.len()).contains(&others.len())
                    && let Beyond::Needs(fewer) = self.relax(&settings, &others, 0)?
                {
                    kinds = fewer;
                }
            }
            open.retain(|kind| !kinds.contains(kind));
            needed.extend(kinds);
        }
        Ok(Beyond::Needs(needed))
    }

    /// Searches the relaxation in which some of the `open` types, and no others, have more instances than are made.
    fn relax(&mut self, settings: &Options, open: &[usize], turn: u64) -> Result<Beyond, Stop> {
        let mut settings = settings.clone().assume(Expr::any(open.iter().map(|&kind| !self.is_closed(kind))));
        let closed = self.growable().into_iter().filter(|kind| !open.contains(kind));
        settings.assumptions.extend(closed.map(|kind| self.is_closed(kind)));
        let made = open.iter().map(|&kind| (kind, &self.ground.made[kind]));
        let counters: Vec<_> = made.map(|(kind, made)| (kind, place(&made.counter.term), made.size())).collect();
        let mut kinds = Vec::new();
        let answer = self.run(&settings, turn, &mut |solution| {
            kinds.extend(counters.iter().filter(|it| solution.values[it.1] > it.2).map(|it| it.0));
            ControlFlow::Break(())
        });
        Ok(match answer {
            // The rest of a sum may overflow where no real instances would.
            Err(Stop::Failed(Error::OutOfRange(_))) => Beyond::Needs(open.into()),
            Err(stop) => return Err(stop),
            Ok(_) if !kinds.is_empty() => Beyond::Needs(kinds),
            Ok(answer) if answer.complete => Beyond::Refuted,
            Ok(answer) if answer.cause.is_some() => Beyond::Needs(open.into()),
            Ok(_) => Beyond::Unknown,
        })
    }
}

impl Progress<'_> {
    fn report(&mut self, solution: &Solution, ground: &Solution, limits: &Limits, found: Found<'_>) -> ControlFlow<()> {
        if let Some(listing) = &mut self.listing
            && !listing.is_new(solution, ground, limits)?
        {
            return ControlFlow::Continue(());
        }
        let answer = &mut self.answer;
        (answer.count, answer.objective) = (answer.count + 1, solution.objective);
        answer.real_objective.clone_from(&solution.real_objective);
        if answer.status != Status::Satisfiable {
            answer.status = if solution.is_approximate { Status::Approximate } else { Status::Satisfiable };
        }
        found(solution)?;
        if self.objective.is_none() && answer.count >= self.wanted {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}
