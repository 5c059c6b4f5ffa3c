//! Refuting cycles of differences, such as `x < y < x`, whose bounds would otherwise creep through every value.

use std::collections::HashMap;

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
    source: Source,
    rest: Vec<Atom>,
}

impl Solver {
    /// Follows each side to the one that last raised it, as Bellman and Ford's algorithm follows predecessors. If that
    /// comes round with a gain, the bounds would rise for ever, which is a conflict.
    pub(super) fn refute_cycle(&mut self) -> Result<(), Halt> {
        let mut newest = self.domains.trail.bounds[1..].iter().rev().take(STARTS);
        let Some(cycle) = newest.find_map(|event| self.cycle_behind(event.side)) else { return Ok(()) };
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
            path.push(self.step_behind(side)?);
            side = path.last()?.next;
        }
    }

    fn step_behind(&self, side: Side) -> Option<Step> {
        let trail = &self.domains.trail;
        let event =
            Some(trail.latest[side.index()]).filter(|&index| index != 0).map(|index| trail.bounds[index as usize])?;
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
        is_difference.then(|| Step { next, from, gain: i128::from(event.new) - i128::from(from), source, rest })
    }

    /// Whether the propagator may have moved `side` by setting a Boolean that stands for one of its bounds.
    fn sees_through_literal(&self, propagator: &dyn Propagator, side: Side) -> bool {
        let mut on = Subscriptions::default();
        propagator.subscribe(&mut on);
        let mut literals = on.entries.iter().filter_map(|entry| entry.0.as_lit());
        literals.any(|(lit, _)| self.domains.subject(lit.into()) == Some(side.var()))
    }
}
