//! From a file's section to a session's names. It checks all that evaluation takes for granted about them.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use serde_json::value::RawValue;
use tenon_limits::Limit;
use tenon_network::saved::Part;
use tenon_network::{Error, FileError, IntSet, MAX_INT, MIN_INT, Network};
use tenon_text::{Position, quoted};

use super::format::{self, Compound, Constant, Meaning, Name, Output, Section, Values};
use super::{is_free, sort_of};
use crate::eval::{Effort, Evaluator};
use crate::names::{Base, Entry, Names, Path, Scope, Selection, Type, element_name};
use crate::script::Origin;
use crate::session::rules::parse_rule;
use crate::syntax::parse_expression;
use crate::value::{Axis, MAX_DIMENSIONS, ObjectKind, Set, Sort, Value};

type Result<T, E = String> = std::result::Result<T, E>;

/// `attached` are the plugins and functions of the section, which are already made.
pub fn names(part: Part<'_>, network: &Network, attached: Vec<(String, Entry)>) -> Result<Names, FileError> {
    let section: Section<Vec<&RawValue>, Vec<&RawValue>> = part.parse()?;
    let mut names = Names::default();
    for (name, entry) in attached {
        if !is_free(&name, &names, network) {
            return Err(part.error(format!("{} is in use, or is no name", quoted(&name))));
        }
        names.entries.insert(name.into(), entry);
    }
    part.for_each("names", section.names, |Name { name, meaning }, _| {
        if !is_free(&name, &names, network) {
            return Err(format!("{} is in use, or is no name", quoted(&name)));
        }
        entry(meaning, &names).map(|entry| _ = names.entries.insert(name.into(), entry))
    })?;
    part.for_each("outputs", section.outputs, |output, _| {
        selection(output, &names, network).map(|selection| names.outputs.push(selection))
    })?;
    for format::Rule { text, file, line, column } in section.rules {
        parse_rule(&text).map_err(|fault| part.error(format!("in {}: {}", quoted(&text), fault.cause)))?;
        names.rules.push(Origin { text: text.into(), file: file.into(), start: Position { line, column } });
    }
    check_arrays(&names, network).map_err(|cause| part.error(cause))?;
    Ok(names)
}

/// Each variable that is named after an array must be an entry of it, and of its sort.
fn check_arrays(names: &Names, network: &Network) -> Result<()> {
    let mut symbols = FxHashSet::default();
    for (array, entry) in &names.entries {
        let Entry::Array(axes, _) = entry else { continue };
        for (dimension, axis) in axes.iter().enumerate() {
            let Axis::Symbols(indices) = axis else { continue };
            symbols.extend(indices.iter().map(|index| (&**array, dimension, &**index)));
        }
    }
    for var in network.variables() {
        let name = network.variable_name(var).unwrap_or_default();
        if let Some((array, indices)) = name.split_once('[')
            && let Some(Entry::Array(axes, sort)) = names.entries.get(array)
        {
            let is_index = |(dimension, (axis, index)): (usize, (&Axis, &str))| match axis {
                Axis::Range { .. } => index.parse().is_ok_and(|number: i64| {
                    number.to_string() == index && integer(number).is_ok() && axis.offset(&Value::Int(number)).is_some()
                }),
                Axis::Symbols(_) => symbols.contains(&(array, dimension, index)),
            };
            let indices: Vec<&str> = indices.strip_suffix(']').unwrap_or_default().split(',').collect();
            let is_entry = indices.len() == axes.len() && axes.iter().zip(indices).enumerate().all(is_index);
            if !is_entry || !sort_of(network, var).is_some_and(|own| [own, Sort::Array].contains(sort)) {
                return Err(format!("the variable {} does not fit the array {}", quoted(name), quoted(array)));
            }
        }
    }
    Ok(())
}

fn entry(meaning: Meaning, names: &Names) -> Result<Entry> {
    match meaning {
        Meaning::Constant(value) => constant(value).map(Entry::Constant),
        Meaning::Type { values, conditions } => {
            for text in &conditions {
                parse_expression(text).map_err(|fault| format!("in {}: {}", quoted(text), fault.cause))?;
            }
            let values = match values {
                Values::Bool => Base::Bool,
                Values::Algebraic => Base::Algebraic,
                Values::AlgebraicBool => Base::AlgebraicBool,
                Values::Object(alias, name) => Base::Objects(objects(&alias, &name, names)?),
                listed => Base::Set(set(listed)?),
            };
            Ok(Entry::Type(Type { values, conditions: conditions.into_iter().map(Arc::from).collect() }))
        }
        Meaning::Variables { axes, sort } => {
            let axes = axes.into_iter().map(axis).collect::<Result<Arc<[Axis]>>>()?;
            let size = axes.iter().fold(1, |size: u64, axis| size.saturating_mul(axis.len().max(1) as u64));
            if !(1..=MAX_DIMENSIONS).contains(&axes.len()) {
                return Err(format!("an array has 1 to {MAX_DIMENSIONS} dimensions"));
            }
            Limit::ArraySize.check(size, "the array has").map_err(|error| error.to_string())?;
            let sort = match sort {
                format::Sort::Bool => Sort::Bool,
                format::Sort::Int => Sort::Int,
                format::Sort::Symbol => Sort::Symbol,
                format::Sort::String => Sort::String,
                format::Sort::Real => Sort::Real,
                format::Sort::Algebraic => Sort::Algebraic,
                format::Sort::AlgebraicBool => Sort::AlgebraicBool,
                format::Sort::Object => Sort::Object,
                format::Sort::Event => Sort::Event,
                format::Sort::Slots => Sort::Array,
            };
            Ok(Entry::Array(axes, sort))
        }
    }
}

/// The reader of JSON bounds the nesting of an entry, and so this recursion.
pub fn constant(value: Constant) -> Result<Value> {
    let compound = match value {
        Constant::Bool(value) => return Ok(Value::Bool(value)),
        Constant::Int(value) => return integer(value).map(Value::Int),
        Constant::Tagged(compound) => *compound,
    };
    match compound {
        Compound::Symbol(name) => Ok(Value::Symbol(name.into())),
        Compound::String(text) => Ok(Value::String(text.into())),
        Compound::Real(text) => match evaluated(&text)? {
            real @ Value::Real(_) => Ok(real),
            _ => Err(format!("{} is not a real", quoted(&text))),
        },
        Compound::Set(values) => set(values).map(Value::Set),
        Compound::Array { axis: indices, items } => {
            let axis = axis(indices)?;
            if axis.len() != items.len() {
                return Err(format!("an array has {} indices and {} items", axis.len(), items.len()));
            }
            Value::array(axis, items.into_iter().map(constant).collect::<Result<_>>()?, 0).map_err(|fault| fault.cause)
        }
    }
}

fn objects(alias: &str, name: &str, names: &Names) -> Result<ObjectKind> {
    let plugin = names.entries.get(alias).and_then(Entry::plugin);
    let kind = plugin.and_then(|plugin| ObjectKind::named(plugin, name));
    kind.ok_or_else(|| format!("{} is no plugin with a type {}", quoted(alias), quoted(name)))
}

fn set(values: Values) -> Result<Set> {
    match values {
        Values::Bool => Err("a set holds no Booleans".into()),
        Values::Algebraic | Values::AlgebraicBool => Err("a set holds no algebraic values".into()),
        Values::Object(..) => Err("a set holds no objects".into()),
        Values::Symbol(names) => symbols(names).map(Set::Symbols),
        Values::String(text) => set_of(Sort::String, &text),
        Values::Real(text) => set_of(Sort::Real, &text),
        Values::Int(ranges) => {
            for &(min, max) in &ranges {
                if integer(min)? > integer(max)? {
                    return Err(format!("the range [{min}, {max}] ends before it starts"));
                }
            }
            Ok(IntSet::from_ranges(ranges).into())
        }
    }
}

fn set_of(sort: Sort, text: &str) -> Result<Set> {
    match evaluated(text)? {
        Value::Set(set) if set.sort() == sort => Ok(set),
        _ => Err(format!("{} is not a set of {}", quoted(text), sort.plural())),
    }
}

fn evaluated(text: &str) -> Result<Value> {
    let (network, scope, mut effort) = (Network::new(), Scope::default(), Effort::default());
    let value = parse_expression(text).and_then(|node| Evaluator::new(&network, &scope, &mut effort).constant(&node));
    value.map_err(|fault| format!("in {}: {}", quoted(text), fault.cause))
}

fn axis(axis: format::Axis) -> Result<Axis> {
    match axis {
        format::Axis::Symbol(names) => symbols(names).map(Axis::Symbols),
        format::Axis::Int { first, length } => {
            integer(integer(first)? + i64::from(length.saturating_sub(1)))?;
            Ok(Axis::Range { first, length: length as usize })
        }
    }
}

fn symbols(names: Vec<String>) -> Result<Arc<[Arc<str>]>> {
    if names.is_empty() || names.iter().collect::<FxHashSet<_>>().len() < names.len() {
        return Err("a list of symbols has at least one, and each once".into());
    }
    Ok(names.into_iter().map(Arc::from).collect())
}

fn integer(value: i64) -> Result<i64> {
    if (MIN_INT..=MAX_INT).contains(&value) { Ok(value) } else { Err(Error::OutOfRange(value.to_string()).to_string()) }
}

fn selection(Output { name, indices, attributes }: Output, names: &Names, network: &Network) -> Result<Selection> {
    let axes = match names.entries.get(&*name) {
        Some(Entry::Array(axes, _)) => &axes[..],
        _ if network.variable_named(&name).is_some() => &[],
        _ if network.component_named(&name).is_some() && attributes.is_empty() => &[],
        _ => return Err(format!("{} is no variable, and no array of them", quoted(&name))),
    };
    let indices = indices.into_iter().map(constant).collect::<Result<Vec<_>>>()?;
    if indices.len() > axes.len() || axes.iter().zip(&indices).any(|(axis, index)| axis.offset(index).is_none()) {
        return Err(format!("the indices do not fit {}", quoted(&name)));
    }
    let first: Vec<Value> =
        axes[indices.len()..].iter().filter(|axis| axis.len() > 0).map(|axis| axis.index(0)).collect();
    let first = network.variable_named(&element_name(&name, &[&indices[..], &first].concat()));
    if let Some(var) = first.filter(|_| !attributes.is_empty()) {
        let (scope, mut effort) = (Scope::default(), Effort::default());
        Evaluator::new(network, &scope, &mut effort)
            .attribute(var, &attributes, true, 0)
            .map_err(|fault| fault.cause)?;
    }
    Ok(Selection { path: Path { name: name.into(), indices }, attributes })
}
