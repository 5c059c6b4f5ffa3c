//! Reading a document: the expressions around a problem.

mod entities;
pub(crate) mod list;
pub(crate) mod names;
mod problem;
mod range;
pub(crate) mod resolve;
mod tag;
mod value;
mod xml;

use tenon_text::{Input, Position, ReadError, quoted};

use self::names::Name;
use self::xml::{Element, Xml, one_of};
use crate::{Action, Assignment, Expression, Function, Object, Ontology, Proposition, Solution, Subject};

const EXPRESSIONS: &[Name] = &[Name::Object, Name::Action, Name::Proposition];
const ROOTS: &[Name] = &[Name::Expression, Name::Object, Name::Action, Name::Proposition, Name::Problem];

/// Reads and validates a CCL document as it streams in.
///
/// ```
/// use tenon_text::Input;
///
/// let text = r#"<CSP><CSP-variable Name="day" Type="integer">
///     <Domain><CSP-range Range="1..31"/></Domain>
/// </CSP-variable></CSP>"#;
/// let problem = tenon_ccl::read(Input::new("day.ccl", text.as_bytes()))?.into_problem().unwrap();
/// assert_eq!(problem.variables[0].name, "day");
/// # Ok::<(), tenon_text::ReadError>(())
/// ```
pub fn read(input: Input) -> Result<Expression, ReadError> {
    read_with(input, &Ontology::default())
}

/// Like [`read`], for a document that uses the types and ranges of `ontology`.
pub fn read_with(input: Input, ontology: &Ontology) -> Result<Expression, ReadError> {
    let xml = &mut Xml::new(input, ontology.clone());
    let root = xml.root()?.ok_or_else(|| xml.fault(Position::START, "the file holds no element"))?;
    if !ROOTS.contains(&root.name) {
        let fault = xml.fault(root.position, format!("a document cannot start with `{}`", root.name.spelling()));
        return Err(fault.with_mend(format!("its root is {}", one_of(ROOTS))).into());
    }
    let expression = expression(xml, root)?;
    match xml.root()? {
        Some(second) => Err(xml.fault(second.position, "a document has one root element, and this is a second").into()),
        None => Ok(expression),
    }
}

fn expression(xml: &mut Xml, element: Element) -> Result<Expression, ReadError> {
    const OBJECTS: &[Name] = &[Name::Problem, Name::Solution, Name::SolutionList];
    const PROPOSITIONS: &[Name] =
        &[Name::Insoluble, Name::Soluble, Name::Unknown, Name::IsProblem, Name::IsActionResult];
    match element.name {
        Name::Object => only_child(xml, element, OBJECTS, object).map(Expression::Object),
        Name::Action => action(xml, element).map(Expression::Action),
        Name::Proposition => only_child(xml, element, PROPOSITIONS, proposition).map(Expression::Proposition),
        Name::Problem => object(xml, element).map(Expression::Object),
        _ => only_child(xml, element, EXPRESSIONS, expression),
    }
}

/// Reads the one child of `parent`. If `parent` has a `Name`, that must be the child's.
fn only_child<T>(
    xml: &mut Xml,
    parent: Element,
    allowed: &[Name],
    read: fn(&mut Xml, Element) -> Result<T, ReadError>,
) -> Result<T, ReadError> {
    let announced = xml.tag.optional("Name")?.map(|name| (name.word(), name.position()));
    let child = xml.required_child(parent, allowed)?;
    if let Some((name, position)) = announced.filter(|(name, _)| Name::parse(name) != Some(child.name)) {
        let (around, inside) = (parent.name.spelling(), child.name.spelling());
        return Err(xml
            .fault(position, format!("this `{around}` is named {} but holds `{inside}`", quoted(&name)))
            .into());
    }
    let content = read(xml, child)?;
    xml.end(parent)?;
    Ok(content)
}

fn object(xml: &mut Xml, element: Element) -> Result<Object, ReadError> {
    match element.name {
        Name::Problem => problem::read(xml, element).map(Object::Problem),
        Name::Solution => solution(xml, element).map(Object::Solution),
        _ => {
            let reference = xml.tag.required("href")?.word();
            let first = xml.required_child(element, &[Name::Solution])?;
            let mut solutions = vec![solution(xml, first)?];
            while let Some(child) = xml.child(element, &[Name::Solution])? {
                solutions.push(solution(xml, child)?);
            }
            Ok(Object::SolutionList { reference, solutions })
        }
    }
}

fn solution(xml: &mut Xml, element: Element) -> Result<Solution, ReadError> {
    let reference = xml.tag.required("href")?.word();
    let mut terms = crate::Terms::default();
    let mut assignments = Vec::new();
    while let Some(assignment) = xml.child(element, &[Name::Assignment])? {
        let variable = xml.tag.required("Name")?.word();
        let child = xml.required_child(assignment, &[Name::Value])?;
        let value = value::tuple(xml, child, &mut terms)?;
        xml.end(assignment)?;
        let spell = |ids: &[_]| ids.iter().map(|&id| terms.spelling(id).to_owned()).collect();
        assignments.push(Assignment { variable, terms: spell(&value.terms), tags: spell(&value.tags) });
    }
    Ok(Solution { reference, assignments })
}

fn action(xml: &mut Xml, element: Element) -> Result<Action, ReadError> {
    only_child(xml, element, &[Name::GiveConstraints, Name::GiveValues, Name::Solve, Name::SolveList], |xml, child| {
        let function = match child.name {
            Name::GiveConstraints => Function::GiveConstraints,
            Name::GiveValues => Function::GiveValues,
            Name::Solve => Function::Solve,
            _ => Function::SolveList,
        };
        Ok(Action { function, subject: subject(xml, child)? })
    })
}

fn proposition(xml: &mut Xml, element: Element) -> Result<Proposition, ReadError> {
    match element.name {
        Name::Insoluble => subject(xml, element).map(Proposition::Insoluble),
        Name::Soluble => subject(xml, element).map(Proposition::Soluble),
        Name::IsProblem => subject(xml, element).map(Proposition::IsProblem),
        Name::Unknown => reference(xml, element).map(Proposition::Unknown),
        _ => {
            let mut child = xml.required_child(element, &[Name::ActionPerformed, Name::ResultObtained])?;
            let mut performed = None;
            if child.name == Name::ActionPerformed {
                performed = Some(only_child(xml, child, &[Name::Action], action)?);
                child = xml.required_child(element, &[Name::ResultObtained])?;
            }
            let result = only_child(xml, child, &[Name::Object, Name::Proposition], expression)?;
            xml.end(element)?;
            Ok(Proposition::IsActionResult { action: performed, result: Box::new(result) })
        }
    }
}

fn subject(xml: &mut Xml, parent: Element) -> Result<Subject, ReadError> {
    only_child(xml, parent, &[Name::Problem, Name::Identifier], |xml, child| match child.name {
        Name::Problem => problem::read(xml, child).map(Subject::Problem),
        _ => reference(xml, child).map(Subject::Reference),
    })
}

fn reference(xml: &mut Xml, element: Element) -> Result<String, ReadError> {
    let reference = xml.tag.required("href")?.word();
    xml.end(element)?;
    Ok(reference)
}
