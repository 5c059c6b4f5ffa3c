//! Listing each configuration once, across growth and up to the renaming of interchangeable instances.

use std::ops::ControlFlow;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use tenon_domains::MAX_INT;
use tenon_kernel::Limits;

use super::instances::Made;
use super::renaming::Graph;
use super::survey::Survey;
use crate::expr::Term;
use crate::model::Model;
use crate::slab::Key;
use crate::{AnyVar, Expr, Options, Result, Solution, Value, Var};

/// The values of the outputs, the basis, and a number that renaming does not change.
type Outline = (Vec<Option<Value>>, Option<Arc<[String]>>, u64);

pub(super) struct Listing {
    variables: Vec<Key>,
    /// By type: whether it tells solutions apart.
    is_listed: Vec<bool>,
    is_interchangeable: Vec<bool>,
    /// All configurations within these sizes were listed.
    covered: Option<Vec<i64>>,
    /// What was listed, unless the order of the instances alone rules out repetitions.
    seen: Option<FxHashMap<Outline, Vec<Graph>>>,
    /// That the outputs differ from those of each assignment so far. Without it, a type that tells no solutions apart
    /// would grow to its limit.
    differences: Option<Vec<Expr<bool>>>,
    /// The outputs of the ground network, as of the last call of [`outputs`](Self::outputs).
    outputs: Vec<Key>,
}

impl Listing {
    /// Makes `pinned` cover all instances of each type whose order matters anywhere in the model.
    pub fn new(model: &Model, options: &Options, pinned: &mut [i64]) -> Result<Self> {
        let catalog = &model.catalog;
        for (pinned, in_model) in pinned.iter_mut().zip(Survey::of_model(model).pinned) {
            *pinned = if in_model.max(*pinned) > 0 { MAX_INT } else { 0 };
        }
        let is_interchangeable: Vec<bool> = pinned.iter().map(|&pinned| pinned == 0).collect();
        let is_output = |component| match &options.output_components {
            Some(components) => components.contains(&component),
            None => options.outputs.is_none(),
        };
        let mut is_listed: Vec<bool> = catalog.kinds.iter().map(|kind| is_output(kind.component)).collect();
        while let Some((_, _, target)) = catalog.ports().find(|port| is_listed[port.0] && !is_listed[port.2]) {
            is_listed[target] = true;
        }
        let variables = crate::solving::outputs(model, options)?;
        let is_projected = is_listed.contains(&false);
        let may_repeat = is_projected || catalog.ports().any(|port| is_interchangeable[port.2]);
        let has_codes = variables.iter().all(|key| model.variables[key.index].domain.codes().is_some());
        Ok(Self {
            variables,
            is_listed,
            is_interchangeable,
            covered: None,
            seen: may_repeat.then(FxHashMap::default),
            differences: (is_projected && has_codes).then(Vec::new),
            outputs: Vec::new(),
        })
    }

    pub fn cover(&mut self, sizes: &[i64]) {
        self.covered = Some(sizes.into());
    }

    /// The variables of the ground network that tell solutions apart.
    pub fn outputs(&mut self, made: &[Made]) -> Vec<AnyVar> {
        let listed = made.iter().zip(&self.is_listed).filter_map(|(made, is_listed)| is_listed.then_some(made));
        let pieces = listed.flat_map(|made| [&made.counter].into_iter().chain(made.rows.iter().flatten()));
        let generated = pieces.filter_map(|piece| match piece.term {
            Term::Variable(index, stamp) => Some(Key { stamp, index }),
            _ => None,
        });
        self.outputs = self.variables.iter().copied().chain(generated).collect();
        self.outputs.iter().copied().map(AnyVar).collect()
    }

    /// Conditions that every configuration which is still to be listed meets.
    pub fn novelty(&self, made: &[Made]) -> Vec<Expr<bool>> {
        let exceeds = |(made, &size): (&Made, &i64)| Expr::<i64>::new(made.counter.term.clone()).gt(size);
        let is_larger = self.covered.iter().map(|sizes| Expr::any(made.iter().zip(sizes).map(exceeds)));
        is_larger.chain(self.differences.iter().flatten().cloned()).collect()
    }

    /// Whether `solution`, which was read from `ground`, renames none that came before. It breaks at a limit.
    pub fn is_new(&mut self, solution: &Solution, ground: &Solution, limits: &Limits) -> ControlFlow<(), bool> {
        if let Some(differences) = &mut self.differences {
            let differs = |&key: &Key| Var::<i64>::new(key).ne(ground.values[key.index as usize]);
            differences.push(Expr::any(self.outputs.iter().map(differs)));
        }
        let (Some(seen), Some(configuration)) = (&mut self.seen, &solution.configuration) else {
            return ControlFlow::Continue(true);
        };
        let graph = Graph::new(configuration, &self.is_listed, &self.is_interchangeable);
        let values = self.variables.iter().map(|&key| solution.value(AnyVar(key)).ok()).collect();
        let alike = seen.entry((values, solution.basis.clone(), graph.invariant(limits)?)).or_default();
        for other in alike.iter() {
            if graph.renames(other, limits)? {
                return ControlFlow::Continue(false);
            }
        }
        alike.push(graph);
        ControlFlow::Continue(true)
    }
}
