//! A pass over a model before it is written: which nodes get an entry in `shared`, and which symbols occur.
//!
//! The result depends on the model alone, not on which expressions its caller still holds.

use std::collections::BTreeSet;
use std::ptr;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::languages::Listed;
use super::plugins::Used;
use crate::components::{Binder, Generic};
use crate::expr::{Node, Op, Term};
use crate::model::Model;
use crate::strings::TextOp;
use crate::value::Sort;
use crate::values::Values;

/// Depths fall into bands of this height, and an expression is cut where it passes from one to another, except into the
/// lowest. So an entry nests at most two bands, well within the 128 levels that readers of JSON commonly allow.
const BAND: u32 = 10;

pub struct Survey<'a> {
    pub model: &'a Model,
    /// The number of each binder, in the order of their first appearance.
    pub binders: FxHashMap<Binder, u64>,
    /// Nodes that may need an entry, each after its arguments, and whether they do.
    candidates: Vec<(&'a Node, bool)>,
    /// Positions in `candidates`, by address.
    seen: FxHashMap<usize, usize>,
    /// The nodes that are written as `if`, by address, and whether they are conditions.
    branches: FxHashMap<usize, bool>,
    /// The codes of the symbols in expressions.
    pub symbols: BTreeSet<i64>,
    pub languages: Listed,
    pub plugins: Used,
}

pub fn address(node: &Node) -> usize {
    ptr::from_ref(node).addr()
}

impl<'a> Survey<'a> {
    pub fn new(model: &'a Model) -> Self {
        let (seen, branches, binders) = Default::default();
        let (mut languages, mut plugins) = (Listed::default(), Used::default());
        for key in model.variables.keys() {
            match &model.variables[key.index].domain {
                Values::Strings(language) => languages.add(language),
                Values::Objects(of) => plugins.add(&of.plugin),
                _ => {}
            }
        }
        Self { model, binders, candidates: Vec::new(), seen, branches, symbols: BTreeSet::new(), languages, plugins }
    }

    /// Takes in a constraint or the objective. Fails with the name of a procedure in it.
    pub fn add(&mut self, term: &'a Term) -> Result<(), &'a str> {
        self.visit(term, term.depth())
    }

    fn visit(&mut self, term: &'a Term, parent_depth: u32) -> Result<(), &'a str> {
        let Term::Node(node) = term else { return Ok(()) };
        match &node.op {
            Op::Procedure(procedure) => return Err(procedure.name()),
            Op::Symbol(symbol) => {
                self.symbols.extend(self.model.interned.code(symbol));
                return Ok(());
            }
            Op::Text(TextOp::Matches(language)) => self.languages.add(language),
            Op::Generic(op) if let Generic::Bound(binder) | Generic::Over(_, binder) = **op => {
                let next = self.binders.len() as u64;
                self.binders.entry(binder).or_insert(next);
                if node.arguments.is_empty() {
                    return Ok(());
                }
            }
            Op::Call(call) => self.plugins.add(&call.plugin),
            _ => {}
        }
        let is_cut = node.depth >= BAND && node.depth / BAND != parent_depth / BAND;
        let is_candidate = is_cut || Arc::strong_count(node) > 1;
        if is_candidate && let Some(&position) = self.seen.get(&address(node)) {
            self.candidates[position].1 = true;
            return Ok(());
        }
        self.visit_arguments(node)?;
        if is_candidate {
            self.seen.insert(address(node), self.candidates.len());
            self.candidates.push((node, is_cut));
        }
        Ok(())
    }

    fn visit_arguments(&mut self, node: &'a Node) -> Result<(), &'a str> {
        self.classify(node);
        match self.branch(node) {
            Some(parts) => parts.into_iter().try_for_each(|part| self.visit(part, node.depth)),
            None => node.arguments.iter().try_for_each(|argument| self.visit(argument, node.depth)),
        }
    }

    /// Whether `term` is always 0 or 1, by the rules that opening applies.
    fn is_condition(&mut self, term: &Term) -> bool {
        match term {
            Term::Constant(value) => matches!(value, 0 | 1),
            Term::Variable(index, _) => self.model.variables[*index].sort == Sort::Bool,
            Term::Node(node) => self.classify(node).unwrap_or(node.op.is_boolean()),
        }
    }

    /// Whether `node` is a condition, if it is written as `if`. With an integer for a test it stays an `element`.
    fn classify(&mut self, node: &Node) -> Option<bool> {
        let [test, then, otherwise] = node.as_branch()?;
        if !self.branches.contains_key(&address(node)) && self.is_condition(test) {
            let is_condition = self.is_condition(then) && self.is_condition(otherwise);
            self.branches.insert(address(node), is_condition);
        }
        self.branches.get(&address(node)).copied()
    }

    /// The test and the two outcomes, if `node` is written as `if`.
    pub fn branch<'n>(&self, node: &'n Node) -> Option<[&'n Term; 3]> {
        node.as_branch().filter(|_| self.branches.contains_key(&address(node)))
    }

    /// The nodes that get an entry, each after those that it refers to.
    pub fn shared(&self) -> impl Iterator<Item = &'a Node> {
        self.candidates.iter().filter(|candidate| candidate.1).map(|candidate| candidate.0)
    }
}

impl Node {
    /// The test and the two outcomes, if this has the shape that `if_else` builds.
    pub(crate) fn as_branch(&self) -> Option<[&Term; 3]> {
        let (Op::Element, [Term::Node(index), otherwise, then]) = (&self.op, &self.arguments[..]) else { return None };
        let (Op::Add, [test, Term::Constant(1)]) = (&index.op, &index.arguments[..]) else { return None };
        Some([test, then, otherwise])
    }
}
