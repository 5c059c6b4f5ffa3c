//! Opens a shared library and finds the plugins in it.

use std::error::Error;
use std::path::Path;

use tenon_abi::{Header, Library, MAGIC, Plugin, SYMBOL, VERSION};

use crate::PluginError;

/// The plugins at `path`: at least one. A library that turns out to have Tenon's header stays loaded for good.
pub fn load(path: &Path) -> Result<Vec<&'static Plugin>, PluginError> {
    // Given a bare name, the system would search its own folders, and might find some other file.
    let path =
        path.canonicalize().map_err(|cause| PluginError::Missing { path: path.into(), cause: cause.to_string() })?;
    let not_a_plugin = |cause: String| PluginError::NotAPlugin { path: path.clone(), cause };
    if !path.is_file() {
        return Err(not_a_plugin("it is not a file".into()));
    }
    // SAFETY: opening a library runs its initialisers. A native plugin is trusted code, as the manual says.
    let library = unsafe { libloading::Library::new(&path) }.map_err(|error| {
        not_a_plugin(format!("it cannot be loaded as a shared library ({})", error.source().unwrap_or(&error)))
    })?;
    // SAFETY: the symbol is taken as an address alone.
    let address = unsafe { library.get::<*const Header>(SYMBOL.as_bytes()) }.map(|symbol| *symbol);
    let Some(address) = address.ok().filter(|address| !address.is_null()) else {
        return Err(not_a_plugin(format!("it does not export `{SYMBOL}`")));
    };
    // SAFETY: in every version of the interface the symbol starts with a header, and any bytes are a valid one.
    let header = unsafe { address.read_unaligned() };
    if header.magic != MAGIC {
        return Err(not_a_plugin(format!("its `{SYMBOL}` does not start with Tenon's magic number")));
    }
    if header.version != VERSION {
        return Err(PluginError::OtherAbi { path, found: header.version, expected: VERSION });
    }
    std::mem::forget(library);
    // SAFETY: the header vouches for the layout, and the library is never unloaded.
    let table = unsafe { &*address.cast::<Library>() };
    let plugins: Vec<_> = (0..).map_while(|index| (table.plugin)(index)).collect();
    if plugins.is_empty() {
        return Err(not_a_plugin("it has no module marked `#[tenon_sdk::plugin]`".into()));
    }
    Ok(plugins)
}
