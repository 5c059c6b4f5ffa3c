//! How to solve.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use tenon_constraints::algebra::Sizes;
use tenon_kernel::{Algorithm, ArcConsistency, Limits, Restarts, ValueChoice, VariableChoice};
use tenon_limits::Stop;

use crate::expr::terms;
use crate::{AnyVar, Component, Error, Expr, Result};

/// The settings of one search. The default asks for one solution, with no time limit.
///
/// ```
/// # use tenon_network::Options;
/// let options = Options::new().all().time_limit(std::time::Duration::from_secs(10));
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    pub(crate) solutions: u64,
    pub(crate) outputs: Option<Vec<AnyVar>>,
    pub(crate) output_components: Option<Vec<Component>>,
    /// Search gives up after about this much work.
    pub(crate) max_work: Option<u64>,
    pub(crate) strategy: Strategy,
    pub(crate) seed: u64,
    pub(crate) threads: usize,
    pub(crate) presolve: bool,
    pub(crate) guide: Vec<Phase>,
    pub(crate) restarts: Restarts,
    pub(crate) hints: Vec<(Expr<i64>, i64)>,
    pub(crate) assumptions: Vec<Expr<bool>>,
    /// How many of the last assumptions apply only after preferences.
    pub(crate) filters: usize,
    pub(crate) ignores_objective: bool,
    pub(crate) ignores_preferences: bool,
    pub(crate) explain: Explain,
    pub(crate) algorithm: Option<Algorithm>,
    pub(crate) before: Option<ArcConsistency>,
    pub(crate) precision: f64,
    pub(crate) gap: f64,
    pub(crate) sizes: Sizes,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) cancel: Option<Cancel>,
    pub(crate) delegate: Option<Arc<dyn super::splitting::Delegate>>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            solutions: 1,
            outputs: None,
            output_components: None,
            max_work: None,
            strategy: Strategy::Auto,
            seed: 0,
            threads: 1,
            presolve: false,
            guide: Vec::new(),
            restarts: Restarts::Never,
            hints: Vec::new(),
            assumptions: Vec::new(),
            filters: 0,
            ignores_objective: false,
            ignores_preferences: false,
            explain: Explain::No,
            algorithm: None,
            before: None,
            precision: 1e-9,
            gap: 1e-6,
            sizes: Sizes::default(),
            time_limit: None,
            cancel: None,
            delegate: None,
        }
    }
}

impl Options {
    /// The most [`threads`](Self::threads) that a search may use.
    pub const MAX_THREADS: usize = 256;

    /// The default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks for all solutions.
    pub fn all(self) -> Self {
        self.solutions(u64::MAX)
    }

    /// Asks for at most `count` solutions.
    pub fn solutions(self, count: u64) -> Self {
        Self { solutions: count, ..self }
    }

    /// Tells solutions apart by these variables alone. The default is all whose names do not start with `?`.
    pub fn outputs(self, vars: impl IntoIterator<Item: Into<AnyVar>>) -> Self {
        Self { outputs: Some(vars.into_iter().map(Into::into).collect()), ..self }
    }

    /// Tells solutions apart by the instances of these component types, and of those that their ports point at. The
    /// default is all types, or none if [`outputs`](Self::outputs) is given.
    pub fn output_components(self, components: impl IntoIterator<Item = Component>) -> Self {
        Self { output_components: Some(components.into_iter().collect()), ..self }
    }

    /// Adds a condition that holds for this call alone.
    pub fn assume(mut self, condition: impl Into<Expr<bool>>) -> Self {
        self.assumptions.push(condition.into());
        self
    }

    /// Searches as if there were no objective. With the assumption that it has its best value, that lists all the
    /// optimal solutions.
    pub fn ignore_objective(self) -> Self {
        Self { ignores_objective: true, ..self }
    }

    /// Takes any solution, however many preferences it gives up.
    pub fn ignore_preferences(self) -> Self {
        Self { ignores_preferences: true, ..self }
    }

    /// Asks for a [`Conflict`](crate::Conflict) if there is no solution.
    pub fn explain(self, explain: Explain) -> Self {
        Self { explain, ..self }
    }

    /// Ends the call after `limit`, with what it has found.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Ends the call, with what it has found, once `cancel` is triggered.
    pub fn cancel_on(self, cancel: &Cancel) -> Self {
        Self { cancel: Some(cancel.clone()), ..self }
    }

    /// Sets the width below which a box of reals is not split, and within which two solutions count as one. It must be
    /// positive, and the default is 10⁻⁹.
    pub fn precision(self, precision: f64) -> Self {
        Self { precision, ..self }
    }

    /// Sets how close to the best a real objective must be proved to be: within `gap`, times the objective's magnitude
    /// if that is above 1. The default is 10⁻⁶, and anything from 0 to 10⁻¹³ counts as 10⁻¹³.
    pub fn gap(self, gap: f64) -> Self {
        Self { gap, ..self }
    }

    /// Sets how many terms the equations over algebraic variables may need at once, on the way to their basis. Past
    /// that the answer is unknown, and has a [`cause`](crate::Answer::cause). The default is [`Limit::BasisTerms`](tenon_limits::Limit).
    pub fn max_basis_terms(self, terms: usize) -> Self {
        Self { sizes: Sizes { terms, ..self.sizes }, ..self }
    }

    /// The same for the total degree of a term. The default is [`Limit::BasisDegree`](tenon_limits::Limit).
    pub fn max_basis_degree(self, degree: u32) -> Self {
        Self { sizes: Sizes { degree, ..self.sizes }, ..self }
    }

    /// The same for the bits of a numerator or a denominator. The default is [`Limit::BasisBits`](tenon_limits::Limit).
    pub fn max_basis_bits(self, bits: u64) -> Self {
        Self { sizes: Sizes { bits, ..self.sizes }, ..self }
    }

    /// Chooses how to search.
    pub fn strategy(self, strategy: Strategy) -> Self {
        Self { strategy, ..self }
    }

    /// Searches with a classic algorithm, which checks the constraints as they were stated and learns nothing. It
    /// takes the outputs and then the other variables, oldest first, and their values in ascending order; the strategy,
    /// guide, hints and seed play no part. Reals, strings, objects and domains of over a million values are an error.
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm: Some(algorithm), ..self }
    }

    /// Makes the network arc consistent before the [`algorithm`](Self::algorithm), which must be given, searches it.
    pub fn before(self, before: ArcConsistency) -> Self {
        Self { before: Some(before), ..self }
    }

    /// Gives the model's own search, step by step. [`Strategy::Guided`] follows it, and the strategies that learn use it
    /// by turns with their own.
    pub fn guide(self, phases: impl IntoIterator<Item = Phase>) -> Self {
        Self { guide: phases.into_iter().collect(), ..self }
    }

    /// Sets when [`Strategy::Guided`] restarts. The default is never.
    pub fn restarts(self, restarts: Restarts) -> Self {
        Self { restarts, ..self }
    }

    /// Adds a value for search to try first, as a warm start. It need not be part of any solution.
    pub fn hint(mut self, x: impl Into<Expr<i64>>, value: i64) -> Self {
        self.hints.push((x.into(), value));
        self
    }

    /// Varies the search. The same network, edits and seed give the same result.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Runs this many different searches at once, which share bounds and short nogoods. More than one turns
    /// [`presolve`](Self::presolve) on, and which solution comes then varies from run to run. Lists of solutions,
    /// preferences, reals and components use one thread.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, presolve: self.presolve || threads > 1, ..self }
    }

    /// Solves a simplified copy of the network, which is faster for a problem that is solved once. Nothing that
    /// earlier searches learned is used, and nothing is kept for later ones.
    pub fn presolve(self, presolve: bool) -> Self {
        Self { presolve, ..self }
    }

    /// Refuses settings that mean nothing.
    pub(crate) fn admit(&self) -> Result<()> {
        if self.before.is_some() && self.algorithm.is_none() {
            return Err(Error::Invalid("arc consistency before search needs a classic algorithm".into()));
        }
        if !(1..=Self::MAX_THREADS).contains(&self.threads) {
            return Err(Error::Invalid(format!(
                "search uses 1 to {} threads, not {}",
                Self::MAX_THREADS,
                self.threads
            )));
        }
        match (self.precision, self.gap) {
            (f64::MIN_POSITIVE..f64::INFINITY, 0.0..f64::INFINITY) => Ok(()),
            (f64::MIN_POSITIVE..f64::INFINITY, gap) => {
                Err(Error::Invalid(format!("the gap must be zero or a positive number, not {gap:?}")))
            }
            (precision, _) => {
                Err(Error::Invalid(format!("the precision must be a positive number, not {precision:?}")))
            }
        }
    }

    /// The same settings for one of several searches that share the time up to `limits`.
    pub(crate) fn within(&self, limits: &Limits) -> Self {
        let time_limit = limits.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        Self { time_limit, ..self.clone() }
    }

    /// The limits of a call that starts now.
    pub(crate) fn limits(&self) -> Limits {
        let deadline = self.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        with_those_of_thread(Stop { deadline, cancel: self.cancel.as_ref().map(|cancel| cancel.0.clone()) })
    }
}

/// The limits of a call that takes no options.
pub(crate) fn thread_limits() -> Limits {
    with_those_of_thread(Stop::default())
}

fn with_those_of_thread(stop: Stop) -> Limits {
    let Stop { deadline, cancel } = stop.or_current();
    Limits { deadline, cancel }
}

/// Makes all that `work` does end after `time_limit` or on `cancel`, calls with no options included.
pub fn interruptibly<T>(time_limit: Option<Duration>, cancel: &Cancel, work: impl FnOnce() -> T) -> T {
    let deadline = time_limit.and_then(|limit| Instant::now().checked_add(limit));
    Stop { deadline, cancel: Some(cancel.0.clone()) }.or_current().during(work)
}

/// How hard to look for the constraints behind "unsatisfiable". That can take far longer than the proof itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Explain {
    /// Not at all.
    #[default]
    No,
    /// For some milliseconds, and a third as long again as the search took. Small conflicts come out minimal.
    Quick,
    /// Until the conflict is minimal, or a limit is reached.
    Minimal,
}

/// How search decides, and whether it learns. All strategies find the same solutions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// Chooses from the kinds of constraint, and may use the others by turns.
    #[default]
    Auto,
    /// Learns a nogood from each conflict, decides by activity, and restarts.
    Learning,
    /// Decides by domain size over weighted degree (dom/wdeg), and learns nothing from conflicts.
    WeightedDegree,
    /// Decides exactly as [`Options::guide`] says, and learns a nogood from each conflict.
    Guided,
}

/// One step of a model's own search: fix all these, then go on to the next step.
#[derive(Clone, Debug)]
pub struct Phase {
    pub(crate) xs: Vec<Expr<i64>>,
    pub(crate) variable: VariableChoice,
    pub(crate) value: ValueChoice,
}

impl Phase {
    /// Chooses among `xs` by `variable`, with a tie going to the earlier, and decides on the chosen one by `value`.
    pub fn new(xs: impl IntoIterator<Item: Into<Expr<i64>>>, variable: VariableChoice, value: ValueChoice) -> Self {
        Self { xs: terms(xs).map(Expr::new).collect(), variable, value }
    }
}

/// Ends a search from another thread, or from a signal handler. Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A flag that is not triggered.
    pub fn new() -> Self {
        Self::default()
    }

    /// Ends every call that was given this flag, now and until [`reset`](Self::reset).
    pub fn trigger(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Lets calls run again.
    pub fn reset(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    /// Whether it is triggered.
    pub fn is_triggered(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Uses a flag that something else sets.
impl From<Arc<AtomicBool>> for Cancel {
    fn from(flag: Arc<AtomicBool>) -> Self {
        Self(flag)
    }
}
