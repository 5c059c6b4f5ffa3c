//! Refuting cycles of differences, such as `x < y < x`, whose bounds would otherwise creep through every value.

use std::collections::HashMap;

use crate::learning::Source;
use crate::state::{Premise, ROOT};
use crate::{Atom, Halt, Side, Solver};

/// How many of the newest bounds are traced back. Some only hang off the cycle by a step that is no difference.
const STARTS: usize = 4;

/// One inference on a path of differences: `bound` follows from the next step's bound, and from `rest`.
struct Step {
    bound: i64,
    source: Source,
    rest: Vec<Atom>,
}

impl Solver {
    /// Traces the newest bounds back through their reasons. If a bound rests on a lower one of the same variable by
    /// differences alone, it would rise for ever, and the other atoms of those reasons are a conflict.
    pub(super) fn refute_cycle(&mut self) -> Result<(), Halt> {
        let newest = self.domains.trail.bounds[1..].iter().rev().take(STARTS);
        let Some(cycle) = newest.into_iter().find_map(|event| self.trace(event.position, event.side, event.new)) else {
            return Ok(());
        };
        self.conflict.reset(Source::Domains);
        for step in cycle {
            self.conflict.atoms.extend(step.rest);
            self.conflict.sources.push(step.source);
        }
        Err(Halt::Conflict)
    }

    fn trace(&self, mut position: u32, mut side: Side, mut bound: i64) -> Option<Vec<Step>> {
        let mut path: Vec<Step> = Vec::new();
        let mut visited: HashMap<Side, usize> = HashMap::new();
        while position != ROOT {
            if let Some(earlier) = visited.insert(side, path.len()) {
                return (path[earlier].bound > bound).then(|| path.split_off(earlier));
            }
            let mut rest = Vec::new();
            let source = self.explain(position, Premise::Bound(side, bound), &mut rest)?;
            let Source::Propagator(propagator) = source else { return None };
            let propagator = &self.propagators[propagator as usize].as_ref()?.propagator;
            let conclusion = Atom::AtLeast(side, bound);
            let candidates = rest.iter().enumerate().filter_map(|(index, &atom)| match atom {
                Atom::AtLeast(side, value) => {
                    Some((self.domains.trail.position_of_bound(side, value), index, side, value))
                }
                _ => None,
            });
            let newest = candidates.max().filter(|found| propagator.is_difference(conclusion, rest[found.1]))?;
            rest.swap_remove(newest.1);
            path.push(Step { bound, source, rest });
            (position, _, side, bound) = newest;
        }
        None
    }
}
