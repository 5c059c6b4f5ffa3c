//! FlatZinc as JSON.
//!
//! The keys of an object come in any order. So the text is kept in memory, a first pass finds the sections, and each
//! is read after those that it refers to.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use tenon_text::{Position, quoted};

use super::aliases::{Alias, Aliases};
use super::lexer::{Lexer, Mark, Token};
use super::ranges::Ranges;
use crate::Model;
use crate::annotations::{Annotation, Form, Purpose, deeper};
use crate::builder::{Builder, Goal, Type};
use crate::builtins::Strength;
use crate::fault::{Fault, Result};
use crate::value::Value;

/// The keys that an object may have.
type Keys<const N: usize> = [&'static str; N];

struct Reader<'a> {
    lexer: Lexer<'a>,
    builder: Builder,
    aliases: Aliases,
    /// The argument of each `output_array`, by the array's name.
    index_sets: FxHashMap<String, Annotation>,
    arguments: Vec<(Value, Position)>,
    elements: Vec<Value>,
}

pub(super) fn read(mut lexer: Lexer, builder: Builder) -> Result<Model> {
    lexer.load_all()?;
    let at = lexer.position();
    let (aliases, arguments, elements) = (Aliases::default(), Vec::new(), Vec::new());
    let mut reader = Reader { lexer, builder, aliases, index_sets: FxHashMap::default(), arguments, elements };
    let [variables, arrays, constraints, output, solve, _] =
        reader.marks(["variables", "arrays", "constraints", "output", "solve", "version"])?;
    if reader.lexer.token != Token::End {
        return Err(reader.lexer.expected("the end of the file"));
    }
    let solve = required(solve, "solve", at)?;
    reader.visit(variables, Reader::variables)?;
    reader.visit(arrays, |reader| reader.items(*b"{}", Reader::array))?;
    reader.visit(constraints, |reader| reader.list(Reader::constraint))?;
    reader.visit(output, |reader| reader.list(Reader::output))?;
    reader.lexer.rewind(solve)?;
    reader.solve()
}

fn required<T>(value: Option<T>, key: &str, object: Position) -> Result<T> {
    value.ok_or_else(|| Fault::new(object, format!("the object lacks the key `{key}`")))
}

/// The content of the string at hand.
fn string<'a>(lexer: &'a Lexer) -> Result<Cow<'a, str>> {
    match lexer.text() {
        _ if lexer.token != Token::Text => Err(lexer.expected("a string")),
        text if !text.contains('\\') => Ok(text[1..text.len() - 1].into()),
        text => serde_json::from_str::<String>(text).map(Cow::from).map_err(|_| lexer.expected("valid escapes")),
    }
}

impl Reader<'_> {
    fn items(&mut self, [open, close]: [u8; 2], mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        self.lexer.expect(open)?;
        while !self.lexer.eat(Token::Sign(close))? {
            item(self)?;
            self.lexer.separator(close)?;
        }
        Ok(())
    }

    fn list(&mut self, item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        self.items(*b"[]", item)
    }

    /// Reads an object with these keys, each at most once. `field` gets the key's index, and passes its value.
    fn object<const N: usize>(
        &mut self,
        keys: Keys<N>,
        mut field: impl FnMut(&mut Self, usize) -> Result<()>,
    ) -> Result<()> {
        let mut seen = [false; N];
        self.items(*b"{}", |reader| {
            let (at, key) = (reader.lexer.position(), string(&reader.lexer)?);
            let Some(index) = keys.iter().position(|&known| known == key) else {
                let fault = Fault::diagnostic(at, format!("the key {} is unknown here", quoted(&key)));
                return Err(fault.with_mend(format!("the keys are {}", keys.join(", "))).suggesting(&key, keys).into());
            };
            if std::mem::replace(&mut seen[index], true) {
                return Err(Fault::new(at, format!("the key `{key}` comes twice")));
            }
            reader.lexer.advance()?;
            reader.lexer.expect(b':')?;
            field(reader, index)
        })
    }

    /// Passes an object, and tells where the value of each key is.
    fn marks<const N: usize>(&mut self, keys: Keys<N>) -> Result<[Option<Mark>; N]> {
        let mut marks = [None; N];
        self.object(keys, |reader, index| {
            marks[index] = Some(reader.lexer.mark());
            reader.lexer.skip()
        })?;
        Ok(marks)
    }

    /// Reads what is at `mark`, and comes back.
    fn visit<T>(&mut self, mark: Option<Mark>, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        let (Some(mark), here) = (mark, self.lexer.mark()) else { return Ok(None) };
        self.lexer.rewind(mark)?;
        let value = read(self)?;
        self.lexer.rewind(here)?;
        Ok(Some(value))
    }

    /// The name of a declaration, with its colon.
    fn name(&mut self) -> Result<String> {
        let name = self.owned_string()?;
        self.lexer.expect(b':').map(|()| name)
    }

    fn variables(&mut self) -> Result<()> {
        self.items(*b"{}", Self::variable)?;
        while let Some(mark) = self.aliases.next_ready() {
            self.visit(Some(mark), Self::variable)?;
        }
        self.aliases.finish(&self.builder)
    }

    fn variable(&mut self) -> Result<()> {
        const KEYS: Keys<6> = ["type", "domain", "rhs", "ann", "introduced", "defined"];
        let (mark, name_at, name) = (self.lexer.mark(), self.lexer.position(), self.name()?);
        let (at, mut awaited) = (self.lexer.position(), None);
        let (mut kind, mut domain, mut value) = (None, None, None);
        self.object(KEYS, |reader, index| match KEYS[index] {
            "type" => reader.kind().map(|read| kind = Some(read)),
            "domain" => reader.ranges().map(|read| domain = Some(read)),
            "rhs" if reader.lexer.token == Token::Text && !reader.builder.has(&string(&reader.lexer)?) => {
                let at = reader.lexer.position();
                reader.owned_string().map(|target| awaited = Some((target, at)))
            }
            "rhs" => reader.atom().map(|read| value = Some(read)),
            "ann" => reader.notes(&name).map(drop),
            _ => reader.lexer.skip(),
        })?;
        if let Some((target, at)) = awaited {
            self.aliases.wait_for(target, Alias { name, mark, at });
            return Ok(());
        }
        let integers =
            |ranges: &Ranges| ranges.integers().ok_or_else(|| Fault::new(at, "the `domain` must hold integers"));
        let kind = match required(kind, "type", at)? {
            Type::Bool if domain.is_some() => return Err(Fault::new(at, "a Boolean has no `domain`")),
            Type::Bool => Type::Bool,
            Type::Int(_) => Type::Int(domain.as_ref().map(integers).transpose()?),
            Type::Set(_) => Type::Set(domain.as_ref().map(integers).transpose()?),
            Type::Float(_) => Type::Float(domain.as_ref().map(Ranges::floats)),
            Type::FloatSet => Type::FloatSet,
        };
        let value = match value.map(|value| kind.coerce(value)) {
            Some(value) => self.builder.restrict(&value, &kind, at).map(|()| value),
            None => self.builder.variable(&kind, at),
        }?;
        self.aliases.declared(&name);
        self.builder.define(&name, value, name_at)
    }

    fn kind(&mut self) -> Result<Type> {
        let kind = match &*string(&self.lexer)? {
            "bool" => Type::Bool,
            "int" => Type::Int(None),
            "set of int" => Type::Set(None),
            "float" => Type::Float(None),
            "set of float" => Type::FloatSet,
            _ => return Err(self.lexer.expected("the type `bool`, `int`, `float` or `set of int`")),
        };
        self.lexer.advance().map(|()| kind)
    }

    fn array(&mut self) -> Result<()> {
        const KEYS: Keys<5> = ["a", "ann", "type", "introduced", "defined"];
        let (name_at, name) = (self.lexer.position(), self.name()?);
        let (at, mut value) = (self.lexer.position(), None);
        self.object(KEYS, |reader, index| match KEYS[index] {
            "a" => reader.elements().map(|read| value = Some(read)),
            "ann" => reader.notes(&name).map(drop),
            _ => reader.lexer.skip(),
        })?;
        self.builder.define(&name, required(value, "a", at)?, name_at)
    }

    /// `[[first, last], …]`
    fn ranges(&mut self) -> Result<Ranges> {
        let mut ranges = Vec::new();
        self.list(|reader| {
            reader.lexer.expect(b'[')?;
            let first = reader.lexer.number()?;
            reader.lexer.expect(b',')?;
            ranges.push((first, reader.lexer.number()?));
            reader.lexer.expect(b']')
        })?;
        Ok(Ranges(ranges))
    }

    fn elements(&mut self) -> Result<Value> {
        self.list(|reader| {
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
    fn atom(&mut self) -> Result<Value> {
        let at = self.lexer.position();
        let value = match (self.lexer.token, self.lexer.text()) {
            (Token::Int(value), _) => Value::Int(value),
            (Token::Word, word @ ("true" | "false")) => Value::Bool(word == "true"),
            (Token::Text, _) => self.builder.lookup(&string(&self.lexer)?, at)?.clone(),
            (Token::Float(value), _) => Value::Float(value),
            (Token::Sign(b'{'), _) => {
                let mut set = None;
                self.object(["set"], |reader, _| reader.ranges().map(|read| set = Some(read.into())))?;
                return required(set, "set", at);
            }
            _ => return Err(self.lexer.expected("a value")),
        };
        self.lexer.advance().map(|()| value)
    }

    fn constraint(&mut self) -> Result<()> {
        const KEYS: Keys<4> = ["id", "args", "ann", "defines"];
        let object = self.lexer.position();
        let (mut predicate, mut arguments, mut strength) = (None, None, Strength::default());
        self.arguments.clear();
        self.object(KEYS, |reader, index| match KEYS[index] {
            "id" => {
                let at = reader.lexer.position();
                predicate = Some((reader.builder.predicate(&string(&reader.lexer)?, at)?, at));
                reader.lexer.advance()
            }
            "args" => reader.list(Self::argument).map(|()| arguments = Some(())),
            "ann" => reader.notes("").map(|read| strength = read),
            _ => reader.lexer.skip(),
        })?;
        let (predicate, at) = required(predicate, "id", object)?;
        required(arguments, "args", object)?;
        self.builder.constrain(predicate, &self.arguments, strength, at)
    }

    fn argument(&mut self) -> Result<()> {
        let at = self.lexer.position();
        let value = if self.lexer.token == Token::Sign(b'[') { self.elements() } else { self.atom() }?;
        self.arguments.push((value, at));
        Ok(())
    }

    /// The annotations of a constraint, or of the declaration of `owner`.
    fn notes(&mut self, owner: &str) -> Result<Strength> {
        let mut strength = Strength::default();
        self.list(|reader| {
            let Annotation { at, form: Form::Call(name, mut arguments) } = reader.annotation(0)? else { return Ok(()) };
            match reader.builder.warnings.purpose(&name, at) {
                Purpose::OutputArray => reader.index_sets.extend(arguments.pop().map(|sets| (owner.into(), sets))),
                Purpose::Strength(asked) => strength = asked,
                Purpose::Output | Purpose::None => {}
            }
            Ok(())
        })?;
        Ok(strength)
    }

    fn annotation(&mut self, depth: usize) -> Result<Annotation> {
        const KEYS: Keys<4> = ["id", "args", "set", "string"];
        let at = self.lexer.position();
        let form = match self.lexer.token {
            Token::Text => Form::Call(self.owned_string()?, Vec::new()),
            Token::Sign(b'[') => Form::List(self.annotations(depth)?),
            Token::Sign(b'{') => {
                let (mut name, mut arguments, mut literal) = (None, Vec::new(), None);
                self.object(KEYS, |reader, index| match KEYS[index] {
                    "id" => reader.owned_string().map(|read| name = Some(read)),
                    "args" => reader.annotations(depth).map(|read| arguments = read),
                    "set" => reader.ranges().map(|set| literal = Some(Form::Value(set.into()))),
                    _ => reader.lexer.skip().map(|()| literal = Some(Form::Text)),
                })?;
                required(name.map(|name| Form::Call(name, arguments)).or(literal), "id", at)?
            }
            _ => Form::Value(self.atom()?),
        };
        Ok(Annotation { at, form })
    }

    fn annotations(&mut self, depth: usize) -> Result<Vec<Annotation>> {
        let (depth, mut items) = (deeper(depth, self.lexer.position())?, Vec::new());
        self.list(|reader| reader.annotation(depth).map(|item| items.push(item)))?;
        Ok(items)
    }

    fn owned_string(&mut self) -> Result<String> {
        let text = string(&self.lexer)?.into_owned();
        self.lexer.advance().map(|()| text)
    }

    fn output(&mut self) -> Result<()> {
        let (at, name) = (self.lexer.position(), self.owned_string()?);
        let value = self.builder.lookup(&name, at)?.clone();
        self.builder.output(&name, value, self.index_sets.get(&name), at)
    }

    fn solve(mut self) -> Result<Model> {
        let at = self.lexer.position();
        let [method, objective, annotations] = self.marks(["method", "objective", "ann"])?;
        let objective = self.visit(objective, Self::atom)?;
        let annotations = self.visit(annotations, |reader| reader.annotations(0))?.unwrap_or_default();
        self.lexer.rewind(required(method, "method", at)?)?;
        let goal = match &*string(&self.lexer)? {
            "satisfy" if objective.is_some() => return Err(Fault::new(at, "the method `satisfy` has no `objective`")),
            "satisfy" => Goal::Satisfy,
            "minimize" => Goal::Minimize(required(objective, "objective", at)?),
            "maximize" => Goal::Maximize(required(objective, "objective", at)?),
            _ => return Err(self.lexer.expected("`satisfy`, `minimize` or `maximize`")),
        };
        self.builder.finish(goal, &annotations, at)
    }
}
