//! Path consistency on a network of Allen's relations, and the sets of events that exclude each other.
//!
//! A small network gets an edge between every two events. A large one gets only chords that cut its cycles into
//! triangles (Bliek and Sam-Haroud, "Path consistency on triangulated constraint graphs"), and all work is bounded by a
//! multiple of its size. No step depends on the width of a window.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap, VecDeque};

use rustc_hash::{FxHashMap, FxHashSet};
use tenon_kernel::Limits;

use super::{Allen, Fact, Pair};
use crate::model::Model;

/// An event with more neighbours than this gets no chords between them.
const MAX_CHORDED_DEGREE: usize = 6;
/// How many triangles are looked at for each edge, on average, and in all.
const TRIANGLES_PER_EDGE: usize = 32;
const MAX_TRIANGLES: usize = 1 << 20;
/// The search for exclusive sets puts one event in at most this many.
const MAX_MEMBERSHIPS: u8 = 8;

/// Nodes are numbered from 0, in the order in which their events appear.
pub(crate) struct Graph<'a> {
    model: &'a Model,
    /// Once these are reached it infers no more. What it has inferred still holds.
    limits: &'a Limits,
    /// By node: the index of its variable.
    events: Vec<u32>,
    nodes: FxHashMap<u32, usize>,
    /// By node: how it relates to each neighbour. An edge is kept at both of its ends.
    edges: Vec<BTreeMap<usize, Allen>>,
}

impl<'a> Graph<'a> {
    pub fn new(model: &'a Model, facts: impl IntoIterator<Item = Fact>, limits: &'a Limits) -> Self {
        let mut graph = Self { model, limits, events: Vec::new(), nodes: FxHashMap::default(), edges: Vec::new() };
        for Fact { events, relations } in facts {
            let [a, b] = events.map(|event| graph.node(event));
            graph.restrict(a, b, relations);
        }
        graph
    }

    /// Every edge, once.
    pub fn facts(&self) -> impl Iterator<Item = Fact> {
        self.pairs().map(|(a, b, relations)| Fact { events: [self.events[a], self.events[b]], relations })
    }

    /// The relations on the edge between two events, which must have one.
    pub fn relations(&self, [first, second]: [u32; 2]) -> Allen {
        self.edges[self.nodes[&first]][&self.nodes[&second]]
    }

    fn pairs(&self) -> impl Iterator<Item = (usize, usize, Allen)> {
        let edges = self.edges.iter().enumerate();
        edges.flat_map(|(a, edges)| edges.range(a..).map(move |(&b, &relations)| (a, b, relations)))
    }

    fn node(&mut self, event: u32) -> usize {
        *self.nodes.entry(event).or_insert_with(|| {
            self.events.push(event);
            self.edges.push(BTreeMap::new());
            self.events.len() - 1
        })
    }

    /// Keeps only `relations` between two nodes, and tells whether that is news. A new edge starts with what the
    /// windows allow.
    fn restrict(&mut self, a: usize, b: usize, relations: Allen) -> bool {
        let old = self.edges[a].get(&b).copied();
        let new = relations & old.unwrap_or_else(|| self.converted(a, b));
        if old != Some(new) {
            self.edges[a].insert(b, new);
            self.edges[b].insert(a, new.inverse());
        }
        old != Some(new)
    }

    fn pair(&self, a: usize, b: usize) -> Pair {
        let [first, second] = [a, b].map(|node| self.model.window(self.events[node]).expect("facts are about events"));
        Pair(first, second)
    }

    fn converted(&self, a: usize, b: usize) -> Allen {
        let pair = self.pair(a, b);
        pair.relations(pair.lags())
    }

    /// Narrows the edges by composition, and returns whether each has a relation left. With up to `complete_up_to`
    /// events, that is full path consistency.
    pub fn close(&mut self, complete_up_to: usize) -> bool {
        if self.limits.reached() {
            return true;
        }
        let count = self.events.len();
        let is_complete = count <= complete_up_to;
        if is_complete {
            (0..count).for_each(|a| (0..a).for_each(|b| _ = self.restrict(a, b, Allen::ALL)));
        } else {
            self.add_chords();
        }
        let mut queue: VecDeque<(usize, usize)> = self.pairs().map(|(a, b, _)| (a, b)).collect();
        let mut budget = if is_complete { usize::MAX } else { MAX_TRIANGLES.min(TRIANGLES_PER_EDGE * queue.len()) };
        let mut queued: FxHashSet<(usize, usize)> = queue.iter().copied().collect();
        let mut compositions = FxHashMap::default();
        let mut compose = |x: Allen, y: Allen| *compositions.entry((x, y)).or_insert_with(|| x.compose(y));
        while let Some((a, b)) = queue.pop_front().filter(|_| budget > 0 && !self.limits.reached()) {
            queued.remove(&(a, b));
            let (a, b) = if self.edges[a].len() <= self.edges[b].len() { (a, b) } else { (b, a) };
            let ab = self.edges[a][&b];
            if ab.is_empty() {
                return false;
            }
            budget = budget.saturating_sub(self.edges[a].len());
            let triangles: Vec<(usize, Allen, Allen)> =
                self.edges[a].iter().filter_map(|(&c, &ac)| Some((c, ac, *self.edges[b].get(&c)?))).collect();
            for (c, ac, bc) in triangles {
                for (from, old, allowed) in [(a, ac, compose(ab, bc)), (b, bc, compose(ab.inverse(), ac))] {
                    let edge = (from.min(c), from.max(c));
                    if !allowed.contains(old) && self.restrict(from, c, allowed) && queued.insert(edge) {
                        queue.push_back(edge);
                    }
                }
            }
        }
        self.pairs().all(|edge| !edge.2.is_empty())
    }

    /// Takes events away, those with the fewest neighbours first, and joins the neighbours of each through it.
    fn add_chords(&mut self) {
        let mut degrees: Vec<usize> = self.edges.iter().map(BTreeMap::len).collect();
        let mut is_gone = vec![false; degrees.len()];
        let mut heap: BinaryHeap<_> = degrees.iter().zip(0..).map(|(&degree, node)| Reverse((degree, node))).collect();
        while let Some(Reverse((degree @ ..=MAX_CHORDED_DEGREE, node))) = heap.pop()
            && !self.limits.reached()
        {
            if degree != degrees[node] || std::mem::replace(&mut is_gone[node], true) {
                continue;
            }
            let around: Vec<(usize, Allen)> =
                self.edges[node].iter().filter(|edge| !is_gone[*edge.0]).map(|(&next, &by)| (next, by)).collect();
            for (position, &(a, to_a)) in around.iter().enumerate() {
                for &(b, to_b) in &around[..position] {
                    let is_new = usize::from(!self.edges[a].contains_key(&b));
                    (degrees[a], degrees[b]) = (degrees[a] + is_new, degrees[b] + is_new);
                    self.restrict(a, b, to_a.inverse().compose(to_b));
                }
            }
            for (next, _) in around {
                degrees[next] -= 1;
                heap.push(Reverse((degrees[next], next)));
            }
        }
    }

    /// Sets of events that can only move together, each event with its lag behind the first of its set.
    pub fn rigid_sets(&self) -> Vec<Vec<(u32, i128)>> {
        let (mut is_reached, mut sets) = (vec![false; self.events.len()], Vec::new());
        for first in 0..self.events.len() {
            if std::mem::replace(&mut is_reached[first], true) {
                continue;
            }
            let (mut set, mut next) = (vec![(first, 0)], 0);
            while let Some(&(a, behind)) = set.get(next) {
                for (&b, &relations) in self.edges[a].iter().filter(|edge| edge.1.iter().count() == 1) {
                    if let Some(lag) = self.pair(a, b).only_lag(relations)
                        && !std::mem::replace(&mut is_reached[b], true)
                    {
                        set.push((b, behind + lag));
                    }
                }
                next += 1;
            }
            if set.len() > 1 {
                sets.push(set.into_iter().map(|(node, lag)| (self.events[node], lag)).collect());
            }
        }
        sets
    }

    /// Sets of three or more events of which no two can share any time. Each grows greedily from two events whose
    /// order is open, since precedences say all there is to say about the others.
    pub fn exclusive_sets(&self) -> Vec<Vec<u32>> {
        let exclusion = |a: usize, b: usize| self.edges[a].get(&b).copied().filter(|&by| Allen::APART.contains(by));
        let is_open = |by: Allen| {
            let earlier = Allen::BEFORE | Allen::MEETS;
            Allen::APART.contains(by) && !earlier.contains(by) && !earlier.inverse().contains(by)
        };
        let mut memberships = vec![0; self.events.len()];
        let (mut covered, mut sets) = (FxHashSet::default(), Vec::new());
        for (a, b, _) in self.pairs().filter(|edge| is_open(edge.2)).take_while(|_| !self.limits.reached()) {
            if memberships[a].max(memberships[b]) >= MAX_MEMBERSHIPS || covered.contains(&(a, b)) {
                continue;
            }
            let mut candidates: Vec<(usize, Allen)> = self.edges[a].iter().map(|(&c, &by)| (c, by)).collect();
            candidates.sort_by_key(|&(c, by)| (!is_open(by), covered.contains(&(a.min(c), a.max(c)))));
            let mut set = vec![a, b];
            for (c, _) in candidates {
                if memberships[c] < MAX_MEMBERSHIPS && set.iter().all(|&member| exclusion(member, c).is_some()) {
                    set.push(c);
                }
            }
            for &member in &set {
                memberships[member] += 1;
                covered.extend(set.iter().filter(|&&other| member < other).map(|&other| (member, other)));
            }
            if set.len() > 2 {
                sets.push(set.into_iter().map(|node| self.events[node]).collect());
            }
        }
        sets
    }
}
