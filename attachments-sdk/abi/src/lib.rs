//! The binary interface between Tenon and its plugins. Plugin authors use `tenon-sdk` and never see it.
//!
//! A shared library exports one [`Library`] under the name [`SYMBOL`]. The host checks its [`Header`] before it reads
//! anything else. It leads to [`Plugin`]s. Opening one with settings gives an [`Instance`], which has [`ObjectType`]s and
//! [`Relation`]s, which are defined by [`Method`]s. [`Kind`] and [`Form`] say how values cross in a [`Datum`].
//!
//! # What is frozen
//!
//! No `#[repr(C)]` type here ever gains, loses or moves a field. The interface grows in two ways:
//!
//! - **New codes** for [`Kind`], [`Form`] and [`Promises`]. A host leaves out a relation, or a method of a type or of
//!   an attribute, that has a kind or a form it does not know, and uses the rest. It ignores an unknown promise.
//! - **Extensions**: further frozen tables, asked for by name from [`Plugin::extension`], [`Instance::extension`] and
//!   [`Host::extension`].
//!
//! # Rules for both sides
//!
//! - Neither side frees what the other allocated. A [`Datum`] is lent for one call, and copied by whoever keeps it.
//! - The host owns each object that it is sent, however the call ends, and hands it to [`Instance::release`] once.
//! - The host closes an instance once, after its last call and after releasing its last object. Until then all that the
//!   instance's tables point to stays valid: that is what `'static` means in them.
//! - Nothing unwinds across the boundary.
//! - Any function may be called from any thread, and from several at once.
//! - A library is never unloaded.
//!
//! # Why plain C
//!
//! `abi_stable` compares type layouts when it loads, and so rejects an old plugin once the host's types have grown. It
//! also caches libraries by type, and is dormant. These few tables need none of its machinery, can be written in any
//! language, and are held in place by a test of their offsets.

#![allow(unsafe_code)]

mod call;
mod codes;
mod library;
mod slice;
mod tables;

pub use call::{Call, Datum, Host, Stop};
pub use codes::{Form, Kind, Promises, Status};
#[doc(hidden)]
pub use inventory as __inventory;
pub use library::{Header, Library, MAGIC, Registration, SYMBOL, VERSION, linked};
pub use slice::{Slice, Text};
pub use tables::{Extension, Instance, Method, NONE, ObjectType, Open, Plugin, Port, Relation, Setting, Variable};

#[cfg(all(test, target_pointer_width = "64"))]
mod layout;
