//! Entries, rows and slices of arrays, by constants or by variables.

use std::sync::Arc;

use tenon_network::{Expr, Symbol};
use tenon_text::quoted;

use super::instances::mixed;
use super::{Evaluator, Variable};
use crate::fault::{Fault, Result, fault};
use crate::names::{Entry, Path, element_name};
use crate::syntax::{Form, Node};
use crate::value::{Axis, EventTerm, InstanceTerm, Sort, Value, Which};

enum Pick {
    All,
    Slice(i64, i64),
    One(Value),
}

struct Subscript {
    at: usize,
    pick: Pick,
}

/// An array, or what is left of it after some subscripts.
enum Part<'a> {
    Value(Value),
    /// Only the variables that are picked are looked up.
    Variables {
        name: &'a str,
        axes: &'a [Axis],
        sort: Sort,
        indices: Vec<Value>,
    },
}

impl Part<'_> {
    fn axis(&self) -> Option<&Axis> {
        match self {
            Self::Value(Value::Array(array)) => Some(&array.axis),
            Self::Value(_) => None,
            Self::Variables { axes, indices, .. } => axes.get(indices.len()),
        }
    }

    fn item(&self, axis: &Axis, offset: usize) -> Self {
        match self {
            Self::Value(Value::Array(array)) => Self::Value(array.items[offset].clone()),
            Self::Value(single) => Self::Value(single.clone()),
            &Self::Variables { name, axes, sort, ref indices } => Self::Variables {
                name,
                axes,
                sort,
                indices: indices.iter().cloned().chain([axis.index(offset)]).collect(),
            },
        }
    }

    /// Whether `count` further subscripts lead to a condition.
    fn has_conditions(&self, count: usize) -> bool {
        match self {
            Self::Variables { axes, sort, indices, .. } => {
                matches!(sort, Sort::Bool | Sort::AlgebraicBool) && indices.len() + count == axes.len()
            }
            Self::Value(Value::Array(array)) if count > 0 => {
                array.items.iter().take(1).any(|item| Self::Value(item.clone()).has_conditions(count - 1))
            }
            Self::Value(value) => value.is_logical(),
        }
    }
}

impl<'a> Evaluator<'a> {
    pub(super) fn indexed(&mut self, array: &'a Node, subscripts: &'a [Option<Node>]) -> Result<Value> {
        if let Some((_, component)) = self.component(array) {
            return self.instance_at(component, subscripts, array.at);
        }
        let part = match self.entry(array) {
            Some((name, Entry::Array(axes, sort))) => Part::Variables { name, axes, sort: *sort, indices: Vec::new() },
            _ => match self.value(array)? {
                value @ (Value::Array(_) | Value::Undefined(_)) => Part::Value(value),
                text @ (Value::String(_) | Value::StringTerm(_)) => {
                    return Err(text
                        .mismatch("an array before `[`", array.at)
                        .mend("write `substring(s, start, count)`"));
                }
                other => return Err(other.mismatch("an array before `[`", array.at)),
            },
        };
        let subscripts: Vec<_> =
            self.apart(|this| subscripts.iter().map(|node| this.subscript(node, array.at)).collect())?;
        self.pick(&part, &subscripts, array.at)
    }

    /// The whole of an array of variables.
    pub(super) fn variables(&mut self, name: &str, axes: &[Axis], sort: Sort, at: usize) -> Result<Value> {
        self.pick(&Part::Variables { name, axes, sort, indices: Vec::new() }, &[], at)
    }

    fn subscript(&mut self, node: &'a Option<Node>, at: usize) -> Result<Subscript> {
        let Some(node) = node else { return Ok(Subscript { at, pick: Pick::All }) };
        let pick = match &node.form {
            Form::Range(ends) => {
                let mut end = |node: &'a Node| self.value(node)?.constant_int(node.at);
                Pick::Slice(end(&ends[0])?, end(&ends[1])?)
            }
            _ => Pick::One(self.value(node)?),
        };
        Ok(Subscript { at: node.at, pick })
    }

    fn pick(&mut self, part: &Part, subscripts: &[Subscript], start: usize) -> Result<Value> {
        let (axis, pick, at, rest) = match (part, part.axis(), subscripts) {
            (Part::Value(value), _, []) | (Part::Value(value @ Value::Undefined(_)), ..) => return Ok(value.clone()),
            (Part::Variables { name, indices, .. }, None, []) => return self.element(name, indices, start),
            (_, None, [extra, ..]) => return Err(too_many_indices(extra.at)),
            (_, Some(axis), []) => (axis, &Pick::All, start, subscripts),
            (_, Some(axis), [first, rest @ ..]) => (axis, &first.pick, first.at, rest),
        };
        let mut items = |offsets: std::ops::Range<usize>| {
            self.effort.step(offsets.len() as u64, at)?;
            offsets.map(|offset| self.pick(&part.item(axis, offset), rest, start)).collect::<Result<Vec<_>>>()
        };
        let missing = match pick {
            Pick::All => return Value::array(axis.clone(), items(0..axis.len())?, at),
            Pick::Slice(first, last) if first > last => return Value::list(Vec::new(), at),
            &Pick::Slice(first, last) => {
                let offset = |end| axis.offset(&end).ok_or_else(|| axis.out_of_range(&end, at));
                return Value::list(items(offset(Value::Int(first))?..offset(Value::Int(last))? + 1)?, at);
            }
            Pick::One(undefined @ Value::Undefined(_)) => undefined.clone(),
            Pick::One(index) if index.sort() != Some(axis.sort()) => {
                return Err(index.mismatch(format_args!("{} as an index", axis.sort()), at));
            }
            Pick::One(index) if index.is_constant() => match axis.offset(index) {
                Some(offset) => return self.pick(&part.item(axis, offset), rest, start),
                None => self.undefined(axis.out_of_range(index, at)),
            },
            Pick::One(index) => {
                let entries = items(0..axis.len())?;
                self.effort.step(entries.len() as u64, at)?;
                let position = match axis {
                    Axis::Range { first: 1, .. } => index.clone().int_term(at)?,
                    Axis::Range { first, .. } if *first > 0 => index.clone().int_term(at)? + (1 - first),
                    Axis::Range { first, .. } => index.clone().int_term(at)? + -first + 1,
                    Axis::Symbols(names) => position_among(&index.clone().symbol_term(at)?, names),
                };
                choose(&position, entries, at)?
            }
        };
        // An entry that is a condition is itself the nearest thing that can be false.
        let is_single = rest.iter().all(|subscript| matches!(subscript.pick, Pick::One(_)));
        let is_false = missing.sort().is_none() && is_single && part.has_conditions(subscripts.len());
        Ok(if is_false { Value::Bool(false) } else { missing })
    }

    fn element(&self, array: &str, indices: &[Value], at: usize) -> Result<Value> {
        let name = element_name(array, indices);
        let var = self.network.variable_named(&name).ok_or_else(|| retracted(&name, at))?;
        Variable::of(self.network, var, at).map(Variable::value)
    }

    /// The variables that `node` names: one, an array, or a part of an array under constant indices.
    pub fn path(&mut self, node: &'a Node) -> Result<Path> {
        let (base, subscripts) = match &node.form {
            Form::Member(member) if self.spread_over(node).is_some() => return self.path(&member.base),
            Form::Index(base, subscripts) => (&**base, &subscripts[..]),
            _ => (node, &[][..]),
        };
        let Form::Name(name) = &base.form else {
            return Err(fault(node.at, "expected a variable, an array of variables, or an entry or a row of one")
                .mend("to see an expression, declare a variable and constrain it to be equal"));
        };
        let axes = match self.scope.get(name) {
            Some(Entry::Array(axes, _)) => &axes[..],
            Some(entry) => return Err(fault(base.at, format!("{} is {entry}, not a variable", quoted(name)))),
            None if self.network.variable_named(name).is_some() => &[],
            None if self.network.component_named(name).is_some() => {
                return Err(fault(base.at, format!("`{name}` is a component type, not a variable")).mend(format!(
                    "a type is output and retracted as a whole, and keeps its declared values; narrow them with `constraint forall x in {name}: …`"
                )));
            }
            None => return Err(self.unknown(name, base.at)),
        };
        let mut indices = Vec::new();
        for (dimension, subscript) in subscripts.iter().enumerate() {
            let Some(index) = subscript.as_ref().filter(|index| !matches!(index.form, Form::Range(_))) else {
                return Err(fault(node.at, "a slice cannot stand here").mend("name an entry, a row or the whole array"));
            };
            let (axis, value) = (axes.get(dimension).ok_or_else(|| too_many_indices(index.at))?, self.constant(index)?);
            axis.offset(&value).ok_or_else(|| axis.out_of_range(&value, index.at))?;
            indices.push(value);
        }
        let path = Path { name: Arc::from(&**name), indices };
        if !axes.is_empty() && path.indices.len() == axes.len() {
            self.element(name, &path.indices, node.at)?;
        }
        Ok(path)
    }
}

fn too_many_indices(at: usize) -> Box<Fault> {
    fault(at, "there are more indices than dimensions")
}

fn retracted(name: &str, at: usize) -> Box<Fault> {
    fault(at, format!("{} was retracted", quoted(name)))
}

/// Where `symbol` is among `names`, counted from 1, or 0 if it is none of them.
pub(super) fn position_among(symbol: &Expr<Symbol>, names: &[Arc<str>]) -> Expr<i64> {
    Expr::weighted_sum((1..).zip(names).map(|(position, name)| (position, symbol.eq(&**name).to_int())))
}

/// The one of `entries` at `position`, counted from 1.
pub(super) fn choose(position: &Expr<i64>, mut entries: Vec<Value>, at: usize) -> Result<Value> {
    if entries.iter().any(|entry| matches!(entry, Value::Polynomial(_) | Value::Formula(_))) {
        return Err(fault(at, "a variable cannot choose among algebraic values, as that would be no polynomial")
            .mend("choose among equations instead, as in `if k == 1 then z == x else z == y`"));
    } else if entries.iter().any(|entry| entry.sort() == Some(Sort::Real)) {
        entries = entries.into_iter().map(Value::promoted).collect();
    }
    let Some((sample, sort)) = entries.iter().find_map(|entry| Some((entry.clone(), entry.sort()?))) else {
        return Ok(entries
            .into_iter()
            .next()
            .unwrap_or_else(|| Value::Undefined(fault(at, "the array is empty").into())));
    };
    if let Some(other) = entries.iter().filter_map(Value::sort).find(|&other| other != sort) {
        return Err(fault(at, format!("a variable cannot choose between {sort} and {other}")));
    }
    /// An undefined entry is one that is itself picked out of range.
    fn among<T: 'static>(
        position: &Expr<i64>,
        entries: Vec<Value>,
        sample: Value,
        term: impl Fn(Value) -> Result<Expr<T>>,
    ) -> Result<Expr<T>> {
        let undefined = Expr::<T>::element(0, [term(sample)?]);
        let terms =
            entries.into_iter().map(|entry| if entry.sort().is_some() { term(entry) } else { Ok(undefined.clone()) });
        Ok(Expr::element(position, terms.collect::<Result<Vec<_>>>()?))
    }
    match &sample {
        Value::Array(first) => {
            let column = |offset: usize| {
                let cell = |row: &Value| match row {
                    Value::Array(row) => row.items[offset].clone(),
                    undefined => undefined.clone(),
                };
                choose(position, entries.iter().map(cell).collect(), at)
            };
            let is_alike = |row: &Value| !matches!(row, Value::Array(row) if row.axis != first.axis);
            if !entries.iter().all(is_alike) {
                return Err(fault(at, "a variable cannot choose among rows with different indices"));
            }
            Value::array(first.axis.clone(), (0..first.items.len()).map(column).collect::<Result<_>>()?, at)
        }
        Value::Object(first) => {
            entries.iter().try_for_each(|entry| entry.check_object(&first.kind, at))?;
            Ok(first.kind.term(Which::Chosen(position.clone(), entries.into())))
        }
        Value::Instance(first) => {
            if entries.iter().any(|entry| matches!(entry, Value::Instance(own) if own.component() != first.component()))
            {
                return Err(mixed(at));
            }
            Ok(InstanceTerm::Chosen(first.component(), position.clone(), entries.into()).into())
        }
        Value::Event(_) => Ok(EventTerm::Chosen(position.clone(), entries.into()).into()),
        Value::Set(_) => Err(fault(at, "a variable cannot choose among sets")
            .mend("run through them, as in `exists i in 1..n: k == i and x in sets[i]`")),
        _ if sort == Sort::Bool => among(position, entries, sample, |entry| entry.bool_term(at)).map(Value::BoolTerm),
        _ if sort == Sort::Int => among(position, entries, sample, |entry| entry.int_term(at)).map(Value::IntTerm),
        _ if sort == Sort::Real => among(position, entries, sample, |entry| entry.real_term(at)).map(Value::RealTerm),
        _ if sort == Sort::String => {
            among(position, entries, sample, |entry| entry.string_term(at)).map(Value::StringTerm)
        }
        _ => among(position, entries, sample, |entry| entry.symbol_term(at)).map(Value::SymbolTerm),
    }
}
