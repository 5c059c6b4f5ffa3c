//! The algorithms that check a value against the past: backtracking, backjumping (Gaschnig, 1979) and
//! conflict-directed backjumping (Prosser, 1993).

use std::collections::BTreeSet;

use super::{Classic, Tactic, Walk};
use crate::Halt;

pub(super) struct Backtracking {
    /// By depth: the constraints whose last variable it is, those on the earliest variables first.
    due: Vec<Vec<usize>>,
}

impl Backtracking {
    pub fn new(problem: &Classic) -> Self {
        let mut due = vec![Vec::new(); problem.domains.len()];
        for (constraint, scope) in problem.scopes.iter().enumerate() {
            if let Some(&last) = scope.last().filter(|_| scope.len() > 1 || problem.bounding().contains(&constraint)) {
                due[last].push(constraint);
            }
        }
        due.iter_mut().for_each(|constraints| constraints.sort_by_key(|&constraint| problem.penultimate(constraint)));
        Self { due }
    }

    /// Assigns `value`, or else gives the earlier variables of the first constraint that it violates.
    fn culprits<'a>(&self, walk: &mut Walk<'a>, depth: usize, value: i64) -> Result<Option<&'a [usize]>, Halt> {
        walk.values[depth] = value;
        for &constraint in &self.due[depth] {
            if !walk.check(constraint)? {
                return Ok(walk.problem.scopes[constraint].split_last().map(|(_, earlier)| earlier));
            }
        }
        walk.assign(depth, value);
        Ok(None)
    }
}

impl Tactic for Backtracking {
    fn accepts(&mut self, walk: &mut Walk<'_>, depth: usize, value: i64) -> Result<bool, Halt> {
        Ok(self.culprits(walk, depth, value)?.is_none())
    }
}

pub(super) struct Backjumping {
    checks: Backtracking,
    /// By depth: the latest variable that ruled a value out, or the one just before if a value was accepted.
    latest: Vec<Option<usize>>,
}

impl Backjumping {
    pub fn new(problem: &Classic) -> Self {
        Self { checks: Backtracking::new(problem), latest: vec![None; problem.domains.len()] }
    }
}

impl Tactic for Backjumping {
    fn enter(&mut self, depth: usize) {
        self.latest[depth] = None;
    }

    fn accepts(&mut self, walk: &mut Walk<'_>, depth: usize, value: i64) -> Result<bool, Halt> {
        let culprits = self.checks.culprits(walk, depth, value)?;
        let blamed = culprits.map_or(depth.checked_sub(1), |culprits| culprits.last().copied());
        self.latest[depth] = self.latest[depth].max(blamed);
        Ok(culprits.is_none())
    }

    fn retreat(&mut self, depth: usize) -> Option<usize> {
        self.latest[depth]
    }
}

pub(super) struct ConflictDirected {
    checks: Backtracking,
    /// By depth: the earlier variables that the failures of its values rest on.
    conflicts: Vec<BTreeSet<usize>>,
    /// This many depths have had a value that led to a solution. No conflict explains why search left that value, so
    /// from these it only steps back.
    fruitful: usize,
}

impl ConflictDirected {
    pub fn new(problem: &Classic) -> Self {
        let conflicts = vec![BTreeSet::new(); problem.domains.len()];
        Self { checks: Backtracking::new(problem), conflicts, fruitful: 0 }
    }
}

impl Tactic for ConflictDirected {
    fn enter(&mut self, depth: usize) {
        self.conflicts[depth].clear();
        self.fruitful = self.fruitful.min(depth);
    }

    fn accepts(&mut self, walk: &mut Walk<'_>, depth: usize, value: i64) -> Result<bool, Halt> {
        let culprits = self.checks.culprits(walk, depth, value)?;
        self.conflicts[depth].extend(culprits.unwrap_or_default());
        Ok(culprits.is_none())
    }

    fn retreat(&mut self, depth: usize) -> Option<usize> {
        if depth < self.fruitful {
            return depth.checked_sub(1);
        }
        let mut conflict = std::mem::take(&mut self.conflicts[depth]);
        let target = conflict.pop_last()?;
        self.conflicts[target].extend(conflict);
        Some(target)
    }

    fn solved(&mut self, depth: usize) {
        self.fruitful = depth + 1;
    }
}
