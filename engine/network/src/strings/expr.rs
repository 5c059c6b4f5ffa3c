//! Expressions over strings.

use std::ops::Add;

use crate::expr::{Op, Term, methods, terms};
use crate::value::Sort;
use crate::{Domain, Expr, Language, Network, Result, Var};

#[derive(Clone)]
pub(crate) enum TextOp {
    Literal(Box<str>),
    Concat,
    /// Of a string, a start from 0, and a count.
    Substring,
    /// An integer, with zeros up to this width.
    Decimal(usize),
    /// The first argument picks one of the others, from 1.
    Element,
    Length,
    Matches(Language),
    /// Equality, or else its opposite. Both are false of an undefined string.
    Equal(bool),
    /// The whole comes first, and then the part.
    Prefix,
    Suffix,
    Contains,
}

impl TextOp {
    pub fn is_boolean(&self) -> bool {
        matches!(self, Self::Matches(_) | Self::Equal(_) | Self::Prefix | Self::Suffix | Self::Contains)
    }

    pub fn of<T>(self, arguments: impl IntoIterator<Item = Term>) -> Expr<T> {
        Expr::apply(Op::Text(self), arguments)
    }
}

impl Network {
    /// Adds a variable whose value is a string of `values`: a [`Language`], or a list of strings.
    ///
    /// ```
    /// # use tenon_network::*;
    /// let mut net = Network::new();
    /// let folder = net.string("folder", Language::all())?;
    /// let name = net.string("name", Language::pattern("[^/]+")?)?;
    /// net.post((folder + "/" + name).eq("/data/2003/a.hdf"))?;
    /// assert_eq!(net.solve()?.solutions()[0].get(name)?, "a.hdf");
    /// # Ok::<(), Error>(())
    /// ```
    pub fn string(&mut self, name: &str, values: impl Domain<String>) -> Result<Var<String>> {
        self.declare(name, Sort::Text, values.listing())
    }
}

impl From<&str> for Expr<String> {
    fn from(text: &str) -> Self {
        TextOp::Literal(text.into()).of([])
    }
}

impl From<String> for Expr<String> {
    fn from(text: String) -> Self {
        TextOp::Literal(text.into()).of([])
    }
}

impl Expr<String> {
    /// All of `parts`, one after the other. `+` joins two.
    pub fn concat(parts: impl IntoIterator<Item: Into<Self>>) -> Self {
        TextOp::Concat.of(terms::<String>(parts))
    }
}

methods! {
    impl for String {
        /// The number of characters.
        fn len(this) -> Expr<i64> {
            TextOp::Length.of([this.term.clone()])
        }

        /// Whether the whole string is in `language`.
        fn matches(this, language: &Language) -> Expr<bool> {
            TextOp::Matches(language.clone()).of([this.term.clone()])
        }

        /// Whether it is one of `texts`.
        fn is_in(this, texts: impl IntoIterator<Item: AsRef<str>>) -> Expr<bool> {
            this.matches(&Language::one_of(texts))
        }

        /// Whether it begins with `part`.
        fn starts_with(this, part: impl Into<Expr<String>>) -> Expr<bool> {
            TextOp::Prefix.of([this.term.clone(), part.into().term])
        }

        /// Whether it ends with `part`.
        fn ends_with(this, part: impl Into<Expr<String>>) -> Expr<bool> {
            TextOp::Suffix.of([this.term.clone(), part.into().term])
        }

        /// Whether `part` occurs in it.
        fn contains(this, part: impl Into<Expr<String>>) -> Expr<bool> {
            TextOp::Contains.of([this.term.clone(), part.into().term])
        }

        /// At most `count` characters from `start`, counted from 0. It is empty if either is negative.
        fn substring(this, start: impl Into<Expr<i64>>, count: impl Into<Expr<i64>>) -> Expr<String> {
            TextOp::Substring.of([this.term.clone(), start.into().term, count.into().term])
        }
    }
}

methods! {
    impl for i64 {
        /// The integer in decimal.
        fn to_text(this) -> Expr<String> {
            this.to_padded_text(0)
        }

        /// The integer in decimal, with zeros after any sign to make at least `width` characters. The limit is 65,535.
        fn to_padded_text(this, width: usize) -> Expr<String> {
            TextOp::Decimal(width).of([this.term.clone()])
        }
    }
}

macro_rules! concatenation {
    ($($type:ty),*) => {$(
        impl<Other: Into<Expr<String>>> Add<Other> for $type {
            type Output = Expr<String>;

            fn add(self, other: Other) -> Expr<String> {
                Expr::new(Expr::<String>::from(self).term.append(Op::Text(TextOp::Concat), other.into().term))
            }
        }
    )*};
}

concatenation!(Expr<String>, &Expr<String>, Var<String>);
