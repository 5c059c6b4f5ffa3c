//! `save`, and opening what it wrote. The network saves itself, and the names go into a section of the same file.

mod attachments;
mod decode;
mod encode;
mod format;
mod infer;

use std::path::Path;

use tenon_network::{AnyVar, FileError, Network, Plugin, saved};
use tenon_text::{Diagnostic, Input, Position, ReadError};

use super::Session;
use crate::eval::Variable;
use crate::fault::{Located, Result};
use crate::names::{Entry, Names};
use crate::syntax::{Name, RESERVED, is_name};
use crate::value::Sort;

impl Session {
    /// Whether a text that starts with `head` is meant as a saved network, and not as other JSON.
    pub fn is_saved(head: &str) -> bool {
        head.trim_start().starts_with('{') && head.contains(&format!("\"{}\"", saved::MARKER))
    }

    pub(super) fn save(&self, path: &Name) -> Result<()> {
        let file = Path::new(&*path.text);
        saved::save(&self.network, file, Some(&encode::section(&self.state.scope.names, file))).at(path.at)
    }

    /// Takes the network and the names of a saved file in place of its own.
    pub(super) fn open(mut self, input: Input) -> Result<Self, ReadError> {
        if let Some(gift) = self.state.given.0.values().next() {
            let mut fault = gift.origin.clone();
            fault.cause = "a saved network takes no values: its constants were fixed when it was built".into();
            return Err(fault.with_mend("give the value to the model that it was built from").into());
        }
        let file = input.name().to_owned();
        let text = input.into_string()?;
        let offered = if text.contains("\"plugin\"") { self.state.offered() } else { Ok(Vec::new()) };
        let offered = &offered.map_err(|cause| Diagnostic::new(&file, cause))?;
        let attached =
            attachments::decode(&text, Path::new(&file), offered).map_err(|cause| Diagnostic::new(&file, cause))?;
        let (network, names) =
            read(&text, &file, attached, offered).map_err(|error| diagnostic(&error, &file, &text))?;
        (self.network, self.state.scope, self.pushed) = (network, Default::default(), Vec::new());
        self.state.scope.names = names;
        Ok(self)
    }
}

fn read(
    text: &str,
    file: &str,
    attached: Vec<(String, Entry)>,
    offered: &[Plugin],
) -> Result<(Network, Names), FileError> {
    let plugins: Vec<Plugin> =
        attached.iter().filter_map(|(_, entry)| entry.plugin()).chain(offered).cloned().collect();
    let mut opened = saved::read(text.as_bytes(), Path::new(file), &plugins)?;
    opened.name_constraints_by_place();
    let names = match opened.session {
        Some(section) => decode::names(section, &opened.network, attached)?,
        None => infer::names(&opened.network, opened.plugins),
    };
    Ok((opened.network, names))
}

fn diagnostic(error: &FileError, file: &str, text: &str) -> Diagnostic {
    match error {
        FileError::Invalid { line, column, cause, .. } => {
            let [line, column] = [*line, *column].map(|number| number.try_into().unwrap_or(u32::MAX));
            Diagnostic::new(file, cause).at(Position { line, column }).with_source(text.as_bytes())
        }
        FileError::NewerVersion { found, supported, .. } => {
            let cause = format!("this saved network is of version {found}, and this Tenon opens up to {supported}");
            Diagnostic::new(file, cause).with_mend("open it with a newer Tenon")
        }
        other => Diagnostic::new(file, other.to_string()),
    }
}

/// Whether a statement could declare `name`.
fn is_free(name: &str, names: &Names, network: &Network) -> bool {
    !names.entries.contains_key(name)
        && is_name(name)
        && !RESERVED.contains(&name)
        && network.variable_named(name).is_none()
        && network.constraint_named(name).is_none()
        && network.component_named(name).is_none()
}

fn sort_of(network: &Network, var: AnyVar) -> Option<Sort> {
    Variable::of(network, var, 0).ok()?.value().sort()
}
