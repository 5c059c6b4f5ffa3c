//! FlatZinc, as text or JSON.

use std::ops::ControlFlow;

use tenon_flatzinc::Size;
use tenon_network::{Answer, Options};
use tenon_text::{Input, ReadError};

use super::{Format, Model, Solution};
use crate::failure::{Failure, note};
use crate::print::{Binding, Value, counted};

pub(super) const FORMAT: Format = Format {
    name: "FlatZinc",
    extensions: &["fzn"],
    recognises,
    check: |input| Ok(summary(read(input)?.size())),
    load: |input| Ok(Box::new(read(input)?)),
};

/// Reads a model, and shows its warnings.
pub(crate) fn read(input: Input) -> Result<tenon_flatzinc::Model, ReadError> {
    let model = tenon_flatzinc::read(input)?;
    model.warnings().iter().for_each(|warning| note(&format!("warning: {warning}")));
    Ok(model)
}

pub(crate) fn summary(size: Size) -> String {
    let variables = counted(size.integers + size.booleans + size.sets, "variable");
    format!("{variables}, {}", counted(size.constraints, "constraint"))
}

/// FlatZinc puts a type before the name that it declares.
fn recognises(head: &str) -> bool {
    if let Some(object) = head.strip_prefix('{') {
        let keys = ["variables", "arrays", "constraints", "output", "solve", "version"];
        return object.trim_start().split('"').nth(1).is_some_and(|key| keys.contains(&key));
    }
    let code = head.lines().filter(|line| !line.trim_start().starts_with('%'));
    let mut words = code.flat_map(|line| line.split([' ', '\t', ':', '['])).filter(|word| !word.is_empty());
    match words.next() {
        Some("var") => words.next().is_some_and(|kind| {
            matches!(kind, "int" | "bool" | "set" | "float") || kind.starts_with(|c| matches!(c, '0'..='9' | '-' | '{'))
        }),
        first => matches!(first, Some("predicate" | "array" | "int" | "bool" | "set" | "float" | "solve")),
    }
}

impl Model for tenon_flatzinc::Model {
    fn name(&self) -> &str {
        ""
    }

    fn optimises(&self) -> bool {
        self.optimises()
    }

    fn solve(
        &mut self,
        options: Options,
        found: &mut dyn FnMut(Solution) -> ControlFlow<()>,
    ) -> Result<Answer, Failure> {
        Ok(self.solve(options, false, |solution| {
            let assignments = || solution.assignments();
            let bindings = || assignments().map(|(name, value)| Binding { name, value: Value::Typed(value) }).collect();
            found(Solution { bindings: &bindings, objective: solution.objective() })
        })?)
    }
}
