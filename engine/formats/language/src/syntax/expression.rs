//! Expressions, by precedence climbing.

use tenon_limits::Limit;
use tenon_network::MAX_INT;
use tenon_text::{composed, quoted};

use super::lexer::{Kind, Token};
use super::parser::{Parser, RESERVED};
use super::{Clause, Form, Link, Member, Node, Operator, Quoted};
use crate::fault::{Fault, Located, Result, fault};

const NOT: u8 = 6;
const COMPARISON: u8 = 7;
const RANGE: u8 = 8;
const NEGATION: u8 = 11;

impl<'s> Parser<'s> {
    pub fn expression(&mut self) -> Result<Node<'s>> {
        self.binding(0)
    }

    pub fn quoted(&mut self) -> Result<Quoted<'s>> {
        let start = self.peek().at;
        Ok(Quoted { node: self.expression()?, text: &self.text[start..self.taken_to()] })
    }

    /// An expression whose operators bind at least as tightly as `least`.
    fn binding(&mut self, least: u8) -> Result<Node<'s>> {
        self.descend()?;
        let mut node = self.prefixed()?;
        while let Some((_, level)) = self.operator().filter(|&(_, level)| level >= least) {
            node = self.chain(node, level)?;
        }
        self.depth -= 1;
        Ok(node)
    }

    /// The operator that comes next, and how tightly it binds.
    fn operator(&self) -> Option<(Operator, u8)> {
        Some(match self.peek().text {
            "<->" => (Operator::Iff, 1),
            "->" => (Operator::Implies, 2),
            "or" => (Operator::Or, 3),
            "xor" => (Operator::Xor, 4),
            "and" => (Operator::And, 5),
            "==" => (Operator::Eq, COMPARISON),
            "!=" => (Operator::Ne, COMPARISON),
            "<" => (Operator::Lt, COMPARISON),
            "<=" => (Operator::Le, COMPARISON),
            ">" => (Operator::Gt, COMPARISON),
            ">=" => (Operator::Ge, COMPARISON),
            "in" => (Operator::In, COMPARISON),
            "not" if self.ahead(1).text == "in" => (Operator::NotIn, COMPARISON),
            ".." => (Operator::Range, RANGE),
            "+" => (Operator::Add, 9),
            "-" => (Operator::Subtract, 9),
            "++" => (Operator::Concatenate, 9),
            "*" => (Operator::Multiply, 10),
            "/" => (Operator::Divide, 10),
            "%" => (Operator::Remainder, 10),
            "^" => (Operator::Power, 12),
            _ => return None,
        })
    }

    fn chain(&mut self, first: Node<'s>, level: u8) -> Result<Node<'s>> {
        let mut links: Vec<Link> = Vec::with_capacity(1);
        while let Some((operator, _)) = self.operator().filter(|next| next.1 == level) {
            let at = self.advance().at;
            match level {
                COMPARISON if !links.is_empty() => {
                    return Err(fault(at, "comparisons do not chain").mend("join them with `and`: `a < b and b < c`"));
                }
                RANGE if !links.is_empty() => {
                    return Err(
                        fault(at, "a range has only two ends").mend("for a step, write `{2 * i for i in 1..5}`")
                    );
                }
                _ if operator == Operator::NotIn => _ = self.advance(),
                _ => {}
            }
            // A power groups to the right.
            links.push(Link { at, operator, operand: self.binding(level + u8::from(operator != Operator::Power))? });
        }
        let at = first.at;
        let form = match links.pop_if(|_| level == RANGE) {
            Some(last) => Form::Range(Box::new([first, last.operand])),
            None => Form::Chain(Box::new(first), links),
        };
        Ok(Node { at, form })
    }

    fn prefixed(&mut self) -> Result<Node<'s>> {
        let Token { at, text, .. } = self.peek();
        let form = match text {
            "not" => self.after_prefix(NOT).map(Form::Not),
            "-" => self.after_prefix(NEGATION).map(Form::Negate),
            "if" => self.conditional(),
            "forall" | "exists" if self.ahead(1).text != "(" => self.quantified(),
            _ => return self.postfixed(),
        };
        Ok(Node { at, form: form? })
    }

    fn after_prefix(&mut self, level: u8) -> Result<Box<Node<'s>>> {
        self.advance();
        self.binding(level).map(Box::new)
    }

    fn conditional(&mut self) -> Result<Form<'s>> {
        let mut arms = Vec::new();
        while self.eat("if") {
            let condition = self.expression()?;
            self.expect("then")?;
            arms.push([condition, self.expression()?]);
            if !self.eat("else") {
                return Ok(Form::If(arms, None));
            }
        }
        Ok(Form::If(arms, Some(Box::new(self.expression()?))))
    }

    fn quantified(&mut self) -> Result<Form<'s>> {
        let Token { at, text, .. } = self.advance();
        let clauses = self.clauses()?;
        self.expect(":")?;
        let form = Form::Comprehension(Box::new(self.expression()?), clauses);
        Ok(Form::Call(text.into(), vec![Node { at, form }]))
    }

    /// `i, j in 1..n where i < j, k in i..j`.
    fn clauses(&mut self) -> Result<Vec<Clause<'s>>> {
        let mut clauses = Vec::new();
        loop {
            let names = self.list(Self::name)?;
            self.expect("in")?;
            clauses.push(Clause::For(names, self.binding(RANGE)?));
            while self.eat("where") {
                clauses.push(Clause::Where(self.expression()?));
            }
            if !(self.eat("for") || self.generator_follows() && self.eat(",")) {
                return Ok(clauses);
            }
        }
    }

    /// Whether a comma leads to a further generator, and not to a further argument.
    fn generator_follows(&self) -> bool {
        let is_name = |count: &usize| self.ahead(*count).text == "," && self.ahead(count + 1).kind == Kind::Word;
        (0..).step_by(2).find(|count| !is_name(count)).is_some_and(|count| count > 0 && self.ahead(count).text == "in")
    }

    fn postfixed(&mut self) -> Result<Node<'s>> {
        let mut node = self.primary()?;
        let depth = self.depth;
        loop {
            node = match self.peek() {
                Token { text: "[", .. } => self.subscripted(node)?,
                Token { text: ".", at, .. } if matches!(node.form, Form::Int(_) | Form::Huge(_)) => {
                    return Err(lone_point(at));
                }
                Token { text: ".", .. } => self.member(node)?,
                _ => break,
            };
            self.descend()?;
        }
        self.depth = depth;
        Ok(node)
    }

    pub(super) fn subscripted(&mut self, mut node: Node<'s>) -> Result<Node<'s>> {
        self.advance();
        let subscripts = self.list(|parser| if parser.eat("..") { Ok(None) } else { parser.expression().map(Some) })?;
        self.expect("]")?;
        let is_single = |index: &Option<Node>| index.as_ref().is_some_and(|node| !matches!(node.form, Form::Range(_)));
        match &mut node.form {
            // `m[i][j]` is `m[i, j]`, and makes no row.
            Form::Index(_, earlier) if earlier.iter().rev().all(is_single) => earlier.extend(subscripts),
            _ => node = Node { at: node.at, form: Form::Index(Box::new(node), subscripts) },
        }
        Ok(node)
    }

    fn member(&mut self, base: Node<'s>) -> Result<Node<'s>> {
        self.advance();
        let name = self.foreign_name("the name of an attribute or a function")?;
        let arguments = self.eat("(").then(|| self.items(")")).transpose()?;
        Ok(Node { at: base.at, form: Form::Member(Box::new(Member { base, name, arguments })) })
    }

    pub(super) fn primary(&mut self) -> Result<Node<'s>> {
        let token @ Token { kind, at, text } = self.peek();
        let is_value = |word| !RESERVED.contains(&word) || matches!(word, "this" | "int" | "bool" | "real" | "string");
        let form = match (kind, text) {
            (Kind::Int, _) => integer(token).map_or(Form::Huge(text), Form::Int),
            (Kind::Real, _) => Form::Real(text.replace('_', "").parse::<tenon_network::Real>().at(at)?),
            (Kind::String, _) => Form::String(token.unquoted()?, text),
            (_, ".") if self.ahead(1).kind == Kind::Int => return Err(lone_point(at)),
            (_, "true" | "false") => Form::Bool(text == "true"),
            (_, "(" | "[" | "{") => return self.bracketed(),
            (Kind::Word, _)
                if self.ahead(1).text == "(" && (is_value(text) || matches!(text, "forall" | "exists" | "xor")) =>
            {
                self.advance();
                self.advance();
                return Ok(Node { at, form: Form::Call(composed(text), self.items(")")?) });
            }
            (Kind::Word, _) if is_value(text) => Form::Name(composed(text)),
            _ => return Err(self.expected("a value")),
        };
        self.advance();
        Ok(Node { at, form })
    }

    fn bracketed(&mut self) -> Result<Node<'s>> {
        let Token { at, text, .. } = self.advance();
        if text == "(" {
            let inner = self.item()?;
            return self.expect(")").map(|()| inner);
        }
        let mut items = self.items(if text == "[" { "]" } else { "}" })?;
        if self.text[..self.taken_to()].ends_with('|') {
            return self.with_tail(items, at);
        }
        let form = match &items[..] {
            _ if text == "{" => Form::Set(items),
            // A comprehension in brackets of its own starts before its body, and is one row.
            [Node { at: start, form: Form::Comprehension(body, _) }] if *start == body.at => items.remove(0).form,
            _ => Form::Array(items),
        };
        Ok(Node { at, form })
    }

    /// What follows the `|` of a list.
    fn with_tail(&mut self, items: Vec<Node<'s>>, at: usize) -> Result<Node<'s>> {
        let form = Form::Cons(items, Box::new(self.expression()?));
        self.expect("]").map(|()| Node { at, form })
    }

    /// Items with commas between them, and perhaps after them, up to `closer` or the `|` of a list.
    fn items(&mut self, closer: &str) -> Result<Vec<Node<'s>>> {
        let mut items = Vec::new();
        while !self.eat(closer) {
            items.push(self.item()?);
            if closer == "]" && items.len() as u64 > Limit::ArraySize.get() {
                return Err(crate::value::too_many_entries(items[0].at));
            }
            if closer == "]" && self.eat("|") {
                break;
            } else if !self.eat(",") && self.peek().text != closer {
                return Err(self.expected(&format!("`,` or `{closer}`")));
            }
        }
        Ok(items)
    }

    pub(super) fn item(&mut self) -> Result<Node<'s>> {
        let body = self.expression()?;
        if !self.eat("for") {
            return Ok(body);
        }
        Ok(Node { at: body.at, form: Form::Comprehension(Box::new(body), self.clauses()?) })
    }
}

fn lone_point(at: usize) -> Box<Fault> {
    fault(at, "a decimal point needs a digit on each side").mend("write it as in `1.0` or `0.5`")
}

pub(super) fn integer(token: Token) -> Result<i64> {
    let mut digits = token.text.bytes().filter(u8::is_ascii_digit);
    let value = digits.try_fold(0i64, |value, digit| value.checked_mul(10)?.checked_add((digit - b'0').into()));
    value.filter(|&value| value <= MAX_INT).ok_or_else(|| too_large(token.text, token.at))
}

pub(crate) fn too_large(digits: &str, at: usize) -> Box<Fault> {
    let cause = format!("{} is outside the supported range of integers, -{MAX_INT}..{MAX_INT}", quoted(digits));
    fault(at, cause).mend("for a variable with no bounds, write `int`; for a real, add `.0`")
}
