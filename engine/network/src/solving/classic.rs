//! Putting a network to a classic algorithm. Nothing is lowered: each check evaluates a constraint as it was stated.

use std::ops::ControlFlow;

use rustc_hash::FxHashSet;
use tenon_domains::IntSet;
use tenon_kernel::{Algorithm, Classic, Ending, Fault, Referee, Solver};

use super::reading::Reader;
use super::search::Request;
use super::{Answer, Solution, Status};
use crate::check::Evaluator;
use crate::expr::{Arithmetic, Op, Term};
use crate::model::{Objective, Variable, variables_of};
use crate::values::Values;
use crate::{Error, Result};

/// The most values that a variable may have, since each is tried on its own.
const MAX_VALUES: u64 = 1_000_000;

pub(super) fn solve(
    request: &Request<'_>,
    algorithm: Algorithm,
    found: &mut dyn FnMut(&Solution) -> ControlFlow<()>,
) -> Result<Answer> {
    let (model, options) = (request.model, request.options);
    let mut values = vec![0; model.variables.places()];
    let outputs: FxHashSet<u32> = request.outputs().iter().map(|key| key.index).collect();
    let mut open = Vec::new();
    for key in &request.variables {
        let domain = walkable(&model.variables[key.index])?;
        match *domain.ranges() {
            [(first, last)] if first == last => values[key.index as usize] = first,
            _ => open.push((key.index, domain)),
        }
    }
    if request.conjuncts.iter().any(|term| term.has_algebra()) {
        return Err(unsuitable("there is an algebraic equation"));
    }
    open.sort_by_key(|&(index, _)| !outputs.contains(&index));
    let (order, domains): (Vec<u32>, Vec<IntSet>) = open.into_iter().unzip();

    let mut terms = factors(request);
    let first_bound = terms.len();
    terms.extend(request.objective.map(bounded_parts).transpose()?.into_iter().flatten());
    if options.solutions == 0 || request.limits.reached() {
        return Ok(request.unanswered());
    }
    let mut depths = vec![None; values.len()];
    order.iter().enumerate().for_each(|(depth, &index)| depths[index as usize] = Some(depth));
    let scope = |term: &Term| {
        let mut scope: Vec<usize> = variables_of(term).iter().filter_map(|&index| depths[index as usize]).collect();
        scope.sort_unstable();
        scope
    };
    let problem = Classic {
        domains,
        scopes: terms.iter().map(scope).collect(),
        bounds: terms.len() - first_bound,
        outputs: order.partition_point(|&index| outputs.contains(&index)),
        algorithm,
        before: options.before,
        limits: request.limits.clone(),
    };
    let mut checker = Checker {
        request,
        terms: &terms,
        first_bound,
        scopes: &problem.scopes,
        order: &order,
        values,
        reader: Reader::new(request, |_| None, &mut Solver::fixed(), &[]),
        found,
        answer: Answer::unknown(),
    };
    let (ending, effort) = problem.solve(&mut checker).map_err(Error::from_fault)?;

    let mut answer = Answer { statistics: request.unanswered().statistics, ..checker.answer };
    (answer.statistics.nodes, answer.statistics.checks) = (effort.nodes, effort.checks);
    answer.complete = matches!(ending, Ending::Exhausted { .. });
    answer.status = match (answer.count, answer.complete) {
        (0, true) => Status::Unsatisfiable,
        (0, false) => Status::Unknown,
        (_, true) if request.objective.is_some() => Status::Optimal,
        _ => Status::Satisfiable,
    };
    Ok(answer)
}

fn unsuitable(cause: &str) -> Error {
    Error::Unsuitable(format!("a classic algorithm tries values one by one, but {cause}: use the default search"))
}

fn walkable(variable: &Variable) -> Result<IntSet> {
    let name = || variable.name.as_ref().map_or("a variable".into(), |name| format!("`{name}`"));
    let too_many = || unsuitable(&format!("{} has more than {MAX_VALUES} of them", name()));
    let values = match &variable.domain {
        Values::Codes(codes) => codes.clone(),
        Values::Starts(starts) => {
            let times =
                starts.ranges().iter().flat_map(|&(first, last)| (first..=last).step_by(starts.step() as usize));
            times.take(MAX_VALUES as usize + 1).collect()
        }
        _ => return Err(unsuitable(&format!("{} ranges over {}", name(), variable.sort.plural()))),
    };
    if values.len() <= MAX_VALUES { Ok(values) } else { Err(too_many()) }
}

/// The constraints and the assumptions, with every conjunction taken apart, so that each part is checked as soon as
/// its own variables have values. At a limit, some are missing.
fn factors(request: &Request<'_>) -> Vec<Term> {
    let mut pending: Vec<(&Term, bool)> = request.conjuncts.iter().rev().map(|&term| (term, true)).collect();
    let (mut factors, mut seen) = (Vec::new(), FxHashSet::default());
    while let Some((term, holds)) = pending.pop().filter(|_| !request.limits.reached()) {
        if term.shared().is_some_and(|identity| !seen.insert((identity, holds))) {
            continue;
        }
        let parts = if let Term::Node(node) = term { Some((&node.op, &node.arguments[..])) } else { None };
        match (parts, holds) {
            (Some((Op::Not, [negated])), _) => pending.push((negated, !holds)),
            (Some((Op::And, parts)), true) | (Some((Op::Or, parts)), false) => {
                pending.extend(parts.iter().rev().map(|part| (part, holds)))
            }
            (_, true) if let Some(pairs) = term.as_disequalities() => factors.extend(pairs),
            (_, true) => factors.push(term.clone()),
            (_, false) => factors.push(Term::apply(Op::Not, [term.clone()])),
        }
    }
    factors
}

/// The terms that must all be better than the best objective so far: to lower a maximum is to lower each operand.
fn bounded_parts(objective: &Objective) -> Result<Vec<Term>> {
    match (&objective.term, objective.maximize) {
        _ if objective.is_real => Err(unsuitable("the objective is a real")),
        (Term::Node(node), maximize)
            if !node.arguments.is_empty()
                && matches!(
                    (&node.op, maximize),
                    (Op::Arithmetic(Arithmetic::Maximum), false) | (Op::Arithmetic(Arithmetic::Minimum), true)
                ) =>
        {
            Ok(node.arguments.to_vec())
        }
        (term, _) => Ok(vec![term.clone()]),
    }
}

struct Checker<'a, Text> {
    request: &'a Request<'a>,
    /// The conditions, and from `first_bound` on the parts of the objective.
    terms: &'a [Term],
    first_bound: usize,
    scopes: &'a [Vec<usize>],
    /// By depth: the index of the variable.
    order: &'a [u32],
    /// By the index of the variable.
    values: Vec<i64>,
    reader: Reader<'a, Text>,
    found: &'a mut dyn FnMut(&Solution) -> ControlFlow<()>,
    answer: Answer,
}

impl<Text: Fn(i64) -> Option<String>> Referee for Checker<'_, Text> {
    fn allows(&mut self, constraint: usize, values: &[i64]) -> Result<bool, Fault> {
        self.scopes[constraint].iter().for_each(|&depth| self.values[self.order[depth] as usize] = values[depth]);
        let mut evaluator = Evaluator::new(&self.values, &[], &self.request.model.interned);
        let value = evaluator.value(&self.terms[constraint])?;
        if evaluator.has_guessed {
            return Err(unsuitable("a constraint on reals is too close to call").into());
        }
        Ok(match (value, self.request.objective, self.answer.objective) {
            _ if constraint < self.first_bound => value == Some(1),
            (Some(value), Some(Objective { maximize: true, .. }), Some(best)) => value > best.into(),
            (Some(value), _, Some(best)) => value < best.into(),
            _ => value.is_some(),
        })
    }

    fn found(&mut self, values: &[i64]) -> Result<ControlFlow<()>, Fault> {
        self.order.iter().zip(values).for_each(|(&index, &value)| self.values[index as usize] = value);
        let Some(solution) = self.reader.read(&[], |index| self.values[index], None, false)? else {
            return Ok(ControlFlow::Continue(()));
        };
        (self.answer.count, self.answer.objective) = (self.answer.count + 1, solution.objective);
        let is_enough = self.request.objective.is_none() && self.answer.count >= self.request.options.solutions;
        Ok(if (self.found)(solution).is_break() || is_enough {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        })
    }
}
