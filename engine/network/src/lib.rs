//! The typed, editable model of Tenon. This crate is internal: applications use `tenon`, which re-exports its
//! stable part.
//!
//! A [`Network`] keeps what the user stated as expressions (`model`, `expr`). `lower` turns those into the kernel's
//! clauses and propagators, either edit by edit in a `live` solver, or all at once with presolve. `solving` runs the
//! search, and `check` evaluates each solution against the expressions before anyone sees it.

mod algebra;
mod attachments;
mod check;
mod components;
mod error;
mod expr;
mod feed;
mod handles;
mod history;
mod library;
mod live;
mod lower;
mod model;
mod names;
mod network;
mod parts;
mod preferences;
mod procedure;
mod quantifier;
mod reals;
pub mod saved;
mod slab;
mod solving;
mod strings;
mod time;
mod typed;
mod value;
mod values;

pub use algebra::{Algebraic, AlgebraicBool, Basis, MonomialOrder};
pub use attachments::{Arguments, MethodStatistics, Object, Plugin, PluginError, Scalar, declaration, type_of_object};
pub use components::{
    Attribute, Binder, Component, Description, Field, FieldDomain, Instance, Port, is_interchangeable,
};
pub use error::{Error, Result};
pub use expr::{Expr, Operand};
pub use handles::{AnyVar, Constraint, Var};
pub use library::{Argument, constraint, forbidden, table};
pub use network::Network;
pub use parts::{Conjunct, conjuncts, hidden_name, is_hidden, knows_symbol, shown_name, start_variable, with_only};
pub use preferences::Comparator;
pub use procedure::{Failure, Procedure, Scope, procedure};
pub use quantifier::for_all;
pub use reals::{Real, RealSet, real_constant};
pub use saved::FileError;
pub use saved::atomic::replace as replace_file;
pub use solving::steps::{conflict_of, decide, filtered, undecided, work_of};
pub use solving::{
    Answer, Cancel, Conflict, Consistency, Explain, Options, Phase, Possible, Solution, Statistics, Status, Strategy,
};
pub use solving::{interruptibly, splitting};
pub use strings::Language;
pub use tenon_domains::{IntSet, MAX_INT, MIN_INT};
pub use tenon_kernel::{Algorithm, ArcConsistency, Restarts, ValueChoice, VariableChoice};
pub use time::{Allen, Event, Starts, Window};
pub use value::{Domain, Symbol, Tuple, Type, Value};
