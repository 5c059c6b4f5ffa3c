//! Telling a method that asks that the time is up.

use std::cell::Cell;
use std::ffi::c_void;

use tenon_abi::{Stop, Text};
use tenon_kernel::Limits;

/// The call that is running on a thread.
#[derive(Clone, Copy)]
struct Watch {
    /// Null if it has none.
    limits: *const Limits,
    was_stopped: bool,
}

thread_local! {
    static WATCH: Cell<Watch> = const { Cell::new(Watch { limits: std::ptr::null(), was_stopped: false }) };
}

/// The result of `call`, unless a method was told to stop on the way.
#[inline]
pub fn watching<T>(limits: &Limits, call: impl FnOnce() -> T) -> Option<T> {
    struct Restore(Watch);

    impl Drop for Restore {
        #[inline]
        fn drop(&mut self) {
            WATCH.set(self.0);
        }
    }

    let _outer = Restore(WATCH.replace(Watch { limits, was_stopped: false }));
    let result = call();
    (!was_stopped()).then_some(result)
}

/// Whether what methods have said in this call means nothing.
#[inline]
pub fn was_stopped() -> bool {
    WATCH.get().was_stopped
}

pub(super) extern "C" fn extension(_: *const c_void, name: Text<'_>) -> *const c_void {
    static STOP: Stop = Stop { should_stop };
    if name.bytes() == Stop::NAME.as_bytes() { (&raw const STOP).cast() } else { std::ptr::null() }
}

extern "C" fn should_stop() -> bool {
    let mut watch = WATCH.get();
    // SAFETY: `watching` borrows the limits for as long as they are in `WATCH`.
    watch.was_stopped |= unsafe { watch.limits.as_ref() }.is_some_and(Limits::reached);
    WATCH.set(watch);
    watch.was_stopped
}
