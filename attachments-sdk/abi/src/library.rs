//! How plugins are found, in a shared library and in the running program.
//!
//! The exported symbol is defined here and not in each plugin: a program has one copy of this crate, so any number of
//! plugins link into it without a clash, and each shared library has its own copy, which lists only its own plugins.

use crate::Plugin;

/// The name under which a shared library exports its [`Library`].
pub const SYMBOL: &str = "TENON_LIBRARY";

/// The first bytes of a [`Library`].
pub const MAGIC: [u8; 8] = *b"TenonABI";

/// The version of this interface. New codes and extensions do not change it.
pub const VERSION: u32 = 1;

/// The start of a [`Library`] in every version of the interface.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Header {
    /// [`MAGIC`].
    pub magic: [u8; 8],
    /// The [`VERSION`] that the library was built for.
    pub version: u32,
}

/// What a shared library exports. It is data, so that the header can be checked without calling anything.
#[repr(C)]
pub struct Library {
    /// Says whether the rest may be read.
    pub header: Header,
    /// The plugins, numbered from zero, and null after the last.
    pub plugin: extern "C" fn(index: usize) -> Option<&'static Plugin>,
}

#[unsafe(no_mangle)]
static TENON_LIBRARY: Library = Library { header: Header { magic: MAGIC, version: VERSION }, plugin: nth_plugin };

extern "C" fn nth_plugin(index: usize) -> Option<&'static Plugin> {
    linked().nth(index)
}

/// The plugins that are linked into this program or shared library, in no particular order.
pub fn linked() -> impl Iterator<Item = &'static Plugin> {
    inventory::iter::<Registration>.into_iter().map(|registration| (registration.0)())
}

#[doc(hidden)]
pub struct Registration(pub fn() -> &'static Plugin);

inventory::collect!(Registration);

/// Adds to the plugins that are [`linked`] the one that a `fn() -> &'static Plugin` gives.
#[macro_export]
macro_rules! register {
    ($plugin:path) => {
        $crate::__inventory::submit!($crate::Registration($plugin));
    };
}
