//! Random generic conditions, each with a meaning that is worked out apart from the network.

use std::rc::Rc;

use fastrand::Rng;
use tenon_network::{Attribute, Component, Expr, Instance, Port, Var};

/// A plain variable, and for each of two types its instances: an attribute, and a port into the first type or 0.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct World(pub i64, pub [Vec<[i64; 2]>; 2]);

/// It takes the indices of the bound instances, the outermost first.
pub type Meaning<T> = Rc<dyn Fn(&World, &[i64]) -> T>;

type Integer = (Expr<i64>, Meaning<Option<i64>>);

pub struct Generator {
    pub rng: Rng,
    pub plain: Var<i64>,
    pub types: [(Component, Attribute<i64>, Option<Port>); 2],
    pub may_index: bool,
    pub bound: Vec<(usize, Instance)>,
}

fn each<T>(world: &World, bound: &[i64], kind: usize, body: impl Fn(&[i64]) -> T) -> Vec<T> {
    (1..=world.1[kind].len() as i64).map(|index| body(&[bound, &[index]].concat())).collect()
}

impl Generator {
    fn instance(&mut self) -> Option<(usize, Instance, Meaning<Option<i64>>)> {
        let (kind, instance, meaning): (_, _, Meaning<_>) = if self.may_index && self.rng.u8(..4) == 0 {
            let (kind, index) = (self.rng.usize(..2), self.rng.i64(0..=3));
            let meaning = move |w: &World, _: &[i64]| (1..=w.1[kind].len() as i64).contains(&index).then_some(index);
            (kind, self.types[kind].0.at(index), Rc::new(meaning))
        } else {
            let at = self.rng.choice(0..self.bound.len())?;
            (self.bound[at].0, self.bound[at].1.clone(), Rc::new(move |_, bound| Some(bound[at])))
        };
        Some(match self.types[kind].2.filter(|_| self.rng.bool()) {
            Some(port) => {
                (0, instance.follow(port), Rc::new(move |w, b| Some(w.1[kind][meaning(w, b)? as usize - 1][1])))
            }
            None => (kind, instance, meaning),
        })
    }

    pub fn integer(&mut self, depth: u32) -> (Expr<i64>, Meaning<Option<i64>>) {
        let (kind, choice) = (self.rng.usize(..2), self.rng.u8(..if depth == 0 { 7 } else { 12 }));
        match choice {
            0 => (self.plain.into(), Rc::new(|w, _| Some(w.0))),
            1 => (self.types[kind].0.count(), Rc::new(move |w, _| Some(w.1[kind].len() as i64))),
            2..=5 if let Some((kind, instance, meaning)) = self.instance() => {
                if self.may_index && choice == 2 {
                    return (instance.index(), meaning);
                }
                if choice == 3 {
                    // An array with an entry for each of some values, which is undefined for the others.
                    let (keys, x) = ([(); 2].map(|()| self.rng.i64(-1..=2)), instance.get(self.types[kind].1));
                    let position = Expr::weighted_sum((1..).zip(keys).map(|(at, key)| (at, x.eq(key).to_int())));
                    let entry = move |x: i64| keys.iter().position(|&key| key == x).filter(|_| keys[0] != keys[1]);
                    let meaning =
                        move |w: &World, b: &[i64]| Some([3, -1][entry(w.1[kind][meaning(w, b)? as usize - 1][0])?]);
                    return (Expr::element(position, [3, -1]), Rc::new(meaning));
                }
                (instance.get(self.types[kind].1), Rc::new(move |w, b| Some(w.1[kind][meaning(w, b)? as usize - 1][0])))
            }
            7 => {
                let ((x, f), (y, g)) = (self.integer(depth - 1), self.integer(depth - 1));
                if self.rng.bool() {
                    (x - y, Rc::new(move |w, b| Some(f(w, b)? - g(w, b)?)))
                } else {
                    (x / y, Rc::new(move |w, b| f(w, b)?.checked_div(g(w, b)?)))
                }
            }
            8.. => self.fold(kind, choice - 8, depth - 1),
            _ => {
                let value = self.rng.i64(0..=3);
                (value.into(), Rc::new(move |_, _| Some(value)))
            }
        }
    }

    fn fold(&mut self, kind: usize, choice: u8, depth: u32) -> (Expr<i64>, Meaning<Option<i64>>) {
        let (binder, is_min) = (self.types[kind].0.bind(), self.rng.bool());
        let (owner, own) = (self.bound.iter().position(|bound| bound.0 == 0), self.bound.len());
        self.bound.push((kind, binder.instance()));
        let (mut filter, mut passes) = if self.rng.bool() {
            self.condition(depth)
        } else {
            (true.into(), Rc::new(|_: &World, _: &[i64]| true) as Meaning<bool>)
        };
        if let Some((owner, port)) = owner.zip(self.types[kind].2).filter(|_| self.rng.u8(..4) > 0) {
            filter = filter & binder.instance().follow(port).eq(&self.bound[owner].1);
            passes = Rc::new(move |w, b| passes(w, b) && w.1[kind][b[own] as usize - 1][1] == b[owner]);
        }
        let (value, worth) = if choice == 0 {
            (1.into(), Rc::new(|_: &World, _: &[i64]| Some(1i64)) as Meaning<_>)
        } else {
            self.integer(depth)
        };
        self.bound.pop();
        let values = move |w: &World, b: &[i64]| -> Option<Vec<i64>> {
            each(w, b, kind, |b| passes(w, b).then(|| worth(w, b))).into_iter().flatten().collect()
        };
        match choice {
            3 if is_min => (binder.min(filter, value), Rc::new(move |w, b| values(w, b)?.into_iter().min())),
            3 => (binder.max(filter, value), Rc::new(move |w, b| values(w, b)?.into_iter().max())),
            _ => (binder.sum(filter, value), Rc::new(move |w, b| Some(values(w, b)?.into_iter().sum()))),
        }
    }

    /// That each instance of the first type meets a linear comparison on what points at it.
    pub fn capacity(&mut self) -> (Expr<bool>, Meaning<bool>) {
        let (binder, kind, choice) = (self.types[0].0.bind(), self.rng.usize(..2), self.rng.u8(..2));
        self.bound.push((0, binder.instance()));
        let (left, right) = (self.fold(kind, choice, 0), self.integer(0));
        self.bound.pop();
        let (body, holds) = self.comparison(left, right);
        (binder.all(body), Rc::new(move |w, b| !each(w, b, 0, |b| holds(w, b)).contains(&false)))
    }

    /// A linear comparison of two counts or sums.
    pub fn ratio(&mut self) -> (Expr<bool>, Meaning<bool>) {
        let [left, right] = [(); 2].map(|()| {
            let (kind, choice) = (self.rng.usize(..2), self.rng.u8(..2));
            self.fold(kind, choice, 0)
        });
        self.comparison(left, right)
    }

    /// A multiple of one integer against the other plus a constant.
    fn comparison(&mut self, (x, f): Integer, (y, g): Integer) -> (Expr<bool>, Meaning<bool>) {
        let (weight, shift, choice) = (self.rng.i64(-2..=2), self.rng.i64(-2..=2), self.rng.usize(..5));
        let (x, y) = (x * weight, y + shift);
        let test = move |x: i64, y: i64| [x == y, x < y, x <= y, x > y, x >= y][choice];
        (
            [x.eq(&y), x.lt(&y), x.le(&y), x.gt(&y), x.ge(&y)][choice].clone(),
            Rc::new(move |w, b| f(w, b).zip(g(w, b)).is_some_and(|(x, y)| test(x * weight, y + shift))),
        )
    }

    pub fn condition(&mut self, depth: u32) -> (Expr<bool>, Meaning<bool>) {
        match self.rng.u8(..if depth == 0 { 3 } else { 10 }) {
            0 if let Some((a, x, f)) = self.instance() => {
                let (_, y, g) = self.instance().filter(|other| other.0 == a).unwrap_or((a, x.clone(), f.clone()));
                let is_same = self.rng.bool();
                let meaning =
                    move |w: &World, b: &[i64]| f(w, b).zip(g(w, b)).is_some_and(|(x, y)| (x == y) == is_same);
                (if is_same { x.eq(&y) } else { x.ne(&y) }, Rc::new(meaning))
            }
            4 => {
                let (p, f) = self.condition(depth - 1);
                (!p, Rc::new(move |w, b| !f(w, b)))
            }
            5 => {
                let ((p, f), (q, g)) = (self.condition(depth - 1), self.condition(depth - 1));
                match self.rng.u8(..3) {
                    0 => (p & q, Rc::new(move |w, b| f(w, b) && g(w, b))),
                    1 => (p.implies(q), Rc::new(move |w, b| !f(w, b) || g(w, b))),
                    _ => (p ^ q, Rc::new(move |w, b| f(w, b) != g(w, b))),
                }
            }
            6.. => {
                let (kind, is_all) = (self.rng.usize(..2), self.rng.bool());
                let binder = self.types[kind].0.bind();
                self.bound.push((kind, binder.instance()));
                let (p, f) = self.condition(depth - 1);
                self.bound.pop();
                let meaning = move |w: &World, b: &[i64]| each(w, b, kind, |b| f(w, b)).contains(&!is_all) != is_all;
                (if is_all { binder.all(p) } else { binder.any(p) }, Rc::new(meaning))
            }
            _ => {
                let ((x, f), (y, g), choice) = (self.integer(depth), self.integer(0), self.rng.usize(..4));
                let test = move |(x, y): (i64, i64)| [x == y, x != y, x <= y, x > y][choice];
                (
                    [x.eq(&y), x.ne(&y), x.le(&y), x.gt(&y)][choice].clone(),
                    Rc::new(move |w, b| f(w, b).zip(g(w, b)).is_some_and(test)),
                )
            }
        }
    }
}
