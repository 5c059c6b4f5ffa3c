//! A choice problem as its document states it.

use std::sync::Arc;

use tenon_domains::IntSet;
use tenon_text::Position;

use crate::ontology::Order;
use crate::order::Kinds;
use crate::{Ontology, TermId, Terms};

/// A `CSP` element, in which all names, indices and numbers of slots agree. To look inside it or to change it,
/// [`import`](crate::import) it into a network.
// The fields are for the other crates of the engine: an edit to one would break that agreement.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Problem {
    /// The name of the input that it came from.
    #[doc(hidden)]
    pub file: String,
    /// Its `CSP-ref`.
    #[doc(hidden)]
    pub reference: Option<String>,
    /// In the document's order, each with a name of its own.
    #[doc(hidden)]
    pub variables: Vec<Variable>,
    /// In the document's order.
    #[doc(hidden)]
    pub relations: Vec<Relation>,
    /// In the document's order.
    #[doc(hidden)]
    pub exclusions: Vec<Exclusion>,
    /// The spellings of its terms and tags.
    #[doc(hidden)]
    pub terms: Terms,
    /// What gave its types their orders, and its named ranges their values.
    #[doc(hidden)]
    pub ontology: Ontology,
}

impl Problem {
    /// Its `CSP-ref`, by which requests and solutions refer to it.
    pub fn reference(&self) -> Option<&str> {
        self.reference.as_deref()
    }

    /// The names of its variables, in the document's order.
    pub fn variable_names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.variables.iter().map(|variable| variable.name.as_str())
    }

    /// Its relations, then its exclusions.
    #[doc(hidden)]
    pub fn constraints(&self) -> Vec<Stated<'_>> {
        self.relations.iter().map(Stated::Relation).chain(self.exclusions.iter().map(Stated::Exclusion)).collect()
    }
}

/// A constraint of a [`Problem`].
#[derive(Clone, Copy, Debug)]
pub enum Stated<'a> {
    /// Between two variables.
    Relation(&'a Relation),
    /// On one variable.
    Exclusion(&'a Exclusion),
}

impl Stated<'_> {
    /// Indices into [`Problem::variables`]. A relation may have the same one twice.
    pub fn variables(&self) -> &[usize] {
        match self {
            Self::Relation(relation) => &relation.variables,
            Self::Exclusion(exclusion) => std::slice::from_ref(&exclusion.variable),
        }
    }

    /// Where it is stated.
    pub fn position(&self) -> Position {
        match self {
            Self::Relation(relation) => relation.position,
            Self::Exclusion(exclusion) => exclusion.position,
        }
    }
}

/// A choice to be made. Its value is a tuple with one term for each slot.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Variable {
    /// Its name.
    pub name: String,
    /// One for each slot.
    pub types: Vec<String>,
    /// The parts that it plays.
    pub roles: Vec<String>,
    /// Its domain is the union of these. None is empty.
    pub offers: Vec<Offer>,
    /// Where it is declared.
    pub position: Position,
    pub(crate) slots: Vec<Slot>,
    /// Its `Type` is words with only spaces between them, and no value tells whether they are one type or several.
    pub(crate) is_arity_guessed: bool,
}

impl Variable {
    /// The number of slots: at least one.
    pub fn arity(&self) -> usize {
        self.slots.len()
    }
}

/// All that a variable's offers put into one of its slots.
#[derive(Clone, Debug, Default)]
pub(crate) struct Slot {
    /// Each once.
    pub listed: Vec<TermId>,
    pub ranged: IntSet,
    pub kinds: Kinds,
    /// That of its type, if the ontology gives one.
    pub order: Option<Arc<Order>>,
}

impl Slot {
    /// The order of the ontology by which a relation of `kind` compares this slot with `other`, if it does.
    pub fn order_with<'a>(&'a self, other: &'a Self, kind: RelationKind) -> Option<&'a Order> {
        self.order.as_deref().or(other.order.as_deref()).filter(|_| kind.is_order())
    }
}

/// Values of a variable that carry the same tags.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Offer {
    /// The values.
    pub values: Values,
    /// The tags on each of them.
    pub tags: Vec<TermId>,
    /// The range of the ontology that they came from. Neighbours that share it are its parts.
    pub(crate) named: Option<Arc<NamedRange>>,
}

impl Offer {
    pub(crate) fn new(values: Values, tags: Vec<TermId>) -> Self {
        Self { values, tags, named: None }
    }
}

/// A range that needs the ontology, as it is written.
#[derive(Debug)]
pub(crate) struct NamedRange {
    pub by_slot: Vec<String>,
}

/// Some values of a variable.
#[derive(Clone, Debug)]
pub enum Values {
    /// Tuples laid end to end.
    Listed(Vec<TermId>),
    /// Every combination of whole numbers from one `(low, high)` range for each slot.
    Ranges(Vec<(i64, i64)>),
}

/// A constraint between slots of two variables.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Relation {
    /// Indices into [`Problem::variables`].
    pub variables: [usize; 2],
    /// How the slots must compare.
    pub kind: RelationKind,
    /// Pairs of a slot of the first variable and a slot of the second, counted from 0. It must hold for each.
    pub slots: Vec<[usize; 2]>,
    /// Its tags.
    pub tags: Vec<TermId>,
    /// Where it is stated.
    pub position: Position,
}

/// How the first variable of a [`Relation`] must compare with the second.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RelationKind {
    /// `=`
    Equal,
    /// `≠`
    NotEqual,
    /// `>`
    Greater,
    /// `<`
    Less,
    /// `≥`
    GreaterOrEqual,
    /// `≤`
    LessOrEqual,
    /// No two terms will do.
    Empty,
}

impl RelationKind {
    /// Whether it needs to know which of two terms comes first.
    pub(crate) fn is_order(self) -> bool {
        !matches!(self, Self::Equal | Self::NotEqual | Self::Empty)
    }
}

/// Values that a variable may not take.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Exclusion {
    /// An index into [`Problem::variables`].
    pub variable: usize,
    /// Tuples laid end to end.
    pub values: Vec<TermId>,
    /// The length of each tuple. It is that of the variable, unless that has no values.
    pub(crate) arity: usize,
    /// The number and the tags of each tuple that has tags of its own. They are kept, and decide nothing.
    pub(crate) tagged_values: Vec<(usize, Vec<TermId>)>,
    /// Its tags.
    pub tags: Vec<TermId>,
    /// Where it is stated.
    pub position: Position,
}
