//! What workers and coordinators say to each other.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};
use tenon_network::splitting::{Effort, Part, Problem, Row};

use crate::nats::Payload;
use crate::split::Account;

/// The most bytes of a note or a reply, in however many messages.
pub(super) const MAX_BYTES: usize = 1 << 30;
/// What a piece takes besides its text, with the envelope.
const PIECE_OVERHEAD: usize = 256;

/// Where the coordinator of `job` listens.
pub(super) fn subject(job: &str) -> String {
    format!("tenon.search.jobs.{job}")
}

/// An entry of the work queue.
#[derive(Serialize, Deserialize)]
pub(super) struct Ticket {
    pub job: String,
    pub part: u64,
}

/// From a worker, about the part on its ticket. Each may come twice.
#[derive(Serialize, Deserialize)]
pub(super) enum Note {
    /// Asks for the part.
    Begin,
    /// Asks for the problem.
    Fetch,
    /// It is still at work, and may have a solution that beats the last bound that it heard of.
    Working {
        best: Option<Row>,
        can_split: bool,
    },
    Done {
        best: Option<Row>,
        report: Report,
    },
    /// It cannot solve the problem, for this cause.
    Failed(String),
}

#[derive(Serialize, Deserialize)]
pub(super) struct Report {
    pub account: Account<Part>,
    pub rows: Vec<Row>,
    pub effort: Effort,
    pub search_seconds: f32,
    /// Zero if the worker had the problem already.
    pub loading_seconds: f32,
}

/// From a coordinator.
#[derive(Serialize, Deserialize)]
pub(super) enum Reply {
    /// The piece has arrived, and is not the last.
    Next,
    /// There is nothing more to do for this part.
    Leave,
    Part {
        part: Part,
        bound: Option<i64>,
    },
    Problem(Box<Problem>),
    Continue {
        bound: Option<i64>,
        split: bool,
    },
    /// The reply is too large for a message, and has this name in the job's object store.
    Stored(String),
}

/// A stretch of the JSON of a note.
#[derive(Serialize, Deserialize)]
pub(super) struct Piece {
    pub worker: String,
    pub part: u64,
    /// Tells the worker's notes apart.
    pub serial: u64,
    /// Where `text` starts in the note.
    pub offset: usize,
    pub is_last: bool,
    pub text: String,
}

impl Payload for Ticket {
    const KIND: &'static str = "search ticket";
}

impl Payload for Piece {
    const KIND: &'static str = "search note";
}

impl Payload for Reply {
    const KIND: &'static str = "search reply";
}

/// Where the piece of `json` that starts at `offset` ends, if a message has `room` bytes. Quoting may double it.
pub(super) fn piece_end(json: &str, offset: usize, room: usize) -> usize {
    json.floor_char_boundary(offset + (room.saturating_sub(PIECE_OVERHEAD) / 2).max(4))
}

/// The notes that have arrived in part: by worker, the serial and the text so far.
#[derive(Default)]
pub(super) struct Assembly(HashMap<String, (u64, String)>);

impl Assembly {
    /// The note and its size, if `piece` completes it. An error says why the piece is of no use.
    pub fn add(&mut self, piece: &Piece) -> Result<Option<(Note, usize)>, String> {
        let mut text = match self.0.remove(&piece.worker) {
            _ if piece.offset == 0 => String::new(),
            Some((serial, text)) if serial == piece.serial && text.len() == piece.offset => text,
            _ => return Err("it continues a note that has not arrived".into()),
        };
        text.push_str(&piece.text);
        if text.len() > MAX_BYTES {
            Err(format!("its note has more than {MAX_BYTES} bytes"))
        } else if piece.is_last {
            let note = serde_json::from_str(&text).map_err(|error| format!("its note is malformed: {error}"))?;
            Ok(Some((note, text.len())))
        } else {
            self.0.insert(piece.worker.clone(), (piece.serial, text));
            Ok(None)
        }
    }
}
