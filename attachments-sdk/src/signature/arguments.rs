//! The types that methods take.

use std::borrow::Cow;

use super::{Form, Kind, Word};
use crate::object::{Handle, Lent};
use crate::{Interval, Known, Language, Object, Set};

/// A type that a method can take.
#[diagnostic::on_unimplemented(
    message = "an attachment cannot take `{Self}`",
    label = "not a form of a variable's domain",
    note = "for one value take `i64`, `bool`, `f64`, `&str`, `String`, or a reference to a struct marked `#[object]`",
    note = "for more take a `Set` or `Known` of those, an `Interval` of `i64`, `bool` or `f64`, or a `Language`"
)]
pub trait Argument {
    /// The same type, borrowing from the host.
    type Of<'a>;
    /// The type of the variable's values.
    const KIND: Kind;
    /// The shape of its domain.
    const FORM: Form;

    /// Reads an argument of this kind and form.
    fn decode(lent: Lent<'_>) -> Self::Of<'_>;
}

/// An argument that is one value.
pub trait Single: Argument {}

macro_rules! single {
    ($([$($generics:tt)*] $type:ty as $of:ty, $kind:expr, $decode:expr;)+) => {$(
        impl<$($generics)*> Single for $type {}

        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Argument for $type {
            type Of<'a> = $of;
            const KIND: Kind = $kind;
            const FORM: Form = Form::One;

            #[inline]
            fn decode(lent: Lent<'_>) -> Self::Of<'_> {
                $decode(lent)
            }
        }
    )+};
}

single! {
    [] bool as bool, Kind::Bool, first_word;
    [] i64 as i64, Kind::Int, first_word;
    [] f64 as f64, Kind::Real, first_word;
    [] String as String, Kind::String, |lent: Lent| lent.text().to_owned();
    [] &str as &'a str, Kind::String, Lent::text;
    [T: Object] &T as &'a T, Kind::Object(Cow::Borrowed(T::NAME)), object;
}

#[inline]
fn first_word<T: Word>(lent: Lent) -> T {
    T::from_word(lent.words()[0])
}

fn object<T: Object>(lent: Lent<'_>) -> &T {
    Handle::borrow(lent).unwrap_or_else(|| panic!("this `{}` is no `{}`", T::NAME, std::any::type_name::<T>()))
}

#[diagnostic::do_not_recommend]
impl<T: Word> Argument for Interval<T> {
    type Of<'a> = Self;
    const KIND: Kind = T::KIND;
    const FORM: Form = Form::Interval;

    #[inline]
    fn decode(lent: Lent) -> Self {
        let [min, max] = lent.words();
        Self::new(T::from_word(min), T::from_word(max))
    }
}

#[diagnostic::do_not_recommend]
impl<T: Single> Argument for Set<T> {
    type Of<'a> = Set<T::Of<'a>>;
    const KIND: Kind = T::KIND;
    const FORM: Form = Form::Set;

    fn decode(lent: Lent<'_>) -> Self::Of<'_> {
        lent.parts().map(T::decode).collect()
    }
}

#[diagnostic::do_not_recommend]
impl<T: Single> Argument for Known<T> {
    type Of<'a> = Known<T::Of<'a>>;
    const KIND: Kind = T::KIND;
    const FORM: Form = Form::Known;

    fn decode(lent: Lent<'_>) -> Self::Of<'_> {
        decode_known(lent, T::decode)
    }
}

#[diagnostic::do_not_recommend]
impl Argument for Language {
    type Of<'a> = Self;
    const KIND: Kind = Kind::String;
    const FORM: Form = Form::Language;

    fn decode(lent: Lent) -> Self {
        decode_language(lent)
    }
}

pub fn decode_language(lent: Lent) -> Language {
    Language::all_of(lent.parts().map(Lent::text), lent.text())
}

pub fn decode_known<'a, T>(lent: Lent<'a>, decode: impl Fn(Lent<'a>) -> T) -> Known<T> {
    let mut parts = lent.parts();
    let mut next = || parts.next()?.parts().next();
    Known {
        min: next().map(&decode),
        max: next().map(&decode),
        values: next().map(|set| set.parts().map(&decode).collect()),
        language: next().map(decode_language),
    }
}
