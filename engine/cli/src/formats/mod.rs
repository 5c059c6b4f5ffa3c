//! The languages that the command reads. A further one is a module here and a line in [`FORMATS`].

mod ccl;
pub(crate) mod flatzinc;
mod structure;

use std::ffi::OsStr;
use std::io::{self, BufRead};
use std::ops::ControlFlow;
use std::path::Path;

use tenon_network::{Answer, Explain, Options};
use tenon_text::{Diagnostic, Input, ReadError};

pub(crate) use self::structure::{Conflict, Graph, Link, Member};
use crate::failure::Failure;
use crate::print::Binding;

const FORMATS: &[Format] = &[ccl::FORMAT, flatzinc::FORMAT];

pub(crate) struct Format {
    name: &'static str,
    /// In lower case.
    extensions: &'static [&'static str],
    /// Whether a text that starts so, after any white space, is in this format.
    recognises: fn(&str) -> bool,
    /// Validates a file, and says in a few words what it holds.
    pub check: fn(Input) -> Result<String, ReadError>,
    /// Reads a problem.
    pub load: fn(Input) -> Result<Box<dyn Model>, ReadError>,
}

pub(crate) struct Solution<'s, 'a> {
    /// Called only if the solution is to be printed.
    pub bindings: &'s dyn Fn() -> Vec<Binding<'a>>,
    pub objective: Option<i64>,
}

/// A problem that has been read.
pub(crate) trait Model {
    /// What the problem calls itself; empty if it has no name.
    fn name(&self) -> &str;

    /// Whether it has an objective, so that each solution is better than the one before.
    fn optimises(&self) -> bool {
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

    fn graph(&self) -> Result<Graph, Failure>;
}

/// Opens `path`, or standard input for `-`, and gives it to `reader` with its format.
pub(crate) fn read<T>(path: &Path, reader: impl FnOnce(&Format, Input) -> Result<T, ReadError>) -> Result<T, Failure> {
    open(path, |mut input| reader(format_of(path, &mut input)?, input))
}

/// Opens `path`, or standard input for `-`, and gives it to `reader`.
pub(crate) fn open<T>(path: &Path, reader: impl FnOnce(Input) -> Result<T, ReadError>) -> Result<T, Failure> {
    let from_pipe = path == Path::new("-");
    let input = if from_pipe { Input::new("<stdin>", io::stdin()) } else { Input::open(path)? };
    let name = input.name().to_owned();
    reader(input).map_err(|error| match error {
        ReadError::Io(error) => Failure::Runtime(format!("{name} cannot be read: {error}")),
        // Only a plain file can be read a second time, for the line to show.
        ReadError::Invalid(diagnostic) => match (!from_pipe && path.is_file()).then(|| Input::open(path)) {
            Some(Ok(source)) => diagnostic.with_source(source).into(),
            _ => diagnostic.into(),
        },
    })
}

fn format_of(path: &Path, input: &mut Input) -> Result<&'static Format, ReadError> {
    let extension = path.extension().and_then(OsStr::to_str).unwrap_or_default().to_ascii_lowercase();
    if let Some(format) = FORMATS.iter().find(|format| format.extensions.contains(&&*extension)) {
        return Ok(format);
    }
    let head = String::from_utf8_lossy(input.fill_buf()?).into_owned();
    FORMATS.iter().find(|format| (format.recognises)(head.trim_start())).ok_or_else(|| {
        let known: Vec<_> =
            FORMATS.iter().map(|format| format!("{} (.{})", format.name, format.extensions.join(", ."))).collect();
        let fault = Diagnostic::new(input.name(), "the format cannot be told from the name or the content");
        fault.with_mend(format!("Tenon reads {}", known.join(", "))).into()
    })
}
