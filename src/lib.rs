//! Tenon is a constraint engine that learns from conflicts like a closed solver, and stays open: your own code acts
//! as constraints, and variables, values and constraints come and go while it runs.
//!
//! ```
//! use tenon::{Consistency, Network, Status};
//!
//! let mut net = Network::new();
//! let design = net.int("design", 0..=30)?;
//! let build = net.int("build", 0..=30)?;
//! net.post((design + 5).le(build))?;
//! net.post(design.ge(4))?;
//!
//! let rush = net.post(build.le(8))?;
//! assert_eq!(net.propagate()?, Consistency::Unsatisfiable);
//! net.retract(rush)?;
//!
//! net.minimize(build)?;
//! let answer = net.solve()?;
//! assert_eq!((answer.status(), answer.objective()), (Status::Optimal, Some(9)));
//! # Ok::<(), tenon::Error>(())
//! ```
//!
//! Start at [`Network`]. Constraints are [`Expr`]essions, entries of the library ([`constraint`]), or a [`Procedure`]
//! of your own.

pub mod ccl;

pub use tenon_limits::{Limit, LimitError, Limits};
pub use tenon_network::{Algebraic, AlgebraicBool, Basis, MonomialOrder, Operand};
pub use tenon_network::{Algorithm, ArcConsistency};
pub use tenon_network::{
    Allen, Answer, AnyVar, Argument, Arguments, Cancel, Comparator, Conflict, Consistency, Constraint, Domain, Error,
    Event, Explain, Expr, Failure, FileError, IntSet, Language, MAX_INT, MIN_INT, MethodStatistics, Network, Object,
    Options, Phase, Plugin, PluginError, Possible, Procedure, Real, RealSet, Restarts, Result, Scalar, Scope, Solution,
    Starts, Statistics, Status, Strategy, Symbol, Tuple, Type, Value, ValueChoice, Var, VariableChoice, Window,
    constraint, for_all, forbidden, procedure, table,
};
pub use tenon_network::{Attribute, Binder, Component, Description, Field, FieldDomain, Instance, Port};

#[cfg(doctest)]
#[doc = include_str!("../docs/classic.md")]
struct ClassicPage;

#[cfg(doctest)]
#[doc = include_str!("../docs/application-tutorial.md")]
struct ApplicationTutorial;

#[cfg(doctest)]
#[doc = include_str!("../docs/planner-tutorial.md")]
struct PlannerTutorial;

#[cfg(doctest)]
#[doc = include_str!("../docs/strings.md")]
struct StringsPage;

#[cfg(doctest)]
#[doc = include_str!("../docs/preferences.md")]
struct PreferencesPage;

#[cfg(doctest)]
#[doc = include_str!("../docs/api.md")]
struct ApiPage;

#[cfg(doctest)]
#[doc = include_str!("../docs/reals.md")]
struct RealsPage;

#[cfg(doctest)]
#[doc = include_str!("../docs/limits.md")]
struct LimitsPage;

#[cfg(doctest)]
#[doc = include_str!("../docs/time.md")]
struct TimePage;

#[cfg(doctest)]
#[doc = include_str!("../docs/ccl-networks.md")]
struct CclNetworksPage;
