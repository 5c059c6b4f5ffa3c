//! SMT-LIB scripts.

use std::io;
use std::ops::ControlFlow;

use tenon_language::Tree;
use tenon_network::{Answer, Explain, Options};
use tenon_smtlib::{Error, Size, read, recognises};

use super::{Conflict, Format, Graph, Link, Member, Model, Reader, Script, Solution};
use crate::failure::{Failure, note};
use crate::print::{Binding, End, Value, counted};

pub(super) const FORMAT: Format = Format {
    name: "SMT-LIB",
    extensions: &["smt2", "smt"],
    recognises,
    reader: Reader::Problem {
        check: |input| Ok(summary(read(input)?.size())),
        load: |input| Ok(Box::new(read(input)?)),
    },
};

fn summary(Size { constants, assertions, checks }: Size) -> String {
    [counted(constants, "constant"), counted(assertions, "assertion"), counted(checks, "check")].join(", ")
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Input(diagnostic) => Self::Input(diagnostic),
            Error::Engine(error) => error.into(),
        }
    }
}

impl Script for tenon_smtlib::Script {
    fn run(
        &self,
        options: &Options,
        reply: &mut dyn FnMut(&str) -> io::Result<()>,
    ) -> Result<(End, Option<Answer>), Failure> {
        if self.size().checks == 0 {
            note("warning: the script has no (check-sat), so nothing is solved");
        }
        let mut replies = self.replies(options);
        while let Some(text) = replies.next().transpose()? {
            reply(&text).map_err(Failure::Output)?;
            if let Some(cause) = replies.last_answer().and_then(Answer::cause).filter(|_| text == "unknown") {
                note(&format!("note: {cause}"));
            }
        }
        Ok((if replies.is_decided() { End::Exhausted } else { End::Enough }, replies.last_answer().cloned()))
    }
}

impl Model for tenon_smtlib::Script {
    fn name(&self) -> &str {
        ""
    }

    fn script(&self) -> Option<&dyn Script> {
        Some(self)
    }

    fn solve(
        &mut self,
        options: Options,
        found: &mut dyn FnMut(Solution) -> ControlFlow<()>,
    ) -> Result<Answer, Failure> {
        if let checks @ 2.. = self.size().checks {
            note(&format!("warning: the answer is for the last of the script's {checks} checks"));
        }
        Ok(self.last_problem().solve(&options, |model| {
            let binding = |(name, value)| Binding { name, value: Value::Tree(Tree::Leaf(value)) };
            found(Solution::plain(&|| model.bindings().map(binding).collect()))
        })?)
    }

    fn conflict(&mut self, proof: &Answer, options: Options, effort: Explain) -> Result<Conflict, Failure> {
        let (names, is_minimal) = self.last_problem().conflict(proof, &options.explain(effort))?;
        Ok(Conflict {
            members: names.into_iter().map(|name| Member { name, gist: String::new() }).collect(),
            is_minimal,
        })
    }

    fn graph(&self) -> Result<Graph, Failure> {
        let outline = self.last_problem().outline()?;
        let link = |(name, line, variables)| Link { name, label: format!("line {line}"), variables };
        Ok(Graph { variables: outline.constants, links: outline.assertions.into_iter().map(link).collect() })
    }
}
