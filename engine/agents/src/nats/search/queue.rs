//! The work queue, which all jobs and workers share.

use std::time::Duration;

use async_nats::jetstream::Message;
use async_nats::jetstream::consumer::{AckPolicy, PullConsumer, pull};
use async_nats::jetstream::stream::{self, RetentionPolicy, Stream};
use futures_util::StreamExt;
use tokio::time::timeout;

use super::protocol::Ticket;
use crate::nats::{Connection, Error};

const STREAM: &str = "TENON_SEARCH";
const CONSUMER: &str = "workers";
/// A ticket goes to another worker after this long without a sign of life.
pub(super) const ACK_WAIT: Duration = Duration::from_secs(2);
const PULL_TIME: Duration = Duration::from_secs(1);
const MAX_WORKERS: i64 = 65_536;

pub(super) struct Queue {
    connection: Connection,
    stream: Stream,
    consumer: PullConsumer,
}

fn subject(job: &str) -> String {
    format!("tenon.search.parts.{job}")
}

impl Queue {
    /// Makes the queue, unless it is there.
    pub async fn open(connection: &Connection) -> Result<Self, Error> {
        let stream = stream::Config {
            name: STREAM.into(),
            subjects: vec![subject("*")],
            retention: RetentionPolicy::WorkQueue,
            ..Default::default()
        };
        let consumer = pull::Config {
            durable_name: Some(CONSUMER.into()),
            ack_policy: AckPolicy::Explicit,
            ack_wait: ACK_WAIT,
            max_ack_pending: MAX_WORKERS,
            max_waiting: MAX_WORKERS,
            ..Default::default()
        };
        let attempt = || async {
            let stream = connection.jetstream().get_or_create_stream(stream.clone()).await?;
            let consumer = stream.get_or_create_consumer(CONSUMER, consumer.clone()).await?;
            Ok::<_, async_nats::Error>(Self { connection: connection.clone(), stream, consumer })
        };
        connection.persist("open the work queue", Duration::from_secs(3), attempt).await
    }

    /// Makes the queue again, in case the server has come back without it.
    pub async fn mend(&mut self) -> Result<(), Error> {
        *self = Self::open(&self.connection).await?;
        Ok(())
    }

    /// It waits for no receipt: the coordinator offers a part again if nobody begins it.
    pub async fn offer(&self, job: &str, part: u64) -> Result<(), Error> {
        let ticket = self.connection.encode(&Ticket { job: job.into(), part })?;
        let sent = self.connection.client().publish(subject(job), ticket.into()).await;
        sent.map_err(|error| self.connection.failure("queue a part", error))
    }

    /// The next ticket, unless none comes soon.
    pub async fn take(&self) -> Result<Option<Message>, async_nats::Error> {
        let pull = async {
            self.consumer.batch().max_messages(1).expires(PULL_TIME).messages().await?.next().await.transpose()
        };
        timeout(2 * PULL_TIME, pull).await?
    }

    /// How many workers wait for a ticket that is not there, unless the server does not say soon.
    pub async fn idle_workers(&mut self) -> Option<usize> {
        let info = timeout(PULL_TIME, self.consumer.info()).await.ok()?.ok()?;
        Some(info.num_waiting.saturating_sub(info.num_pending as usize))
    }

    /// Takes the tickets of `job` off the queue. Any that stay are dropped by the workers that get them.
    pub async fn withdraw(&self, job: &str) {
        _ = self.stream.purge().filter(subject(job)).await;
    }
}
