//! Branch and bound, with probes that keep a wide objective from improving by one at a time.

use super::Strategy;
use super::run::Run;
use crate::{Atom, Domains, Solver, View};

/// A first decision that asks for much more than the next better value. The step doubles while that succeeds at once.
#[derive(Default)]
pub(super) struct Probe {
    next: Option<(View, i64)>,
    step: u64,
    /// The value that the last probe asked for.
    asked: Option<i64>,
}

impl Probe {
    /// The decision, if one is due.
    pub fn take(&mut self, domains: &Domains) -> Option<Atom> {
        let (objective, best) = self.next.take()?;
        let step = self.step.min(best.abs_diff(domains.min(objective)) / 2);
        let asked = *self.asked.insert(best.saturating_sub_unsigned(step));
        Some(objective.le(asked)).filter(|&atom| !domains.holds(atom) && !domains.holds(!atom))
    }

    /// Notes that the probe lasted until a restart.
    pub fn give_up(&mut self) {
        self.step /= 2;
    }

    fn note_solution(&mut self, objective: View, value: i64) {
        let succeeded = self.asked.is_some_and(|asked| value <= asked);
        self.step = if succeeded { self.step.saturating_mul(2).max(1) } else { self.step / 4 };
        self.next = Some((objective, value));
    }
}

impl Solver {
    /// Returns to the root, and requires a better objective than the current solution has.
    pub(super) fn demand_better(&mut self, objective: View, run: &mut Run<'_>) {
        let value = self.domains.min(objective);
        run.schedule.best = Some(value);
        self.share_solution(run, value);
        if !run.schedule.mode().learns() {
            self.backtrack_and_record(run);
        }
        self.backtrack(0);
        self.add_clause([objective.le(value - 1)]);
        if run.search.strategy != Strategy::Guided {
            run.probe.note_solution(objective, value);
        }
    }
}
