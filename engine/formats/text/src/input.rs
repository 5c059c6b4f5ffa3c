//! A stream of decoded text.

use std::fs::File;
use std::io::{self, BufRead, Read};
use std::path::Path;

use encoding_rs::{Decoder, DecoderResult, UTF_8};
use oem_cp::code_table_type::TableType;
use tenon_limits::{TIME_IS_UP, check_file_size, should_stop};

use crate::encoding::{self, Charset};
use crate::spelling::takes_no_accent;
use crate::{Diagnostic, Position, ReadError, plain_spelling};

const CHUNK: usize = 64 * 1024;

/// A user's file as UTF-8, decoded as it is read: with `\n` line ends, composed accents (NFC), ordinary spaces for
/// no-break ones, and no byte-order mark.
///
/// The encoding is UTF-8 unless a byte-order mark, the zero bytes of UTF-16 or an XML declaration says otherwise. A
/// legacy code page is never guessed at. Bytes that cannot be decoded, and a file with nothing but white space, are
/// errors: [`ReadError::from`] gets their [`Diagnostic`] back from the [`io::Error`].
pub struct Input<'a> {
    name: String,
    source: Box<dyn Read + 'a>,
    /// `None` until the first bytes have been seen.
    decoder: Option<Decoder>,
    /// The code page from which bytes are turned into UTF-8 before the decoder gets them.
    dos: Option<&'static TableType>,
    raw: Vec<u8>,
    text: Vec<u8>,
    /// What follows `text`, and waits because an accent may yet come.
    held: Vec<u8>,
    /// How much of `text` has been consumed.
    consumed: usize,
    /// The place of `text[consumed]`.
    position: Position,
    /// The last character was a carriage return, so a line feed now belongs to the same line end.
    after_return: bool,
    /// Nothing but white space has been seen so far.
    blank: bool,
    /// Faults in the text are left to the reader.
    is_lenient: bool,
    /// How many bytes the source has given.
    size: u64,
    /// What comes after `text`.
    rest: Rest,
}

enum Rest {
    More,
    End,
    Fault(Diagnostic),
}

impl<'a> Input<'a> {
    /// Decodes `source`, which errors will call `name`.
    pub fn new(name: impl Into<String>, source: impl Read + 'a) -> Self {
        Self {
            name: name.into(),
            source: Box::new(source),
            decoder: None,
            dos: None,
            raw: Vec::new(),
            text: Vec::new(),
            held: Vec::new(),
            consumed: 0,
            position: Position::START,
            after_return: false,
            blank: true,
            is_lenient: false,
            size: 0,
            rest: Rest::More,
        }
    }

    /// For a conversation, which outlives a mistake: bytes that cannot be decoded become U+FFFD, zero bytes are passed
    /// on, and it may be empty.
    #[must_use]
    #[doc(hidden)]
    pub fn lenient(self) -> Self {
        Self { is_lenient: true, blank: false, ..self }
    }

    /// Opens the file at `path`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Diagnostic> {
        let path = path.as_ref();
        let name = path.display().to_string();
        match File::open(path) {
            _ if path.is_dir() => Err(Diagnostic::new(name, "this is a folder, not a file")),
            Ok(file) => match check_file_size(file.metadata().map_or(0, |file| file.len())) {
                Ok(()) => Ok(Self::new(name, file)),
                Err(error) => Err(Diagnostic::new(name, error.to_string())),
            },
            Err(error) if error.kind() == io::ErrorKind::NotFound => Err(Diagnostic::new(name, "no such file")),
            Err(error) => Err(Diagnostic::new(name, format!("the file cannot be opened: {error}"))),
        }
    }

    /// What errors call this input.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The place of the next character.
    #[doc(hidden)]
    pub fn position(&self) -> Position {
        self.position
    }

    /// All the text that is left.
    #[doc(hidden)]
    pub fn into_string(mut self) -> Result<String, ReadError> {
        let mut text = String::new();
        self.read_to_string(&mut text)?;
        Ok(text)
    }

    /// Reads into `raw` from `start` on, and returns the number of new bytes: none at the end of the source.
    fn read_raw(&mut self, start: usize) -> io::Result<usize> {
        self.raw.resize(CHUNK, 0);
        loop {
            match self.source.read(&mut self.raw[start..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => return self.admit(result?),
            }
        }
    }

    /// Counts `length` more bytes against the limits. A conversation has none, and a small file is always read.
    fn admit(&mut self, length: usize) -> io::Result<usize> {
        self.size += length as u64;
        match check_file_size(self.size) {
            _ if self.is_lenient => Ok(length),
            Err(error) => Err(io::Error::other(Diagnostic::new(&self.name, error.to_string()))),
            Ok(()) if self.size > CHUNK as u64 && should_stop() => {
                Err(io::Error::new(io::ErrorKind::TimedOut, TIME_IS_UP))
            }
            Ok(()) => Ok(length),
        }
    }

    /// Appends a chunk to `text`, and notes in `rest` what follows it.
    fn decode_chunk(&mut self) -> io::Result<()> {
        let mut length = self.read_raw(0)?;
        let mut last = length == 0;
        while self.decoder.is_none() && !last && encoding::needs_more(&self.raw[..length]) {
            let more = self.read_raw(length)?;
            (length, last) = (length + more, more == 0);
        }
        let raw = &self.raw[..length];
        let decoder = match &mut self.decoder {
            Some(decoder) => decoder,
            None => match encoding::detect(raw) {
                Ok(Charset::Standard(encoding)) => self.decoder.insert(encoding.new_decoder_with_bom_removal()),
                Ok(Charset::Dos(table)) => {
                    self.dos = Some(table);
                    self.decoder.insert(UTF_8.new_decoder_without_bom_handling())
                }
                Err(label) => {
                    self.fail(format!("the encoding {} cannot be read", crate::quoted(&label)), SAVE_AS_UTF_8);
                    return Ok(());
                }
            },
        };
        let from_dos = self.dos.map(|table| table.decode_string_lossy(raw));
        let raw = from_dos.as_ref().map_or(raw, String::as_bytes);

        let (start, length) = (self.text.len(), raw.len());
        if self.is_lenient {
            self.text.resize(start + decoder.max_utf8_buffer_length(length).ok_or(io::ErrorKind::OutOfMemory)?, 0);
            let (_, _, written, _) = decoder.decode_to_utf8(raw, &mut self.text[start..], last);
            self.text.truncate(start + written);
            self.unify_line_ends(start);
            self.unify_spelling(start, last);
            self.rest = if last { Rest::End } else { Rest::More };
            return Ok(());
        }
        let room = decoder.max_utf8_buffer_length_without_replacement(length).ok_or(io::ErrorKind::OutOfMemory)?;
        self.text.resize(start + room, 0);
        let (result, read, written) = decoder.decode_to_utf8_without_replacement(raw, &mut self.text[start..], last);
        let zero = memchr::memchr(0, &self.text[start..start + written]);
        self.text.truncate(start + zero.unwrap_or(written));
        let fault = match result {
            _ if zero.is_some() => Some("this is not a text file: it holds a zero byte".to_owned()),
            DecoderResult::Malformed(bad, after) => {
                let first = read.checked_sub(usize::from(bad + after)).and_then(|index| raw.get(index));
                Some(undecodable(decoder, first.copied()))
            }
            DecoderResult::InputEmpty | DecoderResult::OutputFull => None,
        };

        self.unify_line_ends(start);
        self.unify_spelling(start, last || fault.is_some());
        self.blank = self.blank && self.text[start..].trim_ascii().is_empty();
        match fault {
            Some(cause) => self.fail(cause, SAVE_AS_UTF_8),
            None if last && self.blank => self.rest = Rest::Fault(Diagnostic::new(&self.name, "the file is empty")),
            None if last => self.rest = Rest::End,
            None => {}
        }
        Ok(())
    }

    /// Rewrites each `\r\n` and `\r` from `start` on as `\n`.
    fn unify_line_ends(&mut self, start: usize) {
        if !self.after_return && memchr::memchr(b'\r', &self.text[start..]).is_none() {
            return;
        }
        let mut kept = start;
        for index in start..self.text.len() {
            let byte = self.text[index];
            if !(self.after_return && byte == b'\n') {
                self.text[kept] = if byte == b'\r' { b'\n' } else { byte };
                kept += 1;
            }
            self.after_return = byte == b'\r';
        }
        self.text.truncate(kept);
    }

    /// Gives the text from `start` on its [`plain_spelling`]. Unless it `is_last`, its last word is held back.
    fn unify_spelling(&mut self, start: usize, is_last: bool) {
        let new = &self.text[start..];
        let closed = new.iter().rposition(|&byte| takes_no_accent(byte)).map(|index| index + 1);
        let Some(length) = is_last.then_some(new.len()).or(closed) else {
            return self.held.extend(self.text.drain(start..));
        };
        let earlier = std::mem::replace(&mut self.held, self.text.split_off(start + length));
        self.text.splice(start..start, earlier);
        if !self.text[start..].is_ascii() {
            let written = self.text.split_off(start);
            self.text.extend_from_slice(plain_spelling(&String::from_utf8_lossy(&written)).as_bytes());
        }
    }

    /// Records a fault just past the text decoded so far, to be reported when that has been consumed.
    fn fail(&mut self, cause: String, mend: &str) {
        let position = self.position.after(&self.text[self.consumed..]);
        self.rest = Rest::Fault(Diagnostic::new(&self.name, cause).at(position).with_mend(mend));
    }
}

const SAVE_AS_UTF_8: &str = "save the file as UTF-8";

fn undecodable(decoder: &Decoder, byte: Option<u8>) -> String {
    let cause = format!("the text is not valid in its encoding, {}", decoder.encoding().name());
    match byte {
        Some(byte) if decoder.encoding() == UTF_8 => format!(
            "{cause}: the byte 0x{byte:02X} looks like a legacy code page, and is {}",
            encoding::legacy_readings(byte)
        ),
        _ => cause,
    }
}

/// The first buffer reaches past any leading white space, so it shows what kind of file this is.
impl BufRead for Input<'_> {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.consumed == self.text.len() {
            self.text.clear();
            self.consumed = 0;
            while matches!(self.rest, Rest::More) && (self.blank || self.text.is_empty()) {
                self.decode_chunk()?;
            }
            if let Rest::Fault(diagnostic) = &self.rest
                && (self.blank || self.text.is_empty())
            {
                self.text.clear();
                return Err(io::Error::other(diagnostic.clone()));
            }
        }
        Ok(&self.text[self.consumed..])
    }

    #[inline]
    fn consume(&mut self, amount: usize) {
        self.position = self.position.after(&self.text[self.consumed..][..amount]);
        self.consumed += amount;
    }
}

impl Read for Input<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let amount = self.fill_buf()?.read(buffer)?;
        self.consume(amount);
        Ok(amount)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A pipe at its worst: one byte at a time.
    struct Trickle<'a>(&'a [u8]);

    impl Read for Trickle<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.read(&mut buffer[..1])
        }
    }

    fn decode(bytes: &[u8]) -> Result<String, String> {
        let [whole, trickled] = [Input::new("f", bytes), Input::new("f", Trickle(bytes))]
            .map(|input| input.into_string().map_err(|error| error.to_string()));
        assert_eq!(whole.as_ref().ok(), trickled.as_ref().ok());
        whole
    }

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        let text = "Zürich\n\n𝄞 東京\n".repeat(4000);
        for line_end in ["\n", "\r\n", "\r"] {
            for mark in ["", "\u{FEFF}"] {
                let saved = mark.to_owned() + &text.replace('\n', line_end);
                let little = saved.encode_utf16().flat_map(u16::to_le_bytes).collect();
                let big = saved.encode_utf16().flat_map(u16::to_be_bytes).collect();
                for bytes in [saved.into_bytes(), little, big] {
                    assert!(Input::new("f", &bytes[..]).into_string().unwrap() == text);
                }
            }
        }
        assert_eq!(decode("a\r\né\r\r\n".as_bytes()).unwrap(), "a\né\n\n");
    }

    #[test]
    fn look_alikes_get_one_spelling_wherever_a_chunk_ends() {
        let saved = "Zu\u{308}rich\u{A0}a\u{302}\u{323} \u{1112}\u{1161}\u{11AB}=\u{338}e\u{301}";
        assert_eq!(decode(saved.as_bytes()).unwrap(), "Zürich ậ 한≠é");
    }

    #[test]
    fn a_declared_encoding_is_read_unless_the_bytes_refute_it() {
        assert!(decode(b"<?xml version='1.0' encoding='latin-1'?>\xFC").unwrap().ends_with("?>ü"));
        assert!(decode(b"<?xml version='1.0' encoding=\"KOI8-R\"?>\xC4\xC1").unwrap().ends_with("?>да"));
        assert!(decode(b"<?xml version='1.0' encoding='IBM850'?>\x81").unwrap().ends_with("?>ü"));
        assert!(decode(b"<?xml version='1.0' encoding='cp-852'?>\x88").unwrap().ends_with("?>ł"));
        assert!(decode("<?xml encoding='UTF-16'?>ü".as_bytes()).unwrap().ends_with("?>ü"));
        assert!(decode("\u{FEFF}<?xml encoding='ISO-8859-1'?>ü".as_bytes()).unwrap().ends_with("?>ü"));
    }

    #[test]
    fn an_encoding_that_is_declared_too_late_is_not_used() {
        let late = [b"<?xml", &[b' '; 2000][..], b"encoding='latin-1'?>\xFC"].concat();
        assert!(decode(&late).unwrap_err().contains("legacy code page"));
    }

    #[test]
    fn what_cannot_be_read_is_named() {
        for (bytes, words) in [
            (&b""[..], "f: the file is empty"),
            (b"\xEF\xBB\xBF \r\n", "f: the file is empty"),
            (b"one\r\nZ\xFCrich", "f:2:2: the text is not valid in its encoding, UTF-8: the byte 0xFC"),
            (b"\xC2\xA0", "f: the file is empty"),
            (b"Z\x81rich", "and is `ü` in the DOS code page 850"),
            (b"cut \xC3", "f:1:5: the text is not valid"),
            (b"\xFF\xFE\0\0a\0\0\0", "UTF-32"),
            (b"<?xml encoding='EBCDIC'?>", "`EBCDIC`"),
            (b"PK\x03\x04\0\0", "not a text file"),
        ] {
            let error = decode(bytes).unwrap_err();
            assert!(error.contains(words), "{error}");
        }
    }
}
