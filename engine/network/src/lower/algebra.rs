//! Lowering conditions that have equations in them.
//!
//! An equation in force is a part of the answer, so none may be in force without need. A disjunction picks exactly one
//! of its alternatives that have equations, and none if an ordinary alternative holds.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use tenon_constraints::algebra::Algebra;
use tenon_constraints::clause;
use tenon_kernel::Lit;

use super::Lowering;
use crate::algebra::expand;
use crate::expr::{Node, Op, Term};
use crate::model::variables_of;

/// The parts that wait to be posted. The deepest goes first, so all that need a shared one are known by its turn.
#[derive(Default)]
struct Agenda<'t> {
    /// By depth and number: the part, whether it holds, and the literals that each make it needed.
    parts: BTreeMap<(u32, usize), (&'t Term, bool, Vec<Lit>)>,
    numbers: FxHashMap<(usize, bool), usize>,
}

impl<'t> Agenda<'t> {
    fn add(&mut self, condition: Lit, term: &'t Term, holds: bool) {
        let next = self.numbers.len();
        let number = *self.numbers.entry((identity(term), holds)).or_insert(next);
        self.parts.entry((term.depth(), number)).or_insert((term, holds, Vec::new())).2.push(condition);
    }
}

fn identity(term: &Term) -> usize {
    term.shared().unwrap_or(std::ptr::from_ref(term).addr())
}

/// The node, if `term` is an equation or a connective with one in it.
fn with_equations(term: &Term) -> Option<&Arc<Node>> {
    let Term::Node(node) = term else { return None };
    (node.has_algebra && !matches!(node.op, Op::Prefer(_))).then_some(node)
}

/// The alternatives of a disjunction, with those of the disjunctions among them, and whether each holds.
fn alternatives(disjunction: &Term, holds: bool) -> Vec<(&Term, bool)> {
    let (mut pending, mut found, mut seen) = (vec![(disjunction, holds)], Vec::new(), FxHashSet::default());
    while let Some((term, holds)) = pending.pop() {
        match (with_equations(term).map(|node| (&node.op, &node.arguments)), holds) {
            _ if !seen.insert((identity(term), holds)) => {}
            (Some((Op::Not, arguments)), _) => pending.push((&arguments[0], !holds)),
            (Some((Op::Or, arguments)), true) | (Some((Op::And, arguments)), false) => {
                pending.extend(arguments.iter().rev().map(|argument| (argument, holds)));
            }
            _ => found.push((term, holds)),
        }
    }
    found
}

impl Lowering<'_> {
    /// Posts that `condition` implies `term`.
    pub(super) fn post_with_equations(&mut self, condition: Lit, term: &Term) {
        let mut agenda = Agenda::default();
        agenda.add(condition, term, true);
        while let Some((_, (term, holds, conditions))) = agenda.parts.pop_last() {
            let condition = clause::any(self.solver, conditions);
            let Some(node) = with_equations(term) else {
                self.post_conjunct(condition, term, holds);
                continue;
            };
            match (&node.op, holds) {
                (Op::Not, _) => agenda.add(condition, &node.arguments[0], !holds),
                (Op::And, true) | (Op::Or, false) => {
                    node.arguments.iter().for_each(|argument| agenda.add(condition, argument, holds));
                }
                (Op::And | Op::Or, _) => self.choose(condition, alternatives(term, holds), &mut agenda),
                (_, true) => self.post_equation(condition, term, node.clone()),
                // No user can state this. A search for what might violate a constraint may take it to be possible.
                (_, false) => {}
            }
        }
    }

    fn choose<'t>(&mut self, condition: Lit, alternatives: Vec<(&'t Term, bool)>, agenda: &mut Agenda<'t>) {
        let (algebraic, ordinary): (Vec<_>, Vec<_>) =
            alternatives.into_iter().partition(|(term, _)| with_equations(term).is_some());
        let mut needs = vec![condition];
        for (term, holds) in ordinary {
            let lit = self.solver.new_bool();
            self.post_conjunct(lit, term, holds);
            self.post_conjunct(!lit, term, !holds);
            needs.push(!lit);
        }
        // It says that one of the alternatives from here on is picked.
        let mut rest = clause::all(self.solver, needs);
        for (position, &(term, holds)) in algebraic.iter().enumerate() {
            if position + 1 == algebraic.len() {
                return agenda.add(rest, term, holds);
            }
            let picked = self.solver.new_bool();
            self.solver.add_clause([!picked, rest]);
            agenda.add(picked, term, holds);
            rest = clause::all(self.solver, [rest, !picked]);
        }
    }

    /// The view of an algebraic variable is the constant of its rank.
    fn post_equation(&mut self, condition: Lit, term: &Term, node: Arc<Node>) {
        let rank = |index: u32| (index, self.solver.bounds(self.views[index as usize]).0 as u32);
        let ranks: FxHashMap<u32, u32> = variables_of(term).into_iter().map(rank).collect();
        let algebra = Algebra::of(self.solver);
        algebra.post(self.solver, condition, Box::new(move |budget| expand(&node, &|index| ranks[&index], budget)));
    }
}
