//! The entities that a document declares, and their expansion within limits.

use std::cell::Cell;

use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::BytesRef;
use rustc_hash::FxHashMap;
use tenon_limits::Limit;
use tenon_text::quoted;

#[derive(Default)]
pub(super) struct Entities {
    /// The text of each, or `None` if it lies in another file.
    declared: FxHashMap<String, Option<String>>,
    expanded: Cell<usize>,
}

impl Entities {
    /// Takes in the declarations inside a `DOCTYPE`.
    pub fn declare(&mut self, mut doctype: &str) -> Result<(), String> {
        while let Some(start) = doctype.find("<!") {
            doctype = &doctype[start + 2..];
            if let Some(comment) = doctype.strip_prefix("--") {
                doctype = comment.split_once("-->").map_or("", |(_, rest)| rest);
                continue;
            }
            let (declaration, rest) = doctype.split_at(declaration_length(doctype));
            doctype = rest;
            if let Some(entity) = declaration.strip_prefix("ENTITY") {
                let Some((name, definition)) = entity.trim_start().split_once(char::is_whitespace) else { continue };
                let text = ['"', '\''].into_iter().find_map(|q| definition.trim().strip_prefix(q)?.strip_suffix(q));
                self.declared.entry(name.to_owned()).or_insert(text.map(str::to_owned));
            } else if declaration.starts_with("ATTLIST") && declaration.contains(['"', '\'']) {
                return Err("the DOCTYPE gives an attribute a default value, which Tenon does not apply".into());
            }
        }
        Ok(())
    }

    /// Appends `text` to `out`, with its references replaced and a space for each line end or tab.
    pub fn expand(&self, text: &str, out: &mut String) -> Result<(), String> {
        self.expand_at(0, text, out)
    }

    fn expand_at(&self, depth: usize, mut text: &str, out: &mut String) -> Result<(), String> {
        while let Some(special) = memchr::memchr3(b'&', b'\n', b'\t', text.as_bytes()) {
            out.push_str(&text[..special]);
            let is_reference = text.as_bytes()[special] == b'&';
            text = &text[special + 1..];
            if !is_reference {
                out.push(' ');
                continue;
            }
            let reference = text.split_once(';').filter(|(name, _)| !name.contains(char::is_whitespace));
            let (name, rest) = reference.ok_or("a bare `&` must be written `&amp;`")?;
            self.resolve(depth, name, out)?;
            text = rest;
        }
        out.push_str(text);
        Ok(())
    }

    fn resolve(&self, depth: usize, name: &str, out: &mut String) -> Result<(), String> {
        let reference = || quoted(&format!("&{name};"));
        if let Some(text) = resolve_xml_entity(name) {
            out.push_str(text);
        } else if name.starts_with('#') {
            let character = BytesRef::new(name).resolve_char_ref().ok().flatten();
            let allowed = character.filter(|&c| c >= ' ' || matches!(c, '\t' | '\n' | '\r'));
            out.push(allowed.ok_or_else(|| format!("{} is not a character of XML", reference()))?);
        } else {
            let text = self.declared.get(name).ok_or_else(|| format!("the entity {} is not declared", reference()))?;
            let Some(text) = text else {
                return Err(format!("the entity {} lies in another file, and Tenon fetches nothing", reference()));
            };
            self.expanded.set(self.expanded.get() + text.len());
            (Limit::Nesting.check(depth as u64 + 1, "entities nest"))
                .and_then(|()| Limit::EntityExpansion.check(self.expanded.get() as u64, "entities expand to"))
                .map_err(|error| format!("at {}, {error}", reference()))?;
            if text.contains('<') {
                return Err(format!("the entity {} holds markup, and Tenon expands only text", reference()));
            }
            self.expand_at(depth + 1, text, out)?;
        }
        Ok(())
    }
}

/// The length of `text` up to its first `>` outside quotes.
fn declaration_length(text: &str) -> usize {
    let mut quote = None;
    let end = text.bytes().position(|byte| {
        match quote {
            None if matches!(byte, b'"' | b'\'') => quote = Some(byte),
            Some(open) if open == byte => quote = None,
            _ => {}
        }
        quote.is_none() && byte == b'>'
    });
    end.unwrap_or(text.len())
}
