//! `prefer` and `comparator`.

use tenon_network::Comparator;

use super::lexer::Kind;
use super::parser::{Parser, RESERVED};
use super::{Form, Node, PreferSyntax};
use crate::fault::Result;

impl<'s> Parser<'s> {
    pub(super) fn preference(&mut self) -> Result<PreferSyntax<'s>> {
        let missing = self.expected("a level, such as 0 for the strongest").mend("write `prefer 0 name: condition;`");
        if self.ahead(1).text == ":" || self.peek().text == ";" {
            return Err(missing);
        }
        let (is_number, level) = (self.peek().kind != Kind::Word, self.number()?);
        // A variable may be called `weight`, and then an operator follows it.
        let next = self.ahead(1);
        let is_operand = next.text.starts_with(|first: char| first.is_alphanumeric() || matches!(first, '_' | '('));
        let has_weight = is_operand && !RESERVED.contains(&next.text) && self.eat("weight");
        let weight = has_weight.then(|| self.number()).transpose()?;
        let name = (self.ahead(1).text == ":").then(|| self.name()).transpose()?;
        if name.is_some() {
            self.advance();
        }
        let is_list = self.peek().text == "[";
        let condition = self.item().map_err(|fault| if is_number || has_weight { fault } else { missing })?;
        let is_generated = matches!(condition.form, Form::Comprehension(..)) && !is_list;
        Ok(PreferSyntax { level, weight, name, condition, is_generated })
    }

    /// A literal, a name with any indices, or an expression in brackets. A condition follows with nothing in between.
    fn number(&mut self) -> Result<Node<'s>> {
        let mut node = self.primary()?;
        while self.peek().text == "[" {
            node = self.subscripted(node)?;
        }
        Ok(node)
    }

    pub(super) fn comparator(&mut self) -> Result<Comparator> {
        match () {
            () if self.eat("weighted") => Ok(Comparator::Weighted),
            () if self.eat("superset") => Ok(Comparator::Superset),
            () => Err(self.expected("`weighted` or `superset`")),
        }
    }
}
