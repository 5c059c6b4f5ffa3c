//! Regular languages over Unicode characters, explored lazily.
//!
//! A [`Language`] is a handle to a term in a [`Store`]. Building a term explores nothing. A query walks the term's
//! symbolic derivatives (Stanford, Veanes and Bjørner, 2021), whose edges carry classes of characters. Unions are split
//! as in Antimirov's partial derivatives, so only a complement determinises, and only along the paths that are walked.
//!
//! ```
//! use tenon_domains::language::{Budget, Store};
//!
//! let mut store = Store::new();
//! let name = store.parse(r"[a-z]+\.(png|jpeg)")?;
//! let long = store.lengths(8..=5000);
//! let hidden = store.parse("a.*")?;
//! let shown = store.complement(hidden);
//! let wanted = store.intersection([name, long, shown]);
//!
//! let budget = &mut Budget::default();
//! assert_eq!(store.least_length(wanted, budget)?, Some(8));
//! assert!(store.contains(wanted, "photo.png", budget)?);
//! assert!(store.is_subset(wanted, name, budget)?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Limits
//!
//! - Characters are Unicode scalar values, as `char` is, and lengths count them.
//! - Counts and lengths are `u64`. An upper bound of `u64::MAX` means that there is none.
//! - Terms can be as deep and literals as long as memory allows: nothing recurses over a term.
//! - A pattern nests at most 250 deep, counts at most to 2³² − 1, and names at most 10,000 classes such as `\w`.
//! - A query ends in [`Unknown`] when its [`Budget`] runs out. Constructors take none: they need time and memory in
//!   proportion to the terms that they are given.
//! - A store keeps its terms until it is dropped or rewound, except those of a query that ran out of states or memory.

mod boolean;
mod budget;
mod build;
mod class;
mod derivative;
mod length;
mod negation;
mod numerals;
mod parse;
mod period;
mod print;
mod quotient;
mod search;
mod shape;
mod store;
mod strings;
#[cfg(test)]
mod tests;

pub use budget::{Budget, Unknown};
pub use length::GreatestLength;
pub use parse::PatternError;
pub use period::LengthSet;
pub use shape::Shape;
pub use store::{Language, Mark, Store};
