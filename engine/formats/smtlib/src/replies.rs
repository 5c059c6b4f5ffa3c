//! Running a script's commands.

use std::fmt::Write;
use std::ops::ControlFlow;

use tenon_network::{Answer, Explain, Options, Status};

use crate::alphabet::literal;
use crate::fault::{Error, Stop};
use crate::problem::{Model, Problem};
use crate::script::{Script, Step};
use crate::terms::Id;

/// The replies to a script's commands, in SMT-LIB's notation. Each is worked out when it is asked for.
pub struct Replies<'s> {
    script: &'s Script,
    steps: std::slice::Iter<'s, Step>,
    options: Options,
    last: Option<Outcome<'s>>,
    is_decided: bool,
}

/// What a check found.
struct Outcome<'s> {
    problem: Problem<'s>,
    answer: Answer,
    model: Option<Model<'s>>,
}

impl Script {
    /// Runs the commands. Each check searches for one model, with the other settings of `options`.
    pub fn replies(&self, options: &Options) -> Replies<'_> {
        Replies {
            script: self,
            steps: self.steps.iter(),
            options: options.clone().solutions(1),
            last: None,
            is_decided: true,
        }
    }
}

impl Iterator for Replies<'_> {
    type Item = Result<String, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let step = self.steps.next()?;
        Some(self.reply(step))
    }
}

impl Replies<'_> {
    /// Whether no check so far has been `unknown`.
    pub fn is_decided(&self) -> bool {
        self.is_decided
    }

    /// The answer behind the last check so far.
    pub fn last_answer(&self) -> Option<&Answer> {
        self.last.as_ref().map(|outcome| &outcome.answer)
    }

    fn reply(&mut self, step: &Step) -> Result<String, Error> {
        let status = self.last_answer().map(Answer::status);
        match (step, &self.last) {
            (Step::Say(text), _) => Ok(text.clone()),
            (Step::Check(index), _) => self.check(*index).map(str::to_owned),
            (Step::Model, Some(Outcome { model: Some(model), .. })) => Ok(self.definitions(model)),
            (Step::Values(terms), Some(Outcome { problem, model: Some(model), .. })) => {
                self.values(problem, model, terms)
            }
            (Step::Model | Step::Values(_), _) => Ok(complaint("model is not available")),
            (Step::Core | Step::Assumptions, Some(Outcome { problem, answer, .. }))
                if status == Some(Status::Unsatisfiable) =>
            {
                let (core, _) = problem.core(answer, &self.options.clone().explain(Explain::Minimal))?;
                let wanted =
                    core.into_iter().filter(|&index| matches!(step, Step::Core) || index >= problem.first_assumption);
                let names: Vec<&str> = wanted.filter_map(|index| problem.assertions[index].name.as_deref()).collect();
                Ok(format!("({})", names.join(" ")))
            }
            (Step::Core | Step::Assumptions, _) => Ok(complaint("unsat core is not available")),
            (Step::Reason, Some(Outcome { answer, model: None, .. })) if status != Some(Status::Unsatisfiable) => {
                Ok(format!("(:reason-unknown {})", answer.cause().map_or_else(|| "timeout".into(), literal)))
            }
            (Step::Reason, _) => Ok(complaint("the last check was not unknown")),
        }
    }

    fn check(&mut self, index: usize) -> Result<&'static str, Error> {
        self.last = None;
        let (problem, mut model) = (Problem::new(self.script, &self.script.checks[index]), None);
        let answer = problem.solve(&self.options, |found| {
            model = Some(found);
            ControlFlow::Continue(())
        })?;
        let verdict = match (&model, answer.status()) {
            (Some(_), _) => "sat",
            (None, Status::Unsatisfiable) => "unsat",
            (None, _) => {
                self.is_decided = false;
                "unknown"
            }
        };
        self.last = Some(Outcome { problem, answer, model });
        Ok(verdict)
    }

    fn definitions(&self, model: &Model) -> String {
        let mut text = String::from("(\n");
        for (variable, value) in &model.0 {
            _ = writeln!(text, "  (define-fun {} () {} {value})", variable.name, self.script.terms[variable.term].sort);
        }
        text + ")"
    }

    fn values(&self, problem: &Problem, model: &Model, terms: &[(String, Id)]) -> Result<String, Error> {
        match problem.values(model, &terms.iter().map(|&(_, id)| id).collect::<Vec<_>>()) {
            Ok(values) => {
                let pairs: Vec<_> =
                    terms.iter().zip(values).map(|((text, _), value)| format!("({text} {value})")).collect();
                Ok(format!("({})", pairs.join("\n ")))
            }
            Err(Stop::Limit(cause)) => Ok(complaint(&cause)),
            Err(Stop::Input(fault)) => Err(self.script.error(fault)),
        }
    }
}

/// The reply to a question that is well formed, but has no answer after this check.
fn complaint(cause: &str) -> String {
    format!("(error {})", literal(cause))
}
