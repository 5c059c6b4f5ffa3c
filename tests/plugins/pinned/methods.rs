//! The code of the pinned plugin's methods.

use std::sync::atomic::Ordering::Relaxed;

use crate::abi::*;
use crate::{State, text};

pub type Code = fn(&State, &[Datum], &mut Host) -> u32;

impl Host {
    fn send(&mut self, kind: u32, words: [i64; 2], bytes: &[u8], parts: &[Datum]) -> u32 {
        let datum = Datum { kind, words, bytes: Slice::of(bytes), parts: Slice::of(parts) };
        unsafe { (self.receive)(self.state, &datum) };
        VALUE
    }

    fn words(&mut self, kind: u32, words: [i64; 2]) -> u32 {
        self.send(kind, words, &[], &[])
    }

    fn text(&mut self, bytes: &[u8]) -> u32 {
        self.send(TEXT, [0; 2], bytes, &[])
    }

    fn coin(&mut self, state: &State, number: i64) -> u32 {
        state.lent.fetch_add(1, Relaxed);
        let type_name = Datum { kind: TEXT, words: [0; 2], bytes: text("Coin"), parts: Slice::of(&[]) };
        self.send(OBJECT, [Box::into_raw(Box::new(number)) as i64, 0], number.to_string().as_bytes(), &[type_name])
    }

    pub fn fail(&mut self, status: u32, message: &str) -> u32 {
        self.send(MESSAGE, [0; 2], message.as_bytes(), &[]);
        status
    }
}

fn number(coin: &Datum) -> i64 {
    let number = unsafe { *(coin.words[0] as *const i64) };
    assert_eq!((coin.kind, coin.bytes.get()), (OBJECT, number.to_string().as_bytes()));
    number
}

/// One of the four facts in an argument that is whatever is known.
fn fact(known: &Datum, position: usize) -> Option<&Datum> {
    known.parts.get()[position].parts.get().first()
}

fn find(state: &State, x: &[Datum], host: &mut Host) -> u32 {
    let end = |position, otherwise| fact(&x[0], position).map_or(otherwise, |end| end.words[0]);
    for number in end(0, 1).max(1)..=end(1, i64::MAX).min(state.coins.load(Relaxed)) {
        host.coin(state, number);
    }
    VALUE
}

fn facts(_: &State, x: &[Datum], host: &mut Host) -> u32 {
    for part in [2, 3].into_iter().filter_map(|position| fact(&x[0], position)).flat_map(|it| it.parts.get()) {
        host.text(part.bytes.get());
    }
    VALUE
}

fn moody(state: &State, x: &[Datum], host: &mut Host) -> u32 {
    match x[0].words[0] {
        0 => NO_VALUE,
        1 => CANNOT_TELL,
        2 => host.fail(ERROR, "sad"),
        3 => host.fail(PANIC, "mad"),
        4 => 99,
        5 => VALUE,
        6 => host.words(BOOL, [1; 2]) + host.words(BOOL, [1; 2]),
        7 => host.words(BOOL, [2; 2]),
        8 => host.words(BOOL, [0, 1]),
        9 => host.coin(state, 1),
        _ => host.coin(state, 1) + host.fail(ERROR, "late"),
    }
}

pub const CODE: &[(&str, Code)] = &[
    ("future_kind", |_, _, _| unreachable!()),
    ("future_form", |_, _, _| unreachable!()),
    ("number", |_, x, host| host.words(INT, [number(&x[0]); 2])),
    ("is_odd", |_, x, host| host.words(BOOL, [number(&x[0]) % 2; 2])),
    ("halve", |_, x, host| host.words(REAL, x[0].words.map(|end| (f64::from_bits(end as u64) / 2.0).to_bits() as i64))),
    ("above", |_, x, host| host.words(INT, x[0].words)),
    ("below", |_, x, host| host.words(REAL, x[0].words)),
    ("near", |_, x, host| x[0].parts.get().iter().map(|it| host.words(INT, [it.words[0] - 1, it.words[0] + 1])).sum()),
    ("echo", |_, x, host| host.text(&[x[0].bytes.get(), b"|", x[0].parts.get()[0].bytes.get()].concat())),
    ("inside", |state, x, host| match x[0].bytes.get() {
        b"" => host.text(b"\xff"),
        name => host.text(&[&state.folder[..], b"/", name].concat()),
    }),
    ("lent", |state, _, host| host.words(INT, [state.lent.load(Relaxed); 2])),
    ("facts", facts),
    ("moody", moody),
    ("find", find),
];
