//! Exactly the values that a variable takes in some solution.
//!
//! A few values are listed by search. For many, each solution is stretched: with all other variables held, the whole
//! run of values around it that violates no constraint is possible too.

use std::ops::ControlFlow;
use std::sync::Arc;

use tenon_constraints::reals::grid;
use tenon_domains::IntSet;
use tenon_domains::interval::Interval;
use tenon_domains::real::Number;
use tenon_kernel::{Ending, Goal, Limits, Lit, Search, Solver, View};

use super::{Explain, Options, Solution};
use crate::attachments::Objects;
use crate::check::Evaluator;
use crate::expr::{Op, Term};
use crate::lower::Lowering;
use crate::model::{Objective, variables_of};
use crate::values::Values;
use crate::{Error, Expr, Language, Network, Real, RealSet, Result, Status, Type, Value, Var};

/// Up to this many candidates are listed one by one.
const MAX_LISTED: u64 = 256;
/// Stretching is given up after this many solutions in a row that gave no run.
const PATIENCE: u32 = 8;
/// Without a time limit, listing must still end.
const MAX_SOLUTIONS: u64 = 1 << 20;
const MAX_STRINGS: u64 = 1000;
const MAX_REALS: u64 = 100;

/// The values that a variable takes in some solution.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Possible<Set> {
    pub(crate) values: Set,
    pub(crate) complete: bool,
}

impl<Set> Possible<Set> {
    pub(crate) fn new(values: Set, complete: bool) -> Self {
        Self { values, complete }
    }

    /// Each of these is in a solution. An irrational real that is in one stands here as its enclosure.
    pub fn values(&self) -> &Set {
        &self.values
    }

    /// Whether it is proved that no other value is. If not, a limit came first, or over a million values each needed
    /// a solution of their own.
    pub fn is_complete(&self) -> bool {
        self.complete
    }
}

impl Network {
    /// The values that `var` takes in some solution, under the assumptions and limits of `options`. The objective
    /// and preferences play no part.
    pub fn possible_values<T: Type>(&mut self, var: Var<T>, options: &Options) -> Result<Possible<T::Set>> {
        let options = &options.clone().ignore_preferences();
        let Some(mut open) = self.model.variable(var.key)?.domain.codes().cloned() else {
            return self.listed_values(var, options);
        };
        let declared = open.clone();
        let (x, limits) = (Var::<i64>::new(var.key), options.limits());
        let among = |open: &IntSet| options.within(&limits).explain(Explain::No).assume(x.is_in(open.clone()));
        let mut runs = Vec::new();
        let (mut round, mut fruitless) = (0, 0);
        while open.len() > MAX_LISTED && fruitless < PATIENCE {
            round += 1;
            // An extreme solution leaves the other variables the most room on one side.
            let objective = Some(Objective { term: Expr::from(x).term, maximize: round % 2 == 0, is_real: false });
            let outer = std::mem::replace(&mut self.model.objective, objective);
            let answer = self.solve_with(&Options { ignores_objective: false, ..among(&open) });
            self.model.objective = outer;
            let answer = answer?;
            let Some(solution) = answer.solution().filter(|solution| !solution.is_approximate()) else {
                open = if answer.status() == Status::Unsatisfiable { IntSet::new() } else { open };
                break;
            };
            let run = self.stretch(x, &declared, solution, options, &limits)?;
            let rest = open.difference(&(run.0..=run.1).into());
            fruitless = if open.len() - rest.len() > 2 { 0 } else { fruitless + 1 };
            open = rest;
            runs.push(run);
        }
        let listing = among(&open).ignore_objective().outputs([x]).solutions(MAX_SOLUTIONS);
        let mut is_proved = true;
        let answer = self.for_each_solution(&listing, |solution| {
            is_proved &= !solution.is_approximate();
            let value = solution.values[x.key.index as usize];
            runs.extend((!solution.is_approximate()).then_some((value, value)));
            ControlFlow::Continue(())
        })?;
        Ok(Possible {
            values: T::set(Values::Codes(IntSet::from_ranges(runs)), &self.model.interned),
            complete: answer.is_complete() && is_proved,
        })
    }

    /// For a string, a real or an object: the values in the first solutions that differ in it.
    fn listed_values<T: Type>(&mut self, var: Var<T>, options: &Options) -> Result<Possible<T::Set>> {
        let limits = options.limits();
        let declared = self.model.variable(var.key)?.domain.clone();
        let listing = options.clone().explain(Explain::No).ignore_objective().outputs([var]);
        let listing = listing.solutions(match declared {
            Values::Reals(_) => MAX_REALS,
            Values::Strings(_) => MAX_STRINGS,
            Values::Algebraic(..) => return Err(Error::values_of_algebraic()),
            _ => MAX_SOLUTIONS,
        });
        let answer = self.solve_with(&listing)?;
        let (mut texts, mut reals) = (Vec::new(), RealSet::default());
        for solution in answer.solutions().iter().filter(|solution| !solution.is_approximate()) {
            match solution.value(var)? {
                Value::Real(value) if reals.contains(&value) => {}
                Value::Real(value) => {
                    reals = reals.union(&self.stretch_real(var.key.index, &value, solution, options, &limits))
                }
                text => texts.push(text.to_string()),
            }
        }
        let complete = answer.is_complete() && !answer.solutions().iter().any(Solution::is_approximate);
        let values = match declared {
            Values::Reals(_) => Values::Reals(Box::new(reals)),
            Values::Objects(of) => {
                texts.sort_unstable();
                Values::Objects(Arc::new(Objects { keys: Some(texts), ..(*of).clone() }))
            }
            _ => Values::Strings(Language::one_of(texts)),
        };
        Ok(Possible { values: T::set(values, &self.model.interned), complete })
    }

    /// The declared values around `value`, that of a real in `solution`, over which its constraints surely hold while
    /// all else stays.
    fn stretch_real(
        &self,
        index: u32,
        value: &Real,
        solution: &Solution,
        options: &Options,
        limits: &Limits,
    ) -> RealSet {
        let (variable, own) = (&self.model.variables[index], RealSet::from_spans([value.number().span()]));
        let (Values::Reals(declared), Some((first, last))) =
            (&variable.domain, grid::cells(value.number().enclosure()))
        else {
            return own;
        };
        let mut extras = solution.extras.clone();
        let mut holds_on = |range: Interval| {
            extras[solution.values[index as usize] as usize] = Real::new(Number::within(range)).into();
            let mut evaluator = Evaluator::new(&solution.values, &extras, &self.model.interned);
            let stated = variable.constraints.iter().map(|&index| &self.model.constraints[index].term);
            let mut terms = stated.chain(options.assumptions.iter().map(|assumption| &assumption.term));
            !limits.reached() && terms.all(|term| evaluator.holds(term).unwrap_or(false)) && !evaluator.has_guessed
        };
        let sides = [(first, -grid::LAST - 1), (last, grid::LAST + 1)].map(|(start, mut beyond)| {
            let (mut reached, mut side) = (start, Interval::EMPTY);
            while reached.abs_diff(beyond) > 1 {
                let middle = reached.midpoint(beyond);
                let range = grid::interval(start.min(middle), start.max(middle));
                if holds_on(range) { (reached, side) = (middle, range) } else { beyond = middle }
            }
            side.into()
        });
        RealSet::from_spans(sides).intersection(declared).union(&own)
    }

    /// The run around the value of `x` in `solution` within which `x` can move while all else stays.
    fn stretch(
        &self,
        x: Var<i64>,
        declared: &IntSet,
        solution: &Solution,
        options: &Options,
        limits: &Limits,
    ) -> Result<(i64, i64)> {
        let (variable, value) = (&self.model.variables[x.key.index], solution.values[x.key.index as usize]);
        let stated = variable.constraints.iter().map(|&index| self.model.constraints[index].term.clone());
        let all =
            Term::apply(Op::And, stated.chain(options.assumptions.iter().map(|assumption| assumption.term.clone())));
        let violation = Term::apply(Op::Not, [all]);
        let is_integer =
            |&index: &u32| matches!(self.model.variables[index].domain, Values::Codes(_) | Values::Starts(_));
        if !variables_of(&violation).iter().all(is_integer) {
            return Ok((value, value));
        }
        let declared = declared.ranges()[declared.ranges().partition_point(|run| run.1 < value)];
        let mut views: Vec<View> = solution.values.iter().map(|&value| View::constant(value)).collect();
        let mut reach = |sign: i64, end: i64| -> Result<i64> {
            let mut solver = Solver::fixed();
            let free = solver.new_int(&(value.min(end)..=value.max(end)).into());
            views[x.key.index as usize] = free;
            Lowering::new(&mut solver, &views, &self.model.interned).post(Lit::TRUE, &violation);
            let search = Search {
                goal: Goal::Minimize(if sign > 0 { free } else { -free }),
                limits: limits.clone(),
                ..Search::default()
            };
            let mut last = end;
            let ending = solver.solve(&search, &mut |domains| {
                last = domains.min(free) - sign;
                ControlFlow::Continue(())
            });
            let is_proved = matches!(ending.map_err(Error::from_fault)?, Ending::Exhausted { .. });
            Ok(if is_proved && sign * last > sign * value { last } else { value })
        };
        Ok((reach(-1, declared.0)?, reach(1, declared.1)?))
    }
}
