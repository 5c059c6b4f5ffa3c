//! A script that has been read.

use std::iter::successors;

use rustc_hash::{FxHashMap, FxHashSet};
use tenon_text::Position;

use crate::fault::{Error, Fault};
use crate::terms::{Id, Op, Sort, Terms};

/// An SMT-LIB script, all of which is in the fragment.
#[derive(Default)]
pub struct Script {
    pub(crate) file: String,
    pub(crate) text: String,
    pub(crate) terms: Terms,
    pub(crate) variables: Vec<Variable>,
    pub(crate) assertions: Vec<Assertion>,
    /// A script with no `check-sat` has one here all the same, at its end, which no step asks for.
    pub(crate) checks: Vec<Check>,
    pub(crate) steps: Vec<Step>,
}

/// How much a script holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    /// Declared constants.
    pub constants: u64,
    /// `assert` commands.
    pub assertions: u64,
    /// `check-sat` and `check-sat-assuming` commands.
    pub checks: u64,
}

pub(crate) struct Variable {
    /// As it was written, with its bars if it had any.
    pub name: String,
    pub term: Id,
    /// The last one that was in force when it was declared.
    pub previous: Option<usize>,
}

/// An assertion, or an assumption.
pub(crate) struct Assertion {
    pub term: Id,
    /// As it was written. An assumption is its own name.
    pub name: Option<String>,
    pub position: Position,
    /// The last one that was in force when it was made.
    pub previous: Option<usize>,
}

/// The last variable and the last assertion in force, each of which leads to the earlier ones.
#[derive(Clone, Copy, Default)]
pub(crate) struct Context {
    pub variable: Option<usize>,
    pub assertion: Option<usize>,
}

pub(crate) struct Check {
    pub context: Context,
    pub assumptions: Vec<Assertion>,
}

/// A command that has a reply.
pub(crate) enum Step {
    Say(String),
    /// By its index among the checks.
    Check(usize),
    Model,
    /// Each term with its text.
    Values(Vec<(String, Id)>),
    Core,
    Assumptions,
    Reason,
}

/// What each `RegLan` constant equals, and the index of the assertion that says so.
pub(crate) type Definitions = FxHashMap<Id, (Id, usize)>;

impl Script {
    /// How much it holds.
    pub fn size(&self) -> Size {
        let checks = self.steps.iter().filter(|step| matches!(step, Step::Check(_))).count() as u64;
        Size { constants: self.variables.len() as u64, assertions: self.assertions.len() as u64, checks }
    }

    /// Oldest first.
    pub(crate) fn variables_in(&self, context: Context) -> Vec<&Variable> {
        let indices: Vec<usize> = successors(context.variable, |&index| self.variables[index].previous).collect();
        indices.into_iter().rev().map(|index| &self.variables[index]).collect()
    }

    /// Oldest first, and then the assumptions.
    pub(crate) fn assertions_of<'s>(&'s self, check: &'s Check) -> Vec<&'s Assertion> {
        let indices: Vec<usize> =
            successors(check.context.assertion, |&index| self.assertions[index].previous).collect();
        indices.into_iter().rev().map(|index| &self.assertions[index]).chain(&check.assumptions).collect()
    }

    /// The first equality that must hold of a `RegLan` constant defines it. Later ones compare languages.
    pub(crate) fn definitions(&self, assertions: &[&Assertion]) -> Definitions {
        let (mut equalities, mut seen) = (Vec::new(), FxHashSet::default());
        for (index, assertion) in assertions.iter().enumerate() {
            let mut pending = vec![assertion.term];
            while let Some(id) = pending.pop() {
                match (&self.terms[id].op, &self.terms[id].arguments[..]) {
                    (Op::And, conjuncts) if seen.insert(id) => pending.extend(conjuncts.iter().rev()),
                    (Op::Equal, &[x, y]) if self.terms[x].sort == Sort::RegLan => {
                        equalities.extend([(x, y, index), (y, x, index)]);
                    }
                    _ => {}
                }
            }
        }
        let is_variable = |id: Id| matches!(self.terms[id].op, Op::Variable(_));
        equalities.retain(|&(x, ..)| is_variable(x));
        // One constant can stand for another only once that has a definition.
        let (aliases, proper): (Vec<_>, Vec<_>) = equalities.into_iter().partition(|&(_, y, _)| is_variable(y));
        let mut aliases_of = FxHashMap::<Id, Vec<_>>::default();
        aliases.into_iter().for_each(|alias| aliases_of.entry(alias.1).or_default().push(alias));
        let (mut definitions, mut ready) = (Definitions::default(), std::collections::VecDeque::from(proper));
        while let Some((x, y, index)) = ready.pop_front() {
            definitions.entry(x).or_insert((y, index));
            ready.extend(aliases_of.remove(&x).unwrap_or_default());
        }
        definitions
    }

    pub(crate) fn error(&self, fault: Fault) -> Error {
        Error::Input(Box::new(fault.located(&self.file, &self.text)))
    }
}

impl Variable {
    pub fn plain_name(&self) -> &str {
        self.name.trim_matches('|')
    }
}
