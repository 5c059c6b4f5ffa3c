//! CCL documents.

use std::ops::ControlFlow;
use std::path::Path;

use tenon_ccl::{Budget, Lowered, Ontology, Problem, Relation, RelationKind, Stated, Term};
use tenon_network::{Answer, Explain, Options};
use tenon_text::{Diagnostic, Input, ReadError};

use super::{Conflict, Format, Graph, Link, Member, Model, Reader, Solution};
use crate::failure::Failure;
use crate::print::{Binding, Value, counted};

pub(super) const FORMAT: Format = Format {
    name: "CCL",
    extensions: &["ccl", "xml"],
    recognises: |head| head.starts_with('<'),
    reader: Reader::Document,
};

/// The ontology of `--ontology`, whose ranges may use the command's plugins; without a path, the empty one.
pub(crate) fn ontology(path: Option<&Path>) -> Result<Ontology, Failure> {
    let Some(path) = path else { return Ok(Ontology::default()) };
    let plugins = crate::plugins::available()?;
    super::open(path, |input| Ontology::read_with(input, &plugins))
}

pub(super) fn check(input: Input, ontology: &Ontology) -> Result<String, ReadError> {
    let Some(problem) = tenon_ccl::read_with(input, ontology)?.into_problem() else {
        return Ok("no problem to solve".into());
    };
    let parts = [
        (problem.variables.len(), "variable"),
        (problem.relations.len(), "relation"),
        (problem.exclusions.len(), "exclusion"),
    ];
    Ok(parts.map(|(count, noun)| counted(count as u64, noun)).join(", "))
}

pub(super) fn load(input: Input, ontology: &Ontology) -> Result<Box<dyn Model>, ReadError> {
    let name = input.name().to_owned();
    let problem = tenon_ccl::read_with(input, ontology)?.into_problem().ok_or_else(|| {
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
        Ok(Lowered::new(self)?.for_each_solution(options, |terms| found(Solution::plain(&|| bindings(self, terms))))?)
    }

    fn usual_effort(&self) -> Explain {
        Explain::Quick
    }

    fn conflict(&mut self, proof: &Answer, options: Options, effort: Explain) -> Result<Conflict, Failure> {
        let budget = if effort == Explain::Quick { Budget::quick(self, proof) } else { Budget::UNLIMITED };
        let conflict = tenon_ccl::explain(self, &options, budget)?;
        let member = |&stated: &Stated| Member { name: place(self, stated), gist: gist(self, stated) };
        Ok(Conflict { members: conflict.members.iter().map(member).collect(), is_minimal: conflict.is_minimal })
    }

    fn graph(&self) -> Result<Graph, Failure> {
        let link = |stated: Stated| {
            let mut variables = stated.variables().to_vec();
            variables.dedup();
            let label = match stated {
                Stated::Relation(Relation { kind: kind @ (RelationKind::Equal | RelationKind::NotEqual), .. }) => {
                    sign(*kind).into()
                }
                // An edge has no direction, so a sign of order needs its operands.
                Stated::Relation(_) => gist(self, stated),
                Stated::Exclusion(_) => "exclusion".into(),
            };
            Link { name: place(self, stated), label, variables }
        };
        let variables = self.variables.iter().map(|variable| variable.name.clone()).collect();
        Ok(Graph { variables, links: self.constraints().into_iter().map(link).collect() })
    }
}

fn place(problem: &Problem, stated: Stated) -> String {
    format!("{}:{}", problem.file, stated.position())
}

/// Such as `Train.2 < Lunch.2`, where the numbers are those of slots.
fn gist(problem: &Problem, stated: Stated) -> String {
    let relation = match stated {
        Stated::Relation(relation) => relation,
        Stated::Exclusion(exclusion) => {
            return format!("an exclusion on {}", problem.variables[exclusion.variable].name);
        }
    };
    let comparison = |slots: &[usize; 2]| {
        let [left, right] = [0, 1].map(|side| match &problem.variables[relation.variables[side]] {
            variable if variable.arity() == 1 => variable.name.clone(),
            variable => format!("{}.{}", variable.name, slots[side] + 1),
        });
        format!("{left} {} {right}", sign(relation.kind))
    };
    relation.slots.iter().map(comparison).collect::<Vec<_>>().join(", ")
}

fn sign(kind: RelationKind) -> &'static str {
    match kind {
        RelationKind::Equal => "=",
        RelationKind::NotEqual => "≠",
        RelationKind::Greater => ">",
        RelationKind::Less => "<",
        RelationKind::GreaterOrEqual => "≥",
        RelationKind::LessOrEqual => "≤",
        RelationKind::Empty => "never with",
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
