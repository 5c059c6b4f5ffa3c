//! The textbook algorithms, for comparison and for teaching. They know a constraint only by its variables and by a
//! test of their values, and they take variables and values in one fixed order.
//!
//! All share the loop in [`explore`]. A [`Tactic`] says which values it accepts, and where it goes from a dead end.

mod arcs;
mod look_ahead;
mod look_back;
#[cfg(test)]
mod tests;
mod walk;

use std::ops::ControlFlow;

use tenon_domains::IntSet;

use crate::{Ending, Fault, Halt, Limits};
use arcs::Arcs;
use look_ahead::{ForwardChecking, FullLookAhead};
use look_back::{Backjumping, Backtracking, ConflictDirected};
use walk::Walk;

/// A classic search algorithm. Each finds the same solutions, in the same order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// BT: checks a value against the earlier ones, and steps back one variable from a dead end.
    Backtracking,
    /// BJ: jumps from a variable that has no consistent value to the latest one that ruled a value out.
    Backjumping,
    /// CBJ: hands the causes of each dead end on to where it jumps, so that it can jump again from there.
    ConflictDirected,
    /// FC: after each assignment, filters the constraints that have one variable left.
    ForwardChecking,
    /// FLA: after each assignment, makes the variables that are left arc consistent.
    FullLookAhead,
}

/// A way to remove the values that have no support in some constraint. Both remove the same values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ArcConsistency {
    /// AC-3: looks for each support from the start.
    Ac3,
    /// AC-3.1: remembers each support, and goes on from there once it is lost.
    Ac31,
}

/// A problem for a classic algorithm, and how to search it.
pub struct Classic {
    /// The values of each variable, in the order of search.
    pub domains: Vec<IntSet>,
    /// The variables of each constraint, ascending.
    pub scopes: Vec<Vec<usize>>,
    /// This many constraints at the end bound an objective: each solution tightens them, so that it violates one.
    pub bounds: usize,
    /// With no bounds, solutions are told apart by this many variables at the start.
    pub outputs: usize,
    /// How to search.
    pub algorithm: Algorithm,
    /// What to do before search. Full look-ahead goes on using it.
    pub before: Option<ArcConsistency>,
    /// When to give up.
    pub limits: Limits,
}

/// What the constraints of a [`Classic`] problem mean, and where its solutions go. `values` is by variable.
pub trait Referee {
    /// Whether `constraint` holds. Only the values of its own variables are meaningful.
    fn allows(&mut self, constraint: usize, values: &[i64]) -> Result<bool, Fault>;

    /// Takes a solution, and says whether to go on.
    fn found(&mut self, values: &[i64]) -> Result<ControlFlow<()>, Fault>;
}

/// The work of a classic algorithm.
#[derive(Clone, Copy, Debug, Default)]
pub struct Effort {
    /// Values tried for a variable.
    pub nodes: u64,
    /// Tests of one constraint on one tuple of values.
    pub checks: u64,
}

/// What sets one algorithm apart. The variable at depth `d` is variable `d`.
trait Tactic {
    /// Search is about to try the first value at `depth`.
    fn enter(&mut self, _depth: usize) {}

    /// Whether search may go on below `value`. If so, it is assigned.
    fn accepts(&mut self, walk: &mut Walk<'_>, depth: usize, value: i64) -> Result<bool, Halt>;

    /// Where to try the next value, now that `depth` has none left.
    fn retreat(&mut self, depth: usize) -> Option<usize> {
        depth.checked_sub(1)
    }

    /// A solution was found, and search goes on with the next value at `depth`.
    fn solved(&mut self, _depth: usize) {}
}

impl Classic {
    /// Searches, and shows each solution to `referee`.
    pub fn solve(&self, referee: &mut dyn Referee) -> Result<(Ending, Effort), Fault> {
        let mut walk = Walk::new(self, referee);
        let ending = match self.run(&mut walk) {
            Ok(()) => Ending::Stopped,
            Err(Halt::Conflict) => Ending::Exhausted { core: Vec::new() },
            Err(Halt::Interrupted) => Ending::Interrupted,
            Err(Halt::Fault(fault)) => return Err(fault),
        };
        Ok((ending, walk.effort))
    }

    /// Here and below, [`Halt::Conflict`] says that the search is exhausted.
    fn run(&self, walk: &mut Walk<'_>) -> Result<(), Halt> {
        let arcs = self.prepare(walk)?;
        match self.algorithm {
            Algorithm::Backtracking => explore(walk, Backtracking::new(self)),
            Algorithm::Backjumping => explore(walk, Backjumping::new(self)),
            Algorithm::ConflictDirected => explore(walk, ConflictDirected::new(self)),
            Algorithm::ForwardChecking => explore(walk, ForwardChecking::new(self)),
            Algorithm::FullLookAhead => explore(walk, FullLookAhead::new(self, arcs)),
        }
    }

    /// Settles the constraints on fewer than two variables, and then makes the rest arc consistent if that is wanted.
    fn prepare(&self, walk: &mut Walk<'_>) -> Result<Arcs, Halt> {
        let require = |holds: bool| if holds { Ok(()) } else { Err(Halt::Conflict) };
        require(!self.domains.iter().any(IntSet::is_empty))?;
        for (constraint, scope) in self.scopes.iter().enumerate() {
            match scope[..] {
                [] => require(walk.check(constraint)?)?,
                [_] => require(walk.filter_last(constraint)?)?,
                _ => {}
            }
        }
        let mut arcs = Arcs::new(self);
        if self.before.is_some() {
            arcs.enqueue_all(0);
            require(arcs.propagate(walk, 0)?)?;
        }
        Ok(arcs)
    }

    fn bounding(&self) -> std::ops::Range<usize> {
        self.scopes.len() - self.bounds..self.scopes.len()
    }

    /// The last variable of `constraint` but one.
    fn penultimate(&self, constraint: usize) -> Option<usize> {
        self.scopes[constraint].iter().rev().nth(1).copied()
    }
}

/// Depth-first search, with no recursion, since it goes as deep as there are variables.
fn explore(walk: &mut Walk<'_>, mut tactic: impl Tactic) -> Result<(), Halt> {
    let leaf = walk.problem.domains.len();
    let (mut depth, mut from) = (0, i64::MIN);
    loop {
        let back = if depth == leaf {
            if walk.report()?.is_break() {
                return Ok(());
            }
            walk.depth_after_solution()?.inspect(|&depth| tactic.solved(depth))
        } else if let Some(value) = walk.next_node(depth, from)? {
            if from == i64::MIN {
                tactic.enter(depth);
            }
            (depth, from) =
                if tactic.accepts(walk, depth, value)? { (depth + 1, i64::MIN) } else { (depth, value + 1) };
            continue;
        } else {
            tactic.retreat(depth)
        };
        depth = back.ok_or(Halt::Conflict)?;
        from = walk.assigned(depth) + 1;
    }
}
