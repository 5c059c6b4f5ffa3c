//! Faults of a file whose name only the outermost reader knows.

use std::io;

use tenon_text::{Diagnostic, Position, ReadError};

/// Boxed, so that the results of the lexer stay small.
pub(crate) struct Fault(Box<ReadError>);

pub(crate) type Result<T> = std::result::Result<T, Fault>;

impl Fault {
    #[cold]
    pub fn new(at: Position, cause: impl ToString) -> Self {
        Self::diagnostic(at, cause).into()
    }

    /// A fault to which a mend can still be added.
    pub fn diagnostic(at: Position, cause: impl ToString) -> Diagnostic {
        Diagnostic::new("", cause.to_string()).at(at)
    }

    pub fn in_file(mut self, name: &str) -> ReadError {
        if let ReadError::Invalid(diagnostic) = &mut *self.0 {
            diagnostic.file = name.into();
        }
        *self.0
    }
}

impl From<Diagnostic> for Fault {
    fn from(diagnostic: Diagnostic) -> Self {
        Self(Box::new(diagnostic.into()))
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        Self(Box::new(error.into()))
    }
}

/// Gives a place to an error of the network.
pub(crate) trait At<T> {
    fn at(self, position: Position) -> Result<T>;
}

impl<T> At<T> for tenon_network::Result<T> {
    fn at(self, position: Position) -> Result<T> {
        self.map_err(|error| Fault::new(position, error))
    }
}
