//! Reading a saved network that comes from a stranger.

use std::path::Path;

use super::format::{File, PluginEntry};
use super::{Part, read};
use crate::attachments::declaration::settings_of;
use crate::{Error, Network, Plugin, Result};

/// Builds the network of `text`, which can use the `permitted` plugins just as they are, and cannot open any.
pub(crate) fn read_confined(text: &str, permitted: &[Plugin]) -> Result<Network> {
    let path = Path::new("the model");
    let whole = Part::whole(text.as_bytes(), path)?;
    // Reading opens a plugin for each entry that finds no unused one with its name and settings.
    let mut unused: Vec<&Plugin> = permitted.iter().collect();
    whole.for_each("plugins", whole.parse::<File<'_>>()?.plugins, |entry: PluginEntry, _| {
        let is_it = |plugin: &&Plugin| plugin.name() == entry.name && settings_of(plugin).0 == entry.settings;
        let position = unused.iter().position(is_it);
        let refusal = || Error::Invalid(format!("the plugin `{}` is not permitted with these settings", entry.name));
        position.map(|position| _ = unused.swap_remove(position)).ok_or_else(refusal)
    })?;
    // It also falls back on the plugins that are linked in, so an empty one stands in front of each.
    let mut offered = permitted.to_vec();
    for linked in Plugin::linked() {
        if permitted.iter().all(|plugin| plugin.name() != linked.name()) {
            offered.push(Plugin::build(tenon_sdk::Builder::new(linked.name()))?);
        }
    }
    Ok(read(text.as_bytes(), path, &offered)?.network)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_entry_opens_a_plugin() {
        let permitted = [Plugin::build(tenon_sdk::Builder::new("rates")).unwrap()];
        let read = |entries: &[(&str, &str, &str)]| {
            let entry = |(label, name, settings): &(&str, &str, &str)| {
                format!(r#"{{"label": "{label}", "name": "{name}", "settings": [{settings}], "folder": "data"}}"#)
            };
            let plugins = entries.iter().map(entry).collect::<Vec<_>>().join(",");
            let rest = r#""format": "tenon-network", "version": 1, "variables": [], "constraints": []"#;
            read_confined(&format!(r#"{{{rest}, "plugins": [{plugins}]}}"#), &permitted).map(drop)
        };
        read(&[("a", "rates", "")]).unwrap();
        let refused: [&[_]; 3] =
            [&[("a", "other", "")], &[("a", "rates", r#"["file", "x"]"#)], &[("a", "rates", ""), ("b", "rates", "")]];
        for entries in refused {
            assert!(read(entries).unwrap_err().to_string().contains("is not permitted"));
        }
    }
}
