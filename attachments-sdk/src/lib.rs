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
//! # Signatures
//!
//! | Type | As a parameter | As a result |
//! | --- | --- | --- |
//! | `i64`, `bool` | The method waits until the variable has one value | The variable has this value |
//! | [`Interval`] of either | The variable's bounds | The variable lies within these bounds |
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

mod signature;
mod values;
mod wrapper;

pub use tenon_sdk_macros::plugin;
pub use values::{Answer, Interval};

/// What the macro's output refers to. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use tenon_abi as abi;

    pub use crate::signature::{Argument, Outcome, Output};
    pub use crate::wrapper::{Function, method};
}
