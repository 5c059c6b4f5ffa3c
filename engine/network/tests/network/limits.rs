//! Changed limits, and time limits on calls that take no options.

use std::time::Duration;

use fastrand::Rng;
use tenon_limits::{Limit, Limits};
use tenon_network::{Consistency, Error, Expr, Language, Network, Options, Status, Var, for_all};

fn too_late() -> Limits {
    Limits::new().time_limit(Duration::ZERO)
}

#[test]
fn a_running_total_has_its_value_however_its_links_are_shared() {
    for seed in 0..6 {
        let (mut rng, mut net) = (Rng::with_seed(seed), Network::new());
        let (mut total, mut expected, mut kept) = (Expr::from(0), 0, Vec::new());
        for _ in 0..3_000 {
            let value = rng.i64(-9..=9);
            let x = net.int("", value..=value).unwrap();
            expected += value;
            total = match rng.u64(..=seed % 3) {
                0 => &total + x,
                1 => x + total.clone(),
                _ => total - -x,
            };
            kept.extend((seed > 2 && rng.u8(..50) == 0).then(|| (total.clone(), expected)));
        }
        for (sum, expected) in kept.into_iter().chain([(total, expected)]) {
            assert_eq!(net.domain_of(&sum).unwrap().ranges(), [(expected, expected)], "seed {seed}");
        }
    }
}

#[test]
fn a_sum_of_200_000_shared_links_is_shallow() {
    let mut net = Network::new();
    let x = net.int("x", 0..=9).unwrap();
    net.post((0..200_000).fold(Expr::from(0), |total, _| &total + x).eq(600_000)).unwrap();
    assert_eq!(net.solve().unwrap().solutions()[0].get(x).unwrap(), 3);
}

#[test]
fn a_deep_network_works_under_its_limit_and_is_refused_outside() {
    let build = || {
        let mut net = Network::new();
        let x = net.int("x", -1..=1)?;
        net.post((0..3_000).fold(Expr::from(x), |inner, _| inner.abs()).eq(1))?;
        assert_eq!(net.count(&Options::new())?.count(), 2);
        assert_eq!(net.solve_with(&Options::new().threads(2))?.status(), Status::Satisfiable);
        Ok::<_, Error>(net)
    };
    assert!(matches!(build(), Err(Error::Limit(error)) if (error.limit(), error.value()) == (Limit::Nesting, 400)));
    let mut net = Limits::new().with(Limit::Nesting, 3_001).apply(build).unwrap().unwrap();
    assert!(matches!(net.solve(), Err(Error::Limit(_))) && matches!(net.propagate(), Err(Error::Limit(_))));
}

#[test]
fn calls_with_no_options_stop_when_the_time_is_up() {
    let mut net = Network::new();
    let y = net.int("y", 0..=9).unwrap();
    net.post(y.ge(3)).unwrap();
    let work = || {
        let each = for_all(1..=90_000, |x: Expr<i64>| Ok::<_, Error>((&x * &x % 7).ne(y)));
        assert!(matches!(each, Err(Error::Interrupted)));
        assert!(matches!(Language::pattern("[a-z]{4}").unwrap().strings(1 << 20), Err(Error::Interrupted)));
        assert_eq!(net.solve().unwrap().status(), Status::Unknown);
        assert_eq!(net.domain(y).unwrap().ranges(), [(0, 9)]);
    };
    too_late().apply(work).unwrap();
    assert_eq!(net.domain(y).unwrap().ranges(), [(3, 9)]);
}

/// Where the clock interrupts differs from run to run, and the outcome must not.
#[test]
fn lowering_that_is_interrupted_between_edits_ends_as_if_it_never_was() {
    for seed in 0..20 {
        let (mut rng, mut networks) = (Rng::with_seed(seed), [Network::new(), Network::new()]);
        let xs: [Vec<Var<i64>>; 2] =
            networks.each_mut().map(|net| (0..200).map(|_| net.int("", 0..=1_000).unwrap()).collect());
        let mut posted = [Vec::new(), Vec::new()];
        for _ in 0..25 {
            let (edit, choice, gap) = (rng.u8(..5), rng.usize(..200), rng.i64(1..4));
            let hurried = Limits::new().time_limit(Duration::from_micros(rng.u64(..400)));
            for (side, limits) in [hurried, Limits::new()].into_iter().enumerate() {
                let (net, xs, posted) = (&mut networks[side], &xs[side], &mut posted[side]);
                let chain = |part: &[Var<i64>]| Expr::all(part.windows(2).map(|pair| (pair[0] + gap).le(pair[1])));
                let chains = Expr::all(xs[choice..].chunks(20).map(chain));
                let work = || match edit {
                    0 if !posted.is_empty() => net.retract(posted.swap_remove(choice % posted.len())).unwrap(),
                    1 => net.narrow(xs[choice], gap..=999).unwrap(),
                    2 if side == 0 => assert_ne!(net.propagate().unwrap(), Consistency::Unsatisfiable),
                    2 => {}
                    _ => posted.push(net.post(chains).unwrap()),
                };
                limits.apply(work).unwrap();
            }
        }
        for (&hurried, &calm) in xs[0].iter().zip(&xs[1]) {
            assert_eq!(networks[0].domain(hurried).unwrap(), networks[1].domain(calm).unwrap(), "seed {seed}");
        }
    }
}
