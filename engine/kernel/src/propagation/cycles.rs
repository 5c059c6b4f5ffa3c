//! Refuting cycles of differences, such as `x < y < x`, whose bounds would otherwise creep through every value.

use std::collections::HashMap;

use num_integer::Integer;

use crate::learning::Source;
use crate::state::Premise;
use crate::{Atom, Halt, Propagator, Side, Solver, Subscriptions};

/// How many of the newest bounds are traced back. Some only hang off the cycle by a step that is no difference.
const STARTS: usize = 4;

/// What the newest bound of a side shows: given `rest` and `next ≥ from`, the side is at least `gain` above `next`.
struct Step {
    next: Side,
    from: i64,
    gain: i128,
    /// It holds again whenever both bounds rise by a multiple of this.
    period: i64,
    source: Source,
    rest: Vec<Atom>,
}

impl Solver {
    /// Follows each side to the one that last raised it, as Bellman and Ford's algorithm follows predecessors. If that
    /// comes round with a gain, the bounds would rise for ever, which is a conflict.
    pub(super) fn refute_cycle(&mut self) -> Result<(), Halt> {
        let bounds = &self.domains.trail.bounds;
        let newest = || (1..bounds.len()).rev().take(STARTS);
        let plain = newest().find_map(|index| self.cycle_behind(bounds[index].side));
        let Some(cycle) = plain.or_else(|| newest().find_map(|index| self.rounds_behind(index))) else { return Ok(()) };
        // A step only holds from its premise upwards, so the conflict needs one of those to start the round.
        self.conflict.reset(Source::Domains).push(Atom::AtLeast(cycle[0].next, cycle[0].from));
        for step in cycle {
            self.conflict.atoms.extend(step.rest);
            self.conflict.sources.push(step.source);
        }
        Err(Halt::Conflict)
    }

    fn cycle_behind(&self, mut side: Side) -> Option<Vec<Step>> {
        let (mut path, mut visited) = (Vec::<Step>::new(), HashMap::new());
        loop {
            if let Some(earlier) = visited.insert(side, path.len()) {
                return Some(path.split_off(earlier))
                    .filter(|cycle| cycle.iter().map(|step| step.gain).sum::<i128>() > 0);
            }
            let newest = self.domains.trail.latest[side.index()] as usize;
            path.push(self.step_behind(newest).filter(|step| step.period == 1)?);
            side = path.last()?.next;
        }
    }

    /// A cycle that rounds its bounds may settle after a few rounds. So this follows the bound at `index` back through
    /// the trail, until one side has risen by a multiple of every period on the way: those rounds repeat for ever.
    /// It lists their steps oldest first.
    fn rounds_behind(&self, mut index: usize) -> Option<Vec<Step>> {
        let trail = &self.domains.trail;
        let (mut path, mut period) = (Vec::<Step>::new(), 1);
        let (mut visited, mut cursors) = (HashMap::new(), HashMap::new());
        loop {
            let step = self.step_behind(index)?;
            if period % step.period != 0 {
                period = (period / period.gcd(&step.period)).checked_mul(step.period)?;
                visited.clear();
            }
            let event = trail.bounds[index];
            if let Some(later) = visited.insert((event.side, event.new.rem_euclid(period)), path.len()) {
                return Some(path.drain(later..).rev().collect());
            }
            let cursor = cursors.entry(step.next).or_insert(trail.latest[step.next.index()] as usize);
            while *cursor != 0 && (*cursor >= index || trail.bounds[*cursor].old >= step.from) {
                *cursor = trail.bounds[*cursor].previous as usize;
            }
            index = *cursor;
            path.push(step);
        }
    }

    /// The step that set the bound at `index` of the trail. Index 0 stands for no bound.
    fn step_behind(&self, index: usize) -> Option<Step> {
        let trail = &self.domains.trail;
        let event = (index != 0).then(|| trail.bounds[index])?;
        let side = event.side;
        let mut rest = Vec::new();
        let source = self.explain(event.position, Premise::Bound(side, event.new), &mut rest)?;
        let Source::Propagator(propagator) = source else { return None };
        let bounds = rest.iter().enumerate().filter_map(|(index, &atom)| match atom {
            Atom::AtLeast(next, value) => Some((trail.latest[next.index()], index, next, value)),
            _ => None,
        });
        let (_, index, next, from) = bounds.max()?;
        let (past, condition) = (self.domains.before(event.position), self.scheduler.condition(propagator));
        let propagator = &self.propagators[propagator as usize].as_ref()?.propagator;
        let is_difference = propagator.is_difference(Atom::AtLeast(side, event.new), rest.swap_remove(index))
            && past.is_true(condition)
            && !self.sees_through_literal(propagator.as_ref(), side);
        let gain = i128::from(event.new) - i128::from(from);
        is_difference.then(|| Step { next, from, gain, period: propagator.period(), source, rest })
    }

    /// Whether the propagator may have moved `side` by setting a Boolean that stands for one of its bounds.
    fn sees_through_literal(&self, propagator: &dyn Propagator, side: Side) -> bool {
        let mut on = Subscriptions::default();
        propagator.subscribe(&mut on);
        let mut literals = on.entries.iter().filter_map(|entry| entry.0.as_lit());
        literals.any(|(lit, _)| self.domains.subject(lit.into()) == Some(side.var()))
    }
}
