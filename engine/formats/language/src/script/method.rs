//! One method of a function: its scripts are compiled once, and run for each call.

use std::sync::Arc;

use rhai::{AST, Dynamic, EvalAltResult, ImmutableString, ParseErrorType, Scope};
use tenon_sdk::dynamic::{Input, Output};
use tenon_sdk::{Form, Method};
use tenon_text::{Position, quoted};

use super::engine::{self, ENGINE, MAX_OPERATIONS, MAX_TIME, NO_VALUE, NoValue};
use super::{Origin, results, scalar_at};
use crate::fault::{Fault, Result, fault};
use crate::syntax::{Body, FunctionSyntax, MethodSyntax, Script, Shape};
use crate::value::Value;

/// What the methods of one function share.
pub(super) struct Context<'a> {
    pub function: &'a FunctionSyntax<'a>,
    pub origin: &'a Origin,
    /// The constants that its scripts name, and all that they could.
    pub constants: &'a [(String, Value)],
    pub visible: &'a [(&'a str, &'a Value)],
}

/// The names that the scripts of one method see.
struct Variables {
    constants: Vec<(ImmutableString, Dynamic)>,
    arguments: Vec<ImmutableString>,
}

struct Compiled {
    tree: AST,
    variables: Arc<Variables>,
    code: Box<str>,
    file: Arc<str>,
    start: Position,
}

impl Context<'_> {
    pub fn compile(&self, name: &str, MethodSyntax { gives, reads, body }: &MethodSyntax) -> Result<Method> {
        // A parameter hides a constant also where the method does not read it.
        let is_visible = |name: &str| {
            name != super::VALUE && !self.function.parameters.iter().any(|parameter| parameter.0.text == name)
        };
        let constants = self.constants.iter().filter(|(name, _)| is_visible(name));
        let constants = constants.map(|(name, value)| (name.into(), engine::constant(value)));
        let variables = Arc::new(Variables {
            constants: constants.chain([(NO_VALUE.into(), Dynamic::from(NoValue))]).collect(),
            arguments: reads.iter().map(|(name, _)| (&*name.text).into()).collect(),
        });
        let compiled = |script| self.script(script, &variables);
        let (scalar, shape) = (scalar_at(gives, self.function)?, gives.shape);
        let reads: Vec<(&str, Form)> = reads.iter().map(|(_, port)| (&*port.name.text, form(port.shape))).collect();
        let gives = (&*gives.name.text, form(shape));
        Ok(match *body {
            Body::Whole(script) => {
                let script = compiled(script)?;
                Method::dynamic(name, &reads, gives, move |inputs: &[Input]| {
                    results::output(script.run(inputs)?, scalar, shape).map_err(|cause| script.blame(&cause, 0))
                })
            }
            Body::Ends([lower, upper]) => {
                let ends = [lower.map(compiled).transpose()?, upper.map(compiled).transpose()?];
                Method::dynamic(name, &reads, gives, move |inputs: &[Input]| -> Result<Output, String> {
                    let end = |script: &Option<Compiled>| {
                        let Some(script) = script else { return Ok(results::End::Unknown) };
                        results::end(&script.run(inputs)?, scalar).map_err(|cause| script.blame(&cause, 0))
                    };
                    Ok(results::interval(end(&ends[0])?, end(&ends[1])?, scalar))
                })
            }
        })
    }

    fn script(&self, Script { at, code }: Script, variables: &Arc<Variables>) -> Result<Compiled> {
        if code.trim().is_empty() {
            return Err(fault(at, "this script is empty").mend("write `()` for \"cannot tell\""));
        }
        let scope = variables.scope(std::iter::repeat(Dynamic::UNIT));
        let tree = ENGINE
            .compile_with_scope(&scope, code)
            .map_err(|error| self.syntax_fault(error.err_type(), at + offset(code, error.position()), &scope))?;
        let start = self.origin.start.after(&self.function.text.as_bytes()[..at - self.function.at]);
        Ok(Compiled { tree, variables: variables.clone(), code: code.into(), file: self.origin.file.clone(), start })
    }

    fn syntax_fault(&self, error: &ParseErrorType, at: usize, scope: &Scope) -> Box<Fault> {
        let is_port = |name: &str| {
            name == super::VALUE || self.function.parameters.iter().any(|parameter| parameter.0.text == name)
        };
        match error {
            ParseErrorType::VariableUndefined(name) if is_port(name) => {
                fault(at, format!("this method does not read {}", quoted(name)))
                    .mend("add it to the method's arguments, between the parentheses")
            }
            ParseErrorType::VariableUndefined(name) => {
                let unknown = fault(at, format!("{} is not known in this script", quoted(name)))
                    .mend("a script sees its arguments and earlier constants; `fn` and `|x| …` see no outer `let`")
                    .suggesting(
                        name,
                        scope.iter_raw().map(|variable| variable.0).chain(self.visible.iter().map(|x| x.0)),
                    );
                Box::new(Fault { undeclared: Some(name.clone()), ..*unknown })
            }
            ParseErrorType::Reserved(word) if word == "null" => {
                fault(at, "scripts have no `null`").mend("write `()` for \"cannot tell\", or `no_value`")
            }
            ParseErrorType::Reserved(word) if matches!(&**word, "print" | "debug" | "eval" | "import") => {
                fault(at, format!("a script cannot use `{word}`")).mend("it may only compute its result")
            }
            other => fault(at, format!("in this script: {}", sentence(other))),
        }
    }
}

impl Variables {
    fn scope(&self, arguments: impl Iterator<Item = Dynamic>) -> Scope<'static> {
        let mut scope = Scope::with_capacity(self.constants.len() + self.arguments.len());
        for (name, value) in &self.constants {
            scope.push_constant_dynamic(name.clone(), value.clone());
        }
        for (name, value) in self.arguments.iter().zip(arguments) {
            scope.push_dynamic(name.clone(), value);
        }
        scope
    }
}

impl Compiled {
    fn run(&self, inputs: &[Input]) -> Result<Dynamic, String> {
        let scope = self.variables.scope(inputs.iter().map(engine::argument));
        engine::run(&self.tree, scope).map_err(|error| {
            let mut error = *error;
            let mut position = error.take_position();
            while let EvalAltResult::ErrorInFunctionCall(_, _, inner, _) = error {
                error = *inner;
                position = Some(error.take_position()).filter(|inner| !inner.is_none()).unwrap_or(position);
            }
            let cause = match error {
                EvalAltResult::ErrorTooManyOperations(_) => format!("it took more than {MAX_OPERATIONS} operations"),
                EvalAltResult::ErrorTerminated(..) => format!("it took more than {} seconds", MAX_TIME.as_secs()),
                EvalAltResult::ErrorStackOverflow(_) => "its calls nest too deep".into(),
                EvalAltResult::ErrorRuntime(thrown, _) if thrown.is_string() => thrown.to_string(),
                other => sentence(&other),
            };
            self.blame(&cause, offset(&self.code, position))
        })
    }

    /// `cause`, with the place in the model of the first word from `offset` on.
    fn blame(&self, cause: &str, offset: usize) -> String {
        let offset = self.code.len() - self.code[offset..].trim_start().len();
        format!("{cause} (at {}:{})", self.file, self.start.after(&self.code.as_bytes()[..offset]))
    }
}

fn form(shape: Shape) -> Form {
    match shape {
        Shape::One => Form::One,
        Shape::Set => Form::Set,
        Shape::Interval => Form::Interval,
    }
}

/// Rhai's message, to follow a colon.
fn sentence(error: &impl ToString) -> String {
    let mut text = error.to_string();
    text.get_mut(..1).into_iter().for_each(str::make_ascii_lowercase);
    text
}

/// Where `position` is in `code`, in bytes.
fn offset(code: &str, position: rhai::Position) -> usize {
    let line: usize = code.split_inclusive('\n').take(position.line().unwrap_or(1) - 1).map(str::len).sum();
    line + code[line..].chars().take(position.position().unwrap_or(1) - 1).map(char::len_utf8).sum::<usize>()
}
