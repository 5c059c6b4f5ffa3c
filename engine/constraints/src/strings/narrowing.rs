//! From the languages of a component to its lengths, codes and conditions.

use tenon_domains::MAX_INT;
use tenon_domains::language::Language;
use tenon_kernel::{Atom, Context, Outcome, View};

use super::deduction::{Claim, Deduction, justify};
use super::oracle::Effort;
use super::premises::{Component, FEW_CODES, Fact, atoms_of};
use super::relation::Relation;
use super::texts::Texts;
use super::theory::{RuleId, Theory};

impl Theory {
    pub fn propagate_string(&mut self, context: &mut Context<'_>, string: View) -> Outcome {
        let (length, alive) = (self.nodes[&string].length, self.alive(string));
        if context.max(length) == 0 {
            context.set(string.eq(Texts::EMPTY), [alive, length.le(0)])?;
        }
        let Some(text) = self.text(context, string) else { return self.narrow_around(context, string) };
        let reason = [alive, string.eq(context.min(string))];
        context.set(length.ge(text.length as i64), reason)?;
        context.set(length.le(text.length as i64), reason)
    }

    pub fn propagate_rule(&mut self, context: &mut Context<'_>, id: RuleId) -> Outcome {
        if self.evaluate(context, id)? {
            return Ok(());
        }
        let rule = &self.rules[&id];
        if !rule.is_in_force(context) && !matches!(rule.relation, Relation::Member(..)) {
            return Ok(());
        }
        match rule.relation.strings().into_iter().find(|&string| !context.is_fixed(string)) {
            Some(open) => self.narrow_around(context, open),
            None if rule.relation.integer().is_some_and(|integer| !context.is_fixed(integer)) => {
                self.read_number(context, id)
            }
            None => {
                self.has_passed_over = true;
                Ok(())
            }
        }
    }

    pub fn narrow_around(&mut self, context: &mut Context<'_>, start: View) -> Outcome {
        let mut component = self.component(context, start);
        for &string in &component.strings {
            context.notify(string);
            component.premises.extend(self.code_premise(context, string, FEW_CODES));
        }
        let Ok(deduction) = Deduction::new(&mut self.oracle, component.premises.iter(), Effort::Full) else {
            let reason = self.reason(context, &component, Claim::Contradiction, true);
            return context.fail(&*reason);
        };
        for &string in &component.strings {
            let language = deduction.language(string);
            self.narrow_length(context, &component, string, language)?;
            self.narrow_code(context, &component, string, language)?;
            self.refute_memberships(context, &component, string, language)?;
        }
        component.rules.iter().try_for_each(|&id| self.narrow_number(context, &component, &deduction, id))
    }

    /// Why `claim` holds. At the root nothing is learned from it, so it is not worth making small. Rules are left out
    /// only if it is to be `minimal`.
    pub fn reason(&mut self, context: &Context<'_>, component: &Component, claim: Claim, minimal: bool) -> Vec<Atom> {
        let mut atoms = match context.may_skip() {
            true => {
                justify(&mut self.oracle, &component.premises, claim, |fact| minimal || !matches!(fact, Fact::Holds(_)))
            }
            false => atoms_of(&component.premises),
        };
        if let Claim::Outside(string, _) = claim {
            atoms.push(self.alive(string));
        }
        atoms
    }

    fn narrow_length(
        &mut self,
        context: &mut Context<'_>,
        component: &Component,
        string: View,
        language: Language,
    ) -> Outcome {
        let node = &self.nodes[&string];
        let (length, is_read) = (node.length, node.is_measured || component.is_linked);
        let greatest = match is_read {
            true => self.oracle.greatest_length(language),
            false => self.oracle.store().length_bounds(language).1,
        };
        if greatest < context.max(length) as u64 {
            let longer = self.oracle.store().lengths(greatest + 1..);
            let reason = self.reason(context, component, Claim::Outside(string, longer), false);
            context.set(length.le(greatest as i64), &*reason)?;
        }
        let effort = if component.is_linked { Effort::Fair } else { Effort::Full };
        let min = context.min(length);
        let Some(gap) = self.gap(language, min, effort) else { return Ok(()) };
        if gap.from > 0 && !self.patience.skips_gap(context, length) {
            return Ok(());
        }
        let missing = gap.lengths(self);
        let mut reason = self.reason(context, component, Claim::Outside(string, missing), false);
        reason.push(length.ge(gap.from));
        context.set(gap.next.map_or(Atom::FALSE, |next| length.ge(next)), &*reason)
    }

    /// The lengths around `length` that the language lacks, if it lacks that one.
    fn gap(&mut self, language: Language, length: i64, effort: Effort) -> Option<Gap> {
        let mut next_from = |from: i64| {
            self.oracle.next_length(language, from as u64, effort).map(|next| next.min(MAX_INT as u64) as i64)
        };
        let next = next_from(length);
        (next != Some(length)).then(|| Gap { from: if next_from(0) == next { 0 } else { length }, next })
    }

    fn narrow_code(
        &mut self,
        context: &mut Context<'_>,
        component: &Component,
        string: View,
        language: Language,
    ) -> Outcome {
        let (min, max) = (context.min(string), context.max(string));
        if max - min < FEW_CODES {
            let mut reason = atoms_of(&component.premises);
            reason.push(self.alive(string));
            for code in min..=max {
                let text = self.texts.get(code).filter(|_| context.contains(string, code));
                if text.is_some_and(|text| self.oracle.contains(language, &text.content) == Ok(false)) {
                    context.set(string.ne(code), &*reason)?;
                }
            }
        } else if component.is_linked
            && let Some(length) = context.value(self.nodes[&string].length)
            && self.oracle.greatest_length(language) == length as u64
            && let Some(text) = self.oracle.prefix(language).filter(|text| text.chars().count() as i64 == length)
        {
            let only = self.oracle.store().literal(&text);
            let others = self.oracle.store().complement(only);
            let reason = self.reason(context, component, Claim::Outside(string, others), false);
            context.set(string.eq(self.texts.intern(&text)), &*reason)?;
        }
        Ok(())
    }

    /// Makes false the conditions of memberships that the string cannot meet, at all or at its possible lengths.
    fn refute_memberships(
        &mut self,
        context: &mut Context<'_>,
        component: &Component,
        string: View,
        language: Language,
    ) -> Outcome {
        let length = self.nodes[&string].length;
        for index in 0..self.nodes[&string].rules.len() {
            let rule = &self.rules[&self.nodes[&string].rules[index]];
            let (Relation::Member(_, wanted), true) = (&rule.relation, rule.is_undecided(context)) else { continue };
            let (wanted, alive, condition) = (*wanted, rule.alive, rule.condition);
            let both = self.oracle.store().intersection([language, wanted]);
            let gap = match self.oracle.is_empty(both, Effort::Glance) {
                true => Some(Gap { from: 0, next: None }),
                false => self.gap(both, context.min(length), Effort::Glance),
            };
            let Some(gap) = gap.filter(|gap| gap.next.is_none_or(|next| next > context.max(length))) else { continue };
            let missing = gap.lengths(self);
            let missing = self.oracle.store().intersection([wanted, missing]);
            let mut reason = self.reason(context, component, Claim::Outside(string, missing), true);
            reason.extend([alive.into(), length.ge(gap.from)]);
            reason.extend(gap.next.map(|next| length.le(next - 1)));
            context.set((!condition).into(), &*reason)?;
        }
        Ok(())
    }
}

/// The lengths from `from` up to, and without, `next`.
struct Gap {
    from: i64,
    next: Option<i64>,
}

impl Gap {
    fn lengths(&self, theory: &mut Theory) -> Language {
        theory.oracle.store().lengths(self.from as u64..=self.next.map_or(u64::MAX, |next| next as u64 - 1))
    }
}
