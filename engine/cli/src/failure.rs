//! How the command ends, when it ends badly.

use std::io::{self, Write};

use serde_json::{Value, json};
use tenon_text::Diagnostic;

use crate::progress::Shared;

/// The exit status of the process.
#[derive(Clone, Copy)]
pub(crate) enum Exit {
    Answer = 0,
    Failure = 1,
    BadInput = 2,
    NoAnswer = 3,
}

pub(crate) enum Failure {
    /// The user's file is at fault.
    Input(Box<Diagnostic>),
    /// The user's flags are at fault.
    Usage(&'static str),
    /// A library, a plugin, a setting or a folder that the command line names is at fault.
    Argument(String),
    /// Standard output cannot be written.
    Output(io::Error),
    /// The disk, the system or Tenon is at fault.
    Runtime(String),
}

impl Failure {
    /// Tells the user on standard error.
    pub fn report(&self) -> Exit {
        let (exit, message) = match self {
            // Whoever was reading has all that they wanted.
            Self::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => return Exit::Answer,
            Self::Input(diagnostic) => (Exit::BadInput, diagnostic.to_string()),
            Self::Usage(_) | Self::Argument(_) => (Exit::BadInput, self.cause()),
            Self::Output(_) | Self::Runtime(_) => (Exit::Failure, self.cause()),
        };
        note(&format!("error: {message}"));
        exit
    }

    /// Tells the user, and if `is_json` also the program that reads standard output.
    pub fn report_as(&self, is_json: bool) -> Exit {
        if is_json {
            _ = writeln!(io::stdout(), "{{\"ok\": false, \"error\": {}}}", self.to_json());
        }
        self.report()
    }

    /// The `error` of an answer in JSON.
    pub fn to_json(&self) -> Value {
        if let Self::Input(diagnostic) = self { fault_to_json(diagnostic) } else { json!({"message": self.cause()}) }
    }

    pub fn cause(&self) -> String {
        match self {
            Self::Input(diagnostic) => diagnostic.cause.clone(),
            Self::Usage(cause) => (*cause).to_owned(),
            Self::Output(error) => format!("the answer cannot be written: {error}"),
            Self::Argument(cause) | Self::Runtime(cause) => cause.clone(),
        }
    }
}

/// The faults that were found together with the first are listed under `further`.
pub(crate) fn fault_to_json(diagnostic: &Diagnostic) -> Value {
    let alone = |diagnostic: &Diagnostic| {
        let mut error = json!({"message": diagnostic.cause, "file": diagnostic.file});
        if let Some(position) = diagnostic.position {
            (error["line"], error["column"]) = (json!(position.line), json!(position.column));
        }
        if let Some(mend) = &diagnostic.mend {
            error["help"] = json!(mend);
        }
        error
    };
    let mut error = alone(diagnostic);
    if diagnostic.further().next().is_some() {
        error["further"] = diagnostic.further().map(alone).collect();
    }
    error
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Input(Box::new(diagnostic))
    }
}

impl From<tenon_network::Error> for Failure {
    fn from(error: tenon_network::Error) -> Self {
        match error {
            tenon_network::Error::Unsuitable(cause) => Self::Argument(cause),
            error => Self::Runtime(error.to_string()),
        }
    }
}

/// Writes a line to standard error. If that fails, there is nowhere left to say so.
pub(crate) fn note(line: &str) {
    _ = Shared(io::stderr()).write_all(format!("{line}\n").as_bytes());
}
