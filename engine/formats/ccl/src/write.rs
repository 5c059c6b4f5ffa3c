//! Answers as CCL, in the DTD's spellings and order.

use std::io::{self, Write};

use quick_xml::escape::escape;

/// Writes the answer to one problem, a solution at a time.
#[derive(Debug)]
pub struct AnswerWriter {
    /// The problem's name, escaped.
    reference: String,
    as_list: bool,
    begun: bool,
}

impl AnswerWriter {
    /// For at most one solution to the problem named `reference`: a `CSP-solution`.
    pub fn single(reference: &str) -> Self {
        Self { reference: attribute(reference), as_list: false, begun: false }
    }

    /// For any number of solutions to the problem named `reference`: a `CSP-solution-list`.
    pub fn list(reference: &str) -> Self {
        Self { as_list: true, ..Self::single(reference) }
    }

    /// Writes a solution, given as the name and the terms of each variable.
    pub fn solution<'a, T>(&mut self, out: &mut dyn Write, values: impl Iterator<Item = (&'a str, T)>) -> io::Result<()>
    where
        T: ExactSizeIterator<Item: AsRef<str>>,
    {
        let reference = &self.reference;
        if !std::mem::replace(&mut self.begun, true) {
            out.write_all(PROLOGUE.as_bytes())?;
            if self.as_list {
                writeln!(out, "  <Object Name=\"CSP-solution-list\">\n    <CSP-solution-list href=\"{reference}\">")?;
            } else {
                writeln!(out, "  <Object Name=\"CSP-solution\">")?;
            }
        }
        let indent = if self.as_list { "      " } else { "    " };
        writeln!(out, "{indent}<CSP-solution href=\"{reference}\">")?;
        for (name, terms) in values {
            write!(out, "{indent}  <CSP-variable-assignment Name=\"{}\">", attribute(name))?;
            write!(out, "<CSP-value Npart=\"{}\">", terms.len())?;
            for term in terms {
                write!(out, "<Elements Value=\"{}\"/>", attribute(term.as_ref()))?;
            }
            writeln!(out, "</CSP-value></CSP-variable-assignment>")?;
        }
        writeln!(out, "{indent}</CSP-solution>")
    }

    /// Closes the document. If there was no solution there is no document, and nothing is written.
    pub fn finish(&self, out: &mut dyn Write) -> io::Result<()> {
        match (self.begun, self.as_list) {
            (false, _) => Ok(()),
            (true, true) => writeln!(out, "    </CSP-solution-list>\n  </Object>\n</Expression>"),
            (true, false) => writeln!(out, "  </Object>\n</Expression>"),
        }
    }

    /// Writes the whole answer that there is no solution: `CSP-insoluble`.
    pub fn insoluble(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{PROLOGUE}  <Proposition Name=\"CSP-insoluble\">")?;
        writeln!(out, "    <CSP-insoluble><CSP-identifier href=\"{}\"/></CSP-insoluble>", self.reference)?;
        writeln!(out, "  </Proposition>\n</Expression>")
    }
}

const PROLOGUE: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<Expression>\n";

/// `text` as it must stand in an attribute to be read back unchanged.
fn attribute(text: &str) -> String {
    escape(text).replace('\t', "&#9;").replace('\n', "&#10;").replace('\r', "&#13;")
}
