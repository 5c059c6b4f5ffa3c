//! Expressions over the reals in a normal form: constants are folded and linear terms are collected, exactly, and
//! equal expressions are one.

use num_traits::{One, ToPrimitive, Zero};
use rustc_hash::{FxHashMap, FxHashSet};
use tenon_domains::interval::Interval;
use tenon_domains::real::{Binary, Number, Rational, Unary, integer};
use tenon_kernel::View;

use super::doubles;
use super::leaf::Scale;

/// An expression of a [`Builder`]. It comes after those that it is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Id(pub(super) usize);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Real(View),
    Integer(View, Scale),
    /// A constant of which only an enclosure is known.
    Enclosed(Interval),
    /// Terms, ascending, of which none is a sum or has the weight zero; and a constant.
    Sum(Vec<(Id, Rational)>, Rational),
    Unary(Unary, Id),
    Binary(Binary, Id, Id),
    /// The first picks one of the others, from 1.
    Choice(Id, Vec<Id>),
}

impl Node {
    pub fn arguments(&self) -> smallvec::SmallVec<[Id; 4]> {
        match self {
            Self::Real(_) | Self::Integer(..) | Self::Enclosed(_) => [].into_iter().collect(),
            Self::Sum(terms, _) => terms.iter().map(|term| term.0).collect(),
            Self::Unary(_, x) => [*x].into_iter().collect(),
            Self::Binary(_, x, y) => [*x, *y].into_iter().collect(),
            Self::Choice(index, entries) => [*index].into_iter().chain(entries.iter().copied()).collect(),
        }
    }

    pub fn renamed(&self, new: impl Fn(Id) -> Id) -> Self {
        match self {
            Self::Sum(terms, constant) => {
                Self::Sum(terms.iter().map(|(x, weight)| (new(*x), weight.clone())).collect(), constant.clone())
            }
            Self::Unary(function, x) => Self::Unary(*function, new(*x)),
            Self::Binary(function, x, y) => Self::Binary(*function, new(*x), new(*y)),
            Self::Choice(index, entries) => Self::Choice(new(*index), entries.iter().map(|&x| new(x)).collect()),
            leaf => leaf.clone(),
        }
    }
}

/// Makes expressions. Each equals what was asked for wherever that is defined, and may be defined elsewhere too.
#[derive(Clone, Default)]
pub struct Builder {
    nodes: Vec<Node>,
    ids: FxHashMap<Node, Id>,
}

impl Builder {
    pub(super) fn node(&self, x: Id) -> &Node {
        &self.nodes[x.0]
    }

    fn intern(&mut self, node: Node) -> Id {
        *self.ids.entry(node).or_insert_with_key(|node| {
            self.nodes.push(node.clone());
            Id(self.nodes.len() - 1)
        })
    }

    /// The real variable whose cells are `x`.
    pub fn real(&mut self, x: View) -> Id {
        self.intern(Node::Real(x))
    }

    /// The value of the integer `x`.
    pub fn integer(&mut self, x: View) -> Id {
        let (sign, plain, offset) = x.split();
        if plain == View::constant(0).split().1 {
            let value = if plain == View::constant(0) { offset } else { offset + sign };
            return self.exact(integer(value));
        }
        let plain = self.intern(Node::Integer(plain, Scale::Whole));
        self.sum([(plain, integer(sign))], integer(offset))
    }

    /// The shortest decimal that reads back as the double with this [rank](doubles).
    pub fn decimal(&mut self, rank: View) -> Id {
        match rank.split() {
            (_, _, value) if rank == View::constant(value) && doubles::is_exact(value) => {
                self.exact(Scale::Decimal.exact(value))
            }
            _ => self.scaled_integer(rank, Scale::Decimal),
        }
    }

    pub(super) fn scaled_integer(&mut self, x: View, scale: Scale) -> Id {
        self.intern(Node::Integer(x, scale))
    }

    /// A rational constant.
    pub fn exact(&mut self, value: Rational) -> Id {
        self.intern(Node::Sum(Vec::new(), value))
    }

    /// A constant. Equal enclosures stand for the same number.
    pub fn constant(&mut self, value: &Number) -> Id {
        match value {
            Number::Exact(value) => self.exact(value.clone()),
            Number::Within(interval) => self.intern(Node::Enclosed(*interval)),
        }
    }

    /// The value of `x`, if it is a rational constant.
    pub fn value(&self, x: Id) -> Option<&Rational> {
        match self.node(x) {
            Node::Sum(terms, constant) if terms.is_empty() => Some(constant),
            _ => None,
        }
    }

    /// `x` as weighted terms, none of them a sum, and a constant.
    pub(super) fn terms(&self, x: Id) -> (Vec<(Id, Rational)>, Rational) {
        match self.node(x) {
            Node::Sum(terms, constant) => (terms.clone(), constant.clone()),
            _ => (vec![(x, Rational::one())], Rational::zero()),
        }
    }

    /// The sum of `constant` and of each part times its weight.
    pub fn sum(&mut self, parts: impl IntoIterator<Item = (Id, Rational)>, mut constant: Rational) -> Id {
        let mut terms = Vec::new();
        for (part, weight) in parts {
            match self.node(part) {
                Node::Sum(inner, offset) => {
                    terms.extend(inner.iter().map(|(x, factor)| (*x, factor * &weight)));
                    constant += offset * weight;
                }
                _ => terms.push((part, weight)),
            }
        }
        terms.sort_by_key(|term| term.0);
        terms.dedup_by(|later, earlier| (later.0 == earlier.0).then(|| earlier.1 += &later.1).is_some());
        terms.retain(|term| !term.1.is_zero());
        match &terms[..] {
            [(x, weight)] if weight.is_one() && constant.is_zero() => *x,
            _ => self.intern(Node::Sum(terms, constant)),
        }
    }

    /// `x - y`.
    pub fn difference(&mut self, x: Id, y: Id) -> Id {
        self.sum([(x, integer(1)), (y, integer(-1))], Rational::zero())
    }

    fn scaled(&mut self, x: Id, factor: Rational) -> Id {
        self.sum([(x, factor)], Rational::zero())
    }

    /// `function(x)`.
    pub fn unary(&mut self, function: Unary, x: Id) -> Id {
        match (function, self.node(x)) {
            _ if let Some(value) = self.value(x).and_then(|x| function.exact(x)) => self.exact(value),
            (Unary::Power(0), _) => self.exact(Rational::one()),
            (Unary::Power(1), _) => x,
            (Unary::Power(2), &Node::Unary(Unary::Sqrt, inner))
            | (Unary::Exp, &Node::Unary(Unary::Ln, inner))
            | (Unary::Ln, &Node::Unary(Unary::Exp, inner)) => inner,
            _ => self.intern(Node::Unary(function, x)),
        }
    }

    /// `function(x, y)`.
    pub fn binary(&mut self, function: Binary, x: Id, y: Id) -> Id {
        match (function, self.value(x), self.value(y)) {
            (_, Some(a), Some(b)) => match function.exact(a, b) {
                Some(value) => self.exact(value),
                None => self.intern(Node::Binary(function, x, y)),
            },
            (Binary::Product, Some(factor), _) => self.scaled(y, factor.clone()),
            (Binary::Product, _, Some(factor)) => self.scaled(x, factor.clone()),
            (Binary::Product, ..) => self.product(x, y),
            (Binary::Quotient, _, Some(divisor)) if !divisor.is_zero() => self.scaled(x, divisor.recip()),
            (Binary::Quotient, ..) if x == y => self.exact(Rational::one()),
            (Binary::Power, _, Some(exponent))
                if exponent.is_integer()
                    && let Some(exponent) = exponent.to_i32() =>
            {
                self.unary(Unary::Power(exponent), x)
            }
            (Binary::Min | Binary::Max, ..) if x == y => x,
            (Binary::Min | Binary::Max, ..) => self.intern(Node::Binary(function, x.min(y), x.max(y))),
            _ => self.intern(Node::Binary(function, x, y)),
        }
    }

    /// Takes constant factors out, and makes powers of equal factors, which intervals evaluate more tightly.
    fn product(&mut self, x: Id, y: Id) -> Id {
        let [(x, a), (y, b)] = [x, y].map(|x| match self.node(x) {
            Node::Sum(terms, constant) if terms.len() == 1 && constant.is_zero() => terms[0].clone(),
            _ => (x, Rational::one()),
        });
        let Some(factor) = Binary::Product.exact(&a, &b) else {
            let (x, y) = (self.scaled(x, a), self.scaled(y, b));
            return self.intern(Node::Binary(Binary::Product, x, y));
        };
        let [(base, m), (other, n)] = [x, y].map(|x| match *self.node(x) {
            Node::Unary(Unary::Power(exponent @ 1..1000), base) => (base, exponent),
            _ => (x, 1),
        });
        let product = match base == other {
            true => self.unary(Unary::Power(m + n), base),
            false => self.intern(Node::Binary(Binary::Product, x.min(y), x.max(y))),
        };
        self.scaled(product, factor)
    }

    /// The entry at the integer `index`, counted from 1. Only that entry has to be defined.
    pub fn choice(&mut self, index: Id, entries: Vec<Id>) -> Id {
        let position = self.value(index).and_then(|index| index.to_usize()?.checked_sub(1));
        match position.and_then(|position| entries.get(position)) {
            Some(&entry) => entry,
            None => self.intern(Node::Choice(index, entries)),
        }
    }

    /// Makes `node`, whose arguments are of this builder.
    pub(super) fn make(&mut self, node: Node) -> Id {
        match node {
            Node::Sum(terms, constant) => self.sum(terms, constant),
            Node::Unary(function, x) => self.unary(function, x),
            Node::Binary(function, x, y) => self.binary(function, x, y),
            Node::Choice(index, entries) => self.choice(index, entries),
            leaf => self.intern(leaf),
        }
    }

    /// All that `roots` are made of, and they themselves, ascending.
    pub(super) fn parts(&self, roots: impl IntoIterator<Item = Id>) -> Vec<Id> {
        let (mut seen, mut pending): (FxHashSet<Id>, Vec<Id>) = (FxHashSet::default(), roots.into_iter().collect());
        while let Some(x) = pending.pop() {
            if seen.insert(x) {
                pending.extend(self.node(x).arguments());
            }
        }
        let mut parts: Vec<Id> = seen.into_iter().collect();
        parts.sort_unstable();
        parts
    }

    /// The real variables of `roots`, ascending.
    pub(super) fn variables(&self, roots: impl IntoIterator<Item = Id>) -> Vec<Id> {
        self.parts(roots).into_iter().filter(|&x| matches!(self.node(x), Node::Real(_))).collect()
    }

    /// Rewrites `roots`, with the expression that `replacements` gives in the place of each of its keys.
    pub(super) fn substitute(&mut self, roots: &mut [Id], mut replacements: FxHashMap<Id, Id>) {
        for x in self.parts(roots.iter().copied()) {
            if self.node(x).arguments().iter().any(|argument| replacements.contains_key(argument)) {
                let rewritten = self.make(self.node(x).renamed(|x| replacements.get(&x).copied().unwrap_or(x)));
                replacements.insert(x, rewritten);
            }
        }
        roots.iter_mut().for_each(|root| *root = replacements.get(root).copied().unwrap_or(*root));
    }
}
