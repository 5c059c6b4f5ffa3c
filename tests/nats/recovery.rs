//! Agents and servers that go away in the middle of a run.

use crate::team::*;
use crate::*;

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
fn an_agent_that_is_back_before_the_others_have_reconnected_finds_them() {
    let mut server = Server::start();
    let team = Team::new(&server, &HAGGLE);
    let mut first = team.start(0, "");
    team.start_until(1, "nogood").kill();
    server.stop();
    first.wait_for("lost the NATS server");
    server.restart();
    assert_eq!(agreed([team.start(1, ""), first]).json()["status"], "unsatisfiable");
}
