//! Following a search that the model prescribes.

use super::levels::Cursors;
use crate::{Atom, Solver, View};

const MAX_TRIED_SIZE: u64 = 2048;

/// One step of a model's search: fix all these variables, then go on to the next step.
#[derive(Clone, Debug)]
pub struct Phase {
    /// The variables. A tie goes to the earlier.
    pub views: Vec<View>,
    /// Which one to decide next.
    pub variable: VariableChoice,
    /// Which decision to try first.
    pub value: ValueChoice,
}

/// Which open variable comes next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum VariableChoice {
    /// The first.
    InOrder,
    /// The one with the fewest values.
    FewestValues,
    /// The one with the most values.
    MostValues,
    /// The one with the least minimum.
    Smallest,
    /// The one with the greatest maximum.
    Largest,
    /// The one in the most constraints and conflicts.
    Heaviest,
    /// The one with the widest gap between its two least values.
    MaxRegret,
    /// The one with the fewest values for its weight (dom/wdeg).
    WeightedDegree,
    /// Any.
    Random,
}

/// Which decision on a variable comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ValueChoice {
    /// Its least value.
    Min,
    /// Its greatest value.
    Max,
    /// Its median value.
    Median,
    /// The value nearest the middle of its bounds.
    Middle,
    /// Any value.
    Random,
    /// The lower half.
    Split,
    /// The upper half.
    ReverseSplit,
    /// Not its least value.
    NotMin,
    /// Not its greatest value.
    NotMax,
}

impl Solver {
    /// The guide's next decision, unless all its variables are fixed.
    pub(super) fn guided_decision(
        &self,
        guide: &[Phase],
        cursors: &mut Cursors,
        rng: &mut fastrand::Rng,
    ) -> Option<Atom> {
        loop {
            let phase = guide.get(cursors.phase as usize)?;
            let open = self.skip_fixed(&phase.views, &mut cursors.in_phase);
            if let Some(x) = self.choose_variable(open, phase.variable, rng) {
                return Some(self.choose_value(x, phase.value, rng));
            }
            (cursors.phase, cursors.in_phase) = (cursors.phase + 1, 0);
        }
    }

    /// Moves `cursor` to the first open one of `views`, and returns them from there on.
    pub(super) fn skip_fixed<'a>(&self, views: &'a [View], cursor: &mut u32) -> &'a [View] {
        *cursor += views[*cursor as usize..].iter().take_while(|&&x| self.domains.is_fixed(x)).count() as u32;
        &views[*cursor as usize..]
    }

    pub(super) fn choose_variable(
        &self,
        views: &[View],
        choice: VariableChoice,
        rng: &mut fastrand::Rng,
    ) -> Option<View> {
        let domains = &self.domains;
        let mut open = views.iter().copied().filter(|&x| !domains.is_fixed(x));
        let weight = |x| self.preferences.of(x).weight;
        // The bits of a positive float sort as the float does.
        match choice {
            VariableChoice::InOrder => open.next(),
            VariableChoice::FewestValues => open.min_by_key(|&x| domains.size(x)),
            VariableChoice::MostValues => open.min_by_key(|&x| !domains.size(x)),
            VariableChoice::Smallest => open.min_by_key(|&x| domains.min(x)),
            VariableChoice::Largest => open.min_by_key(|&x| -domains.max(x)),
            VariableChoice::Heaviest => open.min_by_key(|&x| !weight(x).to_bits()),
            VariableChoice::MaxRegret => {
                open.min_by_key(|&x| domains.values(x).nth(1).map(|second| !second.abs_diff(domains.min(x))))
            }
            VariableChoice::WeightedDegree => {
                open.min_by_key(|&x| (domains.rough_size(x) as f32 / (weight(x) + 0.01)).to_bits())
            }
            VariableChoice::Random => open.min_by_key(|_| rng.u32(..)),
        }
    }

    fn choose_value(&self, x: View, choice: ValueChoice, rng: &mut fastrand::Rng) -> Atom {
        let (min, max) = (self.domains.min(x), self.domains.max(x));
        let middle = min + (max.abs_diff(min) / 2) as i64;
        // Refuting the values of a huge domain one by one would never end.
        let inner =
            |value| if self.domains.rough_size(x) > MAX_TRIED_SIZE { self.towards(x, value) } else { x.eq(value) };
        match choice {
            ValueChoice::Min => self.towards(x, min),
            ValueChoice::Max => self.towards(x, max),
            ValueChoice::Median => inner(self.nth_value(x, (self.domains.size(x) - 1) / 2)),
            ValueChoice::Middle => inner(self.nearest_value(x, middle)),
            ValueChoice::Random => inner(self.nth_value(x, rng.u64(..self.domains.size(x)))),
            ValueChoice::Split => x.le(middle),
            ValueChoice::ReverseSplit => x.ge(middle + 1),
            ValueChoice::NotMin => x.ge(min + 1),
            ValueChoice::NotMax => x.le(max - 1),
        }
    }

    fn nth_value(&self, x: View, mut n: u64) -> i64 {
        for &(first, last) in self.domains.domain(x).ranges() {
            match n.checked_sub(last.abs_diff(first) + 1) {
                Some(rest) => n = rest,
                None => return first.saturating_add_unsigned(n),
            }
        }
        self.domains.max(x)
    }

    /// The value of `x` that is nearest to `target`, and the lower of two.
    pub(super) fn nearest_value(&self, x: View, target: i64) -> i64 {
        let below = self.domains.next_value(-x, target.saturating_neg()).map(|value| -value);
        let candidates = below.into_iter().chain(self.domains.next_value(x, target));
        candidates.min_by_key(|value| value.abs_diff(target)).unwrap_or(target)
    }
}
