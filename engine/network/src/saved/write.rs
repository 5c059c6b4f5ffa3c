//! Writing a file, one entry a line. Only one entry is in memory at a time.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::Path;

use serde::{Serialize, Serializer as _};
use serde_json::ser::{Formatter, Serializer};

use super::encode::{self, Encoder};
use super::format::{Constraint, MARKER, Objective, Order, VERSION};
use super::sharing::Survey;
use super::{FileError, atomic};
use crate::model::Model;
use crate::slab::Key;
use crate::value::Sort;
use crate::{Comparator, MonomialOrder, Network, Result, Value};

/// Saves `network` with a front end's `session`.
pub fn save(network: &Network, path: &Path, session: Option<&impl Serialize>) -> Result<()> {
    write(network, path, session, |fill| atomic::replace(path, fill))
}

/// What [`save`] would write.
pub(crate) fn to_text(network: &Network) -> Result<String> {
    let mut bytes = Vec::new();
    write(network, Path::new(""), None::<&()>, |fill| fill(&mut bytes))?;
    Ok(String::from_utf8(bytes).expect("JSON is UTF-8"))
}

/// `store` gets the function that fills the file at `path`.
fn write<W: Write>(
    network: &Network,
    path: &Path,
    session: Option<&impl Serialize>,
    store: impl FnOnce(&dyn Fn(&mut W) -> io::Result<()>) -> io::Result<()>,
) -> Result<()> {
    let model = &network.model;
    let (variables, constraints) = (model.variables.keys(), model.constraints.keys());
    let survey = survey(model, &constraints)?;
    let encoder = Encoder::new(model, &variables, &survey);
    let constraint = |key: &Key| {
        let statement = &model.constraints[key.index];
        Constraint {
            name: statement.name.as_deref().unwrap_or_default().into(),
            condition: encoder.condition(statement.term.as_preference().map_or(&statement.term, |wish| wish.1)),
            strength: statement.term.as_preference().map(|(strength, _)| (strength.level, strength.weight)),
        }
    };
    let objective = model.objective.as_ref().map(|objective| {
        let expression = encoder.expression(&objective.term);
        if objective.maximize { Objective::Maximize(expression) } else { Objective::Minimize(expression) }
    });
    let written = store(&|out| {
        write!(out, "{{\n\"format\": \"{MARKER}\",\n\"version\": {VERSION}")?;
        list(out, "order", order(model, &variables, &survey).map(encode::listed))?;
        let plugins = survey.plugins.entries(path);
        if !plugins.is_empty() {
            list(out, "plugins", plugins.iter())?;
        }
        if !survey.languages.entries.is_empty() {
            list(out, "languages", survey.languages.entries.iter())?;
        }
        list(out, "variables", variables.iter().map(|key| encoder.variable(&model.variables[key.index], model)))?;
        if !model.catalog.is_empty() {
            list(out, "components", super::components::entries(model))?;
        }
        list(out, "shared", survey.shared().map(|node| encoder.operation(node)))?;
        list(out, "constraints", constraints.iter().map(constraint))?;
        if let Some(objective) = &objective {
            out.write_all(b",\n\"objective\": ")?;
            objective.serialize(&mut Serializer::with_formatter(&mut *out, Exact))?;
        }
        if model.comparator == Comparator::Weighted {
            out.write_all(b",\n\"comparator\": \"weighted\"")?;
        }
        if model.ring.order != MonomialOrder::default() {
            out.write_all(b",\n\"monomial_order\": ")?;
            serde_json::to_writer(&mut *out, &Order::from(model.ring.order))?;
        }
        if let Some(session) = session {
            out.write_all(b",\n\"session\": ")?;
            session.serialize(&mut Serializer::with_formatter(&mut *out, EntryPerLine::default()))?;
        }
        out.write_all(b"\n}\n")
    });
    Ok(written.map_err(|cause| FileError::Write { path: path.into(), cause })?)
}

fn survey<'a>(model: &'a Model, constraints: &[Key]) -> Result<Survey<'a>, FileError> {
    let refuse = |holder, procedure: &str| FileError::Procedure { holder, procedure: procedure.into() };
    let mut survey = Survey::new(model);
    for (position, key) in constraints.iter().enumerate() {
        let statement = &model.constraints[key.index];
        survey.add(statement.term.as_preference().map_or(&statement.term, |wish| wish.1)).map_err(|procedure| {
            match &statement.name {
                Some(name) => refuse(format!("the constraint `{name}`"), procedure),
                None => refuse(format!("the unnamed constraint at index {position}"), procedure),
            }
        })?;
    }
    if let Some(objective) = &model.objective {
        survey.add(&objective.term).map_err(|procedure| refuse("the objective".into(), procedure))?;
    }
    Ok(survey)
}

/// The symbols and tuples that are still in use, by their codes. What was removed from the network is in no file.
fn order(model: &Model, variables: &[Key], survey: &Survey<'_>) -> impl Iterator<Item = Value> {
    let decode = |code| model.interned.decode(&Sort::Symbol, code, &[]);
    let mut codes: BTreeSet<i64> = survey.symbols.clone();
    for variable in variables.iter().map(|key| &model.variables[key.index]) {
        let Some(domain) = variable.domain.codes() else { continue };
        match &variable.sort {
            Sort::Bool | Sort::Int | Sort::Real | Sort::Text | Sort::Object | Sort::Event(_) => {}
            Sort::Algebraic | Sort::AlgebraicBool => {}
            Sort::Symbol => codes.extend(domain.iter()),
            Sort::Tuple(shape) => {
                for code in domain.iter() {
                    if codes.insert(code) {
                        let symbols = (0..shape.len()).filter(|&slot| shape[slot]);
                        codes.extend(symbols.map(|slot| model.interned.slot(code, slot)));
                    }
                }
            }
        }
    }
    let columns = model.catalog.kinds.iter().flat_map(|kind| &kind.columns);
    codes.extend(columns.filter(|column| column.sort == Sort::Symbol).flat_map(|column| column.values.iter()));
    codes.into_iter().map(decode)
}

fn list(out: &mut impl Write, key: &str, entries: impl Iterator<Item: Serialize>) -> io::Result<()> {
    write!(out, ",\n\"{key}\": ")?;
    Ok(Serializer::with_formatter(out, EntryPerLine::default()).collect_seq(entries)?)
}

/// Compact JSON, with escapes wherever reading would compose an accent or make a space plain.
struct Exact;

impl Formatter for Exact {
    fn write_string_fragment<W: Write + ?Sized>(&mut self, out: &mut W, fragment: &str) -> io::Result<()> {
        if tenon_text::survives_reading(fragment) {
            return out.write_all(fragment.as_bytes());
        }
        fragment.encode_utf16().try_for_each(|unit| match u8::try_from(unit) {
            Ok(byte) if byte.is_ascii() => out.write_all(&[byte]),
            _ => write!(out, "\\u{unit:04x}"),
        })
    }
}

/// [`Exact`], except that each entry of an outermost list has a line of its own.
#[derive(Default)]
struct EntryPerLine {
    depth: usize,
    has_entries: bool,
}

impl Formatter for EntryPerLine {
    fn write_string_fragment<W: Write + ?Sized>(&mut self, out: &mut W, fragment: &str) -> io::Result<()> {
        Exact.write_string_fragment(out, fragment)
    }

    fn begin_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth += 1;
        out.write_all(b"[")
    }

    fn begin_array_value<W: Write + ?Sized>(&mut self, out: &mut W, is_first: bool) -> io::Result<()> {
        self.has_entries = true;
        out.write_all(if is_first { b"" } else { b"," })?;
        out.write_all(if self.depth == 1 { b"\n  " } else { b"" })
    }

    fn end_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth -= 1;
        out.write_all(if self.depth == 0 && std::mem::take(&mut self.has_entries) { b"\n]" } else { b"]" })
    }
}
