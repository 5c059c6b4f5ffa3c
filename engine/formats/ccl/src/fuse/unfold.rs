//! Keeping each comparison to the rule of its operand.
//!
//! How two slots compare depends on all their terms, and a fusion adds and removes terms: next to another operand's
//! `none`, the numbers `9` and `10` would compare as text. Such a comparison is replaced by the pairs that satisfy it.

use std::collections::BTreeSet;
use std::mem;

use super::context::{Comparison, Context, TooLarge};
use super::domain::{Block, Domain, Tuple};
use super::form::{Branch, Form, Gathered};
use crate::order::{Kind, Kinds, Magnitude, Rule};
use crate::{RelationKind, Term, TermId};

/// What the fusion puts into one slot.
#[derive(Clone, Default)]
struct Contents {
    kinds: Kinds,
    /// All terms but plain whole numbers.
    spelled: BTreeSet<TermId>,
}

/// Unfolding removes values, which can change the rule of another comparison, so it goes on until none is left.
pub(super) fn keep_rules(mut form: Form, context: &Context) -> Result<Form, TooLarge> {
    loop {
        if form.parts.iter().any(|part| part.branches.is_empty()) {
            form.common.clear();
            form.parts.iter_mut().flat_map(|part| &mut part.branches).for_each(|branch| branch.comparisons.clear());
            return Ok(form);
        }
        let changed = changed(&form, context)?;
        if changed.is_empty() {
            return Ok(form);
        }
        form = changed.into_iter().try_fold(form, |form, (number, rule)| unfold(form, number, rule, context))?;
    }
}

/// The comparisons that would mean something else in the fusion, with their own rules.
fn changed(form: &Form, context: &Context) -> Result<Vec<(usize, Rule)>, TooLarge> {
    context.spend(form.size())?;
    let branches = || form.parts.iter().flat_map(|part| &part.branches);
    let mut contents: Vec<Vec<Contents>> =
        context.variables.iter().map(|shared| vec![Contents::default(); shared.declared.arity()]).collect();
    for (&variable, domain) in branches().flat_map(|branch| &branch.domains) {
        for (slot, contents) in contents[variable].iter_mut().enumerate() {
            for term in
                domain.listed().iter().map(|value| value[slot]).chain(domain.blocks().first().map(|_| Term::Whole(0)))
            {
                contents.kinds = contents.kinds.with(context.terms.kind(term));
                if let Term::Spelled(id) = term {
                    contents.spelled.insert(id);
                }
            }
        }
    }
    let stated: BTreeSet<usize> =
        branches().flat_map(|branch| &branch.comparisons).chain(&form.common).copied().collect();
    let changed = stated.into_iter().filter_map(|number| {
        let Comparison { variables, slots, kind, rule, .. } = context.comparisons[number];
        let [left, right] = [0, 1].map(|side| &contents[variables[side]][slots[side]]);
        let (rule, kinds) = (rule?, left.kinds.union(right.kinds));
        let is_changed = match kind {
            RelationKind::Empty => false,
            RelationKind::Equal | RelationKind::NotEqual => kinds.rule() != rule && has_synonyms(left, right, context),
            _ => {
                kinds.rule() != rule || kinds.has(Kind::LocalDate) || (kinds.has(Kind::Number) && rule != Rule::Number)
            }
        };
        is_changed.then_some((number, rule))
    });
    Ok(changed.collect())
}

/// Whether two spellings may stand for one number or time. If not, all rules agree on what is equal.
fn has_synonyms(left: &Contents, right: &Contents, context: &Context) -> bool {
    let mut seen = BTreeSet::new();
    left.spelled.union(&right.spelled).any(|&id| match Magnitude::of(context.terms.spelling(id)) {
        Magnitude::Number(number) if number.as_whole().is_some() => true,
        magnitude => !seen.insert(magnitude),
    })
}

fn unfold(mut form: Form, number: usize, rule: Rule, context: &Context) -> Result<Form, TooLarge> {
    let comparison = &context.comparisons[number];
    let (parts, common);
    (parts, form.parts) = mem::take(&mut form.parts).into_iter().partition(|part| {
        part.variables.iter().any(|variable| comparison.variables.contains(variable))
            || part.branches.iter().any(|branch| branch.comparisons.contains(&number))
    });
    (common, form.common) = form.common.iter().partition(|&&other| other == number);
    context.spend((form.parts.len() + form.common.len()) as u64)?;

    let mut part = Form { parts, common }.multiplied(context)?;
    let mut gathered = Gathered::default();
    for mut branch in part.branches {
        if branch.comparisons.contains(&number) {
            branch.comparisons.retain(|&other| other != number);
            Test { comparison, rule, context }.split(&branch, &mut gathered)?;
        } else {
            gathered.add([branch], context)?;
        }
    }
    part.branches = gathered.branches;
    form.add(part);
    Ok(form)
}

/// A comparison under the rule of its operand.
struct Test<'a> {
    comparison: &'a Comparison,
    rule: Rule,
    context: &'a Context<'a>,
}

impl Test<'_> {
    /// Makes a branch for each term on the side that has fewer values.
    fn split(&self, branch: &Branch, gathered: &mut Gathered) -> Result<(), TooLarge> {
        let Comparison { variables, slots, .. } = *self.comparison;
        let side = usize::from(branch.domains[&variables[1]].count() < branch.domains[&variables[0]].count());
        let (variable, other) = (variables[side], variables[1 - side]);
        let mut values = branch.domains[&variable].values(self.context)?;
        if variable == other {
            values.retain(|value| self.holds(0, value[slots[0]], value[slots[1]]));
            return gathered.add(branch.with(variable, Domain::new(values, Vec::new())), self.context);
        }
        values.sort_by_key(|value| value[slots[side]]);
        for alike in values.chunk_by(|a, b| a[slots[side]] == b[slots[side]]) {
            let partners = self.partners(side, alike[0][slots[side]], &branch.domains[&other])?;
            let narrowed = branch.with(other, partners);
            let narrowed = narrowed.and_then(|branch| branch.with(variable, Domain::new(alike.to_vec(), Vec::new())));
            gathered.add(narrowed, self.context)?;
        }
        Ok(())
    }

    /// The values of `domain` that go with `term` on `side`.
    fn partners(&self, side: usize, term: Term, domain: &Domain) -> Result<Domain, TooLarge> {
        let slot = self.comparison.slots[1 - side];
        let fits = |value: &Tuple| self.holds(side, term, value[slot]);
        self.context.spend(domain.size())?;
        if term == self.context.unused {
            return Ok(domain.clone());
        } else if self.rule != Rule::Number {
            return Ok(Domain::new(domain.values(self.context)?.into_iter().filter(fits).collect(), Vec::new()));
        }
        let order = |whole| self.rule.compare(&self.context.terms, Term::Whole(whole), term);
        let mut blocks: Vec<Block> = Vec::new();
        for block in domain.blocks() {
            let (low, end) = (block[slot].0, block[slot].1 + 1);
            let (equal, above) = (first(low, end, |n| order(n).is_ge()), first(low, end, |n| order(n).is_gt()));
            for (start, end) in [(low, equal), (equal, above), (above, end)] {
                if start < end && self.holds(side, term, Term::Whole(start)) {
                    let mut piece = block.clone();
                    piece[slot] = (start, end - 1);
                    blocks.push(piece);
                }
            }
        }
        Ok(Domain::new(domain.listed().iter().filter(|value| fits(value)).cloned().collect(), blocks))
    }

    /// Whether it holds with `term` on `side` and `other` opposite.
    fn holds(&self, side: usize, term: Term, other: Term) -> bool {
        let (left, right) = if side == 0 { (term, other) } else { (other, term) };
        let order = || self.rule.compare(&self.context.terms, left, right);
        [left, right].contains(&self.context.unused)
            || match self.comparison.kind {
                RelationKind::Equal => order().is_eq(),
                RelationKind::NotEqual => order().is_ne(),
                RelationKind::Greater => order().is_gt(),
                RelationKind::Less => order().is_lt(),
                RelationKind::GreaterOrEqual => order().is_ge(),
                RelationKind::LessOrEqual => order().is_le(),
                RelationKind::Empty => false,
            }
    }
}

/// The least number from `low` on that is `reached`, or `end`.
fn first(mut low: i64, mut end: i64, reached: impl Fn(i64) -> bool) -> i64 {
    while low < end {
        let middle = low + (end - low) / 2;
        if reached(middle) { end = middle } else { low = middle + 1 }
    }
    low
}
