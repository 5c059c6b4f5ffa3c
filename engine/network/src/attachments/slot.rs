//! A kernel variable as a method sees it. Every kind of value has an integer code, so a slot is a view and a codec.

use std::sync::Arc;

use tenon_constraints::reals::doubles;
use tenon_constraints::strings::Strings;
use tenon_domains::{IntSet, MAX_INT, MIN_INT};
use tenon_kernel::{Atom, Context, Domains, HUGE, Outcome, Solver, Subscriptions, View, Why};

use super::declaration::{Datum, Form, Input, Known, Pattern, Verdict};
use super::judgement::single;
use super::objects::Thing;
use crate::Error;

/// A method that takes a set waits until a variable has no more values than this.
pub const MAX_SET: u64 = 4096;
/// One that takes whatever is known gets the values when there are no more than this.
const MAX_KNOWN: u64 = 256;
/// Values between the members of a set are removed if there are no more than this. Otherwise only bounds move.
const MAX_HOLES: u64 = 4096;

#[derive(Clone)]
pub struct Slot {
    pub view: View,
    pub codec: Codec,
}

#[derive(Clone)]
pub enum Codec {
    Bool,
    Int,
    /// The view is the rank of a double.
    Real,
    Text(Strings),
    Object(Arc<Thing>),
}

/// A verdict in terms of codes.
pub enum Narrowing {
    Range(i64, i64),
    Codes(IntSet),
    Pattern(String),
    Nothing,
    Anything,
}

impl Slot {
    /// The value that has this code, unless it is beyond what a method can be given.
    #[inline]
    pub fn decode(&self, code: i64) -> Option<Datum> {
        match &self.codec {
            Codec::Bool => Some(Datum::Bool(code != 0)),
            Codec::Int => (MIN_INT..=MAX_INT).contains(&code).then_some(Datum::Int(code)),
            Codec::Real => doubles::is_exact(code).then(|| Datum::Real(doubles::value(code))),
            Codec::Text(strings) => strings.text(code).map(Datum::Text),
            Codec::Object(thing) => thing.table.object(code).map(Datum::Object),
        }
    }

    /// The code of `value`. Very large or small reals share theirs.
    #[inline]
    pub fn encode(&self, value: &Datum) -> i64 {
        match (value, &self.codec) {
            (&Datum::Bool(value), _) => value.into(),
            (&Datum::Int(value), _) => value.clamp(-HUGE, HUGE),
            (&Datum::Real(value), _) => doubles::rank(value),
            (Datum::Text(text), Codec::Text(strings)) => strings.code(text),
            (Datum::Object(object), Codec::Object(thing)) => thing.table.code(object),
            _ => unreachable!("a verdict suits the kind of its port"),
        }
    }

    pub fn value(&self, domains: &Domains) -> Option<Datum> {
        self.decode(domains.value(self.view)?)
    }

    /// Whether its codes are at most `limit`, and all stand for values.
    pub fn is_few(&self, domains: &Domains, limit: u64) -> bool {
        let (min, max) = (domains.min(self.view), domains.max(self.view));
        let are_named = self.decode(min).is_some() && self.decode(max).is_some();
        are_named && (max.abs_diff(min) < limit || domains.size(self.view) <= limit)
    }

    pub fn subscribe(&self, form: Form, on: &mut Subscriptions) {
        match (form, &self.codec) {
            (Form::One, _) => on.fixed(self.view),
            (Form::Interval, _) => on.bounds(self.view),
            (_, Codec::Text(strings)) => strings.subscribe(self.view, on),
            _ => on.change(self.view),
        }
    }

    /// The domain in the shape of `form`, if it can take that. Adds the atoms that this rests on to `reason`.
    #[inline]
    pub fn read(&self, domains: &Domains, form: Form, reason: &mut Vec<Atom>) -> Option<Input> {
        let (min, max) = (domains.min(self.view), domains.max(self.view));
        match form {
            Form::Interval => {
                reason.extend([self.view.ge(min), self.view.le(max)]);
                self.ends(min, max).map(|(min, max)| Input::Interval(min, max))
            }
            _ if min == max
                && let Some(value) = self.decode(min) =>
            {
                reason.push(self.view.eq(min));
                Some(if form == Form::One { Input::One(value) } else { single(value, form) })
            }
            Form::One => None,
            _ => self.read_many(domains, form, reason),
        }
    }

    #[inline]
    fn ends(&self, min: i64, max: i64) -> Option<(Datum, Datum)> {
        match self.codec {
            Codec::Real => Some((Datum::Real(doubles::least(min)), Datum::Real(-doubles::least(-max)))),
            Codec::Bool | Codec::Int => self.decode(min).zip(self.decode(max)),
            Codec::Text(_) | Codec::Object(_) => None,
        }
    }

    fn read_many(&self, domains: &Domains, form: Form, reason: &mut Vec<Atom>) -> Option<Input> {
        let (limit, mut known) = (if form == Form::Set { MAX_SET } else { MAX_KNOWN }, Known::default());
        let (min, max) = (domains.min(self.view), domains.max(self.view));
        if let Codec::Text(strings) = &self.codec {
            let description =
                strings.describe(domains, self.view, if form == Form::Language { 0 } else { limit }, reason);
            known.values = description.texts.map(|texts| texts.into_iter().map(Datum::Text).collect());
            let pattern = Pattern { all_of: description.all_of, prefix: description.prefix };
            known.pattern = Some(pattern).filter(|_| form == Form::Language || !description.is_anything);
        } else {
            if self.is_few(domains, limit) {
                domains.now().describe(self.view, reason);
                known.values = domains.values(self.view).map(|code| self.decode(code)).collect();
            }
            let is_bound = |end: &Datum| match *end {
                Datum::Int(end) => end.abs() < MAX_INT,
                Datum::Real(end) => end.is_finite(),
                _ => true,
            };
            if let Some((least, greatest)) = self.ends(min.max(MIN_INT), max.min(MAX_INT)) {
                reason.extend([self.view.ge(min), self.view.le(max)]);
                (known.min, known.max) = (Some(least).filter(is_bound), Some(greatest).filter(is_bound));
            }
        }
        match form {
            Form::Set => known.values.map(|members| Input::Set(members.into())),
            Form::Language => known.pattern.map(|pattern| Input::Language(Arc::new(pattern))),
            _ => Some(Input::Known(Arc::new(known))),
        }
    }

    #[inline]
    pub fn narrowing(&self, verdict: Verdict) -> Narrowing {
        match verdict {
            Verdict::One(value) => {
                let code = self.encode(&value);
                Narrowing::Range(code, code)
            }
            Verdict::Within(min, max) => {
                Narrowing::Range(min.map_or(-HUGE, |min| self.encode(&min)), max.map_or(HUGE, |max| self.encode(&max)))
            }
            Verdict::Set(members) => Narrowing::Codes(members.iter().map(|x| self.encode(x)).collect()),
            Verdict::Integers(set) => Narrowing::Codes(IntSet::from_ranges(
                set.ranges().iter().map(|run| (run.0.clamp(-HUGE, HUGE), run.1.clamp(-HUGE, HUGE))),
            )),
            Verdict::Language(pattern) => Narrowing::Pattern(pattern),
            Verdict::NoValue => Narrowing::Nothing,
            Verdict::CannotTell => Narrowing::Anything,
        }
    }

    /// Requires the code that stands for "no value" where `condition` holds. Left free, a value that means nothing
    /// would be searched.
    pub fn pin(&self, solver: &mut Solver, condition: tenon_kernel::Lit) {
        let code = match &self.codec {
            Codec::Text(strings) => strings.code(""),
            Codec::Object(_) => Thing::NONE,
            _ => 0,
        };
        tenon_constraints::clause::post_all(solver, condition, [self.view.ge(code), self.view.le(code)]);
    }
}

/// Keeps `x` from `min` to `max` because of `why`. A result may lie beyond the range of integers, so that nothing is
/// refuted by that range. It is an error if it does, at an end where no constraint bounds it.
#[inline]
pub fn confine(context: &mut Context<'_>, x: View, (min, max): (i64, i64), why: &[Atom]) -> Outcome {
    if min > MAX_INT && context.max(x) > MAX_INT || max < MIN_INT && context.min(x) < MIN_INT {
        return context.abort(Box::new(Error::OutOfRange("what a plugin's function gives".into())));
    }
    context.set(x.ge(min), why)?;
    context.set(x.le(max), why)
}

/// Keeps `x` within `codes`, which is not empty, because of `why`.
pub fn restrict(context: &mut Context<'_>, x: View, codes: &IntSet, why: &[Atom]) -> Outcome {
    let runs = codes.ranges();
    context.set(x.ge(runs[0].0), why)?;
    context.set(x.le(runs[runs.len() - 1].1), why)?;
    let gap_at = |value: i64| {
        let next = runs.partition_point(|run| run.1 < value);
        (runs[next].0 > value).then(|| (runs[next - 1].1 + 1, runs[next].0 - 1))
    };
    while let Some((first, last)) = gap_at(context.min(x)) {
        context.set(x.ge(last + 1), also(why, x.ge(first)))?;
    }
    while let Some((first, last)) = gap_at(context.max(x)) {
        context.set(x.le(first - 1), also(why, x.le(last)))?;
    }
    let outside = IntSet::from(context.min(x)..=context.max(x)).difference(codes);
    if outside.len() <= MAX_HOLES {
        outside.iter().try_for_each(|code| context.set(x.ne(code), why))?;
    }
    Ok(())
}

fn also(why: &[Atom], atom: Atom) -> impl Why {
    move |_: &Domains, reason: &mut Vec<Atom>| reason.extend(why.iter().copied().chain([atom]))
}
