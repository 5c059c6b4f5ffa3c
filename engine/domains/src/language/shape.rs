//! Looking into a term, to take a language out of its store.

use std::ops::RangeInclusive;

use super::store::Node;
use super::{Language, Store};

/// The outermost operator of a term.
#[derive(Clone, Debug)]
pub enum Shape {
    /// One character from any of the ranges.
    Class(Vec<RangeInclusive<char>>),
    /// None of the factors is a concatenation. With none, it is the empty string.
    Concat(Vec<Language>),
    /// From the first count to the second, which is `u64::MAX` if there is no limit.
    Repeat(Language, u64, u64),
    /// With no members, it is the empty language.
    Union(Vec<Language>),
    /// It has at least two members.
    Intersection(Vec<Language>),
    /// All other strings.
    Complement(Language),
}

impl Store {
    /// How `language` is made.
    pub fn shape(&self, language: Language) -> Shape {
        match self.node(language) {
            Node::Empty => Shape::Union(Vec::new()),
            Node::EmptyString => Shape::Concat(Vec::new()),
            &Node::Class(class) => Shape::Class(self.classes.ranges(class).map(|(first, last)| first..=last).collect()),
            Node::Concat(..) => {
                let (mut factors, mut pending) = (Vec::new(), vec![language]);
                while let Some(term) = pending.pop() {
                    match *self.node(term) {
                        Node::Concat(head, tail) => pending.extend([tail, head]),
                        _ => factors.push(term),
                    }
                }
                Shape::Concat(factors)
            }
            &Node::Loop(body, min, max) => Shape::Repeat(body, min, max),
            Node::Union(members) => Shape::Union(members.to_vec()),
            Node::Intersection(members) => Shape::Intersection(members.to_vec()),
            &Node::Complement(inner) => Shape::Complement(inner),
        }
    }
}
