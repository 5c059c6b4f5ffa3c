//! What can go wrong with a saved network.

use std::io;
use std::path::PathBuf;

/// A network could not be saved or opened.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FileError {
    /// The file could not be read.
    #[error("cannot read {}: {cause}", path.display())]
    #[non_exhaustive]
    Read {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// The file could not be written. An earlier file at the path is whole.
    #[error("cannot write {}: {cause}", path.display())]
    #[non_exhaustive]
    Write {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// The file is from a later release of Tenon.
    #[error(
        "{} is a saved network of version {found}, and this Tenon opens versions up to {supported}: use a newer Tenon",
        path.display()
    )]
    #[non_exhaustive]
    NewerVersion {
        /// The file.
        path: PathBuf,
        /// Its version of the format.
        found: u64,
        /// The latest version that this release opens.
        supported: u64,
    },
    /// The file is no saved network, is damaged, or calls a plugin's function that is not at hand.
    #[error("{}:{line}:{column}: {cause}", path.display())]
    #[non_exhaustive]
    Invalid {
        /// The file.
        path: PathBuf,
        /// The line, counted from 1.
        line: usize,
        /// The character in that line, counted from 1.
        column: usize,
        /// What is wrong there.
        cause: String,
    },
    /// The network holds a [`Procedure`](crate::Procedure), which is code.
    #[error("cannot save {holder}: it uses the procedure `{procedure}`, and a file holds no code")]
    #[non_exhaustive]
    Procedure {
        /// The constraint that uses it, or the objective.
        holder: String,
        /// The procedure's name.
        procedure: String,
    },
}
