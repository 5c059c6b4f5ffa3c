//! The list `plugins` of a file: how each plugin was opened.

use std::path::{Path, PathBuf, absolute};

use super::format::PluginEntry;
use crate::attachments::declaration::{saved_folder, settings_of};
use crate::{Error, Plugin, Result};

/// The plugins of a model, each with the label that the file knows it by.
#[derive(Default)]
pub struct Used(Vec<(String, Plugin)>);

impl Used {
    pub fn add(&mut self, plugin: &Plugin) {
        if self.0.iter().all(|(_, known)| known != plugin) {
            let label = match self.0.iter().filter(|(_, known)| known.name() == plugin.name()).count() {
                0 => plugin.name().into(),
                earlier => format!("{}#{}", plugin.name(), earlier + 1),
            };
            self.0.push((label, plugin.clone()));
        }
    }

    /// The plugin must have been added.
    pub fn label(&self, plugin: &Plugin) -> String {
        self.0.iter().find(|(_, known)| known == plugin).expect("the survey lists each plugin").0.clone()
    }

    /// The entries for a file at `path`. A plugin with no settings that is known by its name needs none.
    pub fn entries(&self, path: &Path) -> Vec<PluginEntry> {
        let entry = |(label, plugin): &(String, Plugin)| {
            let (settings, folder) = settings_of(plugin);
            (!settings.is_empty() || label != plugin.name()).then(|| PluginEntry {
                label: label.clone(),
                name: plugin.name().into(),
                settings: settings.into(),
                folder: seen_from(path, folder),
            })
        };
        self.0.iter().filter_map(entry).collect()
    }

    /// Opens the plugin of an entry in the file at `path`, unless one of `given` has its name and settings.
    pub fn open(&mut self, entry: PluginEntry, path: &Path, given: &[Plugin]) -> Result<()> {
        if self.0.iter().any(|(label, _)| *label == entry.label) {
            return Err(Error::Invalid(format!("two plugins have the label `{}`", entry.label)));
        }
        let folder = path.parent().unwrap_or(Path::new("")).join(&entry.folder);
        let is_it = |plugin: &&Plugin| {
            let is_free = self.0.iter().all(|(_, taken)| taken != *plugin);
            plugin.name() == entry.name && settings_of(plugin).0 == entry.settings && is_free
        };
        let plugin =
            match given.iter().filter(is_it).min_by_key(|plugin| whole(settings_of(plugin).1) != whole(&folder)) {
                Some(plugin) => plugin.clone(),
                None => find(&entry.name, given)?.with_settings(entry.settings, folder)?,
            };
        self.0.push((entry.label, plugin));
        Ok(())
    }

    pub fn into_plugins(self) -> Vec<Plugin> {
        self.0.into_iter().map(|(_, plugin)| plugin).collect()
    }

    /// The plugin with this label, or else the one of this name.
    pub fn get(&mut self, label: &str, given: &[Plugin]) -> Result<Plugin> {
        if let Some((_, plugin)) = self.0.iter().find(|(known, _)| known == label) {
            return Ok(plugin.clone());
        }
        find(label, given).inspect(|plugin| self.0.push((label.into(), plugin.clone())))
    }
}

fn find(name: &str, given: &[Plugin]) -> Result<Plugin> {
    let plugin = given.iter().filter(|plugin| plugin.name() == name).min_by_key(|plugin| settings_of(plugin).0.len());
    plugin.cloned().map_or_else(|| Plugin::linked_as(name), Ok).map_err(|error| match error {
        Error::Plugin(_) => {
            Error::Invalid(format!("it calls the plugin `{name}`, which is neither loaded nor linked in"))
        }
        other => other,
    })
}

fn whole(folder: &Path) -> PathBuf {
    let folder = folder.join(".");
    folder.canonicalize().or_else(|_| absolute(&folder)).unwrap_or(folder)
}

fn seen_from(file: &Path, folder: &Path) -> PathBuf {
    let (base, folder) = (whole(file.parent().unwrap_or(Path::new(""))), whole(folder));
    saved_folder(&folder, &base)
}
