//! The main loop: propagate, then decide or learn.

use std::ops::ControlFlow;

use super::branchers::{Move, Round};
use super::enumeration::Outputs;
use super::optimisation::Probe;
use super::schedule::{Mode, Schedule};
use super::{Ending, Goal, Search};
use crate::learning::Nogood;
use crate::retraction::Signature;
use crate::{Atom, Domains, Fault, Halt, Solver, View};

/// Analysis reads this many atoms in the time that one unit of [`work`](crate::Statistics::work) stands for.
const ATOMS_PER_UNIT_OF_WORK: u64 = 4;

/// The state of one call to [`Solver::solve`].
pub(super) struct Run<'a> {
    pub search: &'a Search,
    /// The focus and the outputs, without the passive variables.
    pub focus: &'a [View],
    pub active_outputs: &'a [View],
    /// All that search must fix, auxiliary variables included.
    pub all: &'a [View],
    /// The variables that keep their values in the current neighbourhood.
    pub kept: Vec<View>,
    pub schedule: Schedule,
    pub rng: fastrand::Rng,
    /// The decisions up to this level record which solutions were reported, so search may not jump back over them.
    pub floor: usize,
    pub probe: Probe,
    core: Vec<usize>,
    last_work: u64,
}

impl<'a> Run<'a> {
    pub fn outputs(&self) -> &'a [View] {
        if let Goal::Enumerate(outputs) = &self.search.goal { outputs } else { &[] }
    }

    pub fn objective(&self) -> Option<View> {
        if let Goal::Minimize(objective) = self.search.goal { Some(objective) } else { None }
    }

    /// The number of levels that the assumptions take.
    pub fn base(&self) -> usize {
        self.search.assumptions.len()
    }
}

impl Solver {
    /// Searches, and shows each solution to `found`. An editable solver keeps what it learned, and is otherwise left
    /// as it was.
    pub fn solve(
        &mut self,
        search: &Search,
        found: &mut dyn FnMut(&Domains) -> ControlFlow<()>,
    ) -> Result<Ending, Fault> {
        self.solve_and_look(search, found, &mut |_, _| ())
    }

    /// `last_look` sees where the search ended, before its decisions are undone.
    pub(super) fn solve_and_look(
        &mut self,
        search: &Search,
        found: &mut dyn FnMut(&Domains) -> ControlFlow<()>,
        last_look: &mut dyn FnMut(&mut Self, &Run<'_>),
    ) -> Result<Ending, Fault> {
        self.limits.clone_from(&search.limits);
        search.hints.iter().for_each(|&(x, value)| self.preferences.prefer(x, value));
        let active = |views: &[View]| views.iter().copied().filter(|&x| !self.is_passive(x)).collect::<Vec<_>>();
        let focus = active(&search.focus);
        let active_outputs = if let Goal::Enumerate(outputs) = &search.goal { active(outputs) } else { Vec::new() };
        let all: Vec<View> = self.variables().filter(|&x| !self.is_passive(x) && !self.domains.is_fixed(x)).collect();
        self.branchers.stuck_leaves = 0;
        self.branchers.doubt.take_if(|_| self.facts.is_some());
        let mut run = Run {
            search,
            focus: &focus,
            active_outputs: &active_outputs,
            all: &all,
            kept: Vec::new(),
            schedule: Schedule::new(search, self.work),
            rng: fastrand::Rng::with_seed(search.seed),
            floor: 0,
            probe: Probe::default(),
            core: Vec::new(),
            last_work: search.max_work.map_or(u64::MAX, |max| self.work.saturating_add(max)),
        };
        if search.seed != 0 {
            search.focus.iter().for_each(|&x| self.weigh(x, run.rng.f32() / 2.0));
        }
        let result = self.temporarily(|solver| {
            let result = solver.report_solutions(&mut run, found);
            last_look(solver, &run);
            solver.backtrack(0);
            result
        });
        match result {
            Ok(()) => Ok(Ending::Stopped),
            Err(Halt::Conflict) if let Some(cause) = &self.branchers.doubt => Ok(Ending::Undecided(cause.clone())),
            Err(Halt::Conflict) => Ok(Ending::Exhausted { core: run.core }),
            Err(Halt::Interrupted) => Ok(Ending::Interrupted),
            Err(Halt::Fault(fault)) => Err(fault),
        }
    }

    /// Here and below, [`Halt::Conflict`] says that the search is exhausted.
    fn report_solutions(
        &mut self,
        run: &mut Run<'_>,
        found: &mut dyn FnMut(&Domains) -> ControlFlow<()>,
    ) -> Result<(), Halt> {
        let mut outputs = None;
        loop {
            self.find_solution(run, outputs.as_ref())?;
            if outputs.is_none() {
                self.remember_solution();
            }
            if found(&self.domains).is_break() {
                return Ok(());
            }
            self.work += run.search.focus.len() as u64;
            match run.objective() {
                Some(objective) => self.demand_better(objective, run),
                None => {
                    self.move_past_solution(outputs.get_or_insert_with(|| Outputs::new(self, run.outputs())), run)?
                }
            }
        }
    }

    /// Returns at a solution, or at a subtree that the caller takes over.
    fn find_solution(&mut self, run: &mut Run<'_>, outputs: Option<&Outputs>) -> Result<(), Halt> {
        loop {
            self.poll()?;
            if self.work > run.last_work {
                return Err(Halt::Interrupted);
            }
            self.keeps_reasons = run.schedule.mode().learns() || self.levels.len() <= run.base();
            if self.levels.is_empty() {
                self.hear_team(run)?;
                self.propagate_root()?;
                self.simplify();
                self.collect_literals();
            } else {
                match self.propagate_in_search() {
                    Err(Halt::Conflict) => {
                        self.handle_conflict(run)?;
                        continue;
                    }
                    other => other?,
                }
            }
            if let Some(&assumption) = run.search.assumptions.get(self.levels.len()) {
                self.assume(assumption, run)?;
            } else if run.schedule.is_restart_due() || run.is_behind_team() {
                self.restart(run);
            } else if outputs.is_some_and(|outputs| self.is_small_subtree(outputs, run)) {
                return Ok(());
            } else {
                match self.next_move(run)? {
                    Some(Move::Decide(decision)) => self.decide(decision, false),
                    Some(Move::Conflict) => self.handle_conflict(run)?,
                    None => return Ok(()),
                }
            }
        }
    }

    /// What to do at a fixed point, unless it is a solution.
    fn next_move(&mut self, run: &mut Run<'_>) -> Result<Option<Move>, Halt> {
        if let Some(probe) = run.probe.take(&self.domains) {
            return Ok(Some(Move::Decide(probe)));
        }
        if self.branchers.queue.is_empty() {
            return Ok(self.next_decision(run).map(Move::Decide));
        }
        if let Some(wanted) = self.ask_branchers(Round::Early)? {
            return Ok(Some(wanted));
        }
        let Some(decision) = self.next_decision(run) else { return self.ask_branchers(Round::Late) };
        let wanted = if self.is_blind(decision) { self.ask_branchers(Round::Ahead)? } else { None };
        Ok(wanted.or(Some(Move::Decide(decision))))
    }

    fn assume(&mut self, assumption: Atom, run: &mut Run<'_>) -> Result<(), Halt> {
        if self.domains.holds(!assumption) {
            run.core = vec![self.levels.len()];
            run.core.extend(self.decisions_behind(!assumption).into_iter().map(|level| level as usize - 1));
            run.core.sort_unstable();
            run.core.dedup();
            return Err(Halt::Conflict);
        }
        self.decide(assumption, false);
        Ok(())
    }

    fn handle_conflict(&mut self, run: &mut Run<'_>) -> Result<(), Halt> {
        self.statistics.conflicts += 1;
        run.schedule.count_conflict();
        self.preferences.blame(&self.domains, &self.conflict.atoms, self.statistics.conflicts);
        let learns = run.schedule.mode().learns();
        let level = if learns { self.conflict_level() as usize } else { self.levels.len() };
        if !learns || level <= run.floor {
            self.backtrack(level);
            return self.leave_branch(run);
        }
        let nogood = self.analyse(level as u32);
        let read = std::mem::take(&mut self.analysis.tally);
        self.work += nogood.literals.len() as u64 + read.atoms / ATOMS_PER_UNIT_OF_WORK;
        run.schedule.note_nogood(nogood.glue, level as u32, read.nogoods);
        self.share_nogood(run, &nogood);
        self.backtrack(run.floor.max(nogood.level as usize));
        self.learn(&nogood);
        self.order.decay();
        self.reduce_nogoods();
        Ok(())
    }

    /// Moves on from a branch that has no further solutions.
    pub(super) fn leave_branch(&mut self, run: &mut Run<'_>) -> Result<(), Halt> {
        let depth = self.levels.len();
        if depth <= run.base() || !self.next_branch(run.base()) {
            run.core = (0..depth.min(run.base())).collect();
            return Err(Halt::Conflict);
        }
        run.floor = run.floor.min(self.levels.len());
        Ok(())
    }

    fn restart(&mut self, run: &mut Run<'_>) {
        self.statistics.restarts += 1;
        let was_learning = run.schedule.mode().learns();
        run.schedule.next_turn(self.work);
        run.probe.give_up();
        if let (Mode::Neighbourhood, Some(objective)) = (run.schedule.mode(), run.objective()) {
            run.draw_neighbourhood(objective);
        }
        match (run.floor, was_learning) {
            (0, false) => self.backtrack_and_record(run),
            // Units wait on the agenda for the root.
            (0, true) if self.agenda.clauses.is_empty() => self.backtrack(run.base()),
            (floor, _) => self.backtrack(floor),
        }
    }

    /// Returns to the root, and keeps a nogood for each branch that search without learning has exhausted, so that it
    /// is never searched again (Lecoutre, Saïs, Tabary and Vidal, "Nogood recording from restarts").
    pub(super) fn backtrack_and_record(&mut self, run: &Run<'_>) {
        let path: Vec<_> = self.levels.iter().map(|level| (level.decision, level.is_last_branch)).collect();
        self.backtrack(0);
        let mut taken = Vec::new();
        for (decision, is_last_branch) in path {
            let lit = self.unpinned_literal(decision);
            if is_last_branch {
                let mut literals: Vec<_> = taken.iter().copied().chain([lit]).rev().collect();
                literals.retain(|&lit| lit != crate::Lit::FALSE);
                let glue = literals.len() as u32;
                let nogood = Nogood { literals, level: 0, glue, support: Signature::TEMPORARY };
                self.share_nogood(run, &nogood);
                self.learn(&nogood);
            } else if !taken.contains(&!lit) {
                taken.push(!lit);
            }
        }
    }
}
