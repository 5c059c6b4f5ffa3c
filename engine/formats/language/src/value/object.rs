//! Objects of plugins.

use std::fmt;
use std::sync::Arc;

use tenon_network::declaration::{Declaration, ObjectType, declaration_of};
use tenon_network::{Expr, Object, Plugin};

use super::Value;

/// A type of an opened plugin.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ObjectKind {
    pub plugin: Plugin,
    /// Its position among the plugin's types.
    pub position: usize,
}

/// An expression whose value is an object.
#[derive(Clone, Debug)]
pub(crate) struct ObjectTerm {
    pub kind: ObjectKind,
    pub which: Which,
}

#[derive(Clone, Debug)]
pub(crate) enum Which {
    One(Expr<Object>),
    /// The entry at a position that counts from 1. Whatever is asked of it is asked of each entry, so that
    /// `parts[i].price` chooses among the prices that the parts have anyway.
    Chosen(Expr<i64>, Arc<[Value]>),
}

/// What a plugin in a session declares.
pub(crate) fn declared(plugin: &Plugin) -> &Declaration {
    declaration_of(plugin).expect("a session opens a plugin before it names it")
}

impl ObjectKind {
    pub fn named(plugin: &Plugin, name: &str) -> Option<Self> {
        let position = declared(plugin).types.iter().position(|kind| kind.name == name)?;
        Some(Self { plugin: plugin.clone(), position })
    }

    pub fn declaration(&self) -> &ObjectType {
        &declared(&self.plugin).types[self.position]
    }

    /// The name of the attribute that is its key, if one is.
    pub fn key(&self) -> Option<&str> {
        let ObjectType { attributes, key, .. } = self.declaration();
        key.map(|key| &*declared(&self.plugin).relations[attributes[key]].name)
    }

    /// An object of this type that is undefined.
    pub fn nothing(&self) -> Value {
        self.term(Which::Chosen(0.into(), Arc::default()))
    }

    pub fn term(&self, which: Which) -> Value {
        Value::Object(Arc::new(ObjectTerm { kind: self.clone(), which }))
    }
}

impl fmt::Display for ObjectKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.plugin.name(), self.declaration().name)
    }
}
