//! The numbers that say what a datum holds and how a call ended. More may be added; none changes.

/// The type of a variable's values, and how one value lies in a [`Datum`](crate::Datum).
#[repr(transparent)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kind(pub u32);

impl Kind {
    /// No variable has this kind. The datum only holds parts, or its bytes are a message for people.
    pub const NONE: Self = Self(0);
    /// 0 or 1, in both words.
    pub const BOOL: Self = Self(1);
    /// A signed integer, in both words.
    pub const INT: Self = Self(2);
    /// The bits of an IEEE 754 double that is not NaN, in both words. Only a bound may be infinite.
    pub const REAL: Self = Self(3);
    /// UTF-8, in the bytes.
    pub const TEXT: Self = Self(4);
    /// The first word is a handle that only the plugin understands, and the bytes are the object's key. In a result,
    /// the bytes of the one part are the name of its type.
    pub const OBJECT: Self = Self(5);
}

/// The shape in which a domain crosses the boundary. An argument is one datum, and so is each result but a set.
#[repr(transparent)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Form(pub u32);

impl Form {
    /// One value.
    pub const SINGLETON: Self = Self(1);
    /// The words are the least and the greatest Boolean, integer or real. A result whose ends are crossed is empty.
    pub const INTERVAL: Self = Self(2);
    /// An argument has its values as parts. A result is any number of values, and of intervals if they are integers.
    pub const SET: Self = Self(3);
    /// A result only: one Boolean, integer or real that is a lower bound.
    pub const LOWER: Self = Self(4);
    /// A result only: one Boolean, integer or real that is an upper bound.
    pub const UPPER: Self = Self(5);
    /// Strings, as patterns in the syntax of Rust's `regex` crate that match them whole. The bytes of a result are a
    /// pattern. Those of an argument are a prefix of every string, and its parts are patterns that all hold.
    pub const LANGUAGE: Self = Self(6);
    /// An argument only, for which the method never waits. It has four parts: the least value, the greatest, the set
    /// and the language. Each holds that as its own one part, or has no part if it is not known.
    pub const KNOWN: Self = Self(7);
}

/// A set of bits, each a fact about a method.
#[repr(transparent)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Promises(pub u32);

impl Promises {
    /// The empty set.
    pub const NONE: Self = Self(0);
    /// The method never ends with "no value" or "cannot tell".
    pub const ALWAYS_ANSWERS: Self = Self(1);

    /// Whether all of `other` are made.
    pub const fn include(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }
}

/// How a call ended.
#[repr(transparent)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Status(pub u32);

impl Status {
    /// It succeeded, and any result has been sent.
    pub const VALUE: Self = Self(0);
    /// The relation cannot hold with these arguments.
    pub const NO_VALUE: Self = Self(1);
    /// The method says nothing about these arguments.
    pub const CANNOT_TELL: Self = Self(2);
    /// It failed, and has sent a message.
    pub const ERROR: Self = Self(3);
    /// It panicked, and has sent a message.
    pub const PANIC: Self = Self(4);
}
