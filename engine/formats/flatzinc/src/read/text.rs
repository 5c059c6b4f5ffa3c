//! FlatZinc as text. Each item goes to the builder as soon as it ends.

use tenon_text::{Position, quoted};

use super::lexer::{Lexer, Token};
use super::ranges::{Number, Ranges};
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
            self.builder.output(&self.name, value.clone(), notes.index_sets.as_ref(), at)?;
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
            return Ok(Type::Bool);
        }
        if !self.lexer.eat_word("set")? {
            return self.domain(what);
        }
        self.keyword("of")?;
        Ok(match self.domain("`int`, `float` or a set")? {
            Type::Int(universe) => Type::Set(universe),
            _ => Type::FloatSet,
        })
    }

    /// A type of numbers.
    fn domain(&mut self, what: &str) -> Result<Type> {
        let ranges = match (self.lexer.token, self.lexer.text()) {
            (Token::Word, "int") => return self.lexer.advance().map(|()| Type::Int(None)),
            (Token::Word, "float") => return self.lexer.advance().map(|()| Type::Float(None)),
            (Token::Sign(b'{'), _) => self.set()?,
            (Token::Int(_) | Token::Float(_), _) => {
                let first = self.lexer.number()?;
                self.range(first)?.ok_or_else(|| self.lexer.expected("`..`"))?
            }
            _ => return Err(self.lexer.expected(what)),
        };
        Ok(ranges.integers().map_or_else(|| Type::Float(Some(ranges.floats())), |values| Type::Int(Some(values))))
    }

    /// The range that starts with `first`, if `..` follows. MiniZinc joins ranges of floats with `union`.
    #[inline]
    fn range(&mut self, first: Number) -> Result<Option<Ranges>> {
        if !self.lexer.eat(Token::Dots)? {
            return Ok(None);
        }
        let mut ranges = vec![(first, self.lexer.number()?)];
        while self.lexer.eat_word("union")? {
            let first = self.lexer.number()?;
            if !self.lexer.eat(Token::Dots)? {
                return Err(self.lexer.expected("`..`"));
            }
            ranges.push((first, self.lexer.number()?));
        }
        Ok(Some(Ranges(ranges)))
    }

    fn set(&mut self) -> Result<Ranges> {
        self.lexer.expect(b'{')?;
        let mut elements = Ranges::default();
        self.list(b'}', |reader| reader.lexer.number().map(|element| elements.0.push((element, element))))?;
        Ok(elements)
    }

    /// The value of a declaration.
    fn assigned(&mut self, kind: &Type, length: Option<u64>) -> Result<Value> {
        let (at, value) = (self.lexer.position(), self.value()?);
        let value = kind.coerce(value);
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
            Token::Int(_) | Token::Float(_) => {
                let number = self.lexer.number()?;
                Ok(self.range(number)?.map_or_else(|| number.into(), Value::from))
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
