//! Tenon as a solver of the real `minizinc`.

mod agreement;
mod driver;
mod floats;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;

/// A home folder that Tenon has been installed into.
static HOME: LazyLock<PathBuf> = LazyLock::new(|| {
    let home = Path::new(env!("CARGO_TARGET_TMPDIR")).join("minizinc home");
    let mut install = Command::new(env!("CARGO_BIN_EXE_tenon"));
    assert!(install.args(["minizinc", "install"]).env("HOME", &home).output().unwrap().status.success());
    home
});

/// What `minizinc` prints, with arguments separated by spaces, in the project's folder.
fn minizinc(args: &str, input: &str) -> String {
    let mut command = Command::new("minizinc");
    command.args(args.split_whitespace()).current_dir(env!("CARGO_MANIFEST_DIR")).env("HOME", &*HOME);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(output.status.success() && !err.contains("warning: "), "minizinc {args}\n{input}\n{out}{err}");
    out
}
