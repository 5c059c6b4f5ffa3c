//! Finding the universe of a `var set of int`, which MiniZinc declares for the results of some operations.

use tenon_network::IntSet;
use tenon_text::Position;

use crate::builtins::{Predicate, Strength};
use crate::value::{Set, Value};

/// A constraint that waits until all its sets have a universe.
pub(crate) struct Waiting {
    pub predicate: Predicate,
    pub arguments: Vec<(Value, Position)>,
    pub strength: Strength,
    pub at: Position,
}

pub(crate) fn is_unbounded(value: &Value) -> bool {
    value.scalars().iter().any(|scalar| matches!(scalar, Value::Set(_)) && scalar.set().is_none())
}

impl Waiting {
    /// An unbounded set that this constraint confines, and to what.
    pub fn bound(&self) -> Option<(&Value, IntSet)> {
        // The place of a result, and those of the arguments that its elements come from.
        let rules: &[(usize, &[usize])] = match self.predicate.unreified_name()? {
            "set_union" | "set_symdiff" => &[(2, &[0, 1])],
            "set_intersect" => &[(2, &[0]), (2, &[1])],
            "set_diff" => &[(2, &[0])],
            "set_eq" => &[(0, &[1]), (1, &[0])],
            "set_subset" => &[(0, &[1])],
            "set_superset" => &[(1, &[0])],
            "array_set_element" | "array_var_set_element" | "array_var_set_element_nonshifted" => &[(2, &[1])],
            _ => &[],
        };
        rules.iter().find_map(|&(result, sources)| {
            let result = &self.arguments.get(result).filter(|argument| is_unbounded(&argument.0))?.0;
            let mut ranges = Vec::new();
            for &source in sources {
                for set in self.arguments.get(source)?.0.scalars() {
                    match set.set()? {
                        Set::Constant(values) => ranges.extend(values.ranges()),
                        Set::Variable(members) => ranges.extend(members.iter().map(|member| (member.0, member.0))),
                    }
                }
            }
            Some((result, IntSet::from_ranges(ranges)))
        })
    }
}
