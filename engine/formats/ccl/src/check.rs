//! The definition of a solution, as a test of one assignment. It knows nothing of networks.

use std::collections::BTreeMap;
use std::fmt;

use smallvec::SmallVec;
use tenon_text::Position;

use crate::order::Kind;
use crate::{Exclusion, Problem, Relation, RelationKind, Term, TermId, Values};

/// Why an assignment is not a solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Violation {
    /// It does not have one term for each slot of each variable.
    Length,
    /// The variable declared here has a value that is not offered, or only by sources that cannot be chosen.
    Value(Position),
    /// The relation or exclusion stated here does not hold.
    Constraint(Position),
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Length => f.write_str("the number of terms is wrong"),
            Self::Value(position) => write!(f, "the variable at {position} cannot have its value"),
            Self::Constraint(position) => write!(f, "the constraint at {position} does not hold"),
        }
    }
}

impl std::error::Error for Violation {}

/// Judges assignments to the variables of one problem.
#[derive(Debug)]
pub struct Checker<'a> {
    problem: &'a Problem,
    /// Where each variable's terms start in an assignment, and then its length.
    starts: Vec<usize>,
    /// The source of each tag that sits on a value.
    sources: BTreeMap<TermId, usize>,
    /// For each variable and each of its offers, the listed tuples' numbers in the order of their terms.
    sorted: Option<Vec<Vec<Vec<usize>>>>,
    checks: usize,
}

impl<'a> Checker<'a> {
    /// Lists are scanned for this many assignments, and sorted only if more follow.
    const CHECKS_BY_SCAN: usize = 8;

    /// A checker for `problem`.
    pub fn new(problem: &'a Problem) -> Self {
        let mut starts = vec![0];
        let mut seats: BTreeMap<TermId, Vec<(usize, usize)>> = BTreeMap::new();
        for (index, variable) in problem.variables.iter().enumerate() {
            starts.push(starts[index] + variable.arity());
            for (number, offer) in variable.offers.iter().enumerate() {
                offer.tags.iter().for_each(|&tag| seats.entry(tag).or_default().push((index, number)));
            }
        }
        let mut by_seats = BTreeMap::new();
        let sources = seats.iter().enumerate().map(|(new, (&tag, seats))| (tag, *by_seats.entry(seats).or_insert(new)));
        Self { problem, starts, sources: sources.collect(), sorted: None, checks: 0 }
    }

    /// Whether `assignment`, the values of all variables laid end to end, is a solution.
    ///
    /// Choosing one more source never helps another source, and is harmless if that source agrees with the
    /// assignment. So some set of sources will do exactly if the set of all that agree does.
    pub fn check(&mut self, assignment: &[Term]) -> Result<(), Violation> {
        if self.starts.last() != Some(&assignment.len()) {
            return Err(Violation::Length);
        }
        if self.checks == Self::CHECKS_BY_SCAN {
            self.sort_lists();
        }
        self.checks += 1;

        let problem = self.problem;
        let value = |variable: usize| &assignment[self.starts[variable]..self.starts[variable + 1]];
        let mut agrees = vec![true; self.sources.len()];

        let relations =
            problem.relations.iter().filter(|relation| !self.relates(relation, relation.variables.map(value)));
        let exclusions =
            problem.exclusions.iter().filter(|exclusion| self.excludes(exclusion, value(exclusion.variable)));
        let broken = relations.map(|r| (&r.tags, r.position)).chain(exclusions.map(|e| (&e.tags, e.position)));
        for (tags, position) in broken {
            if self.sources_among(tags).next().is_none() {
                return Err(Violation::Constraint(position));
            }
            self.sources_among(tags).for_each(|source| agrees[source] = false);
        }

        let mut in_need_of_a_source = Vec::new();
        for (index, variable) in problem.variables.iter().enumerate() {
            let offers = || variable.offers.iter().enumerate();
            let offered = |number| self.offers(index, number, value(index));
            if offers().any(|(number, offer)| offer.tags.is_empty() && offered(number)) {
                continue;
            }
            let with_value = offers().filter(|&(number, _)| offered(number));
            let mut offering: Vec<usize> = with_value.flat_map(|(_, offer)| self.sources_among(&offer.tags)).collect();
            offering.sort_unstable();
            for source in offers().flat_map(|(_, offer)| self.sources_among(&offer.tags)) {
                agrees[source] &= offering.binary_search(&source).is_ok();
            }
            in_need_of_a_source.push((variable.position, offering));
        }
        match in_need_of_a_source.iter().find(|(_, offering)| !offering.iter().any(|&source| agrees[source])) {
            Some(&(position, _)) => Err(Violation::Value(position)),
            None => Ok(()),
        }
    }

    fn sources_among(&self, tags: &[TermId]) -> impl Iterator<Item = usize> {
        tags.iter().filter_map(|tag| self.sources.get(tag).copied())
    }

    fn relates(&self, relation: &Relation, [left, right]: [&[Term]; 2]) -> bool {
        let terms = &self.problem.terms;
        let [left_slots, right_slots] = relation.variables.map(|index| &self.problem.variables[index].slots);
        relation.slots.iter().all(|&[i, j]| {
            if terms.kind(left[i]) == Kind::Unused || terms.kind(right[j]) == Kind::Unused {
                return true;
            }
            let order = match left_slots[i].order_with(&right_slots[j], relation.kind) {
                Some(order) => order.rank(&terms.text(left[i])).cmp(&order.rank(&terms.text(right[j]))),
                None => left_slots[i].kinds.union(right_slots[j].kinds).rule().compare(terms, left[i], right[j]),
            };
            match relation.kind {
                RelationKind::Equal => order.is_eq(),
                RelationKind::NotEqual => order.is_ne(),
                RelationKind::Greater => order.is_gt(),
                RelationKind::Less => order.is_lt(),
                RelationKind::GreaterOrEqual => order.is_ge(),
                RelationKind::LessOrEqual => order.is_le(),
                RelationKind::Empty => false,
            }
        })
    }

    fn excludes(&self, exclusion: &Exclusion, value: &[Term]) -> bool {
        let terms = &self.problem.terms;
        let slots = &self.problem.variables[exclusion.variable].slots;
        exclusion.values.chunks_exact(value.len()).any(|excluded| {
            excluded.iter().zip(value).zip(slots).all(|((&excluded, &term), slot)| {
                let excluded = terms.term(excluded);
                let rule = slot.kinds.with(terms.kind(excluded)).rule();
                terms.kind(excluded) == terms.kind(term) && rule.compare(terms, excluded, term).is_eq()
            })
        })
    }

    /// Whether offer `number` of a variable includes `value`.
    fn offers(&self, variable: usize, number: usize, value: &[Term]) -> bool {
        match &self.problem.variables[variable].offers[number].values {
            Values::Ranges(ranges) => ranges
                .iter()
                .zip(value)
                .all(|(&(low, high), term)| matches!(term, Term::Whole(n) if (low..=high).contains(n))),
            Values::Listed(list) => {
                let ids: Option<SmallVec<[TermId; 4]>> =
                    value.iter().map(|&term| self.problem.terms.id(term)).collect();
                let Some(ids) = ids else { return false };
                match &self.sorted {
                    Some(sorted) => sorted[variable][number]
                        .binary_search_by_key(&&*ids, |&row| tuple(list, ids.len(), row))
                        .is_ok(),
                    None => list.chunks_exact(ids.len()).any(|listed| listed[0] == ids[0] && listed.iter().eq(&ids)),
                }
            }
        }
    }

    fn sort_lists(&mut self) {
        let sort = |values: &Values, arity: usize| {
            let Values::Listed(list) = values else { return Vec::new() };
            let mut rows: Vec<usize> = (0..list.len() / arity).collect();
            rows.sort_by_key(|&row| tuple(list, arity, row));
            rows
        };
        let variables = self.problem.variables.iter();
        self.sorted =
            Some(variables.map(|v| v.offers.iter().map(|offer| sort(&offer.values, v.arity())).collect()).collect());
    }
}

fn tuple(list: &[TermId], arity: usize, row: usize) -> &[TermId] {
    &list[row * arity..][..arity]
}
