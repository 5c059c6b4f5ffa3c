//! The form of Tenon's own messages: `{"tenon": VERSION, "kind": KIND, "body": ...}`.

use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};

use super::{Connection, Error};

const VERSION: u64 = 1;

/// The body of a message.
pub trait Payload: Serialize + DeserializeOwned {
    /// What tells it from other bodies.
    const KIND: &'static str;
}

#[derive(Serialize, Deserialize)]
struct Wrapped<T> {
    tenon: u64,
    kind: String,
    body: T,
}

impl Connection {
    /// The message that carries `body`.
    ///
    /// # Errors
    /// If it needs more than the [room](Self::room) in one.
    pub fn encode<T: Payload>(&self, body: &T) -> Result<Vec<u8>, Error> {
        let bytes = serde_json::to_vec(&Wrapped { tenon: VERSION, kind: T::KIND.to_owned(), body });
        let bytes = bytes.map_err(|error| self.failure("write a message", error))?;
        if bytes.len() > self.room() {
            let cause = format!("it has {} bytes, and `max_payload` leaves room for {}", bytes.len(), self.room());
            return Err(self.failure("send a message", cause));
        }
        Ok(bytes)
    }

    /// The body of a message that came on `subject`. One that is malformed, oversized or foreign is logged instead.
    pub fn decode<T: Payload>(&self, subject: &str, bytes: &[u8]) -> Option<T> {
        unwrap(bytes, self.room()).map_err(|why| self.dropped(subject, &why)).ok()
    }

    /// Logs that a message is ignored.
    pub fn dropped(&self, subject: &str, why: &str) {
        self.warn(&format!("dropped a message on {subject}: {why}"));
    }
}

fn unwrap<T: Payload>(bytes: &[u8], room: usize) -> Result<T, String> {
    if bytes.len() > room {
        return Err(format!("it has {} bytes, and the limit is {room}", bytes.len()));
    }
    let head: Wrapped<IgnoredAny> =
        serde_json::from_slice(bytes).map_err(|error| format!("it is not a message of Tenon: {error}"))?;
    if head.tenon != VERSION {
        return Err(format!("it has version {} of the protocol, not {VERSION}", head.tenon));
    } else if head.kind != T::KIND {
        return Err(format!("its kind is {}, not `{}`", tenon_text::quoted(&head.kind), T::KIND));
    }
    let whole: Wrapped<T> = serde_json::from_slice(bytes).map_err(|error| format!("it is malformed: {error}"))?;
    Ok(whole.body)
}
