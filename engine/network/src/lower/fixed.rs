//! Lowering a whole model at once into a fixed solver, which may use all that it can see.

use tenon_constraints::linear::Relation;
use tenon_constraints::table::Matrices;
use tenon_constraints::{Argument, Rows};
use tenon_kernel::{Limits, Lit, Solver, Strategy, View};

use super::Lowering;
use super::cliques::Disequalities;
use super::presolve::presolve;
use crate::expr::{Op, Term};
use crate::model::{Model, variables_of};
use crate::time::facts;

/// The share of the time that search without learning gets on binary problems, in percent.
const WEIGHTED_SHARE_ON_TABLES: u8 = 95;
const WEIGHTED_SHARE_ON_DISEQUALITIES: u8 = 50;

/// A model in a fixed solver.
pub(crate) struct Compiled {
    pub solver: Solver,
    /// By the index of the variable.
    pub views: Vec<View>,
}

/// The constraints between two plain variables, which are posted together.
#[derive(Default)]
struct Binary {
    disequalities: Disequalities,
    matrices: Matrices,
}

impl Compiled {
    /// Lowers `conjuncts`, which are over the model's variables. If `one_is_enough`, solutions that only rename values may be left out. Gives up at a limit.
    pub fn new(model: &Model, conjuncts: &[&Term], one_is_enough: bool, limits: &Limits) -> Option<Self> {
        let mut solver = Solver::fixed();
        let (views, rest) = presolve(model, conjuncts, &mut solver, limits)?;
        let mut binary = Binary::default();
        let mut lowering = Lowering::new(&mut solver, &views, &model.interned);
        for batch in rest.chunks(16) {
            if limits.reached() {
                return None;
            }
            for term in batch {
                if !binary.take(term, &mut lowering) {
                    lowering.post(Lit::TRUE, term);
                }
            }
        }
        lowering.post_consequences(model, facts(model, conjuncts.iter().copied()), limits);
        lowering.post_shared_counts(&rest);
        binary.matrices.post(&mut solver, Lit::TRUE);
        if !binary.disequalities.is_empty() {
            // By variable: whether anything but a disequality tells its values apart.
            let mut is_entangled = vec![!one_is_enough; views.len()];
            let others = conjuncts.iter().copied().filter(|term| one_is_enough && disequality(term).is_none());
            for term in others.chain(model.objective.iter().map(|objective| &objective.term)) {
                variables_of(term).into_iter().for_each(|index| is_entangled[index as usize] = true);
            }
            for key in model.variables.keys() {
                is_entangled[key.index as usize] |= model.variables[key.index].domain.codes().is_none();
            }
            binary.disequalities.post(&mut solver, &views, &is_entangled, limits);
        }
        // What a limit cut short would be numbered differently from the other copies of a portfolio.
        (!limits.reached()).then_some(Self { solver, views })
    }
}

/// The terms, with their outer conjunctions taken apart.
pub(crate) fn conjuncts<'t>(terms: impl DoubleEndedIterator<Item = &'t Term>) -> Vec<&'t Term> {
    let mut pending: Vec<&Term> = terms.rev().collect();
    let mut conjuncts = Vec::with_capacity(pending.len());
    while let Some(term) = pending.pop() {
        match term {
            Term::Node(node) if matches!(node.op, Op::And) && term.shared().is_none() => {
                pending.extend(node.arguments.iter().rev())
            }
            _ => conjuncts.push(term),
        }
    }
    conjuncts
}

/// The search that suits these constraints. Nogoods over dense binary relations cost more than they save.
pub(crate) fn suitable_strategy(conjuncts: &[&Term]) -> Strategy {
    let tables = conjuncts.iter().filter_map(|term| binary_table(term)).count();
    let disequalities = conjuncts.iter().filter_map(|term| disequality(term)).count();
    match 10 * (tables + disequalities) > 9 * conjuncts.len() {
        true if tables >= disequalities => Strategy::Alternating(WEIGHTED_SHARE_ON_TABLES),
        true => Strategy::Alternating(WEIGHTED_SHARE_ON_DISEQUALITIES),
        false => Strategy::Learning,
    }
}

impl Binary {
    /// Returns whether `term` is one of these constraints.
    fn take(&mut self, term: &Term, lowering: &mut Lowering<'_>) -> bool {
        let view = |index: u32| lowering.views[index as usize];
        if let Some((x, y)) = disequality(term) {
            self.disequalities.add(x, y);
            return true;
        }
        binary_table(term)
            .is_some_and(|(x, y, rows, allowed)| self.matrices.add(lowering.solver, view(x), view(y), rows, allowed))
    }
}

fn disequality(term: &Term) -> Option<(u32, u32)> {
    let Term::Node(node) = term else { return None };
    match (&node.op, &node.arguments[..]) {
        (Op::Compare(Relation::Ne), &[Term::Variable(x, _), Term::Variable(y, _)]) if x != y => Some((x, y)),
        _ => None,
    }
}

fn binary_table(term: &Term) -> Option<(u32, u32, &Rows, bool)> {
    let Term::Node(node) = term else { return None };
    let (Op::Library(definition, shape), &[Term::Variable(x, _), Term::Variable(y, _)]) =
        (&node.op, &node.arguments[..])
    else {
        return None;
    };
    match (definition.name, shape.0.last()?) {
        (name @ ("table" | "forbidden"), Argument::Rows(rows)) => Some((x, y, rows, name == "table")),
        _ => None,
    }
}
