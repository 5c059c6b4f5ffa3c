//! Answers for agents. What CCL has no words for, such as a time limit, goes to standard error.

use std::io::{self, Write};

use tenon_ccl::AnswerWriter;

use super::{Binding, End, Summary, Value, Writer};
use crate::failure::{Failure, note};

pub(super) struct Ccl {
    as_list: bool,
    writer: AnswerWriter,
}

impl Ccl {
    pub fn new(as_list: bool) -> Self {
        Self { as_list, writer: AnswerWriter::single("") }
    }
}

impl Writer for Ccl {
    fn name(&mut self, name: &str) {
        self.writer = if self.as_list { AnswerWriter::list(name) } else { AnswerWriter::single(name) };
    }

    fn solution(&mut self, out: &mut dyn Write, bindings: &[Binding]) -> io::Result<()> {
        self.writer
            .solution(out, bindings.iter().map(|Binding { name, value: Value::Terms(terms) }| (*name, terms.iter())))
    }

    fn summary(&mut self, out: &mut dyn Write, summary: &Summary) -> io::Result<()> {
        match (summary.count, summary.end) {
            (0, End::Exhausted) => self.writer.insoluble(out)?,
            _ => self.writer.finish(out)?,
        }
        out.flush()?;
        if matches!(summary.end, End::TimeLimit | End::Interrupted) {
            note(&summary.sentence());
        }
        summary.note_statistics();
        Ok(())
    }

    fn failure(&mut self, out: &mut dyn Write, _failure: &Failure) -> io::Result<()> {
        self.writer.finish(out)
    }
}
