//! Answers that are written while the search goes on.

use std::io::{self, Write};

use super::xml::{PROLOGUE, Xml};
use crate::read::names::Name;
use crate::{Expression, Proposition, Subject};

/// Writes the answer to one problem, a solution at a time.
#[derive(Debug)]
pub struct AnswerWriter {
    reference: String,
    as_list: bool,
    begun: bool,
}

impl AnswerWriter {
    /// For at most one solution to the problem named `reference`: a `CSP-solution`.
    pub fn single(reference: &str) -> Self {
        Self { reference: reference.into(), as_list: false, begun: false }
    }

    /// For any number of solutions to the problem named `reference`: a `CSP-solution-list`.
    pub fn list(reference: &str) -> Self {
        Self { as_list: true, ..Self::single(reference) }
    }

    /// The elements around each solution, outermost first, with their attributes.
    fn around(&self) -> impl DoubleEndedIterator<Item = (Name, &str)> {
        let object = if self.as_list { Name::SolutionList } else { Name::Solution };
        let list = self.as_list.then_some((Name::SolutionList, &*self.reference));
        [(Name::Expression, ""), (Name::Object, object.spelling())].into_iter().chain(list)
    }

    /// Writes a solution, given as the name and the terms of each variable.
    pub fn solution<'a, T>(&mut self, out: &mut dyn Write, values: impl Iterator<Item = (&'a str, T)>) -> io::Result<()>
    where
        T: ExactSizeIterator<Item: AsRef<str>>,
    {
        if !std::mem::replace(&mut self.begun, true) {
            out.write_all(PROLOGUE.as_bytes())?;
            let mut xml = Xml { out, depth: 0 };
            self.around().try_for_each(|(name, value)| xml.open(name, &[value]))?;
        }
        Xml { out, depth: self.around().count() }.block(Name::Solution, &[&self.reference], |xml| {
            values.into_iter().try_for_each(|(name, terms)| xml.assignment(name, terms, &[]))
        })
    }

    /// Closes the document. If there was no solution there is no document, and nothing is written.
    pub fn finish(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut xml = Xml { out, depth: self.around().count() };
        if self.begun { self.around().rev().try_for_each(|(name, _)| xml.close(name)) } else { Ok(()) }
    }

    /// Writes the whole answer that there is no solution: `CSP-insoluble`.
    pub fn insoluble(&self, out: &mut dyn Write) -> io::Result<()> {
        let subject = Subject::Reference(self.reference.clone());
        super::write(&Expression::Proposition(Proposition::Insoluble(subject)), out)
    }
}
