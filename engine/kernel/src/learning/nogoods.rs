//! Keeping the useful nogoods, and reclaiming the memory of the rest.

use super::Nogood;
use crate::propagation::{ClauseRef, Clauses};
use crate::state::Reason;
use crate::{Lit, Solver};

/// Nogoods over at most this many decision levels are the last to go.
const CORE_GLUE: u32 = 2;
/// Those over at most this many count as more active than they are.
const GOOD_GLUE: u32 = 6;
const GOOD_BONUS: f32 = 8.0;
const FIRST_CAPACITY: usize = 4000;
const CAPACITY_STEP: usize = 300;
const MAX_CAPACITY: usize = 60_000;
const ACTIVITY_DECAY: f32 = 0.999;

pub(crate) struct Nogoods {
    /// The learned clauses that can be deleted.
    pub clauses: Vec<ClauseRef>,
    capacity: usize,
    increment: f32,
    /// Unused literals are freed once this many Booleans are in use.
    boolean_capacity: usize,
}

impl Nogoods {
    pub fn new() -> Self {
        Self { clauses: Vec::new(), capacity: FIRST_CAPACITY, increment: 1.0, boolean_capacity: 0 }
    }

    #[inline]
    pub fn bump(&mut self, clauses: &mut Clauses, clause: ClauseRef) {
        clauses.set_activity(clause, clauses.activity(clause) + self.increment);
    }

    fn decay(&mut self, clauses: &mut Clauses) {
        self.increment /= ACTIVITY_DECAY;
        if self.increment > 1e20 {
            self.increment *= 1e-20;
            self.clauses.iter().for_each(|&clause| clauses.set_activity(clause, clauses.activity(clause) * 1e-20));
        }
    }
}

impl Solver {
    /// Adds a nogood and makes its first literal true. At the root, the next propagation does that.
    pub(crate) fn learn(&mut self, nogood: &Nogood) {
        self.watches.grow(&self.domains);
        self.statistics.nogoods += 1;
        let at_root = self.domains.trail.level == 0;
        if let ([first, second], None, false) = (nogood.literals.as_slice(), &self.facts, at_root) {
            self.watches.add_implications(*first, *second);
            return self.domains.assign(*first, Reason::Implied(!*second));
        }
        let support = self.facts.as_mut().map_or(0, |facts| facts.signatures.insert(nogood.support));
        let clause = self.clauses.add(&nogood.literals, Some(nogood.glue), support);
        self.watches.attach(&self.clauses, clause);
        self.nogoods.clauses.push(clause);
        self.nogoods.bump(&mut self.clauses, clause);
        self.nogoods.decay(&mut self.clauses);
        if at_root || nogood.literals.len() == 1 {
            self.agenda.clauses.push(clause);
        }
        if !at_root {
            self.domains.assign(nogood.literals[0], Reason::Clause(clause));
        }
    }

    /// Once there are too many nogoods, deletes the less useful half.
    pub(crate) fn reduce_nogoods(&mut self) {
        if self.nogoods.clauses.len() < self.nogoods.capacity + self.domains.trail.events.len() {
            return;
        }
        let clauses = &self.clauses;
        let worth = |clause: ClauseRef| match clauses.glue(clause) {
            glue if glue <= CORE_GLUE => (1, clauses.activity(clause)),
            glue if glue <= GOOD_GLUE => (0, clauses.activity(clause) * GOOD_BONUS),
            _ => (0, clauses.activity(clause)),
        };
        let mut ranked = self.nogoods.clauses.clone();
        let half = ranked.len() / 2;
        ranked
            .select_nth_unstable_by(half, |&a, &b| worth(a).0.cmp(&worth(b).0).then(worth(a).1.total_cmp(&worth(b).1)));
        ranked.truncate(half);
        ranked.retain(|&clause| !self.is_reason(clause));
        self.delete_nogoods(&ranked);
        self.nogoods.capacity = MAX_CAPACITY.min(self.nogoods.capacity + CAPACITY_STEP);
        self.compact_clauses();
    }

    fn is_reason(&self, clause: ClauseRef) -> bool {
        self.clauses.literals(clause)[..2].iter().any(|&lit| {
            let position = self.domains.trail.booleans[lit.variable()].position as usize;
            self.domains.is_true(lit) && self.domains.trail.events[position].reason == Reason::Clause(clause)
        })
    }

    pub(crate) fn delete_nogoods(&mut self, doomed: &[ClauseRef]) {
        for &clause in doomed {
            self.clauses.delete(clause);
            if let Some(facts) = &mut self.facts {
                facts.signatures.remove(self.clauses.support(clause));
            }
        }
        self.watches.detach_deleted(&self.clauses, doomed);
        self.nogoods.clauses.retain(|&clause| !self.clauses.is_deleted(clause));
    }

    /// Closes the gaps between clauses, once they are large enough to pay for a pass over the whole solver.
    pub(crate) fn compact_clauses(&mut self) {
        let (used, wasted) = self.clauses.usage();
        if wasted < 4096 + used / 2 + self.domains.boolean_count() + self.groups.len() {
            return;
        }
        let moved = self.clauses.compact();
        self.watches.relocate(&moved);
        self.groups.relocate(&moved);
        for list in [&mut self.nogoods.clauses, &mut self.agenda.clauses] {
            *list = list.iter().copied().filter_map(&moved).collect();
        }
        for event in &mut self.domains.trail.events {
            if let Reason::Clause(clause) = &mut event.reason {
                *clause = moved(*clause).expect("a reason is never deleted");
            }
        }
    }

    /// Frees the literals of atoms that nothing mentions any more, once there may be many. The trail must be empty.
    pub(crate) fn collect_literals(&mut self) {
        if self.domains.booleans_in_use() <= self.nogoods.boolean_capacity {
            return;
        }
        self.watches.grow(&self.domains);
        let mut mentioned = vec![false; self.domains.boolean_count()];
        for lit in self.clauses.iter().flat_map(|clause| self.clauses.literals(clause)) {
            mentioned[lit.variable()] = true;
        }
        let Self { domains, watches, groups, .. } = self;
        domains.free_literals(|lit: Lit| mentioned[lit.variable()] || watches.is_watched(lit) || groups.is_pinned(lit));
        let rest = self.domains.integer_count() + self.clauses.usage().0 / 16;
        self.nogoods.boolean_capacity = 2 * self.domains.booleans_in_use() + rest + 10_000;
    }
}
