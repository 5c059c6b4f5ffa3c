//! A start tag: its name, its attributes, and places inside them.

use std::borrow::Cow;
use std::ops::Range;

use tenon_text::{Diagnostic, Position, plain_spaces, quoted};

use super::entities::Entities;
use super::names::Name;

/// The latest start tag. Its buffers serve the whole document.
pub(super) struct Tag {
    pub file: String,
    pub entities: Entities,
    name: Name,
    position: Position,
    /// What stands between the angle brackets.
    text: String,
    /// Where in `text` the value is, for each of `name.attributes()`.
    values: [Option<Range<usize>>; 3],
}

/// The value of an attribute, with references replaced.
pub(super) struct Attribute<'a> {
    pub text: Cow<'a, str>,
    tag: &'a Tag,
    written: Range<usize>,
}

impl Tag {
    pub fn new(file: String) -> Self {
        let (entities, text, values) = Default::default();
        Self { file, entities, name: Name::Expression, position: Position::START, text, values }
    }

    /// Becomes the tag `<text>` at `position`, and returns its element.
    ///
    /// Attributes are split here and not by `quick-xml`, which walks a long list of values byte by byte.
    pub fn parse(&mut self, text: &str, position: Position) -> Result<Name, Diagnostic> {
        self.text.clear();
        self.text.push_str(&plain_spaces(text));
        (self.position, self.values) = (position, Default::default());

        let written = self.text.split(|c: char| c.is_ascii_whitespace()).next().unwrap_or_default();
        self.name = Name::parse(written).ok_or_else(|| {
            let fault = Diagnostic::new(&self.file, format!("CCL has no element {}", quoted(written))).at(position);
            fault.suggesting(written, Name::ALL.iter().map(|name| name.spelling()))
        })?;
        let mut next = written.len();
        while let Some(start) = self.skip_spaces(next) {
            next = self.parse_attribute(start)?;
        }
        Ok(self.name)
    }

    fn skip_spaces(&self, from: usize) -> Option<usize> {
        self.text.as_bytes()[from..].iter().position(|byte| !byte.is_ascii_whitespace()).map(|skipped| from + skipped)
    }

    /// Records the attribute that begins at `start`, and returns its end.
    fn parse_attribute(&mut self, start: usize) -> Result<usize, Diagnostic> {
        let bytes = self.text.as_bytes();
        let length = bytes[start..].iter().take_while(|&&byte| byte != b'=' && !byte.is_ascii_whitespace()).count();
        let key = &self.text[start..start + length];
        let equals = self.skip_spaces(start + length).filter(|&at| bytes[at] == b'=');
        let open = equals.and_then(|at| self.skip_spaces(at + 1)).filter(|&at| matches!(bytes[at], b'"' | b'\''));
        let value = open.and_then(|open| Some(open + 1..open + 1 + memchr::memchr(bytes[open], &bytes[open + 1..])?));
        let Some(value) = value else {
            let fault = self.fault(start, format!("the attribute {} has no value in quotes", quoted(key)));
            return Err(fault.with_mend("write Name=\"value\", with straight quotes at both ends"));
        };
        if let Some(bracket) = memchr::memchr(b'<', &bytes[value.clone()]) {
            let fault = self.fault(value.start + bracket, format!("the value of {} holds a `<`", quoted(key)));
            return Err(fault.with_mend("close the value's quote before it, or write `&lt;`"));
        }
        let end = value.end + 1;
        let (element, known) = (self.name.spelling(), self.name.attributes());
        match known.iter().position(|name| name.eq_ignore_ascii_case(key)) {
            Some(index) if self.values[index].is_none() => self.values[index] = Some(value),
            Some(_) => return Err(self.fault(start, format!("the attribute `{key}` is given twice"))),
            None if key == "xmlns" || ["xmlns:", "xml:", "xsi:"].iter().any(|prefix| key.starts_with(prefix)) => {}
            None => {
                let fault = self.fault(start, format!("`{element}` has no attribute {}", quoted(key)));
                let fault =
                    if known.is_empty() { fault } else { fault.with_mend(format!("it has {}", known.join(", "))) };
                return Err(fault.suggesting(key, known.iter().copied()));
            }
        }
        Ok(end)
    }

    /// The attribute that the DTD spells `key`, if it is there.
    pub fn optional(&self, key: &str) -> Result<Option<Attribute<'_>>, Diagnostic> {
        let index = self.name.attributes().iter().position(|&name| name == key);
        let Some(written) = index.and_then(|index| self.values[index].clone()) else { return Ok(None) };
        let mut text = Cow::Borrowed(&self.text[written.clone()]);
        if memchr::memchr3(b'&', b'\n', b'\t', text.as_bytes()).is_some() {
            let mut expanded = String::new();
            self.entities.expand(&text, &mut expanded).map_err(|cause| self.fault(written.start, cause))?;
            text = plain_spaces(&expanded).into_owned().into();
        }
        Ok(Some(Attribute { text, tag: self, written }))
    }

    /// The attribute that the DTD spells `key`.
    pub fn required(&self, key: &str) -> Result<Attribute<'_>, Diagnostic> {
        self.optional(key)?.ok_or_else(|| {
            Diagnostic::new(&self.file, format!("`{}` lacks the attribute `{key}`", self.name.spelling()))
                .at(self.position)
        })
    }

    fn position_at(&self, offset: usize) -> Position {
        self.position.after(b"<").after(&self.text.as_bytes()[..offset])
    }

    fn fault(&self, offset: usize, cause: String) -> Diagnostic {
        Diagnostic::new(&self.file, cause).at(self.position_at(offset))
    }
}

impl Attribute<'_> {
    /// Where the value begins.
    pub fn position(&self) -> Position {
        self.tag.position_at(self.written.start)
    }

    /// The value as a name: trimmed, with its accents composed.
    pub fn word(&self) -> String {
        tenon_text::composed(self.text.trim()).into_owned()
    }

    /// A fault at byte `offset` of the text; at its start, if references have moved its characters.
    pub fn fault(&self, offset: usize, cause: impl Into<String>) -> Diagnostic {
        let moved = self.tag.text[self.written.clone()].contains('&');
        self.tag.fault(self.written.start + if moved { 0 } else { offset }, cause.into())
    }
}
