//! The graph of root facts and what they rest on.

use std::collections::BTreeSet;

use super::edges::{Edges, NONE};
use super::signature::{Signature, Signatures};
use crate::state::Premise;
use crate::{Domains, Side};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Group,
    /// Stands for many antecedents that many facts share.
    Junction,
    Fact(Premise),
    Free,
}

struct Node {
    kind: Kind,
    /// The weaker and the stronger fact about the same side.
    weaker: u32,
    stronger: u32,
    /// The index of its signature, once a nogood rests on it.
    signature: u32,
    is_learned: bool,
}

#[derive(Default)]
pub(crate) struct Facts {
    nodes: Vec<Node>,
    free: Vec<u32>,
    edges: Edges,
    /// By Boolean variable.
    by_literal: Vec<u32>,
    /// By side: its strongest bound.
    by_side: Vec<u32>,
    /// The facts that nogoods gave. Signatures, not edges, tell what those rest on.
    learned: BTreeSet<u32>,
    pub signatures: Signatures,
    bits_given: usize,
}

impl Facts {
    pub fn count(&self) -> usize {
        self.nodes.len() - self.free.len()
    }

    pub(super) fn add(&mut self, kind: Kind, antecedents: &[u32]) -> u32 {
        let id = self.free.pop().unwrap_or(self.nodes.len() as u32);
        let mut weaker = NONE;
        match kind {
            Kind::Fact(Premise::Literal(lit)) => *slot(&mut self.by_literal, lit.variable()) = id,
            Kind::Fact(Premise::Bound(side, _)) => {
                weaker = std::mem::replace(slot(&mut self.by_side, side.index()), id)
            }
            _ => {}
        }
        let node = Node { kind, weaker, stronger: NONE, signature: NONE, is_learned: false };
        match self.nodes.get_mut(id as usize) {
            Some(free) => *free = node,
            None => self.nodes.push(node),
        }
        if let Some(weaker) = self.nodes.get_mut(weaker as usize) {
            weaker.stronger = id;
        }
        self.edges.connect(id, antecedents);
        id
    }

    /// Notes that the fact `id` came from a nogood with this signature.
    pub(super) fn mark_learned(&mut self, id: u32, signature: Signature) {
        self.signature(id);
        self.widen_signature(id, signature);
        self.nodes[id as usize].is_learned = true;
        self.learned.insert(id);
    }

    pub(super) fn widen_signature(&mut self, id: u32, mut signature: Signature) {
        if let Some(old) = self.known_signature(id) {
            signature |= old;
            self.signatures.remove(self.nodes[id as usize].signature);
        }
        self.nodes[id as usize].signature = self.signatures.insert(signature);
    }

    /// The weakest fact that gives `premise`, which holds at the root; none if the declaration gives it.
    pub(super) fn find(&self, premise: Premise, domains: &Domains) -> Option<u32> {
        let id = match premise {
            Premise::Literal(lit) => *self.by_literal.get(lit.variable())?,
            Premise::Bound(side, bound) if bound <= domains.declared_lower(side) => return None,
            Premise::Bound(side, bound) => {
                let mut id = self.by_side[side.index()];
                while self.bound_of(self.nodes[id as usize].weaker).is_some_and(|weaker| weaker >= bound) {
                    id = self.nodes[id as usize].weaker;
                }
                id
            }
        };
        (id != NONE).then_some(id)
    }

    /// The strongest bound of `side` among the facts.
    pub(super) fn bound(&self, side: Side) -> Option<i64> {
        self.bound_of(*self.by_side.get(side.index())?)
    }

    fn bound_of(&self, id: u32) -> Option<i64> {
        match self.nodes.get(id as usize)?.kind {
            Kind::Fact(Premise::Bound(_, bound)) => Some(bound),
            _ => None,
        }
    }

    /// Adds what `premise`, which holds at the root, rests on to `support`.
    pub fn add_premise(&mut self, premise: Premise, domains: &Domains, support: &mut Signature) {
        if let Some(id) = self.find(premise, domains) {
            *support |= self.signature(id);
        }
    }

    /// The signature of a node, if any nogood has ever rested on it.
    pub(super) fn known_signature(&self, id: u32) -> Option<Signature> {
        Some(self.nodes[id as usize].signature).filter(|&index| index != NONE).map(|index| self.signatures.get(index))
    }

    /// The groups that a node rests on.
    pub(super) fn signature(&mut self, id: u32) -> Signature {
        if let Some(known) = self.known_signature(id) {
            return known;
        }
        let mut pending = vec![id];
        while let Some(&next) = pending.last() {
            let node = &self.nodes[next as usize];
            let waiting = pending.len();
            pending
                .extend(self.edges.antecedents(next).filter(|&antecedent| self.known_signature(antecedent).is_none()));
            if pending.len() > waiting {
                continue;
            }
            pending.pop();
            if node.signature == NONE {
                let mut signature = Signature::default();
                self.edges
                    .antecedents(next)
                    .filter_map(|id| self.known_signature(id))
                    .for_each(|known| signature |= known);
                if node.kind == Kind::Group {
                    signature = Signature::nth(self.bits_given);
                    self.bits_given += 1;
                }
                self.widen_signature(next, signature);
            }
        }
        self.signatures.get(self.nodes[id as usize].signature)
    }

    /// Removes a group and all that rests on it, and returns the facts among that.
    pub(super) fn remove(&mut self, group: u32) -> Vec<Premise> {
        let mut doomed = vec![group];
        if let Some(bit) = self.known_signature(group) {
            let rests_on_it = |id| self.known_signature(id).is_some_and(|signature| signature.intersects(&bit));
            doomed.extend(self.learned.iter().filter(|&&id| rests_on_it(id)));
        }
        let (mut removed, mut loosened) = (Vec::with_capacity(32), Vec::with_capacity(32));
        while let Some(id) = doomed.pop() {
            match self.nodes[id as usize].kind {
                Kind::Free => continue,
                Kind::Fact(premise) => removed.push(premise),
                Kind::Group | Kind::Junction => {}
            }
            doomed.extend(self.edges.dependents(id));
            self.release(id, &mut loosened);
        }
        self.prune(loosened);
        removed
    }

    /// The bound that the fact `id` superseded.
    pub(super) fn superseded_by(&self, id: u32) -> Option<u32> {
        Some(self.nodes[id as usize].weaker).filter(|&weaker| weaker != NONE)
    }

    /// Frees those of `candidates` that are superseded bounds or junctions with nothing resting on them, and so on.
    pub(super) fn prune(&mut self, mut candidates: Vec<u32>) {
        while let Some(id) = candidates.pop() {
            let node = &self.nodes[id as usize];
            if !self.edges.has_dependents(id) && (node.stronger != NONE || node.kind == Kind::Junction) {
                self.release(id, &mut candidates);
            }
        }
    }

    /// Unlinks and frees a node, and adds to `loosened` those of its antecedents that nothing else rests on.
    fn release(&mut self, id: u32, loosened: &mut Vec<u32>) {
        let free = Node { kind: Kind::Free, weaker: NONE, stronger: NONE, signature: NONE, is_learned: false };
        let Node { kind, weaker, stronger, signature, is_learned } =
            std::mem::replace(&mut self.nodes[id as usize], free);
        if is_learned {
            self.learned.remove(&id);
        }
        if signature != NONE {
            self.signatures.remove(signature);
        }
        if let Some(node) = self.nodes.get_mut(weaker as usize) {
            node.stronger = stronger;
        }
        match (kind, self.nodes.get_mut(stronger as usize)) {
            (_, Some(node)) => node.weaker = weaker,
            (Kind::Fact(Premise::Bound(side, _)), None) => self.by_side[side.index()] = weaker,
            (Kind::Fact(Premise::Literal(lit)), None) => self.by_literal[lit.variable()] = NONE,
            _ => {}
        }
        self.edges.disconnect(id, loosened);
        self.free.push(id);
    }
}

fn slot(table: &mut Vec<u32>, index: usize) -> &mut u32 {
    if table.len() <= index {
        table.resize(index + 1, NONE);
    }
    &mut table[index]
}
