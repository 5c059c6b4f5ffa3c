//! The `tenon` command, run as its users run it.

mod agents;
mod algebra;
mod answers;
mod attachments;
mod classic;
mod client;
mod components;
mod configuring;
mod conflicts;
mod domains;
mod drawing;
mod exchange;
mod faults;
mod flatzinc;
mod forms;
mod language;
mod limits;
mod manual;
mod ontologies;
mod plugin_crates;
mod plugins;
mod preferences;
mod reference;
mod saved;
mod smtlib;
mod stopping;
#[cfg(unix)]
mod terminal;
mod threads;

use std::io::Write;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use serde_json::Value;

struct Run {
    status: i32,
    out: String,
    err: String,
}

impl Run {
    fn of(child: Child) -> Self {
        let output = child.wait_with_output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { status: output.status.code().expect("it was not killed"), out, err }
    }

    #[track_caller]
    fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {}{}", self.out, self.err))
    }
}

/// `tenon` with arguments separated by spaces, in the project's folder, with pipes on all sides.
fn command(args: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tenon"));
    command.args(args.split_whitespace()).current_dir(env!("CARGO_MANIFEST_DIR")).env_remove("TENON_PLUGIN_PATH");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

fn start(args: &str, input: &str) -> Child {
    let mut child = command(args).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    child
}

fn run(args: &str, input: &str) -> Run {
    Run::of(start(args, input))
}

fn scratch_file(name: &str, bytes: &[u8]) -> PathBuf {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("a folder");
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(folder.join(name), bytes).unwrap();
    folder.join(name)
}

/// A problem with `x` and `y` from 1 to `top`, and `x` less than `y`.
fn ordered_pair(top: u64) -> String {
    let variable = |name| {
        format!(r#"<CSP-variable Name="{name}" Type="n"><Domain><CSP-range Range="1..{top}"/></Domain></CSP-variable>"#)
    };
    let relation = r#"<CSP-relation Variables="x y" Relation-type="Intensional-LessThan" Indices="(1,1)"/>"#;
    format!("<CSP CSP-ref=\"pair\">\n{}\n{}\n{relation}\n</CSP>\n", variable("x"), variable("y"))
}
