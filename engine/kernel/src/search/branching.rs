//! The decisions that the solver makes by itself.

use super::VariableChoice;
use super::run::Run;
use super::schedule::Mode;
use crate::state::Meaning;
use crate::view::Base;
use crate::{Atom, Lit, Solver, Var, View};

/// Choosing by weight looks at no more variables than this over their number, so that a huge easy problem is solved
/// in linear time.
const SCAN_BUDGET: usize = 20_000_000;
/// Until the first conflict nothing shows that the problem is hard, and the budget is this.
const FIRST_SCAN_BUDGET: usize = 1_000_000;
/// While learning, it only chooses among variables that have been in no conflict, and is not worth a long scan.
const MAX_SCAN_WHILE_LEARNING: usize = 256;
/// A domain with more values than this is halved, once trying single values has met a conflict.
const MAX_WALKED_SIZE: u64 = 256;
/// A least value below this stands for "unbounded", and is no natural first choice.
const UNBOUNDED_BELOW: i64 = -(1 << 40);

impl Solver {
    /// The next decision, unless every variable is fixed.
    pub(super) fn next_decision(&mut self, run: &mut Run<'_>) -> Option<Atom> {
        let mut cursors = self.cursors();
        let guide = &run.search.guide;
        let preferred = match run.schedule.mode() {
            Mode::Guided if guide.is_empty() => None,
            Mode::Guided => {
                self.guided_decision(guide, &mut cursors, &mut run.rng).or_else(|| self.active_decision(run))
            }
            Mode::Walk => self.guided_decision(guide, &mut cursors, &mut run.rng),
            Mode::Neighbourhood => {
                self.kept_decision(&run.kept, &mut cursors.kept).or_else(|| self.active_decision(run))
            }
            Mode::Activity => {
                self.active_decision(run).or_else(|| self.guided_decision(guide, &mut cursors, &mut run.rng))
            }
            Mode::Weighted => self.weighted_decision(run.active_outputs, &mut cursors.outputs, run),
        };
        let decision = preferred
            .or_else(|| self.weighted_decision(run.focus, &mut cursors.focus, run))
            .or_else(|| self.skip_fixed(run.all, &mut cursors.all).first().map(|&x| self.default_decision(x, run)));
        if let Some(level) = self.levels.last_mut() {
            level.cursors = cursors;
        }
        decision
    }

    fn active_decision(&mut self, run: &Run<'_>) -> Option<Atom> {
        let (domains, passive) = (&self.domains, &self.passive);
        // The bounds in nogoods would cut a passive variable into slivers, so its brancher alone decides on it.
        let is_passive =
            |lit: Lit| domains.subject(lit.into()).is_some_and(|var| passive.get(var.index()) == Some(&true));
        let is_open = |lit: Lit| {
            domains.trail.truth(lit) == 0
                && domains.trail.booleans[lit.variable()].meaning() != Meaning::Passive
                && (passive.is_empty() || !is_passive(lit))
        };
        let lit = self.order.most_active(is_open)?;
        if !run.schedule.leans_to_solution() {
            return Some(lit.into());
        }
        Some(lit.is(self.preferences.agrees_with(self.domains.meaning(lit)).unwrap_or(true)).into())
    }

    fn weighted_decision(&mut self, views: &[View], cursor: &mut u32, run: &mut Run<'_>) -> Option<Atom> {
        let open = self.skip_fixed(views, cursor);
        let limit = if run.schedule.mode() == Mode::Weighted { usize::MAX } else { MAX_SCAN_WHILE_LEARNING };
        let budget = if self.statistics.conflicts == 0 { FIRST_SCAN_BUDGET } else { SCAN_BUDGET };
        let window = &open[..open.len().min(limit).min(1 + budget / (views.len() + 1))];
        self.work += window.len() as u64 / 8;
        self.choose_variable(window, VariableChoice::WeightedDegree, &mut run.rng)
            .map(|x| self.default_decision(x, run))
    }

    fn default_decision(&self, x: View, run: &Run<'_>) -> Atom {
        let (min, max) = (self.domains.min(x), self.domains.max(x));
        let preference = self.preferences.of(x);
        let value = match (run.objective(), preference.value) {
            (Some(objective), _) if objective.base == x.base => min,
            (Some(objective), _) if (-objective).base == x.base => max,
            (_, Some(value)) if self.domains.contains(x, value) => value,
            (_, Some(value)) if self.domains.rough_size(x) > MAX_WALKED_SIZE => self.nearest_value(x, value),
            _ if min < UNBOUNDED_BELOW => self.nearest_value(x, 0),
            _ => min,
        };
        if preference.last_conflict == 0 || self.domains.rough_size(x) <= MAX_WALKED_SIZE {
            return self.towards(x, value);
        }
        let middle = min + (max.abs_diff(min) / 2) as i64;
        if value <= middle { x.le(middle) } else { x.ge(middle + 1) }
    }

    /// A decision that leads the open `x` to `value`, and needs no new literal. It may take two to get there.
    pub(super) fn towards(&self, x: View, value: i64) -> Atom {
        match x.base {
            Base::Side(side) if self.domains.is_dense(side.var()) => x.eq(value),
            _ if value == self.domains.min(x) => x.le(value),
            _ => x.ge(value),
        }
    }

    pub(crate) fn variable_count(&self) -> usize {
        self.domains.integer_count() + self.domains.boolean_count()
    }

    /// The integers come first, then the Booleans. Those that stand for atoms or are passive are left out.
    pub(crate) fn variable(&self, index: usize) -> Option<View> {
        match index.checked_sub(self.domains.integer_count()) {
            None => Some(Var(index as u32).plus().into()),
            Some(index) => {
                (self.domains.trail.booleans[index].meaning() == Meaning::Plain).then(|| Lit::positive(index).into())
            }
        }
    }

    /// Makes the current solution the one that later decisions lean towards.
    pub(super) fn remember_solution(&mut self) {
        for index in 0..self.variable_count() {
            if let Some(x) = self.variable(index) {
                self.preferences.prefer(x, self.domains.min(x));
            }
        }
    }
}
