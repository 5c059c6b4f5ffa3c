//! Listing solutions in flat memory.
//!
//! No clause blocks a reported solution. Instead the decisions on output variables that lead to it stay on the stack,
//! and are flipped in depth-first order. Learning goes on above them (Gebser, Kaufmann and Schaub, "Solution
//! enumeration for projected Boolean search problems").

use super::run::Run;
use crate::view::Base;
use crate::{Atom, Domains, Halt, Solver, View};

/// The variables that tell solutions apart.
pub(super) struct Outputs {
    integers: Vec<bool>,
    booleans: Vec<bool>,
    values: Vec<i64>,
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
        Self { integers, booleans, values: Vec::new() }
    }

    fn decide(&self, domains: &Domains, atom: Atom) -> bool {
        domains.subject(atom).is_some_and(|var| self.integers[var.index()])
            || matches!(atom, Atom::Lit(lit) if self.booleans.get(lit.variable()) == Some(&true))
    }
}

impl Solver {
    /// Leaves the current solution, and all that agree with it on the outputs, behind.
    pub(super) fn move_past_solution(&mut self, outputs: &mut Outputs, run: &mut Run<'_>) -> Result<(), Halt> {
        let start = run.floor.max(run.base());
        let other = self.levels[start..].iter().position(|level| !outputs.decide(&self.domains, level.decision));
        if let Some(other) = other {
            outputs.values.clear();
            outputs.values.extend(run.outputs().iter().map(|&x| self.domains.min(x)));
            self.backtrack(start + other);
            for (&x, &value) in run.outputs().iter().zip(&outputs.values) {
                while !self.domains.is_fixed(x) {
                    self.decide(self.towards(x, value), false);
                    self.propagate_in_search().inspect_err(|halt| {
                        assert!(!matches!(halt, Halt::Conflict), "propagation refutes a part of a solution");
                    })?;
                }
            }
        }
        run.floor = self.levels.len();
        run.schedule.note_solution();
        self.leave_branch(run)
    }
}
