//! The terms under some roots, arguments first.

use tenon_text::quoted;

use crate::fault::{Fault, Result};
use crate::id_map::IdMap;
use crate::script::{Definitions, Script};
use crate::terms::{Id, Op, Sort, Terms};

#[derive(Default)]
struct Visit {
    is_finished: bool,
    /// Its only use is as an argument of the same associative operator, which takes its arguments over.
    is_absorbed: bool,
}

/// A chain of one associative operator counts as one term, and a `RegLan` constant has its definition as its argument.
pub(crate) struct Walk<'a> {
    terms: &'a Terms,
    definitions: &'a Definitions,
    order: Vec<Id>,
    visits: IdMap<Visit>,
}

impl<'a> Walk<'a> {
    /// Fails if a `RegLan` constant has no definition, or a circular one.
    pub fn new(script: &'a Script, definitions: &'a Definitions, roots: impl IntoIterator<Item = Id>) -> Result<Self> {
        let terms = &script.terms;
        let mut walk = Self { terms, definitions, order: Vec::new(), visits: IdMap::default() };
        // Each term on the path, with how many of its arguments are done.
        let mut path: Vec<(Id, usize)> = Vec::new();
        for root in roots {
            walk.enter(root, &mut path);
            while let Some((id, done)) = path.last_mut() {
                let (id, term) = (*id, &terms[*id]);
                let Some(&next) = walk.arguments(id).get(*done) else {
                    if let (Op::Variable(index), Sort::RegLan, 0) = (&term.op, term.sort, *done) {
                        return Err(undefined(script, *index, "has no definition"));
                    }
                    walk.visits.entry(id).or_default().is_finished = true;
                    walk.order.push(id);
                    path.pop();
                    continue;
                };
                *done += 1;
                if !walk.enter(next, &mut path) {
                    let variable = |&(id, _): &(Id, usize)| {
                        if let Op::Variable(index) = terms[id].op { Some(index) } else { None }
                    };
                    let index = path.iter().rev().find_map(variable).expect("only a definition leads to a newer term");
                    return Err(undefined(script, index, "is defined by itself"));
                }
            }
        }
        Ok(walk)
    }

    /// Takes note of a use of `id` by the end of `path`. False if that closes a circle.
    fn enter(&mut self, id: Id, path: &mut Vec<(Id, usize)>) -> bool {
        if let Some(visit) = self.visits.get_mut(&id) {
            visit.is_absorbed = false;
            return visit.is_finished;
        }
        let op = &self.terms[id].op;
        let is_absorbed = op.is_associative() && path.last().is_some_and(|&(user, _)| self.terms[user].op == *op);
        self.visits.insert(id, Visit { is_finished: false, is_absorbed });
        path.push((id, 0));
        true
    }

    fn arguments(&self, id: Id) -> &'a [Id] {
        match (&self.terms[id].op, &self.terms[id].arguments) {
            (Op::Variable(_), _) => self.definitions.get(&id).map_or(&[], |(body, _)| std::slice::from_ref(body)),
            (_, arguments) => arguments,
        }
    }

    /// Each term once, after its operands.
    pub fn order(&self) -> impl Iterator<Item = Id> {
        self.order.iter().copied().filter(|id| !self.visits[id].is_absorbed)
    }

    /// The arguments of `id`, with those of the terms that it absorbs.
    pub fn operands(&self, id: Id) -> impl Iterator<Item = Id> {
        let mut pending: smallvec::SmallVec<[Id; 16]> = self.arguments(id).iter().rev().copied().collect();
        std::iter::from_fn(move || {
            loop {
                let next = pending.pop()?;
                if !self.visits[&next].is_absorbed {
                    return Some(next);
                }
                pending.extend(self.arguments(next).iter().rev().copied());
            }
        })
    }
}

fn undefined(script: &Script, index: usize, trouble: &str) -> Fault {
    let variable = &script.variables[index];
    let cause = format!("the regular expression {} {trouble}", quoted(variable.plain_name()));
    Fault::new(script.terms[variable.term].offset, cause)
        .with_mend(format!("Tenon does not search for regular expressions: add `(assert (= {} ...))`", variable.name))
}
