//! Which variables a solution shows, and under what names.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use tenon_network::{AnyVar, Component, Network, Solution};

use super::attributes::Output;
use super::{Bindings, Session, Tree};
use crate::fault::{Located, Result};
use crate::names::{Entry, Path, Scope, element_name};
use crate::value::{Axis, Value};

pub(super) struct Outputs(Vec<(Arc<str>, Shown)>);

enum Shown {
    Variables(Tree<Output>),
    /// With the names of the type's fields.
    Instances(Component, Vec<Arc<str>>),
}

impl Shown {
    fn instances(network: &Network, component: Component) -> (Arc<str>, Self) {
        let description = network.description(component).expect("the type is in the network");
        let fields = description.fields.into_iter().map(|(name, _)| name.into());
        (description.name.into(), Self::Instances(component, fields.collect()))
    }

    fn value(&self, solution: &Solution) -> Tree<tenon_network::Value> {
        match self {
            Self::Variables(outputs) => outputs.filter_map(&|output| output.value(solution)),
            Self::Instances(component, fields) => {
                Tree::instances(fields, solution.instances(*component).expect("the outputs are in the network"))
            }
        }
    }
}

type Labels = Vec<(Arc<str>, Tree<String>)>;

/// A solution, as the search comes upon it.
pub struct Found<'a> {
    pub(super) outputs: &'a Outputs,
    pub(super) wishes: &'a super::prefer::Wishes,
    /// All of it.
    pub solution: &'a Solution,
    /// Its objective, while search is looking for a better one. The solutions that follow with none are all optimal.
    pub objective: Option<tenon_network::Value>,
}

/// The value of the objective in `solution`, whether that is an integer or a real.
pub fn objective_of(solution: &Solution) -> Option<tenon_network::Value> {
    solution
        .objective()
        .map(tenon_network::Value::Int)
        .or_else(|| solution.real_objective().map(tenon_network::Value::Real))
}

impl<'a> Found<'a> {
    /// Its outputs, in the order in which they were declared.
    pub fn values(&self) -> impl Iterator<Item = (&'a Arc<str>, Tree<tenon_network::Value>)> + use<'a> {
        let solution = self.solution;
        self.outputs.0.iter().map(move |(name, shown)| (name, shown.value(solution)))
    }

    /// The names of the preferences that it gives up, if the network has any.
    pub fn violated(&self) -> Option<Vec<String>> {
        (!self.wishes.is_empty())
            .then(|| self.solution.violated().iter().map(|wish| self.wishes[wish].clone()).collect())
    }

    pub(super) fn bindings(&self) -> Bindings {
        self.values().map(|(name, value)| (name.clone(), value)).collect()
    }
}

impl Session {
    /// Gives up the network, with what a solution would show: each label, and the names of its variables or of its
    /// component type. The error says why the network alone does not stand for the model.
    pub fn into_parts(mut self) -> Result<(Network, Labels), String> {
        let names = &self.state.scope.names;
        if let Some(cause) = &names.undecided {
            return Err(format!("a query of the model has no answer: {cause}"));
        } else if let Some(output) = names.outputs.iter().find(|output| !output.attributes.is_empty()) {
            return Err(format!("the output `{output}` is an attribute, and no variable"));
        }
        let outputs = self.check_ports(0).and_then(|()| self.outputs()).map_err(|fault| fault.cause)?;
        let name = |output: &Output| Some(self.network.variable_name(output.variables().next()?).ok()?.to_owned());
        let labels = outputs.0.into_iter().map(|(label, shown)| match shown {
            Shown::Variables(variables) => (label, variables.filter_map(&name)),
            Shown::Instances(..) => (label.clone(), Tree::Leaf(label.to_string())),
        });
        let labels = labels.collect();
        Ok((self.network, labels))
    }

    /// For outputs that are attributes it adds variables, which the caller takes back.
    pub(super) fn outputs(&mut self) -> Result<Outputs> {
        if self.state.scope.names.outputs.is_empty() {
            return Ok(Outputs::all(&self.network, &self.state.scope));
        }
        let (mut outputs, mut seen) = (Vec::new(), FxHashSet::default());
        for selection in self.state.scope.names.outputs.clone() {
            let name = Arc::<str>::from(selection.to_string());
            if !seen.insert(name.clone()) {
                continue;
            } else if let Some(component) = self.network.component_named(&name) {
                outputs.push(Shown::instances(&self.network, component));
                continue;
            }
            let variables = variables_at(&self.network, &self.state.scope, &selection.path);
            let mut output = |&var: &AnyVar| {
                if selection.attributes.is_empty() {
                    return Ok(var.into());
                }
                let (attribute, is_key) = self.evaluator().attribute(var, &selection.attributes, true, 0)?;
                Output::following(&mut self.network, &attribute, is_key).at(0)
            };
            outputs.push((name, Shown::Variables(variables.try_map(&mut output)?)));
        }
        Ok(Outputs(outputs))
    }
}

impl Outputs {
    /// Each array comes in the place of its first variable, and the component types come last.
    pub fn all(network: &Network, scope: &Scope) -> Self {
        let (mut outputs, mut seen) = (Vec::new(), FxHashSet::default());
        let whole = |name: &str| {
            let path = Path { name: name.into(), indices: Vec::new() };
            let variables = variables_at(network, scope, &path).filter_map(&|&var| Some(var.into()));
            (path.name, variables)
        };
        for (number, var) in (1..).zip(network.variables()) {
            let name = network.variable_name(var).unwrap_or_default();
            match name.split_once('[') {
                _ if tenon_network::is_hidden(name) => {}
                Some((array, _)) if let Some(Entry::Array(..)) = scope.get(array) => {
                    outputs.extend(seen.insert(array).then(|| whole(array)));
                }
                _ if name.is_empty() => outputs.push((format!("#{number}").into(), Tree::Leaf(var.into()))),
                _ => outputs.push((name.into(), Tree::Leaf(var.into()))),
            }
        }
        let arrays = scope.names.entries.iter().filter(|(_, entry)| matches!(entry, Entry::Array(..)));
        let mut empty: Vec<&str> = arrays.map(|(name, _)| &**name).filter(|name| !seen.contains(name)).collect();
        empty.sort_unstable();
        outputs.extend(empty.into_iter().map(whole));
        let variables = outputs.into_iter().map(|(name, variables)| (name, Shown::Variables(variables)));
        Self(variables.chain(network.components().into_iter().map(|kind| Shown::instances(network, kind))).collect())
    }

    pub fn variables(&self) -> impl Iterator<Item = AnyVar> {
        let trees =
            self.0.iter().filter_map(|(_, shown)| if let Shown::Variables(tree) = shown { Some(tree) } else { None });
        trees.flat_map(Tree::leaves).flat_map(Output::variables)
    }

    pub fn components(&self) -> impl Iterator<Item = Component> {
        self.0.iter().filter_map(|(_, shown)| if let Shown::Instances(kind, _) = shown { Some(*kind) } else { None })
    }
}

pub(super) fn variables_at(network: &Network, scope: &Scope, path: &Path) -> Tree<AnyVar> {
    fn below(network: &Network, name: &str, axes: &[Axis], indices: &mut Vec<Value>) -> Tree<AnyVar> {
        let Some(axis) = axes.get(indices.len()) else {
            return network.variable_named(&element_name(name, indices)).map_or(Tree::Missing, Tree::Leaf);
        };
        let item = |offset| {
            indices.push(axis.index(offset));
            let item = below(network, name, axes, indices);
            indices.pop();
            item
        };
        Tree::List((0..axis.len()).map(item).collect())
    }
    let axes = if let Some(Entry::Array(axes, _)) = scope.get(&path.name) { &axes[..] } else { &[] };
    below(network, &path.name, axes, &mut path.indices.clone())
}
