//! A connection that is made within seconds or not at all, and then outlives restarts of the server.

use std::fmt::Display;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use async_nats::connection::State;
use async_nats::jetstream::response::Response;
use async_nats::{Client, ConnectError, ConnectErrorKind, Event, jetstream};
use serde::de::IgnoredAny;
use tokio::time::{sleep, timeout};

use super::{Error, Settings, block_on};

const CONNECT_LIMIT: Duration = Duration::from_secs(5);
const REQUEST_LIMIT: Duration = Duration::from_secs(3);
const RETRY_PAUSE: Duration = Duration::from_millis(100);
/// Headers count towards the server's limit on a payload.
const HEADER_ROOM: usize = 512;
/// The most characters in a warning.
const WARNING_LENGTH: usize = 300;

/// A connection to a NATS server that has JetStream. Clones share it.
#[derive(Clone)]
pub struct Connection {
    client: Client,
    jetstream: jetstream::Context,
    /// "the NATS server at host:port".
    server: Arc<str>,
    log: fn(&str),
}

impl Connection {
    /// Connects, and reconnects whenever the connection is lost. Warnings go to `log`. Not for asynchronous code.
    ///
    /// # Errors
    /// If the settings are not valid, or the server is out of reach, refuses the credentials or has no JetStream.
    pub fn open(settings: &Settings, log: fn(&str)) -> Result<Self, Error> {
        let (address, options) = settings.resolve()?;
        let server: Arc<str> = format!("the NATS server at {}:{}", address.host(), address.port()).into();
        let (named, is_lost) = (Arc::clone(&server), AtomicBool::new(false));
        let options = options
            .name("tenon")
            .connection_timeout(CONNECT_LIMIT)
            .ping_interval(Duration::from_secs(5))
            .reconnect_delay_callback(|attempts| RETRY_PAUSE * attempts.saturating_sub(1).min(10) as u32)
            .event_callback(move |event| {
                match event {
                    Event::Disconnected if !is_lost.swap(true, Ordering::Relaxed) => {
                        log(&format!("warning: lost {named}; trying again"));
                    }
                    Event::Connected if is_lost.swap(false, Ordering::Relaxed) => log(&format!("{named} is back")),
                    Event::ServerError(error) => log(&format!("warning: {named} says: {error}")),
                    _ => {}
                }
                std::future::ready(())
            });
        block_on(async {
            let connected = timeout(CONNECT_LIMIT, options.connect(address)).await;
            let connected = connected.unwrap_or_else(|_| Err(ConnectErrorKind::TimedOut.into()));
            let client = connected.map_err(|error| refusal(&server, &error))?;
            if !client.server_info().jetstream {
                return Err(Error::Server(format!("{server} has no JetStream: start it with -js")));
            }
            let mut jetstream = jetstream::new(client.clone());
            jetstream.set_timeout(REQUEST_LIMIT);
            let connection = Self { client, jetstream, server, log };
            connection.check_jetstream().await?;
            Ok(connection)
        })?
    }

    /// Asks whether the account may use JetStream. The client's own `query_account` cannot read a 2.9 server's reply.
    pub(super) async fn check_jetstream(&self) -> Result<(), Error> {
        match self.jetstream.request::<_, _, Response<IgnoredAny>>("INFO", &()).await {
            Ok(Response::Ok(_)) => Ok(()),
            Ok(Response::Err { error }) => Err(self.failure("use JetStream", error)),
            Err(error) => Err(self.failure("use JetStream", error)),
        }
    }

    /// The client, for plain messages.
    pub fn client(&self) -> &Client {
        &self.client
    }

    /// The client, for streams.
    pub fn jetstream(&self) -> &jetstream::Context {
        &self.jetstream
    }

    /// Whether the server is within reach now.
    pub fn is_connected(&self) -> bool {
        self.client.connection_state() == State::Connected
    }

    /// Tells the operator.
    pub fn log(&self, line: &str) {
        (self.log)(line);
    }

    /// Warns the operator on one short line, whatever a stranger has put into `cause`.
    pub fn warn(&self, cause: &str) {
        let printable = cause.chars().map(|character| if character.is_control() { ' ' } else { character });
        self.log(&format!("warning: {}", printable.take(WARNING_LENGTH).collect::<String>()));
    }

    /// A number that changes each time that the connection is made again.
    pub fn epoch(&self) -> u64 {
        self.client.statistics().connects.load(Ordering::Relaxed)
    }

    /// The most bytes that one message may carry besides its headers.
    pub fn room(&self) -> usize {
        self.client.max_payload().saturating_sub(HEADER_ROOM)
    }

    /// The error for not being able to do something, such as "create the stream".
    pub fn failure(&self, doing: &str, cause: impl Display) -> Error {
        Error::Server(format!("cannot {doing} on {}: {cause}", self.server))
    }

    /// Repeats `attempt` until it succeeds. One that seems to fail may have taken effect, so it must be idempotent.
    ///
    /// # Errors
    /// If it still fails after `patience`.
    pub async fn persist<T, E: Display, F: Future<Output = Result<T, E>>>(
        &self,
        doing: &str,
        patience: Duration,
        mut attempt: impl FnMut() -> F,
    ) -> Result<T, Error> {
        let started = Instant::now();
        loop {
            let cause = if self.is_connected() {
                match attempt().await {
                    Ok(value) => return Ok(value),
                    Err(error) => error.to_string(),
                }
            } else {
                "the connection is lost".to_owned()
            };
            if started.elapsed() >= patience {
                return Err(self.failure(doing, cause));
            }
            sleep(RETRY_PAUSE).await;
        }
    }
}

fn refusal(server: &str, error: &ConnectError) -> Error {
    let cause = std::error::Error::source(error).map_or_else(|| error.to_string(), ToString::to_string);
    Error::Server(match error.kind() {
        ConnectErrorKind::AuthorizationViolation => format!("{server} refused the credentials, or needs some"),
        ConnectErrorKind::Authentication => format!("cannot sign in to {server}: the seed is not valid"),
        ConnectErrorKind::TimedOut => format!("cannot reach {server}: no answer in {} s", CONNECT_LIMIT.as_secs()),
        ConnectErrorKind::Tls => format!("cannot set up TLS with {server}: {cause}"),
        _ => format!("cannot reach {server}: {cause}"),
    })
}
