//! A plugin as the application holds it.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::declaration::{Declaration, Source};
use super::instance::{Instance, MethodStatistics};
use super::{PluginError, boundary};
use crate::{Error, Result};

/// Functions and types that a [`Network`](crate::Network) can use. Clones share its state, its cache and its counts.
///
/// A native plugin is trusted code: it runs in this process, with all its rights.
///
/// ```
/// # use tenon_network::*;
/// let mut tariff = tenon_sdk::Builder::new("tariff");
/// tariff.function("fee", &["weight"], |weight: i64| 5 + weight / 10);
/// let tariff = Plugin::build(tariff)?;
///
/// let mut net = Network::new();
/// let weight = net.int("weight", 1..=500)?;
/// let fee = net.call::<i64>(&tariff, "fee", (weight,))?;
/// net.post(fee.le(8))?;
/// net.maximize(weight)?;
/// assert_eq!(net.solve()?.objective(), Some(39));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
pub struct Plugin(Arc<Shared>);

struct Shared {
    source: Arc<dyn Source>,
    settings: Vec<(String, String)>,
    folder: PathBuf,
    instance: OnceLock<Arc<Instance>>,
}

impl Plugin {
    fn new(source: Arc<dyn Source>) -> Self {
        Self(Arc::new(Shared { source, settings: Vec::new(), folder: PathBuf::new(), instance: OnceLock::new() }))
    }

    /// The plugins in the shared library at `path`. No other folder is searched, and it is never unloaded.
    pub fn load(path: impl AsRef<Path>) -> Result<Vec<Self>> {
        Ok(boundary::load(path.as_ref())?.into_iter().map(Self::new).collect())
    }

    /// The plugins that are linked into this program, by name. Rust links only the crates that a program names, so
    /// write `use the_crate as _;` for a plugin from another crate.
    pub fn linked() -> Vec<Self> {
        let mut plugins: Vec<Self> = boundary::linked().into_iter().map(Self::new).collect();
        plugins.sort_by(|a, b| a.name().cmp(b.name()));
        plugins
    }

    /// A plugin of the application's own closures and functions.
    pub fn build(builder: tenon_sdk::Builder) -> Result<Self> {
        Ok(Self::new(boundary::built(builder)?))
    }

    pub(crate) fn linked_as(name: &str) -> Result<Self> {
        let mut found = Self::linked().into_iter().filter(|plugin| plugin.name() == name);
        match (found.next(), found.next()) {
            (Some(plugin), None) => Ok(plugin),
            (None, _) => Err(PluginError::NotLinked(name.into()).into()),
            _ => Err(Error::Invalid(format!("several plugins called `{name}` are linked into this program"))),
        }
    }

    /// The name that models use.
    pub fn name(&self) -> &str {
        self.0.source.name()
    }

    /// Its description.
    pub fn doc(&self) -> &str {
        self.0.source.doc()
    }

    /// Opens the plugin afresh with `settings`, in which paths are relative to `folder`. A plugin that requires none
    /// opens itself when it is first used.
    pub fn with_settings(
        &self,
        settings: impl IntoIterator<Item = (impl Into<String>, impl Into<String>)>,
        folder: impl AsRef<Path>,
    ) -> Result<Self> {
        let settings = settings.into_iter().map(|(name, value)| (name.into(), value.into())).collect();
        let (source, folder) = (self.0.source.clone(), folder.as_ref().into());
        let plugin = Self(Arc::new(Shared { source, settings, folder, instance: OnceLock::new() }));
        plugin.instance()?;
        Ok(plugin)
    }

    /// The work of each method that has been asked anything.
    pub fn statistics(&self) -> Vec<MethodStatistics> {
        self.0.instance.get().map_or_else(Vec::new, |instance| instance.statistics())
    }

    pub(crate) fn instance(&self) -> Result<&Arc<Instance>> {
        let Shared { source, settings, folder, instance } = &*self.0;
        if let Some(instance) = instance.get() {
            return Ok(instance);
        }
        let declaration =
            source.open(settings, folder).map_err(|cause| PluginError::Open { plugin: self.name().into(), cause })?;
        Ok(instance.get_or_init(|| Arc::new(Instance::new(self.name(), declaration))))
    }

    /// The instance of a plugin that a variable or an expression has been made from.
    pub(crate) fn opened(&self) -> &Arc<Instance> {
        self.0.instance.get().expect("using a plugin opens it")
    }
}

/// Two handles are equal if one is a clone of the other.
impl PartialEq for Plugin {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Plugin {}

impl fmt::Debug for Plugin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Plugin({})", self.name())
    }
}

/// What `plugin` says of itself before it is opened.
pub fn plugin_source(plugin: &Plugin) -> &dyn Source {
    &*plugin.0.source
}

/// What `plugin` declares. This opens it.
pub fn declaration_of(plugin: &Plugin) -> Result<&Declaration> {
    Ok(&plugin.instance()?.declaration)
}

/// What a file in `base` calls a plugin's `folder`. One inside `base` is relative and has `/` between its parts, so
/// that the two can move together, also to another system.
pub fn saved_folder(folder: &Path, base: &Path) -> PathBuf {
    let Ok(inside) = folder.strip_prefix(base) else { return folder.into() };
    inside.iter().collect::<Vec<_>>().join(std::ffi::OsStr::new("/")).into()
}

/// The settings that `plugin` was opened with, and the folder that their paths are relative to.
pub fn settings_of(plugin: &Plugin) -> (&[(String, String)], &Path) {
    (&plugin.0.settings, &plugin.0.folder)
}
