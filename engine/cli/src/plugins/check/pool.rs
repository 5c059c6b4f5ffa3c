//! Where samples come from: edge values, the plugin's own docs, the user's hints, and what methods have given.

use std::collections::{BTreeSet, HashMap};

use fastrand::Rng;
use tenon_network::declaration::{Datum, Form, Kind, Object};
use tenon_network::{MAX_INT, MIN_INT};

use super::claim::is_possible;
use super::spread::Spread;

/// So many values are kept for each name.
const SHELF: usize = 64;

const INTEGERS: [i64; 11] = [0, 1, -1, 2, 255, 256, i32::MAX as i64, i32::MIN as i64, 1 << 53, MAX_INT, MIN_INT];
const REALS: [f64; 10] = [0.0, 1.0, -1.0, 0.5, 0.1, 1e-9, -1e-9, 1e15, -1e15, 9007199254740992.0];
const TEXTS: [&str; 12] = ["", "a", "A", "0", "1", "-1", " ", "a b", "é", "日本語", "a\nb", "'\"%.*\\"];

pub(super) struct Pool {
    pub random: Rng,
    /// From 0 to 1 over the run. Large numbers and wide domains come late, so that a method that they stall has had
    /// its other samples.
    pub boldness: f64,
    /// The strings and numbers of the docs, and those that the user gave.
    mentioned: Vec<Datum>,
    hints: Vec<Datum>,
    /// By the name of what they were values of, and all together under no name.
    seen: HashMap<(Shelf, String), Vec<Datum>>,
}

/// A [`Kind`] as a key.
type Shelf = (std::mem::Discriminant<Kind>, usize);

fn shelf(kind: Kind) -> Shelf {
    (std::mem::discriminant(&kind), if let Kind::Object(position) = kind { position } else { 0 })
}

impl Pool {
    pub fn new<'a>(seed: u64, docs: impl Iterator<Item = &'a str>, hints: &[String]) -> Self {
        let mut words = BTreeSet::new();
        for doc in docs {
            let quoted = ['`', '"'].into_iter().flat_map(|quote| doc.split(quote).skip(1).step_by(2));
            let numbers = doc.split_whitespace().map(|word| word.trim_matches([',', '.', ':', ';', '(', ')']));
            words.extend(quoted.chain(numbers.filter(|word| word.parse::<f64>().is_ok())));
        }
        let mentioned = words.into_iter().flat_map(readings).collect();
        let hints = hints.iter().flat_map(|hint| readings(hint)).collect();
        Self { random: Rng::with_seed(seed), boldness: 0.0, mentioned, hints, seen: HashMap::new() }
    }

    /// Keeps `value` as a good sample for whatever is called `name`.
    pub fn keep(&mut self, name: &str, kind: Kind, value: &Datum) {
        for name in [name, ""] {
            let values = self.seen.entry((shelf(kind), name.into())).or_default();
            match values.len() {
                _ if values.contains(value) => {}
                SHELF => values[self.random.usize(..SHELF)] = value.clone(),
                _ => values.push(value.clone()),
            }
        }
    }

    /// The object that was kept with the same key, if any.
    pub fn namesake(&self, kind: Kind, object: &Object) -> Option<Datum> {
        let kept = self.seen.get(&(shelf(kind), String::new()))?;
        kept.iter().find(|kept| matches!(kept, Datum::Object(kept) if kept == object)).cloned()
    }

    /// A value for something called `name`. There is no object until a method has given one.
    pub fn draw(&mut self, name: &str, kind: Kind) -> Option<Datum> {
        let value = match self.random.u8(..16) {
            0..7 => self.kept(name, kind),
            7..9 => self.kept(name, kind).map(|value| self.near(&value)),
            9 => self.kept("", kind),
            10..12 => of_kind(&self.hints, kind, &mut self.random),
            12 => of_kind(&self.mentioned, kind, &mut self.random),
            _ => None,
        };
        value.or_else(|| self.fresh(kind))
    }

    fn kept(&mut self, name: &str, kind: Kind) -> Option<Datum> {
        self.random.choice(self.seen.get(&(shelf(kind), name.into()))?).cloned()
    }

    fn fresh(&mut self, kind: Kind) -> Option<Datum> {
        let is_edge = self.boldness > 0.25 && self.random.u8(..4) == 0;
        Some(match kind {
            Kind::Bool => Datum::Bool(self.random.bool()),
            Kind::Int if is_edge => Datum::Int(self.random.choice(INTEGERS)?),
            Kind::Int => Datum::Int(self.number() as i64),
            Kind::Real if is_edge => Datum::Real(self.random.choice(REALS)?),
            Kind::Real => Datum::Real(self.number()),
            Kind::Text if self.random.bool() => Datum::Text(self.random.choice(TEXTS)?.into()),
            Kind::Text => of_kind(&self.mentioned, kind, &mut self.random).or_else(|| {
                let word: String = (0..self.random.usize(1..8)).map(|_| self.random.alphanumeric()).collect();
                Some(Datum::Text(word.into()))
            })?,
            Kind::Object(_) => self.kept("", kind)?,
        })
    }

    /// A size, of any order of magnitude that is due. It is often whole or round, as thresholds are.
    fn magnitude(&mut self) -> f64 {
        let bits = if self.random.u8(..4) == 0 { 12.0 + 49.0 * self.boldness } else { 12.0 };
        let size = (self.random.f64() * bits).exp2() - 1.0;
        match self.random.u8(..4) {
            0 => (size / 10.0).round() * 10.0,
            1 => size.round(),
            _ => size,
        }
    }

    fn number(&mut self) -> f64 {
        if self.random.u8(..4) == 0 { 0.0 - self.magnitude() } else { self.magnitude() }
    }

    /// A value that differs a little from `value`.
    pub fn near(&mut self, value: &Datum) -> Datum {
        let sign = if self.random.bool() { 1 } else { -1 };
        let near = match value {
            Datum::Bool(value) => Datum::Bool(!value),
            Datum::Int(value) => Datum::Int(value.saturating_add(sign * self.random.i64(1..=2))),
            Datum::Real(value) if self.random.bool() => Datum::Real(value.round()),
            Datum::Real(value) => Datum::Real(value + sign as f64 * (self.random.f64() * 12.0 - 8.0).exp2()),
            Datum::Text(text) => {
                let mut characters: Vec<char> = text.chars().collect();
                let at = self.random.usize(..=characters.len());
                let end = characters.len().min(at + self.random.usize(..2));
                let new = [self.random.digit(10), self.random.alphanumeric(), 'é'];
                characters.splice(at..end, new.get(self.random.usize(..4)).copied());
                Datum::Text(String::from_iter(characters).into())
            }
            Datum::Object(_) => value.clone(),
        };
        Some(near).filter(is_possible).unwrap_or_else(|| value.clone())
    }

    /// A domain that a port of `form` can be given.
    pub fn spread(&mut self, name: &str, kind: Kind, form: Form) -> Spread {
        let mut spread = Spread::default();
        if form == Form::Set || (form != Form::One && self.random.u8(..3) == 0) {
            spread.others = (0..self.random.usize(1..4)).filter_map(|_| self.draw(name, kind)).collect();
        } else if form != Form::One {
            // A solver's first question is often about a variable with no bounds at all.
            let is_open = (self.boldness > 0.5 || form != Form::Interval) && self.random.u8(..5) == 0;
            spread.reach = [(); 2].map(|()| match self.random.u8(..8) {
                _ if is_open => f64::INFINITY,
                0 if self.boldness > 0.5 => f64::INFINITY,
                0..2 => 0.0,
                2..5 => self.random.u8(1..8).into(),
                _ => self.magnitude(),
            });
        }
        spread
    }
}

/// The values that `word` can stand for.
fn readings(word: &str) -> impl Iterator<Item = Datum> + use<> {
    let numbers = [word.parse().ok().map(Datum::Int), word.parse().ok().map(Datum::Real)];
    numbers.into_iter().flatten().filter(is_possible).chain([Datum::Text(word.into())])
}

fn of_kind(values: &[Datum], kind: Kind, random: &mut Rng) -> Option<Datum> {
    let fits = |value: &&Datum| {
        matches!(
            (value, kind),
            (Datum::Int(_), Kind::Int) | (Datum::Real(_), Kind::Real) | (Datum::Text(_), Kind::Text)
        )
    };
    random.choice(values.iter().filter(fits).collect::<Vec<_>>()).cloned()
}
