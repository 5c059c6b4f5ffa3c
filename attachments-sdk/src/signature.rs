//! Derives signatures from Rust types, and converts values to and from the words that cross the boundary.

use std::fmt::Display;

use tenon_abi::{Datum, Form, Kind, Promises};

use crate::{Answer, Interval};

/// A type that a method can take.
#[diagnostic::on_unimplemented(
    message = "an attachment cannot take `{Self}`",
    label = "not a form of a variable's domain",
    note = "take `i64` or `bool` for one value, or an `Interval` of either for bounds"
)]
pub trait Argument {
    /// The type of the variable's values.
    const KIND: Kind;
    /// The shape of its domain.
    const FORM: Form;

    /// Reads an argument of this kind and form.
    fn decode(datum: &Datum) -> Self;
}

/// A type that a method can return.
#[diagnostic::on_unimplemented(
    message = "an attachment cannot return `{Self}`",
    label = "not a form of a variable's domain",
    note = "return `i64`, `bool` or an `Interval` of either",
    note = "wrap it in `Answer` (not `Option`) to say \"no value\" or \"cannot tell\", and in `Result` to fail"
)]
pub trait Output {
    /// The type of the variable's values.
    const KIND: Kind;
    /// The shape of the result.
    const FORM: Form;
    /// What the type rules out.
    const PROMISES: Promises = Promises::ALWAYS_ANSWERS;

    /// Prepares the result for the host.
    fn encode(self) -> Outcome;
}

/// What a method returned, with its type erased: an answer in words, or an error's message.
pub type Outcome = Result<Answer<[i64; 2]>, String>;

/// Implements both traits for a type that fits in a word, and for its intervals.
macro_rules! scalar {
    ($type:ty, $kind:expr, $from_word:expr) => {
        #[diagnostic::do_not_recommend]
        impl Argument for $type {
            const KIND: Kind = $kind;
            const FORM: Form = Form::SINGLETON;

            #[inline]
            fn decode(datum: &Datum) -> Self {
                $from_word(datum.words[0])
            }
        }

        #[diagnostic::do_not_recommend]
        impl Argument for Interval<$type> {
            const KIND: Kind = $kind;
            const FORM: Form = Form::INTERVAL;

            #[inline]
            fn decode(datum: &Datum) -> Self {
                let [min, max] = datum.words.map($from_word);
                Self { min, max }
            }
        }

        #[diagnostic::do_not_recommend]
        impl Output for $type {
            const KIND: Kind = $kind;
            const FORM: Form = Form::SINGLETON;

            #[inline]
            fn encode(self) -> Outcome {
                Ok(Answer::Value([self.into(); 2]))
            }
        }

        #[diagnostic::do_not_recommend]
        impl Output for Interval<$type> {
            const KIND: Kind = $kind;
            const FORM: Form = Form::INTERVAL;

            #[inline]
            fn encode(self) -> Outcome {
                Ok(Answer::Value([self.min.into(), self.max.into()]))
            }
        }
    };
}

scalar!(i64, Kind::INT, i64::from);
scalar!(bool, Kind::BOOL, |word| word != 0);

#[diagnostic::do_not_recommend]
impl<T: Output> Output for Answer<T> {
    const KIND: Kind = T::KIND;
    const FORM: Form = T::FORM;
    const PROMISES: Promises = Promises::NONE;

    fn encode(self) -> Outcome {
        match self {
            Self::Value(value) => value.encode(),
            Self::NoValue => Ok(Answer::NoValue),
            Self::CannotTell => Ok(Answer::CannotTell),
        }
    }
}

#[diagnostic::do_not_recommend]
impl<T: Output, E: Display> Output for Result<T, E> {
    const KIND: Kind = T::KIND;
    const FORM: Form = T::FORM;
    const PROMISES: Promises = T::PROMISES;

    fn encode(self) -> Outcome {
        self.map_err(|error| error.to_string())?.encode()
    }
}
