//! Generated components: types whose instances are made when search needs them.
//!
//! The model holds only the types (`catalog`) and generic terms over them (`expr`). To solve it, `grounding` states
//! those terms for the instances made so far, with a sound relaxation of all the others, and `ground` keeps a second,
//! live network equal to the result. `search` asks that network for a solution among the instances made, and grows a
//! type only if the relaxation has a solution that needs more. `check` evaluates the generic terms on each solution.

mod balance;
mod binders;
mod catalog;
mod check;
mod description;
mod expr;
mod ground;
mod grounding;
mod implied;
mod instances;
mod listing;
mod queries;
mod ranking;
mod reading;
mod renaming;
mod search;
mod store;
mod survey;
mod witnesses;

pub use catalog::{Attribute, Component, Field, Port, is_interchangeable};
pub(crate) use catalog::{Catalog, Column, FieldId};
pub(crate) use check::{Configuration, Scope};
pub use description::{Description, FieldDomain};
pub use expr::{Binder, Instance};
pub(crate) use expr::{Fold, Generic, admit};
pub(crate) use ground::Ground;
pub(crate) use search::Configurator;
