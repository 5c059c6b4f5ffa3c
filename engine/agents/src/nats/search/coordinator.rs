//! The side of a shared search that has the question.

use std::collections::HashSet;
use std::fmt;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use async_nats::{Message, Subject};
use futures_util::StreamExt;
use tenon_network::splitting::{Collector, Delegate, Effort, Outcome, Part, Problem};
use tenon_network::{Error, Result};
use tokio::time::{MissedTickBehavior, interval, timeout};

use super::protocol::{Assembly, Note, Piece, Reply, Report, subject};
use super::queue::Queue;
use super::roster::Roster;
use super::{Figures, store};
use crate::nats::{self, Connection, block_on, fresh_id};
use crate::split::Ledger;

/// How often it looks for idle workers, and at its limits.
const TICK: Duration = Duration::from_millis(15);
/// After this long without a word from any worker, the user is told.
const LONELY: Duration = Duration::from_millis(1500);
const CLEANING_TIME: Duration = Duration::from_secs(1);

/// Has workers do the searches of the options that it is [`delegated`](tenon_network::splitting::delegated) in.
pub struct Coordinator {
    connection: Connection,
    figures: Mutex<Figures>,
}

impl Coordinator {
    /// One that finds its workers through `connection`.
    pub fn new(connection: Connection) -> Self {
        Self { connection, figures: Mutex::default() }
    }

    /// The sizes and times so far.
    pub fn figures(&self) -> MutexGuard<'_, Figures> {
        self.figures.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl fmt::Debug for Coordinator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Coordinator")
    }
}

impl From<nats::Error> for Error {
    fn from(error: nats::Error) -> Self {
        Self::Invalid(error.to_string())
    }
}

impl Delegate for Coordinator {
    fn search(&self, problem: Problem, collector: &mut Collector<'_>) -> Result<Outcome> {
        let mut figures = self.figures();
        figures.model_bytes = figures.model_bytes.max(problem.size());
        block_on(async {
            let mut job = Job {
                connection: &self.connection,
                id: fresh_id(),
                queue: Queue::open(&self.connection).await?,
                problem: Reply::Problem(Box::new(problem)),
                collector,
                ledger: Ledger::new(Part::default()),
                roster: Roster::default(),
                assembly: Assembly::default(),
                to_split: Vec::new(),
                were_idle: 0,
                stored: HashSet::new(),
                effort: Effort::default(),
                figures: &mut figures,
            };
            let ended = job.run().await;
            job.clean_up().await;
            let cause = job.ledger.doubt().map(String::from);
            ended.map(|()| Outcome { is_complete: job.ledger.is_complete(), cause, effort: job.effort })
        })?
    }

    fn declined(&self, obstacle: &str) {
        self.connection.log(&format!("note: a problem with {obstacle} cannot be split, so it is solved here"));
    }
}

struct Job<'a, 'c> {
    connection: &'a Connection,
    id: String,
    queue: Queue,
    problem: Reply,
    collector: &'a mut Collector<'c>,
    ledger: Ledger<Part>,
    roster: Roster,
    assembly: Assembly,
    /// The parts whose workers are to share them with idle ones.
    to_split: Vec<u64>,
    /// The idle workers at the last tick.
    were_idle: usize,
    /// The names of the replies that are too large for a message.
    stored: HashSet<String>,
    effort: Effort,
    figures: &'a mut Figures,
}

impl Job<'_, '_> {
    async fn run(&mut self) -> Result<()> {
        let notes = self.connection.client().subscribe(subject(&self.id)).await;
        let mut notes = notes.map_err(|error| self.connection.failure("listen for workers", error))?;
        self.offer(0).await?;
        let (mut ticks, mut heard) = (interval(TICK), Some(Instant::now()));
        ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
        while !self.ledger.is_settled() && !self.collector.is_done() {
            tokio::select! {
                message = notes.next() => {
                    let message = message.ok_or_else(|| self.connection.failure("hear workers", "the server refuses"))?;
                    let began = Instant::now();
                    self.receive(message).await?;
                    self.figures.requests += 1;
                    self.figures.serving_seconds += began.elapsed().as_secs_f32();
                    heard = Some(Instant::now());
                }
                _ = ticks.tick() => if self.connection.is_connected() {
                    if heard.take_if(|heard| heard.elapsed() > LONELY).is_some() {
                        self.connection.log("note: waiting for a worker; start one with `tenon worker --nats URL`");
                    }
                    self.feed_idle_workers().await?;
                }
            }
        }
        Ok(())
    }

    async fn clean_up(&self) {
        let cleaning = async { tokio::join!(self.queue.withdraw(&self.id), store::remove(self.connection, &self.id)) };
        _ = timeout(CLEANING_TIME, cleaning).await;
    }

    async fn offer(&mut self, part: u64) -> Result<()> {
        self.roster.offered(part);
        Ok(self.queue.offer(&self.id, part).await?)
    }

    /// Splitting wastes some work, so it waits for a worker that is idle at two ticks in a row.
    async fn feed_idle_workers(&mut self) -> Result<()> {
        let Some(idle) = self.queue.idle_workers().await else {
            // The server may be restarting. The next tick tries again.
            _ = self.queue.mend().await;
            return Ok(());
        };
        let idle = idle.min(std::mem::replace(&mut self.were_idle, idle));
        self.to_split.clear();
        if idle > 0 {
            self.to_split.extend(self.roster.splittable());
            self.to_split.sort_by_key(|&part| (self.ledger.depth(part), part));
            self.to_split.truncate(idle);
            for part in self.roster.overdue() {
                self.offer(part).await?;
            }
        }
        Ok(())
    }

    async fn receive(&mut self, Message { subject, reply, payload, .. }: Message) -> Result<()> {
        let Some(piece) = self.connection.decode::<Piece>(&subject, &payload) else { return Ok(()) };
        match (reply, self.assembly.add(&piece)) {
            (None, _) => self.connection.dropped(&subject, "it is no request"),
            (_, Err(why)) => self.connection.dropped(&subject, &why),
            (Some(to), Ok(None)) => self.reply(to, &Reply::Next).await?,
            (Some(to), Ok(Some((note, size)))) => self.answer(to, &piece, note, size).await?,
        }
        Ok(())
    }

    async fn answer(
        &mut self,
        to: Subject,
        &Piece { ref worker, part, .. }: &Piece,
        note: Note,
        size: usize,
    ) -> Result<()> {
        match note {
            Note::Begin => {
                let was_begun = self.roster.was_begun(part);
                let open = self.ledger.part(part).filter(|_| self.roster.claim(part, worker, false));
                let Some(open) = open.cloned() else { return self.reply(to, &Reply::Leave).await };
                self.figures.repeated_parts += u64::from(was_begun);
                let reply = Reply::Part { part: open, bound: self.collector.bound() };
                self.figures.part_bytes += serde_json::to_vec(&reply).map_or(0, |bytes| bytes.len());
                self.reply_at_length(to, format!("part-{part}"), Some(&reply)).await
            }
            Note::Fetch => self.reply_at_length(to, "problem".into(), None).await,
            Note::Working { best, can_split } => {
                best.into_iter().try_for_each(|row| self.collector.take(row))?;
                let go_on = Reply::Continue { bound: self.collector.bound(), split: self.to_split.contains(&part) };
                let is_theirs = self.roster.claim(part, worker, can_split);
                self.reply(to, if is_theirs { &go_on } else { &Reply::Leave }).await
            }
            Note::Done { best, report } => {
                best.into_iter().try_for_each(|row| self.collector.take(row))?;
                self.reply(to, &Reply::Leave).await?;
                self.figures.report_bytes += size;
                self.settle(part, worker, report).await
            }
            Note::Failed(cause) => {
                self.reply(to, &Reply::Leave).await?;
                let cause: String = cause.chars().filter(|character| !character.is_control()).collect();
                Err(Error::Invalid(format!("a worker cannot solve the problem: {cause}")))
            }
        }
    }

    async fn settle(&mut self, part: u64, worker: &str, report: Report) -> Result<()> {
        let Ok(rest) = self.ledger.close(part, report.account, self.collector.bound()) else { return Ok(()) };
        self.roster.closed(part);
        self.were_idle = 0;
        for part in rest {
            self.offer(part).await?;
        }
        self.effort.add(report.effort);
        self.figures.workers.insert(worker.into());
        self.figures.part_seconds.push(report.search_seconds);
        self.figures.loading_seconds = self.figures.loading_seconds.max(report.loading_seconds);
        report.rows.into_iter().try_for_each(|row| self.collector.take(row))
    }

    /// A reply that is lost is asked for again.
    async fn reply(&self, to: Subject, reply: &Reply) -> Result<()> {
        _ = self.connection.client().publish(to, self.connection.encode(reply)?.into()).await;
        Ok(())
    }

    /// Sends `reply`, or else the problem, through the object store if it must be.
    async fn reply_at_length(&mut self, to: Subject, name: String, reply: Option<&Reply>) -> Result<()> {
        let (reply, epoch) = (reply.unwrap_or(&self.problem), self.connection.epoch());
        if !self.stored.contains(&name) && self.reply(to.clone(), reply).await.is_ok() {
            return Ok(());
        }
        self.stored.insert(name.clone());
        match store::put(self.connection, &self.id, &name, reply).await {
            Ok(()) => self.reply(to, &Reply::Stored(name)).await,
            Err(_) if !self.connection.is_connected() || self.connection.epoch() != epoch => Ok(()),
            Err(error) => Err(self.connection.failure("use the object store", error).into()),
        }
    }
}
