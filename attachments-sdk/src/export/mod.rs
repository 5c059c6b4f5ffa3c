//! The plugin's side of the boundary: a builder as tables of the ABI, and the functions that those point to.

#![allow(unsafe_code)]

mod guard;
mod stop;
mod tables;

use std::ffi::c_void;
use std::path::PathBuf;
use std::sync::Arc;

pub use stop::should_stop;
use tables::Arena;
use tenon_abi::{self as abi, Datum, Host, Slice, Status, Text};

use crate::object::{Handle, Lent};
use crate::signature::Outcome;
use crate::{Builder, Settings};

/// A plugin's table, and all that it points to.
pub struct Export {
    table: abi::Plugin,
    builder: Arc<Builder>,
    _arena: Arena,
}

impl Export {
    /// Writes the table.
    pub fn new(builder: Builder) -> Self {
        guard::quieten_panics();
        let (builder, mut arena) = (Arc::new(builder), Arena::default());
        let settings = builder.settings.iter().map(|setting| abi::Setting {
            name: arena.text(&setting.name),
            doc: arena.text(&setting.doc),
            is_required: setting.is_required.into(),
        });
        let settings = settings.collect();
        let table = abi::Plugin {
            name: arena.text(&builder.name),
            doc: arena.text(&builder.doc),
            settings: arena.slice(settings),
            context: Arc::as_ptr(&builder).cast(),
            open,
            extension: None,
        };
        Self { table, builder, _arena: arena }
    }

    /// The table. What it points to lives as long as `self`, whatever its types say.
    pub fn table(&self) -> &abi::Plugin {
        &self.table
    }

    /// Whether opening it runs none of the author's code and needs no settings.
    pub fn is_complete(&self) -> bool {
        self.builder.on_open.is_empty() && self.builder.settings.is_empty()
    }
}

impl Drop for Export {
    fn drop(&mut self) {
        if let Some(builder) = Arc::get_mut(&mut self.builder) {
            dismantle(std::mem::replace(builder, Builder::new("")));
        }
    }
}

/// An opened plugin's table, and all that it points to.
struct Instance {
    table: abi::Instance,
    builder: Builder,
    _arena: Arena,
}

unsafe extern "C" fn open(
    context: *const c_void,
    settings: Slice<[Text; 2]>,
    folder: Slice<u8>,
    instance: &mut *const abi::Instance,
    host: &mut Host,
) -> Status {
    // SAFETY: `Export::new` pairs this function with a builder, which lives as long as the table.
    let declared = unsafe { &*context.cast::<Builder>() };
    stop::connect(host);
    guard::report(host, |_| {
        let pairs = settings.get().iter().map(|[name, value]| (name.to_string(), value.to_string())).collect();
        let settings = Settings { pairs, folder: path(folder.get()) };
        let (mut builder, mut arena) = (declared.clone(), Arena::default());
        while !builder.on_open.is_empty() {
            builder.on_open.remove(0)(&settings, &mut builder)?;
        }
        let (relations, types) = tables::write(&builder, &mut arena)?;
        let table =
            abi::Instance { relations, types, context: std::ptr::null(), refresh, release, close, extension: None };
        let opened = Box::into_raw(Box::new(Instance { table, builder, _arena: arena }));
        // SAFETY: it has just been allocated, and nothing else refers to it.
        unsafe {
            (*opened).table.context = opened.cast();
            *instance = &raw const (*opened).table;
        }
        Ok(Status::VALUE)
    })
}

#[cfg(unix)]
fn path(bytes: &[u8]) -> PathBuf {
    <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes).into()
}

#[cfg(not(unix))]
fn path(bytes: &[u8]) -> PathBuf {
    String::from_utf8_lossy(bytes).into_owned().into()
}

unsafe extern "C" fn refresh(context: *const c_void, host: &mut Host) -> Status {
    // SAFETY: the context is the instance that `open` made, which has not been closed.
    let instance = unsafe { &*context.cast::<Instance>() };
    guard::report(host, |_| instance.builder.on_refresh.iter().try_for_each(|hook| hook()).map(|()| Status::VALUE))
}

unsafe extern "C" fn release(_: *const c_void, handle: i64) {
    // SAFETY: the host releases each handle that it was sent once.
    guard::discard(unsafe { Handle::take_back(handle) });
}

unsafe extern "C" fn close(context: *const c_void) {
    // SAFETY: the context is the instance that `open` made, and the host closes it once.
    let Instance { builder, .. } = *unsafe { Box::from_raw(context.cast::<Instance>().cast_mut()) };
    dismantle(builder);
}

/// Drops an author's closures one at a time, since a second panic during the unwinding of a first would end the process.
fn dismantle(Builder { mut relations, types, on_open, on_refresh, .. }: Builder) {
    on_open.into_iter().for_each(guard::discard);
    for declared in types {
        relations.extend(declared.attributes);
        declared.methods.into_iter().for_each(guard::discard);
    }
    relations.into_iter().flat_map(|relation| relation.methods).for_each(guard::discard);
    on_refresh.into_iter().for_each(guard::discard);
}

/// The entry to a method whose context is an `F`.
pub unsafe extern "C" fn trampoline<F: Fn(&[Lent], &mut Host) -> Outcome>(
    context: *const c_void,
    arguments: Slice<Datum>,
    host: &mut Host,
) -> Status {
    // SAFETY: a `Method` pairs this function with an `F`, which the instance keeps; the arguments are the host's.
    let (run, arguments) = unsafe { (&*context.cast::<F>(), Lent::all(arguments.get())) };
    guard::report(host, |host| run(arguments, host))
}
