//! The two syntaxes.

mod aliases;
mod json;
mod lexer;
mod ranges;
mod text;

use lexer::{Lexer, Token};
use tenon_text::{Input, ReadError};

use crate::Model;
use crate::builder::Builder;

/// Reads FlatZinc, as JSON if it starts with `{` and as text otherwise.
pub fn read(input: Input) -> Result<Model, ReadError> {
    read_into(Builder::default(), input)
}

/// Like [`read`], but it takes the time and the memory to keep what [`Model::outline`] tells.
pub fn read_with_names(input: Input) -> Result<Model, ReadError> {
    read_into(Builder::keeping_origins(), input)
}

fn read_into(builder: Builder, input: Input) -> Result<Model, ReadError> {
    let name = input.name().to_owned();
    let model = Lexer::new(input).and_then(|lexer| {
        if lexer.token == Token::Sign(b'{') { json::read(lexer, builder) } else { text::read(lexer, builder) }
    });
    let mut model = model.map_err(|fault| fault.in_file(&name))?;
    model.warnings.iter_mut().for_each(|warning| warning.file.clone_from(&name));
    Ok(model)
}
