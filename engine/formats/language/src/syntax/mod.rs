//! From text to trees.

mod component;
mod expression;
mod function;
mod lexer;
mod parser;
mod preference;
mod rule;
mod split;
mod statement;
mod tree;

pub(crate) use component::ComponentSyntax;
pub(crate) use expression::too_large;
pub(crate) use lexer::{is_name, offset_in_literal, string_literal, words, written_member};
pub(crate) use parser::{RESERVED, parse_expression};
pub(crate) use rule::free_names;
pub use split::{Source, Statements};
pub(crate) use statement::ALGEBRAIC_BOOL;
pub(crate) use statement::{STATEMENTS, is_first_word, parse_statement};
pub(crate) use tree::*;
