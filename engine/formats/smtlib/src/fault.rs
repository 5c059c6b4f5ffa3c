//! What can go wrong, in reading and in solving.

use tenon_text::{Diagnostic, Position};

/// Why a question of a script got no answer, not even `unknown`.
#[derive(Debug)]
pub enum Error {
    /// The script is at fault.
    Input(Box<Diagnostic>),
    /// The engine failed.
    Engine(tenon_network::Error),
}

/// A fault at a byte of a text that only the outermost caller knows.
#[derive(Debug)]
pub(crate) struct Fault {
    offset: usize,
    cause: String,
    mend: Option<String>,
}

pub(crate) type Result<T, E = Fault> = std::result::Result<T, E>;

impl Fault {
    #[cold]
    pub fn new(offset: usize, cause: impl Into<String>) -> Self {
        Self { offset, cause: cause.into(), mend: None }
    }

    pub fn with_mend(self, mend: impl Into<String>) -> Self {
        Self { mend: Some(mend.into()), ..self }
    }

    /// Suggests the known name that `written` is probably a slip for.
    pub fn suggesting<'a>(self, written: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        match tenon_text::closest(written, known) {
            Some(name) => self.with_mend(format!("did you mean `{name}`?")),
            None => self,
        }
    }

    pub fn located(self, file: &str, text: &str) -> Diagnostic {
        let position = Position::START.after(&text.as_bytes()[..self.offset]);
        let mut diagnostic = Diagnostic::new(file, self.cause).at(position).with_source(text.as_bytes());
        diagnostic.mend = self.mend;
        diagnostic
    }
}

/// Why a term has no meaning that the engine can use.
pub(crate) enum Stop {
    Input(Fault),
    /// The script is right, but too much for the engine: the answer is `unknown`, for this cause.
    Limit(String),
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Self {
        Self::Input(fault)
    }
}

impl From<tenon_network::Error> for Stop {
    fn from(error: tenon_network::Error) -> Self {
        Self::Limit(error.to_string())
    }
}
