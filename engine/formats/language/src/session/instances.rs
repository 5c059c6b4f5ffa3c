//! Instances in answers, and in `show` and `options`.

use std::sync::Arc;

use tenon_network::{Expr, FieldDomain, IntSet, MAX_INT, MIN_INT, Network, Options};

use super::query::domain;
use super::{Domain, Reply, Session, Tree};
use crate::eval::Variable;
use crate::fault::{Faults, Located, Result, fault};
use crate::syntax::{Form, Node, Quoted};
use crate::value::{InstanceTerm, Layout, Value};

impl<T: Clone> Tree<T> {
    /// The list of a type's instances. Each of `rows` has a value for each of the fields that are called `names`.
    pub fn instances(names: &[Arc<str>], rows: impl IntoIterator<Item = impl IntoIterator<Item = T>>) -> Self {
        let layout = Layout::of(names.iter().map(|name| &**name));
        let members: Vec<(Arc<str>, &Layout)> = layout.iter().map(|(name, part)| (Arc::from(*name), part)).collect();
        let record = |row: Vec<T>| {
            Self::Record(members.iter().map(|(name, part)| (name.clone(), Self::laid_out(part, &row))).collect())
        };
        Self::List(rows.into_iter().map(|row| record(row.into_iter().collect())).collect())
    }

    fn laid_out(layout: &Layout, row: &[T]) -> Self {
        match layout {
            Layout::Field(position) => row.get(*position).cloned().map_or(Self::Missing, Self::Leaf),
            Layout::Array(items) => Self::List(items.iter().map(|(_, item)| Self::laid_out(item, row)).collect()),
        }
    }
}

impl Session {
    /// Whether `show` and `options` take `node` as an expression about instances, and not as variables.
    pub(super) fn is_about_instances(&mut self, node: &Node) -> bool {
        match &node.form {
            Form::Member(member) => self.is_about_instances(&member.base),
            Form::Index(array, _) => self.is_about_instances(array),
            Form::Call(_, arguments) => arguments.iter().any(|argument| self.evaluator().is_generic(argument)),
            _ => self.evaluator().component(node).is_some(),
        }
    }

    /// The values of `subject` where it is defined. A type stands for its count, and an instance for its index.
    pub(super) fn instance_domain(&mut self, subject: &Quoted, is_exact: bool) -> Result<Reply, Faults> {
        let (node, at) = (&subject.node, subject.node.at);
        self.evaluator().resolve([node], None)?;
        let (options, declared) = (self.options()(), self.declared_values(node)?);
        let (name, entries) = match self.evaluator().component(node) {
            Some((name, component)) => {
                (format!("count({name})"), vec![(Value::IntTerm(component.count()), Default::default())])
            }
            None => (subject.text.to_owned(), self.evaluator().reached(node)?),
        };
        let mut complete = true;
        let values = self.temporarily(|Self { network, .. }| -> Result<Domain> {
            let stand_in = variable_for(network, declared, entries.first().map(|entry| &entry.0)).at(at)?;
            let taken = entries.into_iter().map(|(entry, reach)| {
                reach.quantify(Value::BoolTerm(equals(&stand_in, entry, at)?), true, at)?.bool_term(at)
            });
            network.post(Expr::any(taken.collect::<Result<Vec<_>>>()?)).at(at)?;
            settled(network, &stand_in, &options, is_exact, &mut complete, at)
        })?;
        Ok(Reply::Domain { name, domain: Tree::Leaf(values), complete: is_exact.then_some(complete) })
    }

    /// Those of the attribute or the port that `node` ends in, if it does.
    fn declared_values(&mut self, node: &Node) -> Result<Option<FieldDomain>> {
        let member = match &node.form {
            Form::Index(array, _) => return self.declared_values(array),
            Form::Member(member) => member,
            _ => return Ok(None),
        };
        let owners = self.evaluator().reached(&member.base)?;
        let Some((Value::Instance(owner), _)) = owners.first() else { return Ok(None) };
        let mut fields = self.network.description(owner.component()).at(node.at)?.fields.into_iter();
        Ok(fields.find(|(name, _)| name.split('[').next() == Some(&member.name.text)).map(|field| field.1))
    }
}

fn variable_for(
    network: &mut Network,
    declared: Option<FieldDomain>,
    sample: Option<&Value>,
) -> tenon_network::Result<Variable> {
    match (declared, sample) {
        (Some(FieldDomain::Int(values)), _) => network.int("", values).map(Variable::Int),
        (Some(FieldDomain::Symbol(names)), _) => network.symbol("", names).map(Variable::Symbol),
        (_, Some(Value::Bool(_) | Value::BoolTerm(_))) => network.bool("").map(Variable::Bool),
        (_, Some(Value::Instance(term))) => {
            let limit = network.description(term.component())?.limit;
            network.int("", 1..=limit as i64).map(Variable::Int)
        }
        _ => network.int("", IntSet::from(MIN_INT..=MAX_INT)).map(Variable::Int),
    }
}

fn equals(stand_in: &Variable, entry: Value, at: usize) -> Result<Expr<bool>> {
    Ok(match (stand_in, entry) {
        (Variable::Symbol(var), entry) => var.eq(entry.symbol_term(at)?),
        (Variable::Int(var), Value::Instance(term)) => match &*term {
            InstanceTerm::One(instance) => var.eq(instance.index()),
            InstanceTerm::Chosen(..) => return Err(fault(at, "expected one port, but this depends on a variable")),
        },
        (var, entry) => var.clone().value().int_term(at)?.eq(entry.int_term(at)?),
    })
}

fn settled(
    network: &mut Network,
    stand_in: &Variable,
    options: &Options,
    is_exact: bool,
    complete: &mut bool,
    at: usize,
) -> Result<Domain> {
    if !is_exact && network.propagate_with(options).at(at)? == tenon_network::Consistency::Unknown {
        return Err(super::query::unfinished(at));
    }
    domain(network, stand_in.any(), is_exact.then_some(options), complete, at)
}
