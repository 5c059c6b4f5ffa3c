//! The types that methods return.

use std::borrow::Cow;
use std::fmt::Display;

use tenon_abi::{self as abi, Datum, Host, Status};

use super::{Form, Kind, Word};
use crate::object::Handle;
use crate::{Answer, AtLeast, AtMost, Interval, Language, Object, Ranges, Set};

/// How a method ended, or its error's message.
pub type Outcome = Result<Status, String>;

/// A type that a method can return.
#[diagnostic::on_unimplemented(
    message = "an attachment cannot return `{Self}`",
    label = "not a form of a variable's domain",
    note = "for one value return `i64`, `bool`, `f64`, `String`, `&str`, or a struct marked `#[object]`",
    note = "for more return a `Set` of those, `Ranges`, a `Language`, or an `Interval`, `AtLeast` or `AtMost` of a number",
    note = "wrap it in `Answer` (not `Option`) to say \"no value\" or \"cannot tell\", and in `Result` to fail"
)]
pub trait Output {
    /// The type of the variable's values.
    const KIND: Kind;
    /// The shape of its domain.
    const FORM: Form;
    /// Whether the type rules out "no value" and "cannot tell".
    const ALWAYS_ANSWERS: bool;

    /// Sends the host the result.
    fn send(self, host: &mut Host) -> Outcome;
}

/// A result that is one value.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a value of a variable",
    note = "use `i64`, `bool`, `f64`, `String` or a struct marked `#[object]`"
)]
pub trait Single {
    const KIND: Kind;

    /// Returns whether the host wants more.
    fn send_one(self, host: &mut Host) -> bool;
}

macro_rules! single_word {
    ($($type:ty),+) => {$(
        impl Single for $type {
            const KIND: Kind = <Self as Word>::KIND;

            #[inline]
            fn send_one(self, host: &mut Host) -> bool {
                send_words(self, self, host)
            }
        }
    )+};
}

single_word!(bool, i64, f64);

#[inline]
fn send_words<T: Word>(min: T, max: T, host: &mut Host) -> bool {
    host.send(&Datum::words(T::CODE, [min.into_word(), max.into_word()]))
}

impl Single for &str {
    const KIND: Kind = Kind::String;

    fn send_one(self, host: &mut Host) -> bool {
        host.send(&Datum::text(abi::Kind::TEXT, self))
    }
}

impl Single for String {
    const KIND: Kind = Kind::String;

    fn send_one(self, host: &mut Host) -> bool {
        self.as_str().send_one(host)
    }
}

impl<T: Object> Single for T {
    const KIND: Kind = Kind::Object(Cow::Borrowed(T::NAME));

    fn send_one(self, host: &mut Host) -> bool {
        Handle::from(self).send(host)
    }
}

/// Sends `items` for as long as the host wants more.
pub fn send_all<T>(items: impl IntoIterator<Item = T>, host: &mut Host, send: impl Fn(T, &mut Host) -> bool) {
    for item in items {
        if !send(item, host) {
            break;
        }
    }
}

macro_rules! output {
    ($([$($generics:tt)*] $type:ty, $kind:expr, $form:ident, |$value:ident, $host:ident| $send:expr;)+) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Output for $type {
            const KIND: Kind = $kind;
            const FORM: Form = Form::$form;
            // An empty set and a crossed interval are "no value".
            const ALWAYS_ANSWERS: bool = matches!(Form::$form, Form::One | Form::Lower | Form::Upper);

            #[inline]
            fn send(self, $host: &mut Host) -> Outcome {
                let $value = self;
                $send;
                Ok(Status::VALUE)
            }
        }
    )+};
}

output! {
    [T: Single] T, T::KIND, One, |value, host| value.send_one(host);
    [T: Single] Set<T>, T::KIND, Set, |set, host| send_all(set, host, T::send_one);
    [] Ranges, Kind::Int, Set, |set, host| send_all(set, host, |range, host| send_words(range.min, range.max, host));
    [T: Word] Interval<T>, T::KIND, Interval, |range, host| send_words(range.min, range.max, host);
    [T: Word] AtLeast<T>, T::KIND, Lower, |bound, host| send_words(bound.0, bound.0, host);
    [T: Word] AtMost<T>, T::KIND, Upper, |bound, host| send_words(bound.0, bound.0, host);
}

#[diagnostic::do_not_recommend]
impl Output for Language {
    const KIND: Kind = Kind::String;
    const FORM: Form = Form::Language;
    const ALWAYS_ANSWERS: bool = false;

    fn send(self, host: &mut Host) -> Outcome {
        match (self.patterns(), self.prefix()) {
            ([pattern], "") => pattern.as_str().send(host),
            _ => Err("a language that is a result must be one pattern, as `Language::new` makes it".into()),
        }
    }
}

#[diagnostic::do_not_recommend]
impl<T: Output> Output for Answer<T> {
    const KIND: Kind = T::KIND;
    const FORM: Form = T::FORM;
    const ALWAYS_ANSWERS: bool = false;

    #[inline]
    fn send(self, host: &mut Host) -> Outcome {
        match self {
            Self::Value(value) => value.send(host),
            Self::NoValue => Ok(Status::NO_VALUE),
            Self::CannotTell => Ok(Status::CANNOT_TELL),
        }
    }
}

#[diagnostic::do_not_recommend]
impl<T: Output, E: Display> Output for Result<T, E> {
    const KIND: Kind = T::KIND;
    const FORM: Form = T::FORM;
    const ALWAYS_ANSWERS: bool = T::ALWAYS_ANSWERS;

    #[inline]
    fn send(self, host: &mut Host) -> Outcome {
        self.map_err(|error| error.to_string())?.send(host)
    }
}

/// The type of a field that is an attribute.
#[diagnostic::on_unimplemented(
    message = "an attribute cannot be a `{Self}`",
    label = "not a value of a variable",
    note = "use `i64`, `bool`, `f64`, `String`, a struct marked `#[object]` that is `Clone`, or an `Option` of those",
    note = "or mark a function `#[attribute]`, and convert the field there"
)]
pub trait Field {
    /// What its getter returns.
    type Value: Output;

    /// Reads the field.
    fn value(&self) -> Self::Value;
}

#[diagnostic::do_not_recommend]
impl<T: Single + Clone> Field for T {
    type Value = T;

    fn value(&self) -> T {
        self.clone()
    }
}

#[diagnostic::do_not_recommend]
impl<T: Single + Clone> Field for Option<T> {
    type Value = Answer<T>;

    fn value(&self) -> Answer<T> {
        Answer::or_no_value(self.clone())
    }
}
