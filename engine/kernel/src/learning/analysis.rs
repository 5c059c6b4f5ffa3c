//! Resolving a conflict back to its first unique implication point.
//!
//! Analysis works on positions of the trail. Of a bound event it records only the weakest bound that is needed, so
//! two bounds from one event merge, and a lazy reason is asked for no more than it must give.

use super::Source;
use crate::retraction::Signature;
use crate::state::{Change, Premise, ROOT, Reason};
use crate::{Atom, Lit, Solver};

/// What analysis knows of an event.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    Unseen,
    /// It is in the nogood, or waits to be resolved.
    Needed,
    /// The nogood's other events imply it.
    Implied,
    /// They do not, as far as a search could tell.
    Independent,
}

/// Scratch space, kept between conflicts.
#[derive(Default)]
pub(crate) struct Analysis {
    /// By position.
    pub(super) marks: Vec<Mark>,
    /// By position: the bound that the mark speaks of.
    pub(super) bounds: Vec<i64>,
    pub(super) touched: Vec<u32>,
    /// The needed events below the level of the conflict.
    pub(super) earlier: Vec<u32>,
    /// How many needed events of the conflict's level are unresolved.
    open: usize,
    level: u32,
    pub(super) atoms: Vec<Atom>,
    /// By level: the first position there that the nogood needs, or `u32::MAX`.
    pub(super) first_needed: Vec<u32>,
    pub(super) support: Signature,
    pub tally: Tally,
}

/// What analysis has read since this was last taken.
#[derive(Default)]
pub(crate) struct Tally {
    pub atoms: u64,
    /// The reasons that were learned clauses.
    pub nogoods: u64,
}

/// A learned clause. Its first literal is unit at `level`, and its second is of that level.
pub(crate) struct Nogood {
    pub literals: Vec<Lit>,
    pub level: u32,
    pub glue: u32,
    pub support: Signature,
}

impl Analysis {
    /// Notes that `premise` is needed of the event at `position`. Returns whether the event is new.
    #[inline]
    fn need(&mut self, position: u32, level: u32, premise: Premise) -> bool {
        let index = position as usize;
        let is_new = self.marks[index] == Mark::Unseen;
        if let Premise::Bound(_, bound) = premise {
            self.bounds[index] = if is_new { bound } else { bound.max(self.bounds[index]) };
        }
        if is_new {
            self.marks[index] = Mark::Needed;
            self.touched.push(position);
            if level >= self.level {
                self.open += 1;
            } else {
                self.earlier.push(position);
            }
        }
        is_new
    }
}

impl Solver {
    /// The highest decision level among the atoms of the conflict.
    pub(crate) fn conflict_level(&self) -> u32 {
        let mut newest = ROOT;
        for &atom in &self.conflict.atoms {
            self.domains.locate(atom, |position, _| newest = newest.max(position));
        }
        self.domains.trail.events[newest as usize].level
    }

    /// Learns from the conflict, whose highest level is `level`, above the root.
    pub(crate) fn analyse(&mut self, level: u32) -> Nogood {
        let mut analysis = self.begin_analysis(level);
        for index in 0..self.conflict.sources.len() {
            self.note_source(self.conflict.sources[index], &mut analysis);
        }
        analysis.atoms.clone_from(&self.conflict.atoms);
        self.need_atoms(&mut analysis);

        let mut position = self.domains.trail.end();
        loop {
            position -= 1;
            if analysis.marks[position as usize] == Mark::Needed {
                if analysis.open == 1 {
                    break;
                }
                self.resolve(&mut analysis, position);
            }
        }
        self.minimise(&mut analysis);
        let nogood = self.assemble(&mut analysis, position);
        self.end_analysis(analysis);
        nogood
    }

    /// The decisions from which the true `atom` follows.
    pub(crate) fn decisions_behind(&mut self, atom: Atom) -> Vec<u32> {
        let mut analysis = self.begin_analysis(0);
        analysis.atoms.push(atom);
        self.need_atoms(&mut analysis);
        let mut levels = Vec::new();
        for position in (1..self.domains.trail.end()).rev() {
            let event = self.domains.trail.events[position as usize];
            match (analysis.marks[position as usize], event.reason) {
                (Mark::Needed, Reason::None) => levels.push(event.level),
                (Mark::Needed, _) => self.resolve(&mut analysis, position),
                _ => {}
            }
        }
        self.end_analysis(analysis);
        levels
    }

    fn begin_analysis(&mut self, level: u32) -> Analysis {
        let mut analysis = std::mem::take(&mut self.analysis);
        let length = analysis.marks.len().max(self.domains.trail.events.len());
        analysis.marks.resize(length, Mark::Unseen);
        analysis.bounds.resize(length, 0);
        (analysis.level, analysis.open, analysis.support) = (level, 0, Signature::default());
        self.order.grow(self.domains.boolean_count());
        analysis
    }

    fn end_analysis(&mut self, mut analysis: Analysis) {
        for position in analysis.touched.drain(..) {
            analysis.marks[position as usize] = Mark::Unseen;
        }
        analysis.earlier.clear();
        self.analysis = analysis;
    }

    /// Replaces the needed event at `position` by its reason.
    #[inline]
    fn resolve(&mut self, analysis: &mut Analysis, position: u32) {
        analysis.open -= 1;
        let source = if let Reason::Clause(clause) = self.domains.trail.events[position as usize].reason {
            analysis.tally.atoms += self.clauses.literals(clause).len() as u64;
            for index in 0..self.clauses.literals(clause).len() {
                let lit = self.clauses.literals(clause)[index];
                if self.domains.is_false(lit) {
                    self.need_literal(analysis, !lit);
                }
            }
            Some(Source::Clause(clause))
        } else {
            let source = self.explain(position, self.needed_of(analysis, position), &mut analysis.atoms);
            self.need_atoms(analysis);
            source
        };
        self.note_source(source.expect("only the first event of a level has no reason"), analysis);
    }

    #[inline]
    fn need_literal(&mut self, analysis: &mut Analysis, lit: Lit) {
        let (position, premise) = self.domains.locate_literal(lit);
        if position == ROOT {
            self.note_root(premise, &mut analysis.support);
        } else if analysis.need(position, self.domains.trail.events[position as usize].level, premise) {
            self.order.bump(lit);
        }
    }

    /// Marks the events behind `analysis.atoms` as needed, and empties that list.
    fn need_atoms(&mut self, analysis: &mut Analysis) {
        let Self { domains, order, facts, .. } = self;
        analysis.tally.atoms += analysis.atoms.len() as u64;
        while let Some(atom) = analysis.atoms.pop() {
            domains.locate(atom, |position, premise| {
                if position == ROOT {
                    if let Some(facts) = facts {
                        facts.add_premise(premise, domains, &mut analysis.support);
                    }
                } else if analysis.need(position, domains.trail.events[position as usize].level, premise) {
                    let lit = match (atom, premise) {
                        (_, Premise::Literal(lit)) | (Atom::Lit(lit), _) => Some(lit),
                        (_, Premise::Bound(side, value)) => domains.known_threshold(side, value),
                    };
                    lit.into_iter().for_each(|lit| order.bump(lit));
                }
            });
        }
    }

    #[inline]
    pub(super) fn needed_of(&self, analysis: &Analysis, position: u32) -> Premise {
        match self.domains.effect(position) {
            Premise::Bound(side, _) => Premise::Bound(side, analysis.bounds[position as usize]),
            literal @ Premise::Literal(_) => literal,
        }
    }

    /// Makes the clause from the implication point and the earlier events that are still needed.
    fn assemble(&mut self, analysis: &mut Analysis, implication_point: u32) -> Nogood {
        analysis.earlier.sort_unstable_by(|a, b| b.cmp(a));
        analysis.earlier.insert(0, implication_point);
        let mut literals = Vec::with_capacity(analysis.earlier.len());
        let (mut level, mut last_level, mut glue) = (0, 0, 0);
        for index in 0..analysis.earlier.len() {
            let position = analysis.earlier[index];
            if analysis.marks[position as usize] != Mark::Needed {
                continue;
            }
            let event = self.domains.trail.events[position as usize];
            if let Change::Bound(newest) = event.change {
                // This bound implies all the earlier ones of its side.
                let bounds = &self.domains.trail.bounds;
                let mut older = bounds[newest as usize].previous as usize;
                while older != 0 {
                    let mark = &mut analysis.marks[bounds[older].position as usize];
                    if *mark == Mark::Needed {
                        *mark = Mark::Implied;
                    }
                    older = bounds[older].previous as usize;
                }
            }
            let lit = self.domains.literal(self.needed_of(analysis, position).into());
            if matches!(event.change, Change::Bound(_)) {
                self.order.grow(self.domains.boolean_count());
                self.order.bump(lit);
            }
            if literals.len() == 1 {
                level = event.level;
            }
            glue += u32::from(event.level != last_level);
            last_level = event.level;
            literals.push(!lit);
        }
        Nogood { literals, level, glue, support: analysis.support }
    }

    /// Records that the nogood in the making rests on `source`.
    #[inline]
    fn note_source(&mut self, source: Source, analysis: &mut Analysis) {
        if let Source::Clause(clause) = source
            && self.clauses.is_learned(clause)
        {
            self.nogoods.bump(&mut self.clauses, clause);
            analysis.tally.nogoods += 1;
        }
        if source == Source::Abandoned {
            analysis.support |= Signature::TEMPORARY;
        }
        self.add_support(source, &mut analysis.support);
    }

    /// Records that the nogood in the making rests on `premise`, which holds at the root and so is left out of it.
    #[inline]
    pub(super) fn note_root(&mut self, premise: Premise, support: &mut Signature) {
        if let Some(facts) = &mut self.facts {
            facts.add_premise(premise, &self.domains, support);
        }
    }
}
