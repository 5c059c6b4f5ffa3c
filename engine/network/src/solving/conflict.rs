//! Finding a minimal set of constraints that cannot hold together.
//!
//! It is QuickXplain (Junker, 2004) over cores: try to do without a block of constraints, halve the block if that
//! gives a solution, and after each refutation keep only the constraints that it used. What is left is a conflict at
//! every moment, so a limit only costs minimality.

use std::ops::ControlFlow;

use tenon_constraints::linear::Relation;
use tenon_domains::{MAX_INT, MIN_INT};
use tenon_kernel::{Ending, HUGE, Limits, Lit, Search, Solver, View};

use super::Explain;
use super::oracle::{Oracle, Verdict, declare, judge_reals};
use super::search::Request;
use crate::components::Configurator;
use crate::expr::{Op, Term};
use crate::lower::{Lowering, conjuncts};
use crate::model::{Model, variables_of};
use crate::{Constraint, Error, Expr, Result, Status};

/// The work that [`Explain::Quick`] may take, beyond its share of the search's.
const QUICK_WORK: u64 = 400_000;
/// The terms that it allows a basis. A part of a conflict can be far harder than the whole.
const QUICK_TERMS: usize = 5_000;

/// Constraints and assumptions that cannot hold together within the declared domains.
///
/// ```
/// # use tenon_network::*;
/// let mut net = Network::new();
/// let x = net.int("x", 1..=9)?;
/// let (low, _, high) = (net.post(x.lt(3))?, net.post(x.ne(1))?, net.post(x.gt(6))?);
/// let answer = net.solve_with(&Options::new().explain(Explain::Minimal))?;
/// assert_eq!(answer.conflict().map(Conflict::constraints), Some(&[low, high][..]));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    constraints: Vec<Constraint>,
    assumptions: Vec<usize>,
    minimal: bool,
}

impl Conflict {
    /// The constraints, oldest first. With no assumptions either, a variable was declared with no values.
    pub fn constraints(&self) -> &[Constraint] {
        &self.constraints
    }

    /// The assumptions, by the order in which [`Options::assume`](crate::Options::assume) got them.
    pub fn assumptions(&self) -> &[usize] {
        &self.assumptions
    }

    /// Whether it is proved that leaving out any one of them gives a solution.
    pub fn is_minimal(&self) -> bool {
        self.minimal
    }
}

/// Explains a request that has no solution, which took `search_work` to prove.
pub(super) fn find(request: &Request<'_>, search_work: u64) -> Result<Conflict> {
    let (model, keys) = (request.model, &request.constraints);
    let stated = keys.iter().map(|key| &model.constraints[key.index].term);
    let terms: Vec<&Term> =
        stated.chain(request.options.assumptions.iter().map(|assumption| &assumption.term)).collect();
    let budget = if request.options.explain == Explain::Quick { QUICK_WORK + search_work / 3 } else { u64::MAX };
    let mut sizes = request.options.sizes;
    if request.options.explain == Explain::Quick {
        sizes.terms = sizes.terms.min(QUICK_TERMS);
    }
    let mut oracle = Oracle::new(model, &terms, &request.limits, sizes, budget);

    let is_void = model.variables.keys().iter().any(|key| model.variables[key.index].domain.is_empty());
    let mut kept: Vec<usize> = if is_void { Vec::new() } else { (0..terms.len()).collect() };
    let minimal = if model.catalog.is_empty() {
        is_void || shrink(|subset| oracle.check(subset), &mut kept, keys.len())?
    } else {
        is_void || shrink_with_components(request, &terms, &mut kept, budget)?
    };
    if minimal && !is_void && !kept.iter().any(|&index| terms[index].is_generic()) {
        refuse_if_out_of_range(model, &conjuncts(kept.iter().map(|&index| terms[index])), &request.limits)?;
    }
    let (constraints, assumptions) = kept.split_at(kept.partition_point(|&index| index < keys.len()));
    Ok(Conflict {
        constraints: constraints.iter().map(|&index| Constraint(keys[index])).collect(),
        assumptions: assumptions.iter().map(|index| index - keys.len()).collect(),
        minimal,
    })
}

/// Takes what it can out of `kept`, which is sorted: newer constraints first, and assumptions last. Returns whether it
/// got to the end.
fn shrink(
    mut check: impl FnMut(&[usize]) -> Result<Verdict>,
    kept: &mut Vec<usize>,
    first_assumption: usize,
) -> Result<bool> {
    let mut blocks = vec![first_assumption..kept.len(), 0..first_assumption];
    match check(kept)? {
        Verdict::Refuted(core) => *kept = core,
        // Only an objective that is nowhere defined can make the constraints alone satisfiable.
        Verdict::Satisfiable | Verdict::Unknown => return Ok(false),
    }
    while let Some(block) = blocks.pop() {
        let [start, end] = [block.start, block.end].map(|limit| kept.partition_point(|&index| index < limit));
        if start == end {
            continue;
        }
        match check(&[&kept[..start], &kept[end..]].concat())? {
            Verdict::Refuted(core) => *kept = core,
            Verdict::Satisfiable if end - start > 1 => {
                let middle = kept[start.midpoint(end)];
                blocks.extend([block.start..middle, middle..block.end]);
            }
            Verdict::Satisfiable => {}
            Verdict::Unknown => return Ok(false),
        }
    }
    Ok(true)
}

/// Each subset is decided for configurations of every size, in a ground network of its own.
fn shrink_with_components(request: &Request<'_>, terms: &[&Term], kept: &mut Vec<usize>, budget: u64) -> Result<bool> {
    let (mut ground, options) = (None, request.options.within(&request.limits));
    let mut configurator = Configurator::new(request.model, &mut ground, &options)?;
    configurator.budget = budget;
    let check = |subset: &[usize]| {
        let hard = || subset.iter().copied().filter(|&index| terms[index].as_preference().is_none());
        let conditions: Vec<Term> = hard().map(|index| terms[index].clone()).collect();
        Ok(match configurator.decide(&conditions)?.status {
            Status::Unsatisfiable => Verdict::Refuted(hard().collect()),
            Status::Satisfiable => Verdict::Satisfiable,
            _ => Verdict::Unknown,
        })
    };
    shrink(check, kept, request.constraints.len())
}

/// A variable that spans the whole range stands for any integer. If a conflict only comes from `x == term` putting
/// such an `x` beyond that range, it is no proof that there is no solution, and so an error.
fn refuse_if_out_of_range(model: &Model, conflict: &[&Term], limits: &Limits) -> Result<()> {
    for (at, conjunct) in conflict.iter().enumerate().take_while(|_| !limits.reached()) {
        let Term::Node(node) = conjunct else { continue };
        let (
            Op::Compare(Relation::Eq),
            &[Term::Variable(index, _), ref value] | &[ref value, Term::Variable(index, _)],
        ) = (&node.op, &node.arguments[..])
        else {
            continue;
        };
        let variable = &model.variables[index];
        if variable.domain.codes().is_none_or(|codes| codes.ranges() != [(MIN_INT, MAX_INT)])
            || value.depth() == 0
            || variables_of(value).contains(&index)
        {
            continue;
        }
        let value = Expr::<i64>::new(value.clone());
        for (beyond, overflows) in [(HUGE, value.gt(MAX_INT)), (-HUGE, value.lt(MIN_INT))] {
            let mut solver = Solver::fixed();
            let mut views = declare(model, conflict.iter().copied(), &mut solver);
            views[index as usize] = View::constant(beyond);
            let mut lowering = Lowering::new(&mut solver, &views, &model.interned);
            (0..conflict.len()).for_each(|other| {
                lowering.post(Lit::TRUE, if other == at { &overflows.term } else { conflict[other] })
            });
            judge_reals(&mut solver);
            let search = Search { limits: limits.clone(), max_work: Some(QUICK_WORK), ..Search::default() };
            if solver.solve(&search, &mut |_| ControlFlow::Break(())).map_err(Error::from_fault)? == Ending::Stopped {
                let name = variable.name.as_ref().map_or("a variable".into(), |name| format!("`{name}`"));
                return Err(Error::OutOfRange(format!("the value that {name} would need")));
            }
        }
    }
    Ok(())
}
