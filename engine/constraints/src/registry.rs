//! The list of constraints by name, which every front end shares.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use tenon_kernel::{Lit, Solver, View};

use crate::{Argument, Arguments};

/// What a parameter takes. A Boolean is a variable over 0 and 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// An integer variable.
    Int,
    /// A Boolean variable.
    Bool,
    /// An array of integer variables.
    Ints,
    /// An array of Boolean variables.
    Bools,
    /// An integer constant.
    Constant,
    /// An array of integer constants.
    Constants,
    /// A constant set of integers.
    Set,
    /// A table with one column for each variable of the first parameter.
    Rows,
}

/// One parameter of a constraint.
#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    /// Its name in messages and in the manual.
    pub name: &'static str,
    /// What it takes.
    pub kind: Kind,
    /// The earlier array that this one must be as long as.
    pub as_long_as: Option<usize>,
}

impl Kind {
    /// A parameter of this kind.
    pub const fn named(self, name: &'static str) -> Parameter {
        Parameter { name, kind: self, as_long_as: None }
    }
}

impl Parameter {
    /// Requires this array to be as long as the parameter at `index`.
    #[must_use]
    pub const fn as_long_as(self, index: usize) -> Self {
        Self { as_long_as: Some(index), ..self }
    }
}

/// A constraint of the library. Register one with `inventory::submit!`.
#[derive(Debug)]
pub struct Definition {
    /// The name that models call it by.
    pub name: &'static str,
    /// What it means, in one sentence that uses the names of its parameters.
    pub summary: &'static str,
    /// Its parameters.
    pub parameters: &'static [Parameter],
    /// Says what is wrong with arguments that have the right kinds and lengths.
    pub validate: Option<Validate>,
    /// Whether the constraint holds for these values. It checks solutions, so it shares no code with propagation.
    pub holds: fn(&Arguments<i64>) -> bool,
    /// Posts that the literal implies the constraint.
    pub post: Post,
    /// Posts that the literal implies that the constraint does not hold.
    pub post_negation: Post,
}

type Validate = fn(&Arguments<()>) -> Result<(), String>;
type Post = fn(&mut Solver, Lit, &Arguments<View>);

inventory::collect!(Definition);

static BY_NAME: LazyLock<BTreeMap<&str, &Definition>> =
    LazyLock::new(|| inventory::iter::<Definition>().map(|definition| (definition.name, definition)).collect());

impl Definition {
    /// All constraints, in the order of their names.
    pub fn all() -> impl Iterator<Item = &'static Self> {
        BY_NAME.values().copied()
    }

    /// The constraint called `name`.
    pub fn named(name: &str) -> Option<&'static Self> {
        BY_NAME.get(name).copied()
    }

    /// Says what is wrong with arguments that have the right kinds.
    pub fn check(&self, arguments: &Arguments<()>) -> Result<(), String> {
        let length = |index: usize| match &arguments.0[index] {
            Argument::Many(xs) => xs.len(),
            Argument::Constants(values) => values.len(),
            Argument::Rows(rows) => rows.width(),
            _ => 1,
        };
        for (index, parameter) in self.parameters.iter().enumerate() {
            let other = parameter.as_long_as.or((parameter.kind == Kind::Rows).then_some(0));
            if let Some(other) = other.filter(|&other| length(other) != length(index)) {
                let (name, other_name) = (parameter.name, self.parameters[other].name);
                return Err(format!(
                    "`{name}` has length {}, but `{other_name}` has length {}",
                    length(index),
                    length(other)
                ));
            }
        }
        self.validate.map_or(Ok(()), |validate| validate(arguments))
    }
}
