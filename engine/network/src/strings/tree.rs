//! A language as the user built it, and its way into a store and out again.

use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use tenon_domains::language::{self, Shape, Store};

use super::Language;
use super::matching::Matcher;
use crate::expr::SAFE_DEPTH;

pub(crate) enum Tree {
    /// Known to parse.
    Pattern(Box<str>),
    Literal(Box<str>),
    Class(Vec<RangeInclusive<char>>),
    Concat(Vec<Language>),
    /// A greatest count of `u64::MAX` is no limit.
    Repeat(Language, u64, u64),
    Union(Vec<Language>),
    Intersection(Vec<Language>),
    Complement(Language),
}

pub(super) struct Node {
    pub tree: Tree,
    pub depth: usize,
    /// A pattern's, made when a string is first checked against it.
    pub matcher: OnceLock<Box<Matcher>>,
}

impl Tree {
    pub fn parts(&self) -> &[Language] {
        match self {
            Self::Pattern(_) | Self::Literal(_) | Self::Class(_) => &[],
            Self::Concat(parts) | Self::Union(parts) | Self::Intersection(parts) => parts,
            Self::Repeat(part, ..) | Self::Complement(part) => std::slice::from_ref(part),
        }
    }
}

impl Drop for Node {
    /// A language too deep to use must still be dropped without overflowing the stack.
    fn drop(&mut self) {
        let take = |node: &mut Self| std::mem::replace(&mut node.tree, Tree::Union(Vec::new())).parts().to_vec();
        let mut pending = if self.depth > SAFE_DEPTH { take(self) } else { Vec::new() };
        while let Some(part) = pending.pop() {
            pending.extend(Arc::into_inner(part.0).iter_mut().flat_map(take));
        }
    }
}

impl Language {
    pub(crate) fn new(tree: Tree) -> Self {
        let depth = 1 + tree.parts().iter().map(|part| part.0.depth).max().unwrap_or(0);
        Self(Arc::new(Node { tree, depth, matcher: OnceLock::new() }))
    }

    pub(crate) fn tree(&self) -> &Tree {
        &self.0.tree
    }

    /// What tells this node from an equal one.
    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// Computes a result for each node from those of its parts, and for a shared node once. It does not recurse.
    pub(crate) fn fold<R: Clone>(&self, mut combine: impl FnMut(&Self, Vec<R>) -> R) -> R {
        let mut results: FxHashMap<usize, R> = FxHashMap::default();
        let mut pending = vec![(self, false)];
        while let Some((language, is_ready)) = pending.pop() {
            let parts = language.tree().parts();
            if is_ready {
                let of_parts = parts.iter().map(|part| results[&part.address()].clone()).collect();
                results.insert(language.address(), combine(language, of_parts));
            } else if !results.contains_key(&language.address()) {
                pending.push((language, true));
                pending.extend(parts.iter().rev().map(|part| (part, false)));
            }
        }
        results.remove(&self.address()).expect("the root is combined last")
    }

    /// The same language in `store`.
    pub(crate) fn build(&self, store: &mut Store) -> language::Language {
        self.fold(|node, parts| match node.tree() {
            Tree::Pattern(pattern) => store.parse(pattern).expect("it parsed when it was made"),
            Tree::Literal(text) => store.literal(text),
            Tree::Class(ranges) => store.class(ranges.iter().cloned()),
            Tree::Concat(_) => {
                parts.into_iter().rfold(language::Language::EMPTY_STRING, |tail, head| store.concat(head, tail))
            }
            &Tree::Repeat(_, min, max) => store.repeat(parts[0], min..=max),
            Tree::Union(_) => store.union(parts),
            Tree::Intersection(_) => store.intersection(parts),
            Tree::Complement(_) => store.complement(parts[0]),
        })
    }

    /// The language that `term` is in `store`.
    pub(crate) fn export(store: &Store, term: language::Language) -> Self {
        let mut done: FxHashMap<language::Language, Self> = FxHashMap::default();
        let mut pending = vec![term];
        while let Some(&next) = pending.last() {
            let (shape, waiting) = (store.shape(next), pending.len());
            let parts = match &shape {
                Shape::Class(_) => &[],
                Shape::Concat(parts) | Shape::Union(parts) | Shape::Intersection(parts) => &parts[..],
                Shape::Repeat(part, ..) | Shape::Complement(part) => std::slice::from_ref(part),
            };
            pending.extend(parts.iter().filter(|part| !done.contains_key(part)));
            if pending.len() > waiting {
                continue;
            }
            let mut parts: Vec<Self> = parts.iter().map(|part| done[part].clone()).collect();
            let tree = match shape {
                Shape::Class(ranges) => Tree::Class(ranges),
                Shape::Concat(_) => Tree::Concat(parts),
                Shape::Repeat(_, min, max) => Tree::Repeat(parts.remove(0), min, max),
                Shape::Union(_) => Tree::Union(parts),
                Shape::Intersection(_) => Tree::Intersection(parts),
                Shape::Complement(_) => Tree::Complement(parts.remove(0)),
            };
            done.entry(next).or_insert_with(|| Self::new(tree));
            pending.pop();
        }
        done.remove(&term).expect("the root is done last")
    }
}
