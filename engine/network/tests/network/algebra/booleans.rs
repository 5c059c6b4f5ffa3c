//! Boolean equations against their truth tables, under edits and preferences.

use fastrand::Rng;
use tenon_network::{AlgebraicBool, Comparator, Constraint, Explain, Expr, Network, Options, Var};

use super::{ORDERS, bases};
use crate::saved::{open, save};

const NAMES: [&str; 4] = ["a", "b", "c", "d"];
/// Each bit of a table is one assignment.
const TABLES: [u16; 4] = [0xAAAA, 0xCCCC, 0xF0F0, 0xFF00];

fn formula(rng: &mut Rng, vars: &[Var<AlgebraicBool>], depth: u32) -> (Expr<AlgebraicBool>, u16) {
    if depth == 0 {
        let at = rng.usize(..4);
        return if rng.bool() { (vars[at].into(), TABLES[at]) } else { (!vars[at], !TABLES[at]) };
    }
    let [(p, s), (q, t)] = [rng.u32(..depth), depth - 1].map(|depth| formula(rng, vars, depth));
    match rng.u8(..3) {
        0 => (p & q, s & t),
        1 => (p | q, s | t),
        _ => (p ^ q, s ^ t),
    }
}

fn equation(rng: &mut Rng, vars: &[Var<AlgebraicBool>]) -> (Expr<bool>, u16) {
    let [(p, s), (q, t)] = [2, 0].map(|depth| formula(rng, vars, depth));
    if rng.bool() { (p.eq(q), !(s ^ t)) } else { (p.ne(q), s ^ t) }
}

/// The assignments that satisfy a basis as it is printed.
fn table(basis: &[String]) -> u16 {
    let factor = |word: &str| match word.trim_matches(['(', ')']) {
        "true" => !0,
        "false" => 0,
        name => TABLES[NAMES.iter().position(|&known| known == name).unwrap()],
    };
    let term = |text: &str| text.split(" and ").map(factor).fold(!0, |all, x| all & x);
    basis.iter().fold(!0, |all, text| all & !text.replace("==", "xor").split(" xor ").map(term).fold(0, |s, t| s ^ t))
}

fn network(rng: &mut Rng) -> (Network, [Var<AlgebraicBool>; 4]) {
    let mut net = Network::new();
    net.set_monomial_order(ORDERS[rng.usize(..3)]);
    let vars = NAMES.map(|name| net.algebraic_bool(name).unwrap());
    (net, vars)
}

#[test]
fn edits_give_the_truth_tables_and_the_bases_of_a_fresh_network() {
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let (mut net, vars) = network(rng);
        // The tables of the alternatives of each constraint.
        let (mut posted, mut marks): (Vec<(Constraint, Vec<u16>)>, Vec<_>) = Default::default();
        for _ in 0..16 {
            match rng.u8(..8) {
                0 | 1 if !posted.is_empty() => net.retract(posted.remove(rng.usize(..posted.len())).0).unwrap(),
                2 => (net.push(), marks.push(posted.clone())).0,
                3 if let Some(earlier) = marks.pop() => posted = net.pop().map(|()| earlier).unwrap(),
                _ => {
                    let count = [1, 1, 2, 3][rng.usize(..4)];
                    let (equations, tables): (Vec<_>, _) = (0..count).map(|_| equation(rng, &vars)).unzip();
                    posted.push((net.post(Expr::any(equations)).unwrap(), tables));
                }
            }
            let expected = |is_in: &dyn Fn(&Constraint) -> bool| {
                let mut all = vec![!0_u16];
                for (_, tables) in posted.iter().filter(|entry| is_in(&entry.0)) {
                    all = all.iter().flat_map(|s| tables.iter().map(move |t| s & t)).filter(|&s| s != 0).collect();
                }
                all.sort_unstable();
                all.dedup();
                all
            };
            let answer = net.solve_with(&Options::new().all().explain(Explain::Minimal)).unwrap();
            let mut found: Vec<u16> = answer.solutions().iter().map(|solution| table(solution.basis())).collect();
            found.sort_unstable();
            assert_eq!(found, expected(&|_| true), "seed {seed}");
            for solution in answer.solutions() {
                let rows = table(solution.basis());
                let unique = TABLES.map(|x| (rows & x == 0 || rows & !x == 0).then_some(rows & x != 0));
                assert_eq!(vars.map(|var| solution.get(var).unwrap()), unique, "seed {seed}");
            }
            if let Some(conflict) = answer.conflict().map(|conflict| conflict.constraints()) {
                assert!(expected(&|c| conflict.contains(c)).is_empty(), "seed {seed}");
                assert!(conflict.iter().all(|out| !expected(&|c| c != out && conflict.contains(c)).is_empty()));
            }
        }
        assert_eq!(bases(&mut open(save(&net).unwrap()).unwrap()), bases(&mut net), "seed {seed}");
    }
}

#[test]
fn preferences_agree_with_trying_every_subset() {
    for seed in 0..120 {
        let rng = &mut Rng::with_seed(seed);
        let (mut net, vars) = network(rng);
        let is_weighted = seed % 2 == 0;
        net.set_comparator(if is_weighted { Comparator::Weighted } else { Comparator::Superset });
        let (required, hard) = equation(rng, &vars);
        net.post(required).unwrap();
        let wish = |_| {
            let ((condition, rows), level, weight) = (equation(rng, &vars), rng.u32(..2), rng.u64(1..4));
            (net.prefer_weighted("", level, weight, condition).unwrap(), level, weight, rows)
        };
        let wishes: Vec<_> = (0..6).map(wish).collect();
        let members = |set: u32| wishes.iter().enumerate().filter(move |(at, _)| set >> at & 1 == 1).map(|x| x.1);
        let rows = |set| members(set).fold(hard, |all, wish| all & wish.3);
        let levels = [0, 1].map(|level| (0..6).filter(|&at| wishes[at].1 == level).map(|at| 1 << at).sum::<u32>());
        let weights = |set: u32| levels.map(|level| members(set & level).map(|wish| wish.2).sum::<u64>());
        let beats = |s: u32, t: u32| match levels.iter().find(|&level| (s ^ t) & level != 0) {
            _ if is_weighted => weights(s) > weights(t),
            level => level.is_some_and(|level| t & !s & level == 0),
        };
        let sets: Vec<u32> = (0..64).filter(|&set| rows(set) != 0).collect();
        let best = sets.iter().filter(|&&t| !sets.iter().any(|&s| beats(s, t)));
        let mut expected: Vec<(u16, Vec<_>)> =
            best.map(|&set| (rows(set), members(!set).map(|wish| wish.0).collect())).collect();
        expected.sort();
        let answer = net.solve_with(&Options::new().all().presolve(rng.bool())).unwrap();
        let mut found: Vec<_> = answer.solutions().iter().map(|x| (table(x.basis()), x.violated().to_vec())).collect();
        found.sort();
        assert_eq!(found, expected, "seed {seed}");
    }
}
