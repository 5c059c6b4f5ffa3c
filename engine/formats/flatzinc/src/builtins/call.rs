//! One constraint item, with typed access to its arguments.

use tenon_network::{Argument, Constraint, Expr, IntSet, Network};
use tenon_text::Position;

use super::{Predicate, Reification, Strength};
use crate::fault::{At, Fault, Result};
use crate::value::{Set, Value};

pub(crate) struct Call<'a> {
    pub network: &'a mut Network,
    pub predicate: Predicate,
    pub arguments: &'a [(Value, Position)],
    pub strength: Strength,
    pub at: Position,
}

macro_rules! accessors {
    ($($scalar:ident, $array:ident: $type:ty = $convert:ident, $one:literal, $many:literal;)*) => {$(
        pub(super) fn $scalar(&self, index: usize) -> Result<$type> {
            self.scalar(index, $one, Value::$convert)
        }

        pub(super) fn $array(&self, index: usize) -> Result<Vec<$type>> {
            Ok(self.elements(index, $many, Value::$convert)?.collect())
        }
    )*};
}

impl<'a> Call<'a> {
    /// Returns the last constraint that it posts, unless the item says nothing.
    pub fn post(mut self) -> Result<Option<Constraint>> {
        let Predicate { builtin: &(name, arity, state), mut reification, suffix } = self.predicate;
        // The one name with two arities.
        if self.arguments.len() == 2 && name == "bool_xor" && suffix.is_empty() {
            reification = Reification::None;
        }
        let expected = arity + usize::from(reification != Reification::None);
        if self.arguments.len() != expected {
            let plural = if expected == 1 { "" } else { "s" };
            return Err(self.fault(&format!("takes {expected} argument{plural}, not {}", self.arguments.len())));
        }
        let condition = state(&mut self)?;
        let statement = match (reification, self.arguments.get(arity)) {
            (Reification::None, _) | (_, Some((Value::Bool(true), _))) => condition,
            (Reification::Implied, Some((Value::Bool(false), _))) => return Ok(None),
            (Reification::Equivalent, Some((Value::Bool(false), _))) => !condition,
            (Reification::Equivalent, _) => self.bool(arity)?.eq(condition),
            (Reification::Implied, _) => self.bool(arity)?.implies(condition),
        };
        self.network.post(statement).map(Some).at(self.at)
    }

    /// `complaint` goes on from the predicate's name.
    pub(super) fn fault(&self, complaint: &str) -> Fault {
        Fault::new(self.at, format!("`{}` {complaint}", self.predicate))
    }

    #[cold]
    fn mismatch(&self, index: usize, expected: &str, found: &str) -> Fault {
        let cause = format!("argument {} of `{}` must be {expected}, {found}", index + 1, self.predicate);
        Fault::new(self.arguments[index].1, cause)
    }

    fn scalar<T>(&self, index: usize, expected: &str, convert: impl Fn(&'a Value) -> Option<T>) -> Result<T> {
        let value = &self.arguments[index].0;
        convert(value).ok_or_else(|| self.mismatch(index, expected, &format!("not {}", value.describe())))
    }

    /// The iterator knows its length, so that what collects it allocates once.
    pub(super) fn elements<T, F: Fn(&'a Value) -> Option<T>>(
        &self,
        index: usize,
        expected: &str,
        convert: F,
    ) -> Result<impl ExactSizeIterator<Item = T> + use<'a, T, F>> {
        let elements = self.scalar(index, expected, Value::array)?;
        if let Some(odd) = elements.iter().find(|element| convert(element).is_none()) {
            return Err(self.mismatch(index, expected, &format!("but it holds {}", odd.describe())));
        }
        Ok(elements.iter().map(move |element| convert(element).expect("each element was tried")))
    }

    accessors! {
        int, ints: Expr<i64> = int, "an integer", "an array of integers";
        bool, bools: Expr<bool> = bool, "a Boolean", "an array of Booleans";
        bit, bits: Expr<i64> = bit, "a Boolean", "an array of Booleans";
        constant, constants: i64 = constant, "a constant integer", "an array of constant integers";
        set, sets: &'a Set = set, "a set", "an array of sets";
    }

    pub(super) fn float(&self, index: usize) -> Result<Expr<f64>> {
        self.scalar(index, "a float", Value::float)?.at(self.arguments[index].1)
    }

    pub(super) fn floats(&self, index: usize) -> Result<Vec<Expr<f64>>> {
        self.elements(index, "an array of floats", Value::float)?.map(|x| x.at(self.arguments[index].1)).collect()
    }

    pub(super) fn float_set(&self, index: usize) -> Result<&'a [(f64, f64)]> {
        self.scalar(index, "a set of floats", Value::float_set)
    }

    pub(super) fn constant_set(&self, index: usize) -> Result<&'a IntSet> {
        self.scalar(index, "a constant set", Value::constant_set)
    }

    /// The library's constraint called `name`.
    pub(super) fn library(&self, name: &str, arguments: impl IntoIterator<Item = Argument>) -> Result<Expr<bool>> {
        tenon_network::constraint(name, arguments).map_err(|error| self.fault(&format!("cannot be stated: {error}")))
    }
}

/// An index into something whose first index is `first`, counted from 1 as the library does.
pub(super) fn from_one(index: Expr<i64>, first: i64) -> Expr<i64> {
    if first == 1 { index } else { index + (1 - first) }
}
