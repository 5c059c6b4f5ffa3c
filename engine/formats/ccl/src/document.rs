//! What a CCL document can say.

use crate::Problem;

/// A whole document.
#[derive(Clone, Debug)]
pub enum Expression {
    /// A problem, or solutions.
    Object(Object),
    /// A request.
    Action(Action),
    /// A statement.
    Proposition(Proposition),
}

/// A problem, or solutions.
#[derive(Clone, Debug)]
pub enum Object {
    /// `CSP`.
    Problem(Box<Problem>),
    /// `CSP-solution`.
    Solution(Solution),
    /// `CSP-solution-list`.
    SolutionList {
        /// The name of the problem.
        reference: String,
        /// Some or all of its solutions.
        solutions: Vec<Solution>,
    },
}

/// A value for each variable of a problem that is named, not given.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    /// The name of the problem.
    pub reference: String,
    /// In the document's order.
    pub assignments: Vec<Assignment>,
}

/// The value of one variable in a [`Solution`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Assignment {
    /// The variable's name.
    pub variable: String,
    /// One term for each slot.
    pub terms: Vec<String>,
    /// The tags on the value.
    pub tags: Vec<String>,
}

/// A request to do something with a problem.
#[derive(Clone, Debug)]
pub struct Action {
    /// What to do.
    pub function: Function,
    /// The problem.
    pub subject: Subject,
}

/// What an [`Action`] asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    /// `CSP-give-constraints`.
    GiveConstraints,
    /// `CSP-give-values`.
    GiveValues,
    /// `CSP-solve`.
    Solve,
    /// `CSP-solve-list`.
    SolveList,
}

/// The problem that an action or a proposition is about.
#[derive(Clone, Debug)]
pub enum Subject {
    /// Given in full.
    Problem(Box<Problem>),
    /// Given by name, with `CSP-identifier`.
    Reference(String),
}

/// A statement about a problem.
#[derive(Clone, Debug)]
pub enum Proposition {
    /// `CSP-insoluble`.
    Insoluble(Subject),
    /// `CSP-soluble`.
    Soluble(Subject),
    /// `CSP-unknown`: the speaker knows no problem of this name.
    Unknown(String),
    /// `IS-csp`.
    IsProblem(Subject),
    /// `IS-action-result`.
    IsActionResult {
        /// What was asked, if it is repeated.
        action: Option<Action>,
        /// An object or a proposition.
        result: Box<Expression>,
    },
}

impl From<Problem> for Expression {
    fn from(problem: Problem) -> Self {
        Self::Object(Object::Problem(Box::new(problem)))
    }
}

impl Expression {
    /// The problem that the document spells out. Of an action and its result, the result's comes first.
    pub fn into_problem(self) -> Option<Problem> {
        use Proposition::{Insoluble, IsActionResult, IsProblem, Soluble, Unknown};
        let subject = match self {
            Self::Object(Object::Problem(problem)) => return Some(*problem),
            Self::Object(_) | Self::Proposition(Unknown(_)) => return None,
            Self::Action(action) => action.subject,
            Self::Proposition(Insoluble(subject) | Soluble(subject) | IsProblem(subject)) => subject,
            Self::Proposition(IsActionResult { action, result }) => {
                return result.into_problem().or_else(|| Self::Action(action?).into_problem());
            }
        };
        match subject {
            Subject::Problem(problem) => Some(*problem),
            Subject::Reference(_) => None,
        }
    }
}
