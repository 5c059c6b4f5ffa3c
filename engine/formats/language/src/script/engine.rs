//! What a script can do, and the values that it is given. It cannot reach anything outside.

use std::cell::{Cell, RefCell};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use rhai::packages::{self, Package};
use rhai::{AST, Dynamic, Engine, EvalAltResult, ImmutableString, Scope};
use tenon_sdk::dynamic::{self, Input};

use crate::value::{Array, Set, Value};

pub(super) const MAX_OPERATIONS: u64 = 1_000_000;
/// One operation on a large array or string can be slow, so their number alone does not bound the time.
pub(super) const MAX_TIME: Duration = Duration::from_secs(5);
/// The clock is read once in so many operations, and so never in a short run.
const OPERATIONS_PER_LOOK: u64 = 256;
/// Rhai counts the items of nested arrays and maps together, so this bounds their depth too.
const MAX_ITEMS: usize = 5_000;
const MAX_STRING_BYTES: usize = 100_000;
const MAX_CALLS: usize = 32;
const MAX_NESTING: usize = 64;
const MAX_NESTING_IN_FUNCTION: usize = 32;
const MAX_VARIABLES: usize = 1_000;

/// The name of [`NoValue`] in scripts.
pub(super) const NO_VALUE: &str = "no_value";

/// The result that says that the function has no value for these arguments.
#[derive(Clone)]
pub(super) struct NoValue;

/// An argument that is written `[x]`.
#[derive(Clone)]
pub(super) struct Interval(pub Dynamic, pub Dynamic);

/// A constant array of the model. It keeps its own indices, and is never copied.
#[derive(Clone)]
struct ModelArray(Arc<Array>);

/// A constant set of the model.
#[derive(Clone)]
struct ModelSet(Set);

type Outcome<T> = Result<T, Box<EvalAltResult>>;

thread_local! {
    /// The arguments and constants of the running script, for its functions and closures. These capture nothing, since
    /// a chain of captures could nest beyond the limits on size.
    static OUTER: RefCell<Scope<'static>> = RefCell::default();
    /// When the running script first looked at the clock.
    static STARTED: Cell<Option<Instant>> = const { Cell::new(None) };
}

pub(super) fn run(tree: &AST, mut scope: Scope<'static>) -> Outcome<Dynamic> {
    STARTED.set(None);
    if tree.has_functions() {
        OUTER.set(scope.clone());
    }
    ENGINE.eval_ast_with_scope(&mut scope, tree)
}

pub(super) static ENGINE: LazyLock<Engine> = LazyLock::new(|| {
    // The core package is left out, since it has `sleep`.
    let mut engine = Engine::new_raw();
    packages::ArithmeticPackage::new().register_into_engine(&mut engine);
    packages::LogicPackage::new().register_into_engine(&mut engine);
    packages::BasicMathPackage::new().register_into_engine(&mut engine);
    packages::BasicIteratorPackage::new().register_into_engine(&mut engine);
    packages::BasicStringPackage::new().register_into_engine(&mut engine);
    packages::MoreStringPackage::new().register_into_engine(&mut engine);
    packages::BasicArrayPackage::new().register_into_engine(&mut engine);
    packages::BasicMapPackage::new().register_into_engine(&mut engine);
    // With `curry`, values could nest beyond the limits on size.
    for word in ["eval", "print", "debug", "curry", "Fn"] {
        engine.disable_symbol(word);
    }
    engine
        .set_strict_variables(true)
        .set_fail_on_invalid_map_property(true)
        .set_max_operations(MAX_OPERATIONS)
        .set_max_array_size(MAX_ITEMS)
        .set_max_map_size(MAX_ITEMS)
        .set_max_string_size(MAX_STRING_BYTES)
        .set_max_call_levels(MAX_CALLS)
        .set_max_expr_depths(MAX_NESTING, MAX_NESTING_IN_FUNCTION)
        .set_max_variables(MAX_VARIABLES);
    #[expect(deprecated, reason = "Rhai marks it as volatile, and not as going away")]
    engine.on_var(|name, index, context| {
        let is_local = index > 0 || context.scope().contains(name);
        Ok(if is_local { None } else { OUTER.with_borrow(|outer| outer.get(name).cloned()) })
    });
    engine.on_progress(|operations| {
        let now = operations.is_multiple_of(OPERATIONS_PER_LOOK).then(Instant::now)?;
        let started = STARTED.get().unwrap_or(now);
        STARTED.set(Some(started));
        (now - started > MAX_TIME || tenon_sdk::should_stop()).then_some(Dynamic::UNIT)
    });
    register_types(&mut engine);
    engine
});

fn register_types(engine: &mut Engine) {
    let length = |array: &mut ModelArray| array.0.items.len() as i64;
    engine
        .register_type_with_name::<NoValue>(NO_VALUE)
        .register_type_with_name::<Interval>("interval")
        .register_get("min", |interval: &mut Interval| interval.0.clone())
        .register_get("max", |interval: &mut Interval| interval.1.clone())
        .register_type_with_name::<ModelArray>("constant array")
        .register_indexer_get(|array: &mut ModelArray, index: i64| array.entry(Value::Int(index)))
        .register_indexer_get(|array: &mut ModelArray, name: ImmutableString| {
            array.entry(Value::Symbol(name.as_str().into()))
        })
        .register_fn("len", length)
        .register_get("len", length)
        .register_fn("contains", |array: &mut ModelArray, x: Dynamic| {
            array.0.items.iter().any(|item| is_same(&constant(item), &x))
        })
        .register_iterator::<ModelArray>()
        .register_type_with_name::<ModelSet>("constant set")
        .register_fn("contains", |set: &mut ModelSet, x: Dynamic| set.contains(&x))
        .register_iterator_result::<ModelSet, Dynamic>();
}

impl ModelArray {
    fn entry(&self, index: Value) -> Outcome<Dynamic> {
        let Array { axis, items, .. } = &*self.0;
        let is_in_range = !matches!(index, Value::Int(index) if index.unsigned_abs() > tenon_network::MAX_INT as u64);
        let offset = is_in_range.then(|| axis.offset(&index)).flatten();
        offset.map(|offset| constant(&items[offset])).ok_or_else(|| axis.out_of_range(&index, 0).cause.into())
    }
}

impl IntoIterator for ModelArray {
    type Item = Dynamic;
    type IntoIter = Box<dyn Iterator<Item = Dynamic>>;

    fn into_iter(self) -> Self::IntoIter {
        Box::new((0..self.0.items.len()).map(move |offset| constant(&self.0.items[offset])))
    }
}

impl ModelSet {
    fn contains(&self, x: &Dynamic) -> Outcome<bool> {
        Ok(match (&self.0, x.as_int(), as_real(x), as_text(x)) {
            (Set::Ints(set), Ok(x), ..) => set.contains(x),
            (Set::AllReals, _, Some(_), _) => true,
            (Set::Reals(intervals), _, Some(x), _) => {
                intervals.iter().any(|(low, high)| (low.to_f64()..=high.to_f64()).contains(&x))
            }
            (Set::Symbols(texts) | Set::Strings(texts), .., Some(x)) => texts.iter().any(|text| **text == x),
            (Set::Pattern(pattern), .., Some(x)) => pattern.language.contains(&x).map_err(|error| error.to_string())?,
            (set, ..) if set.is_empty() => false,
            (set, ..) => return Err(format!("{} cannot be in a set of {}", describe(x), set.sort().plural()).into()),
        })
    }
}

impl IntoIterator for ModelSet {
    type Item = Outcome<Dynamic>;
    type IntoIter = Box<dyn Iterator<Item = Self::Item>>;

    fn into_iter(self) -> Self::IntoIter {
        if let Set::Ints(set) = &self.0 {
            return Box::new(
                Vec::from(set.ranges()).into_iter().flat_map(|(min, max)| min..=max).map(|x| Ok(x.into())),
            );
        }
        let members: Vec<_> = match self.0.members(0) {
            Ok((_, members)) => members.map(|member| Ok(constant(&member))).collect(),
            Err(fault) => vec![Err(fault.cause.into())],
        };
        Box::new(members.into_iter())
    }
}

fn is_same(left: &Dynamic, right: &Dynamic) -> bool {
    match (left.as_int(), right.as_int(), left.as_bool(), as_real(left)) {
        (Ok(left), Ok(right), ..) => left == right,
        (_, _, Ok(left), _) => right.as_bool() == Ok(left),
        (.., Some(left)) => as_real(right) == Some(left),
        _ => as_text(left).is_some_and(|left| as_text(right) == Some(left)),
    }
}

/// An integer stands for the nearest double.
pub(super) fn as_real(value: &Dynamic) -> Option<f64> {
    value.as_float().ok().or_else(|| value.as_int().ok().map(|whole| whole as f64))
}

pub(super) fn as_text(value: &Dynamic) -> Option<String> {
    (value.is_string() || value.is_char()).then(|| value.to_string())
}

/// `value` for a message.
pub(super) fn describe(value: &Dynamic) -> String {
    match () {
        () if value.is_int() => format!("the integer {value}"),
        () if value.is_float() => format!("the real {value}"),
        () if value.is_bool() || value.is_unit() => format!("`{value:?}`"),
        () if let Some(text) = as_text(value) => format!("the string {}", tenon_text::quoted(&text)),
        () => format!("a value of the type `{}`", ENGINE.map_type_name(value.type_name())),
    }
}

/// A constant of the model. A symbol becomes its name, and a real the nearest double.
pub(super) fn constant(value: &Value) -> Dynamic {
    match value {
        Value::Int(value) => (*value).into(),
        Value::Bool(value) => (*value).into(),
        Value::Real(real) => real.value.to_f64().into(),
        Value::Symbol(text) | Value::String(text) => (&**text).into(),
        Value::Array(array) => Dynamic::from(ModelArray(array.clone())),
        Value::Set(set) => Dynamic::from(ModelSet(set.clone())),
        _ => unreachable!("names hold only constants"),
    }
}

pub(super) fn argument(input: &Input) -> Dynamic {
    let scalar = |value: &dynamic::Value| match value {
        dynamic::Value::Bool(value) => (*value).into(),
        dynamic::Value::Int(value) => (*value).into(),
        dynamic::Value::Real(value) => (*value).into(),
        dynamic::Value::String(text) => Dynamic::from(text.clone()),
        _ => unreachable!("a function of the model takes no objects"),
    };
    match input {
        Input::One(value) => scalar(value),
        Input::Set(values) => Dynamic::from_array(values.iter().map(scalar).collect()),
        Input::Interval(min, max) => Dynamic::from(Interval(scalar(min), scalar(max))),
        _ => unreachable!("the notation has no other forms"),
    }
}

/// Whether a script can call a variable so.
pub(super) fn is_variable(name: &str) -> bool {
    name != NO_VALUE && ENGINE.compile(format!("let {name} = 0; {name}")).is_ok()
}
