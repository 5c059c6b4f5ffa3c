//! Answers for programs: one JSON object on one line. The solutions come first, as the rest is known only at the end.

use std::io::{self, Write};
use std::iter::repeat_n;

use serde_json::json;
use tenon_flatzinc::Assigned;
use tenon_language::Tree;
use tenon_network::Real;

use super::{Attachment, Binding, End, Summary, Value, Writer, seconds};
use crate::failure::Failure;

pub(super) struct Json {
    lists: bool,
    begun: bool,
    /// How many solutions have had no basis since the last one that had.
    without_basis: usize,
    /// They follow the solutions, and so have to be kept until then.
    bases: Vec<Vec<String>>,
}

impl Json {
    pub fn new(lists: bool) -> Self {
        Self { lists, begun: false, without_basis: 0, bases: Vec::new() }
    }

    /// What must come before the keys that follow the solutions.
    fn lead(&self) -> &'static str {
        if self.begun { "], " } else { "{" }
    }
}

impl Writer for Json {
    fn solution(&mut self, out: &mut dyn Write, bindings: &[Binding]) -> io::Result<()> {
        out.write_all(if std::mem::replace(&mut self.begun, true) { b", {" } else { b"{\"solutions\": [{" })?;
        separated(out, bindings, |out, Binding { name, value }| {
            serde_json::to_writer(&mut *out, name)?;
            out.write_all(b": ")?;
            match value {
                Value::Terms(terms) => list(out, terms, |out, term| Ok(serde_json::to_writer(out, term)?)),
                Value::Typed(value) => typed(out, value),
                Value::Tree(value) => tree(out, value, scalar),
            }
        })?;
        out.write_all(b"}")
    }

    fn basis(&mut self, equations: &[String]) {
        if equations.is_empty() {
            self.without_basis += 1;
        } else {
            self.bases
                .extend(repeat_n(Vec::new(), std::mem::take(&mut self.without_basis)).chain([equations.to_vec()]));
        }
    }

    fn summary(&mut self, out: &mut dyn Write, summary: &Summary) -> io::Result<()> {
        let (status, complete, count) = (summary.status(), summary.end == End::Exhausted, summary.count);
        write!(out, r#"{}"ok": true, "status": "{status}", "complete": {complete}, "count": {count}"#, self.lead())?;
        outcome(out, summary.objective.as_ref(), summary.caveats.gap, summary.caveats.cause.as_deref())?;
        if self.lists && !self.begun {
            write!(out, r#", "solutions": []"#)?;
        }
        if !self.bases.is_empty() {
            self.bases.extend(repeat_n(Vec::new(), self.without_basis));
            bases(out, &self.bases)?;
        }
        if let Some(preferences) = &summary.preferences {
            write!(out, r#", "violated": "#)?;
            list(out, &preferences.violated, |out, name| Ok(serde_json::to_writer(out, name)?))?;
        }
        if let Some(conflict) = &summary.conflict {
            write!(out, r#", "conflict": "#)?;
            list(out, &conflict.members, |out, member| Ok(serde_json::to_writer(out, &member.name)?))?;
            if !conflict.is_minimal {
                write!(out, r#", "minimal": false"#)?;
            }
        }
        if !summary.statistics.is_empty() {
            write!(out, r#", "statistics": {{"#)?;
            separated(out, &summary.statistics, |out, (name, figure)| write!(out, r#""{name}": {figure}"#))?;
            if !summary.attachments.is_empty() {
                write!(out, r#", "attachments": "#)?;
                list(out, &summary.attachments, |out, Attachment { owner, work }| {
                    write!(out, r#"{{"plugin": {}, "method": {}, "#, json!(owner), json!(work.name))?;
                    let (calls, hits, time) = (work.calls, work.cache_hits, seconds(work.time));
                    write!(out, r#""calls": {calls}, "cache_hits": {hits}, "seconds": {time}}}"#)
                })?;
            }
            write!(out, "}}")?;
        }
        writeln!(out, "}}")
    }

    fn failure(&mut self, out: &mut dyn Write, failure: &Failure) -> io::Result<()> {
        writeln!(out, r#"{}"ok": false, "error": {}}}"#, self.lead(), failure.to_json())
    }
}

/// A set is the list of its elements, and an array the list of its rows.
fn typed(out: &mut dyn Write, value: &Assigned) -> io::Result<()> {
    match value {
        Assigned::Int(_) | Assigned::Bool(_) => write!(out, "{value}"),
        Assigned::Float(value) => real(out, value),
        Assigned::Set(set) => list(out, set.iter(), |out, element| write!(out, "{element}")),
        Assigned::Array(index_sets, elements) => rows(out, index_sets, elements),
    }
}

fn rows(out: &mut dyn Write, index_sets: &[(i64, i64)], elements: &[Assigned]) -> io::Result<()> {
    match index_sets {
        [(first, last), inner @ ..] if !inner.is_empty() && !elements.is_empty() => {
            let length = elements.len() / (last - first + 1) as usize;
            list(out, elements.chunks(length), |out, row| rows(out, inner, row))
        }
        _ => list(out, elements, typed),
    }
}

pub(crate) fn scalar(out: &mut dyn Write, value: &tenon_network::Value) -> io::Result<()> {
    match value {
        tenon_network::Value::Symbol(text) | tenon_network::Value::String(text) => {
            Ok(serde_json::to_writer(out, text)?)
        }
        tenon_network::Value::Object(object) => Ok(serde_json::to_writer(out, object.key())?),
        tenon_network::Value::Real(value) => real(out, value),
        tenon_network::Value::Event { start, end } => write!(out, r#"{{"start": {start}, "end": {end}}}"#),
        tenon_network::Value::Equations(equations) => relations(out, equations),
        tenon_network::Value::Tuple(slots) => list(out, slots, scalar),
        _ => write!(out, "{value}"),
    }
}

/// The value of an algebraic variable that has no unique one.
pub(crate) fn relations(out: &mut dyn Write, equations: &[String]) -> io::Result<()> {
    write!(out, r#"{{"equations": "#)?;
    strings(out, equations)?;
    out.write_all(b"}")
}

/// The key `bases` after a comma, unless all are empty.
pub(crate) fn bases(out: &mut dyn Write, bases: &[Vec<String>]) -> io::Result<()> {
    if bases.iter().all(Vec::is_empty) {
        return Ok(());
    }
    write!(out, r#", "bases": "#)?;
    list(out, bases, |out, basis| strings(out, basis))
}

fn strings(out: &mut dyn Write, texts: &[String]) -> io::Result<()> {
    list(out, texts, |out, text| Ok(serde_json::to_writer(out, text)?))
}

/// Its exact digits if they end, and else the doubles that enclose it, with its fraction if it is known as one.
/// An end that is infinite is `null`.
pub(crate) fn real(out: &mut dyn Write, value: &Real) -> io::Result<()> {
    match value.decimal() {
        Some(digits) => out.write_all(digits.as_bytes()),
        None => {
            write!(out, r#"{{"min": {}, "max": {}"#, json!(value.lower()), json!(value.upper()))?;
            value.fraction().map_or(Ok(()), |fraction| write!(out, r#", "fraction": "{fraction}""#))?;
            out.write_all(b"}")
        }
    }
}

/// Those of the keys `objective`, `gap` and `cause` that apply, each after a comma.
pub(crate) fn outcome(
    out: &mut dyn Write,
    objective: Option<&tenon_network::Value>,
    gap: Option<f64>,
    cause: Option<&str>,
) -> io::Result<()> {
    if let Some(objective) = objective {
        write!(out, r#", "objective": "#)?;
        scalar(out, objective)?;
    }
    gap.map_or(Ok(()), |gap| write!(out, r#", "gap": {}"#, json!(gap)))?;
    cause.map_or(Ok(()), |cause| write!(out, r#", "cause": {}"#, json!(cause)))
}

pub(crate) fn tree<T>(
    out: &mut dyn Write,
    root: &Tree<T>,
    leaf: fn(&mut dyn Write, &T) -> io::Result<()>,
) -> io::Result<()> {
    match root {
        Tree::Leaf(value) => leaf(out, value),
        Tree::List(items) => list(out, items, |out, item| tree(out, item, leaf)),
        Tree::Record(fields) => {
            out.write_all(b"{")?;
            separated(out, fields, |out, (name, field)| {
                write!(out, "{}: ", json!(&**name))?;
                tree(out, field, leaf)
            })?;
            out.write_all(b"}")
        }
        Tree::Missing => out.write_all(b"null"),
    }
}

pub(crate) fn list<T>(
    out: &mut dyn Write,
    items: impl IntoIterator<Item = T>,
    write: impl Fn(&mut dyn Write, T) -> io::Result<()>,
) -> io::Result<()> {
    out.write_all(b"[")?;
    separated(out, items, write)?;
    out.write_all(b"]")
}

pub(crate) fn separated<T>(
    out: &mut dyn Write,
    items: impl IntoIterator<Item = T>,
    write: impl Fn(&mut dyn Write, T) -> io::Result<()>,
) -> io::Result<()> {
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            out.write_all(b", ")?;
        }
        write(out, item)?;
    }
    Ok(())
}
