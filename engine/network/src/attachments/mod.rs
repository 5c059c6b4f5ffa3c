//! Plugins' functions as expressions, and their objects as values: the constraint attachments of JNET.
//!
//! | Module | Job |
//! | --- | --- |
//! | `boundary`, `declaration` | From the tables of the ABI to a safe description |
//! | `plugin`, `instance`, `cache` | An opened plugin, and calling its methods |
//! | `call`, `arguments`, `refresh` | The network's API |
//! | `judgement`, `check` | What a relation says of single values. It checks solutions |
//! | `slot`, `objects` | Values and objects as kernel variables |
//! | `posting`, `propagation`, `filter`, `choice` | Methods as propagators, and search over objects |

mod arguments;
mod boundary;
mod cache;
mod call;
mod check;
mod choice;
pub mod declaration;
mod error;
mod filter;
mod instance;
mod judgement;
mod objects;
mod plugin;
mod posting;
mod propagation;
mod refresh;
mod slot;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub use arguments::{Arguments, Scalar};
pub(crate) use call::{Call, object_type};
pub use call::{Objects, type_of_object};
pub use declaration::Object;
pub use error::PluginError;
pub use instance::MethodStatistics;
pub(crate) use objects::{Attribute, Maker, Thing, World};
pub use plugin::Plugin;
pub(crate) use posting::Poster;
pub(crate) use slot::{Codec, Slot};

/// No lock is held while a plugin runs, so what a poisoned one guards is whole.
pub(crate) fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}
