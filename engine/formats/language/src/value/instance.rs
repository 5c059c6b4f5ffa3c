//! Instances of component types.

use std::sync::Arc;

use tenon_network::{Component, Expr, Instance};

use super::{MAX_DIMENSIONS, Value};

/// An expression whose value is an instance.
#[derive(Clone, Debug)]
pub(crate) enum InstanceTerm {
    One(Instance),
    /// The entry at a position that counts from 1. Whatever is asked of it is asked of each entry, so that no index is
    /// used, and the instances stay interchangeable.
    Chosen(Component, Expr<i64>, Arc<[Value]>),
}

impl InstanceTerm {
    pub fn component(&self) -> Component {
        match self {
            Self::One(instance) => instance.component(),
            Self::Chosen(component, ..) => *component,
        }
    }
}

impl From<InstanceTerm> for Value {
    fn from(term: InstanceTerm) -> Self {
        Self::Instance(Arc::new(term))
    }
}

impl From<Instance> for Value {
    fn from(instance: Instance) -> Self {
        InstanceTerm::One(instance).into()
    }
}

/// How the fields of a type make up one of its members. The network knows the entries of an array as `port[1,2]`.
pub(crate) enum Layout<'n> {
    /// The position of a field.
    Field(usize),
    /// Each index, with its entry or row.
    Array(Vec<(&'n str, Self)>),
}

impl<'n> Layout<'n> {
    /// The members of a type whose fields have these names.
    pub fn of(names: impl IntoIterator<Item = &'n str>) -> Vec<(&'n str, Self)> {
        let steps = |name: &'n str| match name.strip_suffix(']') {
            Some(entry) => entry.splitn(MAX_DIMENSIONS + 1, ['[', ',']).collect(),
            None => vec![name],
        };
        Self::below(&names.into_iter().map(steps).enumerate().collect::<Vec<_>>(), 0)
    }

    fn below(fields: &[(usize, Vec<&'n str>)], depth: usize) -> Vec<(&'n str, Self)> {
        let goes_on = |steps: &[&str]| steps.len() > depth + 1;
        let groups = fields.chunk_by(|(_, a), (_, b)| a[depth] == b[depth] && goes_on(a) && goes_on(b));
        let member = |group: &[(usize, Vec<&'n str>)]| {
            let (position, steps) = &group[0];
            let layout =
                if goes_on(steps) { Self::Array(Self::below(group, depth + 1)) } else { Self::Field(*position) };
            (steps[depth], layout)
        };
        groups.map(member).collect()
    }
}
