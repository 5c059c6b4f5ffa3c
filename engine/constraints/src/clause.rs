//! Disjunctions and conjunctions of atoms. The kernel propagates clauses itself.

use tenon_kernel::{Atom, Lit, Solver, View};

use crate::{Arguments, Definition, Kind};

inventory::submit! {
    Definition {
        name: "clause",
        summary: "One of `positive` is true, or one of `negative` is false.",
        parameters: &[Kind::Bools.named("positive"), Kind::Bools.named("negative")],
        validate: None,
        holds: |values| values.many(0).contains(&1) || values.many(1).contains(&0),
        post: |solver, condition, views| post_any(solver, condition, atoms(views)),
        post_negation: |solver, condition, views| post_all(solver, condition, atoms(views).map(|atom| !atom)),
    }
}

fn atoms(views: &Arguments<View>) -> impl Iterator<Item = Atom> + '_ {
    views.many(0).iter().map(|x| x.ge(1)).chain(views.many(1).iter().map(|x| x.le(0)))
}

/// Posts that `condition` implies one of `atoms`.
pub fn post_any<A: Into<Atom>>(solver: &mut Solver, condition: Lit, atoms: impl IntoIterator<Item = A>) {
    solver.add_clause(atoms.into_iter().map(Into::into).chain([Atom::Lit(!condition)]));
}

/// Posts that `condition` implies each of `atoms`.
pub fn post_all<A: Into<Atom>>(solver: &mut Solver, condition: Lit, atoms: impl IntoIterator<Item = A>) {
    atoms.into_iter().for_each(|atom| post_any(solver, condition, [atom]));
}

/// A literal that is true exactly when one of `atoms` is.
pub fn any<A: Into<Atom>>(solver: &mut Solver, atoms: impl IntoIterator<Item = A>) -> Lit {
    let open: Vec<Atom> = atoms.into_iter().map(Into::into).filter(|&atom| solver.truth(atom) != Some(false)).collect();
    match open[..] {
        [] => Lit::FALSE,
        [atom] => solver.literal(atom),
        _ if open.iter().any(|&atom| solver.truth(atom) == Some(true)) => Lit::TRUE,
        _ => {
            let result = solver.new_bool();
            post_all(solver, !result, open.iter().map(|&atom| !atom));
            post_any(solver, result, open);
            result
        }
    }
}

/// A literal that is true exactly when each of `atoms` is.
pub fn all<A: Into<Atom>>(solver: &mut Solver, atoms: impl IntoIterator<Item = A>) -> Lit {
    !any(solver, atoms.into_iter().map(|atom| !atom.into()))
}

/// A new literal that implies whatever `post` posts under it. A clause of such literals is a disjunction of constraints.
pub fn implying(solver: &mut Solver, post: impl FnOnce(&mut Solver, Lit)) -> Lit {
    let condition = solver.new_bool();
    post(solver, condition);
    condition
}
