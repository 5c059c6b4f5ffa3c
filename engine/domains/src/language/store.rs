//! Hash-consed terms, and what is known of each without exploring it.

use std::slice;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::class::{Class, Classes};
use super::derivative::Edge;
use super::{Budget, Unknown};

/// The upper bound of a count or a length that has none.
pub(super) const UNBOUNDED: u64 = u64::MAX;

/// A term's entry and its place in the index, with room for their growth.
const BYTES_PER_TERM: usize = 192;

/// A regular language: a handle that has a meaning only in the [`Store`] that made it.
///
/// Equal handles are equal languages. Different handles may be equal languages too: [`Store::is_subset`] decides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Language(u32);

impl Language {
    /// No string at all, in every store.
    pub const EMPTY: Self = Self(0);
    /// Only the empty string, in every store.
    pub const EMPTY_STRING: Self = Self(1);
    /// Every string of one character, in every store.
    pub const ANY_CHARACTER: Self = Self(2);
    /// Every string, in every store.
    pub const ALL: Self = Self(3);
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Empty,
    EmptyString,
    Class(Class),
    Concat(Language, Language),
    Loop(Language, u64, u64),
    /// Sorted, and none is a union.
    Union(Arc<[Language]>),
    /// Sorted, and none is an intersection. At most one is a complement, and at most one a [`Run`].
    Intersection(Arc<[Language]>),
    Complement(Language),
}

/// What the shape of a term says of the lengths of its strings.
#[derive(Clone, Copy)]
pub(super) struct Lengths {
    /// No string is shorter. It is 0 exactly when the language has the empty string.
    pub min: u64,
    /// No string is longer.
    pub max: u64,
    /// The language has strings, and both bounds are tight.
    pub exact: bool,
}

/// The strings of `min` to `max` characters of one class.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Run {
    pub class: Class,
    pub min: u64,
    pub max: u64,
}

pub(super) struct Entry {
    pub node: Node,
    pub lengths: Lengths,
    /// Whether the language has a string, once that is known.
    pub inhabited: Option<bool>,
    pub edges: Option<Arc<[Edge]>>,
}

/// A moment in the life of a [`Store`], to which it can [`rewind`](Store::rewind).
#[derive(Clone, Copy, Debug)]
pub struct Mark {
    terms: usize,
    classes: usize,
    bytes: usize,
}

/// Owns languages, and remembers what queries have found out about them. It is `Send`.
///
/// A method that is given another store's [`Language`] may panic or answer for a different language.
pub struct Store {
    entries: Vec<Entry>,
    index: FxHashMap<Node, Language>,
    /// The terms whose edges the running query has derived.
    derived: Vec<Language>,
    bytes: usize,
    pub(super) classes: Classes,
}

impl Default for Store {
    fn default() -> Self {
        Self::new()
    }
}

impl Store {
    /// A store with only the constants of [`Language`].
    pub fn new() -> Self {
        let mut store = Self {
            entries: Vec::new(),
            index: FxHashMap::default(),
            derived: Vec::new(),
            bytes: 0,
            classes: Classes::new(),
        };
        let all = Node::Loop(Language::ANY_CHARACTER, 0, UNBOUNDED);
        for node in [Node::Empty, Node::EmptyString, Node::Class(Class::ANY), all] {
            store.intern(node);
        }
        store
    }

    /// An estimate of the bytes that the store holds, which count against every [`Budget`].
    pub fn memory(&self) -> usize {
        self.bytes + self.classes.bytes()
    }

    /// The present moment.
    pub fn mark(&self) -> Mark {
        Mark { terms: self.entries.len(), classes: self.classes.count(), bytes: self.bytes }
    }

    /// Forgets the languages made since `mark`. Their handles, and later marks, lose their meaning.
    pub fn rewind(&mut self, mark: Mark) {
        self.truncate(mark);
        self.entries.iter_mut().for_each(|entry| entry.edges = None);
    }

    fn truncate(&mut self, mark: Mark) {
        for entry in self.entries.drain(mark.terms..) {
            self.index.remove(&entry.node);
        }
        self.classes.truncate(mark.classes);
        self.bytes = mark.bytes;
    }

    /// Runs a public query. If it proves too large, everything that it added is taken out again.
    pub(super) fn query<T>(
        &mut self,
        budget: &mut Budget,
        run: impl FnOnce(&mut Self, &mut Budget) -> Result<T, Unknown>,
    ) -> Result<T, Unknown> {
        let mark = self.mark();
        budget.scratch = 0;
        let result = run(self, budget);
        if matches!(result, Err(Unknown::States | Unknown::Memory)) {
            for term in &self.derived {
                self.entries[term.0 as usize].edges = None;
            }
            self.truncate(mark);
        }
        self.derived.clear();
        result
    }

    pub(super) fn intern(&mut self, node: Node) -> Language {
        if let Some(&term) = self.index.get(&node) {
            return term;
        }
        let term = Language(u32::try_from(self.entries.len()).expect("memory ends before 2³² terms"));
        let lengths = self.measure(&node);
        let inhabited = match node {
            Node::Empty => Some(false),
            _ => (lengths.exact || lengths.min == 0).then_some(true),
        };
        self.bytes += BYTES_PER_TERM;
        if let Node::Union(members) | Node::Intersection(members) = &node {
            self.bytes += size_of_val(&**members);
        }
        self.index.insert(node.clone(), term);
        self.entries.push(Entry { node, lengths, inhabited, edges: None });
        term
    }

    fn measure(&self, node: &Node) -> Lengths {
        let of = |term: &Language| self.bounds(*term);
        match node {
            Node::Empty => Lengths { min: UNBOUNDED, max: 0, exact: false },
            Node::EmptyString => Lengths { min: 0, max: 0, exact: true },
            Node::Class(_) => Lengths { min: 1, max: 1, exact: true },
            Node::Concat(head, tail) => {
                let (head, tail) = (of(head), of(tail));
                let (min, max) = (head.min.saturating_add(tail.min), head.max.saturating_add(tail.max));
                let fits = min < UNBOUNDED && (max < UNBOUNDED || head.max.max(tail.max) == UNBOUNDED);
                Lengths { min, max, exact: head.exact && tail.exact && fits }
            }
            Node::Loop(body, least, most) => {
                let body = of(body);
                let (min, max) = (body.min.saturating_mul(*least), body.max.saturating_mul(*most));
                let fits = min < UNBOUNDED && (max < UNBOUNDED || body.max.max(*most) == UNBOUNDED);
                Lengths { min, max, exact: body.exact && fits }
            }
            Node::Union(members) => {
                members.iter().map(of).fold(Lengths { min: UNBOUNDED, max: 0, exact: true }, |all, one| Lengths {
                    min: all.min.min(one.min),
                    max: all.max.max(one.max),
                    exact: all.exact && one.exact,
                })
            }
            Node::Intersection(members) => self.common_bounds(members),
            Node::Complement(inner) => Lengths { min: u64::from(of(inner).min == 0), max: UNBOUNDED, exact: false },
        }
    }

    /// Bounds on the strings that all of `members` share.
    pub(super) fn common_bounds(&self, members: &[Language]) -> Lengths {
        let mut common = Lengths { min: 0, max: UNBOUNDED, exact: false };
        for &member in members {
            common.min = common.min.max(self.bounds(member).min);
            common.max = common.max.min(self.bounds(member).max);
        }
        common
    }

    pub(super) fn entry(&self, term: Language) -> &Entry {
        &self.entries[term.0 as usize]
    }

    pub(super) fn node(&self, term: Language) -> &Node {
        &self.entry(term).node
    }

    pub(super) fn bounds(&self, term: Language) -> Lengths {
        self.entry(term).lengths
    }

    pub(super) fn nullable(&self, term: Language) -> bool {
        self.bounds(term).min == 0
    }

    pub(super) fn set_inhabited(&mut self, term: Language, inhabited: bool) {
        self.entries[term.0 as usize].inhabited = Some(inhabited);
    }

    pub(super) fn set_edges(&mut self, term: Language, edges: &[Edge]) {
        self.bytes += 32 + size_of_val(edges);
        self.derived.push(term);
        self.entries[term.0 as usize].edges = Some(edges.into());
    }

    /// The sorted terms whose union is `term`.
    pub(super) fn alternatives<'a>(&'a self, term: &'a Language) -> &'a [Language] {
        match self.node(*term) {
            Node::Empty => &[],
            Node::Union(members) => members,
            _ => slice::from_ref(term),
        }
    }

    /// The sorted terms whose intersection is `term`.
    pub(super) fn conjuncts<'a>(&'a self, term: &'a Language) -> &'a [Language] {
        match self.node(*term) {
            Node::Intersection(members) => members,
            _ => slice::from_ref(term),
        }
    }

    pub(super) fn as_run(&self, term: Language) -> Option<Run> {
        let (body, min, max) = match *self.node(term) {
            Node::Loop(body, min, max) => (body, min, max),
            _ => (term, 1, 1),
        };
        match *self.node(body) {
            Node::Class(class) => Some(Run { class, min, max }),
            _ => None,
        }
    }
}
