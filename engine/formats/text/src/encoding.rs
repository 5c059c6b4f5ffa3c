//! Telling a file's encoding from its first bytes.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

const XML_DECLARATION: &[u8] = b"<?xml";
const LONGEST_DECLARATION: usize = 1024;

/// Whether [`detect`] could answer otherwise after seeing more than `head`.
pub(crate) fn needs_more(head: &[u8]) -> bool {
    let start = head.trim_ascii_start();
    let declares = start.starts_with(XML_DECLARATION) || XML_DECLARATION.starts_with(start);
    head.len() < 4 || (declares && !head.contains(&b'>') && head.len() < LONGEST_DECLARATION)
}

/// The encoding of the file that starts with `head`, or else the name of its encoding, which cannot be read.
///
/// What the bytes show wins over what they declare: an editor that converts a file leaves its declaration alone.
pub(crate) fn detect(head: &[u8]) -> Result<&'static Encoding, String> {
    if let [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] | [1..=0x7F, 0, 0, 0, ..] | [0, 0, 0, 1..=0x7F, ..] = head {
        return Err("UTF-32".into());
    }
    if let Some((encoding, _)) = Encoding::for_bom(head) {
        return Ok(encoding);
    }
    match head {
        [1..=0xFF, 0, ..] => Ok(UTF_16LE),
        [0, 1..=0xFF, ..] => Ok(UTF_16BE),
        _ => match declared(head) {
            Some(label) => labelled(&label).ok_or(label),
            None => Ok(UTF_8),
        },
    }
}

/// The encoding that a declaration in single bytes means by `label`. It cannot be UTF-16, whatever it says.
fn labelled(label: &str) -> Option<&'static Encoding> {
    let spellings = [label.to_owned(), label.replace('_', "-"), label.replace(['-', '_'], "")];
    let encoding = spellings.iter().find_map(|spelling| Encoding::for_label_no_replacement(spelling.as_bytes()))?;
    Some(encoding.output_encoding())
}

/// The encoding named in the XML declaration.
fn declared(head: &[u8]) -> Option<String> {
    let declaration = head.trim_ascii_start().strip_prefix(XML_DECLARATION)?.split(|&byte| byte == b'>').next()?;
    let declaration = String::from_utf8_lossy(declaration);
    let (_, rest) = declaration.split_once("encoding")?;
    rest.split(['"', '\'']).nth(1).map(str::to_owned)
}
