//! Lists the files of `mznlib`, so that the crate embeds them all.

use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=mznlib");
    let mut entries = Vec::new();
    for file in fs::read_dir("mznlib")? {
        let name = file?.file_name().to_string_lossy().into_owned();
        if name.ends_with(".mzn") {
            entries.push(format!(r#"("{name}", include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/mznlib/{name}")))"#));
        }
    }
    entries.sort();
    let folder = env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR");
    fs::write(Path::new(&folder).join("mznlib.rs"), format!("&[{}]", entries.join(",\n")))
}
