//! The constraint library of Tenon: one file a constraint.
//!
//! Each file has a `post` function for typed callers, and registers a [`Definition`] by name for front ends and for
//! the test harness. Every `post` takes a condition: the constraint holds when that literal is true, and says nothing
//! otherwise. That is how any constraint is negated and reified. This crate is internal: applications use `tenon`.

mod arguments;
mod backoff;
mod bin_packing;
mod bits;
mod boxes;
mod function;
mod no_overlap;
mod occurrence;
mod registry;
mod regular;

pub mod abs;
pub mod algebra;
pub mod all_different;
pub mod circuit;
pub mod clause;
pub mod comparison;
pub mod count;
pub mod cumulative;
pub mod disjunctive;
pub mod division;
pub mod element;
pub mod equal;
pub mod extremum;
pub mod global_cardinality;
pub mod if_then_else;
pub mod inverse;
pub mod lex;
pub mod linear;
pub mod member;
pub mod n_value;
pub mod not_equal;
pub mod pow;
pub mod reals;
pub mod stride;
pub mod strings;
pub mod table;
pub mod times;
pub mod value_precede;
pub mod xor;

pub use arguments::{Argument, Arguments, Rows};
pub use bits::ones;
pub use registry::{Definition, Kind, Parameter};
