//! Successors that form one cycle, with the check, prevent and connectivity reasoning of Francis and Stuckey,
//! "Explaining circuit propagation" (2014). A circuit is a subcircuit in which no node is its own successor.

mod chains;
mod connectivity;

use tenon_kernel::{Atom, Lit, Solver, View};

use crate::clause::{all, implying, post_all, post_any};
use crate::{Definition, Kind, all_different, element};

inventory::submit! {
    Definition {
        name: "circuit",
        summary: "Going from each node `i` to another, `successors[i]`, makes one cycle through all nodes.",
        parameters: &[Kind::Ints.named("successors")],
        validate: None,
        holds: |values| cycle_length(values.many(0)) == Some(values.many(0).len()),
        post: |solver, condition, views| post(solver, condition, views.many(0)),
        post_negation: |solver, condition, views| {
            let is_broken = implying(solver, |solver, is_broken| post_broken(solver, is_broken, views.many(0)));
            post_any(solver, condition, loops(views.many(0)).chain([is_broken.into()]));
        },
    }
}

inventory::submit! {
    Definition {
        name: "subcircuit",
        summary: "The nodes `i` for which `successors[i]` is not `i` make one cycle, if there are any.",
        parameters: &[Kind::Ints.named("successors")],
        validate: None,
        holds: |values| cycle_length(values.many(0)).is_some(),
        post: |solver, condition, views| post_subcircuit(solver, condition, views.many(0)),
        post_negation: |solver, condition, views| post_broken(solver, condition, views.many(0)),
    }
}

/// The number of nodes that are not their own successor, if they make one cycle or there are none.
fn cycle_length(successors: &[i64]) -> Option<usize> {
    let moving: Vec<i64> = (1..).zip(successors).filter(|&(node, &next)| node != next).map(|arc| arc.0).collect();
    let Some(&first) = moving.first() else { return Some(0) };
    let mut node = first;
    for steps in 1..=moving.len() {
        node = *successors.get(usize::try_from(node - 1).ok()?)?;
        if node == first {
            return (steps == moving.len()).then_some(steps);
        }
    }
    None
}

/// Posts that `condition` implies that `successors`, which count from 1, make one cycle through all nodes.
pub fn post(solver: &mut Solver, condition: Lit, successors: &[View]) {
    successors.iter().for_each(|&x| solver.encode_values(x));
    post_all(solver, condition, loops(successors).map(|is_loop| !is_loop));
    post_subcircuit(solver, condition, successors);
}

/// Posts that `condition` implies that the nodes that are not their own successor make one cycle, or there are none.
pub fn post_subcircuit(solver: &mut Solver, condition: Lit, successors: &[View]) {
    post_all(solver, condition, in_range(successors));
    all_different::post(solver, condition, successors);
    solver.post_if(condition, chains::Chains::new(Graph(successors.to_vec())));
    solver.post_if(condition, connectivity::Connectivity::new(Graph(successors.to_vec())));
}

/// Posts that `condition` implies that `successors` are no permutation, or one with two cycles that are not loops.
fn post_broken(solver: &mut Solver, condition: Lit, successors: &[View]) {
    let repeats = implying(solver, |solver, repeats| all_different::post_negation(solver, repeats, successors));
    let splits = implying(solver, |solver, splits| {
        let colours: Vec<View> = successors.iter().map(|_| solver.new_bool().into()).collect();
        successors.iter().zip(&colours).for_each(|(&next, &own)| element::post(solver, splits, next, &colours, own));
        for colour in [0, 1] {
            let nodes = loops(successors).zip(&colours);
            let witnesses: Vec<Lit> = nodes.map(|(is_loop, own)| all(solver, [!is_loop, own.eq(colour)])).collect();
            post_any(solver, splits, witnesses);
        }
    });
    post_any(solver, condition, in_range(successors).map(|atom| !atom).chain([repeats.into(), splits.into()]));
}

fn loops(successors: &[View]) -> impl Iterator<Item = Atom> {
    successors.iter().zip(1..).map(|(next, node)| next.eq(node))
}

fn in_range(successors: &[View]) -> impl Iterator<Item = Atom> {
    successors.iter().flat_map(|next| [next.ge(1), next.le(successors.len() as i64)])
}

/// The successors, with nodes that count from 0.
struct Graph(Vec<View>);

impl Graph {
    fn nodes(&self) -> std::ops::Range<usize> {
        0..self.0.len()
    }

    #[inline]
    fn arc(&self, from: usize, to: usize) -> Atom {
        self.0[from].eq(to as i64 + 1)
    }

    #[inline]
    fn is_visited(&self, node: usize) -> Atom {
        !self.arc(node, node)
    }

    /// The node that a successor's value names.
    #[inline]
    fn node(&self, value: Option<i64>) -> Option<usize> {
        usize::try_from(value? - 1).ok().filter(|&node| node < self.0.len())
    }
}
