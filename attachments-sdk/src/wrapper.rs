//! The plugin's side of a call. No panic gets past it.

#![allow(unsafe_code)]

use std::any::Any;
use std::ffi::c_void;
use std::panic::{AssertUnwindSafe, catch_unwind};

use tenon_abi::{Datum, Host, Method, Port, Promises, Slice, Status};

use crate::Answer;
use crate::signature::Outcome;

/// A user's function, between the decoding of its arguments and the encoding of its result.
pub trait Function {
    /// Runs the function.
    fn run(arguments: &[Datum]) -> Outcome;
}

/// The table entry for `F`.
pub const fn method<F: Function>(
    name: &'static str,
    reads: &'static [Port],
    gives: Port,
    promises: Promises,
) -> Method {
    // SAFETY: `call` is a safe function, and ignores its context.
    unsafe { Method::new(name, reads, gives, promises, std::ptr::null(), call::<F>) }
}

extern "C" fn call<F: Function>(_context: *const c_void, arguments: Slice<Datum>, host: &mut Host) -> Status {
    match catch_unwind(|| F::run(arguments.get())) {
        Ok(Ok(Answer::Value(words))) => {
            host.send(&Datum::from_words(words));
            Status::VALUE
        }
        Ok(Ok(Answer::NoValue)) => Status::NO_VALUE,
        Ok(Ok(Answer::CannotTell)) => Status::CANNOT_TELL,
        Ok(Err(message)) => {
            host.send(&Datum::from_text(&message));
            Status::ERROR
        }
        Err(payload) => report_panic(payload, host),
    }
}

#[cold]
fn report_panic(payload: Box<dyn Any + Send>, host: &mut Host) -> Status {
    let formatted = || payload.downcast_ref::<String>().map(String::as_str);
    let message = payload.downcast_ref::<&str>().copied().or_else(formatted);
    host.send(&Datum::from_text(message.unwrap_or("no message")));
    // A payload's destructor can panic too.
    if let Err(second) = catch_unwind(AssertUnwindSafe(|| drop(payload))) {
        std::mem::forget(second);
    }
    Status::PANIC
}
