//! Asking the host whether its time is up.

use std::sync::OnceLock;

use tenon_abi::{Host, Stop};

static SHOULD_STOP: OnceLock<extern "C" fn() -> bool> = OnceLock::new();

/// Whether the search that called the running method has reached its time limit, or was cancelled.
///
/// A method that may take long asks now and then, on the thread that it was called on. Once the answer is `true` it can
/// return anything: Tenon drops that result, and calls again if a later search needs it.
pub fn should_stop() -> bool {
    SHOULD_STOP.get().is_some_and(|ask| ask())
}

pub(super) fn connect(host: &mut Host) {
    // SAFETY: this is the table of that name, or null.
    if let Some(stop) = unsafe { host.extension(Stop::NAME).cast::<Stop>().as_ref() } {
        SHOULD_STOP.get_or_init(|| stop.should_stop);
    }
}
