//! The constraints of the library, called through its registry.

use std::sync::Arc;

use tenon_constraints::{Definition, Kind, Parameter};
use tenon_network::{Argument, Expr, constraint};

use super::Evaluator;
use super::comparison::{compare, defined};
use super::index::position_among;
use super::logic::{all, any, differ, not};
use crate::fault::{Located, Result, fault};
use crate::syntax::{Node, Operator};
use crate::value::{Set, Sort, Value};

/// These only ask whether a variable equals one of their constants, so they work on symbols too.
const TAKE_SYMBOLS: &[&str] = &["table", "forbidden", "global_cardinality", "value_precede_chain"];

impl<'a> Evaluator<'a> {
    pub(super) fn library(&mut self, definition: &Definition, nodes: &'a [Node], at: usize) -> Result<Value> {
        let Definition { name, parameters, .. } = definition;
        if nodes.len() != parameters.len() {
            let names: Vec<_> = parameters.iter().map(|parameter| parameter.name).collect();
            let plural = if names.len() == 1 { "" } else { "s" };
            let lists = parameters.iter().any(|parameter| matches!(parameter.kind, Kind::Ints | Kind::Bools));
            let note = if lists { ", with a list in brackets: `[x, y]`" } else { "" };
            return Err(fault(at, format!("`{name}` takes {} argument{plural}, not {}", names.len(), nodes.len()))
                .mend(format!("it is called so: `{name}({})`{note}", names.join(", "))));
        }
        let values = self.values(nodes)?;
        for (value, node) in values.iter().zip(nodes) {
            self.effort.step(if let Value::Array(array) = value { array.size } else { 0 }, node.at)?;
        }
        if values.iter().any(|value| value.sort().is_none()) {
            return Ok(Value::Bool(false));
        }
        let entries: Vec<Vec<Value>> = values.iter().map(Value::entries).collect();
        let is_no_integer = |entry: &Value| {
            matches!(
                entry.sort(),
                Some(
                    Sort::Symbol
                        | Sort::String
                        | Sort::Real
                        | Sort::Object
                        | Sort::Instance
                        | Sort::Algebraic
                        | Sort::AlgebraicBool
                )
            )
        };
        if *name == "all_different" && entries[0].iter().any(is_no_integer) {
            return self.pairwise_different(&entries[0], at);
        }
        if *name == "xor" && entries[0].iter().any(|entry| matches!(entry, Value::Formula(_))) {
            let parts = entries[0].iter().map(|entry| entry.clone().logical(at));
            return differ(parts.collect::<Result<_>>()?, false, at);
        }
        let is_infinite = |entry: &Value| matches!(entry.sort(), Some(Sort::String | Sort::Real));
        if matches!(*name, "table" | "forbidden") && entries[0].iter().any(is_infinite) {
            let is_listed = self.is_a_row(&entries[0], &values[1], nodes[1].at)?;
            return Ok(if *name == "table" {
                is_listed
            } else {
                all(defined(&entries[0], at)?.into_iter().chain([not(is_listed)]))
            });
        }
        let symbols = if TAKE_SYMBOLS.contains(name) { symbols_of(parameters, &entries, at)? } else { Arc::default() };
        let mut arguments = Vec::new();
        for (index, parameter) in parameters.iter().enumerate() {
            let at = nodes[index].at;
            if parameter.kind == Kind::Rows {
                check_rows(&values[index], &entries[0], at)?;
            }
            let encoded = entries[index].iter().map(|entry| encode(entry, &symbols, at));
            arguments.push(argument(parameter, &values[index], encoded, at).map_err(|mut fault| {
                fault.cause = format!("`{}` of `{name}`: {}", parameter.name, fault.cause);
                fault
            })?);
        }
        constraint(name, arguments).map(Value::BoolTerm).at(at)
    }

    fn is_a_row(&mut self, xs: &[Value], table: &Value, at: usize) -> Result<Value> {
        let Value::Array(rows) = table else { return Err(table.mismatch(Sort::Array, at)) };
        check_rows(table, xs, at)?;
        let xs = Value::list(xs.to_vec(), at)?;
        let equalities = rows.items.iter().map(|row| compare(xs.clone(), Operator::Eq, row.clone(), at));
        Ok(any(equalities.collect::<Result<Vec<_>>>()?))
    }

    fn pairwise_different(&mut self, xs: &[Value], at: usize) -> Result<Value> {
        self.effort.step((xs.len() as u64).pow(2) * 2, at)?;
        let pairs = xs.iter().enumerate().flat_map(|(index, x)| xs[..index].iter().map(move |y| (x, y)));
        Ok(all(pairs.map(|(x, y)| compare(x.clone(), Operator::Ne, y.clone(), at)).collect::<Result<Vec<_>>>()?))
    }
}

/// The symbols among the constant arguments, which stand for 1, 2 and so on. Any other is 0.
fn symbols_of(parameters: &[Parameter], entries: &[Vec<Value>], at: usize) -> Result<Arc<[Arc<str>]>> {
    let of = |wanted: &dyn Fn(&Parameter) -> bool| {
        parameters.iter().zip(entries).find(|(parameter, _)| wanted(parameter)).map_or(&[][..], |found| found.1)
    };
    let (xs, listed) = (of(&|parameter| parameter.name == "xs"), of(&|parameter| parameter.kind == Kind::Constants));
    if let Some(first) = listed.first() {
        let is_symbol = |entry: &Value| entry.sort().map(|sort| sort == Sort::Symbol);
        if xs.iter().chain(listed).filter_map(is_symbol).any(|is| Some(is) != is_symbol(first)) {
            return Err(fault(at, "these arguments mix symbols with integers"));
        }
    }
    let constants = listed.iter().chain(of(&|parameter| parameter.kind == Kind::Rows));
    Ok(match Set::of(constants.filter(|entry| matches!(entry, Value::Symbol(_))).cloned(), at)? {
        Set::Symbols(names) => names,
        _ => Arc::default(),
    })
}

fn encode(entry: &Value, symbols: &[Arc<str>], at: usize) -> Result<Value> {
    Ok(match entry {
        _ if symbols.is_empty() => entry.clone(),
        Value::Symbol(name) => Value::Int((1..).zip(symbols).find(|known| known.1 == name).map_or(0, |known| known.0)),
        Value::SymbolTerm(_) => Value::IntTerm(position_among(&entry.clone().symbol_term(at)?, symbols)),
        _ => entry.clone(),
    })
}

/// A table has one column for each of `xs`, of the same sort.
fn check_rows(table: &Value, xs: &[Value], at: usize) -> Result<()> {
    let Value::Array(table) = table else { return Ok(()) };
    for (number, row) in (1..).zip(&table.items) {
        let Value::Array(row) = row else {
            return Err(fault(at, "expected rows, but this array has one dimension").mend("write `[[1, 2], [2, 3]]`"));
        };
        let is_symbol = |value: &Value| value.sort().map(|sort| sort == Sort::Symbol);
        let differs = |(x, cell)| is_symbol(x).is_some() && is_symbol(x) != is_symbol(cell);
        if row.items.len() != xs.len() || row.dimensions > 1 {
            let length = row.size;
            return Err(fault(at, format!("row {number} has length {length}, but there are {} variables", xs.len())));
        } else if let Some(column) = xs.iter().zip(&row.items).position(differs) {
            return Err(fault(at, format!("entry {} of row {number} is not of its variable's sort", column + 1)));
        }
    }
    Ok(())
}

fn argument(
    parameter: &Parameter,
    value: &Value,
    entries: impl Iterator<Item = Result<Value>>,
    at: usize,
) -> Result<Argument> {
    let value = value.clone();
    Ok(match (parameter.kind, &value) {
        (Kind::Int, _) => Argument::Int(value.int_term(at)?),
        (Kind::Bool, _) => Argument::Bool(value.bool_term(at)?),
        (Kind::Constant, _) => Argument::Int(Expr::from(value.constant_int(at)?)),
        (Kind::Set, Value::Set(Set::Ints(set))) => Argument::Set((**set).clone()),
        (Kind::Set, _) => return Err(value.mismatch("a set of integers", at)),
        (Kind::Ints, Value::Array(_)) => Argument::Ints(entries.map(|x| x?.int_term(at)).collect::<Result<_>>()?),
        (Kind::Bools, Value::Array(_)) => Argument::Bools(entries.map(|x| x?.bool_term(at)).collect::<Result<_>>()?),
        (Kind::Constants | Kind::Rows, Value::Array(_)) => {
            Argument::Constants(entries.map(|x| x?.number(at)?.constant_int(at)).collect::<Result<_>>()?)
        }
        (_, Value::Set(_)) => return Err(value.mismatch(Sort::Array, at).mend("list it: `[i for i in 1..n]`")),
        _ => return Err(value.mismatch(Sort::Array, at)),
    })
}
