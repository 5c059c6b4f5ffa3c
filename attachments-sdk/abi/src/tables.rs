//! What a plugin says about itself.

use std::ffi::c_void;

use crate::{Call, Form, Host, Kind, Promises, Slice, Status, Text};

/// The position that stands for "none".
pub const NONE: u32 = u32::MAX;

/// Gives the table of the named extension, or null.
pub type Extension = unsafe extern "C" fn(context: *const c_void, name: Text<'_>) -> *const c_void;

/// Opens a plugin. Each setting is a name and a value. Relative paths start at `folder`, which is in the bytes of the
/// operating system on Unix and in UTF-8 elsewhere. On success it stores the new instance in `instance`.
pub type Open = unsafe extern "C" fn(
    context: *const c_void,
    settings: Slice<[Text; 2]>,
    folder: Slice<u8>,
    instance: &mut *const Instance,
    host: &mut Host,
) -> Status;

/// A plugin that has not been opened.
#[repr(C)]
pub struct Plugin {
    /// The name that models use.
    pub name: Text<'static>,
    /// A description for people.
    pub doc: Text<'static>,
    /// The settings that it takes. The host passes no others, none twice, and all that are required.
    pub settings: Slice<'static, Setting>,
    /// What the functions below are given.
    pub context: *const c_void,
    /// Makes an instance.
    pub open: Open,
    /// Its extensions, if it has any.
    pub extension: Option<Extension>,
}

/// A setting that a plugin takes.
#[repr(C)]
pub struct Setting {
    /// The name that models use.
    pub name: Text<'static>,
    /// A description for people.
    pub doc: Text<'static>,
    /// 1 if it must be given, and otherwise 0.
    pub is_required: u32,
}

/// An opened plugin.
#[repr(C)]
pub struct Instance {
    /// The relations. Those with the same owner have distinct names.
    pub relations: Slice<'static, Relation>,
    /// The types, with distinct names.
    pub types: Slice<'static, ObjectType>,
    /// What the functions below are given.
    pub context: *const c_void,
    /// Makes it forget what it knows of the world. Its tables and objects stay valid.
    pub refresh: unsafe extern "C" fn(context: *const c_void, host: &mut Host) -> Status,
    /// Takes back the handle of an object.
    pub release: unsafe extern "C" fn(context: *const c_void, handle: i64),
    /// Ends the instance.
    pub close: unsafe extern "C" fn(context: *const c_void),
    /// Its extensions, if it has any.
    pub extension: Option<Extension>,
}

/// A type of objects. Two objects of a type are the same if their keys are.
#[repr(C)]
pub struct ObjectType {
    /// The name that models use.
    pub name: Text<'static>,
    /// A description for people.
    pub doc: Text<'static>,
    /// Positions in [`Instance::relations`]. The one argument of each is the object, and one of its methods gives a
    /// singleton value from that alone.
    pub attributes: Slice<'static, u32>,
    /// What holds for every variable of the type, which is variable 0 of these methods.
    pub methods: Slice<'static, Method>,
    /// The position in `attributes` of the one that is the key, or [`NONE`].
    pub key: u32,
}

/// A function, seen as a relation between its arguments and its value.
#[repr(C)]
pub struct Relation {
    /// The function's name, without its owner's.
    pub name: Text<'static>,
    /// A description for people.
    pub doc: Text<'static>,
    /// The arguments in order, and then the value.
    pub variables: Slice<'static, Variable>,
    /// The methods that together define the relation.
    pub methods: Slice<'static, Method>,
    /// The position in [`Instance::types`] of the type that it is a member of, which its first argument has, or [`NONE`].
    pub owner: u32,
}

/// An argument of a relation, or its value.
#[repr(C)]
pub struct Variable {
    /// The name, for messages.
    pub name: Text<'static>,
    /// What its values are.
    pub kind: Kind,
    /// For objects, the position of their type in [`Instance::types`], and otherwise [`NONE`].
    pub object_type: u32,
}

/// Computes what one variable of a relation can be from the domains of some of its variables.
#[repr(C)]
pub struct Method {
    /// The name, for messages.
    pub name: Text<'static>,
    /// What it reads, in the order of a call's arguments. This may include what it gives.
    pub reads: Slice<'static, Port>,
    /// What it computes.
    pub gives: Port,
    /// What else the host may rely on.
    pub promises: Promises,
    /// What `call` is given.
    pub context: *const c_void,
    /// The code.
    pub call: Call,
}

/// One place in a method's signature.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Port {
    /// A position in [`Relation::variables`].
    pub variable: u32,
    /// [`NONE`] for the variable itself, or the position of one of its [`ObjectType::attributes`].
    pub attribute: u32,
    /// How the domain is passed.
    pub form: Form,
}

// SAFETY: a context is only of use to its table's functions, which the interface lets any thread call at any time.
unsafe impl Send for Plugin {}
// SAFETY: as above.
unsafe impl Sync for Plugin {}
// SAFETY: as above.
unsafe impl Send for Instance {}
// SAFETY: as above.
unsafe impl Sync for Instance {}
// SAFETY: as above.
unsafe impl Send for Method {}
// SAFETY: as above.
unsafe impl Sync for Method {}
