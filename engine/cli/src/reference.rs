//! `tenon completions` and `tenon manpage`, both made from the description of the command line.

use std::io::{self, Write};

use clap::{Arg, Command, CommandFactory};
use clap_complete::Shell;

use crate::args::Tenon;
use crate::failure::{Exit, Failure};

const DESCRIPTION: &str = "Tenon solves constraint problems: models in its own language (.tenon), FIPA CCL (.ccl, .xml), \
    FlatZinc (.fzn), SMT-LIB (.smt2) and saved networks. Where the name of a file does not tell its format, the content \
    does. The whole manual is in the folder docs of Tenon's source.";

const ENVIRONMENT: [(&str, &str); 3] = [
    ("TENON_PLUGIN_PATH", "Shared libraries with plugins, and folders of them, separated as in PATH"),
    ("XDG_STATE_HOME", "The folder under which the shell keeps tenon/history"),
    ("TERM", "If it is dumb, no progress is shown"),
];

const STATUSES: [(Exit, &str); 4] = [
    (Exit::Answer, "An answer, which may be that there is no solution"),
    (Exit::Failure, "A failure at run time: a plugin, the disk, the network"),
    (Exit::BadInput, "Bad input or bad flags"),
    (Exit::NoAnswer, "A limit or Ctrl-C came before any answer"),
];

pub(crate) fn completions(shell: Shell) -> Exit {
    // The generator panics if it cannot write, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Tenon::command(), "tenon", &mut script);
    print(&script)
}

/// Prints one page in roff, with a section for each command.
pub(crate) fn manpage() -> Exit {
    let mut tenon = Tenon::command();
    // The flags of each command are deferred until now.
    tenon.build();
    let mut page = format!(".TH TENON 1 \"\" \"Tenon {}\"\n.nh\n.ad l\n", env!("CARGO_PKG_VERSION"));
    page += &format!(".SH NAME\n{}", line(&format!("tenon - {}", summary(&tenon).to_lowercase())));
    page += &format!(".SH SYNOPSIS\n{}.SH DESCRIPTION\n{}", usage(&tenon), line(DESCRIPTION));
    page += ".SH OPTIONS\n";
    page.extend(tenon.get_arguments().filter(|arg| !arg.is_hide_set()).map(argument));
    page += &format!(".SH COMMANDS\n{}.SH ENVIRONMENT\n", commands(&tenon));
    page.extend(ENVIRONMENT.map(|(name, meaning)| entry(name, meaning)));
    page += ".SH EXIT STATUS\n";
    page.extend(STATUSES.map(|(status, meaning)| entry(&(status as u8).to_string(), meaning)));
    print(page.as_bytes())
}

fn print(text: &[u8]) -> Exit {
    let mut out = io::stdout();
    let written = out.write_all(text).and_then(|()| out.flush());
    written.map_or_else(|error| Failure::Output(error).report(), |()| Exit::Answer)
}

/// The sections of all the commands below `parent`. A flag that they inherit is described only where it is declared.
fn commands(parent: &Command) -> String {
    let is_own = |arg: &&Arg| !arg.is_hide_set() && parent.get_arguments().all(|above| above.get_id() != arg.get_id());
    let mut sections = String::new();
    for command in parent.get_subcommands().filter(|command| !command.is_hide_set() && command.get_name() != "help") {
        sections += &format!(".SS {}.PP\n{}", usage(command), line(&summary(command)));
        sections.extend(command.get_positionals().filter(is_own).map(argument));
        sections.extend(command.get_arguments().filter(|arg| !arg.is_positional()).filter(is_own).map(argument));
        sections += &commands(command);
    }
    sections
}

fn summary(command: &Command) -> String {
    command.get_about().map(ToString::to_string).unwrap_or_default()
}

fn usage(command: &Command) -> String {
    line(command.clone().render_usage().to_string().trim_start_matches("Usage: "))
}

fn argument(arg: &Arg) -> String {
    let name = match (arg.get_short(), arg.get_long()) {
        (Some(short), Some(_)) => format!("-{short}, {arg}"),
        _ => arg.to_string(),
    };
    let mut meaning = arg.get_help().map(ToString::to_string).unwrap_or_default();
    if arg.get_action().takes_values() {
        let choices = arg.get_possible_values();
        if !choices.is_empty() {
            let names: Vec<&str> = choices.iter().map(|choice| choice.get_name()).collect();
            meaning += &format!(" [one of: {}]", names.join(", "));
        }
        if let [default] = arg.get_default_values() {
            meaning += &format!(" [default: {}]", default.to_string_lossy());
        }
    }
    entry(&name, &meaning)
}

fn entry(name: &str, meaning: &str) -> String {
    format!(".TP\n.B {}{}", line(name), line(meaning))
}

/// `text` as one line, in which roff takes no character for markup.
fn line(text: &str) -> String {
    let mut line = String::from(if text.starts_with('.') { "\\&" } else { "" });
    for character in text.chars() {
        match character {
            '\\' => line += "\\e",
            '-' => line += "\\-",
            '\'' => line += "\\(aq",
            '`' => line += "\\(ga",
            '"' => line += "\\(dq",
            '\n' => line.push(' '),
            ' '..='~' => line.push(character),
            _ => line += &format!("\\[u{:04X}]", u32::from(character)),
        }
    }
    line + "\n"
}
