//! A CCL agent that stays up.

use crate::*;

const HOTEL: &str = "--knowledge examples/trip/hotel.ccl";

fn serve(server: &Server, flags: &str) -> Process {
    let mut agent = Process::start(&format!("ccl answer {flags} --nats {}", server.url()));
    agent.wait_for("answers requests");
    agent
}

fn ask(server: &Server, agent: &str, request: &str) -> Run {
    run(&format!("ccl ask {agent} {} --nats {}", server.file("request.ccl", request), server.url()))
}

/// The action `function` on `count` variables from 1 to `top` that all differ.
fn distinct(function: &str, count: usize, top: usize) -> String {
    let domain = format!("<Domain><CSP-range Range='1..{top}'/></Domain>");
    let variables = (0..count).map(|i| format!("<CSP-variable Name='x{i}' Type='n'>{domain}</CSP-variable>"));
    let relations = (0..count).flat_map(|i| (0..i).map(move |j| (i, j))).map(|(i, j)| {
        format!("<CSP-relation Variables='x{i} x{j}' Relation-type='intentional-Inequality' Indices='(1,1)'/>")
    });
    let problem: String = variables.chain(relations).collect();
    format!("<Action Name='{function}'><{function}><CSP CSP-ref='p'>{problem}</CSP></{function}></Action>")
}

#[test]
#[ignore = "needs nats-server"]
fn replies_are_those_of_the_local_command() {
    let server = Server::start();
    for (name, request) in [("hotel", "ask-hotel.ccl"), ("airline", "ask-airline.acl")] {
        let knowledge = format!("--knowledge examples/trip/{name}.ccl");
        let _agent = serve(&server, &knowledge);
        let remote = run(&format!("ccl ask {name} examples/trip/{request} --nats {}", server.url()));
        let local = run(&format!("ccl answer examples/trip/{request} {knowledge}"));
        assert_eq!((remote.status, remote.out, remote.err), (0, local.out, local.err));
    }
}

#[test]
#[ignore = "needs nats-server"]
fn the_example_of_the_manual_gets_its_reply() {
    let server = Server::start();
    let page = include_str!("../../docs/machines.md").replace("nats://127.0.0.1:4222", &server.url());
    let mut lines = page.lines().skip_while(|line| !line.starts_with("$ tenon ccl answer "));
    let mut next = || lines.next().unwrap().trim_start_matches("$ tenon ");
    let mut agent = Process::start(next().trim_end_matches('&'));
    agent.wait_for(next());
    let reply = run(next().split_once(" > ").unwrap().0);
    assert!(reply.status == 0 && reply.out.contains("hotel-1.room"), "{reply:?}");
}

#[test]
#[ignore = "needs nats-server"]
fn bad_requests_are_refused_and_the_agent_goes_on() {
    let server = Server::start();
    let mut agent = serve(&server, HOTEL);
    let secret = server.file("secret", "sesame");
    let entity = format!("<!DOCTYPE Action [<!ENTITY e SYSTEM 'file://{secret}'>]>");
    let prying = entity + &distinct("CSP-solve", 1, 1).replace("'p'", "'&e;'");
    for request in ["", "<Action", "(request :content", "<CSP CSP-ref='p'/>", &prying] {
        let (remote, local) = (ask(&server, "hotel", request), server.file("request.ccl", request));
        assert_eq!((remote.status, &*remote.out), (2, ""), "{remote:?}");
        assert_eq!(remote.err.lines().next(), run(&format!("ccl answer {local}")).err.lines().next());
        assert!(!remote.err.contains("sesame"));
    }
    assert!(ask(&server, "hotel", "(propose :content \"x\")").out.starts_with("(not-understood"));
    server.publish("tenon.ccl.hotel", b"nobody to reply to");
    agent.wait_for("dropped a message on tenon.ccl.hotel");
    assert!(ask(&server, "hotel", &distinct("CSP-solve", 2, 2)).out.contains("CSP-solution"));
}

#[test]
#[ignore = "needs nats-server"]
fn each_request_has_the_time_limit() {
    let server = Server::start();
    let _agent = serve(&server, "--time-limit 0.2 --limit listing=1000G");
    for _ in 0..2 {
        let endless = ask(&server, "tenon", &distinct("CSP-solve-list", 20, 40));
        let causes = ["may lack solutions", "came before any answer", "the reply has"];
        assert!(causes.iter().any(|cause| endless.err.contains(cause)), "{}", endless.err);
    }
}

#[test]
#[ignore = "needs nats-server"]
fn what_exceeds_a_message_is_an_error() {
    let server = Server::with("max_payload: 4096");
    let _agent = serve(&server, "");
    for (request, cause) in [(distinct("CSP-solve", 20, 20), "request"), (distinct("CSP-solve-list", 2, 30), "reply")] {
        let run = ask(&server, "tenon", &request);
        assert!(run.status == 1 && run.err.contains(&format!("the {cause} has")), "{run:?}");
    }
}

#[test]
#[ignore = "needs nats-server"]
fn the_agent_and_its_memory_outlive_the_server() {
    let mut server = Server::start();
    let mut agent = serve(&server, "");
    assert_eq!(ask(&server, "tenon", &distinct("CSP-solve", 2, 2)).status, 0);
    server.restart();
    agent.wait_for("is back");
    let again = "<Action Name='CSP-solve'><CSP-solve><CSP-identifier href='p'/></CSP-solve></Action>";
    // It subscribes again just after it says so.
    let reply = (0..50).map(|_| ask(&server, "tenon", again)).find(|run| run.status != 1).unwrap();
    assert!(reply.out.contains("CSP-solution"), "{reply:?}");
}

#[test]
#[ignore = "needs nats-server"]
fn replies_can_be_fused_and_solved() {
    let server = Server::start();
    let _agents = [serve(&server, HOTEL), serve(&server, "--knowledge examples/trip/airline.ccl")];
    let [stay, flights] = [("hotel", "ask-hotel.ccl"), ("airline", "ask-airline.acl")].map(|(name, request)| {
        server.file(name, &run(&format!("ccl ask {name} examples/trip/{request} --nats {}", server.url())).out)
    });
    let plan = server.file("plan.ccl", &run(&format!("ccl fuse --and examples/trip/trip.ccl {flights} {stay}")).out);
    assert_eq!(run(&format!("solve {plan} --count --json")).json()["count"], 1);
}
