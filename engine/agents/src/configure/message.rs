//! All that agents say to each other. No message has room for a constraint.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::assignment::{View, ranges};
use super::declaration::{Directory, Introduction};
use super::gather::Gathering;
use super::joined;
use super::nogood::{Nogood, Reference};

/// A message from one agent to another.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Envelope {
    /// The position of the sender.
    pub from: usize,
    /// The position of the receiver.
    pub to: usize,
    /// How many envelopes the sender sent to this receiver before.
    pub sequence: u64,
    /// What it says.
    pub message: Message,
}

/// What an agent says. It displays as one line.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Message {
    /// To the first agent: the sender's types and variables.
    Declare(Introduction),
    /// From the first agent: which of them are shared, and who owns each.
    Directory(Directory),
    /// To an owner: the sender wants to be told the values of these.
    #[serde(rename = "addlink")]
    AddLink(Vec<String>),
    /// From an owner: it has made new instances of these types, with the indices from the first number to the second.
    Announce(Vec<(String, i64, i64)>),
    /// What these references stand for has been relaxed.
    Domain(Vec<Reference>),
    /// From an owner: the values that it now proposes.
    #[serde(rename = "ok?")]
    Ok(View),
    /// To the last agent that owns a part of it. One with no facts goes to everyone: there is no solution.
    Nogood(Nogood),
    /// The one token that collects everyone's consent to the same values.
    Gather(Gathering),
    /// The token, once it has them all.
    Solution(Gathering),
    /// From the first agent: two declarations do not go together.
    Disagree(String),
    /// The sender has given up, for this cause.
    Stop(String),
}

impl Message {
    /// Every [`kind`](Self::kind).
    pub const KINDS: &[&str] = &[
        "declare",
        "directory",
        "addlink",
        "announce",
        "domain",
        "ok?",
        "nogood",
        "gather",
        "solution",
        "disagree",
        "stop",
    ];

    /// Its name in the protocol.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Declare(_) => "declare",
            Self::Directory(_) => "directory",
            Self::AddLink(_) => "addlink",
            Self::Announce(_) => "announce",
            Self::Domain(_) => "domain",
            Self::Ok(_) => "ok?",
            Self::Nogood(_) => "nogood",
            Self::Gather(_) => "gather",
            Self::Solution(_) => "solution",
            Self::Disagree(_) => "disagree",
            Self::Stop(_) => "stop",
        }
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let content = match self {
            Self::Declare(introduction) => joined(introduction.declarations.iter().map(|entry| &entry.0), ", "),
            Self::Directory(directory) => joined(directory.0.keys(), ", "),
            Self::AddLink(names) => names.join(", "),
            Self::Announce(made) => {
                joined(made.iter().map(|(name, first, last)| format!("{name}[{}]", ranges(&[(*first, *last)]))), ", ")
            }
            Self::Domain(references) => format!("[{}]", joined(references, " ")),
            Self::Ok(view) => joined(view.iter().map(|(name, proposal)| proposal.assignment.written(name)), ", "),
            Self::Nogood(nogood) => nogood.to_string(),
            Self::Gather(gathering) => gathering.to_string(),
            Self::Solution(_) => String::new(),
            Self::Disagree(cause) | Self::Stop(cause) => joined(cause.lines().map(str::trim), " | "),
        };
        write!(f, "{}{}{content}", self.kind(), if content.is_empty() { "" } else { " " })
    }
}
