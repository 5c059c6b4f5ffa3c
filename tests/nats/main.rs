//! The `tenon` command over a real NATS server, which each test starts for itself.

mod agents;
mod connecting;
mod process;
mod recovery;
mod requests;
mod search;
mod server;
mod team;

use process::{Process, Run, run};
use server::Server;
