//! Agents that configure together.

mod protocol;
mod random;

use std::collections::BTreeSet;

use fastrand::Rng;
use random::Problem;
use tenon_agents::configure::{Agent, Envelope, Message, Nogoods, Outcome, Reference};
use tenon_network::Status;

/// Delivers `pending` and all that it causes, as JSON, in any order and some of it twice. An agent that has an outcome
/// when `leaves` is set gets no more. Returns each delivery with its replies.
fn deliver(
    agents: &mut [Agent],
    mut pending: Vec<Envelope>,
    seed: u64,
    leaves: bool,
) -> Vec<(Envelope, Vec<Envelope>)> {
    let (mut rng, mut log) = (Rng::with_seed(seed), Vec::new());
    while !pending.is_empty() {
        let at = rng.usize(..pending.len());
        let sent = if rng.u8(..5) == 0 { pending[at].clone() } else { pending.swap_remove(at) };
        let envelope: Envelope = serde_json::from_str(&serde_json::to_string(&sent).unwrap()).unwrap();
        assert_eq!(envelope, sent);
        if !(leaves && agents[sent.to].outcome().is_some()) {
            let replies = agents[sent.to].receive(envelope).unwrap();
            pending.extend(replies.iter().cloned());
            log.push((sent, replies));
        }
        assert!(log.len() < 20_000, "no end with seed {seed}");
    }
    log
}

fn run_unruly(agents: &mut [Agent], seed: u64) -> Vec<(Envelope, Vec<Envelope>)> {
    let first = agents.iter_mut().flat_map(|agent| agent.start().unwrap()).collect();
    deliver(agents, first, seed, true)
}

fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("TENON_CASES").map_or(usual, |count| count.parse().unwrap())
}

fn status(problem: &Problem) -> Status {
    problem.central().solve().unwrap().status()
}

#[test]
fn agents_decide_as_the_central_solver_does() {
    let (mut kinds, mut statuses, mut genericity) = (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
    for seed in seeds(16) {
        let problem = Problem::new(seed);
        let (mut agents, expected) = (problem.agents(), status(&problem));
        for (envelope, _) in run_unruly(&mut agents, seed) {
            kinds.insert(envelope.message.kind());
            if let Message::Nogood(nogood) = envelope.message {
                genericity.insert(nogood.is_generic());
            }
        }
        statuses.insert(expected.to_string());
        for agent in &agents {
            match agent.outcome() {
                Some(Outcome::Satisfiable(configuration)) => {
                    assert_eq!(agent.outcome(), agents[0].outcome(), "seed {seed}");
                    assert!(problem.accepts(&configuration), "seed {seed}: {configuration:?}");
                }
                Some(Outcome::Unsatisfiable(references)) => {
                    let core = problem
                        .with_only(|agent, number| references.contains(&Reference::Constraint { agent, number }));
                    assert_eq!([expected, status(&core)], [Status::Unsatisfiable; 2], "seed {seed}");
                }
                other => panic!("seed {seed}: {other:?}"),
            }
        }
    }
    assert_eq!((statuses.len(), genericity.len()), (2, 2));
    assert!(["ok?", "nogood", "addlink", "announce", "domain"].iter().all(|kind| kinds.contains(kind)), "{kinds:?}");
}

#[test]
fn ground_nogoods_decide_the_same() {
    for seed in seeds(6) {
        let problem = Problem::new(seed);
        let mut agents: Vec<_> = problem.agents().into_iter().map(|it| it.with_nogoods(Nogoods::Ground)).collect();
        run_unruly(&mut agents, seed);
        let found = match agents[0].outcome() {
            Some(Outcome::Satisfiable(_)) => Status::Satisfiable,
            Some(Outcome::Unsatisfiable(_)) => Status::Unsatisfiable,
            other => panic!("seed {seed}: {other:?}"),
        };
        assert_eq!(found, status(&problem), "seed {seed}");
    }
}

#[test]
fn an_agent_that_replays_its_mail_sends_the_same_again() {
    for seed in seeds(6) {
        let problem = Problem::new(seed);
        let mut agents = problem.agents();
        let log = run_unruly(&mut agents, seed);
        for (position, original) in agents.iter().enumerate() {
            let mut again = problem.agent(position);
            again.start().unwrap();
            for (envelope, replies) in log.iter().filter(|entry| entry.0.to == position) {
                assert_eq!(&again.receive(envelope.clone()).unwrap(), replies, "seed {seed}");
            }
            assert_eq!(again.outcome(), original.outcome());
        }
    }
}
