//! The languages that the command reads. A further one is a module here and a line in [`FORMATS`].

pub(crate) mod ccl;
pub(crate) mod flatzinc;
mod language;
mod smtlib;
mod structure;

use std::ffi::OsStr;
use std::io::{self, BufRead};
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::mpsc::{Receiver, channel};

use tenon_language::{Given, Session, objective_of};
use tenon_network::{Answer, Explain, Options, Value};
use tenon_text::{Diagnostic, Input, ReadError};

pub(crate) use self::structure::{Conflict, Graph, Link, Member};
use crate::args::{Constants, Vocabulary};
use crate::failure::Failure;
use crate::print::{Attachment, Binding, End};

/// What errors call standard input.
pub(crate) const STDIN: &str = "<stdin>";

const FORMATS: &[Format] = &[ccl::FORMAT, flatzinc::FORMAT, smtlib::FORMAT, language::FORMAT];

struct Format {
    name: &'static str,
    /// In lower case.
    extensions: &'static [&'static str],
    /// Whether a text that starts so, after any white space, is in this format.
    recognises: fn(&str) -> bool,
    reader: Reader,
}

enum Reader {
    /// For a problem that stays as it is.
    Problem {
        /// Validates a file, and says in a few words what it holds.
        check: fn(Input) -> Result<String, ReadError>,
        load: fn(Input) -> Result<Box<dyn Model>, ReadError>,
    },
    /// For CCL, which is read with an ontology.
    Document,
    /// For a network that the shell can edit. It is read into an empty session.
    Session(fn(Input, Session) -> Result<Session, ReadError>),
}

pub(crate) struct Solution<'s, 'a> {
    /// Called only if the solution is to be printed.
    pub bindings: &'s dyn Fn() -> Vec<Binding<'a>>,
    pub objective: Option<Value>,
    /// It is a box of reals that was not refuted, with no proof that a solution lies in it.
    pub is_approximate: bool,
    /// The names of the preferences that it gives up, if the problem has any.
    pub violated: &'s dyn Fn() -> Option<Vec<String>>,
    /// The reduced basis over its algebraic variables.
    pub basis: &'s [String],
}

impl<'s, 'a> Solution<'s, 'a> {
    pub fn of(solution: &'s tenon_network::Solution, bindings: &'s dyn Fn() -> Vec<Binding<'a>>) -> Self {
        Self {
            bindings,
            objective: objective_of(solution),
            is_approximate: solution.is_approximate(),
            violated: &|| None,
            basis: solution.basis(),
        }
    }

    /// One with no objective and no reals.
    pub fn plain(bindings: &'s dyn Fn() -> Vec<Binding<'a>>) -> Self {
        Self { bindings, objective: None, is_approximate: false, violated: &|| None, basis: &[] }
    }
}

/// A problem with commands of its own, whose replies take the place of the usual text.
pub(crate) trait Script {
    /// Passes on each reply. The end is `Exhausted` if every question was decided, and the answer is that of the last.
    fn run(
        &self,
        options: &Options,
        reply: &mut dyn FnMut(&str) -> io::Result<()>,
    ) -> Result<(End, Option<Answer>), Failure>;
}

/// A problem that has been read.
pub(crate) trait Model {
    /// What the problem calls itself; empty if it has no name.
    fn name(&self) -> &str;

    fn script(&self) -> Option<&dyn Script> {
        None
    }

    /// The session that it is, if it is a model of the language or a saved network.
    fn session(&mut self) -> Option<&mut Session> {
        None
    }

    /// Whether it has an objective, so that each solution is better than the one before.
    fn optimises(&self) -> bool {
        false
    }

    /// Asks that the optimal solutions follow the better and better ones, each with no objective. False if it cannot,
    /// or if they are to be counted and are a continuum, for which the best solution stands.
    fn list_optima(&mut self, _counts: bool) -> bool {
        false
    }

    /// Passes each solution to `found`, after checking it against the problem as the user stated it.
    fn solve(
        &mut self,
        options: Options,
        found: &mut dyn FnMut(Solution) -> ControlFlow<()>,
    ) -> Result<Answer, Failure>;

    /// How hard to look for a conflict unless the user says.
    fn usual_effort(&self) -> Explain {
        Explain::Minimal
    }

    /// Why there is no solution, as `proof` showed. If `options` is cancelled, it is the conflict found until then.
    fn conflict(&mut self, proof: &Answer, options: Options, effort: Explain) -> Result<Conflict, Failure>;

    /// The work of the methods of its plugins and functions so far.
    fn attachments(&self) -> Vec<Attachment> {
        Vec::new()
    }

    fn graph(&self) -> Result<Graph, Failure>;
}

/// Reads a problem.
pub(crate) fn load(path: &Path, constants: &Constants, vocabulary: &Vocabulary) -> Result<Box<dyn Model>, Failure> {
    let ontology = ccl::ontology(vocabulary.ontology.as_deref())?;
    read(path, constants, |format, input, session| match format.reader {
        Reader::Document => ccl::load(input, &ontology),
        _ if vocabulary.ontology.is_some() => Err(takes_no_ontology(format, &input)),
        Reader::Problem { load, .. } => load(input),
        Reader::Session(read) => Ok(Box::new(language::Loaded::new(read(input, session)?))),
    })
}

/// Validates a file, and says in a few words what it holds.
pub(crate) fn check(path: &Path, constants: &Constants, vocabulary: &Vocabulary) -> Result<String, Failure> {
    let ontology = ccl::ontology(vocabulary.ontology.as_deref())?;
    read(path, constants, |format, input, session| match format.reader {
        Reader::Document => ccl::check(input, &ontology),
        _ if vocabulary.ontology.is_some() => Err(takes_no_ontology(format, &input)),
        Reader::Problem { check, .. } => check(input),
        Reader::Session(read) => Ok(language::summary(&read(input, session)?)),
    })
}

fn takes_no_ontology(format: &Format, input: &Input) -> ReadError {
    let fault = Diagnostic::new(input.name(), format!("an ontology is for CCL, and this is {}", format.name));
    fault.with_mend("leave out --ontology").into()
}

/// What messages call the input at `path`.
pub(crate) fn name(path: &Path) -> String {
    if path == Path::new("-") { STDIN.into() } else { path.display().to_string() }
}

/// The session that the shell starts with. `prepared` sees it before the file does, whose queries obey its settings.
pub(crate) fn session(
    path: Option<&Path>,
    constants: &Constants,
    prepared: impl FnOnce(Session) -> Session,
) -> Result<Session, Failure> {
    let Some(path) = path.filter(|&path| path != Path::new("-")) else {
        return Ok(prepared(empty_session(given(constants)?).0));
    };
    read(path, constants, |format, input, session| match format.reader {
        Reader::Problem { .. } | Reader::Document => {
            let fault = Diagnostic::new(input.name(), format!("the shell cannot edit {}", format.name));
            Err(fault.with_mend("use `tenon solve`").into())
        }
        Reader::Session(read) => read(input, prepared(session)),
    })
}

/// It loads libraries of plugins only once one is named. If that fails, the receiver gets the failure, which is not
/// the model's fault.
fn empty_session(given: Given) -> (Session, Receiver<Failure>) {
    let (mut session, (failed, failures)) = (Session::new(), channel());
    session.give(given);
    session.offer(move || {
        crate::plugins::available().map_err(|failure| {
            let cause = failure.cause();
            _ = failed.send(failure);
            cause
        })
    });
    (session, failures)
}

fn given(constants: &Constants) -> Result<Given, Failure> {
    let mut given = Given::default();
    constants.data.iter().try_for_each(|path| open(path, |input| given.read(input)))?;
    constants.definitions.iter().try_for_each(|definition| given.define(definition))?;
    Ok(given)
}

/// Opens `path`, or standard input for `-`, and gives it to `reader` with its format.
fn read<T>(
    path: &Path,
    constants: &Constants,
    reader: impl FnOnce(&Format, Input, Session) -> Result<T, ReadError>,
) -> Result<T, Failure> {
    let given = given(constants)?;
    let (has_constants, (session, unloaded)) = (!given.is_empty(), empty_session(given));
    open(path, |mut input| match format_of(path, &mut input)? {
        Format { name, reader: Reader::Problem { .. } | Reader::Document, .. } if has_constants => {
            let fault = Diagnostic::new(input.name(), format!("{name} has no constants to be given"));
            Err(fault.with_mend("leave out -D and --data").into())
        }
        format => reader(format, input, session),
    })
    .map_err(|failure| unloaded.try_recv().unwrap_or(failure))
}

/// Opens `path`, or standard input for `-`, and gives it to `reader`.
pub(crate) fn open<T>(path: &Path, reader: impl FnOnce(Input) -> Result<T, ReadError>) -> Result<T, Failure> {
    let from_pipe = path == Path::new("-");
    let input = if from_pipe { Input::new(STDIN, io::stdin()) } else { Input::open(path)? };
    let name = input.name().to_owned();
    reader(input).map_err(|error| match error {
        ReadError::Io(error) => Failure::Runtime(format!("{name} cannot be read: {error}")),
        ReadError::Invalid(diagnostic) if diagnostic.source_line.is_some() || diagnostic.file != name => {
            diagnostic.into()
        }
        // Only a plain file can be read a second time, for the line to show.
        ReadError::Invalid(diagnostic) => match (!from_pipe && path.is_file()).then(|| Input::open(path)) {
            Some(Ok(source)) => diagnostic.with_source(source).into(),
            _ => diagnostic.into(),
        },
    })
}

fn format_of(path: &Path, input: &mut Input) -> Result<&'static Format, ReadError> {
    let extension = path.extension().and_then(OsStr::to_str).unwrap_or_default().to_ascii_lowercase();
    let head = String::from_utf8_lossy(input.fill_buf()?).into_owned();
    // `save` writes under any name.
    if Session::is_saved(&head) {
        return Ok(&language::FORMAT);
    }
    if let Some(format) = FORMATS.iter().find(|format| format.extensions.contains(&&*extension)) {
        return Ok(format);
    }
    FORMATS.iter().find(|format| (format.recognises)(head.trim_start())).ok_or_else(|| {
        let known: Vec<_> =
            FORMATS.iter().map(|format| format!("{} (.{})", format.name, format.extensions.join(", ."))).collect();
        let fault = Diagnostic::new(input.name(), "the format cannot be told from the name or the content");
        fault.with_mend(format!("Tenon reads {}, and saved networks", known.join(", "))).into()
    })
}
