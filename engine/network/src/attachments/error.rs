//! What can go wrong with a plugin.

use std::path::PathBuf;

/// A plugin could not be loaded, was called wrongly, or failed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PluginError {
    /// There is no file at the path.
    #[error("the library {} is missing: {cause}", path.display())]
    #[non_exhaustive]
    Missing {
        /// The path as it was given.
        path: PathBuf,
        /// What the system said.
        cause: String,
    },
    /// The file is not a shared library that can be loaded here, or holds no plugin.
    #[error("{} is not a Tenon plugin: {cause}", path.display())]
    #[non_exhaustive]
    NotAPlugin {
        /// The file.
        path: PathBuf,
        /// How that showed.
        cause: String,
    },
    /// The library was built for another version of the binary interface.
    #[error(
        "{} has another ABI: it was built for version {found}, and this Tenon loads version {expected}",
        path.display()
    )]
    #[non_exhaustive]
    OtherAbi {
        /// The file.
        path: PathBuf,
        /// The library's version.
        found: u32,
        /// The version that this Tenon loads.
        expected: u32,
    },
    /// No plugin of this name is linked into the program.
    #[error("no plugin called `{0}` is linked into this program")]
    NotLinked(String),
    /// The plugin refused its settings, or failed to open or to refresh.
    #[error("plugin `{plugin}`: {cause}")]
    #[non_exhaustive]
    Open {
        /// The plugin's name.
        plugin: String,
        /// What happened, with the plugin's own message.
        cause: String,
    },
    /// The plugin has no such function, or the call does not fit its signature.
    #[error("cannot call `{plugin}.{function}`: {cause}")]
    #[non_exhaustive]
    BadCall {
        /// The plugin's name.
        plugin: String,
        /// The function that was asked for.
        function: String,
        /// What does not fit.
        cause: String,
    },
    /// A method returned an error, panicked, or gave a result that breaks its signature.
    #[error("plugin `{plugin}`: `{method}({arguments})` {cause}")]
    #[non_exhaustive]
    Failed {
        /// The plugin's name.
        plugin: String,
        /// The method's name.
        method: String,
        /// Its arguments, as `name = value` or `name = min..max`.
        arguments: String,
        /// What happened, with the plugin's own message.
        cause: String,
    },
}
