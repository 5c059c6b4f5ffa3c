//! Reading a message. It works on bytes, because a string may state its length in them.

use std::collections::BTreeSet;

use tenon_text::{Diagnostic, Input, Position, ReadError, quoted};

use super::{Item, Message};

const DEEPEST: usize = 100;

const PARAMETERS: [&str; 13] = [
    "sender",
    "receiver",
    "reply-to",
    "content",
    "language",
    "encoding",
    "ontology",
    "protocol",
    "conversation-id",
    "reply-with",
    "in-reply-to",
    "reply-by",
    "envelope",
];

/// The parameters that name agents.
const AGENTS: [&str; 3] = ["sender", "receiver", "reply-to"];

struct Reader<'a> {
    name: &'a str,
    bytes: &'a [u8],
    at: usize,
}

/// A message in single bytes is read as it is, since its strings may state their lengths and have encodings of their own.
pub(super) fn message(name: &str, bytes: &[u8]) -> Result<Message, Diagnostic> {
    let mut reader = Reader { name, bytes: bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes), at: 0 };
    let is_wide = matches!(bytes, [0, ..] | [_, 0, ..] | [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]);
    if !is_wide && reader.peek().is_some() {
        return parse(reader);
    }
    match Input::new(name, bytes).into_string() {
        Ok(text) => parse(Reader { name, bytes: text.as_bytes(), at: 0 }),
        Err(ReadError::Invalid(fault)) => Err(fault),
        Err(ReadError::Io(error)) => Err(Diagnostic::new(name, error.to_string())),
    }
}

/// The length of the space, of any kind, that `bytes` start with.
fn space(bytes: &[u8]) -> Option<usize> {
    match bytes {
        [..=b' ', ..] => Some(1),
        _ => bytes[..bytes.len().min(4)]
            .utf8_chunks()
            .next()?
            .valid()
            .chars()
            .next()
            .filter(|c| c.is_whitespace())
            .map(char::len_utf8),
    }
}

fn parse(mut reader: Reader) -> Result<Message, Diagnostic> {
    if reader.peek() != Some(b'(') {
        return Err(reader.fault(reader.at, "an ACL message starts with `(`"));
    }
    let opening = reader.at;
    reader.at += 1;
    let Some((_, Item::Word(performative))) = reader.item(opening, 1)? else {
        return Err(reader.fault(opening, "a message starts with its act, such as `request`"));
    };
    let (mut parameters, mut seen) = (Vec::new(), BTreeSet::new());
    while let Some((start, key)) = reader.item(opening, 1)? {
        let name = reader.parameter_name(start, key)?;
        if !seen.insert(name.to_ascii_lowercase()) {
            return Err(reader.fault(start, format!("the parameter {} is given twice", quoted(&name))));
        }
        match reader.item(opening, 1)? {
            Some((at, value)) if !value.is_key() => {
                // A reply moves an agent out of its set, where a key would be read as the next parameter.
                if AGENTS.contains(&&*name.to_ascii_lowercase())
                    && let Some(key) = value.members().iter().find(|member| member.is_key())
                {
                    let fault = reader.fault(at, format!("this set holds {}, which is no agent", quoted(&key.text())));
                    return Err(fault.with_mend("write each as `(agent-identifier :name NAME)`"));
                }
                parameters.push((name, value))
            }
            _ => return Err(reader.fault(start, format!("the parameter {} has no value", quoted(&name)))),
        }
    }
    if reader.peek().is_some() {
        return Err(reader.fault(reader.at, "there is more after the end of the message"));
    }
    Ok(Message { performative: performative.to_ascii_lowercase(), parameters })
}

impl Reader<'_> {
    fn fault(&self, at: usize, cause: impl Into<String>) -> Diagnostic {
        let before = Input::new(self.name, &self.bytes[..at]).lenient().into_string().unwrap_or_default();
        Diagnostic::new(self.name, cause).at(Position::START.after(before.as_bytes()))
    }

    /// The next byte that is not a space.
    fn peek(&mut self) -> Option<u8> {
        while let Some(length) = space(&self.bytes[self.at..]) {
            self.at += length;
        }
        self.bytes.get(self.at).copied()
    }

    fn parameter_name(&self, start: usize, key: Item) -> Result<String, Diagnostic> {
        let name = if let Item::Word(word) = &key { word.strip_prefix(':') } else { None };
        let Some(name) = name else {
            let fault = self.fault(start, "expected a parameter, such as `:content`");
            return Err(fault.with_mend("inside a string, write a quote as `\\\"`"));
        };
        // A slip such as `:reply-wiht` would otherwise lose the reply its place in the conversation.
        let lower = name.to_ascii_lowercase();
        if lower.starts_with("x-") || PARAMETERS.contains(&&*lower) {
            return Ok(name.to_owned());
        }
        let fault = self.fault(start, format!("ACL has no parameter {}", quoted(name)));
        Err(fault.with_mend("start the name of a parameter of your own with `X-`").suggesting(name, PARAMETERS))
    }

    /// The next item of the list that starts at `opening`, with its place, or `None` past the list's end.
    fn item(&mut self, opening: usize, depth: usize) -> Result<Option<(usize, Item)>, Diagnostic> {
        let first = self.peek().ok_or_else(|| self.fault(opening, "this `(` is never closed"))?;
        let start = self.at;
        self.at += 1;
        let item = match first {
            b')' => return Ok(None),
            b'(' if depth == DEEPEST => return Err(self.fault(start, format!("lists nest more than {DEEPEST} deep"))),
            b'(' => {
                let mut items = Vec::new();
                while let Some((_, item)) = self.item(start, depth + 1)? {
                    items.push(item);
                }
                Item::List(items)
            }
            b'"' => Item::Text(self.quoted_string(start)?),
            b'#' => Item::Text(self.counted_string(start)?),
            _ => {
                let is_inside = |&at: &usize| !b"()\"".contains(&self.bytes[at]) && space(&self.bytes[at..]).is_none();
                self.at += (self.at..self.bytes.len()).take_while(is_inside).count();
                let word = str::from_utf8(&self.bytes[start..self.at]);
                let legacy = |_| self.fault(start, "this word is not in UTF-8, but looks like a legacy code page");
                Item::word(word.map_err(legacy).map_err(|fault| fault.with_mend("save the file as UTF-8"))?)
            }
        };
        Ok(Some((start, item)))
    }

    fn quoted_string(&mut self, start: usize) -> Result<Vec<u8>, Diagnostic> {
        let mut text = Vec::new();
        loop {
            match self.bytes[self.at..] {
                [] => return Err(self.fault(start, "this string is never closed")),
                [b'"', ..] => break,
                [b'\\', b'"', ..] => self.at += 1,
                _ => {}
            }
            text.push(self.bytes[self.at]);
            self.at += 1;
        }
        self.at += 1;
        Ok(text)
    }

    /// Such as `#5"hello`.
    fn counted_string(&mut self, start: usize) -> Result<Vec<u8>, Diagnostic> {
        let rest = &self.bytes[self.at..];
        let (digits, rest) = rest.split_at(rest.iter().take_while(|byte| byte.is_ascii_digit()).count());
        let Some(rest) = rest.strip_prefix(b"\"").filter(|_| !digits.is_empty()) else {
            return Err(self.fault(start, "after `#` come a number of bytes and a quote, as in `#5\"hello`"));
        };
        let length = String::from_utf8_lossy(digits);
        let Some(text) = length.parse().ok().and_then(|length: usize| rest.get(..length)) else {
            return Err(self.fault(start, format!("this string claims {length} bytes, but only {} follow", rest.len())));
        };
        self.at += digits.len() + 1 + text.len();
        Ok(text.to_vec())
    }
}
