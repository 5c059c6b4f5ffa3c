//! Making Tenon known to MiniZinc.

use std::path::{Path, PathBuf};
use std::{fs, io};

use serde_json::json;

/// The name and the text of each file of `mznlib`.
const LIBRARY: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/mznlib.rs"));

const LIBRARY_FOLDER: &str = "tenon-mznlib";

/// Writes a solver configuration that runs `executable` into `folder`, with the library beside it, in place of any
/// earlier one. Returns the configuration's path.
pub fn install(folder: &Path, executable: &Path) -> io::Result<PathBuf> {
    let executable = executable.to_str().ok_or_else(|| io::Error::other("the command's path is not valid Unicode"))?;
    let library = folder.join(LIBRARY_FOLDER);
    fs::create_dir_all(&library)?;
    // A file of another version would go on overriding the standard library.
    for file in fs::read_dir(&library)? {
        let path = file?.path();
        let is_current = LIBRARY.iter().any(|(name, _)| path.ends_with(name));
        if !is_current && path.extension().is_some_and(|extension| extension == "mzn") {
            fs::remove_file(path)?;
        }
    }
    LIBRARY.iter().try_for_each(|(name, text)| write(&library.join(name), text))?;

    let configuration = json!({
        "id": "org.tenon.tenon",
        "name": "Tenon",
        "description": "A constraint engine with conflict learning",
        "version": env!("CARGO_PKG_VERSION"),
        "executable": [executable, "fzn"],
        "mznlib": format!("./{LIBRARY_FOLDER}"),
        "tags": ["cp", "lcg", "int", "float", "set", "restart"],
        "stdFlags": ["-a", "-n", "-i", "-f", "-s", "-v", "-r", "-t", "-p"],
        "supportsMzn": false,
        "supportsFzn": true,
        "needsSolns2Out": true,
    });
    let path = folder.join("tenon.msc");
    write(&path, &format!("{configuration:#}\n"))?;
    Ok(path)
}

/// A failure leaves an earlier installation's file whole.
fn write(path: &Path, text: &str) -> io::Result<()> {
    tenon_network::replace_file(path, |out| io::Write::write_all(out, text.as_bytes()))
}
