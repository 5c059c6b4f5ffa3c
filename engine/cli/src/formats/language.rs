//! Models in Tenon's own language.

use std::mem::ManuallyDrop;
use std::ops::ControlFlow;

use tenon_language::Session;
use tenon_network::{Answer, Explain, Options, is_hidden};
use tenon_text::{Input, ReadError};

use super::{Conflict, Format, Graph, Model, Reader, Solution};
use crate::failure::{Failure, note};
use crate::print::{Attachment, Binding, Value, counted};

pub(super) const FORMAT: Format =
    Format { name: "its own language", extensions: &["tenon"], recognises, reader: Reader::Session(read) };

fn recognises(head: &str) -> bool {
    head.starts_with("//") || head.starts_with("/*") || Session::starts_statement(head)
}

fn read(input: Input, session: Session) -> Result<Session, ReadError> {
    let mut session = session.load(input)?;
    session.take_warnings().iter().for_each(|warning| note(&format!("warning: {warning}")));
    Ok(session)
}

pub(super) fn summary(session: &Session) -> String {
    let network = session.network();
    let shown = network.variables().into_iter().filter(|&var| !network.variable_name(var).is_ok_and(is_hidden));
    let variables = counted(shown.count() as u64, "variable");
    let objective = if network.has_objective() { ", an objective" } else { "" };
    let components = match network.components().len() as u64 {
        0 => String::new(),
        count => counted(count, "component type") + ", ",
    };
    format!("{components}{variables}, {}{objective}", counted(network.constraints().len() as u64, "constraint"))
}

/// A session that is solved once.
pub(super) struct Loaded {
    /// The process ends soon after, and freeing a large network takes long.
    session: ManuallyDrop<Session>,
    lists_optima: bool,
}

impl Loaded {
    pub fn new(session: Session) -> Self {
        Self { session: ManuallyDrop::new(session), lists_optima: false }
    }
}

impl Model for Loaded {
    fn name(&self) -> &str {
        ""
    }

    fn session(&mut self) -> Option<&mut Session> {
        Some(&mut self.session)
    }

    fn optimises(&self) -> bool {
        self.session.network().has_objective()
    }

    fn list_optima(&mut self, counts: bool) -> bool {
        self.lists_optima = true;
        !(counts && self.session.has_real_objective())
    }

    fn solve(
        &mut self,
        options: Options,
        found: &mut dyn FnMut(Solution) -> ControlFlow<()>,
    ) -> Result<Answer, Failure> {
        let answer = self.session.solve(
            || options.clone(),
            self.lists_optima,
            |solution| {
                let values = || solution.values();
                let bindings = || values().map(|(name, value)| Binding { name, value: Value::Tree(value) }).collect();
                let violated = &|| solution.violated();
                found(Solution {
                    objective: solution.objective.clone(),
                    violated,
                    ..Solution::of(solution.solution, &bindings)
                })
            },
        );
        Ok(answer?)
    }

    fn conflict(&mut self, proof: &Answer, options: Options, effort: Explain) -> Result<Conflict, Failure> {
        Conflict::of(self.session.network(), proof, &options.explain(effort))
    }

    fn attachments(&self) -> Vec<Attachment> {
        let statistics = self.session.attachment_statistics().into_iter();
        statistics.map(|(owner, work)| Attachment { owner: owner.into(), work }).collect()
    }

    fn graph(&self) -> Result<Graph, Failure> {
        Graph::of(self.session.network())
    }
}
