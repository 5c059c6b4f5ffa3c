//! Instances of component types, with their attributes, ports and indices.

use tenon_network::{Component, Field, Instance};
use tenon_text::quoted;

use super::Evaluator;
use super::attachments::lacking;
use super::binders::unlisted;
use super::comparison::{compare, defined};
use super::index::choose;
use super::logic::all;
use crate::fault::{Fault, Located, Result, fault};
use crate::names::Pending;
use crate::syntax::{Form, Name, Node, Operator};
use crate::value::{Axis, InstanceTerm, Layout, Sort, Value};

impl<'a> Evaluator<'a> {
    /// The component type that `node` names, unless a generator hides it.
    pub fn component(&self, node: &'a Node) -> Option<(&'a str, Component)> {
        match &node.form {
            Form::Name(name) if self.local(name).is_none() => Some((name, self.network.component_named(name)?)),
            _ => None,
        }
    }

    /// `T[index]`.
    pub(super) fn instance_at(&mut self, owner: Component, subscripts: &'a [Option<Node>], at: usize) -> Result<Value> {
        let index = match subscripts {
            [Some(index)] if !matches!(index.form, Form::Range(_)) => index,
            [_] => return Err(unlisted(at)),
            _ => return Err(fault(at, "an instance has one index")),
        };
        let position = self.apart(|this| this.integer(index))?;
        if let Value::Int(position) = position {
            let description = self.network.description(owner).at(at)?;
            let (name, limit) = (description.name, description.limit);
            if !(1..=limit).contains(&position.try_into().unwrap_or(0)) {
                self.undefined(fault(
                    index.at,
                    format!("`{name}[{position}]` never exists: indices are in 1..{limit}"),
                ));
            }
        }
        Ok(owner.at(position.int_term(index.at)?).into())
    }

    /// `index(instance)`.
    pub(super) fn index_of(&mut self, node: &'a Node) -> Result<Value> {
        match self.value(node)? {
            value @ (Value::Instance(_) | Value::Undefined(_)) => {
                self.of_instance(&value, node.at, &|_, instance| Ok(Value::IntTerm(instance.index())))
            }
            other => Err(other.mismatch("an instance of a component type", node.at)),
        }
    }

    /// `x in T`, which holds if `x` exists.
    pub(super) fn is_instance_of(&self, x: &Value, component: Component, at: usize) -> Result<Value> {
        match x {
            Value::Instance(term) if term.component() != component => Err(mixed(at)),
            Value::Instance(_) | Value::Undefined(_) => defined(std::slice::from_ref(x), at).map(all),
            other => Err(other.mismatch(format_args!("{} before `in`", Sort::Instance), at)),
        }
    }

    /// `instance.name`.
    pub(super) fn instance_member(&mut self, owner: &Value, name: &Name) -> Result<Value> {
        self.of_instance(owner, name.at, &|this, instance| this.field(instance, name))
    }

    fn field(&mut self, instance: &Instance, name: &Name) -> Result<Value> {
        let (component, at) = (instance.component(), name.at);
        if let Some(field) = self.network.field_named(component, &name.text) {
            return read(instance, field, at);
        }
        let (description, fields) = (self.network.description(component).at(at)?, self.network.fields(component));
        self.effort.step(description.fields.len() as u64, at)?;
        let members = Layout::of(description.fields.iter().map(|field| &*field.0));
        if let Some((_, layout)) = members.iter().find(|member| member.0 == name.text) {
            return laid_out(instance, layout, &fields.at(at)?, at);
        }
        let mut waiting = self.scope.names.waiting.iter();
        let own = waiting.find(|field| *field.owner == *description.name && *field.name == *name.text);
        if let Some(Pending::Port { target, .. }) = own.map(|field| &field.kind) {
            let cause = format!("this port leads to {}, which is not declared so far", quoted(target));
            return Err(fault(at, cause).mend("declare both types before the constraints on the port"));
        } else if name.text == "index" {
            return Ok(Value::IntTerm(instance.index()));
        }
        let unknown = lacking(&quoted(&description.name), "attribute", name, members.iter().map(|member| member.0));
        Err(Box::new(Fault { undeclared: Some(name.text.to_string()), ..*unknown }))
    }

    /// What `ask` gives for the instance that `value` stands for, which may be undefined.
    fn of_instance(&mut self, value: &Value, at: usize, ask: &Ask<'_, 'a>) -> Result<Value> {
        let Value::Instance(term) = value else { return Ok(value.clone()) };
        match &**term {
            InstanceTerm::One(instance) => ask(self, instance),
            InstanceTerm::Chosen(_, position, entries) => {
                self.effort.step(entries.len() as u64, at)?;
                self.effort.descend(at)?;
                let answers = entries.iter().map(|entry| self.of_instance(entry, at, ask)).collect::<Result<_>>()?;
                self.effort.depth -= 1;
                choose(position, answers, at)
            }
        }
    }
}

type Ask<'k, 'a> = dyn Fn(&mut Evaluator<'a>, &Instance) -> Result<Value> + 'k;

fn read(instance: &Instance, field: Field, at: usize) -> Result<Value> {
    Ok(match field {
        Field::Int(attribute) => Value::IntTerm(instance.get(attribute)),
        Field::Bool(attribute) => Value::BoolTerm(instance.get(attribute)),
        Field::Symbol(attribute) => Value::SymbolTerm(instance.get(attribute)),
        Field::Port(port) => instance.follow(port).into(),
        _ => return Err(fault(at, "the language has no values of this attribute's sort")),
    })
}

fn laid_out(instance: &Instance, layout: &Layout, fields: &[Field], at: usize) -> Result<Value> {
    let rows = match layout {
        Layout::Field(position) => return read(instance, fields[*position], at),
        Layout::Array(rows) => rows,
    };
    let counts_from =
        |first: &i64| (0..).zip(rows).all(|(offset, row)| row.0.parse().ok() == first.checked_add(offset));
    let axis = match rows[0].0.parse().ok().filter(counts_from) {
        Some(first) => Axis::Range { first, length: rows.len() },
        None => Axis::Symbols(rows.iter().map(|row| row.0.into()).collect()),
    };
    Value::array(axis, rows.iter().map(|row| laid_out(instance, &row.1, fields, at)).collect::<Result<_>>()?, at)
}

/// `==` or `!=`.
pub(super) fn compare_instances(left: &InstanceTerm, sign: Operator, right: &InstanceTerm, at: usize) -> Result<Value> {
    match (left, right) {
        _ if left.component() != right.component() => Err(mixed(at)),
        (InstanceTerm::One(left), InstanceTerm::One(right)) => {
            Ok(Value::BoolTerm(if sign == Operator::Eq { left.eq(right) } else { left.ne(right) }))
        }
        (InstanceTerm::Chosen(_, position, entries), other) | (other, InstanceTerm::Chosen(_, position, entries)) => {
            let verdicts = entries.iter().map(|entry| compare(entry.clone(), sign, other.clone().into(), at));
            choose(position, verdicts.collect::<Result<_>>()?, at)
        }
    }
}

pub(super) fn mixed(at: usize) -> Box<Fault> {
    fault(at, "these instances are of different component types").mend("compare their attributes, or follow a port")
}

/// The fault of using the component type `name` as a value.
pub(super) fn valueless(name: &str, at: usize) -> Box<Fault> {
    fault(at, format!("`{name}` is a component type, and the number of its instances is not known")).mend(format!(
        "write `count({name})`, `{name}[1]`, or run through it, as in `forall x in {name}: …` and `sum(… for x in {name})`"
    ))
}
