//! What the file calls the variables and constraints of the network.

use rustc_hash::FxHashMap;
use tenon_network::{AnyVar, Conflict, Constraint, Network, Result};
use tenon_text::Position;

use crate::builtins::Predicate;
use crate::output::Output;
use crate::value::Value;

/// The declarations and the constraints of a file, in its own terms.
#[derive(Default)]
pub(crate) struct Origins {
    declared: Vec<(Box<str>, Value)>,
    /// Oldest first. Each also stands for the helping constraints that were posted since the one before.
    stated: Vec<(Constraint, Position, Option<Predicate>)>,
}

/// A constraint item, or a declaration that constrains the value that it is given.
#[derive(Clone, Debug)]
pub struct Item {
    /// Where it is stated.
    pub position: Position,
    /// Its predicate; empty for a declaration.
    pub predicate: String,
    /// Indices into [`Outline::variables`], each once.
    pub variables: Vec<usize>,
    constraints: Vec<Constraint>,
}

/// Which items constrain which variables.
#[derive(Debug)]
pub struct Outline {
    /// An element of an output array is called by its index, and an alias by the name that it stands for.
    pub variables: Vec<String>,
    /// Without those that say nothing.
    pub items: Vec<Item>,
}

impl Origins {
    pub fn declare(&mut self, name: &str, value: &Value) {
        self.declared.push((name.into(), value.clone()));
    }

    pub fn state(&mut self, constraint: Constraint, at: Position, predicate: Option<Predicate>) {
        self.stated.push((constraint, at, predicate));
    }

    pub fn outline(&self, network: &Network, outputs: &[Output]) -> Result<Outline> {
        let (mut variables, mut numbers) = (Vec::new(), FxHashMap::<AnyVar, usize>::default());
        let mut call = |name: &str, value: &Value, index_sets: &[(i64, i64)]| {
            for (offset, element) in value.scalars().iter().enumerate() {
                let parts = element.variables();
                if parts.first().is_some_and(|part| !numbers.contains_key(part)) {
                    numbers.extend(parts.into_iter().map(|part| (part, variables.len())));
                    variables.push(subscripted(name, index_sets, offset));
                }
            }
        };
        outputs.iter().for_each(|output| call(&output.name, &output.value, &output.index_sets));
        for (name, value) in &self.declared {
            call(name, value, value.array().map(|elements| (1, elements.len() as i64)).as_slice());
        }

        let (all, mut items) = (network.constraints(), Vec::new());
        let mut rest = &all[..];
        for &(last, position, predicate) in &self.stated {
            let own;
            (own, rest) = rest.split_at(rest.iter().take_while(|&&constraint| constraint <= last).count());
            let mut variables = Vec::new();
            for &constraint in own {
                variables.extend(network.variables_of(constraint)?.iter().filter_map(|var| numbers.get(var)));
            }
            variables.sort_unstable();
            variables.dedup();
            let predicate = predicate.as_ref().map(Predicate::to_string).unwrap_or_default();
            items.push(Item { position, predicate, variables, constraints: own.into() });
        }
        Ok(Outline { variables, items })
    }
}

impl Outline {
    /// The items of a conflict of the model, and whether each of them is known to be needed.
    pub fn conflict(&self, conflict: &Conflict) -> (Vec<&Item>, bool) {
        let is_listed = |constraint: &Constraint| conflict.constraints().binary_search(constraint).is_ok();
        let items: Vec<&Item> = self.items.iter().filter(|item| item.constraints.iter().any(is_listed)).collect();
        // The part of an item that the conflict leaves out might do the work of another item.
        let is_minimal = conflict.is_minimal() && items.iter().all(|item| item.constraints.iter().all(is_listed));
        (items, is_minimal)
    }
}

/// The name of the element at `offset`, such as `grid[2,3]`; for a scalar, `name`.
fn subscripted(name: &str, index_sets: &[(i64, i64)], offset: usize) -> String {
    let (mut indices, mut rest) = (Vec::new(), offset as i64);
    for &(first, last) in index_sets.iter().rev() {
        let length = last - first + 1;
        indices.insert(0, (first + rest % length).to_string());
        rest /= length;
    }
    if indices.is_empty() { name.into() } else { format!("{name}[{}]", indices.join(",")) }
}
