//! A finite network as a problem.
//!
//! CCL compares two variables and no more. Any other constraint becomes a variable whose values are the tuples that it
//! allows, with an equality from each slot to the variable that it stands for.

mod finite;
mod groups;

use std::cmp::Ordering::{Equal, Greater, Less};

use rustc_hash::{FxHashMap, FxHashSet};
use tenon_limits::{Limit, should_stop};
use tenon_network::{AnyVar, Conjunct, Error, IntSet, Network, Result, Value, conjuncts, is_hidden};
use tenon_text::{composed, quoted};

use self::finite::Finite;
use self::groups::Group;
use crate::order::{Kind, Kinds, Magnitude, Rule};
use crate::{Ontology, Problem, ProblemBuilder, RelationKind, Values};

/// The most terms that an exported problem lists, in all its domains and tuples together. A range counts as none.
fn max_terms() -> usize {
    Limit::Listing.get().try_into().unwrap_or(usize::MAX)
}

fn check_time() -> Result<()> {
    if should_stop() { Err(Error::Interrupted) } else { Ok(()) }
}

/// `network` as a problem called `reference`. Without its tuple variables, each solution of the problem is one of the
/// network, and each of those comes once. An objective and preferences are no part of it.
///
/// It is an error if it has a component type, a variable has infinitely many values, or the problem lists more terms
/// than [`Limit::Listing`] allows. [`Limits::time_limit`](tenon_limits::Limits::time_limit) bounds the time.
pub fn export(network: &Network, reference: &str) -> Result<Problem> {
    // What is cut short can look like a domain with no bounds, or a condition that cannot be decided.
    problem(network, reference).or_else(|error| check_time().and(Err(error)))
}

fn problem(network: &Network, reference: &str) -> Result<Problem> {
    if let Some(&component) = network.components().first() {
        let name = quoted(&network.description(component)?.name);
        return Err(Error::Invalid(format!("CCL has a fixed list of variables, but {name} is a component type")));
    }
    let conjuncts = conjuncts(network);
    let builder = ProblemBuilder::new(reference, Some(reference), &Ontology::default());
    let finite = Finite::new(network, &conjuncts)?;
    let (columns, names) = Default::default();
    let mut exporter = Exporter { network, finite, builder, columns, names, room: max_terms() };
    let mut shown = Vec::new();
    for var in network.variables() {
        shown.extend((!is_hidden(network.variable_name(var)?)).then_some(var));
    }
    let mut domains: FxHashMap<AnyVar, Domain> = FxHashMap::default();
    for &var in &shown {
        domains.insert(var, exporter.domain(var)?);
    }
    let (relations, others): (Vec<&Conjunct>, _) =
        conjuncts.iter().partition(|conjunct| relation(conjunct, &domains).is_some());
    let relations: Vec<_> = relations.into_iter().filter_map(|conjunct| relation(conjunct, &domains)).collect();
    let (unary, tables): (Vec<Group>, _) =
        groups::of(&exporter.finite, &others, &domains)?.into_iter().partition(|group| group.shown.len() == 1);
    for group in unary {
        if !exporter.finite.always_holds(&group)? {
            let rows = exporter.rows(&group)?;
            domains.entry(group.shown[0]).and_modify(|domain| domain.keep(&rows));
        }
    }
    for var in shown {
        exporter.variable(var, &domains[&var])?;
    }
    for (pair, kind) in relations {
        exporter.builder.relation(pair.map(|var| exporter.columns[&var].index), kind, &[[0, 0]], &[]);
    }
    tables.iter().try_for_each(|group| exporter.table(group))?;
    exporter.builder.finish().map_err(|fault| Error::Invalid(fault.cause))
}

enum Domain {
    Ints(IntSet),
    Listed(Vec<Value>),
}

impl Domain {
    fn keep(&mut self, values: &[Value]) {
        match self {
            Self::Ints(set) => {
                let whole = |value: &Value| if let Value::Int(whole) = value { Some(*whole) } else { None };
                *set = set.intersection(&values.iter().filter_map(whole).collect());
            }
            Self::Listed(own) => {
                let kept: FxHashSet<&Value> = values.iter().collect();
                own.retain(|value| kept.contains(value));
            }
        }
    }
}

/// The relation of CCL that says just what `conjunct` does.
fn relation(conjunct: &Conjunct, domains: &FxHashMap<AnyVar, Domain>) -> Option<([AnyVar; 2], RelationKind)> {
    let (pair, orders) = conjunct.comparison?;
    let is_word = |value: &Value| matches!(value, Value::Symbol(name) if Kind::of(name) == Kind::Word);
    let is_alike = match (domains.get(&pair[0])?, domains.get(&pair[1])?) {
        (Domain::Ints(_), Domain::Ints(_)) => true,
        (Domain::Listed(left), Domain::Listed(right)) => left.iter().chain(right).all(is_word),
        _ => false,
    };
    let kind = match orders {
        [Equal] => RelationKind::Equal,
        [Less] => RelationKind::Less,
        [Greater] => RelationKind::Greater,
        [Less, Equal] => RelationKind::LessOrEqual,
        [Equal, Greater] => RelationKind::GreaterOrEqual,
        _ => RelationKind::NotEqual,
    };
    is_alike.then_some((pair, kind))
}

/// A variable of the network in the problem.
struct Column {
    index: usize,
    types: Vec<&'static str>,
    /// Its slots with terms that CCL takes for equal, such as `1.1` and `1.10`.
    ambiguous: Vec<usize>,
}

struct Exporter<'a> {
    network: &'a Network,
    finite: Finite,
    builder: ProblemBuilder,
    columns: FxHashMap<AnyVar, Column>,
    /// Those that were made up.
    names: FxHashSet<String>,
    /// How many more terms may be listed.
    room: usize,
}

impl Exporter<'_> {
    fn domain(&mut self, var: AnyVar) -> Result<Domain> {
        check_time()?;
        self.finite.bound(var)?;
        if let Ok(int) = self.network.typed::<i64>(var) {
            return self.finite.network().declared(int).map(Domain::Ints);
        }
        let values = self.finite.rows(&[var], &[var], &[], self.room)?;
        let values = values.ok_or_else(|| too_large(&format!("the variable {}", finite::label(self.network, var))))?;
        self.room -= values.len();
        Ok(Domain::Listed(values))
    }

    /// The values of its variables that `group` allows, row after row.
    fn rows(&self, group: &Group) -> Result<Vec<Value>> {
        let rows = self.finite.rows(&group.variables, &group.shown, &group.conjuncts, self.room)?;
        rows.ok_or_else(|| too_large(&format!("the constraint {}", quoted(self.name_of(group)))))
    }

    fn name_of(&self, group: &Group) -> &str {
        let name = self.network.constraint_name(group.conjuncts[0].constraint).ok();
        name.filter(|name| !name.is_empty()).unwrap_or("constraint")
    }

    /// `stem#1`, `stem#2` and so on: a name that no variable has.
    fn free_name(&mut self, stem: &str) -> String {
        let mut names = (self.names.len() + 1..).map(|number| format!("{stem}#{number}"));
        let name = names.find(|name| self.network.variable_named(name).is_none() && !self.names.contains(name));
        let name = name.expect("the numbers do not run out");
        self.names.insert(name.clone());
        name
    }

    fn variable(&mut self, var: AnyVar, domain: &Domain) -> Result<()> {
        check_time()?;
        let name = match self.network.variable_name(var)? {
            "" => self.free_name("variable"),
            name => name.into(),
        };
        let values = match domain {
            Domain::Listed(values) => values,
            Domain::Ints(set) => {
                let index = self.builder.variable(&name, &["integer"], &[]);
                let (points, runs): (Vec<&(i64, i64)>, _) = set.ranges().iter().partition(|(low, high)| low == high);
                runs.into_iter().for_each(|&run| self.builder.offer(index, Values::Ranges(vec![run]), &[]));
                let points = points.iter().map(|point| self.builder.term(&point.0.to_string())).collect();
                self.builder.offer(index, Values::Listed(points), &[]);
                self.columns.insert(var, Column { index, types: vec!["integer"], ambiguous: Vec::new() });
                return Ok(());
            }
        };
        let types = values.first().map_or(vec!["none"], types_of);
        let terms: Vec<String> = values.iter().flat_map(terms_of).collect();
        if let Some(term) = terms.iter().find(|&term| term == "*" || composed(term.trim()) != **term) {
            let cause = "`*` means that a slot is unused, spaces around a term are dropped, and accents are composed";
            return Err(Error::Invalid(format!("the value {term:?} of {} is no term of CCL: {cause}", quoted(&name))));
        }
        let ambiguous = (0..types.len()).filter(|&slot| is_ambiguous(terms.iter().skip(slot).step_by(types.len())));
        let (ambiguous, index) = (ambiguous.collect(), self.listed(&name, &types, &terms));
        self.columns.insert(var, Column { index, types, ambiguous });
        Ok(())
    }

    fn listed(&mut self, name: &str, types: &[&str], terms: &[String]) -> usize {
        let index = self.builder.variable(name, types, &[]);
        let ids = terms.iter().map(|term| self.builder.term(term)).collect();
        self.builder.offer(index, Values::Listed(ids), &[]);
        index
    }

    fn table(&mut self, group: &Group) -> Result<()> {
        if self.finite.always_holds(group)? {
            return Ok(());
        }
        let stem = self.name_of(group).to_owned();
        if group.shown.is_empty() {
            if !self.finite.can_hold(group)? {
                let name = self.free_name(&stem);
                self.listed(&name, &["none"], &[]);
            }
            return Ok(());
        }
        let mut terms: Vec<String> = self.rows(group)?.iter().flat_map(terms_of).collect();
        let too_large = || too_large(&format!("the constraint {}", quoted(&stem)));
        self.room = self.room.checked_sub(terms.len()).ok_or_else(too_large)?;
        let (mut types, mut ambiguous, mut links) = (Vec::new(), Vec::new(), Vec::new());
        for column in group.shown.iter().map(|var| &self.columns[var]) {
            let first = types.len();
            links.push((column.index, (0..column.types.len()).map(|slot| [first + slot, slot]).collect::<Vec<_>>()));
            ambiguous.extend(column.ambiguous.iter().map(|slot| first + slot));
            types.extend(&column.types);
        }
        if types.contains(&"none") {
            terms.clear();
        } else if !ambiguous.is_empty() && !terms.is_empty() {
            // One word among them makes terms compare as text. It equals none, so its tuple is in no solution.
            let last = terms.len();
            terms.extend_from_within(..types.len());
            ambiguous.into_iter().for_each(|slot| terms[last + slot] = "none".into());
        }
        let name = self.free_name(&stem);
        let tuple = self.listed(&name, &types, &terms);
        links.iter().for_each(|(index, slots)| self.builder.relation([tuple, *index], RelationKind::Equal, slots, &[]));
        Ok(())
    }
}

fn too_large(culprit: &str) -> Error {
    Error::Invalid(format!("with {culprit}, {}", Limit::Listing.passed("the problem would list")))
}

fn is_ambiguous<'a>(terms: impl Iterator<Item = &'a String>) -> bool {
    let mut sorted: Vec<_> = terms.map(|text| (Magnitude::of(text), text)).collect();
    sorted.sort_unstable();
    sorted.iter().fold(Kinds::default(), |kinds, (_, text)| kinds.with(Kind::of(text))).rule() != Rule::Text
        && sorted.windows(2).any(|pair| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1)
}

fn types_of(value: &Value) -> Vec<&'static str> {
    match value {
        Value::Tuple(slots) => slots.iter().flat_map(types_of).collect(),
        Value::Event { .. } => vec!["start", "end"],
        Value::Bool(_) => vec!["boolean"],
        Value::Int(_) => vec!["integer"],
        Value::Real(_) => vec!["real"],
        Value::Symbol(_) => vec!["symbol"],
        _ => vec!["string"],
    }
}

fn terms_of(value: &Value) -> Vec<String> {
    match value {
        Value::Tuple(slots) => slots.iter().flat_map(terms_of).collect(),
        Value::Event { start, end } => vec![start.to_string(), end.to_string()],
        Value::Real(real) => vec![real.decimal().or_else(|| real.fraction()).unwrap_or_else(|| real.to_string())],
        other => vec![other.to_string()],
    }
}
