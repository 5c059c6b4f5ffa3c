//! The declaration of a component type as plain data.

use std::fmt;

use tenon_domains::IntSet;

use super::{Column, Component};
use crate::value::Sort;
use crate::values::Values;
use crate::{Network, Result, Symbol, Type};

/// How a component type is declared. It displays in the model language, and compares across networks.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Description {
    /// Its name.
    pub name: String,
    /// The most instances that it can have.
    pub limit: u64,
    /// Its attributes and ports by name, oldest first.
    pub fields: Vec<(String, FieldDomain)>,
}

/// The values of an attribute or a port.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum FieldDomain {
    /// These integers.
    Int(IntSet),
    /// These Booleans.
    Bool(Vec<bool>),
    /// These symbols, sorted by name.
    Symbol(Vec<String>),
    /// The instances of the type of this name.
    Port(String),
}

impl Network {
    /// How `component` is declared.
    pub fn description(&self, component: Component) -> Result<Description> {
        let (catalog, interned) = (&self.model.catalog, &self.model.interned);
        let field = |column: &Column| {
            let values = Values::Codes(column.values.clone());
            let domain = match (column.target, &column.sort) {
                (Some(target), _) => FieldDomain::Port(catalog.kinds[catalog.position(target)].name.clone()),
                (_, Sort::Bool) => FieldDomain::Bool(bool::set(values, interned)),
                (_, Sort::Symbol) => {
                    let mut names = Symbol::set(values, interned);
                    names.sort_unstable();
                    FieldDomain::Symbol(names)
                }
                _ => FieldDomain::Int(column.values.clone()),
            };
            (column.name.clone(), domain)
        };
        let kind = catalog.kind(component)?;
        Ok(Description {
            name: kind.name.clone(),
            limit: kind.limit as u64,
            fields: kind.columns.iter().map(field).collect(),
        })
    }
}

impl fmt::Display for Description {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "component {} limit {} {{", self.name, self.limit)?;
        self.fields.iter().try_for_each(|(name, domain)| write!(f, " var {name}: {domain};"))?;
        f.write_str(" }")
    }
}

impl fmt::Display for FieldDomain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(values) => values.fmt(f),
            Self::Bool(values) => match values[..] {
                [] => f.write_str("{}"),
                [only] => write!(f, "{{{only}}}"),
                _ => f.write_str("bool"),
            },
            Self::Symbol(names) => write!(f, "{{{}}}", names.join(", ")),
            Self::Port(target) => f.write_str(target),
        }
    }
}
