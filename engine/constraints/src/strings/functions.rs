//! Strings that are functions of other strings and of integers.

use tenon_kernel::{Lit, Solver, View};

use super::Strings;
use super::relation::{Occurrence, Place, Relation};
use super::texts::{MAX_LENGTH, Texts};
use super::theory::Role;
use crate::linear::Relation::{Eq, Le, Lt};
use crate::linear::{self, Sum};

impl Strings {
    /// The parts, one after another.
    pub fn concat(&self, solver: &mut Solver, parts: &[View]) -> View {
        let mut parts: Vec<_> = parts.iter().map(|&part| self.operand(solver, part)).collect();
        parts.retain(|&part| part != View::constant(Texts::EMPTY));
        if let [only] = *parts {
            return only;
        }
        let texts: Option<Vec<_>> = parts.iter().map(|&part| self.lasting_text(solver, part)).collect();
        if let Some(texts) = texts.filter(|all| all.iter().map(|text| text.len() as u64).sum::<u64>() <= MAX_LENGTH) {
            return self.constant(&texts.concat());
        }
        let whole = self.new_string(solver, Role::Function);
        let total = Sum::of(parts.iter().map(|&part| self.length_of(solver, part)));
        let excess = total.plus(-1, self.length_of(solver, whole));
        linear::post(solver, Lit::TRUE, excess, Eq);
        self.add_rule(solver, Lit::TRUE, Relation::Concat { whole, parts: parts.into() });
        whole
    }

    /// Up to `count` characters of `s` from the index `start` on. It is empty if `s` has no such index.
    pub fn substring(&self, solver: &mut Solver, s: View, start: View, count: View) -> View {
        let whole = self.operand(solver, s);
        let part = self.new_string(solver, Role::Function);
        let (available, taken) = (self.length_of(solver, whole), self.length_of(solver, part));
        let beyond = Sum::from(start).plus(-1, available);

        let needs =
            [solver.literal(start.ge(0)), solver.literal(count.ge(1)), linear::reify(solver, beyond.clone(), Lt)];
        let inside = all_of(solver, &needs);
        let fits = linear::reify(solver, beyond.clone().plus(1, count), Le);
        let (complete, cut) = (all_of(solver, &[inside, fits]), all_of(solver, &[inside, !fits]));
        linear::post(solver, complete, Sum::from(taken).plus(-1, count), Eq);
        linear::post(solver, cut, beyond.clone().plus(1, taken), Eq);
        linear::post(solver, inside, beyond.plus(1, taken), Le);
        linear::post(solver, inside, Sum::from(taken).plus(-1, count), Le);
        solver.add_clause([inside.into(), taken.le(0)]);
        solver.add_clause([(!inside).into(), taken.ge(1)]);

        self.add_rule(solver, inside, Relation::Has(Occurrence { whole, part, place: Place::At(start) }));
        part
    }

    /// The digits of `n`, as `format!("{n:0width$}")` writes them.
    pub fn decimal(&self, solver: &mut Solver, n: View, width: usize) -> View {
        let text = self.new_string(solver, Role::Function);
        self.add_rule(solver, Lit::TRUE, Relation::Decimal { text, number: n, width: width as u64 });
        text
    }
}

/// A literal that is true exactly when all of `literals` are.
fn all_of(solver: &mut Solver, literals: &[Lit]) -> Lit {
    let all = solver.new_bool();
    literals.iter().for_each(|&lit| solver.add_clause([!all, lit]));
    solver.add_clause(literals.iter().map(|&lit| !lit).chain([all]));
    all
}
