//! The life of an opened plugin and of its objects.

use std::path::Path;
use std::ptr::NonNull;
use std::sync::Arc;

use tenon_abi::{self as abi, Host, Slice, Status, Text};

use super::Table;
use super::results::failure;

/// An opened plugin. Its methods and its objects share it, and the last of them closes it.
pub struct Instance {
    table: NonNull<abi::Instance>,
    _plugin: Table,
}

// SAFETY: the pointer is a shared reference to a table that is `Sync`.
unsafe impl Send for Instance {}
// SAFETY: as above.
unsafe impl Sync for Instance {}

impl Instance {
    pub fn open(plugin: Table, settings: &[(String, String)], folder: &Path) -> Result<Arc<Self>, String> {
        let settings: Vec<_> = settings.iter().map(|(name, value)| [Text::new(name), Text::new(value)]).collect();
        let folder = Slice::new(folder.as_os_str().as_encoded_bytes());
        let (abi::Plugin { open, context, .. }, mut table) = (plugin.get(), std::ptr::null());
        // SAFETY: the plugin's table pairs the function with its context.
        run(|host| unsafe { open(*context, Slice::new(&settings), folder, &mut table, host) })?;
        let table = NonNull::new(table.cast_mut()).ok_or("broke the interface: it opened no instance")?;
        Ok(Arc::new(Self { table, _plugin: plugin }))
    }

    pub fn table(&self) -> &abi::Instance {
        // SAFETY: it is valid until it is closed, which only `drop` does.
        unsafe { self.table.as_ref() }
    }

    pub fn refresh(&self) -> Result<(), String> {
        let table = self.table();
        // SAFETY: the table pairs the function with its context.
        run(|host| unsafe { (table.refresh)(table.context, host) })
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        let &abi::Instance { close, context, .. } = self.table();
        // SAFETY: no method or object is left, since each holds the instance.
        unsafe { close(context) }
    }
}

/// Runs a function of a plugin that has no result. The message of an ordinary error stands alone.
fn run(call: impl FnOnce(&mut Host) -> Status) -> Result<(), String> {
    let mut message = String::new();
    let receive = |datum: &abi::Datum| {
        message = String::from_utf8_lossy(datum.bytes.get()).into_owned();
        true
    };
    let offering = |host: &mut Host| {
        host.offer(super::stop::extension);
        call(host)
    };
    match Host::with(receive, offering) {
        Status::VALUE => Ok(()),
        Status::ERROR => Err(message),
        status => Err(failure(status, &message)),
    }
}

/// A handle that a plugin has sent. Dropping it hands it back.
pub struct Handle {
    pub word: i64,
    /// The position of its type in the instance's table, if it has named one.
    pub object_type: Option<usize>,
    pub instance: Arc<Instance>,
}

impl Drop for Handle {
    fn drop(&mut self) {
        let table = self.instance.table();
        // SAFETY: there is one `Handle` for each handle that was sent, and its instance is still open.
        unsafe { (table.release)(table.context, self.word) }
    }
}
