//! What follows from counting several values in one list of variables.

use std::collections::BTreeMap;

use tenon_constraints::global_cardinality;
use tenon_kernel::{Lit, View};

use super::Lowering;
use crate::expr::{Op, Term};

impl Lowering<'_> {
    /// Ties together the `count` constraints among `conjuncts` that look at the same variables.
    pub(super) fn post_shared_counts(&mut self, conjuncts: &[&Term]) {
        let mut covers: BTreeMap<Vec<View>, BTreeMap<i64, View>> = BTreeMap::new();
        for (xs, value, total) in conjuncts.iter().filter_map(|term| self.plain_count(term)) {
            covers.entry(xs).or_default().insert(value, total);
        }
        for (xs, cover) in covers.iter().filter(|entry| entry.1.len() > 1) {
            global_cardinality::post_implied_sums(self.solver, Lit::TRUE, xs, cover);
        }
    }

    fn plain_count(&self, term: &Term) -> Option<(Vec<View>, i64, View)> {
        let Term::Node(node) = term else { return None };
        if !matches!(&node.op, Op::Library(definition, _) if definition.name == "count") {
            return None;
        }
        let view = |term: &Term| match *term {
            Term::Variable(index, _) => Some(self.views[index as usize]),
            Term::Constant(value) => Some(View::constant(value)),
            Term::Node(_) => None,
        };
        let mut xs = node.arguments.iter().map(view).collect::<Option<Vec<View>>>()?;
        let (total, value) = (xs.pop()?, self.solver.constant(xs.pop()?)?);
        Some((xs, value, total))
    }
}
