//! Conflicts, `why`, possible values, assumptions, undoing and the change feed.

use std::time::Duration;

use fastrand::Rng;
use tenon_network::*;

use crate::hard::pigeons;

const SIZE: i64 = 4;

struct Problem {
    net: Network,
    xs: Vec<Var<i64>>,
    posted: Vec<(Constraint, Condition)>,
}

/// `xs[a] + offset` compares with `xs[b]` in one of three ways.
#[derive(Clone, Copy, Debug)]
struct Condition(usize, i64, u8, usize);

impl Condition {
    fn random(rng: &mut Rng) -> Self {
        let a = rng.usize(..4);
        Self(a, rng.i64(-1..=1), rng.u8(..6), (a + rng.usize(1..4)) % 4)
    }

    fn expr(self, xs: &[Var<i64>]) -> Expr<bool> {
        let (left, right) = (xs[self.0] + self.1, xs[self.3]);
        [left.eq(right), left.le(right), left.le(right)]
            .get(usize::from(self.2))
            .cloned()
            .unwrap_or_else(|| left.ne(right))
    }

    fn holds(self, values: [i64; 4]) -> bool {
        let (left, right) = (values[self.0] + self.1, values[self.3]);
        [left == right, left <= right, left <= right].get(usize::from(self.2)).copied().unwrap_or(left != right)
    }
}

fn solutions(conditions: &[Condition]) -> Vec<[i64; 4]> {
    let all = (0..SIZE.pow(4)).map(|code| [0, 1, 2, 3].map(|digit| code / SIZE.pow(digit) % SIZE));
    all.filter(|&values| conditions.iter().all(|condition| condition.holds(values))).collect()
}

impl Problem {
    fn random(rng: &mut Rng, count: usize) -> Self {
        let mut net = Network::new();
        let xs: Vec<Var<i64>> = (0..4).map(|_| net.int("", 0..=SIZE - 1).unwrap()).collect();
        let conditions = std::iter::repeat_with(|| Condition::random(rng)).take(count);
        let posted = conditions.map(|condition| (net.post(condition.expr(&xs)).unwrap(), condition)).collect();
        Self { net, xs, posted }
    }

    fn conditions(&self, chosen: impl Fn(&Constraint) -> bool) -> Vec<Condition> {
        self.posted.iter().filter(|entry| chosen(&entry.0)).map(|entry| entry.1).collect()
    }
}

#[test]
fn conflicts_are_unsatisfiable_and_minimal_with_their_assumptions() {
    let mut explained = 0;
    for seed in 0..200 {
        let mut rng = Rng::with_seed(seed);
        let mut problem = Problem::random(&mut rng, 10);
        let assumed = [(); 2].map(|()| Condition::random(&mut rng));
        let options = Options::new().explain(Explain::Quick).presolve(rng.bool());
        let options = assumed.iter().fold(options, |options, condition| options.assume(condition.expr(&problem.xs)));
        let answer = problem.net.solve_with(&options).unwrap();
        let stated = problem.conditions(|_| true);
        assert_eq!(answer.conflict().is_some(), solutions(&[&stated[..], &assumed].concat()).is_empty(), "seed {seed}");
        assert_eq!(problem.net.count(&Options::new()).unwrap().count(), solutions(&stated).len() as u64, "seed {seed}");

        let Some(conflict) = answer.conflict() else { continue };
        let mut members = problem.conditions(|handle| conflict.constraints().contains(handle));
        members.extend(conflict.assumptions().iter().map(|&index| assumed[index]));
        assert!(conflict.is_minimal() && solutions(&members).is_empty(), "seed {seed}");
        for skipped in 0..members.len() {
            assert!(!solutions(&[&members[..skipped], &members[skipped + 1..]].concat()).is_empty(), "seed {seed}");
        }
        explained += 1;
    }
    assert!(explained > 50);
}

#[test]
fn a_clique_among_other_edges_is_the_conflict() {
    let mut net = Network::new();
    let xs: Vec<Var<i64>> = (0..30).map(|_| net.int("", 1..=11).unwrap()).collect();
    let pairs = (0..30).flat_map(|i| (0..i).map(move |j| (i, j))).filter(|&(i, j)| i < 12 || i - j < 3);
    let edges: Vec<Constraint> = pairs.map(|(i, j)| net.post(xs[i].ne(xs[j])).unwrap()).collect();
    let answer = net.solve_with(&Options::new().presolve(true).explain(Explain::Minimal)).unwrap();
    assert_eq!(answer.conflict().map(|found| (found.constraints(), found.is_minimal())), Some((&edges[..66], true)));
}

#[test]
fn a_conflict_that_is_cut_short_says_so() {
    let mut net = Network::new();
    let apart = pigeons(&mut net, 8);
    let answer = net.solve_with(&Options::new().explain(Explain::Quick)).unwrap();
    assert_eq!(answer.conflict().map(|found| (found.constraints(), found.is_minimal())), Some((&apart[..], false)));
}

#[test]
fn a_conflict_that_only_the_range_of_integers_causes_is_an_error() {
    let mut net = Network::new();
    let [x, y] = ["x", "y"].map(|name| net.int(name, MIN_INT..=MAX_INT).unwrap());
    net.post(x.eq(3_000_000_000) & y.eq(x * x)).unwrap();
    let options = Options::new().explain(Explain::Minimal);
    assert!(net.solve_with(&options).unwrap_err().to_string().contains("`y`"));

    let mut net = Network::new();
    let [x, y] = ["x", "y"].map(|name| net.int(name, MIN_INT..=MAX_INT).unwrap());
    net.post(y.eq(x * x) & y.lt(0)).unwrap();
    assert_eq!(net.solve_with(&options).unwrap().status(), Status::Unsatisfiable);
}

#[test]
fn why_gives_what_forces_a_claim_or_a_counter_example() {
    let mut net = Network::new();
    let [x, y, z] = [(); 3].map(|()| net.int("", 1..=9).unwrap());
    let [first, _, second] = [x.lt(y), z.ne(5), y.lt(z)].map(|condition| net.post(condition).unwrap());
    assert_eq!(net.why(z.ne(2), &Options::new()).unwrap().conflict().unwrap().constraints(), [first, second]);
    assert_eq!(net.why(z.ne(3), &Options::new()).unwrap().solution().unwrap().get(z).unwrap(), 3);
}

#[test]
fn possible_values_are_those_of_the_solutions() {
    for seed in 0..40 {
        let (mut rng, mut net) = (Rng::with_seed(seed), Network::new());
        let (x, y) = (net.int("x", 0..=600).unwrap(), net.int("y", [rng.i64(0..9), 20, rng.i64(30..60)]).unwrap());
        let (hole, step, gap) = (rng.i64(0..600), rng.i64(2..300), rng.i64(0..400));
        net.post((x + gap).ge(y * 10) & x.ne(hole) & ((x % step).ne(1) | y.eq(20)) & x.le(y * 11 + 100)).unwrap();
        let ys = net.declared(y).unwrap();
        let holds = |x: i64, y: i64| x + gap >= y * 10 && x != hole && (x % step != 1 || y == 20) && x <= y * 11 + 100;
        let expected: IntSet = (0..=600).filter(|&x| ys.iter().any(|y| holds(x, y))).collect();
        let possible = net.possible_values(x, &Options::new()).unwrap();
        assert_eq!((possible.values(), possible.is_complete()), (&expected, true), "seed {seed}");
    }
}

#[test]
fn possible_values_of_a_huge_domain_come_as_runs() {
    let mut net = Network::new();
    let [a, x, b] = [(); 3].map(|()| net.int("", 0..=1 << 40).unwrap());
    net.post((a + 3).le(x) & (x + 5).le(b) & (x.le(100) | x.ge(1000))).unwrap();
    let possible = net.possible_values(x, &Options::new().time_limit(Duration::from_secs(60))).unwrap();
    assert_eq!(possible.values().ranges(), [(3, 100), (1000, (1 << 40) - 5)]);
}

#[test]
fn pop_and_a_failed_transaction_undo_every_kind_of_edit() {
    for seed in 0..100 {
        let mut rng = Rng::with_seed(seed);
        let Problem { mut net, xs, posted } = Problem::random(&mut rng, 4);
        net.maximize(xs[0] + xs[1]).unwrap();
        let state = |net: &mut Network| {
            let domains: Vec<IntSet> = xs.iter().map(|&x| net.declared(x).unwrap()).collect();
            (
                net.variables(),
                net.constraints(),
                domains,
                net.count(&Options::new()).unwrap().count(),
                net.solve().unwrap().objective(),
            )
        };
        let before = state(&mut net);
        let mut scramble = |net: &mut Network| {
            for _ in 0..12 {
                let x = xs[rng.usize(..4)];
                // Edits of what is already gone fail, and change nothing.
                _ = match rng.u8(..7) {
                    0 => net.remove(x),
                    1 => net.widen(x, [7]),
                    2 => net.narrow(x, 1..=2),
                    3 => net.retract(posted[rng.usize(..4)].0),
                    4 => net.int("fresh", 0..=1).and_then(|fresh| net.post(fresh.lt(x))).map(drop),
                    5 => net.minimize(x),
                    _ => net.solve().map(drop),
                };
            }
        };
        net.push();
        scramble(&mut net);
        net.push();
        scramble(&mut net);
        net.pop().and_then(|()| net.pop()).unwrap();
        assert!(matches!(net.pop(), Err(Error::NothingToPop)));
        assert_eq!(state(&mut net), before, "seed {seed}");
        let failed = net.transaction(|net| {
            scramble(net);
            Err::<(), _>("no")
        });
        assert_eq!((failed, state(&mut net)), (Err("no"), before), "seed {seed}");
    }
}

#[test]
fn the_feed_lists_exactly_the_domains_that_differ() {
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let Problem { mut net, mut xs, mut posted } = Problem::random(&mut rng, 2);
        let mut known = vec![IntSet::from(0..=SIZE - 1); 4];
        for step in 0..30 {
            let (at, condition) = (rng.usize(..4), Condition::random(&mut rng));
            match rng.u8(..8) {
                _ if step == 0 => {}
                0 => net.widen(xs[at], [rng.i64(0..6)]).unwrap(),
                1 => {
                    net.remove(xs[at]).unwrap();
                    known[at] = (0..=rng.i64(0..4)).into();
                    xs[at] = net.int("", known[at].clone()).unwrap();
                }
                2 => _ = net.solve().unwrap(),
                3..=5 if !posted.is_empty() => _ = net.retract(posted.swap_remove(rng.usize(..posted.len())).0),
                _ => posted.push((net.post(condition.expr(&xs)).unwrap(), condition)),
            }
            let (changed, mut expected) = (net.changed().unwrap(), Vec::new());
            for (&x, known) in xs.iter().zip(&mut known) {
                let domain = net.domain(x).unwrap();
                if !domain.is_empty() && std::mem::replace(known, domain.clone()) != domain {
                    expected.push(AnyVar::from(x));
                }
            }
            expected.sort();
            assert_eq!(changed, expected, "seed {seed}");
        }
    }
}
