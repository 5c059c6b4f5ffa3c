//! Carrying agents, requests and shared search over NATS.

mod connection;
mod payload;
pub mod requests;
pub mod search;
mod settings;
pub mod team;

use std::fmt;
use std::sync::OnceLock;

use tokio::runtime::{Builder, Runtime};

pub use self::connection::Connection;
pub use self::payload::Payload;
pub use self::settings::Settings;

/// Why something could not be done over NATS. It never holds a secret.
#[derive(Debug)]
pub enum Error {
    /// What the user gave is at fault.
    Usage(String),
    /// The server, or the way to it, is at fault.
    Server(String),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Usage(cause) | Self::Server(cause)) = self;
        f.write_str(cause)
    }
}

impl std::error::Error for Error {}

/// Runs `future` on this thread, which must not be running another. The first call starts a thread that serves
/// connections and spawned tasks from then on, also between calls.
///
/// # Errors
/// If that thread cannot be started.
pub fn block_on<F: Future>(future: F) -> Result<F::Output, Error> {
    static RUNTIME: OnceLock<std::io::Result<Runtime>> = OnceLock::new();
    match RUNTIME.get_or_init(|| Builder::new_multi_thread().worker_threads(1).enable_all().build()) {
        Ok(runtime) => Ok(runtime.block_on(future)),
        Err(error) => Err(Error::Server(format!("cannot start networking: {error}"))),
    }
}

/// Checks that the name of `what` can be part of a subject and of a stream's name.
///
/// # Errors
/// If it cannot.
pub fn check_name(what: &str, name: &str) -> Result<(), Error> {
    if (1..=64).contains(&name.len()) && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte))
    {
        return Ok(());
    }
    let name = tenon_text::quoted(name);
    Err(Error::Usage(format!("{name} cannot name {what} on NATS: use 1 to 64 ASCII letters, digits, `_` and `-`")))
}

/// A name that no other call gives, in any process.
pub fn fresh_id() -> String {
    use std::hash::{BuildHasher, RandomState};
    // The keys of a `RandomState` come from the operating system, and differ at each call.
    let state = RandomState::new();
    format!("{:016x}{:08x}", state.hash_one(0), state.hash_one(1) as u32)
}
