//! Searches that are paused, split and passed between searchers at random, against plain ones.

use std::ops::ControlFlow;
use std::sync::Arc;

use fastrand::Rng;
use tenon_network::splitting::{Collector, Delegate, Outcome, Part, Problem, Progress, Searcher, delegated};
use tenon_network::{AnyVar, Cancel, Network, Options, Result, Strategy, Value};

#[derive(Debug)]
struct Juggler(u64);

impl Delegate for Juggler {
    fn search(&self, problem: Problem, collector: &mut Collector<'_>) -> Result<Outcome> {
        let (mut rng, mut parts) = (Rng::with_seed(self.0), vec![Part::default()]);
        let mut searchers = [(); 2].map(|()| Searcher::new(&problem, &[], &Cancel::new()).unwrap());
        while !parts.is_empty() && !collector.is_done() {
            let (mut part, searcher) = (parts.swap_remove(rng.usize(..parts.len())), &mut searchers[rng.usize(..2)]);
            collector.bound().into_iter().for_each(|bound| searcher.tighten(bound));
            if rng.u8(..3) == 0 {
                parts.extend(searcher.split(&mut part)?);
            }
            // The kernel looks at the flag after a fixed amount of work, so this stops it at an arbitrary place.
            let pause = Cancel::new();
            if rng.u8(..8) > 0 {
                pause.trigger();
            }
            if searcher.search(&mut part, &pause)? != Progress::Exhausted {
                parts.push(part);
            }
            let finds = searcher.finds();
            finds.take().into_iter().chain(finds.better_than(None)).try_for_each(|row| collector.take(row))?;
        }
        Ok(Outcome { is_complete: parts.is_empty(), ..Outcome::default() })
    }

    fn declined(&self, obstacle: &str) {
        panic!("it has {obstacle}");
    }
}

fn random_network(rng: &mut Rng) -> Result<(Network, Vec<AnyVar>)> {
    let mut net = Network::new();
    let top = rng.i64(2..5);
    let xs = (0..7).map(|_| net.int("", -1..=top)).collect::<Result<Vec<_>>>()?;
    let mut all: Vec<AnyVar> = xs.iter().map(Into::into).collect();
    for _ in 0..rng.usize(4..16) {
        let ([x, y, z], value) = ([(); 3].map(|()| xs[rng.usize(..xs.len())]), rng.i64(0..top));
        let condition = match rng.u8(..6) {
            0 => (x + y).eq(value),
            1 => (x + y + z).le(2 * value),
            2 => x.lt(y) | z.eq(value),
            3 => {
                let flag = net.bool("")?;
                all.push(flag.into());
                flag.eq(if rng.bool() { x.le(value) } else { x.ne(value) })
            }
            _ => x.ne(y) | x.eq(z + 1),
        };
        net.post(condition)?;
    }
    if rng.u8(..4) == 0 {
        net.maximize(xs[0] * xs[1] - xs[2] + xs[3])?;
    }
    all.retain(|_| rng.u8(..4) > 0);
    Ok((net, all))
}

#[test]
fn parts_add_up_to_the_whole() -> Result<()> {
    for seed in 0..150 {
        let mut rng = Rng::with_seed(seed);
        let (mut net, outputs) = random_network(&mut rng)?;
        let strategy = [Strategy::Learning, Strategy::WeightedDegree][rng.usize(..2)];
        let options = Options::new().all().presolve(true).outputs(outputs.clone()).strategy(strategy);
        let [plain, split] = [options.clone(), delegated(options, Arc::new(Juggler(seed)))].map(|options| {
            let mut rows: Vec<Vec<Value>> = Vec::new();
            let answer = net.for_each_solution(&options, |solution| {
                let row = outputs.iter().map(|&output| solution.value(output).unwrap());
                rows.extend(solution.objective().is_none().then(|| row.collect()));
                ControlFlow::Continue(())
            });
            rows.sort();
            answer.map(|answer| (answer.status(), answer.is_complete(), answer.objective(), rows)).unwrap()
        });
        assert!(plain == split, "seed {seed}");
    }
    Ok(())
}
