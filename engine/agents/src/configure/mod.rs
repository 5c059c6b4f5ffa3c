//! Agents that configure one product together and keep their constraints to themselves.
//!
//! The algorithm is the asynchronous backtracking of Felfernig, Friedrich, Jannach, Silaghi and Zanker, "Distributed
//! generative CSP approach towards multi-site product configuration". The first agent that declares a type or a
//! variable owns it, and proposes its values to the later ones. An agent that cannot accept what it sees answers with
//! a [`Nogood`], which speaks of all instances of a type alike wherever that is sound.
//!
//! An [`Agent`] is a deterministic state machine: envelopes go in and come out, and carrying them is up to the caller.
//!
//! ```
//! use tenon_agents::configure::{Agent, Outcome, run};
//! use tenon_network::{Network, Value};
//!
//! let (mut seller, mut buyer) = (Network::new(), Network::new());
//! let (asked, paid) = (seller.int("price", 0..=100)?, buyer.int("price", 0..=100)?);
//! seller.post(asked.ge(40))?;
//! buyer.post(paid.le(40))?;
//!
//! let mut agents = [Agent::new("seller", 0, 2, seller)?, Agent::new("buyer", 1, 2, buyer)?];
//! let Outcome::Satisfiable(deal) = run(&mut agents, |_| ())? else { panic!("40 suits both") };
//! assert_eq!(deal.value("price"), Some(Value::Int(40)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod agent;
mod assignment;
mod declaration;
mod describe;
mod explain;
mod gather;
mod local;
mod mailbox;
mod message;
mod nogood;
mod search;
mod terms;
mod weaken;

use std::collections::VecDeque;
use std::fmt;

pub use agent::Agent;
pub use gather::{Configuration, Layout, Output};
pub use message::{Envelope, Message};
pub use nogood::{Nogood, Nogoods, Reference};

/// How a run ended. It is the same for every agent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// A solution, which this agent has checked against its own constraints.
    Satisfiable(Configuration),
    /// There is no solution while the constraints behind these references all stand.
    Unsatisfiable(Vec<Reference>),
    /// The run was given up, for this cause.
    Unknown(String),
    /// Two agents declare one name in ways that do not go together. The text has both declarations.
    Disagreement(String),
}

/// Why an agent could not do what it was asked.
#[derive(Debug)]
pub enum Error {
    /// The problem has something that agents cannot honour.
    Unsupported(String),
    /// A message makes no sense in this run. The agent has dropped it, and can go on.
    Malformed(String),
    /// The agent's own network failed, as it does when a plugin does.
    Network(tenon_network::Error),
}

type Result<T, E = Error> = std::result::Result<T, E>;

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unsupported(cause) | Self::Malformed(cause) => f.write_str(cause),
            Self::Network(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for Error {}

impl From<tenon_network::Error> for Error {
    fn from(error: tenon_network::Error) -> Self {
        Self::Network(error)
    }
}

/// Runs `agents`, which stand at their positions, in this thread. Envelopes are delivered in the order in which they
/// were sent, and `seen` gets each one first.
pub fn run(agents: &mut [Agent], mut seen: impl FnMut(&Envelope)) -> Result<Outcome> {
    let mut queue = VecDeque::new();
    for agent in agents.iter_mut() {
        queue.extend(agent.start()?);
    }
    while let Some(envelope) = queue.pop_front() {
        seen(&envelope);
        let absent = || Error::Unsupported(format!("there is no agent at position {}", envelope.to));
        queue.extend(agents.get_mut(envelope.to).ok_or_else(absent)?.receive(envelope)?);
    }
    // An agent that was stopped before it could check the solution leaves it unproved.
    let outcomes: Option<Vec<Outcome>> = agents.iter().map(Agent::outcome).collect();
    let outcome = outcomes.and_then(|all| all.into_iter().max_by_key(|outcome| matches!(outcome, Outcome::Unknown(_))));
    outcome.ok_or_else(|| Error::Unsupported("the agents are not the whole roster".into()))
}

/// The items with `separator` between them.
fn joined(items: impl IntoIterator<Item: fmt::Display>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}
