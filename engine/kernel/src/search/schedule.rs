//! When to restart, and how to search after each restart.

use super::{Restarts, Search, Strategy};

/// How decisions are made between two restarts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    Activity,
    Guided,
    /// By weighted degree, with no learning.
    Weighted,
}

const LEARNING_RESTARTS: Restarts = Restarts::Luby(100);
const WEIGHTED_RESTARTS: Restarts = Restarts::Geometric(100, 1.5);
/// While solutions come within this many conflicts of each other, learning costs an enumeration more than it saves.
const CONFLICTS_BETWEEN_DENSE_SOLUTIONS: u64 = 500;

pub(super) struct Schedule {
    strategy: Strategy,
    guided_restarts: Restarts,
    has_guide: bool,
    mode: Mode,
    /// Conflicts since the last restart, and how many end this turn.
    conflicts: u64,
    cutoff: u64,
    /// By mode: the turns taken, and the work done.
    turns: [u64; 3],
    work: [u64; 3],
    turn_began: u64,
}

impl Schedule {
    pub fn new(search: &Search, work: u64) -> Self {
        let mut schedule = Self {
            strategy: search.strategy,
            guided_restarts: search.restarts,
            has_guide: !search.guide.is_empty(),
            mode: Mode::Activity,
            conflicts: 0,
            cutoff: 0,
            turns: [0; 3],
            work: [0; 3],
            turn_began: work,
        };
        schedule.next_turn(work);
        schedule
    }

    pub fn mode(&self) -> Mode {
        self.mode
    }

    pub fn count_conflict(&mut self) {
        self.conflicts += 1;
    }

    pub fn is_restart_due(&self) -> bool {
        self.conflicts >= self.cutoff
    }

    /// Gives the turn to the mode that is furthest behind its share of the work.
    pub fn next_turn(&mut self, work: u64) {
        self.work[self.mode as usize] += work - std::mem::replace(&mut self.turn_began, work);
        let [activity, guided, weighted] = self.work;
        let learning = if self.has_guide && guided <= activity { Mode::Guided } else { Mode::Activity };
        self.mode = match self.strategy {
            Strategy::Guided => Mode::Guided,
            Strategy::Weighted => Mode::Weighted,
            Strategy::Alternating(share) if weighted * 100 <= (activity + guided + weighted) * u64::from(share) => {
                Mode::Weighted
            }
            Strategy::Alternating(_) | Strategy::Learning => learning,
        };
        let restarts = match (self.strategy, self.mode) {
            (Strategy::Guided, _) => self.guided_restarts,
            (_, Mode::Weighted) => WEIGHTED_RESTARTS,
            _ => LEARNING_RESTARTS,
        };
        self.turns[self.mode as usize] += 1;
        (self.conflicts, self.cutoff) = (0, cutoff(restarts, self.turns[self.mode as usize]).max(1));
    }

    /// Goes on after one solution of many.
    pub fn note_solution(&mut self) {
        let is_dense = self.conflicts < CONFLICTS_BETWEEN_DENSE_SOLUTIONS;
        match (self.strategy, self.mode) {
            (Strategy::Guided, _) => {}
            (Strategy::Learning, _) if is_dense => {
                (self.mode, self.cutoff) = (Mode::Weighted, 2 * CONFLICTS_BETWEEN_DENSE_SOLUTIONS);
            }
            (_, Mode::Weighted) | (Strategy::Learning, _) => {}
            _ => {
                (self.mode, self.cutoff) =
                    (Mode::Weighted, cutoff(WEIGHTED_RESTARTS, self.turns[Mode::Weighted as usize] + 1))
            }
        }
        self.conflicts = 0;
    }
}

/// The conflicts in turn number `turn`, counted from 1.
fn cutoff(restarts: Restarts, turn: u64) -> u64 {
    match restarts {
        Restarts::Never => u64::MAX,
        Restarts::Constant(scale) => scale,
        Restarts::Linear(scale) => scale.saturating_mul(turn),
        Restarts::Geometric(scale, ratio) => (scale as f64 * ratio.powf((turn - 1) as f64)) as u64,
        Restarts::Luby(scale) => scale.saturating_mul(luby(turn)),
    }
}

fn luby(mut turn: u64) -> u64 {
    while !(turn + 1).is_power_of_two() {
        turn -= (1 << turn.ilog2()) - 1;
    }
    turn.div_ceil(2)
}

#[cfg(test)]
mod tests {
    #[test]
    fn luby_doubles_after_repeating_itself() {
        assert_eq!((1..=15).map(super::luby).collect::<Vec<_>>(), [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]);
    }
}
