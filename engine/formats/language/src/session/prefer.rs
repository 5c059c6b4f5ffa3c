//! `prefer`, and what solutions give up.

use rustc_hash::FxHashMap;
use tenon_network::Constraint;

use super::{Editor, Reply, Session};
use crate::fault::{Faults, Located, Result, fault};
use crate::syntax::{Form, Node, PreferSyntax};
use crate::value::Value;

/// The names of a network's preferences.
pub(super) type Wishes = FxHashMap<Constraint, String>;

impl Editor<'_> {
    /// `place` names a preference that has no name. Those of a generator are numbered from 1, as in `early[3]`.
    pub(super) fn prefer(&mut self, syntax: &PreferSyntax, place: String) -> Result<(), Faults> {
        let PreferSyntax { level, weight, name, condition, .. } = syntax;
        name.iter().try_for_each(|name| self.check_unused(name))?;
        self.evaluator().resolve([condition], None)?;
        let (body, clauses) = match &condition.form {
            Form::Comprehension(body, clauses) if syntax.is_generated => (&**body, &clauses[..]),
            _ => (condition, &[][..]),
        };
        let conditions = self.evaluator().each(body, clauses)?;
        let mut numbers = |node: &Node, what: &str, least: i64, most: i64| -> Result<Vec<i64>> {
            let number = |value: Value| match value.constant_int(node.at)? {
                number if (least..=most).contains(&number) => Ok(number),
                number => Err(fault(node.at, format!("a {what} must be from {least} to {most}, and this is {number}"))),
            };
            self.evaluator().each(node, clauses)?.into_iter().map(number).collect()
        };
        let levels = numbers(level, "level", 0, u32::MAX.into())?;
        let weights = weight.as_ref().map(|weight| numbers(weight, "weight", 1, tenon_network::MAX_INT)).transpose()?;
        let stem = name.as_ref().map_or(place, |name| name.text.to_string());
        for (position, condition) in conditions.into_iter().enumerate() {
            let own = if syntax.is_generated { format!("{stem}[{}]", position + 1) } else { stem.clone() };
            let own = if name.is_some() { own } else { self.numbered_if_taken(own) };
            let (level, weight) = (levels[position] as u32, weights.as_ref().map_or(1, |all| all[position] as u64));
            self.network.prefer_weighted(&own, level, weight, condition.bool_term(body.at)?).at(body.at)?;
        }
        Ok(())
    }

    /// The preferences that a generator made under `name`.
    pub(super) fn generated_preferences(&self, name: &str) -> Vec<Constraint> {
        let is_own = |own: &str| own.strip_prefix(name).is_some_and(|rest| rest.starts_with('['));
        let mut all = self.network.preferences();
        all.retain(|&wish| self.network.constraint_name(wish).is_ok_and(is_own));
        all
    }
}

impl Session {
    pub(super) fn wishes(&self) -> Wishes {
        let named = |wish| (wish, self.network.constraint_name(wish).unwrap_or_default().to_owned());
        self.network.preferences().into_iter().map(named).collect()
    }

    /// The best sets of preferences that can be kept together.
    pub(super) fn compromises(&mut self, at: usize) -> Result<Reply> {
        let (wishes, options) = (self.wishes(), self.options()());
        let sets = self.network.maximal_sets(&options).at(at)?;
        let names = |set: &Vec<Constraint>| set.iter().map(|wish| wishes[wish].clone()).collect();
        Ok(Reply::Compromises { sets: sets.values().iter().map(names).collect(), complete: sets.is_complete() })
    }
}
