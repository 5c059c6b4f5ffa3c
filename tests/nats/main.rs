//! The `tenon` command over a real NATS server, which each test starts for itself.

mod agents;
mod connecting;
mod process;
mod requests;
mod search;
mod server;

use process::{Process, Run, run};
use server::Server;
