//! One call of a method.

use std::ffi::c_void;

use crate::{Method, Slice, Text};

/// A method's code. It gets one argument for each port that it reads, and sends its result to the host.
pub type Call = unsafe extern "C" fn(context: *const c_void, arguments: Slice<Datum>, host: &mut Host) -> Status;

/// An argument, a result or a part of one. The port's kind and form say which fields count.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Datum<'a> {
    /// Whatever has a fixed size: the ends of an interval, or one value twice.
    pub words: [i64; 2],
    /// Whatever has not.
    pub bytes: Slice<'a, u8>,
}

impl<'a> Datum<'a> {
    /// A datum with no bytes.
    pub const fn from_words(words: [i64; 2]) -> Self {
        Self { words, bytes: Slice::new(&[]) }
    }

    /// A datum that is UTF-8 text.
    pub const fn from_text(text: &'a str) -> Self {
        Self { words: [0; 2], bytes: Slice::new(text.as_bytes()) }
    }
}

/// How a call ended.
#[repr(transparent)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Status(pub u32);

impl Status {
    /// The result has been sent. A singleton or an interval is exactly one datum.
    pub const VALUE: Self = Self(0);
    /// The relation cannot hold with these arguments.
    pub const NO_VALUE: Self = Self(1);
    /// The method says nothing about these arguments.
    pub const CANNOT_TELL: Self = Self(2);
    /// The method failed. The last datum sent is the message.
    pub const ERROR: Self = Self(3);
    /// The method panicked. The last datum sent is the message.
    pub const PANIC: Self = Self(4);
}

/// The caller, as a running method sees it.
#[repr(C)]
pub struct Host {
    pub(crate) state: *mut c_void,
    pub(crate) receive: unsafe extern "C" fn(state: *mut c_void, datum: &Datum) -> bool,
    pub(crate) extension: Option<unsafe extern "C" fn(state: *mut c_void, name: Text<'_>) -> *const c_void>,
}

impl Host {
    /// Lends the host a datum. Returns whether it wants any more.
    pub fn send(&mut self, datum: &Datum) -> bool {
        // SAFETY: a host only exists during a call, and its state lives as long.
        unsafe { (self.receive)(self.state, datum) }
    }

    /// The host's table for the named extension, or null. It is valid until the call ends.
    pub fn extension(&mut self, name: &str) -> *const c_void {
        // SAFETY: as in `send`.
        self.extension.map_or(std::ptr::null(), |find| unsafe { find(self.state, Text::new(name)) })
    }
}

impl Method {
    /// Calls the method as a host with no extensions. `receive` gets each datum that it sends, returns whether it
    /// wants more, and must not panic.
    pub fn call<R: FnMut(&Datum) -> bool>(&self, arguments: &[Datum], mut receive: R) -> Status {
        unsafe extern "C" fn forward<R: FnMut(&Datum) -> bool>(state: *mut c_void, datum: &Datum) -> bool {
            // SAFETY: the state is the `R` below, which outlives the call and is not otherwise used during it.
            unsafe { (*state.cast::<R>())(datum) }
        }
        let mut host = Host { state: (&raw mut receive).cast(), receive: forward::<R>, extension: None };
        // SAFETY: promised to `Method::new`.
        unsafe { (self.call)(self.context, Slice::new(arguments), &mut host) }
    }
}
