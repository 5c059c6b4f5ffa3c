//! Alternatives under a single tag.
//!
//! A reply has one tag, so it cannot keep sources apart. It lists the combinations that they allow instead.

use std::collections::{BTreeMap, BTreeSet};

use tenon_ccl::{Problem, RelationKind, Term, TermId, Values};
use tenon_text::Diagnostic;

use super::draft::Draft;
use crate::limits::Limits;

/// Whether the tags of `problem` leave a choice, so that it would mean something else under one tag.
pub(super) fn has_alternatives(problem: &Problem) -> bool {
    let mut companions: BTreeMap<TermId, &[TermId]> = BTreeMap::new();
    problem.variables.iter().any(|variable| {
        let Some((first, others)) = variable.offers.split_first() else { return false };
        others.iter().any(|offer| offer.tags != first.tags)
            || first.tags.iter().any(|&tag| *companions.entry(tag).or_insert(&first.tags) != first.tags)
    })
}

/// Whether some constraint of `problem` holds only if a source is chosen.
pub(super) fn has_conditions(problem: &Problem) -> bool {
    let offers = problem.variables.iter().flat_map(|variable| &variable.offers);
    let sources: BTreeSet<&TermId> = offers.flat_map(|offer| &offer.tags).collect();
    let relations = problem.relations.iter().flat_map(|relation| &relation.tags);
    let mut tags = relations.chain(problem.exclusions.iter().flat_map(|exclusion| &exclusion.tags));
    tags.any(|tag| sources.contains(tag)) && has_alternatives(problem)
}

/// The solutions of `problem` on the variables that are `kept`: their values, tied by a tuple variable if it has a name.
pub(super) fn tabulate(
    problem: &Problem,
    kept: &[usize],
    name: Option<&str>,
    limits: &Limits,
) -> Result<Problem, Diagnostic> {
    let mut starts = vec![0];
    problem.variables.iter().enumerate().for_each(|(index, variable)| starts.push(starts[index] + variable.arity()));
    let mut rows: BTreeSet<Vec<Term>> = BTreeSet::new();
    let is_complete = limits.search(problem, limits.most_solutions(problem).saturating_add(1), |terms| {
        rows.insert(kept.iter().flat_map(|&index| &terms[starts[index]..starts[index + 1]]).copied().collect());
    })?;
    if !is_complete {
        let cause = "the alternatives in this knowledge cannot be listed within the size limit and the time limit";
        return Err(Diagnostic::new(&problem.file, cause).with_mend("raise --limit listing=N or --time-limit"));
    }

    let mut draft = Draft::new(problem, None);
    let list = |draft: &mut Draft, variable, terms: &mut dyn Iterator<Item = &Term>| {
        let ids = terms.map(|&term| draft.builder.term(&problem.terms.text(term))).collect();
        draft.builder.offer(variable, Values::Listed(ids), &[]);
    };
    let types: Vec<&String> = kept.iter().flat_map(|&index| &problem.variables[index].types).collect();
    let table = name.map(|name| draft.line().variable(name, &types, &[]));
    table.into_iter().for_each(|table| list(&mut draft, table, &mut rows.iter().flatten()));
    let mut column = 0;
    for variable in kept.iter().map(|&index| &problem.variables[index]) {
        let target = draft.variable(&variable.name, variable);
        let values: BTreeSet<&[Term]> = rows.iter().map(|row| &row[column..][..variable.arity()]).collect();
        list(&mut draft, target, &mut values.into_iter().flatten());
        if let Some(table) = table {
            let slots: Vec<[usize; 2]> = (0..variable.arity()).map(|slot| [slot, column + slot]).collect();
            draft.line().relation([target, table], RelationKind::Equal, &slots, &[]);
        }
        column += variable.arity();
    }
    draft.finish()
}
