//! Listing solutions in flat memory.
//!
//! No clause blocks a reported solution. Instead the decisions on output variables that lead to it stay on the stack,
//! and are flipped in depth-first order. Learning goes on above them (Gebser, Kaufmann and Schaub, "Solution
//! enumeration for projected Boolean search problems").

use super::run::Run;
use crate::view::Base;
use crate::{Atom, Domains, Halt, Solver, View};

/// Subtrees are handed over after this many solutions, and have at most this many assignments of the outputs.
const SOLUTIONS_BEFORE_SUBTREES: u64 = 256;
const MAX_SUBTREE: u64 = 1 << 32;

/// The variables that tell solutions apart.
pub(super) struct Outputs {
    integers: Vec<bool>,
    booleans: Vec<bool>,
    /// The bounds of each in the last solution. Only a passive variable's can differ.
    values: Vec<(i64, i64)>,
    /// How many solutions and subtrees were shown.
    shown: u64,
}

impl Outputs {
    pub fn new(solver: &Solver, views: &[View]) -> Self {
        let mut integers = vec![false; solver.domains.integer_count()];
        let mut booleans = vec![false; solver.domains.boolean_count()];
        for x in views {
            match x.base {
                Base::Lit(lit) => booleans[lit.variable()] = true,
                Base::Side(side) => integers[side.var().index()] = true,
            }
        }
        Self { integers, booleans, values: Vec::new(), shown: 0 }
    }

    fn decide(&self, domains: &Domains, atom: Atom) -> bool {
        domains.subject(atom).is_some_and(|var| self.integers[var.index()])
            || matches!(atom, Atom::Lit(lit) if self.booleans.get(lit.variable()) == Some(&true))
    }
}

impl Solver {
    /// Whether the caller should list what is below the current node. See [`Search::takes_subtrees`](super::Search).
    pub(super) fn is_small_subtree(&self, outputs: &Outputs, run: &Run<'_>) -> bool {
        let volume = || run.outputs().iter().fold(1u64, |volume, &x| volume.saturating_mul(self.domains.size(x)));
        let path = &self.levels[run.floor.max(run.base())..];
        run.search.takes_subtrees
            && outputs.shown >= SOLUTIONS_BEFORE_SUBTREES
            && volume() <= MAX_SUBTREE
            && path.iter().all(|level| outputs.decide(&self.domains, level.decision))
    }

    /// Leaves the current solution, and all that agree with it on the outputs, behind.
    pub(super) fn move_past_solution(&mut self, outputs: &mut Outputs, run: &mut Run<'_>) -> Result<(), Halt> {
        outputs.shown += 1;
        let start = run.floor.max(run.base());
        let other = self.levels[start..].iter().position(|level| !outputs.decide(&self.domains, level.decision));
        if let Some(other) = other {
            outputs.values.clear();
            outputs.values.extend(run.outputs().iter().map(|&x| (self.domains.min(x), self.domains.max(x))));
            self.backtrack(start + other);
            self.return_to(run.outputs(), &outputs.values)?;
        }
        run.floor = self.levels.len();
        run.schedule.note_solution();
        self.leave_branch(run)
    }

    /// Decides until each output is within its bounds. Bounds of passive variables may prove to hold no solution
    /// after all, and then it stops there.
    fn return_to(&mut self, outputs: &[View], bounds: &[(i64, i64)]) -> Result<(), Halt> {
        for (&x, &(min, max)) in outputs.iter().zip(bounds) {
            while self.domains.min(x) < min || self.domains.max(x) > max {
                let decision = match min == max {
                    true if !self.domains.contains(x, min) => Atom::FALSE,
                    true if self.is_passive(x) => x.eq(min),
                    true => self.towards(x, min),
                    false if self.domains.min(x) < min => x.ge(min),
                    false => x.le(max),
                };
                let is_refuted = self.domains.holds(!decision) || {
                    self.decide(decision, false);
                    match self.propagate_in_search() {
                        Err(Halt::Conflict) => true,
                        other => other.map(|()| false)?,
                    }
                };
                if is_refuted {
                    assert!(!self.branchers.queue.is_empty(), "propagation refutes a part of a solution");
                    return Ok(());
                }
            }
        }
        Ok(())
    }
}
