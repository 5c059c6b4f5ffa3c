//! The files under a folder as objects: a plugin for Tenon.
//!
//! It shows how a plugin takes settings, and how a finder uses what is known of a string to ask the world for no more
//! than it must.

#![forbid(unsafe_code)]

mod root;
#[cfg(test)]
mod tests;

/// The files under one folder.
#[tenon_sdk::plugin]
pub mod files {
    use std::path::PathBuf;

    use tenon_sdk::{AtLeast, Known, Language, Set};

    use crate::root::Root;

    #[state]
    struct Tree(Root);

    #[open]
    fn open(
        /// The folder. Nothing outside it is read.
        root: PathBuf,
    ) -> Result<Tree, String> {
        Root::open(&root).map(Tree)
    }

    /// A regular file under the root, as it was when it was found.
    #[object]
    #[derive(Clone, Debug, PartialEq, Eq)]
    pub struct File {
        /// The path from the root, with `/` between names on every system.
        #[key]
        pub(crate) path: String,
        /// The length in bytes.
        #[attribute]
        pub(crate) size: i64,
        /// When it was last written, in milliseconds since 1970 began in UTC.
        #[attribute]
        pub(crate) modified: i64,
    }

    /// The last part of the path.
    #[attribute]
    fn name(this: &File) -> String {
        this.path.rsplit_once('/').map_or(&*this.path, |(_, name)| name).to_owned()
    }

    #[constraint(gives = "size")]
    fn sizes() -> AtLeast<i64> {
        AtLeast(0)
    }

    /// The engine filters what this finds by the other attributes, so only the path matters here.
    #[finder]
    fn find(tree: &Tree, path: Known<String>) -> Result<Set<File>, String> {
        match (path.values, path.language) {
            (Some(paths), _) => paths.iter().filter_map(|path| tree.0.file(path).transpose()).collect(),
            (None, language) => tree.0.walk(&language.unwrap_or_else(|| Language::new("(?s).*"))).map(Set::from),
        }
    }
}
