//! The text inside attributes: lists of terms, names and indices.

use std::borrow::Cow;
use std::ops::Range;

use tenon_text::{Diagnostic, composed, quoted};

use super::tag::Attribute;
use crate::{TermId, Terms};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    Letter,
    Quote,
    Space,
    Comma,
    Open,
    Close,
}

static CLASSES: [Class; 256] = {
    let mut classes = [Class::Letter; 256];
    let mut byte = 0;
    while byte < classes.len() {
        classes[byte] = match byte as u8 {
            b'"' | b'\'' => Class::Quote,
            b' ' | b'\t' | b'\n' | b'\r' => Class::Space,
            b',' | b';' => Class::Comma,
            b'(' | b'[' | b'{' => Class::Open,
            b')' | b']' | b'}' => Class::Close,
            _ => Class::Letter,
        };
        byte += 1;
    }
    classes
};

#[inline]
fn class(byte: u8) -> Class {
    CLASSES[usize::from(byte)]
}

#[inline]
fn is_punctuation(byte: u8) -> bool {
    matches!(class(byte), Class::Comma | Class::Open | Class::Close)
}

/// Whether `c` is a space, a quote or punctuation.
pub(super) fn separates(c: char) -> bool {
    u8::try_from(c).is_ok_and(|byte| class(byte) != Class::Letter)
}

/// Whether `text` is one term in any list.
pub(crate) fn is_word(text: &str) -> bool {
    !text.is_empty() && !text.contains(separates)
}

/// Whether `text` is one term, without quotes, in a list that has punctuation.
pub(crate) fn is_bare(text: &str) -> bool {
    !text.is_empty() && !text.starts_with(['"', '\'']) && !text.bytes().any(is_punctuation)
}

/// `text` as one term of a list that has punctuation, unless it would end quotes of either kind early.
pub(crate) fn protected(text: &str) -> Option<Cow<'_, str>> {
    if is_bare(text) {
        return Some(text.into());
    }
    let mut enclosed = ['\'', '"'].into_iter().map(|quote| format!("{quote}{text}{quote}"));
    enclosed.find(|enclosed| closing_quote(enclosed.as_bytes(), 0) == Some(enclosed.len() - 1)).map(Cow::from)
}

/// The quote that closes the one at `open`: the next like it that is not in the middle of a word.
pub(super) fn closing_quote(bytes: &[u8], open: usize) -> Option<usize> {
    let mut quotes = memchr::memchr_iter(bytes[open], &bytes[open + 1..]).map(|offset| open + 1 + offset);
    quotes.find(|&at| bytes.get(at + 1).is_none_or(|&next| !matches!(class(next), Class::Letter | Class::Quote)))
}

/// Whether there is a bracket, a comma or a semicolon outside quotes.
fn is_punctuated(bytes: &[u8]) -> bool {
    let mut at = 0;
    while let Some(&byte) = bytes.get(at) {
        if is_punctuation(byte) {
            return true;
        }
        if class(byte) == Class::Quote && (at == 0 || class(bytes[at - 1]) == Class::Space) {
            at = closing_quote(bytes, at).unwrap_or(at);
        }
        at += 1;
    }
    false
}

/// Splits a list from byte `from` on, where a tuple begins, and gives `item` the place of each term.
/// Spaces at a term's end are left on it.
///
/// Terms go `arity` at a time. Brackets need not mark the tuples, but may not contradict them.
#[inline]
fn split(list: &Attribute, from: usize, arity: usize, mut item: impl FnMut(Range<usize>)) -> Result<(), Diagnostic> {
    let bytes = list.text.as_bytes();
    let punctuated = is_punctuated(bytes);
    // The number of terms so far, the start of the unfinished tuple in terms, and the same for the innermost bracket.
    let (mut count, mut tuple) = (0, 0);
    let mut group = None;
    let mut at = from;
    while let Some(&byte) = bytes.get(at) {
        let start = at;
        at += 1;
        match class(byte) {
            Class::Space | Class::Comma => continue,
            Class::Open => {
                group = Some((start, count, tuple));
                continue;
            }
            Class::Close => {
                if let Some((open, first, first_tuple)) = group.take()
                    && (first != first_tuple || count != tuple)
                {
                    let (size, inside) = (count - first, &list.text[open..at]);
                    let straddles = count - first_tuple > arity;
                    if straddles || (size == 1 && inside[1..inside.len() - 1].trim().contains(' ')) {
                        let cause = format!("{} does not fit tuples of {arity} terms", quoted(inside));
                        return Err(list.fault(open, cause).with_mend("check `Npart`, and put commas between terms"));
                    }
                }
                continue;
            }
            Class::Quote => {
                let Some(close) = closing_quote(bytes, start) else {
                    let mend = "a term that starts with a quote goes inside quotes of the other kind";
                    return Err(list.fault(start, "this quote is never closed").with_mend(mend));
                };
                item(at..close);
                at = close + 1;
            }
            Class::Letter => {
                while bytes
                    .get(at)
                    .is_some_and(|&b| if punctuated { !is_punctuation(b) } else { class(b) != Class::Space })
                {
                    at += 1;
                }
                item(start..at);
            }
        }
        count += 1;
        if count - tuple == arity {
            tuple = count;
        }
    }
    if count == tuple {
        return Ok(());
    }
    Err(list.fault(
        0,
        format!("the list's last tuple has only {} of the {arity} terms that `Npart` asks for", count - tuple),
    ))
}

/// The names in a list, with their accents composed.
pub(super) fn words(list: &Attribute) -> Result<Vec<String>, Diagnostic> {
    let mut words = Vec::new();
    split(list, 0, 1, |word| words.push(composed(list.text[word].trim()).into_owned()))?;
    Ok(words)
}

/// Interns the terms of lists.
pub(super) struct Interner {
    pub terms: Terms,
    /// Short terms, keyed by their bytes and the separator after them. No key is 0.
    recent: Box<[(u64, TermId); 1 << Self::CACHE_BITS]>,
}

impl Interner {
    const CACHE_BITS: u32 = 11;

    pub fn new() -> Self {
        Self { terms: Terms::default(), recent: Box::new([(0, TermId::default()); 1 << Self::CACHE_BITS]) }
    }

    /// The terms of a list of tuples.
    pub fn tuples(&mut self, list: &Attribute, arity: usize) -> Result<Vec<TermId>, Diagnostic> {
        let text: &str = &list.text;
        let mut ids = Vec::with_capacity(text.len() / 3);
        let read = self.compact_tuples(text, arity, &mut ids);
        split(list, read, arity, |term| ids.push(self.terms.intern(&text[term])))?;
        ids.shrink_to_fit();
        Ok(ids)
    }

    /// Reads tuples for as long as they are written `(a,b) (c,d) `, with short terms, and returns where they stop.
    ///
    /// This is how programs write long tables. Such a term is found, and looked up, within one machine word.
    fn compact_tuples(&mut self, text: &str, arity: usize, ids: &mut Vec<TermId>) -> usize {
        let bytes = text.as_bytes();
        let mut start = 0;
        while bytes.get(start) == Some(&b'(') {
            let (mut at, kept) = (start + 1, ids.len());
            for slot in 1..=arity {
                let end = if slot == arity { b')' } else { b',' };
                let window = bytes[at..].first_chunk().map_or(0, |window| u64::from_le_bytes(*window));
                // The top bit of the first byte that equals `end`, and all bits below it.
                let differences = window ^ u64::from_le_bytes([end; 8]);
                let found = differences.wrapping_sub(0x0101_0101_0101_0101) & !differences & 0x8080_8080_8080_8080;
                let key = window & (found ^ found.wrapping_sub(1));
                let length = found.trailing_zeros() as usize / 8;
                let entry =
                    &mut self.recent[(key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - Self::CACHE_BITS)) as usize];
                if found == 0
                    || (entry.0 != key && !Self::remember(&mut self.terms, entry, key, &text[at..at + length]))
                {
                    ids.truncate(kept);
                    return start;
                }
                ids.push(entry.1);
                at += length + 1;
            }
            start = at;
            while matches!(bytes.get(start), Some(b' ' | b',' | b';')) {
                start += 1;
            }
        }
        start
    }

    /// Puts `text` into the cache, unless it is anything but one plain term.
    #[cold]
    fn remember(terms: &mut Terms, entry: &mut (u64, TermId), key: u64, text: &str) -> bool {
        let plain =
            !text.trim().is_empty() && text.bytes().all(|byte| matches!(class(byte), Class::Letter | Class::Space));
        if plain {
            *entry = (key, terms.intern(text));
        }
        plain
    }
}

/// A whole number from 1 up.
pub(super) fn count(text: &str) -> Option<usize> {
    text.trim().parse().ok().filter(|&count| count > 0)
}

/// The pairs in `Indices`, counted from 0.
pub(super) fn index_pairs(list: &Attribute) -> Result<Vec<[usize; 2]>, Diagnostic> {
    let mut indices = list.text.split(separates).filter(|word| !word.is_empty()).map(|word| {
        let fault = || list.fault(0, format!("the index {} is not a whole number from 1 up", quoted(word)));
        count(word).map(|index| index - 1).ok_or_else(fault)
    });
    let mut pairs = Vec::new();
    while let Some(first) = indices.next() {
        let first = first?;
        let unpaired =
            || list.fault(0, "`Indices` has an odd number of indices").with_mend("write pairs, such as `(1,2)`");
        pairs.push([first, indices.next().ok_or_else(unpaired)??]);
    }
    Ok(pairs)
}
