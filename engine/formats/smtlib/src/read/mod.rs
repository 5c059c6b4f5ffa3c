//! Reading a script's commands.

mod scope;
mod syntax;
mod term;

use tenon_text::{Input, Position, ReadError, quoted};

use self::scope::{Function, Scope};
use self::syntax::{Items, Kind, Parser, Sexp};
use self::term::{TermReader, names_among, numeral, pairs};
use crate::fault::Result;
use crate::script::{Assertion, Check, Script, Step, Variable};
use crate::terms::{Id, Op, Sort};
use crate::walk::Walk;

const COMMANDS: &str = "assert check-sat check-sat-assuming declare-const declare-fun define-const define-fun \
    define-sort echo exit get-info get-model get-unsat-assumptions get-unsat-core get-value pop push reset \
    reset-assertions set-info set-logic set-option";

const REFUSED: &str = "declare-datatype declare-datatypes declare-sort define-fun-rec define-funs-rec get-assertions \
    get-assignment get-option get-proof assert-soft minimize maximize check-sat-using simplify eval";

/// Reads a whole script, and checks that all of it is in the fragment.
pub fn read(input: Input) -> Result<Script, ReadError> {
    let (file, text) = (input.name().to_owned(), input.into_string()?);
    let mut reader = Reader {
        text: &text,
        script: Script::default(),
        scope: Scope::default(),
        prints_success: false,
        is_checked: false,
        last_place: (0, Position::START),
    };
    reader.commands().map_err(|fault| fault.located(&file, &text))?;
    let script = reader.script;
    Ok(Script { file, text, ..script })
}

/// Whether a text that starts with `head` is a script. Of the formats, only this one starts with a comment by `;`.
pub fn recognises(head: &str) -> bool {
    head.trim_start().starts_with([';', '('])
}

struct Reader<'t> {
    text: &'t str,
    script: Script,
    scope: Scope<'t>,
    prints_success: bool,
    /// Whether the last check is about the assertions as they are now.
    is_checked: bool,
    /// An offset and its position, from which later ones are counted.
    last_place: (usize, Position),
}

impl<'t> Reader<'t> {
    fn commands(&mut self) -> Result<()> {
        let mut parser = Parser::new(self.text);
        while let Some(command) = parser.next()? {
            let mut rest = command.items();
            let name = rest.next().ok_or_else(|| command.expected("a command in parentheses"))?;
            match self.question(command, name.written(), rest.clone())? {
                Some(step) => self.script.steps.push(step),
                None => {
                    self.statement(command, name, rest)?;
                    self.script.steps.extend(self.prints_success.then(|| Step::Say("success".into())));
                }
            }
            if name.written() == "exit" {
                break;
            }
        }
        if self.script.checks.is_empty() {
            self.check(Vec::new())?;
        }
        Ok(())
    }

    /// The step for a command that has a reply, or `None` for any other.
    fn question<'n>(&mut self, command: Sexp<'n, 't>, name: &str, rest: Items<'n, 't>) -> Result<Option<Step>> {
        let bare = |step| shaped(command, name, rest.clone(), "").map(|[]| step);
        let step = match name {
            "check-sat" => bare(Step::Check(self.check(Vec::new())?))?,
            "check-sat-assuming" => {
                let [list] = shaped(command, name, rest, " (term ...)")?;
                let assume = |sexp: Sexp<'n, 't>| self.assertion(sexp, sexp.offset(), Some(sexp.written()));
                let assumptions = list.list("terms")?.map(assume).collect::<Result<_>>()?;
                Step::Check(self.check(assumptions)?)
            }
            "get-model" => bare(self.if_checked(Step::Model))?,
            "get-unsat-core" => bare(self.if_checked(Step::Core))?,
            "get-unsat-assumptions" => bare(self.if_checked(Step::Assumptions))?,
            "get-value" => {
                let [list] = shaped(command, name, rest, " (term ...)")?;
                let read = |sexp| match self.term(sexp)? {
                    id if self.script.terms[id].sort != Sort::RegLan => Ok((sexp.written().to_owned(), id)),
                    _ => Err(sexp.fault("`get-value` is not supported for a regular expression")),
                };
                let terms = list.list("terms")?.map(read).collect::<Result<_>>()?;
                self.if_checked(Step::Values(terms))
            }
            "get-info" => match shaped(command, name, rest, " :keyword")?.map(Sexp::written) {
                [":name"] => Step::Say("(:name \"Tenon\")".into()),
                [":version"] => Step::Say(format!("(:version \"{}\")", env!("CARGO_PKG_VERSION"))),
                [":error-behavior"] => Step::Say("(:error-behavior immediate-exit)".into()),
                [":reason-unknown"] => self.if_checked(Step::Reason),
                _ => Step::Say("unsupported".into()),
            },
            "echo" => match shaped(command, name, rest, " \"text\"")? {
                [text] if text.kind() == Kind::String => Step::Say(text.written().into()),
                [other] => return Err(other.expected("a string")),
            },
            _ => return Ok(None),
        };
        Ok(Some(step))
    }

    fn if_checked(&self, step: Step) -> Step {
        if self.is_checked { step } else { Step::Say(r#"(error "there is no check-sat of these assertions")"#.into()) }
    }

    /// Carries out a command that has no reply.
    fn statement<'n>(&mut self, command: Sexp<'n, 't>, head: Sexp<'n, 't>, mut rest: Items<'n, 't>) -> Result<()> {
        let name = head.written();
        match name {
            "assert" => {
                let [body] = shaped(command, name, rest, " term")?;
                let mut annotation = body.items();
                let is_annotated = annotation.next().is_some_and(|head| head.written() == "!");
                let names =
                    if is_annotated && annotation.next().is_some() { names_among(annotation)? } else { Vec::new() };
                let assertion = self.assertion(body, command.offset(), names.first().map(|name| name.written()))?;
                self.scope.context.assertion = Some(self.script.assertions.len());
                self.script.assertions.push(assertion);
            }
            "declare-const" => {
                let [constant, sort] = shaped(command, name, rest, " name Sort")?;
                self.declare(constant, sort)?;
            }
            "declare-fun" => {
                let [constant, parameters, sort] = shaped(command, name, rest, " name () Sort")?;
                if parameters.list("sorts")?.next().is_some() {
                    return Err(parameters.fault("`declare-fun` is not supported for a function with parameters"));
                }
                self.declare(constant, sort)?;
            }
            "define-const" => {
                let [constant, sort, body] = shaped(command, name, rest, " name Sort term")?;
                return self.define(constant, &[], sort, body);
            }
            "define-fun" => {
                let [function, parameters, sort, body] =
                    shaped(command, name, rest, " name ((name Sort) ...) Sort term")?;
                return self.define(function, &pairs(parameters, "`(name Sort)`")?, sort, body);
            }
            "define-sort" => {
                let [alias, parameters, sort] = shaped(command, name, rest, " name () Sort")?;
                if parameters.list("names")?.next().is_some() {
                    return Err(parameters.fault("`define-sort` is not supported for a sort with parameters"));
                }
                return self.scope.define_sort(alias, self.scope.sort(sort)?);
            }
            "push" | "pop" => {
                let is_bare = rest.clone().next().is_none();
                let count = if is_bare { 1 } else { numeral(shaped::<1>(command, name, rest, " numeral")?[0])? as u64 };
                if name == "push" {
                    self.scope.push(count);
                } else if !self.scope.pop(count) {
                    return Err(command.fault("there is no `push` for this `pop` to undo"));
                }
            }
            "reset" => {
                let [] = shaped(command, name, rest, "")?;
                (self.scope, self.prints_success) = (Scope::default(), false);
            }
            "reset-assertions" => {
                let [] = shaped(command, name, rest, "")?;
                self.scope.reset_assertions();
            }
            "exit" => return shaped(command, name, rest, "").map(|[]| ()),
            // What a script uses is checked term by term, whatever logic it names.
            "set-logic" => return shaped(command, name, rest, " name").and_then(|[logic]| logic.symbol().map(drop)),
            "set-info" | "set-option" => {
                let keyword = rest.next().filter(|keyword| keyword.kind() == Kind::Keyword);
                let keyword = keyword.ok_or_else(|| command.expected(&format!("`({name} :keyword value)`")))?;
                let is_on = rest.next().is_some_and(|value| value.written() == "true");
                match (name, keyword.written()) {
                    ("set-option", ":print-success") => self.prints_success = is_on,
                    ("set-option", ":global-declarations" | ":global-decls") => self.scope.is_global = is_on,
                    _ => {}
                }
                return Ok(());
            }
            _ if REFUSED.split(' ').any(|refused| refused == name) => {
                return Err(head.fault(format!("the command `{name}` is not supported")));
            }
            _ => {
                return Err(head
                    .fault(format!("{} is no command", quoted(name)))
                    .suggesting(name, COMMANDS.split(' ')));
            }
        }
        self.is_checked = false;
        Ok(())
    }

    fn term(&mut self, sexp: Sexp<'_, 't>) -> Result<Id> {
        TermReader::new(&mut self.script.terms, &mut self.scope).read(sexp, &[])
    }

    fn expect(&self, sexp: Sexp, id: Id, wanted: Sort) -> Result<()> {
        let found = self.script.terms[id].sort;
        if found == wanted { Ok(()) } else { Err(sexp.fault(format!("expected a term of sort {wanted}, not {found}"))) }
    }

    fn assertion(&mut self, sexp: Sexp<'_, 't>, offset: usize, name: Option<&str>) -> Result<Assertion> {
        let term = self.term(sexp)?;
        self.expect(sexp, term, Sort::Bool)?;
        let position = self.last_place.1.after(&self.text.as_bytes()[self.last_place.0..offset]);
        self.last_place = (offset, position);
        Ok(Assertion { term, name: name.map(str::to_owned), position, previous: self.scope.context.assertion })
    }

    fn declare(&mut self, name: Sexp<'_, 't>, sort: Sexp) -> Result<()> {
        let index = self.script.variables.len();
        let term = self.script.terms.make(Op::Variable(index), &[], self.scope.sort(sort)?, name.offset())?;
        self.scope.define(name, Function { parameters: Vec::new(), body: term })?;
        let previous = self.scope.context.variable.replace(index);
        self.script.variables.push(Variable { name: name.written().into(), term, previous });
        Ok(())
    }

    fn define(
        &mut self,
        name: Sexp<'_, 't>,
        parameters: &[(&'t str, Sexp)],
        sort: Sexp,
        body: Sexp<'_, 't>,
    ) -> Result<()> {
        let (mut sorts, mut bound) = (Vec::new(), Vec::new());
        for (position, &(parameter, written)) in parameters.iter().enumerate() {
            let sort = self.scope.sort(written)?;
            sorts.push(sort);
            bound
                .push((parameter, self.script.terms.make(Op::Parameter(position, sort), &[], sort, written.offset())?));
        }
        let sort = self.scope.sort(sort)?;
        let term = TermReader::new(&mut self.script.terms, &mut self.scope).read(body, &bound)?;
        self.expect(body, term, sort)?;
        self.scope.define(name, Function { parameters: sorts, body: term })
    }

    /// Adds a check of the assertions in force, and returns its index.
    fn check(&mut self, assumptions: Vec<Assertion>) -> Result<usize> {
        let (script, check) = (&self.script, Check { context: self.scope.context, assumptions });
        if script.variables_in(check.context).iter().any(|variable| script.terms[variable.term].sort == Sort::RegLan) {
            let assertions = script.assertions_of(&check);
            Walk::new(script, &script.definitions(&assertions), assertions.iter().map(|assertion| assertion.term))?;
        }
        self.script.checks.push(check);
        self.is_checked = true;
        Ok(self.script.checks.len() - 1)
    }
}

/// The arguments of a command, which must be as many as `shape` shows.
fn shaped<'n, 't, const N: usize>(
    command: Sexp,
    name: &str,
    rest: Items<'n, 't>,
    shape: &str,
) -> Result<[Sexp<'n, 't>; N]> {
    rest.exactly().ok_or_else(|| command.fault(format!("this command is written `({name}{shape})`")))
}
