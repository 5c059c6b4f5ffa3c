//! Replies for programs: one JSON object on one line.

use std::io::{self, Write};
use std::ops::Bound;

use serde_json::json;
use tenon_language::{Because, Bindings, Derived, Domain, Reply, Solved, Verdict};
use tenon_text::Diagnostic;

use super::{relation_names, status_of};
use crate::failure::fault_to_json;
use crate::print::json::{bases, list, outcome, relations, scalar, separated, tree};

pub(super) fn write(
    out: &mut dyn Write,
    outcome: Result<Reply, Diagnostic>,
    warnings: &[Diagnostic],
) -> io::Result<()> {
    match outcome {
        Ok(reply) => {
            out.write_all(br#"{"ok": true"#)?;
            members(out, &reply)?;
        }
        Err(fault) => write!(out, r#"{{"ok": false, "error": {}"#, fault_to_json(&fault))?,
    }
    if !warnings.is_empty() {
        write!(out, r#", "warnings": "#)?;
        list(out, warnings, |out, warning| write!(out, "{}", fault_to_json(warning)))?;
    }
    out.write_all(b"}\n")
}

/// Each starts with a comma.
fn members(out: &mut dyn Write, reply: &Reply) -> io::Result<()> {
    match reply {
        Reply::Done => Ok(()),
        Reply::Propagated(status) => write!(out, r#", "status": "{}""#, status_of(*status)),
        Reply::Changed(status, changed) => {
            write!(out, r#", "status": "{}""#, status_of(*status))?;
            names(out, "changed", changed)
        }
        Reply::Domain { domain, complete, .. } => {
            write!(out, r#", "domain": "#)?;
            tree(out, domain, |out, domain| match domain {
                Domain::Ints(set) => list(out, set.ranges(), |out, (first, last)| write!(out, "[{first}, {last}]")),
                Domain::Reals(set) => list(out, set.intervals(), interval),
                Domain::Strings(language) => write!(out, "{}", json!(language.to_string())),
                Domain::Objects(None) => out.write_all(br#"{"open": true}"#),
                Domain::Objects(Some(keys)) => list(out, keys, |out, key| Ok(serde_json::to_writer(out, key)?)),
                Domain::Event { starts, step, duration } => {
                    write!(out, r#"{{"start": "#)?;
                    list(out, starts, |out, (first, last)| write!(out, "[{first}, {last}]"))?;
                    write!(out, r#", "step": {step}, "duration": {duration}}}"#)
                }
                Domain::Equations(equations) => relations(out, equations),
                Domain::Values(values) => list(out, values, scalar),
            })?;
            complete.map_or(Ok(()), |complete| write!(out, r#", "complete": {complete}"#))
        }
        Reply::Relations { relations, complete, .. } => {
            names(out, "relations", &relation_names(*relations))?;
            write!(out, r#", "complete": {complete}"#)
        }
        Reply::Why(Verdict::Forced(reasons)) => {
            write!(out, r#", "forced": true"#)?;
            because(out, "because", reasons)
        }
        Reply::Why(Verdict::Refuted(example)) => {
            write!(out, r#", "forced": false, "counterexample": "#)?;
            solution(out, example)
        }
        Reply::Why(Verdict::Unknown) => write!(out, r#", "forced": null, "status": "unknown""#),
        Reply::Answer(solved) => answer(out, solved),
        Reply::Compromises { sets, complete } => write!(out, r#", "sets": {}, "complete": {complete}"#, json!(sets)),
        Reply::Derived(Derived::Found(terms)) => {
            write!(out, r#", "status": "satisfiable", "terms": {{"#)?;
            separated(out, terms, |out, (name, term)| write!(out, "{}: {}", json!(name), json!(term)))?;
            out.write_all(b"}")
        }
        Reply::Derived(Derived::Impossible) => write!(out, r#", "status": "unsatisfiable""#),
        Reply::Derived(Derived::Unknown(cause)) => write!(out, r#", "status": "unknown", "cause": {}"#, json!(cause)),
        Reply::Help(text) => write!(out, r#", "help": {}"#, json!(text)),
    }
}

fn interval(out: &mut dyn Write, ends: (Bound<f64>, Bound<f64>)) -> io::Result<()> {
    let [(min, is_open_below), (max, is_open_above)] = [ends.0, ends.1].map(|end| match end {
        Bound::Included(value) => (json!(value), false),
        Bound::Excluded(value) => (json!(value), true),
        Bound::Unbounded => (json!(null), true),
    });
    write!(out, r#"{{"min": {min}, "max": {max}, "open": [{is_open_below}, {is_open_above}]}}"#)
}

fn answer(out: &mut dyn Write, solved: &Solved) -> io::Result<()> {
    let Solved { status, complete, count, .. } = solved;
    write!(out, r#", "status": "{status}", "complete": {complete}, "count": {count}"#)?;
    outcome(out, solved.objective.as_ref(), solved.gap, solved.cause.as_deref())?;
    if let Some(solutions) = &solved.solutions {
        write!(out, r#", "solutions": "#)?;
        list(out, solutions, solution)?;
    }
    bases(out, &solved.bases)?;
    solved.violated.iter().try_for_each(|violated| names(out, "violated", violated))?;
    solved.conflict.as_ref().map_or(Ok(()), |conflict| because(out, "conflict", conflict))
}

fn solution(out: &mut dyn Write, bindings: &Bindings) -> io::Result<()> {
    out.write_all(b"{")?;
    separated(out, bindings, |out, (name, value)| {
        serde_json::to_writer(&mut *out, &**name)?;
        out.write_all(b": ")?;
        tree(out, value, scalar)
    })?;
    out.write_all(b"}")
}

fn because(out: &mut dyn Write, key: &str, because: &Because) -> io::Result<()> {
    names(out, key, &because.constraints)?;
    if !because.assumptions.is_empty() {
        names(out, "assumptions", &because.assumptions)?;
    }
    if because.minimal { Ok(()) } else { write!(out, r#", "minimal": false"#) }
}

fn names(out: &mut dyn Write, key: &str, names: &[String]) -> io::Result<()> {
    write!(out, r#", "{key}": "#)?;
    list(out, names, |out, name| Ok(serde_json::to_writer(out, name)?))
}
