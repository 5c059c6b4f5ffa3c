//! Reading whole files, with all their faults.

use std::io::{self, BufRead};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use tenon_text::{Diagnostic, Input, ReadError, quoted};

use super::{Editor, Session};
use crate::fault::{Faults, fault};
use crate::names::Entry;
use crate::syntax::{Edit, Name, Statement, parse_statement, words};
use crate::{Source, Statements};

/// Reading stops after this many faults.
const MAX_FAULTS: usize = 20;
const MAX_INCLUDES: usize = 64;

/// The reading of one file, and of those that it includes.
#[derive(Default)]
struct Reading {
    /// The files that are open, outermost first: the real path of each, and its name.
    open: Vec<(PathBuf, String)>,
    finished: FxHashSet<PathBuf>,
    faults: Vec<Diagnostic>,
    /// The words of declarations that failed. That they are unknown later is no news.
    doubtful: FxHashSet<String>,
    /// A file could not be read, so any name may be missing.
    is_incomplete: bool,
    has_objective: bool,
    is_alone: bool,
}

impl Session {
    /// Reads a model. Files that it includes are looked for beside the one that `input` is named after.
    ///
    /// A saved network is recognised by its content, and takes the place of all that the session held.
    ///
    /// The error holds every fault that was found.
    pub fn load(mut self, mut input: Input) -> Result<Self, ReadError> {
        if Self::is_saved(&String::from_utf8_lossy(input.fill_buf()?)) {
            return self.open(input);
        }
        let mut reading = Reading { is_alone: self.pushed.is_empty(), ..Reading::default() };
        let path = Path::new(input.name()).canonicalize().unwrap_or_default();
        Editor { network: &mut self.network, state: &mut self.state, settings: &self.settings }.read(
            input,
            path,
            &mut reading,
        )?;
        if !reading.is_incomplete && reading.faults.len() < MAX_FAULTS {
            let unused = self.unused_gifts().filter(|(name, _)| !reading.doubtful.contains(*name));
            reading.faults.extend(unused.map(|(_, fault)| fault).take(MAX_FAULTS));
            let missing = self.missing_targets().into_iter().filter(|(name, _)| !reading.doubtful.contains(*name));
            reading.faults.extend(missing.map(|(_, fault)| fault).take(MAX_FAULTS));
        }
        Diagnostic::together(reading.faults).map_or(Ok(self), |faults| Err(faults.into()))
    }

    /// Fails if a value was given for a constant that no statement has declared.
    pub fn check_given(&self) -> Result<(), Diagnostic> {
        Diagnostic::together(self.unused_gifts().map(|(_, fault)| fault).take(MAX_FAULTS)).map_or(Ok(()), Err)
    }

    fn unused_gifts(&self) -> impl Iterator<Item = (&String, Diagnostic)> {
        self.state.given.0.iter().filter(|(_, gift)| !gift.is_used).map(|(name, gift)| {
            let entries = self.state.scope.names.entries.iter();
            let constants = entries.filter(|(_, entry)| matches!(entry, Entry::Constant(_))).map(|(name, _)| &**name);
            let mut fault = gift.origin.clone();
            fault.cause = format!("the model declares no constant {}", quoted(name));
            (name, fault.with_mend(format!("declare it with `const {name};`")).suggesting(name, constants))
        })
    }
}

impl Editor<'_> {
    /// `include` as a statement of the shell.
    pub(super) fn include_alone(&mut self, path: &Name, source: &Source) -> Result<(), Diagnostic> {
        let mut reading = Reading::default();
        self.include(path, source, &mut reading).map_err(|faults| faults.shown(source))?;
        Diagnostic::together(reading.faults).map_or(Ok(()), Err)
    }

    fn read(&mut self, mut input: Input, path: PathBuf, reading: &mut Reading) -> io::Result<()> {
        let mut statements = Statements::new(input.name());
        reading.open.push((path.clone(), input.name().into()));
        // The bytes since the last statement, and how many of them were there at the last look for its end.
        let (mut pending, mut searched) = (0, 0);
        while reading.faults.len() < MAX_FAULTS {
            // An open comment or string is scanned anew at each look, so the looks grow rarer.
            if pending >= searched + searched / 2 {
                searched = pending;
                if let Some(source) = statements.take() {
                    self.read_statement(&source, reading);
                    (pending, searched) = (0, 0);
                    continue;
                }
            }
            match input.fill_buf().map_err(ReadError::from) {
                Ok([]) | Err(ReadError::Invalid(_)) if pending > searched => searched = 0,
                Ok([]) => {
                    statements.take_rest().inspect(|source| self.read_statement(source, reading));
                    break;
                }
                Ok(text) => {
                    let length = text.len();
                    statements.push(&String::from_utf8_lossy(text));
                    input.consume(length);
                    pending += length;
                }
                Err(ReadError::Io(error)) => return Err(error),
                Err(ReadError::Invalid(fault)) => {
                    reading.faults.push(fault);
                    reading.is_incomplete = true;
                    break;
                }
            }
        }
        reading.open.pop();
        reading.finished.insert(path);
        Ok(())
    }

    fn read_statement(&mut self, source: &Source, reading: &mut Reading) {
        self.state.effort.reset();
        match self.run(source, reading) {
            Ok(()) => self.state.note_warning(source),
            Err(Faults(faults)) => {
                self.state.effort.undefined = None;
                let is_news = |name: &String| !reading.is_incomplete && !reading.doubtful.contains(name);
                // A fault is left out only if an earlier one explains it.
                let news = faults.iter().filter(|fault| fault.undeclared.as_ref().is_none_or(is_news));
                reading.faults.extend(news.map(|fault| source.diagnostic(fault)).collect::<Vec<_>>());
                let mut words = words(source.text()).peekable();
                if words.peek().is_some_and(|first| first != "constraint") {
                    reading.doubtful.extend(words.map(Into::into));
                } else {
                    // Its name, and all that a missing `;` has joined to it.
                    let name = words.nth(1).into_iter();
                    let joined = words.skip_while(|word| {
                        !matches!(&**word, "var" | "event" | "const" | "type" | "use" | "function" | "component")
                    });
                    reading.doubtful.extend(name.chain(joined).map(Into::into));
                }
            }
        }
        if reading.is_alone {
            self.state.scope.commit();
        }
    }

    fn run(&mut self, source: &Source, reading: &mut Reading) -> Result<(), Faults> {
        match parse_statement(source.text())? {
            (at, Statement::Edit(edit @ Edit::Import(_))) => {
                self.edit(&edit, at, source).inspect_err(|_| reading.is_incomplete = true)
            }
            (at, Statement::Edit(edit)) => {
                let is_objective = matches!(edit, Edit::Minimize(_) | Edit::Maximize(_));
                if is_objective && reading.has_objective && self.network.has_objective() {
                    Err(fault(at, "the model already has an objective").mend("add the two up, with weights"))?;
                }
                reading.has_objective |= is_objective;
                self.edit(&edit, at, source)
            }
            (_, Statement::Include(path)) => {
                self.include(&path, source, reading).inspect_err(|_| reading.is_incomplete = true)
            }
            (at, Statement::Command(_)) => Err(fault(at, "this statement belongs to the shell, not to a model")
                .mend("leave it out, or run the file with `tenon shell < FILE`"))?,
        }
    }

    /// A file that this reading has already included is not read again.
    fn include(&mut self, Name { at, text }: &Name, source: &Source, reading: &mut Reading) -> Result<(), Faults> {
        let path = Path::new(source.file()).parent().unwrap_or(Path::new("")).join(&**text);
        let refused = |cause: &str| fault(*at, format!("`{}` cannot be included: {cause}", path.display()));
        let real = path.canonicalize().map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => refused("no such file").mend("a path is relative to the file that includes it"),
            _ => refused(&error.to_string()),
        })?;
        if let Some(first) = reading.open.iter().position(|open| open.0 == real) {
            let names: Vec<&str> = reading.open[first..].iter().map(|open| &*open.1).collect();
            Err(refused(&format!("that makes a cycle: {} -> {}", names.join(" -> "), names[0])))?;
        } else if reading.open.len() >= MAX_INCLUDES {
            Err(refused(&format!("includes nest more than {MAX_INCLUDES} deep")))?;
        } else if !real.is_file() {
            Err(refused("it is not a plain file"))?;
        } else if !reading.finished.contains(&real) {
            let input = Input::open(&path).map_err(|fault| refused(&fault.cause))?;
            self.read(input, real, reading).map_err(|error| refused(&error.to_string()))?;
        }
        Ok(())
    }
}
