//! Problems that a program makes.

use tenon_text::{Diagnostic, Position, quoted};

use crate::read::resolve::{self, StatedExclusion, StatedRelation};
use crate::slots::Summariser;
use crate::terms::{LARGEST_WHOLE, normalised};
use crate::{Offer, Ontology, Problem, RelationKind, TermId, Terms, Values, Variable};

/// Makes a [`Problem`], with the same checks as the reader's. Faults are reported by [`finish`](Self::finish).
///
/// A method panics if it is given a variable that this builder did not return. Terms must be its own too.
///
/// ```
/// use tenon_ccl::{Ontology, ProblemBuilder, RelationKind, Values};
///
/// let mut builder = ProblemBuilder::new("dates", Some("stay"), &Ontology::default());
/// let [arrive, leave] = ["arrive", "leave"].map(|name| builder.variable(name, &["day"], &[]));
/// builder.offer(arrive, Values::Ranges(vec![(1, 31)]), &[]);
/// builder.offer(leave, Values::Ranges(vec![(1, 31)]), &[]);
/// builder.relation([arrive, leave], RelationKind::Less, &[], &[]);
///
/// let mut xml = Vec::new();
/// tenon_ccl::write(&builder.finish()?.into(), &mut xml)?;
/// assert!(String::from_utf8(xml)?.contains(r#"Range="1..31""#));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct ProblemBuilder {
    problem: Problem,
    relations: Vec<StatedRelation>,
    exclusions: Vec<StatedExclusion>,
    position: Position,
}

impl ProblemBuilder {
    /// An empty problem, which messages call `file` and whose `CSP-ref` is `reference`.
    pub fn new(file: impl Into<String>, reference: Option<&str>, ontology: &Ontology) -> Self {
        let problem = Problem {
            file: file.into(),
            reference: reference.map(normalised),
            variables: Vec::new(),
            relations: Vec::new(),
            exclusions: Vec::new(),
            terms: Terms::default(),
            ontology: ontology.clone(),
        };
        Self { problem, relations: Vec::new(), exclusions: Vec::new(), position: Position::START }
    }

    /// Sets the place that messages give for whatever is added from now on.
    pub fn at(&mut self, position: Position) {
        self.position = position;
    }

    /// The id of a term or a tag.
    pub fn term(&mut self, text: &str) -> TermId {
        self.problem.terms.intern(&tenon_text::plain_spaces(text))
    }

    /// Adds a variable with one slot for each of `types` and no values, and returns its index.
    pub fn variable(&mut self, name: &str, types: &[impl AsRef<str>], roles: &[String]) -> usize {
        self.problem.variables.push(Variable {
            name: normalised(name),
            types: types.iter().map(|name| normalised(name.as_ref())).collect(),
            roles: roles.iter().map(|role| normalised(role)).collect(),
            offers: Vec::new(),
            position: self.position,
            slots: Vec::new(),
            is_arity_guessed: false,
        });
        self.problem.variables.len() - 1
    }

    /// Adds to the domain of `variable`.
    pub fn offer(&mut self, variable: usize, values: Values, tags: &[TermId]) {
        if !matches!(&values, Values::Listed(list) if list.is_empty()) {
            self.problem.variables[variable].offers.push(Offer::new(values, set(tags)));
        }
    }

    /// Relates pairs of `slots`, counted from 0. With none, the variables are compared slot by slot.
    pub fn relation(&mut self, variables: [usize; 2], kind: RelationKind, slots: &[[usize; 2]], tags: &[TermId]) {
        self.relations.push(StatedRelation {
            variables: variables.map(|index| self.problem.variables[index].name.clone()),
            variables_position: self.position,
            kind,
            slots: slots.to_vec(),
            slots_position: self.position,
            tags: set(tags),
            position: self.position,
        });
    }

    /// Forbids `values`, which are tuples laid end to end.
    pub fn exclusion(&mut self, variable: usize, values: Vec<TermId>, tags: &[TermId]) {
        let variable = &self.problem.variables[variable];
        let left_over = values.len().checked_rem(variable.types.len()).filter(|&count| count > 0);
        self.exclusions.push(StatedExclusion {
            variable: variable.name.clone(),
            variable_position: self.position,
            arities: left_over.map(|count| (count, self.position)).into_iter().collect(),
            values,
            tagged_values: Vec::new(),
            tags: set(tags),
            position: self.position,
        });
    }

    /// The problem, or its first fault.
    pub fn finish(self) -> Result<Problem, Diagnostic> {
        let Self { mut problem, relations, exclusions, .. } = self;
        let mut summariser = Summariser::default();
        for variable in &mut problem.variables {
            if let Some(flaw) = flaw(variable) {
                let cause = format!("the variable {} has {flaw}", quoted(&variable.name));
                return Err(Diagnostic::new(&problem.file, cause).at(variable.position));
            }
            variable.slots = summariser.slots(&problem.terms, &problem.ontology, &variable.types, &variable.offers);
        }
        (problem.relations, problem.exclusions) =
            resolve::constraints(&problem.file, &problem.terms, &problem.variables, relations, exclusions)?;
        Ok(problem)
    }
}

fn flaw(variable: &Variable) -> Option<String> {
    let arity = variable.types.len();
    if variable.name.is_empty() || arity == 0 {
        return Some(if arity == 0 { "no type" } else { "an empty name" }.into());
    }
    let is_sound = |&(low, high): &(i64, i64)| -LARGEST_WHOLE <= low && low <= high && high <= LARGEST_WHOLE;
    variable.offers.iter().find_map(|offer| match &offer.values {
        Values::Listed(list) if list.len() % arity == 0 => None,
        Values::Ranges(ranges) if ranges.len() == arity => {
            let (low, high) = ranges.iter().find(|range| !is_sound(range))?;
            Some(format!("the range `{low}..{high}`, which runs backwards or past the limit of ±{LARGEST_WHOLE}"))
        }
        _ => Some(format!("values that do not fit its {arity} slots")),
    })
}

fn set(tags: &[TermId]) -> Vec<TermId> {
    let mut tags = tags.to_vec();
    tags.sort_unstable();
    tags.dedup();
    tags
}
