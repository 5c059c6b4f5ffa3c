//! The plugins and the functions of a saved session. They are made before the network is, since that calls them.

use std::path::Path;
use std::sync::Arc;

use serde::Deserialize;
use tenon_network::Plugin;
use tenon_network::declaration::{saved_folder, settings_of};
use tenon_text::{Position, quoted};

use super::format::{Attachment, Code};
use super::{decode, encode};
use crate::names::Entry;
use crate::script::{Function, Origin};
use crate::session::plugins::{folder_of, is_opened_so};
use crate::syntax::{Edit, Statement, parse_statement};

/// The entries for the saved file at `path`.
pub fn encode(attached: &[encode::Named], path: &Path) -> Vec<Attachment> {
    let code = |entry: &Entry| match entry {
        Entry::Plugin(plugin) => {
            let (settings, folder) = settings_of(plugin);
            let folder = saved_folder(folder, &folder_of(path));
            Some(Code::Plugin { name: plugin.name().into(), settings: settings.into(), folder })
        }
        Entry::Function(function) => {
            let Origin { text, file, start: Position { line, column } } = function.origin.clone();
            let constants = function.constants.iter().map(|(name, value)| (name.clone(), encode::constant(value)));
            let (text, file) = (text.to_string(), file.to_string());
            Some(Code::Function { text, file, line, column, constants: constants.collect() })
        }
        _ => None,
    };
    attached
        .iter()
        .filter_map(|(name, entry)| Some(Attachment { name: name.to_string(), code: code(entry)? }))
        .collect()
}

/// Opens the plugins and builds the functions of the file at `path`. There are none in a `text` that is malformed,
/// whose fault the reading of the whole then shows at its place.
pub fn decode(text: &str, path: &Path, offered: &[Plugin]) -> Result<Vec<(String, Entry)>, String> {
    #[derive(Deserialize)]
    struct File {
        session: Session,
    }
    #[derive(Deserialize)]
    struct Session {
        attachments: Vec<Attachment>,
    }
    let file = text.contains("\"attachments\"").then(|| serde_json::from_str::<File>(text).ok()).flatten();
    let mut entries = Vec::new();
    for Attachment { name, code } in file.into_iter().flat_map(|file| file.session.attachments) {
        let entry =
            entry(code, &name, path, offered, &entries).map_err(|cause| format!("{}: {cause}", quoted(&name)))?;
        entries.push((name, entry));
    }
    Ok(entries)
}

fn entry(
    code: Code,
    known_as: &str,
    path: &Path,
    offered: &[Plugin],
    made: &[(String, Entry)],
) -> Result<Entry, String> {
    match code {
        Code::Plugin { name, settings, folder } => {
            let folder = folder_of(path).join(folder);
            let mut opened = made.iter().filter_map(|(_, entry)| entry.plugin());
            if let Some(same) = opened.find(|plugin| is_opened_so(plugin, &name, &settings, &folder)) {
                return Ok(Entry::Plugin(same.clone()));
            }
            let missing = || format!("the plugin {} is neither loaded nor linked in", quoted(&name));
            let plugin = offered.iter().find(|plugin| plugin.name() == name).ok_or_else(missing)?;
            plugin.with_settings(settings, folder).map(Entry::Plugin).map_err(|error| error.to_string())
        }
        Code::Function { text, file, line, column, constants } => {
            let constants = constants.into_iter().map(|(name, value)| Ok((name, decode::constant(value)?)));
            let constants = constants.collect::<Result<Vec<_>, String>>()?;
            let constants: Vec<_> = constants.iter().map(|(name, value)| (&**name, value)).collect();
            match parse_statement(&text).map_err(|fault| fault.cause)? {
                (_, Statement::Edit(Edit::Function(syntax))) if syntax.name.text == known_as => {
                    let function = Function::new(&syntax, &file, Position { line, column }, &constants);
                    function.map(|built| Entry::Function(Arc::new(built))).map_err(|mut all| all.0.remove(0).cause)
                }
                _ => Err("the text does not declare this function".into()),
            }
        }
    }
}
