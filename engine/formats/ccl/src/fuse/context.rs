//! What the operands of a fusion share: variables, terms, comparisons, and the limit.

use std::cell::Cell;

use rustc_hash::FxHashMap;
use tenon_text::{Diagnostic, quoted};

use super::domain::Tuple;
use crate::order::Rule;
use crate::{Problem, RelationKind, Term, TermId, Terms, Variable};

/// The size limit is passed.
pub(super) struct TooLarge;

/// One pair of slots of an operand's relation.
pub(super) struct Comparison {
    pub variables: [usize; 2],
    pub slots: [usize; 2],
    pub kind: RelationKind,
    /// How the operand compares the slots. `None` if their type decides, which no fusion changes.
    pub rule: Option<Rule>,
    /// The first comparison of the same relation.
    pub relation: usize,
    /// The relation's tags that are not sources.
    pub remarks: Vec<TermId>,
}

/// A variable of the fusion.
pub(super) struct Shared<'a> {
    /// If any operand gives it values, then one that does: only those are sure of their number of slots.
    pub declared: &'a Variable,
    file: &'a str,
    pub roles: Vec<String>,
}

pub(super) struct Context<'a> {
    pub variables: Vec<Shared<'a>>,
    pub by_name: FxHashMap<&'a str, usize>,
    pub comparisons: Vec<Comparison>,
    pub terms: Terms,
    /// `*`.
    pub unused: Term,
    size_limit: u64,
    steps_left: Cell<u64>,
}

impl<'a> Context<'a> {
    /// Combinations that come to nothing take time but no room, so the size limit bounds steps as well.
    const STEPS_PER_UNIT: u64 = 200;

    pub fn new(operands: &[&'a Problem], size_limit: u64) -> Result<Self, Diagnostic> {
        let mut terms = Terms::default();
        let mut context = Self {
            variables: Vec::new(),
            by_name: FxHashMap::default(),
            comparisons: Vec::new(),
            unused: Term::Spelled(terms.intern("*")),
            terms,
            size_limit,
            steps_left: Cell::new(size_limit.saturating_mul(Self::STEPS_PER_UNIT)),
        };
        for operand in operands {
            operand.variables.iter().try_for_each(|variable| context.declare(variable, &operand.file))?;
        }
        Ok(context)
    }

    fn declare(&mut self, variable: &'a Variable, file: &'a str) -> Result<(), Diagnostic> {
        let index = *self.by_name.entry(&variable.name).or_insert_with(|| {
            self.variables.push(Shared { declared: variable, file, roles: Vec::new() });
            self.variables.len() - 1
        });
        let shared = &mut self.variables[index];
        if !variable.has_type_of(shared.declared) {
            let describe = |one: &Variable| match quoted(&one.types.join(", ")) {
                types if variable.arity() == shared.declared.arity() => format!("the type {types}"),
                types => format!("{} slot{} (type {types})", one.arity(), if one.arity() == 1 { "" } else { "s" }),
            };
            let (name, here, there) = (quoted(&variable.name), describe(variable), describe(shared.declared));
            let place = format!("{}:{}", shared.file, shared.declared.position);
            let fault = Diagnostic::new(file, format!("the variable {name} has {here} here, but {there} at {place}"));
            return Err(fault.at(variable.position).with_mend("give it one type in both files, or rename it in one"));
        }
        if shared.declared.offers.is_empty() {
            (shared.declared, shared.file) = (variable, file);
        }
        for role in &variable.roles {
            if !shared.roles.contains(role) {
                shared.roles.push(role.clone());
            }
        }
        Ok(())
    }

    /// The value of `variable` that has `*` in every slot.
    pub fn unused_value(&self, variable: usize) -> Tuple {
        Tuple::from_elem(self.unused, self.variables[variable].declared.arity())
    }

    pub fn fits(&self, size: u64) -> Result<(), TooLarge> {
        if size <= self.size_limit { Ok(()) } else { Err(TooLarge) }
    }

    pub fn spend(&self, steps: u64) -> Result<(), TooLarge> {
        self.steps_left.set(self.steps_left.get().checked_sub(steps).ok_or(TooLarge)?);
        Ok(())
    }
}

impl Variable {
    /// Whether it has the same number of slots as `other`, and the same type in each.
    ///
    /// Without values, `Type="start time"` may mean one slot or two, so then only the words count.
    pub fn has_type_of(&self, other: &Self) -> bool {
        fn words(variable: &Variable) -> impl Iterator<Item = &str> {
            variable.types.iter().flat_map(|name| name.split([' ', ',', ';'])).filter(|word| !word.is_empty())
        }
        if self.offers.is_empty() || other.offers.is_empty() {
            words(self).eq(words(other))
        } else {
            self.types == other.types
        }
    }
}
