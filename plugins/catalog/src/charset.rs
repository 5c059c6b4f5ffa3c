//! The encodings that a CSV file may have.

use encoding_rs::{DecoderResult, Encoding};
use oem_cp::code_table::DECODING_TABLE_CP_MAP;

#[derive(Clone, Copy)]
pub enum Charset {
    /// One of those that the web knows.
    Standard(&'static Encoding),
    /// A code page of DOS, by its number.
    Dos(u16),
}

impl Charset {
    /// The one called `label`, such as "latin1", "cp850" or "IBM437".
    pub fn labelled(label: &str) -> Option<Self> {
        Encoding::for_label_no_replacement(label.as_bytes()).map(Self::Standard).or_else(|| {
            let label = label.to_ascii_lowercase().replace(['-', '_', ' '], "");
            let number: u16 =
                ["cp", "ibm", "dos"].iter().find_map(|prefix| label.strip_prefix(prefix))?.parse().ok()?;
            DECODING_TABLE_CP_MAP.get(&number).map(|_| Self::Dos(number))
        })
    }

    pub fn name(self) -> String {
        match self {
            Self::Standard(encoding) => encoding.name().into(),
            Self::Dos(number) => format!("cp{number}"),
        }
    }

    /// The text up to the first bytes that stand for no character, and whether that is all of it.
    pub fn decode(self, bytes: &[u8]) -> (String, bool) {
        match self {
            Self::Standard(encoding) => {
                let mut decoder = encoding.new_decoder_without_bom_handling();
                let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
                let mut text = String::with_capacity(room.unwrap_or_default());
                let (result, _) = decoder.decode_to_string_without_replacement(bytes, &mut text, true);
                (text, result == DecoderResult::InputEmpty)
            }
            Self::Dos(number) => {
                let table = DECODING_TABLE_CP_MAP.get(&number).expect("only a known page gets a number");
                let mut text = table.decode_string_lossy(bytes);
                let fault = text.find(char::REPLACEMENT_CHARACTER);
                text.truncate(fault.unwrap_or(text.len()));
                (text, fault.is_none())
            }
        }
    }
}
