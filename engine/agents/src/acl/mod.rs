//! FIPA ACL messages in their string form.

mod read;

use std::borrow::Cow;
use std::io::{self, Write};

use tenon_text::{Diagnostic, plain_spelling};

/// A FIPA ACL message, such as `(request :sender (agent-identifier :name me) :content "…")`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message {
    /// In lower case.
    performative: String,
    /// The names lack their colon, and no two are the same in any letter case.
    parameters: Vec<(String, Item)>,
}

/// An expression of ACL.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Item {
    /// Also a number or a date.
    Word(String),
    /// A string. It may be in any encoding.
    Text(Vec<u8>),
    List(Vec<Self>),
}

impl Message {
    /// Reads the one message in `bytes`, which errors will call `name`. They may be UTF-16.
    ///
    /// # Errors
    /// If it is not a message. Its content is not looked at.
    pub fn read(name: &str, bytes: &[u8]) -> Result<Self, Diagnostic> {
        read::message(name, bytes)
    }

    /// Writes it, one parameter to a line.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        write!(out, "({}", self.performative)?;
        for (name, item) in &self.parameters {
            write!(out, "\n  :{name} ")?;
            item.write(out)?;
        }
        writeln!(out, ")")
    }

    /// Its act, such as `request`, in lower case.
    pub fn performative(&self) -> &str {
        &self.performative
    }

    /// The string under `:content`.
    pub fn content(&self) -> Option<&[u8]> {
        if let Item::Text(bytes) = self.item("content")? { Some(bytes) } else { None }
    }

    /// The parameter `name`, without its colon: a word or a string as its text, and a list as it is written.
    pub fn parameter(&self, name: &str) -> Option<Cow<'_, str>> {
        self.item(name).map(Item::text)
    }

    fn item(&self, name: &str) -> Option<&Item> {
        self.parameters.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, item)| item)
    }

    /// An empty message that goes back, in the same conversation, from the receiver called `agent` or else the first.
    pub(crate) fn reply(&self, performative: &str, agent: &str) -> Self {
        let receivers = self.item("receiver").map(Item::members).unwrap_or_default();
        let is_agent = |name: Cow<str>| plain_spelling(&name) == plain_spelling(agent);
        let sender = receivers.iter().find(|receiver| receiver.agent_name().is_some_and(is_agent));
        let sender = sender.or(receivers.first()).cloned().unwrap_or_else(|| {
            Item::List(vec![Item::word("agent-identifier"), Item::word(":name"), Item::Text(agent.into())])
        });
        let receiver = self.item("reply-to").or(self.item("sender")).map(|agents| match agents {
            Item::List(_) => Item::List([&[Item::word("set")], agents.members()].concat()),
            // The older form of ACL names an agent with a bare word, and has no sets.
            name => name.clone(),
        });
        let copied = |name| (name, self.item(name).cloned());
        let parameters = [
            ("sender", Some(sender)),
            ("receiver", receiver),
            ("in-reply-to", self.item("reply-with").cloned()),
            copied("conversation-id"),
            copied("protocol"),
            copied("ontology"),
        ];
        let parameters = parameters.into_iter().filter_map(|(name, item)| Some((name.to_owned(), item?)));
        Self { performative: performative.to_owned(), parameters: parameters.collect() }
    }

    pub(crate) fn with_word(mut self, name: &str, word: &str) -> Self {
        self.parameters.push((name.to_owned(), Item::word(word)));
        self
    }

    pub(crate) fn with_content(mut self, content: impl Into<Vec<u8>>) -> Self {
        self.parameters.push(("content".to_owned(), Item::Text(content.into())));
        self
    }
}

impl Item {
    fn word(word: &str) -> Self {
        Self::Word(word.to_owned())
    }

    fn is(&self, keyword: &str) -> bool {
        matches!(self, Self::Word(word) if word.eq_ignore_ascii_case(keyword))
    }

    fn is_key(&self) -> bool {
        matches!(self, Self::Word(word) if word.starts_with(':'))
    }

    /// What a `set` or a `sequence` holds. Anything else stands for itself.
    fn members(&self) -> &[Self] {
        match self {
            Self::List(items) if items.first().is_some_and(|head| head.is("set") || head.is("sequence")) => &items[1..],
            single => std::slice::from_ref(single),
        }
    }

    fn agent_name(&self) -> Option<Cow<'_, str>> {
        let Self::List(items) = self else { return Some(self.text()) };
        items.windows(2).find(|pair| pair[0].is(":name")).map(|pair| pair[1].text())
    }

    fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Word(word) => word.into(),
            Self::Text(bytes) => String::from_utf8_lossy(bytes),
            Self::List(_) => {
                let mut bytes = Vec::new();
                self.write(&mut bytes).expect("a vector takes all bytes");
                String::from_utf8_lossy(&bytes).into_owned().into()
            }
        }
    }

    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Word(word) => out.write_all(word.as_bytes()),
            // Only the quote has an escape, so a backslash is safe only in a string that states its length.
            Self::Text(bytes) if bytes.contains(&b'\\') => {
                write!(out, "#{}\"", bytes.len())?;
                out.write_all(bytes)
            }
            Self::Text(bytes) => {
                let escaped = bytes.split(|&byte| byte == b'"').collect::<Vec<_>>().join(&b"\\\""[..]);
                [b"\"", &escaped[..], b"\""].iter().try_for_each(|piece| out.write_all(piece))
            }
            Self::List(items) => {
                out.write_all(b"(")?;
                for (index, item) in items.iter().enumerate() {
                    out.write_all(if index == 0 { b"" } else { b" " })?;
                    item.write(out)?;
                }
                out.write_all(b")")
            }
        }
    }
}
