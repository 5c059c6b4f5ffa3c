//! Names for a network that was saved with none, so that statements can speak of its symbols, arrays and plugins.

use std::collections::BTreeMap;

use tenon_network::declaration::declaration_of;
use tenon_network::{AnyVar, FieldDomain, MAX_INT, MIN_INT, Network, Plugin, Symbol};

use super::{is_free, sort_of};
use crate::names::{Entry, Names};
use crate::value::{Axis, MAX_DIMENSIONS, Sort, Value};

pub fn names(network: &Network, plugins: Vec<Plugin>) -> Names {
    let mut names = Names::default();
    let (mut arrays, variables) = (BTreeMap::<&str, Vec<(&str, AnyVar)>>::new(), network.variables());
    for &var in &variables {
        if let Some((array, indices)) = network.variable_name(var).unwrap_or_default().split_once('[') {
            arrays.entry(array).or_default().push((indices, var));
        }
    }
    for (name, members) in arrays {
        if let Some(entry) = array(network, &members).filter(|_| is_free(name, &names, network)) {
            names.entries.insert(name.into(), entry);
        }
    }
    let domains = variables.into_iter().filter_map(|var| network.declared(network.typed::<Symbol>(var).ok()?).ok());
    let descriptions = network.components().into_iter().filter_map(|kind| network.description(kind).ok());
    let attributes = (descriptions.flat_map(|description| description.fields))
        .filter_map(|(_, values)| if let FieldDomain::Symbol(symbols) = values { Some(symbols) } else { None });
    for symbol in domains.chain(attributes).flatten() {
        if is_free(&symbol, &names, network) {
            names.entries.insert(symbol.as_str().into(), Entry::Constant(Value::Symbol(symbol.into())));
        }
    }
    for plugin in plugins {
        if is_free(plugin.name(), &names, network) && declaration_of(&plugin).is_ok() {
            names.entries.insert(plugin.name().into(), Entry::Plugin(plugin));
        }
    }
    names
}

/// The array that `members` make, if their indices fill a box. Each is given by what follows
/// the `[` in its name.
fn array(network: &Network, members: &[(&str, AnyVar)]) -> Option<Entry> {
    let mut sort = sort_of(network, members[0].1)?;
    let mut bounds: Vec<(i64, i64)> = indices(members[0].0)?.into_iter().map(|index| (index, index)).collect();
    for &(text, var) in members {
        let indices = indices(text).filter(|all| all.len() == bounds.len())?;
        if sort_of(network, var)? != sort {
            sort = Sort::Array;
        }
        bounds.iter_mut().zip(indices).for_each(|(ends, index)| *ends = (ends.0.min(index), ends.1.max(index)));
    }
    let axis = |&(first, last): &(i64, i64)| Some(Axis::Range { first, length: (last - first + 1).try_into().ok()? });
    let axes = bounds.iter().map(axis).collect::<Option<Vec<_>>>()?;
    let size = axes.iter().try_fold(1, |size: usize, axis| size.checked_mul(axis.len()))?;
    (size == members.len() && axes.len() <= MAX_DIMENSIONS).then(|| Entry::Array(axes.into(), sort))
}

/// The integers in `1,2]`, if they are written as the language writes them.
fn indices(text: &str) -> Option<Vec<i64>> {
    let index = |text: &str| {
        text.parse().ok().filter(|index: &i64| (MIN_INT..=MAX_INT).contains(index) && index.to_string() == text)
    };
    text.strip_suffix(']')?.split(',').map(index).collect()
}
