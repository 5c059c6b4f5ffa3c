//! Expressions without their types. Booleans are 0 and 1, and symbols and tuples are their codes.

use std::cmp::Reverse;
use std::mem::discriminant;
use std::sync::Arc;

use smallvec::SmallVec;
use tenon_constraints::linear::Relation;
use tenon_constraints::{Arguments, Definition};
use tenon_domains::IntSet;
use tenon_limits::Limit;

use super::Arithmetic;
use crate::algebra::AlgebraOp;
use crate::attachments::Call;
use crate::components::Generic;
use crate::preferences::Strength;
use crate::reals::RealOp;
use crate::slab::Key;
use crate::strings::TextOp;
use crate::time::{Allen, Pair};
use crate::{Procedure, Value};

/// Any thread has the stack to recurse this deep.
pub(crate) const SAFE_DEPTH: usize = Limit::Nesting.default_value() as usize;

/// Checking and lowering recurse, so a deep expression is refused. Long sums and conjunctions are flat.
#[inline]
pub(crate) fn check_depth(depth: u32) -> crate::Result<()> {
    Ok(Limit::Nesting.check(depth.into(), "an expression nests")?)
}

/// A longer `all_different` is never taken apart.
const MAX_PAIRED: usize = 1000;

#[derive(Clone)]
pub(crate) enum Term {
    Constant(i64),
    /// The fields of a [`Key`], apart so that a term takes two words.
    Variable(u32, u64),
    Node(Arc<Node>),
}

pub(crate) struct Node {
    pub op: Op,
    pub arguments: SmallVec<[Term; 2]>,
    pub depth: u32,
    /// Whether it, or any node below it, is an [`Op::Algebra`].
    pub has_algebra: bool,
    /// The same for an [`Op::Generic`].
    pub is_generic: bool,
}

#[derive(Clone)]
pub(crate) enum Op {
    Symbol(Box<Value>),
    /// One slot of a tuple, and whether it is read as a symbol.
    Slot(u32, bool),
    Add,
    Negate,
    /// The sum of the arguments, each times its weight.
    Weighted(Box<[i64]>),
    Arithmetic(Arithmetic),
    /// The first argument picks one of the others, from 1. Only that one has to be defined.
    Element,
    Compare(Relation),
    /// `x + delay ≤ y` for two variables. Plans are made of these, so it takes one node and not two.
    Precedes(i64),
    /// Two events stand in one of these relations.
    Allen(Allen, Box<Pair>),
    In(Box<IntSet>),
    Not,
    And,
    Or,
    /// The arguments fill the variable places of the shape, in order.
    Library(&'static Definition, Box<Arguments<()>>),
    Procedure(Arc<dyn Procedure>),
    /// An operator that takes or gives reals.
    Real(RealOp),
    /// An operator that takes or gives strings.
    Text(TextOp),
    /// An operator on algebraic values, or an equation of them.
    Algebra(AlgebraOp),
    /// An operator on the instances of a component type.
    Generic(Box<Generic>),
    /// A plugin's function.
    Call(Call),
    /// Whether two objects are the same, or else different. Both are false of an undefined one.
    SameObject(bool),
    /// The whole of a constraint that may be given up. As a condition it always holds.
    Prefer(Strength),
}

impl Term {
    pub fn variable(key: Key) -> Self {
        Self::Variable(key.index, key.stamp)
    }

    pub fn apply(op: Op, arguments: impl IntoIterator<Item = Self>) -> Self {
        let arguments: SmallVec<[Self; 2]> = arguments.into_iter().collect();
        let depth = 1 + arguments.iter().map(Self::depth).max().unwrap_or(0);
        let has_algebra = matches!(op, Op::Algebra(_)) || depth > 1 && arguments.iter().any(Self::has_algebra);
        let is_generic = matches!(op, Op::Generic(_)) || depth > 1 && arguments.iter().any(Self::is_generic);
        Self::Node(Arc::new(Node { op, arguments, depth, has_algebra, is_generic }))
    }

    pub fn compare(self, relation: Relation, other: Self) -> Self {
        let (earlier, later, gap) = match relation {
            Relation::Le | Relation::Lt => (&self, &other, i64::from(relation == Relation::Lt)),
            Relation::Ge | Relation::Gt => (&other, &self, i64::from(relation == Relation::Gt)),
            Relation::Eq | Relation::Ne => return Self::apply(Op::Compare(relation), [self, other]),
        };
        match (earlier.as_shifted_variable(), later.as_shifted_variable()) {
            (Some((x, a)), Some((y, b))) if (a, b) != (0, 0) => {
                Self::apply(Op::Precedes(a - b + gap), [x.clone(), y.clone()])
            }
            _ => Self::apply(Op::Compare(relation), [self, other]),
        }
    }

    /// If this is an `all_different` of moderate length: `x ≠ y` for each pair, ordered by the later of the two.
    pub fn as_disequalities(&self) -> Option<impl Iterator<Item = Self>> {
        let Self::Node(node) = self else { return None };
        let Op::Library(definition, _) = &node.op else { return None };
        let xs = &node.arguments[..];
        let pairs = xs
            .iter()
            .enumerate()
            .flat_map(move |(at, y)| xs[..at].iter().map(move |x| x.clone().compare(Relation::Ne, y.clone())));
        let is_one = matches!(definition.name, "all_different" | "all_different_bounds" | "all_different_domain");
        (is_one && (2..=MAX_PAIRED).contains(&xs.len())).then_some(pairs)
    }

    /// The variable and the constant, if this is their sum and the constant is of moderate size.
    fn as_shifted_variable(&self) -> Option<(&Self, i64)> {
        match self {
            Self::Variable(..) => Some((self, 0)),
            Self::Node(node) => match (&node.op, &node.arguments[..]) {
                (Op::Add, [x @ Self::Variable(..), Self::Constant(amount)]) if amount.unsigned_abs() < 1 << 60 => {
                    Some((x, *amount))
                }
                _ => None,
            },
            Self::Constant(_) => None,
        }
    }

    /// `self op other` for an associative and commutative `op`. A chain of these makes one node, however long it is, or
    /// a shallow tree if its links are shared.
    pub fn join(self, op: Op, other: Self) -> Self {
        if let Some(longer) = self.extended_copy(&op, &other).or_else(|| other.extended_copy(&op, &self)) {
            return longer;
        }
        if self.is_own(&op) || !other.is_own(&op) { self.append(op, other) } else { other.append(op, self) }
    }

    /// `total = &total + x` cannot add to the node, and would gain a level each time. Once such a chain is deep, its top
    /// node is copied instead, and arguments of one depth are bundled like the digits of a counter.
    #[inline]
    fn extended_copy(&self, op: &Op, guest: &Self) -> Option<Self> {
        const DEEP: u32 = 64;
        const MOST_COPIED: usize = 256;
        const BUNDLE: usize = 8;
        let Self::Node(node) = self else { return None };
        if node.depth < DEEP || node.arguments.len() > MOST_COPIED || !node.op.is_like(op) || self.is_own(op) {
            return None;
        }
        let mut links: Vec<Self> = node.arguments.iter().chain([guest]).cloned().collect();
        links.sort_by_key(|link| Reverse(link.depth()));
        while let Some(start) = links.windows(BUNDLE).position(|run| run[0].depth() == run[BUNDLE - 1].depth())
            && links.len() > BUNDLE
        {
            let bundle = Self::apply(op.clone(), links.drain(start..start + BUNDLE));
            links.insert(start, bundle);
        }
        Some(Self::apply(op.clone(), links))
    }

    /// [`join`](Self::join) for an `op` whose arguments must stay in order.
    pub fn append(mut self, op: Op, guest: Self) -> Self {
        if self.is_own(&op)
            && let Self::Node(node) = &mut self
            && let Some(node) = Arc::get_mut(node)
        {
            node.depth = node.depth.max(guest.depth() + 1);
            node.has_algebra |= guest.has_algebra();
            node.is_generic |= guest.is_generic();
            node.arguments.push(guest);
            return self;
        }
        Self::apply(op, [self, guest])
    }

    /// Whether this is a node of the same operator as `op` that nothing else holds.
    fn is_own(&self, op: &Op) -> bool {
        matches!(self, Self::Node(node) if node.op.is_like(op) && Arc::strong_count(node) == 1)
    }

    pub fn depth(&self) -> u32 {
        if let Self::Node(node) = self { node.depth } else { 0 }
    }

    pub fn has_algebra(&self) -> bool {
        matches!(self, Self::Node(node) if node.has_algebra)
    }

    pub fn is_generic(&self) -> bool {
        matches!(self, Self::Node(node) if node.is_generic)
    }

    /// What identifies a node that may occur more than once. A walk that remembers these takes linear time.
    pub fn shared(&self) -> Option<usize> {
        match self {
            Self::Node(node) if Arc::strong_count(node) > 1 => Some(Arc::as_ptr(node).addr()),
            _ => None,
        }
    }
}

impl Drop for Node {
    /// An expression too deep to post must still be dropped without overflowing the stack.
    fn drop(&mut self) {
        if self.depth as usize > SAFE_DEPTH {
            let mut pending = std::mem::take(&mut self.arguments).into_vec();
            while let Some(term) = pending.pop() {
                if let Term::Node(node) = term
                    && let Some(mut node) = Arc::into_inner(node)
                {
                    pending.extend(node.arguments.drain(..));
                }
            }
        }
    }
}

impl Op {
    fn is_like(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Real(own), Self::Real(other)) => discriminant(own) == discriminant(other),
            (Self::Text(own), Self::Text(other)) => discriminant(own) == discriminant(other),
            (Self::Algebra(own), Self::Algebra(other)) => discriminant(own) == discriminant(other),
            (own, other) => discriminant(own) == discriminant(other),
        }
    }

    pub fn is_boolean(&self) -> bool {
        match self {
            Self::Real(op) => return op.is_boolean(),
            Self::Text(op) => return op.is_boolean(),
            Self::Algebra(op) => return op.is_equation(),
            Self::Generic(op) => return op.is_boolean(),
            _ => {}
        }
        matches!(
            self,
            Self::Compare(_)
                | Self::Precedes(_)
                | Self::Allen(..)
                | Self::In(_)
                | Self::Not
                | Self::And
                | Self::Or
                | Self::Library(..)
                | Self::Procedure(_)
                | Self::SameObject(_)
                | Self::Prefer(_)
        )
    }
}
