//! CCL documents.

use std::ops::ControlFlow;

use tenon_ccl::{Lowered, Problem, Term};
use tenon_network::{Answer, Options};
use tenon_text::{Diagnostic, Input, ReadError};

use super::{Format, Model, Solution};
use crate::failure::Failure;
use crate::print::{Binding, Value, counted};

pub(super) const FORMAT: Format =
    Format { name: "CCL", extensions: &["ccl", "xml"], recognises: |head| head.starts_with('<'), check, load };

fn check(input: Input) -> Result<String, ReadError> {
    let Some(problem) = tenon_ccl::read(input)?.into_problem() else { return Ok("no problem to solve".into()) };
    let parts = [
        (problem.variables.len(), "variable"),
        (problem.relations.len(), "relation"),
        (problem.exclusions.len(), "exclusion"),
    ];
    Ok(parts.map(|(count, noun)| counted(count as u64, noun)).join(", "))
}

fn load(input: Input) -> Result<Box<dyn Model>, ReadError> {
    let name = input.name().to_owned();
    let problem = tenon_ccl::read(input)?.into_problem().ok_or_else(|| {
        let fault = Diagnostic::new(name, "there is nothing to solve: the document holds no `CSP`");
        fault.with_mend("an answer, or a request that only names its problem, can be checked but not solved")
    })?;
    Ok(Box::new(problem))
}

impl Model for Problem {
    fn name(&self) -> &str {
        self.reference.as_deref().unwrap_or_default()
    }

    fn solve(
        &mut self,
        options: Options,
        found: &mut dyn FnMut(Solution) -> ControlFlow<()>,
    ) -> Result<Answer, Failure> {
        Ok(Lowered::new(self)?.for_each_solution(options, |terms| {
            found(Solution { bindings: &|| bindings(self, terms), objective: None })
        })?)
    }
}

fn bindings<'a>(problem: &'a Problem, terms: &[Term]) -> Vec<Binding<'a>> {
    let mut terms = terms.iter().map(|&term| problem.terms.text(term));
    let values = problem.variables.iter().map(|variable| Binding {
        name: &variable.name,
        value: Value::Terms(terms.by_ref().take(variable.arity()).collect()),
    });
    values.collect()
}
