//! S-expressions, one command at a time, in a flat list so that their depth costs no stack.

use crate::fault::{Fault, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    List,
    Symbol,
    Keyword,
    /// Anything that starts with a digit or `#`.
    Number,
    String,
}

pub(super) struct Node {
    kind: Kind,
    start: usize,
    end: usize,
    /// How many nodes it takes, with those inside it, which follow it.
    size: usize,
}

/// An S-expression of the command that was read last.
#[derive(Clone, Copy)]
pub(super) struct Sexp<'n, 't> {
    text: &'t str,
    nodes: &'n [Node],
}

/// What is left of a list.
#[derive(Clone)]
pub(super) struct Items<'n, 't>(Sexp<'n, 't>);

impl<'n, 't> Iterator for Items<'n, 't> {
    type Item = Sexp<'n, 't>;

    fn next(&mut self) -> Option<Self::Item> {
        let (nodes, rest) = self.0.nodes.split_at(self.0.nodes.first()?.size);
        self.0.nodes = rest;
        Some(Sexp { nodes, ..self.0 })
    }
}

impl<'n, 't> Items<'n, 't> {
    /// The items, if there are exactly `N`.
    pub fn exactly<const N: usize>(mut self) -> Option<[Sexp<'n, 't>; N]> {
        (self.clone().count() == N).then(|| std::array::from_fn(|_| self.next().expect("they were counted")))
    }
}

impl<'n, 't> Sexp<'n, 't> {
    pub fn kind(self) -> Kind {
        self.nodes[0].kind
    }

    pub fn offset(self) -> usize {
        self.nodes[0].start
    }

    pub fn written(self) -> &'t str {
        &self.text[self.nodes[0].start..self.nodes[0].end]
    }

    /// None for an atom.
    pub fn items(self) -> Items<'n, 't> {
        Items(Self { nodes: &self.nodes[1..], ..self })
    }

    pub fn list(self, of: &str) -> Result<Items<'n, 't>> {
        if self.kind() == Kind::List { Ok(self.items()) } else { Err(self.expected(&format!("a list of {of}"))) }
    }

    /// The name of a symbol, which is the same with bars and without.
    pub fn symbol(self) -> Result<&'t str> {
        if self.kind() == Kind::Symbol { Ok(self.written().trim_matches('|')) } else { Err(self.expected("a name")) }
    }

    pub fn fault(self, cause: impl Into<String>) -> Fault {
        Fault::new(self.offset(), cause)
    }

    pub fn expected(self, what: &str) -> Fault {
        self.fault(format!("expected {what}, not {}", tenon_text::quoted(self.written())))
    }
}

pub(super) struct Parser<'t> {
    text: &'t str,
    offset: usize,
    nodes: Vec<Node>,
}

impl<'t> Parser<'t> {
    pub fn new(text: &'t str) -> Self {
        Self { text, offset: 0, nodes: Vec::new() }
    }

    /// The next S-expression at the top level, unless the text is at its end.
    pub fn next(&mut self) -> Result<Option<Sexp<'_, 't>>> {
        self.nodes.clear();
        let mut open = Vec::new();
        while self.nodes.is_empty() || !open.is_empty() {
            self.offset = self.text.len() - skip_blanks(&self.text[self.offset..]).len();
            let start = self.offset;
            match self.text.as_bytes().get(start) {
                None if open.is_empty() => return Ok(None),
                None => return Err(Fault::new(self.nodes[0].start, "this `(` is never closed")),
                Some(b'(') => {
                    self.offset += 1;
                    open.push(self.nodes.len());
                    self.nodes.push(Node { kind: Kind::List, start, end: start, size: 1 });
                }
                Some(b')') => {
                    self.offset += 1;
                    let list = open.pop().ok_or_else(|| Fault::new(start, "this `)` closes nothing"))?;
                    (self.nodes[list].end, self.nodes[list].size) = (self.offset, self.nodes.len() - list);
                }
                Some(_) => {
                    let (kind, length) = atom(&self.text[start..]).map_err(|cause| Fault::new(start, cause))?;
                    self.offset += length;
                    self.nodes.push(Node { kind, start, end: self.offset, size: 1 });
                }
            }
        }
        Ok(Some(Sexp { text: self.text, nodes: &self.nodes }))
    }
}

/// `text` from its first token on.
fn skip_blanks(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        let Some(comment) = text.strip_prefix(';') else { return text };
        text = comment.split_once('\n').map_or("", |(_, rest)| rest);
    }
}

/// The kind and the length of the atom that starts `text`.
fn atom(text: &str) -> Result<(Kind, usize), String> {
    let word_from = |start: usize| text[start..].find(|c| !is_in_symbol(c)).map_or(text.len(), |length| start + length);
    match text.chars().next().unwrap_or_default() {
        '"' => {
            let mut end = 0;
            // Two quotes in a row stand for one.
            while text[end..].starts_with('"') {
                end += text[end + 1..].find('"').ok_or("this string is never closed")? + 2;
            }
            Ok((Kind::String, end))
        }
        '|' => Ok((Kind::Symbol, text[1..].find('|').ok_or("this `|` is never closed")? + 2)),
        ':' => Ok((Kind::Keyword, word_from(1))),
        '0'..='9' | '#' => Ok((Kind::Number, word_from(1))),
        first if is_in_symbol(first) => Ok((Kind::Symbol, word_from(0))),
        '“' | '”' | '\'' => Err("a string is written between plain double quotes".into()),
        other => Err(format!("the character {other:?} is allowed only in a string, a comment or a name between bars")),
    }
}

fn is_in_symbol(character: char) -> bool {
    matches!(
        character,
        '.' | '_' | '+' | '-' | '*' | '/' | '=' | '<' | '>' | '~' | '!' | '@' | '$' | '%' | '^' | '&' | '?'
    ) || character.is_alphanumeric()
}
