//! A worker's requests to the coordinator of one part.

use std::time::{Duration, Instant};

use async_nats::{Request, RequestErrorKind};
use tokio::time::sleep;

use super::protocol::{Note, Piece, Reply, Ticket, piece_end, subject};
use super::store;
use crate::nats::Connection;

const REPLY_TIME: Duration = Duration::from_secs(2);
/// How long a coordinator may keep silent, and how long it gets to find the server again after a restart.
const PATIENCE: Duration = Duration::from_secs(10);
const RETRY_PAUSE: Duration = Duration::from_millis(50);

/// Why a part is dropped. That is always safe, since a coordinator that still wants it offers it again.
pub(super) enum Lost {
    /// Nobody listens for the job any more.
    Ended,
    /// This is the cause.
    Silent(String),
}

pub(super) struct Line {
    connection: Connection,
    worker: String,
    serial: u64,
    /// That of the connection, and when it was first seen to have changed.
    epoch: (u64, Option<Instant>),
}

impl Line {
    pub fn new(connection: &Connection) -> Self {
        let (worker, epoch) = (crate::nats::fresh_id(), (connection.epoch(), None));
        Self { connection: connection.clone(), worker, serial: 0, epoch }
    }

    /// Whether the server has come back so lately that a coordinator may not have found it yet.
    pub fn is_fresh(&mut self) -> bool {
        if self.connection.epoch() != self.epoch.0 {
            self.epoch = (self.connection.epoch(), Some(Instant::now()));
        }
        self.epoch.1.is_some_and(|since| since.elapsed() < PATIENCE / 2)
    }

    /// Sends `note` until a reply comes.
    pub async fn ask(&mut self, ticket: &Ticket, note: &Note) -> Result<Reply, Lost> {
        let json = serde_json::to_string(note).map_err(|error| Lost::Silent(error.to_string()))?;
        let mut began = Instant::now();
        loop {
            if self.connection.is_connected() {
                match self.ask_once(ticket, &json).await {
                    Err(Lost::Ended) if self.is_fresh() => {}
                    Err(Lost::Silent(_)) if began.elapsed() < PATIENCE => {}
                    result => return result,
                }
            } else {
                began = Instant::now();
            }
            sleep(RETRY_PAUSE).await;
        }
    }

    async fn ask_once(&mut self, Ticket { job, part }: &Ticket, json: &str) -> Result<Reply, Lost> {
        let (connection, subject, mut offset) = (&self.connection, subject(job), 0);
        self.serial += 1;
        loop {
            let end = piece_end(json, offset, connection.room());
            let (worker, text, is_last) = (self.worker.clone(), json[offset..end].into(), end == json.len());
            let piece = Piece { worker, part: *part, serial: self.serial, offset, is_last, text };
            let bytes = connection.encode(&piece).map_err(|error| Lost::Silent(error.to_string()))?;
            let request = Request::new().payload(bytes.into()).timeout(Some(REPLY_TIME));
            let message = match connection.client().send_request(subject.clone(), request).await {
                Err(error) if error.kind() == RequestErrorKind::NoResponders => return Err(Lost::Ended),
                other => other.map_err(|error| Lost::Silent(error.to_string()))?,
            };
            match connection.decode(&subject, &message.payload) {
                Some(Reply::Next) if !is_last => offset = end,
                Some(Reply::Stored(name)) => {
                    let stored = store::get(connection, job, &name).await;
                    return stored.map_err(|error| Lost::Silent(format!("a stored reply cannot be read: {error}")));
                }
                reply => return reply.ok_or_else(|| Lost::Silent("its replies make no sense".into())),
            }
        }
    }
}
