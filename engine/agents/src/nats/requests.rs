//! Requests and replies, as plain NATS has them, so that any client can ask a CCL agent.
//!
//! The agent `NAME` listens on `tenon.ccl.NAME`. Payloads are the documents themselves, and the reply's header
//! `Tenon-Outcome` holds its [`Verdict`].

use std::time::Duration;

use async_nats::{HeaderMap, Request, RequestErrorKind};
use futures_util::StreamExt;
use tokio::time::{sleep, timeout};

use super::{Connection, Error, block_on, check_name};

const HEADER: &str = "Tenon-Outcome";
const POLL: Duration = Duration::from_millis(100);

/// What became of a request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The text is the reply.
    Complete,
    /// The text is a list of solutions that a limit ended.
    Partial,
    /// The text is `CSP-unknown`: the time limit came first.
    Undecided,
    /// No reply is due, and the text says why.
    Silent,
    /// The text is what is wrong with the request.
    Refused,
    /// The text is why the agent cannot give its reply.
    Failed,
}

impl Verdict {
    const ALL: [Self; 6] = [Self::Complete, Self::Partial, Self::Undecided, Self::Silent, Self::Refused, Self::Failed];

    fn word(self) -> &'static str {
        match self {
            Self::Complete => "complete",
            Self::Partial => "partial",
            Self::Undecided => "undecided",
            Self::Silent => "silent",
            Self::Refused => "refused",
            Self::Failed => "failed",
        }
    }
}

/// What goes back to whoever asked.
pub struct Response {
    /// What `text` is.
    pub verdict: Verdict,
    /// A document or a cause.
    pub text: Vec<u8>,
}

/// Answers the requests to `name`, one at a time. Processes that serve one name share its requests.
///
/// # Errors
/// It returns only if `name` is not valid or the server does not let it listen.
pub fn serve(connection: &Connection, name: &str, mut answer: impl FnMut(&[u8]) -> Response) -> Result<(), Error> {
    let (subject, client) = (subject(name)?, connection.client());
    block_on(async {
        let requests = client.queue_subscribe(subject.clone(), name.to_owned()).await;
        let mut requests = requests.map_err(|error| connection.failure("listen", error))?;
        // Once this round trip is over, the server knows of the subscription.
        connection.check_jetstream().await?;
        connection.log(&format!("`{name}` answers requests on {subject}"));
        while let Some(request) = requests.next().await {
            let Some(asker) = request.reply else {
                connection.dropped(&subject, "it has no subject to reply to");
                continue;
            };
            let Response { verdict, text } = fitted(answer(&request.payload), connection.room());
            if [Verdict::Refused, Verdict::Failed].contains(&verdict) {
                let cause = String::from_utf8_lossy(&text);
                connection.warn(&format!("refused a request: {}", cause.lines().next().unwrap_or_default()));
            }
            let mut headers = HeaderMap::new();
            headers.insert(HEADER, verdict.word());
            if let Err(error) = client.publish_with_headers(asker, headers, text.into()).await {
                connection.warn(&format!("a reply was not sent: {error}"));
            }
        }
        Err(connection.failure("listen", "the subscription was closed"))
    })?
}

/// Sends `request` to the agent `name`, again if the connection is lost meanwhile. `None` if no reply comes in `limit`.
///
/// # Errors
/// If the request is too large, nobody serves `name`, or the reply is not an agent's.
pub fn ask(connection: &Connection, name: &str, request: &[u8], limit: Duration) -> Result<Option<Response>, Error> {
    let (subject, doing) = (subject(name)?, format!("ask `{name}`"));
    if request.len() > connection.room() {
        return Err(connection.failure(&doing, too_large("request", request.len(), connection.room())));
    }
    let exchange = async {
        let first = connection.epoch();
        loop {
            let epoch = connection.epoch();
            let request = Request::new().payload(request.to_vec().into()).timeout(None);
            let reconnected = async {
                while connection.epoch() == epoch {
                    sleep(POLL).await;
                }
            };
            tokio::select! {
                () = reconnected => {}
                reply = connection.client().send_request(subject.clone(), request) => match reply {
                    Ok(reply) => return Ok(reply),
                    // The agent may take longer to come back.
                    Err(_) if connection.epoch() != first => sleep(POLL).await,
                    Err(error) if error.kind() == RequestErrorKind::NoResponders => {
                        return Err(connection.failure(&doing, "no agent of that name is answering"));
                    }
                    Err(error) => return Err(connection.failure(&doing, error)),
                },
            }
        }
    };
    let Ok(reply) = block_on(async { timeout(limit, exchange).await })? else { return Ok(None) };
    let reply = reply?;
    let word = reply.headers.as_ref().and_then(|headers| headers.get(HEADER)).map(|value| value.as_str());
    let verdict = Verdict::ALL.into_iter().find(|verdict| Some(verdict.word()) == word);
    let verdict = verdict.ok_or_else(|| connection.failure(&doing, "the reply is not from an agent of Tenon"))?;
    Ok(Some(Response { verdict, text: reply.payload.into() }))
}

fn subject(name: &str) -> Result<String, Error> {
    check_name("an agent", name).map(|()| format!("tenon.ccl.{name}"))
}

fn fitted(response: Response, room: usize) -> Response {
    if response.text.len() <= room {
        return response;
    }
    Response { verdict: Verdict::Failed, text: too_large("reply", response.text.len(), room).into() }
}

fn too_large(what: &str, size: usize, room: usize) -> String {
    format!("the {what} has {size} bytes, and the server's `max_payload` leaves room for {room}")
}
