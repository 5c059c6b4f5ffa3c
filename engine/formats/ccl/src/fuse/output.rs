//! From explicit alternatives back to tags.
//!
//! Each branch becomes a source that offers values for all variables of its part, under names that nothing else has.
//! A variable can then take a value only from a source that is satisfied as a whole.

use rustc_hash::{FxHashMap, FxHashSet};
use tenon_text::{Diagnostic, Position};

use super::context::Context;
use super::form::Form;
use crate::{Ontology, Problem, ProblemBuilder, TermId, Values};

/// The tag of an alternative that has none to inherit.
pub(super) const UNNAMED: &str = "choice";

struct Output<'a> {
    builder: ProblemBuilder,
    position: Position,
    context: &'a Context<'a>,
    /// Names that a new source may not have.
    reserved: FxHashSet<TermId>,
    /// The last number that was appended to a name.
    suffixes: FxHashMap<&'a str, u64>,
}

pub(super) fn problem(
    form: &Form,
    context: &Context,
    file: &str,
    reference: Option<&str>,
    ontology: &Ontology,
) -> Result<Problem, Diagnostic> {
    let mut builder = ProblemBuilder::new(file, reference, ontology);
    let mut position = Position::START;
    for shared in &context.variables {
        advance(&mut builder, &mut position);
        builder.variable(&shared.declared.name, &shared.declared.types, &shared.roles);
    }
    let remarks = context.comparisons.iter().flat_map(|comparison| &comparison.remarks);
    let reserved = remarks.map(|&tag| builder.term(context.terms.spelling(tag))).collect();
    let mut output = Output { builder, position, context, reserved, suffixes: FxHashMap::default() };

    // Where there is no choice, a source must be chosen anyway, so such parts can share one.
    let mut settled: FxHashMap<&[TermId], Vec<TermId>> = FxHashMap::default();
    for part in &form.parts {
        for branch in &part.branches {
            let tags = match (part.branches.len(), &branch.tags[..]) {
                (1, tags) => settled.entry(tags).or_insert_with(|| output.fresh_names(tags)).clone(),
                (_, []) => vec![output.fresh_name(UNNAMED)],
                (_, tags) => output.fresh_names(tags),
            };
            for (&variable, domain) in &branch.domains {
                let terms = domain.listed().iter().flatten();
                let listed = terms.map(|&term| output.builder.term(&context.terms.text(term))).collect();
                output.builder.offer(variable, Values::Listed(listed), &tags);
                for block in domain.blocks() {
                    output.builder.offer(variable, Values::Ranges(block.to_vec()), &tags);
                }
            }
            output.relations(&branch.comparisons, &tags);
        }
    }
    output.relations(&form.common, &[]);
    output.builder.finish()
}

/// Constraints are named by their places, so each thing that is added gets a line of its own.
fn advance(builder: &mut ProblemBuilder, position: &mut Position) {
    builder.at(*position);
    *position = position.after(b"\n");
}

impl<'a> Output<'a> {
    fn fresh_names(&mut self, tags: &[TermId]) -> Vec<TermId> {
        tags.iter().map(|&tag| self.fresh_name(self.context.terms.spelling(tag))).collect()
    }

    /// `wish`, or else `wish.2`, `wish.3` and so on.
    fn fresh_name(&mut self, wish: &'a str) -> TermId {
        let mut name = self.builder.term(wish);
        while !self.reserved.insert(name) {
            let suffix = self.suffixes.entry(wish).or_insert(1);
            *suffix += 1;
            name = self.builder.term(&format!("{wish}.{suffix}"));
        }
        name
    }

    fn relations(&mut self, comparisons: &[usize], sources: &[TermId]) {
        let mut numbers = comparisons.to_vec();
        numbers.sort_unstable();
        numbers.dedup();
        let all = &self.context.comparisons;
        for pairs in numbers.chunk_by(|&a, &b| all[a].relation == all[b].relation) {
            let (first, slots) = (&all[pairs[0]], pairs.iter().map(|&pair| all[pair].slots).collect::<Vec<_>>());
            let remarks = first.remarks.iter().map(|&tag| self.builder.term(self.context.terms.spelling(tag)));
            let tags: Vec<TermId> = remarks.chain(sources.iter().copied()).collect();
            advance(&mut self.builder, &mut self.position);
            self.builder.relation(first.variables, first.kind, &slots, &tags);
        }
    }
}
