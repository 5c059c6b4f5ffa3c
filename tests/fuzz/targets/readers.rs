//! A target for each reader. What a reader refuses must be explained, and what it accepts is solved for a moment.

use std::fmt::Display;
use std::io::{self, Read};
use std::ops::ControlFlow;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use tenon_agents::{Agent, Message};
use tenon_ccl::{Expression, Lowered, Ontology};
use tenon_language::{Given, Reply, Session, Statements};
use tenon_network::{Cancel, Options, Plugin};
use tenon_text::{Diagnostic, Input, ReadError};
use {tenon_calendar as _, tenon_catalog as _, tenon_tiles as _};

const MOMENT: Duration = Duration::from_millis(20);
/// From the error for an assignment that search found and the checker refused.
const WITHHELD: &str = "and it was withheld";

fn input(bytes: &[u8]) -> Input<'_> {
    Input::new("fuzz", bytes)
}

fn options() -> Options {
    Options::new().solutions(5).time_limit(MOMENT)
}

/// An error may be anything but the news that search went wrong.
fn excused<T>(outcome: Result<T, impl Display>) -> Option<T> {
    outcome.inspect_err(|error| assert!(!error.to_string().contains(WITHHELD), "{error}")).ok()
}

/// A refusal has a cause, and its place lies in the file.
fn accepted<T>(bytes: &[u8], outcome: Result<T, impl Into<ReadError>>) -> Option<T> {
    let outcome = outcome.map_err(Into::into).inspect_err(|error| {
        let ReadError::Invalid(fault) = error else { panic!("no disk was read: {error}") };
        let lines = 1 + bytes.iter().filter(|byte| b"\r\n".contains(byte)).count();
        let is_inside = fault.position.is_none_or(|at| (1..=lines).contains(&(at.line as usize)) && at.column > 0);
        assert!(!fault.cause.is_empty() && (is_inside || fault.file != "fuzz"), "{fault}");
    });
    // A refusal quotes the input, and libFuzzer learns the words that are looked for.
    let text = || input(bytes).lenient().into_string().unwrap_or_else(|_| String::from_utf8_lossy(bytes).into());
    if outcome.is_err() && text().contains("withheld") { None } else { excused(outcome) }
}

/// Runs `work` with a session that is cancelled soon, and whose plugins open no file.
fn briefly<T>(work: impl FnOnce(Session) -> T) -> T {
    let (mut session, cancel, (finished, waiting)) = (Session::new(), Cancel::new(), mpsc::channel::<()>());
    session.cancel_on(&cancel);
    session.set_time_limit(Some(MOMENT));
    session.offer(|| Ok(plugins(&["calendar", "tiles"])));
    thread::scope(|scope| {
        scope.spawn(move || {
            _ = waiting.recv_timeout(5 * MOMENT);
            cancel.trigger();
        });
        let _finished = finished;
        work(session)
    })
}

fn plugins(names: &[&str]) -> Vec<Plugin> {
    Plugin::linked().into_iter().filter(|plugin| names.contains(&plugin.name())).collect()
}

pub fn replies(session: &mut Session, text: &str) -> Vec<Result<Reply, Diagnostic>> {
    let (mut statements, mut replies) = (Statements::new("fuzz"), Vec::new());
    statements.push(text);
    while let Some(source) = statements.take() {
        replies.push(session.run(&source));
    }
    replies.extend(statements.take_rest().map(|source| session.run(&source)));
    replies
}

fn ask(session: &mut Session) {
    replies(session, "solve 3; propagate;").into_iter().for_each(|reply| drop(excused(reply)));
}

/// The text is the same however a pipe cuts it up.
pub fn text(bytes: &[u8]) -> bool {
    struct Trickle<'a>(&'a [u8]);
    impl Read for Trickle<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.read(&mut buffer[..1])
        }
    }
    let trickled = || Input::new("fuzz", Trickle(bytes));
    assert_eq!(input(bytes).lenient().into_string().ok(), trickled().lenient().into_string().ok());
    let whole = accepted(bytes, input(bytes).into_string());
    assert_eq!(whole, accepted(bytes, trickled().into_string()));
    whole.inspect(|text| assert!(tenon_text::plain_spelling(text) == *text && !text.contains(['\r', '\0']))).is_some()
}

fn solve(document: Expression) {
    if let Some(problem) = document.into_problem()
        && let Some(mut lowered) = excused(Lowered::new(&problem))
    {
        excused(lowered.for_each_solution(options(), |_| ControlFlow::Continue(())));
    }
}

/// What is written of a document reads back, and is then written the same.
pub fn ccl(bytes: &[u8]) -> bool {
    let Some(document) = accepted(bytes, tenon_ccl::read(input(bytes))) else { return false };
    let written = |document: &Expression| {
        let mut xml = Vec::new();
        tenon_ccl::write(document, &mut xml).ok().map(|()| String::from_utf8(xml).unwrap())
    };
    if let Some(xml) = written(&document) {
        let again = tenon_ccl::read(input(xml.as_bytes())).unwrap_or_else(|error| panic!("{error}\n{xml}"));
        assert_eq!(written(&again), Some(xml));
    }
    solve(document);
    true
}

/// A message and the reply to it each read back as they are.
pub fn acl(bytes: &[u8]) -> bool {
    let Some(message) = accepted(bytes, Message::read("fuzz", bytes)) else { return false };
    let known = tenon_ccl::read(input(include_bytes!("../../../examples/trip/airline.ccl"))).unwrap();
    let mut agent = Agent::new("airline").knowing(known.into_problem().unwrap()).time_limit(MOMENT).size_limit(1000);
    for message in agent.reply(&message).into_iter().chain([message]) {
        let mut written = Vec::new();
        message.write(&mut written).unwrap();
        assert_eq!(Message::read("written", &written), Ok(message));
    }
    true
}

pub fn ontology(bytes: &[u8]) -> bool {
    let Some(ontology) = accepted(bytes, Ontology::read_with(input(bytes), &plugins(&["calendar"]))) else {
        return false;
    };
    for range in ["size", "hours(9,11)", "shifts", "stops(Bern)", "middle", "year(0)"] {
        let text =
            format!("<CSP><CSP-variable Name='x' Type='size'><CSP-domain Range='{range}'/></CSP-variable></CSP>");
        excused(tenon_ccl::read_with(input(text.as_bytes()), &ontology)).into_iter().for_each(solve);
    }
    true
}

/// The text runs as a model and as the shell's input, unless it could reach a file.
pub fn model(bytes: &[u8]) -> bool {
    let Ok(text) = input(bytes).lenient().into_string() else { return false };
    if ["save", "include", "import"].iter().any(|word| text.contains(word)) || Session::is_saved(&text) {
        return false;
    }
    briefly(|session| drop(accepted(bytes, session.load(input(bytes)))));
    briefly(|mut session| {
        let outcomes: Vec<_> = replies(&mut session, &text).into_iter().map(|reply| accepted(bytes, reply)).collect();
        ask(&mut session);
        outcomes.iter().all(Option::is_some)
    })
}

pub fn data(bytes: &[u8]) -> bool {
    const MODEL: &str = r#"type Colour = {red, blue}; const machine = [[1]]; const duration = [[1]]; const paint = red;
        const title = "a"; const rate = 0.5; const sizes = {1}; const on = true;
        var x: sizes; var s: string; var c: Colour;
        constraint s == title and c == paint and (on -> x * rate <= sum(duration) + len(machine));"#;
    let mut given = Given::default();
    if accepted(bytes, given.read(input(bytes))).is_none() {
        return false;
    }
    briefly(|mut session| {
        session.give(given);
        excused(session.load(Input::new("model", MODEL.as_bytes()))).iter_mut().for_each(ask);
    });
    true
}

pub fn flatzinc(bytes: &[u8]) -> bool {
    let Some(mut model) = accepted(bytes, tenon_flatzinc::read_with_names(input(bytes))) else { return false };
    excused(model.solve(options(), bytes.len().is_multiple_of(2), |solution| {
        drop(solution.to_string());
        ControlFlow::Continue(())
    }));
    true
}

pub fn smtlib(bytes: &[u8]) -> bool {
    let Some(script) = accepted(bytes, tenon_smtlib::read(input(bytes))) else { return false };
    for reply in script.replies(&options()).take(20) {
        match reply {
            Ok(_) => {}
            Err(tenon_smtlib::Error::Input(fault)) => _ = accepted(bytes, Err::<(), _>(*fault)),
            Err(tenon_smtlib::Error::Engine(error)) => _ = excused(Err::<(), _>(error)),
        }
    }
    true
}

/// A plugin's panic reaches its host as an error, so that is looked for.
pub fn csv(bytes: &[u8]) -> bool {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    io::Write::write_all(&mut file, bytes).unwrap();
    let model = format!("use catalog(file = {:?}); var row: catalog.Row; count;", file.path());
    let outcomes = briefly(|mut session| {
        session.offer(|| Ok(plugins(&["catalog"])));
        replies(&mut session, &model)
    });
    let is_read = outcomes[0].is_ok();
    for fault in outcomes.into_iter().filter_map(Result::err) {
        assert!(!fault.cause.contains("panicked"), "{fault}");
        excused(Err::<(), _>(fault));
    }
    is_read
}

pub fn saved(bytes: &[u8]) -> bool {
    // Anything else would be run as a model, and a catalogue opens the file that it names.
    let is_harmless =
        |text: String| Session::is_saved(&text[..text.floor_char_boundary(200)]) && !text.contains("catalog");
    input(bytes).into_string().is_ok_and(is_harmless)
        && briefly(|session| accepted(bytes, session.load(input(bytes))).map(|mut session| ask(&mut session)).is_some())
}
