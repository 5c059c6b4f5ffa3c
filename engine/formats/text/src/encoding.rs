//! Telling a file's encoding from its first bytes.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use oem_cp::code_table::{DECODING_TABLE_CP_MAP, DECODING_TABLE_CP850};
use oem_cp::code_table_type::TableType;

const XML_DECLARATION: &[u8] = b"<?xml";
const LONGEST_DECLARATION: usize = 1024;

/// How bytes stand for characters.
pub(crate) enum Charset {
    /// One of those that the web knows.
    Standard(&'static Encoding),
    /// A code page of DOS.
    Dos(&'static TableType),
}

/// Whether [`detect`] could answer otherwise after seeing more than `head`.
pub(crate) fn needs_more(head: &[u8]) -> bool {
    let start = head.trim_ascii_start();
    let declares = start.starts_with(XML_DECLARATION) || XML_DECLARATION.starts_with(start);
    head.len() < 4 || (declares && !head.contains(&b'>') && head.len() < LONGEST_DECLARATION)
}

/// The encoding of the file that starts with `head`, or else the name of its encoding, which cannot be read.
///
/// What the bytes show wins over what they declare: an editor that converts a file leaves its declaration alone.
pub(crate) fn detect(head: &[u8]) -> Result<Charset, String> {
    if let [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] | [1..=0x7F, 0, 0, 0, ..] | [0, 0, 0, 1..=0x7F, ..] = head {
        return Err("UTF-32".into());
    }
    if let Some((encoding, _)) = Encoding::for_bom(head) {
        return Ok(Charset::Standard(encoding));
    }
    match head {
        [1..=0xFF, 0, ..] => Ok(Charset::Standard(UTF_16LE)),
        [0, 1..=0xFF, ..] => Ok(Charset::Standard(UTF_16BE)),
        _ => match declared(head) {
            Some(label) => labelled(&label).map(Charset::Standard).or_else(|| dos(&label)).ok_or(label),
            None => Ok(Charset::Standard(UTF_8)),
        },
    }
}

/// The encoding that a declaration in single bytes means by `label`. It cannot be UTF-16, whatever it says.
fn labelled(label: &str) -> Option<&'static Encoding> {
    let spellings = [label.to_owned(), label.replace('_', "-"), label.replace(['-', '_'], "")];
    let encoding = spellings.iter().find_map(|spelling| Encoding::for_label_no_replacement(spelling.as_bytes()))?;
    Some(encoding.output_encoding())
}

/// The code page with a label such as `IBM850` or `cp-437`, if it has a character for each byte.
fn dos(label: &str) -> Option<Charset> {
    let label = label.to_ascii_lowercase().replace(['-', '_'], "");
    let number = ["cp", "ibm", "dos"].iter().find_map(|prefix| label.strip_prefix(prefix))?;
    let table = DECODING_TABLE_CP_MAP.get(&number.parse::<u16>().ok()?)?;
    matches!(table, TableType::Complete(_)).then_some(Charset::Dos(table))
}

/// What a byte that is not UTF-8 would be in the most common legacy code pages.
pub(crate) fn legacy_readings(byte: u8) -> String {
    let windows = WINDOWS_1252.decode_without_bom_handling(&[byte]).0.into_owned();
    let dos = DECODING_TABLE_CP850[usize::from(byte & 0x7F)].to_string();
    let readings = [(windows, "Windows-1252 (Latin-1)"), (dos, "the DOS code page 850")].into_iter();
    let shown = readings.filter(|(text, _)| !text.contains(char::is_control));
    shown.map(|(text, name)| format!("`{text}` in {name}")).collect::<Vec<_>>().join(" or ")
}

/// The encoding named in the XML declaration.
fn declared(head: &[u8]) -> Option<String> {
    // A pipe is not waited on for more, and a file must be read the same.
    let head = &head[..head.len().min(LONGEST_DECLARATION)];
    let declaration = head.trim_ascii_start().strip_prefix(XML_DECLARATION)?.split(|&byte| byte == b'>').next()?;
    let declaration = String::from_utf8_lossy(declaration);
    let (_, rest) = declaration.split_once("encoding")?;
    rest.split(['"', '\'']).nth(1).map(str::to_owned)
}
