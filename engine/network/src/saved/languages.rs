//! The list `languages` of a file. Each entry refers to earlier ones, so that it is shallow and a shared part is
//! written once.

use rustc_hash::FxHashMap;

use super::format::LanguageEntry as Entry;
use crate::strings::Tree;
use crate::{Error, Language, Result};

/// The languages of a model, in the order of the file.
#[derive(Default)]
pub struct Listed {
    pub entries: Vec<Entry>,
    /// By the address of the language, which the model keeps alive.
    positions: FxHashMap<usize, usize>,
}

impl Listed {
    pub fn add(&mut self, language: &Language) {
        language.fold(|node, parts: Vec<usize>| {
            *self.positions.entry(node.address()).or_insert_with(|| {
                self.entries.push(match node.tree() {
                    Tree::Pattern(pattern) => Entry::Pattern((**pattern).into()),
                    Tree::Literal(text) => Entry::Literal((**text).into()),
                    Tree::Class(ranges) => {
                        Entry::Class(ranges.iter().map(|range| range.clone().into_inner()).collect())
                    }
                    Tree::Concat(_) => Entry::Concat(parts),
                    &Tree::Repeat(_, min, max) => Entry::Repeat(parts[0], min, Some(max).filter(|&max| max < u64::MAX)),
                    Tree::Union(_) => Entry::Union(parts),
                    Tree::Intersection(_) => Entry::Intersection(parts),
                    Tree::Complement(_) => Entry::Complement(parts[0]),
                });
                self.entries.len() - 1
            })
        });
    }

    /// The language must have been added.
    pub fn position(&self, language: &Language) -> usize {
        self.positions[&language.address()]
    }
}

pub fn decode(entry: Entry, earlier: &[Language]) -> Result<Language> {
    let all = |positions: Vec<usize>| positions.into_iter().map(|at| get(earlier, at)).collect::<Result<Vec<_>>>();
    Ok(match entry {
        Entry::Pattern(pattern) => Language::pattern(&pattern)?,
        Entry::Literal(text) => Language::literal(&text),
        Entry::Class(ranges) => match ranges.iter().find(|(first, last)| first > last) {
            Some((first, last)) => return Err(Error::Invalid(format!("{first:?} comes after {last:?}"))),
            None => Language::new(Tree::Class(ranges.into_iter().map(|(first, last)| first..=last).collect())),
        },
        Entry::Concat(parts) => Language::concat(all(parts)?),
        Entry::Repeat(body, min, max) => get(earlier, body)?.repeat(min..=max.unwrap_or(u64::MAX)),
        Entry::Union(parts) => Language::union(all(parts)?),
        Entry::Intersection(parts) => Language::intersection(all(parts)?),
        Entry::Complement(inner) => get(earlier, inner)?.complement(),
    })
}

pub fn get(languages: &[Language], position: usize) -> Result<Language> {
    languages.get(position).cloned().ok_or_else(|| {
        Error::Invalid(format!("it refers to languages[{position}], and only {} precede it", languages.len()))
    })
}
