//! What search remembers of each variable: how much trouble it gave, and which value to try.

use crate::view::Base;
use crate::{Atom, Domains, View};

#[derive(Clone, Copy, Default)]
pub(super) struct Preference {
    /// Its degree, plus the conflicts that it took part in.
    pub weight: f32,
    /// The number of the last such conflict, or 0.
    pub last_conflict: u32,
    /// Its value in the last solution, or a hint.
    pub value: Option<i64>,
}

#[derive(Default)]
pub(crate) struct Preferences {
    integers: Vec<Preference>,
    booleans: Vec<Preference>,
}

impl Preferences {
    /// Adds to the weight of the variable that `atom` speaks of.
    pub fn weigh(&mut self, domains: &Domains, atom: Atom, amount: f32) {
        self.of_atom(domains, atom).weight += amount;
    }

    /// Adds one to the weight of each variable in a conflict (Hebrard and Siala, "Explanation-based weighted degree").
    pub fn blame(&mut self, domains: &Domains, atoms: &[Atom], conflict: u64) {
        let conflict = conflict as u32;
        for &atom in atoms {
            let preference = self.of_atom(domains, atom);
            if std::mem::replace(&mut preference.last_conflict, conflict) != conflict {
                preference.weight += 1.0;
            }
        }
    }

    /// Clears what was known of an earlier variable in the same slot.
    pub fn forget(&mut self, x: View) {
        let (table, index) = match x.base {
            Base::Lit(lit) => (&mut self.booleans, lit.variable()),
            Base::Side(side) => (&mut self.integers, side.var().index()),
        };
        table.get_mut(index).into_iter().for_each(|preference| *preference = Preference::default());
    }

    /// Makes `value` the one to try first for `x`.
    pub fn prefer(&mut self, x: View, value: i64) {
        let value = value.saturating_sub(x.offset);
        match x.base {
            Base::Lit(lit) => {
                entry(&mut self.booleans, lit.variable()).value = Some(value ^ i64::from(lit.is_negated()))
            }
            Base::Side(side) => entry(&mut self.integers, side.var().index()).value = Some(side.orient(value)),
        }
    }

    /// What is known of `x`, with the value as `x` sees it.
    #[inline]
    pub(super) fn of(&self, x: View) -> Preference {
        let known = match x.base {
            Base::Lit(lit) => self.booleans.get(lit.variable()),
            Base::Side(side) => self.integers.get(side.var().index()),
        };
        let known = known.copied().unwrap_or_default();
        let seen = |value: i64| match x.base {
            Base::Lit(lit) => value ^ i64::from(lit.is_negated()),
            Base::Side(side) => side.orient(value),
        };
        Preference { value: known.value.map(|value| seen(value).saturating_add(x.offset)), ..known }
    }

    /// Whether `atom` holds for the preferred value of its variable, if that has one.
    pub(super) fn agrees_with(&self, atom: Atom) -> Option<bool> {
        Some(match atom {
            Atom::Lit(lit) => self.of(lit.into()).value? == 1,
            Atom::AtLeast(side, bound) => self.of(side.into()).value? >= bound,
            Atom::Equal(var, value) => self.of(var.plus().into()).value? == value,
            Atom::NotEqual(var, value) => self.of(var.plus().into()).value? != value,
        })
    }

    #[inline]
    fn of_atom(&mut self, domains: &Domains, atom: Atom) -> &mut Preference {
        match (domains.subject(atom), atom) {
            (Some(var), _) => entry(&mut self.integers, var.index()),
            (None, Atom::Lit(lit)) => entry(&mut self.booleans, lit.variable()),
            (None, _) => unreachable!("only a literal can speak of no integer"),
        }
    }
}

#[inline]
fn entry(table: &mut Vec<Preference>, index: usize) -> &mut Preference {
    if table.len() <= index {
        table.resize(index + 1, Preference::default());
    }
    &mut table[index]
}
