//! Writing a document: the expressions around a problem.

mod answer;
mod problem;
mod xml;

use std::io::{self, Write};

pub use self::answer::AnswerWriter;
use self::xml::{PROLOGUE, Xml, unwritable};
use crate::read::names::Name;
use crate::{Action, Expression, Function, Object, Proposition, Solution, Subject};

/// The grammar that all written documents follow: the specification's DTD, repaired.
pub const DTD: &str = include_str!("../../ccl.dtd");

/// Writes a whole document, which is valid against [`DTD`] and reads back as `expression`. `out` should be buffered.
///
/// What no such document can say, such as a control character, is an error of the kind
/// [`InvalidData`](io::ErrorKind::InvalidData).
pub fn write(expression: &Expression, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(PROLOGUE.as_bytes())?;
    Xml { out, depth: 0 }.block(Name::Expression, &[], |xml| self::expression(xml, expression))
}

fn expression(xml: &mut Xml, expression: &Expression) -> io::Result<()> {
    match expression {
        Expression::Object(content) => object(xml, content),
        Expression::Action(content) => action(xml, content),
        Expression::Proposition(content) => proposition(xml, content),
    }
}

fn object(xml: &mut Xml, object: &Object) -> io::Result<()> {
    match object {
        Object::Problem(problem) => {
            xml.block(Name::Object, &[Name::Problem.spelling()], |xml| problem::write(xml, problem))
        }
        Object::Solution(one) => xml.block(Name::Object, &[Name::Solution.spelling()], |xml| solution(xml, one)),
        Object::SolutionList { solutions, .. } if solutions.is_empty() => {
            Err(unwritable("a list of solutions needs at least one; `CSP-insoluble` says that there is none"))
        }
        Object::SolutionList { reference, solutions } => {
            xml.block(Name::Object, &[Name::SolutionList.spelling()], |xml| {
                xml.block(Name::SolutionList, &[reference], |xml| solutions.iter().try_for_each(|s| solution(xml, s)))
            })
        }
    }
}

fn solution(xml: &mut Xml, solution: &Solution) -> io::Result<()> {
    xml.block(Name::Solution, &[&solution.reference], |xml| {
        solution.assignments.iter().try_for_each(|assignment| {
            let tags: Vec<&str> = assignment.tags.iter().map(String::as_str).collect();
            xml.assignment(&assignment.variable, assignment.terms.iter(), &tags)
        })
    })
}

fn action(xml: &mut Xml, action: &Action) -> io::Result<()> {
    let name = match action.function {
        Function::GiveConstraints => Name::GiveConstraints,
        Function::GiveValues => Name::GiveValues,
        Function::Solve => Name::Solve,
        Function::SolveList => Name::SolveList,
    };
    about(xml, Name::Action, name, &action.subject)
}

fn proposition(xml: &mut Xml, proposition: &Proposition) -> io::Result<()> {
    match proposition {
        Proposition::Insoluble(subject) => about(xml, Name::Proposition, Name::Insoluble, subject),
        Proposition::Soluble(subject) => about(xml, Name::Proposition, Name::Soluble, subject),
        Proposition::IsProblem(subject) => about(xml, Name::Proposition, Name::IsProblem, subject),
        Proposition::Unknown(reference) => xml.block(Name::Proposition, &[Name::Unknown.spelling()], |xml| {
            xml.line(|xml| xml.empty(Name::Unknown, &[reference]))
        }),
        Proposition::IsActionResult { result, .. } if matches!(**result, Expression::Action(_)) => {
            Err(unwritable("the result of an action is an object or a proposition, not an action"))
        }
        Proposition::IsActionResult { action: performed, result } => {
            xml.block(Name::Proposition, &[Name::IsActionResult.spelling()], |xml| {
                xml.block(Name::IsActionResult, &[], |xml| {
                    if let Some(performed) = performed {
                        xml.block(Name::ActionPerformed, &[], |xml| action(xml, performed))?;
                    }
                    xml.block(Name::ResultObtained, &[], |xml| expression(xml, result))
                })
            })
        }
    }
}

/// An action or a proposition, as `class` says, about `subject`.
fn about(xml: &mut Xml, class: Name, name: Name, subject: &Subject) -> io::Result<()> {
    xml.block(class, &[name.spelling()], |xml| match subject {
        Subject::Problem(problem) => xml.block(name, &[], |xml| problem::write(xml, problem)),
        Subject::Reference(reference) => {
            xml.line(|xml| xml.inline(name, &[], |xml| xml.empty(Name::Identifier, &[reference])))
        }
    })
}
