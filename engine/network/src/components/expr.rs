//! Generic expressions: those that speak of the instances of a type, however many there are.

use std::any::TypeId;

use super::survey::FreeBinders;
use super::{Attribute, Catalog, Component, FieldId, Port};
use crate::expr::{Node, Op, Term};
use crate::slab::new_stamp;
use crate::{Error, Expr, Result, Type};

/// An operator on components. The value of an instance is its index.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Generic {
    Count(Component),
    /// The instance that the nearest enclosing [`Over`](Self::Over) of this binder is at.
    Bound(Binder),
    /// The instance with the index that the argument gives.
    At(Component),
    /// An attribute of the argument, or the instance that its port points at.
    Get(FieldId),
    Index,
    /// Whether two instances are one.
    Same,
    /// The arguments are a condition and, unless the result is one, a value.
    Over(Fold, Binder),
}

/// How the results for all instances make one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Fold {
    All,
    Any,
    Sum,
    Min,
    Max,
}

impl Generic {
    pub fn of(self, arguments: impl IntoIterator<Item = Term>) -> Term {
        Term::apply(Op::Generic(Box::new(self)), arguments)
    }

    pub fn is_boolean(self) -> bool {
        matches!(self, Self::Same | Self::Over(Fold::All | Fold::Any, _))
    }
}

impl Term {
    /// Its operator and arguments, if the operator is generic.
    pub(crate) fn as_generic(&self) -> Option<(Generic, &[Self])> {
        let Self::Node(node) = self else { return None };
        if let Op::Generic(op) = &node.op { Some((**op, &node.arguments)) } else { None }
    }
}

/// An expression for one instance of a component type.
#[derive(Clone, Debug)]
pub struct Instance {
    component: Component,
    value: Expr<i64>,
}

impl Instance {
    fn new(component: Component, op: Generic, argument: Option<Term>) -> Self {
        Self { component, value: Expr::new(op.of(argument)) }
    }

    fn term(&self) -> Term {
        self.value.term.clone()
    }

    /// Its type.
    pub fn component(&self) -> Component {
        self.component
    }

    /// The value of its `attribute`. A Boolean one is false if the instance is undefined.
    pub fn get<T: Type>(&self, attribute: Attribute<T>) -> Expr<T> {
        let value = Expr::<i64>::new(Generic::Get(attribute.0).of([self.term()]));
        Expr::new(if TypeId::of::<T>() == TypeId::of::<bool>() { value.eq(1).term } else { value.term })
    }

    /// The instance that its `port` points at.
    pub fn follow(&self, port: Port) -> Self {
        Self::new(port.target(), Generic::Get(port.0), Some(self.term()))
    }

    /// Its place among the instances of its type, from 1. Using it makes their order matter, which slows search.
    pub fn index(&self) -> Expr<i64> {
        Expr::new(Generic::Index.of([self.term()]))
    }

    /// Whether both are one instance. They must be of one type.
    pub fn eq(&self, other: &Self) -> Expr<bool> {
        Expr::new(Generic::Same.of([self.term(), other.term()]))
    }

    /// Whether both are defined, and are different instances of one type.
    pub fn ne(&self, other: &Self) -> Expr<bool> {
        let doubtful = [self, other].into_iter().filter(|instance| !is_always_defined(&instance.value.term));
        doubtful.fold(!self.eq(other), |differ, instance| differ & instance.eq(instance))
    }
}

fn is_always_defined(mut instance: &Term) -> bool {
    while let Some((Generic::Get(_), [owner])) = instance.as_generic() {
        instance = owner;
    }
    matches!(instance.as_generic(), Some((Generic::Bound(_), _)))
}

/// A variable that ranges over the instances of a type, for callers that cannot build a body in a closure.
///
/// Build the body from [`instance`](Self::instance), and close it with one of the other methods. Posting an expression
/// in which it is left open is an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Binder {
    pub(crate) component: Component,
    pub(crate) stamp: u64,
}

impl Binder {
    /// The instance that it stands for.
    pub fn instance(self) -> Instance {
        Instance::new(self.component, Generic::Bound(self), None)
    }

    /// Whether `body` holds for each instance.
    pub fn all(self, body: impl Into<Expr<bool>>) -> Expr<bool> {
        Expr::new(Generic::Over(Fold::All, self).of([body.into().term]))
    }

    /// Whether `body` holds for some instance.
    pub fn any(self, body: impl Into<Expr<bool>>) -> Expr<bool> {
        Expr::new(Generic::Over(Fold::Any, self).of([body.into().term]))
    }

    /// How many instances pass `filter`.
    pub fn count(self, filter: impl Into<Expr<bool>>) -> Expr<i64> {
        self.sum(filter, 1)
    }

    /// The sum of `value` over the instances that pass `filter`. It is undefined if one of those values is.
    pub fn sum(self, filter: impl Into<Expr<bool>>, value: impl Into<Expr<i64>>) -> Expr<i64> {
        self.fold(Fold::Sum, filter.into(), value.into())
    }

    /// The least `value` among the instances that pass `filter`. It is undefined if none does.
    pub fn min(self, filter: impl Into<Expr<bool>>, value: impl Into<Expr<i64>>) -> Expr<i64> {
        self.fold(Fold::Min, filter.into(), value.into())
    }

    /// The greatest `value` among the instances that pass `filter`. It is undefined if none does.
    pub fn max(self, filter: impl Into<Expr<bool>>, value: impl Into<Expr<i64>>) -> Expr<i64> {
        self.fold(Fold::Max, filter.into(), value.into())
    }

    fn fold(self, fold: Fold, filter: Expr<bool>, value: Expr<i64>) -> Expr<i64> {
        Expr::new(Generic::Over(fold, self).of([filter.term, value.term]))
    }
}

impl Component {
    /// How many instances there are.
    pub fn count(self) -> Expr<i64> {
        Expr::new(Generic::Count(self).of([]))
    }

    /// The instance with this index, from 1. It is undefined if there is none. Using it makes their order matter.
    pub fn at(self, index: impl Into<Expr<i64>>) -> Instance {
        Instance::new(self, Generic::At(self), Some(index.into().term))
    }

    /// A new variable over the instances.
    pub fn bind(self) -> Binder {
        Binder { component: self, stamp: new_stamp() }
    }

    /// Whether `body` holds for each instance.
    pub fn all(self, body: impl FnOnce(Instance) -> Expr<bool>) -> Expr<bool> {
        let binder = self.bind();
        binder.all(body(binder.instance()))
    }

    /// Whether `body` holds for some instance.
    pub fn any(self, body: impl FnOnce(Instance) -> Expr<bool>) -> Expr<bool> {
        let binder = self.bind();
        binder.any(body(binder.instance()))
    }

    /// For how many instances `body` holds.
    pub fn count_where(self, body: impl FnOnce(Instance) -> Expr<bool>) -> Expr<i64> {
        let binder = self.bind();
        binder.count(body(binder.instance()))
    }

    /// The sum of `body` over the instances.
    pub fn sum(self, body: impl FnOnce(Instance) -> Expr<i64>) -> Expr<i64> {
        self.fold(Fold::Sum, body)
    }

    /// The least value of `body` among the instances. It is undefined if there are none.
    pub fn min(self, body: impl FnOnce(Instance) -> Expr<i64>) -> Expr<i64> {
        self.fold(Fold::Min, body)
    }

    /// The greatest value of `body` among the instances. It is undefined if there are none.
    pub fn max(self, body: impl FnOnce(Instance) -> Expr<i64>) -> Expr<i64> {
        self.fold(Fold::Max, body)
    }

    fn fold(self, fold: Fold, body: impl FnOnce(Instance) -> Expr<i64>) -> Expr<i64> {
        let binder = self.bind();
        binder.fold(fold, true.into(), body(binder.instance()))
    }
}

impl Catalog {
    /// The type of a term that stands for an instance.
    pub fn type_of(&self, instance: &Term) -> Result<Component> {
        let component = match instance.as_generic() {
            Some((Generic::Bound(Binder { component, .. }) | Generic::At(component), _)) => Some(component),
            Some((Generic::Get(field), _)) => self.column(field)?.target,
            _ => None,
        };
        component.ok_or_else(|| Error::Invalid("an instance is bound, picked by index, or reached by a port".into()))
    }

    /// Checks one generic node, whose arguments are checked.
    pub fn admit(&self, op: Generic, node: &Node) -> Result<()> {
        let type_of = |at: usize| self.kind(self.type_of(&node.arguments[at])?);
        match op {
            Generic::Count(component)
            | Generic::At(component)
            | Generic::Bound(Binder { component, .. })
            | Generic::Over(_, Binder { component, .. }) => self.find(component).map(drop),
            Generic::Index => type_of(0).map(drop),
            Generic::Get(field) => match (type_of(0)?, self.column(field)?) {
                (kind, _) if kind.component == field.owner => Ok(()),
                (kind, column) => Err(Error::Invalid(format!(
                    "`{}.{}` is read from an instance of `{}`",
                    self.kind(field.owner)?.name,
                    column.name,
                    kind.name
                ))),
            },
            Generic::Same => match (type_of(0)?, type_of(1)?) {
                (a, b) if a.component == b.component => Ok(()),
                (a, b) => Err(Error::Invalid(format!("instances of `{}` and `{}` cannot be compared", a.name, b.name))),
            },
        }
    }
}

/// Checks a whole generic term, whose nodes are checked.
pub(crate) fn admit(catalog: &Catalog, term: &Term) -> Result<()> {
    if term.has_algebra() {
        return Err(Error::Invalid("one constraint cannot speak of both components and algebraic variables".into()));
    }
    let Some(binder) = FreeBinders::default().of(term).first().copied() else { return Ok(()) };
    let name = &catalog.kind(binder.component)?.name;
    Err(Error::Invalid(format!("an instance of `{name}` is used outside the expression that binds it")))
}
