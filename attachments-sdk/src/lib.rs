//! Write ordinary functions, and get constraints for Tenon that propagate, learn and can be retracted.
//!
//! A plugin is a module marked [`#[plugin]`](plugin). Each function in it that is marked `#[attachment]` is a
//! *method*: it computes what one variable of a relation can be from what is known of the others.
//!
//! ```
//! #[tenon_sdk::plugin]
//! mod shipping {
//!     use tenon_sdk::Interval;
//!
//!     /// The price of sending a parcel.
//!     #[attachment]
//!     fn fee(weight: i64) -> i64 {
//!         5 + weight.div_euclid(10)
//!     }
//!
//!     /// The fee grows with the weight, so a range of weights bounds it.
//!     #[attachment(of = "fee")]
//!     fn fee_range(weight: Interval<i64>) -> Interval<i64> {
//!         Interval::new(fee(weight.min), fee(weight.max))
//!     }
//!
//!     /// And a range of fees bounds the weight.
//!     #[attachment(of = "fee", gives = "weight")]
//!     fn weight_range(value: Interval<i64>) -> Interval<i64> {
//!         let lightest = |fee: i64| (fee - 5).saturating_mul(10);
//!         Interval::new(lightest(value.min), lightest(value.max).saturating_add(9))
//!     }
//! }
//! ```
//!
//! Build the crate with `crate-type = ["cdylib"]` to load it at run time, or depend on it to link it in.
//!
//! An application can also hand over functions and closures through a [`Builder`].
//!
//! # Signatures
//!
//! `T` is `i64`, `bool`, `f64`, `String`, `&str` or an [`Object`], which is taken by reference and returned by value.
//!
//! | Type | As a parameter | As a result |
//! | --- | --- | --- |
//! | `T` | The method waits until the variable has one value | The variable has this value |
//! | [`Set<T>`] | It waits until the variable has few values | The variable has one of these |
//! | [`Ranges`] | | The integer lies in one of these |
//! | [`Interval`] of `i64`, `bool` or `f64` | The variable's bounds | The variable lies within these bounds |
//! | [`AtLeast`], [`AtMost`] of those | | One bound |
//! | [`Language`] | Patterns and a prefix of the string | The string matches this pattern |
//! | [`Known<T>`] | Whatever is known; the method never waits | |
//! | [`Answer`] of a result | | A result, "no value" or "cannot tell" |
//! | `Result` of a result | | `Err` stops the engine with an error; so does a panic |
//!
//! # What a method promises
//!
//! It has no side effects, gives the same answer to the same arguments, and never answers narrower arguments with a
//! wider result. It never rules out a value that another method computes. It may be called from several threads at
//! once. A panic can only be reported if the plugin is built with `panic = "unwind"`, the default.
//!
//! # Mistakes that do not compile
//!
//! `None` could mean "no value" or "cannot tell", so a method returns an [`Answer`] and never an `Option`:
//!
//! ```compile_fail,E0277
//! #[tenon_sdk::plugin]
//! mod halves {
//!     #[attachment]
//!     fn half(x: i64) -> Option<i64> { (x % 2 == 0).then_some(x / 2) }
//! }
//! ```
//!
//! The methods of a relation agree on the type of each variable:
//!
//! ```compile_fail,E0080
//! #[tenon_sdk::plugin]
//! mod signs {
//!     #[attachment]
//!     fn positive(x: i64) -> bool { x > 0 }
//!     #[attachment(of = "positive", gives = "x")]
//!     fn back(value: i64) -> i64 { value }
//! }
//! ```
//!
//! An object stays its maker's, so a method borrows it:
//!
//! ```compile_fail,E0277
//! #[tenon_sdk::plugin]
//! mod rooms {
//!     #[object]
//!     struct Room { #[key] number: i64 }
//!     #[attachment]
//!     fn floor(room: Room) -> i64 { room.number / 100 }
//! }
//! ```
//!
//! Strings have no intervals:
//!
//! ```compile_fail,E0277
//! #[tenon_sdk::plugin]
//! mod words {
//!     #[attachment]
//!     fn length(word: tenon_sdk::Interval<String>) -> i64 { word.min.len() as i64 }
//! }
//! ```
//!
//! A finder takes each attribute in that attribute's type:
//!
//! ```compile_fail,E0080
//! #[tenon_sdk::plugin]
//! mod rooms {
//!     #[object]
//!     struct Room { #[key] number: i64 }
//!     #[finder]
//!     fn find(number: &str) -> Room { Room { number: number.len() as i64 } }
//! }
//! ```

mod builder;
pub mod dynamic;
mod export;
mod language;
mod object;
mod settings;
mod signature;
mod values;

pub use builder::{Builder, Method, ObjectType, Relation};
pub use export::should_stop;
pub use language::Language;
pub use object::Object;
pub use settings::Settings;
pub use signature::{Form, Function, Kind};
pub use tenon_sdk_macros::plugin;
pub use values::{Answer, AtLeast, AtMost, Interval, Known, Ranges, Set};

/// What the macro's output and the engine refer to. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use tenon_abi as abi;

    pub use crate::builder::{Port, declare_attribute};
    pub use crate::export::Export;
    pub use crate::settings::Setting;
    pub use crate::signature::{Argument, Field, Output, same_kind};

    /// What an `#[open]` or `#[refresh]` function returns: a `T`, or a `Result` of one.
    #[diagnostic::on_unimplemented(message = "this function must return `{T}`, or a `Result` of it, not `{Self}`")]
    pub trait Returns<T> {
        fn into_result(self) -> Result<T, String>;
    }

    #[diagnostic::do_not_recommend]
    impl<T> Returns<T> for T {
        fn into_result(self) -> Result<T, String> {
            Ok(self)
        }
    }

    #[diagnostic::do_not_recommend]
    impl<T, E: std::fmt::Display> Returns<T> for Result<T, E> {
        fn into_result(self) -> Result<T, String> {
            self.map_err(|error| error.to_string())
        }
    }

    /// The type of a key.
    #[diagnostic::on_unimplemented(message = "a key must be a `String`, a `&str` or an `i64`, not `{Self}`")]
    pub trait Key: ToString {}

    #[diagnostic::do_not_recommend]
    impl Key for String {}

    #[diagnostic::do_not_recommend]
    impl Key for &str {}

    #[diagnostic::do_not_recommend]
    impl Key for i64 {}

    pub fn key(key: &impl Key) -> String {
        key.to_string()
    }
}
