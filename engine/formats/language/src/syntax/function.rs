//! `function`, whose methods are written in the notation of JNET.

use super::lexer::Kind;
use super::parser::Parser;
use super::{Body, FunctionSyntax, MethodSyntax, Name, PortSyntax, Scalar, Script, Shape};
use crate::fault::{Result, fault};

impl<'s> Parser<'s> {
    /// What follows the word `function`, which is at `start`.
    pub fn function(&mut self, start: usize) -> Result<FunctionSyntax<'s>> {
        let name = self.name()?;
        let parameters = self.parenthesised(|parser| Ok((parser.name()?, parser.scalar()?)))?;
        let result = self.scalar()?;
        self.expect("{")?;
        let mut methods = Vec::new();
        while !self.eat("}") {
            methods.push(self.method()?);
            if self.peek().text != "}" {
                self.expect(";")?;
            }
        }
        Ok(FunctionSyntax { name, parameters, result, methods, at: start, text: &self.text[start..self.taken_to()] })
    }

    /// A colon and a type.
    fn scalar(&mut self) -> Result<Scalar> {
        if !self.eat(":") {
            return Err(self.expected("`:` and a type").mend("write it as in `function fee(weight: int): int { … }`"));
        }
        let scalar = match self.peek().text {
            "int" => Scalar::Int,
            "bool" => Scalar::Bool,
            "real" => Scalar::Real,
            "string" => Scalar::String,
            _ => return Err(self.expected("`int`, `bool`, `real` or `string`")),
        };
        self.advance();
        Ok(scalar)
    }

    fn method(&mut self) -> Result<MethodSyntax<'s>> {
        if self.peek().kind != Kind::Word && !matches!(self.peek().text, "[" | "{") {
            return Err(self.expected("a method or `}`").mend("a method is written as in `value(x) = $ 2 * x $;`"));
        }
        let gives = self.port()?;
        let reads = self.parenthesised(|parser| {
            let alias = (parser.ahead(1).text == "=").then(|| parser.name()).transpose()?;
            if alias.is_some() {
                parser.advance();
            }
            let port = parser.port()?;
            Ok((alias.unwrap_or_else(|| port.name.clone()), port))
        })?;
        self.eat(":");
        self.expect("=")?;
        let body = match (self.peek(), gives.shape) {
            (_, Shape::Interval) if self.eat("[") => self.ends()?,
            (_, Shape::Set) if self.eat("{") => {
                let script = self.script()?;
                self.expect("}").map(|()| Body::Whole(script))?
            }
            (token, _) if token.text == "[" => {
                let mend = format!("for bounds, write `[{}](…) = [$ … $, $ … $]`", gives.name.text);
                return Err(self.expected("a script between two `$`").mend(mend));
            }
            _ => Body::Whole(self.script()?),
        };
        Ok(MethodSyntax { gives, reads, body })
    }

    /// `x`, `{x}` or `[x]`.
    fn port(&mut self) -> Result<PortSyntax<'s>> {
        let (shape, closer) = match () {
            () if self.eat("{") => (Shape::Set, "}"),
            () if self.eat("[") => (Shape::Interval, "]"),
            () => return Ok(PortSyntax { name: self.name()?, shape: Shape::One }),
        };
        let name: Name = self.name()?;
        self.expect(closer).map(|()| PortSyntax { name, shape })
    }

    /// What follows the `[` of `[$ lower $, $ upper $]`.
    fn ends(&mut self) -> Result<Body<'s>> {
        let at = self.peek().at;
        let lower = self.end()?;
        self.expect(",")?;
        let upper = self.end()?;
        self.expect("]")?;
        if lower.is_none() && upper.is_none() {
            return Err(fault(at, "this interval has neither end"));
        }
        Ok(Body::Ends([lower, upper]))
    }

    fn end(&mut self) -> Result<Option<Script<'s>>> {
        match self.peek().text {
            "," | "]" => Ok(None),
            _ if self.eat("(") => self.expect(")").map(|()| None),
            _ => self.script().map(Some),
        }
    }

    fn script(&mut self) -> Result<Script<'s>> {
        if self.peek().kind != Kind::Script {
            return Err(self.expected("a script between two `$`"));
        }
        let token = self.advance();
        Ok(Script { at: token.at + 1, code: &token.text[1..token.text.len() - 1] })
    }
}
