//! The built-in functions.

use tenon_constraints::Definition;
use tenon_network::Expr;
use tenon_text::quoted;

use super::Evaluator;
use super::comparison::{compare, member};
use super::logic::{Junction, all, any, if_else, not};
use crate::fault::{Fault, Result, fault, unsupported};
use crate::names::Entry;
use crate::syntax::{Form, Node, Operator};
use crate::value::{Set, Sort, Value};

/// The name of each function, and how it is called.
pub(crate) const FUNCTIONS: &[(&str, &str)] = &[
    ("abs", "abs(x)"),
    ("count", "count(conditions), count(xs, value)"),
    ("difference", "difference(set, set)"),
    ("exists", "exists i in 1..n: condition, exists(conditions)"),
    ("forall", "forall i in 1..n: condition, forall(conditions)"),
    ("indices", "indices(array)"),
    ("intersection", "intersection(set, set)"),
    ("len", "len(array), len(set)"),
    ("max", "max(xs), max(x, y, …)"),
    ("min", "min(xs), min(x, y, …)"),
    ("sum", "sum(xs)"),
    ("union", "union(set, set)"),
];

impl<'a> Evaluator<'a> {
    pub(super) fn call(&mut self, name: &str, arguments: &'a [Node], at: usize) -> Result<Value> {
        match (name, arguments) {
            ("forall" | "exists", [conditions]) => self.quantified(conditions, name == "exists"),
            ("sum", [addends]) => self.total(addends, at, |addend| addend.number(addends.at)),
            ("count", [items]) => {
                let is_generated = matches!(items.form, Form::Comprehension(..));
                self.total(items, at, |item| match item.sort() {
                    Some(Sort::Int | Sort::Symbol) if is_generated => Ok(Value::Int(1)),
                    _ => item.condition(items.at),
                })
            }
            ("count", [xs, value] | [xs, value, _]) => self.occurrences(xs, value, arguments.get(2), at),
            ("min" | "max", [_, ..]) => self.extremum(arguments, name == "max", at),
            ("abs", [x]) => Ok(match self.number(x)? {
                Value::Int(value) => Value::Int(value.abs()),
                Value::IntTerm(term) => Value::IntTerm(term.abs()),
                undefined => undefined,
            }),
            ("len" | "indices", [collection]) => self.extent(collection, name == "len"),
            ("union" | "intersection" | "difference", [left, right]) => self.set_operation(name, left, right),
            _ => match Definition::named(name) {
                Some(definition) if !is_function(name) || arguments.len() == definition.parameters.len() => {
                    self.library(definition, arguments, at)
                }
                _ => Err(miscalled(name, at)),
            },
        }
    }

    fn quantified(&mut self, conditions: &'a Node, is_existential: bool) -> Result<Value> {
        let at = if let Form::Comprehension(body, _) = &conditions.form { body.at } else { conditions.at };
        let mut junction = Junction::new(is_existential);
        self.for_each_entry(conditions, &mut |entry, guards| {
            let (entry, mut guards) = (entry.condition(at)?, guards.iter().cloned().map(Value::BoolTerm).peekable());
            junction.add(match guards.peek() {
                None => entry,
                Some(_) if is_existential => all(guards.chain([entry])),
                Some(_) => any(guards.map(not).chain([entry])),
            });
            Ok(())
        })?;
        Ok(junction.finish())
    }

    /// The sum of what `addend` makes of each entry.
    fn total(&mut self, entries: &'a Node, at: usize, addend: impl Fn(Value) -> Result<Value>) -> Result<Value> {
        let mut addends = Vec::new();
        self.for_each_entry(entries, &mut |entry, guards| {
            addends.push(match (addend(entry)?, all(guards.iter().cloned().map(Value::BoolTerm))) {
                (Value::Int(weight), Value::BoolTerm(guard)) => Value::IntTerm(guard.to_int() * weight),
                (counted @ (Value::Bool(_) | Value::BoolTerm(_)), guard @ Value::BoolTerm(_)) => all([guard, counted]),
                (addend, Value::BoolTerm(guard)) => if_else(guard, addend, Value::Int(0), at)?,
                (addend, _) => addend,
            });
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
            let entries = match self.value_as(argument, Sort::Int)? {
                Value::Set(Set::Ints(set)) => set.min().into_iter().chain(set.max()).map(Value::Int).collect(),
                value => self.weigh(&value, at).map(|()| value.entries())?,
            };
            for entry in entries {
                match entry.number(argument.at)? {
                    undefined @ Value::Undefined(_) => return Ok(undefined),
                    number => numbers.push(number),
                }
            }
        }
        if numbers.iter().all(Value::is_constant) {
            let values = numbers.iter().filter_map(|x| if let Value::Int(value) = x { Some(*value) } else { None });
            let extreme = if is_maximum { values.max() } else { values.min() };
            return Ok(
                extreme.map_or_else(|| self.undefined(fault(at, "there are no values to choose from")), Value::Int)
            );
        }
        let terms = numbers.into_iter().map(|number| number.int_term(at)).collect::<Result<Vec<_>>>()?;
        Ok(Value::IntTerm(if is_maximum { Expr::max(terms) } else { Expr::min(terms) }))
    }

    /// The indices of the first dimension, or their number.
    fn extent(&mut self, collection: &'a Node, is_length: bool) -> Result<Value> {
        let set = match self.entry(collection) {
            Some((_, Entry::Array(axes, _))) => axes[0].indices(),
            _ => match self.value(collection)? {
                Value::Array(array) => array.axis.indices(),
                Value::Set(set) if is_length => set,
                undefined @ Value::Undefined(_) => return Ok(undefined),
                other => return Err(other.mismatch(Sort::Array, collection.at)),
            },
        };
        if !is_length {
            return Ok(Value::Set(set));
        }
        // Adding checks the range.
        self.apply(Value::Int(set.len() as i64), Operator::Add, Value::Int(0), collection.at)
    }

    fn set_operation(&mut self, name: &str, left: &'a Node, right: &'a Node) -> Result<Value> {
        let at = right.at;
        let set = match (self.value(left)?.set(left.at)?, self.value(right)?.set(at)?) {
            (left, right) if name == "union" => Set::of([left, right].map(Value::Set), at)?,
            (Set::Ints(left), Set::Ints(right)) if name == "difference" => left.difference(&right).into(),
            (Set::Ints(left), Set::Ints(right)) => left.intersection(&right).into(),
            (left, right) => {
                let mut kept = Vec::new();
                for x in left.members() {
                    if matches!(member(x.clone(), &right, at)?, Value::Bool(true)) == (name == "intersection") {
                        kept.push(x);
                    }
                }
                Set::of(kept, at)?
            }
        };
        Ok(Value::Set(set))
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
        ("matches" | "to_string", _) => unsupported(at, "strings"),
        ("sqrt" | "exp" | "log" | "sin" | "cos" | "tan" | "floor" | "ceil", _) => unsupported(at, "real functions"),
        ("allen" | "window", _) => unsupported(at, "events"),
        _ => {
            let known = FUNCTIONS.iter().map(|function| function.0).chain(Definition::all().map(|known| known.name));
            fault(at, format!("there is no function or constraint {}", quoted(name)))
                .mend("an entry of an array is written `a[i]`; `help constraints;` in the shell lists the library")
                .suggesting(name, known)
        }
    }
}
