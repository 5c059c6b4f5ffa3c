//! The flags of the command, the keys of its JSON, and the words of its language.

use std::collections::BTreeSet;
use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::Value;
use syn::visit::Visit;

use crate::sources::Sources;
use crate::{ROOT, assert_snapshot};

const CYCLE: &str = "var x, y: 1..3; constraint x < y; constraint y < x;";

/// Arguments and input, which together bring out the keys of each command.
const RUNS: &[(&str, &str)] = &[
    ("solve - --json --stats", "function f(a: int): int { value(a) = $ a $; } var x: 1..3; maximize f(x);"),
    ("solve - --json --stats --algorithm bt", "var x: 1..3;"),
    ("solve - --json --stats", "component T limit 2 { var on: bool; var next: T; } constraint count(T) == 1;"),
    ("solve - --json --count", "var x: 1..3;"),
    ("solve - --json", CYCLE),
    ("solve - --json", "var r: 0.0..1.0; maximize r;"),
    ("solve - --json", "var r: 0.0..1.0; constraint 3.0 * r == 1.0;"),
    ("solve - --json", "var q[1..2]: {1}; var s: string; event e: window(0, 9, 3); prefer 0 p: q[1] > 1;"),
    ("solve - --json", "var z: algebraic; constraint z * z == 2;"),
    ("solve - --json", "use tiles; var t: tiles.Tile;"),
    ("solve - --json", "var width: 1..3; constraint widht > 1; constraint height > 1;"),
    ("check - --json", CYCLE),
    ("check - --json", "var x 1..3;"),
    ("agents examples/switch/frames.tenon examples/switch/trunk.tenon --json --stats", ""),
    ("plugin list --json", ""),
    ("plugin show tiles --json", ""),
    ("plugin show files --json", ""),
    ("plugin check calendar --json --samples 1", ""),
];

/// Each is a conversation with the shell, with one statement a line.
const CONVERSATIONS: &[&str] = &[
    "var x: 1..3;\nconstraint low: x < 3;\npropagate;\nchanged;\nshow x;\noptions x;\nwhy x != 3;\nwhy x != 2;\nsolve;\n\
     count;\nsolve assuming x == 3;\nprefer 0 p: x > 2;\nsolve all;\ncompromises;\nhelp show;\nshow y;",
    "var r: 0.0..1.0;\nshow r;\nmaximize r;\nsolve 1;\nvar s: string;\nshow s;",
    "event a, b: window(0, 9, 3);\nshow a;\nrelations a, b;\nuse tiles;\nvar t: tiles.Tile;\nshow t;",
    "var z: algebraic;\nconstraint z * z == 2;\nshow z;\nsolve 2;\nrule one(1);\nquery one(X);\nquery one(2);",
];

/// Each line that the command prints.
fn replies(args: &str, input: &str) -> Vec<Value> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tenon"));
    command.args(args.split(' ')).current_dir(ROOT).env_remove("TENON_PLUGIN_PATH");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let out = String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap();
    assert!(!out.is_empty(), "`{args}` printed nothing");
    out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// The path and the type of each leaf. Of `ok` and `status`, the value stands for the type.
fn leaves(value: &Value, path: &str) -> BTreeSet<String> {
    let kind = match value {
        Value::Object(members) => {
            return members.iter().flat_map(|(key, member)| leaves(member, &format!("{path}.{key}"))).collect();
        }
        Value::Array(items) if !items.is_empty() => {
            return items.iter().flat_map(|item| leaves(item, &format!("{path}[]"))).collect();
        }
        _ if matches!(path, ".ok" | ".status") => &value.to_string(),
        Value::Array(_) => "[]",
        Value::Bool(_) => "bool",
        Value::Null => "null",
        Value::Number(_) => "number",
        Value::String(_) => "string",
    };
    [format!("    {path}: {kind}")].into()
}

#[test]
fn the_keys_of_json_are_as_kept() {
    let mut lines = Vec::new();
    for (args, input) in RUNS {
        lines.push(format!("$ tenon {args}{}{input}", if input.is_empty() { "" } else { " <<< " }));
        lines.extend(leaves(&replies(args, input)[0], ""));
    }
    for conversation in CONVERSATIONS {
        for (statement, reply) in conversation.lines().zip(replies("shell --json", conversation)) {
            lines.push(format!("> {statement}"));
            lines.extend(leaves(&reply, ""));
        }
    }
    assert_snapshot("json.txt", lines);
}

fn flags(command: &clap::Command, prefix: &str) -> BTreeSet<String> {
    let name = format!("{prefix}{}", command.get_name());
    let line = |flag: &clap::Arg| {
        let mut words = vec![name.clone()];
        words.extend(
            flag.get_long().into_iter().chain(flag.get_all_aliases().unwrap_or_default()).map(|it| format!("--{it}")),
        );
        words.extend(flag.get_short().map(|short| format!("-{short}")));
        if flag.get_action().takes_values() {
            let choices: Vec<String> = flag.get_possible_values().iter().map(|it| it.get_name().into()).collect();
            let value = flag.get_value_names().map_or(flag.get_id().as_str(), |names| names[0].as_str());
            let more = if matches!(flag.get_action(), clap::ArgAction::Append) { "..." } else { "" };
            words.push(format!("<{}>{more}", if choices.is_empty() { value.into() } else { choices.join("|") }));
            words.extend(flag.get_default_values().iter().map(|default| format!("[default {}]", default.display())));
        }
        words.extend(flag.is_required_set().then(|| "[required]".into()));
        words.join(" ")
    };
    let own = command.get_arguments().filter(|flag| flag.get_id() != "help").map(line);
    let inner = command.get_subcommands().filter(|inner| inner.get_name() != "help");
    own.chain(inner.flat_map(|inner| flags(inner, &format!("{name} ")))).chain([name.clone()]).collect()
}

#[test]
fn the_flags_are_as_kept() {
    let mut command = tenon_cli::command();
    command.build();
    assert_snapshot("flags.txt", flags(&command, ""));
}

/// The string literals in a piece of syntax.
struct Literals(Vec<String>);

impl Visit<'_> for Literals {
    fn visit_attribute(&mut self, _: &syn::Attribute) {}

    fn visit_lit_str(&mut self, literal: &syn::LitStr) {
        self.0.push(literal.value());
    }
}

#[test]
fn the_words_of_the_language_are_as_kept() {
    let (sources, mut lines) = (Sources::new(), BTreeSet::new());
    for (kind, file, list) in [("statement", "statement", "STATEMENTS"), ("reserved", "parser", "RESERVED")] {
        let mut words = Literals(Vec::new());
        words.visit_item(&sources.definition(&["tenon_language", "syntax", file].map(String::from), list));
        lines.extend(words.0.iter().map(|word| format!("{kind} {word}")));
    }
    let help = replies("shell --json", "help; help functions; help constraints;");
    let [statements, functions, constraints] = [0, 1, 2].map(|at| help[at]["help"].as_str().unwrap().lines());
    let settings = statements.filter_map(|line| line.strip_prefix("set ")?.split(' ').next());
    lines.extend(settings.map(|name| format!("setting {name}")));
    lines.extend(functions.map(|usage| format!("function {usage}")));
    lines.extend(constraints.filter(|line| !line.starts_with(' ')).map(|usage| format!("constraint {usage}")));
    assert_snapshot("language.txt", lines);
}
