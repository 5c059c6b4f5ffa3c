//! The clauses that one query can reach, by name.

use rustc_hash::FxHashMap;

use crate::Source;
use crate::fault::Fault;
use crate::script::Origin;
use crate::syntax::{Goal, GoalForm, Node, RuleSyntax, free_names};

pub(super) struct Program<'p> {
    pub query: Clause<'p>,
    /// The alternatives, in the order in which they were declared.
    pub rules: FxHashMap<&'p str, Vec<Clause<'p>>>,
    pub at: usize,
    source: &'p Source<'p>,
}

pub(super) struct Clause<'p> {
    pub head: &'p [Node<'p>],
    pub body: &'p [Goal<'p>],
    /// Where each of its variables is in a frame.
    pub slots: FxHashMap<&'p str, usize>,
    /// The query has none.
    origin: Option<&'p Origin>,
}

impl<'p> Program<'p> {
    /// `is_declared` tells the names that the session has.
    pub fn new(
        goals: &'p [Goal<'p>],
        at: usize,
        source: &'p Source<'p>,
        declared: impl Iterator<Item = (&'p RuleSyntax<'p>, &'p Origin)>,
        is_declared: &dyn Fn(&str) -> bool,
    ) -> Self {
        let mut rules = FxHashMap::<_, Vec<_>>::default();
        for (rule, origin) in declared {
            let clause = Clause::new(&rule.parameters, &rule.body, Some(origin), is_declared);
            rules.entry(&*rule.name.text).or_default().push(clause);
        }
        Self { query: Clause::new(&[], goals, None, is_declared), rules, at, source }
    }

    /// `file:line:column` of an offset in the text of `clause`.
    pub fn place(&self, clause: &Clause, at: usize) -> String {
        match clause.origin {
            Some(Origin { text, file, start }) => format!("{file}:{}", start.after(&text.as_bytes()[..at])),
            None => format!("{}:{}", self.source.file(), self.source.position(at)),
        }
    }

    /// A fault in the text of `clause`, as one of the query.
    pub fn placed(&self, clause: &Clause, mut fault: Box<Fault>) -> Box<Fault> {
        if let Some(origin) = clause.origin {
            let place = self.place(clause, fault.at.min(origin.text.len()));
            (fault.cause, fault.at) = (format!("in the rule at {place}: {}", fault.cause), self.at);
        }
        fault
    }
}

impl<'p> Clause<'p> {
    fn new(
        head: &'p [Node<'p>],
        body: &'p [Goal<'p>],
        origin: Option<&'p Origin>,
        is_declared: &dyn Fn(&str) -> bool,
    ) -> Self {
        let is_capital = |name: &&str| name.starts_with(|first: char| first.is_uppercase() || first == '_');
        let mut names: Vec<&str> = free_names(head).into_iter().map(|(name, _)| name).filter(is_capital).collect();
        for goal in body {
            if let GoalForm::Var(declarators, _) = &goal.form {
                names.extend(declarators.iter().map(|declarator| &*declarator.name.text));
            }
            let mentioned = free_names(goal.nodes()).into_iter().map(|(name, _)| name);
            names.extend(mentioned.filter(is_capital).filter(|name| !is_declared(name)));
        }
        let mut slots = FxHashMap::default();
        for name in names {
            let next = slots.len();
            slots.entry(name).or_insert(next);
        }
        Self { head, body, slots, origin }
    }
}
