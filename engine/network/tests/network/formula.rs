//! Random conditions, each as an expression and as a plain function.

use std::collections::HashSet;
use std::rc::Rc;

use fastrand::Rng;
use tenon_network::{Expr, Failure, IntSet, Procedure, Scope, Var, forbidden, procedure, table};

/// Values and handles are both indexed by the variable's place in the test.
type Build<T> = Rc<dyn Fn(&[Option<Var<i64>>]) -> Expr<T>>;
/// Gives nothing where an integer is undefined. A condition always has a value.
type Evaluate<T> = Rc<dyn Fn(&[i64]) -> Option<T>>;

#[derive(Clone)]
pub struct Formula<T> {
    pub build: Build<T>,
    pub evaluate: Evaluate<T>,
    pub text: String,
}

fn leaf<T>(
    text: String,
    build: impl Fn(&[Option<Var<i64>>]) -> Expr<T> + 'static,
    evaluate: impl Fn(&[i64]) -> Option<T> + 'static,
) -> Formula<T> {
    Formula { build: Rc::new(build), evaluate: Rc::new(evaluate), text }
}

fn binary<A: 'static, T>(
    operands: (Formula<A>, Formula<A>),
    name: &str,
    build: impl Fn(Expr<A>, Expr<A>) -> Expr<T> + 'static,
    evaluate: impl Fn(A, A) -> T + 'static,
) -> Formula<T> {
    partial(operands, name, build, move |a, b| Some(evaluate(a, b)))
}

fn partial<A: 'static, T>(
    (a, b): (Formula<A>, Formula<A>),
    name: &str,
    build: impl Fn(Expr<A>, Expr<A>) -> Expr<T> + 'static,
    evaluate: impl Fn(A, A) -> Option<T> + 'static,
) -> Formula<T> {
    let text = format!("({} {name} {})", a.text, b.text);
    leaf(
        text,
        move |xs| build((a.build)(xs), (b.build)(xs)),
        move |values| evaluate((a.evaluate)(values)?, (b.evaluate)(values)?),
    )
}

fn power(base: i64, exponent: i64) -> Option<i64> {
    let value = base.pow(exponent.unsigned_abs() as u32);
    if exponent < 0 { 1i64.checked_div(value) } else { Some(value) }
}

fn element<T: Clone + 'static>(index: Formula<i64>, entries: Vec<Formula<T>>) -> Formula<T> {
    let text = format!("{:?}[{}]", entries.iter().map(|entry| &entry.text).collect::<Vec<_>>(), index.text);
    let copies = entries.clone();
    leaf(
        text,
        move |xs| Expr::element((index.build)(xs), entries.iter().map(|entry| (entry.build)(xs))),
        move |values| (copies.get(usize::try_from((index.evaluate)(values)? - 1).ok()?)?.evaluate)(values),
    )
}

fn if_else<T: 'static>(test: Formula<bool>, (a, b): (Formula<T>, Formula<T>)) -> Formula<T> {
    leaf(
        format!("(if {} then {} else {})", test.text, a.text, b.text),
        move |xs| (test.build)(xs).if_else((a.build)(xs), (b.build)(xs)),
        move |values| if (test.evaluate)(values)? { (a.evaluate)(values) } else { (b.evaluate)(values) },
    )
}

/// The two values have an even sum. It explains nothing.
struct SameParity;

impl Procedure for SameParity {
    fn narrow(&self, scope: &mut Scope<'_, '_>) -> Result<(), Failure> {
        for (from, to) in [(0, 1), (1, 0)] {
            let parities: IntSet = scope.domain(from).iter().map(|value| value & 1).collect();
            scope
                .domain(to)
                .iter()
                .filter(|value| !parities.contains(value & 1))
                .try_for_each(|value| scope.remove(to, value))?;
        }
        Ok(())
    }
}

/// Draws formulas over `places`, and notes which it has used.
pub struct Generator<'a> {
    pub rng: &'a mut Rng,
    pub places: &'a [usize],
    pub used: Vec<usize>,
}

impl Generator<'_> {
    fn place(&mut self) -> usize {
        self.used.push(*self.rng.choice(self.places).unwrap());
        self.used[self.used.len() - 1]
    }

    fn integers(&mut self, depth: u32) -> (Formula<i64>, Formula<i64>) {
        (self.integer(depth), self.integer(depth))
    }

    pub fn integer(&mut self, depth: u32) -> Formula<i64> {
        let constant = self.rng.i64(-2..=4);
        match self.rng.u8(..if depth == 0 { 4 } else { 18 }) {
            0 => leaf(constant.to_string(), move |_| constant.into(), move |_| Some(constant)),
            1..=3 => {
                let place = self.place();
                leaf(format!("x{place}"), move |xs| xs[place].unwrap().into(), move |values| Some(values[place]))
            }
            4 => binary(self.integers(depth - 1), "+", |a, b| a + b, |a, b| a + b),
            5 => binary(self.integers(depth - 1), "-", |a, b| a - b, |a, b| a - b),
            6 => binary(
                self.integers(depth - 1),
                &format!("+ {constant} *"),
                move |a, b| a + b * constant,
                move |a, b| a + b * constant,
            ),
            7 => binary(self.integers(depth - 1), "twice, less", |a, b| &a + &a - b, |a, b| a + a - b),
            8 => binary(self.integers(depth - 1), "*", |a, b| a * b, |a, b| a * b),
            9 => partial(self.integers(depth - 1), "/", |a, b| a / b, i64::checked_div),
            10 => partial(self.integers(depth - 1), "%", |a, b| a % b, i64::checked_rem),
            11 => partial(self.integers(0), "small power", |a, b| a.pow(b % 5) % 7, |a, b| Some(power(a, b % 5)? % 7)),
            12 => binary(self.integers(depth - 1), "distance", |a, b| (a - b).abs(), |a, b| (a - b).abs()),
            13 if constant > 0 => binary(self.integers(depth - 1), "min", |a, b| Expr::min([a, b]), i64::min),
            13 => binary(self.integers(depth - 1), "max", |a, b| Expr::max([a, b]), i64::max),
            14 => element(self.integer(depth - 1), (0..self.rng.u8(..5)).map(|_| self.integer(depth - 1)).collect()),
            15 => if_else(self.condition(depth - 1), self.integers(depth - 1)),
            16 => binary(
                self.integers(0),
                "occurs",
                |a, b| Expr::count([&a, &(3 - &a)], b),
                |a, b| i64::from(a == b) + i64::from(3 - a == b),
            ),
            _ => binary(
                self.conditions(depth - 1),
                "count",
                |a, b| a.to_int() + b.to_int(),
                |a, b| i64::from(a) + i64::from(b),
            ),
        }
    }

    fn conditions(&mut self, depth: u32) -> (Formula<bool>, Formula<bool>) {
        (self.condition(depth), self.condition(depth))
    }

    pub fn condition(&mut self, depth: u32) -> Formula<bool> {
        let formula = self.partial_condition(depth);
        let evaluate = formula.evaluate;
        Formula { evaluate: Rc::new(move |values| evaluate(values).or(Some(false))), ..formula }
    }

    fn partial_condition(&mut self, depth: u32) -> Formula<bool> {
        let below = depth.saturating_sub(1);
        match self.rng.u8(..if depth == 0 { 9 } else { 18 }) {
            0 => binary(self.integers(depth), "==", |a, b| a.eq(b), |a, b| a == b),
            1 | 2 => binary(self.integers(below), "!=", |a, b| a.ne(b), |a, b| a != b),
            3 => binary(self.integers(depth), "<=", |a, b| a.le(b), |a, b| a <= b),
            4 => binary(self.integers(depth), ">", |a, b| a.gt(b), |a, b| a > b),
            5 => {
                let set: IntSet = (0..6).map(|_| self.rng.i64(-2..=6)).collect();
                let (name, copy) = (format!("in {set} less"), set.clone());
                binary(
                    self.integers(below),
                    &name,
                    move |a, b| (a + b).is_in(set.clone()),
                    move |a, b| copy.contains(a + b),
                )
            }
            6 => binary(self.integers(0), "parity", |a, b| procedure(SameParity, [a, b]), |a, b| (a + b) % 2 == 0),
            7 | 8 => self.table(),
            9 => binary(self.conditions(below), "and", |a, b| a & b, |a, b| a && b),
            10..=12 => binary(self.conditions(below), "or", |a, b| a | b, |a, b| a || b),
            13 => binary(self.conditions(below), "xor", |a, b| a ^ b, |a, b| a != b),
            14 => binary(self.conditions(below), "iff, shared", |a, b| (&a & &b) | (!&a & !&b), |a, b| a == b),
            15 => element(self.integer(below), (0..3).map(|_| self.condition(below)).collect()),
            16 => if_else(self.condition(below), self.conditions(below)),
            _ => binary(self.conditions(below), "implies", |a, b| a.implies(b), |a, b| !a || b),
        }
    }

    fn table(&mut self) -> Formula<bool> {
        let places: Vec<usize> = (0..self.rng.usize(2..=3)).map(|_| self.place()).collect();
        let count = if places.len() == 2 { 20 } else { 120 };
        let cells: Vec<i64> = (0..count * places.len()).map(|_| self.rng.i64(-1..=4)).collect();
        let rows: HashSet<Vec<i64>> = cells.chunks(places.len()).map(Vec::from).collect();
        let (allowed, scope) = (self.rng.bool(), places.clone());
        leaf(
            format!("table{places:?} {allowed}"),
            move |xs| {
                let xs = places.iter().map(|&place| xs[place].unwrap());
                if allowed { table(xs, cells.clone()) } else { forbidden(xs, cells.clone()) }.unwrap()
            },
            move |values| Some(rows.contains(&scope.iter().map(|&place| values[place]).collect::<Vec<_>>()) == allowed),
        )
    }
}
