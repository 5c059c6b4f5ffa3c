//! Version 1 of the binary interface, as it was released. Never edit this file: if a test of it fails, the engine has
//! broken every plugin that was built against that version.

use std::ffi::c_void;

pub type Context = *const c_void;
pub type Extension = Option<unsafe extern "C" fn(Context, Slice<u8>) -> Context>;
pub type Call = unsafe extern "C" fn(Context, Slice<Datum>, &mut Host) -> u32;
pub type Open = unsafe extern "C" fn(Context, Slice<[Slice<u8>; 2]>, Slice<u8>, &mut *const Instance, &mut Host) -> u32;

pub const NONE: u32 = 0xffff_ffff;

pub const MESSAGE: u32 = 0;
pub const BOOL: u32 = 1;
pub const INT: u32 = 2;
pub const REAL: u32 = 3;
pub const TEXT: u32 = 4;
pub const OBJECT: u32 = 5;

pub const SINGLETON: u32 = 1;
pub const INTERVAL: u32 = 2;
pub const SET: u32 = 3;
pub const LOWER: u32 = 4;
pub const UPPER: u32 = 5;
pub const LANGUAGE: u32 = 6;
pub const KNOWN: u32 = 7;

pub const VALUE: u32 = 0;
pub const NO_VALUE: u32 = 1;
pub const CANNOT_TELL: u32 = 2;
pub const ERROR: u32 = 3;
pub const PANIC: u32 = 4;

pub const ALWAYS_ANSWERS: u32 = 1;

#[repr(C)]
pub struct Slice<T>(pub *const T, pub usize);

#[repr(C)]
pub struct Library {
    pub magic: [u8; 8],
    pub version: u32,
    pub plugin: extern "C" fn(usize) -> *const Plugin,
}

#[repr(C)]
pub struct Plugin {
    pub name: Slice<u8>,
    pub doc: Slice<u8>,
    pub settings: Slice<Setting>,
    pub context: Context,
    pub open: Open,
    pub extension: Extension,
}

#[repr(C)]
pub struct Setting {
    pub name: Slice<u8>,
    pub doc: Slice<u8>,
    pub is_required: u32,
}

#[repr(C)]
pub struct Instance {
    pub relations: Slice<Relation>,
    pub types: Slice<ObjectType>,
    pub context: Context,
    pub refresh: unsafe extern "C" fn(Context, &mut Host) -> u32,
    pub release: unsafe extern "C" fn(Context, i64),
    pub close: unsafe extern "C" fn(Context),
    pub extension: Extension,
}

#[repr(C)]
pub struct ObjectType {
    pub name: Slice<u8>,
    pub doc: Slice<u8>,
    pub attributes: Slice<u32>,
    pub methods: Slice<Method>,
    pub key: u32,
}

#[repr(C)]
pub struct Relation {
    pub name: Slice<u8>,
    pub doc: Slice<u8>,
    pub variables: Slice<Variable>,
    pub methods: Slice<Method>,
    pub owner: u32,
}

#[repr(C)]
pub struct Variable {
    pub name: Slice<u8>,
    pub kind: u32,
    pub object_type: u32,
}

#[repr(C)]
pub struct Method {
    pub name: Slice<u8>,
    pub reads: Slice<Port>,
    pub gives: Port,
    pub promises: u32,
    pub context: Context,
    pub call: Call,
}

#[repr(C)]
pub struct Port {
    pub variable: u32,
    pub attribute: u32,
    pub form: u32,
}

#[repr(C)]
pub struct Datum {
    pub kind: u32,
    pub words: [i64; 2],
    pub bytes: Slice<u8>,
    pub parts: Slice<Datum>,
}

#[repr(C)]
pub struct Host {
    pub state: *mut c_void,
    pub receive: unsafe extern "C" fn(*mut c_void, &Datum) -> bool,
    pub extension: Extension,
}
