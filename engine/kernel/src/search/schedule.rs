//! When to restart, and how to search after each restart.

use super::{Restarts, Search, Strategy};

/// How decisions are made between two restarts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    Activity,
    /// By the guide, or by weighted degree if there is none.
    Guided,
    /// As [`Guided`](Self::Guided), with no learning.
    Walk,
    /// By weighted degree, with no learning.
    Weighted,
    /// By activity, after a part of the best solution.
    Neighbourhood,
}

const MODES: usize = 5;

impl Mode {
    pub fn learns(self) -> bool {
        !matches!(self, Self::Weighted | Self::Walk)
    }
}

/// How a search that learns divides its work, in percent.
#[derive(Clone, Copy)]
struct Mix {
    /// The guide's share of what it divides with activity.
    guided: u64,
    /// The share of all work, once there is a solution to improve.
    neighbourhood: u64,
}

const LONE_MIX: Mix = Mix { guided: 50, neighbourhood: 10 };
/// By the position in a portfolio. Two that differ much gain more than two that differ in their seeds.
const TEAM_MIXES: [Mix; 4] = [
    Mix { guided: 85, neighbourhood: 20 },
    Mix { guided: 15, neighbourhood: 0 },
    LONE_MIX,
    Mix { guided: 30, neighbourhood: 60 },
];
/// The percentage of the guide's work that goes without learning, while its nogoods are idle.
const WALKED_SHARE: u64 = 75;

const LEARNING_RESTARTS: Restarts = Restarts::Luby(100);
const WALK_RESTARTS: Restarts = Restarts::Luby(500);
const WEIGHTED_RESTARTS: Restarts = Restarts::Geometric(100, 1.5);
const NEIGHBOURHOOD_RESTARTS: Restarts = Restarts::Constant(30);
/// While solutions come within this many conflicts of each other, learning costs an enumeration more than it saves.
const CONFLICTS_BETWEEN_DENSE_SOLUTIONS: u64 = 500;

/// Sums over the conflicts that were learned from under the guide.
#[derive(Default)]
struct Lessons {
    count: u64,
    glue: u64,
    depth: u64,
    nogoods_used: u64,
}

impl Lessons {
    /// Whether nogoods name nearly every decision and are seldom used again, so that they prune little more than
    /// backtracking does.
    fn are_idle(&self) -> bool {
        self.count >= 300 && 100 * self.glue >= 85 * self.depth && self.nogoods_used <= 3 * self.count
    }
}

pub(super) struct Schedule {
    strategy: Strategy,
    guided_restarts: Restarts,
    mix: Mix,
    mode: Mode,
    /// Conflicts since the last restart, and how many end this turn.
    conflicts: u64,
    cutoff: u64,
    /// By mode: the turns taken, and the work done.
    turns: [u64; MODES],
    work: [u64; MODES],
    turn_began: u64,
    lessons: Lessons,
    /// The least objective that is known.
    pub best: Option<i64>,
}

impl Schedule {
    pub fn new(search: &Search, work: u64) -> Self {
        let mut schedule = Self {
            strategy: search.strategy,
            guided_restarts: search.restarts,
            mix: search.member.as_ref().map_or(LONE_MIX, |member| TEAM_MIXES[member.index() % TEAM_MIXES.len()]),
            mode: Mode::Activity,
            conflicts: 0,
            cutoff: 0,
            turns: [0; MODES],
            work: [0; MODES],
            turn_began: work,
            lessons: Lessons::default(),
            best: None,
        };
        schedule.next_turn(work);
        schedule
    }

    pub fn mode(&self) -> Mode {
        self.mode
    }

    /// Whether a Boolean is decided as in the last solution, rather than as it last was. The two take turns.
    pub fn leans_to_solution(&self) -> bool {
        self.turns[self.mode as usize] % 2 == 1
    }

    pub fn count_conflict(&mut self) {
        self.conflicts += 1;
    }

    /// Notes a nogood of a conflict at `depth`, and how many others it was derived from.
    pub fn note_nogood(&mut self, glue: u32, depth: u32, nogoods_used: u64) {
        if self.mode == Mode::Guided {
            self.lessons.count += 1;
            self.lessons.glue += u64::from(glue);
            self.lessons.depth += u64::from(depth);
            self.lessons.nogoods_used += nogoods_used;
        }
    }

    pub fn is_restart_due(&self) -> bool {
        self.conflicts >= self.cutoff
    }

    /// Gives the turn to the mode that is furthest behind its share of the work.
    pub fn next_turn(&mut self, work: u64) {
        self.work[self.mode as usize] += work - std::mem::replace(&mut self.turn_began, work);
        self.mode = self.neglected_mode();
        let restarts = match (self.strategy, self.mode) {
            (Strategy::Guided, _) => self.guided_restarts,
            (_, Mode::Activity | Mode::Guided) => LEARNING_RESTARTS,
            (_, Mode::Walk) => WALK_RESTARTS,
            (_, Mode::Weighted) => WEIGHTED_RESTARTS,
            (_, Mode::Neighbourhood) => NEIGHBOURHOOD_RESTARTS,
        };
        self.turns[self.mode as usize] += 1;
        (self.conflicts, self.cutoff) = (0, cutoff(restarts, self.turns[self.mode as usize]).max(1));
    }

    fn neglected_mode(&self) -> Mode {
        let [activity, learned, walked, weighted, neighbourhood] = self.work;
        let (guided, all) = (learned + walked, self.work.iter().sum::<u64>());
        match self.strategy {
            Strategy::Guided => Mode::Guided,
            Strategy::Weighted => Mode::Weighted,
            Strategy::Alternating(share) if 100 * weighted <= u64::from(share) * (all - neighbourhood) => {
                Mode::Weighted
            }
            _ if self.best.is_some() && 100 * neighbourhood < self.mix.neighbourhood * all => Mode::Neighbourhood,
            _ if 100 * guided > self.mix.guided * (activity + guided) => Mode::Activity,
            _ if self.lessons.are_idle() && 100 * walked < WALKED_SHARE * guided => Mode::Walk,
            _ => Mode::Guided,
        }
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
