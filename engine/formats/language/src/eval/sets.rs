//! Ranges, and operations on constant sets.

use tenon_limits::Limit;
use tenon_network::{IntSet, Language};

use super::Evaluator;
use super::comparison::member;
use crate::fault::{Located, Result, fault};
use crate::syntax::{Form, Node};
use crate::value::{Set, Sort, Value};

impl<'a> Evaluator<'a> {
    /// The value of `node` where a set may stand. There a raw string is a pattern.
    pub(super) fn collection(&mut self, node: &'a Node) -> Result<Value> {
        match &node.form {
            Form::String(_, written) if written.starts_with('r') => self.pattern(node).map(Value::Set),
            _ => self.value(node),
        }
    }

    pub fn set(&mut self, node: &'a Node) -> Result<Set> {
        self.collection(node)?.set(node.at)
    }

    /// A range of reals if either end is one, and else of integers.
    pub(super) fn range(&mut self, [first, last]: &'a [Node; 2]) -> Result<Set> {
        let (low, high) = (self.value(first)?, self.value(last)?);
        if [&low, &high].iter().any(|end| end.sort() == Some(Sort::Real)) {
            return Ok(Set::reals(vec![(low.exact_real(first.at)?, high.exact_real(last.at)?)]));
        }
        Ok(IntSet::from(low.constant_int(first.at)?..=high.constant_int(last.at)?).into())
    }

    /// `union`, `intersection` or `difference`.
    pub(super) fn set_operation(&mut self, name: &str, left: &'a Node, right: &'a Node) -> Result<Set> {
        let (at, left, right) = (right.at, self.set(left)?, self.set(right)?);
        if name == "union" {
            Set::of([left, right].map(Value::Set), at)
        } else {
            filtered(left, right, name == "intersection", at)
        }
    }
}

/// The members of `left` that are in `right`, or those that are not.
pub(super) fn filtered(left: Set, right: Set, keeps_common: bool, at: usize) -> Result<Set> {
    Ok(match (&left, &right) {
        (Set::Ints(left), Set::Ints(right)) if keeps_common => left.intersection(right).into(),
        (Set::Ints(left), Set::Ints(right)) => left.difference(right).into(),
        _ if right.is_empty() => {
            if keeps_common {
                right
            } else {
                left
            }
        }
        (Set::Pattern(_), Set::Pattern(_) | Set::Strings(_)) => {
            let (call, other) = match keeps_common {
                true => ("intersection(", right.language()),
                false => ("difference(", right.language().complement()),
            };
            Set::combined(Language::intersection([left.language(), other]), [call, ")"], &[left, right], at)?
        }
        (Set::AllReals, Set::Reals(_) | Set::AllReals) if keeps_common => right,
        (Set::Reals(_), Set::AllReals) if keeps_common => left,
        (Set::Reals(left), Set::Reals(right)) if keeps_common => {
            let overlaps = left.iter().flat_map(|(low, high)| {
                let near = right[right.partition_point(|other| other.1 < *low)..].iter();
                near.take_while(move |other| other.0 <= *high)
                    .map(move |other| (Ord::max(low, &other.0), Ord::min(high, &other.1)))
            });
            Set::reals(overlaps.map(|(low, high)| (low.clone(), high.clone())).collect())
        }
        _ => {
            let (count, members) = left.members(at).map_err(|fault| fault.mend("use a type with `where` instead"))?;
            if count > Limit::ArraySize.get() {
                return Err(fault(
                    at,
                    format!("a set of {count} integers is too large to sift by {}", right.sort().plural()),
                )
                .mend(Limit::ArraySize.advice()));
            }
            let mut kept = Vec::new();
            for x in members {
                if matches!(member(x.clone(), &right, at)?, Value::Bool(true)) == keeps_common {
                    kept.push(x);
                }
            }
            Set::of(kept, at)?
        }
    })
}

pub(super) fn are_equal(left: &Set, right: &Set, at: usize) -> Result<bool> {
    if let (Set::Pattern(_), _) | (_, Set::Pattern(_)) = (left, right) {
        Set::of([left, right].map(|set| Value::Set(set.clone())), at)?;
        let (left, right) = (left.language(), right.language());
        return Ok(left.is_subset(&right).at(at)? && right.is_subset(&left).at(at)?);
    }
    let both = Set::of([left, right].map(|set| Value::Set(set.clone())), at)?;
    let is_all = |set: &Set| match (&both, set) {
        (Set::Reals(all), Set::Reals(own)) => Ok(all == own),
        (Set::AllReals, _) => Ok(matches!(set, Set::AllReals)),
        (Set::Reals(all), _) if all.iter().any(|(low, high)| low != high) => Ok(false),
        _ => both.members(at).and_then(|all| Ok(all.0 == set.members(at)?.0)),
    };
    Ok(is_all(left)? && is_all(right)?)
}
