//! Agents in processes of their own.

use fastrand::Rng;

use crate::team::*;
use crate::*;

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

fn random_generic_constraint(random: &mut Rng) -> String {
    let (relation, number) = (["<", "!=", "==", ">="][random.usize(..4)], random.u8(1..4));
    let condition = match random.u8(..5) {
        0 => format!("count(A) {relation} count(B) + {}", number - 1),
        1 => format!("forall a in A, b in B: a.size {relation} b.size"),
        2 => format!("exists a in A: a.size {relation} {number}"),
        3 => format!("exists b in B: b.size {relation} {number}"),
        _ => format!("sum(b.size for b in B) {relation} {}", 2 * number),
    };
    format!("constraint {condition};\n")
}

#[test]
#[ignore = "needs nats-server"]
fn random_configurations_are_decided_as_by_the_central_solver() {
    const TYPES: &str = "component A limit 4 { var size: 1..3; } component B limit 4 { var size: 1..3; }\n";
    let (server, mut statuses) = (Server::start(), Vec::new());
    for seed in 0..16 {
        let mut random = Rng::with_seed(seed);
        let mut own = |_| random_generic_constraint(&mut random) + &random_generic_constraint(&mut random);
        let constraints = [0, 1, 2].map(&mut own);
        let central = |extra: &str| {
            let whole = server.file("whole.tenon", &[TYPES, &constraints.concat(), extra].concat());
            run(&format!("solve {whole} --json")).json()["status"].clone()
        };
        let models = constraints.each_ref().map(|own| [TYPES, own].concat());
        let answer = agreed(Team::new(&server, &models).start_all()).json();
        assert_eq!(answer["status"], central(""), "seed {seed}");
        if let Some(solution) = answer["solutions"][0].as_object() {
            let mut values = String::new();
            for (name, instances) in solution.iter().map(|(name, instances)| (name, instances.as_array().unwrap())) {
                values += &format!("constraint count({name}) == {};", instances.len());
                for (index, instance) in (1..).zip(instances) {
                    values += &format!("constraint {name}[{index}].size == {};", instance["size"]);
                }
            }
            assert_eq!(central(&values), "satisfiable", "seed {seed}");
        }
        statuses.push(answer["status"].clone());
    }
    assert!(statuses.contains(&"satisfiable".into()) && statuses.contains(&"unsatisfiable".into()));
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
