//! `tenon plugin new`.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::fs;
use std::io::{self, Write};
use std::path::{self, Path};

use tenon_language::Session;

use crate::failure::Failure;

/// The sources of `tenon-sdk`, by path.
const SDK: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/sdk.rs"));

const TEMPLATE: [(&str, &str); 4] = [
    ("Cargo.toml", include_str!("../../template/Cargo.toml.in")),
    ("src/lib.rs", include_str!("../../template/src/lib.rs.in")),
    ("example.tenon", include_str!("../../template/example.tenon.in")),
    (".gitignore", "/target\n"),
];

/// Words that Rust, Cargo or the SDK keeps from being the name of a module or of a crate.
const RESERVED: &str = "abstract alloc as async await become box break const continue core crate do dyn else enum \
    extern false final fn for gen if impl in let loop macro match mod move mut override priv proc_macro pub ref return \
    self static std struct super tenon_abi tenon_sdk tenon_sdk_macros test trait true try type typeof unsafe unsized \
    use virtual where while yield";

/// Writes a crate into `folder`, and says what to do next.
pub(super) fn create(folder: &Path) -> Result<String, Failure> {
    let shown = folder.display();
    let failure = |error: io::Error| Failure::Runtime(format!("{shown} cannot be written: {error}"));
    if folder.exists() && (!folder.is_dir() || fs::read_dir(folder).map_err(failure)?.next().is_some()) {
        return Err(Failure::Argument(format!("{shown} exists and is not an empty folder: nothing was written")));
    }
    let name = plugin_name(&path::absolute(folder).map_err(failure)?)?;
    let library = format!("target/debug/{DLL_PREFIX}{name}{DLL_SUFFIX}");
    for (path, text) in TEMPLATE {
        write_new(&folder.join(path), &text.replace("@name@", &name).replace("@library@", &library))
            .map_err(failure)?;
    }
    SDK.iter().try_for_each(|(path, text)| write_new(&folder.join("sdk").join(path), text)).map_err(failure)?;
    Ok(format!(
        "wrote the plugin `{name}`. In {shown}, run:\n  cargo build\n  tenon solve example.tenon --plugin {library}\n  \
         tenon plugin check {library}"
    ))
}

/// The folder's name, as an identifier of both Rust and the model language.
fn plugin_name(folder: &Path) -> Result<String, Failure> {
    let written = folder.file_name().unwrap_or_default().to_string_lossy();
    let name = written.to_ascii_lowercase().replace(['-', ' ', '.'], "_");
    let is_identifier = name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.chars().all(|character| character.is_ascii_alphanumeric() || character == '_');
    let cause = if !is_identifier {
        "a name is a letter from a to z, and then such letters, digits, `-` and `_`"
    } else if RESERVED.split_whitespace().chain(Session::expression_words()).any(|word| word == name) {
        "the word is reserved"
    } else {
        return Ok(name);
    };
    Err(Failure::Argument(format!("a plugin is named after its folder, and cannot be called `{written}`: {cause}")))
}

fn write_new(path: &Path, text: &str) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    fs::File::create_new(path)?.write_all(text.as_bytes())
}
