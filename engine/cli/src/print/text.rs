//! Answers for people.

use std::io::{self, Write};

use tenon_language::Tree;

use super::{Binding, Summary, Value, Writer, algebra};
use crate::failure::Failure;

pub(super) struct Text;

impl Writer for Text {
    fn solution(&mut self, out: &mut dyn Write, bindings: &[Binding]) -> io::Result<()> {
        let trees = || {
            bindings.iter().filter_map(|binding| match &binding.value {
                Value::Tree(tree) => Some((binding.name, tree)),
                _ => None,
            })
        };
        if trees().any(|(_, tree)| algebra::is_open(tree)) {
            return writeln!(out, "{}\n", algebra::statements(trees()).join("\n"));
        }
        for Binding { name, value } in bindings {
            let terms = match value {
                Value::Terms(terms) => terms,
                // Ports are indices, so each instance is shown with its own.
                Value::Tree(Tree::List(instances)) if matches!(instances.first(), Some(Tree::Record(_))) => {
                    (1..).zip(instances).try_for_each(|(index, each)| writeln!(out, "{name}[{index}] = {each}"))?;
                    continue;
                }
                Value::Tree(value) => {
                    writeln!(out, "{name} = {value}")?;
                    continue;
                }
                Value::Typed(value) => {
                    writeln!(out, "{name} = {value}")?;
                    continue;
                }
            };
            let (open, close) = if terms.len() == 1 { ("", "\n") } else { ("(", ")\n") };
            write!(out, "{name} = {open}")?;
            for (index, term) in terms.iter().enumerate() {
                let separator = if index == 0 { "" } else { ", " };
                // Quoted where it could be taken for several terms, or for none.
                if term.is_empty() || term.contains(|c: char| c.is_control() || matches!(c, ',' | '(' | ')' | '"')) {
                    write!(out, "{separator}{term:?}")?;
                } else {
                    write!(out, "{separator}{term}")?;
                }
            }
            out.write_all(close.as_bytes())?;
        }
        if bindings.is_empty() { Ok(()) } else { writeln!(out) }
    }

    fn summary(&mut self, out: &mut dyn Write, summary: &Summary) -> io::Result<()> {
        writeln!(out, "{}", summary.sentence())?;
        if let Some(preferences) = &summary.preferences {
            writeln!(out, "{}", given_up(&preferences.violated, summary.count))?;
        }
        summary.explanation().map_or(Ok(()), |text| writeln!(out, "{text}"))?;
        out.flush()?;
        summary.note_statistics();
        Ok(())
    }

    fn failure(&mut self, _out: &mut dyn Write, _failure: &Failure) -> io::Result<()> {
        Ok(())
    }
}

/// A line on the preferences that the first of `count` solutions gives up.
pub(crate) fn given_up(violated: &[String], count: u64) -> String {
    let subject = if count > 1 { "the first solution" } else { "it" };
    match violated {
        [] => format!("{subject} keeps every preference"),
        _ => format!("{subject} gives up: {}", violated.join(", ")),
    }
}
