//! What is wrong with a statement.

use tenon_limits::{Limit, LimitError, TIME_IS_UP};
use tenon_text::{closest, quoted};

pub(crate) type Result<T, E = Box<Fault>> = std::result::Result<T, E>;

#[derive(Clone, Debug)]
pub(crate) struct Fault {
    /// The offset in the text of the statement.
    pub at: usize,
    pub cause: String,
    pub mend: Option<String>,
    /// The name that is not declared, if that is the cause.
    pub undeclared: Option<String>,
    /// Whether the cause is an integer outside the supported range.
    pub is_overflow: bool,
}

/// One fault or more.
pub(crate) struct Faults(pub Vec<Fault>);

impl From<Box<Fault>> for Faults {
    fn from(fault: Box<Fault>) -> Self {
        Self(vec![*fault])
    }
}

pub(crate) fn fault(at: usize, cause: impl Into<String>) -> Box<Fault> {
    Box::new(Fault { at, cause: cause.into(), mend: None, undeclared: None, is_overflow: false })
}

/// `what` is a plural.
pub(crate) fn unsupported(at: usize, what: &str) -> Box<Fault> {
    fault(at, format!("{what} are not supported in this version of Tenon"))
}

pub(crate) fn interrupted(at: usize) -> Box<Fault> {
    fault(at, TIME_IS_UP)
}

pub(crate) fn undeclared(at: usize, name: &str) -> Box<Fault> {
    Box::new(Fault { undeclared: Some(name.into()), ..*fault(at, format!("{} is not declared", quoted(name))) })
}

impl Fault {
    pub fn mend(mut self: Box<Self>, mend: impl Into<String>) -> Box<Self> {
        self.mend = Some(mend.into());
        self
    }

    /// Suggests the known name that `written` is probably a slip for. Changes nothing if there is none.
    pub fn suggesting<'a>(self: Box<Self>, written: &str, known: impl IntoIterator<Item = &'a str>) -> Box<Self> {
        match closest(written, known) {
            Some(name) => self.mend(format!("did you mean `{name}`?")),
            None => self,
        }
    }

    /// Moves a fault that lies in another text to `at`, and says where it came from.
    pub fn within(mut self: Box<Self>, context: &str, at: usize) -> Box<Self> {
        if !self.cause.starts_with("in ") {
            self.cause = format!("in {context}: {}", self.cause);
        }
        self.at = at;
        self
    }
}

/// Gives an error of the network, or a limit, its place.
pub(crate) trait Located<T> {
    fn at(self, at: usize) -> Result<T>;
}

impl<T> Located<T> for Result<T, LimitError> {
    #[inline]
    fn at(self, at: usize) -> Result<T> {
        self.map_err(|error| fault(at, error.to_string()))
    }
}

impl<T> Located<T> for tenon_network::Result<T> {
    fn at(self, at: usize) -> Result<T> {
        self.map_err(|error| match error {
            tenon_network::Error::Limit(error) if error.limit() == Limit::Nesting => {
                fault(at, error.to_string()).mend("give a part of it a variable")
            }
            tenon_network::Error::Interrupted => interrupted(at),
            tenon_network::Error::OutOfRange(_) => {
                Box::new(Fault { is_overflow: true, ..*fault(at, error.to_string()) })
            }
            _ => fault(at, error.to_string()),
        })
    }
}
