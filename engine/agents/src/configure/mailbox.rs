//! Numbering envelopes, so that each message is read once and in its sender's order.

use std::collections::BTreeMap;

use super::message::{Envelope, Message};
use super::{Error, Result};

pub struct Mailbox {
    pub position: usize,
    /// By position: how many messages were sent to that agent.
    sent: Vec<u64>,
    /// By position: how many of that agent's were read.
    read: Vec<u64>,
    /// By sender and number.
    unread: BTreeMap<(usize, u64), Message>,
    outgoing: Vec<Envelope>,
}

impl Mailbox {
    pub fn new(position: usize, roster: usize) -> Self {
        Self { position, sent: vec![0; roster], read: vec![0; roster], unread: BTreeMap::new(), outgoing: Vec::new() }
    }

    pub fn roster(&self) -> usize {
        self.sent.len()
    }

    pub fn send(&mut self, to: usize, message: Message) {
        self.outgoing.push(Envelope { from: self.position, to, sequence: self.sent[to], message });
        self.sent[to] += 1;
    }

    pub fn broadcast(&mut self, message: &Message) {
        let position = self.position;
        (0..self.roster()).filter(|&to| to != position).for_each(|to| self.send(to, message.clone()));
    }

    pub fn take_outgoing(&mut self) -> Vec<Envelope> {
        std::mem::take(&mut self.outgoing)
    }

    /// Keeps the message, unless it came before.
    pub fn accept(&mut self, Envelope { from, to, sequence, message }: Envelope) -> Result<()> {
        if to != self.position || from == to || from >= self.roster() {
            return Err(Error::Malformed(format!("a message from position {from} to {to} is not for this agent")));
        }
        if sequence >= self.read[from] {
            self.unread.entry((from, sequence)).or_insert(message);
        }
        Ok(())
    }

    /// Takes out a message whose turn has come, with its sender and its number. Until [`pass`](Self::pass) is called,
    /// another with that number can take its place.
    pub fn next(&mut self, is_welcome: impl Fn(&Message) -> bool) -> Option<((usize, u64), Message)> {
        let mut turns = self.read.iter().copied().enumerate();
        let turn = turns.find(|turn| self.unread.get(turn).is_some_and(&is_welcome))?;
        self.unread.remove_entry(&turn)
    }

    pub fn pass(&mut self, sender: usize) {
        self.read[sender] += 1;
    }
}
