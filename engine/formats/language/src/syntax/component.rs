//! The declaration of a component type.

use super::parser::Parser;
use super::{Declarator, Name, Node, TypeSyntax};
use crate::fault::Result;

/// `component NAME limit LIMIT { var …; }`.
#[derive(Debug)]
pub(crate) struct ComponentSyntax<'s> {
    pub name: Name<'s>,
    pub limit: Node<'s>,
    /// One for each `var`.
    pub fields: Vec<(Vec<Declarator<'s>>, TypeSyntax<'s>)>,
}

impl<'s> Parser<'s> {
    /// What follows the word `component`, up to the end of the statement.
    pub(super) fn component(&mut self) -> Result<ComponentSyntax<'s>> {
        let name = self.name()?;
        if !self.eat("limit") || self.peek().text == "{" {
            return Err(self.expected("`limit` and the most instances that there may be").mend(format!(
                "write `component {} limit 1000 {{ … }}`; instances are made only as they are needed",
                name.text
            )));
        }
        let (limit, mut fields) = (self.expression()?, Vec::new());
        if self.eat(";") {
            return Ok(ComponentSyntax { name, limit, fields });
        }
        self.expect("{")?;
        while !self.eat("}") {
            if !self.eat("var") {
                return Err(self.expected("`var` or `}`").mend(match self.peek().text {
                    "constraint" => format!("state it after the `}}`: `constraint forall x in {}: …;`", name.text),
                    _ => "attributes and ports are declared as variables are: `var size: 1..9;`".into(),
                }));
            }
            let declarators = self.list(Self::declarator)?;
            self.expect(":")?;
            fields.push((declarators, self.type_syntax()?));
            self.expect(";")?;
        }
        Ok(ComponentSyntax { name, limit, fields })
    }
}
