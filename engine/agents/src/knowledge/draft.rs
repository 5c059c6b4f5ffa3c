//! A problem that is put together from pieces of others.

use std::collections::BTreeMap;

use tenon_ccl::{Problem, ProblemBuilder, TermId, Values, Variable};
use tenon_text::{Diagnostic, Position};

pub(super) struct Draft {
    pub builder: ProblemBuilder,
    position: Position,
    variables: BTreeMap<String, usize>,
    /// If set, what is copied carries this tag instead of its own.
    tag: Option<TermId>,
}

/// For each variable of a problem, the variables of a [`Draft`] that stand for it.
pub(super) type Targets = [Vec<usize>];

impl Draft {
    /// An empty problem with the file name and the ontology of `like`.
    pub fn new(like: &Problem, reference: Option<&str>) -> Self {
        let builder = ProblemBuilder::new(&like.file, reference, &like.ontology);
        Self { builder, position: Position::START, variables: BTreeMap::new(), tag: None }
    }

    /// The builder, on a new line: constraints are named by their places, so no two may share one.
    pub fn line(&mut self) -> &mut ProblemBuilder {
        self.builder.at(self.position);
        self.position = self.position.after(b"\n");
        &mut self.builder
    }

    pub fn tag_from_now_on(&mut self, tag: &str) {
        self.tag = Some(self.builder.term(tag));
    }

    /// The variable called `name`. If there is none yet, it gets the types and roles of `like`.
    pub fn variable(&mut self, name: &str, like: &Variable) -> usize {
        self.line();
        *self.variables.entry(name.to_owned()).or_insert_with(|| self.builder.variable(name, &like.types, &like.roles))
    }

    /// Each variable of `from` under its own name.
    pub fn variables(&mut self, from: &Problem) -> Vec<Vec<usize>> {
        from.variables.iter().map(|variable| vec![self.variable(&variable.name, variable)]).collect()
    }

    /// Copies the values of the variables that are `wanted`.
    pub fn values(&mut self, from: &Problem, targets: &Targets, wanted: impl Fn(usize) -> bool) {
        for (index, variable) in from.variables.iter().enumerate().filter(|&(index, _)| wanted(index)) {
            for &target in &targets[index] {
                for offer in &variable.offers {
                    let values = match &offer.values {
                        Values::Listed(ids) => Values::Listed(self.terms(from, ids)),
                        Values::Ranges(ranges) => Values::Ranges(ranges.clone()),
                    };
                    let tags = self.tags(from, &offer.tags);
                    self.builder.offer(target, values, &tags);
                }
            }
        }
    }

    /// Copies the constraints whose variables are `wanted`, once for each way to choose their targets.
    pub fn constraints(&mut self, from: &Problem, targets: &Targets, wanted: impl Fn(&[usize]) -> bool) {
        for relation in from.relations.iter().filter(|relation| wanted(&relation.variables)) {
            let ([left, right], tags) = (relation.variables, self.tags(from, &relation.tags));
            for &first in &targets[left] {
                for &second in targets[right].iter().filter(|&&second| left != right || second == first) {
                    self.line().relation([first, second], relation.kind, &relation.slots, &tags);
                }
            }
        }
        for exclusion in from.exclusions.iter().filter(|exclusion| wanted(&[exclusion.variable])) {
            for &target in &targets[exclusion.variable] {
                let (values, tags) = (self.terms(from, &exclusion.values), self.tags(from, &exclusion.tags));
                self.line().exclusion(target, values, &tags);
            }
        }
    }

    /// Copies all values and constraints.
    pub fn all(&mut self, from: &Problem, targets: &Targets) {
        self.values(from, targets, |_| true);
        self.constraints(from, targets, |_| true);
    }

    pub fn finish(self) -> Result<Problem, Diagnostic> {
        self.builder.finish()
    }

    fn terms(&mut self, from: &Problem, ids: &[TermId]) -> Vec<TermId> {
        ids.iter().map(|&id| self.builder.term(from.terms.spelling(id))).collect()
    }

    fn tags(&mut self, from: &Problem, ids: &[TermId]) -> Vec<TermId> {
        self.tag.map_or_else(|| self.terms(from, ids), |tag| vec![tag])
    }
}
