//! `prefer`, and what solutions give up.

use rustc_hash::FxHashMap;
use tenon_network::{Constraint, Expr};

use super::{Editor, Reply, Session};
use crate::fault::{Faults, Located, Result, fault};
use crate::syntax::{Form, Node, PreferSyntax};
use crate::value::Value;

/// The names of a network's preferences.
pub(super) type Wishes = FxHashMap<Constraint, String>;

impl Editor<'_> {
    /// `place` names a preference that has no name. Those of a generator are numbered from 1, as in `early[3]`.
    pub(super) fn prefer(&mut self, syntax: &PreferSyntax, place: String) -> Result<(), Faults> {
        let name = &syntax.name;
        name.iter().try_for_each(|name| self.check_unused(name))?;
        let stem = name.as_ref().map_or(place, |name| name.text.to_string());
        for (position, (level, weight, condition)) in self.wishes_of(syntax, &[])?.into_iter().enumerate() {
            let own = if syntax.is_generated { format!("{stem}[{}]", position + 1) } else { stem.clone() };
            let own = if name.is_some() { own } else { self.numbered_if_taken(own) };
            self.network.prefer_weighted(&own, level, weight, condition).at(syntax.condition.at)?;
        }
        Ok(())
    }

    /// The level, the weight and the condition of each preference that `syntax` states.
    pub(super) fn wishes_of(
        &mut self,
        syntax: &PreferSyntax,
        locals: &[(&str, Value)],
    ) -> Result<Vec<(u32, u64, Expr<bool>)>, Faults> {
        let PreferSyntax { level, weight, condition, .. } = syntax;
        self.evaluator().with(locals).resolve([condition], None)?;
        let (body, clauses) = match &condition.form {
            Form::Comprehension(body, clauses) if syntax.is_generated => (&**body, &clauses[..]),
            _ => (condition, &[][..]),
        };
        let conditions = self.evaluator().with(locals).each(body, clauses)?;
        let mut numbers = |node: &Node, what: &str, least: i64, most: i64| -> Result<Vec<i64>> {
            let number = |value: Value| match value.constant_int(node.at)? {
                number if (least..=most).contains(&number) => Ok(number),
                number => Err(fault(node.at, format!("a {what} must be from {least} to {most}, and this is {number}"))),
            };
            self.evaluator().with(locals).each(node, clauses)?.into_iter().map(number).collect()
        };
        let levels = numbers(level, "level", 0, u32::MAX.into())?;
        let weights = weight.as_ref().map(|weight| numbers(weight, "weight", 1, tenon_network::MAX_INT)).transpose()?;
        let wish = |(position, condition): (usize, Value)| {
            let weight = weights.as_ref().map_or(1, |all| all[position] as u64);
            Ok((levels[position] as u32, weight, condition.bool_term(body.at)?))
        };
        conditions.into_iter().enumerate().map(wish).collect()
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
        let sets = self.network.compromises(&options).at(at)?;
        let names = |set: &Vec<Constraint>| set.iter().map(|wish| wishes[wish].clone()).collect();
        Ok(Reply::Compromises { sets: sets.values().iter().map(names).collect(), complete: sets.is_complete() })
    }
}
