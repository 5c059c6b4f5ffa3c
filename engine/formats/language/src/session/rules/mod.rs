//! `rule` and `query`. A rule is kept as text; a query reads the rules and unfolds them into the network.

mod goals;
mod program;
mod search;
mod terms;

use std::sync::Arc;

use program::Program;
use search::Search;

use super::{Derived, Editor};
use crate::Source;
use crate::fault::{Fault, Faults, Result, fault};
use crate::script::Origin;
use crate::syntax::{Edit, Goal, RuleSyntax, Statement, parse_statement};

/// Why a query ends before it has an answer.
enum Stop {
    Fault(Box<Fault>),
    Limit(String),
}

impl From<Box<Fault>> for Stop {
    fn from(fault: Box<Fault>) -> Self {
        Self::Fault(fault)
    }
}

impl From<Faults> for Stop {
    fn from(mut faults: Faults) -> Self {
        Self::Fault(Box::new(faults.0.remove(0)))
    }
}

/// The rule that is all of `text`.
pub(super) fn parse_rule(text: &str) -> Result<RuleSyntax<'_>> {
    match parse_statement(text)? {
        (_, Statement::Edit(Edit::Rule(rule))) if rule.text == text => Ok(rule),
        (at, _) => Err(fault(at, "the text does not declare a rule")),
    }
}

impl Editor<'_> {
    pub(super) fn declare_rule(&mut self, rule: &RuleSyntax, at: usize, source: &Source) -> Result<()> {
        self.check_unused(&rule.name)?;
        let origin = Origin { text: rule.text.into(), file: source.file().into(), start: source.position(at) };
        self.state.scope.add_rule(origin);
        Ok(())
    }

    /// Adds the first derivation that has a solution, or `false` if there is none. At a limit, it adds nothing.
    pub(super) fn query(&mut self, goals: &[Goal], at: usize, source: &Source) -> Result<Derived> {
        let origins = self.state.scope.names.rules.clone();
        let rules = origins.iter().map(|origin| parse_rule(&origin.text)).collect::<Result<Vec<_>>>()?;
        let evaluator = self.evaluator();
        let program = Program::new(goals, at, source, rules.iter().zip(&origins), &|name| evaluator.is_known(name));
        match Search::derive(self, &program) {
            Ok(Some(bindings)) => Ok(Derived::Found(bindings)),
            Ok(None) => {
                self.post(format!("{}:{}", source.file(), source.position(at)), false.into(), at)?;
                Ok(Derived::Impossible)
            }
            Err(Stop::Limit(cause)) => Ok(Derived::Unknown(cause)),
            Err(Stop::Fault(fault)) if fault.cause.ends_with(tenon_limits::TIME_IS_UP) => {
                Ok(Derived::Unknown(terms::OUT_OF_TIME.into()))
            }
            Err(Stop::Fault(fault)) => Err(fault),
        }
    }

    /// A query of a model gets no reply, so the session remembers one that was stopped.
    pub(super) fn query_of_model(&mut self, goals: &[Goal], at: usize, source: &Source) -> Result<()> {
        if let Derived::Unknown(cause) = self.query(goals, at, source)? {
            self.state.warnings.push(source.diagnostic(&fault(at, format!("this query has no answer: {cause}"))));
            self.state.scope.set_undecided(Some(Arc::from(cause)));
        }
        Ok(())
    }
}
