//! Posting a problem's domains, relations and exclusions.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use tenon_domains::IntSet;
use tenon_network::{Expr, Network, Result, Var, table};
use tenon_text::Position;

use super::Sources;
use super::catalog::Catalog;
use super::layout::Layout;
use super::line::Scale;
use crate::ontology::Order;
use crate::order::{Kind, Rule};
use crate::{Exclusion, Problem, Relation, RelationKind, TermId, Values};

type Condition = Expr<bool>;
type Comparison = fn(&Var<i64>, Var<i64>) -> Condition;

pub(super) struct Builder<'a> {
    problem: &'a Problem,
    layout: &'a Layout<'a>,
    sources: Sources,
    network: Network,
    /// For each slot, the code of its term.
    codes: Vec<Var<i64>>,
    /// For each source, whether it is chosen.
    chosen: Vec<Var<bool>>,
    /// A slot as a scale sees it.
    keys: FxHashMap<(usize, Scale), Var<i64>>,
    /// A slot's rank in the order of the type of this name.
    ranks: FxHashMap<(usize, &'a str), Var<i64>>,
    /// Scratch space: the code of each term in the column that is being translated.
    column: Vec<i64>,
}

impl<'a> Builder<'a> {
    /// Declares the variables.
    pub fn new(problem: &'a Problem, layout: &'a Layout<'a>) -> Result<Self> {
        let sources = Sources::new(problem);
        let shared = layout.shared_variables(problem, &sources);
        let mut domains: Vec<IntSet> = Vec::new();
        for (slot, &variable) in shared.iter().enumerate() {
            let codes = layout.line(slot).slot_codes(&problem.terms, layout.slots[slot]);
            match domains.get_mut(variable) {
                Some(domain) => *domain = domain.intersection(&codes),
                None => domains.push(codes),
            }
        }
        for (&variable, catalog) in &layout.catalogs {
            domains[shared[layout.starts[variable] + catalog.free[0]]] = (0..=catalog.last_rank()).into();
        }
        let mut network = Network::new();
        let variables: Vec<_> = domains.into_iter().map(|domain| network.int("", domain)).collect::<Result<_>>()?;
        let codes = shared.into_iter().map(|variable| variables[variable]).collect();
        let chosen = (0..sources.count).map(|_| network.bool("")).collect::<Result<_>>()?;
        let column = vec![0; problem.terms.len()];
        Ok(Self {
            problem,
            layout,
            sources,
            network,
            codes,
            chosen,
            keys: FxHashMap::default(),
            ranks: FxHashMap::default(),
            column,
        })
    }

    /// Posts the constraints, and returns the network with the variable of each slot.
    pub fn finish(mut self) -> Result<(Network, Vec<Var<i64>>)> {
        for &(index, variable) in &self.layout.part.variables {
            if let Some(condition) = self.domain(index)? {
                self.post(variable.position, &[], condition)?;
            }
        }
        for relation in &self.layout.part.relations {
            if let Some(condition) = self.relation(relation)? {
                self.post(relation.position, &relation.tags, condition)?;
            }
        }
        for exclusion in &self.layout.part.exclusions {
            self.post(exclusion.position, &exclusion.tags, self.exclusion(exclusion))?;
        }
        Ok((self.network, self.codes))
    }

    /// Posts `condition`: for whenever a source among `tags` is chosen, or for always if there is none.
    fn post(&mut self, position: Position, tags: &[TermId], mut condition: Condition) -> Result<()> {
        let sources = self.sources.among(tags);
        if !sources.is_empty() {
            condition = any(sources.into_iter().map(|source| self.chosen[source].into()).collect()).implies(condition);
        }
        self.network.post_named(&format!("{}:{position}", self.problem.file), condition).map(drop)
    }

    /// That a variable has one of its values, unless the domains of its slots say so already.
    fn domain(&mut self, index: usize) -> Result<Option<Condition>> {
        if let Some(catalog) = self.layout.catalogs.get(&index) {
            return self.catalog(self.layout.starts[index], catalog);
        }
        let variable = &self.problem.variables[index];
        let mut untagged = Vec::new();
        let mut by_source: BTreeMap<usize, Vec<&Values>> = BTreeMap::new();
        for offer in &variable.offers {
            untagged.extend(offer.tags.is_empty().then_some(&offer.values));
            for source in self.sources.among(&offer.tags) {
                by_source.entry(source).or_default().push(&offer.values);
            }
        }
        if by_source.is_empty() && (variable.arity() == 1 || matches!(untagged[..], [] | [Values::Ranges(_)])) {
            return Ok(None);
        }
        let mut alternatives = Vec::new();
        if !untagged.is_empty() {
            alternatives.push(self.among(index, &untagged)?);
        }
        if !by_source.is_empty() {
            let mut by_all_chosen = vec![any(by_source.keys().map(|&source| self.chosen[source].into()).collect())];
            for (source, offers) in by_source {
                let offered = self.among(index, &offers)?;
                by_all_chosen.push(self.chosen[source].implies(offered));
            }
            alternatives.push(all(by_all_chosen));
        }
        Ok(Some(any(alternatives)))
    }

    /// That the linked slots and the rank of the catalog whose first slot is `first` are those of a row.
    fn catalog(&self, first: usize, catalog: &Catalog) -> Result<Option<Condition>> {
        if catalog.linked.is_empty() {
            return Ok(None);
        }
        // A rank that is always 0 stays out, so that a table over two variables remains one.
        let ranked = catalog.last_rank() > 0;
        let mut cells = Vec::new();
        for (row, &rank) in catalog.rows.iter().zip(&catalog.ranks) {
            let code = |&slot: &usize| self.layout.line(first + slot).listed_code(&self.problem.terms, row[slot]);
            cells.extend(catalog.linked.iter().map(code).chain(ranked.then_some(rank)));
        }
        let columns = catalog.linked.iter().chain(ranked.then_some(&catalog.free[0]));
        table(columns.map(|slot| self.codes[first + slot]), cells).map(Some)
    }

    /// That a variable's value is among `offers`.
    fn among(&mut self, variable: usize, offers: &[&Values]) -> Result<Condition> {
        let (first, arity) = (self.layout.starts[variable], self.problem.variables[variable].arity());
        let (mut lists, mut boxes) = (Vec::new(), Vec::new());
        for values in offers {
            match values {
                Values::Listed(list) => lists.push(&list[..]),
                Values::Ranges(ranges) => boxes.push(ranges),
            }
        }
        let cells = self.cells(first, arity, &lists);
        let codes = &self.codes[first..first + arity];
        if let [code] = codes {
            let ranged = self.layout.line(first).range_codes(boxes.iter().map(|ranges| ranges[0]));
            return Ok(code.is_in(ranged.union(&cells.into_iter().collect())));
        }
        let within = |(slot, &range): (usize, _)| self.codes[slot].is_in(self.layout.line(slot).range_codes([range]));
        let mut alternatives: Vec<_> =
            boxes.iter().map(|ranges| all((first..).zip(*ranges).map(within).collect())).collect();
        if !cells.is_empty() {
            alternatives.push(table(codes, cells)?);
        }
        Ok(any(alternatives))
    }

    /// The codes of listed tuples, row after row.
    fn cells(&mut self, first: usize, arity: usize, lists: &[&[TermId]]) -> Vec<i64> {
        let mut cells = vec![0; lists.iter().map(|list| list.len()).sum()];
        for index in 0..arity {
            let (line, listed) = (self.layout.line(first + index), &self.layout.slots[first + index].listed);
            let mut look_up = |&id: &TermId| {
                self.column[id.index()] = line.listed_code(&self.problem.terms, id);
            };
            // One source's share of a domain may have far fewer rows than the slot has terms.
            if cells.len() < listed.len() * arity {
                lists.iter().flat_map(|list| list.iter().skip(index).step_by(arity)).for_each(&mut look_up);
            } else {
                listed.iter().for_each(&mut look_up);
            }
            let mut start = 0;
            for list in lists {
                for (row, ids) in cells[start..].chunks_exact_mut(arity).zip(list.chunks_exact(arity)) {
                    row[index] = self.column[ids[index].index()];
                }
                start += list.len();
            }
        }
        cells
    }

    /// That a relation holds, unless its slots share their variables and so cannot break it.
    fn relation(&mut self, relation: &Relation) -> Result<Option<Condition>> {
        let mut conditions = Vec::new();
        for pair in self.layout.pairs(relation) {
            let compare: Option<Comparison> = match relation.kind {
                RelationKind::Equal if self.codes[pair[0]] == self.codes[pair[1]] => continue,
                RelationKind::Equal => Some(|x, y| x.eq(y)),
                RelationKind::NotEqual => Some(|x, y| x.ne(y)),
                RelationKind::Greater => Some(|x, y| x.gt(y)),
                RelationKind::Less => Some(|x, y| x.lt(y)),
                RelationKind::GreaterOrEqual => Some(|x, y| x.ge(y)),
                RelationKind::LessOrEqual => Some(|x, y| x.le(y)),
                RelationKind::Empty => None,
            };
            let mut alternatives: Vec<_> = pair.into_iter().filter_map(|slot| self.is_unused(slot)).collect();
            if let Some(compare) = compare {
                let order = self.layout.slots[pair[0]].order_with(self.layout.slots[pair[1]], relation.kind);
                let [left, right] = pair.map(|slot| match order {
                    Some(order) => self.rank(slot, order),
                    None => self.key(slot, self.layout.scale(relation.kind, pair)),
                });
                alternatives.push(compare(&left?, right?));
            }
            conditions.push(any(alternatives));
        }
        Ok((!conditions.is_empty()).then(|| all(conditions)))
    }

    /// That a slot holds `*`, if it can.
    fn is_unused(&self, slot: usize) -> Option<Condition> {
        let star = self.layout.line(slot).last_code().filter(|_| self.layout.slots[slot].kinds.has(Kind::Unused))?;
        Some(self.codes[slot].ge(star))
    }

    /// A variable for the rank of a slot's term in `order`. Only `*` has none, and any will do for that.
    fn rank(&mut self, slot: usize, order: &'a Order) -> Result<Var<i64>> {
        if let Some(&rank) = self.ranks.get(&(slot, &*order.name)) {
            return Ok(rank);
        }
        let (terms, line) = (&self.problem.terms, self.layout.line(slot));
        let row = |code| [code, order.rank(&terms.text(line.term(terms, code))).unwrap_or(0)];
        let rows: Vec<_> = line.slot_codes(terms, self.layout.slots[slot]).iter().map(row).collect();
        let rank = self.network.int("", rows.iter().map(|row| row[1]).collect::<IntSet>())?;
        self.network.post(table([self.codes[slot], rank], rows.concat())?)?;
        self.ranks.insert((slot, &order.name), rank);
        Ok(rank)
    }

    /// A variable for how `scale` sees a slot. Mostly that is the slot's own.
    fn key(&mut self, slot: usize, scale: Scale) -> Result<Var<i64>> {
        if let Some(&key) = self.keys.get(&(slot, scale)) {
            return Ok(key);
        }
        let (line, code) = (self.layout.line(slot), self.codes[slot]);
        let moved = line.moved(self.layout.slots[slot], scale);
        let mut key = code;
        if !moved.is_empty() {
            let [from, to]: [IntSet; 2] = [0, 1].map(|side| moved.iter().map(|pair| pair[side]).collect());
            let unmoved = line.slot_codes(&self.problem.terms, self.layout.slots[slot]).difference(&from);
            key = self.network.int("", unmoved.union(&to))?;
            let link = if self.layout.slots[slot].ranged.is_empty() {
                let rows = moved.into_iter().chain(unmoved.iter().map(|code| [code, code]));
                table([code, key], rows.flatten().collect::<Vec<_>>())?
            } else {
                let mut cases: Vec<_> =
                    moved.iter().map(|&[from, to]| Var::ne(&code, from) | Var::eq(&key, to)).collect();
                cases.push(code.is_in(from) | Var::eq(&key, code));
                all(cases)
            };
            self.network.post(link)?;
        }
        self.keys.insert((slot, scale), key);
        Ok(key)
    }

    fn exclusion(&self, exclusion: &Exclusion) -> Condition {
        let (first, arity) =
            (self.layout.starts[exclusion.variable], self.problem.variables[exclusion.variable].arity());
        if arity == 1 {
            let runs = exclusion.values.iter().flat_map(|&id| self.matching(first, id).ranges().to_vec());
            return !self.codes[first].is_in(IntSet::from_ranges(runs));
        }
        let differs = |(slot, &id): (usize, &TermId)| !self.codes[slot].is_in(self.matching(slot, id));
        all(exclusion
            .values
            .chunks_exact(arity)
            .map(|value| any((first..).zip(value).map(differs).collect()))
            .collect())
    }

    /// The codes that an excluded term stands for in a slot.
    fn matching(&self, slot: usize, id: TermId) -> IntSet {
        let (terms, line) = (&self.problem.terms, self.layout.line(slot));
        match self.layout.slots[slot].kinds.with(terms.kind(terms.term(id))).rule() {
            Rule::Number | Rule::Clock => line.value_codes(terms, terms.spelling(id)),
            Rule::Text => line.code(terms, id).into_iter().collect(),
        }
    }
}

/// Like [`Expr::all`], but a single condition stays as it is, so that presolve knows it for what it is.
fn all(conditions: Vec<Condition>) -> Condition {
    <[_; 1]>::try_from(conditions).map_or_else(Expr::all, |[only]| only)
}

/// Like [`Expr::any`], but a single condition stays as it is.
fn any(conditions: Vec<Condition>) -> Condition {
    <[_; 1]>::try_from(conditions).map_or_else(Expr::any, |[only]| only)
}
