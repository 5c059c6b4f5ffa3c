//! The binary interface between Tenon and its plugins. Plugin authors use `tenon-sdk` and never see it.
//!
//! A shared library exports one [`Library`] under the name [`SYMBOL`]. It leads to [`Plugin`]s, which have
//! [`Relation`]s, which are defined by [`Method`]s. The host checks the [`Header`] before it reads anything else.
//!
//! # What is frozen
//!
//! No `#[repr(C)]` type here ever gains, loses or moves a field. The interface grows in two ways:
//!
//! - **New codes** for [`Kind`] (reals, strings, objects) and [`Form`] (sets, bounds, languages). A [`Datum`] has two
//!   words and a run of bytes, and a method can send any number of them, so that each fits the same call. A host
//!   refuses a relation that has a code it does not know, and can still use the plugin's other relations.
//! - **Extensions**: further frozen tables, asked for by name from [`Plugin::extension`] and [`Host::extension`].
//!   Object types, settings and refresh belong there. A plugin opened with settings can describe itself with a new
//!   [`Plugin`] table, whose methods find their state through their context pointer.
//!
//! # Rules for both sides
//!
//! - Neither side frees what the other allocated. A [`Datum`] is lent for one call, and copied by whoever keeps it.
//! - Nothing unwinds across the boundary.
//! - Any method may be called from several threads at once.
//! - A library is never unloaded, so its tables are `'static`.
//!
//! # Why plain C
//!
//! `abi_stable` compares type layouts when it loads, and so rejects an old plugin once the host's types have grown. It
//! also caches libraries by type, and is dormant. These few tables need none of its machinery, can be written in any
//! language, and are held in place by a test of their offsets.

#![allow(unsafe_code)]

mod call;
mod library;
mod slice;
mod tables;

pub use call::{Call, Datum, Host, Status};
#[doc(hidden)]
pub use inventory as __inventory;
pub use library::{Header, Library, MAGIC, Registration, SYMBOL, VERSION, linked};
pub use slice::{Slice, Text};
pub use tables::{Form, Kind, Method, Plugin, Port, Promises, Relation, Variable};

#[cfg(all(test, target_pointer_width = "64"))]
mod layout;
