//! Checking and passing on the solutions that others found.

use std::ops::ControlFlow;

use tenon_kernel::Solver;

use super::problem::Codes;
use super::{Effort, Outcome, Row};
use crate::solving::reading::Reader;
use crate::solving::search::Request;
use crate::{Answer, Error, Result, Solution, Statistics, Status};

/// Takes the solutions of a delegated search. It trusts none: each is checked as one of a local search would be.
pub struct Collector<'a> {
    request: &'a Request<'a>,
    reader: Reader<'a, fn(i64) -> Option<String>>,
    codes: Codes,
    /// By the index of the variable: its position in a row.
    positions: Vec<usize>,
    found: &'a mut dyn FnMut(&Solution) -> ControlFlow<()>,
    count: u64,
    objective: Option<i64>,
    has_enough: bool,
}

impl<'a> Collector<'a> {
    pub(super) fn new(request: &'a Request<'a>, found: &'a mut dyn FnMut(&Solution) -> ControlFlow<()>) -> Self {
        let mut positions = vec![0; request.model.variables.places()];
        request.variables.iter().zip(0..).for_each(|(key, position)| positions[key.index as usize] = position);
        let no_strings: fn(i64) -> Option<String> = |_| None;
        let (reader, codes) = (Reader::new(request, no_strings, &mut Solver::fixed(), &[]), Codes::new(request));
        let has_enough = request.options.solutions == 0;
        Self { request, reader, codes, positions, found, count: 0, objective: None, has_enough }
    }

    /// Whether it has all the solutions that it wants, or a limit is reached.
    pub fn is_done(&self) -> bool {
        self.has_enough || self.request.limits.reached()
    }

    /// The cost of the best solution so far: the objective, or its negative if that is maximised.
    pub fn bound(&self) -> Option<i64> {
        self.objective.map(|objective| self.cost(objective))
    }

    fn cost(&self, objective: i64) -> i64 {
        if self.request.objective.is_some_and(|stated| stated.maximize) { -objective } else { objective }
    }

    /// Checks `row` and passes it on, unless it has enough or one that is as good. An error if it is no solution.
    pub fn take(&mut self, mut row: Row) -> Result<()> {
        if self.has_enough {
            return Ok(());
        } else if row.len() != self.request.variables.len() {
            return Err(Error::WrongSolution("the list of variables".into()));
        }
        self.codes.unrank(&mut row);
        let (bound, sign) = (self.bound(), self.cost(1));
        let Some(solution) = self.reader.read(&[], |index| row[self.positions[index]], None, false)? else {
            return Ok(());
        };
        if solution.objective.zip(bound).is_none_or(|(objective, bound)| sign * objective < bound) {
            (self.count, self.objective) = (self.count + 1, solution.objective);
            self.has_enough = (self.found)(solution).is_break()
                || self.request.objective.is_none() && self.count >= self.request.options.solutions;
        }
        Ok(())
    }

    /// The answer counts no work, so that a quick explanation does not repeat here a share of what many machines did.
    pub(super) fn answer(self, Outcome { is_complete, cause, effort }: Outcome) -> Answer {
        let (complete, blank) = (is_complete && !self.has_enough, self.request.unanswered());
        let status = Status::of(self.count, complete, self.request.objective.is_some());
        let Effort([decisions, conflicts, propagations, restarts, nogoods]) = effort;
        let statistics = Statistics { decisions, conflicts, propagations, restarts, nogoods, ..blank.statistics };
        let cause = cause.filter(|_| !self.has_enough);
        Answer { status, complete, count: self.count, objective: self.objective, cause, statistics, ..blank }
    }
}
