//! What can go wrong.

use tenon_domains::MAX_INT;

/// The result of a call that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call failed. A call that fails leaves the network as it was, and usable.
///
/// A network with no solution is no error: that is an answer.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A handle outlived its variable, or belongs to another network.
    #[error("the variable was removed, or belongs to another network")]
    UnknownVariable,
    /// A handle outlived its constraint, or belongs to another network.
    #[error("the constraint was retracted, or belongs to another network")]
    UnknownConstraint,
    /// A handle outlived its component type, attribute or port, or belongs to another network.
    #[error("the component type or its field was removed, or belongs to another network")]
    UnknownComponent,
    /// A variable or a constraint already has this name.
    #[error("the name `{0}` is already in use")]
    NameInUse(String),
    /// An integer is beyond what a variable can hold.
    #[error("{0} is outside the supported range of integers, -{MAX_INT}..{MAX_INT}")]
    OutOfRange(String),
    /// Something is deeper or larger than a [`Limit`](tenon_limits::Limit) allows.
    #[error(transparent)]
    Limit(#[from] tenon_limits::LimitError),
    /// The [time limit](tenon_limits::Limits::time_limit) came before the end of a call that has no partial result.
    #[error("{}", tenon_limits::TIME_IS_UP)]
    Interrupted,
    /// [`Network::pop`](crate::Network::pop) was called with no `push` to match it.
    #[error("there is no `push` for this `pop` to undo")]
    NothingToPop,
    /// An argument does not fit what it was passed to.
    #[error("{0}")]
    Invalid(String),
    /// The [`Algorithm`](crate::Algorithm) that was asked for cannot search this network.
    #[error("{0}")]
    Unsuitable(String),
    /// A pattern is malformed, or uses what a regular language cannot hold.
    #[error("{cause}")]
    #[non_exhaustive]
    Pattern {
        /// The bytes of the pattern that are at fault.
        span: std::ops::Range<usize>,
        /// What is wrong there.
        cause: String,
    },
    /// A [`Procedure`](crate::Procedure) failed or panicked.
    #[error("the procedure `{name}` failed: {cause}")]
    #[non_exhaustive]
    Procedure {
        /// The procedure's name.
        name: String,
        /// What it said.
        cause: String,
    },
    /// A plugin could not be loaded, was called wrongly, or failed.
    #[error(transparent)]
    Plugin(#[from] crate::PluginError),
    /// A network could not be saved or opened.
    #[error(transparent)]
    File(#[from] crate::FileError),
    /// Search found an assignment that violates the constraint named here. It is a fault in Tenon, or in user code
    /// that does not give the same result for the same input.
    #[error("search found an assignment that violates {0}, and it was withheld")]
    WrongSolution(String),
}

impl Error {
    pub(crate) fn object_by_index() -> Self {
        Self::Invalid("an object cannot be chosen by a variable index or a condition; choose among attributes".into())
    }

    pub(crate) fn values_of_algebraic() -> Self {
        Self::Invalid("algebraic values cannot be listed; the basis describes them".into())
    }

    /// Recovers an error that travelled through the kernel.
    pub(crate) fn from_fault(fault: tenon_kernel::Fault) -> Self {
        fault.downcast().map_or_else(|other| Self::Invalid(other.to_string()), |error| *error)
    }
}
