//! When the running thread is to give up, for work that takes no options of its own.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

/// Why work ended when [`should_stop`] told it to.
pub const TIME_IS_UP: &str = "the time limit or an interrupt came first";

thread_local! {
    static CURRENT: RefCell<Stop> = const { RefCell::new(Stop { deadline: None, cancel: None }) };
}

/// What ends work early. The default is nothing.
#[derive(Clone, Debug, Default)]
pub struct Stop {
    /// Stop at this time.
    pub deadline: Option<Instant>,
    /// Stop once this flag is set.
    pub cancel: Option<Arc<AtomicBool>>,
}

impl Stop {
    /// With the thread's deadline if that is earlier, and the thread's flag if this has none.
    #[must_use]
    pub fn or_current(self) -> Self {
        CURRENT.with_borrow(|current| Self {
            deadline: self.deadline.into_iter().chain(current.deadline).min(),
            cancel: self.cancel.or_else(|| current.cancel.clone()),
        })
    }

    /// Makes this the thread's own while `work` runs.
    pub fn during<T>(self, work: impl FnOnce() -> T) -> T {
        struct Restore(Stop);

        impl Drop for Restore {
            fn drop(&mut self) {
                CURRENT.set(std::mem::take(&mut self.0));
            }
        }

        let _outer = Restore(CURRENT.replace(self));
        work()
    }
}

/// Whether the thread's time is up. It reads the clock only if there is a deadline.
pub fn should_stop() -> bool {
    CURRENT.with_borrow(|Stop { deadline, cancel }| {
        cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
            || deadline.is_some_and(|deadline| Instant::now() >= deadline)
    })
}
