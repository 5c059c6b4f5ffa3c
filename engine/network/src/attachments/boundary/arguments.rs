//! Calls a method: checks its inputs and lends them to the plugin.

use std::ffi::c_void;
use std::mem::MaybeUninit;
use std::sync::Arc;

use tenon_abi::{self as abi, Host, Promises, Slice};

use super::instance::{Handle, Instance};
use super::results::Receiver;
use crate::declaration::{Code, Datum, Form, Input, Kind, Known, Pattern, Verdict};

/// So many arguments that are only words are passed without allocating.
const ON_STACK: usize = 8;

/// What passes through a port.
#[derive(Clone, Copy)]
pub struct Slot {
    pub kind: Kind,
    pub form: Form,
    /// The kind, as the interface writes it.
    pub code: abi::Kind,
    /// Whether one datum's words hold all of it.
    pub is_words: bool,
}

impl Slot {
    pub fn new(kind: Kind, form: Form) -> Self {
        let (code, is_word) = match kind {
            Kind::Bool => (abi::Kind::BOOL, true),
            Kind::Int => (abi::Kind::INT, true),
            Kind::Real => (abi::Kind::REAL, true),
            Kind::Text => (abi::Kind::TEXT, false),
            Kind::Object(_) => (abi::Kind::OBJECT, false),
        };
        Self { kind, form, code, is_words: is_word && !matches!(form, Form::Set | Form::Known) }
    }

    #[inline]
    fn word(self, datum: &Datum) -> Option<i64> {
        match (self.kind, datum) {
            (Kind::Int, &Datum::Int(value)) => Some(value),
            (Kind::Bool, &Datum::Bool(value)) => Some(value.into()),
            (Kind::Real, &Datum::Real(value)) if !value.is_nan() => Some(value.to_bits().cast_signed()),
            _ => None,
        }
    }

    #[inline(always)]
    fn words(self, input: &Input) -> Option<(i64, i64)> {
        match (self.form, input) {
            (Form::One, Input::One(value)) => self.word(value).map(|word| (word, word)),
            (Form::Interval, Input::Interval(min, max)) => self.word(min).zip(self.word(max)),
            _ => None,
        }
    }
}

/// A method of an instance, which it keeps open.
pub struct Callee {
    pub instance: Arc<Instance>,
    pub result: Slot,
    pub always_answers: bool,
    reads: Vec<Slot>,
    context: *const c_void,
    call: abi::Call,
}

// SAFETY: the interface lets any thread call a method with its context at any time.
unsafe impl Send for Callee {}
// SAFETY: as above.
unsafe impl Sync for Callee {}

impl Callee {
    pub fn new(instance: Arc<Instance>, table: &abi::Method, reads: Vec<Slot>, result: Slot) -> Self {
        let always_answers = table.promises.include(Promises::ALWAYS_ANSWERS);
        Self { instance, result, always_answers, reads, context: table.context, call: table.call }
    }

    pub fn into_code(self) -> Box<Code> {
        if self.reads.len() <= ON_STACK && self.reads.iter().all(|slot| slot.is_words) {
            Box::new(move |inputs| self.call_with_words(inputs))
        } else {
            Box::new(move |inputs| self.call_with_anything(inputs))
        }
    }

    fn call_with_words(&self, inputs: &[Input]) -> Result<Verdict, String> {
        self.check_count(inputs)?;
        let mut arguments = [MaybeUninit::uninit(); ON_STACK];
        let arguments = &mut arguments[..inputs.len()];
        for ((argument, slot), input) in arguments.iter_mut().zip(&self.reads).zip(inputs) {
            let Some((min, max)) = slot.words(input) else { return Err(unsuitable(input)) };
            argument.write(abi::Datum::words(slot.code, [min, max]));
        }
        // SAFETY: the loop has written each of them.
        self.call(unsafe { arguments.assume_init_ref() })
    }

    fn call_with_anything(&self, inputs: &[Input]) -> Result<Verdict, String> {
        self.check_count(inputs)?;
        let mut loan = Loan { instance: &self.instance, parts: Vec::new() };
        let lent = self
            .reads
            .iter()
            .zip(inputs)
            .map(|(&slot, input)| loan.input(slot, input).ok_or_else(|| unsuitable(input)));
        let arguments: Vec<_> = lent.collect::<Result<_, _>>()?;
        self.call(&arguments)
    }

    #[inline]
    fn check_count(&self, inputs: &[Input]) -> Result<(), String> {
        match inputs.len() == self.reads.len() {
            true => Ok(()),
            false => Err(format!("failed: it takes {} arguments, and got {}", self.reads.len(), inputs.len())),
        }
    }

    #[inline(always)]
    fn call(&self, arguments: &[abi::Datum]) -> Result<Verdict, String> {
        let mut receiver = Receiver::new(self);
        // SAFETY: the instance is open, the arguments suit the ports, and their objects are its own and alive.
        let status = Host::with(
            |datum| receiver.receive(datum),
            |host| unsafe { (self.call)(self.context, Slice::new(arguments), host) },
        );
        receiver.finish(status)
    }
}

#[cold]
fn unsuitable(input: &Input) -> String {
    format!("failed: the argument {input:?} has another type or form, or is an object of another plugin or instance")
}

/// Lends inputs to a plugin, and owns the parts of the data. Each function gives `None` for an input that does not suit.
struct Loan<'a> {
    instance: &'a Arc<Instance>,
    parts: Vec<Vec<abi::Datum<'a>>>,
}

impl<'a> Loan<'a> {
    fn input(&mut self, slot: Slot, input: &'a Input) -> Option<abi::Datum<'a>> {
        match (slot.form, input) {
            (Form::One, Input::One(value)) => self.value(slot, value),
            (Form::Set, Input::Set(values)) => self.set(slot, values),
            (Form::Language, Input::Language(pattern)) => Some(self.language(pattern)),
            (Form::Known, Input::Known(known)) => self.known(slot, known),
            _ => slot.words(input).map(|words| abi::Datum::words(slot.code, words.into())),
        }
    }

    fn value(&self, slot: Slot, value: &'a Datum) -> Option<abi::Datum<'a>> {
        match (slot.kind, value) {
            (Kind::Text, Datum::Text(text)) => Some(abi::Datum::text(abi::Kind::TEXT, text)),
            (Kind::Object(expected), Datum::Object(object)) => {
                let handle = object.0.handle.downcast_ref::<Handle>()?;
                let suits = Arc::ptr_eq(&handle.instance, self.instance) && handle.object_type == Some(expected);
                suits.then(|| abi::Datum {
                    words: [handle.word, 0],
                    ..abi::Datum::text(abi::Kind::OBJECT, object.key())
                })
            }
            _ => Some(abi::Datum::words(slot.code, [slot.word(value)?; 2])),
        }
    }

    fn set(&mut self, slot: Slot, values: &'a [Datum]) -> Option<abi::Datum<'a>> {
        let parts = values.iter().map(|value| self.value(slot, value)).collect::<Option<_>>()?;
        Some(self.whole(parts))
    }

    fn language(&mut self, Pattern { all_of, prefix }: &'a Pattern) -> abi::Datum<'a> {
        let patterns = self.whole(all_of.iter().map(|pattern| abi::Datum::text(abi::Kind::TEXT, pattern)).collect());
        abi::Datum { parts: patterns.parts, ..abi::Datum::text(abi::Kind::TEXT, prefix) }
    }

    fn known(&mut self, slot: Slot, Known { min, max, values, pattern }: &'a Known) -> Option<abi::Datum<'a>> {
        let facts = [
            min.as_ref().map(|min| self.value(slot, min)),
            max.as_ref().map(|max| self.value(slot, max)),
            values.as_ref().map(|values| self.set(slot, values)),
            pattern.as_ref().map(|pattern| Some(self.language(pattern))),
        ];
        let parts = facts.into_iter().map(|fact| Some(self.whole(fact.into_iter().collect::<Option<_>>()?)));
        let parts = parts.collect::<Option<_>>()?;
        Some(self.whole(parts))
    }

    fn whole(&mut self, parts: Vec<abi::Datum<'a>>) -> abi::Datum<'a> {
        // SAFETY: a vector's items do not move with it, and the loan outlives the one call that its data are made for.
        let whole = abi::Datum::parts(unsafe { std::slice::from_raw_parts(parts.as_ptr(), parts.len()) });
        self.parts.push(parts);
        whole
    }
}
