//! Agents in processes of their own.

use fastrand::Rng;
use serde_json::Value;

use crate::*;

/// Only 12 suits all three.
const DEAL: [&str; 3] =
    ["var x: 1..20; constraint x > 8;", "var x: 1..20; constraint x % 4 == 0;", "var x: 1..20; constraint x < 15;"];
/// No solution, which takes a hundred nogoods to learn: each rules out one value.
const HAGGLE: [&str; 2] = ["var x: 1..200; constraint x % 2 == 0;", "var x: 1..200; constraint x % 2 == 1;"];

/// The agents `a0`, `a1` and so on of one run.
struct Team {
    url: String,
    files: Vec<String>,
}

impl Team {
    fn new(server: &Server, models: &[impl AsRef<str>]) -> Self {
        let file = |i| server.file(&format!("a{i}.tenon"), AsRef::as_ref(&models[i]));
        Self { url: server.url(), files: (0..models.len()).map(file).collect() }
    }

    fn start(&self, position: usize, flags: &str) -> Process {
        let roster = (0..self.files.len()).map(|i| format!("a{i}")).collect::<Vec<_>>().join(",");
        Process::start(&format!("agent {} --roster {roster} --nats {} --json {flags}", self.files[position], self.url))
    }

    /// Starts an agent, and waits until it has written `text`, in its trace or otherwise.
    fn start_until(&self, position: usize, text: &str) -> Process {
        let mut agent = self.start(position, "--trace");
        agent.wait_for(text);
        agent
    }

    fn start_all(&self) -> Vec<Process> {
        (0..self.files.len()).rev().map(|position| self.start(position, "")).collect()
    }
}

/// All but the conflict, in which each agent names only its own constraints.
fn answer(run: &Run) -> [Value; 2] {
    ["status", "solutions"].map(|key| run.json()[key].clone())
}

/// The answer that all of `agents` give, without ever starting over.
#[track_caller]
fn agreed(agents: impl IntoIterator<Item = Process>) -> Run {
    let mut runs: Vec<Run> = agents.into_iter().map(Process::finish).collect();
    for run in &runs {
        assert_eq!((run.status, answer(run)), (0, answer(&runs[0])), "{run:?}");
        assert!(!run.err.contains("starts over"), "{run:?}");
    }
    runs.remove(0)
}

#[track_caller]
fn assert_deal(agents: impl IntoIterator<Item = Process>) {
    assert_eq!(agreed(agents).json()["solutions"][0]["x"], 12);
}

/// They may have started over.
#[track_caller]
fn assert_twelve(agents: impl IntoIterator<Item = Process>) {
    for run in agents.into_iter().map(Process::finish) {
        assert_eq!((run.status, &run.json()["solutions"][0]["x"]), (0, &12.into()), "{run:?}");
    }
}

fn random_constraint(random: &mut Rng) -> String {
    let mut variable = || ["x", "y", "z", "w"][random.usize(..4)];
    let (a, b, c) = (variable(), variable(), variable());
    let relation = ["<", "!=", "==", ">="][random.usize(..4)];
    format!("constraint {a} + {b} {relation} {c} + {};\n", random.u8(..5))
}

/// All the runs have one name, so this also shows that none is misled by the last.
#[test]
#[ignore = "needs nats-server"]
fn random_problems_are_decided_as_by_the_central_solver() {
    const VARIABLES: [&str; 4] = ["x", "y", "z", "w"];
    let (server, mut statuses) = (Server::start(), Vec::new());
    for seed in 0..16 {
        let mut random = Rng::with_seed(seed);
        let constraints: Vec<String> =
            (0..random.usize(2..5)).map(|_| random_constraint(&mut random) + &random_constraint(&mut random)).collect();
        let model = |constraints: &str| {
            let used = VARIABLES.iter().filter(|name| constraints.contains(&format!(" {name} ")));
            used.map(|name| format!("var {name}: 1..4;\n")).collect::<String>() + constraints
        };
        let central = |extra: &str| {
            let whole = server.file("whole.tenon", &(model(&constraints.concat()) + extra));
            run(&format!("solve {whole} --json")).json()["status"].clone()
        };
        let models: Vec<String> = constraints.iter().map(|own| model(own)).collect();
        let answer = agreed(Team::new(&server, &models).start_all()).json();
        assert_eq!(answer["status"], central(""), "seed {seed}");
        if let Some(solution) = answer["solutions"][0].as_object() {
            let values: String =
                solution.iter().map(|(name, value)| format!("constraint {name} == {value};")).collect();
            assert_eq!(central(&values), "satisfiable", "seed {seed}");
        }
        statuses.push(answer["status"].clone());
    }
    assert!(statuses.contains(&"satisfiable".into()) && statuses.contains(&"unsatisfiable".into()));
}

#[test]
#[ignore = "needs nats-server"]
fn an_agent_that_is_killed_rejoins() {
    let server = Server::start();
    let team = Team::new(&server, &HAGGLE);
    for victim in [0, 1] {
        let other = team.start(1 - victim, "");
        team.start_until(victim, "nogood").kill();
        let back = team.start_until(victim, "rejoins");
        assert_eq!(agreed([other, back]).json()["status"], "unsatisfiable");
    }
}

#[test]
#[ignore = "needs nats-server"]
fn an_agent_that_stays_away_is_named() {
    let server = Server::start();
    let team = Team::new(&server, &DEAL);
    for has_come in [false, true] {
        let patient = team.start_until(0, "joins");
        if has_come {
            team.start_until(2, "joins").kill();
        }
        for run in [team.start(1, "--patience 2").finish(), patient.finish()] {
            assert_eq!((run.status, &run.json()["status"]), (3, &"unknown".into()), "{run:?}");
            assert!((run.out + &run.err).contains("the agent `a2` stayed away for 2 s"));
        }
    }
    assert_deal(team.start_all());
}

#[test]
#[ignore = "needs nats-server"]
fn a_run_whose_agents_all_died_does_not_mislead_the_next() {
    let server = Server::start();
    let team = Team::new(&server, &HAGGLE);
    drop([team.start(0, ""), team.start_until(1, "nogood")]);
    assert_deal(Team::new(&server, &DEAL).start_all());
}

#[test]
#[ignore = "needs nats-server"]
fn runs_of_different_names_keep_apart() {
    let server = Server::start();
    let team = Team::new(&server, &DEAL);
    let waiting = team.start_until(0, "joins");
    assert_deal([0, 1, 2].map(|position| team.start(position, "--run other")));
    assert_deal([waiting, team.start(1, ""), team.start(2, "")]);
}

#[test]
#[ignore = "needs nats-server"]
fn another_roster_is_refused() {
    let server = Server::start();
    let team = Team::new(&server, &DEAL);
    let first = team.start_until(0, "joins");
    let run = Team::new(&server, &DEAL[..2]).start(1, "").finish();
    assert!(run.status == 2 && run.err.contains("a0,a1,a2, not a0,a1"), "{run:?}");
    assert_deal([first, team.start(1, ""), team.start(2, "")]);
}

#[test]
#[ignore = "needs nats-server"]
fn the_later_of_two_processes_keeps_the_name() {
    let server = Server::start();
    let team = Team::new(&server, &DEAL);
    let earlier = team.start_until(0, "joins");
    let later = team.start(0, "");
    let run = earlier.finish();
    assert!(run.status == 2 && run.err.contains("another process has joined the run as `a0`"), "{run:?}");
    assert_twelve([later, team.start(1, ""), team.start(2, "")]);
}

#[test]
fn bad_names_and_an_unreachable_server_are_errors() {
    let closed = std::net::TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    for (flags, status, cause) in [
        ("--roster frames,trunk", 1, "cannot reach the NATS server"),
        ("--roster a,b", 2, "`frames` is not in the roster a,b"),
        ("--roster frames,b,b", 2, "has `b` twice"),
        ("--roster frames,", 2, "cannot name an agent"),
        ("--roster frames --run a.b", 2, "cannot name a run"),
        ("--roster frames --patience 0.1", 2, "at least 1"),
    ] {
        let run = run(&format!("agent examples/switch/frames.tenon --nats nats://{closed} {flags}"));
        assert!(run.status == status && run.err.contains(cause), "{run:?}");
    }
}

#[test]
#[ignore = "needs nats-server"]
fn the_example_of_the_manual_gives_the_answer_of_one_process() {
    let server = Server::with("authorization { user: me, password: sesame }");
    let url = format!("nats://me:sesame@127.0.0.1:{}", server.port);
    let lines = include_str!("../../docs/machines.md").lines().filter(|line| line.starts_with("$ tenon agent "));
    let start = |line: &str| Process::start(&line[8..].trim_end_matches('&').replace("nats://127.0.0.1:4222", &url));
    let agents: Vec<Process> = lines.map(start).collect();
    assert_eq!(agents.len(), 2);
    let together = run("agents examples/switch/frames.tenon examples/switch/trunk.tenon").out;
    for run in agents.into_iter().map(Process::finish) {
        assert_eq!((run.status, &run.out), (0, &together), "{run:?}");
    }
}

#[test]
#[ignore = "needs nats-server"]
fn nogoods_of_a_model_that_has_changed_do_not_count() {
    let server = Server::start();
    let team = Team::new(&server, &HAGGLE);
    let first = team.start(0, "");
    // By its second nogood, the first is stored.
    let mut second = team.start(1, "--trace");
    second.wait_for_times("nogood", 2);
    second.kill();
    server.file("a1.tenon", "var x: 1..200; constraint x == 12;");
    let mut back = team.start(1, "");
    back.wait_for("starts over: `a1` no longer sends the same messages");
    assert_twelve([first, back]);
}

#[test]
#[ignore = "needs nats-server"]
fn a_restart_of_the_server_changes_nothing() {
    let mut server = Server::start();
    let team = Team::new(&server, &HAGGLE);
    let undisturbed = answer(&agreed(team.start_all()));
    let agents = [team.start(0, ""), team.start_until(1, "nogood")];
    server.restart();
    let run = agreed(agents);
    assert!(answer(&run) == undisturbed && run.err.contains("is back"), "{run:?}");
}

#[test]
#[ignore = "needs nats-server"]
fn a_server_that_lost_its_store_starts_the_run_over() {
    let mut server = Server::start();
    let team = Team::new(&server, &DEAL);
    let mut agents = vec![team.start_until(0, "joins"), team.start_until(1, "joins")];
    server.lose_store();
    agents.push(team.start(2, ""));
    assert_twelve(agents);
}

#[test]
#[ignore = "needs nats-server"]
fn a_server_that_lost_its_last_messages_starts_the_run_over() {
    let mut server = Server::start();
    let team = Team::new(&server, &DEAL);
    let mut first = team.start_until(0, "joins");
    server.back_up();
    let second = team.start(1, "");
    first.wait_for("a1 -> a0: declare");
    server.roll_back();
    first.wait_for("starts over");
    assert_twelve([first, second, team.start(2, "")]);
}

#[test]
#[ignore = "needs nats-server"]
fn an_agent_that_searches_is_not_away_and_is_stopped_when_another_is() {
    let server = Server::start();
    // The equation has no solution in numbers of fewer than 16 digits.
    let cubes = "var x: 1..9; var a, b, c: -100000..100000; constraint a * a * a + b * b * b + c * c * c == 33;";
    let team = Team::new(&server, &["var x: 1..9;", cubes]);
    let mut idle = team.start(0, "--patience 2 --trace");
    let busy = team.start(1, "--patience 2");
    idle.wait_for("ok?");
    std::thread::sleep(std::time::Duration::from_secs(3));
    idle.kill();
    let run = busy.finish();
    assert!(!(idle.out() + &idle.err()).contains("away"));
    assert!(run.status == 3 && (run.out.clone() + &run.err).contains("`a0` stayed away"), "{run:?}");
}

#[test]
#[ignore = "needs nats-server"]
fn a_server_that_stays_away_is_an_error() {
    let mut server = Server::start();
    let mut agent = Team::new(&server, &DEAL).start(0, "--patience 2");
    agent.wait_for("joins");
    server.stop();
    let run = agent.finish();
    assert!(run.status == 1 && run.err.contains("the connection is lost"), "{run:?}");
}

#[test]
#[ignore = "needs nats-server"]
fn a_time_limit_ends_the_run_for_all() {
    let server = Server::start();
    let team = Team::new(&server, &DEAL);
    let patient = team.start(0, "--patience 5");
    assert_eq!(team.start(1, "--time-limit 1").finish().status, 3);
    let run = patient.finish();
    assert!(run.status == 3 && (run.out + &run.err).contains("`a1`"));
}

#[test]
#[ignore = "needs nats-server"]
fn messages_above_the_payload_limit_travel_in_pieces() {
    let server = Server::with("max_payload: 1024");
    let model = |rule| format!("var x[1..300]: 1..1000; constraint forall i in 1..300: x[i] {rule};");
    let answer = agreed(Team::new(&server, &[model("== i + 500"), model("> i")]).start_all()).json();
    assert_eq!(answer["solutions"][0]["x"][299], 800);
}

#[test]
#[ignore = "needs nats-server"]
fn bad_messages_are_logged_and_dropped() {
    let server = Server::start();
    let team = Team::new(&server, &DEAL);
    let mut first = team.start_until(0, "joins");
    let (second, letter) = server.overhear("tenon.agents.default.*.0.1", || team.start(1, ""));
    let (inbox, beats) = (letter.strip_suffix(".1").unwrap(), "tenon.presence.default");
    let piece = r#"{"piece":{"sequence":0,"offset":0,"is_last":true,"text":"[]"}}"#;
    for (subject, message, why) in [
        (format!("{inbox}.1"), "\u{1b}[2J".to_owned(), "not a message of Tenon"),
        (format!("{inbox}.1"), " ".repeat((1 << 20) - 1), "and the limit is"),
        (format!("{inbox}.1"), r#"{"tenon":2,"kind":"letter","body":"left"}"#.into(), "version 2"),
        (format!("{inbox}.1"), r#"{"tenon":1,"kind":"parcel","body":1}"#.into(), "its kind is `parcel`"),
        (format!("{inbox}.1"), r#"{"tenon":1,"kind":"letter","body":1}"#.into(), "it is malformed"),
        (format!("{inbox}.1"), format!(r#"{{"tenon":1,"kind":"letter","body":{piece}}}"#), "envelope is malformed"),
        (format!("{inbox}.7"), r#"{"tenon":1,"kind":"letter","body":"done"}"#.into(), "not in the roster"),
        (format!("{inbox}.2"), r#"{"tenon":1,"kind":"letter","body":{"end":null}}"#.into(), "has no answer"),
        (beats.into(), "beat".into(), "dropped a message on tenon.presence"),
    ] {
        server.publish(&subject, message.as_bytes());
        first.wait_for(why);
    }
    assert_deal([first, second, team.start(2, "")]);
}

#[test]
#[ignore = "needs nats-server"]
fn agents_that_declare_a_type_differently_are_all_stopped() {
    let server = Server::start();
    let models = ["component T limit 3 { var a: 1..4; }", "component T limit 3 { var a: 1..5; }"];
    for run in Team::new(&server, &models).start_all().into_iter().map(Process::finish) {
        assert!(run.status == 2 && run.err.contains("1..4") && run.err.contains("1..5"), "{run:?}");
    }
}
