//! The host's side of the binary interface. It trusts a plugin's pointers and checks everything else.
//!
//! `library` finds plugins, `instance` opens them, `tables` reads what they declare, and `arguments` and `results` are
//! the two halves of a call.

#![allow(unsafe_code)]

mod arguments;
mod instance;
mod library;
mod results;
pub mod stop;
mod tables;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::Arc;

use tenon_abi as abi;
use tenon_sdk::__private::Export;
use tenon_sdk::Builder;

use super::PluginError;
use super::declaration::{Declaration, Setting, Source};
use instance::Instance;

/// The plugins in the shared library at `path`, by name. It stays loaded for good.
pub fn load(path: &Path) -> Result<Vec<Arc<dyn Source>>, PluginError> {
    library::load(path).map(sources)
}

/// The plugins that are linked into this program, by name.
pub fn linked() -> Vec<Arc<dyn Source>> {
    sources(abi::linked().collect())
}

/// The plugin that an application has declared. One that has no settings and no code to open it is checked at once.
pub fn built(builder: Builder) -> Result<Arc<dyn Source>, PluginError> {
    let export = Export::new(builder);
    let is_complete = export.is_complete();
    let source = Unopened::new(Table::Built(Arc::new(export)));
    if is_complete && let Err(cause) = source.open(&[], Path::new("")) {
        return Err(PluginError::Open { plugin: source.name, cause });
    }
    Ok(Arc::new(source))
}

fn sources(mut tables: Vec<&'static abi::Plugin>) -> Vec<Arc<dyn Source>> {
    tables.sort_by_key(|table| table.name.bytes());
    tables.into_iter().map(|table| Arc::new(Unopened::new(Table::Static(table))) as _).collect()
}

/// A plugin's table, kept alive.
#[derive(Clone)]
enum Table {
    Static(&'static abi::Plugin),
    Built(Arc<Export>),
}

impl Table {
    fn get(&self) -> &abi::Plugin {
        match self {
            Self::Static(table) => table,
            Self::Built(export) => export.table(),
        }
    }
}

struct Unopened {
    name: String,
    doc: String,
    table: Table,
}

impl Unopened {
    fn new(table: Table) -> Self {
        Self { name: table.get().name.to_string(), doc: table.get().doc.to_string(), table }
    }

    fn check(&self, given: &[(String, String)]) -> Result<(), String> {
        let declared = self.settings();
        for (position, (name, _)) in given.iter().enumerate() {
            if declared.iter().all(|setting| setting.name != *name) {
                let known: Vec<_> = declared.iter().map(|setting| format!("`{}`", setting.name)).collect();
                let known = if known.is_empty() { "none".into() } else { known.join(", ") };
                return Err(format!("there is no setting `{name}`; it takes {known}"));
            }
            if given[..position].iter().any(|(earlier, _)| earlier == name) {
                return Err(format!("the setting `{name}` is given twice"));
            }
        }
        let is_missing =
            |setting: &&Setting| setting.is_required && given.iter().all(|(name, _)| *name != setting.name);
        declared
            .iter()
            .find(is_missing)
            .map_or(Ok(()), |missing| Err(format!("the setting `{}` is required", missing.name)))
    }
}

impl Source for Unopened {
    fn name(&self) -> &str {
        &self.name
    }

    fn doc(&self) -> &str {
        &self.doc
    }

    fn settings(&self) -> Vec<Setting> {
        let read = |setting: &abi::Setting| Setting {
            name: setting.name.to_string(),
            doc: setting.doc.to_string(),
            is_required: setting.is_required != 0,
        };
        self.table.get().settings.get().iter().map(read).collect()
    }

    fn open(&self, settings: &[(String, String)], folder: &Path) -> Result<Declaration, String> {
        self.check(settings)?;
        tables::read(&Instance::open(self.table.clone(), settings, folder)?)
    }
}
