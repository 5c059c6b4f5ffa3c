//! Random models against brute force.

use std::collections::BTreeSet;
use std::rc::Rc;

use fastrand::Rng;

use crate::*;

const PRELUDE: &str = "const m[0..1, 1..3] = [[2, -1, 0], [1, 3, -2]]; var x[1..3]: -1..2; var b: bool;";
const M: [[i64; 3]; 2] = [[2, -1, 0], [1, 3, -2]];

/// The variables, and what the generators around an expression stand for.
#[derive(Clone)]
struct World {
    x: [i64; 3],
    b: bool,
    locals: Vec<i64>,
}

impl World {
    fn each(&self, range: std::ops::RangeInclusive<i64>) -> impl Iterator<Item = Self> {
        range.map(|value| Self { locals: [&self.locals[..], &[value]].concat(), ..self.clone() })
    }
}

/// An expression as it is written, and what it means.
type Meaning<T> = Rc<dyn Fn(&World) -> T>;
type Written<T> = (String, Meaning<T>);

fn written<T>(text: String, meaning: impl Fn(&World) -> T + 'static) -> Written<T> {
    (format!("({text})"), Rc::new(meaning))
}

fn integer(rng: &mut Rng, depth: u32, locals: usize) -> Written<Option<i64>> {
    if depth == 0 || rng.u8(..6) == 0 {
        let (value, index, local) = (rng.i64(-2..=3), rng.usize(..3), rng.usize(..locals.max(1)));
        return match rng.u8(..4) {
            0 => written(value.to_string(), move |_| Some(value)),
            1 if locals > 0 => written(format!("i{local}"), move |world| Some(world.locals[local])),
            _ => written(format!("x[{}]", index + 1), move |world| Some(world.x[index])),
        };
    }
    let ((p, f), (q, g)) = (integer(rng, depth - 1, locals), integer(rng, depth - 1, locals));
    let at = |index: i64| usize::try_from(index).ok();
    match rng.u8(..13) {
        0 => written(format!("{p} + {q}"), move |w| Some(f(w)? + g(w)?)),
        1 => written(format!("{p} - {q} - 1"), move |w| Some(f(w)? - g(w)? - 1)),
        2 => written(format!("{p} * -{q}"), move |w| Some(f(w)? * -g(w)?)),
        3 => written(format!("{p} / {q}"), move |w| f(w)?.checked_div(g(w)?)),
        4 => written(format!("{p} % {q}"), move |w| f(w)?.checked_rem(g(w)?)),
        5 => written(format!("abs({p}) - {q} ^ 2"), move |w| Some(f(w)?.abs() - g(w)?.pow(2))),
        6 => written(format!("max({p}, min([{q}, 1]))"), move |w| Some(f(w)?.max(g(w)?.min(1)))),
        7 => written(format!("x[{p}]"), move |w| w.x.get(at(f(w)? - 1)?).copied()),
        8 => written(format!("m[{p}, {q}]"), move |w| M.get(at(f(w)?)?)?.get(at(g(w)? - 1)?).copied()),
        9 => written(format!("[{p}, {q}][x[1]]"), move |w| [f(w), g(w)].get(at(w.x[0] - 1)?).copied()?),
        10 => {
            let (c, holds) = condition(rng, depth - 1, locals);
            written(format!("if {c} then {p} else {q}"), move |w| if holds(w) { f(w) } else { g(w) })
        }
        11 => {
            let ((body, value), (c, holds)) =
                (integer(rng, depth - 1, locals + 1), condition(rng, depth - 1, locals + 1));
            let meaning = move |w: &World| w.each(0..=2).filter(|w| holds(w)).map(|w| value(&w)).sum();
            written(format!("sum({body} for i{locals} in 0..2 where {c})"), meaning)
        }
        _ => written(format!("count(x, {p})"), move |w| Some(w.x.iter().filter(|&&x| Some(x) == f(w)).count() as i64)),
    }
}

fn comparison(rng: &mut Rng, depth: u32, locals: usize) -> Written<bool> {
    let ((p, f), (q, g)) = (integer(rng, depth, locals), integer(rng, depth, locals));
    let (text, holds): (_, fn(i64, i64) -> bool) = match rng.u8(..9) {
        0 => (format!("{p} == {q}"), |p, q| p == q),
        1 => (format!("{p} != {q}"), |p, q| p != q),
        2 => (format!("{p} < {q}"), |p, q| p < q),
        3 => (format!("{p} <= {q}"), |p, q| p <= q),
        4 => (format!("{p} > {q}"), |p, q| p > q),
        5 => (format!("{p} >= {q}"), |p, q| p >= q),
        6 => (format!("{p} in {q}..2"), |p, q| (q..=2).contains(&p)),
        7 => (format!("{p} + {q} not in {{-1, 1..2}}"), |p, q| ![-1, 1, 2].contains(&(p + q))),
        _ => (format!("all_different([{p}, {q}, 1])"), |p, q| p != q && p != 1 && q != 1),
    };
    written(text, move |w| f(w).zip(g(w)).is_some_and(|(p, q)| holds(p, q)))
}

fn condition(rng: &mut Rng, depth: u32, locals: usize) -> Written<bool> {
    if rng.u8(..10) == 0 {
        return written("b".into(), |world| world.b);
    } else if depth == 0 || rng.bool() {
        return comparison(rng, depth, locals);
    }
    let [(p, f), (q, g), (r, h)] = [(); 3].map(|()| condition(rng, depth - 1, locals));
    let [(guard, admits), (body, holds)] = [(); 2].map(|()| condition(rng, depth - 1, locals + 1));
    match rng.u8(..9) {
        0 => written(format!("{p} or {q} and not {r}"), move |w| f(w) || g(w) && !h(w)),
        1 => written(format!("{p} -> {q} -> {r}"), move |w| !f(w) || !g(w) || h(w)),
        2 => written(format!("{p} <-> {q} xor {r}"), move |w| f(w) == (g(w) ^ h(w))),
        3 => written(format!("{p} <-> {q} <-> {r}"), move |w| (f(w) == g(w)) == h(w)),
        4 => written(format!("if {p} then {q} else {r}"), move |w| if f(w) { g(w) } else { h(w) }),
        5 => written(format!("[{p}, {q}][x[2]]"), move |w| w.x[1] == 1 && f(w) || w.x[1] == 2 && g(w)),
        6 => written(format!("{p} == {q}"), move |w| f(w) == g(w)),
        7 => written(format!("forall i{locals} in 1..2 where {guard}: {body}"), move |w| {
            w.each(1..=2).all(|w| !admits(&w) || holds(&w))
        }),
        _ => written(format!("exists i{locals} in 0..2 where {guard}: {body}"), move |w| {
            w.each(0..=2).any(|w| admits(&w) && holds(&w))
        }),
    }
}

#[test]
fn random_models_have_the_solutions_of_brute_force() {
    let world = |n: i64| World { x: [n % 4 - 1, n / 4 % 4 - 1, n / 16 % 4 - 1], b: n >= 64, locals: Vec::new() };
    let mut undecided = 0;
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let (constraint, holds) = condition(rng, 1 + seed as u32 % 3, 0);
        let mut model = format!("{PRELUDE} constraint {constraint};");
        let mut worlds: Vec<World> = (0..128).map(world).filter(|world| holds(world)).collect();
        undecided += usize::from((1..128).contains(&worlds.len()));
        if rng.bool() {
            let (objective, value) = integer(rng, 2, 0);
            model += &format!(" minimize if b then {objective} else x[1];");
            let cost = |world: &World| if world.b { value(world) } else { Some(world.x[0]) };
            let best = worlds.iter().filter_map(cost).min();
            worlds.retain(|world| best.is_some() && cost(world) == best);
        }
        let is_projected = rng.bool();
        model += if is_projected { " output x[2], b;" } else { "" };
        let line = |World { x, b, .. }: &World| match is_projected {
            true => format!("x[2]={} b={b}", x[1]),
            false => format!("x={x:?} b={b}"),
        };
        let expected: BTreeSet<String> = worlds.iter().map(line).collect();
        assert_eq!(solutions(&model), Vec::from_iter(expected), "{model}");
    }
    assert!(undecided > 750, "only {undecided} models are neither trivial nor impossible");
}
