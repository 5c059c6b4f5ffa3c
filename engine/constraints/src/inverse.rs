//! Two permutations that undo each other: `f[i] = j` exactly when `g[j] = i`.

use tenon_kernel::{Atom, Context, Lit, Outcome, Propagator, Solver, Subscriptions, View};

use crate::clause::{all, post_all, post_any};
use crate::linear::Relation;
use crate::occurrence::{all_values, choice, is_decomposable};
use crate::{Definition, Kind, all_different, comparison};

inventory::submit! {
    Definition {
        name: "inverse",
        summary: "`f` and `g` hold each other's indices, and `f[i] == j` exactly when `g[j] == i`.",
        parameters: &[Kind::Ints.named("f"), Kind::Ints.named("g")],
        validate: None,
        holds: |values| undoes(values.many(0), values.many(1)) && undoes(values.many(1), values.many(0)),
        post: |solver, condition, views| post(solver, condition, views.many(0), views.many(1)),
        post_negation: |solver, condition, views| post_negation(solver, condition, views.many(0), views.many(1)),
    }
}

fn undoes(f: &[i64], g: &[i64]) -> bool {
    f.iter().zip(1..).all(|(&j, i)| usize::try_from(j - 1).ok().and_then(|j| g.get(j)) == Some(&i))
}

/// Posts that `condition` implies that `f` and `g` are inverse permutations of `1..=n`.
pub fn post(solver: &mut Solver, condition: Lit, f: &[View], g: &[View]) {
    if f.len() != g.len() {
        return solver.add_clause([!condition]);
    }
    f.iter().chain(g).for_each(|x| post_all(solver, condition, [x.ge(1), x.le(f.len() as i64)]));
    if !is_decomposable(f.len(), f.len() as u64) {
        for (from, to) in [(f, g), (g, f)] {
            all_different::post(solver, condition, from);
            solver.post_if(condition, Mirror { from: from.into(), to: to.into() });
        }
        return;
    }
    f.iter().chain(g).for_each(|&x| solver.encode_values(x));
    for (x, i) in f.iter().zip(1..) {
        for (y, j) in g.iter().zip(1..) {
            post_any(solver, condition, [x.ne(j), y.eq(i)]);
            post_any(solver, condition, [x.eq(j), y.ne(i)]);
        }
    }
}

/// Posts that `condition` implies that `f` and `g` are not inverse permutations.
pub fn post_negation(solver: &mut Solver, condition: Lit, f: &[View], g: &[View]) {
    if f.len() != g.len() {
        return;
    } else if f.is_empty() {
        return solver.add_clause([!condition]);
    }
    // `f` takes some source to a target that `g` does not take back.
    let source = solver.new_int(&(1..=f.len() as i64).into());
    let target = solver.new_int(&all_values(solver, f));
    for ((pick, &x), i) in choice(solver, condition, f.len()).into_iter().zip(f).zip(1..) {
        post_all(solver, pick, [source.eq(i)]);
        comparison::post(solver, pick, x, Relation::Eq, target);
    }
    for (&y, j) in g.iter().zip(1..) {
        let is_target = all(solver, [Atom::Lit(condition), target.eq(j)]);
        comparison::post(solver, is_target, y, Relation::Ne, source);
    }
}

/// Once `from[i]` is `j`, `to[j]` is `i`.
struct Mirror {
    from: Box<[View]>,
    to: Box<[View]>,
}

impl Mirror {
    fn reflect(&self, context: &mut Context<'_>, index: usize) -> Outcome {
        let x = self.from[index];
        match context.value(x) {
            Some(j) if (1..=self.to.len() as i64).contains(&j) => {
                context.set(self.to[j as usize - 1].eq(index as i64 + 1), [x.eq(j)])
            }
            _ => Ok(()),
        }
    }
}

impl Propagator for Mirror {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.from.iter().enumerate().for_each(|(index, &x)| on.tagged(index, |on| on.fixed(x)));
        self.to.iter().for_each(|&y| on.fixed(y));
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        if context.is_fresh() {
            return (0..self.from.len()).try_for_each(|index| self.reflect(context, index));
        }
        while let Some(index) = context.next_tag() {
            self.reflect(context, index)?;
        }
        Ok(())
    }
}
