//! Rules whose strings are fixed need no languages.

use tenon_kernel::{Atom, Context, Domains, Outcome, Stop, View};

use super::relation::{Occurrence, Place, Relation};
use super::texts::{MAX_LENGTH, numeral};
use super::theory::{RuleId, Theory};

/// Functions name no more texts once the table takes this much.
pub(super) const MAX_TABLE_BYTES: usize = 96 << 20;

/// What a relation comes to.
pub(super) enum Value {
    /// Too little is fixed, or its text is too large.
    Open,
    Truth(bool),
    /// It holds exactly if the string is this text.
    Text(View, String),
    /// It holds exactly if the string does not have this code.
    Not(View, i64),
}

impl Theory {
    /// Checks or computes a rule, if enough is fixed for that. Returns whether it was.
    pub fn evaluate(&mut self, context: &mut Context<'_>, id: RuleId) -> Result<bool, Stop> {
        let (conclusion, result) = match self.value(context, id) {
            Value::Open => return Ok(false),
            Value::Truth(true) => return Ok(true),
            Value::Truth(false) => (Atom::FALSE, None),
            Value::Text(string, text) => (string.eq(self.texts.intern(&text)), Some(string)),
            Value::Not(string, code) => (string.ne(code), Some(string)),
        };
        self.conclude(context, id, conclusion, result).map(|()| true)
    }

    /// Makes `conclusion` true or the condition false, because of the values of all but `result`.
    fn conclude(&self, context: &mut Context<'_>, id: RuleId, conclusion: Atom, result: Option<View>) -> Outcome {
        let rule = &self.rules[&id];
        let (conclusion, premise) = match context.is_true(rule.condition) {
            true => (conclusion, rule.condition.into()),
            false if context.holds(!conclusion) => ((!rule.condition).into(), !conclusion),
            false => return Ok(()),
        };
        context.set(conclusion, |domains: &Domains, reason: &mut Vec<Atom>| {
            reason.extend([rule.alive.into(), premise]);
            let inputs = rule.relation.strings().into_iter().filter(|&string| Some(string) != result);
            reason.extend(inputs.chain(rule.relation.integer()).map(|input| input.eq(domains.min(input))));
            if let Relation::Has(Occurrence { part, place: Place::At(_), .. }) = rule.relation {
                let length = self.length(domains, part);
                reason.extend([length.ge(domains.min(length)), length.le(domains.min(length))]);
            }
        })
    }

    pub fn value(&mut self, domains: &Domains, id: RuleId) -> Value {
        self.value_if_fixed(domains, id).unwrap_or(Value::Open)
    }

    fn value_if_fixed(&mut self, domains: &Domains, id: RuleId) -> Option<Value> {
        let text = |string| self.texts.get(domains.value(string)?);
        let has_room = self.texts.memory() <= MAX_TABLE_BYTES;
        Some(match self.rules[&id].relation {
            Relation::Member(string, language) => {
                let is_chosen = self.last_choice.as_ref().is_some_and(|(chosen, code, rules)| {
                    *chosen == string && domains.value(string) == Some(*code) && rules.binary_search(&id).is_ok()
                });
                Value::Truth(is_chosen || self.oracle.contains(language, &text(string)?.content).ok()?)
            }
            Relation::Equal(x, y) => Value::Truth(domains.value(x)? == domains.value(y)?),
            Relation::Differ(x, y) => match domains.value(x) {
                Some(code) => Value::Not(y, code),
                None => Value::Not(x, domains.value(y)?),
            },
            Relation::Concat { whole, ref parts } => {
                let length = parts.iter().map(|&part| Some(text(part)?.length)).sum::<Option<u64>>()?;
                let parts = parts.iter().filter_map(|&part| Some(&*text(part)?.content));
                Value::Text(whole, (has_room && length <= MAX_LENGTH).then(|| parts.collect())?)
            }
            Relation::Decimal { text, number, width } => {
                Value::Text(text, numeral(domains.value(number).filter(|_| has_room)?, width)?)
            }
            Relation::Has(Occurrence { whole, part, place: Place::At(start) }) => {
                let count = domains.value(self.length(domains, part)).filter(|_| has_room)?;
                let (whole, start) = (text(whole)?, usize::try_from(domains.value(start)?).ok()?);
                Value::Text(part, whole.content.chars().skip(start).take(count as usize).collect())
            }
            ref relation @ (Relation::Has(occurrence) | Relation::Lacks(occurrence)) => {
                let (whole, part) = (&*text(occurrence.whole)?.content, &*text(occurrence.part)?.content);
                let is_present = match occurrence.place {
                    Place::Anywhere => whole.contains(part),
                    place => place.finds(whole.as_bytes(), part.as_bytes()),
                };
                Value::Truth(is_present == matches!(relation, Relation::Has(_)))
            }
        })
    }
}
