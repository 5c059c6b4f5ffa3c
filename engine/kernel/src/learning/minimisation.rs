//! Dropping the atoms of a nogood that its other atoms imply (Sörensson and Biere, "Minimizing learned clauses").

use super::Source;
use super::analysis::{Analysis, Mark};
use crate::Solver;
use crate::state::{Premise, ROOT, Reason};

const MAX_DEPTH: u32 = 24;
/// A lazy reason of a propagator with more subscriptions than this costs more to ask for than it is likely to save.
const MAX_LAZY_SUBSCRIPTIONS: u32 = 8;

impl Solver {
    /// Marks the redundant events of `analysis.earlier` as implied.
    pub(super) fn minimise(&mut self, analysis: &mut Analysis) {
        let level_of = |solver: &Self, position: u32| solver.domains.trail.events[position as usize].level as usize;
        let levels = analysis.first_needed.len().max(self.domains.trail.level as usize + 1);
        analysis.first_needed.resize(levels, u32::MAX);
        for &position in &analysis.earlier {
            let first = &mut analysis.first_needed[level_of(self, position)];
            *first = position.min(*first);
        }
        for index in 0..analysis.earlier.len() {
            let position = analysis.earlier[index];
            if self.follows(analysis, position, self.needed_of(analysis, position), 0) {
                analysis.marks[position as usize] = Mark::Implied;
            }
        }
        for &position in &analysis.earlier {
            analysis.first_needed[level_of(self, position)] = u32::MAX;
        }
    }

    /// Whether the reason for `needed`, from the event at `position`, holds only atoms that the nogood implies.
    fn follows(&mut self, analysis: &mut Analysis, position: u32, needed: Premise, depth: u32) -> bool {
        let event = self.domains.trail.events[position as usize];
        // A reason nearly always has an earlier event of its own level, which would have to be in the nogood.
        if depth > MAX_DEPTH || position <= analysis.first_needed[event.level as usize] {
            return false;
        }
        let source = match event.reason {
            Reason::Clause(clause) => {
                let holds = (0..self.clauses.literals(clause).len()).all(|index| {
                    let lit = self.clauses.literals(clause)[index];
                    let (position, premise) = self.domains.locate_literal(!lit);
                    !self.domains.is_false(lit) || self.is_implied(analysis, position, premise, depth)
                });
                holds.then_some(Source::Clause(clause))
            }
            Reason::Lazy { propagator, .. } if self.subscription_count(propagator) > MAX_LAZY_SUBSCRIPTIONS => None,
            _ => {
                let start = analysis.atoms.len();
                let source = self.explain(position, needed, &mut analysis.atoms);
                let holds = (start..analysis.atoms.len()).all(|index| {
                    let (mut found, mut count) = ([(ROOT, needed); 2], 0);
                    self.domains.locate(analysis.atoms[index], |position, premise| {
                        found[count] = (position, premise);
                        count += 1;
                    });
                    found[..count]
                        .iter()
                        .all(|&(position, premise)| self.is_implied(analysis, position, premise, depth))
                });
                analysis.atoms.truncate(start);
                source.filter(|_| holds)
            }
        };
        source.inspect(|&source| self.add_support(source, &mut analysis.support)).is_some()
    }

    #[inline]
    fn is_implied(&mut self, analysis: &mut Analysis, position: u32, premise: Premise, depth: u32) -> bool {
        let index = position as usize;
        if position == ROOT {
            self.note_root(premise, &mut analysis.support);
            return true;
        }
        match (analysis.marks[index], premise) {
            (Mark::Independent, _) => false,
            (Mark::Needed | Mark::Implied, Premise::Literal(_)) => true,
            (Mark::Needed | Mark::Implied, Premise::Bound(_, bound)) => bound <= analysis.bounds[index],
            (Mark::Unseen, _) => {
                let follows = self.follows(analysis, position, premise, depth + 1);
                analysis.marks[index] = if follows { Mark::Implied } else { Mark::Independent };
                if let Premise::Bound(_, bound) = premise {
                    analysis.bounds[index] = bound;
                }
                analysis.touched.push(position);
                follows
            }
        }
    }
}
