//! The state that all the classic algorithms share: the kernel's domains and trail, with one level for each depth.

use std::ops::ControlFlow;

use super::{Algorithm, Classic, Effort, Referee};
use crate::state::Reason;
use crate::{Atom, Halt, Solver, View};

pub(super) struct Walk<'a> {
    pub problem: &'a Classic,
    /// The tuple that the next check is about. An assigned variable has its value here.
    pub values: Vec<i64>,
    pub effort: Effort,
    referee: &'a mut dyn Referee,
    solver: Solver,
    views: Vec<View>,
}

impl<'a> Walk<'a> {
    pub fn new(problem: &'a Classic, referee: &'a mut dyn Referee) -> Self {
        let mut solver = Solver::fixed();
        let views: Vec<View> = problem.domains.iter().map(|values| solver.new_int(values)).collect();
        if matches!(problem.algorithm, Algorithm::ForwardChecking | Algorithm::FullLookAhead) {
            views.iter().take_while(|_| !problem.limits.reached()).for_each(|&x| solver.encode_values(x));
        }
        Self { problem, values: vec![0; views.len()], effort: Effort::default(), referee, solver, views }
    }

    /// Undoes all from `depth` on, and gives the least value that is left there from `from` on.
    pub fn next_node(&mut self, depth: usize, from: i64) -> Result<Option<i64>, Halt> {
        self.poll()?;
        self.solver.backtrack(depth);
        Ok(self.next_value(depth, from).inspect(|_| self.effort.nodes += 1))
    }

    /// Opens a level. It moves the two bounds, which needs no literal for the value.
    pub fn assign(&mut self, variable: usize, value: i64) {
        self.values[variable] = value;
        self.solver.decide(self.views[variable].ge(value), false);
        self.narrow(self.views[variable].le(value));
    }

    pub fn assigned(&self, variable: usize) -> i64 {
        self.values[variable]
    }

    /// Whether `constraint` holds for [`values`](Self::values).
    pub fn check(&mut self, constraint: usize) -> Result<bool, Halt> {
        self.poll()?;
        self.effort.checks += 1;
        self.referee.allows(constraint, &self.values).map_err(Halt::Fault)
    }

    /// Removes the values of `variable` that fail `test`, which finds each in [`values`](Self::values). Returns
    /// whether any is left.
    pub fn retain(
        &mut self,
        variable: usize,
        mut test: impl FnMut(&mut Self) -> Result<bool, Halt>,
    ) -> Result<bool, Halt> {
        let (x, mut from) = (self.views[variable], i64::MIN);
        while let Some(value) = self.next_value(variable, from) {
            (self.values[variable], from) = (value, value + 1);
            if test(self)? {
                continue;
            }
            if self.solver.domains.is_fixed(x) {
                return Ok(false);
            }
            self.narrow(if value == self.min(variable) { x.ge(from) } else { x.ne(value) });
        }
        Ok(true)
    }

    /// Filters the last variable of a constraint whose others are assigned. Returns whether it has a value left.
    pub fn filter_last(&mut self, constraint: usize) -> Result<bool, Halt> {
        match self.problem.scopes[constraint].last() {
            Some(&last) => self.retain(last, |walk| walk.check(constraint)),
            None => self.check(constraint),
        }
    }

    pub fn report(&mut self) -> Result<ControlFlow<()>, Halt> {
        self.referee.found(&self.values).map_err(Halt::Fault)
    }

    /// The deepest variable that must change, or one before it, for the next solution to be new or better.
    pub fn depth_after_solution(&mut self) -> Result<Option<usize>, Halt> {
        let problem = self.problem;
        if problem.bounds == 0 {
            return Ok(problem.outputs.checked_sub(1));
        }
        let mut depth = self.views.len().checked_sub(1);
        for bound in problem.bounding() {
            if !self.check(bound)? {
                depth = depth.min(problem.scopes[bound].last().copied());
            }
        }
        Ok(depth)
    }

    pub fn next_value(&self, variable: usize, from: i64) -> Option<i64> {
        self.solver.domains.next_value(self.views[variable], from)
    }

    pub fn min(&self, variable: usize) -> i64 {
        self.solver.domains.min(self.views[variable])
    }

    pub fn contains(&self, variable: usize, value: i64) -> bool {
        self.solver.domains.contains(self.views[variable], value)
    }

    pub fn size(&self, variable: usize) -> u64 {
        self.solver.domains.size(self.views[variable])
    }

    fn narrow(&mut self, atom: Atom) {
        if !self.solver.domains.holds(atom) {
            self.solver.domains.apply(atom, Reason::None);
        }
    }

    pub fn poll(&self) -> Result<(), Halt> {
        if self.problem.limits.reached() { Err(Halt::Interrupted) } else { Ok(()) }
    }
}
