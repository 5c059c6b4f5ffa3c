//! From a problem's tags to explicit alternatives. Exclusions are taken out of the values on the way.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::context::{Comparison, Context, TooLarge};
use super::domain::{Block, Domain, Tuple};
use super::form::{Branch, Form, Gathered, Groups, Part};
use crate::lower::Sources;
use crate::order::{Magnitude, Rule};
use crate::{Problem, Term, TermId, Values, Variable};

/// What carries one source, or none. Variables are numbered as in the fusion.
#[derive(Default)]
struct Share {
    offered: BTreeMap<usize, Rc<Domain>>,
    excluded: BTreeMap<usize, Rc<Domain>>,
    comparisons: Vec<usize>,
    tags: Vec<TermId>,
}

/// Some chosen sources.
#[derive(Clone, Default)]
struct Choice {
    sources: Vec<usize>,
    /// What all of them offer that offer the variable anything.
    offered: BTreeMap<usize, Rc<Domain>>,
    /// For a variable, the least source that offers it values and may still be chosen.
    floors: BTreeMap<usize, usize>,
}

struct Operand {
    /// One for each source.
    sources: Vec<Share>,
    untagged: Share,
    /// The sources that offer values for a variable.
    offering: BTreeMap<usize, Vec<usize>>,
}

pub(super) fn form(problem: &Problem, context: &mut Context) -> Result<Form, TooLarge> {
    let variables: Vec<usize> = problem.variables.iter().map(|variable| context.by_name[&*variable.name]).collect();
    if problem.variables.iter().any(|variable| variable.offers.is_empty()) {
        return Ok(Form { parts: vec![Part { variables, branches: Vec::new() }], common: Vec::new() });
    }
    let operand = Operand::new(problem, &variables, context)?;
    let mut groups = Groups::new(context.variables.len());
    for source in &operand.sources {
        groups.join(source.offered.keys().chain(source.excluded.keys()).copied());
    }
    let mut members: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    variables.into_iter().for_each(|variable| members.entry(groups.leader(variable)).or_default().push(variable));

    let (mut form, mut size) = (Form { parts: Vec::new(), common: operand.untagged.comparisons.clone() }, 0);
    for variables in members.into_values() {
        let mut gathered = Gathered::default();
        for choice in operand.choices(&variables, context)? {
            gathered.add(operand.branch(&choice, &variables, context)?, context)?;
        }
        let part = Part { variables, branches: gathered.branches };
        size += part.size();
        context.fits(size)?;
        form.add(part);
    }
    Ok(form)
}

impl Operand {
    fn new(problem: &Problem, variables: &[usize], context: &mut Context) -> Result<Self, TooLarge> {
        let sources = Sources::new(problem);
        let mut shares: Vec<Share> = (0..=sources.count).map(|_| Share::default()).collect();
        let owners =
            |tags: &[TermId]| Some(sources.among(tags)).filter(|own| !own.is_empty()).unwrap_or(vec![sources.count]);

        let mut exclusions = vec![Vec::new(); variables.len()];
        problem.exclusions.iter().for_each(|exclusion| exclusions[exclusion.variable].push(exclusion));
        for ((variable, &index), exclusions) in problem.variables.iter().zip(variables).zip(exclusions) {
            let mut offered: BTreeMap<usize, (Vec<Tuple>, Vec<Block>)> = BTreeMap::new();
            for offer in &variable.offers {
                for owner in owners(&offer.tags) {
                    let (listed, blocks) = offered.entry(owner).or_default();
                    match &offer.values {
                        Values::Ranges(ranges) => blocks.push(Block::from_slice(ranges)),
                        Values::Listed(ids) => {
                            context.spend(ids.len() as u64)?;
                            listed.extend(ids.chunks_exact(variable.arity()).map(|ids| tuple(problem, ids, context)));
                        }
                    }
                }
                for &tag in &offer.tags {
                    let (tags, name) = (&mut shares[owners(&[tag])[0]].tags, copy(problem, tag, context));
                    tags.extend((!tags.contains(&name)).then_some(name));
                }
            }
            for (owner, (listed, blocks)) in offered {
                shares[owner].offered.insert(index, Domain::new(listed, blocks).into());
            }
            if !exclusions.is_empty() {
                let equals = Equals::new(problem, variable);
                let mut excluded: BTreeMap<usize, Vec<Tuple>> = BTreeMap::new();
                for exclusion in exclusions {
                    let values = exclusion.values.chunks_exact(variable.arity());
                    let values: Vec<Tuple> = values.flat_map(|value| equals.of(value, context)).collect();
                    owners(&exclusion.tags)
                        .into_iter()
                        .for_each(|owner| excluded.entry(owner).or_default().extend_from_slice(&values));
                }
                for (owner, values) in excluded {
                    shares[owner].excluded.insert(index, Domain::new(values, Vec::new()).into());
                }
            }
        }

        for relation in &problem.relations {
            let first = context.comparisons.len();
            let remarks = relation.tags.iter().filter(|&&tag| sources.among(&[tag]).is_empty());
            let remarks: Vec<TermId> = remarks.map(|&tag| copy(problem, tag, context)).collect();
            context.comparisons.extend(relation.slots.iter().map(|&slots| {
                let [left, right] = [0, 1].map(|side| &problem.variables[relation.variables[side]].slots[slots[side]]);
                let rule =
                    (left.order.is_none() && right.order.is_none()).then(|| left.kinds.union(right.kinds).rule());
                let variables = relation.variables.map(|variable| variables[variable]);
                Comparison { variables, slots, kind: relation.kind, rule, relation: first, remarks: remarks.clone() }
            }));
            for owner in owners(&relation.tags) {
                shares[owner].comparisons.extend(first..context.comparisons.len());
            }
        }

        let untagged = shares.pop().expect("the last share is that of no source");
        let mut offering: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for (number, source) in shares.iter().enumerate() {
            source.offered.keys().for_each(|&variable| offering.entry(variable).or_default().push(number));
        }
        Ok(Self { sources: shares, untagged, offering })
    }

    /// Enough sets of sources to reach every solution, each once.
    ///
    /// One more source only restricts a variable that a chosen one offers values for. So it is enough to decide, for
    /// each variable that has none yet, which source is the first to offer it values, if any is.
    fn choices(&self, variables: &[usize], context: &Context) -> Result<Vec<Choice>, TooLarge> {
        let mut choices = vec![Choice::default()];
        for variable in variables {
            let Some(offering) = self.offering.get(variable) else { continue };
            context.spend(choices.len() as u64)?;
            let (mut next, mut size) = (Vec::new(), 0);
            for mut choice in choices {
                if choice.offered.contains_key(variable) {
                    next.push(choice);
                    continue;
                }
                for &source in offering {
                    if let Some(mut wider) = self.widened(&choice, source, context)? {
                        wider.floors.insert(*variable, source);
                        size += wider.offered.len() as u64;
                        context.fits(size)?;
                        next.push(wider);
                    }
                }
                if self.untagged.offered.contains_key(variable) {
                    choice.floors.insert(*variable, usize::MAX);
                    next.push(choice);
                }
            }
            context.fits(next.len() as u64)?;
            choices = next;
        }
        Ok(choices)
    }

    /// `choice` with `source`, unless that was ruled out or leaves a variable without values.
    fn widened(&self, choice: &Choice, source: usize, context: &Context) -> Result<Option<Choice>, TooLarge> {
        let offered = &self.sources[source].offered;
        context.spend(1)?;
        if offered.keys().any(|variable| choice.floors.get(variable).is_some_and(|&floor| source < floor)) {
            return Ok(None);
        }
        context.spend((offered.len() + choice.offered.len() + choice.floors.len()) as u64)?;
        let mut wider = choice.clone();
        wider.sources.push(source);
        for (variable, domain) in offered {
            let domain = match choice.offered.get(variable) {
                Some(earlier) => earlier.intersection(domain, context)?.into(),
                None => Rc::clone(domain),
            };
            if domain.is_empty() && !self.untagged.offered.contains_key(variable) {
                return Ok(None);
            }
            wider.offered.insert(*variable, domain);
        }
        Ok(Some(wider))
    }

    fn branch(&self, choice: &Choice, variables: &[usize], context: &Context) -> Result<Option<Branch>, TooLarge> {
        let chosen = || choice.sources.iter().map(|&source| &self.sources[source]);
        let mut branch = Branch::default();
        for variable in variables {
            let offered = [&choice.offered, &self.untagged.offered].into_iter().filter_map(|all| all.get(variable));
            let mut domain = Domain::union(offered.map(Rc::as_ref));
            context.spend(domain.size() + choice.sources.len() as u64)?;
            for excluded in chosen().chain([&self.untagged]).filter_map(|share| share.excluded.get(variable)) {
                domain = domain.without(excluded, context)?;
            }
            if domain.is_empty() {
                return Ok(None);
            }
            branch.domains.insert(*variable, domain.into());
        }
        for source in chosen() {
            branch.comparisons.extend(&source.comparisons);
            branch.tag(&source.tags);
        }
        Ok(Some(branch))
    }
}

/// Finds the values of a variable that an excluded value removes: `2.5` removes `2.50` from a slot of numbers.
struct Equals<'a> {
    problem: &'a Problem,
    variable: &'a Variable,
    listed: BTreeMap<Vec<Magnitude<'a>>, Vec<&'a [TermId]>>,
}

impl<'a> Equals<'a> {
    fn new(problem: &'a Problem, variable: &'a Variable) -> Self {
        let mut equals = Self { problem, variable, listed: BTreeMap::new() };
        for offer in &variable.offers {
            let Values::Listed(ids) = &offer.values else { continue };
            for value in ids.chunks_exact(variable.arity()) {
                equals.listed.entry(equals.key(value)).or_default().push(value);
            }
        }
        equals
    }

    fn key(&self, value: &[TermId]) -> Vec<Magnitude<'a>> {
        let texts = value.iter().map(|&id| self.problem.terms.spelling(id));
        let rules = self.variable.slots.iter().map(|slot| slot.kinds.rule());
        texts
            .zip(rules)
            .map(|(text, rule)| if rule == Rule::Text { Magnitude::Text(text) } else { Magnitude::of(text) })
            .collect()
    }

    /// The listed values that equal `excluded`, and the one that a range might hold.
    fn of(&self, excluded: &[TermId], context: &mut Context) -> Vec<Tuple> {
        let key = self.key(excluded);
        let wholes = key.iter().zip(excluded).map(|(magnitude, &id)| match (magnitude, self.problem.terms.term(id)) {
            (Magnitude::Number(number), _) => number.as_whole().map(Term::Whole),
            (_, term) => matches!(term, Term::Whole(_)).then_some(term),
        });
        let ranged: Option<Tuple> = wholes.collect();
        let listed = self.listed.get(&key).into_iter().flatten();
        listed.map(|ids| tuple(self.problem, ids, context)).chain(ranged).collect()
    }
}

fn copy(problem: &Problem, id: TermId, context: &mut Context) -> TermId {
    context.terms.intern(problem.terms.spelling(id))
}

fn tuple(problem: &Problem, ids: &[TermId], context: &mut Context) -> Tuple {
    let term = |&id| {
        let id = copy(problem, id, context);
        context.terms.term(id)
    };
    ids.iter().map(term).collect()
}
