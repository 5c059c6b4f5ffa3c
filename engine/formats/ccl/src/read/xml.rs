//! XML as a stream of CCL's elements.

use std::io;
use std::sync::Arc;

use quick_xml::events::Event;
use quick_xml::{Error, Reader};
use tenon_limits::Limit;
use tenon_text::{Diagnostic, Input, Position, ReadError, plain_spaces, quoted};

use super::names::Name;
use super::tag::Tag;
use crate::Ontology;

/// An element whose start tag has been read.
#[derive(Clone, Copy)]
pub(super) struct Element {
    pub name: Name,
    pub position: Position,
    /// It is written `<name/>`.
    empty: bool,
    depth: usize,
}

pub(super) struct Xml<'a> {
    reader: Reader<Input<'a>>,
    buffer: Vec<u8>,
    /// The start tag of the element that was returned last.
    pub tag: Tag,
    pub ontology: Ontology,
}

impl<'a> Xml<'a> {
    pub fn new(input: Input<'a>, ontology: Ontology) -> Self {
        let tag = Tag::new(input.name().to_owned());
        let mut reader = Reader::from_reader(input);
        // End tags are matched here, in any letter case.
        reader.config_mut().check_end_names = false;
        reader.config_mut().allow_unmatched_ends = true;
        Self { reader, buffer: Vec::new(), tag, ontology }
    }

    pub fn fault(&self, position: Position, cause: impl Into<String>) -> Diagnostic {
        Diagnostic::new(&self.tag.file, cause).at(position)
    }

    /// The next element outside all others.
    pub fn root(&mut self) -> Result<Option<Element>, ReadError> {
        self.next(None, None)
    }

    /// The next child of `parent`, which must be one of `allowed`; or `None` at its end, which comes only once.
    pub fn child(&mut self, parent: Element, allowed: &[Name]) -> Result<Option<Element>, ReadError> {
        match self.next(Some(parent), None)? {
            Some(child) if !allowed.contains(&child.name) => Err(self.misplaced(child, parent, allowed).into()),
            child => Ok(child),
        }
    }

    /// Like [`child`](Self::child), where there has to be one.
    pub fn required_child(&mut self, parent: Element, allowed: &[Name]) -> Result<Element, ReadError> {
        let child = self.child(parent, allowed)?;
        let cause = || format!("`{}` must hold {}", parent.name.spelling(), one_of(allowed));
        child.ok_or_else(|| self.fault(parent.position, cause()).into())
    }

    /// Reads the end of `element`, which may hold nothing more.
    pub fn end(&mut self, element: Element) -> Result<(), ReadError> {
        self.child(element, &[]).map(drop)
    }

    /// Reads the text of `element`, and its end.
    pub fn text(&mut self, element: Element) -> Result<String, ReadError> {
        let mut text = String::new();
        match self.next(Some(element), Some(&mut text))? {
            Some(child) => Err(self.misplaced(child, element, &[]).into()),
            None => Ok(tenon_text::composed(plain_spaces(&text).trim()).into_owned()),
        }
    }

    fn misplaced(&self, child: Element, parent: Element, allowed: &[Name]) -> Diagnostic {
        let (name, around) = (child.name.spelling(), parent.name.spelling());
        self.fault(child.position, format!("`{name}` cannot stand here, in `{around}`")).with_mend(match allowed {
            [] => format!("`{around}` should end before it"),
            _ => format!("expected {}, or `</{around}>`", one_of(allowed)),
        })
    }

    /// Reads up to the next start tag or the end of `parent`. Text on the way is an error unless `kept` takes it.
    fn next(&mut self, parent: Option<Element>, mut kept: Option<&mut String>) -> Result<Option<Element>, ReadError> {
        if parent.is_some_and(|parent| parent.empty) {
            return Ok(None);
        }
        loop {
            self.buffer.clear();
            let position = self.reader.get_ref().position();
            let event = self.reader.read_event_into(&mut self.buffer);
            let fault = |tag: &Tag, cause: String| Diagnostic::new(&tag.file, cause).at(position);
            let mut expanded = String::new();
            let text: &str = match &event {
                Ok(event @ (Event::Start(start) | Event::Empty(start))) => {
                    let depth = parent.map_or(1, |parent| parent.depth + 1);
                    if let Err(error) = Limit::Nesting.check(depth as u64, "elements nest") {
                        return Err(fault(&self.tag, error.to_string()).into());
                    }
                    let name = self.tag.parse(start, position)?;
                    return Ok(Some(Element { name, position, empty: matches!(event, Event::Empty(_)), depth }));
                }
                Ok(Event::End(end)) => match parent {
                    Some(parent) if parent.name.spelling().eq_ignore_ascii_case(end.trim_end()) => return Ok(None),
                    _ => {
                        let found = quoted(&format!("</{}>", &**end));
                        let open = parent.map_or("no element is open".to_owned(), still_open);
                        return Err(fault(&self.tag, format!("found {found}, but {open}")).into());
                    }
                },
                Ok(Event::Eof) => match parent {
                    Some(parent) => {
                        return Err(fault(&self.tag, format!("the file ends, but {}", still_open(parent))).into());
                    }
                    None => return Ok(None),
                },
                Ok(Event::DocType(doctype)) => {
                    self.tag.entities.declare(doctype).map_err(|cause| fault(&self.tag, cause))?;
                    continue;
                }
                Ok(Event::Decl(_) | Event::PI(_) | Event::Comment(_)) => continue,
                Ok(Event::Text(text)) => text,
                Ok(Event::CData(text)) => text,
                Ok(Event::GeneralRef(name)) => {
                    let reference = format!("&{};", &**name);
                    self.tag.entities.expand(&reference, &mut expanded).map_err(|cause| fault(&self.tag, cause))?;
                    &expanded
                }
                Err(Error::Io(error)) => return Err(unshared(error).into()),
                Err(error) => return Err(fault(&self.tag, format!("this is not well-formed XML: {error}")).into()),
            };
            let words = text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{FEFF}');
            if let Some(kept) = &mut kept {
                kept.push_str(text);
            } else if !words.is_empty() {
                let around =
                    parent.map_or("outside the root element".into(), |p| format!("in `{}`", p.name.spelling()));
                let fault = fault(&self.tag, format!("the text {} cannot stand {around}", quoted(words.trim_end())));
                return Err(fault.at(position.after(&text.as_bytes()[..text.len() - words.len()])).into());
            }
        }
    }
}

fn still_open(element: Element) -> String {
    format!("`{}` from line {} is still open", element.name.spelling(), element.position.line)
}

pub(super) fn one_of(names: &[Name]) -> String {
    names.iter().map(|name| format!("`{}`", name.spelling())).collect::<Vec<_>>().join(" or ")
}

/// A copy of an error from the input, with its diagnostic if it has one.
fn unshared(error: &Arc<io::Error>) -> io::Error {
    match error.get_ref().and_then(|inner| inner.downcast_ref::<Diagnostic>()) {
        Some(diagnostic) => io::Error::other(diagnostic.clone()),
        None => io::Error::new(error.kind(), error.clone()),
    }
}
