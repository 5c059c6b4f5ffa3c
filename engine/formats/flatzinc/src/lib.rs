//! FlatZinc, as text or as JSON, and the library that makes MiniZinc write it for Tenon. This crate is internal.
//!
//! `read` streams a file's items into a `builder`, which keeps the names and states each constraint through
//! `builtins` as an expression of a [`Network`](tenon_network::Network). Presolve and lowering are the network's.
//!
//! ```
//! use std::ops::ControlFlow;
//! use tenon_network::Options;
//! use tenon_text::Input;
//!
//! let text = "var 1..9: x :: output_var; constraint int_lin_le([2], [x], 9); solve maximize x;";
//! let mut model = tenon_flatzinc::read(Input::new("most.fzn", text.as_bytes()))?;
//! let mut best = String::new();
//! model.solve(Options::new(), false, |solution| {
//!     best = solution.to_string();
//!     ControlFlow::Continue(())
//! })?;
//! assert_eq!(best, "x = 4;\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod annotations;
mod builder;
mod builtins;
mod fault;
mod install;
mod literal;
mod model;
mod names;
mod origins;
mod output;
mod read;
mod universes;
mod value;

pub use install::install;
pub use model::{Model, Size};
pub use origins::{Item, Outline};
pub use output::{Assigned, Solution};
pub use read::{read, read_with_names};
