//! Receives and checks what a method sends.

use std::sync::Arc;

use tenon_abi::{self as abi, Status};
use tenon_domains::IntSet;

use super::arguments::Callee;
use super::instance::Handle;
use crate::declaration::{Datum, Form, Held, Kind, Object, Verdict};

/// What one call has sent so far.
pub struct Receiver<'a> {
    callee: &'a Callee,
    /// The first word of a result that is only words, and how far on the second is. Copying both at once would stall on
    /// the plugin's two narrower stores.
    first: i64,
    width: i64,
    count: usize,
    /// Absent on the common path, which allocates nothing.
    rest: Option<Box<Rest>>,
}

#[derive(Default)]
struct Rest {
    values: Vec<Datum>,
    ranges: Vec<(i64, i64)>,
    message: String,
    /// The first way in which the data broke the interface.
    fault: Option<String>,
}

impl<'a> Receiver<'a> {
    #[inline]
    pub fn new(callee: &'a Callee) -> Self {
        Self { callee, first: 0, width: 0, count: 0, rest: None }
    }

    #[inline]
    fn words(&self) -> [i64; 2] {
        [self.first, self.first.wrapping_add(self.width)]
    }

    /// Returns whether more is wanted.
    #[inline]
    pub fn receive(&mut self, datum: &abi::Datum) -> bool {
        let slot = self.callee.result;
        if datum.kind == slot.code && slot.is_words {
            let [first, second] = datum.words;
            (self.first, self.width, self.count) = (first, second.wrapping_sub(first), self.count + 1);
            return true;
        }
        self.receive_rest(datum)
    }

    #[inline(never)]
    fn receive_rest(&mut self, datum: &abi::Datum) -> bool {
        let (callee, rest) = (self.callee, self.rest.get_or_insert_default());
        if datum.kind == abi::Kind::NONE {
            rest.message = String::from_utf8_lossy(datum.bytes.get()).into_owned();
            return true;
        }
        self.count += 1;
        if (datum.kind, callee.result.kind) == (abi::Kind::INT, Kind::Int) {
            rest.ranges.extend(Some(datum.words.into()).filter(|(min, max)| min <= max));
            return true;
        }
        match value(callee, datum) {
            Ok(value) => rest.values.push(value),
            Err(fault) => _ = rest.fault.get_or_insert(fault),
        }
        rest.fault.is_none()
    }

    /// Integers are written straight into the caller's result: moving a verdict around costs more than the call.
    #[inline(always)]
    pub fn finish(&mut self, status: Status) -> Result<Verdict, String> {
        let (slot, [min, max]) = (self.callee.result, self.words());
        match (status, self.count, &self.rest, slot.kind, slot.form) {
            (Status::VALUE, 1, None, Kind::Int, Form::One) if min == max => Ok(Verdict::One(Datum::Int(min))),
            (Status::VALUE, 1, None, Kind::Int, Form::Interval) if i64::MIN < min && min <= max && max < i64::MAX => {
                Ok(Verdict::Within(Some(Datum::Int(min)), Some(Datum::Int(max))))
            }
            _ => self.finish_any(status),
        }
    }

    #[inline(never)]
    fn finish_any(&mut self, status: Status) -> Result<Verdict, String> {
        let slot = self.callee.result;
        let verdict = match (status, &self.rest) {
            (Status::VALUE, None) if self.count == 1 => from_words(slot.kind, slot.form, self.words()).map_err(broke),
            (Status::NO_VALUE, None) => Ok(Verdict::NoValue),
            (Status::CANNOT_TELL, None) => Ok(Verdict::CannotTell),
            _ => finish_rest(*self.rest.take().unwrap_or_default(), slot.form, self.count, status),
        };
        match verdict {
            Ok(Verdict::NoValue | Verdict::CannotTell) if self.callee.always_answers => {
                Err(broke("it promised always to answer, and did not".into()))
            }
            verdict => verdict,
        }
    }
}

#[inline(never)]
fn finish_rest(mut rest: Rest, form: Form, count: usize, status: Status) -> Result<Verdict, String> {
    match (status, rest.fault.take()) {
        (Status::ERROR | Status::PANIC, _) => Err(failure(status, &rest.message)),
        (_, Some(fault)) => Err(broke(fault)),
        (Status::NO_VALUE, _) => Ok(Verdict::NoValue),
        (Status::CANNOT_TELL, _) => Ok(Verdict::CannotTell),
        (Status::VALUE, _) if form == Form::Set => Ok(match (rest.ranges.is_empty(), rest.values.is_empty()) {
            (true, true) => Verdict::NoValue,
            (true, false) => Verdict::Set(rest.values),
            (false, _) => Verdict::Integers(IntSet::from_ranges(rest.ranges)),
        }),
        (Status::VALUE, _) => match (rest.values.pop(), count) {
            (Some(Datum::Text(pattern)), 1) if form == Form::Language => Ok(Verdict::Language(pattern.to_string())),
            (Some(value), 1) => Ok(Verdict::One(value)),
            (None, 1) => Err(broke("it sent a message with its result".into())),
            _ => Err(broke(format!("it sent {count} results instead of one"))),
        },
        _ => Err(failure(status, &rest.message)),
    }
}

/// What to say of a call that did not succeed.
#[cold]
pub fn failure(status: Status, message: &str) -> String {
    match status {
        Status::ERROR => format!("failed: {message}"),
        Status::PANIC => format!("panicked: {message}"),
        Status(code) => broke(format!("it ended with status {code}")),
    }
}

#[cold]
fn broke(cause: String) -> String {
    format!("broke the interface: {cause}")
}

#[inline]
fn from_words(kind: Kind, form: Form, [first, second]: [i64; 2]) -> Result<Verdict, String> {
    if form == Form::One {
        return one_word(kind, [first, second]).map(Verdict::One);
    }
    let (has_min, has_max) = (form != Form::Upper, form != Form::Lower);
    let [first, second] = if form == Form::Interval { [first, second] } else { [first; 2] };
    let (is_crossed, min, max) = match kind {
        Kind::Real => {
            let (min, max) = (real(first)?, real(second)?);
            // A bound that has overflowed still lies beyond the largest double.
            let lower = (min > f64::NEG_INFINITY).then_some(Datum::Real(min.min(f64::MAX)));
            (min > max, lower, (max < f64::INFINITY).then_some(Datum::Real(max.max(f64::MIN))))
        }
        Kind::Bool => (first > second, Some(boolean(first)?), Some(boolean(second)?)),
        _ => (
            first > second,
            (first > i64::MIN).then_some(Datum::Int(first)),
            (second < i64::MAX).then_some(Datum::Int(second)),
        ),
    };
    Ok(if is_crossed { Verdict::NoValue } else { Verdict::Within(min.filter(|_| has_min), max.filter(|_| has_max)) })
}

#[inline]
fn one_word(kind: Kind, [word, again]: [i64; 2]) -> Result<Datum, String> {
    match kind {
        _ if word != again => Err(format!("it gave the two words {word} and {again} for one value")),
        Kind::Bool => boolean(word),
        Kind::Real => match real(word)? {
            value if value.is_finite() => Ok(Datum::Real(value)),
            value => Err(format!("it gave {value}, which is no real number")),
        },
        _ => Ok(Datum::Int(word)),
    }
}

fn boolean(word: i64) -> Result<Datum, String> {
    if word & !1 == 0 { Ok(Datum::Bool(word == 1)) } else { Err(format!("it gave {word} for a Boolean")) }
}

fn real(word: i64) -> Result<f64, String> {
    Some(f64::from_bits(word.cast_unsigned()))
        .filter(|value| !value.is_nan())
        .ok_or_else(|| "it gave NaN, which is no real number".into())
}

/// One value of the result. An object is taken over before anything is checked, so that it is always handed back.
fn value(callee: &Callee, datum: &abi::Datum) -> Result<Datum, String> {
    let (types, slot) = (callee.instance.table().types.get(), callee.result);
    let type_name = datum.parts.get().first().map(|part| part.bytes.get()).unwrap_or_default();
    let handle = (datum.kind == abi::Kind::OBJECT).then(|| Handle {
        word: datum.words[0],
        object_type: types.iter().position(|table| table.name.bytes() == type_name),
        instance: Arc::clone(&callee.instance),
    });
    let text = || std::str::from_utf8(datum.bytes.get()).map_err(|_| "it gave a string that is not UTF-8".to_owned());
    match (slot.kind, handle) {
        (Kind::Object(expected), Some(handle)) if handle.object_type == Some(expected) => {
            Ok(Datum::Object(Object(Arc::new(Held { key: text()?.into(), handle: Box::new(handle) }))))
        }
        (Kind::Text, None) if datum.kind == abi::Kind::TEXT => Ok(Datum::Text(text()?.into())),
        (kind, None) if datum.kind == slot.code => one_word(kind, datum.words),
        (kind, _) => {
            let declared = if let Kind::Object(position) = kind { types[position].name.bytes() } else { &[] };
            Err(format!("it gave {} where {} is declared", noun(datum.kind, type_name), noun(slot.code, declared)))
        }
    }
}

fn noun(kind: abi::Kind, type_name: &[u8]) -> String {
    match kind {
        abi::Kind::BOOL => "a Boolean".into(),
        abi::Kind::INT => "an integer".into(),
        abi::Kind::REAL => "a real".into(),
        abi::Kind::TEXT => "a string".into(),
        abi::Kind::OBJECT => format!("an object of type `{}`", String::from_utf8_lossy(type_name)),
        abi::Kind(code) => format!("a value of kind {code}"),
    }
}
