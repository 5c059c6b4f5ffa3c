//! Strings: languages, expressions over them, and checking those on concrete text. `lower/strings.rs` lowers them.

mod check;
mod expr;
mod language;
mod matching;
mod tree;

pub(crate) use expr::TextOp;
pub use language::Language;
pub(crate) use tree::Tree;
