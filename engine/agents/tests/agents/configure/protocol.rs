//! Single exchanges between agents.

use serde_json::json;
use tenon_agents::configure::{Agent, Envelope, Error, Layout, Message, Outcome, Output, Reference, run};
use tenon_network::{Attribute, Cancel, Component, Network, Options, Value};

use super::{deliver, run_unruly};

fn agents<const N: usize>(networks: [Network; N]) -> Vec<Agent> {
    let agent = |(position, network)| Agent::new(["a", "b", "c", "d"][position], position, N, network).unwrap();
    networks.into_iter().enumerate().map(agent).collect()
}

fn modules(limit: u64) -> (Network, Component, Attribute<i64>) {
    let mut net = Network::new();
    let module = net.component("Module", limit).unwrap();
    let speed = net.add_attribute(module, "speed", 0..=9).unwrap();
    (net, module, speed)
}

/// The outcome, and the nogoods that were sent.
fn nogoods(agents: &mut [Agent]) -> (Outcome, Vec<String>) {
    let mut sent = Vec::new();
    let note = |envelope: &Envelope| {
        if let Message::Nogood(nogood) = &envelope.message {
            sent.push(nogood.to_string());
        }
    };
    (run(agents, note).unwrap(), sent)
}

#[test]
fn one_generic_nogood_serves_for_any_number_of_instances() {
    let ((mut first, module, speed), (mut second, theirs, their_speed)) = (modules(100_000), modules(100_000));
    first.post(module.count().ge(12) & module.all(|it| it.get(speed).le(3))).unwrap();
    second.post(theirs.all(|it| it.get(their_speed).ge(7))).unwrap();
    let (outcome, sent) = nogoods(&mut agents([first, second]));
    assert_eq!(sent, ["(at least 1 Module {speed in 0..6}) by [#2.1]", "() by [#1.1 #2.1]"]);
    assert!(matches!(outcome, Outcome::Unsatisfiable(_)));
}

#[test]
fn a_constraint_on_one_index_gives_a_nogood_on_that_index() {
    let ((mut first, module, speed), (mut second, theirs, their_speed)) = (modules(5), modules(5));
    first.post(module.count().eq(3) & module.count_where(|it| it.get(speed).eq(0)).eq(2)).unwrap();
    first.post(module.all(|it| it.get(speed).le(1))).unwrap();
    let second_is_fast = theirs.at(2).get(their_speed).eq(1);
    second.post(second_is_fast).unwrap();
    let (Outcome::Satisfiable(found), _) = nogoods(&mut agents([first, second])) else { panic!("it has a solution") };
    assert_eq!(found.instances("Module").unwrap().1, [0, 1, 0].map(|speed| [Value::Int(speed)]));
}

#[test]
fn a_nogood_leaves_out_the_attributes_that_make_no_difference() {
    let [first, second] = [false, true].map(|wants_spares| {
        let (mut net, module, _) = modules(9);
        let spare = net.add_attribute::<bool>(module, "spare", [false, true]).unwrap();
        let spares = module.count_where(|it| it.get(spare));
        net.post(if wants_spares { spares.ge(2) } else { module.count().eq(4) & spares.le(1) }).unwrap();
        net
    });
    let (_, sent) = nogoods(&mut agents([first, second]));
    assert!(sent.len() <= 3 && sent.iter().all(|nogood| !nogood.contains("speed")), "{sent:?}");
}

#[test]
fn a_wide_domain_is_not_walked() {
    let [mut first, mut second] = [(); 2].map(|()| Network::new());
    first.int("x", 0..=1_000_000_000).unwrap();
    let x = second.int("x", 0..=1_000_000_000).unwrap();
    second.post(x.eq(123_456_789)).unwrap();
    let (Outcome::Satisfiable(found), sent) = nogoods(&mut agents([first, second])) else {
        panic!("it has a solution")
    };
    assert_eq!(found.value("x"), Some(Value::Int(123_456_789)));
    assert!(sent.len() <= 2, "{sent:?}");
}

#[test]
fn a_relaxation_discards_only_the_nogoods_that_rest_on_it() {
    for seed in 0..10 {
        let mut networks = [(); 3].map(|()| Network::new());
        let xs = networks.each_mut().map(|net| net.int("x", 0..=9).unwrap());
        networks[1].post(xs[1].ge(6)).unwrap();
        let cap = networks[2].post(xs[2].le(5)).unwrap();
        let mut agents = agents(networks);
        let first = agents.iter_mut().flat_map(|agent| agent.start().unwrap()).collect();
        deliver(&mut agents, first, seed, false);
        let references = [1, 2].map(|agent| Reference::Constraint { agent, number: 1 });
        assert!(agents.iter().all(|agent| agent.outcome() == Some(Outcome::Unsatisfiable(references.to_vec()))));
        assert_eq!(agents[0].nogoods().count(), 2);

        // The solution may follow at once, and after it no agent keeps any nogood.
        let (news, mut replies): (Vec<_>, Vec<_>) =
            agents[2].relax(cap).unwrap().into_iter().partition(|envelope| envelope.message.kind() == "domain");
        news.into_iter().for_each(|envelope| replies.extend(agents[envelope.to].receive(envelope).unwrap()));
        assert_eq!(Vec::from_iter(agents[0].nogoods().map(ToString::to_string)), ["(x in 0..5) by [#2.1]"]);
        let log = deliver(&mut agents, replies, seed, false);
        assert!(log.iter().all(|(envelope, _)| envelope.message.kind() != "nogood"));
        let Some(Outcome::Satisfiable(found)) = agents[1].outcome() else { panic!("the cap is gone") };
        assert!(found.value("x") >= Some(Value::Int(6)));
    }
}

#[test]
fn no_message_has_a_constraint_or_a_value_that_is_kept_back() {
    let [mut first, mut second] = [(); 2].map(|()| Network::new());
    let (offered, price) = (first.int("price", 0..=99).unwrap(), second.int("price", 0..=99).unwrap());
    let margin = second.int("margin", 0..=999_999).unwrap();
    first.post_named("secret_floor", (offered * 70_001).ge(70_001)).unwrap();
    second.post_named("secret_margin", margin.eq(price * 7919 + 104_729)).unwrap();
    second.post_named("secret_goal", margin.eq(57 * 7919 + 104_729)).unwrap();
    let mut agents = agents([first, second]);
    let shown = Output { label: "price".into(), layout: Layout::Name("price".into()) };
    let buyer = agents.pop().unwrap().with_outputs(vec![shown]);
    agents.push(buyer);
    let log = run_unruly(&mut agents, 0);
    let text = serde_json::to_string(&log).unwrap();
    assert!(text.contains("nogood") && text.contains("57"));
    for secret in ["secret", "70001", "7919", "104729", "556112"] {
        assert!(!text.contains(secret), "{secret} is in {text}");
    }
}

#[test]
fn different_declarations_stop_everyone() {
    let mut agents = agents([modules(8).0, Network::new(), modules(9).0]);
    run_unruly(&mut agents, 0);
    let cause = "two agents declare `Module` differently\n  a: component Module limit 8 { var speed: 0..9; }\n  \
                 c: component Module limit 9 { var speed: 0..9; }";
    assert!(agents.iter().all(|agent| agent.outcome() == Some(Outcome::Disagreement(cause.into()))));
}

#[test]
fn an_agent_that_cannot_decide_stops_everyone() {
    let (mut pigeons, cancel) = (Network::new(), Cancel::new());
    let holes: Vec<_> = (0..12).map(|at| pigeons.int(&format!("p{at}"), 1..=11).unwrap()).collect();
    (0..12).for_each(|i| (0..i).for_each(|j| _ = pigeons.post(holes[i].ne(holes[j])).unwrap()));
    cancel.trigger();
    let mut agents = agents([Network::new(), pigeons]);
    let stopped = agents.pop().unwrap().with_options(Options::new().cancel_on(&cancel));
    agents.push(stopped);
    run_unruly(&mut agents, 0);
    let outcome = Outcome::Unknown("b gave up: it was stopped before it had an answer".into());
    assert!(agents.iter().all(|agent| agent.outcome().as_ref() == Some(&outcome)));
}

#[test]
fn a_malformed_message_is_refused_and_the_run_goes_on() {
    let mut agents = agents([modules(8).0, modules(8).0]);
    assert_eq!(agents[0].start().unwrap(), []);
    let declare = agents[1].start().unwrap().remove(0);
    let pending = agents[0].receive(declare).unwrap();
    let fact = |name| {
        json!({"count": {"component": name, "bound": {"at_least": 1}, "pattern": [
            {"attribute": {"name": "weight", "condition": {"between": [1, 2]}}}
        ]}})
    };
    let messages = [
        json!({"addlink": ["Nothing"]}),
        json!({"announce": [["Module", 1, 2]]}),
        json!({"ok?": {"Module": {"version": 1, "assignment": {"value": {"int": 1}}}}}),
        json!({"nogood": {"facts": [fact("Nothing")], "references": []}}),
        json!({"nogood": {"facts": [fact("Module")], "references": []}}),
        json!({"gather": {"shared": {}, "consents": []}}),
        json!({"solution": {"shared": {}, "consents": [null, null]}}),
        json!({"directory": {}}),
    ];
    let envelopes = messages.into_iter().map(|message| (1, message)).chain([(7, json!({"stop": ""}))]);
    for (from, message) in envelopes {
        let envelope = serde_json::from_value(json!({"from": from, "to": 0, "sequence": 1, "message": message}));
        assert!(matches!(agents[0].receive(envelope.unwrap()), Err(Error::Malformed(_))), "{message}");
    }
    deliver(&mut agents, pending, 0, true);
    assert!(agents.iter().all(|agent| matches!(agent.outcome(), Some(Outcome::Satisfiable(_)))));
}
