//! Check and prevent: a cycle of fixed successors leaves all other nodes out, and a chain of them must not close
//! while a node outside it is to be visited.

use tenon_kernel::{Atom, Context, Domains, Outcome, Priority, Propagator, Subscriptions};

use super::Graph;

pub(super) struct Chains {
    graph: Graph,
    /// The fixed arcs, without loops, in each direction.
    next: Vec<Option<usize>>,
    previous: Vec<Option<usize>>,
    /// The first node of the chain or cycle that each node was found on.
    head: Vec<Option<usize>>,
    visited: Vec<usize>,
}

impl Chains {
    pub fn new(graph: Graph) -> Self {
        let none = vec![None; graph.nodes().len()];
        Self { graph, next: none.clone(), previous: none.clone(), head: none, visited: Vec::new() }
    }

    /// Marks the chain or cycle from `first`, and returns its last node.
    fn walk(&mut self, first: usize) -> usize {
        let mut last = first;
        loop {
            self.head[last] = Some(first);
            match self.next[last] {
                Some(next) if next != first => last = next,
                _ => return last,
            }
        }
    }

    fn explain_path(&self, first: usize, last: usize, reason: &mut Vec<Atom>) {
        let mut node = first;
        while let Some(next) = self.next[node].filter(|_| node != last) {
            reason.push(self.graph.arc(node, next));
            node = next;
        }
    }

    fn prevent(&mut self, context: &mut Context<'_>, first: usize) -> Outcome {
        let last = self.walk(first);
        let Some(&outside) = self.visited.iter().find(|&&node| self.head[node] != Some(first)) else { return Ok(()) };
        context.set(!self.graph.arc(last, first), |_: &Domains, reason: &mut Vec<Atom>| {
            reason.push(self.graph.is_visited(outside));
            self.explain_path(first, last, reason);
        })
    }

    fn check(&mut self, context: &mut Context<'_>, first: usize) -> Outcome {
        let last = self.walk(first);
        for outside in self.graph.nodes().filter(|&node| self.head[node] != Some(first)) {
            context.set(!self.graph.is_visited(outside), |_: &Domains, reason: &mut Vec<Atom>| {
                reason.push(self.graph.arc(last, first));
                self.explain_path(first, last, reason);
            })?;
        }
        Ok(())
    }
}

impl Propagator for Chains {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.graph.0.iter().for_each(|&next| on.change(next));
        on.priority(Priority::Linear);
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        self.previous.fill(None);
        self.head.fill(None);
        self.visited.clear();
        for node in self.graph.nodes() {
            if context.holds(self.graph.is_visited(node)) {
                self.visited.push(node);
            }
            self.next[node] = self.graph.node(context.value(self.graph.0[node])).filter(|&next| next != node);
            if let Some(next) = self.next[node]
                && let Some(rival) = self.previous[next].replace(node)
            {
                return context.fail([self.graph.arc(node, next), self.graph.arc(rival, next)]);
            }
        }
        for first in self.graph.nodes() {
            if self.next[first].is_some() && self.previous[first].is_none() {
                self.prevent(context, first)?;
            }
        }
        let on_cycle = self.graph.nodes().find(|&node| self.next[node].is_some() && self.head[node].is_none());
        on_cycle.map_or(Ok(()), |first| self.check(context, first))
    }
}
