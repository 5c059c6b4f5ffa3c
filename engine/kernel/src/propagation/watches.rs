//! Who wants to hear of each change, and unit propagation over two watched literals.

use smallvec::SmallVec;

use super::propagator::Trigger;
use super::{ClauseRef, Clauses, Scheduler};
use crate::state::{News, Reason};
use crate::view::Base;
use crate::{Domains, Lit, Var, View};

/// A clause or a propagator that waits for a literal to become true.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Watcher {
    /// For a clause, another of its literals: if that is true, the clause is not opened. For a propagator, its payload.
    blocker: Lit,
    /// A clause or a propagator, with its kind in the top two bits.
    target: u32,
}

const BINARY: u32 = 1 << 30;
const PROPAGATOR: u32 = 2 << 30;
/// A binary clause that can never be deleted, and so lives in its two watchers alone.
const IMPLICATION: u32 = 3 << 30;
const TARGET: u32 = BINARY - 1;

impl Watcher {
    fn clause(self) -> Option<ClauseRef> {
        (self.target < PROPAGATOR).then_some(ClauseRef(self.target & TARGET))
    }

    fn propagator(self) -> Option<u32> {
        (self.target & !TARGET == PROPAGATOR).then_some(self.target & TARGET)
    }
}

/// A propagator that waits for an integer, and its payload.
type Wake = (u32, u32);

#[derive(Default)]
struct DomainWatchers {
    fixed: Vec<Wake>,
    change: Vec<Wake>,
}

/// A clause whose literals are all false.
pub(super) enum Falsified {
    Clause(ClauseRef),
    /// The first literal implies the second.
    Implication(Lit, Lit),
}

#[derive(Default)]
pub(crate) struct Watches {
    by_literal: Vec<Vec<Watcher>>,
    by_side: Vec<SmallVec<[Wake; 2]>>,
    by_var: Vec<Option<Box<DomainWatchers>>>,
}

impl Watches {
    /// Makes room for the variables that `domains` has made since the last call.
    #[inline]
    pub fn grow(&mut self, domains: &Domains) {
        if self.by_literal.len() < 2 * domains.boolean_count() {
            self.by_literal.resize_with(2 * domains.boolean_count(), Vec::new);
        }
        if self.by_var.len() < domains.integer_count() {
            self.by_var.resize_with(domains.integer_count(), || None);
            self.by_side.resize_with(2 * domains.integer_count(), SmallVec::new);
        }
    }

    pub fn add_implications(&mut self, a: Lit, b: Lit) {
        self.by_literal[(!a).index()].push(Watcher { blocker: b, target: IMPLICATION });
        self.by_literal[(!b).index()].push(Watcher { blocker: a, target: IMPLICATION });
    }

    pub fn attach(&mut self, clauses: &Clauses, clause: ClauseRef) {
        let literals = clauses.literals(clause);
        let target = clause.0 | if literals.len() == 2 { BINARY } else { 0 };
        for (watched, blocker) in [(literals[0], literals[1]), (literals[1], literals[0])] {
            if watched != Lit::FALSE {
                self.by_literal[(!watched).index()].push(Watcher { blocker, target });
            }
        }
    }

    pub fn detach(&mut self, clauses: &Clauses, clause: ClauseRef) {
        for &watched in &clauses.literals(clause)[..2] {
            let list = &mut self.by_literal[(!watched).index()];
            if let Some(index) = list.iter().rposition(|watcher| watcher.clause() == Some(clause)) {
                list.swap_remove(index);
            }
        }
    }

    /// Removes the watchers of many deleted clauses, with one pass over each list that holds any.
    pub fn detach_deleted(&mut self, clauses: &Clauses, deleted: &[ClauseRef]) {
        let mut lists: Vec<Lit> = deleted.iter().flat_map(|&clause| &clauses.literals(clause)[..2]).copied().collect();
        lists.sort_unstable();
        lists.dedup();
        for watched in lists {
            self.by_literal[(!watched).index()]
                .retain(|watcher| !watcher.clause().is_some_and(|c| clauses.is_deleted(c)));
        }
    }

    /// Drops the watchers of deleted clauses, and all that can never act again, at the root of a fixed solver.
    pub fn purge(&mut self, domains: &Domains, clauses: &Clauses, scheduler: &Scheduler) {
        for (index, list) in self.by_literal.iter_mut().enumerate() {
            if domains.trail.truth[index] != 0 {
                *list = Vec::new();
            }
            list.retain(|watcher| match (watcher.clause(), watcher.propagator()) {
                (Some(clause), _) => !clauses.is_deleted(clause),
                (_, Some(propagator)) => !scheduler.is_idle(domains, propagator),
                _ => !domains.is_true(watcher.blocker),
            });
        }
        let is_alive = |wake: &Wake| !scheduler.is_idle(domains, wake.0);
        self.by_side.iter_mut().for_each(|list| list.retain(|wake| is_alive(wake)));
        for lists in self.by_var.iter_mut().flatten() {
            lists.fixed.retain(is_alive);
            lists.change.retain(is_alive);
        }
    }

    pub fn relocate(&mut self, moved: impl Fn(ClauseRef) -> Option<ClauseRef>) {
        for watcher in self.by_literal.iter_mut().flatten() {
            if let Some(clause) = watcher.clause().and_then(&moved) {
                watcher.target = watcher.target & !TARGET | clause.0;
            }
        }
    }

    pub fn subscribe(&mut self, propagator: u32, (x, trigger, payload): (View, Trigger, u32)) {
        match x.base {
            Base::Lit(lit) => {
                let watcher = Watcher { blocker: Lit(payload), target: PROPAGATOR | propagator };
                triggering(lit, trigger).for_each(|lit| self.by_literal[lit.index()].push(watcher));
            }
            Base::Side(side) if trigger == Trigger::Lower => self.by_side[side.index()].push((propagator, payload)),
            Base::Side(side) => self.domain_list(side.var(), trigger).push((propagator, payload)),
        }
    }

    /// Undoes one [`subscribe`](Self::subscribe). The newest subscriptions are the quickest to find.
    pub fn unsubscribe(&mut self, propagator: u32, (x, trigger, _): (View, Trigger, u32)) {
        let find = |list: &[Wake]| list.iter().rposition(|wake| wake.0 == propagator);
        match x.base {
            Base::Lit(lit) => triggering(lit, trigger).for_each(|lit| {
                let list = &mut self.by_literal[lit.index()];
                list.iter()
                    .rposition(|watcher| watcher.propagator() == Some(propagator))
                    .map(|at| list.swap_remove(at));
            }),
            Base::Side(side) if trigger == Trigger::Lower => {
                let list = &mut self.by_side[side.index()];
                find(list).map(|at| list.swap_remove(at));
            }
            Base::Side(side) => {
                let list = self.domain_list(side.var(), trigger);
                find(list).map(|at| list.swap_remove(at));
            }
        }
    }

    fn domain_list(&mut self, var: Var, trigger: Trigger) -> &mut Vec<Wake> {
        let lists = self.by_var[var.index()].get_or_insert_default();
        if trigger == Trigger::Fixed { &mut lists.fixed } else { &mut lists.change }
    }

    pub fn is_watched(&self, lit: Lit) -> bool {
        !self.by_literal[lit.index()].is_empty() || !self.by_literal[(!lit).index()].is_empty()
    }

    /// The clauses that have `lit` as one of their two watches.
    pub fn clauses_watching(&self, lit: Lit) -> impl Iterator<Item = ClauseRef> + '_ {
        self.by_literal[(!lit).index()].iter().filter_map(|watcher| watcher.clause())
    }

    pub fn propagators_on_literal(&self, lit: Lit) -> impl Iterator<Item = u32> + '_ {
        self.by_literal[lit.index()].iter().chain(&self.by_literal[(!lit).index()]).filter_map(|w| w.propagator())
    }

    pub fn propagators_on_var(&self, var: Var) -> impl Iterator<Item = u32> + '_ {
        let domain = self.by_var[var.index()].iter().flat_map(|lists| lists.fixed.iter().chain(&lists.change));
        self.by_side[var.plus().index()].iter().chain(&self.by_side[var.minus().index()]).chain(domain).map(|w| w.0)
    }

    /// Passes all news on: propagates clauses, and wakes propagators. Returns how many items there were.
    ///
    /// Without `TRUST_BLOCKERS`, a clause keeps a false watch only if its other watch is true. Retraction relies on
    /// that to find the clauses that a freed literal had satisfied.
    pub(super) fn spread<const TRUST_BLOCKERS: bool>(
        &mut self,
        domains: &mut Domains,
        clauses: &mut Clauses,
        scheduler: &mut Scheduler,
    ) -> Result<usize, Falsified> {
        self.grow(domains);
        let mut next = 0;
        while let Some(&news) = domains.trail.news.get(next) {
            next += 1;
            let (wakes, steps): (&[Wake], i64) = match news {
                News::Literal(lit) => {
                    if !self.by_literal[lit.index()].is_empty() {
                        self.visit::<TRUST_BLOCKERS>(lit, domains, clauses, scheduler)?;
                    }
                    continue;
                }
                News::Bound(index) => {
                    let event = &domains.trail.bounds[index as usize];
                    (&self.by_side[event.side.index()], event.new.wrapping_sub(event.old))
                }
                News::Fixed(var) => (self.by_var[var.index()].as_ref().map_or(&[], |lists| &lists.fixed), 0),
                News::Changed(var) => {
                    domains.change_was_heard(var);
                    (self.by_var[var.index()].as_ref().map_or(&[], |lists| &lists.change), 0)
                }
            };
            for &(propagator, payload) in wakes {
                scheduler.wake(domains, propagator, payload, steps);
            }
        }
        domains.trail.news.clear();
        Ok(next)
    }

    #[inline]
    fn visit<const TRUST_BLOCKERS: bool>(
        &mut self,
        lit: Lit,
        domains: &mut Domains,
        clauses: &mut Clauses,
        scheduler: &mut Scheduler,
    ) -> Result<(), Falsified> {
        let mut list = std::mem::take(&mut self.by_literal[lit.index()]);
        let (mut read, mut kept) = (0, 0);
        let mut result = Ok(());
        while let Some(&watcher) = list.get(read) {
            read += 1;
            list[kept] = watcher;
            kept += 1;
            if let Some(propagator) = watcher.propagator() {
                scheduler.wake(domains, propagator, watcher.blocker.0, 1);
                continue;
            }
            let mut other = watcher.blocker;
            if domains.is_true(other) && (TRUST_BLOCKERS || watcher.target >= BINARY) {
                continue;
            }
            let clause = ClauseRef(watcher.target & TARGET);
            if watcher.target < BINARY {
                let (literals, resume) = clauses.open(clause);
                other = Lit(literals[0].0 ^ literals[1].0 ^ (!lit).0);
                list[kept - 1].blocker = other;
                if domains.is_true(other) {
                    continue;
                }
                literals[0] = other;
                if let Some(index) = find_watch(domains, literals, *resume as usize) {
                    *resume = index as u32;
                    literals[1] = std::mem::replace(&mut literals[index], !lit);
                    self.by_literal[(!literals[1]).index()].push(Watcher { blocker: other, target: clause.0 });
                    kept -= 1;
                    continue;
                }
                literals[1] = !lit;
            }
            let is_implication = watcher.target == IMPLICATION;
            if domains.is_false(other) {
                result =
                    Err(if is_implication { Falsified::Implication(lit, other) } else { Falsified::Clause(clause) });
                break;
            }
            domains.assign(other, if is_implication { Reason::Implied(lit) } else { Reason::Clause(clause) });
        }
        if kept < read {
            list.drain(kept..read);
        }
        self.by_literal[lit.index()] = list;
        result
    }
}

/// An unwatched literal that is not false. Going on from `resume` keeps a long clause from costing quadratic time.
#[inline]
fn find_watch(domains: &Domains, literals: &[Lit], resume: usize) -> Option<usize> {
    let open = |lit: &Lit| !domains.is_false(*lit);
    let later = literals[resume..].iter().position(open).map(|index| resume + index);
    later.or_else(|| literals[2..resume].iter().position(open).map(|index| 2 + index))
}

/// The literals whose becoming true fires `trigger` on the view of `lit`.
fn triggering(lit: Lit, trigger: Trigger) -> impl Iterator<Item = Lit> {
    let count = if lit.variable() == 0 { 0 } else { 1 + usize::from(trigger != Trigger::Lower) };
    [lit, !lit].into_iter().take(count)
}
