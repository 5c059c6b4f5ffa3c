//! The edges between facts, in linked lists, so that one is added or removed in constant time.

pub(super) const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Edge {
    antecedent: u32,
    dependent: u32,
    /// The dependent's next edge, or the next free one.
    next_antecedent: u32,
    /// The neighbours among the antecedent's edges.
    next_dependent: u32,
    previous_dependent: u32,
}

/// The first edges of a node's two lists.
#[derive(Clone, Copy)]
struct Ends {
    antecedents: u32,
    dependents: u32,
}

pub(super) struct Edges {
    edges: Vec<Edge>,
    free: u32,
    /// By node.
    ends: Vec<Ends>,
}

impl Default for Edges {
    fn default() -> Self {
        Self { edges: Vec::new(), free: NONE, ends: Vec::new() }
    }
}

impl Edges {
    /// Gives a new or reused node its antecedents.
    pub fn connect(&mut self, dependent: u32, antecedents: &[u32]) {
        if dependent as usize == self.ends.len() {
            self.ends.push(Ends { antecedents: NONE, dependents: NONE });
        }
        for &antecedent in antecedents {
            let id = if self.free == NONE { self.edges.len() as u32 } else { self.free };
            let next_antecedent = std::mem::replace(&mut self.ends[dependent as usize].antecedents, id);
            let next_dependent = std::mem::replace(&mut self.ends[antecedent as usize].dependents, id);
            let edge = Edge { antecedent, dependent, next_antecedent, next_dependent, previous_dependent: NONE };
            match self.edges.get_mut(id as usize) {
                Some(free) => self.free = std::mem::replace(free, edge).next_antecedent,
                None => self.edges.push(edge),
            }
            if let Some(next) = self.edges.get_mut(next_dependent as usize) {
                next.previous_dependent = id;
            }
        }
    }

    /// Cuts a node from its antecedents, and adds to `loosened` those that are left with no dependents.
    pub fn disconnect(&mut self, dependent: u32, loosened: &mut Vec<u32>) {
        let mut id = std::mem::replace(&mut self.ends[dependent as usize].antecedents, NONE);
        while let Some(&edge) = self.edges.get(id as usize) {
            if let Some(next) = self.edges.get_mut(edge.next_dependent as usize) {
                next.previous_dependent = edge.previous_dependent;
            }
            match self.edges.get_mut(edge.previous_dependent as usize) {
                Some(previous) => previous.next_dependent = edge.next_dependent,
                None => self.ends[edge.antecedent as usize].dependents = edge.next_dependent,
            }
            if !self.has_dependents(edge.antecedent) {
                loosened.push(edge.antecedent);
            }
            self.edges[id as usize].next_antecedent = std::mem::replace(&mut self.free, id);
            id = edge.next_antecedent;
        }
    }

    pub fn has_dependents(&self, node: u32) -> bool {
        self.ends[node as usize].dependents != NONE
    }

    pub fn antecedents(&self, node: u32) -> impl Iterator<Item = u32> + '_ {
        let first = self.edges.get(self.ends[node as usize].antecedents as usize);
        std::iter::successors(first, |edge| self.edges.get(edge.next_antecedent as usize)).map(|edge| edge.antecedent)
    }

    pub fn dependents(&self, node: u32) -> impl Iterator<Item = u32> + '_ {
        let first = self.edges.get(self.ends[node as usize].dependents as usize);
        std::iter::successors(first, |edge| self.edges.get(edge.next_dependent as usize)).map(|edge| edge.dependent)
    }
}
