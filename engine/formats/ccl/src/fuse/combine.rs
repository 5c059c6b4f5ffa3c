//! Conjunction and disjunction of forms.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::context::{Context, TooLarge};
use super::domain::Domain;
use super::form::{Branch, Form, Gathered, Groups, Part};
use crate::TermId;

/// Every branch of every form, with `*` for the variables that it lacks. One without tags gets its form's name.
pub(super) fn any(forms: impl Iterator<Item = (Form, TermId)>, context: &Context) -> Result<Form, TooLarge> {
    let variables: Vec<usize> = (0..context.variables.len()).collect();
    let unused = variables.iter().map(|&variable| (variable, Domain::only(context.unused_value(variable)).into()));
    let blank = Branch { domains: unused.collect(), ..Branch::default() };
    let mut gathered = Gathered::default();
    for (form, name) in forms {
        let branches = form.multiplied(context)?.branches.into_iter().map(|mut branch| {
            branch.tags.extend(branch.tags.is_empty().then_some(name));
            blank.clone().joined(&branch)
        });
        gathered.add(branches, context)?;
    }
    let mut form = Form::default();
    form.add(Part { variables, branches: gathered.branches });
    Ok(form)
}

/// Pairs the branches of the two forms wherever they share variables.
pub(super) fn both(left: Form, right: Form, context: &Context) -> Result<Form, TooLarge> {
    let open = [open_variables(&left, &right, context), open_variables(&right, &left, context)];
    let mut groups = Groups::new(context.variables.len());
    // A comparison on an open variable may have to go, so it must be in the branch that decides on the variable.
    let open_ends = |side: usize, comparison: usize| {
        let open = &open[side];
        context.comparisons[comparison].variables.into_iter().filter(move |variable| open.contains(variable))
    };
    for (side, form) in [&left, &right].into_iter().enumerate() {
        form.common.iter().for_each(|&comparison| groups.join(open_ends(side, comparison)));
        for part in &form.parts {
            let comparisons = part.branches.iter().flat_map(|branch| &branch.comparisons);
            groups.join(part.variables.iter().copied().chain(comparisons.flat_map(|&one| open_ends(side, one))));
        }
    }

    let mut fused = Form::default();
    let mut grouped: BTreeMap<usize, [Form; 2]> = BTreeMap::new();
    for (side, form) in [left, right].into_iter().enumerate() {
        for comparison in form.common {
            match open_ends(side, comparison).next() {
                Some(variable) => grouped.entry(groups.leader(variable)).or_default()[side].common.push(comparison),
                None => fused.common.push(comparison),
            }
        }
        for part in form.parts {
            grouped.entry(groups.leader(part.variables[0])).or_default()[side].parts.push(part);
        }
    }
    let mut size = 0;
    for [left, right] in grouped.into_values() {
        let [left, right] = [left.multiplied(context)?, right.multiplied(context)?];
        let part = pairs(decided(left, &open[0], context)?, decided(right, &open[1], context)?, context)?;
        size += part.size();
        context.fits(size)?;
        fused.add(part);
    }
    Ok(fused)
}

/// The variables that `form` may leave unused, so that the values of `other` stand.
fn open_variables(form: &Form, other: &Form, context: &Context) -> BTreeSet<usize> {
    let shared: BTreeSet<usize> = other.parts.iter().flat_map(|part| &part.variables).copied().collect();
    let domains = form.parts.iter().flat_map(|part| &part.branches).flat_map(|branch| &branch.domains);
    let open = domains
        .filter(|&(variable, domain)| shared.contains(variable) && domain.lists(&context.unused_value(*variable)));
    open.map(|(&variable, _)| variable).collect()
}

/// Splits branches until none compares an open variable that it may leave unused: the comparison holds for `*`, but
/// need not for the value that takes its place.
fn decided(part: Part, open: &BTreeSet<usize>, context: &Context) -> Result<Part, TooLarge> {
    let (mut pending, mut gathered) = (part.branches, Gathered::default());
    pending.reverse();
    while let Some(branch) = pending.pop() {
        context.spend((branch.comparisons.len() + branch.domains.len()) as u64)?;
        let mut compared = branch.comparisons.iter().flat_map(|&one| context.comparisons[one].variables);
        let may_be_unused = |variable: usize| branch.domains[&variable].lists(&context.unused_value(variable));
        let Some(variable) = compared.find(|&variable| open.contains(&variable) && may_be_unused(variable)) else {
            gathered.add([branch], context)?;
            continue;
        };
        let unused = Domain::only(context.unused_value(variable));
        let used = branch.with(variable, branch.domains[&variable].without(&unused, context)?);
        pending.extend(branch.with(variable, unused).map(|mut branch| {
            branch.comparisons.retain(|&one| !context.comparisons[one].variables.contains(&variable));
            branch
        }));
        pending.extend(used);
    }
    Ok(Part { variables: part.variables, branches: gathered.branches })
}

fn pairs(left: Part, right: Part, context: &Context) -> Result<Part, TooLarge> {
    let [on_left, on_right] = [left.variables, right.variables].map(BTreeSet::from_iter);
    let shared: Vec<usize> = on_left.intersection(&on_right).copied().collect();
    let mut gathered = Gathered::default();
    for a in &left.branches {
        for b in &right.branches {
            gathered.add(meet(a, b, &shared, context)?, context)?;
        }
    }
    Ok(Part { variables: on_left.union(&on_right).copied().collect(), branches: gathered.branches })
}

fn meet(a: &Branch, b: &Branch, shared: &[usize], context: &Context) -> Result<Option<Branch>, TooLarge> {
    let mut domains = Vec::new();
    for &variable in shared {
        let (unused, left, right) = (context.unused_value(variable), &a.domains[&variable], &b.domains[&variable]);
        let domain = match (left.lists(&unused), right.lists(&unused)) {
            (true, true) => {
                context.spend(left.size() + right.size())?;
                Domain::union([&**left, &**right]).into()
            }
            (true, false) => Rc::clone(right),
            (false, true) => Rc::clone(left),
            (false, false) => left.intersection(right, context)?.into(),
        };
        if domain.is_empty() {
            return Ok(None);
        }
        domains.push((variable, domain));
    }
    let mut branch = a.clone().joined(b);
    branch.domains.extend(domains);
    Ok(Some(branch))
}
