//! A network and the settings of its search, in a form that can travel.

use std::cell::RefCell;
use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use tenon_kernel::{Restarts, ValueChoice, VariableChoice};

use crate::attachments::declaration::{Kind, settings_of};
use crate::expr::{Op, Term};
use crate::model::has_operator;
use crate::solving::search::Request;
use crate::value::Sort;
use crate::{AnyVar, Error, Expr, Network, Options, Phase, Plugin, Result, Strategy, saved};

/// Presolve breaks symmetries, so parts only add up if all searchers presolve alike.
const RELEASE: &str = env!("CARGO_PKG_VERSION");

// Each of these travels as its position.
const STRATEGIES: [Strategy; 4] = [Strategy::Auto, Strategy::Learning, Strategy::WeightedDegree, Strategy::Guided];
const VARIABLE_CHOICES: [VariableChoice; 9] = {
    use VariableChoice::*;
    [InOrder, FewestValues, MostValues, Smallest, Largest, Heaviest, MaxRegret, WeightedDegree, Random]
};
const VALUE_CHOICES: [ValueChoice; 9] = {
    use ValueChoice::*;
    [Min, Max, Median, Middle, Random, Split, ReverseSplit, NotMin, NotMax]
};

/// All that a [`Searcher`](super::Searcher) needs. Variables are given by their positions.
#[derive(Debug, Serialize, Deserialize)]
pub struct Problem {
    release: String,
    /// A saved network, with the assumptions among its constraints.
    network: String,
    /// The names and the settings of those that it calls.
    plugins: BTreeSet<(String, Vec<(String, String)>)>,
    solutions: u64,
    outputs: Vec<usize>,
    ignores_objective: bool,
    seed: u64,
    strategy: usize,
    guide: Vec<(Vec<usize>, usize, usize)>,
    restarts: Pace,
    hints: Vec<(usize, i64)>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
enum Pace {
    Never,
    Constant(u64),
    Linear(u64),
    Geometric(u64, f64),
    Luby(u64),
}

/// What keeps `request` from being split, if anything does. Objects are an error: they come from the files and the
/// services of one machine, and it would be a surprise which.
pub(super) fn obstacle(request: &Request<'_>) -> Result<Option<&'static str>> {
    let Request { model, options, .. } = request;
    let sorts = || request.variables.iter().map(|key| &model.variables[key.index].sort);
    if sorts().any(|sort| *sort == Sort::Object) {
        return Err(Error::Unsuitable("a model with objects of a plugin cannot be shared among workers".into()));
    }
    let has = |test: fn(&Op) -> bool| terms(request).any(|term| has_operator(term, test));
    Ok(Some(match () {
        () if options.algorithm.is_some() => "a classic algorithm",
        () if !model.catalog.is_empty() => "components",
        () if model.preferences > 0 => "preferences",
        () if sorts().any(|sort| matches!(sort, Sort::Algebraic | Sort::AlgebraicBool)) => "algebraic variables",
        () if model.ring.is_used => "algebraic equations",
        () if sorts().any(|sort| *sort == Sort::Real) || has(|op| matches!(op, Op::Real(_))) => "reals",
        () if sorts().any(|sort| *sort == Sort::Text) || has(|op| matches!(op, Op::Text(_))) => "strings",
        () if has(is_own_code) => "functions of its own",
        () if has(calls_beyond_integers) => "calls with values other than integers",
        () => return Ok(None),
    }))
}

fn terms<'r>(request: &Request<'r>) -> impl Iterator<Item = &'r Term> {
    request.conjuncts.iter().copied().chain(request.model.objective.iter().map(|objective| &objective.term))
}

fn is_own_code(op: &Op) -> bool {
    matches!(op, Op::Procedure(_)) || matches!(op, Op::Call(call) if call.plugin.name().starts_with("function "))
}

fn calls_beyond_integers(op: &Op) -> bool {
    matches!(op, Op::Call(call) if call.relation().variables.iter().any(|x| !matches!(x.1, Kind::Bool | Kind::Int)))
}

fn position_in<T: PartialEq>(list: &[T], item: T) -> usize {
    list.iter().position(|other| *other == item).unwrap_or(0)
}

fn at<T: Copy>(list: &[T], position: usize) -> Result<T> {
    list.get(position).copied().ok_or_else(|| Error::Invalid("the problem's settings do not fit its network".into()))
}

impl Problem {
    /// Guides and hints keep only their plain variables, which changes no answer.
    pub(super) fn new(network: &mut Network, options: &Options) -> Result<Self> {
        network.push();
        let posted = options.assumptions.iter().try_for_each(|assumption| network.post(assumption).map(drop));
        let text = posted.and_then(|()| saved::to_text(network));
        network.pop()?;

        let request = Request::new(&network.model, options)?;
        let positions: FxHashMap<u32, usize> = request.variables.iter().map(|key| key.index).zip(0..).collect();
        let position =
            |x: &Expr<i64>| if let Term::Variable(index, _) = x.term { Some(positions[&index]) } else { None };
        let phase = |phase: &Phase| {
            let xs = phase.xs.iter().filter_map(position).collect();
            (xs, position_in(&VARIABLE_CHOICES, phase.variable), position_in(&VALUE_CHOICES, phase.value))
        };
        let plugins = RefCell::new(BTreeSet::new());
        for term in terms(&request) {
            has_operator(term, |op| {
                if let Op::Call(call) = op {
                    plugins.borrow_mut().insert((call.plugin.name().into(), settings_of(&call.plugin).0.into()));
                }
                false
            });
        }
        Ok(Self {
            release: RELEASE.into(),
            network: text?,
            plugins: plugins.into_inner(),
            solutions: options.solutions,
            outputs: request.outputs().iter().map(|key| positions[&key.index]).collect(),
            ignores_objective: options.ignores_objective,
            seed: options.seed,
            strategy: position_in(&STRATEGIES, options.strategy),
            guide: options.guide.iter().map(phase).collect(),
            restarts: match options.restarts {
                Restarts::Constant(scale) => Pace::Constant(scale),
                Restarts::Linear(scale) => Pace::Linear(scale),
                Restarts::Geometric(scale, ratio) => Pace::Geometric(scale, ratio),
                Restarts::Luby(scale) => Pace::Luby(scale),
                _ => Pace::Never,
            },
            hints: options.hints.iter().filter_map(|(x, value)| Some((position(x)?, *value))).collect(),
        })
    }

    /// The bytes of its network.
    pub fn size(&self) -> usize {
        self.network.len()
    }

    /// The names of the plugins that it says it calls, with their settings.
    pub fn plugins(&self) -> impl Iterator<Item = (&str, &[(String, String)])> {
        self.plugins.iter().map(|(name, settings)| (&**name, &**settings))
    }

    /// Trusts nothing in the problem, which can use no plugin but the `permitted` ones, as they are.
    pub(super) fn open(&self, permitted: &[Plugin]) -> Result<(Network, Options)> {
        if self.release != RELEASE {
            let theirs = self.release.escape_debug();
            return Err(Error::Invalid(format!("the problem is from Tenon {theirs}, and this is Tenon {RELEASE}")));
        }
        let network = saved::read_confined(&self.network, permitted)?;
        let keys = network.model.variables.keys();
        let variable = |position: usize| at(&keys, position).map(|key| Expr::<i64>::new(Term::variable(key)));
        let phase = |&(ref xs, choice, value): &(Vec<usize>, usize, usize)| {
            let xs = xs.iter().copied().map(variable).collect::<Result<_>>()?;
            Ok(Phase { xs, variable: at(&VARIABLE_CHOICES, choice)?, value: at(&VALUE_CHOICES, value)? })
        };
        let options = Options {
            solutions: self.solutions,
            outputs: Some(self.outputs.iter().map(|&position| at(&keys, position).map(AnyVar)).collect::<Result<_>>()?),
            ignores_objective: self.ignores_objective,
            seed: self.seed,
            strategy: at(&STRATEGIES, self.strategy)?,
            guide: self.guide.iter().map(phase).collect::<Result<_>>()?,
            restarts: match self.restarts {
                Pace::Never => Restarts::Never,
                Pace::Constant(scale) => Restarts::Constant(scale),
                Pace::Linear(scale) => Restarts::Linear(scale),
                Pace::Geometric(scale, ratio) => Restarts::Geometric(scale, ratio),
                Pace::Luby(scale) => Restarts::Luby(scale),
            },
            hints: self.hints.iter().map(|&(x, value)| Ok((variable(x)?, value))).collect::<Result<_>>()?,
            ..Options::new().presolve(true)
        };
        Ok((network, options))
    }
}

/// The domains of the symbols and tuples among the variables, by position. Their codes differ from one copy of a network
/// to the next, and their order does not.
pub(super) struct Codes(Vec<(usize, tenon_domains::IntSet)>);

impl Codes {
    pub fn new(request: &Request<'_>) -> Self {
        let variables = request.variables.iter().map(|key| &request.model.variables[key.index]).enumerate();
        let coded = variables.filter(|(_, variable)| matches!(variable.sort, Sort::Symbol | Sort::Tuple(_)));
        Self(coded.filter_map(|(position, variable)| Some((position, variable.domain.codes()?.clone()))).collect())
    }

    /// Replaces each code by the number of those below it in its domain.
    pub fn rank(&self, row: &mut [i64]) {
        for &(position, ref domain) in &self.0 {
            let below = |&(first, last): &(i64, i64)| (row[position].min(last + 1) - first).max(0);
            row[position] = domain.ranges().iter().map(below).sum();
        }
    }

    /// Undoes [`rank`](Self::rank). A rank that is out of range gives a code that is in no domain.
    pub fn unrank(&self, row: &mut [i64]) {
        for &(position, ref domain) in &self.0 {
            let mut left = row[position];
            let within = |&(first, last): &(i64, i64)| {
                let code = (0..=last - first).contains(&left).then(|| first + left);
                left = left.saturating_sub(last - first + 1);
                code
            };
            row[position] = domain.ranges().iter().find_map(within).unwrap_or(-1);
        }
    }
}
