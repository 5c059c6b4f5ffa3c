//! Equations over a grid of integer roots, against trying each point.

use fastrand::Rng;
use tenon_network::{Comparator, Network, Options, Real, Status};

use super::{ORDERS, bases, numbers};
use crate::saved::{open, save};

#[test]
fn values_and_preferences_agree_with_the_roots() {
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let mut net = Network::new();
        net.set_monomial_order(ORDERS[seed as usize % 3]);
        let [x, y] = numbers(&mut net, ["x", "y"]);
        // One root is double, so that not all that follows is in the ideal.
        net.post((x.pow(2) * (x - 1) * (x + 1)).eq(0) & y.pow(3).eq(y)).unwrap();
        let mut curve = || {
            let [a, b, c, d] = [(); 4].map(|()| rng.i64(-1..=1));
            let on = |&at: &i64| a * (at / 3 - 1) * (at % 3 - 1) + b * (at / 3 - 1) + c * (at % 3 - 1) == d;
            ((x * y * a + x * b + y * c).eq(d), (0..9).filter(on).map(|at| 1 << at).sum::<u32>())
        };
        let curves = [(); 5].map(|()| curve());

        net.push();
        let mut roots = 511;
        for (equation, points) in &curves[..3] {
            net.post(equation).unwrap();
            roots &= points;
            let answer = net.solve().unwrap();
            assert_eq!(answer.status() == Status::Unsatisfiable, roots == 0, "seed {seed}");
            for (solution, (var, step)) in answer.solution().into_iter().flat_map(|s| [(s, (x, 3)), (s, (y, 1))]) {
                let values: Vec<i64> = (0..9).filter(|at| roots >> at & 1 == 1).map(|at| at / step % 3 - 1).collect();
                let unique = values.iter().all(|&value| value == values[0]).then(|| Real::from(values[0]));
                assert_eq!(solution.get(var).unwrap(), unique, "seed {seed}");
            }
        }
        net.pop().unwrap();

        let wishes = curves.each_ref().map(|curve| net.prefer("", 0, &curve.0).unwrap());
        let kept_at = |at: u32| (0..5).filter(|&i| curves[i].1 >> at & 1 == 1).map(|i| 1 << i).sum::<u32>();
        for comparator in [Comparator::Superset, Comparator::Weighted] {
            net.set_comparator(comparator);
            let beats =
                |s: u32, t: u32| s.count_ones() > t.count_ones() && (comparator == Comparator::Weighted || s & t == t);
            let mut expected: Vec<u32> =
                (0..9).map(kept_at).filter(|&t| (0..9).all(|at| !beats(kept_at(at), t))).collect();
            expected.sort_unstable();
            expected.dedup();
            let kept = |lost: &[_]| (0..5).filter(|&i| !lost.contains(&wishes[i])).map(|i| 1 << i).sum::<u32>();
            let answer = net.solve_with(&Options::new().all()).unwrap();
            let mut found: Vec<u32> = answer.solutions().iter().map(|solution| kept(solution.violated())).collect();
            found.sort_unstable();
            assert_eq!(found, expected, "seed {seed}");
        }
        assert_eq!(bases(&mut open(save(&net).unwrap()).unwrap()), bases(&mut net), "seed {seed}");
    }
}
