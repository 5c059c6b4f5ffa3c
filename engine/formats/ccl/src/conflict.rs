//! Why a problem has no solution, in terms of its own relations and exclusions.
//!
//! The network's constraints will not do for that: lowering turns equalities into shared variables and domains into
//! constraints. So each trial lowers a part of the document afresh, and gains from presolve as the whole did.

use std::collections::VecDeque;

use tenon_network::{Answer, Options, Result, Status, work_of};

use crate::lower::{self, Part};
use crate::{Problem, Stated};

/// The work that a quick explanation may take, besides a share of that of the proof: some milliseconds.
const QUICK_WORK: u64 = 400_000;
/// The same if there are no more than [`FEW`] relations and exclusions.
const QUICK_WORK_IF_FEW: u64 = 20_000_000;
const FEW: usize = 100;
/// Search in a trial counts this many times: on tables, its units of work are that much slower than those of lowering.
const SEARCH_WEIGHT: u64 = 5;

/// Relations and exclusions that cannot hold together, given the domains of the variables.
#[derive(Debug)]
#[non_exhaustive]
pub struct Conflict<'a> {
    /// In the document's order. There are none if the domains alone leave no solution.
    pub members: Vec<Stated<'a>>,
    /// Whether without any one member there is known to be a solution.
    pub is_minimal: bool,
}

/// The work that an explanation may take. It is counted, not timed, so that every run gives the same conflict.
#[derive(Debug)]
pub struct Budget(u64);

impl Budget {
    /// Enough for a minimal conflict.
    pub const UNLIMITED: Self = Self(u64::MAX);

    /// A fraction of what it took to find `proof`, the answer that `problem` has no solution.
    pub fn quick(problem: &Problem, proof: &Answer) -> Self {
        let least = if problem.constraints().len() <= FEW { QUICK_WORK_IF_FEW } else { QUICK_WORK };
        Self(least + lowering_work(&Part::whole(problem)) / 4 + work_of(proof))
    }
}

fn lowering_work(part: &Part) -> u64 {
    let (terms, items) = part.size();
    (1000 + terms + 100 * items) as u64
}

/// Narrows down the conflict of a problem that has no solution, until it is minimal, `budget` is spent or `options`
/// is cancelled.
pub fn explain<'a>(problem: &'a Problem, options: &Options, budget: Budget) -> Result<Conflict<'a>> {
    let (suspects, Budget(mut left)) = (loosest_first(problem), budget);
    let mut is_kept = vec![true; suspects.len()];
    let is_minimal = shrink(&mut is_kept, |is_kept| {
        let part = Part::of(problem, suspects.iter().zip(is_kept).filter(|pair| *pair.1).map(|pair| *pair.0));
        let Some(for_search) = left.checked_sub(lowering_work(&part)) else { return Ok(Status::Unknown) };
        let answer = lower::decide(part, options, for_search / SEARCH_WEIGHT)?;
        left = for_search.saturating_sub(SEARCH_WEIGHT * work_of(&answer));
        Ok(answer.status())
    })?;
    let mut members: Vec<_> = suspects.into_iter().zip(is_kept).filter(|pair| pair.1).map(|pair| pair.0).collect();
    members.sort_by_key(|member| member.position());
    Ok(Conflict { members, is_minimal })
}

/// All constraints, by the degree of their least constrained variable. A conflict mostly lies where they are dense.
fn loosest_first(problem: &Problem) -> Vec<Stated<'_>> {
    let mut constraints = problem.constraints();
    let mut degrees = vec![0_usize; problem.variables.len()];
    constraints.iter().flat_map(Stated::variables).for_each(|&variable| degrees[variable] += 1);
    constraints.sort_by_key(|stated| stated.variables().iter().map(|&variable| (degrees[variable], variable)).min());
    constraints
}

/// Drops halves, then quarters and so on, wherever what is kept still has no solution. Returns whether it got to
/// the end, where each one that is kept is needed.
fn shrink(is_kept: &mut [bool], mut trial: impl FnMut(&[bool]) -> Result<Status>) -> Result<bool> {
    // With each run, whether it is the first half of a run that cannot be dropped.
    let mut runs = VecDeque::from_iter((!is_kept.is_empty()).then_some((0..is_kept.len(), false)));
    let mut is_needed = false;
    while let Some((run, is_first_half)) = runs.pop_front() {
        is_kept[run.clone()].fill(false);
        let status = if is_needed { Status::Satisfiable } else { trial(is_kept)? };
        is_kept[run.clone()].fill(status != Status::Unsatisfiable);
        // If a first half goes, the second is needed without a trial.
        is_needed = is_first_half && status == Status::Unsatisfiable;
        match status {
            Status::Unknown => return Ok(false),
            Status::Satisfiable if run.len() > 1 => {
                let middle = run.start.midpoint(run.end);
                runs.extend([(run.start..middle, true), (middle..run.end, false)]);
            }
            _ => {}
        }
    }
    Ok(true)
}
