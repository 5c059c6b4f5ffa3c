//! A cursor over the tokens of one statement.

use tenon_limits::{Limit, should_stop};
use tenon_text::{composed, quoted};

use super::lexer::{Kind, Lexer, Token};
use super::{Name, Node, STATEMENTS};
use crate::fault::{Fault, Located, Result, fault, interrupted};

/// The words that cannot be names. One that only starts a statement can be, since no name ever does.
pub(crate) const RESERVED: &[&str] = &[
    "and", "bool", "else", "exists", "false", "for", "forall", "if", "in", "int", "not", "or", "real", "string",
    "then", "this", "true", "where", "xor",
];

const TOKENS_PER_POLL: usize = 1 << 14;

pub(super) struct Parser<'s> {
    pub text: &'s str,
    /// The last is of the kind `End`, and is never passed.
    tokens: Vec<Token<'s>>,
    next: usize,
    pub depth: usize,
    /// The token at which to read the clock.
    next_poll: usize,
}

/// An expression that is all of `text`.
pub(crate) fn parse_expression(text: &str) -> Result<Node<'_>> {
    let mut parser = Parser::new(text)?;
    let node = parser.expression()?;
    if parser.peek().kind == Kind::End { Ok(node) } else { Err(parser.expected("an operator")) }
}

impl<'s> Parser<'s> {
    pub fn new(text: &'s str) -> Result<Self> {
        let (mut lexer, mut tokens) = (Lexer::new(text), Vec::with_capacity(16));
        loop {
            let token = lexer.token()?;
            lexer.has_bars |= tokens.is_empty() && matches!(token.text, "rule" | "query");
            tokens.push(token);
            if token.kind == Kind::End {
                return Ok(Self { text, tokens, next: 0, depth: 0, next_poll: TOKENS_PER_POLL });
            } else if tokens.len().is_multiple_of(TOKENS_PER_POLL) {
                Limit::Unrolling.check(tokens.len() as u64, "reading this statement takes").at(tokens[0].at)?;
                if should_stop() {
                    return Err(interrupted(token.at));
                }
            }
        }
    }

    /// Parsing recurses, so a deep expression is refused.
    #[inline]
    pub fn descend(&mut self) -> Result<()> {
        self.depth += 1;
        if self.depth as u64 <= Limit::Nesting.get() && self.next < self.next_poll { Ok(()) } else { self.look() }
    }

    #[cold]
    fn look(&mut self) -> Result<()> {
        let (at, mend) =
            (self.peek().at, "a long sum or conjunction needs no parentheses; or give a part of it a variable");
        Limit::Nesting.check(self.depth as u64, "an expression nests").at(at).map_err(|fault| fault.mend(mend))?;
        self.next_poll = self.next + TOKENS_PER_POLL;
        if should_stop() { Err(interrupted(at)) } else { Ok(()) }
    }

    pub fn peek(&self) -> Token<'s> {
        self.tokens[self.next]
    }

    pub fn ahead(&self, count: usize) -> Token<'s> {
        self.tokens[(self.next + count).min(self.tokens.len() - 1)]
    }

    /// Where the last token that was taken ends.
    pub fn taken_to(&self) -> usize {
        self.tokens[..self.next].last().map_or(0, Token::end)
    }

    pub fn advance(&mut self) -> Token<'s> {
        let token = self.peek();
        self.next += usize::from(token.kind != Kind::End);
        token
    }

    /// Takes the next token if it is this word or sign.
    pub fn eat(&mut self, text: &str) -> bool {
        let is_next = self.peek().text == text;
        self.next += usize::from(is_next);
        is_next
    }

    pub fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    /// A name that is being declared.
    pub fn name(&mut self) -> Result<Name<'s>> {
        let Token { kind, at, text } = self.peek();
        if kind != Kind::Word {
            return Err(self.expected("a name"));
        } else if RESERVED.contains(&text) {
            return Err(fault(at, format!("`{text}` is a reserved word")).mend("choose another name"));
        }
        self.advance();
        Ok(Name { at, text: composed(text) })
    }

    /// One item or more, with commas between them.
    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Any number of items within parentheses.
    pub fn parenthesised<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        self.expect("(")?;
        let mut items = Vec::new();
        while !self.eat(")") {
            items.push(item(self)?);
            if !self.eat(",") && self.peek().text != ")" {
                return Err(self.expected("`,` or `)`"));
            }
        }
        Ok(items)
    }

    /// A name that a plugin chose. It may be a reserved word, or any text in quotes.
    pub fn foreign_name(&mut self, what: &str) -> Result<Name<'s>> {
        let token = self.peek();
        let text = match token.kind {
            Kind::Word => composed(token.text),
            Kind::String => token.unquoted()?,
            _ => return Err(self.expected(what)),
        };
        Ok(Name { at: self.advance().at, text })
    }

    pub fn expected(&self, what: &str) -> Box<Fault> {
        let Token { kind, at, text } = self.peek();
        let found = if kind == Kind::End { "the end of the text".into() } else { quoted(text) };
        let unexpected = |at| fault(at, format!("expected {what}, but found {found}"));
        let starts_line = self.text[self.taken_to()..at.max(self.taken_to())].contains('\n');
        match text {
            _ if what == "`;`" && (kind == Kind::End || starts_line || STATEMENTS.contains(&text)) => {
                unexpected(self.taken_to()).mend("end the statement with `;`")
            }
            "=" if self.ahead(1).text == ">" => unexpected(at).mend("write `->` for an implication"),
            "=" if what == "`:`" => unexpected(at).mend("values follow a colon, as in `var x: 1..9;`"),
            "=" => unexpected(at).mend("write `==` to compare"),
            "mod" => unexpected(at).mend("write `%` for a remainder"),
            "div" => unexpected(at).mend("write `/`, which rounds toward zero"),
            _ => unexpected(at),
        }
    }
}
