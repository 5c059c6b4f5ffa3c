//! From an S-expression to a term, with a stack of its own.

use rustc_hash::FxHashMap;
use tenon_network::MAX_INT;
use tenon_text::quoted;

use super::scope::{Function, Scope};
use super::syntax::{Items, Kind, Sexp};
use crate::alphabet;
use crate::fault::{Fault, Result};
use crate::operators::{self, Application};
use crate::terms::{Id, Op, Sort, Terms};

/// What remains to be done. Where a task has a number, its operands are the results from that position on.
enum Task<'n, 't> {
    Read(Sexp<'n, 't>),
    ReadEach(Items<'n, 't>),
    /// The whole application, and its head.
    Apply(Sexp<'n, 't>, Sexp<'n, 't>, usize),
    /// The names of a `let`, and its body.
    Bind(Vec<&'t str>, Sexp<'n, 't>, usize),
    Unbind(Vec<&'t str>),
    /// Gives the last result a name.
    Name(Sexp<'n, 't>),
}

pub(super) struct TermReader<'r, 'n, 't> {
    terms: &'r mut Terms,
    scope: &'r mut Scope<'t>,
    /// The last binding of a name hides the others.
    bound: FxHashMap<&'t str, Vec<Id>>,
    tasks: Vec<Task<'n, 't>>,
    results: Vec<Id>,
    /// Where each result is written.
    places: Vec<usize>,
}

impl<'r, 'n, 't> TermReader<'r, 'n, 't> {
    pub fn new(terms: &'r mut Terms, scope: &'r mut Scope<'t>) -> Self {
        Self { terms, scope, bound: FxHashMap::default(), tasks: Vec::new(), results: Vec::new(), places: Vec::new() }
    }

    /// Reads `sexp`, in which the `parameters` are bound.
    pub fn read(mut self, sexp: Sexp<'n, 't>, parameters: &[(&'t str, Id)]) -> Result<Id> {
        self.bound.extend(parameters.iter().map(|&(name, id)| (name, vec![id])));
        self.tasks.push(Task::Read(sexp));
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Read(sexp) => self.begin(sexp)?,
                Task::ReadEach(mut items) => {
                    if let Some(item) = items.next() {
                        self.tasks.push(Task::ReadEach(items));
                        self.begin(item)?;
                    }
                }
                Task::Apply(whole, head, first) => {
                    let id = self.apply(head, first)?;
                    self.results.truncate(first);
                    self.places.truncate(first);
                    self.finish(whole, id);
                }
                Task::Bind(names, body, first) => {
                    for (name, id) in names.iter().zip(self.results.drain(first..)) {
                        self.bound.entry(name).or_default().push(id);
                    }
                    self.places.truncate(first);
                    self.tasks.extend([Task::Unbind(names), Task::Read(body)]);
                }
                Task::Unbind(names) => names.iter().for_each(|name| _ = self.bound.get_mut(name).map(Vec::pop)),
                Task::Name(name) => {
                    let body = self.results[self.results.len() - 1];
                    if self.terms[body].has_parameter {
                        return Err(name.fault("a term with a parameter in it cannot be named"));
                    }
                    self.scope.define(name, Function { parameters: Vec::new(), body })?;
                }
            }
        }
        Ok(self.results[0])
    }

    fn finish(&mut self, sexp: Sexp, id: Id) {
        self.results.push(id);
        self.places.push(sexp.offset());
    }

    fn begin(&mut self, sexp: Sexp<'n, 't>) -> Result<()> {
        let id = match sexp.kind() {
            Kind::List => return self.begin_list(sexp),
            Kind::Symbol => self.apply(sexp, self.results.len())?,
            Kind::Number => self.terms.make(Op::Int(numeral(sexp)?), &[], Sort::Int, sexp.offset())?,
            Kind::String => self.terms.make(Op::Text(string(sexp)?.into()), &[], Sort::String, sexp.offset())?,
            Kind::Keyword => return Err(sexp.expected("a term")),
        };
        self.finish(sexp, id);
        Ok(())
    }

    fn begin_list(&mut self, list: Sexp<'n, 't>) -> Result<()> {
        let (mut rest, first) = (list.items(), self.results.len());
        let head = rest.next().ok_or_else(|| list.expected("a term"))?;
        match head.written() {
            "let" => {
                let [bindings, body] = rest.exactly().ok_or_else(|| list.expected("`(let ((name term) ...) term)`"))?;
                let (names, values): (Vec<_>, Vec<_>) = pairs(bindings, "`(name term)`")?.into_iter().unzip();
                self.tasks.push(Task::Bind(names, body, first));
                self.tasks.extend(values.into_iter().rev().map(Task::Read));
            }
            "!" => {
                let body = rest.next().ok_or_else(|| list.expected("`(! term :named name)`"))?;
                self.tasks.extend(names_among(rest)?.into_iter().map(Task::Name));
                self.tasks.push(Task::Read(body));
            }
            "as" => {
                let [name, _] = rest.exactly().ok_or_else(|| list.expected("`(as name Sort)`"))?;
                self.tasks.push(Task::Read(name));
            }
            "_" => self.tasks.push(Task::Apply(list, list, first)),
            // Its arguments may be no terms, and their faults would hide this one.
            "forall" | "exists" | "match" | "lambda" => return Err(refusal(head, head.written())),
            _ => self.tasks.extend([Task::Apply(list, head, first), Task::ReadEach(rest)]),
        }
        Ok(())
    }

    /// Applies `head` to the results from `first` on.
    fn apply(&mut self, head: Sexp<'n, 't>, first: usize) -> Result<Id> {
        let (arguments, places, offset) = (&self.results[first..], &self.places[first..], head.offset());
        if head.kind() == Kind::List {
            let mut items = head.items();
            let (Some("_"), Some(name)) = (items.next().map(Sexp::written), items.next()) else {
                return Err(head.expected("an operator"));
            };
            let mut application = Application { terms: self.terms, name: name.symbol()?, offset, arguments, places };
            if application.name == "char" {
                application.expect(&[])?;
                return self.terms.make(
                    Op::Text(character(head, items)?.to_string().into()),
                    &[],
                    Sort::String,
                    offset,
                );
            }
            let indices = items.map(numeral).collect::<Result<Vec<_>>>()?;
            return application.indexed(&indices)?.ok_or_else(|| refusal(name, application.name));
        }
        let name = head.symbol().map_err(|_| head.expected("an operator"))?;
        let mut application = Application { terms: self.terms, name, offset, arguments, places };
        if let Some(&id) = self.bound.get(name).and_then(|bindings| bindings.last()) {
            return application.expect(&[]).map(|()| id);
        }
        if let Some(function) = self.scope.function(name) {
            application.expect(&function.parameters)?;
            return self.terms.substitute(function.body, arguments, offset);
        }
        if let Some(id) = application.plain()? {
            return Ok(id);
        }
        // The standard has no negative numerals, but solvers read them.
        if let Some(value) = name.parse::<i64>().ok().filter(|value| (-MAX_INT..=0).contains(value)) {
            application.expect(&[])?;
            return self.terms.make(Op::Int(value), &[], Sort::Int, offset);
        }
        if operators::is_refused(name) {
            return Err(refusal(head, name));
        }
        let known = self.scope.names().chain(operators::NAMES.split(' '));
        Err(head.fault(format!("{} is not declared", quoted(name))).suggesting(name, known))
    }
}

fn refusal(sexp: Sexp, name: &str) -> Fault {
    sexp.fault(format!("the operator {} is not supported", quoted(name)))
}

/// The names that the attributes of an annotation give to its term. Other attributes do not change its meaning.
pub(super) fn names_among<'n, 't>(attributes: Items<'n, 't>) -> Result<Vec<Sexp<'n, 't>>> {
    let (mut names, mut attributes) = (Vec::new(), attributes.peekable());
    while let Some(keyword) = attributes.next() {
        if keyword.kind() != Kind::Keyword {
            return Err(keyword.expected("an attribute such as `:named`"));
        }
        let value = attributes.next_if(|value| value.kind() != Kind::Keyword);
        if keyword.written() == ":named" {
            names.push(value.ok_or_else(|| keyword.fault("`:named` needs a name"))?);
        }
    }
    Ok(names)
}

/// A list of pairs of the given `shape`, which start with different names.
pub(super) fn pairs<'n, 't>(list: Sexp<'n, 't>, shape: &str) -> Result<Vec<(&'t str, Sexp<'n, 't>)>> {
    let mut seen = rustc_hash::FxHashSet::default();
    let pair = |pair: Sexp<'n, 't>| {
        let [name, second] = pair.items().exactly().ok_or_else(|| pair.expected(shape))?;
        if !seen.insert(name.symbol()?) {
            return Err(name.fault(format!("{} is bound twice", quoted(name.written()))));
        }
        Ok((name.symbol()?, second))
    };
    list.list(shape)?.map(pair).collect()
}

pub(super) fn numeral(sexp: Sexp) -> Result<i64> {
    let written = sexp.written();
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    if is_digits(written) {
        let too_large = || sexp.fault(tenon_network::Error::OutOfRange(quoted(written)).to_string());
        written.parse().ok().filter(|&value| value <= MAX_INT).ok_or_else(too_large)
    } else if written.starts_with("#x") || written.starts_with("#b") {
        Err(sexp.fault("the sort `BitVec` is not supported"))
    } else if written.split_once('.').is_some_and(|(whole, fraction)| is_digits(whole) && is_digits(fraction)) {
        Err(sexp.fault("the sort `Real` is not supported"))
    } else {
        Err(sexp.expected("a numeral"))
    }
}

fn string(sexp: Sexp) -> Result<String> {
    let written = sexp.written();
    alphabet::unescape(&written[1..written.len() - 1])
        .map_err(|offset| Fault::new(sexp.offset() + 1 + offset, "SMT-LIB's characters end at U+2FFFF"))
}

/// The meaning of `(_ char #x41)`.
fn character(whole: Sexp, indices: Items) -> Result<char> {
    let digits = indices.exactly().and_then(|[index]| index.written().strip_prefix("#x"));
    let code = digits.and_then(|digits| u32::from_str_radix(digits, 16).ok());
    code.and_then(alphabet::character)
        .ok_or_else(|| whole.expected("a character from `(_ char #x0)` to `(_ char #x2FFFF)`"))
}
