//! What a plugin says about itself.

use std::ffi::c_void;

use crate::{Call, Slice, Text};

/// A named group of relations.
#[repr(C)]
pub struct Plugin {
    /// The name that models use.
    pub name: Text<'static>,
    /// A description for people.
    pub doc: Text<'static>,
    /// The relations, with distinct names.
    pub relations: Slice<'static, Relation>,
    /// Gives this plugin's table for the named extension, or null. `None` means that it has none at all.
    pub extension: Option<unsafe extern "C" fn(plugin: &Plugin, name: Text<'_>) -> *const c_void>,
}

/// A function, seen as a relation between its arguments and its value.
#[repr(C)]
pub struct Relation {
    /// The function's name.
    pub name: Text<'static>,
    /// A description for people.
    pub doc: Text<'static>,
    /// The arguments in order, and then the value.
    pub variables: Slice<'static, Variable>,
    /// The methods that together define the relation.
    pub methods: Slice<'static, Method>,
}

/// An argument of a relation, or its value.
#[repr(C)]
pub struct Variable {
    /// The name, for messages.
    pub name: Text<'static>,
    /// The name of a type that the plugin declares, or nothing for a plain value of its kind.
    pub type_name: Text<'static>,
    /// What its values are.
    pub kind: Kind,
}

/// Computes what one variable of a relation can be from the domains of some of its variables.
#[repr(C)]
pub struct Method {
    /// The name, for messages.
    pub name: Text<'static>,
    /// What it reads, in the order of a call's arguments. This may include the variable that it gives.
    pub reads: Slice<'static, Port>,
    /// What it computes.
    pub gives: Port,
    /// What else the host may rely on.
    pub promises: Promises,
    pub(crate) context: *const c_void,
    pub(crate) call: Call,
}

// SAFETY: `Method::new` requires that the context can be used from any thread.
unsafe impl Send for Method {}
// SAFETY: as above.
unsafe impl Sync for Method {}

impl Method {
    /// Describes a method.
    ///
    /// # Safety
    ///
    /// For as long as the method exists, it must be sound to run `call` with `context` and any arguments, from
    /// several threads at once.
    pub const unsafe fn new(
        name: &'static str,
        reads: &'static [Port],
        gives: Port,
        promises: Promises,
        context: *const c_void,
        call: Call,
    ) -> Self {
        Self { name: Text::new(name), reads: Slice::new(reads), gives, promises, context, call }
    }
}

/// A set of bits, each a fact about a method. A host ignores those that it does not know.
#[repr(transparent)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Promises(pub u32);

impl Promises {
    /// The empty set.
    pub const NONE: Self = Self(0);
    /// The method never ends with "no value" or "cannot tell".
    pub const ALWAYS_ANSWERS: Self = Self(1);

    /// Whether all of `other` are made.
    pub const fn include(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }
}

/// One place in a method's signature.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Port {
    /// An index into [`Relation::variables`].
    pub variable: u32,
    /// How the variable's domain is passed.
    pub form: Form,
}

/// The type of a variable's values.
#[repr(transparent)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kind(pub u32);

impl Kind {
    /// Passed as the integers 0 and 1.
    pub const BOOL: Self = Self(1);
    /// Signed 64-bit integers.
    pub const INT: Self = Self(2);
}

/// The shape in which a domain crosses the boundary.
#[repr(transparent)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Form(pub u32);

impl Form {
    /// One value, in both of a [`Datum`](crate::Datum)'s words.
    pub const SINGLETON: Self = Self(1);
    /// The least and the greatest value, both included. A result whose ends are crossed is empty.
    pub const INTERVAL: Self = Self(2);
}
