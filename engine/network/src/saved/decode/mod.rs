//! From the entries of a file to a network. It checks all that Rust's types check for a caller of the API.

mod expression;
mod types;

use std::cell::RefCell;
use std::path::Path;
use std::sync::Arc;

use tenon_domains::IntSet;

use self::types::Type;
use super::format::{self, Cell, Domain, Expression, Listed, Ranges, SlotSort};
use super::plugins::Used;
use super::{languages, reals};
use crate::expr::Term;
use crate::model::Objective;
use crate::slab::Key;
use crate::value::{Listing, Sort, check_range};
use crate::{Constraint, Error, Expr, Language, Network, Plugin, Result, Value, Window};

pub struct Decoder<'a> {
    pub network: Network,
    given: &'a [Plugin],
    plugins: RefCell<Used>,
    languages: Vec<Language>,
    variables: Vec<Key>,
    shared: Vec<(Term, Type)>,
}

impl<'a> Decoder<'a> {
    pub fn new(plugins: &'a [Plugin]) -> Self {
        Self {
            network: Network::new(),
            given: plugins,
            plugins: RefCell::default(),
            languages: Vec::new(),
            variables: Vec::new(),
            shared: Vec::new(),
        }
    }

    pub fn finish(self) -> (Network, Vec<Plugin>) {
        (self.network, self.plugins.into_inner().into_plugins())
    }

    pub fn add_listed(&mut self, entry: Listed) -> Result<()> {
        let value = match entry {
            Listed::Symbol(name) => Value::Symbol(name),
            Listed::Row(cells) => row(cells)?,
        };
        Arc::make_mut(&mut self.network.model.interned).intern(value);
        Ok(())
    }

    pub fn add_plugin(&mut self, entry: format::PluginEntry, path: &Path) -> Result<()> {
        self.plugins.get_mut().open(entry, path, self.given)
    }

    pub fn add_language(&mut self, entry: format::LanguageEntry) -> Result<()> {
        self.languages.push(languages::decode(entry, &self.languages)?);
        Ok(())
    }

    pub fn add_variable(&mut self, format::Variable { name, domain }: format::Variable) -> Result<()> {
        let (sort, values) = match domain {
            Domain::Bool(values) => (Sort::Bool, Listing::Ints(values.into_iter().map(i64::from).collect())),
            Domain::Int(ranges) => (Sort::Int, Listing::Ints(set(ranges)?)),
            Domain::Symbol(names) => (Sort::Symbol, Listing::Values(names.into_iter().map(Value::Symbol).collect())),
            Domain::Text(position) => (Sort::Text, Listing::Strings(languages::get(&self.languages, position)?)),
            Domain::Real(intervals) => (Sort::Real, Listing::Reals(reals::decode_set(intervals))),
            Domain::Algebraic => return self.network.algebraic(&name).map(|x| self.variables.push(x.key)),
            Domain::AlgebraicBool => return self.network.algebraic_bool(&name).map(|x| self.variables.push(x.key)),
            Domain::Object { plugin, kind } => {
                let plugin = self.plugins.get_mut().get(&plugin, self.given)?;
                return self.network.object(&name, &plugin, &kind).map(|object| self.variables.push(object.key));
            }
            Domain::Event { earliest_start, latest_end, duration, step } => {
                let window = Window { earliest_start, latest_end, duration, step };
                return self.network.event(&name, window).map(|event| self.variables.push(event.key));
            }
            Domain::Tuple { slots, rows } => (
                Sort::Tuple(Arc::new(slots.iter().map(|&slot| slot == SlotSort::Symbol).collect())),
                Listing::Values(rows.into_iter().map(row).collect::<Result<_>>()?),
            ),
        };
        let model = &mut self.network.model;
        let domain = values.encode(&sort, &mut model.interned)?;
        self.variables.push(model.add_variable(&name, sort, domain)?);
        Ok(())
    }

    pub fn add_shared(&mut self, expression: Expression) -> Result<()> {
        let typed = self.expression(expression)?;
        self.shared.push(typed);
        Ok(())
    }

    pub fn add_constraint(
        &mut self,
        format::Constraint { name, condition, strength }: format::Constraint,
    ) -> Result<Constraint> {
        let condition = self.expect(Type::Condition, condition)?;
        match strength {
            Some((level, weight)) => self.network.prefer_weighted(&name, level, weight, Expr::new(condition)),
            None => self.network.post_named(&name, Expr::new(condition)),
        }
    }

    pub fn set_objective(&mut self, objective: format::Objective) -> Result<()> {
        let maximize = matches!(objective, format::Objective::Maximize(_));
        let (format::Objective::Minimize(x) | format::Objective::Maximize(x)) = objective;
        let (term, found) = self.expression(x)?;
        let is_real = found == Type::Real;
        if !is_real {
            found.expect(Type::Integer)?;
        }
        self.network.set_objective(Objective { term, maximize, is_real })
    }
}

pub fn set(ranges: Ranges) -> Result<IntSet> {
    match ranges.iter().find(|(min, max)| min > max) {
        Some((min, max)) => Err(Error::Invalid(format!("the range [{min}, {max}] ends before it starts"))),
        None => Ok(IntSet::from_ranges(ranges)),
    }
}

fn row(cells: Vec<Cell>) -> Result<Value> {
    let value = |cell| match cell {
        Cell::Int(value) => check_range(value).map(|()| Value::Int(value)),
        Cell::Symbol(name) => Ok(Value::Symbol(name)),
    };
    cells.into_iter().map(value).collect::<Result<_>>().map(Value::Tuple)
}
