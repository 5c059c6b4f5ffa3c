//! The built-in functions.

use tenon_constraints::Definition;
use tenon_network::Expr;
use tenon_text::quoted;

use super::comparison::compare;
use super::{Evaluator, reals};
use crate::fault::{Fault, Result, fault};
use crate::names::Entry;
use crate::syntax::{Form, Node, Operator};
use crate::value::{Set, Sort, Value};

/// The name of each function, and how it is called.
pub(crate) const FUNCTIONS: &[(&str, &str)] = &[
    ("abs", "abs(x)"),
    ("allen", "allen(event, {b, m, …}, event), with b bi m mi o oi d di s si f fi eq"),
    ("ceil", "ceil(x)"),
    ("concat", "concat(strings)"),
    ("contains", "contains(s, part)"),
    ("cos", "cos(radians)"),
    ("count", "count(conditions), count(xs, value), count(ComponentType)"),
    ("difference", "difference(set, set)"),
    ("ends_with", "ends_with(s, suffix)"),
    ("exists", "exists i in 1..n: condition, exists(conditions)"),
    ("exp", "exp(x)"),
    ("floor", "floor(x)"),
    ("forall", "forall i in 1..n: condition, forall(conditions)"),
    ("index", "index(instance), from 1"),
    ("indices", "indices(array)"),
    ("intersection", "intersection(set, set)"),
    ("len", "len(array), len(set), len(string)"),
    ("log", "log(x), to the base e"),
    ("matches", "matches(s, r\"pattern\"), about the whole string"),
    ("max", "max(xs), max(x, y, …)"),
    ("min", "min(xs), min(x, y, …)"),
    ("pattern", "pattern(r\"…\"), the set of the strings that match"),
    ("sin", "sin(radians)"),
    ("sqrt", "sqrt(x)"),
    ("starts_with", "starts_with(s, prefix)"),
    ("substring", "substring(s, start, count), where the first character is at 1"),
    ("sum", "sum(xs)"),
    ("tan", "tan(radians)"),
    ("to_string", "to_string(n), to_string(n, width)"),
    ("union", "union(set, set)"),
];

/// What other languages call a function, and how it is written here.
const OTHER_NAMES: &[(&str, &str)] = &[
    ("length", "len(s)"),
    ("ln", "log(x)"),
    ("pow", "x ^ y"),
    ("prefix", "starts_with(s, prefix)"),
    ("round", "floor(x + 0.5)"),
    ("substr", "substring(s, start, count)"),
    ("suffix", "ends_with(s, suffix)"),
];

impl<'a> Evaluator<'a> {
    pub(super) fn call(&mut self, name: &str, arguments: &'a [Node], at: usize) -> Result<Value> {
        if let Some(Entry::Function(function)) = self.scope.get(name) {
            return self.call_inline(&function.plugin, arguments, at);
        }
        match (name, arguments) {
            ("forall" | "exists", [conditions]) => self.quantified(conditions, name == "exists"),
            ("allen", [first, relations, second]) => self.allen(first, relations, second, at),
            ("sum", [addends]) => self.total(addends, at, |addend| addend.operand(addends.at)),
            ("count", [items]) => {
                let is_generated = matches!(items.form, Form::Comprehension(..));
                self.total(items, at, |item| match item.sort() {
                    Some(Sort::Int | Sort::Real | Sort::Symbol | Sort::String | Sort::Object | Sort::Event)
                        if is_generated =>
                    {
                        Ok(Value::Int(1))
                    }
                    Some(Sort::Instance) => Ok(Value::Int(1)),
                    Some(Sort::Algebraic | Sort::AlgebraicBool) => item.number(items.at),
                    _ => item.condition(items.at),
                })
            }
            ("count", [xs, value] | [xs, value, _]) => self.occurrences(xs, value, arguments.get(2), at),
            ("index", [instance]) => self.index_of(instance),
            ("len", [kind]) if let Some((_, component)) = self.component(kind) => Ok(Value::IntTerm(component.count())),
            ("all_different", [entries]) if self.is_generic(entries) => self.generic_difference(entries, at),
            ("min" | "max", _) if arguments.iter().any(|argument| self.is_generic(argument)) => {
                self.generic_extremum(arguments, name == "max", at)
            }
            ("min" | "max", [_, ..]) => self.extremum(arguments, name == "max", at),
            ("abs", [x]) => Ok(match self.number(x)? {
                Value::Int(value) => Value::Int(value.abs()),
                Value::IntTerm(term) => Value::IntTerm(term.abs()),
                undefined @ Value::Undefined(_) => undefined,
                real => reals::magnitude(real, at)?,
            }),
            ("sqrt" | "exp" | "log" | "sin" | "cos" | "tan", [x]) => self.real_function(name, x, at),
            ("floor" | "ceil", [x]) => self.rounded(x, name == "ceil", at),
            ("matches", [text, pattern]) => self.matches(text, pattern),
            ("pattern", [pattern]) => self.pattern(pattern).map(Value::Set),
            ("starts_with" | "ends_with" | "contains", [whole, part]) => self.has_part(name, whole, part, at),
            ("substring", [text, start, count]) => self.substring(text, start, count, at),
            ("to_string", [number] | [number, _]) => self.numeral(number, arguments.get(1)),
            ("concat", [parts]) => self.concatenated(parts),
            ("len" | "indices", [collection]) => self.extent(collection, name == "len"),
            ("union" | "intersection" | "difference", [left, right]) => {
                self.set_operation(name, left, right).map(Value::Set)
            }
            _ => match Definition::named(name) {
                Some(definition) if !is_function(name) || arguments.len() == definition.parameters.len() => {
                    self.library(definition, arguments, at)
                }
                _ => Err(miscalled(name, at)),
            },
        }
    }

    /// The sum of what `addend` makes of each entry.
    fn total(&mut self, entries: &'a Node, at: usize, addend: impl Fn(Value) -> Result<Value>) -> Result<Value> {
        let mut addends = Vec::new();
        self.for_each_entry(entries, &mut |entry, reach| {
            addends.push(reach.total(addend(entry)?, at)?);
            Ok(())
        })?;
        self.sum(addends, at)
    }

    fn occurrences(&mut self, xs: &'a Node, value: &'a Node, total: Option<&'a Node>, at: usize) -> Result<Value> {
        let wanted = self.value(value)?;
        let count = self.total(xs, at, |x| compare(x, Operator::Eq, wanted.clone(), value.at))?;
        match total {
            Some(total) => compare(count, Operator::Eq, self.number(total)?, total.at),
            None => Ok(count),
        }
    }

    fn extremum(&mut self, arguments: &'a [Node], is_maximum: bool, at: usize) -> Result<Value> {
        let mut numbers = Vec::new();
        for argument in arguments {
            let entries = match self.value(argument)? {
                Value::Set(Set::Ints(set)) => set.min().into_iter().chain(set.max()).map(Value::Int).collect(),
                Value::Set(Set::Reals(intervals)) => {
                    intervals.iter().flat_map(|(low, high)| [low.clone().into(), high.clone().into()]).collect()
                }
                value => self.weigh(&value, at).map(|()| value.entries())?,
            };
            for entry in entries {
                match entry.number(argument.at)? {
                    undefined @ Value::Undefined(_) => return Ok(undefined),
                    number => numbers.push(number),
                }
            }
        }
        if numbers.iter().any(|number| number.sort() == Some(Sort::Real)) {
            return reals::extremum(&numbers.into_iter().map(Value::promoted).collect::<Vec<_>>(), is_maximum, at);
        }
        if numbers.iter().all(Value::is_constant) {
            let values = numbers.iter().filter_map(|x| if let Value::Int(value) = x { Some(*value) } else { None });
            let extreme = if is_maximum { values.max() } else { values.min() };
            return Ok(
                extreme.map_or_else(|| self.undefined(fault(at, "there are no values to choose from")), Value::Int)
            );
        }
        let terms = numbers.into_iter().map(|number| number.int_term(at)).collect::<Result<Vec<_>>>()?;
        Ok(Value::IntTerm(if is_maximum { Expr::<i64>::max(terms) } else { Expr::<i64>::min(terms) }))
    }

    /// The indices of the first dimension, or their number; or the length of a set or a string.
    fn extent(&mut self, collection: &'a Node, is_length: bool) -> Result<Value> {
        let at = collection.at;
        let set = match self.entry(collection) {
            Some((_, Entry::Array(axes, _))) => axes[0].indices(),
            _ => match self.value(collection)? {
                Value::Array(array) => array.axis.indices(),
                Value::Set(set) if is_length => set,
                Value::String(text) if is_length => return Ok(Value::Int(text.chars().count() as i64)),
                Value::StringTerm(term) if is_length => return Ok(Value::IntTerm(term.len())),
                undefined @ Value::Undefined(_) => return Ok(undefined),
                other => {
                    return Err(other.mismatch(if is_length { "an array, a set or a string" } else { "an array" }, at));
                }
            },
        };
        if !is_length {
            return Ok(Value::Set(set));
        }
        // Adding checks the range.
        self.apply(Value::Int(set.members(at)?.0 as i64), Operator::Add, Value::Int(0), at)
    }
}

pub(super) fn is_function(name: &str) -> bool {
    FUNCTIONS.iter().any(|function| function.0 == name)
}

/// The fault of a call that fits no function and no constraint.
pub(super) fn miscalled(name: &str, at: usize) -> Box<Fault> {
    match (name, FUNCTIONS.iter().find(|function| function.0 == name)) {
        (_, Some((_, usage))) => {
            fault(at, format!("`{name}` has the wrong number of arguments")).mend(format!("it is called so: {usage}"))
        }
        _ if let Some((_, meant)) = OTHER_NAMES.iter().find(|other| other.0 == name) => {
            fault(at, format!("there is no function `{name}`")).mend(format!("write `{meant}`"))
        }
        ("window", _) => fault(at, "only an event has a window").mend("declare one: `event e: window(0, 60, 25);`"),
        _ => {
            let known = FUNCTIONS.iter().map(|function| function.0).chain(Definition::all().map(|known| known.name));
            fault(at, format!("there is no function or constraint {}", quoted(name)))
                .mend("an entry of an array is written `a[i]`; `help constraints;` in the shell lists the library")
                .suggesting(name, known)
        }
    }
}
