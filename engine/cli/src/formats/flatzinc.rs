//! FlatZinc, as text or JSON.

use std::ops::ControlFlow;

use tenon_flatzinc::{Item, Size};
use tenon_network::{Answer, Explain, Options};
use tenon_text::{Input, ReadError};

use super::{Conflict, Format, Graph, Link, Member, Model, Reader, Solution};
use crate::failure::{Failure, note};
use crate::print::{Binding, Value, counted};

pub(super) const FORMAT: Format = Format {
    name: "FlatZinc",
    extensions: &["fzn"],
    recognises,
    reader: Reader::Problem { check: |input| Ok(summary(read(input)?.size())), load },
};

/// Reads a model, and shows its warnings.
pub(crate) fn read(input: Input) -> Result<tenon_flatzinc::Model, ReadError> {
    tenon_flatzinc::read(input).inspect(warn)
}

fn load(input: Input) -> Result<Box<dyn Model>, ReadError> {
    let file = input.name().to_owned();
    Ok(Box::new(Named { file, model: tenon_flatzinc::read_with_names(input).inspect(warn)? }))
}

fn warn(model: &tenon_flatzinc::Model) {
    model.warnings().iter().for_each(|warning| note(&format!("warning: {warning}")));
}

pub(crate) fn summary(size: Size) -> String {
    let variables = counted(size.variables(), "variable");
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

/// A model that knows the names and the places in its file.
struct Named {
    file: String,
    model: tenon_flatzinc::Model,
}

impl Named {
    fn place(&self, item: &Item) -> String {
        format!("{}:{}", self.file, item.position)
    }
}

impl Model for Named {
    fn name(&self) -> &str {
        ""
    }

    fn optimises(&self) -> bool {
        self.model.optimises()
    }

    fn solve(
        &mut self,
        options: Options,
        found: &mut dyn FnMut(Solution) -> ControlFlow<()>,
    ) -> Result<Answer, Failure> {
        Ok(self.model.solve(options, false, |solution| {
            let assignments = || solution.assignments();
            let bindings = || assignments().map(|(name, value)| Binding { name, value: Value::Typed(value) }).collect();
            let objective = solution.objective().map(tenon_network::Value::Int);
            let objective = objective.or_else(|| solution.real_objective().map(Into::into));
            found(Solution { objective, is_approximate: solution.is_approximate(), ..Solution::plain(&bindings) })
        })?)
    }

    fn usual_effort(&self) -> Explain {
        Explain::Quick
    }

    fn conflict(&mut self, proof: &Answer, options: Options, effort: Explain) -> Result<Conflict, Failure> {
        let (conflict, outline) = (self.model.explain(proof, &options.explain(effort))?, self.model.outline()?);
        let (items, is_minimal) = outline.conflict(&conflict);
        let member = |item: &Item| Member { name: self.place(item), gist: item.predicate.clone() };
        Ok(Conflict { members: items.into_iter().map(member).collect(), is_minimal })
    }

    fn graph(&self) -> Result<Graph, Failure> {
        let outline = self.model.outline()?;
        let link = |item: Item| Link { name: self.place(&item), label: item.predicate, variables: item.variables };
        Ok(Graph { variables: outline.variables, links: outline.items.into_iter().map(link).collect() })
    }
}
