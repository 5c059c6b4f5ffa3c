//! The algorithms that filter the future: forward checking and full look-ahead (Haralick and Elliott, 1980).

use super::arcs::{Arcs, Mark};
use super::{Classic, Tactic, Walk};
use crate::Halt;

/// Tells which nodes inherit domains that were filtered before the last solution tightened the bounds.
#[derive(Default)]
struct Staleness {
    /// The nodes down to this depth do.
    deepest: Option<usize>,
}

impl Staleness {
    fn begin(&mut self, depth: usize) {
        self.deepest = Some(depth);
    }

    /// The bounds that a node at `depth` must filter anew: those with at most one variable left.
    fn take<'a>(&mut self, problem: &'a Classic, depth: usize) -> impl Iterator<Item = usize> + use<'a> {
        let is_stale = Some(depth) <= self.deepest;
        self.deepest = self.deepest.min(Some(depth));
        let bounds = if is_stale { problem.bounding() } else { 0..0 };
        bounds.filter(move |&bound| problem.penultimate(bound) <= Some(depth))
    }
}

pub(super) struct ForwardChecking {
    /// By depth: the constraints that its assignment leaves with one variable.
    due: Vec<Vec<usize>>,
    staleness: Staleness,
}

impl ForwardChecking {
    pub fn new(problem: &Classic) -> Self {
        let mut due = vec![Vec::new(); problem.domains.len()];
        for constraint in 0..problem.scopes.len() {
            problem.penultimate(constraint).into_iter().for_each(|depth| due[depth].push(constraint));
        }
        Self { due, staleness: Staleness::default() }
    }
}

impl Tactic for ForwardChecking {
    fn accepts(&mut self, walk: &mut Walk<'_>, depth: usize, value: i64) -> Result<bool, Halt> {
        walk.assign(depth, value);
        for constraint in self.staleness.take(walk.problem, depth).chain(self.due[depth].iter().copied()) {
            if !walk.filter_last(constraint)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn solved(&mut self, depth: usize) {
        self.staleness.begin(depth);
    }
}

pub(super) struct FullLookAhead {
    arcs: Arcs,
    /// By depth: the supports as they were before its first value.
    marks: Vec<Mark>,
    staleness: Staleness,
}

impl FullLookAhead {
    pub fn new(problem: &Classic, arcs: Arcs) -> Self {
        Self { marks: vec![arcs.mark(); problem.domains.len()], arcs, staleness: Staleness::default() }
    }
}

impl Tactic for FullLookAhead {
    fn enter(&mut self, depth: usize) {
        self.marks[depth] = self.arcs.mark();
    }

    fn accepts(&mut self, walk: &mut Walk<'_>, depth: usize, value: i64) -> Result<bool, Halt> {
        let (problem, future) = (walk.problem, depth + 1);
        self.arcs.undo_to(self.marks[depth]);
        walk.assign(depth, value);
        self.arcs.enqueue_around(depth, None, future);
        if depth == 0 && problem.before.is_none() {
            self.arcs.enqueue_all(future);
        }
        for bound in self.staleness.take(problem, depth) {
            if !walk.filter_last(bound)? {
                return Ok(false);
            }
            problem.scopes[bound].last().into_iter().for_each(|&last| self.arcs.enqueue_around(last, None, future));
        }
        self.arcs.propagate(walk, future)
    }

    fn solved(&mut self, depth: usize) {
        self.staleness.begin(depth);
    }
}
