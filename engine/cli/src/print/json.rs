//! Answers for programs: one JSON object on one line. The solutions come first, as the rest is known only at the end.

use std::io::{self, Write};

use super::{Binding, End, Summary, Value, Writer};
use crate::failure::Failure;

pub(super) struct Json {
    lists: bool,
    begun: bool,
}

impl Json {
    pub fn new(lists: bool) -> Self {
        Self { lists, begun: false }
    }

    /// What must come before the keys that follow the solutions.
    fn lead(&self) -> &'static str {
        if self.begun { "], " } else { "{" }
    }
}

impl Writer for Json {
    fn solution(&mut self, out: &mut dyn Write, bindings: &[Binding]) -> io::Result<()> {
        out.write_all(if std::mem::replace(&mut self.begun, true) { b", {" } else { b"{\"solutions\": [{" })?;
        separated(out, bindings, |out, Binding { name, value: Value::Terms(terms) }| {
            serde_json::to_writer(&mut *out, name)?;
            out.write_all(b": [")?;
            separated(out, terms, |out, term| Ok(serde_json::to_writer(out, term)?))?;
            out.write_all(b"]")
        })?;
        out.write_all(b"}")
    }

    fn summary(&mut self, out: &mut dyn Write, summary: &Summary) -> io::Result<()> {
        let (status, complete, count) = (summary.status(), summary.end == End::Exhausted, summary.count);
        write!(out, r#"{}"ok": true, "status": "{status}", "complete": {complete}, "count": {count}"#, self.lead())?;
        if self.lists && !self.begun {
            write!(out, r#", "solutions": []"#)?;
        }
        if !summary.statistics.is_empty() {
            write!(out, r#", "statistics": {{"#)?;
            separated(out, &summary.statistics, |out, (name, figure)| write!(out, r#""{name}": {figure}"#))?;
            write!(out, "}}")?;
        }
        writeln!(out, "}}")
    }

    fn failure(&mut self, out: &mut dyn Write, failure: &Failure) -> io::Result<()> {
        writeln!(out, r#"{}"ok": false, "error": {}}}"#, self.lead(), failure.to_json())
    }
}

fn separated<T>(
    out: &mut dyn Write,
    items: &[T],
    write: impl Fn(&mut dyn Write, &T) -> io::Result<()>,
) -> io::Result<()> {
    for (index, item) in items.iter().enumerate() {
        if index > 0 {
            out.write_all(b", ")?;
        }
        write(out, item)?;
    }
    Ok(())
}
