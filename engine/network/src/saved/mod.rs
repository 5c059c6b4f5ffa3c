//! Saved networks. `docs/saved.md` specifies the format.
//!
//! `format` is the shape of a file. `write` and `encode` fill it from a model, and `read` and `decode` build a model
//! from it, trusting nothing. A front end keeps its own names in the file's `session`, through [`save`] and [`read`].

mod algebra;
pub(crate) mod atomic;
mod components;
mod confined;
mod decode;
mod encode;
mod error;
mod format;
mod item;
mod languages;
mod plugins;
mod read;
mod reals;
mod sharing;
mod source;
mod write;

use std::path::Path;

pub(crate) use confined::read_confined;
pub use error::FileError;
pub use format::MARKER;
pub use item::Item;
pub use read::{Opened, read};
pub use source::Part;
pub use write::save;
pub(crate) use write::to_text;

use crate::{Network, Plugin, Result};

impl Network {
    /// Stores the variables, the constraints and the objective in a file that this and every later release can open.
    ///
    /// The file is replaced in one step: after a failure, an earlier file at `path` is whole. A network that holds a
    /// [`Procedure`](crate::Procedure) cannot be saved.
    ///
    /// ```
    /// # use tenon_network::*;
    /// # let path = std::env::temp_dir().join(format!("tenon-plan-{}.json", std::process::id()));
    /// let mut net = Network::new();
    /// let start = net.int("start", 0..=10)?;
    /// net.post_named("release", start.ge(4))?;
    /// net.save(&path)?;
    ///
    /// let mut net = Network::open(&path)?;
    /// let start = net.variable::<i64>("start")?;
    /// assert_eq!(net.domain(start)?, IntSet::from(4..=10));
    /// # std::fs::remove_file(path).unwrap();
    /// # Ok::<(), Error>(())
    /// ```
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.model.check_stack()?;
        save(self, path.as_ref(), None::<&()>)
    }

    /// Opens a saved network. The plugins that it calls must be linked into this program.
    ///
    /// Handles belong to one network, so get new ones from [`variable`](Self::variable) and
    /// [`constraint_named`](Self::constraint_named), or from the lists, which keep their order.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path, &[])
    }

    /// Opens a saved network. A plugin that it calls is looked for by name in `plugins`, and then among those that
    /// are linked into this program. A file never causes a library to be loaded.
    pub fn open_with(path: impl AsRef<Path>, plugins: &[Plugin]) -> Result<Self> {
        let path = path.as_ref();
        tenon_limits::check_file_size(path.metadata().map_or(0, |file| file.len()))?;
        match source::text_of(path).and_then(|text| Ok(read(text.as_bytes(), path, plugins)?.network)) {
            Err(_) if tenon_limits::should_stop() => Err(crate::Error::Interrupted),
            opened => Ok(opened?),
        }
    }
}
