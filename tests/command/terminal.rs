//! The command on a terminal.

use std::fs::File;
use std::io::Read;
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use nix::pty::{Winsize, openpty};

use crate::*;

/// `tenon`, with all its streams on a terminal.
struct Terminal {
    child: Child,
    keyboard: File,
    output: Receiver<Vec<u8>>,
    written: Vec<u8>,
    /// How much of `written` has been waited for.
    seen: usize,
}

impl Terminal {
    fn start(mut command: Command) -> Self {
        let pair = openpty(&Winsize { ws_row: 40, ws_col: 120, ws_xpixel: 0, ws_ypixel: 0 }, None).unwrap();
        let side = || pair.slave.try_clone().unwrap();
        let child = command.env("TERM", "xterm").stdin(side()).stdout(side()).stderr(side()).spawn().unwrap();
        let (mut screen, (sender, output)) = (File::from(pair.master), mpsc::channel());
        let keyboard = screen.try_clone().unwrap();
        thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(length @ 1..) = screen.read(&mut buffer) {
                _ = sender.send(buffer[..length].to_vec());
            }
        });
        Self { child, keyboard, output, written: Vec::new(), seen: 0 }
    }

    #[track_caller]
    fn wait_for(&mut self, text: &str) {
        loop {
            if let Some(at) = self.written[self.seen..].windows(text.len()).position(|part| part == text.as_bytes()) {
                self.seen += at + text.len();
                return;
            }
            match self.output.recv_timeout(Duration::from_secs(20)) {
                Ok(more) => self.written.extend(more),
                Err(_) => panic!("no {text:?} in {:?}", String::from_utf8_lossy(&self.written)),
            }
        }
    }

    #[track_caller]
    fn answer(&mut self, prompt: &str, keys: &str) {
        self.wait_for(prompt);
        self.keyboard.write_all(keys.as_bytes()).unwrap();
    }

    fn interrupt(&self) {
        assert!(Command::new("sh").arg("-c").arg(format!("kill -INT {}", self.child.id())).status().unwrap().success());
    }

    /// What remains of each line after all that was erased.
    fn lines(&self) -> Vec<String> {
        let text = String::from_utf8_lossy(&self.written);
        text.lines().map(|line| line.rsplit("\r\x1b[K").next().unwrap().to_owned()).collect()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        _ = self.child.kill();
    }
}

/// The shortest ruler of twenty marks whose gaps all differ: easy to improve, and out of reach to prove.
fn ruler() -> String {
    let marks = 0..20;
    let pairs: Vec<_> = marks.clone().flat_map(|high| (0..high).map(move |low| (low, high))).collect();
    let mut text: String = marks.map(|mark| format!("var 0..2000: m{mark} :: output_var;\n")).collect();
    text.extend(pairs.iter().map(|(low, high)| format!("var 1..2000: d{low}_{high};\n")));
    text.extend(pairs.iter().map(|(low, high)| format!("constraint int_plus(m{low}, d{low}_{high}, m{high});\n")));
    let gaps: Vec<_> = pairs.iter().map(|(low, high)| format!("d{low}_{high}")).collect();
    let marks: Vec<_> = (0..20).map(|mark| format!("m{mark}")).collect();
    let search = format!("int_search([{}], input_order, indomain_min, complete)", marks.join(","));
    text + &format!("constraint fzn_all_different_int([{}]);\nsolve :: {search} minimize m19;\n", gaps.join(","))
}

#[test]
fn progress_shows_the_best_objective_and_leaves_no_trace() {
    let mut solve = command("solve");
    solve.arg(scratch_file("ruler.fzn", ruler().as_bytes()));
    let mut terminal = Terminal::start(solve);
    terminal.wait_for("best objective");
    terminal.interrupt();
    terminal.wait_for("when interrupted; there may be a better one\r\n");
    assert_eq!(terminal.child.wait().unwrap().code(), Some(0));
    let lines = terminal.lines();
    assert!(lines[0].starts_with("m0 = ") && lines.iter().all(|line| !line.contains('\x1b')), "{lines:?}");
    assert!(lines[21].contains(&lines[19].replace("m19 = ", "the objective is ")), "{lines:?}");
}

#[test]
fn a_pipe_gets_no_progress() {
    assert_eq!(run("solve - --time-limit 0.8", &ruler()).err, "");
}

/// A shell whose history is kept in a folder called `home`.
fn shell(home: &str) -> Terminal {
    let mut shell = command("shell");
    shell.env("XDG_STATE_HOME", PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(home));
    Terminal::start(shell)
}

#[test]
fn the_shell_completes_continues_and_remembers() {
    _ = std::fs::remove_dir_all(PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("remembering"));
    let mut first = shell("remembering");
    first.answer("tenon> ", "var apple, pear:\r");
    first.answer("...> ", "1..3;\r");
    first.wait_for("ok\r\n");
    first.answer("tenon> ", "constr\t all_diff\t([app\t, pea\t]);\r");
    first.wait_for("ok\r\n");
    first.answer("tenon> ", "constraint apple ==\r");
    first.answer("...> ", "\x03");
    first.answer("tenon> ", "count;\r");
    first.wait_for("6 solutions in all");
    first.answer("tenon> ", "\x04");
    assert_eq!(first.child.wait().unwrap().code(), Some(0));

    let mut second = shell("remembering");
    // Ctrl-R searches the history.
    second.answer("tenon> ", "\x12var\r");
    second.wait_for("ok\r\n");
    second.answer("tenon> ", "count;\r");
    second.wait_for("9 solutions in all");
}

#[test]
fn an_interrupt_ends_the_statement_and_not_the_shell() {
    let mut terminal = shell("interrupted");
    terminal.answer("tenon> ", "var x, y: 1..1000000000; count; retract x;\r");
    terminal.wait_for(" solutions (Ctrl-C stops)");
    terminal.interrupt();
    terminal.wait_for("solutions; there may be more");
    terminal.answer("tenon> ", "solve assuming x == 7, y == 8;\r");
    terminal.wait_for("x = 7, y = 8");
}
