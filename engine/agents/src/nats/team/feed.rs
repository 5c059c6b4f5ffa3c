//! Reading part of the stream in order, with nothing left out, across restarts of the server.
//!
//! The reader alone knows how far it has come. At any doubt it asks for a new consumer from there on.

use std::time::Duration;

use async_nats::header::NATS_LAST_CONSUMER;
use async_nats::jetstream::response::Response;
use async_nats::{Message, Subscriber, jetstream};
use futures_util::StreamExt;
use serde::de::IgnoredAny;
use serde_json::json;
use tokio::time::timeout;

use super::store::{STREAM, Store};
use crate::nats::Error;

/// The longest that one call waits for a message.
const TICK: Duration = Duration::from_millis(10);
/// How often an idle consumer says how much it has delivered.
const HEARTBEAT: Duration = Duration::from_secs(1);
const LONGEST_SILENCE: Duration = Duration::from_secs(3);

pub struct Feed {
    filter: String,
    /// The place in the stream from which messages are still to be read.
    pub unread: u64,
    consumer: Option<Consumer>,
}

struct Consumer {
    messages: Subscriber,
    epoch: u64,
    delivered: u64,
    silence: Duration,
}

impl Feed {
    pub fn new(filter: String, unread: u64) -> Self {
        Self { filter, unread, consumer: None }
    }

    /// The next message and its place, if there is one soon.
    pub async fn next(&mut self, store: &Store) -> Result<Option<(u64, Message)>, Error> {
        let is_sound = |it: &Consumer| it.epoch == store.connection.epoch() && it.silence < LONGEST_SILENCE;
        let mut consumer = match self.consumer.take().filter(is_sound) {
            Some(consumer) => consumer,
            None => store.persist("read messages", async || self.subscribe(store).await).await?,
        };
        let Ok(message) = timeout(TICK, consumer.messages.next()).await else {
            self.consumer = Some(Consumer { silence: consumer.silence + TICK, ..consumer });
            return Ok(None);
        };
        let Some(message) = message else { return Ok(None) };
        consumer.silence = Duration::ZERO;
        if message.status.is_some() {
            let count = message.headers.as_ref().and_then(|headers| headers.get(NATS_LAST_CONSUMER));
            let count = count.and_then(|count| count.as_str().parse().ok());
            self.consumer = (count == Some(consumer.delivered)).then_some(consumer);
            return Ok(None);
        }
        let delivery = jetstream::Message { message, context: store.connection.jetstream().clone() };
        consumer.delivered += 1;
        let info = delivery.info().ok().filter(|info| info.consumer_sequence == consumer.delivered);
        let Some(place) = info.map(|info| info.stream_sequence) else { return Ok(None) };
        self.consumer = Some(consumer);
        if place < self.unread {
            return Ok(None);
        }
        self.unread = place + 1;
        Ok(Some((place, delivery.message)))
    }

    /// The server forgets the consumer soon after the subscription has ended.
    async fn subscribe(&self, store: &Store) -> Result<Consumer, async_nats::Error> {
        let connection = &store.connection;
        let (epoch, inbox) = (connection.epoch(), connection.client().new_inbox());
        let messages = connection.client().subscribe(inbox.clone()).await?;
        let config = json!({
            "deliver_subject": inbox,
            "deliver_policy": "by_start_sequence",
            "opt_start_seq": self.unread,
            "filter_subject": self.filter,
            "ack_policy": "none",
            "idle_heartbeat": HEARTBEAT.as_nanos() as u64,
            "mem_storage": true,
        });
        let request = json!({"stream_name": STREAM, "config": config});
        match connection.jetstream().request(format!("CONSUMER.CREATE.{STREAM}"), &request).await? {
            Response::Ok(IgnoredAny) => Ok(Consumer { messages, epoch, delivered: 0, silence: Duration::ZERO }),
            Response::Err { error } => Err(error.into()),
        }
    }
}
