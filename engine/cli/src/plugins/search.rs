//! Where plugins come from: `--plugin`, then `TENON_PLUGIN_PATH`, then the command itself. The first of a name wins.

use std::collections::HashSet;
use std::env::consts::DLL_EXTENSION;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::{env, fmt};

use tenon_network::Plugin;
use {tenon_calendar as _, tenon_catalog as _, tenon_files as _, tenon_tiles as _};

use crate::failure::{Failure, note};

const SEARCH_PATH: &str = "TENON_PLUGIN_PATH";

/// How shared libraries begin: ELF, PE, and Mach-O for one architecture or for several.
const SIGNATURES: [&[u8]; 4] = [b"\x7fELF", b"MZ", b"\xcf\xfa\xed\xfe", b"\xca\xfe\xba\xbe"];

/// The libraries of `--plugin`.
static OFFERED: OnceLock<Vec<PathBuf>> = OnceLock::new();

#[derive(Clone)]
pub(super) struct Found {
    pub plugin: Plugin,
    pub origin: Origin,
    /// An earlier plugin has its name.
    pub is_hidden: bool,
}

#[derive(Clone)]
pub(super) enum Origin {
    Named(PathBuf),
    SearchPath(PathBuf),
    Standard,
}

impl Origin {
    pub fn library(&self) -> Option<&Path> {
        match self {
            Self::Named(path) | Self::SearchPath(path) => Some(path),
            Self::Standard => None,
        }
    }

    pub fn kind(&self) -> &'static str {
        match self {
            Self::Named(_) => "argument",
            Self::SearchPath(_) => "path",
            Self::Standard => "standard",
        }
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.library() {
            Some(path) => path.display().fmt(f),
            None => f.write_str(self.kind()),
        }
    }
}

/// Notes the libraries of `--plugin`. None is loaded until a plugin is wanted, but a file that plainly is no library
/// is refused now.
pub(crate) fn offer(libraries: &[PathBuf]) -> Result<(), Failure> {
    for path in libraries.iter().filter(|path| !begins_as_library(path)) {
        // The loader says best what is wrong with it.
        Plugin::load(path).map_err(|error| Failure::Argument(error.to_string()))?;
    }
    OFFERED.get_or_init(|| libraries.to_vec());
    Ok(())
}

fn begins_as_library(path: &Path) -> bool {
    let mut head = [0; 4];
    path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut head)).is_ok()
        && SIGNATURES.iter().any(|signature| head.starts_with(signature))
}

/// The plugins that a model can use, one for each name. The first call loads the libraries; no plugin is opened.
pub(crate) fn available() -> Result<Vec<Plugin>, Failure> {
    Ok(all()?.iter().filter(|found| !found.is_hidden).map(|found| found.plugin.clone()).collect())
}

/// Every plugin, in order of precedence.
pub(super) fn all() -> Result<&'static [Found], Failure> {
    static FOUND: OnceLock<Result<Vec<Found>, String>> = OnceLock::new();
    FOUND.get_or_init(search).as_deref().map_err(|cause| Failure::Argument(cause.clone()))
}

/// The plugin that `wanted` names: by its library if it looks like a path, and otherwise by its name.
pub(super) fn find(wanted: &Path) -> Result<Found, Failure> {
    if wanted.components().count() > 1 || has_library_extension(wanted) {
        let plugins = Plugin::load(wanted).map_err(|error| Failure::Argument(error.to_string()))?;
        if let [plugin] = &plugins[..] {
            return Ok(Found { plugin: plugin.clone(), origin: Origin::Named(wanted.into()), is_hidden: false });
        }
        let (path, names) = (wanted.display(), listing(&plugins));
        return Err(Failure::Argument(format!("{path} holds {names}: name one, and add `--plugin {path}`")));
    }
    let name = wanted.to_string_lossy();
    if let Some(found) = all()?.iter().find(|found| found.plugin.name() == name) {
        return Ok(found.clone());
    }
    let known = available()?;
    let mend = match tenon_text::closest(&name, known.iter().map(Plugin::name)) {
        Some(near) => format!("did you mean `{near}`?"),
        None => format!("there are {}", listing(&known)),
    };
    Err(Failure::Argument(format!("there is no plugin `{name}`; {mend}")))
}

fn listing(plugins: &[Plugin]) -> String {
    plugins.iter().map(|plugin| format!("`{}`", plugin.name())).collect::<Vec<_>>().join(", ")
}

fn search() -> Result<Vec<Found>, String> {
    let named = OFFERED.get().into_iter().flatten().cloned().map(Origin::Named);
    let origins = named.chain(libraries_on_search_path().into_iter().map(Origin::SearchPath));
    let (mut found, mut seen) = (Vec::<Found>::new(), HashSet::new());
    for origin in origins.chain([Origin::Standard]) {
        let plugins = match origin.library() {
            Some(path) if !seen.insert(path.canonicalize().unwrap_or_else(|_| path.into())) => continue,
            Some(path) => Plugin::load(path),
            None => Ok(Plugin::linked()),
        };
        let plugins = match plugins {
            Ok(plugins) => plugins,
            Err(error) if matches!(origin, Origin::Named(_)) => return Err(error.to_string()),
            Err(error) => {
                note(&format!("warning: {SEARCH_PATH}: {error}"));
                continue;
            }
        };
        for plugin in plugins {
            let first = found.iter().find(|earlier| earlier.plugin.name() == plugin.name());
            // To hide a plugin of a later kind is what the order is for. Within one kind it may be an accident.
            if let Some(first) = first.filter(|first| first.origin.kind() == origin.kind()) {
                note(&format!("warning: the plugin `{}` of {} hides that of {origin}", plugin.name(), first.origin));
            }
            found.push(Found { is_hidden: first.is_some(), plugin, origin: origin.clone() });
        }
    }
    Ok(found)
}

fn libraries_on_search_path() -> Vec<PathBuf> {
    let list = env::var_os(SEARCH_PATH).unwrap_or_default();
    let mut libraries = Vec::new();
    // An empty entry does not stand for the working folder, since loading a library runs its code.
    for entry in env::split_paths(&list).filter(|entry| !entry.as_os_str().is_empty()) {
        match entry.is_dir().then(|| libraries_in(&entry)) {
            Some(Ok(inside)) => libraries.extend(inside),
            Some(Err(error)) => note(&format!("warning: {SEARCH_PATH}: {} cannot be read: {error}", entry.display())),
            None => libraries.push(entry),
        }
    }
    libraries
}

fn libraries_in(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.retain(|path| has_library_extension(path) && !path.is_dir());
    paths.sort();
    Ok(paths)
}

fn has_library_extension(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(DLL_EXTENSION))
}
