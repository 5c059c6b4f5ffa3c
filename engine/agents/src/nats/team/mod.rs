//! One of the agents that [configure together](crate::configure), in a process of its own.
//!
//! A run goes through one session, or more if it has to start over. Each agent has an inbox in a JetStream stream, which
//! is kept for the whole session. An agent that comes back reads it again, and since it is deterministic, it then sends
//! what it had sent before. Where it does not, or the server has lost something, the session is closed and the run
//! starts over: no answer rests on a message that its sender would no longer send.

mod exchange;
mod feed;
mod letter;
mod presence;
mod session;
mod store;

use std::time::{Duration, Instant};

use tenon_network::Cancel;

use self::presence::Presence;
use self::session::Session;
use self::store::Store;
use super::{Connection, Error, block_on, check_name};
use crate::configure::{self, Agent, Envelope, Outcome};

/// An agent's place in a run.
#[derive(Clone)]
pub struct Seat {
    /// What tells the run from others on the server.
    pub run: String,
    /// The names of all agents, in order of priority.
    pub roster: Vec<String>,
    /// This agent's name.
    pub name: String,
    /// How long another agent, or the server, may be away.
    pub patience: Duration,
    /// The time limit. If `cancel` is triggered after it, the run ends for all; if before, they wait for this agent.
    pub deadline: Option<Instant>,
    /// The flag that stops the agent's own searches. It is triggered when another agent stays away.
    pub cancel: Cancel,
}

impl Seat {
    /// The agent's position in the roster.
    ///
    /// # Errors
    /// If it has none, or a name is repeated or not valid.
    pub fn position(&self) -> Result<usize, Error> {
        check_name("a run", &self.run)?;
        for (position, name) in self.roster.iter().enumerate() {
            check_name("an agent", name)?;
            if self.roster[..position].contains(name) {
                return Err(Error::Usage(format!("the roster has `{name}` twice")));
            }
        }
        self.roster.iter().position(|name| *name == self.name).ok_or_else(|| {
            let (name, roster) = (tenon_text::quoted(&self.name), self.roster.join(","));
            Error::Usage(format!("the agent {name} is not in the roster {roster}: add it, or give its --name"))
        })
    }
}

/// How an agent's part in a session ended.
#[derive(Debug)]
pub enum Ending {
    /// The run is over.
    Outcome(Outcome),
    /// The agent failed, and the others have been told that it did.
    Failed(configure::Error),
    /// The run starts over for this cause, and needs an agent that is made afresh.
    StartOver(String),
}

/// A process that takes part in a run.
pub struct Member {
    store: Store,
    seat: Seat,
    presence: Presence,
}

impl Member {
    /// It sends nothing yet.
    pub fn new(connection: Connection, seat: Seat) -> Self {
        Self { store: Store::new(connection, seat.patience), seat, presence: Presence::default() }
    }

    /// Runs `agent`, which has not been started. `seen` gets each envelope that it sends or receives. Not for
    /// asynchronous code.
    ///
    /// # Errors
    /// If the seat is not valid, the run has another roster, another process takes the seat, or the server stays away.
    pub fn take_part(&mut self, agent: &mut Agent, seen: &mut dyn FnMut(&Envelope)) -> Result<Ending, Error> {
        block_on(async {
            let session = Session::enter(&self.store, &self.seat).await?;
            self.presence.start(&self.store.connection, &self.seat).await?;
            exchange::run(session, &self.seat, &self.presence, agent, seen).await
        })?
    }
}

/// A task that ends with its owner.
struct Task(tokio::task::JoinHandle<()>);

impl Drop for Task {
    fn drop(&mut self) {
        self.0.abort();
    }
}
