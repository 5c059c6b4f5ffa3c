//! Derives signatures from Rust types, and converts values to and from the data that cross the boundary.

mod arguments;
mod closures;
mod results;

use std::borrow::Cow;
use std::fmt;

pub use arguments::Argument;
pub(crate) use arguments::{decode_known, decode_language};
pub use closures::Function;
pub(crate) use results::send_all;
pub use results::{Field, Outcome, Output};
use tenon_abi as abi;

/// The type of a variable's values.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// `bool`.
    Bool,
    /// `i64`.
    Int,
    /// `f64`.
    Real,
    /// Strings.
    String,
    /// Objects of the type with this name.
    Object(Cow<'static, str>),
}

impl Kind {
    /// Objects of the type called `name`.
    pub fn object(name: &str) -> Self {
        Self::Object(name.to_owned().into())
    }

    pub(crate) const fn code(&self) -> abi::Kind {
        match self {
            Self::Bool => abi::Kind::BOOL,
            Self::Int => abi::Kind::INT,
            Self::Real => abi::Kind::REAL,
            Self::String => abi::Kind::TEXT,
            Self::Object(_) => abi::Kind::OBJECT,
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Bool => "bool",
            Self::Int => "int",
            Self::Real => "real",
            Self::String => "string",
            Self::Object(name) => name,
        })
    }
}

/// `==` for the kinds of Rust types, at compile time.
pub const fn same_kind(first: &Kind, second: &Kind) -> bool {
    let (Kind::Object(Cow::Borrowed(first)), Kind::Object(Cow::Borrowed(second))) = (first, second) else {
        return first.code().0 == second.code().0;
    };
    let (mut first, mut second) = (first.as_bytes(), second.as_bytes());
    while let ([a, rest @ ..], [b, others @ ..]) = (first, second)
        && *a == *b
    {
        (first, second) = (rest, others);
    }
    first.is_empty() && second.is_empty()
}

/// The shape in which a method takes or gives a variable's domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// One value.
    One,
    /// Finitely many values.
    Set,
    /// The bounds of a Boolean, an integer or a real.
    Interval,
    /// A lower bound, as a result.
    Lower,
    /// An upper bound, as a result.
    Upper,
    /// Strings, by patterns.
    Language,
    /// Whatever is known, as an argument.
    Known,
}

impl Form {
    pub(crate) fn code(self) -> abi::Form {
        match self {
            Self::One => abi::Form::SINGLETON,
            Self::Set => abi::Form::SET,
            Self::Interval => abi::Form::INTERVAL,
            Self::Lower => abi::Form::LOWER,
            Self::Upper => abi::Form::UPPER,
            Self::Language => abi::Form::LANGUAGE,
            Self::Known => abi::Form::KNOWN,
        }
    }
}

/// A value that fits in a word, and so has intervals.
pub trait Word: Copy {
    const KIND: Kind;
    const CODE: abi::Kind;

    fn from_word(word: i64) -> Self;

    fn into_word(self) -> i64;
}

macro_rules! word {
    ($type:ty, $kind:ident, $code:ident, $from_word:expr, $into_word:expr) => {
        impl Word for $type {
            const KIND: Kind = Kind::$kind;
            const CODE: abi::Kind = abi::Kind::$code;

            #[inline]
            fn from_word(word: i64) -> Self {
                $from_word(word)
            }

            #[inline]
            fn into_word(self) -> i64 {
                $into_word(self)
            }
        }
    };
}

word!(bool, Bool, BOOL, |word| word != 0, i64::from);
word!(i64, Int, INT, i64::from, i64::from);
word!(f64, Real, REAL, |word: i64| f64::from_bits(word.cast_unsigned()), |real: f64| real.to_bits().cast_signed());
