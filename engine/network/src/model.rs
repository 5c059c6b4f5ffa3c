//! What the user has stated: variables, constraints and an objective. It holds no solver state.

use std::sync::Arc;

use compact_str::CompactString;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::algebra::{self, Ring};
use crate::attachments::object_type;
use crate::components::{self, Catalog};
use crate::expr::{Op, SAFE_DEPTH, Term, check_depth};
use crate::names::{Named, Names};
use crate::slab::{Key, Slab};
use crate::strings::TextOp;
use crate::value::{Interned, Sort, check_range};
use crate::values::Values;
use crate::{Comparator, Error, Result};

/// The widest that a number can be padded to.
const MAX_WIDTH: usize = u16::MAX as usize;

pub(crate) struct Variable {
    pub name: Option<CompactString>,
    pub sort: Sort,
    pub domain: Values,
    /// The constraints that mention it.
    pub constraints: SmallVec<[u32; 4]>,
}

pub(crate) struct Statement {
    pub name: Option<CompactString>,
    pub term: Term,
}

#[derive(Clone)]
pub(crate) struct Objective {
    pub term: Term,
    pub maximize: bool,
    pub is_real: bool,
}

#[derive(Default)]
pub(crate) struct Model {
    pub variables: Slab<Variable>,
    pub constraints: Slab<Statement>,
    pub objective: Option<Objective>,
    pub comparator: Comparator,
    pub ring: Ring,
    pub catalog: Arc<Catalog>,
    /// How many of the constraints are preferences.
    pub preferences: usize,
    names: Names,
    /// The depth of the deepest term that it has ever admitted.
    deepest: u32,
    /// Solutions share it, and it is copied only if it grows while they live.
    pub interned: Arc<Interned>,
}

impl Model {
    pub fn variable(&self, key: Key) -> Result<&Variable> {
        self.variables.get(key).ok_or(Error::UnknownVariable)
    }

    pub fn add_variable(&mut self, name: &str, sort: Sort, domain: Values) -> Result<Key> {
        let name = self.unused(name)?;
        let key = self.variables.insert(Variable { name: name.clone(), sort, domain, constraints: SmallVec::new() });
        self.names.insert(name.as_deref(), Named::Variable(key.index));
        Ok(key)
    }

    /// Nothing may mention the variable.
    pub fn remove_variable(&mut self, index: u32) -> Variable {
        let variable = self.variables.remove(index);
        self.names.remove(variable.name.as_deref(), Named::Variable(index));
        variable
    }

    pub fn restore_variable(&mut self, key: Key, variable: Variable) {
        self.names.insert(variable.name.as_deref(), Named::Variable(key.index));
        self.variables.restore(key, variable);
    }

    pub fn add_constraint(&mut self, name: &str, term: Term) -> Result<Key> {
        let name = self.unused(name)?;
        let variables = self.admit(&term)?;
        let key = self.constraints.insert(Statement { name, term });
        self.index_constraint(key.index, &variables);
        Ok(key)
    }

    pub fn remove_constraint(&mut self, index: u32) -> Statement {
        let statement = self.constraints.remove(index);
        self.preferences -= usize::from(statement.term.as_preference().is_some());
        self.names.remove(statement.name.as_deref(), Named::Constraint(index));
        for variable in variables_of(&statement.term) {
            let constraints = &mut self.variables[variable].constraints;
            constraints.iter().rposition(|&other| other == index).map(|at| constraints.swap_remove(at));
        }
        statement
    }

    pub fn restore_constraint(&mut self, key: Key, statement: Statement) {
        let variables = variables_of(&statement.term);
        self.constraints.restore(key, statement);
        self.index_constraint(key.index, &variables);
    }

    /// The constraint must have no name, and `name` must be free.
    pub fn name_constraint(&mut self, index: u32, name: &str) {
        self.constraints[index].name = Some(name.into());
        self.names.insert(Some(name), Named::Constraint(index));
    }

    fn index_constraint(&mut self, index: u32, variables: &[u32]) {
        self.preferences += usize::from(self.constraints[index].term.as_preference().is_some());
        self.names.insert(self.constraints[index].name.as_deref(), Named::Constraint(index));
        variables.iter().for_each(|&variable| self.variables[variable].constraints.push(index));
    }

    pub fn named(&self, name: &str) -> Option<Named> {
        self.names.find(name, |named| match named {
            Named::Variable(index) => self.variables[index].name.as_deref(),
            Named::Constraint(index) => self.constraints[index].name.as_deref(),
        })
    }

    /// How messages call a constraint.
    pub fn describe(&self, constraint: u32) -> String {
        self.constraints[constraint].name.as_ref().map_or("an unnamed constraint".into(), |name| format!("`{name}`"))
    }

    /// The empty name is no name, and is always free.
    pub fn unused(&self, name: &str) -> Result<Option<CompactString>> {
        if !name.is_empty() && (self.named(name).is_some() || self.catalog.named(name).is_some()) {
            return Err(Error::NameInUse(name.into()));
        }
        Ok((!name.is_empty()).then(|| name.into()))
    }

    /// Refuses to go on outside the raised limit on nesting that it was built under, where the stack may be too small.
    pub fn check_stack(&self) -> Result<()> {
        if self.deepest as usize > SAFE_DEPTH { check_depth(self.deepest) } else { Ok(()) }
    }

    /// Checks that `term` makes sense in this model, interns its symbols, and returns its variables.
    pub fn admit(&mut self, term: &Term) -> Result<SmallVec<[u32; 8]>> {
        check_depth(term.depth())?;
        self.deepest = self.deepest.max(term.depth());
        let mut variables = SmallVec::new();
        walk(term, &mut FxHashSet::default(), &mut |term| match term {
            Term::Constant(value) => check_range(*value),
            &Term::Variable(index, stamp) => self.variable(Key { stamp, index }).map(|_| variables.push(index)),
            Term::Node(node) => match (&node.op, &node.arguments[..]) {
                (Op::Symbol(symbol), _) if self.interned.code(symbol).is_none() => {
                    Arc::make_mut(&mut self.interned).intern((**symbol).clone());
                    Ok(())
                }
                (&Op::Slot(slot, is_symbol), &[Term::Variable(index, _)]) => match &self.variables[index].sort {
                    Sort::Tuple(shape) if shape.get(slot as usize) == Some(&is_symbol) => Ok(()),
                    _ => {
                        let kind = if is_symbol { "symbols" } else { "integers" };
                        Err(Error::Invalid(format!("the tuple has no slot {slot} that holds {kind}")))
                    }
                },
                (Op::Text(TextOp::Matches(language)), _) => language.check_depth(),
                (&Op::Text(TextOp::Decimal(width)), _) if width > MAX_WIDTH => Err(Error::Invalid(format!(
                    "a number cannot be padded to {width} characters: the limit is {MAX_WIDTH}"
                ))),
                (Op::Real(op), _) => op.admit(),
                (Op::Generic(op), _) => self.catalog.admit(**op, node),
                (Op::Element, [_, entry, ..]) if object_type(self, entry)?.is_some() => Err(Error::object_by_index()),
                (Op::SameObject(_), [a, b]) if object_type(self, a)? != object_type(self, b)? => {
                    Err(Error::Invalid("objects of different types cannot be compared".into()))
                }
                _ => Ok(()),
            },
        })?;
        if term.is_generic() {
            components::admit(&self.catalog, term)?;
        }
        if term.has_algebra() {
            algebra::admit(term)?;
            self.ring.is_used = true;
        }
        Ok(distinct(variables))
    }
}

/// The indices of the variables of an admitted term, each once.
pub(crate) fn variables_of(term: &Term) -> SmallVec<[u32; 8]> {
    let mut variables = SmallVec::new();
    let Ok(()) = walk::<std::convert::Infallible>(term, &mut FxHashSet::default(), &mut |term| {
        variables.extend(if let Term::Variable(index, _) = term { Some(*index) } else { None });
        Ok(())
    });
    distinct(variables)
}

/// Whether any operator in `term` passes `test`.
pub(crate) fn has_operator(term: &Term, test: impl Fn(&Op) -> bool) -> bool {
    let stop = &mut |term: &Term| if matches!(term, Term::Node(node) if test(&node.op)) { Err(()) } else { Ok(()) };
    walk(term, &mut FxHashSet::default(), stop).is_err()
}

fn distinct(mut indices: SmallVec<[u32; 8]>) -> SmallVec<[u32; 8]> {
    indices.sort_unstable();
    indices.dedup();
    indices
}

/// Visits each node after its arguments, and a shared one once.
fn walk<E>(term: &Term, seen: &mut FxHashSet<usize>, visit: &mut impl FnMut(&Term) -> Result<(), E>) -> Result<(), E> {
    if let Term::Node(node) = term {
        if term.shared().is_some_and(|identity| !seen.insert(identity)) {
            return Ok(());
        }
        node.arguments.iter().try_for_each(|argument| walk(argument, seen, visit))?;
    }
    visit(term)
}
