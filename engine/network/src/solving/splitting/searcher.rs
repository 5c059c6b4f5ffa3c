//! Solving parts of one problem, with one solver that keeps what it learns.

use std::borrow::Cow;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};
use tenon_kernel::{Atom, Domains, Ending, Fork, Goal, Search, Solver, View};

use super::part::Condition;
use super::problem::{Codes, obstacle};
use super::{Effort, Part, Problem, Row};
use crate::lower::Compiled;
use crate::solving::search::Request;
use crate::{Cancel, Error, Options, Plugin, Result};

/// A listing pauses once its solutions hold this many values.
const MAX_VALUES: usize = 100_000;

/// What a [`Searcher`] has found. Clones share it, so another thread can look while the search goes on.
#[derive(Clone, Debug, Default)]
pub struct Finds(Arc<Mutex<Found>>);

#[derive(Debug, Default)]
struct Found {
    rows: Vec<Row>,
    best: Option<(i64, Row)>,
}

impl Finds {
    fn lock(&self) -> MutexGuard<'_, Found> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// With an objective: the cost of the best solution in any part so far.
    pub fn cost(&self) -> Option<i64> {
        self.lock().best.as_ref().map(|best| best.0)
    }

    /// That solution, if it costs less than `bound`.
    pub fn better_than(&self, bound: Option<i64>) -> Option<Row> {
        self.lock().best.as_ref().filter(|best| bound.is_none_or(|bound| best.0 < bound)).map(|best| best.1.clone())
    }

    /// With no objective: whether there are solutions to [`take`](Self::take).
    pub fn has_rows(&self) -> bool {
        !self.lock().rows.is_empty()
    }

    /// Those solutions. The search must have ended, since a pause may hand the last one back to the part.
    pub fn take(&self) -> Vec<Row> {
        std::mem::take(&mut self.lock().rows)
    }
}

/// How the search of a part ended.
#[derive(Debug, PartialEq, Eq)]
pub enum Progress {
    /// Nothing is left of the part.
    Exhausted,
    /// The part is now what is left to search.
    Paused,
    /// The part alone has as many solutions as the problem asks for.
    Enough,
    /// Some of the part was given up without a proof, for this cause.
    Undecided(String),
}

/// A problem, lowered once for all its parts. Parts are assumptions, so what one teaches holds in all.
pub struct Searcher {
    solver: Solver,
    search: Search,
    /// By the position of the variable.
    views: Vec<View>,
    /// The positions of the variables that parts may speak of: outputs if solutions are listed, since otherwise two
    /// parts could list the same one.
    cuttable: Vec<usize>,
    codes: Codes,
    solutions: u64,
    finds: Finds,
    bound: Option<i64>,
    reported: Effort,
}

impl Searcher {
    /// Trusts nothing in `problem`, which can use the `permitted` plugins as they are, and cannot open any. Fails if
    /// `cancel` is triggered meanwhile.
    pub fn new(problem: &Problem, permitted: &[Plugin], cancel: &Cancel) -> Result<Self> {
        let (network, options) = problem.open(permitted)?;
        let options = options.cancel_on(cancel);
        let request = Request::new(&network.model, &options)?;
        if let Some(obstacle) = obstacle(&request)? {
            return Err(Error::Unsuitable(format!("a problem with {obstacle} cannot be split")));
        }
        let compiled = Compiled::new(request.model, &request.conjuncts, request.one_is_enough(), &request.limits);
        // A presolve that was cut short may have broken symmetries otherwise than those of other searchers.
        let Compiled { mut solver, views } =
            compiled.filter(|_| !cancel.is_triggered()).ok_or_else(|| Error::Invalid("it was cancelled".into()))?;
        let (search, ..) = request.prepare(&mut solver, &mut Cow::from(&views[..]));
        let views: Vec<View> = request.variables.iter().map(|key| views[key.index as usize]).collect();
        let mut wanted: FxHashSet<View> = match &search.goal {
            Goal::Enumerate(outputs) if options.solutions != 1 => outputs.iter().copied().collect(),
            _ => search.focus.iter().copied().collect(),
        };
        Ok(Self {
            solver,
            search,
            cuttable: (0..views.len()).filter(|&position| wanted.remove(&views[position])).collect(),
            views,
            codes: Codes::new(&request),
            solutions: options.solutions,
            finds: Finds::default(),
            bound: None,
            reported: Effort::default(),
        })
    }

    /// Where its solutions go.
    pub fn finds(&self) -> Finds {
        self.finds.clone()
    }

    /// It no longer looks for solutions that cost this much or more, so its proofs rest on there being one that does.
    pub fn bound(&self) -> Option<i64> {
        self.bound.into_iter().chain(self.finds.cost()).min()
    }

    /// Takes note that a solution of this `cost` is known.
    pub fn tighten(&mut self, cost: i64) {
        if let Goal::Minimize(objective) = self.search.goal
            && self.bound.is_none_or(|bound| cost < bound)
        {
            self.solver.add_clause([!objective.ge(cost)]);
            self.bound = Some(cost);
        }
    }

    /// Searches `part`, until `pause` is triggered or enough solutions wait to be taken.
    pub fn search(&mut self, part: &mut Part, pause: &Cancel) -> Result<Progress> {
        self.search.limits = Options::new().cancel_on(pause).limits();
        let mut doubt = None;
        loop {
            self.search.assumptions = self.assumptions(part)?;
            let (Self { solver, search, views, codes, solutions, finds, .. }, mut last) = (&mut *self, Vec::new());
            let mut keep = |domains: &Domains| {
                last.clear();
                last.extend(views.iter().map(|&x| domains.min(x)));
                let (mut row, mut found) = (last.clone(), finds.lock());
                codes.rank(&mut row);
                if let Goal::Minimize(objective) = search.goal {
                    found.best = Some((domains.min(objective), row));
                    return ControlFlow::Continue(());
                }
                found.rows.push(row);
                // A pause hands the last one back, so it takes two to get on.
                let is_full = found.rows.len() > 1 && found.rows.len() * views.len() > MAX_VALUES;
                if is_full || found.rows.len() as u64 >= *solutions {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            };
            let (ending, path) = solver.solve_in_part(search, &mut keep).map_err(Error::from_fault)?;
            match ending {
                Ending::Exhausted { .. } => {}
                Ending::Undecided(cause) => doubt = Some(cause),
                Ending::Stopped if self.finds.lock().rows.len() as u64 >= self.solutions => {
                    return Ok(Progress::Enough);
                }
                Ending::Interrupted if !pause.is_triggered() => doubt = Some("bounds creep without end".into()),
                Ending::Stopped | Ending::Interrupted if let Some(cause) = doubt => {
                    return Ok(Progress::Undecided(cause));
                }
                Ending::Stopped | Ending::Interrupted => {
                    let rest = self.rest(&path)?;
                    if !last.is_empty() && rest.contains(&last) {
                        self.finds.lock().rows.pop();
                    }
                    part.0.extend(rest.0);
                    return Ok(Progress::Paused);
                }
            }
            if !part.advance() {
                return Ok(doubt.map_or(Progress::Exhausted, Progress::Undecided));
            }
        }
    }

    /// Takes a share out of `part`, unless no variable is left to split it by.
    pub fn split(&mut self, part: &mut Part) -> Result<Option<Part>> {
        if let Some(share) = part.take_largest() {
            return Ok(Some(share));
        }
        let views: Vec<View> = self.cuttable.iter().map(|&position| self.views[position]).collect();
        let assumptions = self.assumptions(part)?;
        let cut = self.solver.cut(&assumptions, &views).map_err(Error::from_fault)?;
        part.0.extend(cut.map(|(index, value)| (Condition::Lt(self.cuttable[index], value), true)));
        Ok(part.take_largest())
    }

    /// The effort since the last call.
    pub fn take_effort(&mut self) -> Effort {
        let all = self.solver.statistics();
        let all = [all.decisions, all.conflicts, all.propagations, all.restarts, all.nogoods];
        let Effort(before) = std::mem::replace(&mut self.reported, Effort(all));
        Effort(std::array::from_fn(|index| all[index] - before[index]))
    }

    fn assumptions(&self, part: &Part) -> Result<Vec<Atom>> {
        let atom = |&(condition, _): &(Condition, bool)| Some(condition.on(*self.views.get(condition.variable())?));
        part.0.iter().map(atom).collect::<Option<_>>().ok_or(Error::UnknownVariable)
    }

    /// The kernel's `path` in terms of the model's variables. A listing only keeps decisions on outputs.
    fn rest(&self, path: &[Fork]) -> Result<Part> {
        if path.is_empty() {
            return Ok(Part::default());
        }
        let outputs: FxHashMap<View, usize> = self.cuttable.iter().map(|&at| (self.views[at].split().1, at)).collect();
        let condition =
            |atom: Atom| outputs.get(&atom.subject()).and_then(|&at| Condition::of(atom, at, self.views[at]));
        let step = |fork: &Fork| Some((condition(fork.decision).or_else(|| condition(fork.meaning))?, fork.is_open));
        let steps = path.iter().map(step).collect::<Option<_>>();
        steps.map(Part).ok_or_else(|| Error::Invalid("a listing decided on a variable that is no output".into()))
    }
}
