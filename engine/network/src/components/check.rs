//! Evaluating generic terms on the instances of a solution. It shares no code with grounding.

use std::sync::Arc;

use super::{Binder, Catalog, Component, Fold, Generic};
use crate::check::Evaluator;
use crate::expr::Term;
use crate::{Error, Result, Solution, Value};

/// The instances of a solution.
pub(crate) struct Configuration {
    pub catalog: Arc<Catalog>,
    /// By type, instance and field.
    pub rows: Vec<Vec<Vec<i64>>>,
}

impl Configuration {
    /// Whether each count is within its limit, each value is in its domain, and each port's target exists.
    pub fn is_as_declared(&self) -> bool {
        let is_declared = self.catalog.kinds.iter().zip(&self.rows).all(|(kind, rows)| {
            let fits = |row: &Vec<i64>| kind.columns.iter().zip(row).all(|(column, &x)| column.values.contains(x));
            rows.len() as i64 <= kind.limit && rows.iter().all(fits)
        });
        let is_connected = |(source, column, target): (usize, usize, usize)| {
            self.rows[source].iter().all(|row| row[column] <= self.rows[target].len() as i64)
        };
        is_declared && self.catalog.ports().all(is_connected)
    }

    fn count(&self, component: Component) -> Result<i128> {
        Ok(self.rows[self.catalog.find(component)?].len() as i128)
    }
}

/// What generic terms are evaluated in.
#[derive(Default)]
pub(crate) struct Scope<'a> {
    pub configuration: Option<&'a Configuration>,
    /// The innermost is last.
    bindings: Vec<(Binder, i128)>,
}

impl Evaluator<'_> {
    pub(crate) fn of_components(&mut self, op: Generic, arguments: &[Term]) -> Result<Option<i128>> {
        let configuration = self.scope.configuration.ok_or(Error::UnknownComponent)?;
        Ok(match op {
            Generic::Count(component) => Some(configuration.count(component)?),
            Generic::Bound(binder) => self.scope.bindings.iter().rfind(|bound| bound.0 == binder).map(|bound| bound.1),
            Generic::At(component) => {
                let indices = 1..=configuration.count(component)?;
                self.value(&arguments[0])?.filter(|index| indices.contains(index))
            }
            Generic::Get(field) => {
                let (kind, column) = configuration.catalog.find_field(field)?;
                self.value(&arguments[0])?.map(|index| configuration.rows[kind][index as usize - 1][column].into())
            }
            Generic::Index => self.value(&arguments[0])?,
            Generic::Same => {
                let pair = self.value(&arguments[0])?.zip(self.value(&arguments[1])?);
                Some(pair.is_some_and(|(a, b)| a == b).into())
            }
            Generic::Over(fold, binder) => {
                let (count, mut values) = (configuration.count(binder.component)?, Vec::new());
                let outer = self.take_memory();
                for index in 1..=count {
                    self.scope.bindings.push((binder, index));
                    if self.holds(&arguments[0])? {
                        values.push(arguments.get(1).map_or(Ok(Some(1)), |value| self.value(value))?);
                    }
                    self.scope.bindings.pop();
                    self.take_memory();
                }
                self.restore_memory(outer);
                let Some(values) = values.into_iter().collect::<Option<Vec<i128>>>() else { return Ok(None) };
                match fold {
                    Fold::All => Some((values.len() as i128 == count).into()),
                    Fold::Any => Some((!values.is_empty()).into()),
                    Fold::Min => values.into_iter().min(),
                    Fold::Max => values.into_iter().max(),
                    Fold::Sum => {
                        let sum = values.into_iter().try_fold(0, i128::checked_add);
                        Some(sum.ok_or_else(|| Error::OutOfRange("an intermediate result".into()))?)
                    }
                }
            }
        })
    }
}

impl Solution {
    /// The instances of `component`, each as the values of its [fields](crate::Network::fields). The value of a port is
    /// the index of its target, from 1.
    pub fn instances(&self, component: Component) -> Result<Vec<Vec<Value>>> {
        let configuration = self.configuration.as_ref().ok_or(Error::UnknownComponent)?;
        let kind = configuration.catalog.find(component)?;
        let decode = |row: &Vec<i64>| {
            let cells = configuration.catalog.kinds[kind].columns.iter().zip(row);
            cells.map(|(column, &code)| self.legend.interned.decode(&column.sort, code, &[])).collect()
        };
        Ok(configuration.rows[kind].iter().map(decode).collect())
    }
}
