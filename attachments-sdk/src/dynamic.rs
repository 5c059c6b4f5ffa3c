//! Values whose types are only known at run time, for [`Method::dynamic`](crate::Method::dynamic).

use tenon_abi::{self as abi, Datum, Host, Status};

pub use crate::object::Handle;
use crate::object::Lent;
use crate::signature::{Outcome, Output as _, Word, decode_known, decode_language, send_all};
use crate::{Form, Known, Language, Ranges};

/// One value.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A Boolean.
    Bool(bool),
    /// An integer.
    Int(i64),
    /// A real.
    Real(f64),
    /// A string.
    String(String),
    /// An object.
    Object(Handle),
}

macro_rules! value_from {
    ($($type:ty => $variant:ident),+) => {$(
        impl From<$type> for Value {
            fn from(value: $type) -> Self {
                Self::$variant(value.into())
            }
        }
    )+};
}

value_from!(bool => Bool, i64 => Int, f64 => Real, String => String, &str => String, Handle => Object);

impl Value {
    fn decode(lent: Lent) -> Self {
        Self::decode_end(lent, 0)
    }

    fn decode_end(lent: Lent, end: usize) -> Self {
        let word = lent.words()[end];
        match lent.kind() {
            abi::Kind::BOOL => Self::Bool(Word::from_word(word)),
            abi::Kind::INT => Self::Int(word),
            abi::Kind::REAL => Self::Real(Word::from_word(word)),
            abi::Kind::TEXT => lent.text().into(),
            _ => Self::Object(Handle::share(lent)),
        }
    }

    fn word(&self) -> Option<(abi::Kind, i64)> {
        match *self {
            Self::Bool(value) => Some((bool::CODE, value.into_word())),
            Self::Int(value) => Some((i64::CODE, value)),
            Self::Real(value) => Some((f64::CODE, value.into_word())),
            Self::String(_) | Self::Object(_) => None,
        }
    }

    fn send(self, host: &mut Host) -> bool {
        match self {
            Self::String(text) => host.send(&Datum::text(abi::Kind::TEXT, &text)),
            Self::Object(object) => object.send(host),
            _ => self.word().is_some_and(|(kind, word)| host.send(&Datum::words(kind, [word; 2]))),
        }
    }
}

/// An argument, in the form that its port asks for.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Input {
    /// The one value that is left.
    One(Value),
    /// The values that are left.
    Set(Vec<Value>),
    /// The least and the greatest value.
    Interval(Value, Value),
    /// The strings that are left, and maybe more.
    Language(Language),
    /// Whatever is known.
    Known(Known<Value>),
}

impl Input {
    pub(crate) fn decode(lent: Lent, form: Form) -> Self {
        match form {
            Form::One | Form::Lower | Form::Upper => Self::One(Value::decode(lent)),
            Form::Set => Self::Set(lent.parts().map(Value::decode).collect()),
            Form::Interval => Self::Interval(Value::decode_end(lent, 0), Value::decode_end(lent, 1)),
            Form::Language => Self::Language(decode_language(lent)),
            Form::Known => Self::Known(decode_known(lent, Value::decode)),
        }
    }
}

/// A result. One that does not suit the method's kind or form is an error of the call.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Output {
    /// One value or one bound. It also serves as a set or an interval.
    One(Value),
    /// One of these values.
    Set(Vec<Value>),
    /// A set of integers.
    Ranges(Ranges),
    /// The least and the greatest value.
    Interval(Value, Value),
    /// The strings that match this pattern as a whole.
    Language(String),
    /// The relation cannot hold with these arguments.
    NoValue,
    /// The method says nothing about these arguments.
    CannotTell,
}

impl Output {
    pub(crate) fn send(self, form: Form, host: &mut Host) -> Outcome {
        match (self, form) {
            (Self::NoValue, _) => return Ok(Status::NO_VALUE),
            (Self::CannotTell, _) => return Ok(Status::CANNOT_TELL),
            (Self::Ranges(ranges), Form::Set) => return ranges.send(host),
            (Self::Language(pattern), Form::Language) => return pattern.send(host),
            (Self::One(value), form) if form != Form::Language => _ = value.send(host),
            (Self::Set(values), Form::Set) => send_all(values, host, Value::send),
            (Self::Interval(min, max), Form::Interval) => match (min.word(), max.word()) {
                (Some((kind, min)), Some((other, max))) if kind == other => {
                    host.send(&Datum::words(kind, [min, max]));
                }
                _ => return Err(format!("the ends {min:?} and {max:?} are not two numbers of one type")),
            },
            (output, form) => return Err(format!("it gave {}, and its form is `{form:?}`", output.shape())),
        }
        Ok(Status::VALUE)
    }

    fn shape(&self) -> &'static str {
        match self {
            Self::One(_) => "one value",
            Self::Set(_) | Self::Ranges(_) => "a set",
            Self::Interval(..) => "an interval",
            Self::Language(_) => "a language",
            Self::NoValue | Self::CannotTell => "nothing",
        }
    }
}
