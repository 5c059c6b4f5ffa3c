//! A problem as variables and constraints of a live network.
//!
//! Unlike [`Lowered`](crate::Lowered), which is only solved, this is there to be built on: each slot is a variable of
//! its natural type (`column`), and each relation a constraint of its own (`compare`).

mod column;
mod compare;

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use tenon_network::{AnyVar, Constraint, Expr, Network, Var, hidden_name, table};
use tenon_text::{Diagnostic, Position, quoted};

use self::column::Column;
use crate::lower::Sources;
use crate::{Exclusion, Problem, Relation, RelationKind, TermId, Values};

type Condition = Expr<bool>;

/// What [`import`] added to a network.
#[derive(Clone, Debug, Default)]
pub struct Imported {
    slots: FxHashMap<String, Vec<AnyVar>>,
    constraints: Vec<Constraint>,
}

impl Imported {
    /// One variable for each slot of the variable that the problem calls `name`.
    pub fn slots(&self, name: &str) -> Option<&[AnyVar]> {
        self.slots.get(name).map(Vec::as_slice)
    }

    /// One constraint for each relation of the problem, and then one for each exclusion.
    pub fn constraints(&self) -> &[Constraint] {
        &self.constraints
    }
}

/// How an import names what it adds.
pub struct Naming<'a> {
    /// The name in the network of a variable of the problem.
    pub rename: &'a dyn Fn(&str) -> String,
    /// Whether a name that the network does not have is in use elsewhere, so that no constraint may take it.
    pub is_taken: &'a dyn Fn(&str) -> bool,
}

/// Adds `problem` to `network`, or on an error nothing.
///
/// A variable keeps its name, and the slots of a tuple are `name[1]`, `name[2]` and so on. A slot holds `i64`s if all
/// its terms are whole numbers, `f64`s if they are other numbers that differ in value, and otherwise `String`s;
/// or `Symbol`s if there are over 100.
pub fn import(problem: &Problem, network: &mut Network) -> Result<Imported, Diagnostic> {
    let rename = |name: &str| if tenon_network::is_hidden(name) { format!("_{name}") } else { name.into() };
    import_named(problem, network, &Naming { rename: &rename, is_taken: &|_| false })
}

/// [`import`], under other names.
pub fn import_named(problem: &Problem, network: &mut Network, naming: &Naming) -> Result<Imported, Diagnostic> {
    let names: Vec<String> = problem.variables.iter().map(|variable| (naming.rename)(&variable.name)).collect();
    let mut owners = FxHashMap::default();
    for (variable, name) in problem.variables.iter().zip(&names) {
        if let Some(first) = owners.insert(name, &variable.name) {
            let cause =
                format!("{} and {} would both be called {}", quoted(first), quoted(&variable.name), quoted(name));
            return Err(Diagnostic::new(&problem.file, cause).at(variable.position).with_mend("rename one of them"));
        }
    }
    let is_taken = |name: &str| owners.contains_key(&name.to_owned()) || (naming.is_taken)(name);
    network.transaction(|network| {
        let (sources, position) = (Sources::new(problem), Position::START);
        let (columns, chosen, numbers) = Default::default();
        let mut importer = Importer {
            problem,
            network,
            names: &names,
            is_taken: &is_taken,
            sources,
            columns,
            chosen,
            numbers,
            position,
        };
        importer.run().map_err(|error| Diagnostic::new(&problem.file, error.to_string()).at(importer.position))
    })
}

struct Importer<'a> {
    problem: &'a Problem,
    network: &'a mut Network,
    names: &'a [String],
    is_taken: &'a dyn Fn(&str) -> bool,
    sources: Sources,
    /// For each variable, its slots.
    columns: Vec<Vec<Column<'a>>>,
    /// For each source, whether it is chosen.
    chosen: Vec<Var<bool>>,
    /// The last number that each stem of a name was given.
    numbers: FxHashMap<String, usize>,
    /// Of what is being imported.
    position: Position,
}

impl Importer<'_> {
    fn run(&mut self) -> tenon_network::Result<Imported> {
        let (problem, names, mut imported) = (self.problem, self.names, Imported::default());
        for _ in 0..self.sources.count {
            let name = self.free_name(hidden_name("source#"));
            self.chosen.push(self.network.bool(&name)?);
        }
        for (index, (variable, name)) in problem.variables.iter().zip(names).enumerate() {
            self.position = variable.position;
            let columns = variable.slots.iter().zip(1..).map(|(slot, number)| {
                let name = if variable.arity() == 1 { name.clone() } else { format!("{name}[{number}]") };
                Column::declare(self.network, &name, slot, &problem.terms)
            });
            let columns: Vec<Column> = columns.collect::<Result<_, _>>()?;
            imported.slots.insert(variable.name.clone(), columns.iter().map(|column| column.variable).collect());
            self.columns.push(columns);
            if let Some(condition) = self.domain(index)? {
                self.network.post_named(&format!("domain({name})"), condition)?;
            }
        }
        for relation in &problem.relations {
            self.position = relation.position;
            let [left, right] = relation.variables.map(|index| &names[index]);
            let name = format!("{left}_{}_{right}", word(relation.kind));
            imported.constraints.push(self.post(name, &relation.tags, self.relation(relation))?);
        }
        for exclusion in &problem.exclusions {
            self.position = exclusion.position;
            let name = format!("{}_excluded", names[exclusion.variable]);
            imported.constraints.push(self.post(name, &exclusion.tags, self.exclusion(exclusion))?);
        }
        Ok(imported)
    }

    /// `stem`, or else `stem_2`, `stem_3` and so on.
    fn free_name(&mut self, stem: String) -> String {
        let number = self.numbers.entry(stem.clone()).or_default();
        loop {
            *number += 1;
            let name = if *number == 1 { stem.clone() } else { format!("{stem}_{number}") };
            let is_stated =
                self.network.variable_named(&name).is_some() || self.network.constraint_named(&name).is_some();
            if !is_stated && !(self.is_taken)(&name) {
                return name;
            }
        }
    }

    /// Posts `condition`: for whenever a source among `tags` is chosen, or for always if there is none.
    fn post(&mut self, stem: String, tags: &[TermId], condition: Condition) -> tenon_network::Result<Constraint> {
        let (name, sources) = (self.free_name(stem), self.sources.among(tags));
        let condition = if sources.is_empty() { condition } else { self.any_chosen(sources).implies(condition) };
        self.network.post_named(&name, condition)
    }

    fn any_chosen(&self, sources: impl IntoIterator<Item = usize>) -> Condition {
        Expr::any(sources.into_iter().map(|source| self.chosen[source]))
    }

    /// That a variable has one of its values, unless the domains of its slots say so already.
    fn domain(&self, index: usize) -> tenon_network::Result<Option<Condition>> {
        let (variable, columns) = (&self.problem.variables[index], &self.columns[index]);
        let (mut untagged, mut by_source) = (Vec::new(), BTreeMap::<usize, Vec<&Values>>::new());
        for offer in &variable.offers {
            untagged.extend(offer.tags.is_empty().then_some(&offer.values));
            for source in self.sources.among(&offer.tags) {
                by_source.entry(source).or_default().push(&offer.values);
            }
        }
        if by_source.is_empty() {
            let is_implied = columns.len() == 1 || matches!(untagged[..], [] | [Values::Ranges(_)]);
            return (!is_implied).then(|| among(columns, &untagged)).transpose();
        }
        let mut by_all_chosen = vec![self.any_chosen(by_source.keys().copied())];
        for (source, offers) in by_source {
            by_all_chosen.push(self.chosen[source].implies(among(columns, &offers)?));
        }
        Ok(Some(among(columns, &untagged)? | Expr::all(by_all_chosen)))
    }

    fn relation(&self, relation: &Relation) -> Condition {
        let [left, right] = relation.variables.map(|index| &self.columns[index]);
        Expr::all(relation.slots.iter().map(|&[i, j]| compare::related(&left[i], relation.kind, &right[j])))
    }

    fn exclusion(&self, exclusion: &Exclusion) -> Condition {
        let columns = &self.columns[exclusion.variable];
        if let [column] = &columns[..] {
            let codes = exclusion.values.iter().flat_map(|&id| column.matching(id));
            return !column.code.is_in(codes.collect::<tenon_network::IntSet>());
        }
        let differs = |(column, &id): (&Column, &TermId)| {
            !column.code.is_in(column.matching(id).into_iter().collect::<tenon_network::IntSet>())
        };
        let values = exclusion.values.chunks_exact(columns.len());
        Expr::all(values.map(|value| Expr::any(columns.iter().zip(value).map(differs))))
    }
}

/// That the value in `columns` is among `offers`.
fn among(columns: &[Column], offers: &[&Values]) -> tenon_network::Result<Condition> {
    let (mut cells, mut alternatives) = (Vec::new(), Vec::new());
    for values in offers {
        match values {
            Values::Listed(ids) => cells.extend(ids.iter().zip(columns.iter().cycle()).map(|(&id, of)| of.code_of(id))),
            Values::Ranges(ranges) => {
                alternatives.push(Expr::all(columns.iter().zip(ranges).map(|(column, &range)| column.within(range))));
            }
        }
    }
    match columns {
        _ if cells.is_empty() => {}
        [column] => alternatives.push(column.code.is_in(cells.into_iter().collect::<tenon_network::IntSet>())),
        _ => alternatives.push(table(columns.iter().map(|column| column.code), cells)?),
    }
    Ok(<[_; 1]>::try_from(alternatives).map_or_else(Expr::any, |[only]| only))
}

fn word(kind: RelationKind) -> &'static str {
    match kind {
        RelationKind::Equal => "eq",
        RelationKind::NotEqual => "ne",
        RelationKind::Greater => "gt",
        RelationKind::Less => "lt",
        RelationKind::GreaterOrEqual => "ge",
        RelationKind::LessOrEqual => "le",
        RelationKind::Empty => "empty",
    }
}
