//! Which conditions are listed together.
//!
//! Those on the same variables are. So are all that share a hidden variable, since they have to agree on its value,
//! unless a variable that is shown tells that value.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use tenon_network::{AnyVar, Conjunct, Result};

use super::finite::Finite;
use super::{Domain, max_terms};

pub(super) struct Group<'a> {
    /// At least one.
    pub conjuncts: Vec<&'a Conjunct>,
    /// All that they mention, oldest first.
    pub variables: Vec<AnyVar>,
    /// Those that are not hidden.
    pub shown: Vec<AnyVar>,
}

/// A variable with none of `domains` is hidden.
pub(super) fn of<'a>(
    finite: &Finite,
    conjuncts: &[&'a Conjunct],
    domains: &FxHashMap<AnyVar, Domain>,
) -> Result<Vec<Group<'a>>> {
    let is_shown = |var: &AnyVar| domains.contains_key(var);
    let mut definitions = FxHashMap::default();
    for &conjunct in conjuncts {
        if let [a, b] = conjunct.variables[..]
            && let [shown, hidden] = if is_shown(&a) { [a, b] } else { [b, a] }
            && matches!(domains.get(&shown), Some(Domain::Listed(_)))
            && !is_shown(&hidden)
            && !definitions.contains_key(&hidden)
            && let Some(rows) = finite.rows(&conjunct.variables, &[shown, hidden], &[conjunct], max_terms())?
            && rows.iter().step_by(2).is_sorted_by(|a, b| a < b)
        {
            definitions.insert(hidden, conjunct);
        }
    }
    let is_free = |var: &&AnyVar| !is_shown(var) && !definitions.contains_key(*var);
    let mut users: FxHashMap<AnyVar, Vec<usize>> = FxHashMap::default();
    for (index, conjunct) in conjuncts.iter().enumerate() {
        conjunct.variables.iter().filter(is_free).for_each(|&var| users.entry(var).or_default().push(index));
    }
    let (mut by_variables, mut is_placed) =
        (BTreeMap::<Vec<AnyVar>, Vec<&Conjunct>>::new(), vec![false; conjuncts.len()]);
    for first in 0..conjuncts.len() {
        let (mut members, mut pending) = (Vec::new(), vec![first]);
        while let Some(index) = pending.pop() {
            if !std::mem::replace(&mut is_placed[index], true) {
                members.push(conjuncts[index]);
                pending.extend(conjuncts[index].variables.iter().filter_map(|var| users.remove(var)).flatten());
            }
        }
        members.extend(mentioned(&members).iter().filter_map(|var| definitions.get(var)));
        if !members.is_empty() {
            by_variables.entry(mentioned(&members)).or_default().extend(members);
        }
    }
    let group = |(variables, conjuncts): (Vec<AnyVar>, _)| Group {
        shown: variables.iter().copied().filter(is_shown).collect(),
        variables,
        conjuncts,
    };
    Ok(by_variables.into_iter().map(group).collect())
}

fn mentioned(conjuncts: &[&Conjunct]) -> Vec<AnyVar> {
    let mut variables: Vec<AnyVar> = conjuncts.iter().flat_map(|conjunct| &conjunct.variables).copied().collect();
    variables.sort_unstable();
    variables.dedup();
    variables
}
