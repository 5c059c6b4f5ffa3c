//! Building ground terms. Each has a number that is the same whenever the same term is built again, so that a live
//! network can keep the constraints that growth did not change.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use tenon_constraints::linear::Relation;
use tenon_domains::IntSet;

use super::survey::address;
use super::{Component, FieldId, Generic};
use crate::expr::{Arithmetic, Op, Term};
use crate::slab::Key;
use crate::value::Sort;
use crate::values::Values;
use crate::{Argument, Expr, Network, Result};

pub(super) type Id = u32;

/// A ground term.
#[derive(Clone)]
pub(super) struct Piece {
    pub term: Term,
    pub id: Id,
}

impl Piece {
    pub fn constant(&self) -> Option<i64> {
        if let Term::Constant(value) = self.term { Some(value) } else { None }
    }
}

/// With the numbers of its arguments, it identifies a term or a generated variable.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Label {
    Constant(i64),
    /// A variable of the model.
    Variable(u32),
    /// A node of the model by its address: the whole if it has no arguments here, and else its operator.
    Node(usize),
    Add,
    Negate,
    Weighted(Box<[i64]>),
    Arithmetic(Arithmetic),
    Element,
    Compare(Relation),
    In(Box<[(i64, i64)]>),
    Not,
    And,
    Or,
    LexOrder,
    Generic(Generic),
    /// The instance of an enclosing binder, by how many others enclose that.
    Local(usize),
    Counter(Component),
    /// A field of the made instance with this index.
    Cell(FieldId, i64),
    /// A field of an instance that search chooses.
    Chosen(FieldId),
    /// The value of a sum.
    Total,
    /// What the instances past this index add to a binder.
    Rest(i64),
    /// Whether any instance past this index takes part in a binder.
    RestCounts(i64),
    /// Whether one of them makes it undefined.
    RestFails(i64),
}

pub(super) struct Store {
    pub network: Network,
    ids: FxHashMap<(Label, SmallVec<[Id; 3]>), Id>,
    /// The nodes that go by their addresses, which must not be used again.
    kept: FxHashMap<usize, Term>,
    variables: FxHashMap<Id, Key>,
    used: FxHashSet<Id>,
    /// How many operators and operands were built since [`begin`](Self::begin).
    pub size: usize,
}

impl Store {
    pub fn new(network: Network) -> Self {
        let (ids, kept, variables, used) = Default::default();
        Self { network, ids, kept, variables, used, size: 0 }
    }

    pub fn begin(&mut self) {
        self.used.clear();
        self.size = 0;
    }

    /// Whether most of what it remembers was not built since [`begin`](Self::begin).
    pub fn is_stale(&self) -> bool {
        self.ids.len() > 4 * self.size + 200_000
    }

    /// Removes the generated variables that were not asked for since [`begin`](Self::begin).
    pub fn remove_unused(&mut self) -> Result<()> {
        let mut unused: Vec<Key> = self.variables.extract_if(|id, _| !self.used.contains(id)).map(|it| it.1).collect();
        unused.sort_unstable();
        unused.into_iter().try_for_each(|key| self.network.remove(crate::AnyVar(key)))
    }

    pub fn id(&mut self, label: Label, arguments: impl IntoIterator<Item = Id>) -> Id {
        let (arguments, next): (SmallVec<_>, _) = (arguments.into_iter().collect(), self.ids.len() as Id);
        self.size += 1 + arguments.len();
        *self.ids.entry((label, arguments)).or_insert(next)
    }

    /// The label of the operator of a node of the model.
    pub fn label(&mut self, term: &Term) -> Label {
        match term {
            &Term::Constant(value) => Label::Constant(value),
            &Term::Variable(index, _) => Label::Variable(index),
            Term::Node(node) => label(&node.op).unwrap_or_else(|| self.by_address(term, address(node))),
        }
    }

    fn by_address(&mut self, term: &Term, address: usize) -> Label {
        self.kept.entry(address).or_insert_with(|| term.clone());
        Label::Node(address)
    }

    /// A term of the model that is not generic.
    pub fn plain(&mut self, term: &Term) -> Piece {
        let label = match term {
            Term::Node(node) if let Op::Symbol(symbol) = &node.op => {
                return self.constant(self.network.model.interned.code(symbol).expect("posting interns symbols"));
            }
            Term::Node(node) => self.by_address(term, address(node)),
            _ => self.label(term),
        };
        Piece { term: term.clone(), id: self.id(label, []) }
    }

    pub fn constant(&mut self, value: impl Into<i64>) -> Piece {
        self.plain(&Term::Constant(value.into()))
    }

    /// The generated variable of this identity, which always comes with the same `values`.
    pub fn variable(&mut self, label: Label, of: Option<Id>, values: impl Into<IntSet>) -> Piece {
        let id = self.id(label, of);
        self.used.insert(id);
        let key = *self.variables.entry(id).or_insert_with(|| {
            let added = self.network.add_variable::<i64>("", Sort::Int, Values::Codes(values.into()));
            added.expect("the empty name is always free").key
        });
        Piece { term: Term::variable(key), id }
    }

    pub fn labelled(&mut self, label: Label, op: Op, arguments: Vec<Piece>) -> Piece {
        let id = self.id(label, arguments.iter().map(|argument| argument.id));
        Piece { term: Term::apply(op, arguments.into_iter().map(|argument| argument.term)), id }
    }

    pub fn apply(&mut self, op: Op, arguments: impl Into<Vec<Piece>>) -> Piece {
        self.labelled(label(&op).expect("grounding adds only operators with labels"), op, arguments.into())
    }

    pub fn compare(&mut self, left: &Piece, relation: Relation, right: &Piece) -> Piece {
        let Some((a, b)) = left.constant().zip(right.constant()) else {
            return self.apply(Op::Compare(relation), [left.clone(), right.clone()]);
        };
        self.constant(match relation {
            Relation::Eq => a == b,
            Relation::Ne => a != b,
            Relation::Le => a <= b,
            Relation::Lt => a < b,
            Relation::Ge => a >= b,
            Relation::Gt => a > b,
        })
    }

    pub fn test(&mut self, left: &Piece, relation: Relation, right: i64) -> Piece {
        let right = self.constant(right);
        self.compare(left, relation, &right)
    }

    pub fn not(&mut self, condition: Piece) -> Piece {
        match condition.constant() {
            Some(value) => self.constant(value == 0),
            None => self.apply(Op::Not, [condition]),
        }
    }

    /// The disjunction of `parts` if `is_any`, and else their conjunction.
    pub fn junction(&mut self, is_any: bool, parts: impl Into<Vec<Piece>>) -> Piece {
        let mut parts = parts.into();
        if parts.iter().any(|part| part.constant() == Some(is_any.into())) {
            return self.constant(is_any);
        }
        parts.retain(|part| part.constant().is_none());
        match parts.len() {
            0 => self.constant(!is_any),
            1 => parts.remove(0),
            _ => self.apply(if is_any { Op::Or } else { Op::And }, parts),
        }
    }

    pub fn all(&mut self, parts: impl Into<Vec<Piece>>) -> Piece {
        self.junction(false, parts)
    }

    pub fn any(&mut self, parts: impl Into<Vec<Piece>>) -> Piece {
        self.junction(true, parts)
    }

    pub fn implies(&mut self, condition: &Piece, consequence: Piece) -> Piece {
        let unless = self.not(condition.clone());
        self.any([unless, consequence])
    }

    pub fn if_else(&mut self, condition: Piece, then: Piece, otherwise: i64) -> Piece {
        match (condition.constant(), then.constant()) {
            (Some(0), _) => self.constant(otherwise),
            (Some(_), _) => then,
            (_, Some(1)) if otherwise == 0 => condition,
            (_, Some(weight)) if otherwise == 0 => self.apply(Op::Weighted([weight].into()), [condition]),
            _ => {
                let (one, otherwise) = (self.constant(1), self.constant(otherwise));
                let index = self.apply(Op::Add, [condition, one]);
                self.apply(Op::Element, [index, otherwise, then])
            }
        }
    }

    /// `value` where `condition` holds, and undefined elsewhere.
    pub fn only_if(&mut self, condition: Piece, value: Piece) -> Piece {
        self.apply(Op::Element, [condition, value])
    }

    /// The first of each pair, in order, come no later in a dictionary than the second.
    pub fn lex_order(&mut self, pairs: Vec<[Piece; 2]>) -> Result<Piece> {
        let side = |at: usize| Argument::ints(pairs.iter().map(|pair| Expr::<i64>::new(pair[at].term.clone())));
        let term = crate::constraint("lex_less_equal", [side(0), side(1)])?.term;
        Ok(Piece { term, id: self.id(Label::LexOrder, pairs.iter().flatten().map(|piece| piece.id)) })
    }
}

fn label(op: &Op) -> Option<Label> {
    Some(match op {
        Op::Add => Label::Add,
        Op::Negate => Label::Negate,
        Op::Weighted(weights) => Label::Weighted(weights.clone()),
        Op::Arithmetic(function) => Label::Arithmetic(*function),
        Op::Element => Label::Element,
        Op::Compare(relation) => Label::Compare(*relation),
        Op::In(set) => Label::In(set.ranges().into()),
        Op::Not => Label::Not,
        Op::And => Label::And,
        Op::Or => Label::Or,
        Op::Generic(op) => Label::Generic(**op),
        _ => return None,
    })
}
