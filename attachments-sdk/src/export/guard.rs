//! Stops errors and panics at the boundary, and turns them into messages.

use std::any::Any;
use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe, catch_unwind};
use std::sync::Once;

use tenon_abi::{Datum, Host, Kind, Status};

use crate::signature::Outcome;

thread_local! {
    /// Whether a panic on this thread will become an error.
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
    /// Where the last such panic was.
    static PLACE: Cell<Option<String>> = const { Cell::new(None) };
}

/// Keeps panics that become errors off standard error. All others still reach the hook that was there before.
pub fn quieten_panics() {
    static ONCE: Once = Once::new();
    if cfg!(panic = "unwind") && !std::thread::panicking() {
        ONCE.call_once(|| {
            let previous = panic::take_hook();
            panic::set_hook(Box::new(move |panic| match IS_GUARDED.get() {
                true => _ = PLACE.try_with(|place| place.set(panic.location().map(ToString::to_string))),
                false => previous(panic),
            }));
        });
    }
}

#[inline]
fn catch<T>(run: impl FnOnce() -> T) -> std::thread::Result<T> {
    IS_GUARDED.with(|is_guarded| {
        let outer = is_guarded.replace(true);
        let result = catch_unwind(AssertUnwindSafe(run));
        is_guarded.set(outer);
        result
    })
}

/// Runs a plugin's code, and sends the host the message of its error or panic.
#[inline]
pub fn report(host: &mut Host, run: impl FnOnce(&mut Host) -> Outcome) -> Status {
    match catch(|| run(host)) {
        Ok(Ok(status)) => status,
        Ok(Err(message)) => fail(host, Status::ERROR, &message),
        Err(payload) => fail(host, Status::PANIC, &describe(payload)),
    }
}

/// Drops something of a plugin's. There is nobody to tell of a panic.
pub fn discard<T>(value: T) {
    if let Err(payload) = catch(|| drop(value)) {
        describe(payload);
    }
}

#[cold]
fn fail(host: &mut Host, status: Status, message: &str) -> Status {
    host.send(&Datum::text(Kind::NONE, message));
    status
}

#[cold]
fn describe(payload: Box<dyn Any + Send>) -> String {
    let formatted = || payload.downcast_ref::<String>().map(String::as_str);
    let message = payload.downcast_ref::<&str>().copied().or_else(formatted).unwrap_or("no message");
    let description = match PLACE.try_with(Cell::take) {
        Ok(Some(place)) => format!("{message} (at {place})"),
        _ => message.to_owned(),
    };
    // A payload's destructor can panic too.
    if let Err(second) = catch(|| drop(payload)) {
        std::mem::forget(second);
    }
    description
}
