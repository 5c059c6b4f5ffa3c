//! Answering the functions and propositions of CCL.

use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

use tenon_ccl::{
    Action, Assignment, Expression, Function, Object, Ontology, Problem, Proposition, Solution, Subject, Term,
};
use tenon_limits::Limit;
use tenon_text::Diagnostic;

use crate::knowledge::Inquiry;
use crate::limits::Limits;

/// Solves problems for others, and tells them what it knows. It can answer any number of requests.
#[derive(Clone, Debug)]
pub struct Agent {
    pub(crate) name: String,
    pub(crate) ontology: Ontology,
    knowledge: Vec<Problem>,
    /// The problems that it has been sent, by their `CSP-ref`.
    remembered: BTreeMap<String, Problem>,
    time_limit: Option<Duration>,
    size_limit: u64,
    /// The number in its last tag.
    tags: u64,
}

/// What an [`Agent`] answers.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reply {
    /// An object or a proposition.
    pub content: Expression,
    /// Whether a limit cut it short.
    pub outcome: Outcome,
}

/// How far an [`Agent`] got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The request is answered in full.
    Complete,
    /// A limit ended the list of solutions, so there may be more.
    Partial,
    /// The time limit came before any answer. The content is `CSP-unknown`.
    Undecided,
}

impl Agent {
    /// An agent that knows nothing yet. Its tags are `name-1`, `name-2` and so on.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            ontology: Ontology::default(),
            knowledge: Vec::new(),
            remembered: BTreeMap::new(),
            time_limit: None,
            size_limit: Limit::Listing.get(),
            tags: 0,
        }
    }

    /// Gives out the values and constraints of `knowledge`, and knows it by its `CSP-ref`.
    #[must_use]
    pub fn knowing(mut self, knowledge: Problem) -> Self {
        self.knowledge.push(knowledge);
        self
    }

    /// Reads the content of messages with `ontology`.
    #[must_use]
    pub fn ontology(self, ontology: Ontology) -> Self {
        Self { ontology, ..self }
    }

    /// Searches for at most this long for each request.
    #[must_use]
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Allows this many values in a list of solutions, a table or a fusion, instead of [`Limit::Listing`].
    #[must_use]
    pub fn size_limit(self, size_limit: u64) -> Self {
        Self { size_limit, ..self }
    }

    /// Knows `problem` by its `CSP-ref` from now on, if it has one, in place of any other of that name.
    pub fn remember(&mut self, problem: Problem) {
        if let Some(reference) = problem.reference.clone() {
            self.remembered.insert(reference, problem);
        }
    }

    /// Drops the problem that it [remembers](Self::remember) under `reference`, and returns it.
    pub fn forget(&mut self, reference: &str) -> Option<Problem> {
        self.remembered.remove(reference)
    }

    /// Performs an action, or says whether `CSP-soluble`, `CSP-insoluble` or `IS-csp` is true by stating what is.
    /// A problem that the request spells out is [remembered](Self::remember).
    ///
    /// # Errors
    /// If `request` asks for nothing, if a variable matches several of one piece of knowledge equally well, or if the
    /// knowledge does not fit the request or the limits.
    pub fn answer(&mut self, request: &Expression) -> Result<Reply, Diagnostic> {
        let (question, subject) = Question::of(request).ok_or_else(|| Question::missing("request"))?;
        let limits = Limits { started: Instant::now(), time: self.time_limit, size: self.size_limit };
        let problem = match subject {
            Subject::Problem(problem) => problem,
            Subject::Reference(reference) => match self.known(reference) {
                Some(problem) => problem,
                None => return Ok(Reply::stating(Proposition::Unknown(reference.clone()))),
            },
        };
        let reply = match question {
            Question::IsProblem => Reply::stating(Proposition::IsProblem(named(problem))),
            Question::Do(function @ (Function::GiveValues | Function::GiveConstraints)) => {
                let (number, tag) = self.fresh_tag(problem);
                let inquiry = Inquiry::new(problem, &self.knowledge, &tag, &limits)?;
                let given = if function == Function::GiveValues { inquiry.values() } else { inquiry.constraints() }?;
                self.tags = number;
                Reply { content: given.into(), outcome: Outcome::Complete }
            }
            Question::Do(Function::Solve | Function::SolveList) | Question::IsSoluble => {
                solve(problem, question, &limits)?
            }
        };
        if let Subject::Problem(problem) = subject {
            self.remember((**problem).clone());
        }
        Ok(reply)
    }

    fn known(&self, reference: &str) -> Option<&Problem> {
        let exactly = |name: &str| {
            let mut knowledge = self.knowledge.iter();
            self.remembered.get(name).or_else(|| knowledge.find(|known| known.reference.as_deref() == Some(name)))
        };
        exactly(reference).or_else(|| exactly(reference.strip_prefix('#')?))
    }

    /// A tag that neither `problem` has nor this agent has used, with its number.
    fn fresh_tag(&self, problem: &Problem) -> (u64, String) {
        let offers = problem.variables.iter().flat_map(|variable| &variable.offers).map(|offer| &offer.tags);
        let relations = problem.relations.iter().map(|relation| &relation.tags);
        let lists = offers.chain(relations).chain(problem.exclusions.iter().map(|exclusion| &exclusion.tags));
        let used: BTreeSet<&str> = lists.flatten().map(|&tag| problem.terms.spelling(tag)).collect();
        let name = tenon_text::composed(self.name.trim());
        let mut tags = (self.tags + 1..).map(|number| (number, format!("{name}-{number}")));
        tags.find(|(_, tag)| !used.contains(&**tag)).expect("a problem has fewer tags than there are numbers")
    }
}

impl Reply {
    fn stating(proposition: Proposition) -> Self {
        Self { content: Expression::Proposition(proposition), outcome: Outcome::Complete }
    }
}

/// What a request asks about its problem.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Question {
    Do(Function),
    IsSoluble,
    IsProblem,
}

impl Question {
    pub fn of(request: &Expression) -> Option<(Self, &Subject)> {
        match request {
            Expression::Action(Action { function, subject }) => Some((Self::Do(*function), subject)),
            Expression::Proposition(Proposition::Soluble(subject) | Proposition::Insoluble(subject)) => {
                Some((Self::IsSoluble, subject))
            }
            Expression::Proposition(Proposition::IsProblem(subject)) => Some((Self::IsProblem, subject)),
            _ => None,
        }
    }

    pub fn missing(file: &str) -> Diagnostic {
        let mend =
            "send an `Action` such as `CSP-solve`, or the proposition `CSP-soluble`, `CSP-insoluble` or `IS-csp`";
        Diagnostic::new(file, "the document asks for nothing").with_mend(mend)
    }
}

/// By name, or in full if it has none.
fn named(problem: &Problem) -> Subject {
    problem.reference.clone().map_or_else(|| Subject::Problem(Box::new(problem.clone())), Subject::Reference)
}

fn solve(problem: &Problem, question: Question, limits: &Limits) -> Result<Reply, Diagnostic> {
    let reference = problem.reference.clone().unwrap_or_default();
    let most = if question == Question::Do(Function::SolveList) { limits.most_solutions(problem) } else { 1 };
    let mut solutions = Vec::new();
    let is_complete = limits.search(problem, most, |terms| solutions.push(solution(problem, &reference, terms)))?;
    let (object, is_complete) = match question {
        _ if solutions.is_empty() && is_complete => return Ok(Reply::stating(Proposition::Insoluble(named(problem)))),
        _ if solutions.is_empty() => {
            return Ok(Reply { outcome: Outcome::Undecided, ..Reply::stating(Proposition::Unknown(reference)) });
        }
        Question::Do(Function::SolveList) => (Object::SolutionList { reference, solutions }, is_complete),
        Question::Do(_) => (Object::Solution(solutions.swap_remove(0)), true),
        _ => return Ok(Reply::stating(Proposition::Soluble(named(problem)))),
    };
    let outcome = if is_complete { Outcome::Complete } else { Outcome::Partial };
    Ok(Reply { content: Expression::Object(object), outcome })
}

fn solution(problem: &Problem, reference: &str, terms: &[Term]) -> Solution {
    let mut terms = terms.iter().map(|&term| problem.terms.text(term).into_owned());
    let assignments = problem.variables.iter().map(|variable| Assignment {
        variable: variable.name.clone(),
        terms: terms.by_ref().take(variable.arity()).collect(),
        tags: Vec::new(),
    });
    Solution { reference: reference.to_owned(), assignments: assignments.collect() }
}
