//! `use`, `function` and `refresh`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use tenon_network::declaration::{plugin_source, settings_of};
use tenon_network::{MethodStatistics, Plugin};
use tenon_text::{closest, quoted};

use super::{Editor, Session, State};
use crate::Source;
use crate::fault::{Fault, Faults, Located, Result, fault};
use crate::names::Entry;
use crate::script::Function;
use crate::syntax::{FunctionSyntax, Name, Node, UseSyntax};
use crate::value::Value;

pub(super) type Offer = dyn Fn() -> Result<Vec<Plugin>, String> + Send;

impl State {
    pub(super) fn offered(&self) -> Result<Vec<Plugin>, String> {
        self.offer.as_ref().map_or(Ok(Vec::new()), |plugins| plugins())
    }
}

impl Session {
    /// Sets where the plugins come from that `use` can name. Of several with one name, the first counts.
    ///
    /// `plugins` is asked only when a statement or a saved network names one. Its error is the cause, for people.
    pub fn offer(&mut self, plugins: impl Fn() -> Result<Vec<Plugin>, String> + Send + 'static) {
        self.state.offer = Some(Box::new(plugins));
    }

    /// The work of each method that was asked anything, with the name of its plugin or function in the model.
    pub fn attachment_statistics(&self) -> Vec<(&str, MethodStatistics)> {
        let entries = self.state.scope.names.entries.iter();
        let mut named: Vec<_> = entries.filter_map(|(name, entry)| Some((&**name, entry.plugin()?))).collect();
        named.sort_unstable_by_key(|&(name, _)| name);
        let is_first =
            |&(index, (_, plugin)): &(usize, &(&str, &Plugin))| named[..index].iter().all(|x| x.1 != *plugin);
        let distinct = named.iter().enumerate().filter(is_first).map(|(_, named)| *named);
        distinct.flat_map(|(name, plugin)| plugin.statistics().into_iter().map(move |work| (name, work))).collect()
    }

    pub(super) fn refresh(&mut self, Name { at, text }: &Name) -> Result<()> {
        let entries = &self.state.scope.names.entries;
        let Some(Entry::Plugin(plugin)) = entries.get(&**text) else {
            let used = entries.iter().filter(|(_, entry)| matches!(entry, Entry::Plugin(_))).map(|(name, _)| &**name);
            return Err(fault(*at, format!("no plugin is in use as {}", quoted(text)))
                .mend("name it as its `use` does")
                .suggesting(text, used));
        };
        self.network.refresh(plugin).at(*at)
    }
}

impl Editor<'_> {
    pub(super) fn use_plugin(&mut self, syntax: &UseSyntax, source: &Source) -> Result<(), Faults> {
        let UseSyntax { name, settings, alias } = syntax;
        let all = self.state.offered().map_err(|cause| fault(name.at, cause))?;
        let offered = all.iter().find(|plugin| plugin.name() == name.text);
        let offered = offered.ok_or_else(|| unknown_plugin(name, &all))?;
        check_settings(offered, syntax)?;
        self.evaluator().resolve(settings.iter().map(|setting| &setting.1), None)?;
        let settings = settings.iter().map(|(name, node)| Ok((name.text.to_string(), self.setting(node)?)));
        let mut settings = settings.collect::<Result<Vec<_>>>()?;
        settings.sort();
        let folder = folder_of(Path::new(source.file()));

        let mut in_use = self.state.scope.names.entries.values().filter_map(Entry::plugin);
        let same = in_use.find(|plugin| is_opened_so(plugin, &name.text, &settings, &folder)).cloned();
        let known_as = alias.as_ref().unwrap_or(name);
        match self.state.scope.get(&known_as.text) {
            // Several files of one model may each say what they use.
            Some(Entry::Plugin(plugin)) if same.as_ref() == Some(plugin) => return Ok(()),
            _ => self
                .check_unused(known_as)
                .map_err(|fault| fault.mend(format!("choose another name, as in `use {}(…) as other;`", name.text)))?,
        }
        let plugin = same.map_or_else(|| offered.with_settings(settings, folder), Ok).at(name.at)?;
        self.state.scope.declare(&known_as.text, Entry::Plugin(plugin));
        Ok(())
    }

    fn setting(&mut self, node: &Node) -> Result<String> {
        match self.evaluator().constant(node)? {
            Value::String(text) | Value::Symbol(text) => Ok(text.to_string()),
            Value::Real(real) => Ok(format!("{:?}", real.value.to_f64())),
            plain @ (Value::Int(_) | Value::Bool(_)) => Ok(plain.to_string()),
            other => Err(other.mismatch("a string, a number, `true` or `false`", node.at)),
        }
    }

    pub(super) fn declare_function(&mut self, syntax: &FunctionSyntax, source: &Source) -> Result<(), Faults> {
        self.check_unused(&syntax.name)?;
        let constants = self.state.scope.names.entries.iter().filter_map(|(name, entry)| match entry {
            Entry::Constant(value) => Some((&**name, value)),
            _ => None,
        });
        let constants: Vec<_> = constants.collect();
        let function = Function::new(syntax, source.file(), source.position(syntax.at), &constants)?;
        self.state.scope.declare(&syntax.name.text, Entry::Function(Arc::new(function)));
        Ok(())
    }
}

/// The folder that `file` is in, named so that it stays the same when the working folder changes.
pub(super) fn folder_of(file: &Path) -> PathBuf {
    let folder = Path::new(".").join(file.parent().unwrap_or(Path::new("")));
    folder.canonicalize().unwrap_or(folder)
}

/// The folder does not count for a plugin that takes no settings.
pub(super) fn is_opened_so(plugin: &Plugin, name: &str, settings: &[(String, String)], folder: &Path) -> bool {
    let own = settings_of(plugin);
    plugin.name() == name && own.0 == settings && (own.1 == folder || plugin_source(plugin).settings().is_empty())
}

fn unknown_plugin(Name { at, text }: &Name, offered: &[Plugin]) -> Box<Fault> {
    let mut names: Vec<&str> = offered.iter().map(Plugin::name).collect();
    let nearest = closest(text, names.iter().copied());
    names.sort_unstable_by_key(|&name| (Some(name) != nearest, name));
    names.dedup();
    let mend = match (nearest, &names[..]) {
        (_, []) => "no plugin is linked in or loaded".into(),
        (Some(name), [_]) => format!("did you mean `{name}`?"),
        (Some(name), [_, others @ ..]) => format!("did you mean `{name}`? There are also `{}`", others.join("`, `")),
        (None, _) => format!("there are `{}`; load another with `--plugin LIBRARY`", names.join("`, `")),
    };
    fault(*at, format!("there is no plugin {}", quoted(text))).mend(mend)
}

fn check_settings(plugin: &Plugin, UseSyntax { name, settings, .. }: &UseSyntax) -> Result<()> {
    let taken = plugin_source(plugin).settings();
    let names = || taken.iter().map(|setting| &*setting.name);
    for (index, (Name { at, text }, _)) in settings.iter().enumerate() {
        if settings[..index].iter().any(|earlier| earlier.0.text == *text) {
            return Err(fault(*at, format!("the setting {} is given twice", quoted(text))));
        } else if !names().any(|name| name == text) {
            let listed = names().collect::<Vec<_>>().join("`, `");
            let mend = if taken.is_empty() { "it takes none".into() } else { format!("it takes `{listed}`") };
            let cause = format!("`{}` has no setting {}", name.text, quoted(text));
            return Err(fault(*at, cause).mend(mend).suggesting(text, names()));
        }
    }
    let is_given = |name: &str| settings.iter().any(|setting| setting.0.text == name);
    match taken.iter().find(|setting| setting.is_required && !is_given(&setting.name)) {
        Some(missing) => Err(fault(name.at, format!("`{}` needs the setting `{}`", name.text, missing.name))
            .mend(format!("write `use {}({} = …);`", name.text, missing.name))),
        None => Ok(()),
    }
}
