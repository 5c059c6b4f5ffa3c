//! From the language of a numeral to the bounds of its integer.

use tenon_domains::language::Language;
use tenon_kernel::{Atom, Context, Outcome};

use super::deduction::{Claim, Deduction};
use super::oracle::Effort;
use super::premises::Component;
use super::relation::Relation;
use super::texts::numeral;
use super::theory::{RuleId, Theory};

impl Theory {
    /// Fixes the integer of a rule whose numeral is fixed.
    pub fn read_number(&mut self, context: &mut Context<'_>, id: RuleId) -> Outcome {
        let rule = &self.rules[&id];
        let Relation::Decimal { text: string, number, width } = rule.relation else { return Ok(()) };
        let Some(text) = self.text(context, string) else { return Ok(()) };
        let reason = [rule.alive.into(), string.eq(context.min(string))];
        let is_written = |&value: &i64| numeral(value, width).is_some_and(|written| *written == *text.content);
        let Some(value) = text.content.parse().ok().filter(is_written) else { return context.fail(reason) };
        context.set(number.ge(value), reason)?;
        context.set(number.le(value), reason)
    }

    /// Moves each bound of a rule's integer to the nearest value whose numeral is possible.
    pub fn narrow_number(
        &mut self,
        context: &mut Context<'_>,
        component: &Component,
        deduction: &Deduction,
        id: RuleId,
    ) -> Outcome {
        let rule = &self.rules[&id];
        let Relation::Decimal { text, number, width } = rule.relation else { return Ok(()) };
        let (alive, length) = (rule.alive, self.length(context, text));
        let (shortest, longest) = (context.min(length), context.max(length));
        let window = self.oracle.store().lengths(shortest as u64..=longest as u64);
        let language = self.oracle.store().intersection([deduction.language(text), window]);
        for (side, sign) in [(number, 1), (-number, -1)] {
            let (min, max) = (context.min(side), context.max(side));
            if numeral(sign * min, width).is_none_or(|written| self.oracle.contains(language, &written) != Ok(false)) {
                continue;
            }
            let numerals = |theory: &mut Self, from: i64, to: i64| {
                theory.oracle.store().numerals(if sign > 0 { from..=to } else { -to..=-from }, width)
            };
            // Every value from `min` to `last` is impossible. The step doubles until it overshoots, and then halves.
            let (mut last, mut step, mut is_growing) = (min, 1_i64, true);
            while step > 0 && last < max {
                let end = last.saturating_add(step).min(max);
                let span = numerals(self, last + 1, end);
                let is_impossible = self.oracle.are_disjoint(language, span, Effort::Glance);
                is_growing &= is_impossible;
                last = if is_impossible { end } else { last };
                step = if is_growing { step.saturating_mul(2) } else { step / 2 };
            }
            let skipped = numerals(self, min, last);
            let mut reason: Vec<Atom> = vec![alive.into(), side.ge(min)];
            let needs_length = !self.oracle.are_disjoint(deduction.language(text), skipped, Effort::Glance);
            if needs_length {
                reason.extend([length.ge(shortest), length.le(longest)]);
            }
            let skipped =
                self.oracle.store().intersection([skipped, if needs_length { window } else { Language::ALL }]);
            reason.extend(self.reason(context, component, Claim::Outside(text, skipped), false));
            context.set(side.ge(last + 1), &*reason)?;
        }
        Ok(())
    }
}
