//! Agreeing on the session of a run, and noticing when it is no longer to be trusted.
//!
//! The last charter on `tenon.agents.RUN.charter` names the session, and is only ever replaced by compare-and-set.
//! Letters are on `tenon.agents.RUN.SESSION.TO.FROM`, with positions in the roster.

use std::collections::BTreeMap;
use std::time::Duration;

use async_nats::Message;
use futures_util::StreamExt;
use futures_util::stream::FuturesUnordered;
use serde::{Deserialize, Serialize};
use tokio::time::{interval, timeout};

use super::feed::Feed;
use super::letter::Letter;
use super::store::{SUBJECTS, Store};
use super::{Seat, Task, presence};
use crate::nats::{Connection, Error, Payload, check_name, fresh_id};

/// How long the members of a session get to show that one is alive. After a restart of the server they take up to
/// a second to connect again.
const CALL_LIMIT: Duration = Duration::from_secs(2);
const CALL_PAUSE: Duration = Duration::from_millis(100);

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Charter {
    Open { session: String, roster: Vec<String> },
    Closed,
}

impl Payload for Charter {
    const KIND: &'static str = "charter";
}

pub struct Session<'a> {
    pub store: &'a Store,
    pub position: usize,
    seat: &'a Seat,
    id: String,
    /// The place of its charter, which is before all its letters.
    first: u64,
    /// The place of the last message that is known not to have replaced the charter.
    checked: u64,
    /// By epoch of the connection: the place and the payload of the latest letter that was written or read.
    latest: BTreeMap<u64, (u64, Vec<u8>)>,
    _answering: Task,
}

fn charter_subject(seat: &Seat) -> String {
    format!("{SUBJECTS}.{}.charter", seat.run)
}

fn call_subject(seat: &Seat, session: &str) -> String {
    format!("{}.{}.{session}", presence::SUBJECTS, seat.run)
}

/// Shows that the session is alive to whoever calls.
async fn answer_calls(connection: &Connection, subject: String) -> Result<Task, Error> {
    let client = connection.client().clone();
    let mut calls = client.subscribe(subject).await.map_err(|error| connection.failure("listen", error))?;
    Ok(Task(tokio::spawn(async move {
        while let Some(call) = calls.next().await {
            if let Some(caller) = call.reply {
                _ = client.publish(caller, Vec::new().into()).await;
            }
        }
    })))
}

async fn is_alive(connection: &Connection, subject: String) -> bool {
    let mut calls = FuturesUnordered::new();
    let answered = async {
        let mut clock = interval(CALL_PAUSE);
        loop {
            // A call may be lost with the connection, or be answered late.
            tokio::select! {
                _ = clock.tick() => calls.push(connection.client().request(subject.clone(), Vec::new().into())),
                Some(reply) = calls.next() => if reply.is_ok() { break },
            }
        }
    };
    timeout(CALL_LIMIT, answered).await.is_ok()
}

impl<'a> Session<'a> {
    /// Enters the session of the run if one of its agents is alive, and otherwise founds one.
    pub async fn enter(store: &'a Store, seat: &'a Seat) -> Result<Self, Error> {
        let (connection, subject, position) = (&store.connection, charter_subject(seat), seat.position()?);
        store.open().await?;
        let own = fresh_id();
        // It is alive before anyone can learn of it.
        let founding = answer_calls(connection, call_subject(seat, &own)).await?;
        let (id, first) = loop {
            let last = store.last(&subject).await?;
            let place = last.as_ref().map_or(0, |last| last.sequence);
            let charter = last.and_then(|last| connection.decode(&subject, &last.payload));
            if let Some(Charter::Open { session, roster }) = charter
                && check_name("a session", &session).is_ok()
            {
                if session != own && !is_alive(connection, call_subject(seat, &session)).await {
                    store.purge(&format!("{SUBJECTS}.{}.{session}.>", seat.run)).await;
                } else if roster == seat.roster {
                    break (session, place);
                } else {
                    let (run, theirs, ours) = (&seat.run, roster.join(","), seat.roster.join(","));
                    let cause = format!("the run `{run}` has the roster {}, not {ours}", theirs.escape_debug());
                    return Err(Error::Usage(format!("{cause}: give the same one, or another --run")));
                }
            }
            let charter = Charter::Open { session: own.clone(), roster: seat.roster.clone() };
            store.replace(&subject, place, &connection.encode(&charter)?).await?;
        };
        let _answering = if id == own { founding } else { answer_calls(connection, call_subject(seat, &id)).await? };
        Ok(Self { store, position, seat, id, first, checked: first, latest: BTreeMap::new(), _answering })
    }

    fn subject(&self, to: impl std::fmt::Display, from: impl std::fmt::Display) -> String {
        format!("{SUBJECTS}.{}.{}.{to}.{from}", self.seat.run, self.id)
    }

    /// The letters to this agent.
    pub fn inbox(&self) -> Feed {
        Feed::new(self.subject(self.position, "*"), self.first)
    }

    /// The letters from this agent.
    pub fn outbox(&self) -> Feed {
        Feed::new(self.subject("*", self.position), self.first)
    }

    /// Returns the place of the letter once it is stored. So what is stored is always the first of what was sent.
    pub async fn post(&mut self, to: usize, letter: &Letter) -> Result<u64, Error> {
        let (epoch, payload) = (self.store.connection.epoch(), self.store.connection.encode(letter)?);
        let place = self.store.append(&self.subject(to, self.position), &payload).await?;
        self.remember(epoch, place, &payload);
        Ok(place)
    }

    pub async fn broadcast(&mut self, letter: &Letter) -> Result<(), Error> {
        let position = self.position;
        for to in (0..self.seat.roster.len()).filter(|&to| to != position) {
            self.post(to, letter).await?;
        }
        Ok(())
    }

    /// The next letter of `feed`, if there is one soon. Any other message is logged.
    pub async fn read(&mut self, feed: &mut Feed) -> Result<Option<Delivery>, Error> {
        let connection = &self.store.connection;
        let epoch = connection.epoch();
        let Some((place, Message { subject, payload, .. })) = feed.next(self.store).await? else { return Ok(None) };
        let mut positions = subject.rsplit('.').map(|it| it.parse().ok().filter(|&it| it < self.seat.roster.len()));
        let (Some(from), Some(to)) = (positions.next().flatten(), positions.next().flatten()) else {
            connection.dropped(&subject, "its sender or its receiver is not in the roster");
            return Ok(None);
        };
        let Some(letter) = connection.decode(&subject, &payload) else { return Ok(None) };
        self.remember(epoch, place, &payload);
        Ok(Some(Delivery { place, from, to, letter }))
    }

    /// Logs that a letter is ignored.
    pub fn dropped(&self, from: usize, to: usize, why: &str) {
        self.store.connection.dropped(&self.subject(to, from), why);
    }

    fn remember(&mut self, epoch: u64, place: u64, payload: &[u8]) {
        if self.latest.get(&epoch).is_none_or(|latest| latest.0 < place) {
            self.latest.insert(epoch, (place, payload.to_vec()));
        }
    }

    /// Why the session cannot go on, if it cannot.
    pub async fn flaw(&mut self) -> Result<Option<&'static str>, Error> {
        // A server that crashes may lose the end of the stream, and then the latest letter is among what is lost.
        let current = self.latest.split_off(&self.store.connection.epoch());
        for (place, payload) in std::mem::replace(&mut self.latest, current).into_values() {
            if self.store.at(place).await?.is_none_or(|stored| stored.payload != payload) {
                return Ok(Some("the server has lost messages"));
            }
        }
        Ok((!self.is_current().await?).then_some("another agent has begun anew"))
    }

    async fn is_current(&mut self) -> Result<bool, Error> {
        let subject = charter_subject(self.seat);
        let Some(last) = self.store.last(&subject).await? else { return Ok(false) };
        if last.sequence == self.checked && self.checked != self.first {
            return Ok(true);
        }
        let is_current = match self.store.connection.decode(&subject, &last.payload) {
            Some(Charter::Open { session, .. }) => session == self.id,
            Some(Charter::Closed) => false,
            None => true,
        };
        if is_current {
            self.checked = last.sequence;
        }
        Ok(is_current)
    }

    /// Lets nobody else enter, and makes those who are in it leave once they have read their letters.
    pub async fn close(&mut self) -> Result<(), Error> {
        if self.is_current().await? {
            let closed = self.store.connection.encode(&Charter::Closed)?;
            self.store.replace(&charter_subject(self.seat), self.checked, &closed).await?;
        }
        Ok(())
    }

    /// Closes the session, and removes this agent's inbox.
    pub async fn leave(mut self) -> Result<(), Error> {
        self.close().await?;
        self.store.purge(&self.subject(self.position, "*")).await;
        Ok(())
    }
}

/// A letter as it was stored.
pub struct Delivery {
    pub place: u64,
    pub from: usize,
    pub to: usize,
    pub letter: Letter,
}
