//! The predicates of FlatZinc. Each gives a condition, so all of them have a `_reif` and an `_imp` form.

mod booleans;
mod call;
mod floats;
mod globals;
mod integers;
mod sets;

use std::fmt;

pub(crate) use call::Call;
use rustc_hash::FxHashMap;
pub(crate) use sets::subset;
use tenon_network::Expr;
use tenon_text::{Position, quoted};

use crate::fault::{Fault, Result};

/// A name, the number of arguments that the condition is about, and how to state it.
type Builtin = (&'static str, usize, fn(&mut Call) -> Result<Expr<bool>>);

/// How much propagation a constraint's annotation asks for.
#[derive(Clone, Copy, Default)]
pub(crate) enum Strength {
    #[default]
    Default,
    Bounds,
    Domain,
}

/// How a condition relates to a Boolean that follows its arguments.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reification {
    /// There is none: the condition holds.
    None,
    Equivalent,
    Implied,
}

/// One form of a builtin.
#[derive(Clone, Copy)]
pub(crate) struct Predicate {
    builtin: &'static Builtin,
    reification: Reification,
    suffix: &'static str,
}

impl Predicate {
    pub fn unreified_name(self) -> Option<&'static str> {
        (self.reification == Reification::None).then_some(self.builtin.0)
    }
}

impl fmt::Display for Predicate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.builtin.0, self.suffix)
    }
}

pub(crate) struct Builtins(FxHashMap<String, Predicate>);

impl Default for Builtins {
    fn default() -> Self {
        let relations = [integers::BUILTINS, booleans::BUILTINS, floats::BUILTINS, sets::BUILTINS, globals::BUILTINS];
        let relations = relations.into_iter().flatten().map(|builtin| (builtin, Reification::None));
        let connectives = booleans::CONNECTIVES.iter().map(|builtin| (builtin, Reification::Equivalent));
        let forms = relations.chain(connectives).flat_map(|(builtin, plain)| {
            [("", plain), ("_reif", Reification::Equivalent), ("_imp", Reification::Implied)]
                .map(|(suffix, reification)| Predicate { builtin, reification, suffix })
        });
        Self(forms.map(|predicate| (predicate.to_string(), predicate)).collect())
    }
}

impl Builtins {
    pub fn find(&self, name: &str, at: Position) -> Result<Predicate> {
        self.0.get(name).copied().ok_or_else(|| {
            let fault = Fault::diagnostic(at, format!("the predicate {} is unknown", quoted(name)));
            let fault = fault.with_mend("compile the model for Tenon, with `minizinc --solver tenon`");
            fault.suggesting(name, self.0.keys().map(String::as_str)).into()
        })
    }
}
