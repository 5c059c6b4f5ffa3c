//! The stream that all runs share. Each operation is repeated until it succeeds or patience ends.

use std::time::Duration;

use async_nats::jetstream::context::PublishErrorKind;
use async_nats::jetstream::message::{PublishMessage, StreamMessage};
use async_nats::jetstream::stream::{Config, RawMessageError, RawMessageErrorKind, Stream};
use tokio::time::sleep;

use crate::nats::{Connection, Error, fresh_id};

pub const STREAM: &str = "TENON_AGENTS";
pub const SUBJECTS: &str = "tenon.agents";
/// What agents that died have left behind goes after this long.
const MAX_AGE: Duration = Duration::from_secs(30 * 24 * 3600);
const POLL: Duration = Duration::from_millis(100);

type Attempt<T> = Result<T, async_nats::Error>;

pub struct Store {
    pub connection: Connection,
    patience: Duration,
}

impl Store {
    pub fn new(connection: Connection, patience: Duration) -> Self {
        Self { connection, patience }
    }

    /// An attempt is given up as soon as the connection is lost, since no reply to it will come.
    pub async fn persist<T>(&self, doing: &str, attempt: impl AsyncFn() -> Attempt<T>) -> Result<T, Error> {
        let connection = &self.connection;
        let guarded = || async {
            let epoch = connection.epoch();
            let lost = async {
                while connection.is_connected() && connection.epoch() == epoch {
                    sleep(POLL).await;
                }
            };
            let mending = async {
                let result = attempt().await;
                if result.is_err() {
                    // The server may have come back without the stream.
                    _ = self.make_stream().await;
                }
                result
            };
            tokio::select! {
                result = mending => result,
                () = lost => Err("the connection is lost".into()),
            }
        };
        connection.persist(doing, self.patience, guarded).await
    }

    async fn make_stream(&self) -> Attempt<()> {
        let subjects = vec![format!("{SUBJECTS}.>")];
        let config = Config { name: STREAM.into(), subjects, max_age: MAX_AGE, ..Default::default() };
        self.connection.jetstream().get_or_create_stream(config).await?;
        Ok(())
    }

    /// Makes the stream, unless it is there.
    pub async fn open(&self) -> Result<(), Error> {
        self.persist("open the stream of agents", async || self.make_stream().await).await
    }

    async fn stream(&self) -> Attempt<Stream<()>> {
        Ok(self.connection.jetstream().get_stream_no_info(STREAM).await?)
    }

    /// Stores a message once, and returns its place in the stream.
    pub async fn append(&self, subject: &str, payload: &[u8]) -> Result<u64, Error> {
        let (id, jetstream) = (fresh_id(), self.connection.jetstream());
        let attempt = async || -> Attempt<u64> {
            let message = PublishMessage::build().payload(payload.to_vec().into()).message_id(&id);
            Ok(jetstream.send_publish(subject.to_owned(), message).await?.await?.sequence)
        };
        self.persist("send a message", attempt).await
    }

    /// Stores a message only if the last one on `subject` is still the one at `place`, which is 0 for none.
    pub async fn replace(&self, subject: &str, place: u64, payload: &[u8]) -> Result<(), Error> {
        let attempt = async || -> Attempt<()> {
            let message = PublishMessage::build().payload(payload.to_vec().into());
            let message = message.expected_last_subject_sequence(place);
            match self.connection.jetstream().send_publish(subject.to_owned(), message).await?.await {
                Err(error) if error.kind() != PublishErrorKind::WrongLastSequence => Err(error.into()),
                _ => Ok(()),
            }
        };
        self.persist("record the run", attempt).await
    }

    pub async fn last(&self, subject: &str) -> Result<Option<StreamMessage>, Error> {
        let attempt = async || found(self.stream().await?.get_last_raw_message_by_subject(subject).await);
        self.persist("look up the run", attempt).await
    }

    pub async fn at(&self, place: u64) -> Result<Option<StreamMessage>, Error> {
        self.persist("look up a message", async || found(self.stream().await?.get_raw_message(place).await)).await
    }

    /// Removes messages that are no longer needed. If that fails, they go with age.
    pub async fn purge(&self, filter: &str) {
        if let Ok(stream) = self.stream().await {
            _ = stream.purge().filter(filter).await;
        }
    }
}

fn found(reply: Result<StreamMessage, RawMessageError>) -> Attempt<Option<StreamMessage>> {
    match reply {
        Err(error) if error.kind() == RawMessageErrorKind::NoMessageFound => Ok(None),
        reply => Ok(Some(reply?)),
    }
}
