//! Parts of a search space.

use serde::{Deserialize, Serialize};
use tenon_kernel::{Atom, View};

/// A path of conditions on variables. It stands for the cube in which all of them hold, and for each open step the
/// cube in which those before it hold and it does not. The default is the whole space.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Part(pub(super) Vec<Step>);

/// A condition, and whether it is open.
pub(super) type Step = (Condition, bool);

/// Each has the position of a variable, and a value.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Condition {
    Ge(usize, i64),
    Lt(usize, i64),
    Eq(usize, i64),
    Ne(usize, i64),
}

impl Condition {
    /// What `atom` says of `x`, the variable at `position`, if it speaks of that.
    pub fn of(atom: Atom, position: usize, x: View) -> Option<Self> {
        let (sign, _, offset) = x.split();
        match atom {
            Atom::Equal(_, value) => Some(Self::Eq(position, sign * value + offset)).filter(|it| it.on(x) == atom),
            Atom::NotEqual(..) => Self::of(!atom, position, x).map(Self::negated),
            _ => (x.bound_in(atom).map(|value| Self::Ge(position, value)))
                .or_else(|| x.bound_in(!atom).map(|value| Self::Lt(position, value))),
        }
    }

    pub fn variable(self) -> usize {
        let (Self::Ge(position, _) | Self::Lt(position, _) | Self::Eq(position, _) | Self::Ne(position, _)) = self;
        position
    }

    pub fn negated(self) -> Self {
        match self {
            Self::Ge(position, value) => Self::Lt(position, value),
            Self::Lt(position, value) => Self::Ge(position, value),
            Self::Eq(position, value) => Self::Ne(position, value),
            Self::Ne(position, value) => Self::Eq(position, value),
        }
    }

    /// The atom for it, where `x` is its variable.
    pub fn on(self, x: View) -> Atom {
        match self {
            Self::Ge(_, value) => x.ge(value),
            Self::Lt(_, value) => !x.ge(value),
            Self::Eq(_, value) => x.eq(value),
            Self::Ne(_, value) => x.ne(value),
        }
    }

    fn holds(self, values: &[i64]) -> bool {
        match self {
            Self::Ge(position, value) => values[position] >= value,
            Self::Eq(position, value) => values[position] == value,
            Self::Lt(..) | Self::Ne(..) => !self.negated().holds(values),
        }
    }
}

impl Part {
    /// Gives up the cube at the end of the path, for the next. Returns whether there is one.
    pub(super) fn advance(&mut self) -> bool {
        let Some(last) = self.0.iter().rposition(|&(_, is_open)| is_open) else { return false };
        self.0.truncate(last + 1);
        self.0[last] = (self.0[last].0.negated(), false);
        true
    }

    /// Takes out the cube beyond the first open step, which is the largest.
    pub(super) fn take_largest(&mut self) -> Option<Self> {
        let first = self.0.iter().position(|&(_, is_open)| is_open)?;
        self.0[first].1 = false;
        Some(Self([&self.0[..first], &[(self.0[first].0.negated(), false)]].concat()))
    }

    pub(super) fn contains(&self, values: &[i64]) -> bool {
        self.0.iter().find(|(condition, _)| !condition.holds(values)).is_none_or(|&(_, is_open)| is_open)
    }
}
