//! Which slots share a [`Line`] of codes, and which share a variable of the network.

use std::collections::BTreeMap;

use super::catalog::Catalog;
use super::line::{Line, Scale};
use super::part::Part;
use super::sources::Sources;
use crate::order::{Kind, Rule};
use crate::problem::Slot;
use crate::{Problem, Relation, RelationKind};

/// The slots of a part's variables, numbered end to end.
#[derive(Debug)]
pub(super) struct Layout<'a> {
    pub part: Part<'a>,
    pub slots: Vec<&'a Slot>,
    /// The number of each variable's first slot.
    pub starts: Vec<usize>,
    /// By the index of the variable.
    pub catalogs: BTreeMap<usize, Catalog<'a>>,
    lines: Vec<Line>,
    line_of: Vec<usize>,
}

impl<'a> Layout<'a> {
    pub fn new(part: Part<'a>) -> Self {
        let problem = part.problem;
        let (mut slots, mut starts) = (Vec::new(), vec![0; problem.variables.len()]);
        for &(index, variable) in &part.variables {
            starts[index] = slots.len();
            slots.extend(&variable.slots);
        }
        let mut layout =
            Self { part, slots, starts, catalogs: BTreeMap::new(), lines: Vec::new(), line_of: Vec::new() };
        layout.catalogs = layout.find_catalogs(problem);
        let compared = layout.part.relations.iter().filter(|relation| relation.kind != RelationKind::Empty);
        layout.line_of = groups(layout.slots.len(), compared.flat_map(|relation| layout.pairs(relation)));
        let mut members = vec![Vec::new(); layout.line_of.iter().max().map_or(0, |last| last + 1)];
        layout.line_of.iter().zip(&layout.slots).for_each(|(&line, &slot)| members[line].push(slot));
        layout.free_slots().for_each(|[slot, _]| members[layout.line_of[slot]].clear());
        layout.lines = members.iter().map(|slots| Line::new(&problem.terms, slots)).collect();
        layout
    }

    fn find_catalogs(&self, problem: &'a Problem) -> BTreeMap<usize, Catalog<'a>> {
        let mut is_linked = vec![false; self.slots.len()];
        let slots_of =
            |variable: usize| self.starts[variable]..self.starts[variable] + problem.variables[variable].arity();
        self.part
            .relations
            .iter()
            .flat_map(|relation| self.pairs(relation))
            .flatten()
            .for_each(|slot| is_linked[slot] = true);
        self.part.exclusions.iter().for_each(|exclusion| is_linked[slots_of(exclusion.variable)].fill(true));
        let variables = self.part.variables.iter().copied();
        variables
            .filter_map(|(index, variable)| Some((index, Catalog::new(variable, &is_linked[slots_of(index)])?)))
            .collect()
    }

    /// Each free slot of each catalog, with the first of them. They have no codes: their one variable is the rank.
    fn free_slots(&self) -> impl Iterator<Item = [usize; 2]> {
        self.catalogs.iter().flat_map(move |(&variable, catalog)| {
            catalog.free.iter().map(move |&slot| [slot, catalog.free[0]].map(|slot| self.starts[variable] + slot))
        })
    }

    pub fn line(&self, slot: usize) -> &Line {
        &self.lines[self.line_of[slot]]
    }

    /// The slots that `relation` compares.
    pub fn pairs(&self, relation: &Relation) -> impl Iterator<Item = [usize; 2]> {
        let [left, right] = relation.variables.map(|variable| self.starts[variable]);
        relation.slots.iter().map(move |[i, j]| [left + i, right + j])
    }

    /// The scale on which plain integers compare as the terms of two slots do.
    pub fn scale(&self, kind: RelationKind, [left, right]: [usize; 2]) -> Scale {
        let kinds = self.slots[left].kinds.union(self.slots[right].kinds);
        match kinds.rule() {
            Rule::Number | Rule::Clock => Scale::Value,
            Rule::Text if kind.is_order() && kinds.has(Kind::Clock) => Scale::Text,
            Rule::Text => Scale::Spelling,
        }
    }

    /// For each slot, the number of its variable in the network; numbers first appear in ascending order.
    ///
    /// CCL states a table as a tuple variable whose slots equal other variables. Where such an equality always holds,
    /// and means that two codes are the same, both slots get one variable. The tuple variable's domain then is a
    /// table over the others, and its value can still be read from its slots.
    pub fn shared_variables(&self, problem: &Problem, sources: &Sources) -> Vec<usize> {
        let links = self.part.relations.iter().filter(|relation| {
            relation.kind == RelationKind::Equal
                && relation.variables.iter().any(|&variable| problem.variables[variable].arity() > 1)
                && sources.among(&relation.tags).is_empty()
        });
        let by_code = |&pair: &[usize; 2]| {
            let scale = self.scale(RelationKind::Equal, pair);
            pair.into_iter().all(|slot| {
                !self.slots[slot].kinds.has(Kind::Unused) && self.line(slot).moved(self.slots[slot], scale).is_empty()
            })
        };
        groups(
            self.slots.len(),
            links.flat_map(|relation| self.pairs(relation)).filter(by_code).chain(self.free_slots()),
        )
    }
}

/// The connected component of each of `0..count`, numbered in the order of their least members.
fn groups(count: usize, links: impl Iterator<Item = [usize; 2]>) -> Vec<usize> {
    // Union-find in which a parent is always less than its child.
    let mut parents: Vec<usize> = (0..count).collect();
    for link in links {
        let [a, b] = link.map(|mut member| {
            while parents[member] != member {
                parents[member] = parents[parents[member]];
                member = parents[member];
            }
            member
        });
        parents[a.max(b)] = a.min(b);
    }
    let (mut numbers, mut next) = (Vec::with_capacity(count), 0);
    for (member, &parent) in parents.iter().enumerate() {
        numbers.push(if parent == member { next } else { numbers[parent] });
        next += usize::from(parent == member);
    }
    numbers
}
