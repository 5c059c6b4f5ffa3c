//! A plugin written straight against the pinned interface, with nothing of Tenon's. The tests compile it with `rustc`.
//!
//! It uses every table, kind, form and status, and codes from the future. Its setting `fault` spoils one table.

mod abi;
mod methods;

use std::any::Any;
use std::ptr::null;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use abi::*;
use methods::{CODE, Code};

/// A kind or form that no version has yet.
const FUTURE: u32 = 0x7fff_0000;

impl<T> Slice<T> {
    const fn of(items: &[T]) -> Self {
        Self(if items.is_empty() { null() } else { items.as_ptr() }, items.len())
    }

    fn get(&self) -> &[T] {
        if self.1 == 0 { &[] } else { unsafe { std::slice::from_raw_parts(self.0, self.1) } }
    }
}

const fn text(text: &str) -> Slice<u8> {
    Slice::of(text.as_bytes())
}

#[unsafe(no_mangle)]
static TENON_LIBRARY: Library = Library { magic: *b"TenonABI", version: 1, plugin };

extern "C" fn plugin(index: usize) -> *const Plugin {
    const SETTINGS: &[Setting] = &[
        Setting { name: text("coins"), doc: text("How many there are."), is_required: 1 },
        Setting { name: text("fault"), doc: text(""), is_required: 0 },
    ];
    const PLUGIN: &Plugin = &Plugin {
        name: text("mint"),
        doc: text("Coins."),
        settings: Slice::of(SETTINGS),
        context: null(),
        open,
        extension: None,
    };
    if index == 0 { PLUGIN } else { null() }
}

struct State {
    coins: AtomicI64,
    folder: Vec<u8>,
    /// The objects that the host holds.
    lent: AtomicI64,
    tables: Vec<Box<dyn Any>>,
}

/// Writes the tables of the state that it points to.
struct Writer(*mut State, Vec<Box<dyn Any>>);

impl Writer {
    fn keep<T: 'static>(&mut self, items: Vec<T>) -> Slice<T> {
        let slice = Slice::of(&items);
        self.1.push(Box::new(items));
        slice
    }

    fn method(&mut self, name: &'static str, reads: Vec<Port>, gives: Port) -> Method {
        let code = CODE.iter().find(|entry| entry.0 == name).unwrap().1;
        let context = self.keep(vec![(self.0.cast_const(), code)]).0.cast();
        let promises = if name == "number" { ALWAYS_ANSWERS | 1 << 31 } else { 0 };
        Method { name: text(name), reads: self.keep(reads), gives, promises, context, call }
    }

    /// A relation with one method. Each variable has a kind and a form, and the last is the value.
    fn relation(&mut self, name: &'static str, variables: &[(u32, u32)]) -> Relation {
        let mut ports: Vec<_> = (0..).zip(variables).map(|(variable, &(_, form))| port(variable, NONE, form)).collect();
        let gives = ports.pop().unwrap();
        let method = self.method(name, ports, gives);
        let owner = if variables.len() > 1 && variables[0].0 == OBJECT { 0 } else { NONE };
        let variables = variables.iter().enumerate().map(|(position, &(kind, _))| Variable {
            name: text(if position + 1 == variables.len() { "value" } else { ["this", "other"][position] }),
            kind,
            object_type: if kind == OBJECT { 0 } else { NONE },
        });
        let (variables, methods) = (self.keep(variables.collect()), self.keep(vec![method]));
        Relation { name: text(name), doc: text("A function."), variables, methods, owner }
    }
}

fn port(variable: u32, attribute: u32, form: u32) -> Port {
    Port { variable, attribute, form }
}

unsafe extern "C" fn open(
    _: Context,
    settings: Slice<[Slice<u8>; 2]>,
    folder: Slice<u8>,
    instance: &mut *const Instance,
    host: &mut Host,
) -> u32 {
    let setting = |name: &str| {
        let pair = settings.get().iter().find(|pair| pair[0].get() == name.as_bytes());
        pair.map_or("", |pair| std::str::from_utf8(pair[1].get()).unwrap())
    };
    let Ok(coins) = setting("coins").parse::<i64>() else { return host.fail(ERROR, "coins are counted") };
    let state = State { coins: coins.into(), folder: folder.get().into(), lent: 0.into(), tables: Vec::new() };
    let mut writer = Writer(Box::into_raw(Box::new(state)), Vec::new());
    let one = |kind| (kind, SINGLETON);
    let mut relations = vec![
        writer.relation("future_kind", &[one(OBJECT), one(FUTURE)]),
        writer.relation("future_form", &[(INT, FUTURE), one(INT)]),
        writer.relation("number", &[one(OBJECT), one(INT)]),
        writer.relation("is_odd", &[one(OBJECT), one(BOOL)]),
        writer.relation("halve", &[(REAL, INTERVAL), (REAL, INTERVAL)]),
        writer.relation("above", &[one(INT), (INT, LOWER)]),
        writer.relation("below", &[one(REAL), (REAL, UPPER)]),
        writer.relation("near", &[(INT, SET), (INT, SET)]),
        writer.relation("echo", &[(TEXT, LANGUAGE), (TEXT, LANGUAGE)]),
        writer.relation("facts", &[(TEXT, KNOWN), (TEXT, SET)]),
        writer.relation("inside", &[one(TEXT), one(TEXT)]),
        writer.relation("lent", &[one(INT)]),
        writer.relation("moody", &[one(INT), one(BOOL)]),
    ];
    let mut finder = writer.method("find", vec![port(0, 1, KNOWN)], port(0, NONE, SET));
    let (mut attributes, mut key) = (vec![0, 2, 3], 1);
    match setting("fault") {
        "variable" => finder.gives.variable = 1,
        "attribute" => finder.gives.attribute = 3,
        "form" => finder.gives.form = INTERVAL,
        "relation" => attributes.push(13),
        "owner" => relations[4].owner = 0,
        "getter" => relations[2].methods = Slice::of(&[]),
        "key" => key = 3,
        "name" => relations[4].name = Slice::of(b"\xff"),
        "value" => relations[4].variables = Slice::of(&[]),
        "type" => unsafe { (*relations[2].variables.0.cast_mut()).object_type = 1 },
        _ => {}
    }
    let (attributes, methods) = (writer.keep(attributes), writer.keep(vec![finder]));
    let types = writer.keep(vec![ObjectType { name: text("Coin"), doc: text("Money."), attributes, methods, key }]);
    let (relations, context) = (writer.keep(relations), writer.0.cast_const().cast());
    *instance = writer.keep(vec![Instance { relations, types, context, refresh, release, close, extension: None }]).0;
    unsafe { (*writer.0).tables = writer.1 };
    VALUE
}

unsafe extern "C" fn call(context: Context, arguments: Slice<Datum>, host: &mut Host) -> u32 {
    let (state, code) = unsafe { *context.cast::<(*const State, Code)>() };
    code(unsafe { &*state }, arguments.get(), host)
}

unsafe extern "C" fn refresh(context: Context, _: &mut Host) -> u32 {
    unsafe { &*context.cast::<State>() }.coins.fetch_add(1, Relaxed);
    VALUE
}

unsafe extern "C" fn release(context: Context, handle: i64) {
    unsafe { &*context.cast::<State>() }.lent.fetch_sub(1, Relaxed);
    drop(unsafe { Box::from_raw(handle as *mut i64) });
}

unsafe extern "C" fn close(context: Context) {
    let state = unsafe { Box::from_raw(context.cast::<State>().cast_mut()) };
    assert_eq!(state.lent.load(Relaxed), 0, "the instance was closed before its objects were released");
}
