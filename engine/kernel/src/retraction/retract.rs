//! Opening groups, and taking them back.

use super::facts::Kind;
use super::{Group, Groups, Part, Signature};
use crate::state::Premise;
use crate::view::Base;
use crate::{Atom, Lit, Solver, Subscriptions, Var, View};

impl Solver {
    /// Runs `post`, and returns a group of all the variables, clauses and propagators that it added.
    ///
    /// No other group may mention those variables. In a fixed solver the group is empty, and cannot be retracted.
    pub fn group<T>(&mut self, post: impl FnOnce(&mut Self) -> T) -> (Group, T) {
        let Some(facts) = &mut self.facts else { return (Group { index: 0, node: Groups::PERMANENT }, post(self)) };
        let group = self.groups.create(facts.add(Kind::Group, &[]));
        let outer = self.groups.open.replace((group.index, group.node));
        let result = post(self);
        self.groups.open = outer;
        (group, result)
    }

    /// Runs `search` in a group that is retracted afterwards, with the nogoods that rest on it and no others.
    pub(crate) fn temporarily<T>(&mut self, search: impl FnOnce(&mut Self) -> T) -> T {
        let (group, result) = self.group(|solver| {
            if let Some(facts) = &mut solver.facts {
                facts.widen_signature(solver.groups.open_node(), Signature::TEMPORARY);
            }
            search(solver)
        });
        if self.facts.is_some() {
            self.retract(group);
        }
        result
    }

    /// Removes a group, and the root facts and nogoods that rest on it. Domains may then be wider than they need be,
    /// until the next [`propagate`](Self::propagate).
    ///
    /// # Panics
    /// In a fixed solver.
    pub fn retract(&mut self, group: Group) {
        let facts = self.facts.as_mut().expect("only an editable solver retracts");
        let doomed: Vec<_> = facts.known_signature(group.node).map_or_else(Vec::new, |bit| {
            let nogoods = self.nogoods.clauses.iter().copied();
            nogoods.filter(|&clause| facts.signatures.get(self.clauses.support(clause)).intersects(&bit)).collect()
        });
        let removed = facts.remove(group.node);
        self.watches.grow(&self.domains);
        if !doomed.is_empty() {
            self.delete_nogoods(&doomed);
        }
        let parts = self.groups.dissolve(&group);
        for &part in parts.iter().rev() {
            match part {
                Part::Clause(clause) => {
                    self.watches.detach(&self.clauses, clause);
                    self.clauses.delete(clause);
                }
                Part::Propagator(propagator) => self.remove_propagator(propagator),
                _ => {}
            }
        }
        self.take_back(&removed);
        for part in parts {
            match part {
                Part::Boolean(lit) => self.domains.free_boolean(lit),
                Part::Integer(var) => self.domains.free_integer(var),
                _ => {}
            }
        }
        self.failed = false;
        self.compact_clauses();
        self.collect_literals();
    }

    /// Frees a variable that [`new_int`](Self::new_int) or [`new_bool`](Self::new_bool) made outside any group. All
    /// groups that mention it must have been retracted.
    pub fn remove_variable(&mut self, x: View) {
        match x.base {
            Base::Lit(lit) if lit.variable() == 0 => {}
            Base::Lit(lit) => self.domains.free_boolean(lit),
            Base::Side(side) => self.domains.free_integer(side.var()),
        }
    }

    fn remove_propagator(&mut self, propagator: u32) {
        let mut on = Subscriptions::default();
        self.propagators[propagator as usize].take().inspect(|posted| posted.propagator.subscribe(&mut on));
        on.turn.inspect(|&turn| _ = self.branchers.queue.remove(&(turn, propagator)));
        on.notices.iter().for_each(|&x| _ = self.scheduler.listeners.remove(&(x, propagator)));
        on.min(self.scheduler.condition(propagator).into());
        on.entries.into_iter().for_each(|entry| self.watches.unsubscribe(propagator, entry));
        self.free_propagators.push(propagator);
    }

    /// Widens the domains by the removed facts, and puts all that could narrow them again on the agenda.
    fn take_back(&mut self, removed: &[Premise]) {
        let (mut released, mut grown): (Vec<Lit>, Vec<Var>) = (Vec::new(), Vec::new());
        for &premise in removed {
            self.changes.note(&self.domains, premise);
            match premise {
                Premise::Literal(lit) => {
                    self.domains.unassign(lit);
                    released.push(lit);
                }
                Premise::Bound(side, _) => {
                    let bound = self.facts.as_ref().and_then(|facts| facts.bound(side));
                    let bound = bound.unwrap_or_else(|| self.domains.declared_lower(side));
                    if bound == self.domains.lower(side) {
                        continue;
                    }
                    self.domains.lower_bound(side, bound, |lit| released.push(lit));
                }
            }
            grown.extend(self.domains.subject(Atom::from(premise)));
        }
        grown.sort_unstable();
        grown.dedup();
        for lit in released {
            self.order.release(lit);
            self.agenda.clauses.extend(self.watches.clauses_watching(lit));
            self.watches.propagators_on_literal(lit).for_each(|propagator| self.scheduler.refresh(propagator));
        }
        for &var in &grown {
            self.watches.propagators_on_var(var).for_each(|propagator| self.scheduler.refresh(propagator));
        }
        if !removed.is_empty() {
            self.scheduler.refresh_listeners();
        }
        self.agenda.variables.append(&mut grown);
    }
}
