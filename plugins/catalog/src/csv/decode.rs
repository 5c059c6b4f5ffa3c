//! From bytes to text whose lines end in `\n`, whose accents are composed and whose spaces are plain.

use chardetng::EncodingDetector;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use unicode_normalization::UnicodeNormalization;

use super::code_page;
use crate::charset::Charset;
use crate::table::Result;

/// How `.xlsx` and `.ods` files begin, and `.xls` files.
const WORKBOOK_MARKS: [&[u8]; 2] = [b"PK\x03\x04", b"\xD0\xCF\x11\xE0"];
const UTF_32_MARKS: [&[u8]; 2] = [b"\xFF\xFE\0\0", b"\0\0\xFE\xFF"];
/// With fewer bytes than this beyond ASCII, the code pages of Chinese, Japanese and Korean pass for one another.
const LEAST_EVIDENCE: usize = 24;

/// A byte-order mark counts for more than the `named` encoding, as it is no guess.
pub fn text(bytes: &[u8], named: Option<Charset>) -> Result<String> {
    if WORKBOOK_MARKS.iter().any(|mark| bytes.starts_with(mark)) {
        return Err("it is a workbook or an archive: save the sheet as CSV".into());
    }
    if UTF_32_MARKS.iter().any(|mark| bytes.starts_with(mark)) {
        return Err("it is in UTF-32: save it as UTF-8".into());
    }
    let (encoding, mark) = match Encoding::for_bom(bytes) {
        Some((marked, length)) => (Charset::Standard(marked), length),
        None => (named.map_or_else(|| guess(bytes).map(Charset::Standard), Ok)?, 0),
    };
    let (text, is_whole) = encoding.decode(&bytes[mark..]);
    let text = tidy(&text);
    let line_at = |at: usize| text[..at].matches('\n').count() + 1;
    if let Some(at) = text.find('\0') {
        return Err(format!("line {}: a zero byte, so this is neither text nor a SQLite database", line_at(at)));
    }
    if !is_whole {
        let (line, name) = (line_at(text.len()), encoding.name());
        return Err(format!("line {line}: this is not {name}; name the file's encoding, as in encoding = \"latin1\""));
    }
    Ok(text)
}

fn guess(bytes: &[u8]) -> Result<&'static Encoding> {
    // Separators and line ends have a zero byte in UTF-16, whatever the script.
    let count = |wanted: fn(u8, u8) -> bool| bytes.chunks_exact(2).filter(|pair| wanted(pair[0], pair[1])).count();
    let (little, big) = (count(|low, high| low != 0 && high == 0), count(|high, low| low != 0 && high == 0));
    if little.max(big) * 16 > bytes.len() {
        return Ok(if little > big { UTF_16LE } else { UTF_16BE });
    }
    // A file that is mostly UTF-8 is damaged, and a code page would garble the rest of it.
    let (mut sound, mut broken) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        broken += usize::from(!chunk.invalid().is_empty());
    }
    if sound >= broken {
        return Ok(UTF_8);
    }
    let mut detector = EncodingDetector::new();
    detector.feed(bytes, true);
    let encoding = detector.guess(None, false);
    code_page::check(bytes, encoding)?;
    if !encoding.is_single_byte() && bytes.iter().filter(|byte| !byte.is_ascii()).count() < LEAST_EVIDENCE {
        let name = encoding.name();
        return Err(format!("it is not UTF-8, and too short to tell what it is; name it, as in encoding = {name:?}"));
    }
    Ok(encoding)
}

fn tidy(text: &str) -> String {
    // DOS ends a file with Ctrl-Z, and a program that writes `\r\n` in text mode on Windows doubles the `\r`.
    let text = text.trim_start_matches('\u{FEFF}').trim_end_matches('\u{1A}').replace("\r\r\n", "\n");
    let plain = |c| match c {
        '\r' => '\n',
        '\u{A0}' | '\u{2007}' | '\u{2009}' | '\u{202F}' => ' ',
        _ => c,
    };
    text.replace("\r\n", "\n").chars().map(plain).nfc().collect()
}
