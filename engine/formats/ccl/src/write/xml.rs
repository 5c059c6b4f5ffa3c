//! CCL's elements as lines of XML.

use std::borrow::Cow;
use std::io::{self, Write};

use quick_xml::escape::escape;
use tenon_text::quoted;

use crate::read::names::Name;

pub(super) const PROLOGUE: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

/// Attributes are given by their values alone, in the order of [`Name::attributes`].
pub(super) struct Xml<'a> {
    pub out: &'a mut dyn Write,
    pub depth: usize,
}

impl Xml<'_> {
    /// An element on lines of its own, around what `content` writes.
    pub fn block(
        &mut self,
        name: Name,
        values: &[&str],
        content: impl FnOnce(&mut Self) -> io::Result<()>,
    ) -> io::Result<()> {
        self.open(name, values)?;
        content(self)?;
        self.close(name)
    }

    pub fn open(&mut self, name: Name, values: &[&str]) -> io::Result<()> {
        self.line(|xml| xml.tag(name, values, ">"))?;
        self.depth += 1;
        Ok(())
    }

    pub fn close(&mut self, name: Name) -> io::Result<()> {
        self.depth -= 1;
        self.line(|xml| write!(xml.out, "</{}>", name.spelling()))
    }

    pub fn line(&mut self, content: impl FnOnce(&mut Self) -> io::Result<()>) -> io::Result<()> {
        (0..self.depth).try_for_each(|_| self.out.write_all(b"  "))?;
        content(self)?;
        self.out.write_all(b"\n")
    }

    /// An element within a line.
    pub fn inline(
        &mut self,
        name: Name,
        values: &[&str],
        content: impl FnOnce(&mut Self) -> io::Result<()>,
    ) -> io::Result<()> {
        self.tag(name, values, ">")?;
        content(self)?;
        self.parts(&["</", name.spelling(), ">"])
    }

    /// An element within a line, with nothing inside.
    pub fn empty(&mut self, name: Name, values: &[&str]) -> io::Result<()> {
        self.tag(name, values, "/>")
    }

    pub fn text(&mut self, text: &str) -> io::Result<()> {
        self.out.write_all(escaped(text)?.as_bytes())
    }

    /// A `CSP-value`. CCL has none without slots, so `*` stands for that.
    pub fn value(&mut self, terms: impl ExactSizeIterator<Item: AsRef<str>>, tags: &[&str]) -> io::Result<()> {
        self.inline(Name::Value, &[&terms.len().max(1).to_string()], |xml| {
            if terms.len() == 0 {
                xml.empty(Name::Elements, &["*"])?;
            }
            for term in terms {
                xml.empty(Name::Elements, &[term.as_ref()])?;
            }
            xml.tags(tags)
        })
    }

    pub fn assignment(
        &mut self,
        variable: &str,
        terms: impl ExactSizeIterator<Item: AsRef<str>>,
        tags: &[&str],
    ) -> io::Result<()> {
        self.line(|xml| xml.inline(Name::Assignment, &[variable], |xml| xml.value(terms, tags)))
    }

    /// Tags are a set, and are written in one order however they came.
    pub fn tags(&mut self, tags: &[&str]) -> io::Result<()> {
        let mut tags = tags.to_vec();
        tags.sort_unstable();
        tags.into_iter().try_for_each(|tag| self.empty(Name::Tags, &[tag]))
    }

    fn tag(&mut self, name: Name, values: &[&str], end: &str) -> io::Result<()> {
        self.parts(&["<", name.spelling()])?;
        for (key, value) in name.attributes().iter().zip(values) {
            self.parts(&[" ", key, "=\"", &escaped(value)?, "\""])?;
        }
        self.parts(&[end])
    }

    fn parts(&mut self, parts: &[&str]) -> io::Result<()> {
        parts.iter().try_for_each(|part| self.out.write_all(part.as_bytes()))
    }
}

/// The error for something that no valid document can say.
pub(super) fn unwritable(cause: impl Into<String>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, cause.into())
}

/// `text` as it must stand to be read back unchanged.
fn escaped(text: &str) -> io::Result<Cow<'_, str>> {
    let is_special = |c: char| c < ' ' || matches!(c, '\u{FFFE}' | '\u{FFFF}');
    if !text.contains(is_special) {
        return Ok(escape(text));
    }
    if let Some(banned) = text.chars().find(|&c| is_special(c) && !matches!(c, '\t' | '\n' | '\r')) {
        return Err(unwritable(format!("XML cannot hold the character U+{:04X} in {}", banned as u32, quoted(text))));
    }
    Ok(escape(text).replace('\t', "&#9;").replace('\n', "&#10;").replace('\r', "&#13;").into())
}
