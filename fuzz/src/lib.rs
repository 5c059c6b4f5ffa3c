//! Joins the targets in `tests/fuzz` to libFuzzer.

#[path = "../../tests/fuzz/targets/mod.rs"]
mod targets;

use std::path::Path;
use std::{fs, io};

pub use targets::Target;

/// Makes a program that fuzzes the target called `$name`.
#[macro_export]
macro_rules! program {
    ($name:literal) => {
        libfuzzer_sys::fuzz_target!(
            init: $crate::prepare($name).expect("the corpus can be written"),
            |bytes: &[u8]| { ($crate::Target::named($name).run)(bytes); }
        );
    };
}

/// Writes a target's seeds into `corpus/NAME`, and its dictionary as `corpus/NAME.dict`. libFuzzer reads both later.
pub fn prepare(name: &str) -> io::Result<()> {
    let (target, corpus) = (Target::named(name), Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus").join(name));
    fs::create_dir_all(&corpus)?;
    for (number, seed) in (target.seeds)().iter().enumerate() {
        fs::write(corpus.join(format!("seed-{number}")), seed)?;
    }
    let escaped = |word: &str| word.bytes().map(|byte| format!("\\x{byte:02x}")).collect::<String>();
    let lines: Vec<String> = target.dictionary().into_iter().map(|word| format!("\"{}\"\n", escaped(word))).collect();
    fs::write(corpus.with_extension("dict"), lines.concat())
}
