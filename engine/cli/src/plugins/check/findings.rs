//! What a check has found so far. The thread that samples writes it, and the one that keeps the time reports it.

use std::sync::{Mutex, MutexGuard, PoisonError};

use serde_json::{Value, json};

use crate::failure::Exit;
use crate::print::counted;

/// A rule that a method can break.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rule {
    SideEffect,
    Unrepeatable,
    NotMonotone,
    LostValue,
    Key,
    Promise,
    Panic,
    BadResult,
}

impl Rule {
    /// Its name in JSON, and what it says of a method.
    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::SideEffect => ("side-effect", "changes its answer after other calls, so something has a side effect"),
            Self::Unrepeatable => ("unrepeatable", "gives two answers to the same arguments"),
            Self::NotMonotone => ("not-monotone", "answers narrower arguments with a wider result"),
            Self::LostValue => ("lost-value", "loses a value that another method computes"),
            Self::Key => ("key", "breaks the rule that a key leads back to its one object"),
            Self::Promise => ("promise", "breaks its promise to answer"),
            Self::Panic => ("panic", "panics"),
            Self::BadResult => ("bad-result", "gives a result that cannot be used"),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Fault {
    pub rule: Rule,
    /// The position of the method in [`Findings::methods`].
    pub method: usize,
    /// The calls that show it, one on a line.
    pub example: Vec<String>,
}

/// How one method has fared.
#[derive(Clone, Default)]
pub(super) struct Tally {
    pub name: String,
    /// The function or the type that it belongs to.
    pub owner: String,
    pub samples: u64,
    /// The samples for which it named values or bounds.
    pub answers: u64,
    /// The samples in which it had to keep a value that was known to be right.
    pub comparisons: u64,
    /// Its function or type has other methods to compare it with.
    pub has_peers: bool,
    /// The first call that returned an error.
    pub error: Option<String>,
    /// The type of an object that it waited for.
    pub lacks: Option<String>,
}

#[derive(Clone, Default)]
pub(super) struct Findings {
    pub methods: Vec<Tally>,
    /// At most one for each method.
    pub faults: Vec<Fault>,
    /// An object that was left out because it breaks a constraint of its type.
    pub misfit: Option<String>,
    /// The call that is under way.
    pub running: Option<String>,
    /// The time limit ended the sampling.
    pub is_cut_short: bool,
}

pub(super) fn lock(findings: &Mutex<Findings>) -> MutexGuard<'_, Findings> {
    findings.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Findings {
    pub fn is_faulty(&self, method: usize) -> bool {
        self.faults.iter().any(|fault| fault.method == method)
    }

    pub fn exit(&self) -> Exit {
        match self.faults.is_empty() {
            false => Exit::Failure,
            true if self.running.is_some() || (self.is_cut_short && self.samples() == 0) => Exit::NoAnswer,
            true => Exit::Answer,
        }
    }

    fn samples(&self) -> u64 {
        self.methods.iter().map(|tally| tally.samples).sum()
    }

    /// What could not be sampled, or not fully.
    pub fn gaps(&self) -> Vec<String> {
        let mut gaps = Vec::new();
        for (_, tally) in self.methods.iter().enumerate().filter(|(method, _)| !self.is_faulty(*method)) {
            let gap = match tally {
                Tally { samples: 0, lacks: Some(kind), .. } => Some(format!("was not sampled: no {kind} was found")),
                Tally { samples: 0, .. } => Some("was not sampled".into()),
                Tally { answers: 0, .. } => Some("gave no value for any sample; suggest some with --try".into()),
                Tally { comparisons: 0, has_peers: true, .. } => {
                    Some("was not compared with other methods: they computed no value for it to keep".into())
                }
                _ => None,
            };
            let error = tally.error.as_ref().map(|call| format!("returned an error, which would stop a solve: {call}"));
            gaps.extend(gap.into_iter().chain(error).map(|gap| format!("`{}` of {} {gap}", tally.name, tally.owner)));
        }
        gaps.extend(self.misfit.clone());
        match &self.running {
            Some(call) => gaps.push(format!("{call} had not returned at the time limit")),
            None if self.is_cut_short => gaps.push("the time limit came before all samples were taken".into()),
            None => {}
        }
        gaps
    }

    pub fn to_text(&self, plugin: &str) -> String {
        let mut text = String::new();
        for Fault { rule, method, example } in &self.faults {
            let Tally { name, owner, .. } = &self.methods[*method];
            text += &format!("fault: `{name}` of {owner} {}\n  {}\n", rule.words().1, example.join("\n  "));
        }
        text.extend(self.gaps().iter().map(|gap| format!("note: {gap}\n")));
        let methods = counted(self.methods.len() as u64, "method");
        match self.faults.len() as u64 {
            0 => text + &format!("{plugin}: no fault in {} of {methods}", counted(self.samples(), "sample")),
            faults => text + &format!("{plugin}: {} in {methods}", counted(faults, "fault")),
        }
    }

    pub fn to_json(&self, plugin: &str) -> Value {
        let fault = |Fault { rule, method, example }: &Fault| {
            let Tally { name, owner, .. } = &self.methods[*method];
            json!({"rule": rule.words().0, "method": name, "of": owner, "example": example})
        };
        let method = |Tally { name, owner, samples, answers, comparisons, .. }: &Tally| json!({"name": name, "of": owner, "samples": samples, "answers": answers, "comparisons": comparisons});
        json!({
            "ok": true,
            "plugin": plugin,
            "complete": !self.is_cut_short && self.running.is_none(),
            "faults": self.faults.iter().map(fault).collect::<Value>(),
            "notes": self.gaps(),
            "methods": self.methods.iter().map(method).collect::<Value>(),
        })
    }
}
