//! An editable solver that follows the model edit by edit.

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::FxHashMap;
use tenon_kernel::{Group, Limits, Solver, View};

use crate::feed::Feed;
use crate::lower::{Lowering, calls, conjuncts, strings};
use crate::model::Model;
use crate::slab::Key;
use crate::solving::thread_limits;
use crate::time::{Fact, facts};

/// A solver never forgets a string, a language or an object. Once it holds this many bytes of them, and twice what it began with,
/// it is built afresh.
const STALE_BYTES: usize = 32 << 20;

/// What follows from relations between events is derived anew after each edit of one. With more such constraints than
/// this, that is left to presolve and the queries.
const MAX_TEMPORAL_CONSTRAINTS: usize = 2000;

pub(crate) struct Live {
    pub solver: Solver,
    /// By the index of the variable.
    pub views: Vec<View>,
    /// By the index of the variable, for those that are more than one integer of the kernel: reals, strings, and any
    /// that is declared with no values.
    declarations: FxHashMap<u32, Group>,
    /// By the index of the constraint, once all of it is lowered.
    groups: Vec<Option<Group>>,
    /// The constraints that are yet to be lowered. Some may have been retracted or lowered since they came.
    waiting: VecDeque<Key>,
    /// By the index of the constraint, for those whose lowering a limit has interrupted.
    begun: FxHashMap<u32, Begun>,
    /// By the index of the constraint, for those that relate events.
    facts: BTreeMap<u32, Vec<Fact>>,
    /// What follows from all of `facts`, unless they have changed since.
    consequences: Option<Group>,
    /// Made when someone first asks what has changed.
    pub feed: Option<Feed>,
    /// The bytes of those at which it is built afresh, once it is whole.
    stale_at: Option<usize>,
}

#[derive(Default)]
struct Begun {
    groups: Vec<Group>,
    /// The path of the first conjunct that those lack.
    rest: Vec<usize>,
}

impl Live {
    /// The solver in `slot`, which is built if there is none or it has grown stale.
    ///
    /// It is `None` if a limit comes first. The slot then has a solver with only some of the constraints, and the next
    /// call goes on from there.
    pub fn ensure<'a>(slot: &'a mut Option<Box<Self>>, model: &Model, limits: &Limits) -> Option<&'a mut Self> {
        let stale = slot.take_if(|live| live.stale_at.is_some_and(|bytes| live.memory() > bytes));
        let live = slot.get_or_insert_with(|| Box::new(Self::new(model, stale.and_then(|live| live.feed))));
        while let Some(&key) = live.waiting.front() {
            let is_due = model.constraints.get(key).is_some() && live.groups[key.index as usize].is_none();
            if is_due && !live.lower(model, key.index, limits) {
                return None;
            }
            live.waiting.pop_front();
        }
        if live.stale_at.is_none() {
            live.waiting.shrink_to_fit();
            live.stale_at = Some(STALE_BYTES + 2 * live.memory());
        }
        if live.consequences.is_none() && (1..=MAX_TEMPORAL_CONSTRAINTS).contains(&live.facts.len()) {
            let facts = live.facts.values().flatten().copied();
            let post = |solver: &mut _| {
                Lowering::new(solver, &live.views, &model.interned).post_consequences(model, facts, limits)
            };
            live.consequences = Some(live.solver.group(post).0);
            if limits.reached() {
                live.forget_consequences();
                return None;
            }
        }
        Some(live)
    }

    fn new(model: &Model, feed: Option<Feed>) -> Self {
        let mut live = Self {
            solver: Solver::editable(),
            views: Vec::new(),
            declarations: FxHashMap::default(),
            groups: std::iter::repeat_with(|| None).take(model.constraints.places()).collect(),
            waiting: model.constraints.keys().into(),
            begun: FxHashMap::default(),
            facts: BTreeMap::new(),
            consequences: None,
            feed: feed.map(Feed::detached),
            stale_at: None,
        };
        model.variables.keys().into_iter().for_each(|key| live.make_view(model, key.index));
        live
    }

    fn memory(&mut self) -> usize {
        strings::memory(&mut self.solver) + calls::memory(&mut self.solver)
    }

    pub fn add_variable(&mut self, model: &Model, index: u32) {
        self.make_view(model, index);
        self.feed.iter_mut().for_each(|feed| feed.start(index, &model.variables[index].domain));
    }

    /// Its constraints must be gone.
    pub fn remove_variable(&mut self, index: u32) {
        self.drop_view(index);
        self.feed.iter_mut().for_each(|feed| feed.forget(index));
    }

    fn make_view(&mut self, model: &Model, index: u32) {
        let domain = &model.variables[index].domain;
        self.views.resize(model.variables.places(), View::constant(0));
        self.views[index as usize] = match domain.codes() {
            Some(codes) if !codes.is_empty() => self.solver.new_int(codes),
            _ => {
                let (group, view) = self.solver.group(|solver| domain.declare(solver));
                self.declarations.insert(index, group);
                view
            }
        };
        self.feed.iter_mut().for_each(|feed| feed.follow(index, self.views[index as usize]));
    }

    fn drop_view(&mut self, index: u32) {
        self.feed.iter_mut().for_each(|feed| feed.unfollow(self.views[index as usize]));
        let view = std::mem::replace(&mut self.views[index as usize], View::constant(0));
        match self.declarations.remove(&index) {
            Some(group) => self.solver.retract(group),
            None => self.solver.remove_variable(view),
        }
    }

    pub fn add_constraint(&mut self, model: &Model, index: u32) {
        self.groups.resize_with(model.constraints.places(), || None);
        if !self.lower(model, index, &thread_limits()) {
            self.waiting.push_back(model.constraints.key(index));
        }
    }

    /// Lowers what is left of a constraint, and returns whether that was done before a limit.
    fn lower(&mut self, model: &Model, index: u32, limits: &Limits) -> bool {
        if limits.reached() {
            return false;
        }
        let term = &model.constraints[index].term;
        let start = self.begun.get(&index).map_or(&[][..], |begun| &begun.rest);
        let (group, outcome) = self
            .solver
            .group(|solver| Lowering::new(solver, &self.views, &model.interned).post_from(term, start, limits));
        if let Err(rest) = outcome {
            let begun = self.begun.entry(index).or_default();
            begun.groups.push(group);
            begun.rest = rest;
            return false;
        }
        self.groups[index as usize] = Some(group);
        self.feed.iter_mut().for_each(|feed| feed.suspect(term));
        let stated: Vec<Fact> = facts(model, conjuncts([term].into_iter())).collect();
        if !stated.is_empty() {
            self.facts.insert(index, stated);
            self.forget_consequences();
        }
        true
    }

    fn forget_consequences(&mut self) {
        self.consequences.take().into_iter().for_each(|group| self.solver.retract(group));
    }

    pub fn remove_constraint(&mut self, model: &Model, index: u32) {
        self.feed.iter_mut().for_each(|feed| feed.suspect(&model.constraints[index].term));
        if self.facts.remove(&index).is_some() {
            self.forget_consequences();
        }
        self.groups[index as usize].take().into_iter().for_each(|group| self.solver.retract(group));
        if let Some(begun) = self.begun.remove(&index) {
            begun.groups.into_iter().rev().for_each(|group| self.solver.retract(group));
        }
    }

    /// Follows a change of a declared domain. Lowering takes shortcuts on those, which a wider domain would make wrong
    /// and a narrower one would leave weak. So the variable is made anew, and its constraints are lowered again.
    pub fn change_domain(&mut self, model: &Model, index: u32) {
        self.rebuild(model, &[index], &model.variables[index].constraints);
    }

    /// Makes `variables` anew, and lowers `constraints` again. Those must include all that mention the variables.
    pub fn rebuild(&mut self, model: &Model, variables: &[u32], constraints: &[u32]) {
        constraints.iter().rev().for_each(|&constraint| self.remove_constraint(model, constraint));
        variables.iter().for_each(|&index| self.drop_view(index));
        variables.iter().for_each(|&index| self.make_view(model, index));
        constraints.iter().for_each(|&constraint| self.add_constraint(model, constraint));
    }
}
