//! Replies for people.

use std::io::{self, Write};

use tenon_language::{Because, Bindings, Derived, Reply, Solved, Verdict};
use tenon_network::{Consistency, Status};
use tenon_text::Diagnostic;

use super::{relation_names, status_of};
use crate::print::text::given_up;
use crate::print::{algebra, counted, doubts, nearness};

pub(super) fn write(
    out: &mut dyn Write,
    outcome: Result<Reply, Diagnostic>,
    warnings: &[Diagnostic],
) -> io::Result<()> {
    warnings.iter().try_for_each(|warning| writeln!(out, "warning: {warning}"))?;
    match outcome {
        Err(fault) => writeln!(out, "error: {fault}"),
        Ok(Reply::Done) => writeln!(out, "ok"),
        Ok(Reply::Changed(Consistency::Consistent, names)) if names.is_empty() => writeln!(out, "nothing changed"),
        Ok(Reply::Changed(Consistency::Consistent, names)) => writeln!(out, "changed: {}", names.join(", ")),
        Ok(Reply::Propagated(status) | Reply::Changed(status, _)) => writeln!(out, "{}", status_of(status)),
        Ok(Reply::Domain { name, domain, complete }) => {
            writeln!(out, "{name}: {domain}{}", doubt(complete != Some(false)))
        }
        Ok(Reply::Relations { events: [first, second], relations, complete }) => {
            writeln!(out, "allen({first}, {{{}}}, {second}){}", relation_names(relations).join(", "), doubt(complete))
        }
        Ok(Reply::Why(Verdict::Forced(reasons))) => writeln!(out, "because: {}", listed(&reasons)),
        Ok(Reply::Why(Verdict::Refuted(example))) => writeln!(out, "not forced: {}", solution(&example)),
        Ok(Reply::Why(Verdict::Unknown)) => writeln!(out, "unknown: stopped before any answer"),
        Ok(Reply::Answer(solved)) => answer(out, &solved),
        Ok(Reply::Compromises { sets, complete }) => {
            sets.iter().try_for_each(|set| writeln!(out, "{{{}}}", set.join(", ")))?;
            let extent = if complete { " in all" } else { "; there may be more" };
            writeln!(out, "{}{extent}", counted(sets.len() as u64, "set"))
        }
        Ok(Reply::Derived(Derived::Found(terms))) if terms.is_empty() => writeln!(out, "derived"),
        Ok(Reply::Derived(Derived::Found(terms))) => {
            let terms: Vec<String> = terms.iter().map(|(name, term)| format!("{name} = {term}")).collect();
            writeln!(out, "derived: {}", terms.join(", "))
        }
        Ok(Reply::Derived(Derived::Impossible)) => writeln!(out, "unsatisfiable: no derivation has a solution"),
        Ok(Reply::Derived(Derived::Unknown(cause))) => writeln!(out, "unknown: {cause}"),
        Ok(Reply::Help(text)) => writeln!(out, "{text}"),
    }
}

fn doubt(is_complete: bool) -> &'static str {
    if is_complete { "" } else { " (stopped early; there may be more)" }
}

fn answer(out: &mut dyn Write, solved: &Solved) -> io::Result<()> {
    let shown = solved.solutions.iter().flatten().filter(|bindings| !bindings.is_empty());
    shown.into_iter().try_for_each(|bindings| writeln!(out, "{}", solution(bindings)))?;
    let extent = if solved.complete { " in all" } else { "; there may be more" };
    let (near, cause) = (nearness(solved.gap), solved.cause.as_deref());
    let detail = match (solved.status, &solved.objective) {
        (Status::Unsatisfiable, _) => "there is no solution".into(),
        (Status::Unknown, _) => cause.unwrap_or("stopped before any answer").into(),
        (Status::Optimal, Some(best)) if solved.lists_optima => {
            format!("the objective is {best}, for {}{extent}", counted(solved.count, "solution"))
        }
        (_, Some(best)) if solved.status == Status::Optimal || solved.complete => {
            format!("the objective is {best}{near}")
        }
        (_, Some(best)) => format!("the objective is {best}{near}; there may be a better one"),
        (_, None) => counted(solved.count, "solution") + extent,
    };
    let doubts = doubts(solved.status == Status::Approximate, cause.filter(|_| solved.count > 0));
    writeln!(out, "{}: {detail}{doubts}", solved.status)?;
    solved.violated.iter().try_for_each(|violated| writeln!(out, "{}", given_up(violated, solved.count)))?;
    solved.conflict.iter().try_for_each(|conflict| writeln!(out, "conflict: {}", listed(conflict)))
}

fn solution(bindings: &Bindings) -> String {
    algebra::statements(bindings.iter().map(|(name, value)| (&**name, value))).join(", ")
}

fn listed(because: &Because) -> String {
    let assumed = because.assumptions.iter().map(|text| format!("assuming {text}"));
    let names: Vec<String> = because.constraints.iter().cloned().chain(assumed).collect();
    let list = if names.is_empty() { "the declared domains alone".into() } else { names.join(", ") };
    list + if because.minimal { "" } else { " (not minimal)" }
}
