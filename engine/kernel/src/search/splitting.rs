//! Searching in instalments: what an unfinished search leaves, and where to cut it in two.

use std::ops::ControlFlow;

use super::run::Run;
use super::{Ending, Search};
use crate::{Atom, Domains, Fault, Halt, Limits, Solver, View};

/// How many of the variables that were in most conflicts are tried both ways before one is cut.
const TRIED_CUTS: usize = 12;

/// A decision on the way to where a search stopped.
#[derive(Clone, Copy, Debug)]
pub struct Fork {
    /// What was decided.
    pub decision: Atom,
    /// The same, with a literal that stands for an atom replaced by that.
    pub meaning: Atom,
    /// Whether its negation has yet to be searched.
    pub is_open: bool,
}

impl Atom {
    /// The variable that it speaks of, as [`View::split`] gives it. A literal is its own.
    pub fn subject(self) -> View {
        match self {
            Self::Lit(lit) => View::from(lit).split().1,
            Self::AtLeast(side, _) => side.var().plus().into(),
            Self::Equal(var, _) | Self::NotEqual(var, _) => var.plus().into(),
        }
    }
}

impl Solver {
    /// [`solve`](Self::solve) for a fixed solver that is to go on later.
    ///
    /// An enumeration that stops early gives the path that it was on (Zhang, Bonacina and Hsiang, "PSATO"). What is
    /// left lies at its end, and beyond its open forks. That may include the last solution, and no earlier one. Any
    /// other search keeps its progress as nogoods, and the path is empty.
    pub fn solve_in_part(
        &mut self,
        search: &Search,
        found: &mut dyn FnMut(&Domains) -> ControlFlow<()>,
    ) -> Result<(Ending, Vec<Fork>), Fault> {
        let mut path = Vec::new();
        let ending = self.solve_and_look(search, found, &mut |solver, run| path = solver.keep_progress(run))?;
        Ok((ending, path))
    }

    fn keep_progress(&mut self, run: &Run<'_>) -> Vec<Fork> {
        if run.floor == 0 && !run.schedule.mode().learns() {
            self.backtrack_and_record(run);
        }
        let levels = self.levels.get(run.base()..run.floor).unwrap_or_default().iter();
        levels
            .map(|level| Fork {
                decision: level.decision,
                meaning: if let Atom::Lit(lit) = level.decision { self.domains.meaning(lit) } else { level.decision },
                is_open: !level.is_last_branch,
            })
            .collect()
    }

    /// Chooses one of `views`, by its position, and a value: `x ≥ value` cuts what `assumptions` leave into two hard
    /// halves, as far as the conflicts so far and a look ahead can tell. None if they leave nothing to cut.
    pub fn cut(&mut self, assumptions: &[Atom], views: &[View]) -> Result<Option<(usize, i64)>, Fault> {
        self.limits = Limits::default();
        self.keeps_reasons = true;
        let cut = self.cut_under(assumptions, views);
        self.backtrack(0);
        match cut {
            Err(Halt::Fault(fault)) => Err(fault),
            other => Ok(other.ok().flatten()),
        }
    }

    fn cut_under(&mut self, assumptions: &[Atom], views: &[View]) -> Result<Option<(usize, i64)>, Halt> {
        self.propagate_root()?;
        assumptions.iter().try_for_each(|&assumption| self.suppose(assumption))?;
        let trouble = |x: View| f64::from(self.preferences.of(x).weight + 0.01) / (self.domains.size(x) as f64).log2();
        let open = views.iter().enumerate().filter(|&(_, &x)| !self.domains.is_fixed(x));
        let mut ranked: Vec<(f64, usize)> = open.map(|(position, &x)| (trouble(x), position)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut best = None;
        for &(trouble, position) in ranked.iter().take(TRIED_CUTS) {
            let x = views[position];
            let value = self.domains.min(x).midpoint(self.domains.max(x)).max(self.domains.min(x) + 1);
            let score = trouble * (self.consequences(x.ge(value))? * self.consequences(!x.ge(value))?).sqrt();
            if best.is_none_or(|(most, _)| score > most) {
                best = Some((score, (position, value)));
            }
        }
        Ok(best.map(|(_, cut)| cut))
    }

    fn suppose(&mut self, atom: Atom) -> Result<(), Halt> {
        if self.domains.holds(!atom) {
            return Err(Halt::Conflict);
        }
        self.decide(atom, false);
        self.propagate_in_search()
    }

    /// How much follows from `atom`. A conflict counts as nothing, since it would leave all the work to the other half.
    fn consequences(&mut self, atom: Atom) -> Result<f64, Halt> {
        let (level, start) = (self.levels.len(), self.domains.trail.end());
        let events = self.suppose(atom).map(|()| self.domains.trail.end() - start);
        self.backtrack(level);
        match events {
            Err(Halt::Conflict) => Ok(0.0),
            other => other.map(|events| f64::from(events) + 1.0),
        }
    }
}
