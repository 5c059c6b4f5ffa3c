//! Partial derivatives over classes of characters: the edges of an automaton that is never built whole.

use std::sync::Arc;

use super::class::Class;
use super::store::{Node, UNBOUNDED};
use super::{Budget, Language, Store, Unknown};

/// Any character of `class`, followed by any string of `target`. A term's edges may overlap.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Edge {
    pub target: Language,
    pub class: Class,
}

impl Store {
    /// The edges whose union is the term without its empty string. Their targets are distinct, and none is a union.
    pub(super) fn edges(&mut self, term: Language, budget: &mut Budget) -> Result<Arc<[Edge]>, Unknown> {
        budget.step(self.memory())?;
        let mut pending = Vec::new();
        loop {
            if let Some(edges) = &self.entry(term).edges {
                return Ok(edges.clone());
            }
            budget.step(self.memory())?;
            let next = pending.pop().unwrap_or(term);
            if self.entry(next).edges.is_some() {
                continue;
            }
            let node = self.rotated(next, budget)?;
            let waiting = pending.len();
            pending.push(next);
            match &node {
                Node::Empty | Node::EmptyString | Node::Class(_) => {}
                &Node::Concat(head, tail) if self.nullable(head) => pending.extend([head, tail]),
                &(Node::Concat(inner, _) | Node::Loop(inner, ..) | Node::Complement(inner)) => pending.push(inner),
                Node::Union(members) | Node::Intersection(members) => pending.extend_from_slice(members),
            }
            if pending[waiting + 1..].iter().all(|&part| self.entry(part).edges.is_some()) {
                pending.truncate(waiting);
                let edges = self.derive(node, budget)?;
                let edges = self.normalised(edges, budget)?;
                self.set_edges(next, &edges);
            }
        }
    }

    /// What may follow `character` in the strings of the term.
    pub(super) fn after(&mut self, term: Language, character: char, budget: &mut Budget) -> Result<Language, Unknown> {
        let edges = self.edges(term, budget)?;
        let taken = edges.iter().filter(|edge| self.classes.contains(edge.class, character));
        let targets: Vec<_> = taken.map(|edge| edge.target).collect();
        Ok(self.union(targets))
    }

    /// The term's node, with a concatenation rotated until its head is not one.
    fn rotated(&mut self, term: Language, budget: &mut Budget) -> Result<Node, Unknown> {
        let Node::Concat(mut head, mut tail) = *self.node(term) else { return Ok(self.node(term).clone()) };
        while let Node::Concat(first, second) = *self.node(head) {
            budget.step(self.memory())?;
            (head, tail) = (first, self.concat(second, tail));
        }
        Ok(Node::Concat(head, tail))
    }

    fn derived(&self, term: Language) -> Arc<[Edge]> {
        self.entry(term).edges.clone().expect("the parts of a term are derived before it")
    }

    fn derive(&mut self, node: Node, budget: &mut Budget) -> Result<Vec<Edge>, Unknown> {
        match node {
            Node::Empty | Node::EmptyString => Ok(Vec::new()),
            Node::Class(class) => Ok(vec![Edge { class, target: Language::EMPTY_STRING }]),
            Node::Concat(head, tail) => {
                let mut edges = self.followed_by(head, tail, budget)?;
                if self.nullable(head) {
                    edges.extend_from_slice(&self.derived(tail));
                }
                Ok(edges)
            }
            Node::Loop(body, min, max) => {
                let rest = self.counted(body, min.saturating_sub(1), if max == UNBOUNDED { max } else { max - 1 });
                self.followed_by(body, rest, budget)
            }
            Node::Union(members) => {
                let mut edges = Vec::new();
                for &member in &*members {
                    self.step_holding(&edges, budget)?;
                    edges.extend_from_slice(&self.derived(member));
                }
                Ok(edges)
            }
            Node::Intersection(members) => {
                let mut edges = self.derived(members[0]).to_vec();
                for &member in &members[1..] {
                    let left = self.normalised(edges, budget)?;
                    edges = self.product(&left, &self.derived(member), budget)?;
                }
                Ok(edges)
            }
            Node::Complement(inner) => self.complemented(self.derived(inner).to_vec(), budget),
        }
    }

    fn step_holding(&self, edges: &[Edge], budget: &mut Budget) -> Result<(), Unknown> {
        budget.step(self.memory() + 2 * size_of_val(edges))
    }

    fn followed_by(&mut self, head: Language, tail: Language, budget: &mut Budget) -> Result<Vec<Edge>, Unknown> {
        let mut edges = self.derived(head).to_vec();
        for edge in &mut edges {
            budget.step(self.memory())?;
            edge.target = self.concat(edge.target, tail);
        }
        Ok(edges)
    }

    fn product(&mut self, left: &[Edge], right: &[Edge], budget: &mut Budget) -> Result<Vec<Edge>, Unknown> {
        let mut edges = Vec::new();
        for first in left {
            for second in right {
                self.step_holding(&edges, budget)?;
                let class = self.classes.intersection(first.class, second.class);
                if class != Class::NONE {
                    edges.push(Edge { class, target: self.intersection([first.target, second.target]) });
                }
            }
        }
        Ok(edges)
    }

    /// Splits the alphabet into blocks whose characters take the same edges, and complements what follows each block.
    fn complemented(&mut self, mut edges: Vec<Edge>, budget: &mut Budget) -> Result<Vec<Edge>, Unknown> {
        edges.sort_unstable_by_key(|edge| edge.class);
        let groups: Vec<_> = edges.chunk_by(|left, right| left.class == right.class).collect();
        let mut blocks = vec![Class::ANY];
        for group in &groups {
            for index in 0..blocks.len() {
                budget.step(self.memory())?;
                let inside = self.classes.intersection(blocks[index], group[0].class);
                if inside != Class::NONE && inside != blocks[index] {
                    blocks.push(self.classes.difference(blocks[index], inside));
                    blocks[index] = inside;
                }
            }
        }
        let mut result = Vec::with_capacity(blocks.len());
        for class in blocks {
            let mut targets = Vec::new();
            for group in &groups {
                budget.step(self.memory())?;
                if self.classes.intersection(class, group[0].class) != Class::NONE {
                    targets.extend(group.iter().map(|edge| edge.target));
                }
            }
            let reached = self.union(targets);
            result.push(Edge { class, target: self.complement(reached) });
        }
        Ok(result)
    }

    /// Splits unions, drops dead targets, and joins the edges that share a target.
    fn normalised(&mut self, edges: Vec<Edge>, budget: &mut Budget) -> Result<Vec<Edge>, Unknown> {
        let mut split = Vec::with_capacity(edges.len());
        for Edge { class, target } in edges {
            self.step_holding(&split, budget)?;
            split.extend(self.alternatives(&target).iter().map(|&target| Edge { class, target }));
        }
        split.sort_unstable();
        split.dedup_by(|next, kept| {
            let same = next.target == kept.target;
            if same {
                kept.class = self.classes.union(kept.class, next.class);
            }
            same
        });
        // A character after which anything may follow needs no other edge. This makes "contains" deterministic.
        if let Some(&free) = split.iter().find(|edge| edge.target == Language::ALL) {
            for edge in split.iter_mut().filter(|edge| edge.target != Language::ALL) {
                edge.class = self.classes.difference(edge.class, free.class);
            }
            split.retain(|edge| edge.class != Class::NONE);
        }
        Ok(split)
    }
}
