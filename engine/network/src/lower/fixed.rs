//! Lowering a whole model at once into a fixed solver, which may use all that it can see.

use tenon_constraints::linear::Relation;
use tenon_constraints::table::Matrices;
use tenon_constraints::{Argument, Rows};
use tenon_kernel::{Limits, Lit, Solver, View};

use super::Lowering;
use super::cliques::Disequalities;
use crate::expr::{Op, Term};
use crate::model::{Model, variables_of};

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
    /// If `one_is_enough`, solutions that only rename values may be left out. Gives up at a limit.
    pub fn new(model: &Model, one_is_enough: bool, limits: &Limits) -> Option<Self> {
        let mut solver = Solver::fixed();
        let mut views = vec![View::constant(0); model.variables.places()];
        for key in model.variables.keys() {
            views[key.index as usize] = solver.new_int(&model.variables[key.index].domain);
        }
        let mut binary = Binary::default();
        let mut lowering = Lowering::new(&mut solver, &views, &model.interned);
        // By variable: whether anything but a disequality tells its values apart.
        let mut is_entangled = vec![!one_is_enough; views.len()];
        let mut entangle = |term| variables_of(term).into_iter().for_each(|index| is_entangled[index as usize] = true);
        model.objective.iter().for_each(|objective| entangle(&objective.term));
        let mut pending: Vec<&Term> =
            model.constraints.keys().iter().rev().map(|key| &model.constraints[key.index].term).collect();
        let mut count = 0u32;
        while let Some(term) = pending.pop() {
            count += 1;
            if count.is_multiple_of(16) && limits.reached() {
                return None;
            }
            match term {
                Term::Node(node) if matches!(node.op, Op::And) && term.shared().is_none() => {
                    pending.extend(node.arguments.iter().rev());
                }
                _ if binary.take_disequality(term) => {}
                _ => {
                    if !binary.take_table(term, &mut lowering) {
                        lowering.post(Lit::TRUE, term);
                    }
                    if one_is_enough {
                        entangle(term);
                    }
                }
            }
        }
        binary.matrices.post(&mut solver, Lit::TRUE);
        binary.disequalities.post(&mut solver, &views, &is_entangled, limits);
        Some(Self { solver, views })
    }
}

impl Binary {
    fn take_disequality(&mut self, term: &Term) -> bool {
        let Term::Node(node) = term else { return false };
        match (&node.op, &node.arguments[..]) {
            (Op::Compare(Relation::Ne), &[Term::Variable(x, _), Term::Variable(y, _)]) if x != y => {
                self.disequalities.add(x, y);
                true
            }
            _ => false,
        }
    }

    fn take_table(&mut self, term: &Term, lowering: &mut Lowering<'_>) -> bool {
        let Some((x, y, rows, allowed)) = binary_table(term) else { return false };
        self.matrices.add(lowering.solver, lowering.views[x as usize], lowering.views[y as usize], rows, allowed)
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
