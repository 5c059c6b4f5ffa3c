//! Answers for agents. What CCL has no words for, such as a time limit, goes to standard error.

use std::borrow::Cow;
use std::io::{self, Write};

use tenon_ccl::AnswerWriter;
use tenon_flatzinc::Assigned;
use tenon_language::Tree;

use super::{Binding, End, Summary, Value, Writer};
use crate::failure::{Failure, note};

pub(super) struct Ccl {
    writer: AnswerWriter,
}

impl Ccl {
    pub fn new(name: &str, as_list: bool) -> Self {
        Self { writer: if as_list { AnswerWriter::list(name) } else { AnswerWriter::single(name) } }
    }
}

fn terms<'a>(value: &'a Value) -> Cow<'a, [Cow<'a, str>]> {
    match value {
        Value::Terms(terms) => terms.into(),
        Value::Typed(Assigned::Array(_, elements)) => {
            elements.iter().map(|element| element.to_string().into()).collect()
        }
        Value::Tree(Tree::List(instances)) if matches!(instances.first(), Some(Tree::Record(_))) => {
            instances.iter().map(|instance| instance.to_string().into()).collect()
        }
        Value::Tree(tree) => (tree.leaves())
            .map(
                |leaf| {
                    if let tenon_network::Value::String(text) = leaf { text.into() } else { leaf.to_string().into() }
                },
            )
            .collect(),
        Value::Typed(scalar) => vec![scalar.to_string().into()].into(),
    }
}

impl Writer for Ccl {
    fn solution(&mut self, out: &mut dyn Write, bindings: &[Binding]) -> io::Result<()> {
        let values: Vec<_> = bindings.iter().map(|binding| terms(&binding.value)).collect();
        self.writer.solution(out, bindings.iter().zip(&values).map(|(binding, terms)| (binding.name, terms.iter())))
    }

    fn summary(&mut self, out: &mut dyn Write, summary: &Summary) -> io::Result<()> {
        match (summary.count, summary.end) {
            (0, End::Exhausted) => self.writer.insoluble(out)?,
            _ => self.writer.finish(out)?,
        }
        out.flush()?;
        if matches!(summary.end, End::TimeLimit | End::Interrupted)
            || summary.caveats.is_approximate
            || summary.caveats.cause.is_some()
        {
            note(&summary.sentence());
        }
        summary.explanation().inspect(|text| note(text));
        summary.note_statistics();
        Ok(())
    }

    fn failure(&mut self, out: &mut dyn Write, _failure: &Failure) -> io::Result<()> {
        self.writer.finish(out)
    }
}
