//! A network taken apart, for formats that state less than it does; and the variables that they leave out.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;
use tenon_constraints::linear::Relation;

use crate::expr::{Op, Term};
use crate::model::{Model, Variable, variables_of};
use crate::value::Sort;
use crate::values::Values;
use crate::{AnyVar, Constraint, Event, Expr, Network, Result, Var};

/// Whether a variable of this name is hidden: solutions are told apart by it only if it is named as an output.
pub fn is_hidden(name: &str) -> bool {
    name.starts_with('?')
}

/// The name of the hidden variable that belongs to `name`.
pub fn hidden_name(name: &str) -> String {
    format!("?{name}")
}

/// The name that a hidden variable of this name belongs to. No variable need have it.
pub fn shown_name(name: &str) -> &str {
    name.trim_start_matches('?')
}

/// Whether `name` has been a symbol in a domain or a constraint of `network`.
pub fn knows_symbol(network: &Network, name: &str) -> bool {
    network.model.interned.code(&name.into()).is_some()
}

/// The start of `event` as a variable to ask [`Network::possible_values`] about, if its step is 1.
pub fn start_variable(event: Event) -> Option<Var<i64>> {
    (event.window().step == 1).then(|| Var::new(event.key))
}

/// One of the conditions that together make up a constraint.
#[derive(Debug)]
pub struct Conjunct {
    /// What it is a part of.
    pub constraint: Constraint,
    /// What it says.
    pub condition: Expr<bool>,
    /// Those that it mentions, oldest first.
    pub variables: Vec<AnyVar>,
    /// If it only compares two variables: these, and the ways in which the first may stand to the second.
    pub comparison: Option<([AnyVar; 2], &'static [Ordering])>,
}

/// The constraints of `network`, split at each outer conjunction, and `all_different` into pairs.
pub fn conjuncts(network: &Network) -> Vec<Conjunct> {
    let (model, mut conjuncts, mut seen) = (&network.model, Vec::new(), FxHashSet::default());
    let handle = |index: u32| AnyVar(model.variables.key(index));
    for constraint in network.constraints() {
        let mut add = |term: Term| {
            let mut variables: Vec<AnyVar> = variables_of(&term).into_iter().map(handle).collect();
            variables.sort_unstable();
            let comparison = comparison(&term).map(|(indices, orders)| (indices.map(handle), orders));
            conjuncts.push(Conjunct { constraint, condition: Expr::new(term), variables, comparison });
        };
        let mut pending = vec![&model.constraints[constraint.0.index].term];
        while let Some(term) = pending.pop() {
            match term {
                _ if term.shared().is_some_and(|identity| !seen.insert(identity)) => {}
                _ if term.as_preference().is_some() => {}
                Term::Node(node) if matches!(node.op, Op::And) => pending.extend(node.arguments.iter().rev()),
                _ if let Some(pairs) = term.as_disequalities() => pairs.for_each(&mut add),
                _ => add(term.clone()),
            }
        }
    }
    conjuncts
}

fn comparison(term: &Term) -> Option<([u32; 2], &'static [Ordering])> {
    use Ordering::{Equal, Greater, Less};
    let Term::Node(node) = term else { return None };
    let (Op::Compare(relation), &[Term::Variable(x, _), Term::Variable(y, _)]) = (&node.op, &node.arguments[..]) else {
        return None;
    };
    let orders: &[Ordering] = match relation {
        Relation::Eq => &[Equal],
        Relation::Ne => &[Less, Greater],
        Relation::Lt => &[Less],
        Relation::Le => &[Less, Equal],
        Relation::Gt => &[Greater],
        Relation::Ge => &[Equal, Greater],
    };
    Some(([x, y], orders))
}

/// A network with nothing but `variables`, which are distinct. Their handles, and expressions over them, work in it too.
pub fn with_only(network: &Network, variables: &[AnyVar]) -> Result<Network> {
    copy_variables(&network.model, variables)
}

pub(crate) fn copy_variables(model: &Model, variables: &[AnyVar]) -> Result<Network> {
    let mut part = Network::new();
    part.model.interned = model.interned.clone();
    part.model.ring = model.ring;
    // A variable can only be put back into a place that is there, and free.
    let places = variables.iter().map(|var| var.0.index + 1).max().unwrap_or(0);
    for _ in 0..places {
        part.model.add_variable("", Sort::Bool, Values::default())?;
    }
    (0..places).rev().for_each(|index| _ = part.model.remove_variable(index));
    for var in variables {
        let Variable { name, sort, domain, .. } = model.variable(var.0)?;
        let (name, sort, domain) = (name.clone(), sort.clone(), domain.clone());
        part.model.restore_variable(var.0, Variable { name, sort, domain, constraints: Default::default() });
    }
    Ok(part)
}
