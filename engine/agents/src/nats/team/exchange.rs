//! Carrying one agent's envelopes through one session.
//!
//! An agent that has the answer says so, and stays until all have: one of them may yet come back and need the session.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow::{self, Break, Continue};
use std::time::{Duration, Instant};

use super::feed::Feed;
use super::letter::{Assembly, LONGEST_ENVELOPE, Letter, cut};
use super::presence::Presence;
use super::session::{Delivery, Session};
use super::{Ending, Seat};
use crate::configure::{self, Agent, Envelope, Outcome};
use crate::nats::Error;

/// How often it makes sure that the session still stands.
const CHECK_PAUSE: Duration = Duration::from_millis(500);
/// The most bytes of a cause that the others are told.
const LONGEST_CAUSE: usize = 200;

/// Why the exchange stops.
enum Stop {
    /// Every agent has the answer.
    Decided(Outcome),
    /// The run ends for all, for this cause.
    GivenUp(String),
    Failed(configure::Error),
    /// The others go on waiting for this agent.
    Interrupted,
    /// A later process has taken the seat.
    Displaced,
    StartOver(String),
}

type Step = Result<ControlFlow<Stop>, Error>;

struct Exchange<'a> {
    session: Session<'a>,
    seat: &'a Seat,
    presence: &'a Presence,
    agent: &'a mut Agent,
    seen: &'a mut dyn FnMut(&Envelope),
    /// The place of its `Join`. The letters before it came to an earlier process, or to none.
    joined: u64,
    /// What earlier processes sent from this seat and the agent has yet to send again, by receiver and sequence.
    unconfirmed: BTreeMap<(usize, u64), Envelope>,
    assembly: Assembly,
    /// The positions of those who have the answer.
    done: BTreeSet<usize>,
}

pub async fn run<'a>(
    mut session: Session<'a>,
    seat: &'a Seat,
    presence: &'a Presence,
    agent: &'a mut Agent,
    seen: &'a mut dyn FnMut(&Envelope),
) -> Result<Ending, Error> {
    let joined = session.post(session.position, &Letter::Join).await?;
    let (unconfirmed, assembly, done) = Default::default();
    let mut exchange = Exchange { session, seat, presence, agent, seen, joined, unconfirmed, assembly, done };
    let stop = match exchange.recall().await? {
        Break(stop) => stop,
        Continue(()) => exchange.converse().await?,
    };
    exchange.end(stop).await
}

impl Exchange<'_> {
    /// Reads what was sent from this seat before.
    async fn recall(&mut self) -> Step {
        let (mut outbox, mut assembly, mut checked) = (self.session.outbox(), Assembly::default(), Instant::now());
        let mut verb = "joins";
        while outbox.unread <= self.joined {
            match self.session.read(&mut outbox).await? {
                Some(Delivery { place, letter: Letter::Join, .. }) if place < self.joined => verb = "rejoins",
                Some(Delivery { from, to, letter: Letter::Piece(piece), .. }) => {
                    // What is wrong with a piece is for its receiver to log.
                    if let Ok(Some(envelope)) = assembly.add(from, to, piece) {
                        self.unconfirmed.entry((to, envelope.sequence)).or_insert(envelope);
                    }
                }
                _ => {}
            }
            if let Some(flaw) = self.check(&mut checked).await? {
                return Ok(Break(Stop::StartOver(flaw.into())));
            }
        }
        self.session.store.connection.log(&format!("`{}` {verb} the run `{}`", self.seat.name, self.seat.run));
        Ok(Continue(()))
    }

    /// The flaw of the session, if it has one and it is time to look.
    async fn check(&mut self, checked: &mut Instant) -> Result<Option<&'static str>, Error> {
        if checked.elapsed() < CHECK_PAUSE {
            return Ok(None);
        }
        let flaw = self.session.flaw().await?;
        *checked = Instant::now();
        Ok(flaw)
    }

    async fn converse(&mut self) -> Result<Stop, Error> {
        let (mut inbox, mut checked) = (self.session.inbox(), Instant::now());
        // The session's flaw, and the place up to which letters are still to be read: one may tell that the run is over.
        let mut closing: Option<(&str, u64)> = None;
        let first = self.agent.start();
        let mut step = self.send(first).await?;
        loop {
            if let Break(stop) = step {
                return Ok(stop);
            }
            if let Some(flaw) = self.check(&mut checked).await? {
                self.session.close().await?;
                closing = Some((flaw, self.session.post(self.session.position, &Letter::Mark).await?));
            }
            if let Some((flaw, _)) = closing.filter(|&(_, mark)| inbox.unread > mark) {
                return Ok(Stop::StartOver(flaw.into()));
            }
            step = self.take_next(&mut inbox).await?;
        }
    }

    async fn take_next(&mut self, inbox: &mut Feed) -> Step {
        if self.seat.cancel.is_triggered() {
            return Ok(Break(self.cancellation()));
        }
        let Some(Delivery { place, from, to, letter }) = self.session.read(inbox).await? else {
            return Ok(Continue(()));
        };
        if place >= self.joined && !self.unconfirmed.is_empty() {
            return Ok(Break(self.divergence()));
        }
        match letter {
            Letter::Join if from == to && place > self.joined => return Ok(Break(Stop::Displaced)),
            Letter::Join | Letter::Mark => {}
            Letter::Piece(piece) => match self.assembly.add(from, to, piece) {
                Ok(Some(envelope)) => return self.receive(envelope).await,
                Ok(None) => {}
                Err(why) => self.session.dropped(from, to, &why),
            },
            Letter::Done => _ = self.done.insert(from),
            Letter::End(Some(cause)) => return Ok(Break(Stop::GivenUp(cause.replace(char::is_control, " ")))),
            Letter::End(None) if self.outcome().is_some() => self.done.extend(0..self.seat.roster.len()),
            Letter::End(None) => self.session.dropped(from, to, "it ends a run that has no answer"),
        }
        Ok(self.verdict())
    }

    async fn receive(&mut self, envelope: Envelope) -> Step {
        (self.seen)(&envelope);
        let (from, to) = (envelope.from, envelope.to);
        match self.agent.receive(envelope) {
            Err(configure::Error::Malformed(why)) => {
                self.session.dropped(from, to, &why);
                Ok(Continue(()))
            }
            caused => self.send(caused).await,
        }
    }

    async fn send(&mut self, envelopes: Result<Vec<Envelope>, configure::Error>) -> Step {
        // What a search that was cut short has to say could not be said again in a replay.
        if self.seat.cancel.is_triggered() {
            return Ok(Break(self.cancellation()));
        }
        let envelopes = match envelopes {
            Ok(envelopes) => envelopes,
            Err(error) => return Ok(Break(Stop::Failed(error))),
        };
        for envelope in envelopes {
            (self.seen)(&envelope);
            if !self.unconfirmed.is_empty() {
                if self.unconfirmed.remove(&(envelope.to, envelope.sequence)).as_ref() != Some(&envelope) {
                    return Ok(Break(self.divergence()));
                }
                continue;
            }
            let connection = &self.session.store.connection;
            let text =
                serde_json::to_string(&envelope).map_err(|error| connection.failure("write a message", error))?;
            if text.len() > LONGEST_ENVELOPE {
                let (name, size) = (&self.seat.name, text.len());
                return Ok(Break(Stop::GivenUp(format!("the agent `{name}` cannot send a message of {size} bytes"))));
            }
            for letter in cut(envelope.sequence, &text, connection.room()) {
                self.session.post(envelope.to, &letter).await?;
            }
        }
        match self.outcome() {
            Some(Outcome::Unknown(cause)) => return Ok(Break(Stop::GivenUp(cause))),
            Some(_) if self.done.insert(self.session.position) => self.session.broadcast(&Letter::Done).await?,
            _ => {}
        }
        Ok(self.verdict())
    }

    /// An outcome counts only if the agent stands by all that was sent from its seat.
    fn outcome(&self) -> Option<Outcome> {
        self.agent.outcome().filter(|_| self.unconfirmed.is_empty())
    }

    fn verdict(&self) -> ControlFlow<Stop> {
        let outcome = (self.done.len() == self.seat.roster.len()).then(|| self.outcome()).flatten();
        outcome.map_or(Continue(()), |outcome| Break(Stop::Decided(outcome)))
    }

    fn divergence(&self) -> Stop {
        Stop::StartOver(format!("`{}` no longer sends the same messages", self.seat.name))
    }

    fn cancellation(&self) -> Stop {
        if let Some(absence) = self.presence.absence() {
            Stop::GivenUp(absence.clone())
        } else if self.seat.deadline.is_some_and(|deadline| deadline <= Instant::now()) {
            Stop::GivenUp(format!("the agent `{}` reached its time limit", self.seat.name))
        } else {
            Stop::Interrupted
        }
    }

    async fn end(mut self, stop: Stop) -> Result<Ending, Error> {
        let name = &self.seat.name;
        let (cause, ending) = match stop {
            Stop::Decided(outcome) => (None, Ending::Outcome(outcome)),
            Stop::GivenUp(cause) => {
                // A solution needs everyone's check, but a proof that there is none needs no more.
                let proved =
                    self.outcome().filter(|it| matches!(it, Outcome::Unsatisfiable(_) | Outcome::Disagreement(_)));
                let told = cause[..cause.floor_char_boundary(LONGEST_CAUSE)].to_owned();
                (Some(told), Ending::Outcome(proved.unwrap_or(Outcome::Unknown(cause))))
            }
            // The error may show a constraint, so it stays here.
            Stop::Failed(error) => (Some(format!("the agent `{name}` failed")), Ending::Failed(error)),
            Stop::Interrupted => return Ok(Ending::Outcome(Outcome::Unknown(format!("`{name}` was interrupted")))),
            Stop::Displaced => {
                // Both processes may have written, and their models may differ.
                self.session.close().await?;
                return Err(Error::Usage(format!("another process has joined the run as `{name}`")));
            }
            Stop::StartOver(cause) => return self.session.leave().await.map(|()| Ending::StartOver(cause)),
        };
        let connection = &self.session.store.connection;
        let farewell = async {
            self.session.broadcast(&Letter::End(cause)).await?;
            self.session.leave().await
        };
        if let Err(error) = farewell.await {
            connection.warn(&format!("the other agents may not learn that the run is over: {error}"));
        }
        Ok(ending)
    }
}
