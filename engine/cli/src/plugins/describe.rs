//! `tenon plugin list` and `tenon plugin show`.

use serde_json::{Value, json};
use tenon_network::Plugin;
use tenon_network::declaration::{Setting, declaration_of, plugin_source};

use super::notation::{Notation, Owner, parameters};
use super::search::{self, Found};
use crate::args::Chosen;
use crate::failure::Failure;

pub(super) fn list(is_json: bool) -> Result<String, Failure> {
    let mut plugins: Vec<&Found> = search::all()?.iter().collect();
    plugins.sort_by_key(|found| found.plugin.name());
    if is_json {
        let entry = |found: &&Found| {
            let mut entry = heading_to_json(found);
            entry["hidden"] = json!(found.is_hidden);
            entry
        };
        return Ok(json!({"ok": true, "plugins": plugins.iter().map(entry).collect::<Value>()}).to_string());
    }
    let origin = |found: &Found| format!("{}{}", found.origin, if found.is_hidden { " (hidden)" } else { "" });
    let names = plugins.iter().map(|found| found.plugin.name().chars().count()).max().unwrap_or(0);
    let origins = plugins.iter().map(|found| origin(found).chars().count()).max().unwrap_or(0);
    let mut page = Page::default();
    for found in plugins {
        let summary = found.plugin.doc().lines().next().unwrap_or_default();
        page.line(0, &format!("{:names$}  {:origins$}  {summary}", found.plugin.name(), origin(found)));
    }
    Ok(page.0)
}

pub(super) fn show(chosen: &Chosen) -> Result<String, Failure> {
    let found = search::find(&chosen.plugin)?;
    let settings = plugin_source(&found.plugin).settings();
    let can_open = !chosen.settings.is_empty() || !settings.iter().any(|setting| setting.is_required);
    let opened = can_open.then(|| open(&found.plugin, &chosen.settings)).transpose()?;
    let notation = opened.as_ref().map(declaration_of).transpose()?.map(Notation);
    Ok(if chosen.json {
        to_json(&found, &settings, notation).to_string()
    } else {
        to_text(&found, &settings, notation)
    })
}

/// Opens `plugin`. Paths among the settings are relative to the working folder.
pub(super) fn open(plugin: &Plugin, settings: &[(String, String)]) -> Result<Plugin, Failure> {
    plugin.with_settings(settings.iter().cloned(), ".").map_err(|error| {
        let mut missing = plugin_source(plugin).settings();
        missing.retain(|wanted| settings.iter().all(|(name, _)| *name != wanted.name));
        Failure::Argument(match required_flags(&missing) {
            flags if flags.is_empty() => error.to_string(),
            flags => format!("{error}; add {flags}"),
        })
    })
}

fn required_flags(settings: &[Setting]) -> String {
    let required = settings.iter().filter(|setting| setting.is_required);
    required.map(|setting| format!("--set {}=…", setting.name)).collect::<Vec<_>>().join(" ")
}

/// The functions that are members of a type, or with `None` of no type. Attributes are left out.
fn functions(notation: Notation, owner: Option<usize>) -> impl Iterator<Item = usize> {
    let is_attribute = move |index: &usize| owner.is_some_and(|kind| notation.0.types[kind].attributes.contains(index));
    let all = 0..notation.0.relations.len();
    all.filter(move |index| notation.0.relations[*index].owner == owner && !is_attribute(index))
}

#[derive(Default)]
struct Page(String);

impl Page {
    fn line(&mut self, depth: usize, text: &str) {
        self.0 += format!("{}{text}", "  ".repeat(depth)).trim_end();
        self.0.push('\n');
    }

    fn doc(&mut self, depth: usize, doc: &str) {
        doc.lines().for_each(|line| self.line(depth, &format!("// {line}")));
    }

    fn methods(&mut self, depth: usize, notation: Notation, owner: Owner) {
        for method in notation.methods(owner) {
            self.line(depth, &format!("{} = {}", notation.signature(owner, method), method.name));
        }
    }

    fn relation(&mut self, depth: usize, notation: Notation, index: usize, heading: &str) {
        self.line(0, "");
        self.doc(depth, &notation.0.relations[index].doc);
        self.line(depth, heading);
        self.methods(depth + 1, notation, Owner::Relation(index));
    }

    fn function(&mut self, depth: usize, notation: Notation, index: usize, prefix: &str) {
        let relation = &notation.0.relations[index];
        let (arguments, value) = parameters(relation);
        let list: Vec<_> =
            arguments.iter().map(|(name, kind)| format!("{name}: {}", notation.kind_name(*kind))).collect();
        let heading = format!("{prefix}.{}({}): {}", relation.name, list.join(", "), notation.kind_name(value));
        self.relation(depth, notation, index, &heading);
    }
}

fn to_text(found: &Found, settings: &[Setting], notation: Option<Notation>) -> String {
    let (mut page, name) = (Page::default(), found.plugin.name());
    page.doc(0, found.plugin.doc());
    let given: Vec<_> = settings.iter().map(|setting| format!("{} = …", setting.name)).collect();
    let given = if given.is_empty() { String::new() } else { format!("({})", given.join(", ")) };
    page.line(0, &format!("use {name}{given};"));
    for Setting { name, doc, is_required } in settings {
        let need = if *is_required { "required" } else { "optional" };
        page.line(1, &format!("{name} ({need})  {}", doc.replace('\n', " ")));
    }
    let Some(notation) = notation else {
        page.line(0, &format!("\nTo see its types and functions, add {}", required_flags(settings)));
        return page.0;
    };
    for (kind, of_type) in notation.0.types.iter().enumerate() {
        page.line(0, "");
        page.doc(0, &of_type.doc);
        page.line(0, &format!("var this: {name}.{};", of_type.name));
        page.methods(1, notation, Owner::Type(kind));
        for (position, &index) in of_type.attributes.iter().enumerate() {
            let attribute = &notation.0.relations[index];
            let key = if of_type.key == Some(position) { " (the key)" } else { "" };
            let heading = format!("this.{}: {}{key}", attribute.name, notation.kind_name(parameters(attribute).1));
            page.relation(1, notation, index, &heading);
        }
        functions(notation, Some(kind)).for_each(|index| page.function(1, notation, index, "this"));
    }
    functions(notation, None).for_each(|index| page.function(0, notation, index, name));
    page.0
}

fn heading_to_json(Found { plugin, origin, .. }: &Found) -> Value {
    let library = origin.library().map(|path| path.to_string_lossy());
    json!({"name": plugin.name(), "origin": origin.kind(), "library": library, "doc": plugin.doc()})
}

fn to_json(found: &Found, settings: &[Setting], notation: Option<Notation>) -> Value {
    let setting =
        |Setting { name, doc, is_required }: &Setting| json!({"name": name, "doc": doc, "required": is_required});
    let mut plugin = heading_to_json(found);
    plugin["ok"] = json!(true);
    plugin["settings"] = settings.iter().map(setting).collect();
    if let Some(notation) = notation {
        plugin["types"] = (0..notation.0.types.len()).map(|kind| type_to_json(notation, kind)).collect();
        plugin["functions"] = functions(notation, None).map(|index| relation_to_json(notation, index)).collect();
    }
    plugin
}

fn type_to_json(notation: Notation, kind: usize) -> Value {
    let of_type = &notation.0.types[kind];
    json!({
        "name": of_type.name,
        "doc": of_type.doc,
        "key": of_type.key.map(|key| &notation.0.relations[of_type.attributes[key]].name),
        "methods": methods_to_json(notation, Owner::Type(kind)),
        "attributes": of_type.attributes.iter().map(|&index| relation_to_json(notation, index)).collect::<Value>(),
        "functions": functions(notation, Some(kind)).map(|index| relation_to_json(notation, index)).collect::<Value>(),
    })
}

fn relation_to_json(notation: Notation, index: usize) -> Value {
    let relation = &notation.0.relations[index];
    let (arguments, value) = parameters(relation);
    let arguments = arguments.iter().map(|(name, kind)| json!({"name": name, "type": notation.kind_name(*kind)}));
    json!({
        "name": relation.name,
        "doc": relation.doc,
        "arguments": arguments.collect::<Value>(),
        "type": notation.kind_name(value),
        "methods": methods_to_json(notation, Owner::Relation(index)),
    })
}

fn methods_to_json(notation: Notation, owner: Owner) -> Value {
    let methods = notation.methods(owner).iter();
    methods.map(|method| json!({"name": method.name, "signature": notation.signature(owner, method)})).collect()
}
