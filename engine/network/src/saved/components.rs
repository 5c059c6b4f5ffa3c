//! Component types, and the operators on them, in a file.

use super::encode::Encoder;
use super::format::{ComponentEntry, Expression, FieldEntry, FieldValues, Operation};
use crate::components::{Catalog, Column, Fold, Generic};
use crate::expr::Term;
use crate::model::Model;
use crate::value::Sort;
use crate::values::Values;
use crate::{Component, Error, Network, Result, Symbol, Type};

pub fn entries(model: &Model) -> impl Iterator<Item = ComponentEntry> {
    let field = |column: &Column| {
        let values = Values::Codes(column.values.clone());
        let domain = match (column.target, &column.sort) {
            (Some(target), _) => FieldValues::Port(model.catalog.position(target)),
            (_, Sort::Bool) => FieldValues::Bool(bool::set(values, &model.interned)),
            (_, Sort::Symbol) => FieldValues::Symbol(Symbol::set(values, &model.interned)),
            _ => FieldValues::Int(column.values.ranges().into()),
        };
        FieldEntry { name: column.name.clone(), domain }
    };
    model.catalog.kinds.iter().map(move |kind| ComponentEntry {
        name: kind.name.clone(),
        limit: kind.limit as u64,
        fields: kind.columns.iter().map(field).collect(),
    })
}

pub fn component(catalog: &Catalog, position: usize) -> Result<Component> {
    catalog.kinds.get(position).map(|kind| kind.component).ok_or_else(|| {
        Error::Invalid(format!("it refers to components[{position}], and there are {}", catalog.kinds.len()))
    })
}

/// All types must be declared, since a port may point at a later one.
pub fn add_fields(network: &mut Network, position: usize, fields: Vec<FieldEntry>) -> Result<()> {
    let owner = component(&network.model.catalog, position)?;
    fields.into_iter().try_for_each(|FieldEntry { name, domain }| match domain {
        FieldValues::Bool(values) => network.add_attribute::<bool>(owner, &name, values).map(drop),
        FieldValues::Int(ranges) => network.add_attribute::<i64>(owner, &name, super::decode::set(ranges)?).map(drop),
        FieldValues::Symbol(names) => network.add_attribute::<Symbol>(owner, &name, names).map(drop),
        FieldValues::Port(target) => {
            network.add_port(owner, &name, component(&network.model.catalog, target)?).map(drop)
        }
    })
}

impl Encoder<'_> {
    pub fn generic(&self, op: Generic, terms: &[Term]) -> Operation {
        let catalog = &self.survey.model.catalog;
        let argument = |at: usize| -> Expression { self.expression(&terms[at]) };
        match op {
            Generic::Count(component) => Operation::Count(catalog.position(component)),
            Generic::Bound(binder) => {
                Operation::Bound(catalog.position(binder.component), self.survey.binders[&binder])
            }
            Generic::At(component) => Operation::At(catalog.position(component), argument(0)),
            Generic::Get(field) => {
                Operation::Get(argument(0), catalog.find_field(field).expect("posting checks fields").1)
            }
            Generic::Index => Operation::Index(argument(0)),
            Generic::Same => Operation::Eq([argument(0), argument(1)]),
            Generic::Over(fold, binder) => {
                let (kind, number) = (catalog.position(binder.component), self.survey.binders[&binder]);
                let condition = self.condition(&terms[0]);
                match fold {
                    Fold::All => Operation::ForAll(kind, number, condition),
                    Fold::Any => Operation::Exists(kind, number, condition),
                    Fold::Sum => Operation::SumOver(kind, number, condition, argument(1)),
                    Fold::Min => Operation::MinOver(kind, number, condition, argument(1)),
                    Fold::Max => Operation::MaxOver(kind, number, condition, argument(1)),
                }
            }
        }
    }
}
