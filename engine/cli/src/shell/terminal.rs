//! The shell for a person: a prompt, line editing, history, completion, progress and Ctrl-C.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::{env, fs};

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::history::FileHistory;
use rustyline::validate::Validator;
use rustyline::{CompletionType, Config, Context, Editor, Helper};
use signal_hook::consts::SIGINT;
use tenon_language::{Session, Statements};
use tenon_network::Cancel;

use super::Shell;
use crate::failure::{Failure, note};
use crate::formats;
use crate::progress::{Progress, Stage};

const PROMPT: &str = "tenon> ";
const CONTINUATION: &str = "  ...> ";
const HISTORY_LENGTH: usize = 5000;

/// What the line editor needs to see, in order to complete a word.
struct Conversation<'a> {
    shell: &'a mut Shell,
    statements: Statements,
    cancel: Cancel,
}

type LineEditor<'a> = Editor<Conversation<'a>, FileHistory>;

/// Runs what is typed, until Ctrl-D or `quit`.
pub(super) fn converse(shell: &mut Shell) -> Result<(), Failure> {
    let interrupted = Arc::new(AtomicBool::new(false));
    // Where no handler can be installed, Ctrl-C ends the process.
    _ = signal_hook::flag::register(SIGINT, Arc::clone(&interrupted));
    let cancel = Cancel::from(interrupted);
    shell.session.cancel_on(&cancel);

    let config = Config::builder().completion_type(CompletionType::List).max_history_size(HISTORY_LENGTH)?;
    let mut editor = LineEditor::with_config(config.build())?;
    editor.set_helper(Some(Conversation { shell, statements: Statements::new(formats::STDIN), cancel }));
    let mut history = History::open(&mut editor);
    note(concat!("Tenon ", env!("CARGO_PKG_VERSION"), ". `help` lists the statements, Tab completes, Ctrl-D leaves."));

    // The lines since the last prompt: the history recalls them together.
    let mut entry = String::new();
    loop {
        let line = match editor.readline(if entry.is_empty() { PROMPT } else { CONTINUATION }) {
            Ok(line) => tenon_text::plain_spelling(&line).into_owned(),
            Err(ReadlineError::Interrupted) => {
                conversation(&mut editor).abandon();
                entry.clear();
                continue;
            }
            Err(ReadlineError::Eof) => return conversation(&mut editor).finish(),
            Err(error) => return Err(error.into()),
        };
        let line = match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["quit" | "quit;" | "exit" | "exit;"] if entry.is_empty() => return Ok(()),
            ["help"] | ["help", _] if entry.is_empty() && !line.contains(';') => line + ";\n",
            _ => line + "\n",
        };
        entry += &line;
        if conversation(&mut editor).run(&line)? {
            history.add(&mut editor, std::mem::take(&mut entry).trim());
        }
    }
}

fn conversation<'e, 'a>(editor: &'e mut LineEditor<'a>) -> &'e mut Conversation<'a> {
    editor.helper_mut().expect("it is set before the first line")
}

impl Conversation<'_> {
    /// Runs the statements that `line` ends, up to one that is interrupted. Returns whether none is left unfinished.
    fn run(&mut self, line: &str) -> Result<bool, Failure> {
        self.cancel.reset();
        self.statements.push(line);
        while let Some(source) = self.statements.take() {
            let progress = Progress::start(Stage::Running);
            self.shell.session.observe(progress.observer());
            let outcome = self.shell.session.run(&source);
            drop(progress);
            self.shell.reply(outcome)?;
            if self.cancel.is_triggered() && self.statements.is_pending() {
                note("interrupted: the statements after this one were not run");
                self.abandon();
            }
        }
        Ok(!self.statements.is_pending())
    }

    /// Forgets what has been typed and not run. Its lines still count.
    fn abandon(&mut self) {
        self.statements.take_rest();
    }

    /// Says what an unfinished statement lacks.
    fn finish(&mut self) -> Result<(), Failure> {
        self.statements.take_rest().map_or(Ok(()), |source| self.shell.answer(&source))
    }
}

impl Completer for Conversation<'_> {
    type Candidate = String;

    fn complete(&self, line: &str, cursor: usize, _: &Context<'_>) -> rustyline::Result<(usize, Vec<String>)> {
        let before = line[..cursor].trim_end_matches(|c: char| c.is_alphanumeric() || c == '_');
        let (start, before) = (before.len(), before.trim_end());
        let starts_statement = before.ends_with(';') || before.is_empty() && !self.statements.is_pending();
        let mut words: Vec<&str> = Vec::new();
        if starts_statement || before.ends_with("help") {
            Session::statement_words().for_each(|word| words.push(word));
        }
        if !starts_statement {
            Session::expression_words().for_each(|word| words.push(word));
            words.extend(self.shell.session.names());
        }
        // An element of an array, or a constraint that is called by its place, is no word.
        words.retain(|word| word.starts_with(&line[start..cursor]) && !word.contains(['[', ':']));
        words.sort_unstable();
        words.dedup();
        Ok((start, words.into_iter().map(String::from).collect()))
    }
}

impl Hinter for Conversation<'_> {
    type Hint = String;
}

impl Highlighter for Conversation<'_> {}
impl Validator for Conversation<'_> {}
impl Helper for Conversation<'_> {}

/// The file that keeps what was typed from one run to the next, for as long as it can be written.
struct History(Option<PathBuf>);

impl History {
    fn open(editor: &mut LineEditor) -> Self {
        let chosen = env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|folder| folder.is_absolute());
        let folder = chosen.or_else(|| match cfg!(windows) {
            true => env::var_os("LOCALAPPDATA").map(PathBuf::from),
            false => Some(env::home_dir()?.join(".local/state")),
        });
        let path = folder.map(|folder| folder.join("tenon").join("history"));
        // At the first run there is no file.
        path.iter().for_each(|path| _ = editor.load_history(path));
        Self(path)
    }

    fn add(&mut self, editor: &mut LineEditor, entry: &str) {
        let (Ok(true), Some(path)) = (editor.add_history_entry(entry), &self.0) else { return };
        let created = path.parent().map_or(Ok(()), fs::create_dir_all).map_err(ReadlineError::Io);
        if let Err(error) = created.and_then(|()| editor.append_history(path)) {
            note(&format!("warning: the history is not kept, as {} cannot be written: {error}", path.display()));
            self.0 = None;
        }
    }
}

impl From<ReadlineError> for Failure {
    fn from(error: ReadlineError) -> Self {
        Self::Runtime(format!("the terminal cannot be read: {error}"))
    }
}
