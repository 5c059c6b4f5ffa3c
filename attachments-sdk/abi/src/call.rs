//! One call into a plugin.

use std::ffi::c_void;

use crate::{Extension, Kind, Slice, Status, Text};

/// A method's code. It gets one argument for each port that it reads, and sends its result to the host.
pub type Call = unsafe extern "C" fn(context: *const c_void, arguments: Slice<Datum>, host: &mut Host) -> Status;

/// An argument, a result or a part of one. Its [`Kind`] and the port's [`Form`](crate::Form) say which fields count.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Datum<'a> {
    /// What it holds.
    pub kind: Kind,
    /// Whatever has a fixed size.
    pub words: [i64; 2],
    /// A string, a key, a pattern or a message.
    pub bytes: Slice<'a, u8>,
    /// Whatever is made of other data.
    pub parts: Slice<'a, Datum<'a>>,
}

impl<'a> Datum<'a> {
    /// A datum that holds nothing.
    pub const EMPTY: Self = Self { kind: Kind::NONE, words: [0; 2], bytes: Slice::new(&[]), parts: Slice::new(&[]) };

    /// A datum with only words.
    #[inline]
    pub const fn words(kind: Kind, words: [i64; 2]) -> Self {
        Self { kind, words, ..Self::EMPTY }
    }

    /// A datum with only bytes.
    pub const fn text(kind: Kind, text: &'a str) -> Self {
        Self { kind, bytes: Slice::new(text.as_bytes()), ..Self::EMPTY }
    }

    /// A datum with only parts.
    pub const fn parts(parts: &'a [Self]) -> Self {
        Self { parts: Slice::new(parts), ..Self::EMPTY }
    }
}

/// The host's extension [`Stop::NAME`], which it offers while a plugin is opened.
#[repr(C)]
pub struct Stop {
    /// Whether the method that runs on this thread should give up. Once this has said so, the host ignores the result
    /// of that method. The function stays valid for good.
    pub should_stop: extern "C" fn() -> bool,
}

impl Stop {
    /// The name of the extension.
    pub const NAME: &str = "stop";
}

/// The caller, as a running function of a plugin sees it.
#[repr(C)]
pub struct Host {
    pub(crate) state: *mut c_void,
    pub(crate) receive: unsafe extern "C" fn(state: *mut c_void, datum: &Datum) -> bool,
    pub(crate) extension: Option<Extension>,
}

impl Host {
    /// Lends `call` a host with no extensions. `receive` gets each datum that is sent, returns whether it wants more,
    /// and must not panic.
    #[inline]
    pub fn with<R: FnMut(&Datum) -> bool, T>(mut receive: R, call: impl FnOnce(&mut Self) -> T) -> T {
        unsafe extern "C" fn forward<R: FnMut(&Datum) -> bool>(state: *mut c_void, datum: &Datum) -> bool {
            // SAFETY: the state is `receive`, which outlives the call and is not otherwise used during it.
            unsafe { (*state.cast::<R>())(datum) }
        }
        call(&mut Self { state: (&raw mut receive).cast(), receive: forward::<R>, extension: None })
    }

    /// Makes `find` answer requests for [extensions](Self::extension). It must ignore its context.
    pub fn offer(&mut self, find: Extension) {
        self.extension = Some(find);
    }

    /// Lends the host a datum. Returns whether it wants any more.
    #[inline]
    pub fn send(&mut self, datum: &Datum) -> bool {
        // SAFETY: a host only exists during a call, and its state lives as long.
        unsafe { (self.receive)(self.state, datum) }
    }

    /// The host's table for the named extension, or null. It is valid until the call ends.
    pub fn extension(&mut self, name: &str) -> *const c_void {
        // SAFETY: as in `send`.
        self.extension.map_or(std::ptr::null(), |find| unsafe { find(self.state.cast_const(), Text::new(name)) })
    }
}
