//! What goes into an inbox.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::configure::Envelope;
use crate::nats::Payload;

/// The most bytes in the text of one envelope.
pub const LONGEST_ENVELOPE: usize = 64 << 20;
/// The most bytes that a letter needs besides the text of its piece.
const WRAPPING: usize = 160;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Letter {
    /// To itself: a process has taken the seat.
    Join,
    /// To itself: all that came before is to be read before it leaves.
    Mark,
    Piece(Piece),
    /// The sender has the answer.
    Done,
    /// The sender leaves, with the cause if not everyone has the answer.
    End(Option<String>),
}

impl Payload for Letter {
    const KIND: &'static str = "letter";
}

/// Part of the text of an envelope, and nearly always all of it.
#[derive(Serialize, Deserialize)]
pub struct Piece {
    sequence: u64,
    offset: usize,
    is_last: bool,
    text: String,
}

/// Cuts the `text` of the envelope with this `sequence` into letters of at most `room` bytes.
pub fn cut(sequence: u64, text: &str, room: usize) -> impl Iterator<Item = Letter> {
    // Quoting JSON at most doubles it, and a piece must hold a character.
    let length = (room.saturating_sub(WRAPPING) / 2).max(4);
    let mut next = 0;
    std::iter::from_fn(move || {
        let offset = next;
        next = text.floor_char_boundary(offset + length);
        let piece = Piece { sequence, offset, is_last: next == text.len(), text: text[offset..next].into() };
        (offset < next).then_some(Letter::Piece(piece))
    })
}

/// Envelopes of which some pieces have come: by sender and receiver, the sequence and the text so far.
#[derive(Default)]
pub struct Assembly(BTreeMap<(usize, usize), (u64, String)>);

impl Assembly {
    /// The envelope that `piece` completes, if any. A sender that was killed half way begins again.
    pub fn add(&mut self, from: usize, to: usize, piece: Piece) -> Result<Option<Envelope>, String> {
        let Piece { sequence, offset, is_last, text } = piece;
        if offset == 0 {
            self.0.insert((from, to), (sequence, String::new()));
        }
        let begun = self.0.get_mut(&(from, to)).filter(|begun| (begun.0, begun.1.len()) == (sequence, offset));
        let (_, whole) = begun.ok_or("it is a piece that does not follow the last")?;
        if offset + text.len() > LONGEST_ENVELOPE {
            return Err(format!("its envelope has more than {LONGEST_ENVELOPE} bytes"));
        }
        whole.push_str(&text);
        if !is_last {
            return Ok(None);
        }
        let envelope: Envelope = serde_json::from_str(&std::mem::take(whole))
            .map_err(|error| format!("its envelope is malformed: {error}"))?;
        if (envelope.from, envelope.to, envelope.sequence) != (from, to, sequence) {
            return Err("its envelope has another address".into());
        }
        Ok(Some(envelope))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::configure::Message;

    #[test]
    fn pieces_fit_and_make_the_envelope_again_after_a_false_start() {
        let envelope =
            Envelope { from: 1, to: 0, sequence: u64::MAX, message: Message::Stop("\"\\é\n𝄞".repeat(40)) };
        let text = serde_json::to_string(&envelope).unwrap();
        for room in WRAPPING + 8..WRAPPING + 200 {
            let (mut assembly, mut whole) = (Assembly::default(), Vec::new());
            for letter in cut(u64::MAX, &text, room).take(2).chain(cut(u64::MAX, &text, room)) {
                let wrapped = serde_json::json!({"tenon": 1, "kind": Letter::KIND, "body": letter});
                assert!(wrapped.to_string().len() <= room);
                let Letter::Piece(piece) = letter else { panic!("it is not a piece") };
                whole.extend(assembly.add(1, 0, piece).unwrap());
            }
            assert_eq!(whole, std::slice::from_ref(&envelope));
        }
    }
}
