//! FlatZinc as text. Each item goes to the builder as soon as it ends.

use tenon_network::IntSet;
use tenon_text::{Position, quoted};

use super::lexer::{Lexer, Token};
use crate::Model;
use crate::annotations::{Annotation, Form, Purpose, deeper};
use crate::builder::{Builder, Goal, Type};
use crate::builtins::Strength;
use crate::fault::{Fault, Result};
use crate::value::Value;

const ITEM: &str = "a declaration, `constraint` or `solve`";

struct Reader<'a> {
    lexer: Lexer<'a>,
    builder: Builder,
    // Buffers, kept from item to item.
    name: String,
    arguments: Vec<(Value, Position)>,
    elements: Vec<Value>,
}

/// What the annotations of a declaration or a constraint say.
#[derive(Default)]
struct Notes {
    is_output: bool,
    index_sets: Option<Annotation>,
    strength: Strength,
}

pub(super) fn read(lexer: Lexer, builder: Builder) -> Result<Model> {
    let mut reader = Reader { lexer, builder, name: String::new(), arguments: Vec::new(), elements: Vec::new() };
    loop {
        if reader.lexer.eat_word("constraint")? {
            reader.constraint()?;
        } else if reader.lexer.eat_word("solve")? {
            return reader.solve();
        } else if reader.lexer.eat_word("predicate")? {
            reader.predicate()?;
        } else if reader.lexer.token == Token::End {
            let fault = Fault::diagnostic(reader.lexer.position(), "the file ends without a `solve` item");
            return Err(fault.with_mend("if nothing is missing, end it with `solve satisfy;`").into());
        } else {
            reader.declaration()?;
        }
        reader.lexer.expect(b';')?;
    }
}

impl Reader<'_> {
    /// Calls `item` for each item up to the sign `close`, and passes that.
    fn list(&mut self, close: u8, mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        while !self.lexer.eat(Token::Sign(close))? {
            item(self)?;
            self.lexer.separator(close)?;
        }
        Ok(())
    }

    fn word(&self, what: &str) -> Result<&str> {
        if self.lexer.token == Token::Word { Ok(self.lexer.text()) } else { Err(self.lexer.expected(what)) }
    }

    fn keyword(&mut self, word: &str) -> Result<()> {
        if self.lexer.eat_word(word)? { Ok(()) } else { Err(self.lexer.expected(&quoted(word))) }
    }

    /// A signature says nothing that the builtins do not know.
    fn predicate(&mut self) -> Result<()> {
        self.word("the name of a predicate")?;
        self.lexer.advance()?;
        if self.lexer.token == Token::Sign(b'(') { self.lexer.skip() } else { Err(self.lexer.expected("`(`")) }
    }

    fn declaration(&mut self) -> Result<()> {
        let length = if self.lexer.eat_word("array")? { Some(self.array_length()?) } else { None };
        let is_variable = self.lexer.eat_word("var")?;
        let kind = self.kind(if is_variable || length.is_some() { "a type" } else { ITEM })?;
        self.lexer.expect(b':')?;
        let at = self.lexer.position();
        if matches!(self.word("a name")?, "true" | "false") {
            return Err(self.lexer.expected("a name"));
        }
        self.lexer.text().clone_into(&mut self.name);
        self.lexer.advance()?;
        let notes = self.notes()?;
        let value = match length {
            _ if self.lexer.eat(Token::Sign(b'='))? => self.assigned(&kind, length)?,
            _ if !is_variable => return Err(self.lexer.expected("`=` and the parameter's value")),
            Some(length) => self.builder.variables(&kind, length, at)?,
            None => self.builder.variable(&kind, at)?,
        };
        if notes.is_output {
            self.builder.output(&self.name, value.clone(), notes.index_sets.as_ref())?;
        }
        self.builder.define(&self.name, value, at)
    }

    /// `[1..n] of`
    fn array_length(&mut self) -> Result<u64> {
        self.lexer.expect(b'[')?;
        if !(self.lexer.eat(Token::Int(1))? && self.lexer.eat(Token::Dots)?) {
            return Err(self.lexer.expected("an index set `1..n`"));
        }
        let length = self.lexer.integer()?.max(0).unsigned_abs();
        self.lexer.expect(b']')?;
        self.keyword("of")?;
        Ok(length)
    }

    fn kind(&mut self, what: &str) -> Result<Type> {
        if self.lexer.eat_word("bool")? {
            Ok(Type::Bool)
        } else if self.lexer.eat_word("set")? {
            self.keyword("of")?;
            self.domain("`int` or a set").map(Type::Set)
        } else {
            self.domain(what).map(Type::Int)
        }
    }

    fn domain(&mut self, what: &str) -> Result<Option<IntSet>> {
        match (self.lexer.token, self.lexer.text()) {
            (Token::Word, "int") => self.lexer.advance().map(|()| None),
            (Token::Word, "float") | (Token::Float(_), _) => Err(Fault::floats(self.lexer.position())),
            (Token::Sign(b'{'), _) => self.set().map(Some),
            (Token::Int(first), _) => {
                self.lexer.advance()?;
                self.range(first)?.map(Some).ok_or_else(|| self.lexer.expected("`..`"))
            }
            _ => Err(self.lexer.expected(what)),
        }
    }

    /// The range that starts with `first`, if `..` follows.
    fn range(&mut self, first: i64) -> Result<Option<IntSet>> {
        Ok(if self.lexer.eat(Token::Dots)? { Some((first..=self.lexer.integer()?).into()) } else { None })
    }

    fn set(&mut self) -> Result<IntSet> {
        self.lexer.expect(b'{')?;
        let mut elements = Vec::new();
        self.list(b'}', |reader| reader.lexer.integer().map(|element| elements.push(element)))?;
        Ok(elements.into_iter().collect())
    }

    /// The value of a declaration.
    fn assigned(&mut self, kind: &Type, length: Option<u64>) -> Result<Value> {
        let (at, value) = (self.lexer.position(), self.value()?);
        match (length, value.array()) {
            (None, _) => self.builder.restrict(&value, kind, at)?,
            (Some(length), Some(elements)) if elements.len() as u64 == length => {
                elements.iter().try_for_each(|element| self.builder.restrict(element, kind, at))?;
            }
            (Some(length), elements) => {
                let found = elements.map_or(value.describe().into(), |elements| format!("one of {}", elements.len()));
                return Err(Fault::new(at, format!("expected an array of length {length}, and found {found}")));
            }
        }
        Ok(value)
    }

    fn value(&mut self) -> Result<Value> {
        if !self.lexer.eat(Token::Sign(b'['))? {
            return self.atom();
        }
        self.list(b']', |reader| {
            let (at, element) = (reader.lexer.position(), reader.atom()?);
            if element.array().is_some() {
                return Err(Fault::new(at, "an array cannot hold an array"));
            }
            reader.elements.push(element);
            Ok(())
        })?;
        Ok(Value::Array(self.elements.drain(..).collect()))
    }

    /// Any value but an array in brackets.
    #[inline]
    fn atom(&mut self) -> Result<Value> {
        match self.lexer.token {
            Token::Int(value) => {
                self.lexer.advance()?;
                Ok(self.range(value)?.map_or(Value::Int(value), Value::from))
            }
            Token::Word => {
                let value = match self.lexer.text() {
                    "true" => Value::Bool(true),
                    "false" => Value::Bool(false),
                    name => self.builder.lookup(name, self.lexer.position())?.clone(),
                };
                self.lexer.advance()?;
                if self.lexer.token == Token::Sign(b'[') { self.element_of(&value) } else { Ok(value) }
            }
            Token::Sign(b'{') => self.set().map(Value::from),
            Token::Float(_) => Err(Fault::floats(self.lexer.position())),
            _ => Err(self.lexer.expected("a value")),
        }
    }

    /// `[index]`, which older FlatZinc allows after the name of an array.
    fn element_of(&mut self, array: &Value) -> Result<Value> {
        self.lexer.expect(b'[')?;
        let (at, index) = (self.lexer.position(), self.lexer.integer()?);
        self.lexer.expect(b']')?;
        let elements = array.array().ok_or_else(|| Fault::new(at, format!("{} has no index", array.describe())))?;
        let element = usize::try_from(index - 1).ok().and_then(|index| elements.get(index));
        element.cloned().ok_or_else(|| Fault::new(at, format!("the index {index} is outside 1..{}", elements.len())))
    }

    fn constraint(&mut self) -> Result<()> {
        let at = self.lexer.position();
        let predicate = self.builder.predicate(self.word("the name of a predicate")?, at)?;
        self.lexer.advance()?;
        self.lexer.expect(b'(')?;
        self.arguments.clear();
        self.list(b')', |reader| {
            let (at, value) = (reader.lexer.position(), reader.value()?);
            reader.arguments.push((value, at));
            Ok(())
        })?;
        let strength = self.notes()?.strength;
        self.builder.constrain(predicate, &self.arguments, strength, at)
    }

    fn notes(&mut self) -> Result<Notes> {
        let mut notes = Notes::default();
        while self.lexer.eat(Token::Colons)? {
            if self.lexer.eat(Token::Text)? {
                continue;
            }
            self.word("an annotation")?;
            let purpose = self.builder.warnings.purpose(self.lexer.text(), self.lexer.position());
            self.lexer.advance()?;
            match purpose {
                Purpose::OutputArray => {
                    self.lexer.expect(b'(')?;
                    (notes.is_output, notes.index_sets) = (true, Some(self.annotation(0)?));
                    self.lexer.expect(b')')?;
                }
                Purpose::Output => notes.is_output = true,
                Purpose::Strength(strength) => notes.strength = strength,
                Purpose::None if self.lexer.token == Token::Sign(b'(') => self.lexer.skip()?,
                Purpose::None => {}
            }
        }
        Ok(notes)
    }

    fn annotation(&mut self, depth: usize) -> Result<Annotation> {
        let at = self.lexer.position();
        let form = match (self.lexer.token, self.lexer.text()) {
            (Token::Text, _) => self.lexer.advance().map(|()| Form::Text)?,
            (Token::Float(value), _) => self.lexer.advance().map(|()| Form::Float(value))?,
            (Token::Sign(b'['), _) => Form::List(self.annotations(b']', depth)?),
            (Token::Word, name) if !matches!(name, "true" | "false") => {
                let name = name.to_owned();
                self.lexer.advance()?;
                match self.lexer.token {
                    Token::Sign(b'(') => Form::Call(name, self.annotations(b')', depth)?),
                    Token::Sign(b'[') => Form::Value(self.element_of(&self.builder.lookup(&name, at)?.clone())?),
                    _ => Form::Call(name, Vec::new()),
                }
            }
            _ => Form::Value(self.atom()?),
        };
        Ok(Annotation { at, form })
    }

    /// The annotations from the bracket at hand up to `close`.
    fn annotations(&mut self, close: u8, depth: usize) -> Result<Vec<Annotation>> {
        let (depth, mut items) = (deeper(depth, self.lexer.position())?, Vec::new());
        self.lexer.advance()?;
        self.list(close, |reader| reader.annotation(depth).map(|item| items.push(item)))?;
        Ok(items)
    }

    fn solve(mut self) -> Result<Model> {
        let mut annotations = Vec::new();
        while self.lexer.eat(Token::Colons)? {
            annotations.push(self.annotation(0)?);
        }
        let at = self.lexer.position();
        let goal = if self.lexer.eat_word("satisfy")? {
            Goal::Satisfy
        } else if self.lexer.eat_word("minimize")? {
            Goal::Minimize(self.atom()?)
        } else if self.lexer.eat_word("maximize")? {
            Goal::Maximize(self.atom()?)
        } else {
            return Err(self.lexer.expected("`satisfy`, `minimize` or `maximize`"));
        };
        self.lexer.expect(b';')?;
        if self.lexer.token != Token::End {
            return Err(self.lexer.expected("the end of the file after the `solve` item"));
        }
        self.builder.finish(goal, &annotations, at)
    }
}
