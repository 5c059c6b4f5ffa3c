//! Declaring component types, their attributes and their ports.

use std::any::TypeId;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::sync::Arc;

use tenon_domains::{IntSet, MAX_INT};

use super::survey::Survey;
use crate::expr::Term;
use crate::history::Edit;
use crate::slab::new_stamp;
use crate::value::{Listing, Sort};
use crate::{Constraint, Domain, Error, Network, Result, Symbol, Type};

/// A type of component. How many instances it has is part of a solution.
///
/// ```
/// # use tenon_network::*;
/// let mut net = Network::new();
/// let (rack, card) = (net.component("Rack", 100_000)?, net.component("Card", 100_000)?);
/// let slots = net.add_attribute::<i64>(rack, "slots", [4, 8])?;
/// let home = net.add_port(card, "rack", rack)?;
/// net.post(card.count().eq(19))?;
/// net.post(rack.all(|r| card.count_where(|c| c.follow(home).eq(&r)).le(r.get(slots))))?;
/// net.minimize(rack.count())?;
///
/// let answer = net.solve()?;
/// assert_eq!(answer.status(), Status::Optimal);
/// assert_eq!(answer.solutions()[0].instances(rack)?.len(), 3);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Component(u64);

/// An attribute or a port.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct FieldId {
    pub owner: Component,
    stamp: u64,
}

/// A variable of type `T` that each instance of one component type has.
pub struct Attribute<T>(pub(super) FieldId, PhantomData<fn() -> T>);

impl<T> Clone for Attribute<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Attribute<T> {}

impl<T> PartialEq for Attribute<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> Eq for Attribute<T> {}

impl<T> Hash for Attribute<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl<T> fmt::Debug for Attribute<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Attribute#{}", self.0.stamp)
    }
}

/// A connection from each instance of one component type to an instance that exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Port(pub(super) FieldId, Component);

impl Port {
    /// The type that it points at.
    pub fn target(self) -> Component {
        self.1
    }
}

/// An attribute or a port of any type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Field {
    /// An attribute that holds an integer.
    Int(Attribute<i64>),
    /// An attribute that holds a Boolean.
    Bool(Attribute<bool>),
    /// An attribute that holds a symbol.
    Symbol(Attribute<Symbol>),
    /// A port.
    Port(Port),
}

/// The declaration of a field.
#[derive(Clone)]
pub(crate) struct Column {
    pub id: FieldId,
    pub name: String,
    pub sort: Sort,
    /// For a port, the indices that its target may have.
    pub values: IntSet,
    pub target: Option<Component>,
}

impl Column {
    fn field(&self) -> Field {
        match (self.target, &self.sort) {
            (Some(target), _) => Field::Port(Port(self.id, target)),
            (_, Sort::Bool) => Field::Bool(Attribute(self.id, PhantomData)),
            (_, Sort::Symbol) => Field::Symbol(Attribute(self.id, PhantomData)),
            _ => Field::Int(Attribute(self.id, PhantomData)),
        }
    }
}

/// The declaration of a type.
#[derive(Clone)]
pub(crate) struct Kind {
    pub component: Component,
    pub name: String,
    pub limit: i64,
    pub columns: Vec<Column>,
}

/// The types of a model, oldest first. Inside, a type goes by its position here.
#[derive(Clone, Default)]
pub(crate) struct Catalog {
    pub kinds: Vec<Kind>,
}

impl Catalog {
    pub fn is_empty(&self) -> bool {
        self.kinds.is_empty()
    }

    pub fn find(&self, component: Component) -> Result<usize> {
        self.kinds.binary_search_by_key(&component, |kind| kind.component).map_err(|_| Error::UnknownComponent)
    }

    pub fn kind(&self, component: Component) -> Result<&Kind> {
        Ok(&self.kinds[self.find(component)?])
    }

    /// The positions of a field's type, and of the field in it.
    pub fn find_field(&self, id: FieldId) -> Result<(usize, usize)> {
        let kind = self.find(id.owner)?;
        let column = self.kinds[kind].columns.binary_search_by_key(&id.stamp, |column| column.id.stamp);
        Ok((kind, column.map_err(|_| Error::UnknownComponent)?))
    }

    pub fn column(&self, id: FieldId) -> Result<&Column> {
        self.find_field(id).map(|(kind, column)| &self.kinds[kind].columns[column])
    }

    /// The position of a type that an admitted term or a port refers to.
    pub fn position(&self, component: Component) -> usize {
        self.find(component).expect("what refers to a type is removed with it")
    }

    pub fn named(&self, name: &str) -> Option<Component> {
        self.kinds.iter().find(|kind| !name.is_empty() && kind.name == name).map(|kind| kind.component)
    }

    /// Each port, as the positions of its type, of its column and of its target.
    pub fn ports(&self) -> impl Iterator<Item = (usize, usize, usize)> {
        self.kinds.iter().enumerate().flat_map(move |(source, kind)| {
            let columns = kind.columns.iter().enumerate();
            columns.filter_map(move |(at, column)| Some((source, at, self.position(column.target?))))
        })
    }
}

impl Network {
    /// Adds a type of component with at most `limit` instances. A high limit costs nothing until it is used.
    pub fn component(&mut self, name: &str, limit: u64) -> Result<Component> {
        self.model.unused(name)?;
        if limit > MAX_INT as u64 {
            return Err(Error::OutOfRange(limit.to_string()));
        }
        let component = Component(new_stamp());
        let kind = Kind { component, name: name.into(), limit: limit as i64, columns: Vec::new() };
        self.edit_catalog(|catalog| catalog.kinds.push(kind));
        Ok(component)
    }

    /// Gives each instance of `component` a variable over `values`, which are integers, Booleans or symbols.
    pub fn add_attribute<T: Type>(
        &mut self,
        component: Component,
        name: &str,
        values: impl Domain<T>,
    ) -> Result<Attribute<T>> {
        let sorts = [
            (TypeId::of::<i64>(), Sort::Int),
            (TypeId::of::<bool>(), Sort::Bool),
            (TypeId::of::<Symbol>(), Sort::Symbol),
        ];
        let Some((_, sort)) = sorts.into_iter().find(|known| known.0 == TypeId::of::<T>()) else {
            return Err(Error::Invalid(format!("an attribute holds integers, Booleans or symbols, not {}", T::PLURAL)));
        };
        self.add_column(component, name, sort, values.listing(), None).map(|id| Attribute(id, PhantomData))
    }

    /// Connects each instance of `component` to one instance of `target`, which may be the same type.
    pub fn add_port(&mut self, component: Component, name: &str, target: Component) -> Result<Port> {
        let indices = Listing::Ints((1..=self.model.catalog.kind(target)?.limit).into());
        self.add_column(component, name, Sort::Int, indices, Some(target)).map(|id| Port(id, target))
    }

    fn add_column(
        &mut self,
        owner: Component,
        name: &str,
        sort: Sort,
        values: Listing,
        target: Option<Component>,
    ) -> Result<FieldId> {
        let at = self.model.catalog.find(owner)?;
        if self.field_named(owner, name).is_some() {
            return Err(Error::NameInUse(format!("{}.{name}", self.model.catalog.kinds[at].name)));
        }
        let values = values.encode(&sort, &mut self.model.interned)?.codes().cloned().unwrap_or_default();
        let id = FieldId { owner, stamp: new_stamp() };
        self.edit_catalog(|catalog| {
            catalog.kinds[at].columns.push(Column { id, name: name.into(), sort, values, target })
        });
        Ok(id)
    }

    /// Removes a type, with the constraints that mention it, and the objective if that does. It is an error if
    /// another type has a port to it.
    pub fn remove_component(&mut self, component: Component) -> Result<()> {
        let catalog = self.model.catalog.clone();
        let at = catalog.find(component)?;
        if let Some((source, column, _)) = catalog.ports().find(|port| port.2 == at && port.0 != at) {
            let (source, target) = (&catalog.kinds[source], &catalog.kinds[at].name);
            let port = format!("{}.{}", source.name, source.columns[column].name);
            return Err(Error::Invalid(format!("`{target}` cannot be removed while the port `{port}` points at it")));
        }
        for constraint in self.constraints().into_iter().rev() {
            if self.components_of(constraint)?.contains(&component) {
                self.retract(constraint)?;
            }
        }
        if self.model.objective.as_ref().is_some_and(|objective| self.mentioned(&objective.term).contains(&component)) {
            self.clear_objective();
        }
        self.edit_catalog(|catalog| _ = catalog.kinds.remove(at));
        Ok(())
    }

    fn edit_catalog(&mut self, change: impl FnOnce(&mut Catalog)) {
        let mut catalog = Catalog::clone(&self.model.catalog);
        change(&mut catalog);
        self.edit(Edit::SetCatalog(Arc::new(catalog)));
    }

    /// All component types, oldest first.
    pub fn components(&self) -> Vec<Component> {
        self.model.catalog.kinds.iter().map(|kind| kind.component).collect()
    }

    /// The component type called `name`.
    pub fn component_named(&self, name: &str) -> Option<Component> {
        self.model.catalog.named(name)
    }

    /// The name of `component`.
    pub fn component_name(&self, component: Component) -> Result<&str> {
        Ok(&self.model.catalog.kind(component)?.name)
    }

    /// The attributes and ports of `component`, oldest first.
    pub fn fields(&self, component: Component) -> Result<Vec<Field>> {
        Ok(self.model.catalog.kind(component)?.columns.iter().map(Column::field).collect())
    }

    /// The attribute or port of `component` called `name`.
    pub fn field_named(&self, component: Component, name: &str) -> Option<Field> {
        let columns = &self.model.catalog.kind(component).ok()?.columns;
        columns.iter().find(|column| !name.is_empty() && column.name == name).map(Column::field)
    }

    /// The component types that `constraint` mentions or reaches through a port, oldest first.
    pub fn components_of(&self, constraint: Constraint) -> Result<Vec<Component>> {
        Ok(self.mentioned(&self.model.constraints.get(constraint.0).ok_or(Error::UnknownConstraint)?.term))
    }

    fn mentioned(&self, term: &Term) -> Vec<Component> {
        let mut survey = Survey::new(&self.model);
        survey.add_value(term);
        self.components().into_iter().zip(survey.is_mentioned).filter_map(|(kind, is)| is.then_some(kind)).collect()
    }
}

/// Whether the order of the instances of `component` means nothing, since no constraint or objective uses their indices.
pub fn is_interchangeable(network: &Network, component: Component) -> Result<bool> {
    Ok(Survey::of_model(&network.model).pinned[network.model.catalog.find(component)?] == 0)
}
